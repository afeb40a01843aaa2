//! How each member holds its items, and which variant a placeholder has.
//!
//! An optional struct or choice, and one that is a variant, is always boxed. That breaks every cycle,
//! keeps absent parts to one word, and unlike a rule by size never changes because another type grew.

use std::collections::BTreeSet;

use crate::api::{Api, Body, Hold, Key, Kind, Member};
use crate::graph::{ANY_TYPE, Occurs, local};

pub(super) fn settle(api: &mut Api) {
    let objects: BTreeSet<Key> =
        api.items.keys().filter(|key| api.is_object(key)).cloned().chain([ANY_TYPE.to_owned()]).collect();
    for item in api.items.values_mut() {
        let is_choice = matches!(item.body, Body::Choice { .. });
        for member in item.members_mut() {
            let is_object = objects.contains(&member.ty);
            member.hold = match member.occurs {
                _ if member.kind == Kind::Attributes => Hold::Sparse,
                Occurs::ONCE if is_object && (is_choice || member.nillable) => Hold::Boxed,
                Occurs::ONCE => Hold::One,
                Occurs::OPTIONAL if is_object => Hold::OptionalBoxed,
                Occurs::OPTIONAL => Hold::Optional,
                _ => Hold::Repeated,
            };
        }
    }
    let endless = choose_blanks(api);
    if !endless.is_empty() {
        cut_off(api, &endless);
        choose_blanks(api);
    }
}

/// Whether a member can do with no element at all.
fn is_skippable(api: &Api, member: &Member) -> bool {
    member.occurs.0 == 0
        || (member.kind == Kind::Group
            && match &api.items[&member.ty].body {
                Body::Choice { variants, .. } => variants.iter().any(|variant| is_skippable(api, variant)),
                _ => api
                    .members(&member.ty)
                    .iter()
                    .filter(|inner| inner.is_content())
                    .all(|inner| is_skippable(api, inner)),
            })
}

/// A blank choice must be of a variant that can be empty, if it has one, and else of one whose own
/// placeholder comes to an end. Gives the types that have no such placeholder.
fn choose_blanks(api: &mut Api) -> BTreeSet<Key> {
    let mut open: BTreeSet<Key> = api.items.keys().filter(|key| api.is_object(key)).cloned().collect();
    loop {
        let ends = |member: &Member| {
            !matches!(member.hold, Hold::One | Hold::Boxed) || member.nillable || !open.contains(&member.ty)
        };
        let blank_of = |key: &Key| match &api.items[key].body {
            Body::Choice { variants, .. } if !variants.is_empty() => {
                let must_be_empty = variants.iter().any(|variant| is_skippable(api, variant));
                variants.iter().position(|variant| ends(variant) && (!must_be_empty || is_skippable(api, variant)))
            }
            _ => api.members(key).iter().all(ends).then_some(0),
        };
        let settled: Vec<(Key, usize)> = open.iter().filter_map(|key| Some((key.clone(), blank_of(key)?))).collect();
        if settled.is_empty() {
            break;
        }
        for (key, variant) in settled {
            if let Some(Body::Choice { blank, .. }) = api.items.get_mut(&key).map(|item| &mut item.body) {
                *blank = variant;
            }
            open.remove(&key);
        }
    }
    open
}

/// A type may require elements nested without end. No document has one, but its Rust type must have a size.
fn cut_off(api: &mut Api, endless: &BTreeSet<Key>) {
    for (_, item) in api.items.iter_mut().filter(|(key, _)| endless.contains(*key)) {
        let owner = format!("{}: the type {}", api.modules[&item.module].file, local(&item.xsd));
        for member in item.members_mut() {
            if member.kind == Kind::Element && member.occurs == Occurs::ONCE && endless.contains(&member.ty) {
                member.hold = Hold::OptionalBoxed;
                api.warnings
                    .push(format!("{owner} requires {}, whose elements are nested without end", member.local()));
            }
        }
    }
}
