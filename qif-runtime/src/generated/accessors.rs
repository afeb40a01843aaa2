//! The bodies of generated accessors.

use std::any::Any;

use crate::error::finding::Rule;
use crate::error::{Error, Result};
use crate::qif::index::Index;
use crate::schema::names::{Prefixes, resolve};
use crate::schema::node::{Node, find_child, upcast, upcast_mut};
use crate::schema::object::Object;
use crate::schema::part::{Access, Variants};
use crate::schema::structural::{unwrap, wrap};
use crate::value::Value;

/// The effective value of a field that has a default.
pub fn or_default<T: Value>(stated: Option<&T>, default: &str) -> T {
    stated.cloned().unwrap_or_else(|| literal(default))
}

/// A value that the schema spells out.
pub fn literal<T: Value>(text: &str) -> T {
    T::parse(text).unwrap_or_else(T::placeholder)
}

/// One with qualified names in it.
pub fn literal_names<T: Value>(text: &str, prefixes: Prefixes) -> T {
    let mut value: T = literal(text);
    value.each_name(&mut |name| resolve(name, prefixes));
    value
}

/// The element of this name in whichever branch of a choice is present.
pub fn branch<'d, O: Object, T: Any>(owner: &'d O, name: &str) -> Option<&'d T> {
    find_child(O::table(), owner, name)?.get()
}

/// Follows the reference in the child `name`, which the schema requires.
pub fn follow_one<'d, T: Object>(owner: Node<'_>, name: &str, index: &Index<'d>) -> Result<&'d T> {
    let missing = || Error::new(Rule::MissingElement, format!("{} has no {name}", owner.name()));
    follow_optional(owner, name, index)?.ok_or_else(missing)
}

/// Follows the reference in the child `name`, if there is one.
pub fn follow_optional<'d, T: Object>(owner: Node<'_>, name: &str, index: &Index<'d>) -> Result<Option<&'d T>> {
    owner.child(name).map(|reference| index.follow_as(reference)).transpose()
}

/// Follows every reference in the children `name`.
pub fn follow_many<'d, T: Object>(owner: Node<'_>, name: &str, index: &Index<'d>) -> Result<Vec<&'d T>> {
    let mut targets = Vec::new();
    for reference in owner.children().filter(|child| child.name() == name) {
        targets.extend(index.follow_all_as::<T>(reference)?);
    }
    Ok(targets)
}

const REACHES_HEAD: &str =
    "the generator gives a substitution group `Deref` only if all its members embed the head's type";

/// The part of a substitution group's member that is of the head's type.
pub fn head<A: Object + Variants, H: Object>(any: &A) -> &H {
    let slot = any.variant();
    let member = A::table().fields().get(slot).zip(any.part(slot, 0)).map(|(field, item)| unwrap(field, item));
    member.and_then(|(ty, part)| upcast(ty, part)).expect(REACHES_HEAD)
}

/// The same, for changing.
pub fn head_mut<A: Object + Variants, H: Object>(any: &mut A) -> &mut H {
    let slot = any.variant();
    let member = A::table().fields().get(slot).zip(any.part_mut(slot, Access::At(0)));
    member
        .and_then(|(field, item)| {
            let ty = unwrap(field, item).0;
            upcast_mut(ty, wrap(field, ty, item)?)
        })
        .expect(REACHES_HEAD)
}
