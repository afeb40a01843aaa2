//! The items that each part must have been measured for, and those that it was not.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use std::sync::Arc;

use qif_model::{Id, Node, QpId};

use super::effort::{Effort, GLANCE};
use super::measurement::Measurement;
use super::plan::{Characteristic, Feature, Plan, items_of};
use crate::chain::Key;
use crate::requirement::Requirement;
use crate::requirement::reading::Known;

/// An item with a requirement that a part has no measurement of, or none of some of its features.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Unmeasured {
    /// The item's id, in the document that has it.
    pub item_id: Option<Id>,
    /// The name, or else the designator, of the item, nominal or definition.
    pub name: String,
    /// The number in the drawing's balloon.
    pub designator: String,
    /// The names of the features that were not measured.
    pub features: Vec<String>,
    /// What was to be checked.
    pub requirement: Arc<Requirement>,
}

struct Item<'d> {
    characteristic: Rc<Characteristic<'d>>,
    requirement: Arc<Requirement>,
    /// Its own key, and those of its copies in other documents.
    keys: Vec<Key>,
    /// Shared by the parts that have no measurement of it at all.
    wholly_unmeasured: OnceCell<Arc<Unmeasured>>,
}

impl<'d> Item<'d> {
    fn lacking(&self, features: &[Feature<'d>], effort: &Effort) -> Arc<Unmeasured> {
        let Characteristic { chain, name, designator, .. } = &*self.characteristic;
        let features: Vec<String> = features.iter().map(|feature| feature.label()).collect();
        effort.note(features.len() + 1, GLANCE);
        effort.note_texts(features.iter().chain([name, designator]));
        Arc::new(Unmeasured {
            item_id: chain.item.and_then(Node::id),
            name: name.clone(),
            designator: designator.clone(),
            features,
            requirement: self.requirement.clone(),
        })
    }
}

pub(super) struct Required<'d> {
    items: Vec<Item<'d>>,
    /// Each feature of an item, with the item's kind.
    toleranced: HashSet<(Key, String)>,
    /// The links whose documents are not there, and may have more items.
    pub(super) missing: Vec<String>,
}

impl<'d> Required<'d> {
    /// Those of the first document and of the plans that it leads to.
    pub(super) fn of(plan: &Plan<'_, 'd>, measured: &HashSet<Key>) -> Self {
        let index = plan.index;
        let (roots, missing) = plan.documents(&|item| measured.contains(&Key::of(item)));
        let mut required = Self { items: Vec::new(), toleranced: HashSet::new(), missing };

        // A results file may hold a copy of an item of its plan, which its UUID tells.
        let mut by_uuid: HashMap<(QpId, String), (usize, usize)> = HashMap::new();
        for (document, root) in roots.into_iter().enumerate() {
            for item in items_of(root) {
                let characteristic = plan.characteristic(item);
                if plan.effort.has_run_out() {
                    return required;
                }
                let unit = Requirement::unit_at(index, characteristic.chain, item, &[]);
                let requirement = characteristic.requirement(plan, unit.as_ref());
                if !requirement.is_binding() {
                    continue;
                }
                if let Some(uuid) = item.find("CharacteristicDesignator/UUID").and_then(Node::get::<QpId>) {
                    let identity = (*uuid, requirement.kind().to_owned());
                    let (first_document, at) = *by_uuid.entry(identity).or_insert((document, required.items.len()));
                    if let Some(first) = required.items.get_mut(at).filter(|_| first_document != document)
                        && first.requirement.limits == requirement.limits
                    {
                        first.keys.push(characteristic.key);
                        continue;
                    }
                }
                let features = characteristic.features.iter().filter_map(|feature| feature.keys().next());
                required.toleranced.extend(features.map(|key| (key, requirement.kind().to_owned())));
                let keys = vec![characteristic.key];
                required.items.push(Item { keys, characteristic, requirement, wholly_unmeasured: OnceCell::new() });
            }
        }
        required
    }

    pub(super) fn len(&self) -> usize {
        self.items.len()
    }

    /// `elsewhere` knows, by key and nominal, the items that are another component's of the same assembly.
    pub(super) fn unmeasured(
        &self,
        measurements: &[&Measurement<'d>],
        elsewhere: &dyn Fn(Key, Option<Node<'d>>) -> bool,
        effort: &Effort,
    ) -> Known<Vec<Arc<Unmeasured>>> {
        effort.spend(self.items.len(), GLANCE / 4)?;
        let mut by_item: HashMap<Key, Vec<&Measurement<'d>>> = HashMap::new();
        for measurement in measurements {
            by_item.entry(measurement.characteristic.key).or_default().push(measurement);
        }
        let mut found = Vec::new();
        for item in &self.items {
            let characteristic = &item.characteristic;
            if let Some(own) = by_item.get(&characteristic.key) {
                effort.spend(characteristic.features.len(), GLANCE / 4)?;
                let features = self.left_out(characteristic, own);
                if !features.is_empty() {
                    found.push(item.lacking(&features, effort));
                }
            } else if !item
                .keys
                .iter()
                .any(|key| by_item.contains_key(key) || elsewhere(*key, characteristic.chain.nominal))
            {
                found.push(
                    item.wholly_unmeasured.get_or_init(|| item.lacking(&characteristic.features, effort)).clone(),
                );
            }
            effort.check()?;
        }
        Ok(found)
    }

    /// The features of an item that its measurements cannot be of.
    fn left_out(&self, item: &Characteristic<'d>, measurements: &[&Measurement<'d>]) -> Vec<Feature<'d>> {
        let unnamed = measurements.iter().filter(|measurement| measurement.own_features.is_empty()).count();
        // One measurement that names no feature is of all of them.
        if unnamed >= item.features.len() || (unnamed == 1 && measurements.len() == 1) {
            return Vec::new();
        }
        let kind = item.chain.kind();
        let features = measurements.iter().flat_map(|measurement| &measurement.own_features);
        let named: HashSet<Key> = features.flat_map(|feature| feature.keys()).collect();
        let is_named = |feature: &Feature<'d>| feature.keys().next().is_some_and(|key| named.contains(&key));
        let rest: Vec<Feature<'d>> = item.features.iter().filter(|feature| !is_named(feature)).copied().collect();
        // Another feature may stand in for the item's, as a constructed one does, unless it has such an item itself.
        let has_stand_in = !named.is_empty()
            && rest.len() == item.features.len()
            && !named.iter().any(|key| self.toleranced.contains(&(*key, kind.clone())));
        // The features of a distance or an angle are its ends, and no pattern.
        if kind.ends_with("Between") || has_stand_in || unnamed >= rest.len() { Vec::new() } else { rest }
    }
}
