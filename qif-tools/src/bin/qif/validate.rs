use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use clap::{Args, ValueEnum};
use indicatif::ProgressBar;
use qif_model::{Error, Finding, Report, Result, Severity, ValidateOptions};
use qif_tools::upgrade;
use serde_json::{Value, json};

use crate::Status;
use crate::input::{Reading, expand, is_stream};
use crate::output::{self, counted};

#[derive(Clone, Copy, ValueEnum)]
enum Only {
    /// Exactly what an XSD validator checks
    Schema,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

#[derive(Args)]
pub(crate) struct Options {
    /// Documents, or folders whose *.qif files are checked; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Leave out the standard's further rules
    #[arg(long, value_enum)]
    only: Option<Only>,
    /// How to print the findings
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Show the source line of each finding also when not in a terminal
    #[arg(long)]
    show_source: bool,
    /// How far a unit vector's length may be from 1
    #[arg(long, value_name = "X", default_value_t = ValidateOptions::default().unit_vector_tolerance)]
    unit_vector_tolerance: f64,
    /// The same for a measured one
    #[arg(long, value_name = "X", default_value_t = ValidateOptions::default().measured_vector_tolerance)]
    measured_vector_tolerance: f64,
    /// How far, relatively, a well-known unit's factor may be from the usual one
    #[arg(long, value_name = "X", default_value_t = ValidateOptions::default().unit_factor_tolerance)]
    unit_factor_tolerance: f64,
    /// The highest degree of a NURBS surface that draws no warning
    #[arg(long, value_name = "N", default_value_t = ValidateOptions::default().max_surface_degree)]
    max_surface_degree: u64,
    /// The most segments of a polyline that draw no warning
    #[arg(long, value_name = "N", default_value_t = ValidateOptions::default().max_polyline_segments)]
    max_polyline_segments: u64,
}

/// Validates on every core. The reports are in the order of the files.
fn validate_all(
    files: &[PathBuf],
    piped: &[u8],
    options: &ValidateOptions,
    reading: &Reading,
) -> Result<Vec<Result<Report>>> {
    let progress = if files.len() > 1 { ProgressBar::new(files.len() as u64) } else { ProgressBar::hidden() };
    let (next, reports) = (AtomicUsize::new(0), files.iter().map(|_| OnceLock::new()).collect::<Vec<_>>());
    let work = || {
        let claimed = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        for (file, report) in claimed.map_while(|index| files.get(index).zip(reports.get(index))) {
            let mut options = options.clone();
            options.location = Some(file.clone());
            report.get_or_init(|| match is_stream(file) {
                true => Ok(upgrade::validate(piped, &options)),
                false => upgrade::validate_path(file, &options),
            });
            progress.inc(1);
        }
    };
    std::thread::scope(|scope| {
        // To learn the number of cores takes a look at several files.
        let cores = if files.len() > 1 { std::thread::available_parallelism().map_or(1, usize::from) } else { 1 };
        let helpers = cores.min(files.len()).saturating_sub(1);
        (0..helpers).try_for_each(|_| reading.thread().spawn_scoped(scope, work).map(drop)).map(|()| work())
    })?;
    progress.finish_and_clear();
    Ok(reports.into_iter().filter_map(OnceLock::into_inner).collect())
}

/// The stretch of a line around a finding, and a mark under the place.
fn excerpt(lines: &[&str], finding: &Finding) -> Option<String> {
    const BEFORE: usize = 40;
    const SHOWN: usize = 110;
    let (number, column) = (finding.line?, finding.column?.checked_sub(1)?);
    let skipped = column.saturating_sub(BEFORE);
    let mut rest = lines.get(number.checked_sub(1)?)?.chars().skip(skipped);
    let shown = output::printable(&rest.by_ref().take(SHOWN).collect::<String>());
    let cut = |is_cut: bool| if is_cut { "…" } else { "" };
    let (style, indent) = (output::style(finding.severity), column - skipped + usize::from(skipped > 0));
    Some(format!(
        "{number:>7} | {}{shown}{}\n{:>7} | {:indent$}{style}^{style:#}",
        cut(skipped > 0),
        cut(rest.next().is_some()),
        "",
        ""
    ))
}

fn print_text(file: &Path, piped: &[u8], findings: &[Finding], shows_source: bool) -> io::Result<()> {
    let has_source = shows_source && file.is_file() && findings.iter().any(|finding| finding.line.is_some());
    let bytes = if has_source { std::fs::read(file).unwrap_or_default() } else { Vec::new() };
    let text = qif_model::decode(if is_stream(file) && shows_source { piped } else { &bytes })
        .unwrap_or_default()
        .replace("\r\n", "\n");
    let lines: Vec<&str> = text.split(['\n', '\r']).filter(|_| !text.is_empty()).collect();
    let mut out = anstream::stdout().lock();
    for finding in findings {
        writeln!(out, "{}", output::line(finding))?;
        excerpt(&lines, finding).map_or(Ok(()), |excerpt| writeln!(out, "{excerpt}"))?;
    }
    Ok(())
}

fn to_json(finding: &Finding) -> Value {
    json!({
        "file": finding.file.as_ref().map(|file| file.to_string_lossy()),
        "rule": finding.rule.as_str(),
        "severity": finding.severity.to_string(),
        "line": finding.line,
        "column": finding.column,
        "path": finding.path,
        "message": finding.message,
    })
}

pub(crate) fn run(arguments: &Options, reading: &Reading) -> Result<Status> {
    let mut options = ValidateOptions::default();
    (options.only_schema, options.read) = (arguments.only.is_some(), reading.options());
    (options.unit_vector_tolerance, options.unit_factor_tolerance) =
        (arguments.unit_vector_tolerance, arguments.unit_factor_tolerance);
    (options.max_surface_degree, options.max_polyline_segments) =
        (arguments.max_surface_degree, arguments.max_polyline_segments);
    options.measured_vector_tolerance = arguments.measured_vector_tolerance;
    let files = expand(&arguments.files)?;
    let mut piped = Vec::new();
    if files.iter().any(|file| is_stream(file)) {
        io::stdin().take(options.read.limits.bytes.saturating_add(1)).read_to_end(&mut piped)?;
    }
    let reports = validate_all(&files, &piped, &options, reading)?;

    let statuses: Vec<Status> = reports
        .iter()
        .map(|report| {
            report
                .as_ref()
                .map_or(Status::Unusable, |report| if report.is_valid() { Status::Fine } else { Status::Faulty })
        })
        .collect();
    reports.iter().filter_map(|report| report.as_ref().err()).for_each(|error: &Error| output::tell(error));
    let readable =
        || files.iter().zip(&reports).filter_map(|(file, report)| Some((file, &report.as_ref().ok()?.findings)));
    let findings = || readable().flat_map(|(_, findings)| findings);
    let shows_source = arguments.show_source || io::stdout().is_terminal();
    let printed = match arguments.format {
        Format::Json => output::print_json(findings().map(to_json)),
        Format::Text => readable()
            .try_for_each(|(file, findings)| print_text(file, &piped, findings, shows_source))
            .map_err(Error::from),
    };
    let verdict = statuses.iter().copied().max().unwrap_or(Status::Fine);
    // A closed pipe must not turn a faulty document into a fine one.
    if let Err(error) = printed {
        return Ok(verdict.max(Status::after(&error)));
    }
    let files_with = |status| statuses.iter().filter(|other| **other == status).count();
    let with = |severity, noun| counted(findings().filter(|finding| finding.severity == severity).count(), noun);
    let unreadable = Some(files_with(Status::Unusable))
        .filter(|count| *count > 0)
        .map_or(String::new(), |count| format!(", {count} unreadable"));
    let (valid, faulty, errors, warnings) = (
        files_with(Status::Fine),
        files_with(Status::Faulty),
        with(Severity::Error, "error"),
        with(Severity::Warning, "warning"),
    );
    output::say(&format!(
        "{}: {valid} valid, {faulty} faulty{unreadable}; {errors}, {warnings}",
        counted(files.len(), "file")
    ));
    Ok(verdict)
}
