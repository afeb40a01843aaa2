use super::{Constraints, NO_NAMESPACE, Namespace, Type, Wildcard, builtin};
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
}
