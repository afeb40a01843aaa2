//! Questions that span several components: what a type inherits, and what a schema uses.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    ANY_TYPE, Attribute, Attributes, ComplexType, Element, Graph, Name, Particle, SimpleType, Term, Wildcard, split,
};
use crate::builtin;

impl Graph {
    /// A complex type, then each that it is derived from.
    pub fn lineage<'g>(&'g self, name: &str) -> impl Iterator<Item = (&'g Name, &'g ComplexType)> + use<'g> {
        std::iter::successors(self.complex_types.get_key_value(name), |(_, ty)| {
            self.complex_types.get_key_value(ty.base()?)
        })
    }

    /// The type of a complex type's simple content.
    pub fn text_of(&self, name: &str) -> Option<&Name> {
        self.lineage(name).find(|(_, ty)| ty.text.is_some() || ty.extends.is_none())?.1.text.as_ref()
    }

    pub fn uri(&self, name: &str) -> &str {
        self.namespaces.get(split(name).0).map_or("", String::as_str)
    }

    /// Every element declaration, global and local.
    pub fn all_elements(&self) -> Vec<&Element> {
        let mut elements: Vec<&Element> = self.elements.values().collect();
        for particle in self.complex_types.values().filter_map(|ty| ty.particle.as_ref()).chain(self.groups.values()) {
            particle.walk(&mut |part| {
                if let Term::Element(element) = &part.term {
                    elements.push(element);
                }
            });
        }
        elements
    }

    /// Every type that a declaration has, or that another type is made from.
    pub(crate) fn used_types(&self) -> impl Iterator<Item = &Name> {
        let lists = self.complex_types.values().map(|ty| &ty.attributes);
        let lists = lists.chain(self.attribute_groups.values().map(|group| &group.attributes));
        let attributes = lists.flat_map(|list| &list.uses).chain(self.attributes.values());
        (self.all_elements().into_iter().map(|element| &element.ty))
            .chain(attributes.map(|attribute| &attribute.ty))
            .chain(self.simple_types.values().flat_map(SimpleType::sources))
            .chain(self.complex_types.values().flat_map(|ty| ty.base().into_iter().chain(&ty.text)))
    }

    /// The attributes of a list and of the groups that it refers to.
    pub fn expand<'g>(&'g self, attributes: &'g Attributes) -> Vec<&'g Attribute> {
        let groups = attributes.groups.iter().filter_map(|name| self.attribute_groups.get(name));
        let mut all: Vec<_> =
            attributes.uses.iter().chain(groups.flat_map(|group| self.expand(&group.attributes))).collect();
        all.sort_by_key(|attribute| &attribute.name);
        all.dedup_by_key(|attribute| &attribute.name);
        all
    }

    /// Every attribute of a complex type, inherited ones included.
    pub fn attributes_of(&self, name: &str) -> Vec<&Attribute> {
        let mut found = BTreeMap::new();
        for (_, ty) in self.lineage(name).collect::<Vec<_>>().into_iter().rev() {
            found.retain(|name: &&Name, _| ty.restricts.is_none() || !ty.attributes.prohibited.contains(name));
            found.extend(self.expand(&ty.attributes).into_iter().map(|attribute| (&attribute.name, attribute)));
        }
        found.into_values().collect()
    }

    /// The wildcard of a list, as far as those of its groups allow the same.
    pub(crate) fn wildcard_in(&self, attributes: &Attributes) -> Option<Wildcard> {
        let inner =
            attributes.groups.iter().filter_map(|group| self.wildcard_in(&self.attribute_groups[group].attributes));
        attributes.wildcard.clone().into_iter().chain(inner).reduce(|a, b| a.shared_with(&b))
    }

    /// A complex type's attribute wildcard, with those that it extends.
    pub(crate) fn wildcard_of(&self, name: &str) -> Option<Wildcard> {
        let own = self.levels(name).filter_map(|(_, ty)| self.wildcard_in(&ty.attributes));
        own.reduce(|a, b| a.joined_with(&b)).or((name == ANY_TYPE).then_some(Wildcard::ANYTHING))
    }

    /// A complex type, then each that it extends.
    pub(crate) fn levels<'g>(&'g self, name: &str) -> impl Iterator<Item = (&'g Name, &'g ComplexType)> + use<'g> {
        std::iter::successors(self.complex_types.get_key_value(name), |(_, ty)| {
            self.complex_types.get_key_value(ty.extends.as_ref()?)
        })
    }

    /// The type of an element's text, where that is simple.
    pub(crate) fn value_type<'g>(&'g self, name: &'g str) -> Option<&'g str> {
        if self.is_simple(name) { Some(name) } else { self.text_of(name).map(String::as_str) }
    }

    pub(crate) fn is_mixed(&self, name: &str) -> bool {
        name == ANY_TYPE || (self.levels(name).any(|(_, ty)| ty.mixed) && self.text_of(name).is_none())
    }

    /// Whether not even whitespace is allowed between its tags, if it has no simple content. Whitespace is allowed
    /// where a group has parts, even if none of them can occur.
    pub(crate) fn is_empty(&self, name: &str) -> bool {
        let has_parts = |particle: &Particle| {
            particle.occurs.1 != Some(0)
                && !matches!(&particle.term, Term::Sequence(parts) | Term::Choice(parts) | Term::All(parts) if parts.is_empty())
        };
        name != ANY_TYPE && self.levels(name).all(|(_, ty)| !ty.mixed && !ty.particle.as_ref().is_some_and(has_parts))
    }

    /// Whether a value of this type can have a qualified name in it.
    pub(crate) fn has_names(&self, name: &str) -> bool {
        let sources = |ty: &str| self.simple_types.get(ty).into_iter().flat_map(SimpleType::sources);
        let (mut pending, mut seen) = (Vec::from_iter(self.value_type(name)), BTreeSet::new());
        while let Some(ty) = pending.pop() {
            pending.extend(sources(ty).map(String::as_str).filter(|source| seen.insert(*source)));
            if builtin::is_qualified_name(ty) {
                return true;
            }
        }
        false
    }
}
