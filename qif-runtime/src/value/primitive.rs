//! The values that Rust already has a type for.

use super::{Placeholder, Value, leaf};
use crate::xml::is_space;
use crate::xml::qname::QName;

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

macro_rules! integers {
    ($($name:ty: $range:literal,)*) => {$(
        leaf!($name = 0);

        impl Value for $name {
            const EXPECTED: &'static str = concat!("a whole number from ", $range);

            #[inline]
            fn parse(text: &str) -> Option<Self> {
                // XSD lets zero have a minus sign, in the unsigned types too.
                let is_minus_zero = || text.len() > 1 && text.starts_with('-') && text.bytes().skip(1).all(|b| b == b'0');
                text.parse().ok().or_else(|| is_minus_zero().then_some(0))
            }

            #[inline]
            fn print(&self, out: &mut String) -> bool {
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

leaf!(f64 = 0.0);

impl Value for f64 {
    const EXPECTED: &'static str = "a number";

    #[inline]
    fn parse(text: &str) -> Option<Self> {
        Self::parse_item(text).filter(|(_, length)| *length == text.len()).map(|(value, _)| value)
    }

    #[inline]
    fn parse_item(list: &str) -> Option<(Self, usize)> {
        let (value, length) = fast_float2::parse_partial::<f64, _>(list).ok()?;
        // The parser also takes "inf", "Infinity" and "nan", which XSD does not.
        let is_xsd = value.is_finite()
            || matches!(&list[..length], "INF" | "-INF" | "NaN")
            || list[..length].ends_with(|last: char| last.is_ascii_digit() || last == '.');
        is_xsd.then_some((value, length))
    }

    #[inline]
    fn print(&self, out: &mut String) -> bool {
        push_double(*self, shortest(*self, &mut zmij::Buffer::new()), out);
        true
    }

    fn print_items(items: &[Self], out: &mut String) -> bool {
        // Spelling several before copying any measures faster than taking them one at a time.
        const AHEAD: usize = 8;
        let (mut buffers, start) = ([(); AHEAD].map(|()| zmij::Buffer::new()), out.len());
        for values in items.chunks(AHEAD) {
            let mut texts = [None; AHEAD];
            for ((value, text), buffer) in values.iter().zip(&mut texts).zip(&mut buffers) {
                *text = shortest(*value, buffer);
            }
            for (value, text) in values.iter().zip(texts) {
                push_double(*value, text, out);
                out.push(' ');
            }
        }
        out.truncate(start.max(out.len().saturating_sub(1)));
        true
    }

    fn same(&self, other: &Self) -> bool {
        self == other || (self.is_nan() && other.is_nan())
    }
}

/// The shortest text that reads back the same. `None` for a small whole number, which has a faster way.
#[inline]
fn shortest(value: f64, buffer: &mut zmij::Buffer) -> Option<&str> {
    match value {
        _ if f64::from(value as i32).to_bits() == value.to_bits() => None,
        _ if value.is_finite() => Some(buffer.format_finite(value)),
        f64::INFINITY => Some("INF"),
        f64::NEG_INFINITY => Some("-INF"),
        _ => Some("NaN"),
    }
}

#[inline]
fn push_double(value: f64, shortest: Option<&str>, out: &mut String) {
    match shortest {
        Some(text) => out.push_str(text.strip_suffix(".0").unwrap_or(text)),
        None => _ = (value as i32).print(out),
    }
}

/// Calls `add` with each item, and stops with `None` at the first that is faulty or refused.
#[inline]
fn parse_list<T: Value>(text: &str, mut add: impl FnMut(T) -> Option<()>) -> Option<()> {
    let bytes = text.as_bytes();
    let mut at = 0;
    loop {
        while bytes.get(at).is_some_and(|byte| *byte <= b' ') {
            at += 1;
        }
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
