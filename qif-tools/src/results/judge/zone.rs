//! Geometric tolerances, segment by segment.

use qif_model::Node;

use super::bonus::zone_data;
use super::{Evidence, Judge};
use crate::paths::is_set;
use crate::requirement::Zone;
use crate::requirement::amount::{Amount, Limits};
use crate::requirement::reading::{Known, Unknown};
use crate::requirement::zone::{segment, segments};
use crate::results::check::{Band, Value};
use crate::results::status::Status;

/// Where a form that has a zone per unit of size has its overall value.
const OVERALL: [&str; 4] = ["MaxStraightness", "MaxFlatness", "MaxCircularity", "MaxCylindricity"];

pub(super) const VARIES: &str = "the zone varies along the feature, and the file does not say where the value lies";

impl<'d> Judge<'_, 'd> {
    pub(super) fn zones(&self, evidence: &mut Evidence, zones: &[Zone]) -> Known<()> {
        let node = self.measurement.node;
        for zone in zones {
            let measured = segment(node, zone.segment);
            let judged = match (measured, &zone.profile) {
                (Some(measured), Some(profile)) => self.profile(evidence, zone, profile, measured),
                (Some(measured), None) => self.zone(evidence, zone, measured),
                // A gauge may check all segments at once.
                (None, _) if evidence.checks.is_empty() && evidence.doubts.is_empty() => Ok(()),
                (None, _) => Err("it was not measured".into()),
            };
            if let Err(Unknown(why)) = judged {
                evidence.doubt(zone.segment, &why);
            }
            if let Some(measured) = measured {
                self.allow_for_shift(evidence, zone, measured);
            }
        }
        for (number, _) in segments(node).filter(|(number, _)| zones.iter().all(|zone| zone.segment != *number)) {
            evidence.doubt(number, "the definition has no such segment");
        }
        if !evidence.checks.is_empty() && self.misses_common_zone() {
            return Err("the features share one zone (CommonZone), and it is not of all of them".into());
        }
        Ok(())
    }

    fn misses_common_zone(&self) -> bool {
        let characteristic = &self.measurement.characteristic;
        let is_common = |definition: Node<'_>| {
            definition.is_a("FormCharacteristicDefinitionBaseType")
                && ["CommonZone", "UnitedFeature", "UnitedOrContinuousFeature"]
                    .iter()
                    .any(|flag| is_set(definition, flag))
        };
        self.measurement.features().len() < characteristic.features.len()
            && characteristic.chain.definition.is_some_and(is_common)
    }

    /// The bands for the whole zone, and for that per unit of size.
    fn bands(&self, evidence: &mut Evidence, zone: &Zone, measured: Node<'d>) -> Known<[Option<Band>; 2]> {
        let bonus = zone.material.map(|material| self.bonus(zone, material, measured)).transpose()?;
        let widened = |width: &Amount, by: Option<&Amount>| {
            by.map(|by| width + by).into_iter().chain(zone.greatest_width.clone()).reduce(Amount::min)
        };
        let whole = zone.widths().map(|(narrowest, widest)| {
            let mut why = if narrowest == widest { Vec::new() } else { vec![VARIES.to_owned()] };
            let Some(bonus) = &bonus else {
                let (sure, possible) = (Limits::up_to(Some(narrowest)), Limits::up_to(Some(widest)));
                return Band { sure, possible, why: why.concat() };
            };
            let sure = widened(&narrowest, Some(&bonus.least));
            match &bonus.doubt {
                Some(doubt) => why.push(format!("it needs a bonus, which is not known: {doubt}")),
                None => evidence.note(zone.segment, "bonus included"),
            }
            if zone.segment == 1 && bonus.doubt.is_none() {
                evidence.bonus = sure.as_ref().map(|upper| (upper - &narrowest).shown);
            }
            let possible = widened(&widest, bonus.most.as_ref());
            Band { sure: Limits::up_to(sure), possible: Limits::up_to(possible), why: why.join("; ") }
        });
        let per_unit = zone.per_unit.as_ref().map(|width| Band {
            sure: Limits::up_to(Some(width.clone())),
            possible: Limits::up_to(
                bonus.as_ref().map_or(Some(width.clone()), |bonus| widened(width, bonus.most.as_ref())),
            ),
            why: "the file does not say whether a bonus widens the zone per unit of size".to_owned(),
        });
        Ok([whole, per_unit])
    }

    fn zone(&self, evidence: &mut Evidence, zone: &Zone, measured: Node<'d>) -> Known<()> {
        let [whole, per_unit] = self.bands(evidence, zone, measured)?;
        let main_band = per_unit.as_ref().or(whole.as_ref()).ok_or("the definition gives no tolerance")?;
        if zone.segment == 1 {
            evidence.limits = Some(main_band.sure.clone());
        }
        let read = |names: &[&str]| -> Known<Vec<Value>> {
            names.iter().filter_map(|name| self.value(measured, name).transpose()).collect()
        };
        let (main, overall) = (read(&["Value", "MaxValue", "MinValue"])?, read(&OVERALL)?);
        let radii = match &read(&["ZoneRadii/MinRadius", "ZoneRadii/MaxRadius"])?[..] {
            [least, greatest] => {
                Some(Value::derived("MaxRadius - MinRadius".into(), greatest.amount() - least.amount()))
            }
            _ => None,
        };
        if main.is_empty() && overall.is_empty() && radii.is_none() {
            evidence.gap(zone.segment, Status::of(measured).0);
            return Ok(());
        }

        let has_main = main.iter().any(|value| value.element != "MinValue");
        let contradicted =
            |band: &Band| band.clone().never_failing("its ZoneRadii are further apart than the zone allows");
        let of_radii = whole.as_ref().map(|band| if has_main { contradicted(band) } else { band.clone() });
        let banded = main.iter().map(|value| (value, Some(main_band)));
        let banded = banded.chain(overall.iter().map(|value| (value, whole.as_ref())));
        for (value, band) in banded.chain(radii.iter().map(|value| (value, of_radii.as_ref()))) {
            let Some(band) = band else { continue };
            let mut check = band.check(zone.segment, value);
            if value.amount().is_negative() {
                check.withhold("the width of a zone is negative");
            }
            evidence.checks.push(check);
        }

        match (&whole, &per_unit) {
            (_, Some(_)) if !has_main => return Err("there is no Value for the zone per unit of size".into()),
            (Some(_), Some(_)) if overall.is_empty() => {
                let kind = self.requirement.kind();
                return Err(Unknown(format!(
                    "Value is that per unit of size, and there is no Max{kind} for the whole zone"
                )));
            }
            _ if !has_main && overall.is_empty() && radii.is_none() => return Err("it has only a MinValue".into()),
            _ => {}
        }
        self.reaches_projection(zone, measured)
    }

    fn reaches_projection(&self, zone: &Zone, measured: Node<'d>) -> Known<()> {
        let Some(projection) = &zone.projection else { return Ok(()) };
        for owner in std::iter::once(measured).chain(zone_data(measured)) {
            if self.reading.value(owner, "ReferenceLength")?.is_some_and(|length| length < *projection) {
                return Err("its ReferenceLength is shorter than the projected zone".into());
            }
        }
        Ok(())
    }
}
