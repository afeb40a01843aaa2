//! What holds for every part: each characteristic with its requirement, worked out once.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use std::sync::Arc;

use qif_model::units::Unit;
use qif_model::{Finding, Index, Node, QpId, Result};

use super::effort::{Effort, GLANCE, OVER_LIMIT, STUDY};
use super::measured::in_results;
use crate::chain::{Chain, Key, OfNominals, follow};
use crate::datums::Frame;
use crate::paths::{qp_id, text};
use crate::requirement::Requirement;
use crate::requirement::reading::Known;

/// A feature, as far down its chain as a characteristic or a measurement names it.
#[derive(Clone, Copy)]
pub(crate) struct Feature<'d> {
    pub(crate) measured: Option<Node<'d>>,
    pub(crate) chain: Chain<'d>,
}

impl<'d> Feature<'d> {
    pub(crate) fn planned(chain: Chain<'d>) -> Self {
        Self { measured: None, chain }
    }

    /// Those of its measurement, item and nominal, from the most specific on.
    pub(crate) fn keys(self) -> impl Iterator<Item = Key> {
        [self.measured, self.chain.item, self.chain.nominal].into_iter().flatten().map(Key::of)
    }

    pub(crate) fn label(self) -> String {
        let Some(measured) = self.measured else { return self.chain.label() };
        let own = Chain { item: Some(measured), ..Chain::default() };
        own.name().or_else(|| self.chain.name()).unwrap_or_else(|| own.label())
    }
}

pub(crate) struct Characteristic<'d> {
    pub(crate) key: Key,
    /// As much of it as could be reached.
    pub(crate) chain: Chain<'d>,
    /// Why the rest could not.
    pub(crate) broken: Option<String>,
    pub(crate) name: String,
    pub(crate) designator: String,
    pub(crate) criticality: String,
    pub(crate) datums: String,
    pub(crate) features: Vec<Feature<'d>>,
    /// Broken references to its features and datums.
    pub(crate) faults: Vec<String>,
    /// One for each unit that was asked for.
    requirements: RefCell<Vec<Arc<Requirement>>>,
}

/// The value, or else the default and a note of the error.
pub(crate) fn noting<T: Default>(found: Result<T>, faults: &mut Vec<String>) -> T {
    found.unwrap_or_else(|error| {
        faults.push(error.message.clone());
        T::default()
    })
}

impl<'d> Characteristic<'d> {
    pub(crate) fn of(plan: &Plan<'_, 'd>, start: Node<'d>) -> Self {
        let (index, mut chain, mut faults) = (plan.index, Chain::default(), Vec::new());
        let mut broken = chain.fill(index, start).err().map(|error| error.message.clone());
        if plan.effort.has_run_out() {
            (chain, broken) = (Chain::default(), Some(OVER_LIMIT.to_owned()));
        }
        let found = Self {
            key: Key::of(start),
            chain,
            broken,
            name: chain.name().unwrap_or_default(),
            designator: chain.designator().unwrap_or_default(),
            criticality: chain.criticality().unwrap_or_default(),
            features: noting(chain.features(index), &mut faults).into_iter().map(Feature::planned).collect(),
            datums: noting(chain.definition.map_or(Ok(String::new()), |owner| plan.datums(owner)), &mut faults),
            faults,
            requirements: RefCell::default(),
        };
        plan.effort.earn();
        plan.effort.note(found.features.len(), STUDY);
        plan.effort.note_texts([&found.designator, &found.criticality, &found.datums]);
        found
    }

    pub(crate) fn requirement(&self, plan: &Plan<'_, 'd>, unit: Option<&Unit>) -> Arc<Requirement> {
        let mut known = self.requirements.borrow_mut();
        plan.effort.note(known.len(), 4);
        if let Some(requirement) = known.iter().find(|requirement| requirement.unit() == unit) {
            return requirement.clone();
        }
        let requirement = Arc::new(Requirement::in_unit(plan.index, self.chain, unit.cloned()));
        plan.effort.note(self.chain.links().flat_map(Node::descendants).count(), GLANCE);
        plan.effort.note_texts(requirement.pass_values().iter().chain(requirement.fail_values()));
        known.push(requirement.clone());
        requirement
    }
}

pub(super) fn items_of(root: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    root.find("Characteristics/CharacteristicItems").into_iter().flat_map(Node::children)
}

