//! Types: which correspond, and how each pair differs.

use std::collections::{BTreeMap, BTreeSet};

use super::change::{Change, Site};
use super::renames::Newcomers;
use super::sides::{Sides, xsd_name};
use super::{globals, members, methods};
use crate::api::{Api, Body, Facet, Form, Item, Variety};
use crate::graph::local;

pub(crate) fn kind(item: &Item) -> String {
    match (&item.body, item.simple().map(|simple| &simple.form)) {
        (Body::Choice { variants, .. }, _) if !variants.is_empty() => "enum",
        (Body::Struct(_) | Body::Choice { .. }, _) => "struct",
        (_, Some(Form::Enumeration(_))) => "enumeration",
        (_, Some(Form::Union(_))) => "union",
        _ => "alias",
    }
    .to_owned()
}

pub(super) fn compare(sides: &Sides<'_>) -> Vec<Change> {
    let (old, new, added) = (sides.old, sides.new, sides.added());
    let mut changes = Vec::new();
    let mut at = |api: &Api, key: &str, note: &mut dyn FnMut(&mut Site<'_>)| {
        let item = &api.items[key];
        note(&mut Site {
            rust_path: api.path(key),
            xsd_path: xsd_name(api, &item.xsd),
            file: &api.modules[&item.module].file,
            changes: &mut changes,
        });
    };
    let newcomers = Newcomers::of(added.iter().map(|key| &*new.items[*key].rust));
    for (key, item) in old.items.iter().filter(|(key, _)| !sides.successors.contains_key(*key)) {
        at(old, key, &mut |site| {
            site.note("type-removed", true, Some(kind(item)), None);
            site.hint_at(&newcomers.like(&sides.dictionary.likeliest(&item.rust), false));
        });
    }
    added.into_iter().for_each(|key| {
        at(new, key, &mut |site| _ = site.note("type-added", false, None, Some(kind(&new.items[key]))))
    });
    for (old_key, new_key) in &sides.successors {
        at(old, old_key, &mut |site| {
            _ = site.note("type-renamed", true, Some(old.path(old_key)), Some(new.path(new_key)))
        });
        at(new, new_key, &mut |site| item(sides, old_key, new_key, site));
    }
    globals::compare(sides, &mut changes);
    changes
}

fn item(sides: &Sides<'_>, old_key: &str, new_key: &str, site: &mut Site<'_>) {
    let (old, new) = (&sides.old.items[old_key], &sides.new.items[new_key]);
    if old.rust == new.rust && sides.old.path(old_key) == sides.new.path(new_key) {
        site.note("type-moved", true, Some(old.module.clone()), Some(new.module.clone()));
        site.note("xsd-name-changed", false, Some(local(&old.xsd).to_owned()), Some(local(&new.xsd).to_owned()));
    }
    if site.note("type-kind-changed", true, Some(kind(old)), Some(kind(new))) {
        return;
    }
    let traits = |item: &Item| {
        let named = ["ABSTRACT", "MIXED", "UNORDERED", "BLOCKS_EXTENSION", "BLOCKS_RESTRICTION"]
            .into_iter()
            .filter(|flag| item.is(flag));
        Some(named.map(|flag| flag.to_lowercase().replace('_', " ")).collect::<Vec<_>>().join(", "))
            .filter(|traits| !traits.is_empty())
    };
    site.note("type-property-changed", false, traits(old), traits(new));
    let is_same_base = match (&old.base, &new.base) {
        (Some(old), Some(new)) => sides.is_same_type(old, new),
        (old, new) => old == new,
    };
    let embedding_differs = old.embedded_base().is_some() != new.embedded_base().is_some();
    if !is_same_base || embedding_differs {
        let base = |api: &Api, item: &Item| {
            item.base.as_ref().map(|base| {
                format!(
                    "{} {}",
                    if item.embedded_base().is_some() { "extends" } else { "restricts" },
                    xsd_name(api, base)
                )
            })
        };
        site.note("base-changed", old.embedded_base().is_some(), base(sides.old, old), base(sides.new, new));
    }
    if old.simple().is_some() {
        return simple(sides, (old_key, old), (new_key, new), site);
    }
    let before = site.changes.len();
    members::compare(sides, old, new, site);
    // What follows from a breaking change of the fields has been told with it.
    if site.changes[before..].iter().all(|change| !change.breaking || matches!(change.rule, "required-field-added"))
        && is_same_base
    {
        methods::compare(sides, old, new, site);
    }
    methods::constructor(sides, old, new, site);
}

