//! The two APIs that are compared, and which type of the one became which of the other.

use std::collections::{BTreeMap, BTreeSet};

use super::renames::{self, Dictionary};
use crate::api::{Api, Key};
use crate::graph::{shown, split};

/// The two APIs, and the new key of each old type that is still there.
pub(crate) struct Sides<'a> {
    pub(crate) old: &'a Api,
    pub(crate) new: &'a Api,
    pub(crate) successors: BTreeMap<Key, Key>,
    pub(crate) dictionary: Dictionary,
}

impl<'a> Sides<'a> {
    pub(crate) fn of(old: &'a Api, new: &'a Api) -> Self {
        let by_path: BTreeMap<String, &Key> = new.items.keys().map(|key| (new.path(key), key)).collect();
        let kept = old.items.keys().filter_map(|key| Some((key.clone(), (*by_path.get(&old.path(key))?).clone())));
        let mut successors = kept.collect();
        let dictionary = renames::pair(old, new, &mut successors);
        Self { old, new, successors, dictionary }
    }

    pub(super) fn added(&self) -> Vec<&'a Key> {
        let taken: BTreeSet<&Key> = self.successors.values().collect();
        self.new.items.keys().filter(|key| !taken.contains(key)).collect()
    }

    /// An old type as it would be spelled now, so that a renaming is told once and not at each use.
    pub(crate) fn carried_over(&self, key: &str) -> String {
        let aliased = self.old.aliased(key, &|inner| self.carried_over(inner));
        aliased.unwrap_or_else(|| {
            self.successors.get(key).map_or_else(|| self.old.path(key), |successor| self.new.path(successor))
        })
    }

    /// Whether an old type is this new one, by name and not only in Rust.
    pub(crate) fn is_same_type(&self, old: &str, new: &str) -> bool {
        self.successors.get(old).map_or(old, String::as_str) == new
    }
}

/// A name without the prefix of the main namespace, which changes with each release.
pub(crate) fn xsd_name(api: &Api, name: &str) -> String {
    if split(name).0 == api.main { shown(name) } else { name }.to_owned()
}
