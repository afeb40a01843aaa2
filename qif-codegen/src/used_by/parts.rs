//! Changes of the fields, variants and methods that a program names.

use std::collections::BTreeMap;

use super::surface::{Entry, entries};
use super::{Search, gone, places};
use crate::api::Key;
use crate::diff::change::Change;
use crate::diff::renames::Newcomers;
use crate::diff::render::advice;
use crate::diff::sides::Sides;

impl<'s> Search<'s> {
    pub(super) fn parts(&mut self, key: &'s Key, successor: &'s Key) {
        let Sides { old, new, .. } = *self.sides;
        let before = entries(old, key, &|key| self.sides.carried_over(key));
        let after = entries(new, successor, &|key| new.resolved(key));
        for ((name, is_method), entry) in &before {
            let mut mentions = self.of_part(key, name, entry.is_variant);
            // What needed no argument had `Default`.
            if *name == "new" && entry.leads_to.is_empty() {
                mentions.extend(
                    self.named("default")
                        .filter(|mention| mention.qualifier.as_ref().is_none_or(|owner| owner == "Default")),
                );
                mentions.extend(
                    self.of_part(key, "default", false)
                        .into_iter()
                        .chain(self.named("unwrap_or_default"))
                        .chain(self.named("get_or_insert_default")),
                );
            }
            let now = after.get(&(name, *is_method));
            if mentions.is_empty() || now.is_some_and(|now| now.signature == entry.signature) {
                continue;
            }
            let (change, instead) = self.part(name, entry, now, &after);
            let renamed =
                change.new.as_deref().and_then(|name| after.get(&(name, *is_method))).filter(|_| now.is_none());
            self.note(&change, instead, &places(&mentions), renamed.is_none_or(|now| now.signature != entry.signature));
        }
        let added: Vec<&str> = after
            .iter()
            .filter(|(name, entry)| entry.is_variant && !before.contains_key(*name))
            .map(|((name, _), _)| *name)
            .collect();
        let patterns = before
            .iter()
            .filter(|(_, entry)| entry.is_variant)
            .flat_map(|((name, _), _)| self.of_part(key, name, true));
        let matches: Vec<_> =
            patterns.filter_map(|mention| Some((mention.statement, mention.exhaustive_at?))).collect();
        if let Some(first) = added.first() {
            let rule = self
                .told(&[format!("{}::{first}", new.path(successor))], &["substitution-member-added"])
                .map_or("variant-added", |change| change.rule);
            let change = Change { old: None, ..self.untold(key, "", rule, String::new(), Some(added.join(", "))) };
            let more = if added.len() > 3 { format!(" and {} more", added.len() - 3) } else { String::new() };
            self.note(
                &change,
                format!("Add an arm for `{}`{more}, or `_ =>`.", added[..added.len().min(3)].join("`, `")),
                &matches,
                false,
            );
        }
    }

    /// The change of one part, and what to write for it.
    fn part(
        &self,
        name: &str,
        was: &Entry<'_>,
        now: Option<&Entry<'_>>,
        after: &BTreeMap<(&str, bool), Entry<'_>>,
    ) -> (Change, String) {
        let Sides { old, new, successors, dictionary } = self.sides;
        let owner = successors.get(was.owner).map_or(old.path(was.owner), |owner| new.path(owner));
        let path = |name: &str| [format!("{owner}::{name}")];
        if let Some(now) = now {
            let rule = if name == "new" {
                "constructor-changed"
            } else if was.shown.starts_with(name) {
                "method-removed"
            } else {
                "field-type-changed"
            };
            let told = self.told(&path(name), &[]).filter(|change| change.new.is_some() && name != "new").cloned();
            let change =
                told.unwrap_or_else(|| self.untold(was.owner, name, rule, was.shown.clone(), Some(now.shown.clone())));
            let is_same_type =
                was.leads_to.iter().zip(&now.leads_to).all(|(was, now)| self.sides.is_same_type(was, now));
            let is_rewrapped = is_same_type && matches!(change.rule, "cardinality-changed" | "boxing-changed");
            let advice = if is_rewrapped { advice(change.rule) } else { "" };
            return (change, format!("It is now `{}`. {advice}", now.shown).trim_end().to_owned());
        }
        let field = was.field.unwrap_or(name);
        let renaming = self.told(&path(field), &["field-renamed", "variant-renamed"]);
        let told = renaming
            .or_else(|| self.told(&path(field), &[]))
            .filter(|change| change.rule != "method-removed" || field == name)
            .cloned();
        let rule = if was.is_variant {
            "variant-removed"
        } else if was.shown.starts_with(name) {
            "method-removed"
        } else {
            "field-removed"
        };
        let change = told.unwrap_or_else(|| self.untold(was.owner, name, rule, was.shown.clone(), None));
        let renamed = change.new.as_deref().filter(|_| change.rule.ends_with("renamed"));
        let successor = |field: &str| {
            after
                .iter()
                .find(|(_, entry)| was.field.is_some() && entry.field == Some(field))
                .map(|(_, entry)| &entry.shown)
        };
        let instead = match (
            renamed,
            successor(renamed.unwrap_or(field)),
            after.get(&(field, false)),
            after.get(&(name, true)),
        ) {
            (_, Some(method), ..) => format!("Write `{method}`."),
            (Some(renamed), ..) => match after.get(&(renamed, false)).filter(|now| now.signature != was.signature) {
                Some(now) => format!("Write `{renamed}`, which is `{}`.", now.shown),
                None => format!("Write `{renamed}`."),
            },
            (None, None, Some(now), _) => format!("Use the field `{field}`, which is `{}`.", now.shown),
            (None, None, None, Some(method)) => format!("Call `{}`.", method.shown),
            _ => {
                let names = after.keys().map(|(name, _)| *name);
                let getters = names.filter(|name| !name.starts_with("set_") && !name.starts_with("add_"));
                let near = Newcomers::of(getters).like(&dictionary.likeliest(field), true);
                gone(
                    change.hint.clone().or((!near.is_empty()).then(|| format!("see {}", near.join(" or ")))).as_deref(),
                )
            }
        };
        (change, instead)
    }
}
