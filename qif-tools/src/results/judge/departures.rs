//! How far a feature's measured sizes are from the limit at which a material modifier holds.

use qif_model::Node;

use super::Judge;
use super::sizes::{is_fitted_as_envelope, is_mating, is_radius, size_of};
use crate::chain::Chain;
use crate::requirement::amount::{Amount, Side};
use crate::requirement::dimension::{Dimension, Rank};
use crate::requirement::reading::Known;
use crate::results::effort::STUDY;
use crate::results::measurement::Measurement;
use crate::results::plan::Feature;

/// What a change of a size is across the whole feature.
pub(super) fn across(size: Chain<'_>, change: Amount) -> Amount {
    if is_radius(size) { &change + &change } else { change }
}

#[derive(Default)]
pub(super) struct Departures {
    /// Of this feature alone. Its mating size is no further from the limit than any of them.
    pub(super) own: Vec<Amount>,
    /// Of several features, which the file does not tell apart.
    pub(super) shared: Vec<Amount>,
    pub(super) has_own_mating: bool,
    /// Whether each of those features has a mating size among them.
    pub(super) has_shared_mating: bool,
    /// Whether each has a measurement of its own among them.
    pub(super) has_each_shared: bool,
}

impl<'j, 'd> Judge<'j, 'd> {
    pub(super) fn departures(
        &self,
        feature: Feature<'d>,
        size: Chain<'d>,
        dimension: &Dimension,
        side: Side,
        measurements: &[&'j Measurement<'d>],
    ) -> Known<Departures> {
        let limit = dimension.limits.at(side).ok_or("the size has no limit on that side")?;
        let read = |owner: Node<'d>, name: &str| -> Known<Option<Amount>> {
            let value = self.reading.value(owner, name)?;
            Ok(value
                .map(|value| if side == Side::Lower { &value - limit } else { limit - &value })
                .map(|change| across(size, change)))
        };
        let (near, far) = if side == Side::Lower { ("Min", "Max") } else { ("Max", "Min") };
        let is_envelope = is_mating(dimension, side);
        let mut found = Departures::default();
        let features = self.context.run.feature_measurements(&feature);
        self.plan.effort.spend(measurements.len() + features.len(), STUDY / 2)?;

        let (mut shared_count, mut sharing) = (0, 0);
        for measurement in measurements {
            let node = measurement.node;
            let [main, near, far] =
                [read(node, "Value")?, read(node, &format!("{near}Value"))?, read(node, &format!("{far}Value"))?];
            let is_main_mating = main.is_some() && dimension.rank.is_none_or(|rank| rank == Rank::Extreme(side));
            let has_mating = is_envelope && (is_main_mating || near.is_some());
            if measurement.features().len() > 1 {
                found.has_shared_mating |= is_envelope && near.is_some();
                shared_count += usize::from(has_mating);
                sharing = sharing.max(measurement.features().len());
                found.shared.extend([main, near, far].into_iter().flatten());
            } else {
                found.has_own_mating |= has_mating;
                found.own.extend([main, near, far].into_iter().flatten());
            }
        }
        found.has_each_shared = sharing > 0 && shared_count >= sharing;
        found.has_shared_mating |= found.has_each_shared;

        let Some((_, element)) = size_of(size) else { return Ok(found) };
        for measured in features.iter().copied() {
            let [main, near, far] = [
                read(measured, element)?,
                read(measured, &format!("{element}{near}"))?,
                read(measured, &format!("{element}{far}"))?,
            ];
            found.has_own_mating |= (is_envelope && near.is_some())
                || (main.is_some() && (is_envelope || is_fitted_as_envelope(std::iter::once(measured), side)));
            found.own.extend([main, near, far].into_iter().flatten());
        }
        Ok(found)
    }
}
