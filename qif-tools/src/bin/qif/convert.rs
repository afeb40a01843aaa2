use std::io;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use qif_model::{Result, WriteOptions};

use crate::input::Reading;
use crate::output;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Xml,
    Json,
}

#[derive(Args)]
pub(crate) struct Options {
    /// The document, or - for standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The new file, or - for standard output. It may be IN
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// [default: JSON if OUT ends in .json, else XML]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Leave out line breaks and indentation
    #[arg(long)]
    compact: bool,
}

pub(crate) fn run(options: &Options, reading: &Reading) -> Result<()> {
    let document = reading.document(&options.input)?;
    let ends_in_json = options.output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
    if options.format.map_or(ends_in_json, |format| format == Format::Json) {
        let json =
            if options.compact { serde_json::to_string(&document) } else { serde_json::to_string_pretty(&document) };
        return output::write(&options.output, (json.map_err(io::Error::from)? + "\n").as_bytes());
    }
    let mut layout = WriteOptions::default();
    (layout.compact, layout.limits) = (options.compact, reading.options().limits);
    let (xml, warnings) = document.to_vec_with(&layout)?;
    warnings.iter().for_each(output::tell);
    output::write(&options.output, &xml)
}
