//! What a material modifier adds to a zone: what the feature's size earns, and no more than the file states.

use std::collections::HashMap;
use std::rc::Rc;

use qif_model::Node;

use super::Judge;
use super::departures::across;
use super::sizes::{is_size, ways};
use crate::chain::{Chain, Key, follow};
use crate::requirement::amount::{Amount, Side};
use crate::requirement::dimension::Dimension;
use crate::requirement::reading::{Known, Unknown};
use crate::requirement::{Material, Zone};
use crate::results::effort::STUDY;
use crate::results::measurement::Measurement;
use crate::results::plan::{Characteristic, Feature};
use crate::results::status::Status;

/// A bonus, as far as the file pins it down.
#[derive(Clone)]
pub(super) struct Bonus {
    pub(super) least: Amount,
    pub(super) most: Option<Amount>,
    /// Why the two differ.
    pub(super) doubt: Option<String>,
    /// The most that the file may state and be believed, where the sizes cast doubt on more.
    credible: Option<Amount>,
}

impl Bonus {
    fn exactly(amount: Amount) -> Self {
        Self { most: Some(amount.clone()), least: amount, doubt: None, credible: None }
    }

    fn up_to(most: Option<Amount>, why: &str) -> Self {
        let least = most.iter().cloned().fold(Amount::ZERO, Amount::min);
        Self { least, most, doubt: Some(why.to_owned()), credible: None }
    }

    /// Where either may be the true one.
    fn or(self, other: Self, why: &str) -> Self {
        let least = self.least.min(other.least);
        let most = self.most.zip(other.most).map(|(own, other)| own.max(other));
        let doubt = self.doubt.or(other.doubt).or_else(|| (most.as_ref() != Some(&least)).then(|| why.to_owned()));
        Self { least, most, doubt, credible: self.credible.into_iter().chain(other.credible).reduce(Amount::min) }
    }

    fn with_stated(self, stated: Option<Amount>) -> Self {
        let Some(stated) = stated else { return self };
        let most = self.most.into_iter().fold(stated, Amount::min);
        match self.doubt.zip(self.credible).filter(|(_, credible)| most > *credible) {
            Some((doubt, credible)) => Self { least: credible, ..Self::up_to(Some(most), &doubt) },
            None => Self::exactly(most),
        }
    }
}

/// The `ZoneData` of a measurement or a segment.
pub(super) fn zone_data(measured: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    measured.child("ZoneDataSet").unwrap_or(measured).children().filter(|child| child.name() == "ZoneData")
}

/// The limit of a size at which a modifier holds. A hole has the most material when it is smallest.
pub(super) fn material_side(material: Material, is_internal: bool) -> Side {
    if is_internal == (material == Material::Maximum) { Side::Lower } else { Side::Upper }
}

impl<'j, 'd> Judge<'j, 'd> {
    pub(super) fn bonus(&self, zone: &Zone, material: Material, measured: Node<'d>) -> Known<Bonus> {
        // The same feature earns the same in each segment.
        let is_like_first = self.requirement.zones().first().is_some_and(|first| first.material == zone.material);
        let stating =
            if zone_data(measured).next().is_none() && is_like_first { self.measurement.node } else { measured };
        let overall = self.reading.value(stating, "Bonus")?;
        let mut of_items: HashMap<Key, Amount> = HashMap::new();
        let mut listed = Vec::new();
        for data in zone_data(stating) {
            let item = follow(self.plan.index, data, "FeatureItemId", "FeatureItemBaseType")?;
            let (item, bonus) = item.zip(self.reading.value(data, "Bonus")?).ok_or("its ZoneData is incomplete")?;
            let least = of_items.remove(&Key::of(item)).into_iter().fold(bonus, Amount::min);
            of_items.insert(Key::of(item), least);
            listed.push(Feature::planned(Chain::of(self.plan.index, item)?));
        }
        let stated_for = |feature: &Feature<'d>| feature.chain.item.and_then(|item| of_items.get(&Key::of(item)));

        let mut features = self.measurement.features();
        let is_each_known = self.measurement.own_features.iter().all(|feature| feature.chain.item.is_some());
        let names_other_features = !self.measurement.own_features.is_empty() && is_each_known;
        if !listed.is_empty() && !names_other_features && !features.iter().any(|feature| stated_for(feature).is_some())
        {
            features = &listed;
        }
        self.plan.effort.spend(features.len(), STUDY / 4)?;
        let each = features.iter().map(|feature| {
            let stated = overall.iter().chain(stated_for(feature)).cloned().reduce(Amount::min);
            (self.earned(zone, material, *feature), stated)
        });
        let each = each.map(|(earned, stated)| earned.with_stated(stated));
        let all = each.reduce(|all, one| all.or(one, "it is of several features, whose bonuses differ"));
        Ok(all.unwrap_or_else(|| Bonus::up_to(None, "it is of no feature").with_stated(overall)))
    }

