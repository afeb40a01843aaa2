use super::Namespace;

/// An identity constraint. Names in its paths carry the prefixes of the schema's namespaces, and an
/// element name without one is in the namespace of the element that has the constraint.
pub struct Constraint {
    pub(crate) name: &'static str,
    pub(crate) kind: ConstraintKind,
    pub(crate) selector: &'static [&'static str],
    pub(crate) fields: &'static [&'static str],
}

#[derive(Clone, Copy)]
pub enum ConstraintKind {
    Unique,
    Key,
    Keyref(&'static str),
}

/// The identity constraints of one element.
pub struct Constraints {
    pub(crate) namespaces: &'static [&'static Namespace],
    pub(crate) list: &'static [Constraint],
    pub(crate) compiled: std::sync::OnceLock<crate::validate::Selectors>,
}

impl Constraints {
    pub const fn new(namespaces: &'static [&'static Namespace], list: &'static [Constraint]) -> Self {
        Self { namespaces, list, compiled: std::sync::OnceLock::new() }
    }
}

impl Constraint {
    pub const fn new(
        name: &'static str,
        kind: ConstraintKind,
        selector: &'static [&'static str],
        fields: &'static [&'static str],
    ) -> Self {
        Self { name, kind, selector, fields }
    }
}
