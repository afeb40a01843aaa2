//! Constructors, conversions, setters and accessors.

use std::collections::BTreeSet;

use crate::api::{Ability, Api, Body, Does, Hold, Item, Key, Kind, Member, Method, Origin, Role, naming};
use crate::graph::ANY_TYPE;

/// The methods that the runtime gives, and those of common traits, which an accessor must not hide.
const TAKEN: &[&str] = &[
    "as_mut",
    "as_ref",
    "binary",
    "borrow",
    "clone",
    "cmp",
    "coordinates",
    "default",
    "deref",
    "downcast",
    "drop",
    "eq",
    "fmt",
    "follow",
    "from",
    "from_items",
    "from_path",
    "from_path_with",
    "from_quantity",
    "from_reader",
    "from_reader_with",
    "from_slice",
    "from_slice_with",
    "from_str",
    "hash",
    "index",
    "into",
    "into_iter",
    "items",
    "ne",
    "new",
    "new_id",
    "next",
    "node",
    "parse_element",
    "part",
    "part_mut",
    "points",
    "quantity",
    "root",
    "text",
    "to_binary",
    "to_element",
    "to_owned",
    "to_path",
    "to_string",
    "to_text",
    "to_vec",
    "to_vec_with",
    "to_writer",
    "validate",
    "validate_path",
    "validate_slice",
    "validate_with",
    "variant",
    "walk",
    "walk_mut",
    "with",
];

/// Adds a method, under a longer name if its own is taken.
pub(super) fn push(item: &mut Item, words: &str, does: Does) {
    let mut words = words.to_owned();
    while TAKEN.contains(&&*words) || item.methods.iter().any(|method| naming::words(&method.name) == words) {
        words.push_str("_element");
    }
    item.methods.push(Method { name: naming::lower_name(&words), does });
}

pub(super) fn add(api: &mut Api) {
    let mut keys: Vec<Key> = api.items.keys().filter(|key| api.is_object(key)).cloned().collect();
    // A constructor builds on its base's.
    keys.sort_by_cached_key(|key| api.levels(key).count());
    for key in &keys {
        let mut item = api.items[key].clone();
        match &item.body {
            Body::Choice { .. } => conversions(api, key, &mut item),
            _ => {
                constructor(api, &mut item);
                setters(api, &mut item);
            }
        }
        branches(api, key, &mut item);
        api.items.insert(key.clone(), item);
    }
    for key in &keys {
        let converts = converts_from_parameter(api, key);
        api.items
            .entry(key.clone())
            .and_modify(|item| item.abilities.extend(converts.then_some(Ability::FromParameter)));
    }
}

/// Whether the constructor needs a value for this member.
fn is_parameter(api: &Api, item: &Item, member: &Member) -> bool {
    let is_document = item.abilities.iter().any(|ability| matches!(ability, Ability::Document(_)));
    let is_own_qp_id =
        is_document && member.hold == Hold::One && !member.nillable && api.resolved(&member.ty) == "rt::QpId";
    let is_known =
        (member.fixed.is_some() && member.hold == Hold::One && !api.is_object(&member.ty) && member.ty != ANY_TYPE)
            || matches!(member.role, Some(Role::Count { .. } | Role::IdMax))
            || is_own_qp_id;
    member.occurs.0 > 0 && !is_known && !matches!(member.kind, Kind::Base | Kind::Note | Kind::AnyAttribute(_))
}

fn constructor(api: &Api, item: &mut Item) {
    let mut parameters = match item.embedded_base().map(|base| (base, api.items[base].constructor())) {
        Some((_, Some((inherited, _)))) => inherited.to_vec(),
        // A base that is a choice is passed whole.
        Some((base, None)) => vec![Member::new(Kind::Group, "base", base)],
        None => Vec::new(),
    };
    let inherited = parameters.len();
    let mut own: Vec<Member> =
        item.members().iter().filter(|member| is_parameter(api, item, member)).cloned().collect();
    own.sort_by_key(|member| (member.kind != Kind::Text, !matches!(member.role, Some(Role::Id(_)))));
    for index in 0..inherited {
        while own.iter().chain(&parameters[..index]).any(|other| other.rust == parameters[index].rust) {
            parameters[index].rust = format!("base_{}", naming::words(&parameters[index].rust));
        }
    }
    parameters.extend(own);
    item.abilities.extend(parameters.is_empty().then_some(Ability::Default));
    item.methods.push(Method { name: "new".to_owned(), does: Does::New { parameters, inherited } });
}

