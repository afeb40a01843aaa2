//! The computed status of a measurement.

use qif_model::units::{AnyDimension, DimensionKind, Unit};
use qif_model::{Decimal, Index, Node};

use super::limits::{Known, Limits, Reading, Unknown};
use super::{Conformance, Row};
use crate::chain::Chain;
use crate::paths::{is_set, text};

/// Where the kinds of measurement have their main value.
const VALUES: [&str; 3] = ["Value", "RoughnessAverageValue", "PitchDiameter"];

/// A status with its reason.
type Verdict = Known<(Conformance, String)>;

/// Fills in the numbers, the unit and the verdict.
pub(super) fn judge<'d>(index: &Index<'d>, measurement: Node<'d>, characteristic: Chain<'d>, row: &mut Row) {
    let verdict = if row.kind == "UserDefinedAttribute" {
        attribute(measurement, characteristic, row)
    } else {
        numeric(index, measurement, characteristic, row)
    };
    (row.computed_status, row.reason) =
        verdict.map_or_else(|Unknown(why)| (None, why), |(status, why)| (Some(status), why));
}

fn attribute(measurement: Node<'_>, characteristic: Chain<'_>, row: &mut Row) -> Verdict {
    row.attribute_value = text(measurement, "Value");
    let value = row.attribute_value.as_deref().ok_or("it has no measured value")?;
    let lists = |name: &str| {
        characteristic
            .find(name)
            .is_some_and(|list| list.children().filter_map(Node::text).any(|listed| listed.trim() == value))
    };
    match (lists("PassValues"), lists("FailValues")) {
        (true, false) => Ok((Conformance::Pass, "among the values that pass".to_owned())),
        (false, true) => Ok((Conformance::Fail, "among the values that fail".to_owned())),
        _ => Err("the nominal does not list the value as either passing or failing".into()),
    }
}

fn numeric<'d>(index: &Index<'d>, measurement: Node<'d>, characteristic: Chain<'d>, row: &mut Row) -> Verdict {
    let of_measurement = VALUES
        .iter()
        .chain(&["MaxValue", "MinValue", "WorstPositiveDeviation", "WorstNegativeDeviation"])
        .filter_map(|name| measurement.child(name));
    let of_chain = ["TargetValue", "ToleranceValue", "Tolerance/MaxValue", "Tolerance/MinValue"]
        .into_iter()
        .filter_map(|path| characteristic.find(path));
    let first =
        index.quantity::<AnyDimension>(of_measurement.chain(of_chain).next().ok_or("it has no measured value")?)?;
    let dimension = first.unit().dimension();
    // A value that cannot be had in the document's unit is still shown, in its own.
    let usual = index
        .unit(measurement, dimension)
        .ok()
        .filter(|unit| dimension != DimensionKind::UserDefined && first.to_unit(unit).is_ok());
    let reading = Reading { index, unit: usual.unwrap_or(first.unit().clone()) };
    row.unit = reading.unit.name().to_owned();
    let verdict = reading.judge(measurement, characteristic, row);
    // Converting to SI only multiplies, so there nothing is rounded, whatever units are mixed.
    let exact = Reading { index, unit: Unit::si(dimension) };
    if first.to_si().is_ok() { exact.judge(measurement, characteristic, &mut row.clone()).or(verdict) } else { verdict }
}

/// Fails if any does. Passes only if all do.
fn worst(verdicts: impl IntoIterator<Item = Verdict>) -> Verdict {
    let rank = |verdict: &Verdict| match verdict {
        Ok((Conformance::Fail, _)) => 0,
        Err(_) => 1,
        Ok((Conformance::Pass, _)) => 2,
    };
    verdicts.into_iter().min_by_key(rank).unwrap_or(Err("it has no measured value".into()))
}

fn within(limits: &Limits, values: &[(&str, Decimal)]) -> Verdict {
    if limits.lower.as_ref().zip(limits.upper.as_ref()).is_some_and(|(lower, upper)| lower > upper) {
        return Err("the lower limit is above the upper one".into());
    }
    worst(values.iter().map(|(name, value)| {
        Ok(limits.breach(value).map_or((Conformance::Pass, "within the limits".to_owned()), |breach| {
            (Conformance::Fail, format!("{name} is {breach}"))
        }))
    }))
}

