//! An element's children, matched to its content model. XSD forbids ambiguous models, so the next
//! child's name always decides.

use super::{Reader, Step, Stop};
use crate::error::finding::Rule;
use crate::error::wording::quoted;
use crate::schema::builtin;
use crate::schema::field::{Field, Kind};
use crate::schema::notes::{ElementOrder, MixedText, set_note};
use crate::schema::part::{Access, Part};
use crate::schema::types::{Shape, Type, flag};
use crate::xml::cursor::{Item, Tag};
use crate::xml::trim;

/// The children of one element, taken one at a time.
pub(super) struct Children<'o, 't> {
    pub(super) open: &'o Tag<'t>,
    pub(super) flags: u32,
    /// The child whose start tag has been read.
    next: Option<Tag<'t>>,
    pub(super) seen: usize,
    runs: Vec<(usize, String)>,
    /// In the careful pass: where the remaining children start, last first, and where the parent ends.
    pub(super) planned: Option<(Vec<usize>, usize)>,
}

impl<'t> Reader<'t> {
    /// Reads up to the end tag, and says how many children there were.
    pub(super) fn children(&mut self, ty: &'static Type, part: &mut dyn Part, open: &Tag<'t>) -> Step<usize> {
        let mut children = Children { open, flags: ty.flags, next: None, seen: 0, runs: Vec::new(), planned: None };
        if self.careful.is_some() {
            self.plan(ty, &mut children)?;
        }
        self.advance(&mut children)?;
        self.model(ty, part, &mut children)?;
        if children.next.is_some() {
            return Err(Stop::Fault);
        }
        if !children.runs.is_empty() {
            set_note(ty, part, &builtin::MIXED_TEXT, MixedText { runs: children.runs });
        }
        Ok(children.seen)
    }

    #[inline]
    fn advance(&mut self, children: &mut Children<'_, 't>) -> Step {
        if let Some((starts, end)) = &mut children.planned {
            let start = starts.pop();
            self.cursor.at = start.unwrap_or(*end);
            children.next = if start.is_some() { self.next_child(children)? } else { None };
        } else {
            children.next = self.next_child(children)?;
        }
        Ok(())
    }

    /// Reads the next start tag, or the parent's end tag.
    #[inline]
    pub(super) fn next_child(&mut self, children: &mut Children<'_, 't>) -> Step<Option<Tag<'t>>> {
        if children.flags & (flag::MIXED | flag::EMPTY) == 0 && !children.open.is_empty {
            self.cursor.skip_space();
            if self.cursor.take_end(children.open) {
                return Ok(None);
            }
            if let Some(tag) = self.cursor.take_plain_start()? {
                children.seen += 1;
                return Ok(Some(tag));
            }
        }
        self.next_unusual_child(children)
    }

    fn next_unusual_child(&mut self, children: &mut Children<'_, 't>) -> Step<Option<Tag<'t>>> {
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
            match children.runs.last_mut() {
                _ if text.is_empty() || is_reported => {}
                Some((before, run)) if *before == children.seen => run.push_str(&text),
                _ if children.flags & flag::MIXED != 0 => children.runs.push((children.seen, text.into_owned())),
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
                    self.mend(children.open.offset, Rule::UnexpectedText, &message, "ignored it")?;
                    is_reported = true;
                }
                _ => {}
            }
        }
    }

    fn child_follows(&self) -> bool {
        matches!(self.cursor.text.as_bytes()[self.cursor.at..], [b'<', next, ..] if !matches!(next, b'/' | b'!' | b'?'))
    }

    #[inline]
    fn starts(&self, field: &Field, children: &Children<'_, 't>) -> Option<usize> {
        let next = children.next.as_ref()?;
        match field.kind {
            Kind::Element => field.starts_with(next.known, "", next.local),
            _ => field.starts_with(next.known, self.uri(next), next.local),
        }
    }

    /// Something required is missing. The careful pass has said so while planning.
    fn lacking(&self) -> Step {
        if self.careful.is_some() { Ok(()) } else { Err(Stop::Fault) }
    }

    fn model(&mut self, ty: &'static Type, part: &mut dyn Part, children: &mut Children<'_, 't>) -> Step {
        match &ty.shape {
            Shape::Record(record) => {
                if let Some(base) = ty.embedded_base() {
                    self.model(base, part.part_mut(0, Access::ADD).ok_or(Stop::Fault)?, children)?;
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
            Shape::Choice(choice) => {
                for (slot, field) in choice.variants.fields.iter().enumerate() {
                    if let Some(variant) = self.starts(field, children) {
                        return self.occurrences(part, slot, field, variant, children);
                    }
                }
                // A blank choice is of a variant that can be empty, if it has one.
                if ty.is_emptiable() { Ok(()) } else { self.lacking() }
            }
            Shape::Simple(_) | Shape::Xml => Ok(()),
        }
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
            match (field.kind, &children.next, field.ty.fields().get(variant)) {
                (Kind::Group, _, Some(chosen)) => {
                    let inner = self.starts(chosen, children).ok_or(Stop::Fault)?;
                    self.occurrences(item, variant, chosen, inner, children)?;
                }
                (Kind::Group, ..) => self.model(field.ty, item, children)?,
                (Kind::Any(wildcard), Some(tag), _) => {
                    self.ordinal += usize::from(!self.in_open_xml);
                    self.open_content(tag, item, wildcard.process, true)?;
                    self.advance(children)?;
                }
                (_, tag, _) => {
                    self.element(field, item, tag.as_ref().ok_or(Stop::Fault)?)?;
                    self.advance(children)?;
                }
            }
            count += 1;
            match (count < field.max).then(|| self.starts(field, children)) {
                Some(Some(next)) => variant = next,
                _ if count < field.min && !field.is_emptiable => return self.lacking(),
                _ => return Ok(()),
            }
        }
    }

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
