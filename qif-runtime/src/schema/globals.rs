use super::builtin;
use super::catalog::{Catalog, Home};
use super::declared::{Declared, Fields};
use super::field::Field;
use super::types::{Type, flag};
use crate::xml::scope::{NO_NAMESPACE, Namespace};

/// How a document says which release it is of.
#[doc(hidden)]
pub struct Release {
    pub name: &'static str,
    pub attribute: &'static str,
    pub value: &'static str,
    /// The releases built beside this one, for the message about a document of another.
    pub built_in: &'static [&'static str],
}

/// A generated schema: the `SCHEMA` of a generated module.
pub struct Schema {
    pub(crate) namespaces: &'static [&'static Namespace],
    pub(super) main: &'static Namespace,
    /// Global elements, sorted by local name.
    elements: Fields,
    attributes: Fields,
    pub(super) catalog: Catalog,
    /// The names of the bits of a type's roles.
    pub(super) roles: &'static [&'static str],
    pub(crate) release: Option<Release>,
    /// Names in no namespace occur, which a default namespace would capture.
    pub(crate) needs_prefixes: bool,
}

impl Schema {
    #[doc(hidden)]
    pub const fn new<H: Home>(
        namespaces: &'static [&'static Namespace],
        main: &'static Namespace,
        elements: Declared,
        attributes: Declared,
        roles: &'static [&'static str],
        release: Option<Release>,
        needs_prefixes: bool,
    ) -> Self {
        Self {
            namespaces,
            main,
            elements: Fields::new(H::SCHEMA, main, elements),
            attributes: Fields::new(H::SCHEMA, main, attributes),
            catalog: Catalog::new(H::ENTRIES),
            roles,
            release,
            needs_prefixes,
        }
    }

    pub(super) fn namespace(&self, prefix: &str) -> &'static Namespace {
        self.namespaces.iter().copied().find(|namespace| namespace.prefix == prefix).unwrap_or(&NO_NAMESPACE)
    }

    pub(crate) fn elements(&self) -> &'static [Field] {
        self.elements.fields
    }

    pub(crate) fn element(&self, uri: &str, local: &str) -> Option<&'static Field> {
        let elements = self.elements();
        let start = elements.partition_point(|element| element.name < local);
        elements[start..].iter().take_while(|element| element.name == local).find(|e| e.namespace.uri == uri)
    }

    pub(crate) fn has_attributes(&self) -> bool {
        !self.attributes.fields.is_empty()
    }

    pub(crate) fn attribute(&self, uri: &str, local: &str) -> Option<&'static Field> {
        self.attributes.fields.iter().find(|attribute| attribute.name == local && attribute.namespace.uri == uri)
    }

    pub(crate) fn named_type(&'static self, uri: &str, local: &str) -> Option<&'static Type> {
        if let Some(ty) = builtin::named(local).filter(|_| uri == builtin::XS.uri) {
            return Some(ty);
        }
        let mut namesakes = self.types_from(local).take_while(|ty| ty.name == local);
        namesakes.find(|ty| !ty.is(flag::ANONYMOUS) && ty.namespace.uri == uri)
    }

    /// Sorted by local name.
    pub(crate) fn named_types(&'static self) -> impl Iterator<Item = &'static Type> {
        self.types_from("").filter(|ty| !ty.is(flag::ANONYMOUS))
    }
}

/// The name and size in bytes of the named type that takes most room, for the test that pins it.
pub fn largest_type(schema: &'static Schema) -> (&'static str, usize) {
    schema
        .named_types()
        .map(|ty| (ty.name, size_of_val(&*(ty.make)())))
        .max_by_key(|(_, size)| *size)
        .unwrap_or_default()
}
