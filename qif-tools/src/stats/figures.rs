//! The arithmetic of a capability study.

use qif_model::Decimal;

/// The mean range of so many normal values, from 2 on, in standard deviations: the d2 of control chart tables.
const D2: [f64; 24] = [
    1.128, 1.693, 2.059, 2.326, 2.534, 2.704, 2.847, 2.970, 3.078, 3.173, 3.258, 3.336, 3.407, 3.472, 3.532, 3.588,
    3.640, 3.689, 3.735, 3.778, 3.819, 3.858, 3.895, 3.931,
];

/// The most parts in a subgroup.
pub const LARGEST_SUBGROUP: usize = D2.len() + 1;

/// So many points in a row on one side of the mean are out of control.
const RUN: usize = 9;

/// To twelve digits, beyond which a double has only noise.
pub(super) fn decimal(number: f64) -> Option<Decimal> {
    number.is_finite().then(|| Decimal::from(number).round_significant(12).normalized())
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> Option<f64> {
    let count = values.len();
    (count > 0).then(|| values.sum::<f64>() / count as f64)
}

fn range(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::MIN, f64::max) - values.iter().copied().fold(f64::MAX, f64::min)
}

/// The values of one characteristic, as differences from the first. Those are exact, so a small spread of large
/// values keeps its digits.
pub(super) struct Spread {
    offsets: Vec<f64>,
    origin: Decimal,
    subgroup: usize,
}

impl Spread {
    pub(super) fn of<'v>(values: impl Iterator<Item = &'v Decimal> + Clone, subgroup: usize) -> Self {
        let origin = values.clone().next().cloned().unwrap_or(Decimal::ZERO);
        Self { offsets: values.map(|value| (value - &origin).to_f64()).collect(), origin, subgroup }
    }

    fn centre(&self) -> Option<f64> {
        mean(self.offsets.iter().copied())
    }

    fn placed(&self, offset: f64) -> Option<Decimal> {
        Some((&self.origin + &decimal(offset)?).round_significant(15).normalized())
    }

    pub(super) fn mean(&self) -> Option<Decimal> {
        self.placed(self.centre()?)
    }

    /// The sample standard deviation.
    pub(super) fn overall(&self) -> Option<f64> {
        let (centre, freedom) = (self.centre()?, self.offsets.len() - 1);
        let squares: f64 = self.offsets.iter().map(|offset| (offset - centre).powi(2)).sum();
        (freedom > 0).then(|| (squares / freedom as f64).sqrt())
    }

    /// From the ranges of the whole subgroups, or from the moving range.
    pub(super) fn within(&self) -> Option<f64> {
        match self.subgroup {
            1 => Some(mean(self.offsets.windows(2).map(range))? / D2[0]),
            size => Some(mean(self.offsets.chunks_exact(size).map(range))? / D2.get(size - 2)?),
        }
    }

    /// The index of the whole tolerance, and that of the nearer limit.
    pub(super) fn indices(
        &self,
        deviation: Option<f64>,
        lower: Option<&Decimal>,
        upper: Option<&Decimal>,
    ) -> [Option<Decimal>; 2] {
        let Some((centre, deviation)) = self.centre().zip(deviation.filter(|deviation| *deviation > 0.0)) else {
            return [None, None];
        };
        let [lower, upper] = [lower, upper].map(|limit| limit.map(|limit| (limit - &self.origin).to_f64()));
        let whole = upper.zip(lower).map(|(upper, lower)| (upper - lower) / (6.0 * deviation));
        let rooms = upper.map(|upper| upper - centre).into_iter().chain(lower.map(|lower| centre - lower));
        [whole, rooms.reduce(f64::min).map(|room| room / (3.0 * deviation))].map(|index| decimal(index?))
    }

    pub(super) fn chart(&self) -> Option<ControlChart> {
        let (centre, reach) =
            (self.centre()?, 3.0 * self.within().filter(|within| *within > 0.0)? / (self.subgroup as f64).sqrt());
        let (mut points, mut run, origin) = (Vec::new(), (0, std::cmp::Ordering::Equal), self.origin.to_f64());
        for offset in self.offsets.chunks_exact(self.subgroup).filter_map(|group| mean(group.iter().copied())) {
            let side = offset.total_cmp(&centre);
            run = (if side == run.1 { run.0 + 1 } else { 1 }, side);
            let is_out_of_control = (offset - centre).abs() > reach || (run.0 >= RUN && side.is_ne());
            points.push(Point { value: origin + offset, is_out_of_control });
        }
        Some(ControlChart { lower: self.placed(centre - reach)?, upper: self.placed(centre + reach)?, points })
    }
}

/// A chart of single values, or of the means of subgroups.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ControlChart {
    /// The lower control limit: three standard errors below the mean.
    pub lower: Decimal,
    /// The upper one.
    pub upper: Decimal,
    /// In the order of inspection.
    pub points: Vec<Point>,
}

/// A value, or the mean of a subgroup.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// In the unit of the characteristic.
    pub value: f64,
    /// Whether it is beyond a control limit, or the ninth in a row on one side of the mean.
    pub is_out_of_control: bool,
}
