//! Features, their constructions, datums, and the rules for measuring them.

use qif_model::Rule as Fault;

use super::document::dropped_if_void;
use super::{Rule, kept, moved, reordered, supplied, with, with_then};
use crate::upgrade::layout::type_named;
use crate::upgrade::parse::TYPE;
use crate::upgrade::rewrite::{Rewrite, Step};
use crate::upgrade::tree::{Item, ROOT};

const LISTS: &[&str] = &["FeatureDefinitions", "FeatureNominals", "FeatureItems"];
const MEASUREMENTS: &[&str] = &["FeatureMeasurements", "AverageFeature"];
const RULE_LISTS: &[&str] = &["IfThenElseFeatureRules", "MaxFeatureRules"];
const PARALLEL: &[&str] = &["OppositeParallel*"];
const ANGLED: &[&str] = &["OppositeAngled*"];

pub(super) const RULES: &[Rule] = &[
    moved(LISTS, "ArcFeature*", "CircularArcFeature*"),
    moved(MEASUREMENTS, "ArcFeatureActual", "CircularArcFeatureMeasurement"),
    with_then(LISTS, "OppositeLinesFeature*", opposite, "OppositeAngledLinesFeature*"),
    with_then(LISTS, "OppositePlanesFeature*", opposite, "OppositeAngledPlanesFeature*"),
    with_then(MEASUREMENTS, "OppositeLinesFeatureActual", opposite, "OppositeAngledLinesFeatureMeasurement"),
    with_then(MEASUREMENTS, "OppositePlanesFeatureActual", opposite, "OppositeAngledPlanesFeatureMeasurement"),
    moved(PARALLEL, "BaseOpposite*", "BaseOppositeParallel*"),
    moved(ANGLED, "BaseOpposite*", "BaseOppositeAngled*"),
    moved(PARALLEL, "ProjectionOppositeLines", "ProjectionOppositeParallelLines"),
    moved(ANGLED, "ProjectionOppositeLines", "ProjectionOppositeAngledLines"),
    kept(PARALLEL, "TaperAngle"),
    kept(PARALLEL, "Draft*"),
    with(LISTS, "CompoundFeature*", general),
    with(LISTS, "CuboidFeature*", general),
    with(LISTS, "GenericFeature*", general),
    with(LISTS, "PatternFeature*", general),
    with(LISTS, "ProfileGroupFeature*", general),
    with(LISTS, "RunoutGroupFeature*", general),
    with(MEASUREMENTS, "CompoundFeatureActual", general),
    with(MEASUREMENTS, "CuboidFeatureActual", general),
    with(MEASUREMENTS, "GenericFeatureActual", general),
    with(MEASUREMENTS, "PatternFeatureActual", general),
    with(MEASUREMENTS, "ProfileGroupFeatureActual", general),
    with(MEASUREMENTS, "RunoutGroupFeatureActual", general),
    moved(MEASUREMENTS, "*Actual", "*Measurement"),
    moved(&["OtherNonShapeFeatureNominal"], "ReferenceFeatureNominalId", "ReferenceFeatureNominalIds/Id"),
    with(&["OtherShapeChecked"], "Constructed", cuboid_construction),
    moved(&["FeatureItemBase"], "QPId", "UUID"),
    with(&["FeatureItemBase"], ".", needs_nominal),
    reordered(&[
        "FeatureItemBase",
        "FeatureNominalBase",
        "FeatureMeasurementBase",
        "ArithmeticCharacteristicParameter",
    ]),
    moved(&["SubstituteFeatureAlgorithm"], "*SubstituteFeatureAlgorithmEnum", "SubstituteFeatureAlgorithmEnum"),
    moved(&["SubstituteFeatureAlgorithm"], "Other*SubstituteFeatureAlgorithm", "OtherSubstituteFeatureAlgorithm"),
    moved(&["FeatureMeasurementBase"], "Sweep", "SweepFull"),
    with(&["TorusFeatureMeasurement", "ToroidalSegmentFeatureMeasurement"], "LatitudeLongitudeSweep", torus_sweep),
    moved(&["FeatureMeasurementBase"], "LatitudeLongitudeSweep", "LatitudeLongitudeSweepFull"),
    kept(&["ElongatedCylinderFeatureDefinition", "ElongatedCylinderFeatureMeasurement"], "Width*"),
    with(&["ExtrudedCrossSectionFeatureNominal"], "CrossSectionReferenceFeatureId", listed),
    moved(&["BaseFeature", "BaseFeaturePointSet"], "FeatureItemId", "FeatureId"),
    with(&["CircleIntersection"], "Intersection*", intersecting),
    moved(&["LineIntersection"], "BasePlane", "IntersectionFeature"),
    with(&["PointFeatureCenterOfGravity"], "BaseFeature", sequenced),
    moved(&["DatumReferenceFrame"], "Datum", "Datums/Datum"),
    moved(&["DatumWithPrecedence"], "ActualDatumFeature", "MeasuredDatumFeature"),
    with_then(&["DatumFeatureBase", "OriginReference"], "FeatureItemId", nominal_of_item, "FeatureNominalId"),
    with(&["DatumTargetDefinitions"], "DatumTarget*Definition", datum_target),
    supplied(&["OtherShapeFeatureDefinition", "OtherNonShapeFeatureDefinition"], "Description"),
    moved(RULE_LISTS, "IfThenArcRule", "IfThenCircularArcRule"),
    with_then(RULE_LISTS, "IfThenOppositeLinesRule", opposite_rule, "IfThenOppositeAngledLinesRule"),
    with_then(RULE_LISTS, "IfThenOppositePlanesRule", opposite_rule, "IfThenOppositeAngledPlanesRule"),
    with(RULE_LISTS, "IfThenCuboidRule", cuboid_rule),
    moved(&["BooleanExpressionBase", "QIFRuleBase"], "SamplingRigorIs", "SamplingCategoryIs"),
    with(&["FeatureRules"], "SamplingRigorMax", kept_with_document),
    with(&["DMESelectionRules"], "DMESelectionRule", dropped_if_void),
];

