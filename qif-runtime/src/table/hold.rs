//! The ways in which a field holds its items. Each module has the same three functions, so that
//! generated code only names the way.

macro_rules! holder {
    (
        $name:ident: $held:ty,
        blank => $blank:expr,
        get($field:ident, $index:pat_param) => $get:expr,
        get_mut($access:pat_param) => $get_mut:expr $(,)?
    ) => {
        pub mod $name {
            use crate::table::{Access, Blank, Part};

            #[inline]
            pub fn blank<T: Blank>() -> $held {
                $blank
            }

            #[inline]
            #[allow(clippy::borrowed_box, clippy::ptr_arg)]
            pub fn get<T: Part>($field: &$held, $index: usize) -> Option<&dyn Part> {
                $get
            }

            #[inline]
            pub fn get_mut<T: Blank + Part>($field: &mut $held, $access: Access) -> Option<&mut dyn Part> {
                $get_mut
            }
        }
    };
}

holder! {
    one: T,
    blank => T::blank(usize::MAX),
    get(field, _) => Some(field),
    get_mut(_) => Some(field),
}

holder! {
    boxed: Box<T>,
    blank => Box::new(T::blank(usize::MAX)),
    get(field, _) => Some(&**field),
    get_mut(_) => Some(&mut **field),
}

holder! {
    optional: Option<T>,
    blank => None,
    get(field, _) => match field {
        Some(item) => Some(item),
        None => None,
    },
    get_mut(access) => {
        if let (None, Access::Add(variant)) = (&*field, access) {
            *field = Some(T::blank(variant));
        }
        match field {
            Some(item) => Some(item),
            None => None,
        }
    },
}

holder! {
    optional_boxed: Option<Box<T>>,
    blank => None,
    get(field, _) => match field {
        Some(item) => Some(&**item),
        None => None,
    },
    get_mut(access) => {
        if let (None, Access::Add(variant)) = (&*field, access) {
            *field = Some(Box::new(T::blank(variant)));
        }
        match field {
            Some(item) => Some(&mut **item),
            None => None,
        }
    },
}

holder! {
    sparse: crate::Sparse<T>,
    blank => crate::Sparse(None),
    get(field, index) => super::optional_boxed::get(&field.0, index),
    get_mut(access) => super::optional_boxed::get_mut(&mut field.0, access),
}

holder! {
    repeated: Vec<T>,
    blank => Vec::new(),
    get(field, index) => if index < field.len() { Some(&field[index]) } else { None },
    get_mut(access) => {
        let index = match access {
            Access::At(index) => index,
            Access::Add(variant) => {
                let index = field.len();
                if index == 0 {
                    // Most lists have one item, and `push` would make room for four.
                    *field = Vec::with_capacity(1);
                }
                field.push(T::blank(variant));
                index
            }
        };
        if index < field.len() { Some(&mut field[index]) } else { None }
    },
}
