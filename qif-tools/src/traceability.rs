//! What a document says about one inspected part: what it is, and when it was inspected.

use std::collections::{HashMap, HashSet};

use qif_model::{DateTime, Index, Node, QpId};

use crate::chain::{Key, follow};
use crate::paths::{label, qp_id};

/// The part or assembly that was inspected.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Product {
    pub(crate) number: String,
    pub(crate) name: String,
    pub(crate) revision: String,
}

impl Product {
    fn of(part: Node<'_>) -> Self {
        let first = |paths: &[&str]| paths.iter().find_map(|path| label(part, path)).unwrap_or_default();
        Self {
            number: first(&["ModelNumber"]),
            name: first(&["Name", "Header/Name", "@label"]),
            revision: first(&["Version"]),
        }
    }

    /// The root of the first product among the documents, or else its only part.
    fn usual(index: &Index<'_>) -> Option<Self> {
        let product = index.roots().find_map(|root| root.child("Product"))?;
        let root = ["RootPart/Id", "RootAssembly/Id"].iter().find_map(|path| index.follow(product.find(path)?).ok());
        let only = || {
            let mut parts = product.child("PartSet")?.children();
            parts.next().filter(|_| parts.len() == 0)
        };
        root.or_else(only).map(Self::of)
    }
}

/// The part or assembly that an inspected component is one of.
pub(crate) fn design_of<'d>(index: &Index<'d>, component: Node<'_>) -> Option<Node<'d>> {
    let path = follow(index, component, "AsmPathId", "AsmPathType").ok()??;
    let last = index.follow(path.child("ComponentIds")?.children().next_back()?).ok()?;
    ["Part/Id", "Assembly/Id"].iter().find_map(|path| index.follow(last.find(path)?).ok())
}

/// The parts of an assembly that list each characteristic nominal as theirs.
pub(crate) struct Owners(HashMap<Key, HashSet<Key>>);

impl Owners {
    pub(crate) fn of(index: &Index<'_>) -> Self {
        let mut owners: HashMap<Key, HashSet<Key>> = HashMap::new();
        let sets = index.roots().filter_map(|root| root.find("Product/PartSet"));
        for part in sets.filter(|set| set.children().len() > 1).flat_map(Node::children) {
            let listed = part.child("CharacteristicNominalIds").and_then(|ids| index.follow_all(ids).ok());
            for nominal in listed.into_iter().flatten() {
                owners.entry(Key::of(nominal)).or_default().insert(Key::of(part));
            }
        }
        Self(owners)
    }

    /// The test of whether a nominal is only of other parts than the one that this component is of.
    pub(crate) fn foreign_to(
        &self,
        index: &Index<'_>,
        component: Option<Node<'_>>,
    ) -> impl Fn(Option<Node<'_>>) -> bool + use<'_> {
        let design = component.filter(|_| !self.0.is_empty()).and_then(|component| design_of(index, component));
        let part = design.filter(|design| design.is_a("PartType")).map(Key::of);
        move |nominal| {
            let owners = part.and(nominal).and_then(|nominal| self.0.get(&Key::of(nominal)));
            owners.zip(part).is_some_and(|(owners, part)| !owners.contains(&part))
        }
    }
}

/// The elements that may speak of a part, from the most specific on.
pub(crate) struct Trace<'d> {
    pub(crate) product: Product,
    results: Vec<Node<'d>>,
    holders: Vec<Node<'d>>,
    root: Node<'d>,
}

/// What is the same for all parts of a document.
pub(crate) struct Tracer<'t, 'd> {
    index: &'t Index<'d>,
    usual: Product,
    by_path: HashMap<(Option<String>, Option<String>), Option<Product>>,
    shared: Vec<Node<'d>>,
}

impl<'t, 'd> Tracer<'t, 'd> {
    pub(crate) fn new(index: &'t Index<'d>) -> Self {
        let of_all = ["Results/InspectionTraceability", "MeasurementsResults/InspectionTraceability"];
        let planned = index.roots().filter_map(|root| root.child("PreInspectionTraceability")).take(2);
        let shared = of_all.iter().filter_map(|path| index.root().find(path)).chain(planned).collect();
        Self { index, usual: Product::usual(index).unwrap_or_default(), by_path: HashMap::new(), shared }
    }

    pub(crate) fn trace(&mut self, (component, results): &(Option<Node<'d>>, Vec<Node<'d>>)) -> Trace<'d> {
        let product = component.and_then(|component| {
            let path = (label(component, "AsmPathId"), label(component, "AsmPathId/@xId"));
            self.by_path.entry(path).or_insert_with(|| design_of(self.index, component).map(Product::of)).clone()
        });
        let own = component.and_then(|component| component.child("Traceability"));
        let of_results = results.iter().filter_map(|results| results.child("InspectionTraceability"));
        Trace {
            product: product.unwrap_or_else(|| self.usual.clone()),
            results: results.to_vec(),
            holders: own.into_iter().chain(of_results).chain(self.shared.iter().copied()).collect(),
            root: self.index.root(),
        }
    }
}

impl<'d> Trace<'d> {
    pub(crate) fn find(&self, path: &str) -> Option<Node<'d>> {
        self.holders.iter().find_map(|holder| holder.find(path))
    }

    pub(crate) fn text(&self, path: &str) -> String {
        self.holders.iter().find_map(|holder| label(*holder, path)).unwrap_or_default()
    }

    /// What tells its results from all others, where the file has that.
    pub(crate) fn qp_id(&self) -> Option<QpId> {
        self.results
            .first()
            .and_then(|results| results.child("ThisResultsInstanceQPId")?.get().copied())
            .or(qp_id(self.root))
    }

    /// When it was inspected, in seconds. `stamp` is the time of one of its measurements.
    pub(crate) fn time(&self, stamp: Option<Node<'d>>) -> Option<f64> {
        let is_own = |holder: &&Node<'_>| {
            self.root.children().all(|section| section.child(holder.name()).is_none_or(|shared| !shared.is(**holder)))
        };
        let of_inspection = |holder: &Node<'d>| holder.child("InspectionStart").or(holder.child("InspectionEnd"));
        let stated = self
            .holders
            .iter()
            .filter(is_own)
            .find_map(of_inspection)
            .or(stamp)
            .or_else(|| self.holders.iter().find_map(of_inspection));
        let stated =
            stated.or_else(|| self.find("ReportPreparationDate")).or_else(|| self.root.find("Version/TimeCreated"));
        Some(stated?.get::<DateTime>()?.unix_seconds().to_f64())
    }
}
