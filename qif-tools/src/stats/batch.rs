//! What a study needs of one document, so that the document need not be kept.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use qif_model::units::{AnyDimension, Quantity, Unit};
use qif_model::{Decimal, Error, Id, Index, Node, Result, Rule};

use super::identity::{Identity, Turn, is_serial_number, turns};
use crate::chain::Key;
use crate::requirement::Requirement;
use crate::requirement::reading::Reading;
use crate::results::effort::OVER_LIMIT;
use crate::results::plan::{Characteristic, Plan};
use crate::results::{Check, Conformance, Evidence, MAIN_VALUES, Outcome, Row};
use crate::traceability::{Product, Tracer};

/// A characteristic on one set of features.
#[derive(Clone, Debug)]
pub(super) struct Subject {
    pub(super) identity: Identity,
    pub(super) turn: Turn,
    pub(super) item_id: Option<Id>,
    pub(super) name: String,
    pub(super) designator: String,
    pub(super) kind: String,
    pub(super) features: Vec<String>,
    pub(super) unit: Option<Unit>,
    pub(super) nominal: Option<Decimal>,
    pub(super) lower: Option<Decimal>,
    pub(super) upper: Option<Decimal>,
    /// A profile's limit, should its values turn out to be the widths of zones.
    pub(super) width: Option<Decimal>,
    /// What is to be said about its limits.
    pub(super) note: String,
}

#[derive(Clone, Debug)]
pub(super) struct Sample {
    pub(super) subject: usize,
    pub(super) part: usize,
    /// In the subject's unit.
    pub(super) value: Option<Decimal>,
    pub(super) has_failed: bool,
    pub(super) is_error: bool,
    pub(super) footing: Footing,
}

/// How a value stands to its subject's limits, by what the judge made of it.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Footing {
    Direct,
    /// It is the width of a profile's zone.
    Width,
    /// Other numbers are judged too.
    Partial,
    /// Why an index of such values would mislead.
    Unsound(Box<str>),
}

#[derive(Clone, Debug)]
pub(super) struct Piece {
    /// Equal for the same part in another file.
    pub(super) identity: u64,
    pub(super) serial_number: String,
    pub(super) time: Option<f64>,
}

/// The measured values of one document, ready for a [`Study`](super::Study). It is small, and can be made on any thread.
#[derive(Clone, Debug, Default)]
pub struct Batch {
    pub(super) subjects: Vec<Subject>,
    pub(super) pieces: Vec<Piece>,
    pub(super) samples: Vec<Sample>,
}

pub(super) fn converted(value: &Decimal, from: Option<&Unit>, to: Option<&Unit>) -> Option<Decimal> {
    match from.zip(to).filter(|(from, to)| from != to) {
        Some((from, to)) => {
            let quantity: Quantity = Quantity::new(value.clone(), from.clone()).ok()?;
            Some(quantity.to_unit(to).ok()?.value().round_significant(15).normalized())
        }
        None => Some(value.clone()),
    }
}

const NEGATIVE: &str = "the tolerance value is negative, and its size is taken";

/// The limits that the indices are of, and what is to be said about them.
fn limits(
    plan: &Plan<'_, '_>,
    characteristic: &Characteristic<'_>,
    requirement: &Requirement,
) -> ([Option<Decimal>; 2], String) {
    let stated = [requirement.lower_limit().cloned(), requirement.upper_limit().cloned()];
    let Some(zone) = requirement.zones().first() else {
        let width = characteristic
            .chain
            .find("ToleranceValue")
            .and_then(|width| Reading::new(plan.index, requirement.unit()).number(width).ok());
        return match width.filter(|width| width.amount.is_negative() && !requirement.kind().contains("Profile")) {
            Some(width) => ([None, Some(width.amount.shown.abs())], NEGATIVE.to_owned()),
            None => (stated, requirement.problem().unwrap_or_default().to_owned()),
        };
    };
    if zone.profile.is_some() {
        return (stated, String::new());
    }
    let [_, width] = stated;
    ([None, width], if zone.material().is_some() { "the limit is without a bonus" } else { "" }.to_owned())
}

/// The check of the number that stands for a measurement: its `Value`, or else its only one, as of `(SX)`.
fn main_check(row: &Row) -> Option<&Check> {
    let own = || row.checks.iter().filter(|check| check.segment == 1);
    own().find(|check| MAIN_VALUES.contains(&&*check.element)).or(own().next().filter(|_| own().count() == 1))
}

fn footing(row: &Row, subject: &Subject) -> Footing {
    let Some(main) = main_check(row) else {
        let is_sound = subject.note == NEGATIVE || !row.checks.is_empty();
        return if is_sound { Footing::Direct } else { Footing::Unsound(row.reason.as_str().into()) };
    };
    let fails = |check: &&Check| check.conformance == Some(Conformance::Fail);
    let is_width = subject.width.is_some()
        && (&main.lower_limit, &main.upper_limit) == (&Some(Decimal::ZERO), &subject.width)
        && main.upper_limit != subject.upper;
    match row.checks.iter().find(fails) {
        Some(other) if !fails(&main) => {
            Footing::Unsound(format!("{} fails where {} does not", other.label(), main.label()).into())
        }
        _ if subject.width.is_some() && main.conformance.is_none() => Footing::Unsound(main.reason.as_str().into()),
        _ if is_width => Footing::Width,
        _ if row.checks.len() > 1 => Footing::Partial,
        _ => Footing::Direct,
    }
}

