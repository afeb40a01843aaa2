//! What facets ask of a value's text: its order, its one spelling, and patterns.

use std::cmp::Ordering;

use super::calendar::Moment;
use super::decimal::Decimal;
use super::double::saturated;
use super::{Value, duration};
use crate::xml::{collapse, is_space};

/// The value spaces other than text, as far as comparing needs to tell them apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Boolean,
    Decimal,
    Float,
    Double,
    Duration,
    Calendar(&'static str),
    HexBinary,
    Base64Binary,
    AnyUri,
    QName,
}

/// A schema's bound may be beyond the range.
fn double(text: &str) -> Option<f64> {
    f64::parse(text).or_else(|| f64::parse(saturated(text)?))
}

impl Primitive {
    pub(crate) fn compare(self, a: &str, b: &str) -> Option<Ordering> {
        match self {
            Self::Decimal => Decimal::parse(a)?.partial_cmp(&Decimal::parse(b)?),
            Self::Double => double(a)?.partial_cmp(&double(b)?),
            Self::Float => (double(a)? as f32).partial_cmp(&(double(b)? as f32)),
            Self::Duration => duration::compare(a, b),
            Self::Calendar(layout) => Moment::parse(layout, a)?.compare(&Moment::parse(layout, b)?),
            _ => None,
        }
    }

    /// A spelling that is the same exactly for equal values.
    pub(crate) fn canonical(self, text: &str) -> Option<String> {
        match self {
            Self::Boolean => bool::parse(text).map(|value| value.to_string()),
            Self::Decimal => Decimal::parse(text).map(|value| value.normalized().to_string()),
            // Adding zero takes the sign off a zero.
            Self::Double => double(text).map(|value| (value + 0.0).to_string()),
            Self::Float => double(text).map(|value| (value as f32 + 0.0).to_string()),
            Self::Duration => {
                duration::span(text).map(|(months, seconds)| format!("{months} {}", seconds.normalized()))
            }
            Self::Calendar(layout) => Moment::parse(layout, text)
                .map(|moment| format!("{} {}", moment.seconds().normalized(), moment.has_zone())),
            Self::HexBinary => Some(text.to_ascii_uppercase()),
            Self::Base64Binary => Some(text.replace(is_space, "")),
            Self::AnyUri => Some(collapse(text).into_owned()),
            Self::QName => text.rsplit(':').next().map(str::to_owned),
        }
    }
}

/// A pattern facet: as the schema has it, and in the `regex` crate's dialect.
#[cfg(feature = "patterns")]
pub struct Pattern {
    pub(crate) source: &'static str,
    translated: &'static str,
    compiled: std::sync::OnceLock<Option<regex::Regex>>,
}

#[cfg(feature = "patterns")]
impl Pattern {
    /// The generator has made sure that `translated` compiles.
    pub const fn new(source: &'static str, translated: &'static str) -> Self {
        Self { source, translated, compiled: std::sync::OnceLock::new() }
    }

    pub(crate) fn matches(&self, text: &str) -> bool {
        let compile = || regex::RegexBuilder::new(self.translated).size_limit(1 << 28).build().ok();
        self.compiled.get_or_init(compile).as_ref().is_some_and(|regex| regex.is_match(text))
    }
}
