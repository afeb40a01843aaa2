//! Measuring devices, sensors and tools.

use qif_model::Rule as Fault;

use super::{Rule, kept, moved, nested, respelled, supplied, with, with_then};
use crate::upgrade::layout::type_named;
use crate::upgrade::parse::TYPE;
use crate::upgrade::rewrite::{Rewrite, Step};
use crate::upgrade::tree::Item;

const CMM: &[&str] = &["CartesianCMM"];
const ACCURACY: &[&str] = &["CartesianCMMAccuracy"];
const GEOMETRY: &[&str] = &["CartesianCMMGeometryEnum"];

pub(super) const RULES: &[Rule] = &[
    with(&["MeasurementResources"], "Carriages", kept_with_references),
    // 3.0's key asks for an id on each child of a tool, even on its name, so no tool can be valid.
    with(&["MeasurementResources"], "Tools", kept_with_references),
    with(&["MeasurementDevice"], "ToolIds", kept_with_references),
    moved(&["MeasurementResources"], "Sensors", "DetachableSensors"),
    moved(&["DetachableSensors"], "TouchProbe", "SimpleTactileProbeSensor"),
    with(&["DetachableSensors"], "Sensor", kept_with_references),
    with_then(&["ActionBase", "ActionMethodBase"], "*ResourceIds", resource_references, "*ResourceIds"),
    with_then(&["MeasurePointNominal", "MeasuredPointSet"], "SensorId", resource_reference, "SensorId"),
    moved(&["SimpleTactileProbeSensor"], "TipDiameter", "TipEndDiameter"),
    kept(&["SimpleTactileProbeSensor"], "*Angle"),
    with_then(&["MeasurementDevices"], "CMM", cmm, "CartesianCMM"),
    with(&["MeasurementDevices"], "Comparator", comparator),
    kept(&["MeasurementDevice"], "InspectionTemperatures"),
    with(&["Calibrations"], "Calibration", calibration),
    moved(&["Calibration"], "TimeStamp", "CalibrationDate"),
    moved(&["CalibrationMaster"], "description", "Description"),
    with_then(&["UniversalDevice"], "WorkingVolume", cartesian, "CartesianWorkingVolume"),
    with_then(&["UniversalDevice"], "EffectiveWorkingVolume", cartesian, "EffectiveCartesianWorkingVolume"),
    with_then(&["UniversalDevice"], "Resolution", cartesian, "CartesianResolution"),
    moved(&["CartesianResolution"], "CombinedResolution", "CombinedCartesianResolution"),
    moved(CMM, "MachineGeometry", "CMMGeometry"),
    with(&["CartesianCMMGeometry"], "CMMGeometryEnum", geometry),
    moved(&["CartesianCMMGeometry"], "OtherCMMGeometry", "OtherCartesianCMMGeometry"),
    respelled(GEOMETRY, "BRIDGEMOVINGBRIDGE", "MOVING_BRIDGE"),
    respelled(GEOMETRY, "BRIDGEMOVINGTABLE", "FIXED_BRIDGE"),
    respelled(GEOMETRY, "HORIZONTALARMMOVINGTABLE", "MOVING_TABLE_HORIZONTAL_ARM"),
    moved(CMM, "AxisOrientation", "CartesianCMMAxisDirections"),
    moved(CMM, "CMMScales", "CartesianMeasurementDeviceScales"),
    nested(&["MeasurementDeviceScale"], "TypeOfScale", "OtherTypeOfScale"),
    moved(CMM, "CNCSpeeds", "CartesianCMMSpeeds"),
    kept(CMM, "CarriageIds"),
    with_then(CMM, "*alAccuracy", accuracy, "Accuracies/CartesianCMMAccuracy"),
    moved(ACCURACY, "MinTemperature", "EnvironmentalRange/MinAmbientTemperature"),
    moved(ACCURACY, "MaxTemperature", "EnvironmentalRange/MaxAmbientTemperature"),
    moved(ACCURACY, "*Test", "CartesianCMM*Test"),
    supplied(&["NumericalLengthAccuracy"], "EnvironmentalRange"),
    moved(&["Caliper"], "Resolution", "LinearResolution/LinearValue"),
    moved(&["Caliper"], "*Measurement", "*MeasuringDistance"),
];

