//! CSV as spreadsheets save it.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use qif_model::{Error, Result, Rule};

/// The cells of a row that has any, with the line on which it starts.
pub(super) type Line = (usize, Vec<String>);

pub(super) const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];

/// Whether bytes that are not valid UTF-8 are still more like it than like a code page.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let wide = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|letter| !letter.is_ascii());
    wide.count() >= bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count()
}

/// The text, and whether its encoding is a guess: what is neither UTF-8 nor UTF-16 is taken as Windows' western code page.
pub(super) fn decoded(bytes: &[u8]) -> Result<(Cow<'_, str>, bool)> {
    let (encoding, mark) = match (Encoding::for_bom(bytes), bytes, std::str::from_utf8(bytes)) {
        (Some(marked), ..) => marked,
        (_, [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..], _) => {
            return Err(Error::new(Rule::Encoding, "it is a workbook; save the sheet as CSV"));
        }
        (_, [_, 0, ..], _) => (UTF_16LE, 0),
        (_, [0, _, ..], _) => (UTF_16BE, 0),
        (.., Ok(text)) => return Ok((text.into(), false)),
        (.., Err(fault)) if is_mostly_utf8(bytes) => {
            let line = 1 + bytes[..fault.valid_up_to()].iter().filter(|byte| **byte == b'\n').count();
            let message = format!("row {line} is not UTF-8, though other text is; save the sheet again as UTF-8");
            return Err(Error::new(Rule::Encoding, message));
        }
        _ => (WINDOWS_1252, 0),
    };
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
    let text = text.ok_or_else(|| Error::new(Rule::Encoding, format!("it is not valid {}", encoding.name())))?;
    Ok((text, encoding == WINDOWS_1252))
}

/// Without the apostrophe that keeps a spreadsheet from taking text for a formula.
fn cell(text: &str) -> String {
    // A line break at the start may be all that shows a stray quote.
    let text =
        text.trim_end().trim_start_matches(|letter: char| letter.is_whitespace() && !matches!(letter, '\r' | '\n'));
    text.strip_prefix('\'')
        .filter(|rest| rest.trim_start().starts_with(['=', '+', '-', '@']))
        .unwrap_or(text)
        .to_owned()
}

pub(super) fn lines(text: &str, separator: u8) -> impl Iterator<Item = Line> {
    let reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let (bytes, mut counted, mut line) = (text.as_bytes(), 0, 1);
    let records = reader.into_byte_records().flatten().map(move |record| {
        // A record's position is before the empty lines that precede it.
        let mut start = record.position().map_or(counted, |position| position.byte() as usize);
        start += bytes[start..].iter().take_while(|byte| matches!(byte, b'\r' | b'\n')).count();
        let is_break = |at: &usize| bytes[*at] == b'\n' || (bytes[*at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'));
        line += (counted..start).filter(is_break).count();
        counted = start;
        (line, record.iter().map(|field| cell(&String::from_utf8_lossy(field))).collect::<Vec<_>>())
    });
    records.filter(|(_, cells)| cells.iter().any(|cell| !cell.is_empty()))
}
