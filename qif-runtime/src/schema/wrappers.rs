//! What a field is wrapped in where XSD allows more than its type.

use std::any::Any;
use std::ops::{Deref, DerefMut};

use super::hold::Hold;
use super::node::{upcast, upcast_mut};
use super::object::Object;
use super::opaque::Opaque;
use super::part::{Access, Derived, Part};
use crate::xml::tree::XmlAttribute;

/// A `T`, or a type derived from it that the document names with `xsi:type`.
///
/// It dereferences to `T`, so most code need not know that it is there. Only where the schema derives
/// from `T` by restriction does it not, and [`get`](Self::get) is the way in.
#[derive(Clone, PartialEq)]
pub struct OrDerived<T>(Held<T>);

#[derive(Clone, PartialEq)]
enum Held<T> {
    Exact(T),
    Derived(Opaque),
}

/// A type that every type derived from it holds as its base. One that a schema restricts does not.
#[doc(hidden)]
pub trait Extensible: Object {}

impl<T: Object> OrDerived<T> {
    /// Holds a value of a derived type, which is written with `xsi:type`. `None` if `D` is not
    /// derived from `T`.
    pub fn derived<D: Object>(value: D) -> Option<Self> {
        let is_derived = D::table().lineage().skip(1).any(|base| std::ptr::eq(base, T::table()));
        is_derived.then(|| Self(Held::Derived(Opaque::new(Derived { ty: D::table(), value: Box::new(value) }))))
    }

    /// The value, if it is a `U` or extends one.
    pub fn get<U: Any>(&self) -> Option<&U> {
        match &self.0 {
            Held::Exact(value) => upcast(T::table(), value),
            Held::Derived(derived) => upcast(derived.ty, &*derived.value),
        }
    }

    /// The same, for changing.
    pub fn get_mut<U: Any>(&mut self) -> Option<&mut U> {
        match &mut self.0 {
            Held::Exact(value) => upcast_mut(T::table(), value),
            Held::Derived(derived) => upcast_mut(derived.ty, &mut *derived.value),
        }
    }
}

const EMBEDDED: &str = "`Extensible` is only given to a type that all its derived types embed";

impl<T: Extensible> Deref for OrDerived<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        match &self.0 {
            Held::Exact(value) => value,
            Held::Derived(_) => self.get().expect(EMBEDDED),
        }
    }
}

impl<T: Extensible> DerefMut for OrDerived<T> {
    fn deref_mut(&mut self) -> &mut T {
        self.get_mut().expect(EMBEDDED)
    }
}

impl<T> From<T> for OrDerived<T> {
    fn from(value: T) -> Self {
        Self(Held::Exact(value))
    }
}

impl<T: std::fmt::Debug> std::fmt::Debug for OrDerived<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.0 {
            Held::Exact(value) => value.fmt(f),
            Held::Derived(derived) => Derived::fmt(derived, f),
        }
    }
}

impl<T: Part> Part for OrDerived<T> {
    fn blank(variant: usize) -> Self {
        Self(Held::Exact(T::blank(variant)))
    }

    fn part(&self, field: usize, _: usize) -> Option<&dyn Part> {
        match (&self.0, field) {
            (Held::Exact(value), 0) => Some(value),
            (Held::Derived(derived), 1) => Some(&**derived),
            _ => None,
        }
    }

    fn part_mut(&mut self, field: usize, _: Access) -> Option<&mut dyn Part> {
        match (&self.0, field) {
            (Held::Derived(_), 0) => *self = Self::blank(usize::MAX),
            (Held::Exact(_), 1) => self.0 = Held::Derived(Opaque::new(Derived::blank(0))),
            _ => {}
        }
        match &mut self.0 {
            Held::Exact(value) => Some(value),
            Held::Derived(derived) => Some(&mut **derived),
        }
    }
}

/// The value of a `nillable` element.
#[derive(Clone, Debug, PartialEq)]
pub enum Nillable<T> {
    /// It has content.
    Value(T),
    /// It says `xsi:nil="true"`, and has these attributes.
    Nil(Vec<XmlAttribute>),
}

impl<T> Nillable<T> {
    /// The content, unless the element is nil.
    pub fn value(&self) -> Option<&T> {
        if let Self::Value(value) = self { Some(value) } else { None }
    }
}

impl<T> From<T> for Nillable<T> {
    fn from(value: T) -> Self {
        Self::Value(value)
    }
}

impl<T: Part> Part for Nillable<T> {
    fn blank(_: usize) -> Self {
        Self::Nil(Vec::new())
    }

    fn part(&self, field: usize, _: usize) -> Option<&dyn Part> {
        match (self, field) {
            (Self::Value(value), 0) => Some(value),
            (Self::Nil(attributes), 1) => Some(attributes),
            _ => None,
        }
    }

    fn part_mut(&mut self, field: usize, _: Access) -> Option<&mut dyn Part> {
        match (&*self, field) {
            (Self::Nil(_), 0) => *self = Self::Value(T::blank(usize::MAX)),
            (Self::Value(_), 1) => *self = Self::Nil(Vec::new()),
            _ => {}
        }
        match self {
            Self::Value(value) => Some(value),
            Self::Nil(attributes) => Some(attributes),
        }
    }
}

/// A large group of optional attributes that takes up memory only once one of them is set.
///
/// It dereferences to the group: `point.attr_point.linear_unit`.
#[derive(Clone)]
pub struct Sparse<T>(pub(crate) Option<Box<T>>);

/// A group of attributes that are all optional.
#[doc(hidden)]
pub trait AllOptional: Part + Sized {
    /// The group with none of them set.
    const NONE: &'static Self;
}

impl<T> Default for Sparse<T> {
    fn default() -> Self {
        Self(None)
    }
}

#[doc(hidden)]
impl<T: Part> Sparse<T> {
    #[inline]
    pub fn held(&self) -> Option<&dyn Part> {
        T::optional_boxed(&self.0)
    }

    #[inline]
    pub fn held_mut(&mut self, access: Access) -> Option<&mut dyn Part> {
        T::optional_boxed_mut(&mut self.0, access)
    }
}

impl<T: AllOptional> Deref for Sparse<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_deref().unwrap_or(T::NONE)
    }
}

impl<T: AllOptional> DerefMut for Sparse<T> {
    fn deref_mut(&mut self) -> &mut T {
        self.0.get_or_insert_with(|| Box::new(T::blank(0)))
    }
}

impl<T: AllOptional + PartialEq> PartialEq for Sparse<T> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<T: AllOptional + std::fmt::Debug> std::fmt::Debug for Sparse<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (**self).fmt(f)
    }
}