    fn earned(&self, zone: &Zone, material: Material, feature: Feature<'d>) -> Bonus {
        let own = self.earned_here(zone, material, feature);
        let is_settled = |bonus: &Bonus| bonus.doubt.is_none() || bonus.credible.is_some();
        if is_settled(&own) || feature.chain.item.is_none() {
            return own;
        }
        let item = Feature::planned(feature.chain);
        // Another measurement of the feature's item may be of this feature, or of another hole of a pattern.
        if feature.measured.is_some()
            && let Bonus { least, doubt: None, .. } = self.earned_here(zone, material, item)
        {
            let why = "the size is on another measurement of the feature".to_owned();
            return Bonus { credible: Some(least), doubt: Some(why), ..own };
        }
        let Some(context) = self.whole else { return own };
        let judge = Judge { context, whole: None, reading: self.reading.clone(), ..*self };
        Some(judge.earned_here(zone, material, item)).filter(is_settled).unwrap_or(own)
    }

    /// By the measurements of this context alone.
    fn earned_here(&self, zone: &Zone, material: Material, feature: Feature<'d>) -> Bonus {
        let work_out =
            || self.earned_by(zone, material, feature).unwrap_or_else(|Unknown(why)| Bonus::up_to(None, &why));
        let key = (self.zone_key(zone), feature.keys().next());
        self.context.earned.borrow_mut().entry(key).or_insert_with(work_out).clone()
    }

    fn earned_by(&self, zone: &Zone, material: Material, feature: Feature<'d>) -> Known<Bonus> {
        let mut measurements = self.context.run.measurements_of(feature, &self.plan.effort)?;
        let mut sizes = self.characteristics_of(feature, &measurements)?;
        if let Some(named) = self.named_size(self.measurement.characteristic.chain)? {
            sizes.retain(|size| size.chain.definition.is_some_and(|definition| definition.is(named)));
            if sizes.is_empty() {
                measurements = self.context.run.featureless(named, &self.plan.effort)?;
                sizes.extend(measurements.first().map(|first| first.characteristic.clone()));
                if measurements.iter().any(|other| other.characteristic.key != sizes[0].key) {
                    return Err(
                        "several sizes have the SizeCharacteristicDefinitionId, and none names the feature".into()
                    );
                }
            }
            if sizes.is_empty() {
                sizes.push(self.plan.characteristic(named));
            }
            return self.earned_from(zone, material, feature, &sizes, &measurements);
        }
        let mut found: Option<Bonus> = None;
        for way in ways(zone, self.requirement.kind(), feature.chain, &sizes) {
            let sizes: Vec<_> =
                sizes.iter().filter(|size| is_size(size.chain, *way, feature.chain, &sizes)).cloned().collect();
            let one = self.earned_from(zone, material, feature, &sizes, &measurements)?;
            found = Some(match found {
                Some(other) => other.or(one, "the file does not say which way the zone lies in the slot"),
                None => one,
            });
        }
        found.ok_or("the feature has no size".into())
    }

