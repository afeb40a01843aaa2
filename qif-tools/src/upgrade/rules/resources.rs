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
const SENSORS: &str = "MeasurementResources/DetachableSensors";

pub(super) const RULES: &[Rule] = &[
    kept(&["MeasurementResources"], "Carriages"),
    with_then(&["MeasurementResources"], "Sensors", sensors, "DetachableSensors"),
    moved(&["DetachableSensors"], "TouchProbe", "SimpleTactileProbeSensor"),
    kept(&["DetachableSensors"], "Sensor"),
    with_then(&["ToolWithDetachableSensors"], "SensorIds", sensor_references, "SensorIds"),
    with_then(&["MeasurePointNominal", "MeasuredPointSet"], "SensorId", sensor_reference, "SensorId"),
    moved(&["SimpleTactileProbeSensor"], "TipDiameter", "TipEndDiameter"),
    kept(&["SimpleTactileProbeSensor"], "*Angle"),
    moved(&["Tools"], "Tool", "ToolWithDetachableSensors"),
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

fn sensors(rewrite: &mut Rewrite<'_>, resources: Item, sensors: Item) -> Step {
    rewrite.tree.put(resources, "DetachableSensors", sensors);
    rewrite.objects(SENSORS);
    Ok(())
}

fn sensor_references(rewrite: &mut Rewrite<'_>, _: Item, list: Item) -> Step {
    let references: Vec<Item> = rewrite.tree.children(list).collect();
    references.into_iter().try_for_each(|reference| sensor_reference(rewrite, list, reference))
}

/// 3.0 has no sensor of no kind, so a reference to one goes where that does.
fn sensor_reference(rewrite: &mut Rewrite<'_>, _: Item, reference: Item) -> Step {
    if rewrite.target(reference, SENSORS).is_some_and(|sensor| rewrite.tree[sensor].name == "Sensor") {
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
