//! Data goes to standard output, and messages to standard error.

use std::io::{self, Write};
use std::path::Path;

use clap::builder::styling::{AnsiColor, Style};
use qif_model::{AnyDocument, Decimal, Finding, Result, Severity, WriteOptions};
use serde::Serializer;
use unicode_width::UnicodeWidthStr;

use crate::input::{Reading, is_stream};

/// Text from a document, without the control characters that a terminal would act on.
pub(crate) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

pub(crate) fn style(severity: Severity) -> Style {
    if severity == Severity::Error { AnsiColor::Red } else { AnsiColor::Yellow }.on_default().bold()
}

/// A finding on one line, in colour. The stream takes that out where it is not wanted.
pub(crate) fn line(finding: &Finding) -> String {
    let style = style(finding.severity);
    format!("{style}{}[{}]{style:#}: {}", finding.severity, finding.rule, printable(&finding.to_string()))
}

pub(crate) fn say(message: &str) {
    // With standard error closed there is nobody to tell.
    _ = writeln!(anstream::stderr(), "{message}");
}

pub(crate) fn tell(finding: &Finding) {
    say(&line(finding));
}

/// Writes to standard output, or replaces a file once the new one is complete.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    if !is_stream(path) {
        return qif_model::replace_file(path, bytes);
    }
    let mut out = io::stdout().lock();
    Ok(out.write_all(bytes).and_then(|()| out.flush())?)
}

pub(crate) fn write_document(path: &Path, document: &AnyDocument, is_compact: bool, reading: &Reading) -> Result<()> {
    let mut layout = WriteOptions::default();
    (layout.compact, layout.limits) = (is_compact, reading.options().limits);
    let (xml, warnings) = document.to_vec_with(&layout)?;
    warnings.iter().for_each(tell);
    write(path, &xml)
}

pub(crate) fn print(text: &str) -> Result<()> {
    write(Path::new("-"), text.as_bytes())
}

/// An array, without holding all of its objects at once.
pub(crate) fn print_json(objects: impl Iterator<Item = serde_json::Value>) -> Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    serde_json::Serializer::pretty(&mut out).collect_seq(objects).map_err(io::Error::from)?;
    Ok(writeln!(out).and_then(|()| out.flush())?)
}

/// Aligned columns. One that is empty in every row is left out.
pub(crate) fn table<const N: usize>(titles: [&str; N], rows: &[[String; N]]) -> String {
    let width = |column: usize| rows.iter().map(|row| printable(&row[column]).width()).max().filter(|width| *width > 0);
    let columns: Vec<(usize, usize)> =
        (0..N).filter_map(|column| Some((column, width(column)?.max(titles[column].len())))).collect();
    let line = |cells: [&str; N]| {
        // A very long cell sticks out rather than widening its column.
        let padded = columns.iter().map(|(column, width)| {
            let cell = printable(cells[*column]);
            let room = width.min(&60).saturating_sub(cell.width());
            cell + &" ".repeat(room + 2)
        });
        padded.collect::<String>().trim_end().to_owned() + "\n"
    };
    let body = rows.iter().map(|row| line(row.each_ref().map(String::as_str)));
    (!rows.is_empty()).then(|| line(titles)).into_iter().chain(body).collect()
}

pub(crate) fn cell(value: Option<&impl ToString>) -> String {
    value.map(ToString::to_string).unwrap_or_default()
}

/// As text, since readers of JSON would round a number.
pub(crate) fn exact(number: Option<&Decimal>) -> Option<String> {
    number.map(Decimal::to_string)
}

/// "1 file", "2 files".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
