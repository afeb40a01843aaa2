//! The results files of one plan, as one.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use qif_model::{Document, DocumentSet, Error, Finding, Id, Index, Node, QpId, Result, Rule};

use super::check_source;
use super::import::{Giver, Receiver};
use super::meaning::Meaning;
use super::objects::{Content, Object, Objects};
use crate::chain::{Chain, is_characteristic_measurement};
use crate::notes::Notes;
use crate::paths::qp_id;
use crate::results::{Inspection, in_results};
use crate::revision::{self, traceability::Shared};

/// The sections that tell one file from another, or that are dealt with by themselves.
const OF_THE_FILE: [&str; 6] = ["QPId", "Version", "VersionHistory", "ValidationCounts", "FileUnits", "Signature"];

fn is_item(object: &Object<'_>) -> bool {
    object.element.is_a("CharacteristicItemBaseType")
}

/// The documents whose items are measured.
fn linked_plans(index: &Index<'_>) -> HashSet<QpId> {
    let all = in_results(index.root(), "MeasurementResultsType").into_iter().flat_map(Node::descendants);
    let items =
        all.filter(|node| is_characteristic_measurement(*node)).filter_map(|node| node.child("CharacteristicItemId"));
    let links = items.filter(|item| item.attribute("xId").is_some()).filter_map(|item| index.by_id(*item.get::<Id>()?));
    links.filter_map(qp_id).collect()
}

/// What is known of the first file, and of those that have joined it.
struct First {
    items: usize,
    plans: HashSet<QpId>,
    /// The fingerprint of each section's and subsection's own content.
    statements: HashSet<u64>,
    results: HashSet<(Option<QpId>, u64)>,
}

/// What a document has outside its objects, by the outermost element that has no object in it.
fn statements<'d>(index: &Index<'d>) -> Result<Vec<(Node<'d>, u64)>> {
    let (root, mut content, mut found) = (index.root(), Content::new(index), Vec::new());
    let results = revision::Names::of(root).section;
    let mut pending: Vec<_> =
        root.children().filter(|own| own.name() != results && !OF_THE_FILE.contains(&own.name())).collect();
    while let Some(element) = pending.pop() {
        if element.descendants().all(|inner| inner.id().is_none()) {
            found.push((element, content.hash(element, false)?.0));
        } else if element.id().is_none() {
            pending.extend(element.children());
        }
    }
    Ok(found)
}

impl First {
    fn of(index: &Index<'_>, objects: &Objects<'_>) -> Result<Self> {
        let mut first = Self {
            items: objects.all.iter().filter(|object| is_item(object)).count(),
            plans: linked_plans(index),
            statements: statements(index)?.into_iter().map(|(_, fingerprint)| fingerprint).collect(),
            results: HashSet::new(),
        };
        first.admit_results(index, objects).map(|()| first)
    }

    fn admit_results(&mut self, index: &Index<'_>, objects: &Objects<'_>) -> Result<()> {
        let mut own = HashMap::new();
        for results in objects.all.iter().filter(|object| object.element.is_a("MeasurementResultsType")) {
            let stated = results.element.child("ThisResultsInstanceQPId").and_then(Node::get).copied();
            own.insert((stated.or(qp_id(index.root())), results.fingerprint), results.element);
        }
        if let Some((_, again)) = own.iter().find(|(identity, _)| self.results.contains(identity)) {
            return Err(index.error(*again, Rule::DuplicateKey, "an earlier file has these very results"));
        }
        self.results.extend(own.into_keys());
        Ok(())
    }

    fn check_plan(
        &mut self,
        index: &Index<'_>,
        objects: &Objects<'_>,
        has_equal: &dyn Fn(usize) -> bool,
    ) -> Result<()> {
        let refusal = |why: String| Err(Error::new(Rule::DifferentPlan, format!("it is of another plan: {why}")));
        let items: Vec<_> = objects.all.iter().enumerate().filter(|(_, object)| is_item(object)).collect();
        if items.len() != self.items {
            return refusal(format!(
                "it holds {} characteristic items, and the first file {}",
                items.len(),
                self.items
            ));
        }
        if let Some((_, item)) = items.iter().find(|(at, _)| !has_equal(*at)) {
            let name = Chain { item: Some(item.element), ..Chain::default() }.label();
            return refusal(format!("its item {name}, or what that refers to, is not as in the first file"));
        }
        let plans = linked_plans(index);
        if !plans.is_empty() && !self.plans.is_empty() && plans.is_disjoint(&self.plans) {
            let named = |plans: &HashSet<QpId>| plans.iter().map(QpId::to_string).min().unwrap_or_default();
            return refusal(format!(
                "it links to the plan {}, and the first file to {}",
                named(&plans),
                named(&self.plans)
            ));
        }
        self.plans.extend(plans);
        Ok(())
    }
}

