//! Text to value and back under a simple type. Facets are checked on the text, in both directions,
//! so one check serves every Rust type that may hold the value.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::part::Part;
use super::simple::{Facet, Variety, Whitespace};
use super::types::{Type, flag};
use crate::value::Value;
use crate::value::binary::Base64Binary;
use crate::value::decimal::Decimal;
use crate::value::facets::Primitive;
use crate::xml::{collapse, is_space, trim};

impl Variety {
    /// The text after whitespace processing, as far as that can change its value.
    #[inline(always)]
    pub(crate) fn normalize(self, text: &str) -> Cow<'_, str> {
        if let Self::Atomic(_) | Self::List(_) = self { trim(text).into() } else { self.normalize_text(text) }
    }

    fn normalize_text(self, text: &str) -> Cow<'_, str> {
        match self {
            Self::Text(Whitespace::Replace) => text.replace(is_space, " ").into(),
            Self::Text(Whitespace::Collapse) => collapse(text),
            _ => text.into(),
        }
    }
}

impl Type {
    #[inline]
    pub(crate) fn variety(&self) -> Variety {
        self.as_simple().map_or(Variety::Text(Whitespace::Preserve), |simple| simple.variety)
    }

    #[inline(always)]
    pub(crate) fn parse(&'static self, text: &str, into: &mut dyn Part) -> bool {
        let Some(simple) = self.as_simple() else { return false };
        let text = simple.variety.normalize(text);
        simple.codec.parse(&text, into) && (!self.is(flag::HAS_FACETS) || self.broken_facet(&text).is_none())
    }

    /// Whether the text is a value of this type.
    #[inline(never)]
    pub fn accepts(&'static self, text: &str) -> bool {
        self.parse(text, &mut *(self.make)())
    }

    /// Appends the value's text. False where it is no value of this type.
    #[inline(always)]
    pub fn print(&'static self, part: &dyn Part, out: &mut String) -> bool {
        let Some(simple) = self.as_simple() else { return false };
        let start = out.len();
        simple.codec.print(part, out) && (!self.is(flag::HAS_FACETS) || self.keeps_facets(&out[start..]))
    }

    #[inline(never)]
    fn keeps_facets(&'static self, text: &str) -> bool {
        self.broken_facet(&self.variety().normalize(text)).is_none()
    }

    /// The facets that the Rust type does not keep by itself.
    pub(super) fn facets(&'static self) -> impl Iterator<Item = &'static Facet> {
        let steps = self.lineage().take_while(|step| step.is(flag::HAS_FACETS));
        steps.filter_map(Type::as_simple).flat_map(|simple| simple.facets)
    }

    #[inline(never)]
    pub(crate) fn broken_facet(&'static self, text: &str) -> Option<&'static Facet> {
        self.facets().find(|facet| !self.keeps(facet, text)).or_else(|| match self.variety() {
            Variety::List(item) if item.is(flag::HAS_FACETS) => {
                text.split_ascii_whitespace().find_map(|token| item.broken_facet(token))
            }
            _ => None,
        })
    }

    /// Whether a value's text keeps a facet.
    pub fn keeps(&'static self, facet: &Facet, text: &str) -> bool {
        let order = |bound: &str| self.compare(text, bound);
        let digits = || Decimal::parse(text).map_or((0, 0), |number| number.digit_counts());
        match *facet {
            Facet::Length(length) => self.length(text).is_none_or(|found| found == length),
            Facet::MinLength(least) => self.length(text).is_none_or(|found| found >= least),
            Facet::MaxLength(most) => self.length(text).is_none_or(|found| found <= most),
            Facet::MinInclusive(bound) => order(bound).is_some_and(Ordering::is_ge),
            Facet::MinExclusive(bound) => order(bound).is_some_and(Ordering::is_gt),
            Facet::MaxInclusive(bound) => order(bound).is_some_and(Ordering::is_le),
            Facet::MaxExclusive(bound) => order(bound).is_some_and(Ordering::is_lt),
            Facet::TotalDigits(most) => digits().0 as u64 <= most,
            Facet::FractionDigits(most) => digits().1 as u64 <= most,
            Facet::Enumeration(values) => {
                let found = self.canonical(text);
                values.iter().any(|value| self.canonical(value) == found)
            }
            #[cfg(feature = "patterns")]
            Facet::Pattern(pattern) => match self.variety() {
                Variety::Text(_) => pattern.matches(text),
                _ => pattern.matches(&collapse(text)),
            },
            // The text does not tell.
            Facet::Names(_) => true,
            Facet::Spelling(is_right, _) => is_right(text),
            Facet::ValueOf(ty) => ty.accepts(text),
        }
    }

    /// The length as facets measure it. A qualified name has none.
    pub(crate) fn length(&self, text: &str) -> Option<u64> {
        let length = match self.variety() {
            Variety::List(_) => text.split_ascii_whitespace().count(),
            Variety::Atomic(Primitive::QName) => return None,
            Variety::Atomic(Primitive::HexBinary) => text.len() / 2,
            Variety::Atomic(Primitive::Base64Binary) => Base64Binary::parse(text)?.size(),
            _ => text.chars().count(),
        };
        Some(length as u64)
    }

    /// The order of two values' texts, where they have one.
    pub fn compare(&self, a: &str, b: &str) -> Option<Ordering> {
        let Variety::Atomic(primitive) = self.variety() else { return None };
        primitive.compare(a, b)
    }

    /// The value space, and a spelling that is the same exactly for equal values.
    pub fn canonical(&'static self, text: &str) -> (Option<Primitive>, String) {
        let text = self.variety().normalize(text);
        let primitive = match self.variety() {
            Variety::Text(_) => return (None, text.into_owned()),
            Variety::Union(members) => {
                let member = members.iter().find(|member| member.accepts(&text));
                return member.map_or((None, text.to_string()), |member| member.canonical(&text));
            }
            Variety::List(item) => {
                let items: Vec<String> = text.split_ascii_whitespace().map(|token| item.canonical(token).1).collect();
                return (None, items.join(" "));
            }
            Variety::Atomic(primitive) => primitive,
        };
        let spelling = primitive.canonical(&text);
        (Some(primitive), spelling.unwrap_or_else(|| text.into_owned()))
    }
}
