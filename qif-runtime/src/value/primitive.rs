//! The values that Rust already has a type for.

use super::{Placeholder, Value, leaf};
use crate::xml::is_space;
use crate::xml::qname::QName;
use crate::xml::words::after_space;

leaf!(String = String::new());

impl Value for String {
    const EXPECTED: &'static str = "text";

    fn parse(text: &str) -> Option<Self> {
        Some(text.to_owned())
    }

    fn print(&self, out: &mut String) -> bool {
        out.push_str(self);
        true
    }
}

leaf!(bool = false);

impl Value for bool {
    const EXPECTED: &'static str = "true, false, 1 or 0";

    fn parse(text: &str) -> Option<Self> {
        match text {
            "true" | "1" => Some(true),
            "false" | "0" => Some(false),
            _ => None,
        }
    }

    fn print(&self, out: &mut String) -> bool {
        out.push_str(if *self { "true" } else { "false" });
        true
    }
}

/// Whether the number at the start of a text has a minus sign, its magnitude, and its length.
#[inline(always)]
fn whole_number(text: &[u8]) -> Option<(bool, u64, usize)> {
    let start = usize::from(matches!(text.first()?, b'-' | b'+'));
    let (mut magnitude, mut at) = (0u64, start);
    while let Some(digit @ b'0'..=b'9') = text.get(at) {
        magnitude = magnitude.checked_mul(10)?.checked_add(u64::from(digit - b'0'))?;
        at += 1;
    }
    (at > start).then_some((text[0] == b'-', magnitude, at))
}

macro_rules! integers {
    ($($name:ty: $range:literal,)*) => {$(
        leaf!($name = 0);

        impl Value for $name {
            const EXPECTED: &'static str = concat!("a whole number from ", $range);

            #[inline]
            fn parse(text: &str) -> Option<Self> {
                Self::parse_item(text).filter(|(_, length)| *length == text.len()).map(|(value, _)| value)
            }

            #[inline]
            fn parse_item(list: &str) -> Option<(Self, usize)> {
                let (is_negative, magnitude, length) = whole_number(list.as_bytes())?;
                // XSD lets zero have a minus sign, in the unsigned types too.
                let value = if is_negative { -i128::from(magnitude) } else { magnitude.into() };
                Some((value.try_into().ok()?, length))
            }

            #[inline]
            fn print(&self, out: &mut String) -> bool {
                if let Ok(digit @ 0..10) = u8::try_from(i128::from(*self)) {
                    out.push(char::from(b'0' + digit));
                    return true;
                }
                out.push_str(itoa::Buffer::new().format(*self));
                true
            }
        }
    )*};
}

integers! {
    i8: "-128 to 127",
    i16: "-32768 to 32767",
    i32: "-2147483648 to 2147483647",
    i64: "-9223372036854775808 to 9223372036854775807",
    u8: "0 to 255",
    u16: "0 to 65535",
    u32: "0 to 4294967295",
    u64: "0 to 18446744073709551615",
}

/// Calls `add` with each item, and stops with `None` at the first that is faulty or refused.
#[inline]
fn parse_list<T: Value>(text: &str, mut add: impl FnMut(T) -> Option<()>) -> Option<()> {
    let bytes = text.as_bytes();
    let mut at = 0;
    loop {
        at = if let Some([b' ', b'!'..=u8::MAX, ..]) = bytes.get(at..) { at + 1 } else { after_space(bytes, at) };
        if at == bytes.len() {
            return Some(());
        }
        let (item, length) = T::parse_item(text.get(at..)?)?;
        at += length;
        if bytes.get(at).is_some_and(|byte| *byte > b' ') {
            return None;
        }
        add(item)?;
    }
}

pub(super) fn print_list<T: Value>(items: &[T], out: &mut String) -> bool {
    let mut valid = true;
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            out.push(' ');
        }
        let start = out.len();
        valid &= item.print(out);
        // Text that is empty or has a space would come back as another number of items.
        if std::any::TypeId::of::<T>() == std::any::TypeId::of::<String>() {
            valid &= out.len() > start && !out[start..].contains(is_space);
        }
    }
    valid
}

macro_rules! list_methods {
    () => {
        const EXPECTED: &'static str = "a list";

        fn print(&self, out: &mut String) -> bool {
            T::print_items(self, out)
        }

        fn same(&self, other: &Self) -> bool {
            self.len() == other.len() && self.iter().zip(other).all(|(a, b)| a.same(b))
        }

        fn size(&self) -> usize {
            self.len()
        }

        fn each_name(&mut self, visit: &mut dyn FnMut(&mut QName)) {
            self.iter_mut().for_each(|item| item.each_name(visit));
        }
    };
}

impl<T: Value> Placeholder for Vec<T> {
    fn placeholder() -> Self {
        Vec::new()
    }
}

impl<T: Value> Value for Vec<T> {
    list_methods!();

    fn parse(text: &str) -> Option<Self> {
        let mut items = Vec::with_capacity(text.len() / 16 + 4);
        parse_list(text, |item| {
            items.push(item);
            Some(())
        })?;
        // Giving back a few bytes costs more time than they are worth.
        if items.capacity() - items.len() > 16 {
            items.shrink_to_fit();
        }
        Some(items)
    }
}

impl<T: Value, const N: usize> Placeholder for [T; N] {
    #[inline]
    fn placeholder() -> Self {
        std::array::from_fn(|_| T::placeholder())
    }
}

impl<T: Value, const N: usize> Value for [T; N] {
    list_methods!();

    fn parse(text: &str) -> Option<Self> {
        let mut items = Self::placeholder();
        let mut free = items.iter_mut();
        parse_list(text, |item| free.next().map(|slot| *slot = item))?;
        free.next().is_none().then_some(items)
    }
}
