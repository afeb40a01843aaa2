use std::io;
use std::path::PathBuf;

use clap::Args;
use qif_model::{Decimal, Result};
use qif_tools::stats::{self, Batch, Capability, LARGEST_SUBGROUP, Study};
use serde_json::{Value, json};

use crate::Status;
use crate::batch;
use crate::input::{Reading, expand, is_same_file, is_stream};
use crate::inspection::Format;
use crate::output::{self, cell, counted, exact};

#[derive(Args)]
pub(crate) struct Options {
    /// Documents with results, or folders whose *.qif files are read; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// How to print the rows
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    /// Take so many parts in a row as a subgroup, for Cp and Cpk
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=LARGEST_SUBGROUP as i64))]
    subgroup: u8,
    /// Also write the study as QIF 3.0. With -, that is all that is printed
    #[arg(short, long, value_name = "OUT.qif")]
    output: Option<PathBuf>,
}

fn to_json(one: &Capability) -> Value {
    json!({
        "item_id": one.item_id.map(|id| id.0),
        "name": one.name,
        "kind": one.kind,
        "features": one.features,
        "unit": cell(one.unit.as_ref()),
        "count": one.count,
        "failed": one.failed,
        "mean": exact(one.mean.as_ref()),
        "std_dev": exact(one.std_dev.as_ref()),
        "min": exact(one.min.as_ref()),
        "max": exact(one.max.as_ref()),
        "cp": exact(one.cp.as_ref()),
        "cpk": exact(one.cpk.as_ref()),
        "pp": exact(one.pp.as_ref()),
        "ppk": exact(one.ppk.as_ref()),
        "designator": one.designator,
        "nominal": exact(one.nominal.as_ref()),
        "lower_limit": exact(one.lower_limit.as_ref()),
        "upper_limit": exact(one.upper_limit.as_ref()),
        "left_out": one.left_out,
        "repeated": one.repeated,
        "out_of_control": one.out_of_control(),
        "reason": one.reason,
        "product": one.product,
    })
}

fn cells(one: &Capability, names_product: bool) -> [String; 17] {
    // Three figures of the spread, and the other numbers to the same place.
    let spread =
        one.std_dev.as_ref().map(|spread| spread.round_significant(3)).filter(|spread| *spread != Decimal::ZERO);
    let places = spread.as_ref().map_or(9, |spread| spread.decimal_places().min(20)) as u16;
    let number =
        |number: &Option<Decimal>| cell(number.as_ref().map(|number| number.round(places).normalized()).as_ref());
    let index = |index: &Option<Decimal>| cell(index.as_ref().map(|index| index.round(3)).as_ref());
    [
        if names_product { one.product.clone() } else { String::new() },
        cell(one.item_id.as_ref()),
        one.name.clone(),
        one.kind.clone(),
        one.features.join(", "),
        one.count.to_string(),
        one.failed.to_string(),
        number(&one.mean),
        number(&one.std_dev),
        number(&one.min),
        number(&one.max),
        cell(one.unit.as_ref()),
        index(&one.cp),
        index(&one.cpk),
        index(&one.pp),
        index(&one.ppk),
        one.reason.clone(),
    ]
}

pub(crate) fn run(options: &Options, reading: &Reading) -> Result<Status> {
    let (paths, mut study) = (expand(&options.files)?, Study::default());
    if let Some(out) = options.output.as_ref().filter(|out| options.files.iter().any(|file| is_same_file(file, out))) {
        return Err(
            io::Error::other(format!("the study would replace {}, which it is made from", out.display())).into()
        );
    }
    let mut replaces_results = false;
    let outcome = batch::each(
        &paths,
        reading,
        |documents| Batch::of(&documents.index()),
        |path, batch| {
            replaces_results |= !batch.is_empty() && options.output.as_ref().is_some_and(|out| is_same_file(path, out));
            study.add(batch);
        },
    )?;
    let all = study.capabilities(options.subgroup.into())?;
    match &options.output {
        Some(_) if replaces_results => {
            return Err(io::Error::other("the study would replace results that it is made from").into());
        }
        Some(_) if outcome.unread > 0 => output::say("error: no study is written, since it would lack files"),
        Some(out) => {
            output::write_document(out, &stats::to_document(&all, study.part_count())?.into(), false, reading)?
        }
        None => {}
    }
    let print = || match options.format {
        _ if options.output.as_deref().is_some_and(is_stream) => Ok(()),
        Format::Csv => Ok(stats::write_csv(&all, io::stdout().lock())?),
        Format::Json => output::print_json(all.iter().map(to_json)),
        Format::Table => {
            let titles = [
                "PRODUCT", "ITEM", "NAME", "KIND", "FEATURES", "COUNT", "FAILED", "MEAN", "STD DEV", "MIN", "MAX",
                "UNIT", "CP", "CPK", "PP", "PPK", "REASON",
            ];
            let has_several_products = all.windows(2).any(|pair| pair[0].product != pair[1].product);
            let rows: Vec<_> = all.iter().map(|one| cells(one, has_several_products)).collect();
            output::print(&output::table(titles, &rows))?;
            let counts = [counted(all.len(), "characteristic"), counted(study.part_count(), "part")];
            output::say(&(outcome.caveat() + &counts.join(" of ")));
            Ok(())
        }
    };
    Ok(outcome.status.with(print()))
}
