//! The `qif` command.

mod batch;
mod characteristics;
mod convert;
mod input;
mod inspection;
mod links;
mod merge;
mod output;
mod parts;
mod record;
mod report;
mod results;
mod rules;
mod stats;
mod upgrade;
mod validate;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use qif_model::Result;
use qif_tools::summary::Summary;

use input::Reading;

const EXAMPLES: &str = "\
Examples:
  qif info part.qif                            what a file holds
  qif validate incoming/                       check every QIF file in a folder
  qif characteristics model.qif                its tolerances, as the drawing has them
  qif results part.qif --format csv            measurements with their limits
  qif parts --deny-failures results/           a verdict for each part, to gate on
  qif stats results/                           Cp, Cpk, Pp and Ppk
  qif report part.qif -o report.html           a page to send on
  qif report part.qif --form as9102 -o f.xlsx  a first-article form
  qif convert --lenient vendor.qif -o ok.qif   mend what has one meaning
  qif convert part.qif -o part.json            the same data as JSON, and back
  qif convert part.qif --unit mm -o mm.qif     every length in millimetres
  qif record plan.qif -o values.csv            an empty sheet to enter values in
  qif record plan.qif values.csv -o part.qif   those values as judged results
  qif merge results/ -o lot.qif                one file for a lot
  qif upgrade archive/ -o archive-3.0/         QIF 2.0 and 2.1 as 3.0
  qif rules rules.qif plan.qif --sampling 3    points for each feature

Exit status: 0 fine, 1 a faulty document or a denied part, 2 wrong usage or an I/O error.";

/// Reads, checks, converts and explains QIF (ISO 23952) documents.
#[derive(Parser)]
#[command(name = "qif", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Subcommand)]
enum Command {
    /// Write a document again, as XML or as JSON, or in another unit of length
    Convert(convert::Options),
    /// Turn QIF 2.0 and 2.1 documents into valid 3.0
    Upgrade(upgrade::Options),
    /// Check documents against the schema and the standard's further rules
    Validate(validate::Options),
    /// Say what a document is and what it holds
    Info {
        /// The document, or - for standard input
        file: PathBuf,
    },
    /// List what a model, a plan or results ask of a part, as the drawing says it
    Characteristics(characteristics::Options),
    /// List each characteristic measurement with its limits
    Results(results::Options),
    /// Say of each inspected part whether it passes, and why
    Parts(inspection::Options),
    /// Give the mean, spread and capability of each characteristic over many parts
    Stats(stats::Options),
    /// Make a results document from a plan and a sheet of measured values
    Record(record::Options),
    /// Join the results files of one plan into one
    Merge(merge::Options),
    /// Apply sampling and device selection rules to a document's features
    Rules(rules::Options),
    /// Make an inspection report or a first-article form: one self-contained HTML page
    Report(report::Options),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

/// How a command ended. The worse of two is the greater, and each is its exit status.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Fine,
    Faulty,
    Unusable,
}

impl Status {
    /// Tells of an error, and gives the status that it calls for.
    fn after(error: &qif_model::Error) -> Self {
        // Whoever closed the pipe has all that they wanted.
        if error.io_error().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
            return Self::Fine;
        }
        output::tell(error);
        if error.io_error().is_some() { Self::Unusable } else { Self::Faulty }
    }

    /// The status once this has been printed. A closed pipe must not hide a fault.
    fn with(self, printed: Result<()>) -> Self {
        printed.map_or_else(|error| self.max(Self::after(&error)), |()| self)
    }
}

fn run(Cli { command, reading }: Cli) -> Result<Status> {
    match command {
        Command::Convert(options) => convert::run(&options, &reading)?,
        Command::Record(options) => record::run(&options, &reading)?,
        Command::Merge(options) => merge::run(&options, &reading)?,
        Command::Upgrade(options) => return upgrade::run(&options, &reading),
        Command::Validate(options) => return validate::run(&options, &reading),
        Command::Results(options) => return results::run(&options, &reading),
        Command::Parts(options) => return parts::run(&options, &reading),
        Command::Rules(options) => return rules::run(&options, &reading),
        Command::Info { file } => {
            let bytes = reading.bytes(&file)?;
            let mut summary = Summary::of(&reading.read(&file, &bytes, qif_tools::upgrade::read)?);
            if qif_tools::upgrade::is_needed(&bytes, &reading.options()) {
                summary.release = "2.1, shown as upgraded to 3.0";
            }
            let summary = summary.to_string();
            summary.lines().try_for_each(|line| writeln!(io::stdout(), "{}", output::printable(line)))?;
        }
        Command::Report(options) => report::run(&options, &reading)?,
        Command::Characteristics(options) => return characteristics::run(&options, &reading),
        Command::Stats(options) => return stats::run(&options, &reading),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "qif", &mut script);
            io::stdout().write_all(&script)?;
        }
    }
    Ok(Status::Fine)
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    let (fits, thread) = (cli.reading.fits_main_thread(), cli.reading.thread());
    let work = || run(cli).unwrap_or_else(|error| Status::after(&error));
    let status = if fits {
        work()
    } else {
        match thread.spawn(work) {
            Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(error) => Status::after(&error.into()),
        }
    };
    ExitCode::from(status as u8)
}
