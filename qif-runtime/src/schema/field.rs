use super::constraint::Constraints;
use super::convention::{Convention, Follows};
use super::names::Prefixes;
use super::starts::Lengths;
use super::types::Type;
use super::wildcard::Wildcard;
use crate::xml::scope::{NO_NAMESPACE, Namespace};

pub const UNBOUNDED: u32 = u32::MAX;

/// A field of a record, or a variant of a choice.
#[derive(Clone, Copy)]
pub(crate) struct Field {
    pub(crate) name: &'static str,
    pub(crate) namespace: &'static Namespace,
    pub(crate) ty: &'static Type,
    pub(crate) kind: Kind,
    pub(crate) min: u32,
    pub(crate) max: u32,
    /// One occurrence can hold no element at all.
    pub(crate) is_emptiable: bool,
    /// Of the names that an occurrence can start with.
    pub(crate) lengths: Lengths,
    pub(crate) convention: Option<&'static dyn Convention>,
    pub(crate) follows: Follows,
    /// The default, or the fixed value.
    pub(crate) value: Option<&'static str>,
    pub(crate) fixed: bool,
    /// Those in `value`.
    pub(crate) prefixes: Prefixes,
    /// Held in an `OrDerived`.
    pub(crate) derivable: bool,
    /// Held in a `Nillable`, around any `OrDerived`.
    pub(crate) nillable: bool,
    pub(crate) is_abstract: bool,
    pub(crate) blocks: u32,
    pub(crate) constraints: Option<&'static Constraints>,
}

#[derive(Clone, Copy)]
pub(crate) enum Kind {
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

impl Field {
    pub(crate) const fn new(kind: Kind, namespace: &'static Namespace, name: &'static str, ty: &'static Type) -> Self {
        Self {
            name,
            namespace,
            ty,
            kind,
            min: 1,
            max: 1,
            is_emptiable: false,
            lengths: Lengths(0),
            convention: None,
            follows: Follows::Nothing,
            value: None,
            fixed: false,
            prefixes: &[],
            derivable: false,
            nillable: false,
            is_abstract: false,
            blocks: 0,
            constraints: None,
        }
    }

    pub(crate) fn group(ty: &'static Type) -> Self {
        Self::new(Kind::Group, &NO_NAMESPACE, "", ty).completed()
    }

    /// With what follows from its kind and type.
    pub(super) fn completed(mut self) -> Self {
        if matches!(self.kind, Kind::Element | Kind::Group | Kind::Any(_)) {
            self.lengths = self.first_lengths();
            self.is_emptiable = matches!(self.kind, Kind::Group) && self.ty.is_emptiable();
        }
        self
    }

    #[inline]
    pub(crate) fn is_skippable(&self) -> bool {
        self.min == 0 || self.is_emptiable
    }
}