/// Fails for a part that an earlier file has with the very same values, as one does that was merged before.
fn admit_parts(seen: &mut HashSet<(String, Vec<String>)>, inspection: &Inspection) -> Result<()> {
    let numbered = inspection.parts.iter().filter(|part| !part.serial_number.is_empty());
    let own = numbered.map(|part| {
        (
            part.serial_number.clone(),
            inspection.rows_of(part).map(|row| format!("{} {}", row.name, row.value_text())).collect(),
        )
    });
    let own: Vec<(String, Vec<String>)> = own.collect();
    if let Some((serial_number, _)) = own.iter().find(|part| !part.1.is_empty() && seen.contains(part)) {
        return Err(Error::new(
            Rule::DuplicateKey,
            format!("an earlier file has the part {serial_number} with the very same values"),
        ));
    }
    seen.extend(own);
    Ok(())
}

fn overruled_traceability(index: &Index<'_>) -> Vec<Finding> {
    let mut notes = Notes::default();
    for part in Shared::of(index.root()).overruled(index.root()) {
        notes.add_at(
            index,
            part,
            Rule::LeftOut,
            format!("the file's {} is left out where results have their own", part.name()),
        );
    }
    notes.into_findings()
}

/// One document with the results and parts of each set's first document, for a file at `location`.
///
/// All must link to the same plan, or hold equal copies of it, whatever their ids and units. A plan that is among them
/// is passed over. The new document has the first one's header and units, and a warning tells of what else is left out.
/// It is an error if results are there twice, or if any verdict, or what a part is one of, would change.
pub fn results<D: Document>(files: &[DocumentSet<D>], location: impl AsRef<Path>) -> Result<(D, Vec<Finding>)> {
    let location = location.as_ref();
    let links = files.iter().filter_map(|file| file.first().root().child("ExternalQIFReferences"));
    let linked: HashSet<QpId> = links.flat_map(Node::children).filter_map(qp_id).collect();
    let is_plan = |root: Node<'_>| {
        qp_id(root).is_some_and(|own| linked.contains(&own)) && in_results(root, "MeasurementResultsType").is_empty()
    };
    let files: Vec<_> = files.iter().filter(|file| !is_plan(file.first().root())).collect();
    let [first_file, others @ ..] = &files[..] else {
        return Err(Error::new(Rule::MissingElement, "there are no results to merge"));
    };
    let path_of = |file: &DocumentSet<D>| file.documents().next().and_then(|(path, _)| path.map(Path::to_owned));
    let in_file = |file: &DocumentSet<D>, mut finding: Finding| {
        finding.file = path_of(file);
        finding
    };

    let start = || {
        let index = Index::of(first_file.first().root());
        let objects = Objects::of(&index)?;
        let document = revision::of(first_file.first(), path_of(first_file).as_deref(), location)?;
        Ok((Receiver::new(document, &index, &objects)?, First::of(&index, &objects)?))
    };
    let (mut receiver, mut first) = start().map_err(|error: Error| in_file(first_file, error.into_finding()))?;
    let mut warnings = Vec::new();
    for file in others {
        let mut join = || {
            check_source(first_file.first(), file.first())?;
            let (index, path, mut notes) = (Index::of(file.first().root()), path_of(file), Notes::default());
            let objects = Objects::of(&index)?;
            let equals = receiver.equals(&objects, &|_| false);
            first.check_plan(&index, &objects, &|at| equals[at].is_some())?;
            first.admit_results(&index, &objects)?;
            for (element, _) in statements(&index)?.into_iter().filter(|(_, own)| !first.statements.contains(own)) {
                let message = format!("its {} is left out, and is not the first file's", element.name());
                notes.add_at(&index, element, Rule::LeftOut, message);
            }
            let giver =
                Giver { index: &index, objects: &objects, places: path.as_deref().map(|path| (path, location)) };
            receiver.import(&giver, &Vec::from_iter(0..objects.all.len()), &equals)?;
            Ok(notes.into_findings())
        };
        let notes = join().map_err(|error: Error| in_file(file, error.into_finding()))?;
        warnings.extend(notes.into_iter().map(|note| in_file(file, note)));
    }

    let document = receiver.document;
    revision::check(&document, files.iter().map(|file| file.first()))?;
    let (mut before, mut after, mut seen) = (Meaning::default(), Meaning::default(), HashSet::new());
    for file in &files {
        let index = file.index();
        let inspection = before.add(&index);
        admit_parts(&mut seen, &inspection).map_err(|error| in_file(file, error.into_finding()))?;
        warnings.extend(overruled_traceability(&index).into_iter().map(|note| in_file(file, note)));
    }
    after.add(&first_file.index_with(&document));
    warnings.extend(before.check(after)?);
    Ok((document, warnings))
}
