//! Puts the text of entities where they are named, so that the reader meets none.

use std::ops::Range;

use super::cursor::{Scanned, malformed};
use super::doctype::{Budget, Entities};
use super::grammar::{Reference, Rest};
use super::is_space;
use crate::error::limits::Limits;
use crate::error::wording::quoted;

/// A reference in the document, and what stands for it in the expanded text.
pub(super) struct Edit {
    pub(super) original: Range<usize>,
    pub(super) expanded: Range<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Context {
    Content,
    Attribute,
}

struct Expander<'e> {
    document: &'e str,
    entities: &'e Entities,
    budget: Budget,
    out: String,
    edits: Vec<Edit>,
}

/// The document with the references inside its root element, which starts at `root`, expanded.
///
/// What is ill-formed in the document itself is left for the reader to report.
pub(super) fn expand(document: &str, root: usize, entities: &Entities, limits: Limits) -> Scanned<(String, Vec<Edit>)> {
    let (prolog, body) = document.split_at(root);
    let budget = Budget::new(document, limits);
    let mut expander = Expander { document, entities, budget, out: prolog.to_owned(), edits: Vec::new() };
    let mut rest = Rest(body);
    expander.content(&mut rest)?;
    Ok((expander.out + rest.0, expander.edits))
}

impl Expander<'_> {
    /// Copies up to the first of these signs, and gives it.
    fn copy_up_to(&mut self, rest: &mut Rest<'_>, signs: &[char], context: Context) -> Option<char> {
        let text;
        (text, rest.0) = rest.0.split_at(rest.0.find(signs).unwrap_or(rest.0.len()));
        // An entity's quotes and line ends are its own characters, whatever stands around it.
        match context {
            _ if !self.budget.is_inside() => self.out.push_str(text),
            Context::Content => self.out.push_str(&text.replace('\r', "&#13;")),
            Context::Attribute => {
                self.out.push_str(&text.replace(is_space, " ").replace('"', "&quot;").replace('\'', "&apos;"));
            }
        }
        rest.0.chars().next()
    }

    /// Copies a token from `start` to `end`, if one is next and complete.
    fn copy_token(&mut self, rest: &mut Rest<'_>, start: &str, end: &str) -> bool {
        let mut after = *rest;
        let Some(inside) = after.expect(start).and_then(|()| after.up_to(end)) else { return false };
        self.out.extend([start, inside, end]);
        *rest = after;
        true
    }

    /// Says whether all markup was complete, and each element was closed.
    fn content(&mut self, rest: &mut Rest<'_>) -> Scanned<bool> {
        const SKIPPED: [(&str, &str); 3] = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
        let mut depth = 0usize;
        while let Some(sign) = self.copy_up_to(rest, &['<', '&'], Context::Content) {
            let is_complete = if sign == '&' {
                depth + usize::from(self.budget.is_inside()) > 0 && self.reference(rest, Context::Content)?
            } else if let Some((start, end)) = SKIPPED.iter().find(|(start, _)| rest.0.starts_with(start)) {
                self.copy_token(rest, start, end)
            } else if rest.0.starts_with("</") {
                let was_open = depth > 0;
                depth = depth.saturating_sub(1);
                was_open && self.copy_token(rest, "</", ">")
            } else {
                let is_complete = self.start_tag(rest)?;
                depth += usize::from(!self.out.ends_with("/>"));
                is_complete
            };
            if !is_complete {
                return Ok(false);
            }
        }
        Ok(depth == 0)
    }

    fn start_tag(&mut self, rest: &mut Rest<'_>) -> Scanned<bool> {
        loop {
            let Some(at) = rest.0.find(['>', '"', '\'']) else { return Ok(false) };
            let markup;
            (markup, rest.0) = rest.0.split_at(at + 1);
            self.out.push_str(markup);
            let Some(quote @ ('"' | '\'')) = markup.chars().next_back() else { return Ok(true) };
            if !self.attribute(rest, &['&', '<', quote])? || !rest.take(&markup[at..]) {
                return Ok(false);
            }
            self.out.push(quote);
        }
    }

    /// Copies an attribute's value up to the first of `signs` that starts no reference.
    fn attribute(&mut self, rest: &mut Rest<'_>, signs: &[char]) -> Scanned<bool> {
        while self.copy_up_to(rest, signs, Context::Attribute) == Some('&') {
            if !self.reference(rest, Context::Attribute)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Copies or expands the reference that is next. Says whether it was one.
    fn reference(&mut self, rest: &mut Rest<'_>, context: Context) -> Scanned<bool> {
        let (before, mut after) = (rest.0, *rest);
        let Some(reference) = after.expect("&").and_then(|()| after.reference()) else { return Ok(false) };
        *rest = after;
        let declared = if let Reference::Entity(name) = reference { self.entities.get_key_value(name) } else { None };
        let Some((name, text)) = declared else {
            self.out.push_str(&before[..before.len() - after.0.len()]);
            return Ok(true);
        };
        let (is_outermost, start) = (!self.budget.is_inside(), self.out.len());
        if is_outermost {
            self.budget.offset = self.document.len() - before.len();
        }
        let text = self.budget.enter(name, text)?;
        let mut inside = Rest(&text);
        self.separate(context);
        let is_complete = match context {
            Context::Content => self.content(&mut inside)?,
            Context::Attribute => self.attribute(&mut inside, &['&', '<'])?,
        };
        if !is_complete || !inside.0.is_empty() {
            return malformed(
                self.budget.offset,
                format!("the entity {} is not well-formed where it is used", quoted(name)),
            );
        }
        self.separate(context);
        self.budget.leave();
        if is_outermost {
            let original = self.budget.offset..self.document.len() - after.0.len();
            self.edits.push(Edit { original, expanded: start..self.out.len() });
        }
        Ok(true)
    }

    /// Keeps the text on both sides of an entity's edge from joining into `]]>`, or into one line end.
    fn separate(&mut self, context: Context) {
        if context == Context::Content && self.out.ends_with([']', '\r']) {
            self.out.push_str("<!---->");
        }
    }
}
