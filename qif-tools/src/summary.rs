//! What a document is, and what it holds.

use std::collections::BTreeMap;
use std::fmt;

use qif_model::units::Unit;
use qif_model::{AnyDocument, Document, Node, QpId};

use crate::chain::is_characteristic_measurement;
use crate::paths::{qp_id, text};
use crate::resources::Device;

/// What is counted, by the XSD type that each is derived from.
const COUNTED: [(&str, &[&str]); 15] = [
    ("linked documents", &["ExternalQIFDocumentReferenceType"]),
    ("parts", &["PartType"]),
    ("assemblies", &["AssemblyType"]),
    ("bodies", &["BodyType"]),
    ("faces", &["FaceBaseType"]),
    ("datums", &["DatumDefinitionType"]),
    ("datum reference frames", &["DatumReferenceFrameType"]),
    ("coordinate systems", &["CoordinateSystemType"]),
    ("feature nominals", &["FeatureNominalBaseType"]),
    ("feature items", &["FeatureItemBaseType"]),
    ("characteristic nominals", &["CharacteristicNominalBaseType"]),
    ("characteristic items", &["CharacteristicItemBaseType"]),
    ("measurement results", &["MeasurementResultsType"]),
    ("statistical studies", &["StatisticalStudyPlanBaseType", "StatisticalStudyResultsBaseType"]),
    ("rules", &["QIFRuleBaseType"]),
];

/// An overview of a document. It displays as `qif info` prints it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// Such as `3.0`.
    pub release: &'static str,
    /// The document's own QPId.
    pub qp_id: Option<QpId>,
    /// The application that wrote it.
    pub application: Option<String>,
    /// Each declared unit, with the name of the element that declares it.
    pub units: Vec<(String, Unit)>,
    /// The root's children, by name.
    pub sections: Vec<String>,
    /// How many of each main kind of object there are, without the kinds of which there are none.
    pub counts: Vec<(&'static str, usize)>,
    /// A line about each measurement device.
    pub devices: Vec<String>,
}

fn describe(device: &Device<'_, '_>) -> String {
    let details = [("", "Manufacturer"), ("model ", "ModelNumber"), ("serial number ", "SerialNumber")];
    let mut parts = vec![device.kind().to_owned()];
    parts.extend(details.iter().filter_map(|(label, name)| Some(format!("{label}{}", text(device.node(), name)?))));
    if let Some(calibration) = device.latest_calibration() {
        parts.extend(calibration.date.map(|date| format!("calibrated {date}")));
        parts.extend(calibration.expires.map(|date| format!("calibration expires {date}")));
    }
    format!("{} ({})", device.name(), parts.join(", "))
}

impl Summary {
    /// The overview of a document.
    pub fn of(document: &AnyDocument) -> Self {
        let root = document.root();
        let mut kinds: BTreeMap<&str, (Node<'_>, usize)> = BTreeMap::new();
        root.descendants().for_each(|node| kinds.entry(node.type_name()).or_insert((node, 0)).1 += 1);
        let count = |is_one: &dyn Fn(Node<'_>) -> bool| {
            kinds.values().filter(|(node, _)| is_one(*node)).map(|(_, count)| count).sum()
        };
        let mut counts: Vec<_> = COUNTED
            .iter()
            .map(|(label, types)| (*label, count(&|node| types.iter().any(|name| node.is_a(name)))))
            .collect();
        counts.push(("characteristic measurements", count(&is_characteristic_measurement)));
        counts.retain(|(_, count)| *count > 0);
        let declared = ["FileUnits", "Product/Header/Units"]
            .into_iter()
            .filter_map(|path| root.find(path))
            .flat_map(Node::descendants);
        Self {
            release: document.release(),
            qp_id: qp_id(root),
            application: ["Header/Application/Name", "Product/Header/Application/Name"]
                .iter()
                .find_map(|path| text(root, path)),
            units: declared.filter_map(|node| Some((node.name().to_owned(), Unit::declared_by(node)?))).collect(),
            sections: root.children().map(|child| child.name().to_owned()).collect(),
            counts,
            devices: Device::all(&document.index()).iter().map(describe).collect(),
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unit = |(element, unit): &(String, Unit)| {
            let si = unit.dimension().si_name().unwrap_or_default();
            let conversion = match unit.factor() {
                None => "no conversion".to_owned(),
                Some(factor) if *unit.offset() == 0.into() => format!("{factor} {si}"),
                Some(factor) => format!("{factor} {si}, offset {}", unit.offset()),
            };
            format!("{element}: {unit} ({conversion})")
        };
        let blocks = [
            ("Release", vec![format!("QIF {}", self.release)], ""),
            ("QPId", self.qp_id.iter().map(QpId::to_string).collect(), "none"),
            ("Application", self.application.iter().cloned().collect(), "not stated"),
            ("Units", self.units.iter().map(unit).collect(), "none declared, so SI"),
            ("Sections", self.sections.chunks(4).map(|names| names.join(", ")).collect(), "none"),
            (
                "Holds",
                self.counts.iter().map(|(label, count)| format!("{label}: {count}")).collect(),
                "none of the main kinds of object",
            ),
            ("Devices", self.devices.clone(), "none"),
        ];
        for (label, lines, absent) in blocks {
            writeln!(f, "{label:<12} {}", lines.first().map_or(absent, String::as_str))?;
            lines.iter().skip(1).try_for_each(|line| writeln!(f, "{:<12} {line}", ""))?;
        }
        Ok(())
    }
}
