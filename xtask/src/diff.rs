use std::io::Write;
use std::path::Path;

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use qif_codegen::{Bindings, Builder, Verdict};

use crate::Adjustments;
use crate::releases::Release;

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Markdown,
    Json,
}

#[derive(Args)]
pub(crate) struct Options {
    /// A release such as 2.0, a root XSD, or a schema graph
    old: String,
    /// The same for the newer side
    new: String,
    /// How to print the changes
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Exit with 1 if any change breaks callers
    #[arg(long)]
    deny_breaking: bool,
    #[command(flatten)]
    adjustments: Adjustments,
}

fn load(side: &str, releases: &[Release], adjustments: &Adjustments) -> Result<Bindings> {
    let path = Path::new(side);
    Ok(match releases.iter().find(|release| release.name == side) {
        Some(release) => release.builder(false)?.0.build()?,
        None if !path.exists() => {
            let names: Vec<&str> = releases.iter().map(|release| &*release.name).collect();
            bail!("{side} is no file, and none of the releases {}", names.join(", "))
        }
        None if path.extension().is_some_and(|extension| extension == "json") => Builder::from_graph(path).build()?,
        // A name to settle may be on one side only.
        None => adjustments.builder(path).build().or_else(|error| {
            Adjustments { map: adjustments.map.clone(), rename: Vec::new() }.builder(path).build().map_err(|_| error)
        })?,
    })
}

pub(crate) fn run(workspace: &Path, options: &Options) -> Result<bool> {
    let releases = Release::all(workspace)?;
    let diff = load(&options.old, &releases, &options.adjustments)?.diff(&load(
        &options.new,
        &releases,
        &options.adjustments,
    )?);
    let text = match options.format {
        Format::Text => diff.to_string(),
        Format::Markdown => diff.to_markdown(),
        Format::Json => diff.to_json(),
    };
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(!options.deny_breaking || diff.verdict != Verdict::Major),
    }
}
