//! The schema graph: resolved XSD, which knows nothing of Rust or QIF.
//!
//! A name is `prefix:local`, or `local` in no namespace, with prefixes that follow from the URIs. An
//! anonymous type is named for its place: `p:Owner/Child`, `p:Owner/@attribute`, `p:/GlobalElement`. What a
//! redefinition replaces is `p:Name/~original`.
//!
//! These types are no part of the stable API. The text form is, and `format` versions it.

// The tests reach these types through `internals`.
#![allow(missing_docs, unreachable_pub)]

mod check;
pub(crate) mod content;
mod derivation;
mod queries;
mod text;

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

pub(crate) use check::{Space, Subject};
pub(crate) use derivation::Substitutions;

pub type Name = String;

pub const XS: &str = "http://www.w3.org/2001/XMLSchema";
pub const ANY_TYPE: &str = "xs:anyType";
pub const ANY_SIMPLE_TYPE: &str = "xs:anySimpleType";

/// The prefix, which is empty for no namespace, and the rest.
pub fn split(name: &str) -> (&str, &str) {
    name.split_once(':').unwrap_or(("", name))
}

pub fn local(name: &str) -> &str {
    split(name).1
}

/// A component's name for a message.
pub(crate) fn shown(name: &str) -> &str {
    local(name).trim_start_matches('/')
}

pub(crate) const ORIGINAL: &str = "/~original";

