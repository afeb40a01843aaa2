//! Constructors, methods and impls.

use std::collections::{BTreeMap, BTreeSet};

use super::change::Site;
use super::sides::Sides;
use crate::api::{Ability, Api, Does, Item, Method};

/// A change in the constructor's own parameters. One in those of the base is told there.
pub(super) fn constructor(sides: &Sides<'_>, old: &Item, new: &Item, site: &mut Site<'_>) {
    let own = |api: &Api, item: &Item, spell: &dyn Fn(&str) -> String| {
        let (parameters, inherited) = item.constructor()?;
        let skipped = if old.embedded_base().is_some() == new.embedded_base().is_some() { inherited } else { 0 };
        Some(parameters[skipped..].iter().map(|parameter| api.parameter(parameter, spell)).collect::<Vec<_>>())
    };
    let shown = |api: &Api, item: &Item| {
        item.methods.first().map(|new| format!("new{}", api.signature(new, true, &|key| api.path(key))))
    };
    let names = |item: &Item| {
        item.constructor().map(|(parameters, inherited)| {
            parameters[inherited..].iter().map(|parameter| parameter.rust.clone()).collect::<Vec<_>>()
        })
    };
    let is_retyped =
        own(sides.old, old, &|key| sides.carried_over(key)) != own(sides.new, new, &|key| sides.new.resolved(key));
    // Parameters of one type that swap places still compile, and mean something else.
    let is_swapped = names(old)
        .zip(names(new))
        .is_some_and(|(a, b)| a != b && a.iter().collect::<BTreeSet<_>>() == b.iter().collect());
    if is_retyped || is_swapped {
        site.inside("new", "").note("constructor-changed", true, shown(sides.old, old), shown(sides.new, new));
    }
}

/// Methods and impls. Those that come and go with a field are not told again.
pub(super) fn compare(sides: &Sides<'_>, old: &Item, new: &Item, site: &mut Site<'_>) {
    let listed = |api: &Api, item: &Item, spell: &dyn Fn(&str) -> String| {
        let is_own = |method: &&Method| !matches!(method.does, Does::New { .. } | Does::Set { .. });
        let methods =
            item.methods.iter().filter(is_own).map(|method| (method.name.clone(), api.signature(method, false, spell)));
        let abilities =
            item.abilities.iter().flat_map(|ability| ability_names(ability, spell)).map(|name| (name, String::new()));
        methods.chain(abilities).collect::<BTreeMap<_, _>>()
    };
    let (before, after) = (
        listed(sides.old, old, &|key| sides.carried_over(key)),
        listed(sides.new, new, &|key| sides.new.resolved(key)),
    );
    for name in before.keys().chain(after.keys()) {
        let shown = |side: &BTreeMap<String, String>| side.get(name).map(|signature| format!("{name}{signature}"));
        let (rule, breaking) = match (before.get(name), after.get(name)) {
            (None, _) => ("method-added", false),
            // One with another signature is no longer the method that was there.
            _ => ("method-removed", true),
        };
        site.inside(if name.contains(' ') { "" } else { name }, "").note(rule, breaking, shown(&before), shown(&after));
    }
}

pub(crate) fn ability_names(ability: &Ability, spell: &dyn Fn(&str) -> String) -> Vec<String> {
    let name = match ability {
        Ability::FromVariants(variants) => {
            return variants.iter().map(|variant| format!("impl From for {variant}")).collect();
        }
        // These are told with the base, the constructor or the fields that they follow from.
        Ability::DerefToBase(_) | Ability::Default | Ability::AllOptional | Ability::Extensible => return Vec::new(),
        Ability::Document(_) => "impl Document",
        Ability::IdSource => "new_id",
        Ability::DerefToList => "impl Deref to its list",
        Ability::DerefToHead(head) => return vec![format!("impl Deref to {}", spell(head))],
        Ability::FromParameter => "impl From its one part",
        Ability::Reference => "follow",
        Ability::Measure { dimension, .. } => {
            return dimension
                .iter()
                .map(|dimension| format!("quantity of {dimension}"))
                .chain(["impl Display".to_owned()])
                .collect();
        }
        Ability::Coordinates { .. } => "coordinates",
        Ability::BinaryArray => "items",
        Ability::TextArray { item } | Ability::EitherArray { item, .. } => return vec![format!("items of {item}")],
        Ability::Points => "points",
    };
    vec![name.to_owned()]
}
