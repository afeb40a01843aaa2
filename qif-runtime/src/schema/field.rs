use std::sync::OnceLock;

use super::constraint::Constraints;
use super::convention::{Convention, Follows};
use super::globals::Schema;
use super::names::Prefixes;
use super::starts::Lengths;
use super::types::Type;
use super::wildcard::Wildcard;
use crate::xml::scope::{NO_NAMESPACE, Namespace};

pub const UNBOUNDED: u32 = u32::MAX;

/// A field of a record, or a variant of a choice.
#[derive(Clone)]
pub(crate) struct Field {
    pub(crate) name: &'static str,
    pub(crate) namespace: &'static Namespace,
    declared_type: TypeName,
    table: OnceLock<&'static Type>,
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

/// Most variants of a choice never occur, so a field's type is looked up when it is first needed.
#[derive(Clone, Copy)]
pub(super) enum TypeName {
    Table(&'static Type),
    Key(&'static Schema, &'static str),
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
        Self::of(kind, namespace, name, TypeName::Table(ty))
    }

    pub(super) const fn of(kind: Kind, namespace: &'static Namespace, name: &'static str, ty: TypeName) -> Self {
        Self {
            name,
            namespace,
            declared_type: ty,
            table: OnceLock::new(),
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

    #[inline]
    pub(crate) fn ty(&self) -> &'static Type {
        self.table.get().copied().unwrap_or_else(|| self.look_up_type())
    }

    #[cold]
    #[inline(never)]
    fn look_up_type(&self) -> &'static Type {
        self.table.get_or_init(|| match self.declared_type {
            TypeName::Table(ty) => ty,
            TypeName::Key(schema, key) => schema.table(key),
        })
    }

    /// With what follows from its kind and type.
    pub(super) fn completed(mut self) -> Self {
        if matches!(self.kind, Kind::Element | Kind::Group | Kind::Any(_)) {
            self.lengths = self.first_lengths();
            self.is_emptiable = matches!(self.kind, Kind::Group) && self.ty().is_emptiable();
        }
        self
    }

    #[inline]
    pub(crate) fn is_skippable(&self) -> bool {
        self.min == 0 || self.is_emptiable
    }
}
