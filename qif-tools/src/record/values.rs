//! Where a value goes in its kind of measurement, and in what unit.

use qif_model::units::{DimensionKind, Unit};
use qif_model::{Decimal, Error, Index, Result, Rule};
use qif_runtime::rewriting::Outline;

use super::Measured;
use super::catalogue::Entry;
use crate::requirement::zone::ORDINALS;
use crate::results::MAIN_VALUES;
use crate::revision::outline_at;
use crate::units::declarations::SPELLINGS;

/// The words that a user may give. The others say that there is no word.
const STATUSES: [&str; 5] = ["PASS", "FAIL", "REWORK", "SYSERROR", "INDETERMINATE"];
const SILENT_STATUSES: [&str; 4] = ["NOT_ANALYZED", "UNDEFINED", "BASIC", "BASIC_OR_TED"];

pub(super) struct Value {
    pub(super) element: &'static str,
    pub(super) text: String,
    pub(super) unit: Option<Unit>,
}

/// What was found for one segment. Any tolerance but a composite one has just the first.
pub(super) struct Segment {
    pub(super) number: usize,
    /// Its element in the measurement, which for the first is none.
    pub(super) path: &'static str,
    pub(super) values: Vec<Value>,
    pub(super) status: Option<&'static str>,
}

fn refusal(message: String) -> Error {
    Error::new(Rule::InvalidValue, message)
}

/// Spreadsheets write small numbers with an exponent, and have no more digits than a double.
fn number(text: &str) -> Option<Decimal> {
    let scientific = || text.parse::<f64>().ok().filter(|number| number.is_finite() && text.contains(['e', 'E']));
    text.parse().ok().or_else(|| scientific().map(Decimal::from))
}

fn status(word: &str) -> Result<Option<&'static str>> {
    let word = word.trim().to_uppercase();
    match STATUSES.into_iter().find(|known| *known == word) {
        None if !SILENT_STATUSES.contains(&&*word) => {
            Err(refusal(format!("{word:?} is no status; expected {}", STATUSES.join(", "))))
        }
        known => Ok(known),
    }
}

fn dimension(value: Outline) -> Option<DimensionKind> {
    let named =
        SPELLINGS.iter().find(|(.., attribute)| value.has_attribute(attribute)).map(|(dimension, ..)| *dimension);
    named.or(value.has_attribute("unitName").then_some(DimensionKind::UserDefined))
}

fn unit<'d>(index: &Index<'d>, entry: &Entry<'d>, dimension: DimensionKind, name: Option<&str>) -> Result<Unit> {
    let own = entry.requirement.unit().filter(|unit| unit.dimension() == dimension);
    match (name, own) {
        (_, Some(own)) if name.is_none_or(|name| name == own.name()) => Ok(own.clone()),
        (None, _) if dimension == DimensionKind::UserDefined => Err(refusal("the value needs a unit".to_owned())),
        (None, _) => index.unit(entry.start, dimension),
        (Some(name), _) => index.unit_named(entry.start, dimension, name).or_else(|error| {
            let usual = Unit::of_length(name).filter(|_| dimension == DimensionKind::Length);
            usual.ok_or_else(|| Error::new(error.rule, error.message.clone()))
        }),
    }
}

impl Segment {
    /// `measurement` is the type of the entry's measurements.
    pub(super) fn of<'d>(
        index: &Index<'d>,
        entry: &Entry<'d>,
        measurement: Outline,
        measured: &Measured,
    ) -> Result<Self> {
        let (label, number_of_segment) = (entry.chain.label(), measured.segment.unwrap_or(1));
        let path = if number_of_segment == 1 {
            ""
        } else {
            let ordinal = ORDINALS
                .get(number_of_segment.wrapping_sub(2))
                .filter(|_| number_of_segment <= entry.requirement.zones().len());
            let mut names = measurement.children().into_iter().map(|(name, ..)| name);
            let found =
                ordinal.and_then(|ordinal| names.find(|name| name.starts_with(&format!("{ordinal}CompositeSegment"))));
            found.ok_or_else(|| refusal(format!("{label} has no segment {number_of_segment}")))?
        };
        let status = measured.status.as_deref().map(status).transpose()?.flatten();
        let Some(text) = measured.value.as_deref().map(str::trim) else {
            let gauged = Self { number: number_of_segment, path, values: Vec::new(), status };
            return status.map(|_| gauged).ok_or_else(|| refusal(format!("{label} has neither a value nor a status")));
        };

        let mut places = outline_at(measurement, path).unwrap_or(measurement).children();
        places.retain(|(name, own, _)| *name == "Value" || (own.holds_reals() && dimension(*own).is_some()));
        let is_it =
            |name: &str| measured.element.as_deref().map_or(MAIN_VALUES.contains(&name), |wanted| wanted == name);
        let Some((element, own, _)) = places.iter().find(|(name, ..)| is_it(name)).copied() else {
            let names: Vec<_> = places.iter().map(|(name, ..)| *name).collect();
            let expected = if names.is_empty() { "just a status".to_owned() } else { names.join(", ") };
            return Err(refusal(format!(
                "{label} has no {}; it takes {expected}",
                measured.element.as_deref().unwrap_or("value")
            )));
        };
        let value = match dimension(own) {
            None => Value { element, text: text.to_owned(), unit: None },
            Some(dimension) => Value {
                element,
                text: number(text)
                    .ok_or_else(|| refusal(format!("{text:?} is no number, which {label} needs")))?
                    .to_string(),
                unit: Some(unit(index, entry, dimension, measured.unit.as_deref().map(str::trim))?),
            },
        };
        Ok(Self { number: number_of_segment, path, values: vec![value], status })
    }
}
