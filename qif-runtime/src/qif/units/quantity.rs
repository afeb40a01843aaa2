use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use super::declared::Declared;
use super::dimension::{AnyDimension, Dimension, DimensionKind};
use super::unit::Unit;
use crate::error::finding::Rule;
use crate::error::{Error, Result};
use crate::schema::node::Node;
use crate::value::decimal::Decimal;

/// An exact value with its unit.
///
/// It displays as a precision, `decimalPlaces` or `significantFigures` ask, followed by the unit's name. One that
/// was converted is [`rounded`](Self::rounded) for that.
///
/// ```compile_fail
/// use qif_runtime::units::{Angle, Length, Quantity};
///
/// fn turn(_by: Quantity<Angle>) {}
/// fn wrong(length: Quantity<Length>) { turn(length) }
/// ```
#[derive(Clone)]
pub struct Quantity<D = AnyDimension> {
    pub(super) number: Number,
    pub(super) unit: Unit,
    pub(super) is_difference: bool,
    pub(super) declared: Arc<Declared>,
    pub(super) dimension: PhantomData<D>,
}

/// A value and what its attributes say about it.
#[derive(Clone)]
pub(super) struct Number {
    pub(super) value: Decimal,
    pub(super) uncertainty: Option<Decimal>,
    pub(super) mean_error: Option<Decimal>,
    pub(super) places: Option<u16>,
    pub(super) figures: Option<u16>,
    source: Option<Source>,
}

/// What a converted number was at first.
#[derive(Clone)]
struct Source {
    value: Decimal,
    places: Option<u16>,
    /// Of its unit, and of the one that it has now.
    factors: [Decimal; 2],
}

/// The fewest digits that a converted number is cut to, since a nominal of `10` is not meant to the nearest unit.
const LEAST_FIGURES: u16 = 6;

impl Source {
    /// The fewest places whose step, in the new unit, is no more than that of the source's last digit.
    fn places_after(&self) -> u16 {
        let places = self.places.map_or(self.value.decimal_places(), usize::from);
        let ratio = self.factors[1].to_f64() / self.factors[0].to_f64();
        // Less a trifle, lest a ratio of 1000 count as more.
        (places as f64 + ratio.abs().log10() - 1e-9).ceil().clamp(0.0, 1000.0) as u16
    }

    fn cut(&self, exact: &Decimal) -> Decimal {
        let places = self.places_after();
        let is_short = exact.significant_figures() <= self.value.significant_figures() + 3 && self.places.is_none();
        if is_short || exact.decimal_places() <= places.into() {
            return exact.clone();
        }
        let more = exact.round_significant(LEAST_FIGURES).normalized();
        if more.decimal_places() > places.into() && self.places.is_none() { more } else { exact.round(places) }
    }
}

impl Number {
    pub(super) fn of(node: Node<'_>) -> Option<Self> {
        let decimal = |name: &str| node.attribute(name).and_then(Node::decimal);
        // No more digits are made up for display than anyone could read.
        let digits =
            |name: &str| decimal(name).map(|count| count.to_i64().map_or(1000, |count| count.clamp(0, 1000) as u16));
        Some(Self {
            value: node.decimal()?,
            uncertainty: decimal("combinedUncertainty"),
            mean_error: decimal("meanError"),
            places: digits("decimalPlaces"),
            figures: digits("significantFigures"),
            source: None,
        })
    }

    /// With the digits that its source had, where it was converted.
    pub(super) fn rounded(&self) -> Self {
        let Some(source) = &self.source else { return self.clone() };
        let spread = |spread: &Option<Decimal>| Some(spread.as_ref()?.round_significant(LEAST_FIGURES).normalized());
        let (uncertainty, mean_error) = (spread(&self.uncertainty), spread(&self.mean_error));
        Self { value: source.cut(&self.value), uncertainty, mean_error, source: None, ..*self }
    }

    pub(super) fn show(&self, unit: Option<&str>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = match (self.places, self.figures) {
            _ if f.precision().is_some() => self.value.clone(),
            (Some(places), _) => self.value.round(places),
            (None, Some(figures)) => self.value.round_significant(figures),
            (None, None) => self.rounded().value,
        };
        shown.format(&unit.map_or(String::new(), |unit| format!(" {unit}")), f)
    }
}

impl<D: Dimension> Quantity<D> {
    /// A value in a unit, which must be of this dimension.
    pub fn new(value: impl Into<Decimal>, unit: Unit) -> Result<Self> {
        Quantity::plain(value.into(), unit).typed()
    }

