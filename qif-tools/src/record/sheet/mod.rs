//! The sheet that values are entered in: writing it empty, and reading it filled.

mod columns;
mod table;

use std::io::{self, Write};

use qif_model::{Document, Error, Finding, Id, Result, Rule};

use self::columns::{Column, Header};
use self::table::{Line, SEPARATORS, decoded, lines};
use super::{Measured, Recording};
use crate::notes::warning;
use crate::results::csv::{cell, inert, write};

const TITLES: [&str; 13] = [
    "serial_number",
    "item_id",
    "designator",
    "name",
    "kind",
    "feature",
    "segment",
    "nominal",
    "lower_limit",
    "upper_limit",
    "unit",
    "value",
    "status",
];

fn on_line(line: usize, mut finding: Finding) -> Finding {
    finding.message = format!("row {line}: {}", finding.message);
    (finding.file, finding.line, finding.path) = (None, Some(line), String::new());
    finding
}

fn refusal(message: String) -> Error {
    Error::new(Rule::InvalidValue, message)
}

struct Sheet {
    header: Header,
    separator: u8,
    /// The decimal mark of the first value that has one.
    mark: Option<char>,
}

impl Sheet {
    /// A number as the recording takes it. Other text stays as it is.
    fn value(&mut self, text: &str) -> Result<String> {
        let number = text.replace('\u{2212}', "-");
        let is_number = number.replace(',', ".").parse::<f64>().is_ok();
        let Some(mark) = number.chars().find(|letter| matches!(letter, '.' | ',')).filter(|_| is_number) else {
            return Ok(if is_number { number } else { text.to_owned() });
        };
        if *self.mark.get_or_insert(mark) != mark {
            return Err(refusal(format!(
                "{text} has another decimal mark than the values before it, so one may group thousands"
            )));
        }
        Ok(number.replace(',', "."))
    }

    /// A decimal comma that is not in quotes would cut a value in two, and a stray quote would swallow rows.
    fn check_cuts(&self, cells: &[String]) -> Result<()> {
        let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        if let Some(at) = self.header.position(Column::Value).filter(|_| self.separator == b',')
            && let [value, next, ..] = cells.get(at..).unwrap_or_default()
            && is_digits(value.trim_start_matches(['-', '+']))
            && is_digits(next)
            && (cells.len() != self.header.columns.len()
                || matches!(self.header.columns.get(at + 1), Some(None | Some(Column::ForReading))))
        {
            return Err(refusal(format!(
                "{value},{next} may be one number; write it with a point, or separate the cells with ;"
            )));
        }
        let before_value =
            self.header.position(Column::Value).or(self.header.position(Column::Status)).unwrap_or(0).max(1);
        let is_like_row = |line: &str| line.matches(char::from(self.separator)).count() >= before_value;
        if cells.iter().any(|cell| cell.split(['\r', '\n']).skip(1).any(is_like_row)) {
            return Err(refusal(
                "a cell in quotes runs on over what looks like further rows; is a quote left open?".to_owned(),
            ));
        }
        match cells.iter().skip(self.header.columns.len()).find(|cell| !cell.is_empty()) {
            Some(stray) => Err(refusal(format!("{stray:?} is in no column of the header"))),
            None => Ok(()),
        }
    }

    /// `None` for a row of the empty sheet that nothing was entered in.
    fn measured(&mut self, cells: &[String]) -> Result<Option<Measured>> {
        self.check_cuts(cells)?;
        let get =
            |column| self.header.position(column).and_then(|at| cells.get(at)).filter(|cell| !cell.is_empty()).cloned();
        let whole = |column| {
            let parse = |text: String| text.parse::<u32>().map_err(|_| refusal(format!("{text:?} is no whole number")));
            get(column).map(parse).transpose()
        };
        if get(Column::Value).is_none() && get(Column::Status).is_none() {
            return Ok(None);
        }
        let mut measured = Measured {
            id: whole(Column::Id)?.map(Id),
            name: get(Column::Name),
            designator: get(Column::Designator),
            kind: get(Column::Kind),
            feature: get(Column::Feature),
            value: get(Column::Value),
            unit: get(Column::Unit).or(self.header.unit.clone()),
            element: get(Column::Element),
            segment: whole(Column::Segment)?.map(|number| number as usize),
            status: get(Column::Status),
        };
        if measured.id.is_none() && measured.name.is_none() && measured.designator.is_none() {
            return Err(Error::new(Rule::UnknownName, "it does not say what was measured"));
        }
        if let Some(value) = measured.value.take() {
            measured.value = Some(self.value(&value)?);
        }
        Ok(Some(measured))
    }
}

