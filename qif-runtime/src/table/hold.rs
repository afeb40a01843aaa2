//! The ways in which a field holds its items. Generated code only names the way.
//!
//! What needs no branch is spelled out by the macro. The rest are functions, which are compiled once
//! for each type of item rather than once for each field.

use super::{Access, Blank, Part};

/// A blank field, or the item in one, for a holder.
#[doc(hidden)]
#[macro_export]
macro_rules! held {
    (blank one) => {
        $crate::table::Blank::blank(usize::MAX)
    };
    (blank boxed) => {
        Box::new($crate::table::Blank::blank(usize::MAX))
    };
    (blank optional) => {
        None
    };
    (blank optional_boxed) => {
        None
    };
    (blank sparse) => {
        $crate::Sparse::default()
    };
    (blank repeated) => {
        Vec::new()
    };
    (get one $field:expr, $index:ident) => {
        Some(&$field)
    };
    (get boxed $field:expr, $index:ident) => {
        Some(&*$field)
    };
    (get $hold:ident $field:expr, $index:ident) => {
        $crate::table::hold::$hold::get(&$field, $index)
    };
    (get_mut one $field:expr, $access:ident) => {
        Some(&mut $field)
    };
    (get_mut boxed $field:expr, $access:ident) => {
        Some(&mut *$field)
    };
    (get_mut $hold:ident $field:expr, $access:ident) => {
        $crate::table::hold::$hold::get_mut(&mut $field, $access)
    };
}

pub mod optional {
    use super::{Access, Blank, Part};

    #[inline]
    pub fn get<T: Part>(field: &Option<T>, _: usize) -> Option<&dyn Part> {
        let Some(item) = field else { return None };
        Some(item)
    }

    pub fn get_mut<T: Blank + Part>(field: &mut Option<T>, access: Access) -> Option<&mut dyn Part> {
        if let (None, Access::Add(variant)) = (&*field, access) {
            *field = Some(T::blank(variant));
        }
        let Some(item) = field else { return None };
        Some(item)
    }
}

pub mod optional_boxed {
    use super::{Access, Blank, Part};

    #[inline]
    pub fn get<T: Part>(field: &Option<Box<T>>, _: usize) -> Option<&dyn Part> {
        let Some(item) = field else { return None };
        Some(&**item)
    }

    #[inline(never)]
    pub fn get_mut<T: Blank + Part>(field: &mut Option<Box<T>>, access: Access) -> Option<&mut dyn Part> {
        if let (None, Access::Add(variant)) = (&*field, access) {
            *field = Some(Box::new(T::blank(variant)));
        }
        let Some(item) = field else { return None };
        Some(&mut **item)
    }
}

pub mod sparse {
    use super::{Access, Blank, Part, optional_boxed};
    use crate::Sparse;

    #[inline]
    pub fn get<T: Part>(field: &Sparse<T>, index: usize) -> Option<&dyn Part> {
        optional_boxed::get(&field.0, index)
    }

    pub fn get_mut<T: Blank + Part>(field: &mut Sparse<T>, access: Access) -> Option<&mut dyn Part> {
        optional_boxed::get_mut(&mut field.0, access)
    }
}

pub mod repeated {
    use super::{Access, Blank, Part};

    #[inline]
    pub fn get<T: Part>(field: &[T], index: usize) -> Option<&dyn Part> {
        if index < field.len() { Some(&field[index]) } else { None }
    }

    #[inline(never)]
    pub fn get_mut<T: Blank + Part>(field: &mut Vec<T>, access: Access) -> Option<&mut dyn Part> {
        let index = match access {
            Access::At(index) => index,
            Access::Add(variant) => {
                let index = field.len();
                if index == 0 {
                    // Most lists have one item, and `push` would make room for four.
                    field.reserve_exact(1);
                }
                field.push(T::blank(variant));
                index
            }
        };
        let items = field.as_mut_slice();
        if index < items.len() { Some(&mut items[index]) } else { None }
    }
}
