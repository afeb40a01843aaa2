//! A position in a document's text that moves from tag to tag.
//!
//! The commonest tokens (whitespace, plain text, plain start tags and the expected end tag) are taken
//! here; quick-xml reads every other. docs/performance.md has the measurement behind that split.

use std::borrow::Cow;

use quick_xml::events::Event;

use super::names::is_name;
use super::scope::{Namespace, Scope};
use super::words::{after_space, same_name};
use super::{find_forbidden, is_space};
use crate::error::finding::Rule;
use crate::error::limits::Limits;
use crate::error::wording::{quoted, shortened};

/// A fault after which the text cannot be followed.
pub(crate) struct Malformed {
    pub(crate) rule: Rule,
    pub(crate) offset: usize,
    pub(crate) message: String,
}

impl Malformed {
    pub(crate) fn character(text: &str, offset: usize) -> Box<Self> {
        let code = text[offset..].chars().next().map_or(0, u32::from);
        Box::new(Self {
            rule: Rule::XmlSyntax,
            offset,
            message: format!("XML does not allow the character U+{code:04X}"),
        })
    }
}

pub(crate) type Scanned<T> = Result<T, Box<Malformed>>;

#[cold]
pub(super) fn malformed<T>(offset: usize, message: impl Into<String>) -> Scanned<T> {
    Err(Box::new(Malformed { rule: Rule::XmlSyntax, offset, message: message.into() }))
}

#[cold]
pub(super) fn over_limit<T>(offset: usize, message: String) -> Scanned<T> {
    Err(Box::new(Malformed { rule: Rule::Limit, offset, message }))
}

#[derive(Clone, Copy)]
pub(crate) struct Tag<'t> {
    /// The name as written.
    pub(crate) name: &'t str,
    pub(crate) local: &'t str,
    pub(crate) known: Option<&'static Namespace>,
    pub(crate) binding: usize,
    pub(crate) offset: usize,
    /// How many bindings hold outside this element.
    pub(crate) outer_bindings: usize,
    pub(crate) is_empty: bool,
}

#[derive(Clone)]
pub(crate) struct Attribute<'t> {
    pub(crate) name: &'t str,
    pub(crate) local: &'t str,
    pub(crate) binding: usize,
    pub(crate) value: Cow<'t, str>,
    pub(crate) offset: usize,
}

