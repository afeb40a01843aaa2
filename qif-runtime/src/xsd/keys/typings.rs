//! Types for what a document holds without them: open XML, the attributes that a wildcard admits, and
//! simple values under `xsi:type`. Keys and IDs go by these.

use foldhash::HashMap;

use crate::schema::builtin;
use crate::schema::field::{Field, Kind};
use crate::schema::node::Node;
use crate::schema::part::Derived;
use crate::schema::wildcard::{Namespaces, Process, Wildcard};
use crate::xml::scope::NO_NAMESPACE;
use crate::xml::tree::XmlElement;

static LAX: Wildcard = Wildcard { namespaces: Namespaces::Except(&[]), process: Process::Lax };
static OPEN_CHILD: Field = Field::new(Kind::Any(&LAX), &NO_NAMESPACE, "", &builtin::ANY_TYPE);

/// A child of an element that has no type.
pub(super) fn open_child(element: &XmlElement) -> Node<'_> {
    Node::item(&OPEN_CHILD, element)
}

pub(super) fn is_skipped(node: Node<'_>) -> bool {
    matches!(node.field.kind, Kind::Any(Wildcard { process: Process::Skip, .. }))
}

/// An element or an attribute, read by its real type.
pub(super) struct Typed {
    pub(super) field: &'static Field,
    pub(super) value: Derived,
}

impl Typed {
    pub(super) fn node(&self) -> Node<'_> {
        Node { ty: self.value.ty, part: &*self.value.value, field: self.field }
    }
}

/// Those of a value and of its type, since a struct starts where its first field does.
type Addresses = (usize, usize);

fn addresses(node: Node<'_>) -> Addresses {
    (std::ptr::from_ref(node.part).addr(), std::ptr::from_ref(node.ty).addr())
}

/// It is empty for most documents, and then leaves each node as it is.
#[derive(Default)]
pub(crate) struct Typings {
    elements: HashMap<Addresses, Typed>,
    /// By their element.
    attributes: HashMap<Addresses, Vec<Typed>>,
    /// Open XML matters even if nothing in it has a type.
    pub(crate) has_keyed_xml: bool,
}

impl Typings {
    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.elements.is_empty() && self.attributes.is_empty() && !self.has_keyed_xml
    }

    pub(super) fn set(&mut self, element: Node<'_>, typed: Typed) {
        self.elements.insert(addresses(element), typed);
    }

    pub(super) fn add_attribute(&mut self, element: Node<'_>, typed: Typed) {
        self.attributes.entry(addresses(element)).or_default().push(typed);
    }

    /// The element with its real type and declaration. It may have lost its name.
    pub(crate) fn resolve<'d>(&'d self, element: Node<'d>) -> Node<'d> {
        self.elements.get(&addresses(element)).map_or(element, Typed::node)
    }

    /// The children of a resolved element, which are not resolved.
    pub(super) fn each_child<'d>(&self, element: Node<'d>, visit: &mut dyn FnMut(Node<'d>)) {
        match element.part.cast::<XmlElement>() {
            Some(open) if !self.is_empty() && !is_skipped(element) => open.elements().map(open_child).for_each(visit),
            _ => element.each_child(visit),
        }
    }

    /// The attributes of a resolved element that its type has no field for.
    pub(super) fn attributes<'d>(&'d self, element: Node<'_>) -> impl Iterator<Item = Node<'d>> + use<'d> {
        self.attributes.get(&addresses(element)).into_iter().flatten().map(Typed::node)
    }
}
