//! Adding the objects of one document to another.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use qif_model::{Decimal, Document, Error, Id, Index, Node, Result, Rule};
use qif_runtime::rewriting::{Copier, NodeMut, root_mut};

use super::objects::{Object, Objects};
use super::references::Reference;
use super::units::{Carrier, Home};
use crate::chain::Key;
use crate::paths::{chosen, text};
use crate::revision::traceability::{Shared, hand_down};
use crate::revision::{Ids, uris};

/// The document that is added to.
pub(super) struct Receiver<D> {
    pub(super) document: D,
    ids: Ids,
    home: Home,
    /// By fingerprint, the ids in each object that another document may have too.
    known: HashMap<u64, Vec<Vec<Id>>>,
}

/// The document that is taken from.
pub(super) struct Giver<'g, 'd> {
    pub(super) index: &'g Index<'d>,
    pub(super) objects: &'g Objects<'d>,
    /// Its place and that of the new document, for its links.
    pub(super) places: Option<(&'g Path, &'g Path)>,
}

struct Importer<'i, 'd> {
    giver: &'i Giver<'i, 'd>,
    new_ids: &'i HashMap<Key, Id>,
    carrier: Carrier<'i, 'd>,
    shared: Shared<'d>,
    outcome: Result<()>,
}

impl<'d> Importer<'_, 'd> {
    fn new_id(&self, object: Node<'d>) -> Result<Id> {
        let refusal =
            || self.giver.index.error(object, Rule::UnresolvedReference, "it is needed, and cannot be copied");
        self.new_ids.get(&Key::of(object)).copied().ok_or_else(refusal)
    }

    fn adapt(&mut self, element: Node<'d>, mut copy: NodeMut<'_>) -> Result<()> {
        if element.id().is_some() {
            copy.set("@id", self.new_id(element)?)?;
        }
        for reference in Reference::all(self.giver.index, element)? {
            let ids: Result<Vec<Id>> = reference.targets.iter().map(|target| self.new_id(*target)).collect();
            reference.redirect(&mut copy, &ids?)?;
        }
        if element.is_a("MeasurementResultsType") {
            let share = self.shared.next_share(element);
            hand_down(share, &mut copy, self)?;
            if let Some(part) = self.shared.only_part {
                copy.set("ActualComponentIds/Id", self.new_id(part)?)?;
            }
        } else if let Some((old, new)) = self.giver.places.filter(|_| element.name() == "ExternalQIFDocument")
            && let Some(uri) = text(element, "URI")
        {
            copy.set("URI", uris::moved(&uri, old, new))?;
        }
        self.carrier.carry(element, &mut copy)
    }

    /// `checked` has the kinds of object of which there is room for several.
    fn add(&mut self, object: &Object<'d>, mut owner: NodeMut<'_>, checked: &mut HashSet<String>) -> Result<()> {
        let mut is_new = false;
        for around in &object.around {
            is_new = is_new || owner.node().child(around.name()).is_none();
            owner = owner.at(around.name())?;
            for plain in plain_children(*around, &self.shared).filter(|_| is_new) {
                owner.reborrow().append_copy(plain, self)?;
            }
        }
        let kind = object.around.iter().chain([&object.element]).map(|element| element.name()).collect();
        let count = (checked.insert(kind) && !is_new).then(|| owner.node().children().len());
        owner.reborrow().append_copy(object.element, self)?;
        if count.is_some_and(|count| count == owner.node().children().len()) {
            let message = format!("there is room for one {}, and the documents' differ", object.element.name());
            return Err(self.giver.index.error(object.element, Rule::UnexpectedElement, message));
        }
        std::mem::replace(&mut self.outcome, Ok(()))
    }
}

/// Whose standard a document's characteristics follow, such as `ASME`.
fn standard(root: Node<'_>) -> Option<String> {
    let Some(id) = root.find("Characteristics/FormalStandardId") else {
        return Some(chosen(root, "Characteristics/FormalStandard")?.split('-').next()?.to_owned());
    };
    chosen(
        root.child("StandardsDefinitions")?.children().find(|standard| standard.id().as_ref() == id.get())?,
        "Organization",
    )
}

/// What a section or a list has besides objects, such as the standard that its characteristics follow.
fn plain_children<'d>(owner: Node<'d>, shared: &Shared<'_>) -> impl Iterator<Item = Node<'d>> + use<'d> {
    let is_plain =
        |child: &Node<'_>| !shared.is_traceability(*child) && child.descendants().all(|inner| inner.id().is_none());
    // The members of a list may be many, and the first of them tells.
    let is_list = owner.attribute("n").is_some();
    if is_list { Vec::new() } else { owner.children().filter(is_plain).collect() }.into_iter()
}

impl<'d> Copier<'d> for Importer<'_, 'd> {
    fn finish(&mut self, element: Node<'d>, copy: NodeMut<'_>) {
        if self.outcome.is_ok() {
            let adapted = self.adapt(element, copy);
            let placed = |error: Error| self.giver.index.error(element, error.rule, error.message.clone());
            self.outcome = std::mem::replace(&mut self.outcome, Ok(())).and(adapted.map_err(placed));
        }
    }
}

impl<D: Document> Receiver<D> {
    pub(super) fn new(mut document: D, index: &Index<'_>, objects: &Objects<'_>) -> Result<Self> {
        let mut known: HashMap<u64, Vec<Vec<Id>>> = HashMap::new();
        for object in objects.all.iter().filter(|object| !object.is_result) {
            known.entry(object.fingerprint).or_default().push(object.ids());
        }
        Ok(Self { ids: Ids::after(&mut document)?, home: Home::of(index)?, known, document })
    }