const DEFINITIONS: &str = "Features/FeatureDefinitions";
const NOMINALS: &str = "Features/FeatureNominals";
const ITEMS: &str = "Features/FeatureItems";

fn kept_with_document(rewrite: &mut Rewrite<'_>, _: Item, value: Item) -> Step {
    rewrite.keep_with(ROOT, value);
    Ok(())
}

fn listed(rewrite: &mut Rewrite<'_>, _: Item, reference: Item) -> Step {
    if !rewrite.tree.has_children(reference) {
        rewrite.nest(reference, "Id");
    }
    Ok(())
}

/// The definition says whether the sides are parallel, and the whole chain must be of its kind.
fn opposite(rewrite: &mut Rewrite<'_>, list: Item, feature: Item) -> Step {
    let mut link = feature;
    for (name, list) in [("FeatureItemId", ITEMS), ("FeatureNominalId", NOMINALS), ("FeatureDefinitionId", DEFINITIONS)]
    {
        link = rewrite.tree.find(link, name).and_then(|reference| rewrite.target(reference, list)).unwrap_or(link);
    }
    let is_angled = ["TaperAngle", "DraftAngle"].iter().any(|name| rewrite.tree.find(link, name).is_some());
    if !is_angled && rewrite.tree.children(link).any(|child| is_link_to_other_document(rewrite, child)) {
        return rewrite
            .refuse(feature, "only its definition, in another document, tells whether its sides are parallel");
    }
    let kind = if is_angled { "OppositeAngled" } else { "OppositeParallel" };
    let name = rewrite.tree[feature].name.replacen("Opposite", kind, 1).replace("Actual", "Measurement");
    rewrite.tree.put(list, rewrite.text(name), feature);
    Ok(())
}

fn is_link_to_other_document(rewrite: &Rewrite<'_>, child: Item) -> bool {
    matches!(rewrite.tree[child].name, "FeatureItemId" | "FeatureNominalId" | "FeatureDefinitionId")
        && rewrite.tree.find(child, "@xId").is_some()
}

