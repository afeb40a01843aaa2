//! The `MeasurementResults` of a document, each with its parts and its measurements.

use std::collections::HashMap;

use qif_model::Node;

use super::Row;
use super::judge::{EarnedBonuses, judged};
use super::measurement::{Measurement, Run, component_of};
use super::plan::{Plan, noting};
use crate::chain::{self, Key, follow, follow_all};
use crate::paths::{chosen, text};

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
pub(super) fn in_results<'d>(root: Node<'d>, type_name: &str) -> Vec<Node<'d>> {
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

    pub(super) fn rows(&self, plan: &Plan<'_, 'd>) -> Vec<Row> {
        let key = |named| self.part(named).map(Key::of);
        let mut runs: HashMap<Option<Key>, (Run<'_, 'd>, EarnedBonuses)> = HashMap::new();
        for measurement in &self.measurements {
            runs.entry(key(measurement.component)).or_default().0.measurements.push(measurement);
        }
        for feature in self.node.child("MeasuredFeatures").into_iter().flat_map(Node::children) {
            if let Ok(Some(item)) = follow(plan.index, feature, "FeatureItemId", "FeatureItemBaseType")
                && let Ok(component) = component_of(plan.index, feature)
                && let Some((run, _)) = runs.get_mut(&key(component))
            {
                run.features.entry(Key::of(item)).or_default().push(feature);
            }
        }
        let serial_numbers: Vec<String> =
            self.components.iter().filter_map(|part| text(*part, "SerialNumber")).collect();
        let row = |measurement: &Measurement<'d>| {
            let described = self.described(measurement, &serial_numbers);
            let (run, earned) = &runs[&key(measurement.component)];
            let row = judged(plan, run, earned, measurement, described);
            Row { reason: self.faults.iter().fold(row.reason, |reason, fault| format!("{reason}; {fault}")), ..row }
        };
        self.measurements.iter().map(row).collect()
    }

    fn described(&self, measurement: &Measurement<'d>, serial_numbers: &[String]) -> Row {
        let (node, characteristic) = (measurement.node, &measurement.characteristic);
        let stated_item = node.find("CharacteristicItemId/@xId").or(node.child("CharacteristicItemId"));
        Row {
            results_id: self.node.id().filter(|_| self.node.is_a("MeasurementResultsType")),
            serial_number: match measurement.component {
                Some(component) => text(component, "SerialNumber").unwrap_or_default(),
                None => serial_numbers.join("; "),
            },
            measurement_id: node.id(),
            item_id: stated_item.and_then(Node::get).copied(),
            name: characteristic.name.clone(),
            designator: characteristic.designator.clone(),
            criticality: characteristic.criticality.clone(),
            nonconformance: text(node, "NonConformanceDesignator").unwrap_or_default(),
            kind: chain::kind(node),
            features: measurement.features().iter().map(|feature| feature.label()).collect(),
            datums: characteristic.datums.clone(),
            status: chosen(node, "Status").unwrap_or_default(),
            ..Row::default()
        }
    }
}
