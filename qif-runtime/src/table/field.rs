use super::{NO_NAMESPACE, Namespace, Shape, Type, builtin};
use crate::units::DimensionKind;

pub const UNBOUNDED: u32 = u32::MAX;

/// A field of a record, or a variant of a choice.
#[derive(Clone, Copy)]
pub struct Field {
    pub(crate) name: &'static str,
    pub(crate) namespace: &'static Namespace,
    pub(crate) ty: &'static Type,
    pub(crate) kind: Kind,
    pub(crate) min: u32,
    pub(crate) max: u32,
    pub(crate) role: Role,
    /// The default, or the fixed value.
    pub(crate) value: Option<&'static str>,
    pub(crate) fixed: bool,
    /// Held in an `OrDerived`.
    pub(crate) derivable: bool,
    /// Held in a `Nillable`, around any `OrDerived`.
    pub(crate) nillable: bool,
    pub(crate) is_abstract: bool,
    pub(crate) blocks: u32,
    pub(crate) constraints: Option<&'static Constraints>,
}

#[derive(Clone, Copy)]
pub enum Kind {
    Base,
    Attribute,
    /// A `Sparse` group of optional attributes.
    Attributes,
    AnyAttribute(&'static Wildcard),
    Text,
    Element,
    Group,
    Any(&'static Wildcard),
    /// `MixedText`, `ElementOrder` or `XmlDetails`.
    Note,
}

/// What an attribute means to QIF.
#[derive(Clone, Copy)]
pub enum Role {
    None,
    Id,
    IdMax,
    Count(&'static CountRule),
    Unit(DimensionKind),
}

pub struct CountRule {
    /// The children that are counted. With none, all of them, or the element's own list.
    pub of: &'static [&'static str],
    /// How many values of a list make one item.
    pub width: u8,
    /// A second width that the schema's wording allows.
    pub other_width: Option<u8>,
    /// The least and the most that the attribute's declared type allows.
    pub range: (u64, u64),
}

impl CountRule {
    pub const USUAL: Self = Self { of: &[], width: 1, other_width: None, range: (1, u32::MAX as u64) };

    pub(crate) fn allows(&self, count: u64) -> bool {
        (self.range.0..=self.range.1).contains(&count)
    }
}

pub struct Wildcard {
    pub namespaces: Namespaces,
    pub process: Process,
}

/// Namespace URIs, in which the empty one stands for no namespace.
pub enum Namespaces {
    Only(&'static [&'static str]),
    Except(&'static [&'static str]),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Process {
    Strict,
    Lax,
    Skip,
}

/// An identity constraint. Names in its paths carry the prefixes of the schema's namespaces, and an
/// element name without one is in the namespace of the element that has the constraint.
pub struct Constraint {
    pub(crate) name: &'static str,
    pub(crate) kind: ConstraintKind,
    pub(crate) selector: &'static [&'static str],
    pub(crate) fields: &'static [&'static str],
}

#[derive(Clone, Copy)]
pub enum ConstraintKind {
    Unique,
    Key,
    Keyref(&'static str),
}

/// The identity constraints of one element.
pub struct Constraints {
    pub(crate) namespaces: &'static [&'static Namespace],
    pub(crate) list: &'static [Constraint],
    pub(crate) compiled: std::sync::OnceLock<crate::validate::Selectors>,
}

impl Constraints {
    pub const fn new(namespaces: &'static [&'static Namespace], list: &'static [Constraint]) -> Self {
        Self { namespaces, list, compiled: std::sync::OnceLock::new() }
    }
}

impl Constraint {
    pub const fn new(
        name: &'static str,
        kind: ConstraintKind,
        selector: &'static [&'static str],
        fields: &'static [&'static str],
    ) -> Self {
        Self { name, kind, selector, fields }
    }
}

impl Wildcard {
    pub(crate) fn allows(&self, uri: &str) -> bool {
        match self.namespaces {
            Namespaces::Only(listed) => listed.contains(&uri),
            Namespaces::Except(listed) => !listed.contains(&uri),
        }
    }

    pub(crate) fn describe(&self) -> String {
        let named = |listed: &[&str]| {
            let names: Vec<&str> = listed.iter().map(|uri| if uri.is_empty() { "none" } else { uri }).collect();
            crate::wording::alternatives(&names)
        };
        match self.namespaces {
            Namespaces::Except([]) => "any element".to_owned(),
            Namespaces::Except(listed) => format!("an element whose namespace is not {}", named(listed)),
            Namespaces::Only(listed) => format!("an element whose namespace is {}", named(listed)),
        }
    }
}

impl Field {
    const fn new(kind: Kind, namespace: &'static Namespace, name: &'static str, ty: &'static Type) -> Self {
        Self {
            name,
            namespace,
            ty,
            kind,
            min: 1,
            max: 1,
            role: Role::None,
            value: None,
            fixed: false,
            derivable: false,
            nillable: false,
            is_abstract: false,
            blocks: 0,
            constraints: None,
        }
    }

