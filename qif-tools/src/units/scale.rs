//! Numbers from one unit to another.

use qif_model::units::Unit;
use qif_model::{Base64Binary, Decimal, Error, Node, Result, Rule};
use qif_runtime::rewriting::NodeMut;

/// The places of a quotient that does not end.
const PLACES: usize = 15;
/// The most digits of a decimal that libxml2 takes.
const MOST_DIGITS: usize = 24;
/// The time for a quotient grows with the square of its digits.
const LONGEST: usize = 500;
/// The digits of a double that survive being written and read.
const SURE_FIGURES: usize = 15;

/// Where a quotient that does not end goes.
#[derive(Clone, Copy, Default)]
pub(super) struct Rounding {
    /// 1 is up, -1 down, and 0 to the nearest.
    pub(super) toward: i32,
    /// Then by so many units of the last place.
    pub(super) steps: i32,
}

pub(super) struct Scale {
    above: Decimal,
    below: Decimal,
    /// The same as doubles, of which the smaller is 1. One of 25.4 and its inverse is nearer to a double.
    ratio: (f64, f64),
}

fn whole_digits(number: &Decimal) -> usize {
    number.abs().to_string().split('.').next().map_or(0, str::len)
}

impl Scale {
    /// For a number in `from` to this power.
    pub(super) fn between(from: &Unit, to: &Unit, power: i8) -> Result<Self> {
        let factor = |unit: &Unit| {
            let message = || format!("the document gives no conversion for {unit}");
            let factor = unit.factor().filter(|factor| **factor > Decimal::ZERO);
            let factor = factor.ok_or_else(|| Error::new(Rule::UndeclaredUnit, message()))?;
            Ok::<_, Error>((0..power.abs()).fold(Decimal::ONE, |product, _| &product * factor))
        };
        let (above, below) = if power < 0 { (factor(to)?, factor(from)?) } else { (factor(from)?, factor(to)?) };
        let quotient = |a: &Decimal, b| a.checked_div(b).map_or(f64::NAN, |quotient| quotient.to_f64());
        let ratio = if above > below { (quotient(&above, &below), 1.0) } else { (1.0, quotient(&below, &above)) };
        Ok(Self { above, below, ratio })
    }

    pub(super) fn is_one(&self) -> bool {
        self.above == self.below
    }

    /// The places at which the new unit tells apart what the old one does at these.
    pub(super) fn places(&self, before: usize) -> usize {
        // Less a trifle, lest a ratio of 1000 count as more.
        (before as f64 + (self.ratio.1 / self.ratio.0).log10() - 1e-9).ceil().clamp(0.0, 1000.0) as usize
    }

    fn quotient(&self, number: &Decimal) -> Decimal {
        (number * &self.above).checked_div(&self.below).unwrap_or(Decimal::ZERO).normalized()
    }

    /// The number in the new unit, where it ends within the digits that a validator takes.
    pub(super) fn exactly(&self, number: &Decimal) -> Option<Decimal> {
        let quotient = self.quotient(number);
        let fits = whole_digits(&quotient) + quotient.decimal_places() <= MOST_DIGITS;
        (fits && &quotient * &self.below == number * &self.above).then_some(quotient)
    }

    pub(super) fn decimal(&self, number: &Decimal, rounding: Rounding) -> Decimal {
        if let Some(exact) = self.exactly(number).filter(|_| rounding.steps == 0) {
            return exact;
        }
        let (quotient, own) = (self.quotient(number), number.normalized().decimal_places());
        let most = MOST_DIGITS.max(whole_digits(number) + own).saturating_sub(whole_digits(&quotient));
        let places = PLACES.max(self.places(own)).min(most).min(1000);
        let nearest = quotient.round(places as u16);
        let is_behind = match rounding.toward {
            1 => nearest < quotient,
            -1 => nearest > quotient,
            _ => false,
        };
        let steps = rounding.steps + if is_behind { rounding.toward } else { 0 };
        let step = (0..places).fold(Decimal::from(steps), |step, _| &step * &Decimal::from(0.1));
        (&nearest + &step).normalized()
    }

    /// One that had no more digits than a double is sure of gets no more, so 0.1 inch is 2.54 mm.
    fn double(&self, number: f64) -> Result<f64> {
        let scaled = number * self.ratio.0 / self.ratio.1;
        let short = |number: f64| format!("{number:.*e}", SURE_FIGURES - 1).parse().unwrap_or(number);
        if number.is_finite() && !short(scaled).is_finite() {
            return Err(Error::new(Rule::NumberOutOfRange, format!("{number:e} is too large for the new unit")));
        }
        Ok(if short(number) == number { short(scaled) } else { scaled })
    }

    /// Converts a number, or a list or binary array of doubles. `original` is what `copy` was made from.
    pub(super) fn apply(&self, original: Node<'_>, mut copy: NodeMut<'_>, rounding: Rounding) -> Result<()> {
        if let Some(number) = copy.value_mut::<Decimal>() {
            if number.to_string().len() > LONGEST {
                return Err(Error::new(
                    Rule::Limit,
                    format!("a number is longer than the limit of {LONGEST} digits for converting"),
                ));
            }
            *number = self.decimal(number, rounding);
        } else if let Some(Base64Binary(bytes)) = copy.value_mut() {
            let size = original.attribute("sizeElement").and_then(Node::decimal).and_then(|size| size.to_i64());
            let (doubles, rest) = bytes.as_chunks_mut::<8>();
            if !rest.is_empty() || size.is_some_and(|size| size % 8 != 0) {
                return Err(Error::new(Rule::InvalidValue, format!("{} is no array of doubles", original.name())));
            }
            for double in doubles {
                *double = self.double(f64::from_le_bytes(*double))?.to_le_bytes();
            }
        } else if let Some(list) = copy.value_mut::<Vec<f64>>() {
            for number in list {
                *number = self.double(*number)?;
            }
        } else if let Some(text) = copy.node().text() {
            let are_tokens = original.is_a("ListTokenType");
            let scaled = |text: &str| match (text.parse::<Decimal>(), text.parse::<f64>()) {
                (Ok(number), _) if are_tokens && text.len() <= LONGEST => {
                    Ok(self.decimal(&number, rounding).to_string())
                }
                (_, Ok(number)) if number.is_finite() => self.double(number).map(|number| format!("{number:e}")),
                _ => Ok(text.to_owned()),
            };
            copy.set("", text.split(' ').map(scaled).collect::<Result<Vec<_>>>()?.join(" "))?;
        }
        Ok(())
    }
}
