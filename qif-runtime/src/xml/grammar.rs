//! The tokens of the XML declaration and of a DOCTYPE, as XML 1.0 spells them.

use super::is_space;
use super::names::{continues_name, is_name};

/// What is left of a text. A method that gives `None` or `false` has found something else next.
#[derive(Clone, Copy)]
pub(super) struct Rest<'t>(pub(super) &'t str);

impl<'t> Rest<'t> {
    pub(super) fn take(&mut self, word: &str) -> bool {
        self.expect(word).is_some()
    }

    pub(super) fn expect(&mut self, word: &str) -> Option<()> {
        self.0 = self.0.strip_prefix(word)?;
        Some(())
    }

    /// Takes any whitespace, and says whether there was some.
    pub(super) fn space(&mut self) -> bool {
        !self.take_while(is_space).is_empty()
    }

    pub(super) fn expect_space(&mut self) -> Option<()> {
        self.space().then_some(())
    }

    fn take_while(&mut self, is_taken: fn(char) -> bool) -> &'t str {
        let taken;
        (taken, self.0) = self.0.split_at(self.0.find(|character| !is_taken(character)).unwrap_or(self.0.len()));
        taken
    }

    /// What comes before `end`, which is taken too.
    pub(super) fn up_to(&mut self, end: &str) -> Option<&'t str> {
        let taken;
        (taken, self.0) = self.0.split_once(end)?;
        Some(taken)
    }

    pub(super) fn token(&mut self) -> Option<&'t str> {
        Some(self.take_while(continues_name)).filter(|token| !token.is_empty())
    }

    pub(super) fn name(&mut self) -> Option<&'t str> {
        self.token().filter(|token| is_name(token))
    }

    pub(super) fn is_at_literal(self) -> bool {
        self.0.starts_with(['"', '\''])
    }

    /// What is between a pair of quotes.
    pub(super) fn literal(&mut self) -> Option<&'t str> {
        let quote = ["\"", "'"].into_iter().find(|quote| self.take(quote))?;
        self.up_to(quote)
    }

    /// Whitespace, and then `name="value"`. Nothing is taken if that is not next.
    fn setting(&mut self, name: &str) -> Option<&'t str> {
        let mut rest = *self;
        rest.expect_space()?;
        rest.expect(name)?;
        rest.space();
        rest.expect("=")?;
        rest.space();
        let value = rest.literal()?;
        *self = rest;
        Some(value)
    }

    /// Whether an XML declaration comes next, and not an instruction such as `<?xml-stylesheet`.
    pub(super) fn is_at_declaration(mut self) -> bool {
        self.take("<?") && self.token() == Some("xml")
    }

    /// An XML declaration. Gives the encoding that it names, if it names one.
    pub(super) fn declaration(&mut self) -> Option<Option<&'t str>> {
        self.expect("<?xml")?;
        let minor = self.setting("version")?.strip_prefix("1.")?;
        let (encoding, standalone) = (self.setting("encoding"), self.setting("standalone"));
        self.space();
        self.expect("?>")?;
        let is_label = |label: &str| {
            label.starts_with(|first: char| first.is_ascii_alphabetic())
                && label.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
        };
        let is_version = !minor.is_empty() && minor.bytes().all(|byte| byte.is_ascii_digit());
        (is_version && encoding.is_none_or(is_label) && matches!(standalone, None | Some("yes" | "no")))
            .then_some(encoding)
    }

    /// What follows an `&`, up to and including its `;`.
    pub(super) fn reference(&mut self) -> Option<Reference<'t>> {
        let reference = if self.take("#") {
            let radix = if self.take("x") { 16 } else { 10 };
            let code = u32::from_str_radix(self.take_while(|digit| digit.is_ascii_hexdigit()), radix).ok()?;
            let is_allowed =
                |character: &char| matches!(character, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..);
            Reference::Character(char::from_u32(code).filter(is_allowed)?)
        } else {
            Reference::Entity(self.name()?)
        };
        self.expect(";")?;
        Some(reference)
    }
}

pub(super) enum Reference<'t> {
    Character(char),
    Entity(&'t str),
}