    /// For each object, the ids in its equal here. Several that are alike are paired in their order.
    pub(super) fn equals(&self, objects: &Objects<'_>, is_wanted_anew: &dyn Fn(usize) -> bool) -> Vec<Option<Vec<Id>>> {
        let mut turns: HashMap<u64, usize> = HashMap::new();
        let (mut equals, mut referrers) = (Vec::new(), vec![Vec::new(); objects.all.len()]);
        for (at, object) in objects.all.iter().enumerate() {
            let turn = *turns.entry(object.fingerprint).and_modify(|turn| *turn += 1).or_default();
            let equal = self.known.get(&object.fingerprint).and_then(|alike| alike.get(turn));
            equals.push(equal.filter(|_| !object.is_result && !is_wanted_anew(at)).cloned());
            for (needed, _) in &object.needs {
                referrers[*needed].push(at);
            }
        }
        // What needs an object that has no equal has none itself.
        let mut pending: Vec<usize> = (0..equals.len()).filter(|at| equals[*at].is_none()).collect();
        while let Some(at) = pending.pop() {
            pending.extend(referrers[at].iter().filter(|referrer| equals[**referrer].take().is_some()));
        }
        equals
    }

    /// The objects that go with one, though it does not name them.
    pub(super) fn companions(&self, giver: &Giver<'_, '_>, object: &Object<'_>) -> Result<Vec<usize>> {
        let (shared, mut targets) = (Shared::of(giver.index.root()), Vec::new());
        let mut own = Some(self.document.root());
        for around in &object.around {
            own = own.and_then(|own| own.child(around.name()));
            let is_results = object.element.is_a("MeasurementResultsType");
            let mut added: Vec<_> = plain_children(*around, &shared).filter(|_| own.is_none()).collect();
            added.extend(around.child("InspectionTraceability").filter(|_| is_results));
            targets.extend(shared.only_part.filter(|_| is_results));
            for element in added.into_iter().flat_map(Node::descendants) {
                targets.extend(element.id().map(|_| element));
                targets
                    .extend(Reference::all(giver.index, element)?.into_iter().flat_map(|reference| reference.targets));
            }
        }
        Ok(targets.into_iter().filter_map(|target| Some(giver.objects.places.get(&Key::of(target))?.0)).collect())
    }

    /// Fails where an object would mean something else here.
    fn check_setting(&self, giver: &Giver<'_, '_>, sections: &HashSet<&str>) -> Result<()> {
        let own = self.document.root();
        let scale = |root: Node<'_>| {
            root.find("Product/Header/ScaleCoefficient").and_then(Node::decimal).unwrap_or(Decimal::ONE)
        };
        let (from, to) = (scale(giver.index.root()), scale(own));
        if from != to && (sections.contains("Product") || sections.contains("Features")) {
            return Err(Error::new(
                Rule::InvalidValue,
                format!("its ScaleCoefficient is {from}, and the other document's {to}"),
            ));
        }
        match standard(giver.index.root())
            .zip(standard(own))
            .filter(|(from, to)| from != to && sections.contains("Characteristics"))
        {
            Some((from, to)) => Err(Error::new(
                Rule::DifferentPlan,
                format!("its characteristics follow {from}, and the other document's {to}"),
            )),
            None => Ok(()),
        }
    }

    /// Adds the chosen objects that have no equal. Gives the id here of each that is in any of them.
    pub(super) fn import(
        &mut self,
        giver: &Giver<'_, '_>,
        chosen: &[usize],
        equals: &[Option<Vec<Id>>],
    ) -> Result<HashMap<Key, Id>> {
        let sections = chosen.iter().filter_map(|at| Some(giver.objects.all[*at].around.first()?.name()));
        self.check_setting(giver, &sections.collect())?;
        let (mut new_ids, mut added) = (HashMap::new(), Vec::new());
        let shared = Shared::of(giver.index.root());
        for at in chosen {
            let object = &giver.objects.all[*at];
            let ids = match &equals[*at] {
                Some(ids) => ids.clone(),
                None => object.identified.iter().map(|_| self.ids.take()).collect::<Result<_>>()?,
            };
            new_ids.extend(object.identified.iter().map(|element| Key::of(*element)).zip(ids.iter().copied()));
            // Those in the traceability of all results go with the results.
            if equals[*at].is_none() && !object.around.iter().any(|owner| shared.is_traceability(*owner)) {
                added.push(object);
                if !object.is_result {
                    self.known.entry(object.fingerprint).or_default().push(ids);
                }
            }
        }
        let carrier = Carrier::new(giver.index, &mut self.home)?;
        let mut importer = Importer { giver, new_ids: &new_ids, carrier, shared, outcome: Ok(()) };
        let (mut root, mut checked) = (root_mut(&mut self.document), HashSet::new());
        // Results and parts are in lists in every release, and counting them for each file would take long.
        for object in added {
            if object.is_result {
                checked.insert(object.around.iter().chain([&object.element]).map(|element| element.name()).collect());
            }
            importer.add(object, root.reborrow(), &mut checked)?;
        }
        self.home.declare(&mut root, std::iter::once(giver.index.root()))?;
        Ok(new_ids)
    }
}
