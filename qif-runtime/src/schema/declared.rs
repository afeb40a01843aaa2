//! A struct or choice as generated code declares it, and the table that is made of that on first use.
//!
//! Words compile many times as fast as the table itself would. They also leave a program less to relocate when it
//! starts, and most documents use few of the types.

use std::ops::Deref;
use std::sync::OnceLock;

use super::catalog::Complex;
use super::constraint::Constraints;
use super::convention::{Care, Convention};
use super::field::{Field, Kind, TypeName, UNBOUNDED};
use super::globals::Schema;
use super::names::Prefixes;
use super::record::Record;
use super::types::{Choice, Shape, Type, flag};
use super::wildcard::Wildcard;
use crate::xml::scope::{NO_NAMESPACE, Namespace};
use crate::xml::words::{cut, pieces, same_name};

#[derive(Clone, Copy)]
pub struct Declared {
    /// A line for the type, which global declarations leave empty, and one for each field.
    ///
    /// The type's has its key; then `in:` and a prefix, unless it is in the main namespace; `from:` and the key of a
    /// base that it does not embed; and its flags, roles and care by name.
    ///
    /// A field's has `Element`, `@attribute` or `#kind`, with `?`, `*` or `+` as in a DTD and `~` if it is held in an
    /// `OrDerived`; then the key of its type; then a label for each of its details.
    pub words: &'static str,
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

const GENERATED: &str = "the generator gives only the words that its own runtime knows";

impl Complex {
    pub(super) fn table(&self, schema: &'static Schema) -> Type {
        let (head, lines) = cut(self.declared.words, b'\n').unwrap_or((self.declared.words, ""));
        let (key, facts) = cut(head, b' ').unwrap_or((head, ""));
        let name = cut(key, b'#').map_or(key, |(name, _)| name);
        let mut ty = Type::new(schema.main, name, Shape::Xml, self.make);
        for fact in pieces(facts, b' ').filter(|fact| !fact.is_empty()) {
            let bit = |names: &[&str]| names.iter().position(|name| same_name(name.as_bytes(), fact.as_bytes()));
            if let Some(care) = Care::named(fact) {
                ty.care = care;
            } else if let Some(bit) = bit(schema.roles) {
                ty.roles |= 1 << bit;
            } else if let Some(bit) = bit(flag::NAMES) {
                ty.flags |= 1 << bit;
            } else if let Some(prefix) = fact.strip_prefix("in:") {
                ty.namespace = schema.namespace(prefix);
            } else {
                ty = ty.derived_from(schema.table(fact.strip_prefix("from:").expect(GENERATED)));
            }
        }
        if let Some(base) = lines.strip_prefix("#base ") {
            (ty.base, ty.embeds_base) = (Some(schema.table(cut(base, b'\n').map_or(base, |(key, _)| key))), true);
        }
        let fields = Fields::new(schema, ty.namespace, self.declared);
        ty.shape = match self.selected {
            Some(selected) => Shape::Choice(Choice { variants: fields, selected }),
            None => Shape::Record(fields),
        };
        ty
    }
}

/// The fields of a record, the variants of a choice, or a schema's global declarations.
pub(crate) struct Fields {
    schema: &'static Schema,
    /// That of the elements, unless a detail names another.
    namespace: &'static Namespace,
    declared: Declared,
    built: OnceLock<Box<Record>>,
}

impl Deref for Fields {
    type Target = Record;

    #[inline]
    fn deref(&self) -> &Record {
        self.built.get_or_init(|| self.build())
    }
}

impl Fields {
    pub(crate) const fn new(schema: &'static Schema, namespace: &'static Namespace, declared: Declared) -> Self {
        Self { schema, namespace, declared, built: OnceLock::new() }
    }

    fn build(&self) -> Box<Record> {
        let Declared { words, details } = self.declared;
        let mut details = details.iter();
        let mut fields = Vec::with_capacity(memchr::memchr_iter(b'\n', words.as_bytes()).count());
        for line in pieces(words, b'\n').skip(1) {
            let (word, rest) = cut(line, b' ').expect(GENERATED);
            let (key, labels) = cut(rest, b' ').unwrap_or((rest, ""));
            let mut field = self.field(word, TypeName::Key(self.schema, key));
            for (_, detail) in labels.split_terminator(' ').zip(&mut details) {
                detail.apply(&mut field);
            }
            fields.push(field.completed());
        }
        Box::new(Record::of(fields.leak()))
    }

    fn field(&self, word: &'static str, ty: TypeName) -> Field {
        let (word, derivable) = word.strip_suffix('~').map_or((word, false), |word| (word, true));
        let unsigned = word.get(..word.len().saturating_sub(1)).unwrap_or_default();
        let (name, min, max) = match word.as_bytes().last() {
            Some(b'?') => (unsigned, 0, 1),
            Some(b'*') => (unsigned, 0, UNBOUNDED),
            Some(b'+') => (unsigned, 1, UNBOUNDED),
            _ => (word, 1, 1),
        };
        let nameless = |kind| Field::of(kind, &NO_NAMESPACE, "", ty);
        let mut field = match name {
            "#base" => nameless(Kind::Base),
            "#attributes" => nameless(Kind::Attributes),
            "#text" => nameless(Kind::Text),
            "#group" => nameless(Kind::Group),
            // A wildcard gets its kind from a detail.
            "#note" | "#any" => nameless(Kind::Note),
            name => match name.strip_prefix('@') {
                Some(name) => Field::of(Kind::Attribute, &NO_NAMESPACE, name, ty),
                None => Field::of(Kind::Element, self.namespace, name, ty),
            },
        };
        (field.min, field.max, field.derivable) = (min, max, derivable);
        field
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
