//! The statistics of several parts: a table of indices, and a histogram and a control chart for each characteristic.

use maud::{Markup, html};
use qif_model::Decimal;

use super::digits::Places;
use crate::results::title;
use crate::stats::{Capability, ControlChart};

/// Below these a process is commonly called not capable, and barely so.
const POOR: f64 = 1.0;
const FAIR: f64 = 1.33;
/// With fewer parts, an index is a rough guess.
const ENOUGH_PARTS: usize = 25;

const HEIGHT: f64 = 120.0;

/// From values to a stretch of the picture.
struct Axis {
    least: f64,
    most: f64,
}

impl Axis {
    fn spanning(values: impl Iterator<Item = f64> + Clone) -> Option<Self> {
        let (least, most) = (values.clone().fold(f64::MAX, f64::min), values.fold(f64::MIN, f64::max));
        (most > least && (most - least).is_finite()).then_some(Self { least, most })
    }

    fn place(&self, value: f64, from: f64, to: f64) -> f64 {
        ((from + (to - from) * (value - self.least) / (self.most - self.least)) * 10.0).round() / 10.0
    }
}

fn short(number: &Decimal, one: &Capability) -> Markup {
    let scale = one.std_dev.as_ref().map(Decimal::to_f64).filter(|scale| *scale > 0.0).unwrap_or(1e-3);
    html! { (number.round((1.0 - scale.log10().floor()).clamp(0.0, 15.0) as u16).normalized()) }
}

fn histogram(one: &Capability) -> Markup {
    const WIDTH: f64 = 340.0;
    let (left, right, floor) = (44.0, WIDTH - 44.0, HEIGHT - 18.0);
    let values: Vec<f64> = one.values.iter().map(|(_, value)| value.to_f64()).collect();
    let limits = [("lower", &one.lower_limit), ("upper", &one.upper_limit)]
        .into_iter()
        .filter_map(|(name, limit)| Some((name, limit.as_ref()?)));
    let limits: Vec<_> = limits.collect();
    let Some(axis) = Axis::spanning(values.iter().copied().chain(limits.iter().map(|(_, limit)| limit.to_f64())))
    else {
        return html! {};
    };
    // The bars are as wide as the values' own spread calls for, but no thinner than can be seen.
    let own = Axis::spanning(values.iter().copied()).map_or(0.0, |own| own.most - own.least);
    let step = (own / (values.len() as f64).sqrt().ceil().clamp(3.0, 24.0)).max((axis.most - axis.least) / 90.0);
    let start = values.iter().copied().fold(f64::MAX, f64::min);
    let mut bars = vec![[0usize; 2]; ((own / step).ceil() as usize).clamp(1, 100)];
    for ((_, exact), value) in one.values.iter().zip(&values) {
        let is_beyond =
            one.lower_limit.iter().any(|lower| exact < lower) || one.upper_limit.iter().any(|upper| exact > upper);
        let at = (((value - start) / step) as usize).min(bars.len() - 1);
        bars[at][usize::from(is_beyond)] += 1;
    }
    let tallest = bars.iter().map(|bar| bar[0] + bar[1]).max().unwrap_or(1) as f64;
    let height = |count: usize| if count == 0 { 0.0 } else { (count as f64 / tallest * (floor - 16.0)).max(2.0) };
    let x = |value: f64| axis.place(value, left, right);
    html! {
        svg.histogram viewBox=(format!("0 0 {WIDTH} {HEIGHT}")) role="img" aria-label="histogram" {
            @for (at, bar) in bars.iter().enumerate() {
                @let (from, to) = (x(start + step * at as f64), x(start + step * (at + 1) as f64));
                @for (class, count, top) in [("bar", bar[0], height(bar[0])), ("out", bar[1], height(bar[0]) + height(bar[1]))] {
                    @if count > 0 {
                        rect.(class) x=(from) y=(format!("{:.1}", floor - top)) width=(format!("{:.1}", (to - from - 0.6).max(1.0))) height=(format!("{:.1}", height(count))) {
                            title { (count) }
                        }
                    }
                }
            }
            path.axis d=(format!("M8 {floor}H{}", WIDTH - 8.0)) {}
            @for (name, limit) in &limits {
                path.limit d=(format!("M{} 12V{floor}", x(limit.to_f64()))) {}
                text.middle x=(x(limit.to_f64())) y="9" { (name) " " (short(limit, one)) }
            }
            @for (end, at) in [(axis.least, left), (axis.most, right)] {
                text.middle x=(at) y=(HEIGHT - 5.0) { (short(&Decimal::from(end), one)) }
            }
        }
    }
}

