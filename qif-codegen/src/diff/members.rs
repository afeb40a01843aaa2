//! Fields and variants.

use super::change::Site;
use super::renames::{self, Newcomers};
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
    for member in &removed {
        let successor = successor(sides, member, &removed, &added);
        let mut site = site.inside(&member.rust, &member.step());
        if let Some(position) = successor {
            let rule = if is_choice { "variant-renamed" } else { "field-renamed" };
            let now = added.remove(position);
            site.note(rule, true, Some(member.rust.clone()), Some(now.rust.clone()));
            rust_type(sides, member, &now, &mut site);
            continue;
        }
        let rule = match new.origin {
            Origin::SubstitutionGroup => "substitution-member-removed",
            _ if is_choice => "variant-removed",
            _ => "field-removed",
        };
        site.note(rule, true, shown(sides.old, member), None);
        if member.xsd != old.xsd {
            hint(sides, member, new, &added, &mut site);
        }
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

/// Says where a removed member's data may be now: in a base, in a derived type, or in one of the `added`.
fn hint(sides: &Sides<'_>, member: &Member, owner: &Item, added: &[Member], site: &mut Site<'_>) {
    let api = sides.new;
    let has_it = |item: &Item| {
        let is_it = |other: &Member| {
            other.rust == member.rust && (member.kind != Kind::Group || sides.is_same_type(&member.ty, &other.ty))
        };
        item.members().iter().any(is_it)
    };
    if let Some((base, _)) =
        owner.embedded_base().into_iter().flat_map(|base| api.levels(base)).find(|(_, base)| has_it(base))
    {
        return site.hint(format!("now inherited from {}", api.path(base)));
    }
    let derived = api
        .items
        .iter()
        .filter(|(key, item)| has_it(item) && api.levels(key).any(|(_, base)| std::ptr::eq(base, owner)));
    let derived: Vec<String> = derived.map(|(key, _)| api.path(key)).take(3).collect();
    if !derived.is_empty() {
        return site.hint(format!("now in the derived {}", derived.join(" and ")));
    }
    let by_name =
        Newcomers::of(added.iter().map(|other| &*other.rust)).like(&sides.dictionary.likeliest(&member.rust), true);
    let by_type =
        added.iter().filter(|other| matches!(owner.body, Body::Struct(_)) && sides.is_same_type(&member.ty, &other.ty));
    site.hint_at(&if by_name.is_empty() { by_type.take(3).map(|other| &*other.rust).collect() } else { by_name });
}

/// Which of the added members a removed one was renamed to: one of its type, with no other that fits as well.
fn successor(sides: &Sides<'_>, member: &Member, removed: &[Member], added: &[Member]) -> Option<usize> {
    let is_like = |old: &Member, new: &Member| {
        new.kind == old.kind && new.occurs == old.occurs && sides.is_same_type(&old.ty, &new.ty)
    };
    let is_named_alike = |old: &Member, new: &Member| {
        let (a, b) = (renames::words(&old.rust), renames::words(&new.rust));
        let (start, end) = renames::shared_ends(&a, &b);
        renames::is_within_other(&a, &b)
            || (a.len() > 2 && start + end + 1 == a.len().max(b.len()))
            || strsim::normalized_levenshtein(&old.rust, &new.rust) >= 0.75
    };
    let only = |fits: &dyn Fn(&Member, &Member) -> bool| {
        let mut fitting = added.iter().enumerate().filter(|(_, new)| fits(member, new));
        let (position, new) = fitting.next().filter(|_| fitting.next().is_none())?;
        (removed.iter().filter(|old| fits(old, new)).count() == 1).then_some(position)
    };
    // A type that nothing else has tells enough by itself.
    let has_own_type = || {
        let is_other_use =
            |other: &Member| other.ty == member.ty && other.rust != member.rust && other.kind != Kind::Base;
        let mut members = sides.old.items.values().flat_map(Item::members);
        member.ty.starts_with("rt:") || (sides.old.is_object(&member.ty) && !members.any(is_other_use))
    };
    let translations = sides.dictionary.translations(&member.rust);
    let translated =
        translations.iter().find_map(|words| added.iter().position(|new| renames::words(&new.rust) == *words));
    translated
        .or_else(|| only(&|old, new| is_like(old, new) && is_named_alike(old, new)))
        .or_else(|| only(&is_like).filter(|_| has_own_type()))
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
