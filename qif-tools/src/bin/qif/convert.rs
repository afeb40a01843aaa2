use std::borrow::Cow;
use std::io;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use encoding_rs::{Encoding, UTF_8};
use qif_model::units::{DimensionKind, Unit};
use qif_model::{AnyDocument, Document, Error, Finding, ReadOptions, Result, Rule};

use crate::input::{Reading, in_file};
use crate::{links, output};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Xml,
    Json,
}

#[derive(Args)]
pub(crate) struct Options {
    /// The document, as XML or JSON, or - for standard input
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
    /// Convert every length to this unit, such as mm or inch, and every area to its square
    #[arg(long, value_name = "NAME")]
    unit: Option<String>,
}

/// The text of what starts as a JSON object does. Tools on Windows put a byte order mark first, or write UTF-16.
fn json_in(bytes: &[u8]) -> Option<Option<Cow<'_, str>>> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((UTF_8, 0));
    let first = bytes[mark..].iter().find(|byte| !byte.is_ascii_whitespace() && **byte != 0);
    (first == Some(&b'{')).then(|| encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]))
}

fn from_json(bytes: &[u8], options: &ReadOptions) -> Result<(AnyDocument, Vec<Finding>)> {
    let text = json_in(bytes).flatten().ok_or_else(|| Error::new(Rule::Encoding, "the JSON is not valid UTF-8"))?;
    let mut deserializer = serde_json::Deserializer::from_str(&text);
    // The options have the limit.
    deserializer.disable_recursion_limit();
    let read = AnyDocument::deserialize_with(&mut deserializer, options)?;
    deserializer.end().map_err(|error| Error::new(Rule::JsonSyntax, error.to_string()))?;
    Ok(read)
}

/// A usual one, or else one that the document declares.
fn unit_named(document: &AnyDocument, name: &str) -> Result<Unit> {
    let declared = || document.index().unit_named(document.root(), DimensionKind::Length, name).ok();
    let message = || {
        format!(
            "{name:?} is no unit of length; expected mm, inch, m, cm, um, nm, foot or one that the document declares"
        )
    };
    Ok(Unit::of_length(name).or_else(declared).ok_or_else(|| io::Error::other(message()))?)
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
    let bytes = reading.bytes(&options.input)?;
    let mut document =
        reading.read(&options.input, &bytes, if json_in(&bytes).is_some() { from_json } else { in_its_own_release })?;
    drop(bytes);
    if let Some(name) = &options.unit {
        let unit = unit_named(&document, name)?;
        let converted = qif_tools::units::convert(&reading.link(document, &options.input), &unit);
        let warnings;
        (document, warnings) = converted.map_err(|error| in_file(error.into_finding(), &options.input))?;
        warnings.into_iter().for_each(|warning| output::tell(&in_file(warning, &options.input)));
    }
    let ends_in_json = options.output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
    if options.format.map_or(ends_in_json, |format| format == Format::Json) {
        let json =
            if options.compact { serde_json::to_string(&document) } else { serde_json::to_string_pretty(&document) };
        output::write(&options.output, (json.map_err(io::Error::from)? + "\n").as_bytes())?;
    } else {
        output::write_document(&options.output, &document, options.compact, reading)?;
    }
    links::warn_of_lost(&document, [&options.input, &options.output], &|_| None, reading);
    Ok(())
}