    /// From the characteristics that limit one size of the feature.
    pub(super) fn earned_from(
        &self,
        zone: &Zone,
        material: Material,
        feature: Feature<'d>,
        sizes: &[Rc<Characteristic<'d>>],
        measurements: &[&'j Measurement<'d>],
    ) -> Known<Bonus> {
        let side = feature.chain.is_internal().map(|is_internal| material_side(material, is_internal));
        let mut each = Vec::new();
        for size in sizes {
            let own: Vec<_> =
                measurements.iter().copied().filter(|other| other.characteristic.key == size.key).collect();
            let requirement = size.requirement(self.plan, Some(&self.reading.unit));
            let dimension = requirement.dimension().filter(|dimension| dimension.limits_a_size());
            let doubtful = own.iter().map(|other| Status::of(other.node)).find(|(status, _)| status.is_doubtful());
            match (doubtful, dimension) {
                (Some((_, word)), _) if requirement.is_binding() => {
                    let range = dimension.and_then(|dimension| Some(across(size.chain, dimension.limits.width()?)));
                    let why = format!("the file says {word} of the feature's size");
                    return Ok(Bonus { credible: Some(Amount::ZERO), ..Bonus::up_to(range, &why) });
                }
                // The two limits may be two characteristics.
                (_, Some(dimension)) if side.is_some_and(|side| dimension.limits.at(side).is_none()) => {}
                (_, Some(dimension)) => {
                    each.push((
                        own.is_empty(),
                        self.earned_against(zone, material, feature, size.chain, dimension, &own)?,
                    ));
                }
                _ => {}
            }
        }
        // One that was not measured tells nothing beside one that was.
        if each.iter().any(|(is_unmeasured, _)| !is_unmeasured) {
            each.retain(|(is_unmeasured, _)| !is_unmeasured);
        }
        let has_mating = each.iter().any(|(_, bonus)| bonus.doubt.is_none());
        let each = each.into_iter().map(|(_, bonus)| match bonus.most.clone() {
            Some(most) if has_mating && bonus.doubt.is_some() => Bonus::exactly(most),
            _ => bonus,
        });
        let all = each.reduce(|all, one| all.or(one, "the feature has several sizes, which earn different bonuses"));
        Ok(all
            .unwrap_or_else(|| Bonus::up_to(None, "the feature has no size with limits in the direction of the zone")))
    }

    fn earned_against(
        &self,
        zone: &Zone,
        material: Material,
        feature: Feature<'d>,
        size: Chain<'d>,
        dimension: &Dimension,
        measurements: &[&'j Measurement<'d>],
    ) -> Known<Bonus> {
        let range = dimension.limits.width().map(|range| across(size, range));
        if range.as_ref().is_some_and(Amount::is_negative) {
            return Err("the lower limit of the size is above the upper one".into());
        }
        let Some(is_internal) = feature.chain.is_internal() else {
            let at_most = |side| {
                self.departures(feature, size, dimension, side, measurements).ok()?.own.into_iter().reduce(Amount::min)
            };
            let either =
                at_most(Side::Lower).zip(at_most(Side::Upper)).map(|(hole, pin)| hole.max(pin).max(Amount::ZERO));
            let most = range.into_iter().chain(either).reduce(Amount::min);
            return Ok(Bonus::up_to(most, "the feature is neither internal nor external"));
        };
        let found = self.departures(feature, size, dimension, material_side(material, is_internal), measurements)?;
        // A size beyond its limits earns no more than one on them. With reciprocity it takes from the zone.
        let floor = match &zone.width {
            Some(width) if zone.is_reciprocal => &Amount::ZERO - width,
            _ => Amount::ZERO,
        };
        let clamped = |departure: Amount| range.iter().cloned().fold(departure, Amount::min).max(floor.clone());
        let least = found.own.iter().chain(&found.shared).cloned().reduce(Amount::min).map(clamped);
        let greatest_shared = found.shared.iter().cloned().reduce(Amount::max).filter(|_| found.has_each_shared);
        let most = found.own.iter().cloned().reduce(Amount::min).or(greatest_shared).map(clamped).or(range.clone());
        const SHARED: &str = "the file does not say which of the measured sizes is this feature's";
        Ok(match least {
            None => Bonus::up_to(most, "the feature's size was not measured"),
            Some(least) if found.has_own_mating || found.has_shared_mating => {
                let doubt = (most.as_ref() != Some(&least)).then(|| SHARED.to_owned());
                Bonus { least, most, doubt, credible: None }
            }
            Some(_) if found.own.is_empty() => Bonus::up_to(most, SHARED),
            Some(_) => Bonus::up_to(most, "the measured size is no mating size"),
        })
    }
}
