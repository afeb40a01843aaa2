//! Holds a measurement against its requirement.

mod bonus;
mod departures;
mod dimension;
mod profile;
mod reciprocity;
mod shift;
mod sizes;
mod zone;

use std::cell::RefCell;
use std::collections::HashMap;

use qif_model::{Decimal, Node};

use self::bonus::Bonus;
use super::check::{Band, Value};
use super::measurement::{Measurement, Run};
use super::plan::Plan;
use super::status::Status;
use super::{Check, Conformance, Outcome, Row};
use crate::chain::{self, Key};
use crate::paths::text;
use crate::requirement::amount::{Amount, Limits};
use crate::requirement::children::Unjudged;
use crate::requirement::reading::{Known, Reading, Unknown};
use crate::requirement::zone::{segment_prefix, segments};
use crate::requirement::{Criterion, Requirement, Zone};

/// Where the kinds of measurement have their main value.
pub(crate) const MAIN_VALUES: [&str; 4] = ["Value", "RoughnessAverageValue", "PitchDiameter", "FunctionalSize"];

/// What writers put in `NonConformanceDesignator` to say that there is none.
const NO_NONCONFORMANCE: [&str; 8] = ["NA", "N/A", "N.A.", "NONE", "NO", "FALSE", "0", "-"];

/// All that was found of a measurement.
#[derive(Default)]
struct Evidence {
    checks: Vec<Check>,
    /// What withholds a PASS.
    doubts: Vec<String>,
    /// What has no value, and passes only on the file's word.
    gaps: Vec<String>,
    /// Where they differ from the requirement's.
    limits: Option<Limits>,
    bonus: Option<Decimal>,
    /// By segment: what the limits include, or how the values were taken.
    notes: Vec<(usize, String)>,
}

impl Evidence {
    fn check(&mut self, segment: usize, band: &Band, value: &Value) {
        self.checks.push(band.check(segment, value));
    }

    fn doubt(&mut self, segment: usize, why: &str) {
        self.doubts.push(segment_prefix(segment) + why);
    }

    /// Where a segment has no value at all.
    fn gap(&mut self, segment: usize, status: Status) {
        // A later segment that is said to fail is told of as that.
        let is_told = segment > 1 && status == Status::Fail;
        let list = if status == Status::Pass || is_told { &mut self.gaps } else { &mut self.doubts };
        list.push(segment_prefix(segment) + "it has no measured value");
    }

    fn note(&mut self, segment: usize, note: &str) {
        self.notes.push((segment, note.to_owned()));
    }

    /// The computed status with its reason, and whether the file's word would make it a pass.
    fn verdict(&self) -> (Option<Conformance>, String, bool) {
        let with = |conformance| self.checks.iter().filter(move |check| check.conformance == conformance);
        let noted = |why: &str, only: Option<usize>, depends_on_rounding: bool| {
            let mut clauses = vec![why];
            for (segment, note) in &self.notes {
                if only.is_none_or(|only| only == *segment) && !clauses.contains(&note.as_str()) {
                    clauses.push(note);
                }
            }
            if depends_on_rounding {
                clauses.push("but only as rounded to the digits that the file states");
            }
            clauses.join(", ")
        };
        if let Some(failed) = with(Some(Conformance::Fail)).next() {
            let depends_on_rounding = with(Some(Conformance::Fail)).all(|check| check.depends_on_rounding);
            return (Some(Conformance::Fail), noted(&failed.reason, Some(failed.segment), depends_on_rounding), false);
        }
        let mut doubts: Vec<&str> = Vec::new();
        for doubt in with(None).map(|check| &check.reason).chain(&self.doubts) {
            if !doubts.contains(&doubt.as_str()) {
                doubts.push(doubt);
            }
        }
        if !doubts.is_empty() {
            return (None, doubts.join("; "), false);
        }
        if !self.gaps.is_empty() {
            return (None, self.gaps.join("; "), true);
        }
        let depends_on_rounding = self.checks.iter().any(|check| check.depends_on_rounding);
        (Some(Conformance::Pass), noted("within the limits", None, depends_on_rounding), false)
    }
}

/// A characteristic, its segment, and the unit that it is judged in.
type ZoneKey = (Key, usize, String);

/// Measurements of one part, and the bonuses and shifts that have been worked out from them.
#[derive(Default)]
pub(super) struct Context<'m, 'd> {
    pub(super) run: Run<'m, 'd>,
    /// By the feature.
    earned: RefCell<HashMap<(ZoneKey, Option<Key>), Bonus>>,
    shifts: RefCell<HashMap<ZoneKey, Known<Option<Amount>>>>,
}

