//! A new document that is made from another, and that objects are added to.

pub(crate) mod traceability;
pub(crate) mod uris;

use std::collections::HashSet;
use std::path::Path;

use qif_model::{Document, Error, Id, Node, QpId, Result, Rule, Severity, ValidateOptions};
use qif_runtime::rewriting::{Copier, NodeMut, Outline, copied, new_id, root_mut, validate};

use self::traceability::{Shared, hand_down};
use crate::paths::{qp_id, text};

/// What a release calls the parts of its results.
pub(crate) struct Names {
    pub(crate) section: &'static str,
    /// The lists of results and of sets of parts.
    pub(crate) results: &'static str,
    pub(crate) sets: &'static str,
    /// Within results.
    pub(crate) features: &'static str,
    pub(crate) characteristics: &'static str,
    /// What ends the name of a measured feature or characteristic.
    pub(crate) measurement: &'static str,
    pub(crate) untoleranced: &'static str,
    pub(crate) qp_id: &'static str,
    pub(crate) has_links: bool,
}

impl Names {
    pub(crate) fn of(root: Node<'_>) -> &'static Self {
        if root.child("QPId").is_some() {
            return &Self {
                section: "Results",
                results: "Results/MeasurementResultsSet",
                sets: "Results/ActualComponentSets",
                features: "MeasuredFeatures",
                characteristics: "MeasuredCharacteristics/CharacteristicMeasurements",
                measurement: "Measurement",
                untoleranced: "BASIC_OR_TED",
                qp_id: "QPId",
                has_links: true,
            };
        }
        &Self {
            section: "MeasurementsResults",
            results: "MeasurementsResults",
            sets: "MeasurementsResults",
            features: "MeasuredFeatures/FeatureActuals",
            characteristics: "MeasuredCharacteristics/CharacteristicActuals",
            measurement: "Actual",
            untoleranced: "BASIC",
            qp_id: "Version/ThisInstanceQPId",
            has_links: false,
        }
    }
}

/// The type of what a path leads to.
pub(crate) fn outline_at(owner: Outline, path: &str) -> Option<Outline> {
    path.split('/').try_fold(owner, |owner, name| Some(owner.children().into_iter().find(|child| child.0 == name)?.1))
}

/// Hands out ids without looking at the document again.
pub(crate) struct Ids(Id);

impl Ids {
    /// The document's `idMax` rises by itself as they are used.
    pub(crate) fn after<D: Document>(document: &mut D) -> Result<Self> {
        new_id(document).map(|first| Self(Id(first.0 - 1)))
    }

    pub(crate) fn take(&mut self) -> Result<Id> {
        self.0 =
            Id(self.0.0.checked_add(1).ok_or_else(|| Error::new(Rule::Limit, "no id is left below 4294967296"))?);
        Ok(self.0)
    }
}

struct Reviser<'r, 'd> {
    shared: Shared<'d>,
    /// The old place of the document and the new one.
    places: Option<(&'r Path, &'r Path)>,
    outcome: Result<()>,
}

impl<'d> Reviser<'_, 'd> {
    fn revise(&mut self, element: Node<'d>, mut copy: NodeMut<'_>) -> Result<()> {
        if element.is_a("MeasurementResultsType") {
            hand_down(self.shared.next_share(element), &mut copy, &mut |_| true)?;
            if let Some(part) = self.shared.only_part.and_then(Node::id) {
                copy.set("ActualComponentIds/Id", part)?;
            }
        } else if let Some((old, new)) = self.places.filter(|_| element.name() == "ExternalQIFDocument")
            && let Some(uri) = text(element, "URI")
        {
            copy.set("URI", uris::moved(&uri, old, new))?;
        }
        Ok(())
    }
}

impl<'d> Copier<'d> for Reviser<'_, 'd> {
    fn wants(&mut self, member: Node<'d>) -> bool {
        // Those count the objects that there were.
        member.name() != "ValidationCounts" && !self.shared.is_traceability(member)
    }

    fn finish(&mut self, element: Node<'d>, copy: NodeMut<'_>) {
        if self.outcome.is_ok() {
            self.outcome = self.revise(element, copy);
        }
    }
}

fn renewed<D: Document>(mut document: D) -> Result<D> {
    let path = Names::of(document.root()).qp_id;
    root_mut(&mut document).set(path, QpId::random())?;
    Ok(document)
}

/// A copy with a QPId of its own, ready for further results, whose links hold from `location`.
pub(crate) fn of<D: Document>(document: &D, old: Option<&Path>, location: &Path) -> Result<D> {
    let places = old.map(|old| (old, location));
    let mut reviser = Reviser { shared: Shared::of(document.root()), places, outcome: Ok(()) };
    let copy = copied(document, &mut reviser)?;
    reviser.outcome.and_then(|()| renewed(copy))
}

/// A copy of just these sections.
pub(crate) fn excerpt<D: Document>(document: &D, sections: &[&str]) -> Result<D> {
    let others: Vec<_> = document.root().children().filter(|section| !sections.contains(&section.name())).collect();
    copied(document, &mut |member: Node<'_>| others.iter().all(|other| !other.is(member)))
}

/// A document that has just the release and the units of this one.
pub(crate) fn empty_like<D: Document>(document: &D) -> Result<D> {
    let mut empty = renewed(excerpt(document, &["QPId", "FileUnits"])?)?;
    root_mut(&mut empty).set("@idMax", 0)?;
    Ok(empty)
}

/// The id of the link to another document, which is added if there is none.
pub(crate) fn link(
    root: &mut NodeMut<'_>,
    ids: &mut Ids,
    to: (Option<&Path>, Node<'_>),
    location: &Path,
) -> Result<Id> {
    let refusal = || Error::new(Rule::UnsupportedRelease, "QIF 2.0 has no links between documents; upgrade it first");
    let wanted = qp_id(to.1).filter(|_| Names::of(root.node()).has_links).ok_or_else(refusal)?;
    let mut links = root.node().child("ExternalQIFReferences").into_iter().flat_map(Node::children);
    if let Some(known) = links.find(|link| qp_id(*link) == Some(wanted)).and_then(Node::id) {
        return Ok(known);
    }
    drop(links);
    let (id, mut link) = (ids.take()?, root.reborrow().at("ExternalQIFReferences")?.append("ExternalQIFDocument")?);
    link.set("@id", id)?;
    link.set("QPId", wanted)?;
    to.0.map_or(Ok(()), |file| link.set("URI", uris::of(file, location)))?;
    Ok(id)
}

/// Fails if a document breaks a rule of the schema that its sources all keep.
pub(crate) fn check<'s, D: Document>(document: &D, sources: impl Iterator<Item = &'s D>) -> Result<()> {
    let errors = |document: &D| {
        let findings = validate(document, &ValidateOptions::only_schema()).findings;
        findings.into_iter().filter(|finding| finding.severity == Severity::Error).collect::<Vec<_>>()
    };
    let found = errors(document);
    if found.is_empty() {
        return Ok(());
    }
    let inherited: HashSet<Rule> = sources.flat_map(errors).map(|finding| finding.rule).collect();
    found.into_iter().find(|finding| !inherited.contains(&finding.rule)).map_or(Ok(()), |mut finding| {
        finding.message.insert_str(0, "the new document would not be valid: ");
        Err(finding.into())
    })
}
