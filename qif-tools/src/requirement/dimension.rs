//! The requirement on a size, a distance, an angle or any other quantity with limits.

use qif_model::units::{DimensionKind, Unit};
use qif_model::{Decimal, Node};

use super::amount::{Amount, Limits, Side};
use super::fits;
use super::reading::{Known, Reading, Unknown};
use crate::chain::{Chain, tolerance_numbers};
use crate::paths::{chosen, is_set, text};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Dimension {
    pub(crate) limits: Limits,
    /// Which of a feature's sizes counts, where not all do.
    pub(crate) rank: Option<Rank>,
    /// How the size is found, such as `LP` or `GX`.
    pub(crate) determination: Option<String>,
    /// Which distance between two features is meant, such as `MINIMUM`.
    pub(crate) directive: Option<String>,
    /// The distance over which a taper has these limits.
    pub(crate) distance: Option<Amount>,
    /// Whether values repeat each turn.
    pub(crate) is_polar: bool,
    pub(crate) has_envelope: bool,
}

/// The rank-order sizes of ISO 14405-1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rank {
    Extreme(Side),
    /// The average or the median.
    Middle,
    MidRange,
    Range,
    StandardDeviation,
}

impl Rank {
    fn of(modifier: &str) -> Known<Self> {
        Ok(match modifier {
            "SX" => Self::Extreme(Side::Upper),
            "SN" => Self::Extreme(Side::Lower),
            "SA" | "SM" => Self::Middle,
            "SD" => Self::MidRange,
            "SR" => Self::Range,
            "SQ" => Self::StandardDeviation,
            other => return Err(Unknown(format!("the SignificanceModifier {other} is not known"))),
        })
    }
}

impl Dimension {
    /// Whether its limits are on a size, and not on how much the sizes differ.
    pub(crate) fn limits_a_size(&self) -> bool {
        !matches!(self.rank, Some(Rank::Range | Rank::StandardDeviation))
    }
}

/// A full turn in a unit of angle.
pub(crate) fn turn(unit: &Unit) -> Option<Decimal> {
    /// Turns, degrees, gons, mils, minutes and seconds. A file's factor gives these only nearly.
    const WHOLE: [i32; 6] = [1, 360, 400, 6400, 21_600, 1_296_000];
    let Some(factor) = unit.factor() else {
        return unit.name().to_lowercase().starts_with("deg").then(|| 360.into());
    };
    let turn = Decimal::from(std::f64::consts::TAU).checked_div(factor)?;
    let whole = WHOLE.into_iter().find(|whole| (turn.to_f64() / f64::from(*whole) - 1.0).abs() < 1e-3);
    Some(whole.map_or(turn, Decimal::from))
}

impl<'d> Reading<'_, 'd> {
    /// `MinValue` and `MaxValue` of a tolerance, and whether they are limits and not offsets.
    pub(crate) fn stated(&self, characteristic: Chain<'d>) -> Known<(Limits, bool)> {
        // A characteristic in a user-defined unit has them in its nominal.
        let in_nominal = characteristic.nominal.filter(|nominal| nominal.child("DefinedAsLimit").is_some());
        let tolerance = characteristic.find("Tolerance").or(in_nominal).ok_or("the definition gives no tolerance")?;
        let is_limit = is_set(tolerance, "DefinedAsLimit");
        let owner = tolerance_numbers(self.index, tolerance)?;
        let read = |name| if is_limit { self.value(owner, name) } else { self.difference(owner, name) };
        Ok((Limits { lower: read("MinValue")?, upper: read("MaxValue")? }, is_limit))
    }

    fn limits(&self, characteristic: Chain<'d>, nominal: Option<&Amount>) -> Known<Limits> {
        if let Some(roughness) = characteristic.find("RoughnessAverage") {
            return Ok(Limits { lower: None, upper: Some(self.number(roughness)?.amount) });
        }
        if let Some(fit) = characteristic.find("LimitsAndFitsSpecification") {
            return self.fit(fit, nominal.ok_or("the tolerance is a fit, and the nominal has no TargetValue")?);
        }
        match self.stated(characteristic)? {
            (Limits { lower: None, upper: None }, _) => Err("the tolerance has no limit".into()),
            (limits, true) => Ok(limits),
            (offsets, false) => {
                Ok(offsets.shifted(nominal.ok_or("the tolerance is an offset, and the nominal has no TargetValue")?))
            }
        }
    }

    fn fit(&self, fit: Node<'d>, nominal: &Amount) -> Known<Limits> {
        let part = |path| text(fit, path).unwrap_or_default();
        let (letters, grade, zone) = (part("FormVariance"), part("Grade"), part("@zoneVariance"));
        let grade = grade.trim_start_matches("IT").trim();
        let letters = letters.strip_suffix(grade).unwrap_or(&letters);
        let class = format!("{letters}{grade}");
        let is_hole = letters.starts_with(char::is_uppercase);
        if is_hole != (zone == "HOLE") {
            return Err(Unknown(format!("the letter case of the fit {class} contradicts its zoneVariance {zone}")));
        }
        let micrometre = self.constant(&Decimal::ONE, &Unit::new(DimensionKind::Length, "micrometre", 1e-6))?;
        // Noise from a conversion must not carry a size into the next range.
        let millimetres = (&nominal.exact * &Decimal::from(1000)).round(4).normalized();
        let deviations = grade.parse().ok().and_then(|grade| fits::deviations(letters, grade, &millimetres));
        let [lower, upper] = deviations.ok_or_else(|| {
            Unknown(format!("the fit {class} at {millimetres} mm is not among those checked against ISO 286"))
        })?;
        let offset = |micrometres: f64| Some(micrometre.times(&micrometres.into()));
        Ok(Limits { lower: offset(lower), upper: offset(upper) }.shifted(nominal))
    }

    /// Polar limits such as 359.5 and 0.5, with the lower one a turn earlier.
    fn across_zero(&self, limits: &Limits) -> Option<Limits> {
        let turn = self.constant(&turn(&self.unit)?, &self.unit).ok()?;
        let across = limits.widened(Side::Lower, &turn);
        // Limits that were merely swapped would take in most of the turn.
        (limits.width()?.is_negative() && across.width()? < turn.half()).then_some(across)
    }

    pub(super) fn dimension(&self, characteristic: Chain<'d>, nominal: Option<&Amount>) -> Known<Dimension> {
        let word = |path| characteristic.links().find_map(|link| text(link, path));
        let is_polar = characteristic.kind() == "AngularCoordinate";
        let mut limits = self.limits(characteristic, nominal)?;
        if is_polar && let Some(across) = self.across_zero(&limits) {
            limits = across;
        }
        Ok(Dimension {
            limits,
            rank: word("DimensionModifiers/SignificanceModifier").map(|modifier| Rank::of(&modifier)).transpose()?,
            determination: word("DimensionModifiers/DeterminationModifier"),
            directive: characteristic.nominal.and_then(|nominal| chosen(nominal, "MeasurementDirective")),
            distance: characteristic.nominal.map_or(Ok(None), |nominal| self.value(nominal, "Distance"))?,
            is_polar,
            has_envelope: characteristic.definition.is_some_and(|definition| is_set(definition, "EnvelopeRequirement")),
        })
    }
}
