//! The table of characteristics: each measurement with its checks, and each item that a part lacks.

use std::collections::HashMap;
use std::sync::Arc;

use maud::{Markup, html};
use qif_model::{Decimal, Id};

use super::charts;
use super::digits::Places;
use super::verdicts::{LISTED, label, part_label};
use crate::results::{Check, Conformance, Inspection, Outcome, Part, Row, Unmeasured, title};

/// Beyond this many measurements of a characteristic, those that are fine are only counted.
const SHOWN: usize = 30;

/// A characteristic on one set of features.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Subject<'i> {
    item_id: Option<Id>,
    designator: &'i str,
    name: &'i str,
    kind: &'i str,
    features: &'i [String],
}

struct Group<'i> {
    subject: Subject<'i>,
    rows: Vec<&'i Row>,
    lacking: Vec<(&'i Part, &'i Unmeasured)>,
    more_lacking: usize,
}

fn groups(inspection: &Inspection) -> Vec<Group<'_>> {
    let (mut groups, mut places) = (Vec::new(), HashMap::new());
    let mut place = |groups: &mut Vec<_>, subject| {
        *places.entry(subject).or_insert_with(|| {
            groups.push(Group { subject, rows: Vec::new(), lacking: Vec::new(), more_lacking: 0 });
            groups.len() - 1
        })
    };
    for row in &inspection.rows {
        let Row { item_id, designator, name, kind, features, .. } = row;
        let at = place(&mut groups, Subject { item_id: *item_id, designator, name, kind, features });
        groups[at].rows.push(row);
    }
    let mut shared = HashMap::new();
    for part in &inspection.parts {
        for item in &part.unmeasured {
            let Unmeasured { item_id, designator, name, features, requirement } = &**item;
            let subject = Subject { item_id: *item_id, designator, name, kind: requirement.kind(), features };
            let at = *shared.entry(Arc::as_ptr(item)).or_insert_with(|| place(&mut groups, subject));
            let group = &mut groups[at];
            if group.lacking.len() < LISTED {
                group.lacking.push((part, item));
            } else {
                group.more_lacking += 1;
            }
        }
    }
    groups
}

pub(super) fn section(inspection: &Inspection) -> Markup {
    let groups = groups(inspection);
    html! {
        @if !groups.is_empty() {
            h2 { "Measurements" }
            input #failures type="checkbox";
            " "
            label for="failures" { "Show only what failed, or was not checked or measured" }
            table {
                thead {
                    tr {
                        th { "Characteristic" } th { "Part" }
                        @for title in ["Nominal", "Lower", "Upper", "Value"] { th.number { (title) } }
                        th { "Unit" } th { "In tolerance band" } th { "Verdict" }
                    }
                }
                @for one in &groups { (group(one)) }
            }
            footer {
                "● within the limits, ◆ outside them, ○ undecided, ▸ beyond the scale. "
                "Values are rounded for display and judged exactly."
            }
        }
    }
}

fn group(Group { subject, rows, lacking, more_lacking }: &Group<'_>) -> Markup {
    let (datums, criticality) = rows.first().map_or(("", ""), |row| (&row.datums, &row.criticality));
    let details = [subject.kind, datums, &subject.features.join(", "), criticality].map(str::to_owned);
    let details: Vec<String> = details.into_iter().filter(|detail| !detail.is_empty()).collect();
    let heading = html! {
        @if subject.designator.is_empty() {
            b { (title("", subject.name, subject.kind, subject.item_id)) }
        } @else {
            b.balloon { (subject.designator) }
            @if subject.name != subject.designator { " " b { (subject.name) } }
        }
        small { (details.join(" · ")) }
    };
    let is_fine_row = |row: &Row| !matches!(row.outcome, Outcome::Failed | Outcome::Unchecked);
    let is_fine = lacking.is_empty() && rows.iter().all(|row| is_fine_row(row));
    let is_plain = |row: &Row| is_fine_row(row) && !row.checks.iter().any(|check| check.depends_on_rounding);
    let (counted, shown): (Vec<&Row>, Vec<&Row>) = rows.iter().partition(|row| rows.len() > SHOWN && is_plain(row));
    let tally = [
        (Outcome::Passed, "within the limits"),
        (Outcome::PassedOnWord, "on the file's word"),
        (Outcome::NoRequirement, "with no requirement"),
    ];
    let tally = tally.map(|(outcome, words)| (counted.iter().filter(|row| row.outcome == outcome).count(), words));
    let has_heading = rows.len() + lacking.len() > 1;
    let in_row = (!has_heading).then_some(&heading);
    html! {
        tbody.fine[is_fine] {
            @if has_heading {
                tr.heading { th colspan="2" scope="rowgroup" { (heading) } td colspan="7" { @if rows.len() <= SHOWN { (charts::run(rows)) } } }
            }
            @for row in shown { (measurement(row, in_row)) }
            @for (count, words) in tally.iter().filter(|(count, _)| *count > 0) {
                tr.plain { th {} td colspan="8" { (count) " " (words) } }
            }
            @for (part, item) in lacking { (unmeasured(&label(part), item, in_row)) }
            @if let Some((_, item)) = lacking.last().filter(|_| *more_lacking > 0) {
                (unmeasured(&format!("{more_lacking} more"), item, None))
            }
        }
    }
}

