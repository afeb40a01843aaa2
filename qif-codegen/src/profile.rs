//! QIF's conventions, as data. `qif-profile.toml` says what each entry means.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::graph::{Graph, local};
use crate::{Error, Result};

/// The default one is empty, and recognises nothing.
#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Profile {
    pub(crate) document: String,
    recognised_by: Vec<String>,
    pub(crate) version_attribute: String,
    pub(crate) id_attribute: String,
    pub(crate) id_max_attribute: String,
    pub(crate) count_attributes: Vec<String>,
    pub(crate) reference_element: String,
    pub(crate) reference_endings: Vec<String>,
    pub(crate) external_ids_element: String,
    pub(crate) places_attribute: String,
    pub(crate) item_size_attribute: String,
    pub(crate) values: Vec<ValueEntry>,
    pub(crate) list_items: BTreeMap<String, String>,
    pub(crate) unit_attributes: BTreeMap<String, String>,
    pub(crate) counts: Vec<CountEntry>,
    pub(crate) list_elements: BTreeMap<String, ListEntry>,
    pub(crate) roles: Vec<RoleEntry>,
    pub(crate) care: Vec<RoleEntry>,
    pub(crate) names: BTreeMap<String, String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ValueEntry {
    pub(crate) rust: String,
    pub(crate) base: String,
    pub(crate) pattern: String,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct CountEntry {
    pub(crate) types: Vec<String>,
    pub(crate) of: Vec<String>,
    pub(crate) width: Option<u8>,
    pub(crate) other_width: Option<u8>,
    pub(crate) since: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ListEntry {
    pub(crate) width: u8,
    pub(crate) points: bool,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct RoleEntry {
    pub(crate) flag: String,
    pub(crate) types: Vec<String>,
    pub(crate) elements: Vec<String>,
    pub(crate) children: Vec<String>,
    pub(crate) since: String,
}

impl Profile {
    /// QIF's profile if the schema is QIF or builds on it, and else the empty one.
    pub(crate) fn of(graph: &Graph) -> Result<Self> {
        let profile: Self = toml::from_str(include_str!("qif-profile.toml"))
            .map_err(|error| Error::new(format!("the profile is faulty: {error}")))?;
        let mut types = graph.simple_types.keys().chain(graph.complex_types.keys());
        let is_qif = graph.elements.keys().any(|name| local(name) == profile.document)
            || types.any(|name| matches_any(&profile.recognised_by, local(name)));
        Ok(if is_qif { profile } else { Self::default() })
    }
}

pub(crate) fn matches_any(patterns: &[String], name: &str) -> bool {
    patterns.iter().any(|pattern| matches(pattern, name))
}

fn matches(pattern: &str, name: &str) -> bool {
    match pattern.split_once('*') {
        None => pattern == name,
        Some((start, rest)) => name
            .strip_prefix(start)
            .is_some_and(|name| (0..=name.len()).filter_map(|at| name.get(at..)).any(|tail| matches(rest, tail))),
    }
}
