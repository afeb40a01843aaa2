//! What comes before and after the root element.

use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;

use super::cursor::{Cursor, Scanned, Tag, malformed};
use crate::error::wording::quoted;

#[derive(Default)]
pub(crate) struct Prolog<'t> {
    pub(crate) instructions: Vec<&'t str>,
    /// Where the XML declaration is, if whitespace comes before it. That is a fault, but one that
    /// lenient reading mends.
    pub(crate) late_declaration: Option<usize>,
}

fn is_declaration(body: &str) -> bool {
    let mut expected = ["version", "encoding", "standalone"].into_iter();
    body.contains("version")
        && Attributes::new(body, "xml".len()).all(|attribute| {
            attribute.is_ok_and(|attribute| {
                let value = &*attribute.value;
                expected.any(|name| name == attribute.key.0)
                    && match attribute.key.0 {
                        "version" => value.strip_prefix("1.").is_some_and(|minor| minor.parse::<u8>().is_ok()),
                        "standalone" => matches!(value, "yes" | "no"),
                        _ => true,
                    }
            })
        })
}

impl<'t> Cursor<'t> {
    /// Reads up to and including the root's start tag.
    pub(crate) fn root(&mut self) -> Scanned<(Prolog<'t>, Tag<'t>)> {
        let mut prolog = Prolog::default();
        self.skip_space();
        let first = self.at;
        let mut has_doctype = false;
        loop {
            self.skip_space();
            let offset = self.at;
            match self.event()? {
                Event::Start(_) | Event::Empty(_) => return Ok((prolog, self.start_tag(offset)?)),
                Event::Decl(body) if offset == first && is_declaration(&body) => {
                    prolog.late_declaration = (offset > 0).then_some(offset);
                }
                Event::Decl(_) => return malformed(offset, "the XML declaration is misspelt, or not at the start"),
                Event::DocType(body) if body.contains("<!ATTLIST") => {
                    return malformed(
                        offset,
                        "the DOCTYPE declares attributes, whose defaults would not be applied; remove it",
                    );
                }
                Event::DocType(_) if !has_doctype && self.text[offset..].starts_with("<!DOCTYPE") => has_doctype = true,
                Event::PI(_) => prolog.instructions.push(self.instruction(offset)?),
                Event::Comment(_) => {}
                Event::Eof => return malformed(offset, "the document is empty; expected a root element"),
                _ => {
                    return malformed(
                        offset,
                        format!("found {}; expected an XML document", quoted(&self.text[offset..self.at])),
                    );
                }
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
