//! Which element an id names. In 2.0 that takes a choice, since ids need differ only within each key.

use super::references::Target;
use super::{Index, Indexed, Wanted};
use crate::error::finding::Rule;
use crate::xsd::keys::keyref_targets;

impl Index<'_> {
    /// The element of a document that has the target's id. `from` is the element that has the reference.
    ///
    /// Among several, the reference's keyref decides. Without one `is_wanted` does, and then the
    /// reference's name.
    pub(super) fn look_up(
        &self,
        document: usize,
        from: Option<usize>,
        target: Target,
        is_wanted: Wanted<'_>,
    ) -> Result<usize, (Rule, &'static str)> {
        let Some(all) = self.documents[document].repeated_ids.get(&target.id) else {
            return self.at_id(document, target.id).ok_or((Rule::UnresolvedReference, "names nothing"));
        };
        // No schema has so many keys for ids, and each reference would look at them all.
        if all.len() > 100 {
            return Err((Rule::DuplicateKey, "is the id of more than one object"));
        }
        let node = |at: usize| self.entries[at].node;
        let mut candidates = all.clone();
        match self.keyref_target(document, target).filter(|at| all.contains(at)) {
            Some(keyed) => candidates.retain(|at| std::ptr::eq(node(*at).field, node(keyed).field)),
            None => candidates.retain(|at| is_wanted(node(*at))),
        }
        let named = || candidates.iter().copied().filter(|at| from.is_some_and(|from| self.is_named_for(from, *at)));
        match (&candidates[..], &named().collect::<Vec<_>>()[..]) {
            // None is of the wanted kind, which the caller will say of the first.
            ([], _) => Ok(all[0]),
            ([only], _) | (_, [only]) => Ok(*only),
            _ => Err((Rule::DuplicateKey, "is the id of more than one object")),
        }
    }

    fn keyref_target(&self, document: usize, target: Target) -> Option<usize> {
        let Indexed { root, keyref_targets: known, .. } = &self.documents[document];
        let covered = known.get_or_init(|| keyref_targets(self.entries[*root].node, &|at| self.node_at(root + at)));
        covered.get(&target.source).map(|at| root + at)
    }

    /// Whether a reference, or the list around it, is named as `SubgroupIds` is for a `Subgroup`.
    fn is_named_for(&self, reference: usize, target: usize) -> bool {
        let target = self.entries[target].node;
        self.lineage(reference).take(2).any(|holder| target.is_namesake_of(self.entries[holder].node.name()))
    }
}
