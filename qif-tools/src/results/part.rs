//! Each part of a document, with all that its results have on it.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use qif_model::{Id, Node};

use super::effort::GLANCE;
use super::measured::{Results, in_results};
use super::measurement::Measurement;
use super::plan::Plan;
use super::required::Required;
use super::status::Status;
use super::verdict::{Case, Verdict};
use super::{Outcome, Row, Unmeasured};
use crate::chain::Key;
use crate::paths::{chosen, clipped, text};
use crate::traceability::Owners;

/// An inspected part: an `ActualComponent` with all its results, or a `MeasurementResults` that names none.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// The ids of its `MeasurementResults`.
    pub results_ids: Vec<Id>,
    /// Empty where the document gives none.
    pub serial_number: String,
    /// The document's own verdict: the worst that it gives the part or its results.
    pub status: String,
    /// Ours.
    pub verdict: Verdict,
    /// How many of its measurements pass, by their numbers or on the file's word.
    pub passed: usize,
    /// How many fail, by their numbers or on the file's word.
    pub failed: usize,
    /// How many cannot be told.
    pub unchecked: usize,
    /// The items that it lacks a measurement of. Many parts may lack the same.
    pub unmeasured: Vec<Arc<Unmeasured>>,
    /// Why the verdict is what it is.
    pub reason: String,
    /// Where its measurements are among the document's [`rows`](super::rows).
    pub rows: Vec<usize>,
}

impl Part {
    /// Whether the file says PASS of it, and our verdict is FAIL.
    pub fn is_disputed(&self) -> bool {
        self.verdict == Verdict::Fail && Status::of_word(&self.status) == Status::Pass
    }
}

/// What the results of a document have on one part.
#[derive(Default)]
struct Dossier<'r, 'd> {
    component: Option<Node<'d>>,
    /// By their place among all.
    results: Vec<usize>,
    rows: Vec<usize>,
    measurements: Vec<&'r Measurement<'d>>,
}

/// What one `MeasurementResults` says of all its parts alike.
struct Statements {
    /// Unless it follows from what the file says of one of several parts.
    status: Option<String>,
    failures: Vec<String>,
    doubts: Vec<String>,
    /// For each item, the places in an assembly of the components that were measured for it.
    places: HashMap<Key, HashSet<Id>>,
}

fn place_in_assembly(component: Node<'_>) -> Option<Id> {
    component.child("AsmPathId")?.get().copied()
}

fn errors(owner: Node<'_>, traceability: &str) -> Vec<String> {
    let listed = owner.child(traceability).and_then(|found| found.child("Errors")).into_iter().flat_map(Node::children);
    listed.filter_map(Node::text).map(|error| format!("the file notes the error \"{}\"", error.trim())).collect()
}

impl Statements {
    fn of(plan: &Plan<'_, '_>, results: &Results<'_>) -> Self {
        let status = chosen(results.node, "InspectionStatus").unwrap_or_default();
        let has_it = |part: &Node<'_>| Status::of(*part).0 == Status::of_word(&status);
        let is_explained = results.components.len() > 1 && results.components.iter().any(has_it);
        let (mut failures, mut doubts) = (Vec::new(), results.faults.clone());
        let around = plan.index.ancestors(results.node).into_iter().flatten();
        for owner in std::iter::once(results.node).chain(around).filter(|_| !plan.effort.has_run_out()) {
            doubts.extend(errors(owner, "InspectionTraceability"));
        }
        plan.effort.note_texts(&doubts);
        let groups = results.node.find("MeasuredCharacteristics/CharacteristicGroupStatuses");
        for group in groups.into_iter().flat_map(Node::children) {
            let (status, word) = Status::of(group);
            let said = format!("the file says {word} of the group {}", text(group, "GroupId").unwrap_or_default());
            match status {
                Status::Fail => failures.push(said),
                Status::Error | Status::Unsure => doubts.push(said),
                Status::Pass | Status::Silent => {}
            }
        }
        let mut places: HashMap<Key, HashSet<Id>> = HashMap::new();
        for measurement in &results.measurements {
            if let Some(place) = results.part(measurement.component).and_then(place_in_assembly) {
                places.entry(measurement.characteristic.key).or_default().insert(place);
            }
        }
        Self { status: Some(status).filter(|_| !is_explained), failures, doubts, places }
    }
}

