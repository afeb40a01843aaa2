//! Characteristic measurements with what they are of, and finding those of one feature of one part.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use qif_model::{Index, Node, Result};

use super::effort::{Effort, GLANCE};
use super::plan::{Characteristic, Feature, Plan, noting};
use crate::chain::{self, Chain, Key, follow};
use crate::requirement::reading::Known;

pub(super) struct Measurement<'d> {
    pub(super) node: Node<'d>,
    pub(super) characteristic: Rc<Characteristic<'d>>,
    /// Those that it names itself.
    pub(super) own_features: Vec<Feature<'d>>,
    /// The part, where it or its features name one.
    pub(super) component: Option<Node<'d>>,
    /// Broken references to its features and its part.
    pub(super) faults: Vec<String>,
}

fn own_features<'d>(index: &Index<'d>, measurement: Node<'d>, planned: &[Feature<'d>]) -> Result<Vec<Feature<'d>>> {
    let measured = chain::measured_features(index, measurement)?;
    let feature = |node: Node<'d>| {
        let chain = match (Chain::of(index, node)?, planned) {
            // A measured feature need not name its item.
            (Chain { item: None, .. }, [only]) if measured.len() == 1 => only.chain,
            (chain, _) => chain,
        };
        Ok(Feature { measured: Some(node), chain })
    };
    measured.iter().copied().map(feature).collect()
}

/// The part that a measured feature or characteristic says it is of.
pub(super) fn component_of<'d>(index: &Index<'d>, measured: Node<'_>) -> Result<Option<Node<'d>>> {
    follow(index, measured, "ActualComponentId", "ActualComponentType")
}

impl<'d> Measurement<'d> {
    pub(super) fn of(plan: &Plan<'_, 'd>, node: Node<'d>) -> Self {
        let (index, mut faults) = (plan.index, Vec::new());
        let characteristic = match follow(index, node, "CharacteristicItemId", "CharacteristicItemBaseType") {
            Ok(Some(item)) => plan.characteristic(item),
            _ => Rc::new(Characteristic::of(plan, node)),
        };
        let own_features = noting(own_features(index, node, &characteristic.features), &mut faults);
        let mut holders = std::iter::once(node).chain(own_features.iter().filter_map(|feature| feature.measured));
        let component = holders.find_map(|holder| component_of(index, holder).transpose()).transpose();
        let found = Self { node, characteristic, own_features, component: noting(component, &mut faults), faults };
        plan.effort.earn();
        plan.effort.note(found.features().len(), GLANCE);
        found
    }

    /// Its own outrank its item's. Where they cannot be reached, the item's do not stand in.
    pub(super) fn features(&self) -> &[Feature<'d>] {
        if self.own_features.is_empty() && self.faults.is_empty() {
            &self.characteristic.features
        } else {
            &self.own_features
        }
    }
}

#[derive(Default)]
struct Lookup {
    /// By every key of each feature, or by their definition where they have no feature.
    by_any_key: HashMap<Key, Vec<usize>>,
    by_first_key: HashMap<Key, Vec<usize>>,
}

/// What one `MeasurementResults`, or all of them, have of one part.
#[derive(Default)]
pub(super) struct Run<'m, 'd> {
    pub(super) measurements: Vec<&'m Measurement<'d>>,
    /// The feature measurements, by their item.
    pub(super) features: HashMap<Key, Vec<Node<'d>>>,
    lookup: OnceCell<Lookup>,
}

impl<'m, 'd> Run<'m, 'd> {
    fn lookup(&self) -> &Lookup {
        self.lookup.get_or_init(|| {
            let mut lookup = Lookup::default();
            for (at, measurement) in self.measurements.iter().enumerate() {
                for feature in measurement.features() {
                    for (rank, key) in feature.keys().enumerate() {
                        lookup.by_any_key.entry(key).or_default().push(at);
                        if rank == 0 {
                            lookup.by_first_key.entry(key).or_default().push(at);
                        }
                    }
                }
                if let Some(definition) = measurement.characteristic.chain.definition
                    && measurement.features().is_empty()
                    && measurement.faults.is_empty()
                {
                    lookup.by_any_key.entry(Key::of(definition)).or_default().push(at);
                }
            }
            lookup
        })
    }

    /// Two features are the same if they are so at the most specific link that both have.
    pub(super) fn measurements_of(&self, feature: Feature<'d>, effort: &Effort) -> Known<Vec<&'m Measurement<'d>>> {
        let (lookup, mut keys) = (self.lookup(), feature.keys());
        let as_specific = keys.next().and_then(|key| lookup.by_any_key.get(&key));
        let less_specific = keys.filter_map(|key| lookup.by_first_key.get(&key));
        let (mut found, mut seen) = (Vec::new(), HashSet::new());
        for list in as_specific.into_iter().chain(less_specific) {
            effort.spend(list.len(), GLANCE)?;
            found.extend(list.iter().filter(|at| seen.insert(**at)).map(|at| self.measurements[*at]));
        }
        Ok(found)
    }

    /// Those of a definition that are of no feature.
    pub(super) fn featureless(&self, definition: Node<'d>, effort: &Effort) -> Known<Vec<&'m Measurement<'d>>> {
        let found = self.lookup().by_any_key.get(&Key::of(definition)).map_or(&[][..], Vec::as_slice);
        effort.spend(found.len(), GLANCE)?;
        Ok(found.iter().map(|at| self.measurements[*at]).collect())
    }

    pub(super) fn feature_measurements<'f>(&'f self, feature: &'f Feature<'d>) -> &'f [Node<'d>] {
        match feature.chain.item.filter(|_| feature.measured.is_none()) {
            Some(item) => self.features.get(&Key::of(item)).map_or(&[], Vec::as_slice),
            None => feature.measured.as_slice(),
        }
    }
}
