//! Identity constraints. A new one, or one that reaches further, can refuse what was valid.

use std::collections::BTreeSet;

use super::{Comparison, shown};
use crate::graph::{Constraint, Element, Graph, local};

pub(super) const UNCHECKED: &str = "it is no longer declared with its type, and a key or an IDREF may need that";

pub(super) struct Keys<'g> {
    /// The last step to each value that a constraint of the new schema compares, as `Name`, `@name` or `*`.
    compared: BTreeSet<(bool, &'g str)>,
    /// The keys that a new keyref refers to.
    referred: BTreeSet<&'g str>,
    /// The local names of the old schema's elements, and of the new one's.
    names: [BTreeSet<&'g str>; 2],
    pub(super) has_id_references: bool,
    /// There are those, or any constraint.
    pub(super) has_references: bool,
}

fn last_step(path: &str) -> (bool, &str) {
    let step = path.rsplit('/').next().unwrap_or(path);
    (step.starts_with('@'), local(step.trim_start_matches('@')))
}

impl<'g> Keys<'g> {
    pub(super) fn of(old: &'g Graph, new: &'g Graph) -> Self {
        let (mut compared, mut referred) = (BTreeSet::new(), BTreeSet::new());
        for element in new.all_elements() {
            for Constraint { refers, fields, selector, .. } in &element.constraints {
                referred.extend(refers.as_deref());
                for step in fields.iter().flat_map(|field| field.split('|')).map(last_step) {
                    let selected = selector.iter().map(|path| last_step(path)).filter(|_| step.1 == ".");
                    let own = |step: (bool, &'g str)| if step.1 == "." { (false, local(&element.name)) } else { step };
                    compared.extend(selected.map(own).chain([step]));
                }
            }
        }
        let names =
            [old, new].map(|graph| graph.all_elements().into_iter().map(|element| local(&element.name)).collect());
        let has_id_references = new.used_types().any(|ty| ty.starts_with("xs:IDREF"));
        Self { has_references: has_id_references || !compared.is_empty(), compared, referred, names, has_id_references }
    }

    pub(super) fn compares(&self, name: &str, is_attribute: bool) -> bool {
        [local(name), "*"].iter().any(|name| self.compared.contains(&(is_attribute, name)))
    }

    /// Whether a path has a step that no old document has, but in open content.
    fn is_beyond_old(&self, path: &str) -> bool {
        path.split('/').map(local).any(|step| self.names[1].contains(step) && !self.names[0].contains(step))
    }
}

impl<'g> Comparison<'g> {
    /// A path with URIs for its prefixes.
    fn expanded_path(&self, path: &str, is_old: bool) -> String {
        let graph = if is_old { self.old.graph } else { self.new.graph };
        let expanded = |step: &str| match step.contains(':') {
            true => {
                let uri = graph.uri(step.trim_start_matches('@'));
                format!("{}{{{}}}{}", step.starts_with('@'), if is_old { self.carried(uri) } else { uri }, local(step))
            }
            false => step.to_owned(),
        };
        path.split(['/', '|']).map(expanded).collect::<Vec<_>>().join("/")
    }

    pub(super) fn constraints(&mut self, path: &str, old: &'g Element, new: &'g Element) {
        for before in old.constraints.iter().filter(|before| before.refers.is_none()) {
            let is_it = |name: &'g str| self.new_name(name) == self.old_name(&before.name);
            if self.keys.referred.iter().any(|key| is_it(key))
                && !new.constraints.iter().any(|after| is_it(&after.name))
            {
                self.obstacle(&format!("{path}/{}", shown(&before.name)), "the key has moved, and a keyref needs it");
            }
        }
        for after in &new.constraints {
            let reach = |constraint: &Constraint, is_old: bool| -> BTreeSet<String> {
                let within = constraint.selector.iter().filter(|path| !self.keys.is_beyond_old(path));
                within.map(|path| self.expanded_path(path, is_old)).collect()
            };
            let fields = |constraint: &Constraint, is_old: bool| -> Vec<String> {
                constraint.fields.iter().map(|field| self.expanded_path(field, is_old)).collect()
            };
            let (selected, is_referred) = (reach(after, false), self.keys.referred.contains(&*after.name));
            let is_kept = |before: &'g Constraint| {
                let refers = before.refers.as_deref().map(|key| self.old_name(key));
                // Keyrefs find their key by its name, and need all that it had.
                let is_whole =
                    || self.old_name(&before.name) == self.new_name(&after.name) && reach(before, true) == selected;
                (before.is_key || !after.is_key)
                    && refers == after.refers.as_deref().map(|key| self.new_name(key))
                    && fields(before, true) == fields(after, false)
                    && if is_referred { is_whole() } else { selected.is_subset(&reach(before, true)) }
            };
            let is_known = old.constraints.iter().any(|before| local(&before.name) == local(&after.name));
            if (is_known || !selected.is_empty()) && !old.constraints.iter().any(is_kept) {
                let reason =
                    if is_known { "the identity constraint has changed" } else { "the identity constraint is new" };
                self.obstacle(&format!("{path}/{}", shown(&after.name)), reason);
            }
        }
    }
}
