//! What a document says of all its results at once. Where others join them, each must say it for itself.

use qif_model::{Node, Result};
use qif_runtime::rewriting::{Copier, NodeMut};

use super::Names;

const TRACEABILITY: &str = "InspectionTraceability";

/// The parts whose members are added to the results' own, each with its path there.
const LISTS: [(&str, &str); 3] = [
    ("Errors", "InspectionTraceability/Errors"),
    ("NotableEvents", "InspectionTraceability/NotableEvents"),
    ("NotedEvents", "InspectionTraceability/NotedEvents"),
];

pub(crate) struct Shared<'d> {
    traceability: Option<Node<'d>>,
    /// Where a document has one set of results and one part, the results need not name it.
    pub(crate) only_part: Option<Node<'d>>,
    is_first: bool,
}

impl<'d> Shared<'d> {
    pub(crate) fn of(root: Node<'d>) -> Self {
        let section = root.child(Names::of(root).section);
        let only = |type_name| {
            let mut all = crate::results::in_results(root, type_name).into_iter();
            all.next().filter(|_| all.len() == 0)
        };
        let has_no_part =
            only("MeasurementResultsType").is_some_and(|results| results.child("ActualComponentIds").is_none());
        Self {
            traceability: section.and_then(|section| section.child(TRACEABILITY)),
            only_part: only("ActualComponentType").filter(|_| has_no_part),
            is_first: true,
        }
    }

    pub(crate) fn is_traceability(&self, element: Node<'_>) -> bool {
        self.traceability.is_some_and(|own| own.is(element))
    }

    /// What some results say otherwise, and so cannot take over.
    pub(crate) fn overruled(&self, root: Node<'d>) -> Vec<Node<'d>> {
        let own: Vec<_> = crate::results::in_results(root, "MeasurementResultsType")
            .into_iter()
            .filter_map(|results| results.child(TRACEABILITY))
            .collect();
        let texts = |part: Node<'_>| part.descendants().filter_map(Node::text).collect::<Vec<_>>();
        let is_overruled = |part: &Node<'_>| {
            own.iter().filter_map(|own| own.child(part.name())).any(|said| texts(said) != texts(*part))
        };
        self.traceability
            .into_iter()
            .flat_map(Node::children)
            .filter(|part| !LISTS.iter().any(|(name, _)| *name == part.name()))
            .filter(is_overruled)
            .collect()
    }

    /// What the results do not say themselves. Objects, whose ids must stay unique, go to the first results alone.
    pub(crate) fn next_share(&mut self, results: Node<'d>) -> Vec<(&'static str, Node<'d>)> {
        let (mut share, is_first) = (Vec::new(), std::mem::take(&mut self.is_first));
        for part in self.traceability.into_iter().flat_map(Node::children) {
            let is_said = results.child(TRACEABILITY).is_some_and(|own| own.child(part.name()).is_some());
            let list = LISTS.iter().find(|(name, _)| *name == part.name()).map(|(_, path)| *path);
            match list {
                _ if !is_first && part.descendants().any(|inner| inner.id().is_some()) => {}
                Some(list) => share.extend(part.children().map(|member| (list, member))),
                None if !is_said => share.push((TRACEABILITY, part)),
                None => {}
            }
        }
        share
    }
}

/// Adds a share to the copy of some results.
pub(crate) fn hand_down<'d>(
    share: Vec<(&str, Node<'d>)>,
    results: &mut NodeMut<'_>,
    copier: &mut dyn Copier<'d>,
) -> Result<()> {
    share.into_iter().try_for_each(|(path, part)| results.reborrow().at(path)?.append_copy(part, copier).map(drop))
}