impl<'d> Reading<'_, 'd> {
    fn values(&self, owner: Node<'_>, names: &[&'static str]) -> Known<Vec<(&'static str, Decimal)>> {
        names.iter().filter_map(|name| self.value(owner, name).map(|value| Some((*name, value?))).transpose()).collect()
    }

    fn judge(&self, measurement: Node<'d>, characteristic: Chain<'d>, row: &mut Row) -> Verdict {
        row.value = self.values(measurement, &VALUES)?.into_iter().next().map(|(_, value)| value);
        row.nominal = self.nominal(characteristic)?;
        let Some(definition) =
            characteristic.definition.filter(|definition| definition.is_a("GeometricCharacteristicDefinitionBaseType"))
        else {
            let roughness =
                characteristic.definition.map_or(Ok(None), |definition| self.value(definition, "RoughnessAverage"))?;
            let limits = if roughness.is_some() {
                Limits { lower: None, upper: roughness }
            } else {
                self.dimension(characteristic)?
            };
            (row.lower_limit, row.upper_limit) = (limits.lower.clone(), limits.upper.clone());
            return within(
                &limits,
                &self.values(measurement, &["Value", "RoughnessAverageValue", "MaxValue", "MinValue"])?,
            );
        };
        let mut verdicts = vec![self.zone(measurement, definition, measurement, characteristic, row)];
        for segment in definition.children().filter(|child| child.name().contains("CompositeSegment")) {
            let ordinal = segment.name().split("Composite").next().unwrap_or_default();
            let measured =
                measurement.children().find(|child| child.name().starts_with(&format!("{ordinal}CompositeSegment")));
            let verdict = measured.map_or(Err("it was not measured".into()), |measured| {
                self.zone(measured, segment, measurement, characteristic, &mut row.clone())
            });
            let place = |why: String| format!("{} composite segment: {why}", ordinal.to_lowercase());
            verdicts
                .push(verdict.map(|(status, why)| (status, place(why))).map_err(|Unknown(why)| Unknown(place(why))));
        }
        worst(verdicts)
    }

    /// Judges one segment of a geometric tolerance: `measured` against `definition`.
    fn zone(
        &self,
        measured: Node<'d>,
        definition: Node<'d>,
        measurement: Node<'d>,
        characteristic: Chain<'d>,
        row: &mut Row,
    ) -> Verdict {
        let width = self.value(definition, "ToleranceValue")?.ok_or("the tolerance is only given per unit of size")?;
        if definition.child("ToPointToleranceValue").is_some() {
            return Err("the tolerance varies along the feature".into());
        }
        let values = self.values(measured, &["Value", "MaxValue", "MinValue"])?;
        if row.kind.contains("Profile") {
            return self.profile_zone(measured, definition, &width, &values, row);
        }
        let mut limits = Limits { lower: Some(Decimal::ZERO), upper: Some(width.clone()) };
        let modifier = text(definition, "MaterialCondition")
            .filter(|modifier| modifier.starts_with("MAXIMUM") || modifier.starts_with("LEAST"));
        let bonus = modifier.map(|modifier| self.bonus(measurement, characteristic, modifier.starts_with("MAXIMUM")));
        let most = self.value(definition, "MaximumToleranceValue")?;
        if let Some(Ok(bonus)) = &bonus {
            let upper = most.clone().into_iter().fold(&width + bonus, Decimal::min);
            (row.bonus, limits.upper) = (Some(&upper - &width), Some(upper));
        }
        (row.lower_limit, row.upper_limit) = (limits.lower.clone(), limits.upper.clone());
        if values.iter().any(|(_, value)| *value < Decimal::ZERO) {
            return Err("the width of a zone is negative".into());
        }
        let is_beyond_any_bonus = most.is_some_and(|most| values.iter().any(|(_, value)| *value > most));
        match (within(&limits, &values)?, bonus) {
            ((Conformance::Fail, _), Some(Err(Unknown(why)))) if !is_beyond_any_bonus => {
                Err(Unknown(format!("it needs a bonus, which is not known: {why}")))
            }
            ((Conformance::Pass, _), _)
                if definition.children().any(|child| child.name().starts_with("ToleranceZonePerUnit")) =>
            {
                Err("it is within the whole zone, but there is no value for the zone per unit of size".into())
            }
            ((status, why), Some(Ok(_))) => Ok((status, format!("{why}, bonus included"))),
            (verdict, _) => Ok(verdict),
        }
    }

    fn profile_zone(
        &self,
        measured: Node<'d>,
        definition: Node<'d>,
        width: &Decimal,
        values: &[(&str, Decimal)],
        row: &mut Row,
    ) -> Verdict {
        let limits = self.profile(definition, width)?;
        (row.lower_limit, row.upper_limit) = (limits.lower.clone(), limits.upper.clone());
        if is_set(definition, "OffsetZone") || is_set(definition, "VariableAngle") {
            return Err("the zone may be offset by any amount".into());
        }
        let mut deviations = self.values(measured, &["WorstPositiveDeviation", "WorstNegativeDeviation"])?;
        let is_complete = deviations.len() == 2;
        for point in measured.child("PointDeviations").into_iter().flat_map(Node::children) {
            deviations.extend(self.values(point, &["Deviation"])?);
        }
        let by_deviations = within(&limits, &deviations);
        if is_complete
            || matches!(by_deviations, Ok((Conformance::Fail, _)))
            || (values.is_empty() && measured.child("PointDeviations").is_some())
        {
            return by_deviations;
        }
        // The standard leaves open whether a line's or surface's value is its worst signed deviation or
        // the width of the zone that it needs. A point has only a deviation.
        let as_deviation = within(&limits, values)?;
        let could_be_width = row.kind != "PointProfile" && values.iter().all(|(_, value)| *value >= Decimal::ZERO);
        if could_be_width && within(&Limits { lower: None, upper: Some(width.clone()) }, values)?.0 != as_deviation.0 {
            return Err("the verdict depends on whether the value is a deviation or the width of a zone, and the file does not say".into());
        }
        Ok(as_deviation)
    }
}
