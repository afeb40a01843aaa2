//! Characteristics and their measurements.

use qif_model::{Decimal, Rule as Fault};

use super::{Rule, moved, respelled, supplied, with, with_then};
use crate::upgrade::rewrite::{Rewrite, Step};
use crate::upgrade::tree::Item;

pub(super) const RULES: &[Rule] = &[
    moved(&["CharacteristicBase"], "KeyCharacteristic", "CharacteristicDesignator"),
    with_then(&["CharacteristicItemBase"], "QPId", uuid, "CharacteristicDesignator/UUID"),
    with(&["CharacteristicDesignator"], "Criticality", criticality),
    moved(&["CharacteristicDefinitionBase"], "UnitedFeature", "UnitedOrContinuousFeature"),
    supplied(&["UserDefinedAttributeCharacteristicDefinition"], "WhatToMeasure"),
    with(&["CharacteristicNominalBase"], "*ZoneLimit", zone_limit),
    with_then(&["CharacteristicGroups"], "CharacteristicSimultaneityGroup", simultaneous, "CharacteristicGroup"),
    moved(&["CharacteristicMeasurementBase", "CompositeSegmentMeasurementBase"], "ZoneData", "ZoneDataSet/ZoneData"),
    with(&["ProfileCharacteristicMeasurementBase"], "PointDeviations", point_deviations),
    respelled(&["CharacteristicStatusEnum", "DimensionModifierEnum"], "BASIC", "BASIC_OR_TED"),
    respelled(&["DimensionModifierEnum"], "REFERENCE", "REFERENCE_OR_AUXILIARY"),
    respelled(&["ExtentEnum"], "ALLOVER", "ALL_OVER"),
    respelled(&["ExtentEnum"], "ALLAROUND", "ALL_AROUND"),
    respelled(&["ExtentEnum"], "ALLOVERTHISSIDE", "ALL_OVER_THIS_SIDE"),
    respelled(&["ExtentEnum"], "ALLAROUNDTHISSIDE", "ALL_AROUND_THIS_SIDE"),
];

fn uuid(rewrite: &mut Rewrite<'_>, item: Item, qp_id: Item) -> Step {
    if rewrite.tree.find(item, "CharacteristicDesignator").is_none() {
        // An empty one would hide that of its nominal or definition.
        let mut follow = |from: Item, name: &str, list| rewrite.target(rewrite.tree.find(from, name)?, list);
        let nominal = follow(item, "CharacteristicNominalId", "Characteristics/CharacteristicNominals");
        let definition = nominal
            .and_then(|from| follow(from, "CharacteristicDefinitionId", "Characteristics/CharacteristicDefinitions"));
        let paths = ["CharacteristicDesignator/Designator", "KeyCharacteristic/Designator"];
        match nominal
            .into_iter()
            .chain(definition)
            .find_map(|link| paths.iter().find_map(|path| rewrite.tree.value(link, path)))
        {
            Some(designator) => _ = rewrite.tree.add(item, paths[0], designator),
            None => rewrite.supply(item, paths[0]),
        }
    }
    rewrite.tree.put(item, "CharacteristicDesignator/UUID", qp_id);
    Ok(())
}

fn criticality(rewrite: &mut Rewrite<'_>, _: Item, criticality: Item) -> Step {
    if !rewrite.tree.has_children(criticality) {
        let is_known = qif_model::v3_0::CriticalityLevelEnum::ALL
            .iter()
            .any(|level| level.as_str() == rewrite.tree[criticality].text.trim_ascii());
        rewrite.nest(criticality, if is_known { "LevelEnum" } else { "OtherLevel" });
    }
    Ok(())
}

/// It is now a zone that the nominal refers to.
fn zone_limit(rewrite: &mut Rewrite<'_>, nominal: Item, limit: Item) -> Step {
    let (path, shape) = match rewrite.tree[limit].name {
        "CircularZoneLimit" => ("FeatureZones/FeatureZoneAreaCircular", "Circle"),
        "RectangularZoneLimit" => ("FeatureZones/FeatureZoneAreaRectangular", "Rectangle"),
        "DirectionalZoneLimit" | "ZoneLimit" => ("FeatureZones/FeatureZoneAreaBetween", ""),
        _ => return Ok(()),
    };
    let mut zone = limit;
    if !shape.is_empty() {
        zone = rewrite.element(limit);
        rewrite.tree.put(zone, shape, limit);
    }
    for (end, reference) in [("FromPoint", "FromPointZoneId"), ("ToPoint", "ToPointZoneId")] {
        let Some(point) = rewrite.tree.find(zone, end) else { continue };
        if let Some(name) = rewrite.tree.find(point, "Name") {
            rewrite.tree.put(point, "Label", name);
        }
        let id = rewrite.define("FeatureZones/FeatureZonePoint", point);
        rewrite.tree.add(zone, reference, id);
    }
    let id = rewrite.define(path, zone);
    rewrite.tree.add(nominal, "FeatureZoneIds/Id", id);
    Ok(())
}

