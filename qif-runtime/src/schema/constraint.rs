//! Identity constraints, as generated code declares them.

use std::any::Any;
use std::sync::OnceLock;

use crate::xml::scope::Namespace;
use crate::xml::words::{cut, pieces};

/// An identity constraint. Names in its paths carry the prefixes of the schema's namespaces, and an
/// element name without one is in the namespace of the element that has the constraint.
pub(crate) struct Constraint {
    pub(crate) name: &'static str,
    pub(crate) kind: ConstraintKind,
    selector: &'static str,
    fields: &'static str,
}

#[derive(Clone, Copy)]
pub(crate) enum ConstraintKind {
    Unique,
    Key,
    Keyref(&'static str),
}

/// The identity constraints of one element.
pub struct Constraints {
    pub(crate) namespaces: &'static [&'static Namespace],
    text: &'static str,
    list: OnceLock<Vec<Constraint>>,
    /// Where whoever checks them keeps what it has made of their paths.
    pub(crate) compiled: OnceLock<Box<dyn Any + Send + Sync>>,
}

impl Constraints {
    /// Each is `key NAME (FIELDS) PATHS;`, the same with `unique`, or `keyref NAME KEY (FIELDS) PATHS;`.
    /// Each path starts a line.
    pub const fn new(namespaces: &'static [&'static Namespace], text: &'static str) -> Self {
        Self { namespaces, text, list: OnceLock::new(), compiled: OnceLock::new() }
    }

    #[inline]
    pub(crate) fn list(&self) -> &[Constraint] {
        self.list.get_or_init(|| long_pieces(self.text, b';').filter_map(Constraint::parse).collect())
    }
}

impl Constraint {
    fn parse(text: &'static str) -> Option<Self> {
        let (head, rest) = cut(text.trim_ascii_start(), b'(')?;
        let (fields, selector) = cut(rest, b')')?;
        let mut words = pieces(head, b' ');
        let (kind, name) = (words.next()?, words.next()?);
        let kind = match kind {
            "key" => ConstraintKind::Key,
            "unique" => ConstraintKind::Unique,
            _ => ConstraintKind::Keyref(words.next()?),
        };
        Some(Self { name, kind, selector, fields })
    }

    /// The name of a keyref's key.
    pub(crate) fn refers_to(&self) -> Option<&'static str> {
        if let ConstraintKind::Keyref(key) = self.kind { Some(key) } else { None }
    }

    /// The selector's alternatives.
    pub(crate) fn selector(&self) -> impl Iterator<Item = &'static str> + use<> {
        long_pieces(self.selector, b'\n').skip(1).map(str::trim_ascii_start)
    }

    /// Each with `|` between its alternatives.
    pub(crate) fn fields(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.fields.split_ascii_whitespace()
    }
}

/// `split` at an ASCII byte, by the search that is fastest over a line or more.
fn long_pieces(text: &str, between: u8) -> impl Iterator<Item = &str> {
    let mut start = 0;
    let ends = memchr::memchr_iter(between, text.as_bytes()).chain([text.len()]);
    ends.filter_map(move |end| text.get(std::mem::replace(&mut start, end + 1)..end))
}
