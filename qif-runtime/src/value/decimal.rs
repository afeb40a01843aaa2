use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use super::digits::Digits;
use super::{Value, leaf};

/// An exact decimal of any length: `xs:decimal`.
///
/// It keeps its decimal places, so `10.000` is written as it was read, and compares by value.
/// Sums, differences and products are exact.
///
/// An `f64` converts by its shortest spelling, so `0.7` is exactly 0.7. One that is not finite gives
/// a decimal that, like `NaN`, equals nothing, and that the writer refuses.
///
/// ```
/// use qif_runtime::Decimal;
///
/// let sum = Decimal::from(0.7) + Decimal::from(0.2);
/// assert_eq!(sum, "0.90".parse::<Decimal>()?);
/// # Ok::<(), qif_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct Decimal(Repr);

#[derive(Clone)]
enum Repr {
    Small { negative: bool, scale: u8, mantissa: u64 },
    Large(Box<Digits>),
    NotFinite,
}

/// The digits that a quotient is rounded to: as many as IEEE 754's decimal128 has.
const QUOTIENT_DIGITS: usize = 34;

impl Decimal {
    /// Zero.
    pub const ZERO: Self = Self(Repr::Small { negative: false, scale: 0, mantissa: 0 });
    /// One.
    pub const ONE: Self = Self(Repr::Small { negative: false, scale: 0, mantissa: 1 });

    /// The nearest `f64`.
    pub fn to_f64(&self) -> f64 {
        self.to_string().parse().unwrap_or(f64::NAN)
    }

