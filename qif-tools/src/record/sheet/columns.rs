//! The header of a sheet of values.

use qif_model::{Error, Result, Rule};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Column {
    SerialNumber,
    Id,
    Designator,
    Name,
    Kind,
    Feature,
    Segment,
    Element,
    Value,
    Unit,
    Status,
    /// The empty sheet or `qif results` has it, and it says nothing that is recorded.
    ForReading,
}

/// In lower case, and with letters only.
const TITLES: [(Column, &str); 12] = [
    (Column::SerialNumber, "serialnumber serial serialno sn"),
    (Column::Id, "itemid id item nominalid"),
    (Column::Designator, "designator balloon balloonnumber"),
    (Column::Name, "name characteristic"),
    (Column::Kind, "kind"),
    (Column::Feature, "feature features"),
    (Column::Segment, "segment"),
    (Column::Element, "element"),
    (Column::Value, "value measured measuredvalue actual"),
    (Column::Unit, "unit units"),
    (Column::Status, "status"),
    (
        Column::ForReading,
        "nominal lowerlimit upperlimit file resultsid measurementid computedstatus criticality datums bonus reason checks outcome",
    ),
];

pub(super) struct Header {
    /// `None` for a title that is not known, or empty.
    pub(super) columns: Vec<Option<Column>>,
    /// One that the title of the values gives, as in `Value (mm)`.
    pub(super) unit: Option<String>,
}

impl Header {
    /// `None` unless the cells name both a characteristic and its value or status.
    pub(super) fn of(cells: &[String]) -> Option<Result<Self>> {
        let mut header = Self { columns: Vec::new(), unit: None };
        for cell in cells {
            let (title, unit) =
                cell.split_once(['(', '[']).map_or((&**cell, None), |(title, unit)| (title, Some(unit)));
            let letters: String =
                title.chars().filter(|letter| letter.is_alphanumeric()).collect::<String>().to_lowercase();
            let column = TITLES
                .iter()
                .find(|(_, titles)| titles.split(' ').any(|own| own == letters))
                .map(|(column, _)| *column);
            if column == Some(Column::Value) {
                // Such as an inch mark.
                let symbols: String = title
                    .chars()
                    .filter(|letter| !letter.is_alphanumeric() && !letter.is_whitespace() && !"_-.:".contains(*letter))
                    .collect();
                let unit = unit.map_or(&*symbols, |unit| unit.trim_end_matches([')', ']']).trim());
                header.unit = Some(if matches!(unit, "\"" | "″" | "”") { "inch" } else { unit }.to_owned())
                    .filter(|unit| !unit.is_empty());
            }
            header.columns.push(column);
        }
        let has_any = |wanted: &[Column]| wanted.iter().any(|column| header.position(*column).is_some());
        if !has_any(&[Column::Id, Column::Designator, Column::Name]) || !has_any(&[Column::Value, Column::Status]) {
            return None;
        }
        for (at, column) in header.columns.iter().enumerate() {
            if let Some(first) = column.filter(|own| *own != Column::ForReading).and_then(|own| header.position(own))
                && first != at
            {
                let message = format!("the columns {:?} and {:?} mean the same", cells[first], cells[at]);
                return Some(Err(Error::new(Rule::AmbiguousName, message)));
            }
        }
        Some(Ok(header))
    }

    pub(super) fn position(&self, column: Column) -> Option<usize> {
        self.columns.iter().position(|own| *own == Some(column))
    }
}
