//! An inspection report: one HTML page with no script, that needs no other file.

pub(crate) mod callout;
mod capability;
mod charts;
pub(crate) mod digits;
mod table;
mod traceability;
mod verdicts;

use maud::{DOCTYPE, Markup, PreEscaped, html};
use qif_model::Index;

use crate::characteristics;
use crate::results::Evidence;
use crate::results::plan::Plan;
use crate::stats::{Batch, Study};

pub(crate) fn page(title: &str, own_style: &str, body: &Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                style { (PreEscaped(include_str!("style.css"))) (PreEscaped(own_style)) }
            }
            body { (body) }
        }
    };
    page.into_string() + "\n"
}

fn statistics<'d>(plan: &Plan<'_, 'd>, evidence: &Evidence<'d>) -> Markup {
    let mut study = Study::default();
    let all = Batch::from_evidence(plan, evidence).and_then(|batch| {
        study.add(batch);
        study.capabilities(1)
    });
    match all {
        Ok(_) if study.part_count() < 2 => html! {},
        Ok(all) => capability::section(all, study.part_count()),
        Err(error) => html! { p.caveat { "There are no statistics: " (error.message) } },
    }
}

/// The report on the results in the index's first document, or if it has none, on its characteristics. `source` names
/// the file.
pub fn html(index: &Index<'_>, source: &str) -> String {
    let plan = Plan::new(index);
    let evidence = Evidence::of(&plan);
    let inspection = &evidence.inspection;
    let listed = if inspection.parts.is_empty() { characteristics::list_of(&plan) } else { Ok(Vec::new()) };
    let title = if listed.as_ref().is_ok_and(|all| !all.is_empty()) { "Characteristics" } else { "Inspection report" };
    let body = html! {
        header { h1 { (title) } p { (source) } }
        (verdicts::section(inspection))
        (traceability::section(index, &inspection.parts))
        @if inspection.parts.len() > 1 { (statistics(&plan, &evidence)) }
        (table::section(inspection))
        @match &listed {
            Ok(all) => @if !all.is_empty() { (callout::section(all)) },
            Err(error) => p.caveat { "The characteristics are not listed: " (error.message) },
        }
    };
    page(&format!("{title}: {source}"), "", &body)
}
