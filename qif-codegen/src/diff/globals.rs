//! Namespaces, global declarations and identity constraints, which belong to no type.

use std::collections::BTreeMap;

use super::change::{Change, Site};
use super::members::declaration;
use super::sides::{Sides, xsd_name};
use crate::api::{Api, Kind, Member};
use crate::graph::{Constraint, local};

fn constraint_text(Constraint { is_key, refers, fields, selector, .. }: &Constraint, scope: &str) -> String {
    let kind = refers
        .as_ref()
        .map_or(if *is_key { "key" } else { "unique" }.to_owned(), |key| format!("keyref to {}", local(key)));
    format!("{kind} on {scope}: {} of {}", fields.join(", "), selector.join(" | "))
}

pub(super) fn compare(sides: &Sides<'_>, changes: &mut Vec<Change>) {
    let mut at = |xsd_path: &str, note: &mut dyn FnMut(&mut Site<'_>)| {
        note(&mut Site {
            rust_path: "SCHEMA".to_owned(),
            xsd_path: xsd_path.to_owned(),
            file: "the schema as a whole",
            changes,
        });
    };
    let namespaces = |api: &Api| {
        api.namespaces
            .iter()
            .map(|(prefix, uri)| (if *prefix == api.main { "targetNamespace" } else { prefix }.to_owned(), uri.clone()))
            .collect()
    };
    for (name, old, new) in joined::<String>(namespaces(sides.old), namespaces(sides.new)) {
        at(&name, &mut |site| _ = site.note("namespace-changed", false, old.clone(), new.clone()));
    }
    let declared = |api: &Api| {
        let name = |member: &Member| {
            format!("{}{}", if member.kind == Kind::Attribute { "@" } else { "" }, xsd_name(api, &member.xsd))
        };
        api.elements.iter().chain(&api.attributes).map(|member| (name(member), member.clone())).collect()
    };
    for (name, old, new) in joined::<Member>(declared(sides.old), declared(sides.new)) {
        let ty = |api: &Api, member: &Member| {
            format!("{}{}", if member.nillable { "nillable " } else { "" }, xsd_name(api, &member.ty))
        };
        at(&name, &mut |site| {
            if let Some((old, new)) = old.as_ref().zip(new.as_ref()) {
                declaration(sides, old, new, site);
            }
            if !old
                .as_ref()
                .zip(new.as_ref())
                .is_some_and(|(old, new)| sides.is_same_type(&old.ty, &new.ty) && old.nillable == new.nillable)
            {
                site.note(
                    "global-changed",
                    false,
                    old.as_ref().map(|old| ty(sides.old, old)),
                    new.as_ref().map(|new| ty(sides.new, new)),
                );
            }
        });
    }
    let constraints = |api: &Api| {
        api.declarations()
            .flat_map(|scope| {
                scope.constraints.iter().map(|each| (xsd_name(api, &each.name), constraint_text(each, scope.local())))
            })
            .collect()
    };
    for (name, old, new) in joined::<String>(constraints(sides.old), constraints(sides.new)) {
        at(&name, &mut |site| _ = site.note("constraint-changed", false, old.clone(), new.clone()));
    }
}

/// Each name of either side, with what both have under it.
fn joined<T>(mut old: BTreeMap<String, T>, new: BTreeMap<String, T>) -> Vec<(String, Option<T>, Option<T>)> {
    let mut all: Vec<_> = new.into_iter().map(|(name, new)| (name.clone(), old.remove(&name), Some(new))).collect();
    all.extend(old.into_iter().map(|(name, old)| (name, Some(old), None)));
    all
}
