//! A type's fields, and what follows from them and from those of its bases.

use super::convention::Follows;
use super::field::{Field, Kind};
use super::part::{Access, Part};

/// Field `i` of a value is `fields[i]`: first its base, then attributes, content and notes on layout.
pub(crate) struct Record {
    pub(crate) fields: &'static [Field],
    attributes_start: usize,
    attributes_end: usize,
    content_start: usize,
    content_end: usize,
    /// Every attribute and attribute wildcard: those of the outermost base first, as they are written.
    pub(crate) attributes: Vec<Place>,
    pub(crate) required_attributes: u32,
    /// The attribute that follows the content.
    pub(crate) follower: Option<Place>,
    /// The text, where the content is simple.
    pub(crate) text: Option<Place>,
}

/// The way from a value to a field of its own, of a base, or of an attribute group in either.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    /// How many bases up.
    pub(crate) depth: usize,
    pub(crate) group: Option<usize>,
    pub(crate) slot: usize,
    pub(crate) field: &'static Field,
}

impl Record {
    pub(super) fn of(fields: &'static [Field]) -> Self {
        let (mut attributes, mut text, mut content) = (Vec::new(), None, 0..0);
        for (slot, field) in fields.iter().enumerate() {
            let own = Place { depth: 0, group: None, slot, field };
            match field.kind {
                Kind::Base => {
                    let Some(base) = field.ty.as_record() else { continue };
                    let inherited = |place: Place| Place { depth: place.depth + 1, ..place };
                    attributes = base.attributes.iter().copied().map(inherited).collect();
                    text = base.text.map(inherited);
                }
                Kind::Attributes => {
                    for (inner, field) in field.ty.fields().iter().enumerate() {
                        attributes.push(Place { depth: 0, group: Some(slot), slot: inner, field });
                    }
                }
                Kind::Attribute | Kind::AnyAttribute(_) => attributes.push(own),
                Kind::Text => text = Some(own),
                Kind::Element | Kind::Group | Kind::Any(_) => {
                    content = if content.is_empty() { slot } else { content.start }..slot + 1;
                }
                Kind::Note => {}
            }
        }
        let is_required = |place: &&Place| matches!(place.field.kind, Kind::Attribute) && place.field.min > 0;
        let is_attribute =
            |field: &Field| matches!(field.kind, Kind::Attribute | Kind::Attributes | Kind::AnyAttribute(_));
        Self {
            fields,
            attributes_start: fields.iter().position(is_attribute).unwrap_or(0),
            attributes_end: fields.iter().rposition(is_attribute).map_or(0, |last| last + 1),
            content_start: content.start,
            content_end: content.end,
            required_attributes: attributes.iter().filter(is_required).count() as u32,
            follower: attributes.iter().copied().rfind(|place| place.field.follows == Follows::Content),
            attributes,
            text,
        }
    }

    /// Its own attributes, attribute groups and attribute wildcards, with their numbers.
    #[inline]
    pub(crate) fn own_attributes(&self) -> impl Iterator<Item = (usize, &'static Field)> + use<> {
        (self.attributes_start..).zip(self.fields.get(self.attributes_start..self.attributes_end).unwrap_or_default())
    }

    /// Its own elements, groups and wildcards, with their numbers.
    #[inline]
    pub(crate) fn content(&self) -> impl Iterator<Item = (usize, &'static Field)> + use<> {
        (self.content_start..).zip(self.fields.get(self.content_start..self.content_end).unwrap_or_default())
    }
}

impl Place {
    /// The part of a value that has the field, or its group.
    #[inline]
    pub(crate) fn level(self, mut part: &dyn Part) -> Option<&dyn Part> {
        for _ in 0..self.depth {
            part = part.part(0, 0)?;
        }
        Some(part)
    }

    #[inline]
    pub(crate) fn get(self, part: &dyn Part) -> Option<&dyn Part> {
        let mut part = self.level(part)?;
        if let Some(group) = self.group {
            part = part.part(group, 0)?;
        }
        part.part(self.slot, 0)
    }

    /// The field's item, which is added if it is absent.
    #[inline]
    pub(crate) fn reach(self, part: &mut dyn Part) -> Option<&mut dyn Part> {
        let mut part = part.level_mut(self.depth)?;
        if let Some(group) = self.group {
            part = part.part_mut(group, Access::ADD)?;
        }
        part.part_mut(self.slot, Access::ADD)
    }
}
