//! The enumerations by which rules name kinds of feature, characteristic and device.

use qif_model::Node;

/// Whether `CYLINDER` or `IfThenCylinderRule`'s `Cylinder` names this kind, in either release.
pub(super) fn names_kind(name: &str, kind: &str) -> bool {
    let spelled = |name: &str| {
        let name = name.to_uppercase();
        let usual = match &*name {
            "ARC" => "CIRCULARARC",
            "ANGLECOORDINATE" => "ANGULARCOORDINATE",
            "LENGTHCOORDINATE" => "LINEARCOORDINATE",
            "DISTANCE" => "DISTANCEBETWEEN",
            // The schema's own spelling.
            "SPHERICALDIAMTER" => "SPHERICALDIAMETER",
            other => other,
        };
        usual.to_owned()
    };
    let (name, kind) = (spelled(name), spelled(kind));
    // 3.0 splits 2.0's opposite lines and planes into parallel and angled ones.
    let unsplit = |name: &str| name.replace("OPPOSITEPARALLEL", "OPPOSITE").replace("OPPOSITEANGLED", "OPPOSITE");
    name == kind
        || unsplit(&kind) == name
        || unsplit(&name) == kind
        || (name == "PATTERN" && kind.starts_with("PATTERN"))
}

pub(super) fn is_curve(kind: &str) -> bool {
    ["Arc", "Circle", "Ellipse", "Line", "Lines", "Curve"].iter().any(|end| kind.ends_with(end))
        && !kind.starts_with("Pattern")
}

pub(super) fn is_surface(kind: &str) -> bool {
    let ends = [
        "Cone",
        "Segment",
        "Cuboid",
        "Cylinder",
        "CrossSection",
        "Plane",
        "Planes",
        "Surface",
        "Sphere",
        "Revolution",
        "Torus",
    ];
    ends.iter().any(|end| kind.ends_with(end))
}

/// Whether a resource is of a class such as `CARTESIAN_CMM`, or of one below it.
pub(super) fn is_of_class(resource: Node<'_>, class: &str) -> bool {
    let stem = match class {
        "ALLDMES" => "MeasurementResourceBase".to_owned(),
        "ANALOG_MICROMETER" => "MicrometerAnalog".to_owned(),
        "DIGITAL_MICROMETER" => "MicrometerDigital".to_owned(),
        "DIAL_CALIPER" => "CaliperDial".to_owned(),
        "DIGITAL_CALIPER" => "CaliperDigital".to_owned(),
        "GAGE" => "GageDevice".to_owned(),
        "DVRT_SENSOR" => "DifferentialVariableReluctanceTransducerSensor".to_owned(),
        "LVDT_SENSOR" => "LinearVariableDifferentialTransformerSensor".to_owned(),
        "TACTILE_PROBE_SENSOR" => "TactileProbeSensorBase".to_owned(),
        "TOOL_WITH_INTEGRATED_SENSOR" => "ToolWithIntegratedSensorBase".to_owned(),
        "TOOL_WITH_MAGNETOINDUCTIVE_SENSOR" => "ToolWithMagnetoInductiveSensor".to_owned(),
        _ => {
            let word = |word: &str| match word.split_at_checked(1) {
                Some((first, rest)) if !["AACMM", "CCD", "CMM", "DVRT", "LVDT"].contains(&word) => {
                    first.to_owned() + &rest.to_lowercase()
                }
                _ => word.to_owned(),
            };
            class.split('_').map(word).collect()
        }
    };
    resource.is_a(&format!("{stem}Type"))
}
