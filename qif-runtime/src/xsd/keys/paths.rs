//! The subset of XPath that selectors and fields may use.

use super::typings::Typings;
use crate::schema::field::{Field, Kind};
use crate::schema::node::Node;
use crate::schema::record::Place;
use crate::xml::scope::{NO_NAMESPACE, Namespace};
use crate::xml::tree::{XmlAttribute, XmlElement};
use crate::xml::words::{cut, pieces, same_name};

/// What the names in the paths of one element's constraints mean.
#[derive(Clone, Copy)]
pub(super) struct Names {
    /// The namespace of an element's name without a prefix.
    pub(super) unprefixed: &'static Namespace,
    pub(super) namespaces: &'static [&'static Namespace],
}

/// A name test. `None` is a wildcard.
#[derive(Clone, Copy)]
pub(super) struct Test {
    namespace: Option<&'static Namespace>,
    local: Option<&'static str>,
}

impl Test {
    pub(super) fn parse(step: &'static str, names: Names) -> Self {
        let (namespace, local) = match cut(step, b':') {
            Some((prefix, local)) => {
                let namespace = names.namespaces.iter().find(|namespace| namespace.prefix == prefix);
                (Some(*namespace.unwrap_or(&&NO_NAMESPACE)), local)
            }
            None => ((step != "*").then_some(names.unprefixed), step),
        };
        Self { namespace, local: (local != "*").then_some(local) }
    }

    #[inline]
    pub(super) fn admits(self, field: &Field) -> bool {
        self.local.is_none_or(|local| same_name(local.as_bytes(), field.name.as_bytes()))
            && self.namespace.is_none_or(|namespace| std::ptr::eq(namespace, field.namespace))
    }

    /// One that a wildcard admits has its name in itself.
    #[inline]
    pub(super) fn admits_element(self, element: Node<'_>) -> bool {
        let Kind::Any(_) = element.field.kind else { return self.admits(element.field) };
        element.part.cast::<XmlElement>().is_some_and(|XmlElement { name, .. }| {
            self.local.is_none_or(|local| local == name.local)
                && self.namespace.is_none_or(|namespace| namespace.uri == name.namespace)
        })
    }
}

/// One alternative of a field.
pub(super) struct Path {
    /// It starts with `.//`.
    anywhere: bool,
    steps: Vec<Test>,
    attribute: Option<Test>,
}

/// A way to a field's one value that the element's type has settled.
#[derive(Clone, Copy)]
pub(super) enum Shortcut {
    Itself,
    /// It has no default.
    Attribute(&'static Place),
    /// An element that occurs at most once: how many bases up, and its slot and field there.
    Child(usize, usize, &'static Field),
}

impl Shortcut {
    #[inline]
    pub(super) fn is(self, other: Self) -> bool {
        match (self, other) {
            (Self::Itself, Self::Itself) => true,
            (Self::Attribute(place), Self::Attribute(other)) => std::ptr::eq(place, other),
            (Self::Child(.., field), Self::Child(.., other)) => std::ptr::eq(field, other),
            _ => false,
        }
    }

    #[inline]
    pub(super) fn follow(self, node: Node<'_>) -> Option<Node<'_>> {
        match self {
            Self::Itself => Some(node),
            Self::Attribute(place) => node.attribute_at(place),
            Self::Child(depth, slot, field) => Some(Node::item(field, node.part.level(depth)?.part(slot, 0)?)),
        }
    }
}

impl Path {
    pub(super) fn parse(path: &'static str, names: Names) -> Self {
        let mut parsed = Self { anywhere: path.starts_with(".//"), steps: Vec::new(), attribute: None };
        for step in pieces(path, b'/').filter(|step| !matches!(*step, "" | ".")) {
            match step.strip_prefix('@') {
                Some(name) => parsed.attribute = Some(Test::parse(name, Names { unprefixed: &NO_NAMESPACE, ..names })),
                None => parsed.steps.push(Test::parse(step, names)),
            }
        }
        parsed
    }

    /// Both `node` and what is selected are resolved.
    pub(super) fn select<'d>(&self, node: Node<'d>, typings: &'d Typings, visit: &mut dyn FnMut(Node<'d>)) {
        self.follow(node, &self.steps, typings, visit);
        if self.anywhere {
            typings.each_child(node, &mut |child| self.select(typings.resolve(child), typings, visit));
        }
    }

    fn follow<'d>(&self, node: Node<'d>, steps: &[Test], typings: &'d Typings, visit: &mut dyn FnMut(Node<'d>)) {
        match (steps.split_first(), self.attribute) {
            (Some((step, rest)), _) => typings.each_child(node, &mut |child| {
                if step.admits_element(child) {
                    self.follow(typings.resolve(child), rest, typings, visit);
                }
            }),
            (None, Some(test)) => {
                for place in node.ty.attribute_places().iter().filter(|place| test.admits(place.field)) {
                    if let Some(attribute) = node.attribute_at(place) {
                        visit(attribute);
                    }
                }
                typings.attributes(node).filter(|attribute| test.admits(attribute.field)).for_each(visit);
            }
            (None, None) => visit(node),
        }
    }

    /// False if no element of this node's type has anything at this path.
    pub(super) fn may_select(&self, node: Node<'_>) -> bool {
        match (self.steps.first(), self.attribute) {
            _ if self.anywhere || node.is_nil() => true,
            (Some(step), _) => {
                let mut is_there = false;
                node.ty.each_particle(&mut |particle| is_there |= step.admits(particle));
                is_there
            }
            (None, Some(test)) => node.ty.attributes().any(|field| test.admits(field)),
            (None, None) => true,
        }
    }

    /// For every element of this node's type.
    pub(super) fn shortcut(&self, node: Node<'_>) -> Option<Shortcut> {
        match (&self.steps[..], self.attribute) {
            _ if self.anywhere => None,
            ([], None) => Some(Shortcut::Itself),
            ([], Some(test)) if test.local.is_some() && self.untyped(node).is_none() => {
                node.ty.attribute_places().iter().find(|place| test.admits(place.field)).map(Shortcut::Attribute)
            }
            ([step], None) => {
                let mut admitted = 0;
                node.ty.each_particle(&mut |particle| admitted += usize::from(step.admits(particle)));
                let is_it = |field: &Field| matches!(field.kind, Kind::Element) && field.max == 1 && step.admits(field);
                node.ty.levels().enumerate().filter(|_| admitted == 1).find_map(|(depth, level)| {
                    let (slot, field) = level.as_record()?.content().find(|(_, field)| is_it(field))?;
                    Some(Shortcut::Child(depth, slot, field))
                })
            }
            _ => None,
        }
    }

    /// The attribute that this path names on the node itself, with the text that a nil element has for it, or else
    /// its default.
    pub(super) fn untyped<'d>(&self, node: Node<'d>) -> Option<(&'static Field, &'d str)> {
        let test = self.attribute.filter(|_| self.steps.is_empty())?;
        let of_nil = node.part.cast::<Vec<XmlAttribute>>().map_or(&[][..], Vec::as_slice);
        let ty = if node.is_nil() { node.field.ty() } else { node.ty };
        ty.attributes().filter(|field| test.admits(field)).find_map(|field| {
            let is_it =
                |given: &&XmlAttribute| given.name.local == field.name && given.name.namespace == field.namespace.uri;
            Some((field, of_nil.iter().find(is_it).map(|given| &*given.value).or(field.value)?))
        })
    }
}
