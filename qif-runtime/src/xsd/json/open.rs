//! Open XML to serde.

use std::collections::BTreeSet;

use serde_core::ser::SerializeMap;
use serde_core::{Serialize, Serializer};

use crate::xml::names::continues_name;
use crate::xml::qname::QName;
use crate::xml::tree::{XmlAttribute, XmlElement, XmlNode};

pub(super) fn expanded(name: &QName) -> String {
    if name.namespace.is_empty() { name.local.clone() } else { format!("{{{}}}{}", name.namespace, name.local) }
}

/// A map with one entry.
pub(super) struct Named<'n, T>(pub(super) &'n str, pub(super) T);

impl<T: Serialize> Serialize for Named<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map([(self.0, &self.1)])
    }
}

pub(super) fn open_attributes<M: SerializeMap>(map: &mut M, attributes: &[XmlAttribute]) -> Result<(), M::Error> {
    attributes
        .iter()
        .try_for_each(|attribute| map.serialize_entry(&format!("@{}", expanded(&attribute.name)), &attribute.value))
}

/// An element, and those around it, which may declare the prefixes in its values.
struct InScope<'d> {
    element: &'d XmlElement,
    outer: Option<&'d Self>,
}

impl InScope<'_> {
    fn namespace_of(&self, prefix: &str) -> Option<&str> {
        let XmlElement { name, namespaces, .. } = self.element;
        let declared = || namespaces.iter().find(|(own, _)| own == prefix).map(|(_, uri)| &**uri);
        (name.prefix == prefix)
            .then_some(&*name.namespace)
            .or_else(declared)
            .or_else(|| self.outer?.namespace_of(prefix))
    }

    /// The words before a colon in its attributes and its text.
    fn prefixes(&self) -> BTreeSet<&str> {
        let XmlElement { attributes, children, .. } = self.element;
        let texts = children.iter().filter_map(|child| if let XmlNode::Text(text) = child { Some(text) } else { None });
        let values = attributes.iter().map(|attribute| &attribute.value).chain(texts);
        let before_colons = values.flat_map(|value| value.rsplit(':').skip(1));
        before_colons.filter_map(|text| text.rsplit(|letter| !continues_name(letter)).next()).collect()
    }

    /// That of an `xsi:type` without a prefix, where it is not the element's own.
    fn default_namespace(&self) -> Option<&str> {
        let is_bare_type = |given: &XmlAttribute| given.names_type() && !given.value.contains(':');
        let is_needed = self.element.attributes.iter().any(is_bare_type);
        is_needed.then(|| self.namespace_of(""))?.filter(|uri| *uri != self.element.name.namespace)
    }
}

impl Serialize for InScope<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        if let Some(uri) = self.default_namespace() {
            map.serialize_entry("@xmlns", uri)?;
        }
        for prefix in self.prefixes().into_iter().filter(|prefix| !matches!(*prefix, "" | "xml")) {
            if let Some(uri) = self.namespace_of(prefix) {
                map.serialize_entry(&format!("@xmlns:{prefix}"), uri)?;
            }
        }
        open_attributes(&mut map, &self.element.attributes)?;
        map.serialize_entry("#children", &Vec::from_iter(self.element.children.iter().map(|node| Child(node, self))))?;
        map.end()
    }
}

struct Child<'d>(&'d XmlNode, &'d InScope<'d>);

impl Serialize for Child<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            XmlNode::Text(text) => serializer.serialize_str(text),
            XmlNode::Instruction(body) => Named("#instruction", body).serialize(serializer),
            XmlNode::Element(element) => {
                Named(&expanded(&element.name), InScope { element, outer: Some(self.1) }).serialize(serializer)
            }
        }
    }
}

impl Serialize for XmlElement {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        InScope { element: self, outer: None }.serialize(serializer)
    }
}
