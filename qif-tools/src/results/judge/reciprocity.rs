//! With reciprocity a size may pass its limit by the geometric tolerance that the feature leaves unused.

use qif_model::Node;

use super::Judge;
use super::bonus::material_side;
use super::sizes::{is_mating, is_radius, is_size, ways};
use crate::requirement::Zone;
use crate::requirement::amount::{Amount, Side};
use crate::requirement::dimension::Dimension;
use crate::requirement::zone::segment;
use crate::results::effort::STUDY;
use crate::results::measurement::Measurement;
use crate::results::plan::Feature;
use crate::results::status::Status;

/// The least and the most that a limit may move by.
type Allowance = (Amount, Amount);

impl<'j, 'd> Judge<'j, 'd> {
    /// `None` where no reciprocity holds on that side of the size.
    pub(super) fn reciprocity(&self, size: &Dimension, side: Side) -> Option<Allowance> {
        let each: Vec<_> = self.measurement.features().iter().map(|feature| self.allowance(*feature, side)).collect();
        let most = each.iter().flatten().map(|(_, most)| most.clone()).reduce(Amount::max)?;
        let least = each.into_iter().map(|found| found.map_or(Amount::ZERO, |(least, _)| least)).reduce(Amount::min)?;
        let least = if is_mating(size, side) { least } else { Amount::ZERO };
        Some(if is_radius(self.measurement.characteristic.chain) { (least.half(), most.half()) } else { (least, most) })
    }

    /// Every zone that holds at that limit has a virtual boundary, and none may be crossed.
    fn allowance(&self, feature: Feature<'d>, side: Side) -> Option<Allowance> {
        let (size, is_internal) = (self.measurement.characteristic.chain, feature.chain.is_internal());
        let measurements = self.context.run.measurements_of(feature, &self.plan.effort).ok()?;
        let all = self.characteristics_of(feature, &measurements).ok()?;
        let (mut allowances, mut is_granted) = (Vec::new(), false);
        for geometric in &all {
            let requirement = geometric.requirement(self.plan, Some(&self.reading.unit));
            for zone in requirement.zones() {
                let Some((material, (narrowest, widest))) = zone.material.zip(zone.widths()) else { continue };
                let ways = ways(zone, requirement.kind(), feature.chain, &all);
                let named = self.named_size(geometric.chain).ok().flatten();
                let is_of_size = match named {
                    Some(named) => size.definition.is_some_and(|definition| definition.is(named)),
                    None => ways.iter().any(|way| is_size(size, *way, feature.chain, &all)),
                };
                if !is_of_size || is_internal.is_some_and(|is_internal| material_side(material, is_internal) != side) {
                    continue;
                }
                is_granted |= zone.is_reciprocal;
                let own = measurements.iter().copied().filter(|other| other.characteristic.key == geometric.key);
                let (used, is_exact) = self.used(zone, own);
                let is_sure = is_internal.is_some() && (named.is_some() || ways.len() == 1);
                let unused = |width: Amount, used: Option<&Amount>| used.map(|used| (&width - used).max(Amount::ZERO));
                allowances.push((
                    unused(narrowest, used.as_ref().filter(|_| is_sure)).unwrap_or(Amount::ZERO),
                    unused(widest.clone(), used.as_ref().filter(|_| is_exact && is_sure)).unwrap_or(widest),
                ));
            }
        }
        allowances.into_iter().reduce(|all, one| (all.0.min(one.0), all.1.min(one.1))).filter(|_| is_granted)
    }

    /// The most that the feature uses of a zone, and whether it surely uses that much.
    fn used(&self, zone: &Zone, measurements: impl Iterator<Item = &'j Measurement<'d>>) -> (Option<Amount>, bool) {
        let value = |node: Node<'d>| {
            let measured = segment(node, zone.segment)?;
            let is_trusted = [node, measured].iter().all(|owner| !Status::of(*owner).0.is_doubtful());
            let values = ["Value", "MaxValue"].iter().filter_map(|name| self.reading.value(measured, name).transpose());
            let greatest = values.collect::<Result<Vec<_>, _>>().ok()?.into_iter().reduce(Amount::max)?;
            (is_trusted && zone.per_unit.is_none() && !greatest.is_negative()).then_some(greatest)
        };
        let (mut values, mut is_exact) = (Vec::new(), !zone.may_shift);
        for measurement in measurements {
            self.plan.effort.note(1, STUDY / 2);
            is_exact &= measurement.features().len() == 1;
            values.push(value(measurement.node));
        }
        let values: Option<Vec<Amount>> = values.into_iter().collect();
        (values.and_then(|values| values.into_iter().reduce(Amount::max)), is_exact)
    }
}
