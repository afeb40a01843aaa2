//! `Clone`, `PartialEq` and `Debug` for every generated type, written once. Deriving them for
//! thousands of types would cost each user's build, and would make a document that holds `NaN`
//! unequal to itself.

use std::fmt;

use super::builtin;
use super::field::{Field, Kind};
use super::node::Node;
use super::node_mut::NodeMut;
use super::object::Object;
use super::part::{Access, Derived, Part};
use super::types::{Shape, Type};
use crate::xml::tree::XmlElement;

/// What lies inside an item of a field, past `Nillable` and `OrDerived`. Both wrappers have the plain
/// case as variant 0 and the other as variant 1.
#[inline(always)]
pub(crate) fn unwrap<'d>(field: &Field, mut item: &'d dyn Part) -> (&'static Type, &'d dyn Part) {
    if field.nillable {
        if let Some(attributes) = item.part(1, 0) {
            return (&builtin::XML_ATTRIBUTES, attributes);
        }
        item = item.part(0, 0).unwrap_or(item);
    }
    if field.derivable {
        if let Some(exact) = item.part(0, 0) {
            item = exact;
        } else if let Some(derived) = item.part(1, 0).and_then(<dyn Part>::cast::<Derived>) {
            return (derived.ty, &*derived.value);
        }
    }
    (field.ty(), item)
}

/// Turns the wrappers of an item so that they hold a `ty`, and gives that.
#[inline(always)]
pub(crate) fn wrap<'d>(field: &Field, ty: &'static Type, item: &'d mut dyn Part) -> Option<&'d mut dyn Part> {
    if field.nillable || field.derivable { turn_wrappers(field, ty, item) } else { Some(item) }
}

fn turn_wrappers<'d>(field: &Field, ty: &'static Type, mut item: &'d mut dyn Part) -> Option<&'d mut dyn Part> {
    if field.nillable {
        if std::ptr::eq(ty, &builtin::XML_ATTRIBUTES) {
            return item.part_mut(1, Access::ADD);
        }
        item = item.part_mut(0, Access::ADD)?;
    }
    if !field.derivable {
        return Some(item);
    }
    if std::ptr::eq(ty, field.ty()) {
        return item.part_mut(0, Access::ADD);
    }
    let derived = item.part_mut(1, Access::ADD)?.cast_mut::<Derived>()?;
    if !std::ptr::eq(ty, derived.ty) {
        *derived = Derived::of(ty);
    }
    Some(&mut *derived.value)
}

/// The fields that a value has: all of a record's, or the present variant of a choice.
#[inline]
pub(crate) fn present(ty: &Type, part: &dyn Part) -> impl Iterator<Item = (usize, &'static Field)> + use<> {
    let (start, count) = match &ty.shape {
        Shape::Choice(choice) => ((choice.selected)(part), 1),
        _ => (0, usize::MAX),
    };
    ty.fields().iter().enumerate().skip(start).take(count)
}

pub fn cloned<T: Object>(value: &T) -> T {
    let mut clone = T::blank(usize::MAX);
    copy(T::table(), value, &mut clone);
    clone
}

pub fn equal<T: Object>(a: &T, b: &T) -> bool {
    same(T::table(), a, b)
}

pub fn show<T: Object>(value: &T, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    debug(T::table(), value, f)
}

/// Has a say in a copy.
pub trait Copier<'d> {
    /// Whether an element or a group is copied. Its owner must be able to do without it.
    fn wants(&mut self, _member: Node<'d>) -> bool {
        true
    }

    fn wants_attribute(&mut self, _element: Node<'d>, _name: &str) -> bool {
        true
    }

    /// Called for each element, once all in it is copied.
    fn finish(&mut self, _element: Node<'d>, _copy: NodeMut<'_>) {}
}

/// One that copies the members that it is true of.
impl<'d, F: FnMut(Node<'d>) -> bool> Copier<'d> for F {
    fn wants(&mut self, member: Node<'d>) -> bool {
        self(member)
    }
}

/// Copies into a blank value.
pub(crate) fn copy(ty: &'static Type, from: &dyn Part, into: &mut dyn Part) {
    copy_element(Node::bare(ty, from), into, &mut |_| true);
}

