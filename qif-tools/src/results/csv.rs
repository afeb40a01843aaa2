//! Rows and parts as CSV for a spreadsheet.

use std::io::{self, Write};

use super::{Part, Row};

const COLUMNS: [&str; 15] = [
    "file",
    "results_id",
    "serial_number",
    "measurement_id",
    "item_id",
    "name",
    "kind",
    "features",
    "nominal",
    "lower_limit",
    "upper_limit",
    "value",
    "unit",
    "status",
    "computed_status",
];

const MORE_COLUMNS: [&str; 8] =
    ["designator", "criticality", "nonconformance", "datums", "bonus", "reason", "checks", "outcome"];

const PART_COLUMNS: [&str; 10] = [
    "file",
    "results_id",
    "serial_number",
    "status",
    "verdict",
    "passed",
    "failed",
    "unchecked",
    "unmeasured",
    "reason",
];

/// Text that a spreadsheet would run as a formula gets an apostrophe before it.
pub(crate) fn inert(text: &str) -> String {
    let is_formula = text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    format!("{}{text}", if is_formula { "'" } else { "" })
}

pub(crate) fn cell(value: Option<&impl ToString>) -> String {
    value.map(ToString::to_string).unwrap_or_default()
}

pub(crate) fn write(
    titles: &[&str],
    records: impl Iterator<Item = Vec<String>>,
    mut out: impl Write,
) -> io::Result<()> {
    let mut table = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::new());
    table.write_record(titles)?;
    for record in records {
        table.write_record(record)?;
    }
    let bytes = table.into_inner().map_err(csv::IntoInnerError::into_error)?;
    out.write_all(if bytes.is_ascii() { b"" } else { "\u{FEFF}".as_bytes() })?;
    out.write_all(&bytes)
}

fn cells((file, row): (&str, &Row)) -> Vec<String> {
    vec![
        inert(file),
        cell(row.results_id.as_ref()),
        inert(&row.serial_number),
        cell(row.measurement_id.as_ref()),
        cell(row.item_id.as_ref()),
        inert(&row.name),
        inert(&row.kind),
        inert(&row.features.join("; ")),
        cell(row.nominal.as_ref()),
        cell(row.lower_limit.as_ref()),
        cell(row.upper_limit.as_ref()),
        row.attribute_value.as_deref().map_or(cell(row.value.as_ref()), inert),
        inert(&row.unit),
        inert(&row.status),
        cell(row.computed_status.as_ref()),
    ]
}

/// Writes rows, each with the name of its file, as CSV for a spreadsheet.
///
/// Text that starts like a formula gets an apostrophe before it. A byte-order mark comes first only if
/// something is not ASCII, since a spreadsheet then needs it and other programs trip over it.
pub fn write_csv<'r>(rows: impl IntoIterator<Item = (&'r str, &'r Row)>, out: impl Write) -> io::Result<()> {
    write(&COLUMNS, rows.into_iter().map(cells), out)
}

/// The same as [`write_csv`], and then the rest of each row. More columns may follow in later releases.
pub fn write_wide_csv<'r>(rows: impl IntoIterator<Item = (&'r str, &'r Row)>, out: impl Write) -> io::Result<()> {
    let all_cells = |(file, row): (&str, &Row)| {
        let more = [
            inert(&row.designator),
            inert(&row.criticality),
            inert(&row.nonconformance),
            inert(&row.datums),
            cell(row.bonus.as_ref()),
            inert(&row.reason),
            inert(&row.checks.iter().map(ToString::to_string).collect::<Vec<_>>().join("; ")),
            row.outcome.as_str().to_owned(),
        ];
        cells((file, row)).into_iter().chain(more).collect()
    };
    write(&[&COLUMNS[..], &MORE_COLUMNS].concat(), rows.into_iter().map(all_cells), out)
}

/// Writes parts as [`write_csv`] does rows. A part with several results has the id of the first.
pub fn write_parts_csv<'p>(parts: impl IntoIterator<Item = (&'p str, &'p Part)>, out: impl Write) -> io::Result<()> {
    let cells = |(file, part): (&str, &Part)| {
        vec![
            inert(file),
            cell(part.results_ids.first()),
            inert(&part.serial_number),
            inert(&part.status),
            part.verdict.to_string(),
            part.passed.to_string(),
            part.failed.to_string(),
            part.unchecked.to_string(),
            part.unmeasured.len().to_string(),
            inert(&part.reason),
        ]
    };
    write(&PART_COLUMNS, parts.into_iter().map(cells), out)
}
