//! Which way each number is rounded, so that no verdict changes.
//!
//! Limits go outward, which holds for results in other files too. Where a verdict in the document still differs, its
//! value is moved in its last place.

use std::collections::{HashMap, HashSet};

use qif_model::{Decimal, Error, Index, Node, Result};

use super::numbers::{Measure, Numbers, Target, meant};
use super::scale::Rounding;
use crate::chain::{Chain, tolerance_numbers};
use crate::paths::is_set;
use crate::requirement::zone::segments;
use crate::results::{Check, Conformance, Row};

const UPPER_LIMITS: [&str; 8] = [
    "MaxValue",
    "ToleranceValue",
    "ToleranceValuePerUnit",
    "MaximumToleranceValue",
    "RoughnessAverage",
    "OuterDisposition",
    "ToPointToleranceValue",
    "ToPointOuterDisposition",
];

const PROFILE_SHIFTS: [(&str, &str); 4] = [
    ("ToleranceValue", "OuterDisposition"),
    ("ToleranceValue", "UnequallyDisposedZone"),
    ("ToPointToleranceValue", "ToPointOuterDisposition"),
    ("ToPointToleranceValue", "ToPointUnequallyDisposedZone"),
];

/// Where a decimal lies in memory.
fn address(number: Node<'_>) -> Option<usize> {
    number.get::<Decimal>().map(|number| std::ptr::from_ref(number).addr())
}

#[derive(Default)]
pub(super) struct Roundings {
    by_address: HashMap<usize, Rounding>,
    /// Measured values that stay in their unit, since a verdict rests on how they round in it.
    kept: HashSet<usize>,
    /// The nominals of fits that would be rounded. They have no offsets that could make up for it.
    of_fits: HashSet<usize>,
    pub(super) keeps_all_rounded: bool,
}

impl Roundings {
    pub(super) fn outward<'d>(index: &Index<'d>, target: &Target) -> Result<Self> {
        let (mut roundings, mut numbers) = (Self::default(), Numbers::presuming(index));
        let Some(characteristics) = index.root().child("Characteristics") else { return Ok(roundings) };
        for element in characteristics.descendants() {
            let toward = if element.name() == "MinValue" { -1 } else { UPPER_LIMITS.contains(&element.name()).into() };
            if let Some(limit) = address(element).filter(|_| toward != 0) {
                roundings.by_address.insert(limit, Rounding { toward, steps: 0 });
            }
        }
        let mut is_rounded = |value: Node<'d>| match (numbers.of_text(value)?, value.get()) {
            (Measure::Of(unit, power), Some(number)) => {
                Ok(target.scale(&unit, power)?.exactly(&meant(value, number).0).is_none())
            }
            _ => Ok::<_, Error>(false),
        };
        for owner in characteristics.descendants() {
            // A profile's width makes up for a shift that is rounded.
            for (width, shift) in PROFILE_SHIFTS
                .iter()
                .filter_map(|(width, shift)| owner.child(shift).and_then(|shift| Some((owner.child(width)?, shift))))
            {
                if is_rounded(shift)? && (shift.decimal() != width.decimal() || !UPPER_LIMITS.contains(&shift.name())) {
                    roundings.by_address.extend(address(width).map(|width| (width, Rounding { toward: 1, steps: 1 })));
                }
            }
            if let Some(value) = owner.child("TargetValue").filter(|_| owner.is_a("CharacteristicNominalBaseType"))
                && is_rounded(value)?
                && let Ok(chain) = Chain::of(index, owner)
            {
                roundings.of_fits.extend(address(value).filter(|_| chain.find("LimitsAndFitsSpecification").is_some()));
                if let Some(tolerance) =
                    chain.find("Tolerance").filter(|tolerance| !is_set(*tolerance, "DefinedAsLimit"))
                {
                    roundings.allow_for(value, tolerance_numbers(index, tolerance).unwrap_or(tolerance));
                }
            }
        }
        Ok(roundings)
    }

    pub(super) fn is_of_fit(&self, number: Node<'_>) -> bool {
        address(number).is_some_and(|number| self.of_fits.contains(&number))
    }

    /// Offsets make up for a nominal that is rounded. For one of zero, the nominal goes outward instead.
    fn allow_for(&mut self, nominal: Node<'_>, offsets: Node<'_>) {
        for (name, toward) in [("MinValue", -1), ("MaxValue", 1)] {
            let Some(offset) = offsets.child(name) else { continue };
            let (number, steps) = if offset.get() == Some(&Decimal::ZERO) { (nominal, 0) } else { (offset, toward) };
            self.by_address.extend(address(number).map(|number| (number, Rounding { toward, steps })));
        }
    }

    pub(super) fn of(&self, number: Node<'_>) -> Rounding {
        address(number).and_then(|number| self.by_address.get(&number)).copied().unwrap_or_default()
    }

    pub(super) fn keeps(&self, number: Node<'_>) -> bool {
        self.keeps_all_rounded || address(number).is_some_and(|number| self.kept.contains(&number))
    }

    /// Takes a further step to give a measurement the verdict that it had.
    pub(super) fn mend(&mut self, measurement: Node<'_>, before: &Row, after: &Row) {
        let is_rounded = |number: &Node<'_>| number.get().is_some_and(|written| meant(*number, written).1);
        let known = self.kept.len();
        self.kept.extend(measurement.descendants().filter(is_rounded).filter_map(address));
        if self.kept.len() > known {
            return;
        }
        let mut turns: HashMap<(usize, &str), usize> = HashMap::new();
        for (was, is) in before.checks.iter().zip(&after.checks) {
            let turn = *turns.entry((is.segment, &is.element)).and_modify(|turn| *turn += 1).or_default();
            let Some(number) = (was.conformance != is.conformance).then(|| checked(measurement, is, turn)).flatten()
            else {
                continue;
            };
            let is_mirrored =
                number.get().is_some_and(|written: &Decimal| *written < Decimal::ZERO) && is.value > Decimal::ZERO;
            let way = way_back(was, is) * if is_mirrored && !is.element.contains('-') { -1 } else { 1 };
            if let Some(rounding) = address(number).map(|number| self.by_address.entry(number).or_default()) {
                rounding.steps += way * rounding.steps.abs().max(1);
            }
        }
    }
}

/// 1 if a value must grow to be judged as it was, and else -1.
fn way_back(was: &Check, is: &Check) -> i32 {
    let distance = |limit: &Option<Decimal>| limit.as_ref().map(|limit| (limit - &is.value).abs());
    let is_at_upper = match (distance(&is.lower_limit), distance(&is.upper_limit)) {
        (Some(lower), Some(upper)) => upper <= lower,
        (lower, _) => lower.is_none(),
    };
    let goes_outward = was.conformance == Some(Conformance::Fail) || is.conformance == Some(Conformance::Pass);
    if is_at_upper == goes_outward { 1 } else { -1 }
}

/// The element that a check is of, after so many of the same name. One that follows from several gives the first.
fn checked<'d>(measurement: Node<'d>, check: &Check, turn: usize) -> Option<Node<'d>> {
    let (_, owner) = segments(measurement).find(|(number, _)| *number == check.segment)?;
    let name =
        check.element.split(|letter: char| !letter.is_alphanumeric() && letter != '/').find(|name| !name.is_empty())?;
    owner.find(name).or_else(|| owner.descendants().filter(|number| number.name() == name).nth(turn))
}
