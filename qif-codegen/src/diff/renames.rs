//! Pairing what was removed with what was added in its place.

use std::collections::{BTreeMap, BTreeSet};

use heck::ToSnakeCase;

use crate::api::{Api, Body, Form, Item, Key, Origin};

fn words(name: &str) -> Vec<String> {
    name.to_snake_case().split('_').map(str::to_owned).collect()
}

/// The words that differ once a common start and end are set aside, if those are not all of them.
fn replacement(old: &[String], new: &[String]) -> Option<(Vec<String>, Vec<String>)> {
    let start = old.iter().zip(new).take_while(|(a, b)| a == b).count();
    let end = old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(|(a, b)| a == b).count();
    (start + end > 0).then(|| (old[start..old.len() - end].to_vec(), new[start..new.len() - end].to_vec()))
}

/// What is in an item, for telling whether two are alike.
fn contents(item: &Item) -> BTreeSet<String> {
    match item.simple().map(|simple| &simple.form) {
        Some(Form::Enumeration(values)) => values.iter().map(|(_, text)| text.clone()).collect(),
        _ => item.members().iter().map(|member| member.rust.clone()).collect(),
    }
}

/// The old and new keys of types that were likely renamed.
///
/// A revision renames by the dozen, as in `Actual` to `Measurement`. So a pair counts if its change of
/// words is one that several pairs share, or if the two types have much the same members.
pub(super) fn pair(old: (&Api, &[&Key]), new: (&Api, &[&Key])) -> Vec<(Key, Key)> {
    let described = |(api, keys): (&Api, &[&Key])| {
        let describe = |key: &&Key| {
            let item = &api.items[*key];
            let kind = (std::mem::discriminant(&item.body), item.origin.max(Origin::AnonymousType));
            ((*key).clone(), kind, words(&item.rust), contents(item), matches!(item.body, Body::Struct(_)))
        };
        keys.iter().map(describe).collect::<Vec<_>>()
    };
    let (removed, added) = (described(old), described(new));
    let mut candidates = Vec::new();
    let mut shared: BTreeMap<_, usize> = BTreeMap::new();
    for (old_key, kind, old_words, old_contents, is_struct) in &removed {
        for (new_key, _, new_words, new_contents, _) in added.iter().filter(|other| other.1 == *kind) {
            let common = old_contents.intersection(new_contents).filter(|name| *name != "base").count();
            let change = replacement(old_words, new_words).filter(|(from, to)| from.len() <= 1 && to.len() <= 1);
            let has_same_contents =
                common * 4 >= old_contents.union(new_contents).filter(|name| *name != "base").count() * 3;
            let is_alike = has_same_contents && common >= if *is_struct && change.is_none() { 2 } else { 1 };
            if change.is_some() || is_alike {
                change.iter().for_each(|change| *shared.entry(change.clone()).or_default() += 1);
                candidates.push((
                    old_key,
                    new_key,
                    change,
                    is_alike,
                    strsim::normalized_levenshtein(&old_words.concat(), &new_words.concat()),
                ));
            }
        }
    }
    // A word that turns into many others marks a family of types, not a renaming.
    let mut best: BTreeMap<&Vec<String>, usize> = BTreeMap::new();
    shared.iter().for_each(|((from, _), count)| {
        _ = best.entry(from).and_modify(|most| *most = *count.max(most)).or_insert(*count)
    });
    let support = |change: &Option<(Vec<String>, Vec<String>)>| {
        change
            .as_ref()
            .map(|change| (shared[change], best[&change.0]))
            .filter(|(count, most)| *count >= 5 && count * 8 >= *most)
            .map_or(0, |(count, _)| count)
    };
    candidates.retain(|(_, _, change, is_alike, _)| *is_alike || support(change) > 0);
    candidates.sort_by(|a, b| (support(&b.2), b.3).cmp(&(support(&a.2), a.3)).then(b.4.total_cmp(&a.4)));
    let (mut paired_old, mut paired_new) = (BTreeSet::new(), BTreeSet::new());
    candidates.retain(|(old, new, ..)| {
        !paired_old.contains(old) && !paired_new.contains(new) && paired_old.insert(*old) && paired_new.insert(*new)
    });
    candidates.into_iter().map(|(old, new, ..)| (old.clone(), new.clone())).collect()
}