pub(crate) enum Item<'t> {
    Start(Tag<'t>),
    Text(Cow<'t, str>),
    Instruction(&'t str),
    End,
}

#[derive(Clone)]
pub(crate) struct Cursor<'t> {
    pub(crate) text: &'t str,
    pub(crate) at: usize,
    pub(crate) depth: usize,
    pub(crate) scope: Scope,
    /// Those of the last start tag, without namespace declarations.
    pub(crate) attributes: Vec<Attribute<'t>>,
    pub(crate) limits: Limits,
    /// The bytes of namespace names that trees have taken.
    pub(super) copied: usize,
}

impl<'t> Cursor<'t> {
    pub(crate) fn new(text: &'t str, expected: &'static [&'static Namespace], limits: Limits) -> Self {
        Self { text, at: 0, depth: 0, scope: Scope::new(expected), attributes: Vec::new(), limits, copied: 0 }
    }

    #[inline]
    pub(super) fn rest(&self) -> &'t [u8] {
        self.text.as_bytes().get(self.at..).unwrap_or_default()
    }

    #[inline]
    pub(crate) fn skip_space(&mut self) {
        self.at = after_space(self.text.as_bytes(), self.at);
    }

    /// Takes the end tag of `open`, if it comes next in its plain spelling.
    #[inline(always)]
    pub(crate) fn take_end(&mut self, open: &Tag<'t>) -> bool {
        if open.is_empty {
            return true;
        }
        let length = open.name.len() + 3;
        let Some([b'<', b'/', name @ .., b'>']) = self.rest().get(..length) else { return false };
        let is_there = same_name(name, open.name.as_bytes());
        if is_there {
            self.at += length;
        }
        is_there
    }

    /// Takes the content of `open` and its end tag, if the content is text that needs no work.
    #[inline(always)]
    pub(crate) fn take_plain_text(&mut self, open: &Tag<'t>, keeps_space: bool) -> Option<&'t str> {
        if open.is_empty {
            return Some("");
        }
        let start = self.at;
        let length = memchr::memchr3(b'<', b'&', b']', self.rest())?;
        let text = self.text.get(start..start + length).filter(|text| !keeps_space || !text.contains('\r'))?;
        self.at += length;
        if self.take_end(open) {
            return Some(text);
        }
        self.at = start;
        None
    }

    /// Ends the scope of an element whose end has been read.
    #[inline]
    pub(crate) fn close(&mut self, open: &Tag<'t>) {
        self.depth = self.depth.saturating_sub(1);
        self.scope.truncate(open.outer_bindings);
    }

    /// The next item in the content of `open`. Comments are passed over.
    pub(crate) fn item(&mut self, open: &Tag<'t>) -> Scanned<Item<'t>> {
        loop {
            if self.take_end(open) {
                return Ok(Item::End);
            }
            if let Some(tag) = self.take_plain_start() {
                return Ok(Item::Start(tag));
            }
            let offset = self.at;
            if let Some(length @ 1..) = memchr::memchr3(b'<', b'&', b']', self.rest())
                && self.rest()[length] == b'<'
                && let Some(text) = self.text.get(offset..offset + length)
            {
                self.at += length;
                return Ok(Item::Text(with_line_feeds(text)));
            }
            return match self.event()? {
                Event::Start(_) | Event::Empty(_) => self.start_tag(offset).map(Item::Start),
                Event::End(end) if &*end == open.name => Ok(Item::End),
                Event::End(end) => {
                    malformed(offset, format!("found </{}>; expected </{}>", shortened(&end), open.name))
                }
                Event::Text(text) if text.contains("]]>") => malformed(offset, "text may not hold ]]>; write ]]&gt;"),
                Event::Text(_) => Ok(Item::Text(with_line_feeds(&self.text[offset..self.at]))),
                Event::CData(data) => Ok(Item::Text(data.xml10_content())),
                Event::GeneralRef(_) => Ok(Item::Text(unescape(&self.text[offset..self.at], offset)?.into())),
                Event::Comment(_) => continue,
                Event::PI(_) => self.instruction(offset).map(Item::Instruction),
                Event::Decl(_) | Event::DocType(_) => {
                    malformed(offset, "a declaration may only come before the root element")
                }
                Event::Eof => malformed(offset, format!("the document ends early; expected </{}>", open.name)),
            };
        }
    }

    /// The start tag that comes next, if one does.
    pub(crate) fn start(&mut self) -> Scanned<Option<Tag<'t>>> {
        if let Some(tag) = self.take_plain_start() {
            return Ok(Some(tag));
        }
        let offset = self.at;
        match self.event()? {
            Event::Start(_) | Event::Empty(_) => self.start_tag(offset).map(Some),
            _ => Ok(None),
        }
    }

    /// Reads up to the end of `open` without looking at what is there, and closes it.
    pub(crate) fn skip(&mut self, open: &Tag<'t>) -> Scanned<()> {
        self.scan(open, &mut |_, _| true)
    }

    /// The same in a text that is known to be well-formed, where the first end tag of its name is mostly its own.
    pub(super) fn leap(&mut self, open: &Tag<'t>) -> Scanned<()> {
        let rest = if open.is_empty { &[] } else { self.rest() };
        let is_namesake = |tag: &[u8]| {
            matches!(tag.get(open.name.len()), Some(b'>' | ..=b' ')) && tag.starts_with(open.name.as_bytes())
        };
        for at in memchr::memchr_iter(b'<', rest) {
            match &rest[at + 1..] {
                [b'/', tag @ ..] if is_namesake(tag) => self.at += at,
                [b'!' | b'?', ..] => {}
                tag if is_namesake(tag) => {}
                _ => continue,
            }
            break;
        }
        self.skip(open)
    }

    /// As [`skip`](Self::skip), calling `visit` at the start (`Some`) and end (`None`) of each element inside, for as
    /// long as it says to go on.
    pub(crate) fn scan(
        &mut self,
        open: &Tag<'t>,
        visit: &mut dyn FnMut(&Self, Option<&Tag<'t>>) -> bool,
    ) -> Scanned<()> {
        let mut inner = Vec::new();
        loop {
            let parent = inner.last().unwrap_or(open);
            if !parent.is_empty {
                self.skip_space();
            }
            let goes_on = match self.item(parent)? {
                Item::Start(tag) => {
                    inner.push(tag);
                    visit(self, Some(&tag))
                }
                Item::End => {
                    let Some(tag) = inner.pop() else { break };
                    self.close(&tag);
                    visit(self, None)
                }
                Item::Text(_) | Item::Instruction(_) => true,
            };
            if !goes_on {
                return Ok(());
            }
        }
        self.close(open);
        Ok(())
    }

    /// One token, by quick-xml.
    pub(super) fn event(&mut self) -> Scanned<Event<'t>> {
        let rest = self.text.get(self.at..).unwrap_or_default();
        // A new reader would take this character for a byte-order mark, and drop it.
        if let Some(mark) = rest.get(..3).filter(|start| *start == "\u{FEFF}") {
            self.at += mark.len();
            return Ok(Event::Text(quick_xml::events::BytesText::from_escaped(mark)));
        }
        let mut reader = quick_xml::Reader::from_str(rest);
        reader.config_mut().allow_unmatched_ends = true;
        reader.config_mut().check_comments = true;
        match reader.read_event() {
            Ok(event) => {
                self.at += reader.buffer_position() as usize;
                Ok(event)
            }
            Err(error) => malformed(self.at, error.to_string()),
        }
    }

    /// What is between `<?` and `?>` in the token just read.
    pub(super) fn instruction(&self, offset: usize) -> Scanned<&'t str> {
        let body = self.text.get(offset + 2..self.at.saturating_sub(2)).unwrap_or_default();
        if is_instruction(body) {
            Ok(body)
        } else {
            malformed(offset, format!("{} is no processing instruction", quoted(body)))
        }
    }
}

pub(crate) fn is_instruction(body: &str) -> bool {
    let target = body.split(is_space).next().unwrap_or_default();
    is_name(target) && !target.eq_ignore_ascii_case("xml") && !body.contains("?>")
}

pub(crate) fn with_line_feeds(text: &str) -> Cow<'_, str> {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}

/// Resolves character references and the five predefined entities, and no others.
pub(super) fn unescape(text: &str, offset: usize) -> Scanned<String> {
    match quick_xml::escape::unescape(text) {
        Ok(text) if find_forbidden(&text).is_none() => Ok(text.into_owned()),
        Ok(_) => malformed(offset, format!("{} refers to a character that XML does not allow", quoted(text))),
        Err(quick_xml::escape::EscapeError::UnrecognizedEntity(_, name)) => malformed(
            offset,
            format!(
                "the entity {} is neither one of XML's five nor declared in the DOCTYPE, and no other is expanded",
                quoted(&name)
            ),
        ),
        Err(error) => malformed(offset, format!("{error}; a plain & is written &amp;")),
    }
}
