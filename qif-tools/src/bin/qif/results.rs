use std::io;

use clap::Args;
use qif_model::Result;
use qif_tools::results::{Check, Outcome, Row, write_csv, write_wide_csv};
use serde_json::{Value, json};

use crate::Status;
use crate::input::Reading;
use crate::inspection::{self, Format, Inspected};
use crate::output::{self, cell, counted, exact};

#[derive(Args)]
#[group(skip)]
pub(crate) struct Options {
    #[command(flatten)]
    inspection: inspection::Options,
    /// Add the designator, criticality, nonconformance number, datums, bonus, reason, checks and outcome
    #[arg(long)]
    all_columns: bool,
}

fn check_to_json(check: &Check) -> Value {
    json!({
        "segment": check.segment,
        "element": check.element,
        "value": check.value.to_string(),
        "written": check.written,
        "lower_limit": exact(check.lower_limit.as_ref()),
        "upper_limit": exact(check.upper_limit.as_ref()),
        "computed_status": check.conformance.map(|status| status.to_string()),
        "depends_on_rounding": check.depends_on_rounding,
    })
}

fn to_json((file, row): (&str, &Row)) -> Value {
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
        "nominal": exact(row.nominal.as_ref()),
        "lower_limit": exact(row.lower_limit.as_ref()),
        "upper_limit": exact(row.upper_limit.as_ref()),
        "bonus": exact(row.bonus.as_ref()),
        "value": exact(row.value.as_ref()).or(row.attribute_value.clone()),
        "unit": row.unit,
        "status": row.status,
        "computed_status": row.computed_status.map(|status| status.to_string()),
        "reason": row.reason,
        "designator": row.designator,
        "criticality": row.criticality,
        "nonconformance": row.nonconformance,
        "checks": row.checks.iter().map(check_to_json).collect::<Value>(),
        "outcome": row.outcome.as_str(),
    })
}

fn to_table(all: &Inspected, has_all_columns: bool) -> String {
    let extra = |text: String| if has_all_columns { text } else { String::new() };
    let cells = |(file, row): (&str, &Row)| {
        let (lower, upper, value) = match row.deciding_check() {
            Some(check) => (&check.lower_limit, &check.upper_limit, check.value.to_string()),
            None => (&row.lower_limit, &row.upper_limit, row.value_text()),
        };
        [
            if all.has_many_files { file.to_owned() } else { String::new() },
            row.serial_number.clone(),
            cell(row.measurement_id.as_ref()),
            extra(row.designator.clone()),
            row.name.clone(),
            format!("{} {}", row.kind, row.datums).trim_end().to_owned(),
            row.features.join(", "),
            cell(row.nominal.as_ref()),
            cell(lower.as_ref()),
            cell(upper.as_ref()),
            extra(cell(row.bonus.as_ref())),
            value,
            row.unit.clone(),
            row.status.clone(),
            cell(row.computed_status.as_ref()),
            extra(row.outcome.as_str().to_owned()),
            extra(row.criticality.clone()),
            extra(row.nonconformance.clone()),
            row.reason.clone(),
            extra(row.checks.iter().map(Check::to_string).collect::<Vec<_>>().join("; ")),
        ]
    };
    let titles = [
        "FILE",
        "SERIAL",
        "ID",
        "DESIGNATOR",
        "NAME",
        "KIND",
        "FEATURES",
        "NOMINAL",
        "LOWER",
        "UPPER",
        "BONUS",
        "VALUE",
        "UNIT",
        "STATUS",
        "COMPUTED",
        "OUTCOME",
        "CRITICALITY",
        "NONCONFORMANCE",
        "REASON",
        "CHECKS",
    ];
    output::table(titles, &all.rows().map(cells).collect::<Vec<_>>())
}

fn summary(all: &Inspected) -> String {
    let count = |test: fn(&Row) -> bool| all.rows().filter(|(_, row)| test(row)).count();
    format!(
        "{}{}, {} failed; the file and the numbers disagree on {}; {} could not be checked\n{}",
        all.outcome.caveat(),
        counted(count(|_| true), "measurement"),
        count(Row::has_failed),
        count(Row::is_disputed),
        count(|row| row.outcome == Outcome::Unchecked),
        all.tally()
    )
}

pub(crate) fn run(Options { inspection: options, all_columns }: &Options, reading: &Reading) -> Result<Status> {
    let all = Inspected::read(options, reading)?;
    Ok(all.finish(options, || {
        match options.format {
            Format::Csv if *all_columns => write_wide_csv(all.rows(), io::stdout().lock())?,
            Format::Csv => write_csv(all.rows(), io::stdout().lock())?,
            Format::Json => output::print_json(all.rows().map(to_json))?,
            Format::Table => {
                output::print(&to_table(&all, *all_columns))?;
                output::say(&summary(&all));
            }
        }
        Ok(())
    }))
}
