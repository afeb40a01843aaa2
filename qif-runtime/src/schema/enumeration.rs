//! The codec of enumerations. A schema has many, so as little as can be is compiled for each.

use std::fmt;

use super::hold::Hold;
use super::part::Part;
use super::simple::{Codec, Facet, Simple, Variety};
use super::types::Type;
use crate::value::Value;
use crate::xml::qname::QName;
use crate::xml::scope::Namespace;
use crate::xml::words::same_name;

/// A value's position, and the value.
type Held<'v> = (usize, &'v dyn fmt::Debug);

pub trait Enumeration: Value + Copy {
    /// In the order of `Value::ENUMERATION`.
    const ALL: &'static [Self];

    fn position(self) -> usize;

    fn get(part: &dyn Part) -> Option<Held<'_>> {
        if let Some(value) = part.cast::<Self>() { Some((value.position(), value)) } else { None }
    }

    fn set(part: &mut dyn Part, position: usize) {
        if let Some(value) = part.cast_mut::<Self>() {
            *value = Self::ALL[position];
        }
    }
}

/// The value with this text.
pub fn enumerated<T: Enumeration>(text: &str) -> Option<T> {
    T::ENUMERATION.iter().position(|value| *value == text).map(|position| T::ALL[position])
}

struct Enumerated {
    texts: &'static [&'static str],
    get: fn(&dyn Part) -> Option<Held<'_>>,
    set: fn(&mut dyn Part, usize),
}

impl Enumerated {
    fn position(&self, part: &dyn Part) -> Option<usize> {
        (self.get)(part).map(|(position, _)| position)
    }
}

impl Codec for Enumerated {
    fn copy(&self, from: &dyn Part, into: &mut dyn Part) {
        if let Some(position) = self.position(from) {
            (self.set)(into, position);
        }
    }

    fn same(&self, a: &dyn Part, b: &dyn Part) -> bool {
        self.position(a) == self.position(b)
    }

    fn debug(&self, part: &dyn Part, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.get)(part).map_or(Ok(()), |(_, value)| value.fmt(f))
    }

    fn parse(&self, text: &str, into: &mut dyn Part) -> bool {
        let Some(position) = self.texts.iter().position(|value| same_name(value.as_bytes(), text.as_bytes())) else {
            return false;
        };
        (self.set)(into, position);
        true
    }

    fn print(&self, part: &dyn Part, out: &mut String) -> bool {
        let Some(position) = self.position(part) else { return false };
        out.push_str(self.texts[position]);
        true
    }

    fn size(&self, _: &dyn Part) -> usize {
        1
    }

    fn ordinal(&self, _: &dyn Part) -> Option<u32> {
        None
    }

    fn each_name(&self, _: &mut dyn Part, _: &mut dyn FnMut(&mut QName)) {}

    fn expected(&self) -> &'static str {
        ENUMERATED
    }

    fn enumeration(&self) -> &'static [&'static str] {
        self.texts
    }
}

/// What to call a value of an enumeration in a message.
pub const ENUMERATED: &str = "one of the enumeration's values";

impl Type {
    pub const fn enumeration<T: Enumeration>(
        namespace: &'static Namespace,
        name: &'static str,
        variety: Variety,
        facets: &'static [Facet],
    ) -> Self {
        let codec = const { &Enumerated { texts: T::ENUMERATION, get: T::get, set: T::set } };
        Self::of_simple(namespace, name, Simple { codec, variety, facets }, T::make)
    }
}
