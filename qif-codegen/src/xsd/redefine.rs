//! `xs:redefine`. A redefinition takes a component's name everywhere, and what it replaces gets another.

use std::collections::{BTreeMap, BTreeSet};

use roxmltree::{Document, Node};

use super::sources::Source;
use crate::graph::{Space, XS};

fn space_of(definition: Node<'_, '_>) -> Option<Space> {
    match definition.tag_name().name() {
        "simpleType" | "complexType" => Some(Space::Type),
        "group" => Some(Space::Group),
        "attributeGroup" => Some(Space::AttributeGroup),
        _ => None,
    }
}

/// The redefinition that a reference is the own one of, if it has the same name: as a type's base, or as a group in a group.
pub(crate) fn around<'d, 't>(reference: Node<'d, 't>) -> Option<Node<'d, 't>> {
    let is_definition = |node: &Node<'_, '_>| space_of(*node).is_some() || node.has_tag_name((XS, "element"));
    let definition = reference.ancestors().skip(1).find(is_definition)?;
    let is_own_kind = match reference.tag_name().name() {
        "restriction" | "extension" => space_of(definition) == Some(Space::Type),
        "group" | "attributeGroup" => reference.tag_name() == definition.tag_name(),
        _ => false,
    };
    (is_own_kind && definition.parent_element()?.has_tag_name((XS, "redefine"))).then_some(definition)
}

/// For each space and local name, what each redefinition of it replaces it in.
pub(super) struct Redefinitions(BTreeMap<(Space, String), Vec<BTreeSet<usize>>>);

impl Redefinitions {
    pub(super) fn of(sources: &[Source], documents: &[Document<'_>]) -> Self {
        let mut all: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (own, document) in documents.iter().enumerate() {
            for redefine in document.root_element().children().filter(|node| node.has_tag_name((XS, "redefine"))) {
                let mut pending = Vec::from_iter(sources[own].includes.get(&redefine.range().start));
                let mut reached = BTreeSet::new();
                while let Some(next) = pending.pop() {
                    if *next != own && reached.insert(*next) {
                        pending.extend(sources[*next].includes.values());
                    }
                }
                for definition in redefine.children() {
                    let subject = space_of(definition).zip(definition.attribute("name"));
                    subject.into_iter().for_each(|(space, name)| {
                        all.entry((space, name.trim().to_owned())).or_default().push(reached.clone())
                    });
                }
            }
        }
        Self(all)
    }

    /// How many redefinitions lie over a definition.
    pub(super) fn depth(&self, space: Space, local: &str, source: usize) -> usize {
        let all = self.0.get(&(space, local.to_owned())).into_iter().flatten();
        all.filter(|replaced_in| replaced_in.contains(&source)).count()
    }
}
