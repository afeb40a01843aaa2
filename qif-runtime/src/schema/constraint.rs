//! Identity constraints, as generated code declares them.

use std::any::Any;
use std::sync::OnceLock;

use crate::xml::scope::Namespace;
use crate::xml::words::{cut, pieces};

/// An identity constraint. Names in its paths carry the prefixes of the schema's namespaces, and an
/// element name without one is in the namespace of the element that has the constraint.
///
/// QIF has a thousand and a document meets few, so each is only its text.
pub(crate) struct Constraint(&'static str);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ConstraintKind {
    Unique,
    Key,
    Keyref,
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
    /// Each path starts a line. They are sorted by name.
    pub const fn new(namespaces: &'static [&'static Namespace], text: &'static str) -> Self {
        Self { namespaces, text, list: OnceLock::new(), compiled: OnceLock::new() }
    }

    pub(crate) fn list(&self) -> &[Constraint] {
        self.list.get_or_init(|| {
            long_pieces(self.text.trim_end_matches([';', '\n']), b';')
                .map(|text| Constraint(text.trim_ascii_start()))
                .collect()
        })
    }
}

impl Constraint {
    #[inline]
    pub(crate) fn kind(&self) -> ConstraintKind {
        match self.0.as_bytes() {
            [b'k', b'e', b'y', b' ', ..] => ConstraintKind::Key,
            [b'k', ..] => ConstraintKind::Keyref,
            _ => ConstraintKind::Unique,
        }
    }

    fn word(&self, number: usize) -> &'static str {
        pieces(self.0, b' ').nth(number).unwrap_or_default()
    }

    pub(crate) fn name(&self) -> &'static str {
        self.word(1)
    }

    /// The name of a keyref's key.
    pub(crate) fn refers_to(&self) -> Option<&'static str> {
        (self.kind() == ConstraintKind::Keyref).then(|| self.word(2))
    }

    /// The selector's alternatives.
    pub(crate) fn selector(&self) -> impl Iterator<Item = &'static str> + use<> {
        long_pieces(self.0, b'\n').skip(1).map(str::trim_ascii_start)
    }

    /// Each with `|` between its alternatives.
    pub(crate) fn fields(&self) -> impl Iterator<Item = &'static str> + use<> {
        let listed = cut(self.0, b'(').and_then(|(_, rest)| cut(rest, b')'));
        pieces(listed.map_or("", |(fields, _)| fields), b' ')
    }
}

/// `split` at an ASCII byte, by the search that is fastest over a line or more.
fn long_pieces(text: &str, between: u8) -> impl Iterator<Item = &str> {
    let mut start = 0;
    let ends = memchr::memchr_iter(between, text.as_bytes()).chain([text.len()]);
    ends.filter_map(move |end| text.get(std::mem::replace(&mut start, end + 1)..end))
}