/// The first line that is a header with any separator.
fn find_header(text: &str) -> Result<(Sheet, Line)> {
    let with = |separator: u8| lines(text, separator).find_map(|line| Some((Header::of(&line.1)?, separator, line)));
    let Some((header, separator, line)) = SEPARATORS.into_iter().filter_map(with).min_by_key(|(.., line)| line.0)
    else {
        let message = "no row is a header; expected a column item_id, name or designator, and a column value or status";
        return Err(Error::new(Rule::MissingElement, message));
    };
    let header = header.map_err(|error| on_line(line.0, error.into_finding()))?;
    Ok((Sheet { header, separator, mark: None }, line))
}

impl<D: Document> Recording<'_, D> {
    /// Writes CSV with a row to fill in for each characteristic, feature of a pattern, and segment.
    pub fn write_sheet(&self, out: impl Write) -> io::Result<()> {
        let mut rows = Vec::new();
        for entry in &self.catalogue.entries {
            let (chain, requirement) = (entry.chain, &entry.requirement);
            let labels: Vec<_> = entry.features.iter().map(|feature| entry.named_features.label(*feature)).collect();
            let zones = requirement.zones();
            for feature in if entry.is_pattern() { labels } else { vec![labels.join("; ")] } {
                for segment in 0..zones.len().max(1) {
                    let limits = zones.get(segment).map_or(requirement.limits.clone(), |zone| zone.limits());
                    rows.push(vec![
                        String::new(),
                        cell(entry.start.id().as_ref()),
                        inert(&chain.designator().unwrap_or_default()),
                        inert(&chain.name().unwrap_or_default()),
                        chain.kind(),
                        inert(&feature),
                        cell(Some(&(segment + 1)).filter(|_| zones.len() > 1)),
                        cell(requirement.nominal()),
                        cell(limits.lower.map(|limit| limit.shown).as_ref()),
                        cell(limits.upper.map(|limit| limit.shown).as_ref()),
                        inert(&cell(requirement.unit())),
                        String::new(),
                        String::new(),
                    ]);
                }
            }
        }
        write(&TITLES, rows.into_iter(), out)
    }

    /// Adds the values in a CSV file. Its rows are of this part until one gives a serial number.
    ///
    /// The warnings tell of columns that are not read, and of a serial number whose encoding is a guess. An error has
    /// the row as its line, and the rows before it stay.
    pub fn add_sheet(&mut self, serial_number: &str, csv: &[u8]) -> Result<Vec<Finding>> {
        let ((text, is_guessed), mut guess) = (decoded(csv)?, None);
        let (mut sheet, (header_line, titles)) = find_header(&text)?;
        let (mut serial_number, mut unread) = (serial_number.to_owned(), vec![false; titles.len()]);
        // A sheet of several parts may have its header again for each.
        for (line, cells) in
            lines(&text, sheet.separator).filter(|(line, cells)| *line > header_line && *cells != titles)
        {
            let stated = sheet.header.position(Column::SerialNumber).and_then(|at| cells.get(at));
            if let Some(stated) = stated.filter(|stated| !stated.is_empty()) {
                serial_number.clone_from(stated);
                // A name that is misread finds nothing in the plan, but any serial number is taken.
                if is_guessed && guess.is_none() && !stated.is_ascii() {
                    let message =
                        format!("{stated:?} is read as Windows-1252; if that is wrong, save the sheet as UTF-8");
                    guess = Some(on_line(line, warning(Rule::Encoding, message)));
                }
                // A part that is named and has no value must not vanish.
                self.part(&serial_number);
            }
            for ((is_unread, column), cell) in unread.iter_mut().zip(&sheet.header.columns).zip(&cells) {
                *is_unread |= column.is_none() && !cell.is_empty();
            }
            let added = sheet
                .measured(&cells)
                .and_then(|measured| measured.map_or(Ok(()), |one| self.add(&serial_number, one)));
            added.map_err(|error| on_line(line, error.into_finding()))?;
        }
        let left_out = titles.iter().zip(unread).filter(|(_, is_unread)| *is_unread);
        let warn = |(title, _): (&String, bool)| {
            on_line(header_line, warning(Rule::LeftOut, format!("the column {title:?} is not recorded")))
        };
        Ok(left_out.map(warn).chain(guess).collect())
    }
}
