//! All that a caller can name on a value of one type, inherited parts included.

use std::collections::BTreeMap;

use crate::api::{Ability, Api, Body, Does, Form, Item, Key, Member};

/// A field, a variant or a method.
pub(super) struct Entry<'a> {
    /// The type that has it as its own.
    pub(super) owner: &'a Key,
    /// Equal on both sides, unless a caller can tell a difference.
    pub(super) signature: String,
    /// The same for a reader.
    pub(super) shown: String,
    /// The types that a caller can have values of through it.
    pub(super) leads_to: Vec<&'a Key>,
    pub(super) is_variant: bool,
    /// The field that a method is for.
    pub(super) field: Option<&'a str>,
}

/// The types whose parts a value of this one has too: itself, and what it dereferences to.
pub(super) fn facades<'a>(api: &'a Api, key: &str) -> Vec<(&'a Key, &'a Item)> {
    let head = api.items.get(key).into_iter().flat_map(|item| &item.abilities).find_map(|ability| match ability {
        Ability::DerefToHead(head) => Some(head),
        _ => None,
    });
    api.levels(key).chain(head.into_iter().flat_map(|head| api.levels(head))).collect()
}

/// The types that a value leads to with no name in the source: the items of its list, and what it is an alias of or is made from.
pub(super) fn implied<'a>(api: &'a Api, key: &str) -> Vec<&'a Key> {
    let mut found = Vec::new();
    for (_, item) in facades(api, key) {
        if item.abilities.contains(&Ability::DerefToList) {
            found.extend(item.members().iter().filter(|member| member.is_content()).map(|member| &member.ty));
        }
        if let Some(Form::Alias(inner) | Form::Vec(inner) | Form::Array(inner, _)) =
            item.simple().map(|simple| &simple.form)
        {
            found.push(inner);
        }
    }
    found
}

/// By name, and by whether it is a method, since a field can have the same.
pub(super) fn entries<'a>(
    api: &'a Api,
    key: &str,
    spell: &dyn Fn(&str) -> String,
) -> BTreeMap<(&'a str, bool), Entry<'a>> {
    let (mut found, path) = (BTreeMap::new(), |key: &str| api.path(key));
    for (depth, (owner, item)) in facades(api, key).into_iter().enumerate() {
        let mut add = |name: (&'a str, bool), signature, shown, leads_to, is_variant, field| {
            found.entry(name).or_insert(Entry { owner, signature, shown, leads_to, is_variant, field });
        };
        let is_choice = matches!(item.body, Body::Choice { .. });
        for member in item.members().iter().filter(|_| depth == 0 || !is_choice) {
            let is_lost = member.derivable
                && api.items.get(&member.ty).is_some_and(|item| !item.abilities.contains(&Ability::Extensible));
            let signature = member.rust_type(spell) + if is_lost { " without Deref" } else { "" };
            add((&member.rust, false), signature, member.rust_type(&path), vec![&member.ty], is_choice, None);
        }
        for method in item
            .methods
            .iter()
            .filter(|method| depth == 0 || !matches!(method.does, Does::New { .. } | Does::Variant(_)))
        {
            let of = |member: &'a Member| (vec![&member.ty], Some(&*member.rust));
            let (leads_to, field) = match &method.does {
                Does::New { parameters, .. } => (parameters.iter().map(|parameter| &parameter.ty).collect(), None),
                Does::Variant(member) | Does::Set { member, .. } | Does::OrDefault { member, .. } => of(member),
                Does::Branch(member) => (vec![&member.ty], None),
                Does::Follow { target, .. } => (vec![target], None),
            };
            let name = &method.name;
            let (signature, shown) =
                (api.signature(method, false, spell), name.clone() + &api.signature(method, true, &path));
            add((name, true), signature, shown, leads_to, false, field);
        }
        match item.simple().map(|simple| &simple.form) {
            Some(Form::Enumeration(values)) => values
                .iter()
                .for_each(|(name, text)| add((name, false), String::new(), text.clone(), Vec::new(), true, None)),
            Some(Form::Union(members)) => {
                members.iter().for_each(|(name, ty)| add((name, false), spell(ty), path(ty), vec![ty], true, None))
            }
            _ => {}
        }
    }
    found
}
