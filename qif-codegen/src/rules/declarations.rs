//! Elements and attributes: their defaults and fixed values, and substitution groups.

use super::{Breach, Checker, shown};
use crate::graph::content::Content;
use crate::graph::{Attribute, Block, Element, Prefixes, split};

impl<'g> Checker<'g> {
    pub(super) fn declarations(&mut self) {
        let graph = self.graph;
        for element in graph.all_elements() {
            let literal = element.fixed.as_ref().or(element.default.as_ref());
            let value = literal.and_then(|literal| self.literal(&element.ty, literal, &element.prefixes));
            let breaches = [value.map(|why| ("e-props-correct", why)), self.substitute(element), notation(&element.ty)];
            self.note(&element.written, &element.name, breaches.into_iter().flatten());
        }
        let lists = graph.complex_types.values().map(|ty| &ty.attributes);
        let lists = lists.chain(graph.attribute_groups.values().map(|group| &group.attributes));
        for attribute in lists.flat_map(|list| &list.uses).chain(graph.attributes.values()) {
            let literal = attribute.fixed.as_ref().or(attribute.default.as_ref());
            let value = literal.and_then(|literal| self.literal(&attribute.ty, literal, &attribute.prefixes));
            let breaches =
                [value.map(|why| ("a-props-correct", why)), self.reference(attribute), notation(&attribute.ty)];
            self.note(&attribute.written, &attribute.name, breaches.into_iter().flatten());
        }
    }

    pub(super) fn is_id(&self, ty: &str) -> bool {
        self.graph.derives(ty, "xs:ID", &Block::default())
    }

    /// Whether a fixed value is as another declaration has it, if that has one.
    pub(super) fn keeps_fixed(&self, ty: &'g str, own: Option<&String>, other: Option<&String>) -> bool {
        let canonical =
            |text: &String| self.graph.value_type(ty).map_or(text.clone(), |ty| self.values.canonical(ty, text));
        other.is_none_or(|other| own.is_some_and(|own| canonical(own) == canonical(other)))
    }

    /// Why a default or fixed value is not allowed.
    fn literal(&self, ty: &'g str, text: &str, prefixes: &Prefixes) -> Option<String> {
        let Some(simple) = self.graph.value_type(ty) else {
            let is_allowed =
                self.graph.is_mixed(ty) && Content::of_type(self.graph, &self.substitutions, ty).is_emptiable();
            return (!is_allowed)
                .then(|| format!("it has a default or fixed value, and {} does not allow text alone", shown(ty)));
        };
        let is_resolved =
            self.values.primitive(simple) != Some("xs:QName") || prefixes.contains_key(split(text.trim()).0);
        if self.is_id(simple) {
            return Some("an xs:ID can have no default or fixed value".to_owned());
        }
        (!is_resolved || !self.values.accepts(simple, text))
            .then(|| format!("{text:?} is no value of {}", shown(simple)))
    }

    fn substitute(&self, element: &Element) -> Option<Breach> {
        let head = self.graph.elements.get(element.substitutes.as_ref()?)?;
        let [extension, restriction] = ["extension", "restriction"].map(|way| head.written.forbids(way));
        let why = if !self.graph.derives(&element.ty, &head.ty, &Block::default()) {
            "its type is not derived from that of"
        } else if !self.graph.derives(&element.ty, &head.ty, &Block { extension, restriction, substitution: false }) {
            "its type is derived in a way that is final for"
        } else {
            return None;
        };
        Some(("e-props-correct", format!("{why} its head {}", shown(&head.name))))
    }

    fn reference(&self, attribute: &'g Attribute) -> Option<Breach> {
        let (has_default, fixed) =
            (attribute.written.reference?, self.graph.attributes.get(&attribute.name)?.fixed.as_ref()?);
        (has_default || !self.keeps_fixed(&attribute.ty, attribute.fixed.as_ref(), Some(fixed)))
            .then(|| ("au-props-correct", format!("its declaration fixes it as {fixed:?}")))
    }
}

fn notation(ty: &str) -> Option<Breach> {
    (ty == "xs:NOTATION")
        .then(|| ("enumeration-required-notation", "xs:NOTATION can be used only with an enumeration".to_owned()))
}
