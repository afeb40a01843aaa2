//! The forms as a spreadsheet.

use std::collections::HashSet;

use qif_model::{Decimal, Error, Result, Rule};
use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError};

use super::{Form, Line, TITLES};
use crate::results::Outcome;

const WIDTHS: [u8; TITLES.len()] = [9, 14, 15, 34, 12, 12, 8, 16, 14, 18, 17, 44];
/// The row of the titles. The part's fields are above it.
const TITLE_ROW: u32 = 4;
/// The most characters of a sheet's name.
const LONGEST_NAME: usize = 31;

fn plain() -> Format {
    Format::new().set_border(FormatBorder::Thin).set_text_wrap().set_align(FormatAlign::Top)
}

/// It is shown with its own places, as far as a double has them. One beyond a double's range is text.
fn write_number(
    sheet: &mut Worksheet,
    (row, column): (u32, u16),
    number: &Decimal,
    format: &Format,
) -> Result<(), XlsxError> {
    let (double, clean) = (number.to_f64(), crate::characteristics::without_noise(number));
    let is_whole = clean.round_significant(15) == clean && clean.decimal_places() <= 30;
    let places = if is_whole { clean } else { clean.round_significant(9).normalized() }.decimal_places();
    if !double.is_finite() || places > 30 {
        return sheet.write_string_with_format(row, column, number.to_string(), format).map(drop);
    }
    let pattern = if places == 0 { "0".to_owned() } else { format!("0.{}", "0".repeat(places)) };
    sheet
        .write_number_with_format(
            row,
            column,
            double,
            &format.clone().set_num_format(pattern).unset_text_wrap().set_shrink(),
        )
        .map(drop)
}

fn write_line(sheet: &mut Worksheet, row: u32, line: &Line) -> Result<(), XlsxError> {
    let characteristic = &line.characteristic;
    let format = if line.outcome == Some(Outcome::Failed) {
        plain().set_background_color(0xFD_ECEA).set_bold()
    } else {
        plain()
    };
    let callout = characteristic.callout.to_string();
    let texts: [&str; TITLES.len()] = [
        &characteristic.designator,
        &characteristic.location,
        &characteristic.criticality,
        &callout,
        "",
        "",
        &line.unit,
        &line.word,
        line.verdict(),
        &line.tooling,
        &line.nonconformance,
        &line.comments,
    ];
    for (column, text) in (0..).zip(texts) {
        sheet.write_string_with_format(row, column, text, &format)?;
    }
    for (column, number) in [(4, &line.lower_limit), (5, &line.upper_limit), (7, &line.value)] {
        number.iter().try_for_each(|number| write_number(sheet, (row, column), number, &format))?;
    }
    Ok(())
}

fn write_form(sheet: &mut Worksheet, form: &Form) -> Result<(), XlsxError> {
    let (bold, title) = (Format::new().set_bold(), plain().set_bold().set_background_color(0xDF_E5EC));
    sheet.write_string_with_format(
        0,
        0,
        "First article inspection: characteristic accountability (AS9102 Form 3)",
        &bold.clone().set_font_size(14),
    )?;
    let spans = [(0, 1), (2, 2), (3, 5), (6, 9), (10, 11)];
    for ((name, text), (first, last)) in form.heading().into_iter().zip(spans) {
        for (row, text, format) in [(1, name, &title), (2, text, &plain())] {
            if first < last {
                sheet.merge_range(row, first, row, last, text, format)?;
            } else {
                sheet.write_string_with_format(row, first, text, format)?;
            }
        }
    }
    for ((column, name), width) in (0..).zip(TITLES).zip(WIDTHS) {
        sheet.write_string_with_format(TITLE_ROW, column, name, &title)?.set_column_width(column, width)?;
    }
    let mut row = TITLE_ROW + 1;
    for line in &form.lines {
        write_line(sheet, row, line)?;
        row += 1;
    }
    if let Some((verdict, reason)) = &form.verdict {
        sheet.write_string_with_format(row + 1, 0, format!("{verdict}: {reason}"), &bold)?;
    }
    for (name, (first, last)) in ["Prepared by", "Signature", "Date"].into_iter().zip([(0, 2), (3, 7), (8, 10)]) {
        sheet.merge_range(row + 3, first, row + 3, last, name, &title)?.merge_range(
            row + 4,
            first,
            row + 4,
            last,
            "",
            &plain(),
        )?;
    }
    sheet.set_row_height(row + 4, 30)?.set_freeze_panes(TITLE_ROW + 1, 0)?.set_repeat_rows(0, TITLE_ROW)?;
    sheet.set_landscape().set_print_fit_to_pages(1, 0).set_footer("&RSheet &P of &N");
    Ok(())
}

/// The serial number, as far as a sheet may be called so.
fn sheet_name(form: &Form, number: usize, taken: &mut HashSet<String>) -> String {
    let is_allowed = |letter: &char| !"[]:*?/\\'".contains(*letter) && !letter.is_control() && letter.len_utf16() == 1;
    let serial: String = form.serial_number.chars().filter(is_allowed).collect();
    let fits = !serial.is_empty() && serial.chars().count() <= LONGEST_NAME && !serial.eq_ignore_ascii_case("history");
    let mut names = fits.then_some(serial).into_iter().chain((number..).map(|number| format!("Part {number}")));
    names.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default()
}

/// The forms as the bytes of an `.xlsx` file, with a sheet for each. It is an error if a cell cannot hold its text.
pub fn xlsx(forms: &[Form]) -> Result<Vec<u8>> {
    let (mut workbook, mut taken) = (Workbook::new(), HashSet::new());
    let written = forms.iter().enumerate().try_for_each(|(at, form)| {
        write_form(workbook.add_worksheet().set_name(sheet_name(form, at + 1, &mut taken))?, form)
    });
    written
        .and_then(|()| workbook.save_to_buffer())
        .map_err(|error| Error::new(Rule::Limit, format!("the spreadsheet cannot be made: {error}")))
}
