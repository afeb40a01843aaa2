//! Declarations of elements, their types, and the types that `xsi:type` can give them.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use super::keys::UNCHECKED;
use super::{Comparison, Expanded, shown};
use crate::graph::content::Content;
use crate::graph::{ANY_TYPE, Block, Element, Graph, Process, Substitutions, Wildcard, is_anonymous};

/// What a wildcard allows of an element that it does not check.
pub(super) static UNDECLARED: LazyLock<Element> =
    LazyLock::new(|| Element { ty: ANY_TYPE.to_owned(), nillable: true, ..Element::default() });

fn is_abstract(graph: &Graph, ty: &str) -> bool {
    graph.complex_types.get(ty).is_some_and(|ty| ty.is_abstract)
}

/// For each type, those that are or come from it and that `xsi:type` can name.
pub(super) fn descendants(graph: &Graph) -> BTreeMap<&str, Vec<&str>> {
    let mut found: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    let all = graph.complex_types.keys().chain(graph.simple_types.keys());
    for ty in all.filter(|ty| !is_anonymous(ty) && !is_abstract(graph, ty)) {
        graph.ancestry(ty).for_each(|base| found.entry(base).or_default().push(ty));
    }
    found
}

/// The types of the global elements, but for those that a child can have.
pub(super) fn only_roots(graph: &Graph) -> BTreeSet<&str> {
    let mut types: BTreeSet<&str> = graph.elements.values().map(|element| &*element.ty).collect();
    let (substitutions, mut inner) = (Substitutions::of(graph), BTreeSet::new());
    for (name, ty) in &graph.complex_types {
        let content = ty.particle.as_ref().and_then(|particle| Content::of(graph, &substitutions, particle, name));
        inner.extend(content.iter().flat_map(Content::leaves).flat_map(Content::members).map(|element| &*element.ty));
    }
    types.retain(|ty| !graph.lineage(ty).any(|(base, _)| inner.contains(&**base)));
    types
}