fn limit_cells(places: Places, numbers: [Option<&Decimal>; 3]) -> Markup {
    html! { @for number in numbers { td.number { (places.show(number)) } } }
}

fn check_cells(row: &Row, check: &Check) -> Markup {
    let (lower, upper) = (check.lower_limit.as_ref(), check.upper_limit.as_ref());
    let places = Places::of(Some(&check.value), lower, upper);
    let is_plain =
        row.checks.len() == 1 && check.segment == 1 && matches!(&*check.element, "Value" | "RoughnessAverageValue");
    html! {
        (limit_cells(places, [row.nominal.as_ref(), lower, upper]))
        td.number.value.beyond[check.conformance == Some(Conformance::Fail)] {
            (places.show(Some(&check.value)))
            @if !is_plain { small { (check.label()) } }
            @if let Some(written) = &check.written { small { "in the file: " (written) } }
        }
        td { (row.unit) }
        td { (charts::band(check, row.nominal.as_ref())) }
    }
}

fn unchecked_cells(row: &Row) -> Markup {
    let (lower, upper) = (row.lower_limit.as_ref(), row.upper_limit.as_ref());
    let places = Places::of(row.value.as_ref(), lower, upper);
    html! {
        (limit_cells(places, [row.nominal.as_ref(), lower, upper]))
        td.number.value { (places.show(row.value.as_ref())) (row.attribute_value.as_deref().unwrap_or_default()) }
        td { (row.unit) }
        td {}
    }
}

fn measurement(row: &Row, heading: Option<&Markup>) -> Markup {
    let (class, verdict) = match row.outcome {
        Outcome::Passed => ("pass", "✓ PASS"),
        Outcome::PassedOnWord => ("plain", "PASS, on the file's word"),
        Outcome::Failed => ("fail", "✗ FAIL"),
        Outcome::Unchecked => ("open", "? NOT CHECKED"),
        Outcome::NoRequirement => ("plain", "– no requirement"),
    };
    let is_agreed = row.computed_status.is_some_and(|computed| computed.to_string() == row.status);
    // Reciprocity is what moves the limit of a size, so that it is not the drawing's.
    let needs_words = row.checks.iter().any(|check| check.depends_on_rounding) || row.reason.contains("reciprocity");
    // The file's PASS on what could not be checked would read as a verdict.
    let tells_status = !is_agreed && (row.computed_status.is_some() || (row.has_failed() && row.status != "PASS"));
    let deciding = row.deciding_check();
    let others = row.checks.iter().filter(|check| deciding.is_some_and(|deciding| !std::ptr::eq(*check, deciding)));
    let lines = row.checks.len().max(1);
    html! {
        tr.(class) {
            th scope="row" rowspan=(lines) { @if let Some(heading) = heading { (heading) } }
            td.serial rowspan=(lines) { (part_label(&row.serial_number, row.results_id)) }
            (deciding.map_or_else(|| unchecked_cells(row), |check| check_cells(row, check)))
            td.status rowspan=(lines) {
                b { (verdict) }
                @if row.is_disputed() { " " mark { "≠ disagrees with the file" } }
                @if !is_agreed || needs_words || row.outcome == Outcome::Unchecked {
                    small { @if tells_status { "the file says " (row.status) "; " } (row.reason) }
                }
                @if let Some(bonus) = row.bonus.as_ref().filter(|bonus| **bonus != Decimal::ZERO) {
                    small { "with a bonus of " (Places::of(None, None, row.upper_limit.as_ref()).show(Some(bonus))) }
                }
                @if row.has_failed() && !row.nonconformance.is_empty() { small { "nonconformance " (row.nonconformance) } }
            }
        }
        @for check in others { tr.more.(class) { (check_cells(row, check)) } }
    }
}

fn unmeasured(part: &str, item: &Unmeasured, heading: Option<&Markup>) -> Markup {
    let requirement = &item.requirement;
    let (lower, upper) = (requirement.lower_limit(), requirement.upper_limit());
    html! {
        tr.open {
            th scope="row" { @if let Some(heading) = heading { (heading) } }
            td.serial { (part) }
            (limit_cells(Places::of(None, lower, upper), [requirement.nominal(), lower, upper]))
            td {}
            td { @if let Some(unit) = requirement.unit() { (unit) } }
            td {}
            td.status { b { "? NOT MEASURED" } }
        }
    }
}