fn simple(sides: &Sides<'_>, (old_key, old): (&str, &Item), (new_key, new): (&str, &Item), site: &mut Site<'_>) {
    let (Some(old), Some(new)) = (old.simple(), new.simple()) else { return };
    let variants = |form: &Form, spell: &dyn Fn(&str) -> String| match form {
        Form::Enumeration(values) => values.iter().cloned().collect(),
        Form::Union(members) => members.iter().map(|(variant, member)| (variant.clone(), spell(member))).collect(),
        _ => BTreeMap::new(),
    };
    let (before, after) =
        (variants(&old.form, &|key| sides.carried_over(key)), variants(&new.form, &|key| sides.new.resolved(key)));
    for name in before.keys().chain(after.keys()) {
        let (rule, breaking) = match (before.get(name), after.get(name)) {
            (Some(_), None) => ("variant-removed", true),
            (None, _) => ("variant-added", true),
            _ if matches!(new.form, Form::Union(_)) => ("field-type-changed", true),
            _ => ("xsd-name-changed", false),
        };
        site.inside(name, "").note(rule, breaking, before.get(name).cloned(), after.get(name).cloned());
    }
    // An alias of an alias changes with it, and only that one is told.
    let follows = matches!((&old.form, &new.form), (Form::Alias(a), Form::Alias(b)) if sides.is_same_type(a, b));
    if before.is_empty() && !follows && sides.carried_over(old_key) != sides.new.resolved(new_key) {
        site.note("alias-changed", true, Some(sides.old.resolved(old_key)), Some(sides.new.resolved(new_key)));
    }
    let (before, after) = (facets(sides.old, &old.facets, &old.variety), facets(sides.new, &new.facets, &new.variety));
    for name in before.keys().chain(after.keys()).filter(|name| {
        before.contains_key(*name) == after.contains_key(*name)
            || !matches!(&***name, "whiteSpace" | "item" | "members")
    }) {
        let shown = |facets: &BTreeMap<String, String>| facets.get(name).map(|value| format!("{name} {value}"));
        site.note("facet-changed", false, shown(&before), shown(&after));
    }
}

fn facets(api: &Api, facets: &[Facet], variety: &Variety) -> BTreeMap<String, String> {
    let own = facets.iter().filter_map(|facet| match facet {
        Facet::Size(name, size) => Some((name.clone(), size.to_string())),
        Facet::Bound(name, bound) => Some((name.clone(), bound.clone())),
        Facet::Enumeration(values) => Some((
            "enumeration".to_owned(),
            values.iter().cloned().collect::<BTreeSet<_>>().into_iter().collect::<Vec<_>>().join(" "),
        )),
        Facet::Pattern { source, .. } => Some(("pattern".to_owned(), source.clone())),
        Facet::Names(names) => Some((
            "names".to_owned(),
            names.iter().map(|(uri, local)| format!("{{{uri}}}{local}")).collect::<Vec<_>>().join(" "),
        )),
        Facet::ValueOf(_) => None,
    });
    let implied = match variety {
        Variety::Text(whitespace) => Some(("whiteSpace", whitespace.to_lowercase())),
        Variety::List(item) => Some(("item", xsd_name(api, item))),
        Variety::Union(members) => {
            Some(("members", members.iter().map(|member| xsd_name(api, member)).collect::<Vec<_>>().join(" ")))
        }
        Variety::Atomic(_) => None,
    };
    own.chain(implied.map(|(name, value)| (name.to_owned(), value))).collect()
}
