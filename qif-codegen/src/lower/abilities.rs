//! Which impls and ready-made methods each type gets.

use std::collections::BTreeSet;

use crate::api::{Ability, Api, Body, Form, Hold, Item, Key, Kind, Member, Origin, Role};
use crate::graph::Name;
use crate::profile::Profile;

pub(super) fn assign(api: &mut Api, profile: &Profile, documents: &[&Name]) {
    let restrictions = api.items.iter().filter(|(_, item)| item.is("BY_RESTRICTION"));
    let restricted: BTreeSet<&Key> =
        restrictions.flat_map(|(key, _)| api.lineage(key).skip(1)).map(|(key, _)| key).collect();
    let derivable: BTreeSet<&Key> =
        api.items.values().flat_map(Item::members).filter(|member| member.derivable).map(|member| &member.ty).collect();
    let mut all = Vec::new();
    for (key, item) in api.items.iter().filter(|(_, item)| item.simple().is_none()) {
        let mut abilities = Vec::new();
        if let Some(root) = api.elements.iter().find(|element| element.ty == *key && documents.contains(&&element.xsd))
        {
            abilities.push(Ability::Document(root.xsd.clone()));
            abilities.extend(
                api.all_attributes(key)
                    .iter()
                    .any(|attribute| attribute.role == Some(Role::IdMax))
                    .then_some(Ability::IdSource),
            );
        }
        abilities.extend((derivable.contains(key) && !restricted.contains(key)).then_some(Ability::Extensible));
        abilities.extend((item.origin == Origin::AttributeGroup).then_some(Ability::AllOptional));
        abilities.extend(deref(api, item, &restricted));
        abilities.extend(values(api, profile, key, item));
        abilities.extend(either_array(api, profile, item));
        all.push((key.clone(), abilities));
    }
    for (key, abilities) in all {
        api.items.entry(key).and_modify(|item| item.abilities = abilities);
    }
}

fn deref(api: &Api, item: &Item, restricted: &BTreeSet<&Key>) -> Option<Ability> {
    if let Some(base) = item.embedded_base() {
        return Some(Ability::DerefToBase(base.clone()));
    }
    if item.origin == Origin::SubstitutionGroup {
        let head = &api.elements.iter().find(|element| element.xsd == item.xsd)?.ty;
        let reaches_head = |variant: &Member| {
            !variant.nillable
                && variant.hold == Hold::Boxed
                && !restricted.contains(&variant.ty)
                && api.levels(&variant.ty).any(|(level, _)| level == head)
        };
        return (api.is_object(head) && !item.members().is_empty() && item.members().iter().all(reaches_head))
            .then(|| Ability::DerefToHead(head.clone()));
    }
    let content: Vec<&Member> = item.members().iter().filter(|member| member.is_content()).collect();
    (matches!(item.body, Body::Struct(_)) && matches!(content[..], [Member { hold: Hold::Repeated, .. }]))
        .then_some(Ability::DerefToList)
}

fn dimension(api: &Api, key: &str) -> Option<String> {
    api.all_attributes(key).iter().find_map(|attribute| {
        if let Some(Role::Unit(dimension)) = &attribute.role { Some(dimension.clone()) } else { None }
    })
}

fn is_binary_array(api: &Api, profile: &Profile, key: &str) -> bool {
    api.all_attributes(key).iter().any(|attribute| attribute.xsd == profile.item_size_attribute)
}

/// The Rust type of `width` values of a list.
fn array_item(list: &str, width: u8) -> Option<String> {
    let scalar = [("Vec<f64>", "f64"), ("Vec<i64>", "i32"), ("Vec<u32>", "u32"), ("Vec<u8>", "u8")]
        .iter()
        .find(|pair| pair.0 == list)?
        .1;
    Some(if width == 1 { scalar.to_owned() } else { format!("[{scalar}; {width}]") })
}

/// The width of a counted list's items, and the other width that it may have.
fn widths(api: &Api, key: &str) -> Option<(u8, Option<u8>)> {
    api.all_attributes(key).iter().find_map(|attribute| match attribute.role {
        Some(Role::Count { width, other_width, .. }) => Some((width, other_width)),
        _ => None,
    })
}

fn holds_points(api: &Api, key: &str) -> bool {
    dimension(api, key).as_deref() == Some("Length")
        && !api.items[key].plays("UNIT_VECTOR")
        && widths(api, key).is_some_and(|(width, _)| width == 3)
}

/// What a type with simple content can do with its value. A derived type has it through `Deref`.
fn values(api: &Api, profile: &Profile, key: &str, item: &Item) -> Vec<Ability> {
    let Some(text) = api.text_type(key) else { return Vec::new() };
    let (held, attributes, dimension) = (api.resolved(text), api.all_attributes(key), dimension(api, key));
    let is_first = item.embedded_base().is_none();
    let is_plain = |attribute: &&Member| {
        attribute.occurs.0 == 0 || matches!(attribute.role, Some(Role::Unit(_) | Role::Count { .. }))
    };
    let length = api
        .lineage(text)
        .find_map(|(_, simple)| if let Form::Array(_, length) = simple.simple()?.form { Some(length) } else { None });
    match (&*held, length, dimension) {
        ("rt::Id", ..) if is_first => vec![Ability::Reference],
        ("rt::Decimal", _, dimension)
            if dimension.is_some() || attributes.iter().any(|attribute| attribute.xsd == profile.places_attribute) =>
        {
            vec![Ability::Measure { dimension, is_constructible: attributes.iter().all(is_plain) }]
        }
        ("rt::Base64Binary", ..) if is_first && is_binary_array(api, profile, key) => vec![Ability::BinaryArray],
        (_, Some(length), Some(dimension)) if is_first && held.starts_with("[f64;") && !item.plays("UNIT_VECTOR") => {
            vec![Ability::Coordinates { dimension, length }]
        }
        _ if is_first && attributes.iter().all(is_plain) => {
            let array = widths(api, key)
                .and_then(|(width, _)| array_item(&held, width))
                .map(|item| Ability::TextArray { item });
            let points = (array.is_some() && holds_points(api, key)).then_some(Ability::Points);
            array.into_iter().chain(points).collect()
        }
        _ => Vec::new(),
    }
}

/// A choice between the text and the binary form of one array.
fn either_array(api: &Api, profile: &Profile, item: &Item) -> Vec<Ability> {
    let (Body::Choice { variants, .. }, Origin::ModelGroup) = (&item.body, item.origin) else { return Vec::new() };
    let forms = || {
        let binary = variants
            .iter()
            .position(|variant| is_binary_array(api, profile, &variant.ty))
            .filter(|_| variants.len() == 2)?;
        let text = variants
            .get(1 - binary)
            .filter(|_| variants.iter().all(|variant| variant.kind == Kind::Element && variant.occurs.1 == Some(1)))?;
        let listed = profile.list_elements.get(text.local());
        let (width, is_points) = match widths(api, &text.ty) {
            Some((width, other)) => (other.unwrap_or(width), holds_points(api, &text.ty)),
            None => listed.map_or((1, false), |entry| (entry.width, entry.points)),
        };
        let item = array_item(&api.resolved(api.text_type(&text.ty)?), width)?;
        Some([Some(Ability::EitherArray { item, text: 1 - binary, binary }), is_points.then_some(Ability::Points)])
    };
    forms().into_iter().flatten().flatten().collect()
}