fn control_chart(one: &Capability, chart: &ControlChart) -> Markup {
    const WIDTH: f64 = 640.0;
    /// With more points, only those that are out of control are marked.
    const MARKED: usize = 60;
    let right = WIDTH - 96.0;
    let lines = [("UCL", Some(&chart.upper)), ("mean", one.mean.as_ref()), ("LCL", Some(&chart.lower))];
    let all = chart.points.iter().map(|point| point.value).chain([chart.lower.to_f64(), chart.upper.to_f64()]);
    let Some(axis) = Axis::spanning(all) else { return html! {} };
    let y = |value: f64| axis.place(value, HEIGHT - 8.0, 8.0);
    let x = |at: usize| (10.0 * (6.0 + (right - 12.0) * (at as f64 + 0.5) / chart.points.len() as f64)).round() / 10.0;
    let line: String =
        chart.points.iter().enumerate().map(|(at, point)| format!("{},{} ", x(at), y(point.value))).collect();
    let centre = y(one.mean.as_ref().map_or(0.0, Decimal::to_f64));
    html! {
        svg.control viewBox=(format!("0 0 {WIDTH} {HEIGHT}")) role="img" aria-label={ "control chart with " (one.out_of_control()) " points out of control" } {
            @for ((name, level), room) in lines.into_iter().zip([-10.0, 0.0, 10.0]) {
                @if let Some(level) = level {
                    @let own = y(level.to_f64());
                    path.(if room == 0.0 { "axis" } else { "bound" }) d=(format!("M0 {own}H{right}")) {}
                    text x=(right + 4.0) y=(format!("{:.1}", 3.0 + if (own - centre).abs() < 10.0 { centre + room } else { own })) { (name) " " (short(level, one)) }
                }
            }
            polyline.line points=(line) {}
            @for (at, point) in chart.points.iter().enumerate() {
                @let (serial, value) = &one.values[at * one.subgroup];
                @if point.is_out_of_control {
                    path.out d=(format!("M{} {}m-5 0l5-5 5 5-5 5z", x(at), y(point.value))) { title { (serial) " " (value) } }
                } @else if chart.points.len() <= MARKED {
                    circle.in cx=(x(at)) cy=(y(point.value)) r="2.5" { title { (serial) " " (value) } }
                }
            }
        }
    }
}

fn heading(one: &Capability) -> Markup {
    let details: Vec<_> = [one.product.clone(), one.kind.clone(), one.features.join(", ")]
        .into_iter()
        .filter(|detail| !detail.is_empty())
        .collect();
    html! { b { (title(&one.designator, &one.name, &one.kind, one.item_id)) } small { (details.join(" · ")) } }
}

/// The lower of Ppk and Cpk.
fn worst_index(one: &Capability) -> Option<f64> {
    one.ppk.iter().chain(&one.cpk).map(Decimal::to_f64).reduce(f64::min)
}

fn line(one: &Capability) -> Markup {
    let places = Places::of(None, one.lower_limit.as_ref(), one.upper_limit.as_ref());
    let is_below = |threshold: f64| worst_index(one).is_some_and(|index| index < threshold);
    html! {
        tr.poor[is_below(POOR)].fair[is_below(FAIR) && !is_below(POOR)] {
            th scope="row" { (heading(one)) }
            td.number { (one.count) }
            td.number.beyond[one.failed > 0] { (one.failed) }
            @for limit in [&one.lower_limit, &one.upper_limit] { td.number { (places.show(limit.as_ref())) } }
            @for figure in [&one.mean, &one.std_dev] { td.number { @if let Some(figure) = figure { (short(figure, one)) } } }
            td { @if let Some(unit) = &one.unit { (unit) } }
            @for index in [&one.cp, &one.cpk, &one.pp, &one.ppk] { td.number.value { @if let Some(index) = index { (index.round(2)) } } }
            td {
                @if is_below(POOR) { b { "not capable" } } @else if is_below(FAIR) { b { "below 1.33" } }
                @if one.out_of_control() > 0 { small { (one.out_of_control()) " out of control" } }
                small { (one.reason) }
            }
        }
    }
}

pub(super) fn section(mut all: Vec<Capability>, parts: usize) -> Markup {
    // One that has no index is no better than its failures make it.
    let rank = |one: &Capability| worst_index(one).unwrap_or(if one.failed > 0 { POOR } else { f64::INFINITY });
    all.retain(|one| one.count + one.left_out > 1);
    if all.windows(2).all(|pair| pair[0].product == pair[1].product) {
        all.iter_mut().for_each(|one| one.product.clear());
    }
    all.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
    html! {
        @if !all.is_empty() {
            h2 { "Capability, the worst first" }
            @if parts < ENOUGH_PARTS { p.caveat { "From only " (parts) " parts, the indices are rough." } }
            table.indices {
                thead {
                    tr {
                        th { "Characteristic" }
                        @for title in ["Count", "Failed", "Lower", "Upper", "Mean", "Std dev"] { th.number { (title) } }
                        th { "Unit" }
                        @for title in ["Cp", "Cpk", "Pp", "Ppk"] { th.number { (title) } }
                        th {}
                    }
                }
                @for one in &all { tbody { (line(one)) } }
            }
            h2 { "Histograms and control charts" }
            @for one in all.iter().filter(|one| one.values.len() > 1) {
                figure { figcaption { (heading(one)) } (histogram(one)) @if let Some(chart) = &one.chart { (control_chart(one, chart)) } }
            }
            footer { "Parts are in the order of inspection. ◆ out of control: beyond a control limit, or the ninth in a row on one side of the mean." }
        }
    }
}
