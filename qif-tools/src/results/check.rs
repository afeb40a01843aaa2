//! One value beside its limits.

use std::fmt;

use qif_model::Decimal;

use crate::requirement::amount::{Amount, Limits, Side, shown};
use crate::requirement::reading::Number;
use crate::requirement::zone::segment_prefix;

/// Whether a value is within its tolerance. One on a limit is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Conformance {
    /// It is.
    Pass,
    /// It is not.
    Fail,
}

impl fmt::Display for Conformance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Pass { "PASS" } else { "FAIL" })
    }
}

/// One value that was compared with its limits, in the unit of its [`Row`](super::Row).
///
/// It displays as `MaxValue 10.2 (9.95 to 10.05) FAIL`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// The segment of a composite tolerance, from 1. Any other tolerance has only the first.
    pub segment: usize,
    /// The element that has the value, such as `MaxValue`, or how it follows from several, such as
    /// `MaxValue - MinValue`.
    pub element: String,
    /// The number that was compared.
    pub value: Decimal,
    /// The number and unit in the file, where they were converted, rounded or rescaled.
    pub written: Option<String>,
    /// The least value that conforms.
    pub lower_limit: Option<Decimal>,
    /// The greatest value that conforms, with any bonus.
    pub upper_limit: Option<Decimal>,
    /// `None` where the file does not say enough to tell.
    pub conformance: Option<Conformance>,
    /// Whether `decimalPlaces` or `significantFigures` moved the value or a limit across the other.
    pub depends_on_rounding: bool,
    /// Why it fails or cannot be told. Empty where it passes.
    pub reason: String,
}

impl Check {
    /// The element with its segment, such as `second composite segment: Value`.
    pub fn label(&self) -> String {
        segment_prefix(self.segment) + &self.element
    }

    pub(super) fn withhold(&mut self, why: &str) {
        self.conformance = None;
        self.reason = segment_prefix(self.segment) + why;
    }
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} ", self.label(), self.value)?;
        match (&self.lower_limit, &self.upper_limit) {
            (Some(lower), Some(upper)) => write!(f, "({lower} to {upper}) ")?,
            (Some(lower), None) => write!(f, "(at least {lower}) ")?,
            (None, Some(upper)) => write!(f, "(at most {upper}) ")?,
            (None, None) => {}
        }
        match self.conformance {
            Some(conformance) => conformance.fmt(f),
            None => f.write_str("undecided"),
        }
    }
}

/// A measured number, with the element that it is from.
#[derive(Clone)]
pub(super) struct Value {
    pub(super) element: String,
    pub(super) number: Number,
}

impl Value {
    /// One that follows from others.
    pub(super) fn derived(formula: String, amount: Amount) -> Self {
        Self { element: formula, number: Number { amount, written: None, is_rounded_up: false, is_blurred: false } }
    }

    /// From the least to the greatest.
    pub(super) fn span(least: &Self, greatest: &Self) -> Self {
        Self::derived(format!("{} - {}", greatest.element, least.element), greatest.amount() - least.amount())
    }

    pub(super) fn amount(&self) -> &Amount {
        &self.number.amount
    }
}

/// Limits that the file may leave open. A value passes within `sure`, and fails beyond `possible`.
#[derive(Clone)]
pub(super) struct Band {
    pub(super) sure: Limits,
    pub(super) possible: Limits,
    /// Why a value between them gets no verdict.
    pub(super) why: String,
}

impl Band {
    pub(super) fn exactly(limits: Limits) -> Self {
        Self { possible: limits.clone(), sure: limits, why: String::new() }
    }

    /// Where other limits may be the true ones.
    pub(super) fn or(self, other: &Limits, why: &str) -> Self {
        Self { sure: self.sure.shared_with(other), possible: self.possible.spanning(other), why: self.and_why(why) }
    }

    pub(super) fn or_possibly(self, other: &Limits) -> Self {
        Self { possible: self.possible.spanning(other), ..self }
    }

    /// Where a value outside may yet conform.
    pub(super) fn never_failing(self, why: &str) -> Self {
        Self { why: self.and_why(why), sure: self.sure, possible: Limits::default() }
    }

    fn and_why(&self, why: &str) -> String {
        if self.why.is_empty() || self.why == why { why.to_owned() } else { format!("{}; {why}", self.why) }
    }

    pub(super) fn check(&self, segment: usize, value: &Value) -> Check {
        let (amount, name) = (value.amount(), &value.element);
        let breach = |limits: &Limits| {
            let side = limits.breach(amount)?;
            let (words, sign) = if side == Side::Lower { ("below the lower", '<') } else { ("above the upper", '>') };
            Some(format!("{name} is {words} limit: {} {sign} {}", amount.shown, limits.at(side)?.shown))
        };
        let (conformance, limits, reason) = match (breach(&self.possible), breach(&self.sure)) {
            (Some(why), _) => (Some(Conformance::Fail), &self.possible, segment_prefix(segment) + &why),
            (None, Some(_)) => (None, &self.sure, segment_prefix(segment) + &self.why),
            (None, None) => (Some(Conformance::Pass), &self.sure, String::new()),
        };
        let mut check = Check {
            segment,
            element: name.clone(),
            value: amount.shown.clone(),
            written: value.number.written.clone(),
            lower_limit: shown(limits.lower.as_ref()).cloned(),
            upper_limit: shown(limits.upper.as_ref()).cloned(),
            conformance,
            depends_on_rounding: limits.breach(amount) != limits.unrounded_breach(amount),
            reason,
        };
        if check.depends_on_rounding && value.number.is_rounded_up {
            check.withhold(&format!("the significantFigures of {name} leave open which side of the limit it is on"));
        }
        let broken = limits.breach(amount).and_then(|side| limits.at(side));
        if value.number.is_blurred && broken.is_some_and(|limit| amount.is_near(limit)) {
            check.withhold(&format!("{name} is nearer to its limit than the unit's factor can tell"));
        }
        check
    }
}
