//! XML that the schema leaves open. It is kept as a tree, and checked wherever the schema declares a
//! part of it.

use super::content::Children;
use super::element::UNDECLARED;
use super::{Parsed, Reader, Step, Stop};
use crate::error::finding::Rule;
use crate::schema::field::Field;
use crate::schema::part::{Access, Part};
use crate::schema::wildcard::{Process, Wildcard};
use crate::xml::cursor::{Item, Tag};
use crate::xml::qname::QName;
use crate::xml::tree::XmlElement;

impl<'t> Reader<'t> {
    /// Reads an element that a wildcard admits (`is_undeclared`), or one of type `xs:anyType`.
    pub(super) fn open_content(
        &mut self,
        tag: &Tag<'t>,
        part: &mut dyn Part,
        process: Process,
        is_undeclared: bool,
    ) -> Step {
        self.capture(tag, part)?;
        self.inside_open_xml(&mut |reader| {
            if is_undeclared { reader.assess(tag, process) } else { reader.assess_inside(tag) }
        })
    }

    /// Takes the tree of the element that `tag` has just opened, and leaves the cursor where it is.
    pub(super) fn capture(&mut self, tag: &Tag<'t>, part: &mut dyn Part) -> Step {
        if !self.in_open_xml {
            let (at, attributes) = (self.cursor.at, self.cursor.attributes.clone());
            let element = part.cast_mut::<XmlElement>().ok_or(Stop::Fault)?;
            self.cursor.capture(tag, element)?;
            // Such a schema's documents are written without a default namespace, which a value may need.
            let has_default =
                element.name.prefix.is_empty() || element.namespaces.iter().any(|(prefix, _)| prefix.is_empty());
            if let Some(default) = self.cursor.scope.default.1.filter(|_| self.schema.needs_prefixes && !has_default) {
                element.namespaces.push((String::new(), default.uri.to_owned()));
            }
            (self.cursor.at, self.cursor.attributes) = (at, attributes);
        }
        Ok(())
    }

    /// Keeps all of an element's children as they are, whatever the schema says of them.
    #[cold]
    pub(super) fn foreign_children(
        &mut self,
        list: &mut dyn Part,
        wildcard: &Wildcard,
        children: &mut Children<'_, 't>,
    ) -> Step {
        while let Some(tag) = self.next_child(children)? {
            self.ordinal += usize::from(!self.in_open_xml);
            self.details.has_stray_xml |= !wildcard.allows(self.uri(&tag));
            let element = list.part_mut(0, Access::ADD).and_then(<dyn Part>::cast_mut).ok_or(Stop::Fault)?;
            self.cursor.capture(&tag, element)?;
            self.cursor.close(&tag);
        }
        Ok(())
    }

    pub(super) fn inside_open_xml(&mut self, read: &mut dyn FnMut(&mut Self) -> Step) -> Step {
        let (was_inside, tally, spellings) = (self.in_open_xml, self.tally, self.details.spellings.len());
        self.in_open_xml = true;
        read(self)?;
        (self.in_open_xml, self.tally) = (was_inside, tally);
        self.details.spellings.truncate(spellings);
        Ok(())
    }

    pub(super) fn assess(&mut self, tag: &Tag<'t>, process: Process) -> Step {
        match (process, self.schema.element(self.uri(tag), tag.local)) {
            (Process::Skip, _) => Ok(self.cursor.skip(tag)?),
            (_, Some(field)) => self.assess_as(field, tag),
            _ if self.names_type() => self.assess_as(&UNDECLARED, tag),
            (Process::Lax, None) => self.assess_inside(tag),
            (Process::Strict, None) => {
                let message = || format!("{} must be declared by the schema, and is not", tag.name);
                self.fault(tag.offset, Rule::UnknownElement, &message)?;
                self.pass_over(tag)
            }
        }
    }

    fn assess_as(&mut self, field: &'static Field, tag: &Tag<'t>) -> Step {
        let Some(mut kept) = self.inside.take() else { return self.element_of_any_type(field, tag).map(drop) };
        // One that is kept is read as a document of its own.
        (self.in_open_xml, self.ordinal) = (false, 0);
        let (name, value) = (QName::new(self.uri(tag), tag.name), self.element_of_any_type(field, tag)?);
        kept.push(Parsed { value, declaration: Some(field), name, details: std::mem::take(&mut self.details) });
        (self.in_open_xml, self.inside) = (true, Some(kept));
        Ok(())
    }

    pub(super) fn assess_inside(&mut self, tag: &Tag<'t>) -> Step {
        for attribute in std::mem::take(&mut self.cursor.attributes) {
            self.assess_attribute(&attribute, Process::Lax)?;
        }
        loop {
            match self.cursor.item(tag)? {
                Item::Start(child) => self.assess(&child, Process::Lax)?,
                Item::Text(_) | Item::Instruction(_) => {}
                Item::End => break,
            }
        }
        self.cursor.close(tag);
        Ok(())
    }
}
