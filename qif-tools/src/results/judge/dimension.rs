//! Sizes, distances, angles and other quantities with limits.

use qif_model::Decimal;
use qif_model::units::AnyDimension;

use super::sizes::{Way, size_of};
use super::{Evidence, Judge};
use crate::chain;
use crate::requirement::amount::{Amount, Limits, Side};
use crate::requirement::dimension::{Dimension, Rank, turn};
use crate::requirement::reading::{Known, Unknown};
use crate::results::check::{Band, Value};
use crate::results::status::Status;

/// The `DeterminationModifier`s that give a size at each place, and not one for the whole feature.
const LOCAL_SIZES: [&str; 4] = ["LP", "LS", "CC", "CA"];

/// What a measurement gives of `Value`, `MinValue` and `MaxValue`.
struct Values {
    main: Option<Value>,
    least: Option<Value>,
    greatest: Option<Value>,
}

impl Values {
    fn all(&self) -> impl Iterator<Item = &Value> {
        [&self.main, &self.greatest, &self.least].into_iter().flatten()
    }

    fn extreme(&self, side: Side) -> Option<&Value> {
        if side == Side::Lower { &self.least } else { &self.greatest }.as_ref()
    }

    fn extremes(&self) -> Option<(&Value, &Value)> {
        self.least.as_ref().zip(self.greatest.as_ref())
    }

    fn is_main_between_extremes(&self) -> bool {
        let amount = |value: &Option<Value>| value.as_ref().map(|value| value.amount().clone());
        let extremes = Limits { lower: amount(&self.least), upper: amount(&self.greatest) };
        self.main.iter().all(|main| extremes.breach(main.amount()).is_none())
    }
}

impl Judge<'_, '_> {
    pub(super) fn dimension(&self, evidence: &mut Evidence, dimension: &Dimension) -> Known<()> {
        let node = self.measurement.node;
        if dimension.limits.width().is_some_and(|width| width.is_negative()) {
            return Err("the lower limit is above the upper one".into());
        }
        let main = if node.child("RoughnessAverageValue").is_some() { "RoughnessAverageValue" } else { "Value" };
        let values = Values {
            main: self.comparable(evidence, dimension, main)?,
            least: self.comparable(evidence, dimension, "MinValue")?,
            greatest: self.comparable(evidence, dimension, "MaxValue")?,
        };
        if values.all().next().is_none() {
            evidence.gap(1, Status::of(node).0);
            return self.agrees_with_feature(dimension);
        }
        let kind = self.requirement.kind();
        let is_unsigned = kind == "SurfaceTexture" || kind.ends_with("Diameter") || kind.ends_with("Radius");
        if is_unsigned && values.all().any(|value| value.amount().is_negative()) {
            evidence.doubt(1, &format!("a {kind} cannot be negative"));
        }
        if !dimension.is_polar && values.extremes().is_some_and(|(least, greatest)| least.amount() > greatest.amount())
        {
            evidence.doubt(1, "MaxValue is less than MinValue");
        }
        let band = self.band(evidence, dimension, &values);
        match dimension.rank {
            None => all_sizes(evidence, dimension, &band, &values),
            Some(Rank::Range | Rank::StandardDeviation) => self.spread(evidence, dimension, &band, &values)?,
            Some(rank) => ranked(evidence, rank, &band, &values)?,
        }
        if dimension.has_envelope && !self.is_of_envelope(dimension) {
            evidence.doubt(1, "the values do not show whether EnvelopeRequirement is met");
        }
        if evidence.checks.iter().any(|check| check.depends_on_rounding) {
            Ok(())
        } else {
            self.agrees_with_feature(dimension)
        }
    }