/// One measurement, with all that its verdict may rest on.
struct Judge<'j, 'd> {
    plan: &'j Plan<'j, 'd>,
    context: &'j Context<'j, 'd>,
    /// All of the part's results, where it has several.
    whole: Option<&'j Context<'j, 'd>>,
    reading: Reading<'j, 'd>,
    measurement: &'j Measurement<'d>,
    requirement: &'j Requirement,
}

/// Fills in a row's numbers, checks and verdict.
pub(super) fn judged<'j, 'd>(
    plan: &'j Plan<'j, 'd>,
    context: &'j Context<'j, 'd>,
    whole: Option<&'j Context<'j, 'd>>,
    measurement: &'j Measurement<'d>,
    described: Row,
) -> Row {
    let (index, node, characteristic) = (plan.index, measurement.node, &measurement.characteristic);
    let is_attribute = described.kind == "UserDefinedAttribute";
    let others = ["MaxValue", "MinValue", "WorstPositiveDeviation", "WorstNegativeDeviation"];
    let values: Vec<Node<'d>> = MAIN_VALUES.iter().chain(&others).filter_map(|name| node.child(name)).collect();
    let unit = if is_attribute { None } else { Requirement::unit_at(index, characteristic.chain, node, &values) };
    let requirement = characteristic.requirement(plan, unit.as_ref());
    let reading = Reading::new(index, unit.as_ref());
    let judge = Judge { plan, context, whole, reading, measurement, requirement: &requirement };

    let attribute_value = text(node, "Value").filter(|_| is_attribute);
    let main = MAIN_VALUES.iter().find_map(|name| node.child(name)).and_then(|main| judge.reading.number(main).ok());
    let mut evidence = Evidence::default();
    let (computed_status, reason, outcome) = judge.decide(&mut evidence, attribute_value.as_deref());
    let limits = evidence.limits.unwrap_or_else(|| requirement.limits.clone());
    let faults = measurement.faults.iter().chain(&characteristic.faults);
    Row {
        nominal: requirement.nominal().cloned(),
        lower_limit: limits.lower.map(|limit| limit.shown),
        upper_limit: limits.upper.map(|limit| limit.shown),
        bonus: evidence.bonus,
        value: main.map(|number| number.amount.shown),
        attribute_value,
        unit: unit.map(|unit| unit.name().to_owned()).unwrap_or_default(),
        computed_status,
        reason: faults.fold(reason, |reason, fault| format!("{reason}; {fault}")),
        checks: evidence.checks,
        outcome,
        ..described
    }
}