/// It applies to both of the kinds that 3.0 has.
fn opposite_rule(rewrite: &mut Rewrite<'_>, _: Item, rule: Item) -> Step {
    let (name, twin) = (rewrite.tree[rule].name, rewrite.tree.copy(rule));
    rewrite.tree.insert_before(rule, twin);
    for (rule, kind) in [(twin, "OppositeParallel"), (rule, "OppositeAngled")] {
        rewrite.tree[rule].name = rewrite.text(name.replacen("Opposite", kind, 1));
    }
    Ok(())
}

/// It applies to what cuboids become.
fn cuboid_rule(rewrite: &mut Rewrite<'_>, _: Item, rule: Item) -> Step {
    rewrite.tree[rule].name = "IfThenFeatureRule";
    let is_condition = |child: &Item| !rewrite.tree[*child].name.starts_with("Then");
    let condition = rewrite.tree.children(rule).find(is_condition);
    let owner = condition.map_or(rule, |_| rewrite.tree.add_first(rule, "And"));
    let kind = rewrite.tree.add(owner, "FeatureTypeIs", "");
    rewrite.tree.add(kind, "@val", "OTHERSHAPE");
    if let Some(condition) = condition {
        rewrite.tree.append(owner, condition);
    }
    for name in ["ThenPointStrategy", "ThenFittingAlgorithm"] {
        if let Some(own) = rewrite.tree.find(rule, name) {
            rewrite.keep(own);
        }
    }
    let message = "3.0 has no Cuboid feature; made its rule one for the kind OtherShape";
    rewrite.warn(rule, Fault::NoCounterpart, message.to_owned());
    Ok(())
}

/// A kind that 3.0 does not have becomes a more general one, with the same id.
fn general(rewrite: &mut Rewrite<'_>, _: Item, feature: Item) -> Step {
    let name = rewrite.tree[feature].name;
    let Some((old, link)) = name.split_once("Feature") else { return Ok(()) };
    let link = if link == "Actual" { "Measurement" } else { link };
    let (new, mark) = match old {
        "Cuboid" => ("OtherShape", Some(("Description", "Cuboid"))),
        "Generic" => ("OtherNonShape", Some(("Description", "Generic"))),
        "ProfileGroup" => ("Group", Some(("IsProfileGroup", "true"))),
        "RunoutGroup" => ("Group", Some(("IsRunoutGroup", "true"))),
        _ => ("Group", None),
    };
    // 2.1 may have one of 3.0's patterns.
    let Some(outline) = type_named(&format!("{new}Feature{link}Type")) else { return Ok(()) };
    rewrite.tree[feature].name = rewrite.text(format_args!("{new}Feature{link}"));
    if link == "Definition" {
        match mark {
            Some((name, text)) => _ = rewrite.tree.add(feature, name, text),
            None => rewrite.add_attribute(feature, "Kind", old),
        }
    }
    if !old.ends_with("Group") {
        let message =
            format!("3.0 has no {old} feature; made it of the kind {new}, for which rules may decide otherwise");
        rewrite.warn(feature, Fault::NoCounterpart, message);
    }
    rewrite.keep_unplaced(feature, name, outline);
    Ok(())
}

fn cuboid_construction(rewrite: &mut Rewrite<'_>, _: Item, method: Item) -> Step {
    if let Some(base) = rewrite.tree.find(method, "Copy/BaseCuboid") {
        rewrite.tree[base].name = "BaseOtherShapeFeature";
    } else if let Some(other) = rewrite.tree.first(method).filter(|other| rewrite.tree[*other].name != "Copy") {
        rewrite.keep(other);
        // It is still constructed.
        rewrite.tree[method].is_resized = false;
    }
    Ok(())
}

fn needs_nominal(rewrite: &mut Rewrite<'_>, item: Item, _: Item) -> Step {
    if rewrite.tree.children(item).any(|child| rewrite.tree[child].name.eq_ignore_ascii_case("FeatureNominalId")) {
        return Ok(());
    }
    rewrite.refuse(item, "3.0 requires a FeatureNominalId, and a nominal cannot be made up")
}

