//! Start tags: their names, attributes and namespace declarations.

use std::borrow::Cow;

use quick_xml::events::attributes::Attributes;

use super::cursor::{Attribute, Cursor, Scanned, Tag, after_space, malformed, over_limit, unescape, with_line_feeds};
use super::names::is_nc_name;
use super::scope::{PREDECLARED, UNBOUND};
use super::{XML_NAMESPACE, is_space};
use crate::error::wording::quoted;

const IN_PLAIN_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.');
        byte += 1;
    }
    table
};

/// Where the ASCII name without a prefix that starts at `start` ends.
#[inline]
fn plain_name_end(bytes: &[u8], start: usize) -> Option<usize> {
    let rest = bytes.get(start..).filter(|rest| rest.first().is_some_and(u8::is_ascii_alphabetic))?;
    Some(start + rest.iter().position(|byte| !IN_PLAIN_NAME[usize::from(*byte)])?)
}

impl<'t> Cursor<'t> {
    /// Takes a start tag that has no prefix, declaration or reference in it.
    #[inline]
    pub(crate) fn take_plain_start(&mut self) -> Scanned<Option<Tag<'t>>> {
        let Some((name, end, is_empty)) = self.plain_start() else { return Ok(None) };
        let offset = std::mem::replace(&mut self.at, end);
        let (binding, outer_bindings) = (self.scope.default(), self.scope.bindings.len());
        let known = self.scope.bindings[binding].known;
        self.enter(Tag { name, local: name, known, binding, offset, outer_bindings, is_empty }).map(Some)
    }

    #[inline]
    fn plain_start(&mut self) -> Option<(&'t str, usize, bool)> {
        const MOST_ATTRIBUTES: usize = 8;
        let (text, bytes) = (self.text, self.text.as_bytes());
        let mut at = plain_name_end(bytes, self.at + 1).filter(|_| bytes[self.at] == b'<')?;
        let name = text.get(self.at + 1..at)?;
        self.attributes.clear();
        loop {
            match bytes.get(at..)? {
                [b'>', ..] => return Some((name, at + 1, false)),
                [b'/', b'>', ..] => return Some((name, at + 2, true)),
                [b' ' | b'\n' | b'\r' | b'\t', ..]
                    if self.attributes.len() < MOST_ATTRIBUTES.min(self.limits.attributes) => {}
                _ => return None,
            }
            let offset = after_space(bytes, at);
            let name_end = plain_name_end(bytes, offset)?;
            let value = bytes.get(name_end..)?.strip_prefix(b"=\"")?;
            let length = value.iter().position(|byte| matches!(byte, b'"' | b'&' | b'<' | ..b' '))?;
            let name = text.get(offset..name_end)?;
            if value[length] != b'"' || name == "xmlns" || self.attributes.iter().any(|other| other.name == name) {
                return None;
            }
            at = name_end + 3 + length;
            let value = text.get(name_end + 2..at - 1)?.into();
            self.attributes.push(Attribute { name, local: name, binding: UNBOUND, value, offset });
        }
    }

    #[inline]
    fn enter(&mut self, tag: Tag<'t>) -> Scanned<Tag<'t>> {
        self.depth += 1;
        if self.depth > self.limits.depth {
            return over_limit(tag.offset, self.limits.depth_message());
        }
        Ok(tag)
    }

    /// The start tag that quick-xml has just read, from `offset` on.
    pub(super) fn start_tag(&mut self, offset: usize) -> Scanned<Tag<'t>> {
        let inside = self.text.get(offset + 1..self.at - 1).unwrap_or_default();
        let (inside, is_empty) = inside.strip_suffix('/').map_or((inside, false), |inside| (inside, true));
        let name = inside.split(is_space).next().unwrap_or_default();
        let outer_bindings = self.scope.bindings.len();
        self.attributes.clear();
        for attribute in Attributes::new(inside, name.len()).with_checks(false) {
            let attribute = attribute.or_else(|error| malformed(offset, format!("in the tag <{name}>, {error}")))?;
            self.add_attribute(attribute.key.0, &attribute.value, outer_bindings)?;
        }
        for index in 0..self.attributes.len() {
            let Attribute { name, offset, .. } = self.attributes[index];
            let (binding, local) = self.qualify(name, UNBOUND, offset)?;
            let uri = self.scope.uri(binding);
            if self.attributes[..index].iter().any(|other| other.local == local && self.scope.uri(other.binding) == uri)
            {
                return malformed(offset, format!("the attribute {name} is given twice"));
            }
            (self.attributes[index].binding, self.attributes[index].local) = (binding, local);
        }
        let (binding, local) = self.qualify(name, self.scope.default(), offset)?;
        let known = self.scope.bindings[binding].known;
        self.enter(Tag { name, local, known, binding, offset, outer_bindings, is_empty })
    }

    fn add_attribute(&mut self, name: &'t str, raw: &str, outer_bindings: usize) -> Scanned<()> {
        let offset_of = |slice: &str| slice.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        let offset = offset_of(name);
        // The same slice, with the lifetime of the text.
        let raw = self.text.get(offset_of(raw)..offset_of(raw).wrapping_add(raw.len())).unwrap_or_default();
        if !self.text.get(..offset).is_some_and(|before| before.ends_with(is_space)) {
            return malformed(offset, format!("the attribute {name} needs a space before it"));
        }
        if raw.contains('<') {
            return malformed(offset, format!("the attribute {name} holds a <; write &lt;"));
        }
        let value: Cow<'t, str> = if raw.contains(['&', '\t', '\n', '\r']) {
            unescape(&with_line_feeds(raw).replace(is_space, " "), offset)?.into()
        } else {
            raw.into()
        };
        if self.attributes.len().max(self.scope.bindings.len() - PREDECLARED) >= self.limits.attributes {
            let limit = self.limits.attributes;
            return over_limit(offset, format!("more attributes or namespace declarations than the limit of {limit}"));
        }
        let Some(prefix) = name.strip_prefix("xmlns:").or((name == "xmlns").then_some("")) else {
            self.attributes.push(Attribute { name, local: name, binding: UNBOUND, value, offset });
            return Ok(());
        };
        let is_repeated = self.scope.find(prefix).is_some_and(|binding| binding >= outer_bindings);
        let is_misspelt = name != "xmlns" && (!is_nc_name(prefix) || value.is_empty() || prefix == "xmlns");
        if is_repeated || is_misspelt || (prefix == "xml") != (value == XML_NAMESPACE) {
            return malformed(
                offset,
                format!("{name}={} is not a namespace declaration that XML allows here", quoted(&value)),
            );
        }
        self.scope.declare(prefix, value);
        Ok(())
    }

    fn qualify(&self, name: &'t str, unprefixed: usize, offset: usize) -> Scanned<(usize, &'t str)> {
        if !name.splitn(2, ':').all(is_nc_name) {
            return malformed(offset, format!("{} is not an XML name", quoted(name)));
        }
        let Some((prefix, local)) = name.split_once(':') else { return Ok((unprefixed, name)) };
        match self.scope.find(prefix) {
            Some(binding) => Ok((binding, local)),
            None => malformed(offset, format!("the prefix of {name} is not declared")),
        }
    }
}
