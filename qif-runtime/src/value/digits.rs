//! Exact arithmetic on decimals of any length, digit by digit. A big-number crate would add more to
//! a user's build than the rest of the runtime's dependencies, for sums that are a few digits long.

use std::cmp::Ordering;

use super::limbs;

/// `digits / 10^scale`, with the least significant digit first and no zero at the other end.
#[derive(Clone)]
pub(super) struct Digits {
    pub(super) negative: bool,
    pub(super) digits: Vec<u8>,
    pub(super) scale: usize,
}

fn trimmed(mut digits: Vec<u8>) -> Vec<u8> {
    while digits.last() == Some(&0) {
        digits.pop();
    }
    digits
}

fn compare(a: &[u8], b: &[u8]) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

/// `a + sign * b`, which must not be negative.
fn combine(a: &[u8], b: &[u8], sign: i8) -> Vec<u8> {
    let digit = |of: &[u8], index: usize| of.get(index).map_or(0, |digit| digit.cast_signed());
    let mut carry = 0;
    let sum = (0..=a.len().max(b.len())).map(|index| {
        let column = digit(a, index) + sign * digit(b, index) + carry;
        carry = column.div_euclid(10);
        column.rem_euclid(10).cast_unsigned()
    });
    trimmed(sum.collect())
}

impl Digits {
    pub(super) fn new(negative: bool, digits: Vec<u8>, scale: usize) -> Self {
        Self { negative, digits: trimmed(digits), scale }
    }

    /// A computed result, whose zero has no sign.
    fn result(negative: bool, digits: Vec<u8>, scale: usize) -> Self {
        let digits = trimmed(digits);
        Self { negative: negative && !digits.is_empty(), digits, scale }
    }

    /// The digits at a scale that is no smaller.
    fn at_scale(&self, scale: usize) -> Vec<u8> {
        let mut digits = vec![0; scale - self.scale];
        digits.extend(&self.digits);
        trimmed(digits)
    }

    pub(super) fn compare(&self, other: &Self) -> Ordering {
        let difference = self.add(other, true);
        match (difference.digits.is_empty(), difference.negative) {
            (true, _) => Ordering::Equal,
            (false, true) => Ordering::Less,
            (false, false) => Ordering::Greater,
        }
    }

    pub(super) fn add(&self, other: &Self, subtract: bool) -> Self {
        let scale = self.scale.max(other.scale);
        let (a, b) = (self.at_scale(scale), other.at_scale(scale));
        let other_negative = other.negative != subtract;
        if self.negative == other_negative {
            Self::result(self.negative, combine(&a, &b, 1), scale)
        } else if compare(&a, &b).is_ge() {
            Self::result(self.negative, combine(&a, &b, -1), scale)
        } else {
            Self::result(other_negative, combine(&b, &a, -1), scale)
        }
    }

    pub(super) fn multiply(&self, other: &Self) -> Self {
        let product = limbs::multiply(&self.digits, &other.digits);
        Self::result(self.negative != other.negative, product, self.scale + other.scale)
    }

    /// The quotient, rounded to `significant` digits after any whole ones. `other` is not zero.
    pub(super) fn divide(&self, other: &Self, significant: usize) -> Self {
        // Enough places for a digit to round by, and for one after the point.
        let shortfall =
            (significant + 1 + other.digits.len() + self.scale).saturating_sub(self.digits.len() + other.scale);
        let mut places = shortfall.max(1).max(self.scale.saturating_sub(other.scale));
        let (mut quotient, mut is_exact) = limbs::divide(&self.at_scale(places + other.scale), &other.digits);
        let surplus = quotient.len().saturating_sub(significant + 1).min(places - 1);
        is_exact &= quotient.drain(..surplus).all(|digit| digit == 0);
        places -= surplus;
        let quotient = Self::result(self.negative != other.negative, quotient, places);
        if is_exact { quotient.normalized() } else { quotient.drop_digits(1) }
    }

    /// Rounds away the last `count` digits, halves away from zero. Whole digits turn into zeros.
    pub(super) fn drop_digits(&self, count: usize) -> Self {
        let mut kept = self.digits.get(count..).unwrap_or_default().to_vec();
        if count > 0 && self.digits.get(count - 1).is_some_and(|digit| *digit >= 5) {
            kept = combine(&kept, &[1], 1);
        }
        kept.splice(..0, std::iter::repeat_n(0, count.saturating_sub(self.scale)));
        Self::result(self.negative, kept, self.scale.saturating_sub(count))
    }

    pub(super) fn with_scale(&self, scale: usize) -> Self {
        match self.scale.checked_sub(scale) {
            Some(surplus) => self.drop_digits(surplus),
            None => Self::result(self.negative, self.at_scale(scale), scale),
        }
    }

    /// The same, but a half goes to the even digit.
    pub(super) fn with_scale_to_even(&self, scale: usize) -> Self {
        let surplus = self.scale.saturating_sub(scale);
        let digit = |at: usize| self.digits.get(at).copied().unwrap_or(0);
        let is_half =
            surplus > 0 && digit(surplus - 1) == 5 && self.digits.iter().take(surplus - 1).all(|digit| *digit == 0);
        if is_half && digit(surplus) % 2 == 0 {
            return Self::result(self.negative, self.digits[surplus..].to_vec(), scale);
        }
        self.with_scale(scale)
    }

    /// Without zeros at the end of the fraction.
    pub(super) fn normalized(&self) -> Self {
        let zeros = self.digits.iter().position(|digit| *digit != 0).unwrap_or(usize::MAX);
        self.drop_digits(zeros.min(self.scale))
    }
}
