//! An inspection report: one HTML page with no script, that needs no other file.

mod charts;

use std::collections::HashMap;
use std::fmt::{self, Write};

use qif_model::{Decimal, Index, Node};

use crate::paths::{chosen, qp_id, text};
use crate::results::{Conformance, Row, rows};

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

/// Text from a document, which displays so that it can never be markup.
struct Text<'t>(&'t str);

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|letter| match letter {
            '<' | '>' | '&' | '"' | '\'' => write!(f, "&#{};", u32::from(letter)),
            _ => f.write_char(letter),
        })
    }
}

/// The report on the results in the index's first document. `source` names the file.
pub fn html(index: &Index<'_>, source: &str) -> String {
    let mut page = String::new();
    // Writing to a string cannot fail.
    _ = write_page(&mut page, index, source, &rows(index));
    page
}

fn write_page(out: &mut String, index: &Index<'_>, source: &str, rows: &[Row]) -> fmt::Result {
    let (source, style) = (Text(source), include_str!("style.css"));
    writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">")?;
    writeln!(
        out,
        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">"
    )?;
    writeln!(out, "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")?;
    writeln!(out, "<title>Inspection report: {source}</title>\n<style>\n{style}</style>\n</head>\n<body>")?;
    writeln!(out, "<header><h1>Inspection report</h1><p>{source}</p></header>")?;
    summary(out, rows)?;
    writeln!(out, "<h2>Part and traceability</h2>\n<dl>")?;
    for (label, values) in facts(index, rows).into_iter().filter(|(_, values)| !values.is_empty()) {
        let more = if values.len() > 12 { format!(" and {} more", values.len() - 12) } else { String::new() };
        writeln!(
            out,
            "<div><dt>{label}</dt><dd>{}{more}</dd></div>",
            Text(&values[..values.len().min(12)].join(", "))
        )?;
    }
    writeln!(out, "</dl>")?;
    if !rows.is_empty() {
        characteristics(out, rows)?;
    }
    writeln!(out, "</body>\n</html>")
}

fn facts(index: &Index<'_>, rows: &[Row]) -> Vec<(&'static str, Vec<String>)> {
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
            rows.iter().map(|row| row.serial_number.clone()).filter(|serial| !serial.is_empty()).collect(),
        ),
        ("Status in the file", holders.iter().filter_map(|holder| chosen(*holder, "InspectionStatus")).collect()),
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
        let mut seen = std::collections::HashSet::new();
        values.retain(|value| seen.insert(value.clone()));
    }
    facts
}

/// A CSS class, a symbol and a word, so that nothing depends on colour. A failure by either the file
/// or the arithmetic is a failure.
fn outcome(row: &Row) -> (&'static str, &'static str, &str) {
    match (row.has_failed(), &*row.status, row.computed_status) {
        (true, ..) => ("fail", "✗", "FAIL"),
        (_, "PASS", _) => ("pass", "✓", "PASS"),
        (_, other, _) => ("other", "–", other),
    }
}

fn summary(out: &mut String, rows: &[Row]) -> fmt::Result {
    let count = |class: &str| rows.iter().filter(|row| outcome(row).0 == class).count();
    let (passed, failed, other) = (count("pass"), count("fail"), count("other"));
    let (class, headline) = match (failed, passed, other) {
        (1.., ..) => ("fail", format!("✗ {failed} of {} measurements failed", rows.len())),
        (0, 0, 0) => ("other", "The document has no characteristic measurements".to_owned()),
        (0, _, 0) => ("pass", "✓ Every measurement passed".to_owned()),
        _ => ("other", "No measurement failed, and some have no verdict".to_owned()),
    };
    writeln!(out, "<section class=\"summary {class}\"><strong>{headline}</strong><ul>")?;
    writeln!(out, "<li><b>{passed}</b> passed</li><li><b>{failed}</b> failed</li><li><b>{other}</b> other</li></ul>")?;
    match rows.iter().filter(|row| row.is_disputed()).count() {
        0 => {}
        disputed => writeln!(
            out,
            "<p>For {disputed} of them the file's status and the numbers disagree. They count as failed.</p>"
        )?,
    }
    writeln!(out, "</section>")
}

