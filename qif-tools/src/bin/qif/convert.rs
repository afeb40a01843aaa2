use std::io;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use qif_model::{AnyDocument, Finding, ReadOptions, Result, Rule, WriteOptions};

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

fn in_its_own_release(bytes: &[u8], options: &ReadOptions) -> Result<(AnyDocument, Vec<Finding>)> {
    AnyDocument::from_slice_with(bytes, options).map_err(|error| {
        let mut finding = error.into_finding();
        if finding.rule == Rule::UnsupportedRelease && qif_tools::upgrade::is_needed(bytes, options) {
            finding.message =
                "the document is QIF 2.1, which cannot be written again, since its schemas are not public. \
                               `qif upgrade IN -o OUT` turns it into 3.0"
                    .to_owned();
        }
        finding.into()
    })
}

pub(crate) fn run(options: &Options, reading: &Reading) -> Result<()> {
    let document = reading.read(&options.input, &reading.bytes(&options.input)?, in_its_own_release)?;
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
