//! The schema graph: resolved XSD, which knows nothing of Rust or QIF.
//!
//! A name is `prefix:local`, or `local` in no namespace, with prefixes that follow from the URIs. An
//! anonymous type is named for its place: `p:Owner/Child`, `p:Owner/@attribute`, `p:/GlobalElement`.
//!
//! These types are no part of the stable API. The text form is, and `format` versions it.

// The tests reach these types through `internals`.
#![allow(missing_docs, unreachable_pub)]

mod check;
mod text;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub(crate) use check::{Space, Subject};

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
        #[serde(skip)]
        prose: Prose,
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
        restricts: Option<Name>,
        /// The type of simple content, unless that is inherited unchanged by extension.
        text: Option<Name>,
        attributes: Attributes,
        particle: Option<Particle>,
        #[serde(skip)]
        prose: Prose,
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
        #[serde(skip)]
        prose: Prose,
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
        /// Sorted by name.
        constraints: Vec<Constraint>,
        #[serde(skip)]
        prose: Prose,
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
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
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

impl Graph {
    /// A complex type, then each that it is derived from.
    pub fn lineage<'g>(&'g self, name: &str) -> impl Iterator<Item = (&'g Name, &'g ComplexType)> + use<'g> {
        std::iter::successors(self.complex_types.get_key_value(name), |(_, ty)| {
            self.complex_types.get_key_value(ty.base()?)
        })
    }

    /// The type of a complex type's simple content.
    pub fn text_of(&self, name: &str) -> Option<&Name> {
        self.lineage(name).find(|(_, ty)| ty.text.is_some() || ty.extends.is_none())?.1.text.as_ref()
    }

    pub fn uri(&self, name: &str) -> &str {
        self.namespaces.get(split(name).0).map_or("", String::as_str)
    }

    /// Every element declaration, global and local.
    pub fn all_elements(&self) -> Vec<&Element> {
        let mut elements: Vec<&Element> = self.elements.values().collect();
        for particle in self.complex_types.values().filter_map(|ty| ty.particle.as_ref()).chain(self.groups.values()) {
            particle.walk(&mut |part| {
                if let Term::Element(element) = &part.term {
                    elements.push(element);
                }
            });
        }
        elements
    }

    /// Every type that a declaration has, or that another type is made from.
    pub(crate) fn used_types(&self) -> impl Iterator<Item = &Name> {
        let lists = self.complex_types.values().map(|ty| &ty.attributes);
        let lists = lists.chain(self.attribute_groups.values().map(|group| &group.attributes));
        let attributes = lists.flat_map(|list| &list.uses).chain(self.attributes.values());
        (self.all_elements().into_iter().map(|element| &element.ty))
            .chain(attributes.map(|attribute| &attribute.ty))
            .chain(self.simple_types.values().flat_map(SimpleType::sources))
            .chain(self.complex_types.values().flat_map(|ty| ty.base().into_iter().chain(&ty.text)))
    }

    /// The attributes of a list and of the groups that it refers to.
    pub fn expand<'g>(&'g self, attributes: &'g Attributes) -> Vec<&'g Attribute> {
        let groups = attributes.groups.iter().filter_map(|name| self.attribute_groups.get(name));
        let mut all: Vec<_> =
            attributes.uses.iter().chain(groups.flat_map(|group| self.expand(&group.attributes))).collect();
        all.sort_by_key(|attribute| &attribute.name);
        all.dedup_by_key(|attribute| &attribute.name);
        all
    }

    /// Every attribute of a complex type, inherited ones included.
    pub fn attributes_of(&self, name: &str) -> Vec<&Attribute> {
        let mut found = BTreeMap::new();
        for (_, ty) in self.lineage(name).collect::<Vec<_>>().into_iter().rev() {
            found.retain(|name: &&Name, _| ty.restricts.is_none() || !ty.attributes.prohibited.contains(name));
            found.extend(self.expand(&ty.attributes).into_iter().map(|attribute| (&attribute.name, attribute)));
        }
        found.into_values().collect()
    }
}