/// It stays a group, since statuses refer to it. 3.0 states the requirement apart, and of nominals.
fn simultaneous(rewrite: &mut Rewrite<'_>, groups: Item, group: Item) -> Step {
    rewrite.tree[group].name = "CharacteristicGroup";
    let items = rewrite.tree.find(group, "CharacteristicItemIds");
    let items: Vec<Item> = items.into_iter().flat_map(|list| rewrite.tree.children(list)).collect();
    let (requirement, mut seen) = (rewrite.element(group), foldhash::HashSet::default());
    for reference in items {
        let item = rewrite.target(reference, "Characteristics/CharacteristicItems");
        let Some(nominal) = item.and_then(|item| rewrite.tree.find(item, "CharacteristicNominalId")) else {
            return rewrite.refuse(
                reference,
                "3.0 needs the characteristic's nominal here, and this names no item of this document",
            );
        };
        if seen.insert(rewrite.tree.digest(nominal)) {
            let nominal = rewrite.tree.copy(nominal);
            rewrite.tree.put(requirement, "CharacteristicNominalIds/Id", nominal);
        }
    }
    rewrite.tree.add(requirement, "Requirement", "SIM_REQ");
    let owner = rewrite.tree.parent(groups).unwrap_or(groups);
    rewrite.send(owner, "SimultaneousRequirementGroups/SimultaneousRequirementGroup", requirement);
    Ok(())
}

/// 3.0's schema lets a deviation name only a point of another document: its key still looks for 2.0's points. The
/// worst of them must stay, since they may be what fails the part.
fn point_deviations(rewrite: &mut Rewrite<'_>, measurement: Item, list: Item) -> Step {
    let tree = &rewrite.tree;
    if tree.children(list).all(|point| tree.find(point, "MeasurePointId").is_some()) {
        return Ok(());
    }
    const WORST: [&str; 2] = ["WorstPositiveDeviation", "WorstNegativeDeviation"];
    let stated = WORST.map(|name| tree.find(measurement, name));
    let usual = ("linearUnit", rewrite.usual_length_unit(true));
    let qualifiers = |value| tree.qualifiers(value).into_iter().filter(|pair| *pair != usual).collect::<Vec<_>>();
    let mut values: Vec<(Decimal, Item)> = Vec::new();
    let listed = tree.children(list).map(|point| (point, tree.find(point, "Deviation")));
    for (owner, value) in listed.chain(stated.into_iter().flatten().map(|worst| (worst, Some(worst)))) {
        let is_alike = |value: &Item| values.first().is_none_or(|(_, first)| qualifiers(*first) == qualifiers(*value));
        match value.filter(is_alike).and_then(|value| Some((tree[value].text.trim_ascii().parse().ok()?, value))) {
            Some(found) => values.push(found),
            None => {
                let why = "3.0 has a place only for the worst deviations, and these are not in one unit and precision";
                return rewrite.refuse(owner, why);
            }
        }
    }
    // Of equal ones, these take the last, which is the one that is stated.
    let (greatest, least) = (values.iter().max_by(|a, b| order(a, b)), values.iter().max_by(|a, b| order(b, a)));
    for ((name, stated), worst) in WORST.into_iter().zip(stated).zip([greatest, least]) {
        let is_stated =
            |worst: &Decimal| values.iter().rev().take(2).any(|(value, item)| Some(*item) == stated && value == worst);
        let Some((_, worst)) = worst.filter(|(worst, _)| !is_stated(worst)) else { continue };
        let worst = rewrite.tree.copy(*worst);
        if let Some(stated) = stated {
            rewrite.keep(stated);
        }
        rewrite.tree.put(measurement, name, worst);
        rewrite.warn(
            list,
            Fault::UpgradeValue,
            format!("took {name} from the PointDeviations, where the file states none as bad"),
        );
    }
    rewrite.keep(list);
    Ok(())
}

fn order(a: &(Decimal, Item), b: &(Decimal, Item)) -> std::cmp::Ordering {
    a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal)
}
