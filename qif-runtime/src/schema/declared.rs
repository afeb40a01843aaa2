//! Fields as generated code declares them, and the tables that are made of that on first use.
//!
//! A word and a reference for each field compile several times as fast as the table itself would. They
//! also leave a program less to relocate when it starts, and most documents use few of the types.

use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::sync::OnceLock;

use super::constraint::Constraints;
use super::convention::Convention;
use super::field::{Field, Kind, UNBOUNDED};
use super::names::Prefixes;
use super::record::Record;
use super::types::Type;
use super::wildcard::Wildcard;
use crate::xml::scope::{NO_NAMESPACE, Namespace};
use crate::xml::words::{cut, pieces};

pub struct Declared {
    /// That of the elements, unless a detail names another.
    pub namespace: &'static Namespace,
    /// A word for each field: `Element`, `@attribute` or `#kind`; then `?`, `*` or `+` as in a DTD; then
    /// `~` if it is held in an `OrDerived`; then `!` and a label for each of its details.
    pub words: &'static str,
    pub types: &'static [&'static Type],
    pub details: &'static [Detail],
}

/// What few fields have.
#[derive(Clone, Copy)]
pub enum Detail {
    Namespace(&'static Namespace),
    Occurs(u32, u32),
    Default(&'static str),
    Fixed(&'static str),
    Prefixes(Prefixes),
    Nillable,
    Abstract,
    Blocks(u32),
    Any(&'static Wildcard),
    AnyAttribute(&'static Wildcard),
    Role(&'static dyn Convention),
    Constraints(&'static Constraints),
}

/// The fields of a record, the variants of a choice, or a schema's global declarations.
pub(crate) struct Fields {
    declared: Declared,
    /// Tables are never dropped, and the compiler evaluates a static faster if it need not ask how.
    built: ManuallyDrop<OnceLock<Box<Record>>>,
}

impl Fields {
    pub(crate) const fn new(declared: Declared) -> Self {
        Self { declared, built: ManuallyDrop::new(OnceLock::new()) }
    }
}

impl Deref for Fields {
    type Target = Record;

    #[inline]
    fn deref(&self) -> &Record {
        self.built.get_or_init(|| Box::new(Record::of(self.declared.fields().leak())))
    }
}

impl Declared {
    /// The type of the first field, where that is a base.
    pub(super) const fn base(&self) -> Option<&'static Type> {
        match (self.words.as_bytes(), self.types) {
            ([b'#', b'b', ..], [base, ..]) => Some(*base),
            _ => None,
        }
    }

    fn fields(&self) -> Vec<Field> {
        let (mut fields, mut details) = (Vec::with_capacity(self.types.len()), self.details.iter());
        for (word, ty) in pieces(self.words, b' ').zip(self.types) {
            let (word, labels) = cut(word, b'!').unwrap_or((word, ""));
            let mut field = self.field(word, ty);
            for (_, detail) in pieces(labels, b'!').filter(|label| !label.is_empty()).zip(&mut details) {
                detail.apply(&mut field);
            }
            fields.push(field.completed());
        }
        fields
    }

    fn field(&self, word: &'static str, ty: &'static Type) -> Field {
        let (word, derivable) = word.strip_suffix('~').map_or((word, false), |word| (word, true));
        let unsigned = word.get(..word.len().saturating_sub(1)).unwrap_or_default();
        let (name, min, max) = match word.as_bytes().last() {
            Some(b'?') => (unsigned, 0, 1),
            Some(b'*') => (unsigned, 0, UNBOUNDED),
            Some(b'+') => (unsigned, 1, UNBOUNDED),
            _ => (word, 1, 1),
        };
        let nameless = |kind| Field::new(kind, &NO_NAMESPACE, "", ty);
        let field = match name {
            "#base" => nameless(Kind::Base),
            "#attributes" => nameless(Kind::Attributes),
            "#text" => nameless(Kind::Text),
            "#group" => nameless(Kind::Group),
            // A wildcard gets its kind from a detail.
            "#note" | "#any" => nameless(Kind::Note),
            name => match name.strip_prefix('@') {
                Some(name) => Field::new(Kind::Attribute, &NO_NAMESPACE, name, ty),
                None => Field::new(Kind::Element, self.namespace, name, ty),
            },
        };
        Field { min, max, derivable, ..field }
    }
}

impl Detail {
    fn apply(self, field: &mut Field) {
        match self {
            Self::Namespace(namespace) => field.namespace = namespace,
            Self::Occurs(min, max) => (field.min, field.max) = (min, max),
            Self::Default(value) => field.value = Some(value),
            Self::Fixed(value) => (field.value, field.fixed) = (Some(value), true),
            Self::Prefixes(prefixes) => field.prefixes = prefixes,
            Self::Nillable => field.nillable = true,
            Self::Abstract => field.is_abstract = true,
            Self::Blocks(flags) => field.blocks = flags,
            Self::Any(wildcard) => field.kind = Kind::Any(wildcard),
            Self::AnyAttribute(wildcard) => field.kind = Kind::AnyAttribute(wildcard),
            Self::Role(convention) => (field.convention, field.follows) = (Some(convention), convention.follows()),
            Self::Constraints(constraints) => field.constraints = Some(constraints),
        }
    }
}
