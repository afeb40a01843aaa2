//! Applies the profile: which attributes are ids, counts and units, and which types the runtime checks.

use std::collections::BTreeSet;

use crate::api::{Api, Facet, Flag, Key, Kind, Member, Origin, Role};
use crate::graph::{Occurs, local};
use crate::profile::{CountEntry, Profile, RoleEntry, matches_any};

pub(super) fn assign(api: &mut Api, profile: &Profile) {
    let keys: Vec<Key> = api.items.keys().cloned().collect();
    for key in &keys {
        let roles: Vec<Option<Role>> = api.members(key).iter().map(|member| role(api, profile, key, member)).collect();
        for (member, role) in api.items.get_mut(key).into_iter().flat_map(|item| item.members_mut()).zip(roles) {
            match role {
                Some(Role::Count { .. }) => "rt:Count".clone_into(&mut member.ty),
                Some(Role::IdMax) => "rt:IdMax".clone_into(&mut member.ty),
                _ => {}
            }
            member.role = role;
        }
    }
    let marked: Vec<BTreeSet<Key>> =
        profile.roles.iter().chain(&profile.care).map(|entry| marked_by(api, entry)).collect();
    for key in &keys {
        let text = api.text_type(key).into_iter().flat_map(|text| api.lineage(text));
        let sources: Vec<&Key> = api.lineage(key).chain(text).map(|(source, _)| source).collect();
        let given = |entries: &[RoleEntry], marked: &[BTreeSet<Key>]| -> Vec<Flag> {
            let is_given = |(_, marked): &(_, &BTreeSet<Key>)| sources.iter().any(|source| marked.contains(*source));
            entries.iter().zip(marked).filter(is_given).map(|(entry, _)| entry.flag.clone()).collect()
        };
        let roles = [given(&profile.roles, &marked), structural_flags(api, profile, key)].concat();
        let care = given(&profile.care, &marked[profile.roles.len()..]).into_iter().next();
        if let Some(item) = api.items.get_mut(key) {
            item.roles.extend(roles);
            item.care = care;
        }
    }
    warn_of_unmatched(api, profile, &marked);
}

fn structural_flags(api: &Api, profile: &Profile, key: &str) -> Vec<Flag> {
    let attributes = api.all_attributes(key);
    let holds_ids = |key: &str| matches!(&*api.resolved(key), "rt::Id" | "Vec<rt::Id>");
    let is_reference = api.text_type(key).is_some_and(holds_ids)
        || attributes.iter().any(|attribute| attribute.role.is_none() && holds_ids(&attribute.ty))
        || api.children(key).iter().any(|child| child.local() == profile.external_ids_element);
    let flags = [
        ("IDENTIFIED", attributes.iter().any(|attribute| matches!(attribute.role, Some(Role::Id(_))))),
        ("COUNTED", attributes.iter().any(|attribute| matches!(attribute.role, Some(Role::Count { .. })))),
        ("REFERENCE", is_reference && api.items[key].origin <= Origin::AnonymousType),
    ];
    flags.iter().filter(|(_, holds)| *holds).map(|(flag, _)| (*flag).to_owned()).collect()
}

fn marked_by(api: &Api, entry: &RoleEntry) -> BTreeSet<Key> {
    let has_children = |key: &Key| {
        let children = api.children(key);
        entry.children.iter().all(|name| children.iter().any(|child| child.local() == name))
    };
    let types = api.items.iter().filter(|(_, item)| item.origin <= Origin::AnonymousType).map(|(key, _)| key);
    let by_type =
        types.filter(|key| matches_any(&entry.types, local(key)) || (!entry.children.is_empty() && has_children(key)));
    let members = api.items.values().flat_map(|item| item.members());
    let by_element = members
        .filter(|member| member.kind == Kind::Element && matches_any(&entry.elements, member.local()))
        .map(|member| &member.ty);
    by_type.chain(by_element.filter(|key| api.is_object(key))).cloned().collect()
}

fn role(api: &Api, profile: &Profile, owner: &str, member: &Member) -> Option<Role> {
    let name = &member.xsd;
    if member.kind != Kind::Attribute {
        return None;
    }
    let held = api.resolved(&member.ty);
    let is_plain =
        member.default.is_none() && member.fixed.is_none() && api.items[owner].origin != Origin::AttributeGroup;
    match profile.unit_attributes.get(name) {
        Some(dimension) if held == "String" => Some(Role::Unit(dimension.clone())),
        _ if *name == profile.id_attribute && held == "rt::Id" => Some(Role::Id(profile.reference_endings.clone())),
        _ if *name == profile.id_max_attribute && member.ty == "xs:unsignedInt" && is_plain => Some(Role::IdMax),
        _ if profile.count_attributes.contains(name) && is_plain => count(api, profile, owner, member),
        _ => None,
    }
}

