//! Numbers as they count for a verdict, and limits made of them.

use std::cmp::Ordering;
use std::ops::{Add, Sub};

use qif_model::Decimal;

/// A finite number in the unit of a requirement.
///
/// Converting to that unit may have to round. Converting to SI only multiplies, so amounts compare
/// there, and mixed units never move a value across its limit.
#[derive(Clone, Debug)]
pub(crate) struct Amount {
    pub(crate) shown: Decimal,
    pub(super) exact: Decimal,
    /// `exact`, had no `decimalPlaces` or `significantFigures` been heeded.
    pub(super) unrounded: Decimal,
}

impl Amount {
    pub(crate) const ZERO: Self = Self { shown: Decimal::ZERO, exact: Decimal::ZERO, unrounded: Decimal::ZERO };

    fn map(&self, operation: impl Fn(&Decimal) -> Decimal) -> Self {
        Self { shown: operation(&self.shown), exact: operation(&self.exact), unrounded: operation(&self.unrounded) }
    }

    fn zip(&self, other: &Self, operation: impl Fn(&Decimal, &Decimal) -> Decimal) -> Self {
        Self {
            shown: operation(&self.shown, &other.shown),
            exact: operation(&self.exact, &other.exact),
            unrounded: operation(&self.unrounded, &other.unrounded),
        }
    }

    pub(crate) fn times(&self, factor: &Decimal) -> Self {
        self.map(|number| (number * factor).normalized())
    }

    pub(crate) fn half(&self) -> Self {
        self.times(&Decimal::from(0.5))
    }

    pub(crate) fn abs(&self) -> Self {
        self.map(Decimal::abs)
    }

    /// `self * to / from`. `None` where `from` is zero.
    pub(crate) fn rescaled(&self, from: &Self, to: &Self) -> Option<Self> {
        let scale =
            |number: &Decimal, from: &Decimal, to: &Decimal| Some((number * to).checked_div(from)?.normalized());
        Some(Self {
            shown: scale(&self.shown, &from.exact, &to.exact)?,
            exact: scale(&self.exact, &from.exact, &to.exact)?,
            unrounded: scale(&self.unrounded, &from.unrounded, &to.unrounded)?,
        })
    }

    pub(crate) fn min(self, other: Self) -> Self {
        let unrounded = self.unrounded.clone().min(other.unrounded.clone());
        Self { unrounded, ..if other < self { other } else { self } }
    }

    pub(crate) fn max(self, other: Self) -> Self {
        let unrounded = self.unrounded.clone().max(other.unrounded.clone());
        Self { unrounded, ..if other > self { other } else { self } }
    }

    /// Whether the two differ by less than a factor of nine figures can tell.
    pub(crate) fn is_near(&self, other: &Self) -> bool {
        (self - other).exact.abs() <= self.exact.abs() * Decimal::from(2e-9)
    }

    pub(crate) fn is_negative(&self) -> bool {
        self.exact < Decimal::ZERO
    }
}

impl PartialEq for Amount {
    fn eq(&self, other: &Self) -> bool {
        self.exact == other.exact
    }
}

impl PartialOrd for Amount {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.exact.partial_cmp(&other.exact)
    }
}

impl Add for &Amount {
    type Output = Amount;

    fn add(self, other: Self) -> Amount {
        self.zip(other, |a, b| a + b)
    }
}

impl Sub for &Amount {
    type Output = Amount;

    fn sub(self, other: Self) -> Amount {
        self.zip(other, |a, b| a - b)
    }
}

/// One end of a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

/// A range that includes its ends. A missing end is open.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Limits {
    pub(crate) lower: Option<Amount>,
    pub(crate) upper: Option<Amount>,
}

impl Limits {
    /// For the width of a zone.
    pub(crate) fn up_to(upper: Option<Amount>) -> Self {
        Self { lower: Some(Amount::ZERO), upper }
    }

    pub(crate) fn at(&self, side: Side) -> Option<&Amount> {
        if side == Side::Lower { &self.lower } else { &self.upper }.as_ref()
    }

    pub(crate) fn width(&self) -> Option<Amount> {
        Some(self.upper.as_ref()? - self.lower.as_ref()?)
    }

    /// The limit that a value is beyond.
    pub(crate) fn breach(&self, value: &Amount) -> Option<Side> {
        self.breach_by(value, |amount| &amount.exact)
    }

    /// The same, with every digit that the file has.
    pub(crate) fn unrounded_breach(&self, value: &Amount) -> Option<Side> {
        self.breach_by(value, |amount| &amount.unrounded)
    }

    fn breach_by(&self, value: &Amount, number: fn(&Amount) -> &Decimal) -> Option<Side> {
        if !self.upper.iter().all(|upper| number(value) <= number(upper)) {
            return Some(Side::Upper);
        }
        (!self.lower.iter().all(|lower| number(value) >= number(lower))).then_some(Side::Lower)
    }

    pub(crate) fn shifted(&self, by: &Amount) -> Self {
        Self { lower: self.lower.as_ref().map(|lower| lower + by), upper: self.upper.as_ref().map(|upper| upper + by) }
    }

    /// With one limit moved outward.
    pub(crate) fn widened(&self, side: Side, by: &Amount) -> Self {
        match side {
            Side::Lower => Self { lower: self.lower.as_ref().map(|lower| lower - by), upper: self.upper.clone() },
            Side::Upper => Self { lower: self.lower.clone(), upper: self.upper.as_ref().map(|upper| upper + by) },
        }
    }

    /// What is within both.
    pub(crate) fn shared_with(&self, other: &Self) -> Self {
        Self {
            lower: self.lower.iter().chain(&other.lower).cloned().reduce(Amount::max),
            upper: self.upper.iter().chain(&other.upper).cloned().reduce(Amount::min),
        }
    }

    /// The least range that holds both.
    pub(crate) fn spanning(&self, other: &Self) -> Self {
        Self {
            lower: self.lower.clone().zip(other.lower.clone()).map(|(own, other)| own.min(other)),
            upper: self.upper.clone().zip(other.upper.clone()).map(|(own, other)| own.max(other)),
        }
    }
}

/// The number of an amount that may be absent.
pub(crate) fn shown(amount: Option<&Amount>) -> Option<&Decimal> {
    amount.map(|amount| &amount.shown)
}
