use std::io;
use std::path::PathBuf;

use clap::Args;
use qif_model::Result;
use qif_tools::record::Recording;
use qif_tools::results::{self, Verdict};

use crate::input::{Reading, in_file, is_same_file};
use crate::output::{self, counted};

#[derive(Args)]
pub(crate) struct Options {
    /// A plan or a model, or - for standard input
    plan: PathBuf,
    /// The measured values, as CSV; - is standard input. Without it, the empty sheet is printed
    #[arg(value_name = "VALUES.csv", requires = "output", conflicts_with = "sheet")]
    values: Option<PathBuf>,
    /// The results, or the empty sheet; - is standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Print the empty sheet, with a row for each value to measure
    #[arg(long)]
    sheet: bool,
    /// Write just the results, with a link to the plan, and not a copy of the plan with them in it
    #[arg(long, requires = "values")]
    link: bool,
    /// The serial number of the part, where the sheet gives none
    #[arg(long, requires = "values", value_name = "TEXT")]
    serial: Option<String>,
}

pub(crate) fn run(options: &Options, reading: &Reading) -> Result<()> {
    let out = options.output.clone().unwrap_or("-".into());
    let needs_plan = options.link || options.values.is_none();
    if options.values.iter().chain(needs_plan.then_some(&options.plan)).any(|input| is_same_file(input, &out)) {
        return Err(
            io::Error::other(format!("the output would replace {}, which it is made from", out.display())).into()
        );
    }
    let plan = reading.linked(&options.plan)?;
    let mut recording = Recording::of(&plan).map_err(|error| in_file(error.into_finding(), &options.plan))?;
    let Some(values) = &options.values else {
        if out.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("qif")) {
            return Err(io::Error::other("no VALUES.csv is given, and the empty sheet is no QIF file").into());
        }
        let mut sheet = Vec::new();
        recording.write_sheet(&mut sheet)?;
        return output::write(&out, &sheet);
    };
    let added = recording.add_sheet(options.serial.as_deref().unwrap_or_default(), &reading.bytes(values)?);
    for warning in added.map_err(|error| in_file(error.into_finding(), values))? {
        output::tell(&in_file(warning, values));
    }
    let document = if options.link { recording.linked(&out)? } else { recording.in_plan(&out)? };
    output::write_document(&out, &document, false, reading)?;

    let parts = results::parts(&plan.index_with(&document));
    let with = |verdict| format!("{} {verdict}", parts.iter().filter(|part| part.verdict == verdict).count());
    let counts = [Verdict::Pass, Verdict::Fail, Verdict::Incomplete].map(with);
    output::say(&format!("{}: {}", counted(parts.len(), "part"), counts.join(", ")));
    Ok(())
}
