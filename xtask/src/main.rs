//! The project's commands: thin ones over `qif-codegen`.

mod add;
mod codegen;
mod diff;
mod install;
mod model;
mod releases;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::Result;
use clap::{Args, Parser, Subcommand};
use qif_codegen::Builder;

const EXAMPLES: &str = "\
Examples:
  cargo xtask codegen                                  regenerate qif-model
  cargo xtask codegen --schema shop.xsd --out shop     a standalone crate for any schema
  cargo xtask diff 2.0 3.0 --format markdown           a migration guide
  cargo xtask schemas install ~/Downloads/QIF3.zip     install DMSC's files
  cargo xtask schemas add ~/QIF2.1                     build another release in

Exit status: 0 fine; 1 a faulty schema, stale output or a denied change; 2 wrong usage or I/O.";

/// Generates Rust bindings from QIF's schemas, and compares them.
#[derive(Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask", after_help = EXAMPLES)]
struct Cli {
    /// The folder that holds xsd/ and qif-model/
    #[arg(long, global = true, hide = true, default_value_os_t = checkout())]
    workspace: PathBuf,
    #[command(subcommand)]
    task: Task,
}

#[derive(Subcommand)]
enum Task {
    /// Regenerate qif-model, or generate a crate for any schema
    Codegen(codegen::Options),
    /// Compare the generated APIs of two releases or schemas
    Diff(diff::Options),
    /// Install DMSC's schemas, or add a release
    #[command(subcommand)]
    Schemas(Schemas),
    /// Measure speed, memory and build time beside the peers
    Bench {
        /// Run only these parts: read, validate, scale, parts, stats, awkward, upgrade, build, install, clone, codegen
        parts: Vec<String>,
    },
}

#[derive(Subcommand)]
enum Schemas {
    /// Put the official files into xsd/RELEASE/official, after checking their hashes
    Install(install::Options),
    /// Add a release to qif-model, given its folder of XSDs
    Add(add::Options),
}

/// Help for a schema that cannot be turned into Rust by itself.
#[derive(Args)]
struct Adjustments {
    /// Read FILE where the schema imports LOCATION; nothing is ever fetched
    #[arg(long, value_name = "LOCATION=FILE", value_parser = pair)]
    map: Vec<(String, String)>,
    /// Settle a collision: SomeType=Name, SomeType/Child=name or SomeType/@attribute=name
    #[arg(long, value_name = "XSD=RUST", value_parser = pair)]
    rename: Vec<(String, String)>,
}

impl Adjustments {
    fn apply(&self, builder: Builder) -> Builder {
        let mapped = self.map.iter().fold(builder, |builder, (location, file)| builder.map(location, file));
        self.rename.iter().fold(mapped, |builder, (xsd, rust)| builder.rename(xsd, rust))
    }
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    text.rsplit_once('=')
        .map(|(left, right)| (left.to_owned(), right.to_owned()))
        .ok_or("expected two parts with = between them")
}

/// The checkout that is being worked in. Cargo says so at run time, since a build may have been moved.
fn checkout() -> PathBuf {
    let xtask = std::env::var_os("CARGO_MANIFEST_DIR").map_or(env!("CARGO_MANIFEST_DIR").into(), PathBuf::from);
    xtask.parent().map_or(xtask.clone(), Path::to_owned)
}

/// Says whether all was well.
fn run(Cli { workspace, task }: Cli) -> Result<bool> {
    match task {
        Task::Codegen(options) => codegen::run(&workspace, &options),
        Task::Diff(options) => diff::run(&workspace, &options),
        Task::Schemas(Schemas::Install(options)) => install::run(&workspace, &options),
        Task::Schemas(Schemas::Add(options)) => {
            add::run(&workspace, &options).and_then(|()| codegen::model(&workspace, false, false))
        }
        Task::Bench { parts } => {
            let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
            cargo
                .current_dir(workspace)
                .args(["bench", "--quiet", "--package", "qif-tests", "--bench", "peers", "--"])
                .args(parts);
            Ok(cargo.status()?.success())
        }
    }
}

fn main() -> ExitCode {
    match run(Cli::parse()) {
        Ok(is_well) => ExitCode::from(u8::from(!is_well)),
        Err(error) => {
            eprintln!("error: {error:#}");
            let is_faulty_schema = error.downcast_ref::<qif_codegen::Error>().is_some_and(|error| !error.is_io());
            ExitCode::from(if is_faulty_schema { 1 } else { 2 })
        }
    }
}