impl<'g> Comparison<'g> {
    pub(super) fn old_global(&self, name: Expanded<'_>) -> Option<&'g Element> {
        self.old.graph.elements.get(&self.old_key(name)?)
    }

    pub(super) fn new_global(&self, name: Expanded<'_>) -> Option<&'g Element> {
        self.new.graph.elements.get(&Self::key_in(self.new.graph, name)?)
    }

    /// Any global element can be a document's root.
    pub(super) fn roots(&mut self) {
        for (name, element) in self.old.graph.elements.iter().filter(|(_, element)| !element.is_abstract) {
            match self.new_global(self.old_name(name)) {
                Some(new) => self.element(shown(name), element, new),
                None => self.obstacle(shown(name), "the global element is gone"),
            }
        }
    }

    pub(super) fn element(&mut self, path: &str, old: &'g Element, new: &'g Element) {
        if !self.seen_elements.insert([old, new].map(|element| std::ptr::from_ref(element).addr())) {
            return;
        }
        let (old_graph, new_graph) = (self.old.graph, self.new.graph);
        let [old_value, new_value] = [old, new].map(|element| element.fixed.as_ref().or(element.default.as_ref()));
        let (old_text, new_text) = (old_graph.value_type(&old.ty), new_graph.value_type(&new.ty));
        let is_compared_alike = match (old_text, new_text) {
            (Some(old), Some(new)) => self.compares_alike(old, new),
            (old, new) => old.is_none() && new.is_none(),
        };
        let keeps_fixed = |fixed: &String| {
            old.fixed.as_ref().is_some_and(|own| {
                is_compared_alike
                    && self.is_same_value(new_text, own, fixed)
                    && self.has_same_names(&old.prefixes, &new.prefixes)
            })
        };
        // An empty element has the default under whichever type `xsi:type` gives it.
        let derived = self.descendants.get(&*old.ty).into_iter().flatten().filter(|ty| !old_graph.is_simple(ty));
        let mut types = derived.filter_map(|ty| self.namesake(ty)).chain([&*new.ty]);
        let refuses_empty = |ty| match (new_graph.value_type(ty), new_value) {
            (Some(text), _) => !self.new.values.accepts(text, new_value.map_or("", String::as_str)),
            (None, value) => value.is_some() && !new_graph.is_mixed(ty),
        };
        let is_emptied = old_value != new_value && types.any(refuses_empty);
        let reasons = [
            (new.is_abstract, "it is abstract now"),
            (old.nillable && !new.nillable && old.fixed.is_none() && !old.name.is_empty(), "it is no longer nillable"),
            (new.fixed.as_ref().is_some_and(|fixed| !keeps_fixed(fixed)), "it has another fixed value"),
            (is_emptied && new_value.is_none(), "it has lost its default, so it cannot be empty"),
            (is_emptied && new_value.is_some(), "its default does not fit each type that xsi:type can give it"),
            (new.ty == ANY_TYPE && old.ty != ANY_TYPE && self.keys.has_references, UNCHECKED),
            (
                self.keys.compares(&new.name, false)
                    && (!is_compared_alike || old_value != new_value || (new.nillable && !old.nillable)),
                "a key compares its value in another way",
            ),
        ];
        reasons.into_iter().filter(|(holds, _)| *holds).for_each(|(_, reason)| self.obstacle(path, reason));
        self.constraints(path, old, new);
        if !is_abstract(old_graph, &old.ty) {
            match (old_graph.is_simple(&old.ty) && new_graph.is_simple(&new.ty), is_abstract(new_graph, &new.ty)) {
                (true, _) => self.value_unless_fixed(path, (&old.ty, old.fixed.as_ref()), &new.ty),
                (_, true) => self.obstacle(path, "its type is abstract now"),
                (false, false) => self.later(&old.ty, &new.ty),
            }
        }
        self.derived_types((&old.ty, &old_graph.blocks_of(old)), (&new.ty, &new_graph.blocks_of(new)), false);
    }

    /// `is_rare` says that hardly any document has `xsi:type` at this place, whatever it names.
    fn derived_types(&mut self, old: (&'g str, &Block), new: (&'g str, &Block), is_rare: bool) {
        let blocks = [old.1.extension, old.1.restriction, new.1.extension, new.1.restriction];
        if !is_rare && !self.seen_derived.insert((old.0, new.0, blocks)) {
            return;
        }
        let (old_graph, new_graph) = (self.old.graph, self.new.graph);
        if old.0 != new.0 && old.0.starts_with("xs:") && !new_graph.derives(old.0, new.0, new.1) && old.0 != ANY_TYPE {
            self.caveat(shown(old.0), "xsi:type names it, where the declared type is now another");
        }
        // A union's members count as derived from it.
        let (mut bases, mut candidates) = (vec![old.0], BTreeSet::<&str>::new());
        while let Some(base) = bases.pop() {
            candidates.extend(self.descendants.get(base).into_iter().flatten());
            bases.extend(self.old.values.steps(base).flat_map(|step| &step.union_of).map(String::as_str));
        }
        for ty in candidates.into_iter().filter(|ty| old_graph.derives(ty, old.0, old.1)) {
            match self.namesake(ty).filter(|own| new_graph.derives(own, new.0, new.1) && !is_abstract(new_graph, own)) {
                Some(own) if old_graph.is_simple(ty) && new_graph.is_simple(own) => self.value(shown(ty), ty, own),
                Some(own) => self.later(ty, own),
                None if is_rare || ty == old.0 || old_graph.is_simple(ty) => {
                    self.caveat(shown(ty), "xsi:type names it, where that adds nothing or in open content");
                }
                None => self.obstacle(shown(ty), "xsi:type can no longer name it everywhere that it could"),
            }
        }
    }

    /// Content that a wildcard checks where it can. In it, the new schema may know names that the old one did not.
    pub(super) fn open_content(&mut self, owner: &'g str, wildcard: &Wildcard) {
        let own = self.old_name(owner).0;
        if !self.seen_open.insert((if owner == ANY_TYPE { ANY_TYPE } else { own }, format!("{wildcard:?}"))) {
            return;
        }
        self.derived_types((ANY_TYPE, &Block::default()), (ANY_TYPE, &Block::default()), true);
        for (name, element) in &self.new.graph.elements {
            let name = self.new_name(name);
            let is_harmless = element.ty == ANY_TYPE
                && !element.is_abstract
                && element.fixed.is_none()
                && element.constraints.is_empty();
            if self.old_global(name).is_some() || is_harmless {
                continue;
            }
            // One schema's open content is hardly where documents have names that another schema did not declare.
            if wildcard.process == Process::Lax && wildcard.allows(name.0) && (owner == ANY_TYPE || own == name.0) {
                self.obstacle(name.1, "it is a new global element, and open content could have one of its name");
            } else {
                self.caveat(name.1, "open content has an element of this name, which is now declared");
            }
        }
    }

    /// Where at least one is complex.
    pub(super) fn types(&mut self, old: &'g str, new: &'g str) {
        let (old_graph, new_graph) = (self.old.graph, self.new.graph);
        self.attributes(old, new);
        let before = Content::of_type(old_graph, &self.old.substitutions, old);
        let after = Content::of_type(new_graph, &self.new.substitutions, new);
        let has_text = old_graph.is_mixed(old) || old_graph.value_type(old).is_some();
        match (old_graph.value_type(old), new_graph.value_type(new)) {
            (Some(old_text), Some(new_text)) => {
                let owner = old_graph.levels(old).last().map_or(old, |(first, _)| first);
                self.value(shown(owner), old_text, new_text);
            }
            (None, Some(text)) if old_graph.is_empty(old) && self.new.values.accepts(text, "") => {}
            (None, Some(text)) if before.is_void() && self.is_any_text(text) => {}
            (None, Some(_)) => self.obstacle(shown(old), "its content is a simple value now"),
            _ if has_text && !new_graph.is_mixed(new) => self.obstacle(shown(old), "it can no longer have text"),
            _ if before.is_void() && new_graph.is_empty(new) && !old_graph.is_empty(old) => {
                self.obstacle(shown(old), "it can no longer have whitespace");
            }
            _ => self.content(&before, &after),
        }
    }
}
