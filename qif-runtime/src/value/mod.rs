//! XSD's simple values: how each is spelled and compared. It knows no schema.

pub(crate) mod binary;
pub(crate) mod calendar;
pub(crate) mod decimal;
mod digits;
pub(crate) mod double;
pub(crate) mod duration;
#[doc(hidden)]
pub(crate) mod facets;
pub(crate) mod integer;
mod limbs;
mod primitive;
#[cfg(test)]
mod tests;
#[cfg(any(feature = "jiff", feature = "chrono"))]
mod times;
mod xml;

use std::fmt::Debug;

use crate::error::finding::Rule;
use crate::error::wording::{quoted, suggestion};
use crate::error::{Error, Result};
use crate::xml::qname::QName;

/// The value that a field has until the reader fills it.
#[doc(hidden)]
pub trait Placeholder {
    fn placeholder() -> Self;
}

/// A Rust type that holds the values of a simple type.
#[doc(hidden)]
pub trait Value: Placeholder + Clone + PartialEq + Debug + Send + Sync + 'static {
    /// What to call a value in a message.
    const EXPECTED: &'static str;
    /// The values, where this is an enumeration.
    const ENUMERATION: &'static [&'static str] = &[];

    /// Reads text whose whitespace has been dealt with.
    fn parse(text: &str) -> Option<Self>;

    /// Reads text as one member of a union, by its number there and in each union inside.
    fn parse_member(text: &str, _members: &[usize]) -> Option<Self> {
        Self::parse(text)
    }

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

    /// The value, for a type of whole numbers from 1 on, which keys compare without spelling them. Its
    /// placeholder is 0.
    fn ordinal(&self) -> Option<u32> {
        None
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

/// The traits that a leaf shares with the others: a placeholder, and where it has a spelling,
/// `FromStr`, `Display` and `Debug`.
macro_rules! leaf {
    ($name:ty = $blank:expr) => {
        impl $crate::value::Placeholder for $name {
            #[inline]
            fn placeholder() -> Self {
                $blank
            }
        }
    };
    (parsed $name:ty = $blank:expr) => {
        $crate::value::leaf!($name = $blank);

        impl std::str::FromStr for $name {
            type Err = $crate::error::Error;

            fn from_str(text: &str) -> $crate::error::Result<Self> {
                let text = $crate::xml::trim(text);
                <Self as $crate::value::Value>::parse(text).ok_or_else(|| {
                    let expected = <Self as $crate::value::Value>::EXPECTED;
                    let message = format!("{} is not {expected}", $crate::error::wording::quoted(text));
                    $crate::error::Error::new($crate::error::finding::Rule::InvalidValue, message)
                })
            }
        }
    };
    (spelled $name:ty = $blank:expr) => {
        $crate::value::leaf!(parsed $name = $blank);

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                let mut text = String::new();
                $crate::value::Value::print(self, &mut text);
                $crate::error::wording::pad(&text, f)
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(self, f)
            }
        }
    };
    // It is formatted as the number in its one field is.
    (number $name:ty = $blank:expr) => {
        $crate::value::leaf!(parsed $name = $blank);

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                std::fmt::Display::fmt(&self.0, f)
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
