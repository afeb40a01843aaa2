//! Escaping, indentation and namespace declarations.

use super::Writer;
use crate::error::finding::Rule;
use crate::xml::scope::{Namespace, may_bind};
use crate::xml::{XML_NAMESPACE, find_forbidden};

impl Writer<'_> {
    #[inline]
    pub(super) fn new_line(&mut self) {
        const INDENT: &str = "\n                                                                ";
        const USUAL: &str = INDENT.split_at(32).0;
        if !self.options.compact {
            // A copy of a fixed length needs no call.
            let (start, length) = (self.out.len(), 1 + 2 * self.depth);
            if length <= USUAL.len() {
                self.out.push_str(USUAL);
            } else {
                self.out.push_str(INDENT);
            }
            self.out.truncate(start + length);
        }
    }

    /// Escapes what has been appended since `start`.
    #[inline]
    pub(super) fn escape_from(&mut self, start: usize, in_attribute: bool) {
        let needs_work = |byte: u8| (byte < b' ') | matches!(byte, b'<' | b'>' | b'&' | b'"' | 0xEF);
        if self.out.as_bytes()[start..].iter().fold(false, |any, byte| any | needs_work(*byte)) {
            self.escape_slowly(start, in_attribute);
        }
    }

    #[cold]
    fn escape_slowly(&mut self, start: usize, in_attribute: bool) {
        let text = self.out.split_off(start);
        if let Some(character) = find_forbidden(&text).and_then(|at| text[at..].chars().next()) {
            let message = format!("XML does not allow the character U+{:04X}", u32::from(character));
            self.fault(self.ordinal, Rule::InvalidValue, message);
        }
        // A reader would turn these into spaces or line feeds.
        let mut escaped = quick_xml::escape::partial_escape(&text).replace('\r', "&#13;");
        if in_attribute {
            escaped = escaped.replace('"', "&quot;").replace('\n', "&#10;").replace('\t', "&#9;");
        }
        self.out.push_str(&escaped);
    }

    pub(super) fn text(&mut self, text: &str, in_attribute: bool) {
        let start = self.out.len();
        self.out.push_str(text);
        self.escape_from(start, in_attribute);
    }

    #[inline(always)]
    pub(super) fn name(&mut self, prefix: &str, local: &str) {
        if !prefix.is_empty() {
            self.out.push_str(prefix);
            self.out.push(':');
        }
        self.out.push_str(local);
    }

    /// Writes a whole attribute. In a namespace it gets the prefix `wish`, where that is free.
    pub(super) fn attribute_text(&mut self, uri: &str, wish: &str, local: &str, value: &str) {
        let prefix = self.prefix_for(uri, wish);
        self.out.push(' ');
        self.name(&prefix, local);
        self.out.push_str("=\"");
        self.text(value, true);
        self.out.push('"');
    }

    #[inline]
    pub(super) fn is_default(&self, namespace: &Namespace) -> bool {
        self.scope.default.1.is_some_and(|default| std::ptr::eq(default, namespace))
    }

    pub(super) fn bound_to(&self, prefix: &str) -> Option<&str> {
        self.scope.find(prefix).map(|binding| self.scope.uri(binding))
    }

    /// Makes `prefix` stand for `uri` on the open start tag.
    pub(super) fn declare(&mut self, prefix: &str, uri: &str) {
        let is_taken = self.scope.find(prefix).is_some_and(|binding| binding >= self.outer_bindings);
        if self.bound_to(prefix) == Some(uri) {
            if !is_taken {
                // The tag now relies on it, so nothing else on the tag may rebind it.
                self.scope.declare(prefix, uri);
            }
            return;
        }
        if is_taken || !may_bind(prefix, uri) {
            let message = format!("the prefix {prefix:?} cannot stand for the namespace {uri:?} here");
            return self.fault(self.ordinal, Rule::XmlSyntax, message);
        }
        self.out.push_str(if prefix.is_empty() { " xmlns" } else { " xmlns:" });
        self.out.extend([prefix, "=\""]);
        self.text(uri, true);
        self.out.push('"');
        self.scope.declare(prefix, uri);
    }

    /// A prefix for `uri` that holds on the open start tag. None is needed for no namespace.
    pub(super) fn prefix_for(&mut self, uri: &str, wish: &str) -> String {
        let wish = match (uri, wish) {
            ("", _) => return String::new(),
            (XML_NAMESPACE, _) => return "xml".to_owned(),
            (_, "") => "ns",
            _ => wish,
        };
        let mut candidates = std::iter::once(wish.to_owned()).chain((2..).map(|number| format!("{wish}{number}")));
        let prefix =
            candidates.find(|prefix| self.bound_to(prefix).is_none_or(|bound| bound == uri)).unwrap_or_default();
        self.declare(&prefix, uri);
        prefix
    }
}