    /// The value, if it is whole and fits.
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Repr::Small { negative: false, scale: 0, mantissa } => mantissa.try_into().ok(),
            _ => self.normalized().to_string().parse().ok(),
        }
    }

    /// False for the result of converting `NaN` or an infinity.
    pub fn is_finite(&self) -> bool {
        !matches!(self.0, Repr::NotFinite)
    }

    /// How many digits are written after the point.
    pub fn decimal_places(&self) -> usize {
        self.digits().map_or(0, |digits| digits.scale)
    }

    /// The value without its sign.
    pub fn abs(&self) -> Self {
        self.map(|digits| Digits { negative: false, ..digits.clone() })
    }

    /// The smaller of two. It is `self` where they are equal, or either is not finite.
    #[must_use]
    pub fn min(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    /// The larger of two. It is `self` where they are equal, or either is not finite.
    #[must_use]
    pub fn max(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    /// The same value without zeros at the end of its fraction.
    pub fn normalized(&self) -> Self {
        self.map(Digits::normalized)
    }

    /// Rounded, halves away from zero, or padded to this many decimal places.
    pub fn round(&self, places: u16) -> Self {
        self.map(|digits| digits.with_scale(places.into()))
    }

    /// Rounded, halves away from zero, or padded to this many significant digits.
    pub fn round_significant(&self, figures: u16) -> Self {
        let figures = usize::from(figures.max(1));
        self.map(|digits| match digits.digits.len().max(1) {
            length if length <= figures => digits.with_scale(digits.scale + figures - length),
            length => {
                let rounded = digits.drop_digits(length - figures);
                // 9.99 has carried into 10.0, which is one figure too many.
                let carried = rounded.digits.len() > figures && rounded.scale > 0;
                rounded.drop_digits(usize::from(carried))
            }
        })
    }

    /// The quotient: exact where it ends within 34 significant digits, and rounded to them
    /// otherwise. `None` for a divisor of zero.
    pub fn checked_div(&self, divisor: &Self) -> Option<Self> {
        if *divisor == Self::ONE {
            return Some(self.clone());
        }
        (*divisor != Self::ZERO).then(|| self.combine(divisor, |a, b| a.divide(b, QUOTIENT_DIGITS)))
    }

    /// The number as a formatter asks, with `suffix` after it inside the width.
    pub(crate) fn format(&self, suffix: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        self.print(&mut text);
        let is_negative = text.starts_with('-');
        if let Some(places) = f.precision().filter(|_| self.is_finite()) {
            text.clear();
            self.map(|digits| digits.with_scale_to_even(places)).print(&mut text);
        }
        text.push_str(suffix);
        if self.is_finite() {
            f.pad_integral(!is_negative, "", text.trim_start_matches('-'))
        } else {
            write!(f, "{text:>0$}", f.width().unwrap_or(0))
        }
    }

    /// From the first digit that is not zero to the last that is written.
    pub(crate) fn significant_figures(&self) -> usize {
        self.digits().map_or(0, |digits| digits.digits.len())
    }

    /// Reads a number that may have an exponent, exactly.
    pub(crate) fn parse_scientific(text: &str) -> Option<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        // Wider than any double's, and small enough to spell out.
        let exponent = exponent.parse::<i16>().ok().filter(|exponent| exponent.unsigned_abs() <= 400)?;
        let mut number = Self::parse(mantissa)?.digits()?;
        let scale = number.scale.cast_signed() - isize::from(exponent);
        number.digits.splice(..0, std::iter::repeat_n(0, scale.min(0).unsigned_abs()));
        Some(Self::from_digits(Digits::new(number.negative, number.digits, scale.max(0).unsigned_abs())))
    }

    /// The digits in all and in the fraction, as the facets count them.
    pub(crate) fn digit_counts(&self) -> (usize, usize) {
        let number = self.digits().map(|digits| digits.normalized());
        number.map_or((0, 0), |number| (number.digits.len().max(number.scale), number.scale))
    }

    /// Whether it is spelled with more digits than this.
    pub(crate) fn is_longer_than(&self, digits: usize) -> bool {
        matches!(&self.0, Repr::Large(number) if number.digits.len().max(number.scale) > digits)
    }

    fn digits(&self) -> Option<Digits> {
        match &self.0 {
            &Repr::Small { negative, scale, mantissa } => {
                let digits = itoa::Buffer::new().format(mantissa).bytes().rev().map(|digit| digit - b'0').collect();
                Some(Digits::new(negative, digits, scale.into()))
            }
            Repr::Large(digits) => Some((**digits).clone()),
            Repr::NotFinite => None,
        }
    }

    fn from_digits(number: Digits) -> Self {
        match u8::try_from(number.scale) {
            Ok(scale) if number.digits.len() <= 19 => {
                let mantissa = number.digits.iter().rev().fold(0, |sum, digit| sum * 10 + u64::from(*digit));
                Self(Repr::Small { negative: number.negative, scale, mantissa })
            }
            _ => Self(Repr::Large(Box::new(number))),
        }
    }

    fn map(&self, operation: impl FnOnce(&Digits) -> Digits) -> Self {
        self.digits().map_or(Self(Repr::NotFinite), |digits| Self::from_digits(operation(&digits)))
    }

    fn combine(&self, other: &Self, operation: impl FnOnce(&Digits, &Digits) -> Digits) -> Self {
        other.digits().map_or(Self(Repr::NotFinite), |other| self.map(|digits| operation(digits, &other)))
    }
}

leaf!(parsed Decimal = Self::ZERO);

/// A precision, a sign, a width and zeros work as they do for `f64`, so a half rounds to the even digit.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.format("", f)
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.format("", f)
    }
}

impl Value for Decimal {
    const EXPECTED: &'static str = "a decimal number";

    fn parse(text: &str) -> Option<Self> {
        let negative = text.starts_with('-');
        let unsigned = &text.as_bytes()[usize::from(negative || text.starts_with('+'))..];
        let (mut mantissa, mut point) = (0u64, None);
        for (index, byte) in unsigned.iter().enumerate() {
            match byte {
                b'0'..=b'9' => mantissa = mantissa.wrapping_mul(10).wrapping_add(u64::from(byte - b'0')),
                b'.' if point.is_none() => point = Some(index),
                _ => return None,
            }
        }
        let scale = point.map_or(0, |point| unsigned.len() - point - 1);
        match unsigned.len() - usize::from(point.is_some()) {
            0 => None,
            1..=19 => Some(Self(Repr::Small { negative, scale: scale as u8, mantissa })),
            _ => {
                let digits = unsigned.iter().rev().filter(|byte| **byte != b'.').map(|byte| byte - b'0').collect();
                Some(Self::from_digits(Digits::new(negative, digits, scale)))
            }
        }
    }

