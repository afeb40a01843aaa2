//! Profiles. The standard leaves open whether a line's or a surface's `Value`, `MaxValue` and `MinValue`
//! are signed deviations or the widths of zones, so a verdict must hold for each reading that remains.

use qif_model::Node;

use super::zone::VARIES;
use super::{Evidence, Judge};
use crate::requirement::Zone;
use crate::requirement::amount::{Amount, Limits};
use crate::requirement::reading::Known;
use crate::requirement::zone::Profile;
use crate::results::check::{Band, Value};
use crate::results::status::Status;

const AMBIGUOUS: &str =
    "the verdict depends on whether the value is a deviation or the width of a zone, and the file does not say";
const TILTS: &str = "the zone may be turned by any angle (VariableAngle)";

/// A profile's numbers, by what is known of their meaning.
#[derive(Default)]
struct Values {
    deviations: Vec<Value>,
    /// Whether the greatest and the least deviation are among them.
    is_complete: bool,
    is_crossed: bool,
    /// Those that may be widths.
    others: Vec<Value>,
    /// Whether they speak for both sides of the surface.
    covers_both_sides: bool,
}

/// The least and the greatest.
fn extremes(values: &[Value]) -> Option<(&Value, &Value)> {
    let least = values.iter().reduce(|least, value| if value.amount() < least.amount() { value } else { least });
    least.zip(values.iter().reduce(|greatest, value| if value.amount() > greatest.amount() { value } else { greatest }))
}

impl Values {
    fn exceeds_deviations(&self, value: &Value) -> bool {
        extremes(&self.deviations).is_some_and(|(_, greatest)| value.amount() > greatest.amount())
    }

    /// Whether a value is the width of the centred zone that a deviation needs.
    fn doubles_a_deviation(&self, value: &Value) -> bool {
        self.deviations.iter().any(|deviation| deviation.amount().abs() == value.amount().half())
    }

    /// Whether a value says no more than the deviations do.
    fn repeats_a_deviation(&self, value: &Value) -> bool {
        self.doubles_a_deviation(value)
            || self.deviations.iter().any(|deviation| deviation.amount().abs() == *value.amount())
    }
}

impl<'d> Judge<'_, 'd> {
    fn profile_values(&self, measured: Node<'d>) -> Known<Values> {
        let read = |element| self.value(measured, element);
        let mut values = Values::default();
        values
            .deviations
            .extend([read("WorstPositiveDeviation")?, read("WorstNegativeDeviation")?].into_iter().flatten());
        values.is_complete = values.deviations.len() == 2;
        values.is_crossed =
            matches!(&values.deviations[..], [positive, negative] if positive.amount() < negative.amount());

        let points = measured.child("PointDeviations").into_iter().flat_map(Node::children);
        let points: Vec<Value> =
            points.filter_map(|point| self.value(point, "Deviation").transpose()).collect::<Known<_>>()?;
        if let Some((least, greatest)) = extremes(&points) {
            values.is_complete = true;
            values.deviations.push(greatest.clone());
            if least.amount() != greatest.amount() {
                values.deviations.push(least.clone());
            }
        }

        let (main, greatest, least) = (read("Value")?, read("MaxValue")?, read("MinValue")?);
        let has_both_extremes = greatest.is_some() && least.is_some();
        let are_signed = self.requirement.kind() == "PointProfile"
            || greatest.iter().chain(&least).any(|extreme| extreme.amount().is_negative())
            || main.as_ref().zip(greatest.as_ref()).is_some_and(|(main, greatest)| main.amount() > greatest.amount());
        values.is_complete |= are_signed && has_both_extremes;
        values.covers_both_sides = values.is_complete || has_both_extremes || main.is_some();
        match main {
            Some(main) if main.amount().is_negative() => values.deviations.insert(0, main),
            main => values.others.extend(main),
        }
        if are_signed { &mut values.deviations } else { &mut values.others }.extend(greatest.into_iter().chain(least));
        Ok(values)
    }

    fn deviation_band(&self, profile: &Profile) -> Band {
        let mut band = Band::exactly(profile.limits.clone());
        if let Some(far) = &profile.far_limits {
            band = band.or(far, VARIES);
        }
        if let Some(target) = self.requirement.nominal.as_ref().filter(|target| **target != Amount::ZERO) {
            let why = "the verdict depends on whether the TargetValue moves the zone, and the file does not say";
            let (sure, possible) = (band.sure.shifted(target), band.possible.shifted(target));
            band = band.or(&sure, why).or_possibly(&possible);
        }
        if profile.may_offset {
            band = band.never_failing("the zone may be offset by any amount (OffsetZone)");
        }
        if profile.may_tilt {
            band = band.never_failing(TILTS);
        }
        band
    }

    fn width_band(zone: &Zone, profile: &Profile) -> Known<Band> {
        let (narrowest, widest) = zone.widths().ok_or("the definition gives no tolerance")?;
        let mut band = Band::exactly(Limits::up_to(Some(narrowest.clone())));
        if widest != narrowest {
            band = band.or(&Limits::up_to(Some(widest)), VARIES);
        }
        if profile.may_tilt {
            band = band.never_failing(TILTS);
        }
        Ok(band)
    }

    pub(super) fn profile(
        &self,
        evidence: &mut Evidence,
        zone: &Zone,
        profile: &Profile,
        measured: Node<'d>,
    ) -> Known<()> {
        let values = self.profile_values(measured)?;
        if values.deviations.is_empty() && values.others.is_empty() {
            evidence.gap(zone.segment, Status::of(measured).0);
            return Ok(());
        }
        let (as_deviation, as_width) = (self.deviation_band(profile), Self::width_band(zone, profile)?);
        let is_point = self.requirement.kind() == "PointProfile";
        let is_centred = !profile.may_offset
            && as_deviation
                .sure
                .lower
                .as_ref()
                .zip(as_deviation.sure.upper.as_ref())
                .is_some_and(|(lower, upper)| lower + upper == Amount::ZERO);
        // An offset zone holds any deviations that span no more than its width.
        let is_by_span = profile.may_offset && values.is_complete;

        for value in &values.others {
            let fits = |band: &Band| band.sure.breach(value.amount()).is_none();
            let is_no_deviation = values.exceeds_deviations(value)
                && ((values.is_complete && !is_point) || values.doubles_a_deviation(value));
            let band = if is_point && !is_no_deviation && !is_by_span {
                as_deviation.clone()
            } else if !values.is_complete && !is_no_deviation {
                as_deviation.clone().or(&as_width.sure, AMBIGUOUS).or_possibly(&as_width.possible)
            } else if !is_no_deviation && fits(&as_deviation) {
                as_deviation.clone()
            } else if fits(&as_width) || is_centred {
                as_width.clone()
            } else if values.is_complete && values.repeats_a_deviation(value) {
                continue;
            } else {
                as_width
                    .clone()
                    .never_failing("the value is more than the zone's width, and the deviations do not explain it")
            };
            evidence.check(zone.segment, &band, value);
        }
        if let Some((least, greatest)) = extremes(&values.deviations).filter(|_| profile.may_offset)
            && (is_by_span || least.amount() != greatest.amount())
        {
            evidence.check(zone.segment, &as_width, &Value::span(least, greatest));
        }
        for deviation in values.deviations.iter().filter(|_| !is_by_span) {
            evidence.check(zone.segment, &as_deviation, deviation);
        }
        if values.is_crossed {
            return Err("WorstPositiveDeviation is less than WorstNegativeDeviation".into());
        }
        if values.covers_both_sides { Ok(()) } else { Err("it has a deviation to one side only".into()) }
    }
}