    /// A size does not pass while its feature's own measurement has one beyond the limits.
    fn agrees_with_feature(&self, dimension: &Dimension) -> Known<()> {
        let (Some((Way::Across, element)), [feature]) =
            (size_of(self.measurement.characteristic.chain), self.measurement.features())
        else {
            return Ok(());
        };
        let [measured] = *self.context.run.feature_measurements(feature) else { return Ok(()) };
        // Then other sizes count, as they do where a cone or a tapered slot is measured at another place.
        let is_tapered = ["Con", "OppositeAngled"].iter().any(|start| chain::kind(measured).starts_with(start));
        if dimension.rank.is_some() || dimension.determination.is_some() || is_tapered {
            return Ok(());
        }
        for name in ["", "Min", "Max"].map(|end| format!("{element}{end}")) {
            if let Some(size) = self.reading.value(measured, &name)?
                && let Some(side) = dimension.limits.breach(&size)
                && self.reciprocity(dimension, side).is_none()
            {
                return Err(Unknown(format!("its feature's {name}, {}, is beyond the limits", size.shown)));
            }
        }
        Ok(())
    }

    /// A value, taken over the taper's own distance, or in the turn that its limits are in.
    fn comparable(&self, evidence: &mut Evidence, dimension: &Dimension, element: &str) -> Known<Option<Value>> {
        let node = self.measurement.node;
        let Some(mut value) = self.value(node, element)? else { return Ok(None) };
        let mut written = value.number.written.clone().unwrap_or(value.amount().shown.to_string());
        let amount = match (self.reading.value(node, "Distance")?, &dimension.distance) {
            (Some(own), Some(nominal)) => {
                let is_positive = own > Amount::ZERO && *nominal > Amount::ZERO;
                let scaled = value.amount().rescaled(&own, nominal).filter(|_| is_positive);
                written += &format!(" over {}", own.shown);
                scaled.ok_or("the Distance of the taper is not positive")?
            }
            _ if dimension.is_polar => self.in_turn_of(&dimension.limits, &value)?,
            _ => return Ok(Some(value)),
        };
        if amount != *value.amount() {
            evidence.note(1, &format!("{written} counts as {}", amount.shown));
            value.number.written = Some(written);
            value.number.amount = amount;
        }
        Ok(Some(value))
    }

    fn in_turn_of(&self, limits: &Limits, value: &Value) -> Known<Amount> {
        let (angle, index) = (value.amount(), self.reading.index);
        let has_both = limits.lower.is_some() && limits.upper.is_some();
        if has_both && limits.breach(angle).is_none() {
            return Ok(angle.clone());
        }
        let own = self.measurement.node.child(&value.element).map(|node| index.quantity::<AnyDimension>(node));
        let unit = own.transpose()?.map_or(self.reading.unit.clone(), |quantity| quantity.unit().clone());
        let turn = self.reading.constant(&turn(&unit).ok_or("the angle's unit has no conversion")?, &unit)?;
        let centre = match (&limits.lower, &limits.upper) {
            (Some(lower), Some(upper)) => (lower + upper).half(),
            (lower, upper) => lower.clone().or(upper.clone()).unwrap_or(Amount::ZERO),
        };
        let turns = (angle - &centre).shown.checked_div(&turn.shown).map_or(Decimal::ZERO, |turns| turns.round(0));
        if turns == Decimal::ZERO {
            return Ok(angle.clone());
        }
        let turned = angle - &turn.times(&turns);
        if !has_both && limits.breach(angle) != limits.breach(&turned) {
            return Err("with one limit, the verdict depends on where a turn begins".into());
        }
        Ok(turned)
    }

    fn band(&self, evidence: &mut Evidence, dimension: &Dimension, values: &Values) -> Band {
        let mut band = Band::exactly(dimension.limits.clone());
        for side in [Side::Lower, Side::Upper] {
            if dimension.limits_a_size()
                && values.all().any(|value| dimension.limits.breach(value.amount()) == Some(side))
                && let Some((least, most)) = self.reciprocity(dimension, side)
            {
                band.sure = band.sure.widened(side, &least);
                band.possible = band.possible.widened(side, &most);
                band.why = "it needs reciprocity, and the unused geometric tolerance is not known".to_owned();
                evidence.limits = Some(band.sure.clone());
                evidence.note(1, "reciprocity included");
            }
        }
        band
    }

