use std::io::{self, Write};

use super::Row;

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

/// Text that a spreadsheet would run as a formula gets an apostrophe before it.
fn inert(text: &str) -> String {
    let is_formula = text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    format!("{}{text}", if is_formula { "'" } else { "" })
}

fn cell(value: Option<&impl ToString>) -> String {
    value.map(ToString::to_string).unwrap_or_default()
}

/// Writes rows, each with the name of its file, as CSV for a spreadsheet.
///
/// Text that starts like a formula gets an apostrophe before it. A byte-order mark comes first only if
/// something is not ASCII, since a spreadsheet then needs it and other programs trip over it.
pub fn write_csv<'r>(rows: impl IntoIterator<Item = (&'r str, &'r Row)>, mut out: impl Write) -> io::Result<()> {
    let mut table = csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer(Vec::new());
    table.write_record(COLUMNS)?;
    for (file, row) in rows {
        table.write_record([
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
        ])?;
    }
    let bytes = table.into_inner().map_err(csv::IntoInnerError::into_error)?;
    out.write_all(if bytes.is_ascii() { b"" } else { "\u{FEFF}".as_bytes() })?;
    out.write_all(&bytes)
}
