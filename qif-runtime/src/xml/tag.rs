//! Start tags: their names, attributes and namespace declarations.

use std::borrow::Cow;

use quick_xml::events::attributes::Attributes;

use super::cursor::{Attribute, Cursor, Scanned, Tag, malformed, over_limit, unescape, with_line_feeds};
use super::names::is_nc_name;
use super::scope::{PREDECLARED, UNBOUND, may_bind};
use super::words::{after_space, plain_name_end, plain_value_end, same_name};
use super::{first_repeated, is_space};
use crate::error::wording::quoted;

impl<'t> Cursor<'t> {
    /// Takes a start tag that has no prefix, declaration or reference in it, and is not too deep.
    #[inline(always)]
    pub(crate) fn take_plain_start(&mut self) -> Option<Tag<'t>> {
        let (bytes, offset) = (self.text.as_bytes(), self.at);
        if bytes.get(offset) != Some(&b'<') || self.depth >= self.limits.depth {
            return None;
        }
        let name_end = plain_name_end(bytes, offset + 1)?;
        let name = self.text.get(offset + 1..name_end).filter(|name| name.len() <= self.limits.name_length)?;
        self.attributes.clear();
        let (end, is_empty) =
            if bytes.get(name_end) == Some(&b'>') { (name_end + 1, false) } else { self.plain_attributes(name_end)? };
        (self.at, self.depth) = (end, self.depth + 1);
        let (binding, known) = self.scope.default;
        Some(Tag { name, local: name, known, binding, offset, outer_bindings: self.scope.len(), is_empty })
    }

    /// Takes the rest of a plain start tag. Gives where it ends, and whether the element does too.
    fn plain_attributes(&mut self, mut at: usize) -> Option<(usize, bool)> {
        const MOST: usize = 8;
        let (text, bytes) = (self.text, self.text.as_bytes());
        loop {
            match bytes.get(at..)? {
                [b'>', ..] => return Some((at + 1, false)),
                [b'/', b'>', ..] => return Some((at + 2, true)),
                [..=b' ', ..] if self.attributes.len() < MOST.min(self.limits.attributes) => {}
                _ => return None,
            }
            let offset = if bytes.get(at + 1)? > &b' ' { at + 1 } else { after_space(bytes, at) };
            let name_end = plain_name_end(bytes, offset)?;
            let value_end = plain_value_end(bytes, name_end + 2)?;
            let (name, value) = (text.get(offset..name_end)?, text.get(name_end + 2..value_end)?);
            let is_quoted = bytes.get(name_end..name_end + 2)? == b"=\"" && *bytes.get(value_end)? == b'"';
            let is_it = |other: &Attribute<'_>| same_name(other.name.as_bytes(), name.as_bytes());
            if !is_quoted
                || name.len() > self.limits.name_length
                || name == "xmlns"
                || self.attributes.iter().any(is_it)
            {
                return None;
            }
            at = value_end + 1;
            self.attributes.push(Attribute { name, local: name, binding: UNBOUND, value: value.into(), offset });
        }
    }

    /// The start tag that quick-xml has just read, from `offset` on.
    pub(super) fn start_tag(&mut self, offset: usize) -> Scanned<Tag<'t>> {
        let inside = self.text.get(offset + 1..self.at - 1).unwrap_or_default();
        let (inside, is_empty) = inside.strip_suffix('/').map_or((inside, false), |inside| (inside, true));
        let name = inside.split(is_space).next().unwrap_or_default();
        self.check_length(name, offset)?;
        let outer_bindings = self.scope.len();
        self.attributes.clear();
        for attribute in Attributes::new(inside, name.len()).with_checks(false) {
            let attribute = attribute.or_else(|error| malformed(offset, format!("in the tag <{name}>, {error}")))?;
            self.add_attribute(attribute.key.0, &attribute.value, outer_bindings)?;
        }
        for index in 0..self.attributes.len() {
            let Attribute { name, offset, .. } = self.attributes[index];
            let (binding, local) = self.qualify(name, UNBOUND, offset)?;
            (self.attributes[index].binding, self.attributes[index].local) = (binding, local);
        }
        let names: Vec<_> = self.attributes.iter().map(|given| (given.local, self.scope.uri(given.binding))).collect();
        if let Some(&Attribute { name, offset, .. }) = first_repeated(&names).map(|at| &self.attributes[at]) {
            return malformed(offset, format!("the attribute {name} is given twice"));
        }
        let (binding, local) = self.qualify(name, self.scope.default.0, offset)?;
        let known = self.scope.known(binding);
        self.depth += 1;
        if self.depth > self.limits.depth {
            return over_limit(offset, self.limits.depth_message());
        }
        Ok(Tag { name, local, known, binding, offset, outer_bindings, is_empty })
    }

    fn add_attribute(&mut self, name: &'t str, raw: &str, outer_bindings: usize) -> Scanned<()> {
        let offset_of = |slice: &str| slice.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        let offset = offset_of(name);
        // The same slice, with the lifetime of the text.
        let raw = self.text.get(offset_of(raw)..offset_of(raw).wrapping_add(raw.len())).unwrap_or_default();
        self.check_length(name, offset)?;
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
        if self.attributes.len().max(self.scope.len() - PREDECLARED) >= self.limits.attributes {
            let limit = self.limits.attributes;
            return over_limit(offset, format!("more attributes or namespace declarations than the limit of {limit}"));
        }
        let Some(prefix) = name.strip_prefix("xmlns:").or((name == "xmlns").then_some("")) else {
            self.attributes.push(Attribute { name, local: name, binding: UNBOUND, value, offset });
            return Ok(());
        };
        self.check_length(&value, offset)?;
        let is_repeated = self.scope.find(prefix).is_some_and(|binding| binding >= outer_bindings);
        if is_repeated || name == "xmlns:" || !may_bind(prefix, &value) {
            return malformed(
                offset,
                format!("{name}={} is not a namespace declaration that XML allows here", quoted(&value)),
            );
        }
        self.scope.declare(prefix, &value);
        Ok(())
    }

    /// Names are copied for each element, or each finding, that has them.
    fn check_length(&self, name: &str, offset: usize) -> Scanned<()> {
        let limit = self.limits.name_length;
        if name.len() > limit {
            return over_limit(offset, format!("the name {} is longer than the limit of {limit} bytes", quoted(name)));
        }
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
