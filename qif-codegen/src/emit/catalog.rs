//! The keys by which the words of one type name another, and the list in which the runtime looks them up.

use std::collections::{BTreeMap, HashMap};

use super::Emitter;
use crate::api::{Api, Body, Item, Origin};
use crate::graph::local;

/// What messages call a type.
pub(super) fn table_name(item: &Item) -> &str {
    if item.origin == Origin::NamedType { local(&item.xsd) } else { &item.rust }
}

/// From the API's key of each type to the runtime's, which its `Entry` explains.
pub(super) struct Catalog<'a>(HashMap<&'a str, String>);

impl<'a> Catalog<'a> {
    pub(super) fn of(api: &'a Api) -> Self {
        let (mut keys, mut counts) = (HashMap::new(), HashMap::new());
        for (key, item) in &api.items {
            let name = table_name(item);
            let count = *counts.entry(name).and_modify(|count| *count += 1).or_insert(1);
            keys.insert(key.as_str(), if count == 1 { name.to_owned() } else { format!("{name}#{count}") });
        }
        let members = api.items.values().flat_map(Item::members).chain(&api.elements).chain(&api.attributes);
        let bases = api.items.values().filter(|item| item.simple().is_none()).flat_map(|item| &item.base);
        for used in members.map(|member| &member.ty).chain(bases) {
            keys.entry(used).or_insert_with(|| used.clone());
        }
        Self(keys)
    }

    pub(super) fn key(&self, key: &str) -> &str {
        &self.0[key]
    }
}

impl Emitter<'_> {
    pub(super) fn entries(&self) -> String {
        let sorted: BTreeMap<&String, &str> = self.catalog.0.iter().map(|(key, listed)| (listed, *key)).collect();
        let entry = |(listed, key): (&&String, &&str)| match self.api.items.get(*key).map(|item| &item.body) {
            Some(Body::Struct(_)) => format!("    t::Of::<{}>::RECORD,\n", self.spell(key)),
            Some(Body::Choice { .. }) => format!("    t::Of::<{}>::CHOICE,\n", self.spell(key)),
            Some(Body::Simple(_)) | None => format!("    t::Entry::Simple({listed:?}, &{}),\n", self.table(key)),
        };
        format!("static ENTRIES: &[t::Entry] = &[\n{}];\n", sorted.iter().map(entry).collect::<String>())
    }
}
