//! Questions that span several items: what a type inherits, and what it can hold.

use super::{Api, Facet, Item, Key, Kind, Member};

impl Api {
    /// An item, then each base that it embeds.
    pub(crate) fn levels<'a>(&'a self, key: &str) -> impl Iterator<Item = (&'a Key, &'a Item)> + use<'a> {
        std::iter::successors(self.items.get_key_value(key), |(_, item)| {
            self.items.get_key_value(item.embedded_base()?)
        })
    }

    /// An item, then each that it is derived from.
    pub(crate) fn lineage<'a>(&'a self, key: &str) -> impl Iterator<Item = (&'a Key, &'a Item)> + use<'a> {
        std::iter::successors(self.items.get_key_value(key), |(_, item)| self.items.get_key_value(item.base.as_ref()?))
    }

    pub(crate) fn members(&self, key: &str) -> &[Member] {
        self.items.get(key).map_or(&[], Item::members)
    }

    /// The members of every item, and the global elements: all that can have identity constraints.
    pub(crate) fn declarations(&self) -> impl Iterator<Item = &Member> {
        self.items.values().flat_map(Item::members).chain(&self.elements)
    }

    /// Whether the key names a struct or a choice.
    pub(crate) fn is_object(&self, key: &str) -> bool {
        self.items.get(key).is_some_and(|item| item.simple().is_none())
    }

    /// Every element that a type can have as a child: inherited, in groups, or as a substitute.
    pub(crate) fn children(&self, key: &str) -> Vec<&Member> {
        let inside = |member| match member {
            &Member { kind: Kind::Element, .. } => vec![member],
            Member { kind: Kind::Base | Kind::Group, ty, .. } => self.children(ty),
            _ => Vec::new(),
        };
        self.members(key).iter().flat_map(inside).collect()
    }

    /// Every attribute of a type: inherited, or in groups.
    pub(crate) fn all_attributes(&self, key: &str) -> Vec<&Member> {
        let inside = |member| match member {
            &Member { kind: Kind::Attribute, .. } => vec![member],
            Member { kind: Kind::Base | Kind::Attributes, ty, .. } => self.all_attributes(ty),
            _ => Vec::new(),
        };
        self.members(key).iter().flat_map(inside).collect()
    }

    /// The simple type of an element's text.
    pub(crate) fn text_type<'a>(&'a self, key: &'a str) -> Option<&'a str> {
        if !self.is_object(key) {
            return (key != crate::graph::ANY_TYPE).then_some(key);
        }
        self.levels(key)
            .flat_map(|(_, level)| level.members())
            .find(|member| member.kind == Kind::Text)
            .map(|text| &*text.ty)
    }

    pub(crate) fn has_patterns(&self) -> bool {
        self.items
            .values()
            .filter_map(Item::simple)
            .flat_map(|simple| &simple.facets)
            .any(|facet| matches!(facet, Facet::Pattern { .. }))
    }
}
