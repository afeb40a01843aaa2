//! The document type declaration. Its entities are kept, the rest is only checked to be well-formed,
//! and nothing outside the document is read.

use std::rc::Rc;

use foldhash::HashMap;

use super::cursor::{Scanned, is_instruction, malformed, over_limit, with_line_feeds};
use super::grammar::{Reference, Rest};
use crate::error::limits::Limits;
use crate::error::wording::quoted;

/// The replacement text of each entity. An external one has none.
pub(super) type Entities = HashMap<Rc<str>, Option<Rc<str>>>;

/// Keeps the expansion of entities within its limits.
pub(super) struct Budget {
    limit: usize,
    left: usize,
    /// The entities that are being expanded.
    open: Vec<Rc<str>>,
    /// Where in the document the outermost of them is named.
    pub(super) offset: usize,
}

impl Budget {
    const DEEPEST: usize = 40;

    pub(super) fn new(document: &str, limits: Limits) -> Self {
        Self {
            limit: limits.expansion,
            left: limits.expansion.saturating_add(document.len()),
            open: Vec::new(),
            offset: 0,
        }
    }

    pub(super) fn is_inside(&self) -> bool {
        !self.open.is_empty()
    }

    /// Gives the text of a declared entity, which must then be left.
    pub(super) fn enter(&mut self, name: &str, text: &Option<Rc<str>>) -> Scanned<Rc<str>> {
        let Some(text) = text else {
            let message = "is external; one whose text is in the DOCTYPE is expanded, and no other is expanded or read";
            return malformed(self.offset, format!("the entity {} {message}", quoted(name)));
        };
        if self.open.iter().any(|open| **open == *name) {
            return malformed(self.offset, format!("the entity {} refers to itself", quoted(name)));
        }
        if self.open.len() >= Self::DEEPEST {
            return over_limit(self.offset, format!("entities are nested deeper than the limit of {}", Self::DEEPEST));
        }
        let Some(left) = self.left.checked_sub(text.len()) else {
            let message =
                format!("entities expand to more than the limit of {} bytes beyond the document's size", self.limit);
            return over_limit(self.offset, message);
        };
        self.left = left;
        self.open.push(name.into());
        Ok(text.clone())
    }

    pub(super) fn leave(&mut self) {
        self.open.pop();
    }
}

struct Subset {
    general: Entities,
    parameters: Entities,
    budget: Budget,
    /// A declaration would change the value of an attribute.
    changes_attributes: bool,
}

/// Reads the DOCTYPE that starts at `offset`. Gives where it ends, and its general entities.
pub(super) fn read(document: &str, offset: usize, limits: Limits) -> Scanned<(usize, Entities)> {
    let mut rest = Rest(&document[offset..]);
    let mut subset = Subset {
        general: Entities::default(),
        parameters: Entities::default(),
        budget: Budget::new(document, limits),
        changes_attributes: false,
    };
    let misspelt = |rest: Rest<'_>| {
        malformed(
            document.len() - rest.0.len(),
            format!("found {} in the DOCTYPE, which XML does not allow", quoted(rest.0)),
        )
    };
    if head(&mut rest).is_none() {
        return misspelt(rest);
    }
    if rest.take("[") {
        subset.declarations(&mut rest, document.len())?;
        if !rest.take("]") {
            return misspelt(rest);
        }
        rest.space();
    }
    if !rest.take(">") {
        return misspelt(rest);
    }
    if subset.changes_attributes {
        return malformed(
            offset,
            "the DOCTYPE declares attributes, whose defaults or types would not be applied; remove it",
        );
    }
    Ok((document.len() - rest.0.len(), subset.general))
}

fn head(rest: &mut Rest<'_>) -> Option<()> {
    rest.expect("<!DOCTYPE")?;
    rest.expect_space()?;
    rest.name()?;
    if rest.space() && rest.0.starts_with(['S', 'P']) {
        external_id(rest, false)?;
        rest.space();
    }
    Some(())
}

/// Only a notation may have a public id alone.
fn external_id(rest: &mut Rest<'_>, is_notation: bool) -> Option<()> {
    if rest.take("PUBLIC") {
        rest.expect_space()?;
        let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b" \r\n-'()+,./:=?;!*#@$_%".contains(&byte);
        rest.literal().filter(|id| id.bytes().all(is_allowed))?;
        let mut after = *rest;
        if is_notation && !(after.space() && after.is_at_literal()) {
            return Some(());
        }
    } else {
        rest.expect("SYSTEM")?;
    }
    rest.expect_space()?;
    rest.literal().map(drop)
}

impl Subset {
    /// Reads up to the first thing that is no declaration. Outside entities, `rest` ends at the offset `end`.
    fn declarations(&mut self, rest: &mut Rest<'_>, end: usize) -> Scanned<()> {
        loop {
            rest.space();
            if !self.budget.is_inside() {
                self.budget.offset = end - rest.0.len();
            }
            let mut after = *rest;
            if after.take("%") {
                let Some(Reference::Entity(name)) = after.reference() else { return Ok(()) };
                self.include(name)?;
            } else if self.declaration(&mut after).is_none() {
                return Ok(());
            }
            *rest = after;
        }
    }