fn says_error(status: &str) -> bool {
    status.trim().eq_ignore_ascii_case("SYSERROR")
}

struct Gatherer<'g, 'd> {
    plan: &'g Plan<'g, 'd>,
    batch: Batch,
    places: HashMap<(Key, Vec<String>, Product), usize>,
    turns: HashMap<Key, Turn>,
}

impl<'d> Gatherer<'_, 'd> {
    fn subject(&mut self, item: Node<'d>, row: &Row, product: &Product) -> usize {
        let key = (Key::of(item), row.features.clone(), product.clone());
        if let Some(known) = self.places.get(&key) {
            return *known;
        }
        let (index, characteristic) = (self.plan.index, self.plan.characteristic(item));
        let requirement = characteristic
            .requirement(self.plan, Requirement::unit_at(index, characteristic.chain, item, &[]).as_ref());
        let ([lower, upper], note) = limits(self.plan, &characteristic, &requirement);
        let unit = requirement.unit().cloned();
        let bounds = [lower.as_ref(), upper.as_ref()];
        let identity = Identity::of(self.plan, (item, characteristic.chain), row, product, &requirement, bounds);
        if !self.turns.contains_key(&Key::of(item)) && characteristic.chain.item.is_some() {
            self.turns.extend(turns(self.plan, item));
        }
        let Row { item_id, name, designator, kind, features, .. } = row.clone();
        let nominal = requirement.nominal().cloned();
        self.batch.subjects.push(Subject {
            identity,
            turn: self.turns.get(&Key::of(item)).copied().unwrap_or_default(),
            width: requirement
                .zones()
                .first()
                .filter(|zone| zone.profile.is_some())
                .and_then(|zone| zone.width().cloned()),
            item_id,
            name,
            designator,
            kind,
            features,
            unit,
            nominal,
            lower,
            upper,
            note,
        });
        *self.places.entry(key).or_insert(self.batch.subjects.len() - 1)
    }

    fn add(&mut self, (measurement, item): (Node<'d>, Node<'d>), row: &Row, product: &Product, is_error: bool) {
        let at = self.subject(item, row, product);
        let subject = &mut self.batch.subjects[at];
        // The judge's number, where it has turned or rescaled the file's.
        let value = main_check(row).map(|check| &check.value).or(row.value.as_ref());
        let unit = value.filter(|_| subject.unit.as_ref().is_none_or(|unit| unit.name() != row.unit)).and_then(|_| {
            let main = MAIN_VALUES.iter().find_map(|name| measurement.child(name))?;
            let dimension = self.plan.index.quantity::<AnyDimension>(main).ok()?.unit().dimension();
            self.plan.index.unit_named(measurement, dimension, &row.unit).ok()
        });
        if subject.unit.is_none() {
            subject.unit.clone_from(&unit);
        }
        self.batch.samples.push(Sample {
            subject: at,
            part: self.batch.pieces.len(),
            value: value.and_then(|value| converted(value, unit.as_ref(), subject.unit.as_ref())),
            has_failed: row.outcome == Outcome::Failed,
            is_error: is_error || says_error(&row.status),
            footing: footing(row, subject),
        });
    }
}

impl Batch {
    /// Of the index's first document. The only error is that it is over the limit for judging.
    pub fn of(index: &Index<'_>) -> Result<Self> {
        let plan = Plan::new(index);
        Self::from_evidence(&plan, &Evidence::of(&plan))
    }

    /// Whether it has no measurement.
    pub fn is_empty(&self) -> bool {
        self.samples.is_empty()
    }

    pub(crate) fn from_evidence<'d>(plan: &Plan<'_, 'd>, evidence: &Evidence<'d>) -> Result<Self> {
        let mut gatherer = Gatherer { plan, batch: Self::default(), places: HashMap::new(), turns: HashMap::new() };
        let (mut tracer, rows) = (Tracer::new(plan.index), &evidence.inspection.rows);
        // A measurement that names none of several parts is still one value.
        let mut is_taken = vec![false; rows.len()];
        for (part, sources) in evidence.inspection.parts.iter().zip(&evidence.parts) {
            let own: Vec<usize> =
                part.rows.iter().copied().filter(|at| !std::mem::replace(&mut is_taken[*at], true)).collect();
            if own.is_empty() || plan.effort.has_run_out() {
                continue;
            }
            let (trace, mut hasher) = (tracer.trace(sources), DefaultHasher::new());
            for at in &own {
                gatherer.add(evidence.measurements[*at], &rows[*at], &trace.product, says_error(&part.status));
            }
            if !is_serial_number(&part.serial_number) {
                (trace.qp_id(), own.iter().map(|at| rows[*at].value_text()).collect::<Vec<_>>()).hash(&mut hasher);
            } else {
                (&part.serial_number, trace.text("LotNumber")).hash(&mut hasher);
            }
            let time = trace.time(own.iter().find_map(|at| evidence.measurements[*at].0.child("TimeStamp")));
            gatherer.batch.pieces.push(Piece {
                identity: hasher.finish(),
                serial_number: part.serial_number.clone(),
                time,
            });
        }
        if plan.effort.has_run_out() { Err(Error::new(Rule::Limit, OVER_LIMIT)) } else { Ok(gatherer.batch) }
    }
}
