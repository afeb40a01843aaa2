//! The drawings of the report, as inline SVG.

use qif_model::Decimal;

use super::{Text, part_label};
use crate::results::Row;

fn float(value: Option<&Decimal>) -> Option<f64> {
    value.map(Decimal::to_f64).filter(|value| value.is_finite())
}

fn is_outside(row: &Row) -> bool {
    row.value.as_ref().is_some_and(|value| {
        row.lower_limit.as_ref().is_some_and(|lower| value < lower)
            || row.upper_limit.as_ref().is_some_and(|upper| value > upper)
    })
}

fn marker(row: &Row, x: f64, y: f64) -> String {
    let title = format!("<title>{}: {}</title>", Text(&part_label(row)), Text(&row.value_text()));
    if is_outside(row) {
        format!("<path class=\"out\" d=\"M{x:.1} {y:.1}m-6 0l6-6 6 6-6 6z\">{title}</path>")
    } else {
        format!("<circle class=\"in\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"3.5\">{title}</circle>")
    }
}

/// A value within its tolerance band. The band has the same width in every row, so rows compare.
pub(super) fn band(row: &Row) -> String {
    const LOWER: f64 = 40.0;
    const UPPER: f64 = 140.0;
    const WIDTH: f64 = 180.0;
    let (lower, upper, nominal) =
        (float(row.lower_limit.as_ref()), float(row.upper_limit.as_ref()), float(row.nominal.as_ref()));
    let Some((value, limit)) = float(row.value.as_ref()).zip(lower.or(upper)) else { return String::new() };
    // A one-sided band is open, and scaled by how far the value or the nominal is from its limit.
    let reach = (2.0 * (value - limit).abs().max((nominal.unwrap_or(limit) - limit).abs())).max(f64::MIN_POSITIVE);
    let (least, most) = (lower.unwrap_or(limit - reach), upper.unwrap_or(limit + reach));
    let x = |value: f64| {
        if most > least {
            LOWER + (UPPER - LOWER) * (value - least) / (most - least)
        } else {
            WIDTH / 2.0 + WIDTH * (value - least).signum() * f64::from(value != least)
        }
    };
    let (left, right) = (if lower.is_some() { LOWER } else { 0.0 }, if upper.is_some() { UPPER } else { WIDTH });
    let mut svg = format!("<rect class=\"zone\" x=\"{left}\" y=\"5\" width=\"{}\" height=\"10\"/>", right - left);
    svg.extend(
        [(lower, LOWER), (upper, UPPER)]
            .iter()
            .filter(|(limit, _)| limit.is_some())
            .map(|(_, x)| format!("<path class=\"limit\" d=\"M{x} 1v18\"/>")),
    );
    svg.extend(
        nominal
            .map(x)
            .filter(|x| (0.0..=WIDTH).contains(x))
            .map(|x| format!("<path class=\"nominal\" d=\"M{x:.1} 3v14\"/>")),
    );
    svg += &match x(value) {
        x if x < 7.0 => "<path class=\"out\" d=\"M1 10l10-6v12z\"/>".to_owned(),
        x if x > WIDTH - 7.0 => format!("<path class=\"out\" d=\"M{} 10l-10-6v12z\"/>", WIDTH - 1.0),
        x => marker(row, x, 10.0),
    };
    let label = if is_outside(row) { "outside the limits" } else { "within the limits" };
    format!("<svg class=\"band\" viewBox=\"0 0 {WIDTH} 20\" role=\"img\" aria-label=\"{label}\">{svg}</svg>")
}

/// The values of one characteristic from part to part. Empty unless there are several parts.
pub(super) fn run(rows: &[&Row]) -> String {
    const WIDTH: f64 = 520.0;
    const HEIGHT: f64 = 76.0;
    let points: Vec<(&Row, f64)> = rows.iter().filter_map(|row| Some((*row, float(row.value.as_ref())?))).collect();
    if points.iter().all(|(row, _)| part_label(row) == part_label(points[0].0)) {
        return String::new();
    }
    let limits = |row: &Row| [float(row.upper_limit.as_ref()), float(row.lower_limit.as_ref())];
    let all = || points.iter().flat_map(|(row, value)| limits(row).into_iter().flatten().chain([*value]));
    let (least, most) = (all().fold(f64::MAX, f64::min), all().fold(f64::MIN, f64::max));
    let y =
        |value: f64| if most > least { 8.0 + (HEIGHT - 16.0) * (most - value) / (most - least) } else { HEIGHT / 2.0 };
    let step = (WIDTH - 44.0) / points.len() as f64;
    let x = |index: usize| step * (index as f64 + 0.5);
    let mut svg = String::new();
    // Each part has its own stretch of limit, since a bonus moves it.
    for (side, name) in ["upper", "lower"].into_iter().enumerate() {
        let heights: Vec<(usize, f64)> =
            points.iter().enumerate().filter_map(|(index, (row, _))| Some((index, y(limits(row)[side]?)))).collect();
        let stretches: String =
            heights.iter().map(|(index, y)| format!("M{:.1} {y:.1}h{step:.1}", step * *index as f64)).collect();
        svg.extend(heights.last().map(|(_, y)| {
            format!(
                "<path class=\"bound\" d=\"{stretches}\"/><text x=\"{}\" y=\"{:.1}\">{name}</text>",
                WIDTH - 38.0,
                y + 3.0
            )
        }));
    }
    let line: String =
        points.iter().enumerate().map(|(index, (_, value))| format!("{:.1},{:.1} ", x(index), y(*value))).collect();
    svg += &format!("<polyline class=\"line\" points=\"{line}\"/>");
    svg.extend(points.iter().enumerate().map(|(index, (row, value))| marker(row, x(index), y(*value))));
    format!(
        "<svg class=\"run\" viewBox=\"0 0 {WIDTH} {HEIGHT}\" role=\"img\" aria-label=\"run chart of {} measurements\">{svg}</svg>",
        points.len()
    )
}