/// 3.0 wants the north pole stated, which for a torus is its axis.
fn torus_sweep(rewrite: &mut Rewrite<'_>, torus: Item, sweep: Item) -> Step {
    if rewrite.tree.find(sweep, "DirNorthPole").is_none() {
        let Some(axis) = rewrite.tree.value(torus, "AxisVector") else {
            rewrite.keep(sweep);
            return Ok(());
        };
        rewrite.tree.add(sweep, "DirNorthPole", axis);
    }
    rewrite.tree.put(torus, "LatitudeLongitudeSweepFull", sweep);
    Ok(())
}

/// A plane and a feature are now two features in sequence.
fn intersecting(rewrite: &mut Rewrite<'_>, _: Item, feature: Item) -> Step {
    let number = match rewrite.tree[feature].name {
        "IntersectionPlane" => "1",
        "IntersectionFeature" => "2",
        _ => return Ok(()),
    };
    rewrite.tree[feature].name = "IntersectionFeature";
    if rewrite.tree.find(feature, "SequenceNumber").is_none() {
        rewrite.tree.add(feature, "SequenceNumber", number);
    }
    Ok(())
}

/// 3.0 does not ask for the sequence here, but the type that has it is still allowed.
fn sequenced(rewrite: &mut Rewrite<'_>, _: Item, feature: Item) -> Step {
    if rewrite.tree.find(feature, "SequenceNumber").is_some() && rewrite.tree.find(feature, TYPE).is_none() {
        rewrite.tree.add(feature, TYPE, "SequencedBaseFeatureType");
    }
    Ok(())
}

fn nominal_of_item(rewrite: &mut Rewrite<'_>, owner: Item, reference: Item) -> Step {
    let item = rewrite.target(reference, ITEMS);
    let Some(nominal) = item.and_then(|item| rewrite.tree.find(item, "FeatureNominalId")) else {
        return rewrite.refuse(
            reference,
            "3.0 needs the feature's nominal here, and this names no item of this document that has one",
        );
    };
    let nominal = rewrite.tree.copy(nominal);
    rewrite.tree[nominal].layout = None;
    // A path that is stated here outranks the item's.
    for own in rewrite.tree.attributes(reference).collect::<Vec<_>>() {
        let others: Vec<Item> = rewrite.tree.attributes(nominal).collect();
        for other in others {
            if rewrite.tree[other].name.trim_end_matches("Id") == rewrite.tree[own].name.trim_end_matches("Id") {
                rewrite.tree.remove(other);
            }
        }
        rewrite.tree.append(nominal, own);
    }
    rewrite.tree[nominal].offset = rewrite.tree[reference].offset;
    rewrite.tree.remove(reference);
    rewrite.tree.put(owner, "FeatureNominalId", nominal);
    Ok(())
}

/// Its shape is now a zone of its own.
fn datum_target(rewrite: &mut Rewrite<'_>, _: Item, target: Item) -> Step {
    let (path, shape) = match rewrite.tree[target].name {
        "DatumTargetPointDefinition" => ("FeatureZones/FeatureZonePoint", "Point"),
        "DatumTargetLineDefinition" => ("FeatureZones/FeatureZoneCurveLine", "Line"),
        "DatumTargetCircularLineDefinition" => ("FeatureZones/FeatureZoneCurveCircular", "Circle"),
        "DatumTargetCircularAreaDefinition" => ("FeatureZones/FeatureZoneAreaCircular", "Circle"),
        "DatumTargetCylindricalAreaDefinition" => ("FeatureZones/FeatureZoneAreaCylindrical", "Cylinder"),
        "DatumTargetRectangularAreaDefinition" => ("FeatureZones/FeatureZoneAreaRectangular", "Rectangle"),
        "DatumTargetSphereDefinition" => ("FeatureZones/FeatureZoneAreaSpherical", "Sphere"),
        "DatumTargetIrregularAreaDefinition" => ("FeatureZones/FeatureZoneAreaIrregular", "Boundary"),
        _ => return Ok(()),
    };
    let zone = rewrite.element(target);
    match rewrite.tree.find(target, shape) {
        Some(boundary) if shape == "Boundary" => rewrite.keep(boundary),
        Some(shape) => rewrite.tree.append(zone, shape),
        None => {}
    }
    let id = rewrite.define(path, zone);
    rewrite.tree.add(target, "TargetZoneId", id);
    rewrite.tree[target].name = "DatumTarget";
    Ok(())
}