pub(crate) fn copy_element<'d>(element: Node<'d>, into: &mut dyn Part, copier: &mut dyn Copier<'d>) {
    copy_fields(element, element, into, copier);
    copier.finish(element, NodeMut { ty: element.ty, part: into, field: element.field });
}

/// `level` is the element itself, or a base, a group or a value in it.
fn copy_fields<'d>(element: Node<'d>, level: Node<'d>, into: &mut dyn Part, copier: &mut dyn Copier<'d>) {
    let Node { ty, part: from, .. } = level;
    if let Some(simple) = ty.as_simple() {
        return simple.codec.copy(from, into);
    }
    if let (Shape::Xml, Some(from)) = (&ty.shape, from.cast::<XmlElement>()) {
        return into.cast_mut::<XmlElement>().into_iter().for_each(|into| into.clone_from(from));
    }
    for (slot, field) in present(ty, from) {
        if matches!(ty.shape, Shape::Choice(_)) {
            // Turns the choice even where the variant holds no item.
            into.part_mut(slot, Access::At(0));
        }
        for item in from.items(slot, field).map(|item| Node::item(field, item)) {
            let is_wanted = match field.kind {
                Kind::Element | Kind::Group => copier.wants(item),
                Kind::Attribute => copier.wants_attribute(element, field.name),
                _ => true,
            };
            if is_wanted
                && let Some(target) = into.part_mut(slot, Access::ADD).and_then(|new| wrap(field, item.ty, new))
            {
                match field.kind {
                    Kind::Element => copy_element(item, target, copier),
                    _ => copy_fields(element, item, target, copier),
                }
            }
        }
    }
}

pub(crate) fn same(ty: &'static Type, a: &dyn Part, b: &dyn Part) -> bool {
    match &ty.shape {
        Shape::Simple(simple) => simple.codec.same(a, b),
        Shape::Xml => a.cast::<XmlElement>() == b.cast::<XmlElement>(),
        Shape::Choice(choice) if (choice.selected)(a) != (choice.selected)(b) => false,
        _ => present(ty, a).all(|(slot, field)| same_items(slot, field, a, b)),
    }
}

fn same_items(slot: usize, field: &Field, a: &dyn Part, b: &dyn Part) -> bool {
    let (mut left, mut right) = (a.items(slot, field), b.items(slot, field));
    loop {
        match (left.next(), right.next()) {
            (None, None) => return true,
            (Some(a), Some(b)) => {
                let ((a_type, a), (b_type, b)) = (unwrap(field, a), unwrap(field, b));
                if !std::ptr::eq(a_type, b_type) || !same(a_type, a, b) {
                    return false;
                }
            }
            (Some(only), None) | (None, Some(only)) => {
                let is_sparse = matches!(field.kind, Kind::Attributes);
                return is_sparse && (0..field.ty().fields().len()).all(|slot| only.part(slot, 0).is_none());
            }
        }
    }
}

/// Prints by XSD names, with inherited fields in line and absent ones left out.
pub(crate) fn debug(ty: &'static Type, part: &dyn Part, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match (&ty.shape, part.cast::<XmlElement>()) {
        (Shape::Simple(simple), _) => simple.codec.debug(part, f),
        (_, Some(element)) => fmt::Debug::fmt(element, f),
        _ => {
            let mut out = f.debug_struct(ty.name.strip_suffix("Type").unwrap_or(ty.name));
            debug_fields(ty, part, &mut out);
            out.finish()
        }
    }
}

fn debug_fields(ty: &'static Type, part: &dyn Part, out: &mut fmt::DebugStruct<'_, '_>) {
    for (slot, field) in present(ty, part) {
        for item in part.items(slot, field) {
            let (ty, item) = unwrap(field, item);
            match field.kind {
                Kind::Base | Kind::Attributes | Kind::Group => debug_fields(ty, item, out),
                Kind::Text => _ = out.field("value", &Shown(ty, item)),
                Kind::Attribute | Kind::Element => _ = out.field(field.name, &Shown(ty, item)),
                Kind::Any(_) | Kind::AnyAttribute(_) | Kind::Note => _ = out.field("xml", &Shown(ty, item)),
            }
        }
    }
}

struct Shown<'d>(&'static Type, &'d dyn Part);

impl fmt::Debug for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        debug(self.0, self.1, f)
    }
}
