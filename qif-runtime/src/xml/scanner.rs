//! A document's text from tag to tag, for a tool that rewrites it before a reader sees it.

use std::borrow::Cow;
use std::fmt::Write;

use super::cursor::{Cursor, Item, Malformed, Scanned, Tag, with_line_feeds};
use super::find_forbidden;
use super::locate::{place, place_all};
use super::source::Source;
use super::tree::XmlElement;
use crate::error::Result;
use crate::error::finding::Finding;
use crate::error::limits::Limits;

/// A text with its entities expanded. Offsets count in that.
pub struct Markup<'o> {
    source: Source<'o>,
    limits: Limits,
}

impl<'o> Markup<'o> {
    pub fn new(text: &'o str, limits: Limits) -> Result<Self> {
        Ok(Self { source: Source::expanded(text, limits)?, limits })
    }

    /// Gives each finding the line, column and path of its offset, and puts them in document order.
    pub fn place(&self, findings: Vec<(usize, Finding)>) -> Vec<Finding> {
        place_all(&self.source, self.limits, findings)
    }

    fn checked<T>(&self, scanned: Scanned<T>) -> Result<T> {
        scanned.map_err(|fault| place(&self.source, fault.offset, Finding::new(fault.rule, fault.message)).into())
    }

    /// A scanner that has just read the root's start tag.
    pub fn scan(&self) -> Result<Scanner<'_>> {
        let mut cursor = Cursor::new(&self.source.text, &[], self.limits);
        let (prolog, tag) = self.checked(cursor.root())?;
        let (instructions, has_late_declaration) = (prolog.instructions, prolog.late_declaration.is_some());
        Ok(Scanner { markup: self, cursor, tag, outer: Vec::new(), instructions, has_late_declaration })
    }
}

pub enum Event<'t> {
    Start,
    Text(Cow<'t, str>),
    End,
    /// The root has ended, and the text after it is well-formed.
    Finish,
}

pub struct Scanner<'t> {
    markup: &'t Markup<'t>,
    cursor: Cursor<'t>,
    /// Of the innermost open element.
    tag: Tag<'t>,
    outer: Vec<Tag<'t>>,
    /// Those so far, without `<?` and `?>`.
    pub instructions: Vec<&'t str>,
    pub has_late_declaration: bool,
}

impl<'t> Scanner<'t> {
    /// The namespace, local name and offset of the innermost open element.
    pub fn element(&self) -> (&str, &'t str, usize) {
        (self.cursor.scope.uri(self.tag.binding), self.tag.local, self.tag.offset)
    }

    /// The namespace, name as written, and value of each attribute of the element that has just started.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &'t str, &Cow<'t, str>)> {
        self.cursor.attributes.iter().map(|found| (self.cursor.scope.uri(found.binding), found.name, &found.value))
    }

    /// The namespace and local name of a value such as that of `xsi:type`.
    pub fn resolve<'n>(&self, name: &'n str) -> Option<(&str, &'n str)> {
        self.cursor.scope.resolve(name)
    }

    /// With `skips_space`, whitespace that comes first is passed over.
    pub fn advance(&mut self, skips_space: bool) -> Result<Event<'t>> {
        if skips_space {
            self.cursor.skip_space();
        }
        loop {
            match self.markup.checked(self.cursor.item(&self.tag))? {
                Item::Start(tag) => {
                    self.outer.push(std::mem::replace(&mut self.tag, tag));
                    return Ok(Event::Start);
                }
                Item::Text(text) => return Ok(Event::Text(text)),
                Item::Instruction(body) => self.instructions.push(body),
                Item::End if self.outer.is_empty() => return self.markup.checked(self.finish()),
                Item::End => {
                    self.close();
                    return Ok(Event::End);
                }
            }
        }
    }

    fn close(&mut self) {
        self.cursor.close(&self.tag);
        self.tag = self.outer.pop().unwrap_or(self.tag);
    }

    fn finish(&mut self) -> Scanned<Event<'t>> {
        self.instructions.extend(self.cursor.finish()?);
        find_forbidden(self.cursor.text).map_or(Ok(Event::Finish), |at| Err(Malformed::character(self.cursor.text, at)))
    }

    /// Reads all of the element that has just started, and gives it as written, with the declarations that it needs.
    pub fn verbatim(&mut self) -> Result<String> {
        fn has_bare_name(element: &XmlElement) -> bool {
            element.name.prefix.is_empty() || element.elements().any(has_bare_name)
        }
        let (tag, mut element) = (self.tag, XmlElement::default());
        let (own, default) = (self.cursor.scope.len() - tag.outer_bindings, self.cursor.scope.default.0);
        self.markup.checked(self.cursor.capture(&tag, &mut element))?;
        let (start, rest) = self.cursor.text[tag.offset..self.cursor.at].split_at(1 + tag.name.len());
        let needs_default = default < tag.outer_bindings && (has_bare_name(&element) || rest.contains(":type"));
        let mut text = start.to_owned();
        if needs_default {
            _ = write!(text, " xmlns=\"{}\"", quick_xml::escape::escape(self.cursor.scope.uri(default)));
        }
        for (prefix, uri) in element.namespaces.iter().skip(own).filter(|(prefix, _)| !prefix.is_empty()) {
            _ = write!(text, " xmlns:{prefix}=\"{}\"", quick_xml::escape::escape(uri));
        }
        self.close();
        Ok(text + &with_line_feeds(rest))
    }
}
