//! An element's children, matched to its content model. XSD forbids ambiguous models, so the next
//! child's name always decides, but for where a counted repeat ends.

use super::repeats::Cuts;
use super::{Reader, Step, Stop};
use crate::error::finding::Rule;
use crate::error::wording::quoted;
use crate::schema::builtin;
use crate::schema::field::{Field, Kind};
use crate::schema::notes::{ElementOrder, MixedText, set_note};
use crate::schema::part::{Access, Part};
use crate::schema::starts::{Lengths, NO_VARIANT};
use crate::schema::types::{Type, flag};
use crate::xml::cursor::{Item, Tag};
use crate::xml::trim;

/// The children of one element, taken one at a time.
pub(super) struct Children<'o, 't> {
    pub(super) open: &'o Tag<'t>,
    pub(super) flags: u32,
    /// They are read as they come, with only whitespace between them.
    is_plain: bool,
    /// The child whose start tag has been read.
    next: Option<Tag<'t>>,
    pub(super) seen: usize,
    runs: Option<Box<MixedText>>,
    pub(super) planned: Option<Box<Planned<'t>>>,
}

/// The order in which the careful pass reads an element's children.
pub(super) struct Planned<'t> {
    /// Where the remaining ones start and the names that they are read by, last first.
    pub(super) starts: Vec<(usize, &'t str)>,
    /// Where the parent ends.
    pub(super) end: usize,
    pub(super) cuts: Cuts,
}

impl Children<'_, '_> {
    #[inline]
    fn is_cut(&self, field: &Field) -> bool {
        matches!((&self.planned, &self.next), (Some(planned), Some(next)) if planned.cuts.has(next.offset, field))
    }
}

impl<'t> Reader<'t> {
    /// Reads up to the end tag, and says how many children there were.
    #[inline(always)]
    pub(super) fn children(&mut self, ty: &'static Type, part: &mut dyn Part, open: &Tag<'t>) -> Step<usize> {
        let is_plain = !ty.is(flag::MIXED | flag::EMPTY) && !open.is_empty && self.careful.is_none();
        let mut children = Children { open, flags: ty.flags, is_plain, next: None, seen: 0, runs: None, planned: None };
        if let Some(wildcard) = ty.foreign().filter(|_| !self.only_checks) {
            self.foreign_children(part, wildcard, &mut children)?;
            return Ok(children.seen);
        }
        if self.careful.is_some() {
            self.plan(ty, &mut children)?;
        }
        self.advance(&mut children)?;
        self.model(ty, part, &mut children)?;
        if children.next.is_some() {
            return Err(Stop::Fault);
        }
        if let Some(text) = children.runs {
            set_note(ty, part, &builtin::MIXED_TEXT, *text);
        }
        Ok(children.seen)
    }

    /// Reads the start tag of the child that is to be read next, or the parent's end tag.
    fn advance(&mut self, children: &mut Children<'_, 't>) -> Step {
        if children.is_plain {
            self.cursor.skip_space();
            if self.cursor.take_end(children.open) {
                children.next = None;
                return Ok(());
            }
            if let Some(tag) = self.cursor.take_plain_start() {
                children.next = Some(tag);
                children.seen += 1;
                return Ok(());
            }
        }
        self.advance_slowly(children)
    }

    #[inline(never)]
    fn advance_slowly(&mut self, children: &mut Children<'_, 't>) -> Step {
        if let Some(planned) = &mut children.planned {
            let start = planned.starts.pop();
            self.cursor.at = start.map_or(planned.end, |(offset, _)| offset);
            children.next = match start {
                Some((_, local)) => self.next_child(children)?.map(|tag| Tag { local, ..tag }),
                None => None,
            };
        } else {
            children.next = self.next_child(children)?;
        }
        Ok(())
    }