fn count_entry<'p>(api: &Api, profile: &'p Profile, owner: &str) -> Option<&'p CountEntry> {
    api.lineage(owner).find_map(|(key, _)| profile.counts.iter().find(|entry| matches_any(&entry.types, local(key))))
}

fn count(api: &Api, profile: &Profile, owner: &str, member: &Member) -> Option<Role> {
    let range = count_range(api, &member.ty)?;
    let unlisted = CountEntry::default();
    let listed = count_entry(api, profile, owner);
    let text = api.text_type(owner).map(|text| api.resolved(text));
    let counts_something = match &text {
        Some(text) => text.starts_with("Vec<") || text == "rt::Base64Binary",
        None => !api.children(owner).is_empty(),
    };
    // The widths are for lists of numbers; a list of elements may have a name of the same form.
    let entry = listed.filter(|entry| entry.of.is_empty() == text.is_some()).unwrap_or(&unlisted);
    let width = if text.as_deref() == Some("rt::Base64Binary") { 1 } else { entry.width.unwrap_or(1) };
    // A substitution group is counted by all its members.
    let with_members = |name: &String| {
        let group = api.members(owner).iter().find(|member| member.kind == Kind::Group && member.local() == name);
        group.map_or(vec![name.clone()], |group| {
            api.children(&group.ty).iter().map(|child| child.local().to_owned()).collect()
        })
    };
    let of = entry.of.iter().flat_map(with_members).collect();
    (counts_something && member.occurs == Occurs::ONCE).then_some(Role::Count {
        of,
        width,
        other_width: entry.other_width,
        range,
    })
}

/// The values that a count's type allows, if a least one is all that it asks.
fn count_range(api: &Api, ty: &str) -> Option<(u64, u64)> {
    let builtin = api.lineage(ty).last().map_or(Some(ty), |(_, item)| item.base.as_deref())?;
    let mut range = match builtin {
        "xs:unsignedInt" => (0, u32::MAX.into()),
        "xs:nonNegativeInteger" | "xs:unsignedLong" => (0, u64::MAX),
        "xs:positiveInteger" => (1, u64::MAX),
        _ => return None,
    };
    for facet in api.lineage(ty).filter_map(|(_, item)| item.simple()).flat_map(|simple| &simple.facets) {
        match facet {
            Facet::Bound(name, least) if name == "minInclusive" => range.0 = range.0.max(least.parse().ok()?),
            _ => return None,
        }
    }
    (api.resolved(ty) != "rt::Id").then_some(range)
}

fn warn_of_unmatched(api: &mut Api, profile: &Profile, marked: &[BTreeSet<Key>]) {
    let is_due = |since: &str| api.release.as_ref().is_none_or(|release| *release.name >= *since);
    let mut unmatched = Vec::new();
    for (entry, _) in profile
        .roles
        .iter()
        .chain(&profile.care)
        .zip(marked)
        .filter(|(entry, marked)| marked.is_empty() && is_due(&entry.since))
    {
        unmatched.push(format!("the role {}", entry.flag));
    }
    for entry in profile.counts.iter().filter(|entry| is_due(&entry.since)) {
        if !api.items.iter().any(|(key, item)| item.plays("COUNTED") && matches_any(&entry.types, local(key))) {
            unmatched.push(format!("the count of {}", entry.types.join(" or ")));
        }
    }
    for entry in &profile.values {
        if !api.items.keys().any(|key| api.resolved(key) == format!("rt::{}", entry.rust)) {
            unmatched.push(format!("the value type {}", entry.rust));
        }
    }
    let members: Vec<&Member> = api.items.values().flat_map(|item| item.members()).collect();
    for name in profile
        .unit_attributes
        .keys()
        .chain([&profile.id_attribute, &profile.id_max_attribute])
        .filter(|name| !name.is_empty())
    {
        if !members.iter().any(|member| member.xsd == *name && member.role.is_some()) {
            unmatched.push(format!("the attribute {name}"));
        }
    }
    if !unmatched.is_empty() {
        api.warnings.push(format!(
            "these entries of the QIF profile match nothing, so what they wire in is missing: {}",
            unmatched.join(", ")
        ));
    }
}