impl<'d> Judge<'_, 'd> {
    fn zone_key(&self, zone: &Zone) -> ZoneKey {
        (self.measurement.characteristic.key, zone.segment, self.reading.unit.name().to_owned())
    }

    fn value(&self, owner: Node<'d>, element: &str) -> Known<Option<Value>> {
        let read = |node| Ok(Value { element: element.to_owned(), number: self.reading.number(node)? });
        owner.find(element).map(read).transpose()
    }

    fn decide(&self, evidence: &mut Evidence, attribute: Option<&str>) -> (Option<Conformance>, String, Outcome) {
        let node = self.measurement.node;
        let says_fail = segments(node).any(|(_, segment)| Status::of(segment).0 == Status::Fail);
        let (status, word) = Status::of(node);
        let unless_failed = |outcome| if says_fail { Outcome::Failed } else { outcome };
        if let Some(why) = self.obstacle() {
            return (None, why, unless_failed(Outcome::Unchecked));
        }
        let mut listed = None;
        let compared = match &self.requirement.criterion {
            Criterion::Nothing(_) if status == Status::Error => Err(Unknown(format!("the file says {word}"))),
            Criterion::Nothing(kind) => {
                return (None, format!("it has no tolerance ({kind})"), unless_failed(Outcome::NoRequirement));
            }
            Criterion::Unknown(why) => Err(Unknown(why.clone())),
            Criterion::Dimension(dimension) => self.dimension(evidence, dimension),
            Criterion::Zones(zones) => self.zones(evidence, zones),
            Criterion::Values { .. } => self.attribute(evidence, attribute).map(|found| listed = found),
            Criterion::Specification => self.specification(evidence),
        };
        if let Err(Unknown(why)) = compared {
            evidence.doubts.push(why);
        }
        self.weigh_statements(evidence, listed.is_some() || !evidence.checks.is_empty());
        let (computed, reason, rests_on_word) = match (listed, evidence.verdict()) {
            (Some(Conformance::Fail), _) if status != Status::Error => {
                (Some(Conformance::Fail), "among the values that fail".to_owned(), false)
            }
            (Some(_), (Some(pass), ..)) => (Some(pass), "among the values that pass".to_owned(), false),
            (_, verdict) => verdict,
        };
        let outcome = match computed {
            Some(Conformance::Fail) => Outcome::Failed,
            Some(Conformance::Pass) if self.measurement.faults.is_empty() => Outcome::Passed,
            None if rests_on_word && self.measurement.faults.is_empty() => Outcome::PassedOnWord,
            _ => Outcome::Unchecked,
        };
        (computed, reason, unless_failed(outcome))
    }

    /// Why there is no requirement to hold it against.
    fn obstacle(&self) -> Option<String> {
        let (kind, wanted) = (chain::kind(self.measurement.node), self.requirement.kind());
        let mismatch = || (kind != wanted).then(|| format!("a {kind} measurement refers to a {wanted} item"));
        self.measurement.characteristic.broken.clone().or_else(mismatch)
    }

    fn attribute(&self, evidence: &mut Evidence, value: Option<&str>) -> Known<Option<Conformance>> {
        let Some(value) = value else {
            evidence.gap(1, Status::of(self.measurement.node).0);
            return Ok(None);
        };
        self.plan.effort.spend(self.requirement.pass_values().len() + self.requirement.fail_values().len(), 2)?;
        let lists = |values: &[String]| values.iter().any(|listed| listed == value);
        match (lists(self.requirement.pass_values()), lists(self.requirement.fail_values())) {
            (true, false) => Ok(Some(Conformance::Pass)),
            (false, true) => Ok(Some(Conformance::Fail)),
            _ => Err("the nominal does not list the value as either passing or failing".into()),
        }
    }

    /// A thread or a weld. Any value that it has withholds the PASS by its name.
    fn specification(&self, evidence: &mut Evidence) -> Known<()> {
        let (node, nominal) = (self.measurement.node, self.measurement.characteristic.chain.nominal);
        evidence.gaps.push("it has no measured value".to_owned());
        let side = |owner| text(owner, "LocationSignificance");
        if side(node) != nominal.and_then(side) {
            return Err("its LocationSignificance is not the nominal's".into());
        }
        if Status::of(node).0 == Status::Pass || MAIN_VALUES.iter().any(|name| node.child(name).is_some()) {
            return Ok(());
        }
        Err("the file does not say PASS, and there is nothing to check".into())
    }

    /// Takes in all that the file says besides its numbers and limits.
    fn weigh_statements(&self, evidence: &mut Evidence, has_values: bool) {
        let node = self.measurement.node;
        for (number, segment) in segments(node) {
            let (status, word) = Status::of(segment);
            if status == Status::Error {
                let why = format!("the file says {word}, so its values mean nothing");
                for check in evidence.checks.iter_mut().filter(|check| number == 1 || check.segment == number) {
                    check.withhold(if number == check.segment { &why } else { "the measurement has an error" });
                }
                evidence.doubt(number, &why);
            } else if status == Status::Unsure || (status == Status::Fail && number > 1) {
                evidence.doubt(number, &format!("the file says {word}"));
            }
        }
        if node.child("DatumsOk").and_then(Node::get) == Some(&false) {
            evidence.doubt(1, "DatumsOk says that a datum feature failed");
        }
        if let Some(number) = text(node, "NonConformanceDesignator")
            && !NO_NONCONFORMANCE.contains(&&*number.to_uppercase())
            && Status::of(node).0 != Status::Fail
        {
            evidence.doubt(1, &format!("its NonConformanceDesignator {number} says that it does not conform"));
        }

        let (asked, mut stated) = (&self.requirement.unjudged, Unjudged::default());
        stated.add(node);
        for name in asked.unknown.iter().chain(&stated.unknown) {
            evidence.doubt(1, &format!("it is not known what {name} means for the verdict"));
        }
        for name in &stated.withheld {
            evidence.doubt(1, &format!("the file gives no limits for {name}"));
        }
        // Without values the file's word covers all that is asked.
        for name in asked.withheld.iter().filter(|_| has_values) {
            evidence.doubt(1, &format!("the values do not show whether {name} is met"));
        }
    }
}