type Characteristics<'d> = Rc<[Rc<Characteristic<'d>>]>;

pub(crate) struct Plan<'i, 'd> {
    pub(crate) index: &'i Index<'d>,
    pub(crate) effort: Effort,
    frames: RefCell<HashMap<Key, Result<String, Finding>>>,
    characteristics: RefCell<HashMap<Key, Rc<Characteristic<'d>>>>,
    of_features: RefCell<HashMap<Key, Characteristics<'d>>>,
    of_nominals: RefCell<OfNominals<'d>>,
}

impl<'i, 'd> Plan<'i, 'd> {
    pub(crate) fn new(index: &'i Index<'d>) -> Self {
        Self {
            index,
            effort: Effort::new(),
            frames: RefCell::default(),
            characteristics: RefCell::default(),
            of_features: RefCell::default(),
            of_nominals: RefCell::default(),
        }
    }

    /// The first document and the plans that it leads to, and the links whose documents are not there. Another file's
    /// results are no plan, unless one of its items is measured here.
    pub(crate) fn documents(&self, is_measured: &dyn Fn(Node<'d>) -> bool) -> (Vec<Node<'d>>, Vec<String>) {
        let index = self.index;
        let by_qp_id: HashMap<QpId, Node<'d>> = index.roots().filter_map(|root| Some((qp_id(root)?, root))).collect();
        let is_plan =
            |root: Node<'d>| in_results(root, "MeasurementResultsType").is_empty() || items_of(root).any(is_measured);
        let mut seen: HashSet<QpId> = qp_id(index.root()).into_iter().collect();
        let (mut roots, mut missing, mut next) = (vec![index.root()], Vec::new(), 0);
        while let Some(root) = roots.get(next).copied() {
            next += 1;
            for link in root.child("ExternalQIFReferences").into_iter().flat_map(Node::children) {
                let Some(wanted) = qp_id(link).filter(|wanted| seen.insert(*wanted)) else { continue };
                match by_qp_id.get(&wanted) {
                    Some(linked) if is_plan(*linked) => roots.push(*linked),
                    Some(_) => {}
                    None => missing.push(text(link, "URI").unwrap_or(wanted.to_string())),
                }
            }
        }
        (roots, missing)
    }

    /// The same for whoever has not looked at the measurements.
    pub(crate) fn roots(&self) -> Vec<Node<'d>> {
        let is_own = |reference: Node<'d>| {
            self.index.ancestors(reference).ok().and_then(Iterator::last).is_some_and(|root| root.is(self.index.root()))
        };
        self.documents(&|item| self.index.referrers(item).is_ok_and(|all| all.into_iter().any(is_own))).0
    }

    /// The frame of a characteristic's definition, as it is shown.
    fn datums(&self, definition: Node<'d>) -> Result<String> {
        let Some(frame) = follow(self.index, definition, "DatumReferenceFrameId", "DatumReferenceFrameType")? else {
            return Ok(String::new());
        };
        let show = || Frame::of(self.index, frame).map(|frame| frame.to_string()).map_err(|error| error.into_finding());
        Ok(self.frames.borrow_mut().entry(Key::of(frame)).or_insert_with(show).clone()?)
    }

    /// From an item, a nominal or a definition.
    pub(crate) fn characteristic(&self, start: Node<'d>) -> Rc<Characteristic<'d>> {
        let mut known = self.characteristics.borrow_mut();
        known.entry(Key::of(start)).or_insert_with(|| Rc::new(Characteristic::of(self, start))).clone()
    }

    /// Those that name a feature.
    pub(crate) fn characteristics_of(&self, feature: Chain<'d>) -> Known<Characteristics<'d>> {
        let Some(key) = feature.links().next().map(Key::of) else { return Ok(Rc::default()) };
        if let Some(known) = self.of_features.borrow().get(&key) {
            return Ok(known.clone());
        }
        self.effort.check()?;
        let chains = feature.characteristics(self.index, &mut self.of_nominals.borrow_mut())?;
        self.effort.spend(chains.len(), STUDY)?;
        let starts = chains.into_iter().filter_map(|chain| chain.links().next());
        let found: Characteristics<'d> = starts.map(|start| self.characteristic(start)).collect();
        self.of_features.borrow_mut().insert(key, found.clone());
        Ok(found)
    }
}
