//! Reading a document's numbers as amounts in one unit.

use qif_model::units::{AnyDimension, DimensionKind, Quantity, Unit};
use qif_model::{Decimal, Index, Node};

use super::amount::Amount;

/// Why something cannot be told.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Unknown(pub(crate) String);

impl From<qif_model::Error> for Unknown {
    fn from(error: qif_model::Error) -> Self {
        Self(error.into_finding().message)
    }
}

impl From<&str> for Unknown {
    fn from(why: &str) -> Self {
        Self(why.to_owned())
    }
}

pub(crate) type Known<T> = Result<T, Unknown>;

/// Binary floating point leaves noise beyond this many digits, as in 3.1499999999998.
pub(crate) const CLEAN_FIGURES: u16 = 12;

/// A number of the document.
#[derive(Clone)]
pub(crate) struct Number {
    pub(crate) amount: Amount,
    /// The number and unit in the file, where the amount shows others.
    pub(crate) written: Option<String>,
    /// Whether `significantFigures` raised its last digit. By the schema such a value lies below that.
    pub(crate) is_rounded_up: bool,
    /// Whether it was converted by a factor that is itself rounded, such as Fahrenheit's 0.555555556.
    pub(crate) is_blurred: bool,
}

#[derive(Clone)]
pub(crate) struct Reading<'i, 'd> {
    pub(crate) index: &'i Index<'d>,
    pub(crate) unit: Unit,
}

/// The unit that holds at `place` for the first of `numbers` that has one.
pub(crate) fn usual_unit<'d>(
    index: &Index<'d>,
    place: Node<'_>,
    mut numbers: impl Iterator<Item = Node<'d>>,
) -> Option<Unit> {
    let first = numbers.find_map(|number| index.quantity::<AnyDimension>(number).ok())?;
    let dimension = first.unit().dimension();
    // A value that cannot be had in the document's unit is still shown, in its own.
    let usual = index.unit(place, dimension).ok();
    let usual = usual.filter(|unit| dimension != DimensionKind::UserDefined && first.to_unit(unit).is_ok());
    Some(usual.unwrap_or(first.unit().clone()))
}

fn digit_count(node: Node<'_>, attribute: &str) -> Option<u16> {
    u16::try_from(node.attribute(attribute)?.decimal()?.to_i64()?).ok()
}

impl<'i, 'd> Reading<'i, 'd> {
    /// Without a unit there is no number that could be read, so any will do.
    pub(crate) fn new(index: &'i Index<'d>, unit: Option<&Unit>) -> Self {
        Self { index, unit: unit.cloned().unwrap_or_else(|| Unit::si(DimensionKind::Length)) }
    }

    fn convert(&self, meant: &Decimal, written: &Decimal, unit: &Unit, is_difference: bool) -> Known<Amount> {
        let to = |number: &Decimal, target: &Unit| -> Known<Decimal> {
            let quantity: Quantity = Quantity::new(number.clone(), unit.clone())?;
            let quantity = if is_difference { quantity.as_difference() } else { quantity };
            let converted = quantity.to_unit(target)?.value().clone();
            if converted.is_finite() { Ok(converted) } else { Err(Unknown(format!("{number} is no finite number"))) }
        };
        let si = Unit::si(self.unit.dimension());
        let common = if self.unit.factor().is_some() { &si } else { &self.unit };
        let (shown, exact) = (to(meant, &self.unit)?, to(meant, common)?);
        let unrounded = if meant == written { exact.clone() } else { to(written, common)? };
        Ok(Amount { shown, exact, unrounded })
    }

    /// A difference that is not from the document.
    pub(crate) fn constant(&self, number: &Decimal, unit: &Unit) -> Known<Amount> {
        self.convert(number, number, unit, true)
    }

    fn read(&self, node: Node<'_>, is_difference: bool) -> Known<Number> {
        let quantity = self.index.quantity::<AnyDimension>(node)?;
        let written = quantity.value();
        let mut meant = match digit_count(node, "decimalPlaces") {
            Some(places) if usize::from(places) < written.decimal_places() => written.round(places),
            _ => written.clone(),
        };
        let mut is_rounded_up = false;
        if let Some(figures) = digit_count(node, "significantFigures").filter(|figures| *figures > 0) {
            let rounded = meant.round_significant(figures);
            is_rounded_up = rounded.abs() > meant.round_significant(CLEAN_FIGURES.max(figures)).abs();
            if rounded != meant {
                meant = rounded;
            }
        }
        let amount = self.convert(&meant, written, quantity.unit(), is_difference || quantity.is_difference())?;
        let written = (amount.shown != *written).then(|| format!("{written} {}", quantity.unit()));
        let is_long = |unit: &Unit| unit.factor().is_some_and(|factor| factor.round_significant(7) != *factor);
        let is_blurred =
            quantity.unit().factor() != self.unit.factor() && (is_long(quantity.unit()) || is_long(&self.unit));
        Ok(Number { amount, written, is_rounded_up, is_blurred })
    }

    pub(crate) fn number(&self, node: Node<'_>) -> Known<Number> {
        self.read(node, false)
    }

    pub(crate) fn value(&self, owner: Node<'_>, path: &str) -> Known<Option<Amount>> {
        owner.find(path).map(|node| Ok(self.read(node, false)?.amount)).transpose()
    }

    /// The same without a unit's offset.
    pub(crate) fn difference(&self, owner: Node<'_>, path: &str) -> Known<Option<Amount>> {
        owner.find(path).map(|node| Ok(self.read(node, true)?.amount)).transpose()
    }
}
