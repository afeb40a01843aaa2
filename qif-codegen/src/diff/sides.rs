//! The two APIs that are compared, and which type of the one became which of the other.

use std::collections::BTreeMap;

use crate::api::{Api, Key};
use crate::graph::{local, split};

/// The two APIs, and the new key of each old type that is still there.
pub(super) struct Sides<'a> {
    pub(super) old: &'a Api,
    pub(super) new: &'a Api,
    pub(super) successors: BTreeMap<Key, Key>,
}

impl Sides<'_> {
    /// An old type as it would be spelled now, so that a renaming is told once and not at each use.
    pub(super) fn carried_over(&self, key: &str) -> String {
        let aliased = self.old.aliased(key, &|inner| self.carried_over(inner));
        aliased.unwrap_or_else(|| {
            self.successors.get(key).map_or_else(|| self.old.path(key), |successor| self.new.path(successor))
        })
    }

    /// Whether an old type is this new one, by name and not only in Rust.
    pub(super) fn is_same_type(&self, old: &str, new: &str) -> bool {
        self.successors.get(old).map_or(old, String::as_str) == new
    }
}

/// A name without the prefix of the main namespace, which changes with each release.
pub(super) fn xsd_name(api: &Api, name: &str) -> String {
    if split(name).0 == api.main { local(name).trim_start_matches('/') } else { name }.to_owned()
}