    pub const fn base(ty: &'static Type) -> Self {
        Self::new(Kind::Base, &NO_NAMESPACE, "", ty)
    }

    pub const fn attribute(name: &'static str, ty: &'static Type) -> Self {
        Self::new(Kind::Attribute, &NO_NAMESPACE, name, ty)
    }

    pub const fn qualified_attribute(namespace: &'static Namespace, name: &'static str, ty: &'static Type) -> Self {
        Self::new(Kind::Attribute, namespace, name, ty)
    }

    pub const fn attributes(ty: &'static Type) -> Self {
        Self::new(Kind::Attributes, &NO_NAMESPACE, "", ty).optional()
    }

    pub const fn any_attribute(wildcard: &'static Wildcard) -> Self {
        Self::new(Kind::AnyAttribute(wildcard), &NO_NAMESPACE, "", &builtin::XML_ATTRIBUTES)
    }

    pub const fn text(ty: &'static Type) -> Self {
        Self::new(Kind::Text, &NO_NAMESPACE, "", ty)
    }

    pub const fn element(namespace: &'static Namespace, name: &'static str, ty: &'static Type) -> Self {
        Self::new(Kind::Element, namespace, name, ty)
    }

    pub const fn group(ty: &'static Type) -> Self {
        Self::new(Kind::Group, &NO_NAMESPACE, "", ty)
    }

    pub const fn any(wildcard: &'static Wildcard) -> Self {
        Self::new(Kind::Any(wildcard), &NO_NAMESPACE, "", &builtin::ANY_TYPE)
    }

    pub const fn note(ty: &'static Type) -> Self {
        Self::new(Kind::Note, &NO_NAMESPACE, "", ty)
    }

    pub const fn optional(self) -> Self {
        self.occurs(0, 1)
    }

    pub const fn occurs(mut self, min: u32, max: u32) -> Self {
        (self.min, self.max) = (min, max);
        self
    }

    pub const fn role(mut self, role: Role) -> Self {
        self.role = role;
        self
    }

    pub const fn default(mut self, value: &'static str) -> Self {
        self.value = Some(value);
        self
    }

    pub const fn fixed(mut self, value: &'static str) -> Self {
        self.fixed = true;
        self.default(value)
    }

    pub const fn derivable(mut self) -> Self {
        self.derivable = true;
        self
    }

    pub const fn nillable(mut self) -> Self {
        self.nillable = true;
        self
    }

    pub const fn abstract_element(mut self) -> Self {
        self.is_abstract = true;
        self
    }

    pub const fn blocks(mut self, flags: u32) -> Self {
        self.blocks = flags;
        self
    }

    pub const fn constraints(mut self, constraints: &'static Constraints) -> Self {
        self.constraints = Some(constraints);
        self
    }

    /// Whether an element of this name can be the first of an occurrence, and for a choice, of which
    /// variant. `known` is its namespace where the schema has it.
    #[inline]
    pub(crate) fn starts_with(&self, known: Option<&Namespace>, uri: &str, local: &str) -> Option<usize> {
        match self.kind {
            Kind::Element => {
                let same = self.name == local && known.is_some_and(|known| std::ptr::eq(known, self.namespace));
                same.then_some(usize::MAX)
            }
            Kind::Any(wildcard) => wildcard.allows(uri).then_some(usize::MAX),
            _ => self.ty.starts_with(known, uri, local),
        }
    }

    /// Whether one occurrence can hold no element at all.
    pub(crate) fn is_emptiable(&self) -> bool {
        matches!(self.kind, Kind::Group) && self.ty.is_emptiable()
    }

    pub(crate) fn is_skippable(&self) -> bool {
        self.min == 0 || self.is_emptiable()
    }

    /// The elements that an occurrence can start with, for a message.
    pub(crate) fn first_names(&self, names: &mut Vec<String>) {
        match (self.kind, &self.ty.shape) {
            (Kind::Element, _) => names.push(self.name.to_owned()),
            (Kind::Any(wildcard), _) => names.push(wildcard.describe()),
            (_, Shape::Record(record)) => {
                for (_, field) in record.content() {
                    field.first_names(names);
                    if !field.is_skippable() {
                        break;
                    }
                }
            }
            _ => self.ty.fields().iter().for_each(|variant| variant.first_names(names)),
        }
    }
}

impl Type {
    /// [`Field::starts_with`] for a model group.
    pub(crate) fn starts_with(&self, known: Option<&Namespace>, uri: &str, local: &str) -> Option<usize> {
        let Some(record) = self.as_record() else {
            return self.fields().iter().position(|variant| variant.starts_with(known, uri, local).is_some());
        };
        for (_, field) in record.content() {
            if field.starts_with(known, uri, local).is_some() {
                return Some(usize::MAX);
            }
            if !field.is_skippable() && !self.is(super::flag::UNORDERED) {
                break;
            }
        }
        None
    }

    pub(crate) fn is_emptiable(&self) -> bool {
        match self.as_record() {
            Some(record) => record.content().all(|(_, field)| field.is_skippable()),
            None => self.fields().iter().any(Field::is_skippable),
        }
    }
}
