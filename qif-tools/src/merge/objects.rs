//! The objects of a document, each with a fingerprint that its ids and its units have no part in.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use qif_model::units::AnyDimension;
use qif_model::{Base64Binary, Decimal, Id, Index, Node, Result, XmlElement};

use super::references::{Reference, is_local_id};
use crate::chain::Key;
use crate::paths::qp_id;
use crate::revision::Names;
use crate::units::numbers::{Measure, Numbers, meant};

/// How many references deep a fingerprint looks. What lies deeper is compared when objects are matched.
const DEPTH: usize = 8;

/// An outermost element with an id, or a set of parts. It is copied whole.
pub(super) struct Object<'d> {
    pub(super) element: Node<'d>,
    /// The elements around it, from a child of the root on.
    pub(super) around: Vec<Node<'d>>,
    /// The elements with an id in it, in order.
    pub(super) identified: Vec<Node<'d>>,
    /// The objects that it refers to, each with the place among the identified ones of what it names there.
    pub(super) needs: Vec<(usize, usize)>,
    pub(super) fingerprint: u64,
    pub(super) is_result: bool,
}

pub(super) struct Objects<'d> {
    pub(super) all: Vec<Object<'d>>,
    pub(super) places: HashMap<Key, (usize, usize)>,
}

/// Hashes elements by what they mean.
pub(super) struct Content<'i, 'd> {
    index: &'i Index<'d>,
    numbers: Numbers<'i, 'd>,
}

impl<'i, 'd> Content<'i, 'd> {
    pub(super) fn new(index: &'i Index<'d>) -> Self {
        Self { index, numbers: Numbers::new(index) }
    }

    /// The numbers of a length, in SI and to the digits that a change of units keeps.
    fn in_si(&mut self, element: Node<'d>, is_requirement: bool) -> Option<Vec<String>> {
        let Ok(Measure::Of(unit, power)) = self.numbers.of_text(element) else { return None };
        let factor = unit.factor()?.to_f64().powi(power.into());
        let values = match element.get::<Decimal>() {
            Some(written) if is_requirement => vec![meant(element, written).0.to_f64()],
            _ if element.get::<Base64Binary>().is_some() => {
                element.get::<Base64Binary>()?.0.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect()
            }
            _ => element.text()?.split(' ').map(|value| value.parse().ok()).collect::<Option<_>>()?,
        };
        Some(values.into_iter().map(|value: f64| format!("{:.8e}", value * factor + 0.0)).collect())
    }

    /// With all that its references name.
    pub(super) fn hash(&mut self, top: Node<'d>, is_requirement: bool) -> Result<(u64, Vec<Node<'d>>)> {
        let (mut hasher, mut targets) = (DefaultHasher::new(), Vec::new());
        for element in top.descendants() {
            let references = Reference::all(self.index, element)?;
            (element.name(), element.type_name(), element.children().len()).hash(&mut hasher);
            let lengths = self.in_si(element, is_requirement);
            let is_spelling = |name: &str| {
                matches!(name, "linearUnit" | "areaUnit")
                    || lengths.is_some() && matches!(name, "decimalPlaces" | "significantFigures")
            };
            for attribute in element.attributes().filter(|own| !is_local_id(*own) && !is_spelling(own.name())) {
                (attribute.name(), attribute.text()).hash(&mut hasher);
            }
            if let Some(lengths) = &lengths {
                lengths.hash(&mut hasher);
            } else if let Some(open) = element.get::<XmlElement>() {
                format!("{open:?}").hash(&mut hasher);
            } else if element.get::<Decimal>().is_some()
                && let Ok(quantity) = self.index.quantity::<AnyDimension>(element)
            {
                let factor = quantity.unit().factor().map(|factor| factor.normalized().to_string());
                (quantity.value().normalized().to_string(), factor).hash(&mut hasher);
            } else if !references.iter().any(Reference::is_text) {
                element.text().hash(&mut hasher);
            }
            targets.extend(references.into_iter().flat_map(|reference| reference.targets));
        }
        Ok((hasher.finish(), targets))
    }
}

fn gather<'d>(element: Node<'d>, around: &mut Vec<Node<'d>>, results: &str, all: &mut Vec<Object<'d>>) {
    for child in element.children() {
        if child.id().is_none() && !child.is_a("ActualComponentSetType") {
            around.push(child);
            gather(child, around, results, all);
            around.pop();
            continue;
        }
        all.push(Object {
            element: child,
            around: around.clone(),
            identified: child.descendants().filter(|inner| inner.id().is_some()).collect(),
            needs: Vec::new(),
            fingerprint: 0,
            is_result: around.first().is_some_and(|section| section.name() == results),
        });
    }
}

fn hash_of(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

impl<'d> Objects<'d> {
    pub(super) fn of(index: &Index<'d>) -> Result<Self> {
        let (mut all, mut places, mut content) = (Vec::new(), HashMap::new(), Content::new(index));
        gather(index.root(), &mut Vec::new(), Names::of(index.root()).section, &mut all);
        for (at, object) in all.iter().enumerate() {
            places
                .extend(object.identified.iter().enumerate().map(|(inner, element)| (Key::of(*element), (at, inner))));
        }
        for object in &mut all {
            let path: Vec<&str> = object.around.iter().map(|owner| owner.name()).collect();
            let (own, targets) = match qp_id(object.element).filter(|_| object.is_link()) {
                Some(linked) => (hash_of(linked), Vec::new()),
                None => content.hash(object.element, path.first() == Some(&"Characteristics"))?,
            };
            object.fingerprint = hash_of((own, path));
            object.needs = targets.into_iter().filter_map(|target| places.get(&Key::of(target)).copied()).collect();
        }
        for _ in 0..DEPTH {
            let deeper = |object: &Object<'_>| {
                let needed: Vec<_> = object.needs.iter().map(|(at, inner)| (all[*at].fingerprint, *inner)).collect();
                hash_of((object.fingerprint, needed))
            };
            let fingerprints: Vec<u64> = all.iter().map(deeper).collect();
            for (object, fingerprint) in all.iter_mut().zip(fingerprints) {
                object.fingerprint = fingerprint;
            }
        }
        Ok(Self { all, places })
    }

    /// These, and all that they need at any depth, in the document's order.
    pub(super) fn with_needs(&self, mut pending: Vec<usize>) -> Vec<usize> {
        let mut is_needed = vec![false; self.all.len()];
        while let Some(at) = pending.pop() {
            if !std::mem::replace(&mut is_needed[at], true) {
                pending.extend(self.all[at].needs.iter().map(|(needed, _)| needed));
            }
        }
        (0..self.all.len()).filter(|at| is_needed[*at]).collect()
    }
}

impl Object<'_> {
    pub(super) fn is_link(&self) -> bool {
        self.element.name() == "ExternalQIFDocument"
    }

    pub(super) fn ids(&self) -> Vec<Id> {
        self.identified.iter().filter_map(|element| element.id()).collect()
    }
}
