use super::builtin;
use super::declared::{Declared, Fields};
use super::field::Field;
use super::types::Type;
use crate::xml::scope::Namespace;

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
    /// Global elements, sorted by local name.
    elements: Fields,
    attributes: Fields,
    /// Named types, sorted by local name.
    pub(crate) types: &'static [&'static Type],
    pub(crate) release: Option<Release>,
    /// Names in no namespace occur, which a default namespace would capture.
    pub(crate) needs_prefixes: bool,
}

impl Schema {
    #[doc(hidden)]
    pub const fn new(
        namespaces: &'static [&'static Namespace],
        elements: Declared,
        attributes: Declared,
        types: &'static [&'static Type],
        release: Option<Release>,
        needs_prefixes: bool,
    ) -> Self {
        Self {
            namespaces,
            elements: Fields::new(elements),
            attributes: Fields::new(attributes),
            types,
            release,
            needs_prefixes,
        }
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

    pub(crate) fn named_type(&self, uri: &str, local: &str) -> Option<&'static Type> {
        if let Some(ty) = builtin::named(local).filter(|_| uri == builtin::XS.uri) {
            return Some(ty);
        }
        let start = self.types.partition_point(|ty| ty.name < local);
        self.types[start..].iter().copied().take_while(|ty| ty.name == local).find(|ty| ty.namespace.uri == uri)
    }
}

/// The name and size in bytes of the named type that takes most room, for the test that pins it.
pub fn largest_type(schema: &Schema) -> (&'static str, usize) {
    schema
        .types
        .iter()
        .map(|ty| (ty.name, size_of_val(&*(ty.make)())))
        .max_by_key(|(_, size)| *size)
        .unwrap_or_default()
}