fn dossiers<'r, 'd>(plan: &Plan<'_, 'd>, all: &'r [Results<'d>]) -> Vec<Dossier<'r, 'd>> {
    let mut dossiers: Vec<Dossier<'r, 'd>> = Vec::new();
    let mut places: HashMap<Key, usize> = HashMap::new();
    let mut open = |dossiers: &mut Vec<Dossier<'r, 'd>>, owner: Node<'d>, component: Option<Node<'d>>| {
        *places.entry(Key::of(owner)).or_insert_with(|| {
            dossiers.push(Dossier { component, ..Dossier::default() });
            dossiers.len() - 1
        })
    };
    let mut row = 0;
    for (number, results) in all.iter().enumerate() {
        let named = results.measurements.iter().filter_map(|measurement| measurement.component);
        let mut own: Vec<usize> =
            results.components.iter().copied().chain(named).map(|part| open(&mut dossiers, part, Some(part))).collect();
        if own.is_empty() {
            own.push(open(&mut dossiers, results.node, None));
        }
        own.sort_unstable();
        own.dedup();
        for at in &own {
            dossiers[*at].results.push(number);
        }
        for measurement in &results.measurements {
            // One that names no part speaks for all of them.
            let only = measurement.component.map(|part| [open(&mut dossiers, part, Some(part))]);
            let parts = only.as_ref().map_or(&own[..], |only| only);
            let is_affordable = parts.len() == 1 || plan.effort.spend(parts.len(), GLANCE).is_ok();
            for at in if is_affordable { parts } else { &[] } {
                dossiers[*at].rows.push(row);
                dossiers[*at].measurements.push(measurement);
            }
            row += 1;
        }
    }
    for component in in_results(plan.index.root(), "ActualComponentType") {
        open(&mut dossiers, component, Some(component));
    }
    dossiers
}

/// A part's component, and its `MeasurementResults`.
pub(crate) type Sources<'d> = (Option<Node<'d>>, Vec<Node<'d>>);

pub(super) fn judged<'d>(plan: &Plan<'_, 'd>, all: &[Results<'d>], rows: &[Row]) -> Vec<(Part, Sources<'d>)> {
    let dossiers = dossiers(plan, all);
    if dossiers.is_empty() {
        return Vec::new();
    }
    let measured = all.iter().flat_map(|results| &results.measurements).map(|one| one.characteristic.key).collect();
    let (required, owners) = (Required::of(plan, &measured), Owners::of(plan.index));
    let statements: Vec<Statements> = all.iter().map(|results| Statements::of(plan, results)).collect();
    let is_unclaimed_doubt = |dossier: &Dossier<'_, '_>| {
        dossier.results.is_empty() && dossier.component.is_some_and(|part| Status::of(part).0 != Status::Pass)
    };
    let has_unclaimed_doubt = dossiers.iter().any(is_unclaimed_doubt);

    let judge = |dossier: Dossier<'_, 'd>| {
        let own = || dossier.results.iter().map(|at| &statements[*at]);
        let place = dossier.component.and_then(place_in_assembly);
        let is_foreign = owners.foreign_to(plan.index, dossier.component);
        let is_elsewhere = |item: Key, nominal: Option<Node<'d>>| {
            let mut places = own().filter_map(|statements| statements.places.get(&item));
            is_foreign(nominal) || place.is_some_and(|place| places.any(|places| !places.contains(&place)))
        };
        let mut case = Case {
            statuses: dossier.component.map(|part| Status::of(part).1).into_iter().collect(),
            rows: dossier.rows.iter().map(|at| &rows[*at]).collect(),
            ..Case::default()
        };
        case.statuses.extend(own().filter_map(|statements| statements.status.as_deref().map(clipped)));
        // Each item is looked for in each of its results.
        plan.effort.note(required.len(), if place.is_some() { dossier.results.len() * 4 } else { 0 });
        match required.unmeasured(&dossier.measurements, &is_elsewhere, &plan.effort) {
            Ok(unmeasured) => {
                case.unmeasured = unmeasured;
                case.failures.extend(own().flat_map(|statements| statements.failures.clone()));
                case.doubts.extend(required.missing.iter().map(|uri| format!("the linked document {uri} is missing")));
                case.doubts.extend(own().flat_map(|statements| statements.doubts.clone()));
            }
            Err(_) => case.is_over_limit = true,
        }
        case.doubts.extend(dossier.component.into_iter().flat_map(|part| errors(part, "Traceability")));
        if dossier.component.is_none() && has_unclaimed_doubt {
            case.doubts
                .push("its results name no part, and the file has one without results that is not PASS".to_owned());
        }
        let (verdict, reason) = case.verdict();
        plan.effort.note_texts([&reason]);
        let part = Part {
            results_ids: dossier.results.iter().filter_map(|at| all[*at].node.id()).collect(),
            serial_number: dossier.component.and_then(|part| text(part, "SerialNumber")).unwrap_or_default(),
            status: case.status().to_owned(),
            verdict,
            passed: case.rows.iter().filter(|row| row.outcome.is_pass()).count(),
            failed: case.with(Outcome::Failed).len(),
            unchecked: case.with(Outcome::Unchecked).len(),
            unmeasured: case.unmeasured,
            reason,
            rows: dossier.rows,
        };
        (part, (dossier.component, dossier.results.iter().map(|at| all[*at].node).collect()))
    };
    dossiers.into_iter().map(judge).collect()
}
