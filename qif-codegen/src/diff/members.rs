//! Fields and variants.

use super::change::Site;
use super::sides::{Sides, xsd_name};
use crate::api::{Ability, Api, Body, Hold, Item, Kind, Member, Origin};

fn shown(api: &Api, member: &Member) -> Option<String> {
    Some(member.rust_type(&|key| api.path(key)))
}

pub(super) fn compare(sides: &Sides<'_>, old: &Item, new: &Item, site: &mut Site<'_>) {
    let own =
        |item: &Item| item.members().iter().filter(|member| member.kind != Kind::Base).cloned().collect::<Vec<_>>();
    let (before, mut added) = (own(old), own(new));
    let is_choice = matches!(new.body, Body::Choice { .. });
    let mut pairs = Vec::new();
    let mut removed = Vec::new();
    for member in before {
        match added.iter().position(|other| other.rust == member.rust) {
            Some(position) => pairs.push((member, added.remove(position))),
            None => removed.push(member),
        }
    }
    let order = |item: &Item| {
        let kept = item
            .members()
            .iter()
            .filter(|member| member.is_content() && pairs.iter().any(|(other, _)| other.rust == member.rust));
        Some(kept.map(|member| &*member.rust).collect::<Vec<_>>().join(", "))
    };
    if !is_choice && !new.is("UNORDERED") {
        site.note("order-changed", false, order(old), order(new));
    }
    for member in removed {
        // One of the same type under another name was likely renamed.
        let is_like = |other: &Member| {
            other.kind == member.kind && other.occurs == member.occurs && sides.is_same_type(&member.ty, &other.ty)
        };
        let likeness = |other: &Member| strsim::normalized_levenshtein(&member.rust, &other.rust);
        let best = added
            .iter()
            .enumerate()
            .filter(|(_, other)| is_like(other) && (likeness(other) >= 0.4 || sides.new.is_object(&other.ty)));
        let mut site = site.inside(&member.rust, &member.step());
        match best.max_by(|a, b| likeness(a.1).total_cmp(&likeness(b.1))).map(|(position, _)| position) {
            Some(position) => site.note(
                if is_choice { "variant-renamed" } else { "field-renamed" },
                true,
                Some(member.rust.clone()),
                Some(added.remove(position).rust),
            ),
            None if new.origin == Origin::SubstitutionGroup => {
                site.note("substitution-member-removed", true, shown(sides.old, &member), None)
            }
            None => site.note(
                if is_choice { "variant-removed" } else { "field-removed" },
                true,
                shown(sides.old, &member),
                None,
            ),
        };
    }
    for member in added {
        let is_asked_for = new
            .constructor()
            .is_some_and(|(parameters, _)| parameters.iter().any(|parameter| parameter.rust == member.rust));
        let (rule, breaking) = match new.origin {
            Origin::SubstitutionGroup => ("substitution-member-added", true),
            _ if is_choice => ("variant-added", true),
            _ if is_asked_for => ("required-field-added", true),
            _ if hides_inherited(sides.old, old, &member) => ("field-hides-inherited", true),
            _ => ("field-added", false),
        };
        site.inside(&member.rust, &member.step()).note(rule, breaking, None, shown(sides.new, &member));
    }
    for (old, new) in pairs {
        let mut site = site.inside(&new.rust, &new.step());
        rust_type(sides, &old, &new, &mut site);
        declaration(sides, &old, &new, &mut site);
    }
}

/// Whether callers reached a field of this name through `Deref`.
fn hides_inherited(api: &Api, owner: &Item, member: &Member) -> bool {
    let inherited = owner.embedded_base().into_iter().flat_map(|base| api.levels(base));
    inherited.flat_map(|(_, level)| level.members()).any(|other| other.rust == member.rust)
}

fn rust_type(sides: &Sides<'_>, old: &Member, new: &Member, site: &mut Site<'_>) {
    let container = |member: &Member| match member.hold {
        Hold::One | Hold::Boxed => Hold::One,
        Hold::Optional | Hold::OptionalBoxed => Hold::Optional,
        other => other,
    };
    let (before, after) = (shown(sides.old, old), shown(sides.new, new));
    let derefs = |api: &Api, member: &Member| {
        api.items.get(&member.ty).is_some_and(|item| item.abilities.contains(&Ability::Extensible))
    };
    if container(old) != container(new) {
        site.note("cardinality-changed", true, before, after);
    } else if sides.carried_over(&old.ty) != sides.new.resolved(&new.ty) && !sides.is_same_type(&old.ty, &new.ty) {
        site.note("field-type-changed", true, before, after);
    } else if (old.hold, old.derivable, old.nillable) != (new.hold, new.derivable, new.nillable) {
        site.note("boxing-changed", true, before, after);
    } else if old.derivable && derefs(sides.old, old) && !derefs(sides.new, new) {
        site.note("boxing-changed", true, before, after.map(|after| format!("{after} without Deref")));
    } else {
        site.note("occurrences-changed", false, Some(old.occurs.to_string()), Some(new.occurs.to_string()));
        if !sides.is_same_type(&old.ty, &new.ty) {
            site.note(
                "value-type-changed",
                false,
                Some(xsd_name(sides.old, &old.ty)),
                Some(xsd_name(sides.new, &new.ty)),
            );
        }
    }
}

/// What changes only which documents are valid, or what they mean.
pub(super) fn declaration(sides: &Sides<'_>, old: &Member, new: &Member, site: &mut Site<'_>) {
    // A namespace that changes as a whole is told once, so only its prefix's presence counts here.
    let name = |api: &Api, member: &Member| match crate::graph::split(&member.xsd) {
        ("", _) if member.kind == Kind::Element && !api.main.is_empty() => format!("{} in no namespace", member.xsd),
        _ if member.kind == Kind::Attribute => {
            format!("@{}", member.xsd.replace(&format!("{}:", api.main), "qualified "))
        }
        _ => xsd_name(api, &member.xsd),
    };
    site.note("xsd-name-changed", false, Some(name(sides.old, old)), Some(name(sides.new, new)));
    site.note("default-changed", false, old.default.clone(), new.default.clone());
    site.note("fixed-changed", false, old.fixed.clone(), new.fixed.clone());
    let properties = |member: &Member| {
        let all = [
            ("abstract", member.is_abstract),
            ("blocks extension", member.block.extension),
            ("blocks restriction", member.block.restriction),
        ];
        Some(all.iter().filter(|(_, holds)| *holds).map(|(word, _)| *word).collect::<Vec<_>>().join(", "))
            .filter(|words| !words.is_empty())
    };
    site.note("type-property-changed", false, properties(old), properties(new));
    let wildcard = |api: &Api, member: &Member| match &member.kind {
        Kind::Any(wildcard) | Kind::AnyAttribute(wildcard) => {
            let own = api.namespaces.get(&api.main);
            let mut listed: Vec<&str> = wildcard
                .namespaces
                .iter()
                .map(|uri| {
                    if Some(uri) == own {
                        "##targetNamespace"
                    } else if uri.is_empty() {
                        "##local"
                    } else {
                        uri
                    }
                })
                .collect();
            listed.sort_unstable();
            Some(format!(
                "{:?}, {} [{}]",
                wildcard.process,
                if wildcard.except { "all but" } else { "only" },
                listed.join(" ")
            ))
        }
        _ => None,
    };
    site.note("wildcard-changed", false, wildcard(sides.old, old), wildcard(sides.new, new));
}
