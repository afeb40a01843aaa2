//! What comes before and after the root element.

use quick_xml::events::Event;

use super::cursor::{Cursor, Scanned, Tag, malformed};
use super::doctype::{self, Entities};
use super::grammar::Rest;
use crate::error::wording::quoted;

pub(super) const MISSPELT_DECLARATION: &str = "the XML declaration is misspelt, or not at the start";

#[derive(Default)]
pub(crate) struct Prolog<'t> {
    pub(crate) instructions: Vec<&'t str>,
    /// Where the XML declaration is, if whitespace comes before it. That is a fault, but one that
    /// lenient reading mends.
    pub(crate) late_declaration: Option<usize>,
    pub(super) entities: Entities,
}

impl<'t> Cursor<'t> {
    /// Reads up to and including the root's start tag.
    pub(crate) fn root(&mut self) -> Scanned<(Prolog<'t>, Tag<'t>)> {
        let prolog = self.prolog()?;
        let offset = self.at;
        match self.start()? {
            Some(root) => Ok((prolog, root)),
            None if offset == self.text.len() => malformed(offset, "the document is empty; expected a root element"),
            None => {
                malformed(offset, format!("found {}; expected an XML document", quoted(&self.text[offset..self.at])))
            }
        }
    }

    /// Reads up to the first thing that cannot come before the root.
    pub(super) fn prolog(&mut self) -> Scanned<Prolog<'t>> {
        let mut prolog = Prolog::default();
        self.skip_space();
        let (first, mut has_doctype) = (self.at, false);
        loop {
            self.skip_space();
            let (offset, mut rest) = (self.at, Rest(&self.text[self.at..]));
            if rest.is_at_declaration() {
                if offset > first || rest.declaration().is_none() {
                    return malformed(offset, MISSPELT_DECLARATION);
                }
                prolog.late_declaration = (offset > 0).then_some(offset);
                self.at = self.text.len() - rest.0.len();
            } else if rest.0.starts_with("<!DOCTYPE") && !has_doctype {
                (self.at, prolog.entities) = doctype::read(self.text, offset, self.limits)?;
                has_doctype = true;
            } else if rest.take("<?") {
                self.event()?;
                prolog.instructions.push(self.instruction(offset)?);
            } else if rest.take("<!--") {
                self.event()?;
            } else {
                return Ok(prolog);
            }
        }
    }

    /// Reads what follows the root's end tag, and gives the processing instructions in it.
    pub(crate) fn finish(&mut self) -> Scanned<Vec<&'t str>> {
        let mut instructions = Vec::new();
        loop {
            self.skip_space();
            let offset = self.at;
            match self.event()? {
                Event::Eof => return Ok(instructions),
                Event::PI(_) => instructions.push(self.instruction(offset)?),
                Event::Comment(_) => {}
                _ => {
                    let found = quoted(&self.text[offset..self.at]);
                    return malformed(
                        offset,
                        format!("found {found} after the root element; expected the end of the document"),
                    );
                }
            }
        }
    }
}