    /// The number, in [`unit`](Self::unit). After a conversion it is exact to 34 digits.
    pub fn value(&self) -> &Decimal {
        &self.number.value
    }

    /// The number as it is shown and written. A converted one has the digits that its source had: enough to tell each
    /// value of the source's last digit apart, and at least six. So 25.412 mm is 1.00047 inch.
    pub fn rounded(&self) -> Decimal {
        self.number.rounded().value
    }

    /// The unit.
    pub fn unit(&self) -> &Unit {
        &self.unit
    }

    /// The `combinedUncertainty`, in the same unit.
    pub fn uncertainty(&self) -> Option<&Decimal> {
        self.number.uncertainty.as_ref()
    }

    /// The `meanError`, in the same unit.
    pub fn mean_error(&self) -> Option<&Decimal> {
        self.number.mean_error.as_ref()
    }

    /// Whether it is a difference, which converts without a unit's offset. The limits of a tolerance
    /// that is not `DefinedAsLimit` are, and so are a study's absolute limits and measurements.
    pub fn is_difference(&self) -> bool {
        self.is_difference
    }

    /// The same number as a difference: 9 °F of difference are 5 K.
    #[must_use]
    pub fn as_difference(mut self) -> Self {
        self.is_difference = true;
        self
    }

    /// The value in the SI unit, as the nearest `f64`.
    pub fn si(&self) -> Result<f64> {
        Ok(self.to_si()?.value().to_f64())
    }

    /// The quantity in the SI unit.
    pub fn to_si(&self) -> Result<Self> {
        self.to_unit(&Unit::si(self.unit.dimension()))
    }

    /// The quantity in a unit that its document declares, or in the SI unit by name.
    pub fn to(&self, unit: &str) -> Result<Self> {
        self.to_unit(&self.declared.named(self.unit.dimension(), unit)?)
    }

    /// The quantity in any unit. Uncertainty and mean error convert with it, as differences.
    /// `decimalPlaces` belongs to the old unit and is dropped.
    pub fn to_unit(&self, unit: &Unit) -> Result<Self> {
        let spread =
            |spread: &Option<Decimal>| spread.as_ref().map(|spread| self.unit.convert(spread, unit, true)).transpose();
        let is_same = self.unit.factor() == unit.factor() && self.unit.offset() == unit.offset();
        let source = match (&self.number.source, self.unit.factor(), unit.factor()) {
            (Some(first), _, Some(to)) => {
                Some(Source { factors: [first.factors[0].clone(), to.clone()], ..first.clone() })
            }
            (None, Some(from), Some(to)) if !is_same => Some(Source {
                value: self.number.value.clone(),
                places: self.number.places,
                factors: [from.clone(), to.clone()],
            }),
            _ => None,
        };
        let number = Number {
            source,
            value: self.unit.convert(&self.number.value, unit, self.is_difference)?,
            uncertainty: spread(&self.number.uncertainty)?,
            mean_error: spread(&self.number.mean_error)?,
            places: self.number.places.filter(|_| *unit == self.unit),
            figures: self.number.figures,
        };
        Ok(Self { number, unit: unit.clone(), declared: self.declared.clone(), ..*self })
    }

    /// The quantity with another dimension type: a known one, which it must have, or [`AnyDimension`].
    pub fn typed<E: Dimension>(self) -> Result<Quantity<E>> {
        check_dimension(E::KIND, &self.unit)?;
        Ok(self.retyped())
    }

    pub(super) fn retyped<E>(self) -> Quantity<E> {
        let Self { number, unit, is_difference, declared, .. } = self;
        Quantity { number, unit, is_difference, declared, dimension: PhantomData }
    }
}

impl Quantity {
    pub(super) fn plain(value: Decimal, unit: Unit) -> Self {
        let number = Number { value, uncertainty: None, mean_error: None, places: None, figures: None, source: None };
        Self { number, unit, is_difference: false, declared: Arc::default(), dimension: PhantomData }
    }
}

pub(super) fn check_dimension(wanted: Option<DimensionKind>, unit: &Unit) -> Result<()> {
    match wanted.filter(|wanted| *wanted != unit.dimension()) {
        Some(wanted) => Err(Error::new(
            Rule::UndeclaredUnit,
            format!("{unit} is a unit of {}; expected one of {wanted}", unit.dimension()),
        )),
        None => Ok(()),
    }
}

impl<D> fmt::Display for Quantity<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.number.show(Some(self.unit.name()), f)
    }
}

impl<D> fmt::Debug for Quantity<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.number.value, self.unit)
    }
}