pub fn is_anonymous(name: &str) -> bool {
    name.contains('/')
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// A struct in which only what differs from the default is written.
macro_rules! component {
    ($(#[$meta:meta])* $name:ident { $($(#[$field_meta:meta])* $field:ident: $ty:ty,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub struct $name {
            $($(#[$field_meta])* #[serde(skip_serializing_if = "is_default")] pub $field: $ty,)*
        }
    };
}

/// Annotation prose. It is DMSC's, so it is never stored, and it never makes two schemas differ.
#[derive(Clone, Debug, Default)]
pub struct Prose(pub String);

impl PartialEq for Prose {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// What a schema's text says beyond its structure, for the checks of XSD's rules. It is never stored.
#[derive(Clone, Debug, Default)]
pub struct Written {
    /// A source, and an offset in it.
    pub(crate) place: Option<(usize, usize)>,
    /// The ways of deriving from it that `final` forbids.
    pub(crate) finals: Vec<String>,
    pub(crate) fixed_facets: Vec<String>,
    /// Of an attribute that refers to a global one: whether it has a default of its own.
    pub(crate) reference: Option<bool>,
}

impl PartialEq for Written {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Written {
    pub(crate) fn forbids(&self, way: &str) -> bool {
        self.finals.iter().any(|word| word == way || word == "#all")
    }
}

/// The prefixes in literals that may be qualified names, each with its namespace.
pub type Prefixes = BTreeMap<String, String>;

component! {
    Graph {
        format: u32,
        /// The prefix of the root schema's target namespace.
        target: String,
        namespaces: BTreeMap<String, String>,
        simple_types: BTreeMap<Name, SimpleType>,
        complex_types: BTreeMap<Name, ComplexType>,
        elements: BTreeMap<Name, Element>,
        attributes: BTreeMap<Name, Attribute>,
        groups: BTreeMap<Name, Particle>,
        attribute_groups: BTreeMap<Name, AttributeGroup>,
    }
}

component! {
    /// Exactly one of `restricts`, `list_of` and `union_of` is set.
    SimpleType {
        file: String,
        restricts: Option<Name>,
        list_of: Option<Name>,
        union_of: Vec<Name>,
        /// By their XSD names, without patterns and enumerations.
        facets: BTreeMap<String, String>,
        /// Alternatives.
        patterns: Vec<String>,
        enumeration: Vec<String>,
        /// Those of each enumerated value, where the values are qualified names.
        prefixes: Vec<Prefixes>,
        #[serde(skip)]
        prose: Prose,
        #[serde(skip)]
        written: Written,
    }
}

component! {
    ComplexType {
        file: String,
        #[serde(rename = "abstract")]
        is_abstract: bool,
        mixed: bool,
        block: Block,
        /// A complex type. What extends a simple type has that as its `text`.
        extends: Option<Name>,
        /// It has no other base then, and the content of xs:anyType as its own.
        extends_any_type: bool,
        restricts: Option<Name>,
        /// The type of simple content, unless that is inherited unchanged by extension.
        text: Option<Name>,
        attributes: Attributes,
        particle: Option<Particle>,
        #[serde(skip)]
        prose: Prose,
        #[serde(skip)]
        written: Written,
    }
}

component! {
    Block {
        extension: bool,
        restriction: bool,
        substitution: bool,
    }
}

component! {
    Attributes {
        /// Sorted by name.
        uses: Vec<Attribute>,
        groups: Vec<Name>,
        prohibited: Vec<Name>,
        wildcard: Option<Wildcard>,
    }
}

component! {
    AttributeGroup {
        file: String,
        attributes: Attributes,
    }
}

component! {
    Attribute {
        name: Name,
        #[serde(rename = "type")]
        ty: Name,
        required: bool,
        default: Option<String>,
        fixed: Option<String>,
        prefixes: Prefixes,
        #[serde(skip)]
        prose: Prose,
        #[serde(skip)]
        written: Written,
    }
}

component! {
    Element {
        name: Name,
        /// Only a global element has one.
        file: String,
        #[serde(rename = "type")]
        ty: Name,
        #[serde(rename = "abstract")]
        is_abstract: bool,
        nillable: bool,
        block: Block,
        substitutes: Option<Name>,
        default: Option<String>,
        fixed: Option<String>,
        prefixes: Prefixes,
        /// Sorted by name.
        constraints: Vec<Constraint>,
        #[serde(skip)]
        prose: Prose,
        #[serde(skip)]
        written: Written,
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Particle {
    #[serde(default, skip_serializing_if = "is_default")]
    pub occurs: Occurs,
    #[serde(flatten)]
    pub term: Term,
}

/// The least and the most. `None` is unbounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Occurs(pub u32, pub Option<u32>);

impl Occurs {
    pub const ONCE: Self = Self(1, Some(1));
    pub const OPTIONAL: Self = Self(0, Some(1));

    pub fn repeats(self) -> bool {
        self.1.is_none_or(|most| most > 1)
    }

    pub(crate) fn is_within(self, other: Self) -> bool {
        self.0 >= other.0 && other.1.is_none_or(|most| self.1.is_some_and(|own| own <= most))
    }
}

impl Default for Occurs {
    fn default() -> Self {
        Self::ONCE
    }
}

impl std::fmt::Display for Occurs {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::ONCE => f.write_str("required"),
            Self::OPTIONAL => f.write_str("optional"),
            Self(0, None) => f.write_str("any number"),
            Self(least, None) => write!(f, "{least} or more"),
            Self(least, Some(most)) if least == most => write!(f, "exactly {least}"),
            Self(least, Some(most)) => write!(f, "{least} to {most}"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Term {
    Element(Box<Element>),
    Ref(Name),
    Group(Name),
    Sequence(Vec<Particle>),
    Choice(Vec<Particle>),
    All(Vec<Particle>),
    Any(Wildcard),
}

component! {
    Wildcard {
        /// Whether `namespaces` are the ones that are not allowed.
        except: bool,
        /// URIs, sorted. The empty one is no namespace.
        namespaces: Vec<String>,
        process: Process,
    }
}

impl Wildcard {
    pub fn allows(&self, uri: &str) -> bool {
        self.namespaces.iter().any(|listed| listed == uri) != self.except
    }

    /// What xs:anyType allows.
    pub(crate) const ANYTHING: Self = Self { except: true, namespaces: Vec::new(), process: Process::Lax };

    /// What both allow.
    pub(crate) fn shared_with(self, other: &Self) -> Self {
        let except = self.except && other.except;
        let is_listed = |uri: &&String| except || (self.allows(uri) && other.allows(uri));
        let listed: BTreeSet<&String> = self.namespaces.iter().chain(&other.namespaces).filter(is_listed).collect();
        Self { except, namespaces: listed.into_iter().cloned().collect(), process: self.process }
    }

    /// What either allows.
    pub(crate) fn joined_with(self, other: &Self) -> Self {
        let opposite = |wildcard: Self| Self { except: !wildcard.except, ..wildcard };
        opposite(opposite(self).shared_with(&opposite(other.clone())))
    }

    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        let shared = self.clone().shared_with(other);
        shared.except || !shared.namespaces.is_empty()
    }

    pub(crate) fn is_within(&self, other: &Self) -> bool {
        !self.overlaps(&Self { except: !other.except, ..other.clone() })
    }
}

/// From the strictest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Process {
    #[default]
    Strict,
    Lax,
    Skip,
}

component! {
    /// A unique, unless it is a key or refers to one. In its paths an element name without a prefix is
    /// in the namespace of the element that has the constraint, and `:name` is in none.
    Constraint {
        name: Name,
        is_key: bool,
        refers: Option<Name>,
        fields: Vec<String>,
        /// Alternatives, sorted.
        selector: Vec<String>,
    }
}

impl Particle {
    /// This particle and all inside it, without following references.
    pub fn walk<'p>(&'p self, visit: &mut dyn FnMut(&'p Self)) {
        visit(self);
        if let Term::Sequence(parts) | Term::Choice(parts) | Term::All(parts) = &self.term {
            parts.iter().for_each(|part| part.walk(visit));
        }
    }
}

impl SimpleType {
    /// The types that it restricts, lists or unites.
    pub(crate) fn sources(&self) -> impl Iterator<Item = &Name> {
        self.restricts.iter().chain(&self.list_of).chain(&self.union_of)
    }
}

impl ComplexType {
    pub fn base(&self) -> Option<&Name> {
        self.extends.as_ref().or(self.restricts.as_ref())
    }
}
