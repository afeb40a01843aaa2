use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use qif_model::{Error, Finding, Result, Severity, ValidateOptions};
use qif_tools::upgrade;
use serde_json::{Value, json};

use crate::input::{Reading, expand, is_stream};
use crate::output::{self, counted};
use crate::{Status, batch};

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
    options.is_last = files.len() == 1;
    let mut piped = Vec::new();
    if files.iter().any(|file| is_stream(file)) {
        io::stdin().take(options.read.limits.bytes.saturating_add(1)).read_to_end(&mut piped)?;
    }
    let validate = |file: &Path| {
        let mut options = options.clone();
        options.location = Some(file.to_owned());
        if is_stream(file) { Ok(upgrade::validate(&piped, &options)) } else { upgrade::validate_path(file, &options) }
    };
    let mut reports = Vec::new();
    batch::in_order(&files, reading, validate, |_, report, _| reports.push(report))?;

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
    if printed.is_err() {
        return Ok(verdict.with(printed));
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
