//! The drawings of the report, as inline SVG.

use maud::{Markup, html};
use qif_model::Decimal;

use super::verdicts::part_label;
use crate::results::{Check, Conformance, Row};

fn float(value: Option<&Decimal>) -> Option<f64> {
    value.map(Decimal::to_f64).filter(|value| value.is_finite())
}

fn class(check: &Check) -> &'static str {
    match check.conformance {
        Some(Conformance::Pass) => "in",
        Some(Conformance::Fail) => "out",
        None => "undecided",
    }
}

fn marker(check: &Check, x: f64, y: f64, title: &str) -> Markup {
    html! {
        @if check.conformance == Some(Conformance::Fail) {
            path.out d=(format!("M{x:.1} {y:.1}m-6 0l6-6 6 6-6 6z")) { title { (title) } }
        } @else {
            circle.(class(check)) cx=(format!("{x:.1}")) cy=(format!("{y:.1}")) r="3.5" { title { (title) } }
        }
    }
}

/// A value within its tolerance band. The band has the same width in every row, so rows compare.
pub(super) fn band(check: &Check, nominal: Option<&Decimal>) -> Markup {
    const LOWER: f64 = 40.0;
    const UPPER: f64 = 140.0;
    const WIDTH: f64 = 180.0;
    let (lower, upper) = (float(check.lower_limit.as_ref()), float(check.upper_limit.as_ref()));
    let Some((value, limit)) = float(Some(&check.value)).zip(lower.or(upper)) else { return html! {} };
    let nominal = float(nominal);
    // A one-sided band is open, and scaled by how far the nominal, or else zero, is from its limit.
    let reach = match nominal.filter(|nominal| *nominal != limit) {
        Some(nominal) => 2.0 * (nominal - limit).abs(),
        None if limit != 0.0 => limit.abs(),
        None => 4.0 * value.abs(),
    };
    let (least, most) = (lower.unwrap_or(limit - reach), upper.unwrap_or(limit + reach));
    let x = |value: f64| match (value - least) / (most - least) {
        share if share.is_finite() => LOWER + (UPPER - LOWER) * share,
        _ => WIDTH / 2.0,
    };
    let (left, right) = (if lower.is_some() { LOWER } else { 0.0 }, if upper.is_some() { UPPER } else { WIDTH });
    // The marker stands clear of a limit, on the side that the exact numbers put it.
    let is_below = check.lower_limit.as_ref().is_some_and(|lower| check.value < *lower);
    let is_above = check.upper_limit.as_ref().is_some_and(|upper| check.value > *upper);
    let (at, label) = match check.conformance {
        Some(Conformance::Pass) => (x(value).clamp(left + 5.0, right - 5.0), "within the limits"),
        Some(Conformance::Fail) if is_below || upper.is_none() => (x(value).min(LOWER - 8.0), "outside the limits"),
        Some(Conformance::Fail) => (x(value).max(UPPER + 8.0), "outside the limits"),
        None if is_below => (x(value).min(LOWER - 6.0), "undecided"),
        None if is_above => (x(value).max(UPPER + 6.0), "undecided"),
        None => (x(value).clamp(left + 5.0, right - 5.0), "undecided"),
    };
    html! {
        svg.band viewBox=(format!("0 0 {WIDTH} 20")) role="img" aria-label=(label) {
            rect.zone x=(left) y="5" width=(right - left) height="10" {}
            @if lower.is_some() { path.limit d=(format!("M{LOWER} 1v18")) {} }
            @if upper.is_some() { path.limit d=(format!("M{UPPER} 1v18")) {} }
            @if let Some(x) = nominal.map(x).filter(|x| (left..=right).contains(x)) {
                path.nominal d=(format!("M{x:.1} 3v14")) {}
            }
            @if at < 5.0 {
                path.(class(check)) d="M1 10l10-6v12z" {}
            } @else if at > WIDTH - 5.0 {
                path.(class(check)) d=(format!("M{} 10l-10-6v12z", WIDTH - 1.0)) {}
            } @else {
                (marker(check, at, 10.0, &check.value.to_string()))
            }
        }
    }
}

/// The deciding values of one characteristic from part to part. Empty unless there are several parts.
pub(super) fn run(rows: &[&Row]) -> Markup {
    const WIDTH: f64 = 520.0;
    const HEIGHT: f64 = 76.0;
    let point = |row: &&Row| {
        let check = row.deciding_check()?;
        Some((part_label(&row.serial_number, row.results_id), check.clone(), float(Some(&check.value))?))
    };
    let points: Vec<(String, Check, f64)> = rows.iter().filter_map(point).collect();
    if points.iter().all(|(part, ..)| *part == points[0].0) {
        return html! {};
    }
    let limits = |check: &Check| [float(check.upper_limit.as_ref()), float(check.lower_limit.as_ref())];
    let all = || points.iter().flat_map(|(_, check, value)| limits(check).into_iter().flatten().chain([*value]));
    let (least, most) = (all().fold(f64::MAX, f64::min), all().fold(f64::MIN, f64::max));
    let y =
        |value: f64| if most > least { 8.0 + (HEIGHT - 16.0) * (most - value) / (most - least) } else { HEIGHT / 2.0 };
    let step = (WIDTH - 44.0) / points.len() as f64;
    let x = |index: usize| step * (index as f64 + 0.5);
    // Each part has its own stretch of limit, since a bonus moves it.
    let bound = |side: usize, name: &str| {
        let heights =
            points.iter().enumerate().filter_map(|(index, (_, check, _))| Some((index, y(limits(check)[side]?))));
        let heights: Vec<(usize, f64)> = heights.collect();
        let stretches: String =
            heights.iter().map(|(index, y)| format!("M{:.1} {y:.1}h{step:.2}", step * *index as f64)).collect();
        html! {
            @if let Some((_, y)) = heights.last() {
                path.bound d=(stretches) {}
                text x=(WIDTH - 38.0) y=(format!("{:.1}", y + 3.0)) { (name) }
            }
        }
    };
    let line: String =
        points.iter().enumerate().map(|(index, (.., value))| format!("{:.1},{:.1} ", x(index), y(*value))).collect();
    html! {
        svg.run viewBox=(format!("0 0 {WIDTH} {HEIGHT}")) role="img" aria-label={ "run chart of " (points.len()) " measurements" } {
            (bound(0, "upper"))
            (bound(1, "lower"))
            polyline.line points=(line) {}
            @for (index, (part, check, value)) in points.iter().enumerate() {
                (marker(check, x(index), y(*value), &format!("{part}: {}", check.value)))
            }
        }
    }
}
