//! The ways in which a field holds its items. Generated code only names the way.
//!
//! These are methods, and not functions, because the compiler files a method with the type that it is
//! for. Functions would gather in a unit of their own, with another copy of the code that drops each type.

use super::part::{Access, Part};

pub trait Hold: Part + Sized {
    #[inline(never)]
    extern "C" fn boxed(variant: usize) -> Box<Self> {
        // Allocating first lets the optimizer build the value in place. Without one, it is only more code.
        #[cfg(not(debug_assertions))]
        return Box::write(Box::new_uninit(), Self::blank(variant));
        #[cfg(debug_assertions)]
        return Box::new(Self::blank(variant));
    }

    fn make() -> Box<dyn Part> {
        Self::boxed(usize::MAX)
    }

    #[inline]
    fn optional(field: &Option<Self>) -> Option<&dyn Part> {
        let Some(item) = field else { return None };
        Some(item)
    }

    fn optional_mut(field: &mut Option<Self>, access: Access) -> Option<&mut dyn Part> {
        if let (None, Access::Add(variant)) = (&*field, access) {
            *field = Some(Self::blank(variant));
        }
        let Some(item) = field else { return None };
        Some(item)
    }

    #[inline]
    fn optional_boxed(field: &Option<Box<Self>>) -> Option<&dyn Part> {
        let Some(item) = field else { return None };
        Some(&**item)
    }

    #[inline(never)]
    fn optional_boxed_mut(field: &mut Option<Box<Self>>, access: Access) -> Option<&mut dyn Part> {
        if let (None, Access::Add(variant)) = (&*field, access) {
            *field = Some(Self::boxed(variant));
        }
        let Some(item) = field else { return None };
        Some(&mut **item)
    }

    #[inline]
    fn repeated(field: &[Self], index: usize) -> Option<&dyn Part> {
        if index < field.len() { Some(&field[index]) } else { None }
    }

    #[inline(never)]
    fn repeated_mut(field: &mut Vec<Self>, access: Access) -> Option<&mut dyn Part> {
        match access {
            Access::At(index) => {
                let items = field.as_mut_slice();
                if index < items.len() { Some(&mut items[index]) } else { None }
            }
            Access::Add(variant) => {
                if field.is_empty() {
                    // Most lists have one item, and `push` would make room for four.
                    field.reserve_exact(1);
                }
                field.push(Self::blank(variant));
                let [.., last] = field.as_mut_slice() else { return None };
                Some(last)
            }
        }
    }
}

impl<T: Part> Hold for T {}
