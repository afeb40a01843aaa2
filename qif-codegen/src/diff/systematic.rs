//! Changes that a revision makes in many places alike, so that a guide can say each once.

use std::collections::BTreeMap;

use heck::ToUpperCamelCase;

use super::change::Change;
use super::renames::{SYSTEMATIC_FROM, shared_ends, words};

pub(super) struct Systematic<'c> {
    /// In Markdown.
    pub(super) what: String,
    pub(super) changes: Vec<&'c Change>,
}

impl<'c> Systematic<'c> {
    /// It is told in the words that fit most of them, and one of those comes first.
    fn of(changes: Vec<&'c Change>) -> Self {
        let mut told: BTreeMap<String, Vec<&Change>> = BTreeMap::new();
        changes
            .into_iter()
            .for_each(|change| told.entry(pattern(change).unwrap_or_default()).or_default().push(change));
        let mut told = Vec::from_iter(told);
        told.sort_by_key(|(_, changes)| std::cmp::Reverse(changes.len()));
        let more = if told.len() > 1 { ", and likewise elsewhere in a name" } else { "" };
        let what = told.first().map(|(what, _)| format!("{what}{more}")).unwrap_or_default();
        told.iter_mut().for_each(|(_, changes)| changes.sort_by_key(|change| member_of(change).is_some()));
        Self { what, changes: told.into_iter().flat_map(|(_, changes)| changes).collect() }
    }
}

/// What follows the type in a change's path.
pub(super) fn member_of(change: &Change) -> Option<&str> {
    let (owner, last) = change.rust_path.rsplit_once("::")?;
    owner.contains(char::is_uppercase).then_some(last)
}

/// Such as "`…Actual` is now `…Measurement`". Where words are only added or dropped, one beside them is shown.
fn renaming(old: &str, new: &str) -> String {
    let (a, b) = (words(old), words(new));
    let (mut start, mut end) = shared_ends(&a, &b);
    if start + end == a.len().min(b.len()) {
        if start > 0 { start -= 1 } else { end = end.saturating_sub(1) }
    }
    let shown = |all: &[String]| {
        let own = all[start..all.len() - end].join("_");
        let own = if old.starts_with(char::is_uppercase) { own.to_upper_camel_case() } else { own };
        format!("`{}{own}{}`", if start > 0 { "…" } else { "" }, if end > 0 { "…" } else { "" })
    };
    format!("{} is now {}", shown(&a), shown(&b))
}

/// The parameters that one signature has and the other lacks.
fn only_in<'s>(signature: &'s str, other: &str) -> String {
    let parameters =
        |signature: &'s str| signature.trim_start_matches("new(").trim_end_matches(") -> Self").split(", ");
    let own = parameters(signature)
        .filter_map(|parameter| Some(parameter.split_once(": ")?.0).filter(|_| !other.contains(parameter)));
    own.map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}

/// What a change has in common with others of its kind, wherever it is.
fn pattern(change: &Change) -> Option<String> {
    let (old, new) = (change.old.as_deref(), change.new.as_deref());
    let [was, is] = [old, new].map(|side| side.map_or("nothing".to_owned(), |side| format!("`{side}`")));
    let member = member_of(change).unwrap_or_default();
    Some(match (change.rule, old, new) {
        ("type-renamed" | "field-renamed" | "variant-renamed", Some(old), Some(new)) => renaming(old, new),
        ("field-removed", ..) => match change.hint.as_deref().and_then(|hint| hint.strip_prefix("now inherited from "))
        {
            Some(base) => format!("fields have moved into the base `{base}`"),
            None => format!("the field `{member}` is gone"),
        },
        ("field-added", ..) => format!("the field `{member}` is new"),
        ("required-field-added", ..) => format!("the field `{member}` is new, and required"),
        ("variant-added", ..) => format!("the variant `{member}` is new"),
        ("variant-removed", ..) => format!("the variant `{member}` is gone"),
        ("constructor-changed", Some(old), Some(new)) => match (only_in(old, new), only_in(new, old)) {
            (gone, come) if gone == come && !gone.is_empty() => format!("`new` takes another type for {gone}"),
            (gone, come) if come.is_empty() && !gone.is_empty() => format!("`new` no longer takes {gone}"),
            (gone, come) if gone.is_empty() && !come.is_empty() => format!("`new` also takes {come}"),
            (gone, come) if !gone.is_empty() => format!("`new` takes {come} for {gone}"),
            _ => return None,
        },
        ("constraint-changed" | "global-changed", ..) => {
            let what = if change.rule == "global-changed" { "global declarations" } else { "keys and keyrefs" };
            format!("{what} {}", old.map_or("are new", |_| new.map_or("are gone", |_| "have changed")))
        }
        ("type-moved", ..) => format!("types have moved from the module {was} to {is}"),
        ("base-changed", ..) => format!("the base {was} is now {is}").replace("extends ", ""),
        ("xsd-name-changed", ..) => format!("{was} is now {is}").replace("`@", "`"),
        ("type-added" | "type-removed" | "substitution-member-added" | "substitution-member-removed", ..) => {
            return None;
        }
        (_, _, None) => format!("{was} is gone"),
        (_, None, _) => format!("{is} is new"),
        (rule, ..) => format!("{rule}: {was} is now {is}"),
    })
}

/// The systematic changes, from the most frequent on, and the others in their order.
pub(super) fn split<'c>(changes: &[&'c Change]) -> (Vec<Systematic<'c>>, Vec<&'c Change>) {
    // One change of words is the same wherever in a name it is.
    let patterns: Vec<Option<String>> =
        changes.iter().map(|change| Some(pattern(change)?.replace(['…', '_'], "").to_lowercase())).collect();
    let mut alike: BTreeMap<&String, Vec<&Change>> = BTreeMap::new();
    for (change, pattern) in changes.iter().zip(&patterns) {
        pattern.iter().for_each(|pattern| alike.entry(pattern).or_default().push(change));
    }
    alike.retain(|_, changes| changes.len() >= SYSTEMATIC_FROM);
    let is_single = |pattern: &Option<String>| pattern.as_ref().is_none_or(|pattern| !alike.contains_key(pattern));
    let others =
        changes.iter().zip(&patterns).filter(|(_, pattern)| is_single(pattern)).map(|(change, _)| *change).collect();
    let mut found: Vec<_> = alike.into_values().map(Systematic::of).collect();
    found.sort_by_key(|one| std::cmp::Reverse(one.changes.len()));
    (found, others)
}
