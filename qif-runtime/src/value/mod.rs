//! XSD's values: how each is spelled, and the facets that restrict it.

mod binary;
mod calendar;
mod decimal;
mod digits;
mod duration;
pub(crate) mod explain;
pub(crate) mod facets;
mod id;
mod integer;
mod primitive;
mod qname;
#[cfg(test)]
mod tests;

use std::fmt::Debug;

pub use binary::{Base64Binary, HexBinary};
pub use calendar::{Date, DateTime, GDay, GMonth, GMonthDay, GYear, GYearMonth, Time};
pub use decimal::Decimal;
pub use duration::Duration;
pub use id::{Id, QpId};
pub use integer::Integer;
pub use qname::QName;

use crate::table::{Blank, Part};
use crate::wording::{quoted, suggestion};
use crate::{Error, Result, Rule};

/// A Rust type that holds the values of a simple type.
#[doc(hidden)]
pub trait Value: Part + Blank + Clone + PartialEq + Debug {
    /// What to call a value in a message.
    const EXPECTED: &'static str;
    /// The values, where this is an enumeration.
    const ENUMERATION: &'static [&'static str] = &[];

    /// Reads text whose whitespace has been dealt with.
    fn parse(text: &str) -> Option<Self>;

    /// Appends the text. False where XSD has no spelling for this value.
    fn print(&self, out: &mut String) -> bool;

    /// Appends a list's items, with spaces between them.
    fn print_items(items: &[Self], out: &mut String) -> bool {
        primitive::print_list(items, out)
    }

    /// Equality, in which a value always equals itself.
    fn same(&self, other: &Self) -> bool {
        self == other
    }

    /// The values of a list, or the bytes of binary data.
    fn size(&self) -> usize {
        1
    }

    /// Visits the qualified names, whose prefixes only the reader and writer can resolve.
    fn each_name(&mut self, _visit: &mut dyn FnMut(&mut QName)) {}

    /// Reads the item at the start of a list, and gives its length.
    #[inline]
    fn parse_item(list: &str) -> Option<(Self, usize)> {
        let end = list.bytes().position(|byte| byte <= b' ').unwrap_or(list.len());
        Some((Self::parse(&list[..end])?, end))
    }
}

/// The position of `text` among an enumeration's values.
pub fn parse_enumeration(values: &[&str], text: &str) -> Result<usize> {
    values.iter().position(|value| *value == text).ok_or_else(|| {
        Error::new(Rule::InvalidValue, format!("{} is not allowed{}", quoted(text), suggestion(text, values)))
    })
}

/// The traits that a leaf shares with the others: `Part`, `Blank`, and where it has a spelling,
/// `FromStr`, `Display` and `Debug`.
macro_rules! leaf {
    ($name:ty = $blank:expr) => {
        impl $crate::table::Part for $name {}

        impl $crate::table::Blank for $name {
            #[inline]
            fn blank(_: usize) -> Self {
                $blank
            }
        }
    };
    (spelled $name:ty = $blank:expr) => {
        $crate::value::leaf!($name = $blank);

        impl std::str::FromStr for $name {
            type Err = $crate::Error;

            fn from_str(text: &str) -> $crate::Result<Self> {
                let text = $crate::xml::trim(text);
                <Self as $crate::value::Value>::parse(text).ok_or_else(|| {
                    let expected = <Self as $crate::value::Value>::EXPECTED;
                    let message = format!("{} is not {expected}", $crate::wording::quoted(text));
                    $crate::Error::new($crate::Rule::InvalidValue, message)
                })
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                let mut text = String::new();
                $crate::value::Value::print(self, &mut text);
                $crate::value::pad(&text, f)
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(self, f)
            }
        }
    };
    // Kept beside the content, and never text itself.
    (note $name:ty) => {
        $crate::value::leaf!($name = Self::default());

        impl $crate::value::Value for $name {
            const EXPECTED: &'static str = "";

            fn parse(_: &str) -> Option<Self> {
                None
            }

            fn print(&self, _: &mut String) -> bool {
                false
            }
        }
    };
}
pub(crate) use leaf;

/// `Formatter::pad`, except that a precision never cuts digits off.
pub(crate) fn pad(text: &str, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
    match (f.precision(), f.width()) {
        (None, _) => f.pad(text),
        (Some(_), width) => write!(f, "{text:>0$}", width.unwrap_or(0)),
    }
}
