//! What a study needs of one document, so that the document need not be kept.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use qif_model::units::{AnyDimension, Quantity, Unit};
use qif_model::{Decimal, Error, Id, Index, Node, QpId, Result, Rule};

use crate::chain::Key;
use crate::paths::qp_id;
use crate::requirement::reading::Reading;
use crate::requirement::{Material, Requirement};
use crate::results::effort::OVER_LIMIT;
use crate::results::plan::{Characteristic, Plan};
use crate::results::{Evidence, Outcome, Row};
use crate::traceability::{Product, Tracer};

/// What values must have in common to be pooled.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Identity {
    product: (String, String),
    uuid: Option<QpId>,
    /// A linked plan, where nothing else tells one product from another.
    plan: Option<QpId>,
    /// Name, designator, kind and datums.
    texts: [String; 4],
    features: Vec<String>,
    materials: Vec<Option<Material>>,
    /// The nominal and the limits in SI, to the digits that a change of units keeps.
    numbers: [Option<String>; 3],
    /// A unit that has no conversion.
    unit: Option<String>,
    /// Its place among the items of its document that have all that in common.
    turn: usize,
}

/// A characteristic on one set of features.
#[derive(Clone, Debug)]
pub(super) struct Subject {
    pub(super) identity: Identity,
    pub(super) item_id: Option<Id>,
    pub(super) name: String,
    pub(super) designator: String,
    pub(super) kind: String,
    pub(super) features: Vec<String>,
    pub(super) unit: Option<Unit>,
    pub(super) nominal: Option<Decimal>,
    pub(super) lower: Option<Decimal>,
    pub(super) upper: Option<Decimal>,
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

/// The limits that the indices are of, and what is to be said about them.
fn limits(
    plan: &Plan<'_, '_>,
    characteristic: &Characteristic<'_>,
    requirement: &Requirement,
    row: &Row,
) -> ([Option<Decimal>; 2], String) {
    let stated = [requirement.lower_limit().cloned(), requirement.upper_limit().cloned()];
    let Some(zone) = requirement.zones().first() else {
        let width = characteristic
            .chain
            .find("ToleranceValue")
            .and_then(|width| Reading::new(plan.index, requirement.unit()).number(width).ok());
        return match width.filter(|width| width.amount.is_negative() && !requirement.kind().contains("Profile")) {
            Some(width) => (
                [None, Some(width.amount.shown.abs())],
                "the tolerance value is negative, and its size is taken".to_owned(),
            ),
            None => (stated, requirement.problem().unwrap_or_default().to_owned()),
        };
    };
    // A profile's value is a signed deviation, or else the width of a zone.
    if zone.profile.is_some()
        && (requirement.kind() == "PointProfile"
            || row.lower_limit.as_ref().is_some_and(|lower| *lower < Decimal::ZERO))
    {
        return (stated, String::new());
    }
    let width = if zone.profile.is_some() { zone.width().cloned() } else { stated[1].clone() };
    ([None, width], if zone.material().is_some() { "the limit is without a bonus" } else { "" }.to_owned())
}

struct Gatherer<'g, 'd> {
    plan: &'g Plan<'g, 'd>,
    batch: Batch,
    places: HashMap<(Key, Vec<String>, Product, bool), usize>,
    /// For what items have in common, the turn of each.
    turns: HashMap<Identity, HashMap<Key, usize>>,
}

impl<'d> Gatherer<'_, 'd> {
    fn subject(&mut self, item: Node<'d>, row: &Row, product: &Product) -> usize {
        let is_signed =
            row.kind.contains("Profile") && row.lower_limit.as_ref().is_some_and(|lower| *lower < Decimal::ZERO);
        let key = (Key::of(item), row.features.clone(), product.clone(), is_signed);
        if let Some(known) = self.places.get(&key) {
            return *known;
        }
        let (index, characteristic) = (self.plan.index, self.plan.characteristic(item));
        let requirement = characteristic
            .requirement(self.plan, Requirement::unit_at(index, characteristic.chain, item, &[]).as_ref());
        let ([lower, upper], note) = limits(self.plan, &characteristic, &requirement, row);
        let unit = requirement.unit().cloned();
        let in_si = |number: Option<&Decimal>| {
            let (factor, offset) = unit
                .as_ref()
                .and_then(|unit| Some((unit.factor()?.to_f64(), unit.offset().to_f64())))
                .unwrap_or((1.0, 0.0));
            Some(format!("{:.8e}", (number?.to_f64() + offset) * factor + 0.0))
        };
        let uuid = ["CharacteristicDesignator/UUID", "QPId"].iter().find_map(|path| item.find(path)?.get().copied());
        let own_root = index.ancestors(item).ok().and_then(Iterator::last).filter(|root| !root.is(index.root()));
        let product =
            (product.number.clone(), if product.number.is_empty() { product.name.clone() } else { String::new() });
        let mut identity = Identity {
            plan: own_root.and_then(qp_id).filter(|_| uuid.is_none() && product == Default::default()),
            product,
            uuid,
            texts: [&row.name, &row.designator, &row.kind, &row.datums].map(String::clone),
            features: row.features.clone(),
            materials: requirement.zones().iter().map(|zone| zone.material()).collect(),
            numbers: [requirement.nominal(), lower.as_ref(), upper.as_ref()].map(in_si),
            unit: unit.as_ref().filter(|unit| unit.factor().is_none()).map(ToString::to_string),
            turn: 0,
        };
        let turns = self.turns.entry(identity.clone()).or_default();
        let next = turns.len();
        identity.turn = *turns.entry(Key::of(item)).or_insert(next);
        let Row { item_id, name, designator, kind, features, .. } = row.clone();
        let nominal = requirement.nominal().cloned();
        self.batch.subjects.push(Subject {
            identity,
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

    fn add(&mut self, (measurement, item): (Node<'d>, Node<'d>), row: &Row, product: &Product) {
        let at = self.subject(item, row, product);
        let subject = &mut self.batch.subjects[at];
        // The judge's number, where it has turned or rescaled the file's.
        let checked = row.checks.iter().find(|check| check.segment == 1 && check.element == "Value");
        let value = checked.map(|check| &check.value).or(row.value.as_ref());
        let unit = value.filter(|_| subject.unit.as_ref().is_none_or(|unit| unit.name() != row.unit)).and_then(|_| {
            let main = crate::results::MAIN_VALUES.iter().find_map(|name| measurement.child(name))?;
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
            is_error: row.status.trim().eq_ignore_ascii_case("SYSERROR"),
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
                gatherer.add(evidence.measurements[*at], &rows[*at], &trace.product);
            }
            if part.serial_number.is_empty() {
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