/// A number to the places that its tolerance calls for. The exact one is its tooltip, and is shown
/// wherever rounding would put a value on a limit that it is not on.
fn number(value: Option<&Decimal>, row: &Row) -> String {
    let Some(value) = value else { return String::new() };
    let limits = [&row.lower_limit, &row.upper_limit];
    let width =
        row.upper_limit.as_ref().zip(row.lower_limit.as_ref()).map_or(1.0, |(upper, lower)| (upper - lower).to_f64());
    let usual = (3.0 - width.log10().floor()).clamp(3.0, 12.0) as u16;
    let blurs = |places: &u16| {
        row.value.iter().any(|value| {
            limits.iter().copied().flatten().any(|limit| limit != value && limit.round(*places) == value.round(*places))
        })
    };
    let shown = (usual..40).find(|places| !blurs(places)).map_or(value.clone(), |places| value.round(places));
    // Padding would claim digits that were not measured.
    if shown == *value {
        if value.decimal_places() < shown.decimal_places() { value } else { &shown }.to_string()
    } else {
        format!("<span title=\"{value}\">{shown}</span>")
    }
}

fn characteristics(out: &mut String, rows: &[Row]) -> fmt::Result {
    let mut groups: Vec<Vec<&Row>> = Vec::new();
    let mut places = HashMap::new();
    for row in rows {
        let place = *places.entry((row.item_id, &row.name, &row.kind, &row.unit)).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(row);
    }
    writeln!(
        out,
        "<h2>Characteristics</h2>\n<input type=\"checkbox\" id=\"failures\"> <label for=\"failures\">Show only failures</label>"
    )?;
    writeln!(out, "<table>\n<thead><tr><th>Characteristic</th><th>Part</th>")?;
    ["Nominal", "Lower", "Upper", "Value"]
        .iter()
        .try_for_each(|title| write!(out, "<th class=\"number\">{title}</th>"))?;
    writeln!(out, "<th>Unit</th><th>In tolerance band</th><th>Status</th></tr></thead>")?;
    for group in groups {
        let first = group[0];
        let name = if first.name.is_empty() {
            format!("Item {}", first.item_id.map_or(0, |id| id.0))
        } else {
            first.name.clone()
        };
        let details: Vec<String> = [first.kind.clone(), first.datums.clone(), first.features.join(", ")]
            .into_iter()
            .filter(|part| !part.is_empty())
            .collect();
        writeln!(
            out,
            "<tbody class=\"{}\">",
            if group.iter().any(|row| row.has_failed()) { "has-failure" } else { "no-failure" }
        )?;
        let has_heading = group.len() > 1;
        let title = format!("<b>{}</b><small>{}</small>", Text(&name), Text(&details.join(" · ")));
        if has_heading {
            writeln!(
                out,
                "<tr class=\"heading\"><th colspan=\"2\" scope=\"rowgroup\">{title}</th><td colspan=\"7\">{}</td></tr>",
                charts::run(&group)
            )?;
        }
        group.iter().try_for_each(|row| measurement(out, row, if has_heading { "" } else { &title }))?;
        writeln!(out, "</tbody>")?;
    }
    writeln!(
        out,
        "</table>\n<footer>● within the limits, ◆ outside them, ▸ beyond the scale. Values are rounded for display and judged exactly.</footer>"
    )
}

fn part_label(row: &Row) -> String {
    if row.serial_number.is_empty() {
        row.results_id.map_or(String::new(), |id| format!("Results {id}"))
    } else {
        row.serial_number.clone()
    }
}

fn measurement(out: &mut String, row: &Row, title: &str) -> fmt::Result {
    let (class, symbol, word) = outcome(row);
    write!(out, "<tr class=\"{class}\"><th scope=\"row\">{title}</th><td>{}</td>", Text(&part_label(row)))?;
    for value in [&row.nominal, &row.lower_limit, &row.upper_limit] {
        write!(out, "<td class=\"number\">{}</td>", number(value.as_ref(), row))?;
    }
    let value = row.attribute_value.as_deref().map_or(number(row.value.as_ref(), row), |text| Text(text).to_string());
    let note = match row.computed_status {
        Some(computed) if computed.to_string() != row.status => format!("the file says {}; {}", row.status, row.reason),
        Some(Conformance::Pass | Conformance::Fail) => String::new(),
        None => format!("not checked: {}", row.reason),
    };
    write!(out, "<td class=\"number value\">{value}</td><td>{}</td><td>{}</td>", Text(&row.unit), charts::band(row))?;
    writeln!(out, "<td class=\"status\"><b>{symbol} {}</b><small>{}</small></td></tr>", Text(word), Text(&note))
}