    fn print(&self, out: &mut String) -> bool {
        let (mut buffer, long);
        let (negative, digits, scale) = match &self.0 {
            &Repr::Small { negative, scale, mantissa } => {
                buffer = itoa::Buffer::new();
                (negative, buffer.format(mantissa), usize::from(scale))
            }
            Repr::Large(number) => {
                long = number.digits.iter().rev().map(|digit| char::from(b'0' + digit)).collect::<String>();
                (number.negative, long.as_str(), number.scale)
            }
            Repr::NotFinite => {
                out.push_str("NaN");
                return false;
            }
        };
        if negative {
            out.push('-');
        }
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(scale));
        out.push_str(if whole.is_empty() { "0" } else { whole });
        if scale > 0 {
            out.push('.');
            out.extend(std::iter::repeat_n('0', scale - fraction.len()));
            out.push_str(fraction);
        }
        true
    }
}

impl PartialEq for Decimal {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        // Both sides at one scale, where that fits.
        let scaled = |number: &Self, by: &Self| match (&number.0, &by.0) {
            (&Repr::Small { negative, scale, mantissa }, &Repr::Small { scale: other, .. }) => {
                let factor = 10i64.checked_pow(other.saturating_sub(scale).into())?;
                Some(i128::from(mantissa) * i128::from(if negative { -factor } else { factor }))
            }
            _ => None,
        };
        match (scaled(self, other), scaled(other, self)) {
            (Some(a), Some(b)) => Some(a.cmp(&b)),
            _ => Some(self.digits()?.compare(&other.digits()?)),
        }
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $operation:expr;)*) => {$(
        impl $operator for &Decimal {
            type Output = Decimal;

            fn $method(self, other: Self) -> Decimal {
                self.combine(other, $operation)
            }
        }

        impl $operator for Decimal {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                (&self).$method(&other)
            }
        }
    )*};
}

operators! {
    Add add |a, b| a.add(b, false);
    Sub sub |a, b| a.add(b, true);
    Mul mul Digits::multiply;
}

impl Neg for Decimal {
    type Output = Self;

    fn neg(self) -> Self {
        Self::ZERO - self
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Decimal {
            fn from(value: $integer) -> Self {
                let value = value as i128;
                Self(Repr::Small { negative: value < 0, scale: 0, mantissa: value.unsigned_abs() as u64 })
            }
        }
    )*};
}

from_integers!(i32, i64, u8, u16, u32, u64, usize);

impl From<f64> for Decimal {
    fn from(value: f64) -> Self {
        let mut text = String::new();
        value.print(&mut text);
        Self::parse_scientific(&text).unwrap_or(Self(Repr::NotFinite))
    }
}

#[cfg(feature = "rust_decimal")]
impl From<rust_decimal::Decimal> for Decimal {
    fn from(value: rust_decimal::Decimal) -> Self {
        Self::parse(&value.to_string()).unwrap_or(Self(Repr::NotFinite))
    }
}

/// It is an error if a digit would be lost.
#[cfg(feature = "rust_decimal")]
impl TryFrom<&Decimal> for rust_decimal::Decimal {
    type Error = crate::error::Error;

    fn try_from(value: &Decimal) -> crate::error::Result<Self> {
        let exact = |value: &Decimal| Self::from_str_exact(&value.to_string());
        exact(value).or_else(|_| exact(&value.normalized())).map_err(|why| {
            Self::Error::new(crate::error::finding::Rule::InvalidValue, format!("{value} cannot be converted: {why}"))
        })
    }
}
