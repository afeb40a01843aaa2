//! Callouts as a drawing has them, and the list of a document that has no results.

use maud::{Markup, html};

use super::digits::Places;
use crate::characteristics::{Callout, Characteristic};

pub(crate) fn drawn(callout: &Callout) -> Markup {
    html! {
        @if !callout.symbol.is_empty() {
            span.frame role="img" aria-label=(callout.to_ascii()) title=(callout.to_ascii()) {
                span.symbol { (callout.symbol) }
                span.rows { @for row in &callout.frame { span { @for compartment in row { span { (compartment) } } } } }
            }
            " "
        }
        @match callout.text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).filter(|basic| !basic.contains('[')) {
            Some(basic) => span.basic { (basic) },
            None => span.dimension { (callout.text) },
        }
        @for mark in &callout.marks { small { "{" (mark) "}" } }
    }
}

fn line(one: &Characteristic) -> Markup {
    let requirement = &one.requirement;
    let (lower, upper) = (requirement.lower_limit(), requirement.upper_limit());
    let places = Places::of(None, lower, upper);
    let id = one.item_id.or(one.nominal_id).map(|id| format!(" {id}")).unwrap_or_default();
    html! {
        tr.open[!one.problem.is_empty()] {
            th scope="row" {
                @if !one.designator.is_empty() { b.balloon { (one.designator) } " " }
                @if one.name != one.designator { b { (one.name) } }
                small { (one.kind) (id) @for more in [&one.criticality, &one.location] { @if !more.is_empty() { " · " (more) } } }
            }
            td { (drawn(&one.callout)) @for words in [&one.problem, &one.remarks] { @if !words.is_empty() { small { (words) } } } }
            @for number in [requirement.nominal(), lower, upper] { td.number { (places.show(number)) } }
            td { @if let Some(unit) = requirement.unit() { (unit) } }
            td.features { (one.features.join(", ")) }
        }
    }
}

pub(super) fn section(all: &[Characteristic]) -> Markup {
    html! {
        h2 { "Characteristics: " (all.len()) }
        table {
            thead {
                tr {
                    th { "Characteristic" } th { "Callout" }
                    @for title in ["Nominal", "Lower", "Upper"] { th.number { (title) } }
                    th { "Unit" } th { "Features" }
                }
            }
            @for one in all { tbody { (line(one)) } }
        }
    }
}