/// A resource, or a list of them. What refers to one goes where it does.
fn kept_with_references(rewrite: &mut Rewrite<'_>, _: Item, kept: Item) -> Step {
    let tree = &rewrite.tree;
    let resources = if tree.find(kept, "@id").is_some() { vec![kept] } else { tree.children(kept).collect() };
    rewrite.kept_resources.extend(resources.into_iter().filter_map(|resource| tree.value(resource, "@id")));
    rewrite.keep(kept);
    Ok(())
}

fn resource_references(rewrite: &mut Rewrite<'_>, _: Item, list: Item) -> Step {
    let references: Vec<Item> = rewrite.tree.children(list).collect();
    references.into_iter().try_for_each(|reference| resource_reference(rewrite, list, reference))
}

fn resource_reference(rewrite: &mut Rewrite<'_>, _: Item, reference: Item) -> Step {
    let is_own = rewrite.tree.find(reference, "@xId").is_none();
    if is_own && rewrite.kept_resources.contains(rewrite.tree[reference].text.trim_ascii()) {
        rewrite.keep(reference);
    }
    Ok(())
}

/// In 2.0 it is Cartesian, unless it says that it is an arm. 3.0's is of no kind.
fn cmm(rewrite: &mut Rewrite<'_>, _: Item, cmm: Item) -> Step {
    let Some((general, arm)) = type_named("CMMType").zip(type_named("AACMMType")) else { return Ok(()) };
    let known = general.children();
    let is_general = |child: Item| known.iter().any(|(name, ..)| *name == rewrite.tree[child].name);
    if rewrite.tree.value(cmm, "MachineGeometry/CMMGeometryEnum") == Some("ARTICULATEDARM") {
        rewrite.tree[cmm].name = "AACMM";
        rewrite.keep_unplaced(cmm, "CMM", arm);
    } else if rewrite.is_2_0 || !rewrite.tree.children(cmm).all(is_general) {
        rewrite.tree[cmm].name = "CartesianCMM";
    }
    Ok(())
}

/// In 3.0 the old name stands for any kind.
fn cartesian(rewrite: &mut Rewrite<'_>, device: Item, element: Item) -> Step {
    if rewrite.tree.value(element, TYPE).and_then(type_named).is_none() {
        let name = match rewrite.tree[element].name {
            "WorkingVolume" => "CartesianWorkingVolume",
            "EffectiveWorkingVolume" => "EffectiveCartesianWorkingVolume",
            _ => "CartesianResolution",
        };
        rewrite.tree.put(device, name, element);
    }
    Ok(())
}

fn comparator(rewrite: &mut Rewrite<'_>, _: Item, device: Item) -> Step {
    rewrite.tree[device].name = "MeasurementDevice";
    rewrite.tree.add(device, TYPE, "UniversalDeviceType");
    rewrite.add_attribute(device, "Kind", "Comparator");
    rewrite.warn(device, Fault::NoCounterpart, "3.0 has no Comparator; made it a UniversalDevice".to_owned());
    Ok(())
}

/// 3.0 requires the date on which it runs out, and any would be a claim.
fn calibration(rewrite: &mut Rewrite<'_>, _: Item, calibration: Item) -> Step {
    if rewrite.tree.find(calibration, "ExpirationDate").is_none() {
        rewrite.keep(calibration);
    }
    Ok(())
}

/// 3.0 splits some kinds in two, and the file does not say which it is.
fn geometry(rewrite: &mut Rewrite<'_>, _: Item, kind: Item) -> Step {
    let is_split = matches!(rewrite.tree[kind].text.trim_ascii(), "CANTILEVER" | "HORIZONTALARMMOVINGARM");
    rewrite.tree[kind].name = if is_split { "OtherCartesianCMMGeometry" } else { "CartesianCMMGeometryEnum" };
    Ok(())
}

fn accuracy(rewrite: &mut Rewrite<'_>, cmm: Item, accuracy: Item) -> Step {
    let source = match rewrite.tree[accuracy].name {
        "NominalAccuracy" => "MANUFACTURER_SPECIFICATION",
        "ActualAccuracy" => "CUSTOM_CERTIFICATION",
        _ => return Ok(()),
    };
    rewrite.tree.add(accuracy, "AccuracySource/AccuracySourceEnum", source);
    rewrite.tree.put(cmm, "Accuracies/CartesianCMMAccuracy", accuracy);
    Ok(())
}
