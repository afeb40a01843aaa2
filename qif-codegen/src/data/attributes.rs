//! The attributes of two types.

use super::{Comparison, Expanded, shown};
use crate::api::naming;
use crate::graph::{ANY_SIMPLE_TYPE, ANY_TYPE, Attribute, Process, Wildcard};

impl<'g> Comparison<'g> {
    /// An old wildcard as it holds for a document that has been relabelled.
    pub(super) fn carried_wildcard(&self, wildcard: &Wildcard) -> Wildcard {
        let mut namespaces: Vec<String> = wildcard.namespaces.iter().map(|uri| self.carried(uri).to_owned()).collect();
        namespaces.sort();
        Wildcard { namespaces, ..*wildcard }
    }

    fn global_attribute(&self, name: Expanded<'_>) -> (Option<&'g Attribute>, Option<&'g Attribute>) {
        let (old, new) = (self.old.graph, self.new.graph);
        (
            self.old_key(name).and_then(|key| old.attributes.get(&key)),
            Self::key_in(new, name).and_then(|key| new.attributes.get(&key)),
        )
    }

    /// The type that declares an attribute, so that a change in a base is told once.
    fn declarer(&self, ty: &'g str, attribute: &Attribute) -> &'g str {
        let graph = self.old.graph;
        let mut declarers = graph
            .lineage(ty)
            .filter(|(_, ty)| graph.expand(&ty.attributes).iter().any(|own| own.name == attribute.name));
        declarers.next().map_or(ty, |(name, _)| name)
    }

    pub(super) fn attributes(&mut self, old_type: &'g str, new_type: &'g str) {
        let (before, after) = (self.old.graph.attributes_of(old_type), self.new.graph.attributes_of(new_type));
        let was_open = self.old.graph.wildcard_of(old_type).map(|wildcard| self.carried_wildcard(&wildcard));
        let is_open = self.new.graph.wildcard_of(new_type);
        let path = |ty: &str, attribute: &Attribute| format!("{}/@{}", shown(ty), shown(&attribute.name));
        for old in &before {
            let (name, path) = (self.old_name(&old.name), path(self.declarer(old_type, old), old));
            let process = is_open.as_ref().filter(|open| open.allows(name.0)).map(|open| open.process);
            match (after.iter().find(|new| self.new_name(&new.name) == name), process, self.global_attribute(name).1) {
                (Some(new), ..) => {
                    let is_version = self.root_types.contains(old_type)
                        && naming::snake(name.1).split('_').any(|word| word == "version");
                    self.attribute(&path, Some(old), new, is_version);
                }
                (None, Some(Process::Lax | Process::Strict), Some(new)) => self.attribute(&path, Some(old), new, false),
                (None, Some(Process::Skip | Process::Lax), _) if !self.keys.compares(&old.name, true) => {
                    self.value(&path, &old.ty, ANY_SIMPLE_TYPE)
                }
                _ => self.obstacle(&path, "the attribute is gone"),
            }
        }
        for new in &after {
            let name = self.new_name(&new.name);
            if before.iter().any(|old| self.old_name(&old.name) == name) {
                continue;
            }
            let graph = self.new.graph;
            let declarer = graph
                .lineage(new_type)
                .filter(|(ty, _)| graph.attributes_of(ty).iter().any(|own| own.name == new.name))
                .last();
            let path = path(declarer.map_or(new_type, |(name, _)| name), new);
            match was_open.as_ref().filter(|open| open.allows(name.0)).map(|open| open.process) {
                _ if new.required => self.obstacle(&path, "the attribute is new, and required"),
                Some(Process::Skip) => self.attribute(&path, None, new, false),
                Some(_) => self.attribute(&path, self.global_attribute(name).0, new, false),
                None if new.default.is_some() || new.fixed.is_some() => self.keyed_attribute(&path, new, false),
                None => {}
            }
        }
        if let Some(was_open) = was_open {
            self.open_attributes(old_type, &was_open, is_open.as_ref());
        }
    }

    fn open_attributes(&mut self, owner: &'g str, old: &Wildcard, new: Option<&Wildcard>) {
        let Some(new) = new.filter(|new| old.is_within(new) && old.process <= new.process) else {
            return self.obstacle(shown(owner), "it allows fewer undeclared attributes, or checks them more");
        };
        let graph = self.old.graph;
        for (name, declared) in self.new.graph.attributes.iter().filter(|_| new.process != Process::Skip) {
            let name = self.new_name(name);
            let (path, known) = (format!("@{}", name.1), self.global_attribute(name).0);
            match known {
                _ if !old.allows(name.0) => {}
                None if old.process == Process::Strict => {}
                None if owner != ANY_TYPE && graph.uri(owner) != self.old.main => {
                    self.caveat(&path, "open content has an attribute of this name, which is now declared");
                }
                _ => self.attribute(&path, known, declared, false),
            }
        }
        for name in graph.attributes.keys().filter(|_| new.process == Process::Strict) {
            let name = self.old_name(name);
            if old.allows(name.0) && self.global_attribute(name).1.is_none() {
                self.obstacle(&format!("@{}", name.1), "the global attribute is gone");
            }
        }
    }

    /// Without an `old` declaration it could have any text.
    fn attribute(&mut self, path: &str, old: Option<&'g Attribute>, new: &'g Attribute, is_version: bool) {
        let old_type = old.map_or(ANY_SIMPLE_TYPE, |old| &old.ty);
        let is_compared_alike = self.compares_alike(old_type, &new.ty);
        if new.required && old.is_none_or(|old| !old.required) {
            self.obstacle(path, "the attribute is required now");
        }
        let keeps = |fixed: &String| {
            let old = old.filter(|old| is_compared_alike && self.has_same_names(&old.prefixes, &new.prefixes));
            old.and_then(|old| old.fixed.as_ref()).is_some_and(|own| self.is_same_value(Some(&new.ty), own, fixed))
        };
        match new.fixed.as_ref().filter(|fixed| !keeps(fixed)) {
            Some(_) if is_version && old.is_some_and(|old| old.fixed.is_some()) => self.has_new_version = true,
            Some(_) => self.obstacle(path, "it has another fixed value"),
            None => self.value_unless_fixed(path, (old_type, old.and_then(|old| old.fixed.as_ref())), &new.ty),
        }
        let implied = |attribute: &'g Attribute| attribute.fixed.as_ref().or(attribute.default.as_ref());
        self.keyed_attribute(path, new, is_compared_alike && old.and_then(implied) == implied(new));
    }

    fn keyed_attribute(&mut self, path: &str, new: &Attribute, is_unchanged: bool) {
        if !is_unchanged && self.keys.compares(&new.name, true) {
            self.obstacle(path, "a key compares its value in another way");
        }
    }
}
