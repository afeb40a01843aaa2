//! Callouts as a drawing has them, and the list of a document that has no results.

use maud::{Markup, html};

use super::digits::Places;
use crate::characteristics::{Callout, Characteristic, uncircled};

/// The symbols that many fonts lack, in a square of 16.
const STROKES: [(char, &str); 16] = [
    ('⏤', "M1 8h14"),
    ('⏥', "M5 4h10l-4 8H1z"),
    ('○', "M2.5 8a5.5 5.5 0 1 0 11 0a5.5 5.5 0 1 0-11 0"),
    ('⌭', "M4 8a4 4 0 1 0 8 0a4 4 0 1 0-8 0M1 14L6.5 1M9.5 15L15 2"),
    ('⌒', "M1 11.5a7 7 0 0 1 14 0"),
    ('⌓', "M1 11.5a7 7 0 0 1 14 0z"),
    ('∠', "M14 4L1 13h14"),
    ('⟂', "M8 2v12M1 14h14"),
    ('∥', "M2 14L8 2M8 14L14 2"),
    ('⌖', "M3.5 8a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0M8 0v16M0 8h16"),
    ('◎', "M1.5 8a6.5 6.5 0 1 0 13 0a6.5 6.5 0 1 0-13 0M4.5 8a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0"),
    ('⌯', "M4 4.5h8M1 8h14M4 11.5h8"),
    ('↗', "M4 14L12 2M7.5 5L12 2l-1 5.3"),
    ('⌰', "M7 2L1 14h8l6-12M3.5 5L7 2l-.3 4.6M11.5 5L15 2l-.3 4.6"),
    ('⌲', "M3 3l11 5-11 5zM0 8h16"),
    ('⌳', "M2 5v7h13z"),
];

fn lettered(text: &str) -> Markup {
    html! {
        @for letter in text.chars() {
            @if let Some((_, strokes)) = STROKES.iter().find(|(symbol, _)| *symbol == letter) {
                svg.glyph viewBox="0 0 16 16" { title { (letter) } path d=(strokes) {} }
            } @else if let Some(plain) = uncircled(letter) {
                span.circled { (plain) }
            } @else {
                (letter)
            }
        }
    }
}

pub(crate) fn drawn(callout: &Callout) -> Markup {
    html! {
        @if !callout.symbol.is_empty() {
            span.frame role="img" aria-label=(callout.to_ascii()) title=(callout.to_ascii()) {
                span.symbol { (lettered(&callout.symbol)) }
                span.rows { @for row in &callout.frame { span { @for compartment in row { span { (lettered(compartment)) } } } } }
            }
            " "
        }
        @match callout.text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).filter(|basic| !basic.contains('[')) {
            Some(basic) => span.basic { (lettered(basic)) },
            None => span.dimension { (lettered(&callout.text)) },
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