fn setters(api: &Api, item: &mut Item) {
    let fields = item.members().iter().flat_map(|member| match member.kind {
        Kind::Attributes => {
            api.members(&member.ty).iter().map(|inner| (Some(member.rust.clone()), inner.clone())).collect()
        }
        _ => vec![(None, member.clone())],
    });
    for (group, member) in
        fields.collect::<Vec<_>>().into_iter().filter(|_| item.origin != Origin::AttributeGroup).collect::<Vec<_>>()
    {
        let words = naming::words(&member.rust).to_owned();
        let is_plain = member.hold == Hold::Optional && !member.nillable;
        if is_plain && member.default.is_some() {
            push(
                item,
                &format!("{words}_or_default"),
                Does::OrDefault { group: group.clone(), member: member.clone() },
            );
        }
        match member.hold {
            Hold::Repeated => push(item, &format!("add_{words}"), Does::Set { group, member }),
            Hold::Optional | Hold::OptionalBoxed => push(item, &format!("set_{words}"), Does::Set { group, member }),
            _ => {}
        }
    }
}

/// `From` for each variant whose payload tells it apart, and a named constructor for the others.
fn conversions(api: &Api, key: &str, item: &mut Item) {
    let variants = item.members().to_vec();
    let payloads: Vec<String> = variants.iter().map(|variant| api.resolved(&variant.ty)).collect();
    let mut converting = Vec::new();
    for (variant, payload) in variants.into_iter().zip(&payloads) {
        if matches!(variant.hold, Hold::One | Hold::Boxed)
            && variant.ty != key
            && payloads.iter().filter(|other| *other == payload).count() == 1
        {
            converting.push(variant.rust);
        } else {
            push(item, &format!("from_{}", naming::snake(&variant.rust)), Does::Variant(variant));
        }
    }
    item.abilities.extend((!converting.is_empty()).then_some(Ability::FromVariants(converting)));
}

/// The elements that occur at most once in a model group, and not through a substitution group.
fn single_elements<'a>(api: &'a Api, key: &str) -> Vec<&'a Member> {
    let inside = |member: &'a Member| match member.kind {
        Kind::Element if !member.nillable => vec![member],
        Kind::Group if member.xsd.is_empty() => single_elements(api, &member.ty),
        _ => Vec::new(),
    };
    let is_array = api.items[key].abilities.iter().any(|ability| matches!(ability, Ability::EitherArray { .. }));
    api.members(key).iter().filter(|member| !member.occurs.repeats() && !is_array).flat_map(inside).collect()
}

/// An accessor for each element inside the type's choices and optional sequences.
fn branches(api: &Api, key: &str, item: &mut Item) {
    if item.origin > Origin::AnonymousType {
        return;
    }
    let groups: Vec<&str> = match item.body {
        Body::Choice { .. } => vec![key],
        _ => api
            .members(key)
            .iter()
            .filter(|member| member.kind == Kind::Group && member.xsd.is_empty() && !member.occurs.repeats())
            .map(|group| &*group.ty)
            .collect(),
    };
    let children = if groups.is_empty() { Vec::new() } else { api.children(key) };
    for group in groups {
        let inside = single_elements(api, group);
        let mut seen = BTreeSet::new();
        for element in inside.iter().filter(|element| seen.insert(element.local())) {
            let count = |among: &[&Member]| among.iter().filter(|other| other.local() == element.local()).count();
            // It is found by its name, so that must mean nothing else in the type.
            if count(&children)
                == inside.iter().filter(|other| other.xsd == element.xsd && other.ty == element.ty).count()
            {
                push(item, &naming::snake(element.local()), Does::Branch((*element).clone()));
            }
        }
    }
}

/// Whether a struct with one parameter can have `From` for whatever that takes. It cannot if that
/// would include the struct itself.
fn converts_from_parameter(api: &Api, key: &str) -> bool {
    let only = |key: &str| match api.items.get(key)?.constructor()? {
        ([only], _) => Some(only),
        _ => None,
    };
    let Some(mut parameter) = only(key).filter(|_| !api.items[key].is("ABSTRACT")) else { return false };
    for _ in 0..api.items.len() {
        if parameter.hold == Hold::Repeated {
            return true;
        }
        if parameter.ty == key {
            return false;
        }
        match only(&parameter.ty) {
            Some(inner) => parameter = inner,
            None => {
                return api.items.get(&parameter.ty).is_none_or(|end| {
                    end.constructor().is_some() || end.members().iter().all(|variant| variant.ty != key)
                });
            }
        }
    }
    false
}
