//! A view of any value by XSD names, and the one walk over a document that everything else uses.

use std::any::Any;
use std::fmt;

use super::convention::Follows;
use super::field::{Field, Kind};
use super::notes::{ElementOrder, note};
use super::part::{Access, Part};
use super::record::{Inherited, Place};
use super::simple::Variety;
use super::structural::{present, unwrap};
use super::types::{Shape, Type, flag};
use super::{builtin, structural};
use crate::error::order::sort_by_rank;
use crate::value::decimal::Decimal;
use crate::xml::scope::NO_NAMESPACE;
use crate::xml::tree::XmlElement;
use crate::xml::words::same_name;

/// An element or attribute of any type, reached by XSD names.
///
/// Code that uses it works on every release. [`get`](Self::get) leads back to the typed value.
#[derive(Clone, Copy)]
pub struct Node<'d> {
    pub(crate) ty: &'static Type,
    pub(crate) part: &'d dyn Part,
    pub(crate) field: &'static Field,
}

static UNDECLARED: Field = Field::new(Kind::Base, &NO_NAMESPACE, "", &builtin::ANY_TYPE);

/// The base of a value that is a `T`.
pub(crate) fn upcast<'d, T: Any>(mut ty: &'static Type, mut part: &'d dyn Part) -> Option<&'d T> {
    loop {
        if let Some(found) = part.cast() {
            return Some(found);
        }
        (ty, part) = ty.base_of(part)?;
    }
}

pub(crate) fn upcast_mut<'d, T: Any>(mut ty: &'static Type, mut part: &'d mut dyn Part) -> Option<&'d mut T> {
    while part.cast::<T>().is_none() {
        (ty, part) = (ty.embedded_base()?, part.part_mut(0, Access::At(0))?);
    }
    part.cast_mut()
}

/// The content fields of a record in the order in which they are written, where that is not theirs.
pub(crate) fn unordered_slots(ty: &'static Type, part: &dyn Part) -> Vec<(usize, &'static Field)> {
    let order = note::<ElementOrder>(ty, part, &builtin::ELEMENT_ORDER).map_or(&[][..], |order| &order.0);
    let mut slots: Vec<_> = ty.as_record().into_iter().flat_map(|record| record.content()).collect();
    sort_by_rank(&mut slots, |(slot, _)| (order.iter().position(|read| read == slot).unwrap_or(usize::MAX), 0));
    slots
}

fn each_child<'d>(ty: &'static Type, part: &'d dyn Part, visit: &mut dyn FnMut(Node<'d>)) {
    match &ty.shape {
        Shape::Record(record) => {
            let record = &**record;
            if let Some(Inherited { ty: base, depth, .. }) = record.inherited
                && let Some(base_part) = part.level(depth)
            {
                each_child(base, base_part, visit);
            }
            if ty.is(flag::UNORDERED) {
                each_unordered(ty, part, visit);
            } else {
                for (slot, field) in record.content() {
                    each_item(part, slot, field, visit);
                }
            }
        }
        Shape::Choice(choice) => {
            let slot = (choice.selected)(part);
            if let Some(field) = choice.variants.fields.get(slot) {
                each_item(part, slot, field, visit);
            }
        }
        Shape::Simple(_) | Shape::Xml => {}
    }
}

#[cold]
fn each_unordered<'d>(ty: &'static Type, part: &'d dyn Part, visit: &mut dyn FnMut(Node<'d>)) {
    for (slot, field) in unordered_slots(ty, part) {
        each_item(part, slot, field, visit);
    }
}

#[inline(always)]
fn each_item<'d>(part: &'d dyn Part, slot: usize, field: &'static Field, visit: &mut dyn FnMut(Node<'d>)) {
    for item in part.items(slot, field) {
        match field.kind {
            Kind::Group => each_child(field.ty(), item, visit),
            _ => visit(Node::item(field, item)),
        }
    }
}

