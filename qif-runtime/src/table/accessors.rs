//! The bodies of generated accessors.

use super::Value;
use crate::{Error, Index, Node, Object, Result, Rule};

/// The effective value of a field that has a default.
pub fn or_default<T: Value>(stated: Option<&T>, default: &str) -> T {
    stated.cloned().unwrap_or_else(|| literal(default))
}

/// A value that the schema spells out.
pub fn literal<T: Value>(text: &str) -> T {
    T::parse(text).unwrap_or_else(|| T::blank(0))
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
