use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Args;
use qif_codegen::{Bindings, Builder};

use crate::releases::Release;
use crate::{Adjustments, model};

#[derive(Args)]
#[command(after_help = "Each release comes from its XSDs where QIF_XSD_DIR names a folder with 2.0/ and 3.0/, or \
    where they are installed, and otherwise from the committed schema graph. The output is the same.")]
pub(crate) struct Options {
    /// Write nothing, and exit with 1 if the output is stale
    #[arg(long)]
    check: bool,
    /// Generate a standalone crate from this root XSD
    #[arg(long, value_name = "ROOT.xsd", requires = "out")]
    schema: Option<PathBuf>,
    /// The folder of that crate
    #[arg(long, value_name = "DIR", requires = "schema")]
    out: Option<PathBuf>,
    /// The name of that crate [default: that of its folder]
    #[arg(long, requires = "schema")]
    name: Option<String>,
    /// Copy the schema's annotations into the doc comments, for local use
    #[arg(long)]
    annotations: bool,
    /// Refuse a schema that breaks XSD's own rules, instead of warning
    #[arg(long, requires = "schema")]
    strict: bool,
    #[command(flatten)]
    adjustments: Adjustments,
}

pub(crate) fn run(workspace: &Path, options: &Options) -> Result<bool> {
    let Some((schema, out)) = options.schema.as_ref().zip(options.out.as_ref()) else {
        anyhow::ensure!(
            options.adjustments.map.is_empty() && options.adjustments.rename.is_empty(),
            "--map and --rename need --schema"
        );
        return model(workspace, options.check, options.annotations);
    };
    let bindings = options
        .adjustments
        .apply(Builder::new(schema))
        .annotations(options.annotations)
        .strict(options.strict)
        .build()?;
    warn(&bindings);
    let name = options.name.clone().unwrap_or(crate_name(&std::path::absolute(out)?));
    let files = bindings.to_crate(&name, Some(&crate::checkout().join("qif-runtime")))?;
    if options.check {
        return Ok(report(&files.stale(out)));
    }
    files.write(out)?;
    // The versions that this checkout has are known to build, and are at hand without a network.
    let lock = out.join("Cargo.lock");
    if lock.symlink_metadata().is_err() {
        fs::copy(crate::checkout().join("Cargo.lock"), &lock).with_context(|| lock.display().to_string())?;
    }
    eprintln!("wrote the crate {name} to {}; there, try `cargo run --example roundtrip -- IN OUT`", out.display());
    Ok(true)
}

/// The folder's name, made into one that Cargo allows and that hides no crate which the code needs.
fn crate_name(folder: &Path) -> String {
    let name = folder
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
        .replace(|letter: char| !letter.is_ascii_alphanumeric(), "-");
    let name = name.split('-').filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-");
    // Every keyword and every standard crate is one word.
    let is_safe = name.contains('-')
        && name.starts_with(|first: char| first.is_ascii_alphabetic())
        && !matches!(&*name, "qif-runtime" | "quick-xml" | "encoding-rs");
    match name.chars().next() {
        _ if is_safe => name,
        Some('a'..='z') => format!("{name}-bindings"),
        _ => format!("xsd-bindings-{name}").trim_end_matches('-').to_owned(),
    }
}

fn warn(bindings: &Bindings) {
    bindings.warnings().iter().for_each(|warning| eprintln!("warning: {warning}"));
}

/// Says whether nothing is stale.
fn report(stale: &[PathBuf]) -> bool {
    stale.iter().for_each(|path| eprintln!("stale: {}", path.display()));
    eprintln!(
        "{}",
        if stale.is_empty() { "up to date" } else { "run the command without --check, and commit the result" }
    );
    stale.is_empty()
}

/// Regenerates or checks qif-model and the schema graphs.
pub(crate) fn model(workspace: &Path, check: bool, annotations: bool) -> Result<bool> {
    let releases = Release::all(workspace)?;
    let generate = |release: &Release| {
        let (builder, source) = release.builder(annotations)?;
        let bindings = builder.build()?;
        eprintln!("QIF {} from {}", release.name, source.display());
        warn(&bindings);
        Ok((bindings.graph(), model::Module::of(&release.name, &bindings)?))
    };
    let generated: Result<Vec<_>> = std::thread::scope(|scope| {
        let threads: Vec<_> = releases.iter().map(|release| scope.spawn(|| generate(release))).collect();
        threads
            .into_iter()
            .map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    });
    let (graphs, modules): (Vec<String>, Vec<_>) = generated?.into_iter().unzip();
    let is_stale = |(release, graph): &(&Release, String)| {
        !fs::read_to_string(release.graph()).is_ok_and(|stored| stored == *graph)
    };
    let stale_graphs: Vec<(&Release, String)> = releases.iter().zip(graphs).filter(is_stale).collect();
    let (files, folder) = (model::files(modules), workspace.join("qif-model"));
    let stale: Vec<PathBuf> =
        stale_graphs.iter().map(|(release, _)| release.graph()).chain(files.stale(&folder)).collect();
    if check {
        return Ok(report(&stale));
    }
    files.write(folder)?;
    for (release, graph) in stale_graphs {
        fs::write(release.graph(), graph).with_context(|| release.graph().display().to_string())?;
    }
    eprintln!("{} files changed", stale.len());
    Ok(true)
}
