//! What a material modifier adds to a geometric tolerance.

use qif_model::{Decimal, Node};

use super::limits::{Known, Reading};
use super::{features, results_of};
use crate::chain::{self, Chain, follow, referring};
use crate::paths::text;

/// The kinds of characteristic that give a feature's size, and its element in a feature measurement.
const SIZES: [(&str, &str); 4] =
    [("Diameter", "Diameter"), ("SphericalDiameter", "Diameter"), ("Width", "Width"), ("Thickness", "Width")];

impl<'d> Reading<'_, 'd> {
    /// How far the feature's size is from the limit at which the modifier holds. It is worked out
    /// where the file gives size and limits, and is otherwise the bonus that the file states.
    pub(super) fn bonus(&self, measurement: Node<'d>, characteristic: Chain<'d>, is_maximum: bool) -> Known<Decimal> {
        self.earned(measurement, characteristic, is_maximum).or_else(|why| self.value(measurement, "Bonus")?.ok_or(why))
    }

    fn earned(&self, measurement: Node<'d>, characteristic: Chain<'d>, is_maximum: bool) -> Known<Decimal> {
        let [feature] = features(self.index, measurement, characteristic)?[..] else {
            return Err("it is not of exactly one feature".into());
        };
        let is_internal = feature.is_internal().ok_or("the feature is neither internal nor external")?;
        let named = characteristic.definition.map(|definition| {
            follow(self.index, definition, "SizeCharacteristicDefinitionId", "CharacteristicDefinitionBaseType")
        });
        let named = named.transpose()?.flatten();
        let is_size = |other: &Chain<'d>| match named {
            Some(named) => other.definition.is_some_and(|definition| definition.is(named)),
            None => SIZES.iter().any(|(kind, _)| *kind == other.kind()),
        };
        let size =
            match (&feature.characteristics(self.index)?.into_iter().filter(is_size).collect::<Vec<_>>()[..], named) {
                ([size], _) => *size,
                ([], Some(named)) => Chain::of(self.index, named)?,
                _ => return Err("the feature has not exactly one size characteristic".into()),
            };
        let limits = self.dimension(size)?;
        let sizes = self.measured_sizes(measurement, size)?;
        // A hole has the most material when it is smallest, a boss when it is largest.
        let from_lower = is_internal == is_maximum;
        let limit = if from_lower { &limits.lower } else { &limits.upper }
            .as_ref()
            .ok_or("the size has no limit on that side")?;
        let departures = sizes.iter().map(|size| if from_lower { size - limit } else { limit - size });
        let whole_range = limits.upper.as_ref().zip(limits.lower.as_ref()).map(|(upper, lower)| upper - lower);
        let least = departures.reduce(Decimal::min).ok_or("the feature's size was not measured")?;
        // A size outside its own limits earns no more than one on them.
        Ok(whole_range.into_iter().fold(least, Decimal::min).max(Decimal::ZERO))
    }

    /// The sizes that were measured on the same part.
    fn measured_sizes(&self, measurement: Node<'d>, size: Chain<'d>) -> Known<Vec<Decimal>> {
        let part = |node: Node<'d>| (results_of(self.index, node).and_then(Node::id), text(node, "ActualComponentId"));
        let mut sources: Vec<(Node<'d>, &str)> = Vec::new();
        for other in size.item.map_or(Ok(Vec::new()), |item| {
            referring(self.index, item, "CharacteristicItemId", "CharacteristicBaseType")
        })? {
            if chain::is_characteristic_measurement(other) && part(other) == part(measurement) {
                sources.extend(
                    ["Value", "MinValue", "MaxValue"]
                        .map(|name| (other, name))
                        .into_iter()
                        .filter(|(_, name)| other.child(name).is_some()),
                );
            }
        }
        if let Some((_, element)) = SIZES.iter().find(|(kind, _)| *kind == size.kind()).filter(|_| sources.is_empty()) {
            sources.extend(
                chain::measured_features(self.index, measurement)?.into_iter().map(|feature| (feature, *element)),
            );
        }
        sources.into_iter().filter_map(|(owner, name)| self.value(owner, name).transpose()).collect()
    }
}
