//! The forms as a page that prints.

use maud::{Markup, html};

use super::{Form, Line, TITLES};
use crate::report::digits::Places;
use crate::report::{callout, page};
use crate::results::Outcome;

fn line(line: &Line) -> Markup {
    let (characteristic, lower, upper) = (&line.characteristic, line.lower_limit.as_ref(), line.upper_limit.as_ref());
    let places = Places::of(line.value.as_ref(), lower, upper);
    let is_open = line.outcome.map_or(characteristic.requirement.is_binding(), |outcome| outcome == Outcome::Unchecked);
    html! {
        tr.fail[line.outcome == Some(Outcome::Failed)].open[is_open] {
            td { (characteristic.designator) }
            td { (characteristic.location) }
            td { (characteristic.criticality) }
            td { (callout::drawn(&characteristic.callout)) }
            td.number { (places.show(lower)) }
            td.number { (places.show(upper)) }
            td { (line.unit) }
            td.number.value { (places.show(line.value.as_ref())) (line.word) }
            td.status { b { (line.verdict()) } }
            td { (line.tooling) }
            td { (line.nonconformance) }
            td.comments { (line.comments) }
        }
    }
}

fn form(form: &Form) -> Markup {
    html! {
        table.form {
            // Each printed sheet repeats it, and so says which part it is of.
            thead {
                tr { td.title colspan=(TITLES.len()) {
                    h1 { "First article inspection: characteristic accountability (AS9102 Form 3)" }
                    dl { @for (title, text) in form.heading() { div { dt { (title) } dd { (text) } } } }
                } }
                tr { @for title in TITLES { th { (title) } } }
            }
            tbody { @for one in &form.lines { (line(one)) } }
        }
        div.closing {
            @if let Some((verdict, reason)) = &form.verdict { p { b { (verdict) } ": " (reason) } }
            dl { @for title in ["Prepared by", "Signature", "Date"] { div { dt { (title) } dd {} } } }
        }
    }
}

/// The forms as one self-contained page. Each starts a new sheet in print.
pub fn html(forms: &[Form]) -> String {
    page("First article inspection", include_str!("page.css"), &html! { @for one in forms { (form(one)) } })
}
