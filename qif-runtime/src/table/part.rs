use std::any::Any;

use super::Type;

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

/// The placeholder that the reader fills in place, which keeps large values off the stack. It is not
/// `Default`, so that no program makes up a measured value by accident.
#[doc(hidden)]
pub trait Blank {
    fn blank(variant: usize) -> Self;
}

#[doc(hidden)]
pub trait Variants: Part {
    fn variant(&self) -> usize;
}

pub fn boxed<T: Blank + Part>() -> Box<dyn Part> {
    Box::new(T::blank(usize::MAX))
}

pub fn selected<T: Variants>(part: &dyn Part) -> usize {
    let Some(choice) = (part as &dyn Any).downcast_ref::<T>() else { return usize::MAX };
    choice.variant()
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
    pub(crate) fn level_mut(&mut self, depth: usize) -> Option<&mut dyn Part> {
        (0..depth).try_fold(self, |part, _| part.part_mut(0, Access::At(0)))
    }

    /// Every item of a field.
    #[inline]
    pub(crate) fn items(&self, slot: usize, field: &super::Field) -> impl Iterator<Item = &dyn Part> {
        let most = if field.max > 1 { usize::MAX } else { 1 };
        (0..most).map_while(move |index| self.part(slot, index))
    }
}

/// A value whose type is known only at run time.
pub struct Derived {
    pub(crate) ty: &'static Type,
    pub(crate) value: Box<dyn Part>,
}

impl Derived {
    pub(crate) fn of(ty: &'static Type) -> Self {
        Self { ty, value: (ty.make)() }
    }
}

impl Part for Derived {}

impl Blank for Derived {
    fn blank(_: usize) -> Self {
        Self::of(&super::builtin::BOOLEAN)
    }
}

impl Clone for Derived {
    fn clone(&self) -> Self {
        let mut copy = Self::of(self.ty);
        super::structural::copy(self.ty, &*self.value, &mut *copy.value);
        copy
    }
}

impl PartialEq for Derived {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.ty, other.ty) && super::structural::same(self.ty, &*self.value, &*other.value)
    }
}

impl std::fmt::Debug for Derived {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        super::structural::debug(self.ty, &*self.value, f)
    }
}
