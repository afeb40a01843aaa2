use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

use super::declared::Declared;
use super::dimension::{AnyDimension, Dimension, DimensionKind};
use super::unit::Unit;
use crate::error::finding::Rule;
use crate::error::wording::pad;
use crate::error::{Error, Result};
use crate::schema::node::Node;
use crate::value::decimal::Decimal;

/// An exact value with its unit.
///
/// It displays as `decimalPlaces` or `significantFigures` ask, followed by the unit's name.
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
        })
    }

    pub(super) fn show(&self, unit: Option<&str>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let asked = f.precision().map(|places| u16::try_from(places).unwrap_or(u16::MAX));
        let shown = match (asked.or(self.places), self.figures) {
            (Some(places), _) => self.value.round(places),
            (None, Some(figures)) => self.value.round_significant(figures),
            (None, None) => self.value.clone(),
        };
        pad(&unit.map_or(shown.to_string(), |unit| format!("{shown} {unit}")), f)
    }
}

impl<D: Dimension> Quantity<D> {
    /// A value in a unit, which must be of this dimension.
    pub fn new(value: impl Into<Decimal>, unit: Unit) -> Result<Self> {
        Quantity::plain(value.into(), unit).typed()
    }

    /// The number, in [`unit`](Self::unit).
    pub fn value(&self) -> &Decimal {
        &self.number.value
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
        let number = Number {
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
        let number = Number { value, uncertainty: None, mean_error: None, places: None, figures: None };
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
