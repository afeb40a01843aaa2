use std::cmp::Ordering;

use super::decimal::Decimal;
use super::{Value, leaf};

/// A whole number of any size: `xs:integer` and its unbounded kin.
#[derive(Clone, PartialEq)]
pub struct Integer(Decimal);

impl Integer {
    /// The value, if it fits.
    pub fn to_i64(&self) -> Option<i64> {
        self.0.to_i64()
    }
}

leaf!(number Integer = Self(Decimal::ZERO));

impl Value for Integer {
    const EXPECTED: &'static str = "a whole number";

    fn parse(text: &str) -> Option<Self> {
        Decimal::parse(text).filter(|_| !text.contains('.')).map(Self)
    }

    fn print(&self, out: &mut String) -> bool {
        self.0.print(out)
    }
}

impl Eq for Integer {}

impl Ord for Integer {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.partial_cmp(&other.0).unwrap_or(Ordering::Equal)
    }
}

impl PartialOrd for Integer {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq<i64> for Integer {
    fn eq(&self, other: &i64) -> bool {
        self.to_i64() == Some(*other)
    }
}

impl From<Integer> for Decimal {
    fn from(value: Integer) -> Self {
        value.0
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Integer {
            fn from(value: $integer) -> Self {
                Self(value.into())
            }
        }
    )*};
}

from_integers!(i32, i64, u8, u16, u32, u64, usize);
