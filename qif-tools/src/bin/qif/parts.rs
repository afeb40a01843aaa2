use std::io;
use std::sync::Arc;

use qif_model::Result;
use qif_tools::results::{Part, Unmeasured, write_parts_csv};
use serde_json::{Value, json};

use crate::Status;
use crate::input::Reading;
use crate::inspection::{Format, Inspected, Options};
use crate::output::{self, cell};

/// How many unmeasured items and their features are named in all, if each part still has a few.
const NAMED: usize = 200_000;

fn to_json((file, part): (&str, &Part), mut names_left: usize) -> Value {
    let fits = |item: &&Arc<Unmeasured>| {
        names_left.checked_sub(1 + item.features.len()).map(|left| names_left = left).is_some()
    };
    let unmeasured = part.unmeasured.iter().take_while(fits).map(|item| {
        json!({
            "item_id": item.item_id.map(|id| id.0),
            "designator": item.designator,
            "name": item.name,
            "kind": item.requirement.kind(),
            "features": item.features,
        })
    });
    json!({
        "file": file,
        "results_id": part.results_ids.first().map(|id| id.0),
        "serial_number": part.serial_number,
        "status": part.status,
        "verdict": part.verdict.to_string(),
        "passed": part.passed,
        "failed": part.failed,
        "unchecked": part.unchecked,
        "unmeasured": part.unmeasured.len(),
        "reason": part.reason,
        "results_ids": part.results_ids.iter().map(|id| id.0).collect::<Value>(),
        "unmeasured_items": unmeasured.collect::<Value>(),
    })
}

fn to_table(all: &Inspected) -> String {
    let cells = |(file, part): (&str, &Part)| {
        [
            if all.has_many_files { file.to_owned() } else { String::new() },
            cell(part.results_ids.first()),
            part.serial_number.clone(),
            part.status.clone(),
            part.verdict.to_string(),
            part.passed.to_string(),
            part.failed.to_string(),
            part.unchecked.to_string(),
            part.unmeasured.len().to_string(),
            part.reason.clone(),
        ]
    };
    let titles = ["FILE", "ID", "SERIAL", "STATUS", "VERDICT", "PASSED", "FAILED", "UNCHECKED", "UNMEASURED", "REASON"];
    output::table(titles, &all.parts().map(cells).collect::<Vec<_>>())
}

pub(crate) fn run(options: &Options, reading: &Reading) -> Result<Status> {
    let all = Inspected::read(options, reading)?;
    Ok(all.finish(options, || {
        match options.format {
            Format::Csv => write_parts_csv(all.parts(), io::stdout().lock())?,
            Format::Json => {
                let names = (NAMED / all.parts().count().max(1)).max(40);
                output::print_json(all.parts().map(|part| to_json(part, names)))?;
            }
            Format::Table => {
                output::print(&to_table(&all))?;
                output::say(&(all.outcome.caveat() + &all.tally()));
            }
        }
        Ok(())
    }))
}
