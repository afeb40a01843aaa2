//! A datum at a material boundary lets the part move on the gauge, so a value beyond its zone may conform.

use qif_model::Node;

use super::sizes::{Way, is_size};
use super::{Evidence, Judge};
use crate::chain::{self, Chain, follow, follow_all, referring};
use crate::paths::{chosen, text};
use crate::requirement::amount::Amount;
use crate::requirement::reading::Known;
use crate::requirement::zone::segment;
use crate::requirement::{Material, Zone};
use crate::results::Conformance;
use crate::results::effort::GLANCE;
use crate::results::plan::Feature;
use crate::results::status::Status;

impl<'d> Judge<'_, 'd> {
    /// Takes back each FAIL of a segment that a shift could explain, unless the file has applied the shift or
    /// fails the segment itself.
    pub(super) fn allow_for_shift(&self, evidence: &mut Evidence, zone: &Zone, measured: Node<'d>) {
        if !zone.may_shift || measured.child("DRFTransformActualId").is_some() || Status::of(measured).0 == Status::Fail
        {
            return;
        }
        let checks = evidence.checks.iter_mut().filter(|check| check.segment == zone.segment);
        for check in checks.filter(|check| check.conformance == Some(Conformance::Fail)) {
            let over = check.upper_limit.iter().map(|upper| &check.value - upper);
            let mut excesses = over.chain(check.lower_limit.iter().map(|lower| lower - &check.value));
            let mut shifts = self.context.shifts.borrow_mut();
            match shifts.entry(self.zone_key(zone)).or_insert_with(|| self.greatest_shift(zone)) {
                Ok(Some(shift)) if *shift == Amount::ZERO => {}
                Ok(Some(shift)) if excesses.any(|excess| excess > shift.shown) => {
                    check.reason += &format!(", by more than the datum's shift of at most {}", shift.shown);
                }
                _ => check.withhold("it is beyond its zone, but a datum's shift may allow that"),
            }
        }
    }

    /// Known only where the part can but slide on its primary plane, around one secondary datum. Where it
    /// can turn or tilt, the effect grows with the distance.
    fn greatest_shift(&self, zone: &Zone) -> Known<Option<Amount>> {
        let (index, definition) = (self.plan.index, self.measurement.characteristic.chain.definition);
        let Some(own) = definition.and_then(|definition| segment(definition, zone.segment)) else { return Ok(None) };
        let Some(frame) = follow(index, own, "DatumReferenceFrameId", "DatumReferenceFrameType")? else {
            return Ok(None);
        };
        let mut shift = None;
        for entry in frame.child("Datums").unwrap_or(frame).children().filter(|child| child.name() == "Datum") {
            let Some(datum) = entry.child("SimpleDatum") else { return Ok(None) };
            let Some(named) = follow(index, datum, "DatumDefinitionId", "DatumDefinitionType")? else {
                return Ok(None);
            };
            let features = follow_all(index, named, "FeatureNominalIds", "FeatureNominalBaseType")?;
            self.plan.effort.spend(features.len(), GLANCE)?;
            let [feature] = features[..] else { return Ok(None) };
            let is_secondary = chosen(entry, "Precedence").as_deref() == Some("SECONDARY");
            let is_plain = is_secondary && datum.child("DatumFeatureSimulatorModifier").is_none();
            match (text(datum, "MaterialModifier").as_deref(), &*chain::kind(feature)) {
                (Some("NONE" | "REGARDLESS"), "Plane") => {}
                (Some("MAXIMUM"), "Cylinder" | "Circle") if is_plain => {
                    shift = self.play(zone, Material::Maximum, feature)?
                }
                (Some("LEAST"), "Cylinder" | "Circle") if is_plain => {
                    shift = self.play(zone, Material::Least, feature)?
                }
                _ => return Ok(None),
            }
        }
        // Sliding turns nothing, and the later segments of a composite tolerance are only oriented by their datums.
        let is_oriented_only = zone.segment > 1 || own.is_a("OrientationCharacteristicDefinitionBaseType");
        Ok(shift.map(|shift| if is_oriented_only { Amount::ZERO } else { shift }))
    }

    /// The most room that a datum feature has on a gauge: from its size, and from its own zones.
    fn play(&self, zone: &Zone, material: Material, nominal: Node<'d>) -> Known<Option<Amount>> {
        let index = self.plan.index;
        self.plan.effort.spend(index.referrers(nominal)?.len(), GLANCE)?;
        let [item] = referring(index, nominal, "FeatureNominalId", "FeatureItemBaseType")?[..] else { return Ok(None) };
        let feature = Feature::planned(Chain::of(index, item)?);
        let measurements = self.context.run.measurements_of(feature, &self.plan.effort)?;
        let all = self.characteristics_of(feature, &measurements)?;
        let mut zones = Amount::ZERO;
        for other in &all {
            let requirement = other.requirement(self.plan, Some(&self.reading.unit));
            if requirement.problem().is_some() {
                return Ok(None);
            }
            for (_, widest) in requirement.zones().iter().filter_map(Zone::widths) {
                zones = &zones + &widest;
            }
        }
        let sizes: Vec<_> =
            all.iter().filter(|size| is_size(size.chain, Way::Across, feature.chain, &all)).cloned().collect();
        let departure = self.earned_from(zone, material, feature, &sizes, &measurements)?.most;
        Ok(departure.map(|departure| &departure.max(Amount::ZERO) + &zones))
    }
}