pub(crate) fn find_child<'d>(ty: &'static Type, part: &'d dyn Part, name: &str) -> Option<Node<'d>> {
    present(ty, part).find_map(|(slot, field)| match field.kind {
        Kind::Element if field.name == name => part.part(slot, 0).map(|item| Node::item(field, item)),
        Kind::Base | Kind::Group => part.items(slot, field).find_map(|item| find_child(field.ty(), item, name)),
        Kind::Any(_) => part.items(slot, field).map(|item| Node::item(field, item)).find(|node| node.name() == name),
        _ => None,
    })
}

impl<'d> Node<'d> {
    /// A value whose element is not known.
    pub(crate) fn bare(ty: &'static Type, part: &'d dyn Part) -> Self {
        Self { ty, part, field: &UNDECLARED }
    }

    #[inline]
    pub(crate) fn item(field: &'static Field, item: &'d dyn Part) -> Self {
        let (ty, part) = unwrap(field, item);
        Self { ty, part, field }
    }

    /// The local name of the element or attribute. A node that was made from a value, and so has no
    /// parent to name it, gives its type's name without `Type`.
    pub fn name(self) -> &'d str {
        match self.field.kind {
            Kind::Any(_) => self.part.cast::<XmlElement>().map_or("", |element| &element.name.local),
            Kind::Base => self.ty.name.strip_suffix("Type").unwrap_or(self.ty.name),
            _ => self.field.name,
        }
    }

    /// The XSD name of the value's type, which is the one that `xsi:type` names where there is one.
    pub fn type_name(self) -> &'static str {
        self.ty.name
    }

    /// Whether the value's type has this XSD name, or is derived from one that has.
    pub fn is_a(self, type_name: &str) -> bool {
        self.ty.lineage().any(|ty| ty.name == type_name)
    }

    /// The typed value: if it is a `T`, extends one, or has one as its text.
    pub fn get<T: Any>(self) -> Option<&'d T> {
        upcast(self.ty, self.part).or_else(|| self.value()?.part.cast())
    }

    /// The first child element of this name.
    pub fn child(self, name: &str) -> Option<Self> {
        if self.ty.is(flag::TEXT) { None } else { find_child(self.ty, self.part, name) }
    }

    /// The child elements, in document order. Open XML is one node, without children of its own.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        let mut children = Vec::new();
        self.each_child(&mut |child| children.push(child));
        children.into_iter()
    }

    /// This element and all below it, in document order.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            let before = pending.len();
            node.each_child(&mut |child| pending.push(child));
            pending[before..].reverse();
            Some(node)
        })
    }

    /// The attribute of this name, if the schema declares it and the element has it.
    pub fn attribute(self, name: &str) -> Option<Self> {
        self.attribute_where(|field| same_name(field.name.as_bytes(), name.as_bytes()))
    }

    /// The declared attributes that the element has.
    pub fn attributes(self) -> impl Iterator<Item = Self> {
        self.ty.attribute_places().iter().filter_map(move |place| self.attribute_at(place))
    }

    /// What a path of names leads to, such as `Tolerance/MaxValue` or `Value/@linearUnit`.
    pub fn find(self, path: &str) -> Option<Self> {
        path.split('/').try_fold(self, |node, step| match step.strip_prefix('@') {
            Some(attribute) => node.attribute(attribute),
            None => node.child(step),
        })
    }

    /// The text of an attribute or of an element with simple content, as it would be written.
    pub fn text(self) -> Option<String> {
        if self.field.follows == Follows::Content {
            let slot = self.ty.fields().iter().position(|field| std::ptr::eq(field, self.field))?;
            let effective =
                self.field.convention?.effective(Self::bare(self.ty, self.part), self.part.part(slot, 0)?, 0);
            return effective.ok().map(|number| number.to_string());
        }
        if let Some(element) = self.part.cast::<XmlElement>() {
            return Some(element.text());
        }
        let value = self.value()?;
        let mut text = String::new();
        value.ty.as_simple()?.codec.print(value.part, &mut text);
        Some(text)
    }

    /// The value of a decimal, integer or finite floating-point number, without regard to its unit.
    pub fn decimal(self) -> Option<Decimal> {
        let is_number = |ty: &Type| matches!(ty.variety(), Variety::Atomic(_));
        match self.get::<Decimal>() {
            Some(decimal) => Some(decimal.clone()),
            None if self.field.follows == Follows::Content || is_number(self.value()?.ty) => {
                Decimal::parse_scientific(&self.text()?)
            }
            None => None,
        }
    }

    #[inline]
    pub(crate) fn each_child(self, visit: &mut dyn FnMut(Self)) {
        if !self.ty.is(flag::TEXT) && !matches!(self.field.kind, Kind::Attribute) {
            each_child(self.ty, self.part, visit);
        }
    }

    /// The first attribute that is wanted and present.
    #[inline]
    pub(crate) fn attribute_where(self, is_wanted: impl Fn(&Field) -> bool) -> Option<Self> {
        let mut wanted = self.ty.attribute_places().iter().filter(|place| is_wanted(place.field));
        wanted.find_map(|place| self.attribute_at(place))
    }

    /// The declared attribute at one of its type's places, if it is present.
    #[inline]
    pub(crate) fn attribute_at(self, place: &Place) -> Option<Self> {
        let field = place.field;
        let item = place.get(self.part).filter(|_| matches!(field.kind, Kind::Attribute))?;
        if field.follows != Follows::Content {
            return Some(Self { ty: field.ty(), part: item, field });
        }
        // One that follows the content has its value in its owner.
        Some(Self { ty: self.ty.levels().nth(place.depth)?, part: self.part.level(place.depth)?, field })
    }

    /// The simple value: the node itself, or its text.
    #[inline]
    pub(crate) fn value(self) -> Option<Self> {
        if self.ty.as_simple().is_some() {
            return (!self.is_nil()).then_some(self);
        }
        if !self.ty.is(flag::TEXT) || self.field.follows == Follows::Content {
            return None;
        }
        let text = self.ty.as_record()?.text?;
        Some(Self { ty: text.field.ty(), part: text.get(self.part)?, ..self })
    }

    /// The part of the value that is of a base type, or else the outermost base.
    pub(crate) fn level(mut self, base: &Type) -> Self {
        while let Some((ty, part)) =
            self.ty.embedded_base().zip(self.part.part(0, 0)).filter(|_| !std::ptr::eq(self.ty, base))
        {
            (self.ty, self.part) = (ty, part);
        }
        self
    }

    /// Whether the element says `xsi:nil="true"`.
    pub fn is_nil(self) -> bool {
        std::ptr::eq(self.ty, &builtin::XML_ATTRIBUTES)
    }

    /// Where its text, or else its value, lies in memory.
    pub(crate) fn address(self) -> usize {
        std::ptr::from_ref(self.value().unwrap_or(self).part).addr()
    }

    pub(crate) fn integer(self) -> Option<i64> {
        self.get::<u32>().map(|number| i64::from(*number)).or_else(|| self.decimal()?.to_i64())
    }

    /// Values of a list, or bytes.
    pub(crate) fn size(self) -> u64 {
        self.value().and_then(|value| Some(value.ty.as_simple()?.codec.size(value.part))).unwrap_or(0) as u64
    }

    /// Whether this is the very same value, not just an equal one.
    pub fn is(self, other: Node<'_>) -> bool {
        std::ptr::addr_eq(self.part, other.part) && std::ptr::eq(self.ty, other.ty)
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", self.name())?;
        match self.field.follows {
            Follows::Content => self.text().unwrap_or_default().fmt(f),
            _ => structural::debug(self.ty, self.part, f),
        }
    }
}
