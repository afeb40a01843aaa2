//! The `MeasurementResults` of a document, each with its parts and its measurements.

use std::collections::{HashMap, HashSet};

use qif_model::Node;

use super::effort::OVER_LIMIT;
use super::judge::{Context, judged};
use super::measurement::{Measurement, component_of};
use super::plan::{Plan, noting};
use super::status::Status;
use super::{Outcome, Row};
use crate::chain::{self, Key, follow, follow_all};
use crate::paths::{chosen, label, text};

/// By part.
type Contexts<'m, 'd> = HashMap<Option<Key>, Context<'m, 'd>>;

/// One `MeasurementResults`.
pub(super) struct Results<'d> {
    pub(super) node: Node<'d>,
    /// Those that it lists.
    pub(super) components: Vec<Node<'d>>,
    pub(super) measurements: Vec<Measurement<'d>>,
    /// Broken references to its parts.
    pub(super) faults: Vec<String>,
}

/// The elements of an XSD type in the sections of a document that hold results.
pub(crate) fn in_results<'d>(root: Node<'d>, type_name: &str) -> Vec<Node<'d>> {
    let (mut found, mut pending) = (Vec::new(), vec![root]);
    while let Some(node) = pending.pop() {
        if node.is_a(type_name) {
            found.push(node);
        } else if !node.is_a("MeasurementResultsType") && !node.is_a("ProductType") {
            pending.extend(node.children().rev());
        }
    }
    found
}

impl<'d> Results<'d> {
    pub(super) fn all(plan: &Plan<'_, 'd>) -> Vec<Self> {
        let root = plan.index.root();
        let found = in_results(root, "MeasurementResultsType");
        if found.is_empty() && !root.is_a("QIFDocumentType") {
            // An index may be of any element.
            return vec![Self::of(plan, root)].into_iter().filter(|results| !results.measurements.is_empty()).collect();
        }
        let mut all: Vec<Self> = found.into_iter().map(|node| Self::of(plan, node)).collect();
        // Nothing else can be meant where a document has one of each.
        if let [only] = &mut all[..]
            && only.components.is_empty()
            && only.faults.is_empty()
            && let [component] = in_results(root, "ActualComponentType")[..]
        {
            only.components.push(component);
        }
        all
    }

    fn of(plan: &Plan<'_, 'd>, node: Node<'d>) -> Self {
        let mut faults = Vec::new();
        let components = noting(follow_all(plan.index, node, "ActualComponentIds", "ActualComponentType"), &mut faults);
        let (mut measurements, mut pending) = (Vec::new(), vec![node.child("MeasuredCharacteristics").unwrap_or(node)]);
        while let Some(next) = pending.pop() {
            if chain::is_characteristic_measurement(next) {
                measurements.push(Measurement::of(plan, next));
            } else {
                pending.extend(next.children().rev());
            }
        }
        Self { node, components, measurements, faults }
    }

    /// The one part that something is of, which names this component or none.
    pub(super) fn part(&self, named: Option<Node<'d>>) -> Option<Node<'d>> {
        match self.components[..] {
            [only] => named.or(Some(only)),
            _ => named,
        }
    }

    /// Adds what it has of each part that is wanted.
    fn gather<'m>(
        &'m self,
        plan: &Plan<'_, 'd>,
        contexts: &mut Contexts<'m, 'd>,
        is_wanted: &dyn Fn(Option<Key>) -> bool,
    ) {
        for measurement in &self.measurements {
            let key = self.part(measurement.component).map(Key::of);
            if is_wanted(key) {
                contexts.entry(key).or_default().run.measurements.push(measurement);
            }
        }
        for feature in self.node.child("MeasuredFeatures").into_iter().flat_map(Node::children) {
            if let Ok(component) = component_of(plan.index, feature)
                && let key = self.part(component).map(Key::of)
                && is_wanted(key)
                && let Ok(Some(item)) = follow(plan.index, feature, "FeatureItemId", "FeatureItemBaseType")
            {
                contexts.entry(key).or_default().run.features.entry(Key::of(item)).or_default().push(feature);
            }
        }
    }

    /// A row for each measurement, in order.
    pub(super) fn rows(all: &[Self], plan: &Plan<'_, 'd>) -> Vec<Row> {
        let mut first_results: HashMap<Key, usize> = HashMap::new();
        let mut in_several: HashSet<Key> = HashSet::new();
        for (number, results) in all.iter().enumerate() {
            let named = results.measurements.iter().filter_map(|measurement| measurement.component);
            for key in results.components.iter().copied().chain(named).map(Key::of) {
                if *first_results.entry(key).or_insert(number) != number {
                    in_several.insert(key);
                }
            }
        }
        let mut wholes = Contexts::new();
        for results in all.iter().filter(|_| !in_several.is_empty()) {
            results.gather(plan, &mut wholes, &|key| key.is_some_and(|key| in_several.contains(&key)));
        }

        let mut rows = Vec::new();
        for results in all {
            let mut contexts = Contexts::new();
            results.gather(plan, &mut contexts, &|_| true);
            let serial_numbers: Vec<String> =
                results.components.iter().filter_map(|part| label(*part, "SerialNumber")).collect();
            for measurement in &results.measurements {
                let key = results.part(measurement.component).map(Key::of);
                let judge = || {
                    let described = results.described(measurement, &serial_numbers);
                    let mut row = judged(plan, &contexts[&key], wholes.get(&key), measurement, described);
                    for fault in &results.faults {
                        row.reason += &format!("; {fault}");
                    }
                    let texts = [&row.serial_number, &row.name, &row.designator, &row.criticality, &row.datums];
                    plan.effort.note_texts(texts.into_iter().chain(&row.features).chain([&row.reason]));
                    row
                };
                let row = (!plan.effort.has_run_out()).then(judge).filter(|_| !plan.effort.has_run_out());
                rows.push(row.unwrap_or_else(|| results.unjudged(measurement.node)));
            }
        }
        rows
    }

    /// What a measurement says itself.
    fn stated(&self, node: Node<'d>) -> Row {
        let stated_item = node.find("CharacteristicItemId/@xId").or(node.child("CharacteristicItemId"));
        Row {
            results_id: self.node.id().filter(|_| self.node.is_a("MeasurementResultsType")),
            measurement_id: node.id(),
            item_id: stated_item.and_then(Node::get).copied(),
            nonconformance: text(node, "NonConformanceDesignator").unwrap_or_default(),
            kind: chain::kind(node),
            status: chosen(node, "Status").unwrap_or_default(),
            ..Row::default()
        }
    }

    fn unjudged(&self, node: Node<'d>) -> Row {
        let outcome = if Status::of(node).0 == Status::Fail { Outcome::Failed } else { Outcome::Unchecked };
        Row { outcome, reason: OVER_LIMIT.to_owned(), ..self.stated(node) }
    }

    fn described(&self, measurement: &Measurement<'d>, serial_numbers: &[String]) -> Row {
        let characteristic = &measurement.characteristic;
        Row {
            serial_number: match measurement.component {
                Some(component) => label(component, "SerialNumber").unwrap_or_default(),
                None => serial_numbers.join("; "),
            },
            name: characteristic.name.clone(),
            designator: characteristic.designator.clone(),
            criticality: characteristic.criticality.clone(),
            features: measurement.features().iter().map(|feature| feature.label()).collect(),
            datums: characteristic.datums.clone(),
            ..self.stated(measurement.node)
        }
    }
}
