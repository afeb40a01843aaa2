//! A type's fields, and what follows from them and from those of its bases.

use super::convention::Follows;
use super::field::{Field, Kind};
use super::part::{Access, Part};
use super::starts::Lengths;
use super::types::Type;

/// Field `i` of a value is `fields[i]`: first its base, then attributes, content and notes on layout.
pub(crate) struct Record {
    pub(crate) fields: &'static [Field],
    content_start: usize,
    content_end: usize,
    /// Every attribute and attribute wildcard: those of the outermost base first, as they are written.
    pub(crate) attributes: Vec<Place>,
    pub(crate) required_attributes: u32,
    /// The attribute that follows the content.
    pub(crate) follower: Option<Place>,
    /// The text, where the content is simple.
    pub(crate) text: Option<Place>,
    pub(crate) inherited: Option<Inherited>,
    /// Of the names that its particles and those of its bases can start with.
    lengths: Lengths,
    /// Whether it and its bases can do without any element.
    is_emptiable: bool,
}

/// The nearest base that has content of its own. It may be a choice.
#[derive(Clone, Copy)]
pub(crate) struct Inherited {
    pub(crate) ty: &'static Type,
    /// How many bases up it is.
    pub(crate) depth: usize,
    /// These two are of that base with all of its own bases.
    pub(crate) lengths: Lengths,
    pub(crate) is_emptiable: bool,
}

impl Inherited {
    fn through(base: &'static Type) -> Option<Self> {
        let Some(record) = base.as_record() else {
            let Field { lengths, is_emptiable, .. } = Field::group(base);
            return Some(Self { ty: base, depth: 1, lengths, is_emptiable });
        };
        match record.content().next() {
            Some(_) => Some(Self { ty: base, depth: 1, lengths: record.lengths, is_emptiable: record.is_emptiable }),
            None => record.inherited.map(|further| Self { depth: further.depth + 1, ..further }),
        }
    }
}

/// The way from a value to a field of its own, of a base, or of an attribute group in either.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    /// How many bases up.
    pub(crate) depth: usize,
    pub(crate) group: Option<Group>,
    pub(crate) slot: usize,
    pub(crate) field: &'static Field,
}

/// A sparse group of attributes.
#[derive(Clone, Copy)]
pub(crate) struct Group {
    pub(crate) slot: usize,
    /// How many places it has, which follow each other.
    pub(crate) size: usize,
}

impl Record {
    pub(super) fn of(fields: &'static [Field]) -> Self {
        let (mut attributes, mut text, mut content) = (Vec::new(), None, 0..0);
        let (mut inherited, mut lengths, mut is_emptiable) = (None, Lengths::default(), true);
        for (slot, field) in fields.iter().enumerate() {
            let own = Place { depth: 0, group: None, slot, field };
            match field.kind {
                Kind::Base => {
                    inherited = Inherited::through(field.ty());
                    if let Some(inherited) = inherited {
                        (lengths, is_emptiable) = (inherited.lengths, inherited.is_emptiable);
                    }
                    let Some(base) = field.ty().as_record() else { continue };
                    let further_up = |place: Place| Place { depth: place.depth + 1, ..place };
                    attributes = base.attributes.iter().copied().map(further_up).collect();
                    text = base.text.map(further_up);
                }
                Kind::Attributes => {
                    let group = Some(Group { slot, size: field.ty().fields().len() });
                    for (inner, field) in field.ty().fields().iter().enumerate() {
                        attributes.push(Place { depth: 0, group, slot: inner, field });
                    }
                }
                Kind::Attribute | Kind::AnyAttribute(_) => attributes.push(own),
                Kind::Text => text = Some(own),
                Kind::Element | Kind::Group | Kind::Any(_) => {
                    content = if content.is_empty() { slot } else { content.start }..slot + 1;
                    lengths.0 |= field.lengths.0;
                    is_emptiable &= field.is_skippable();
                }
                Kind::Note => {}
            }
        }
        let is_required = |place: &&Place| matches!(place.field.kind, Kind::Attribute) && place.field.min > 0;
        Self {
            fields,
            content_start: content.start,
            content_end: content.end,
            required_attributes: attributes.iter().filter(is_required).count() as u32,
            follower: attributes.iter().copied().rfind(|place| place.field.follows == Follows::Content),
            attributes,
            text,
            inherited,
            lengths,
            is_emptiable,
        }
    }

    /// Its own elements, groups and wildcards, with their numbers.
    #[inline]
    pub(crate) fn content(&self) -> impl Iterator<Item = (usize, &'static Field)> + use<> {
        (self.content_start..).zip(self.fields.get(self.content_start..self.content_end).unwrap_or_default())
    }
}

impl Place {
    #[inline(always)]
    pub(crate) fn get(self, part: &dyn Part) -> Option<&dyn Part> {
        let mut part = part.level(self.depth)?;
        if let Some(group) = self.group {
            part = part.part(group.slot, 0)?;
        }
        part.part(self.slot, 0)
    }

    /// The field's item, which is added if it is absent.
    #[inline(always)]
    pub(crate) fn reach(self, part: &mut dyn Part) -> Option<&mut dyn Part> {
        let mut part = part.level_mut(self.depth)?;
        if let Some(group) = self.group {
            part = part.part_mut(group.slot, Access::ADD)?;
        }
        part.part_mut(self.slot, Access::ADD)
    }
}
