//! Methods that follow references. What each may point at comes from running the paths of the
//! schema's keys and keyrefs over its types.

use std::collections::{BTreeMap, BTreeSet};

use crate::api::{Api, Does, Key, Kind, Member, naming};
use crate::graph::{Constraint, Occurs, local};
use crate::profile::Profile;

/// Where a path has led: an element, with the types of its parent and grandparent.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Spot<'a> {
    /// Innermost first: each element's name and type.
    trail: [(&'a str, &'a str); 3],
}

struct Walker<'a> {
    api: &'a Api,
    children: BTreeMap<&'a str, Vec<&'a Member>>,
}

impl<'a> Walker<'a> {
    fn step(&mut self, from: &BTreeSet<Spot<'a>>, name: &str) -> BTreeSet<Spot<'a>> {
        let name = local(name);
        let mut reached = BTreeSet::new();
        for Spot { trail: [parent, grandparent, _] } in from {
            let children = self.children.entry(parent.1).or_insert_with(|| self.api.children(parent.1));
            let admitted = children.iter().filter(|child| name == "*" || child.local() == name);
            reached.extend(admitted.map(|child| Spot { trail: [(child.local(), &child.ty), *parent, *grandparent] }));
        }
        reached
    }

    fn follow(&mut self, from: &BTreeSet<Spot<'a>>, path: &str) -> BTreeSet<Spot<'a>> {
        let mut spots = from.clone();
        let mut frontier = if path.starts_with(".//") { spots.clone() } else { BTreeSet::new() };
        while !frontier.is_empty() {
            frontier = self.step(&frontier, "*").into_iter().filter(|spot| spots.insert(*spot)).collect();
        }
        path.split('/').filter(|step| !matches!(*step, "" | ".")).fold(spots, |spots, step| self.step(&spots, step))
    }

    fn select(&mut self, scope: &'a Member, constraint: &Constraint) -> BTreeSet<Spot<'a>> {
        let start = BTreeSet::from([Spot { trail: [(scope.local(), &*scope.ty), ("", ""), ("", "")] }]);
        constraint.selector.iter().flat_map(|path| self.follow(&start, path)).collect()
    }
}

/// The nearest type that all of these are or embed.
fn common_base<'a>(api: &'a Api, types: &BTreeSet<&str>) -> Option<&'a Key> {
    let has = |ty: &str, base: &Key| api.levels(ty).any(|(level, _)| level == base);
    api.levels(types.first()?)
        .map(|(level, _)| level)
        .find(|base| api.is_object(base) && types.iter().all(|ty| has(ty, base)))
}

/// The one element of a type that only wraps references.
fn wrapped<'a>(api: &'a Api, profile: &Profile, key: &str) -> Option<&'a Member> {
    match api.children(key)[..] {
        [only] if only.local() == profile.reference_element && !api.items[key].plays("IDENTIFIED") => Some(only),
        _ => None,
    }
}

/// For each type and the name of a child, the types that the references in that child may name.
fn targets<'a>(api: &'a Api, profile: &Profile) -> BTreeMap<(&'a str, &'a str), BTreeSet<&'a str>> {
    let scopes: BTreeMap<_, &Member> =
        api.declarations().filter_map(|member| Some((&member.constraints.first()?.name, member))).collect();
    let keys: BTreeMap<_, _> =
        scopes.values().flat_map(|scope| scope.constraints.iter().map(|key| (&key.name, (*scope, key)))).collect();
    let mut walker = Walker { api, children: BTreeMap::new() };
    let mut found: BTreeMap<(&str, &str), BTreeSet<&str>> = BTreeMap::new();
    for &(scope, keyref) in keys.values() {
        let (Some(&(key_scope, key)), [field]) =
            (keyref.refers.as_ref().and_then(|key| keys.get(key)), &keyref.fields[..])
        else {
            continue;
        };
        if key.fields != [format!("@{}", profile.id_attribute)] || field.contains('@') {
            continue;
        }
        let kinds = walker.select(key_scope, key).into_iter().map(|spot| spot.trail[0].1);
        let kinds: BTreeSet<&str> = kinds
            .filter(|ty| api.items.get(*ty).is_some_and(|item| item.plays("IDENTIFIED") && !item.plays("LINK")))
            .collect();
        let selected = walker.select(scope, keyref);
        for Spot { trail: [reference, parent, grandparent] } in
            field.split('|').flat_map(|path| walker.follow(&selected, path))
        {
            if kinds.is_empty() || api.text_type(reference.1).is_none_or(|text| api.resolved(text) != "rt::Id") {
                continue;
            }
            let site = if wrapped(api, profile, parent.1).is_some() {
                (grandparent.1, parent.0)
            } else {
                (parent.1, reference.0)
            };
            // Several keyrefs on one reference narrow it. Those that exclude each other hold in different places.
            let known = found.entry(site).or_insert_with(|| kinds.clone());
            *known = if known.is_disjoint(&kinds) { &*known | &kinds } else { &*known & &kinds };
        }
    }
    found
}

