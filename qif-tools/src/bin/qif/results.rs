use std::io;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use qif_model::{Decimal, Result};
use qif_tools::results::{Row, rows, write_csv};
use serde_json::{Value, json};

use crate::Status;
use crate::input::Reading;
use crate::output::{self, cell, counted};

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Table,
    Csv,
    Json,
}

#[derive(Args)]
pub(crate) struct Options {
    /// Documents with results; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// How to print the rows
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
}

fn to_json((file, row): &(String, Row)) -> Value {
    // As text, since readers of JSON would round a number.
    let exact = |number: &Option<Decimal>| number.as_ref().map(Decimal::to_string);
    json!({
        "file": file,
        "results_id": row.results_id.map(|id| id.0),
        "serial_number": row.serial_number,
        "measurement_id": row.measurement_id.map(|id| id.0),
        "item_id": row.item_id.map(|id| id.0),
        "name": row.name,
        "kind": row.kind,
        "features": row.features,
        "datums": row.datums,
        "nominal": exact(&row.nominal),
        "lower_limit": exact(&row.lower_limit),
        "upper_limit": exact(&row.upper_limit),
        "bonus": exact(&row.bonus),
        "value": exact(&row.value).or(row.attribute_value.clone()),
        "unit": row.unit,
        "status": row.status,
        "computed_status": row.computed_status.map(|status| status.to_string()),
        "reason": row.reason,
    })
}

fn to_table(all: &[(String, Row)], names_files: bool) -> String {
    let cells = |(file, row): &(String, Row)| {
        [
            if names_files { file.clone() } else { String::new() },
            row.serial_number.clone(),
            cell(row.measurement_id.as_ref()),
            row.name.clone(),
            format!("{} {}", row.kind, row.datums).trim_end().to_owned(),
            row.features.join(", "),
            cell(row.nominal.as_ref()),
            cell(row.lower_limit.as_ref()),
            cell(row.upper_limit.as_ref()),
            row.value_text(),
            row.unit.clone(),
            row.status.clone(),
            cell(row.computed_status.as_ref()),
            row.reason.clone(),
        ]
    };
    let titles = [
        "FILE", "SERIAL", "ID", "NAME", "KIND", "FEATURES", "NOMINAL", "LOWER", "UPPER", "VALUE", "UNIT", "STATUS",
        "COMPUTED", "REASON",
    ];
    output::table(titles, &all.iter().map(cells).collect::<Vec<_>>())
}

pub(crate) fn run(options: &Options, reading: &Reading) -> Result<Status> {
    let (mut all, mut status, mut unread) = (Vec::new(), Status::Fine, 0);
    for file in &options.files {
        match reading.linked(file) {
            Ok(documents) => {
                all.extend(rows(&documents.index()).into_iter().map(|row| (file.display().to_string(), row)))
            }
            Err(error) => (status, unread) = (status.max(Status::after(&error)), unread + 1),
        }
    }
    match options.format {
        Format::Csv => write_csv(all.iter().map(|(file, row)| (&**file, row)), io::stdout().lock())?,
        Format::Json => output::print(&format!("{:#}\n", all.iter().map(to_json).collect::<Value>()))?,
        Format::Table => {
            output::print(&to_table(&all, options.files.len() > 1))?;
            let count = |test: fn(&Row) -> bool| all.iter().filter(|(_, row)| test(row)).count();
            let (failed, disputed) = (count(Row::has_failed), count(Row::is_disputed));
            // Without it, "0 failed" would read as good news.
            let caveat = if unread > 0 {
                format!("{} could not be read; in the rest, ", counted(unread, "file"))
            } else {
                String::new()
            };
            output::say(&format!(
                "{caveat}{}, {failed} failed; the file and the numbers disagree on {disputed}",
                counted(all.len(), "measurement")
            ));
        }
    }
    Ok(status)
}
