//! Complex types and named groups, and what they may make of their bases.

use super::{Breach, Checker, shown};
use crate::graph::content::{Content, Order, Shape};
use crate::graph::{Block, ComplexType, ORIGINAL, Particle, Space, Term};

const RESTRICTION: &str = "derivation-ok-restriction";

impl<'g> Checker<'g> {
    fn content(&self, ty: &'g str) -> Content<'g> {
        Content::of_type(self.graph, &self.substitutions, ty)
    }

    pub(super) fn complex_type(&mut self, name: &'g str, ty: &'g ComplexType) {
        let (content, uses) = (self.content(name), self.uses_of(name));
        let inherited = ty.extends.as_ref().map(|base| self.graph.attributes_of(base)).unwrap_or_default();
        let mut breaches = self.attribute_list("ct-props-correct", &ty.attributes, &inherited, &uses);
        breaches.extend(
            misplaced_all(&content).into_iter().chain(self.inconsistency(&content)).chain(self.ambiguity(&content)),
        );
        if let Some(base) = &ty.restricts {
            let wider = self.wider_attributes(&uses, &self.uses_of(base));
            breaches
                .extend(wider.into_iter().map(|why| (RESTRICTION, why)).chain(self.restriction(ty, &content, base)));
        } else if let Some(base) = ty.extends.as_ref().or(ty.text.as_ref()) {
            breaches.extend(self.extension(name, ty, base).map(|why| ("cos-ct-extends", why)));
        }
        self.note(&ty.written, name, breaches);
    }

    fn extension(&self, name: &'g str, ty: &'g ComplexType, base: &'g str) -> Option<String> {
        let graph = self.graph;
        let written = graph
            .complex_types
            .get(base)
            .map(|base| &base.written)
            .or(graph.simple_types.get(base).map(|base| &base.written));
        if written.is_some_and(|written| written.forbids("extension")) && !base.starts_with(&format!("{name}/Text")) {
            return Some(format!("{} is final for extension", shown(base)));
        }
        let own = ty.particle.as_ref().and_then(|particle| Content::of(graph, &self.substitutions, particle, name));
        let adds_content = ty.mixed || own.is_some_and(|own| !own.is_void());
        let has_content = graph.is_mixed(base) || graph.value_type(base).is_some() || !self.content(base).is_void();
        (adds_content && has_content && ty.mixed != graph.is_mixed(base))
            .then(|| format!("it and its base {} must both be mixed, or neither", shown(base)))
    }

    fn restriction(&self, ty: &'g ComplexType, own: &Content<'g>, base: &'g str) -> Option<Breach> {
        let (graph, inherited) = (self.graph, self.content(base));
        let why = match (&ty.text, graph.text_of(base)) {
            _ if graph.complex_types[base].written.forbids("restriction") => "is final for restriction",
            (Some(text), Some(other)) if graph.derives(text, other, &Block::default()) => return None,
            (Some(_), Some(_)) => "has text of a type that its own is not derived from",
            (Some(_), None) if graph.is_mixed(base) && inherited.is_emptiable() => return None,
            (Some(_), None) => "does not allow text alone",
            (None, Some(_)) => "has simple content",
            (None, None) if ty.mixed && !graph.is_mixed(base) => "is not mixed",
            (None, None) => return self.wider_content(own, &inherited),
        };
        Some((RESTRICTION, format!("its base {} {why}", shown(base))))
    }

    pub(super) fn groups(&mut self) {
        let graph = self.graph;
        for (name, group) in &graph.groups {
            let content = |particle: &'g Particle| Content::of(graph, &self.substitutions, particle, name);
            let Some(own) = content(group) else { continue };
            let mut breaches = Vec::from_iter(misplaced_all(&own).into_iter().chain(self.inconsistency(&own)));
            // A redefinition that does not hold the original must restrict it.
            let (original, mut holds_original) = (format!("{name}{ORIGINAL}"), false);
            group.walk(&mut |part| holds_original |= matches!(&part.term, Term::Group(inner) if *inner == original));
            let original = graph.groups.get(&original).filter(|_| !holds_original).and_then(content);
            breaches.extend(original.and_then(|original| self.wider_content(&own, &original)));
            self.note_global(Space::Group, name, breaches);
        }
        for (name, group) in &graph.attribute_groups {
            let (own, original) = (self.uses_in(&group.attributes), format!("{name}{ORIGINAL}"));
            let mut breaches = self.attribute_list("ag-props-correct", &group.attributes, &[], &own);
            if let Some(original) =
                graph.attribute_groups.get(&original).filter(|_| !group.attributes.groups.contains(&original))
            {
                let wider = self.wider_attributes(&own, &self.uses_in(&original.attributes));
                breaches.extend(wider.into_iter().map(|why| ("src-redefine", why)));
            }
            self.note_global(Space::AttributeGroup, name, breaches);
        }
    }
}

fn misplaced_all(content: &Content<'_>) -> Option<Breach> {
    fn has_all(content: &Content<'_>) -> bool {
        matches!(content.shape, Shape::Group(Order::All, _)) || content.parts().iter().any(has_all)
    }
    let is_misplaced = content.parts().iter().any(has_all) || (content.occurs.repeats() && has_all(content));
    is_misplaced.then(|| {
        ("cos-all-limited", "an xs:all must be the whole content, with nothing inherited, and not repeat".to_owned())
    })
}
