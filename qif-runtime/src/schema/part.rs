use std::any::Any;

use super::builtin;
use super::field::Field;
use super::structural::{copy, debug, same};
use super::types::Type;
use crate::value::Value;
use crate::xml::tree::XmlElement;

/// Reaches the fields of a generated type by number.
#[doc(hidden)]
pub trait Part: Any + Send + Sync {
    /// Item `index` of a field. A field that is not repeated ignores `index`, and a choice answers
    /// only for its present variant.
    fn part(&self, _field: usize, _index: usize) -> Option<&dyn Part> {
        None
    }

    /// The same for changing. A choice first turns into the variant `field`.
    fn part_mut(&mut self, _field: usize, _access: Access) -> Option<&mut dyn Part> {
        None
    }

    /// The placeholder that the reader fills in place, which keeps large values off the stack. It is not
    /// `Default`, so that no program makes up a measured value by accident.
    fn blank(variant: usize) -> Self
    where
        Self: Sized;
}

impl<T: Value> Part for T {
    #[inline]
    fn blank(_: usize) -> Self {
        Self::placeholder()
    }
}

impl Part for XmlElement {
    fn blank(_: usize) -> Self {
        Self::default()
    }
}

#[derive(Clone, Copy)]
pub enum Access {
    At(usize),
    /// Adds a blank item, of this variant if it is a choice. Where the field holds at most one and
    /// has it already, that one.
    Add(usize),
}

impl Access {
    pub(crate) const ADD: Self = Self::Add(usize::MAX);
}

#[doc(hidden)]
pub trait Variants: Part + Sized {
    fn variant(&self) -> usize;

    fn selected(part: &dyn Part) -> usize {
        let Some(choice) = (part as &dyn Any).downcast_ref::<Self>() else { return usize::MAX };
        choice.variant()
    }
}

impl dyn Part {
    #[inline]
    pub(crate) fn cast<T: Any>(&self) -> Option<&T> {
        (self as &dyn Any).downcast_ref()
    }

    #[inline]
    pub(crate) fn cast_mut<T: Any>(&mut self) -> Option<&mut T> {
        (self as &mut dyn Any).downcast_mut()
    }

    /// The base that lies `depth` levels up.
    #[inline]
    pub(crate) fn level(&self, depth: usize) -> Option<&dyn Part> {
        let mut part = self;
        for _ in 0..depth {
            part = part.part(0, 0)?;
        }
        Some(part)
    }

    #[inline]
    pub(crate) fn level_mut(&mut self, depth: usize) -> Option<&mut dyn Part> {
        let mut part = self;
        for _ in 0..depth {
            part = part.part_mut(0, Access::At(0))?;
        }
        Some(part)
    }

    /// Every item of a field.
    #[inline]
    pub(crate) fn items(&self, slot: usize, field: &Field) -> impl Iterator<Item = &dyn Part> {
        let most = if field.max > 1 { usize::MAX } else { 1 };
        (0..most).map_while(move |index| self.part(slot, index))
    }
}

/// A value whose type is known only at run time.
pub(crate) struct Derived {
    pub(crate) ty: &'static Type,
    pub(crate) value: Box<dyn Part>,
}

impl Derived {
    pub(crate) fn of(ty: &'static Type) -> Self {
        Self { ty, value: (ty.make)() }
    }
}

impl Part for Derived {
    fn blank(_: usize) -> Self {
        Self::of(&builtin::BOOLEAN)
    }
}

impl Clone for Derived {
    fn clone(&self) -> Self {
        let mut clone = Self::of(self.ty);
        copy(self.ty, &*self.value, &mut *clone.value);
        clone
    }
}

impl PartialEq for Derived {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.ty, other.ty) && same(self.ty, &*self.value, &*other.value)
    }
}

impl std::fmt::Debug for Derived {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        debug(self.ty, &*self.value, f)
    }
}
