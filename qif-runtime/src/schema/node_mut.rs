//! Changing a value by XSD names. What is added starts as a placeholder, so whoever uses this validates the result.

use std::any::Any;

use super::field::{Field, Kind};
use super::node::Node;
use super::part::{Access, Part};
use super::structural::{Copier, copy, copy_element, present, unwrap, wrap};
use super::types::Type;
use crate::error::finding::Rule;
use crate::error::wording::quoted;
use crate::error::{Error, Result};

pub struct NodeMut<'d> {
    pub(crate) ty: &'static Type,
    pub(crate) part: &'d mut dyn Part,
    pub(crate) field: &'static Field,
}

/// The fields that lead to one, through bases and groups.
type Way = Vec<(usize, &'static Field, Access)>;
type Wanted<'w> = &'w dyn Fn(&Field) -> bool;

fn is_inner(field: &Field) -> bool {
    matches!(field.kind, Kind::Base | Kind::Group | Kind::Attributes)
}

/// To the first item that is there.
fn way_to_item(ty: &'static Type, part: &dyn Part, is_wanted: Wanted<'_>) -> Option<Way> {
    present(ty, part).filter(|(_, field)| is_inner(field) || is_wanted(field)).find_map(|(slot, field)| {
        part.items(slot, field).enumerate().find_map(|(at, item)| {
            let rest = if is_inner(field) { way_to_item(field.ty(), item, is_wanted)? } else { Way::new() };
            Some([(slot, field, Access::At(at))].into_iter().chain(rest).collect())
        })
    })
}

fn way_to_add(ty: &'static Type, is_wanted: Wanted<'_>) -> Option<Way> {
    ty.fields().iter().enumerate().find_map(|(slot, field)| {
        if !is_inner(field) {
            return is_wanted(field).then(|| vec![(slot, field, Access::ADD)]);
        }
        let rest = way_to_add(field.ty(), is_wanted)?;
        let variant = rest.first()?.0;
        Some([(slot, field, Access::Add(variant))].into_iter().chain(rest).collect())
    })
}

fn is_named(field: &Field, step: &str) -> bool {
    match field.kind {
        Kind::Attribute => step.strip_prefix('@') == Some(field.name),
        Kind::Element => field.name == step && !field.is_abstract,
        _ => false,
    }
}

impl<'d> NodeMut<'d> {
    pub fn node(&self) -> Node<'_> {
        Node { ty: self.ty, part: self.part, field: self.field }
    }

    pub fn reborrow(&mut self) -> NodeMut<'_> {
        NodeMut { ty: self.ty, part: self.part, field: self.field }
    }

    /// `ty` is for an item that is to be of another type than its field's.
    fn along(self, way: Way, ty: Option<&'static Type>) -> Option<Self> {
        way.into_iter().try_fold(self, |owner, (slot, field, access)| {
            let item = owner.part.part_mut(slot, access)?;
            let ty = match access {
                Access::At(_) => unwrap(field, item).0,
                Access::Add(_) => ty.filter(|_| !is_inner(field)).unwrap_or(field.ty()),
            };
            let fits = std::ptr::eq(ty, field.ty()) || field.derivable || field.nillable;
            Some(Self { ty, part: wrap(field, ty, item).filter(|_| fits)?, field })
        })
    }

    fn step(self, name: &str, way: Option<Way>, ty: Option<&'static Type>) -> Result<Self> {
        let owner = self.ty.name.trim_end_matches("Type");
        let found = way.or_else(|| way_to_add(self.ty, &|field| is_named(field, name)));
        found
            .and_then(|way| self.along(way, ty))
            .ok_or_else(|| Error::new(Rule::UnknownElement, format!("{owner} has no place for {name}")))
    }

    /// A further child, or the one that there is room for.
    pub fn append(self, name: &str) -> Result<Self> {
        self.step(name, None, None)
    }

    /// What a path such as `Value/@linearUnit` leads to. What is not there yet is added.
    pub fn at(self, path: &str) -> Result<Self> {
        path.split('/').filter(|name| !name.is_empty()).try_fold(self, |owner, name| {
            let way = way_to_item(owner.ty, owner.part, &|field| is_named(field, name));
            owner.step(name, way, None)
        })
    }

    /// Adds a copy of an element of the same schema.
    pub fn append_copy<'f>(self, element: Node<'f>, copier: &mut dyn Copier<'f>) -> Result<Self> {
        let added = self.step(element.name(), None, Some(element.ty))?;
        copy_element(element, added.part, copier);
        Ok(added)
    }

    /// The simple value: the node itself, or its text.
    fn value(self) -> Option<Self> {
        match way_to_add(self.ty, &|field| matches!(field.kind, Kind::Text)) {
            Some(way) => self.along(way, None),
            None => self.ty.as_simple().map(|_| self),
        }
    }

    pub fn value_mut<T: Any>(&mut self) -> Option<&mut T> {
        self.reborrow().value()?.part.cast_mut()
    }

    /// Sets the text of what a path leads to. The empty path is the node itself.
    pub fn set(&mut self, path: &str, text: impl ToString) -> Result<()> {
        let (target, text) = (self.reborrow().at(path)?, text.to_string());
        let name = target.field.name;
        let refusal = || Error::new(Rule::InvalidValue, format!("{} is no value for {name}", quoted(&text)));
        let target = target.value().ok_or_else(refusal)?;
        let mut parsed = (target.ty.make)();
        if !target.ty.parse(&text, &mut *parsed) {
            return Err(refusal());
        }
        copy(target.ty, &*parsed, target.part);
        Ok(())
    }
}
