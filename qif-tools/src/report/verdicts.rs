//! The top of the report: each part's verdict.

use maud::{Markup, html};
use qif_model::Id;

use crate::results::{Inspection, Outcome, Part, Row, Verdict};

/// Beyond this many parts, those that simply pass share lines, as do those that lack an item.
pub(super) const LISTED: usize = 12;

/// Beyond this many parts with one verdict, the reader unfolds them.
const UNFOLDED: usize = 40;

pub(super) fn part_label(serial_number: &str, results_id: Option<Id>) -> String {
    match results_id {
        _ if !serial_number.is_empty() => serial_number.to_owned(),
        Some(id) => format!("Results {id}"),
        None => "No serial number".to_owned(),
    }
}

pub(super) fn label(part: &Part) -> String {
    part_label(&part.serial_number, part.results_ids.first().copied())
}

/// A CSS class and a symbol, so that nothing depends on colour.
fn look(verdict: Verdict) -> (&'static str, &'static str) {
    match verdict {
        Verdict::Pass => ("pass", "✓"),
        Verdict::Fail => ("fail", "✗"),
        Verdict::Incomplete => ("open", "?"),
    }
}

fn part(part: &Part) -> Markup {
    let (class, symbol) = look(part.verdict);
    let is_contested = part.verdict != Verdict::Pass && part.status == "PASS";
    html! {
        div.part.(class) {
            strong { (symbol) " " (part.verdict) }
            b { (label(part)) }
            p {
                (part.reason)
                @if is_contested {
                    " "
                    mark { @if part.is_disputed() { "≠ disagrees with the file" } @else { "≠ the file's verdict is not borne out" } }
                }
            }
        }
    }
}

fn tally(inspection: &Inspection) -> Markup {
    let rows = &inspection.rows;
    let count = |test: &dyn Fn(&Row) -> bool| rows.iter().filter(|row| test(row)).count();
    let with = |outcome| count(&|row| row.outcome == outcome);
    let unmeasured = inspection.parts.iter().map(|part| part.unmeasured.len()).sum();
    let counts = [
        ("fail", with(Outcome::Failed), format!("of {} measurements failed", rows.len())),
        ("open", with(Outcome::Unchecked), "not checked".to_owned()),
        ("open", unmeasured, "not measured".to_owned()),
        ("open", count(&Row::is_disputed), "where the file and the numbers disagree".to_owned()),
        ("plain", with(Outcome::Passed), "within the limits".to_owned()),
        ("plain", with(Outcome::PassedOnWord), "on the file's word".to_owned()),
        ("plain", with(Outcome::NoRequirement), "with no requirement".to_owned()),
    ];
    html! {
        ul.tally {
            @for (class, count, words) in counts.iter().filter(|(_, count, _)| *count > 0) {
                li.(class) { (count) " " (words) }
            }
            @if rows.is_empty() { li.open { "The document has no characteristic measurements" } }
        }
    }
}

pub(super) fn section(inspection: &Inspection) -> Markup {
    let parts = &inspection.parts;
    let with = |verdict| parts.iter().filter(move |part| part.verdict == verdict);
    let is_brief = |part: &&Part| {
        let is_plain = |row: &Row| {
            row.outcome != Outcome::PassedOnWord && !row.checks.iter().any(|check| check.depends_on_rounding)
        };
        parts.len() > LISTED && part.passed > 0 && inspection.rows_of(part).all(is_plain)
    };
    let worst_first = [Verdict::Fail, Verdict::Incomplete, Verdict::Pass];
    let counts = worst_first.iter().map(|verdict| (with(*verdict).count(), verdict)).filter(|(count, _)| *count > 0);
    let counts: Vec<String> = counts.map(|(count, verdict)| format!("{count} {verdict}")).collect();
    let passing = html! {
        @for one in with(Verdict::Pass).filter(|one| !is_brief(one)) { (part(one)) }
        @if with(Verdict::Pass).any(|one| is_brief(&one)) {
            div.part.pass {
                strong { "✓ PASS" }
                p.serials { @for one in with(Verdict::Pass).filter(is_brief) { span { (label(one)) } " " } }
            }
        }
    };
    html! {
        section.verdicts.single[parts.len() == 1] {
            @if parts.len() > 1 { h2 { (parts.len()) " parts: " (counts.join(", ")) } }
            @for one in with(Verdict::Fail).take(UNFOLDED).chain(with(Verdict::Incomplete).take(UNFOLDED)) { (part(one)) }
            @for verdict in [Verdict::Fail, Verdict::Incomplete] {
                @if let Some(more) = with(verdict).count().checked_sub(UNFOLDED).filter(|more| *more > 0) {
                    details { summary { (more) " more: " (verdict) } @for one in with(verdict).skip(UNFOLDED) { (part(one)) } }
                }
            }
            @if with(Verdict::Pass).count() > UNFOLDED {
                details { summary { (with(Verdict::Pass).count()) " parts: PASS" } (passing) }
            } @else {
                (passing)
            }
            (tally(inspection))
        }
    }
}