    /// For `SR` and `SQ`, which limit how much a feature's sizes differ.
    fn spread(&self, evidence: &mut Evidence, dimension: &Dimension, band: &Band, values: &Values) -> Known<()> {
        let is_around_a_size = |limits: &Limits| {
            let is_large = |size: &Amount| limits.width().is_none_or(|width| *size > width);
            limits.lower.iter().chain(&self.requirement.nominal).any(|size| *size > Amount::ZERO && is_large(size))
        };
        if is_around_a_size(&dimension.limits) {
            return Err("the SignificanceModifier limits a spread of sizes, but the limits are those of a size".into());
        }
        let range = values.extremes().filter(|_| dimension.rank == Some(Rank::Range));
        let range = range.map(|(least, greatest)| Value::span(least, greatest));
        let is_main_a_size = values.all().count() > 1 && values.is_main_between_extremes();
        let spreads: Vec<&Value> = values.main.iter().filter(|_| !is_main_a_size).chain(&range).collect();
        if spreads.is_empty() || spreads.iter().any(|spread| spread.amount().is_negative()) {
            return Err("the values do not give the spread that the SignificanceModifier limits".into());
        }
        for spread in spreads {
            evidence.check(1, band, spread);
        }
        Ok(())
    }
}

/// Where every size must be within the limits.
fn all_sizes(evidence: &mut Evidence, dimension: &Dimension, band: &Band, values: &Values) {
    let global = dimension.determination.as_deref().filter(|modifier| !LOCAL_SIZES.contains(modifier));
    let directive = dimension.directive.as_deref().filter(|directive| *directive != "UNDEFINED");
    let has_meant = values.main.is_some()
        || matches!((directive, values.extreme(Side::Lower)), (Some("MINIMUM"), Some(_)))
        || matches!((directive, values.extreme(Side::Upper)), (Some("MAXIMUM"), Some(_)));
    if let Some(main) = &values.main {
        evidence.check(1, band, main);
    }
    for (side, own_directive) in [(Side::Upper, "MAXIMUM"), (Side::Lower, "MINIMUM")] {
        let Some(extreme) = values.extreme(side) else {
            if !has_meant && band.sure.at(side).is_some() {
                evidence.doubt(1, "it has no Value, and only one of MaxValue and MinValue");
            }
            continue;
        };
        match global.or(directive.filter(|directive| *directive != own_directive)) {
            Some(meant) => {
                let why = format!("{} is beyond the limits, which with {meant} may not apply to it", extreme.element);
                evidence.check(1, &band.clone().never_failing(&why), extreme);
            }
            None => evidence.check(1, band, extreme),
        }
    }
}

/// Where only one of the sizes counts.
fn ranked(evidence: &mut Evidence, rank: Rank, band: &Band, values: &Values) -> Known<()> {
    let counted = match (rank, values.extremes()) {
        (Rank::Extreme(side), _) => values.extreme(side).or(values.main.as_ref()).cloned(),
        (Rank::MidRange, Some((least, greatest))) => {
            Some(Value::derived("(MaxValue + MinValue) / 2".to_owned(), (least.amount() + greatest.amount()).half()))
        }
        _ => values.main.clone(),
    };
    match (counted, values.extremes()) {
        (Some(counted), _) => evidence.check(1, band, &counted),
        (None, Some((least, greatest))) => {
            // The size that counts lies between the two.
            let breach = |value: &Value| band.possible.breach(value.amount());
            let open = band.clone().never_failing("it has no Value, which the SignificanceModifier needs");
            for extreme in [greatest, least] {
                evidence.check(1, if breach(least) == breach(greatest) { band } else { &open }, extreme);
            }
        }
        (None, None) => return Err("the size that the SignificanceModifier names was not measured".into()),
    }
    if values.is_main_between_extremes() { Ok(()) } else { Err("Value is not between MinValue and MaxValue".into()) }
}