    fn include(&mut self, name: &str) -> Scanned<()> {
        let Some(text) = self.parameters.get(name) else {
            return malformed(self.budget.offset, format!("the parameter entity {} is not declared", quoted(name)));
        };
        let text = self.budget.enter(name, text)?;
        let mut rest = Rest(&text);
        self.declarations(&mut rest, 0)?;
        self.budget.leave();
        if rest.0.is_empty() {
            return Ok(());
        }
        malformed(
            self.budget.offset,
            format!("the entity {} holds {}; expected declarations", quoted(name), quoted(rest.0)),
        )
    }

    fn declaration(&mut self, rest: &mut Rest<'_>) -> Option<()> {
        if rest.take("<!--") {
            rest.up_to("--")?;
            return rest.expect(">");
        }
        if rest.take("<?") {
            return rest.up_to("?>").filter(|body| is_instruction(body)).map(drop);
        }
        rest.expect("<!")?;
        let keyword = rest.token()?;
        rest.expect_space()?;
        let is_parameter = keyword == "ENTITY" && rest.take("%");
        if is_parameter {
            rest.expect_space()?;
        }
        let name = rest.name()?;
        if keyword != "ATTLIST" {
            rest.expect_space()?;
        }
        match keyword {
            "ELEMENT" => content_model(rest),
            "ATTLIST" => self.attributes(rest),
            "ENTITY" => self.entity(rest, name, is_parameter),
            "NOTATION" => external_id(rest, true),
            _ => None,
        }?;
        rest.space();
        rest.expect(">")
    }

    fn entity(&mut self, rest: &mut Rest<'_>, name: &str, is_parameter: bool) -> Option<()> {
        let text = if rest.is_at_literal() { Some(replacement(rest.literal()?)?) } else { None };
        if text.is_none() {
            external_id(rest, false)?;
            if rest.space() && !is_parameter && rest.take("NDATA") {
                rest.expect_space()?;
                rest.name()?;
            }
        }
        // The first declaration holds, and XML's own five come before all.
        if is_parameter {
            self.parameters.entry(name.into()).or_insert(text);
        } else if !matches!(name, "lt" | "gt" | "amp" | "apos" | "quot") {
            self.general.entry(name.into()).or_insert(text);
        }
        Some(())
    }

    fn attributes(&mut self, rest: &mut Rest<'_>) -> Option<()> {
        while rest.space() && !rest.0.starts_with('>') {
            rest.name()?;
            rest.expect_space()?;
            let kind = rest.token();
            match kind {
                Some("CDATA" | "ID" | "IDREF" | "IDREFS" | "ENTITY" | "ENTITIES" | "NMTOKEN" | "NMTOKENS") => {}
                Some("NOTATION") if rest.space() => alternatives(rest, Rest::name)?,
                Some(_) => return None,
                None => alternatives(rest, Rest::token)?,
            }
            rest.expect_space()?;
            let has_default = !rest.take("#REQUIRED") && !rest.take("#IMPLIED");
            if has_default && rest.take("#FIXED") {
                rest.expect_space()?;
            }
            if has_default {
                rest.literal()?;
            }
            // Any other type trims the value.
            self.changes_attributes |= has_default || kind != Some("CDATA");
        }
        Some(())
    }
}

/// An entity's value with its character references resolved. Other references wait until it is used.
fn replacement(literal: &str) -> Option<Rc<str>> {
    let literal = with_line_feeds(literal);
    let (mut rest, mut text) = (Rest(&literal), String::new());
    while let Some(before) = rest.up_to("&") {
        text.push_str(before);
        match rest.reference()? {
            Reference::Character(character) => text.push(character),
            Reference::Entity(name) => text.extend(["&", name, ";"]),
        }
    }
    // Inside a declaration of the internal subset, no parameter entity may be named.
    (!literal.contains('%')).then(|| (text + rest.0).into())
}

/// `(a | b | c)`.
fn alternatives<'t>(rest: &mut Rest<'t>, item: fn(&mut Rest<'t>) -> Option<&'t str>) -> Option<()> {
    rest.expect("(")?;
    loop {
        rest.space();
        item(rest)?;
        rest.space();
        if !rest.take("|") {
            return rest.expect(")");
        }
    }
}

fn content_model(rest: &mut Rest<'_>) -> Option<()> {
    if rest.take("EMPTY") || rest.take("ANY") {
        return Some(());
    }
    rest.expect("(")?;
    rest.space();
    if rest.take("#PCDATA") { mixed_content(rest) } else { element_content(rest) }
}

fn mixed_content(rest: &mut Rest<'_>) -> Option<()> {
    let mut has_names = false;
    rest.space();
    while rest.take("|") {
        rest.space();
        rest.name()?;
        rest.space();
        has_names = true;
    }
    rest.expect(")")?;
    (rest.take("*") || !has_names).then_some(())
}

/// What follows the first `(`.
fn element_content(rest: &mut Rest<'_>) -> Option<()> {
    let occurrence = |rest: &mut Rest<'_>| rest.take("?") || rest.take("*") || rest.take("+");
    // For each open group, the sign between its particles, once it has one.
    let mut open: Vec<Option<&str>> = vec![None];
    loop {
        rest.space();
        if rest.take("(") {
            open.push(None);
            continue;
        }
        rest.name()?;
        loop {
            occurrence(rest);
            if open.is_empty() {
                return Some(());
            }
            rest.space();
            if !rest.take(")") {
                break;
            }
            open.pop();
        }
        let sign = ["|", ","].into_iter().find(|sign| rest.take(sign))?;
        if *open.last_mut()?.get_or_insert(sign) != sign {
            return None;
        }
    }
}