pub(super) fn add(api: &mut Api, profile: &Profile) {
    // A base gets the method too, for what any of the types that extend it may name.
    let mut by_level: BTreeMap<(&str, &str), BTreeSet<&str>> = BTreeMap::new();
    for ((owner, child), kinds) in targets(api, profile) {
        let has_child = |(level, _): &(&Key, _)| api.children(level).iter().any(|other| other.local() == child);
        api.levels(owner)
            .filter(has_child)
            .for_each(|(level, _)| by_level.entry((level, child)).or_default().extend(&kinds));
    }
    let target = |owner: &str, child: &str| common_base(api, by_level.get(&(owner, child))?);
    let mut methods = Vec::new();
    for &(owner, child) in by_level.keys() {
        let inherited = api.items[owner].embedded_base().and_then(|base| target(base, child));
        let Some(target) = target(owner, child).filter(|target| Some(*target) != inherited) else { continue };
        let declared: Vec<&Member> = api.children(owner).into_iter().filter(|other| other.local() == child).collect();
        let is_list =
            declared.iter().any(|member| wrapped(api, profile, &member.ty).is_some_and(|inner| inner.occurs.repeats()));
        let is_field = |member: &&Member| member.kind == Kind::Element && member.local() == child;
        let occurs = match api
            .levels(owner)
            .filter(|(_, level)| level.constructor().is_some())
            .flat_map(|(_, level)| level.members())
            .find(is_field)
        {
            _ if is_list || repeats(api, owner, child) => Occurs(0, None),
            Some(field) => field.occurs,
            None => Occurs::OPTIONAL,
        };
        let (words, suffix) = (naming::snake(child), format!("_{}", naming::snake(&profile.reference_element)));
        let words = match (words.strip_suffix(&plural(&suffix)), words.strip_suffix(&suffix)) {
            (Some(stem), _) => plural(stem),
            (_, Some(stem)) => stem.to_owned(),
            _ => format!("follow_{words}"),
        };
        methods.push((
            owner.to_owned(),
            words,
            Does::Follow { element: child.to_owned(), occurs, target: target.clone() },
        ));
    }
    for (owner, words, does) in methods {
        api.items.entry(owner).and_modify(|item| super::methods::push(item, &words, does));
    }
}

/// Whether a child can occur more than once, by itself or with its group.
fn repeats(api: &Api, owner: &str, child: &str) -> bool {
    api.members(owner).iter().any(|member| match member.kind {
        Kind::Element => member.local() == child && member.occurs.repeats(),
        Kind::Group if member.occurs.repeats() => api.children(&member.ty).iter().any(|inner| inner.local() == child),
        Kind::Base | Kind::Group => repeats(api, &member.ty, child),
        _ => false,
    })
}

fn plural(noun: &str) -> String {
    match noun.strip_suffix('y') {
        Some(stem) if !stem.ends_with(['a', 'e', 'o', 'u']) => format!("{stem}ies"),
        _ if noun.ends_with(['s', 'x']) || noun.ends_with("sh") => format!("{noun}es"),
        _ => format!("{noun}s"),
    }
}
