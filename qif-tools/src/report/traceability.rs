//! What was inspected, by whom and when.

use std::collections::HashSet;

use maud::{Markup, html};
use qif_model::{Index, Node};

use crate::paths::{qp_id, text};
use crate::results::Part;

/// Traceability, by its label and its path in the elements that hold it.
const TRACEABILITY: [(&str, &str); 12] = [
    ("Report number", "ReportNumber"),
    ("Inspected by", "InspectingOrganization/Name"),
    ("Customer", "CustomerOrganization/Name"),
    ("Supplier code", "SupplierCode"),
    ("Purchase order", "PurchaseOrderNumber"),
    ("Order", "OrderNumber"),
    ("Lot", "LotNumber"),
    ("Inspection start", "InspectionStart"),
    ("Inspection end", "InspectionEnd"),
    ("Operator", "InspectionOperator/Name"),
    ("Prepared by", "ReportPreparer/Name"),
    ("Prepared on", "ReportPreparationDate"),
];

pub(super) fn section(index: &Index<'_>, parts: &[Part]) -> Markup {
    // As many as make a few lines.
    let shown = |values: &[String]| (160 / (values[0].len() + 2)).clamp(1, 12).min(values.len());
    html! {
        h2 { "Part and traceability" }
        dl {
            @for (label, values) in facts(index, parts).iter().filter(|(_, values)| !values.is_empty()) {
                div {
                    dt { (label) }
                    dd {
                        (values[..shown(values)].join(", "))
                        @if values.len() > shown(values) { " and " (values.len() - shown(values)) " more" }
                    }
                }
            }
        }
    }
}

fn facts(index: &Index<'_>, parts: &[Part]) -> Vec<(&'static str, Vec<String>)> {
    let listed = |path: &'static str| index.roots().filter_map(move |root| root.find(path)).flat_map(Node::children);
    let sections = index
        .root()
        .children()
        .filter(|section| section.name().ends_with("Results") || section.name().ends_with("Traceability"));
    let holders: Vec<Node<'_>> = sections
        .flat_map(Node::descendants)
        .filter(|node| node.name().ends_with("Traceability") || node.is_a("MeasurementResultsType"))
        .collect();
    let mut facts: Vec<(&str, Vec<String>)> = vec![
        (
            "Part",
            listed("Product/PartSet")
                .filter_map(|part| ["Name", "Header/Name", "@label"].iter().find_map(|path| text(part, path)))
                .collect(),
        ),
        ("Model number", listed("Product/PartSet").filter_map(|part| text(part, "ModelNumber")).collect()),
        ("Revision", listed("Product/PartSet").filter_map(|part| text(part, "Version")).collect()),
        (
            "Serial number",
            parts.iter().map(|part| part.serial_number.clone()).filter(|serial| !serial.is_empty()).collect(),
        ),
        (
            "Device",
            listed("MeasurementResources/MeasurementDevices").filter_map(|device| text(device, "Name")).collect(),
        ),
    ];
    facts.extend(
        TRACEABILITY.map(|(label, path)| (label, holders.iter().filter_map(|holder| text(*holder, path)).collect())),
    );
    facts.push(("QPId", qp_id(index.root()).iter().map(ToString::to_string).collect()));
    for (_, values) in &mut facts {
        let mut seen = HashSet::new();
        values.retain(|value| seen.insert(value.clone()));
    }
    facts
}
