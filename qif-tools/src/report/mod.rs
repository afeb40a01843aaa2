//! An inspection report: one HTML page with no script, that needs no other file.

mod charts;
mod digits;
mod table;
mod traceability;
mod verdicts;

use maud::{DOCTYPE, PreEscaped, html};
use qif_model::Index;

use crate::results::Inspection;

/// The report on the results in the index's first document. `source` names the file.
pub fn html(index: &Index<'_>, source: &str) -> String {
    let inspection = Inspection::of(index);
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "Inspection report: " (source) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                header { h1 { "Inspection report" } p { (source) } }
                (verdicts::section(&inspection))
                (traceability::section(index, &inspection.parts))
                (table::section(&inspection))
            }
        }
    };
    page.into_string() + "\n"
}
