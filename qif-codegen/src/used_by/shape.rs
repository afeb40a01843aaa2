//! Changes of what a program relies on without naming it: what kind a type is, its conversions, and what it dereferences to.

use std::collections::BTreeMap;

use super::source::Mention;
use super::surface::facades;
use super::{Search, places};
use crate::api::{Ability, Api, Key, Member};
use crate::diff::items::kind;
use crate::diff::methods::ability_names;
use crate::diff::sides::Sides;

/// The methods that the runtime gives a type with this ability, or `None` for one that is used without a name.
fn methods_of(ability: &Ability) -> Option<&'static [&'static str]> {
    Some(match ability {
        Ability::IdSource => &["new_id"],
        Ability::Reference => &["follow"],
        Ability::Coordinates { .. } => &["coordinates"],
        Ability::Points => &["points"],
        Ability::BinaryArray | Ability::TextArray { .. } | Ability::EitherArray { .. } => {
            &["items", "from_items", "to_binary", "to_text", "binary", "text"]
        }
        _ => return None,
    })
}

/// Each by its name for a reader, with those that `Deref` reaches.
fn abilities<'a>(api: &'a Api, key: &str, spell: &dyn Fn(&str) -> String) -> BTreeMap<String, &'a Ability> {
    let abilities = facades(api, key)
        .into_iter()
        .enumerate()
        .flat_map(|(depth, (_, item))| item.abilities.iter().map(move |ability| (depth, item, ability)));
    let mut found = BTreeMap::new();
    for (depth, item, ability) in abilities {
        let from = |member: &Member| format!("impl From<{}>", spell(&member.ty));
        let names = match ability {
            Ability::FromVariants(_) | Ability::FromParameter if depth > 0 => Vec::new(),
            Ability::FromVariants(names) => {
                item.members().iter().filter(|member| names.contains(&member.rust)).map(from).collect()
            }
            Ability::FromParameter => item.constructor().into_iter().flat_map(|(all, _)| all).map(from).collect(),
            Ability::DerefToBase(base) | Ability::DerefToHead(base) => {
                vec![format!("impl Deref to {}", spell(base))]
            }
            Ability::DerefToList => item
                .members()
                .iter()
                .filter(|member| member.is_content())
                .map(|member| format!("impl Deref to {}", member.rust_type(spell)))
                .collect(),
            _ => ability_names(ability, spell),
        };
        found.extend(names.into_iter().map(|name| (name, ability)));
    }
    found
}

impl<'s> Search<'s> {
    pub(super) fn shape(&mut self, key: &'s Key, successor: &'s Key) {
        let Sides { old, new, .. } = *self.sides;
        let (item, mentions) = (&old.items[key], self.held[key].clone());
        let (was, is) = (self.sides.carried_over(key), new.resolved(successor));
        if kind(item) != kind(&new.items[successor]) || (item.simple().is_some() && was != is) {
            let told = self.told(&[new.path(successor)], &["type-kind-changed", "alias-changed"]).cloned();
            let change = told.unwrap_or_else(|| self.untold(key, "", "alias-changed", was, Some(is.clone())));
            self.note(
                &change,
                format!("It is now the {} `{is}`.", kind(&new.items[successor])),
                &places(&mentions),
                true,
            );
        }
        let after = abilities(new, successor, &|key| new.resolved(key));
        for (name, ability) in abilities(old, key, &|key| self.sides.carried_over(key))
            .into_iter()
            .filter(|(name, _)| !after.contains_key(name))
        {
            let is_held = |ty: &Key| self.held.get(ty).is_some_and(|mentions| !mentions.is_empty());
            let is_needed = match ability {
                // Its parts have been looked at, so it matters only as a type that the program has too.
                Ability::DerefToBase(base) | Ability::DerefToHead(base) => is_held(base),
                Ability::FromVariants(_) => {
                    item.members().iter().any(|member| {
                        name == format!("impl From<{}>", self.sides.carried_over(&member.ty))
                            && (!old.is_object(&member.ty)
                                || (is_held(&member.ty) && self.sides.successors.contains_key(&member.ty)))
                    }) && self.is_made(key)
                }
                Ability::FromParameter => self.is_made(key),
                _ => true,
            };
            let by_name = methods_of(ability).map(|names| names.iter().flat_map(|name| self.named(name)).collect());
            let others: Vec<&str> =
                after.keys().map(String::as_str).filter(|other| other.get(..9) == name.get(..9)).collect();
            let instead = if others.is_empty() || others.len() > 3 {
                format!("It no longer has `{name}`.")
            } else {
                format!("For `{name}` it has `{}`.", others.join("`, `"))
            };
            let change = self.untold(key, "", "method-removed", name, None);
            if is_needed {
                self.note(&change, instead, &places(&by_name.unwrap_or(mentions.clone())), true);
            }
        }
    }

    /// Whether the program may convert something to this type.
    fn is_made(&self, key: &Key) -> bool {
        let takes_any =
            |mention: &&Mention| ["new", "set_", "add_", "from"].iter().any(|start| mention.name.starts_with(start));
        ["into", "from", "try_into"].iter().any(|name| self.named(name).next().is_some())
            || self.held[key].iter().any(takes_any)
    }
}
