use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use qif_codegen::internals::{build_with_optional_renames, used_by};
use qif_codegen::{Builder, Verdict};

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
    /// List only the changes that the Rust source in this folder can meet, with their lines
    #[arg(long, value_name = "FOLDER")]
    used_by: Option<PathBuf>,
    #[command(flatten)]
    adjustments: Adjustments,
}

fn builder(side: &str, releases: &[Release]) -> Result<Builder> {
    let path = Path::new(side);
    Ok(match releases.iter().find(|release| release.name == side) {
        Some(release) => release.builder(false)?.0,
        None if !path.exists() => {
            let names: Vec<&str> = releases.iter().map(|release| &*release.name).collect();
            bail!("{side} is no file, and none of the releases {}", names.join(", "))
        }
        None if path.extension().is_some_and(|extension| extension == "json") => Builder::from_graph(path),
        None => Builder::new(path),
    })
}

pub(crate) fn run(workspace: &Path, options: &Options) -> Result<bool> {
    let releases = Release::all(workspace)?;
    // A name to settle may be on one side only.
    let renamed: Vec<&str> = options.adjustments.rename.iter().map(|(xsd, _)| &**xsd).collect();
    let load = |side: &str| {
        anyhow::Ok(build_with_optional_renames(&options.adjustments.apply(builder(side, &releases)?), &renamed)?)
    };
    let ((old, not_in_old), (new, not_in_new)) = (load(&options.old)?, load(&options.new)?);
    if let Some(xsd) = not_in_old.iter().find(|xsd| not_in_new.contains(xsd)) {
        bail!("neither side has {xsd} to rename; expected Type, Type/Child or Type/@attribute");
    }
    let (text, verdict) = match &options.used_by {
        None => {
            let diff = old.diff(&new);
            let text = match options.format {
                Format::Text => diff.to_string(),
                Format::Markdown => diff.to_markdown(),
                Format::Json => diff.to_json(),
            };
            (text, diff.verdict)
        }
        Some(folder) => {
            let impact = used_by(&old, &new, folder)?;
            let text = match options.format {
                Format::Text => impact.to_string(),
                Format::Markdown => impact.to_markdown(),
                Format::Json => impact.to_json(),
            };
            (text, impact.verdict)
        }
    };
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(!options.deny_breaking || verdict != Verdict::Major),
    }
}
