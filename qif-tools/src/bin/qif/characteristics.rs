use std::io;
use std::path::PathBuf;

use clap::Args;
use qif_model::Result;
use qif_tools::characteristics::{self, Characteristic};
use serde_json::{Value, json};

use crate::Status;
use crate::batch;
use crate::input::{Reading, expand};
use crate::inspection::Format;
use crate::output::{self, cell, counted, exact};

#[derive(Args)]
pub(crate) struct Options {
    /// Models, plans or results, or folders whose *.qif files are read; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// How to print the rows
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    /// Spell the symbols of callouts
    #[arg(long)]
    ascii: bool,
}

impl Options {
    fn callout(&self, one: &Characteristic) -> String {
        if self.ascii { one.callout.to_ascii() } else { one.callout.to_string() }
    }

    fn to_json(&self, file: &str, one: &Characteristic) -> Value {
        json!({
            "file": file,
            "nominal_id": one.nominal_id.map(|id| id.0),
            "item_id": one.item_id.map(|id| id.0),
            "designator": one.designator,
            "name": one.name,
            "kind": one.kind,
            "callout": self.callout(one),
            "features": one.features,
            "datums": one.datums,
            "nominal": exact(one.requirement.nominal()),
            "lower_limit": exact(one.requirement.lower_limit()),
            "upper_limit": exact(one.requirement.upper_limit()),
            "unit": cell(one.requirement.unit()),
            "criticality": one.criticality,
            "location": one.location,
            "problem": one.problem,
            "remarks": one.remarks,
        })
    }

    fn cells(&self, file: &str, one: &Characteristic) -> [String; 13] {
        [
            file.to_owned(),
            cell(one.item_id.as_ref()),
            cell(one.nominal_id.as_ref().filter(|_| one.item_id.is_none())),
            one.designator.clone(),
            if one.name == one.designator { String::new() } else { one.name.clone() },
            one.kind.clone(),
            self.callout(one),
            cell(one.requirement.nominal()),
            cell(one.requirement.lower_limit()),
            cell(one.requirement.upper_limit()),
            cell(one.requirement.unit()),
            one.features.join(", "),
            [&*one.problem, &one.remarks].join("; ").trim_matches([';', ' ']).to_owned(),
        ]
    }
}

pub(crate) fn run(options: &Options, reading: &Reading) -> Result<Status> {
    let (paths, mut files) = (expand(&options.files)?, Vec::new());
    let outcome = batch::each(
        &paths,
        reading,
        |documents| characteristics::list(&documents.index()),
        |path, list| files.push((path.display().to_string(), list)),
    )?;
    let all = || files.iter().flat_map(|(file, list)| list.iter().map(move |one| (&**file, one)));
    let printed = match options.format {
        Format::Csv => characteristics::write_csv(all(), options.ascii, io::stdout().lock()).map_err(Into::into),
        Format::Json => output::print_json(all().map(|(file, one)| options.to_json(file, one))),
        Format::Table => {
            let has_many_files = paths != options.files || paths.len() > 1;
            let rows: Vec<_> =
                all().map(|(file, one)| options.cells(if has_many_files { file } else { "" }, one)).collect();
            let titles = [
                "FILE",
                "ITEM",
                "NOMINAL ID",
                "DESIGNATOR",
                "NAME",
                "KIND",
                "CALLOUT",
                "NOMINAL",
                "LOWER",
                "UPPER",
                "UNIT",
                "FEATURES",
                "REMARKS",
            ];
            let summary = outcome.caveat() + &counted(rows.len(), "characteristic");
            output::print(&output::table(titles, &rows)).map(|()| output::say(&summary))
        }
    };
    Ok(outcome.status.with(printed))
}