    /// Reads the next start tag in the text, or the parent's end tag.
    pub(super) fn next_child(&mut self, children: &mut Children<'_, 't>) -> Step<Option<Tag<'t>>> {
        let mut is_reported = false;
        loop {
            let offset = self.cursor.at;
            let text = match self.cursor.item(children.open)? {
                Item::Start(tag) => {
                    children.seen += 1;
                    return Ok(Some(tag));
                }
                Item::End => return Ok(None),
                Item::Instruction(body) => {
                    self.keep_instruction(body);
                    continue;
                }
                Item::Text(text) => text,
            };
            let parent = children.open.local;
            match children.runs.as_mut().and_then(|text| text.runs.last_mut()) {
                _ if text.is_empty() || is_reported => {}
                Some((before, run)) if *before == children.seen => run.push_str(&text),
                _ if children.flags & flag::MIXED != 0 => {
                    children.runs.get_or_insert_default().runs.push((children.seen, text.into_owned()))
                }
                _ if !trim(&text).is_empty() => {
                    let offset =
                        offset + self.cursor.text[offset..].bytes().take_while(u8::is_ascii_whitespace).count();
                    let message = || format!("found the text {}; {parent} may hold none", quoted(trim(&text)));
                    self.fault(offset, Rule::UnexpectedText, &message)?;
                    is_reported = true;
                }
                // Beside a child, which is a fault of its own, whitespace is only layout.
                _ if children.flags & flag::EMPTY != 0 && children.seen == 0 && !self.child_follows() => {
                    let message = || format!("found whitespace; {parent} must be empty");
                    self.mend(children.open.offset, (Rule::UnexpectedText, parent), &message, "ignored it")?;
                    is_reported = true;
                }
                _ => {}
            }
        }
    }

    fn child_follows(&self) -> bool {
        matches!(self.cursor.text.as_bytes()[self.cursor.at..], [b'<', next, ..] if !matches!(next, b'/' | b'!' | b'?'))
    }

    #[inline(always)]
    fn starts(&self, field: &Field, children: &Children<'_, 't>) -> Option<usize> {
        let next = children.next.as_ref().filter(|next| field.lengths.meets(Lengths::of(next.local)))?;
        match field.kind {
            Kind::Element => field.is_named(next.known, next.local).then_some(NO_VARIANT),
            _ => self.starts_group(field, next),
        }
    }

    #[inline(never)]
    fn starts_group(&self, field: &Field, next: &Tag<'t>) -> Option<usize> {
        field.starts_with(next.known, self.uri(next), next.local)
    }

    /// Something required is missing. The careful pass has said so while planning.
    fn lacking(&self) -> Step {
        if self.careful.is_some() { Ok(()) } else { Err(Stop::Fault) }
    }

    fn model(&mut self, ty: &'static Type, part: &mut dyn Part, children: &mut Children<'_, 't>) -> Step {
        let Some(record) = ty.as_record() else { return self.choice(ty, part, children) };
        if let Some(base) = &record.inherited
            && (!base.is_emptiable || children.next.is_some_and(|next| base.lengths.meets(Lengths::of(next.local))))
        {
            self.model(base.ty, part.level_mut(base.depth).ok_or(Stop::Fault)?, children)?;
        }
        if ty.is(flag::UNORDERED) {
            return self.unordered(ty, part, children);
        }
        for (slot, field) in record.content() {
            match self.starts(field, children) {
                Some(variant) => self.occurrences(part, slot, field, variant, children)?,
                None if field.is_skippable() => {}
                None => self.lacking()?,
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn choice(&mut self, ty: &'static Type, part: &mut dyn Part, children: &mut Children<'_, 't>) -> Step {
        for (slot, field) in ty.fields().iter().enumerate() {
            if let Some(variant) = self.starts(field, children) {
                return self.occurrences(part, slot, field, variant, children);
            }
        }
        // A blank choice is of a variant that can be empty, if it has one.
        if ty.is_emptiable() { Ok(()) } else { self.lacking() }
    }

    /// Reads the next child, which starts `variant` of `field`, and all further occurrences.
    fn occurrences(
        &mut self,
        part: &mut dyn Part,
        slot: usize,
        field: &'static Field,
        mut variant: usize,
        children: &mut Children<'_, 't>,
    ) -> Step {
        let mut count = 0;
        loop {
            let item = part.part_mut(slot, Access::Add(variant)).ok_or(Stop::Fault)?;
            if let (Kind::Element, Some(tag)) = (field.kind, &children.next) {
                self.element(field, item, tag)?;
                self.advance(children)?;
            } else {
                self.group_or_wildcard(item, field, variant, children)?;
            }
            count += 1;
            match if count < field.max { self.starts(field, children) } else { None } {
                Some(_) if children.is_cut(field) => return Ok(()),
                Some(next) => variant = next,
                None if count < field.min && !field.is_emptiable => return self.lacking(),
                None => return Ok(()),
            }
        }
    }

    /// Reads one occurrence.
    #[inline(never)]
    fn group_or_wildcard(
        &mut self,
        item: &mut dyn Part,
        field: &'static Field,
        variant: usize,
        children: &mut Children<'_, 't>,
    ) -> Step {
        if let (Kind::Any(wildcard), Some(tag)) = (field.kind, &children.next) {
            self.ordinal += usize::from(!self.in_open_xml);
            self.open_content(tag, item, wildcard.process, true)?;
            return self.advance(children);
        }
        let Some(chosen) = field.ty().fields().get(variant) else { return self.model(field.ty(), item, children) };
        let inner = match chosen.kind {
            Kind::Group => self.starts(chosen, children).ok_or(Stop::Fault)?,
            _ => NO_VARIANT,
        };
        self.occurrences(item, variant, chosen, inner, children)
    }

    #[cold]
    fn unordered(&mut self, ty: &'static Type, part: &mut dyn Part, children: &mut Children<'_, 't>) -> Step {
        let mut pending: Vec<_> = ty.as_record().into_iter().flat_map(|record| record.content()).collect();
        let mut order = Vec::new();
        while let Some((index, variant)) =
            pending.iter().enumerate().find_map(|(index, (_, field))| Some((index, self.starts(field, children)?)))
        {
            let (slot, field) = pending.remove(index);
            self.occurrences(part, slot, field, variant, children)?;
            order.push(slot);
        }
        set_note(ty, part, &builtin::ELEMENT_ORDER, ElementOrder(order));
        if pending.iter().all(|(_, field)| field.min == 0) { Ok(()) } else { self.lacking() }
    }
}
