//! Which characteristics give a feature's size across a zone, and whether a size is a mating one.

use std::collections::HashSet;
use std::rc::Rc;

use qif_model::Node;

use super::Judge;
use crate::chain::{Chain, Key, follow};
use crate::paths::text;
use crate::requirement::Zone;
use crate::requirement::amount::Side;
use crate::requirement::dimension::Dimension;
use crate::requirement::reading::Known;
use crate::requirement::zone::Direction;
use crate::results::effort::GLANCE;
use crate::results::measurement::Measurement;
use crate::results::plan::{Characteristic, Feature};

/// A slot has a size each way. Any other feature has only the first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Way {
    Across,
    Along,
}

/// The way that a kind of characteristic measures, and its element in a feature measurement.
pub(super) fn size_of(characteristic: Chain<'_>) -> Option<(Way, &'static str)> {
    match &*characteristic.kind() {
        "Diameter" | "SphericalDiameter" => Some((Way::Across, "Diameter")),
        "Width" | "Thickness" | "Square" => Some((Way::Across, "Width")),
        "Radius" | "SphericalRadius" => Some((Way::Across, "Radius")),
        "Length" => Some((Way::Along, "Length")),
        _ => None,
    }
}

/// A radius moves a boundary twice as far as a diameter does.
pub(super) fn is_radius(size: Chain<'_>) -> bool {
    size.kind().ends_with("Radius")
}

fn is_slot(feature: Chain<'_>) -> bool {
    ["Opposite", "Elongated"].iter().any(|start| feature.kind().starts_with(start))
}

/// Whether a characteristic gives a feature's size one way. A radius does only where nothing else can.
pub(super) fn is_size(size: Chain<'_>, way: Way, feature: Chain<'_>, all: &[Rc<Characteristic<'_>>]) -> bool {
    let is_that_way = |size: Chain<'_>| size_of(size).is_some_and(|(own, _)| own == way);
    let has_better = || is_slot(feature) || all.iter().any(|other| is_that_way(other.chain) && !is_radius(other.chain));
    is_that_way(size) && !(is_radius(size) && has_better())
}

fn cosine(a: &[f64; 3], b: &[f64; 3]) -> f64 {
    let dot = |a: &[f64; 3], b: &[f64; 3]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    (dot(a, b) / (dot(a, a) * dot(b, b)).sqrt()).abs()
}

fn way_of(vector: &[f64; 3], slot: Chain<'_>) -> Option<Way> {
    /// About a degree.
    const SLACK: f64 = 0.02;
    let cosine_to = |paths: &[&str]| Some(cosine(vector, paths.iter().find_map(|path| slot.find(path))?.get()?));
    let across = cosine_to(&["CenterPlane/Normal"]);
    let along = cosine_to(&["LengthVector", "CenterLine/Vector"]);
    let is_level = cosine_to(&["DepthVector", "Normal"]).is_some_and(|cosine| cosine < SLACK);
    let is_it = |own: Option<f64>, other: Option<f64>| {
        own.is_some_and(|cosine| cosine > 1.0 - SLACK * SLACK / 2.0)
            || (is_level && other.is_some_and(|cosine| cosine < SLACK))
    };
    match (is_it(across, along), is_it(along, across)) {
        (true, false) => Some(Way::Across),
        (false, true) => Some(Way::Along),
        _ => None,
    }
}

/// The ways in which a zone may lie on a feature that has these characteristics.
pub(super) fn ways(zone: &Zone, kind: &str, feature: Chain<'_>, all: &[Rc<Characteristic<'_>>]) -> &'static [Way] {
    let is_slot = is_slot(feature);
    let has_length = || all.iter().any(|other| other.chain.kind() == "Length");
    let way = match zone.direction {
        Direction::Length => Some(Way::Along),
        Direction::Vector(vector) if is_slot => way_of(&vector, feature),
        Direction::Other if is_slot => None,
        Direction::Unstated if is_slot && kind == "Position" && has_length() => None,
        _ => Some(Way::Across),
    };
    match way {
        Some(Way::Across) => &[Way::Across],
        Some(Way::Along) => &[Way::Along],
        None => &[Way::Across, Way::Along],
    }
}

/// The `DeterminationModifier` and the `SubstituteFeatureAlgorithm` of the envelope on one side.
fn envelope(side: Side) -> (&'static str, &'static str) {
    if side == Side::Lower { ("GX", "MAXINSCRIBED") } else { ("GN", "MINCIRCUMSCRIBED") }
}

/// Whether a size is that of the envelope on one side. One whose determination is not stated is taken to be.
pub(super) fn is_mating(size: &Dimension, side: Side) -> bool {
    size.determination.as_deref().is_none_or(|modifier| modifier == envelope(side).0)
}

/// Whether the first of these that names an algorithm names that of the envelope on one side.
pub(super) fn is_fitted_as_envelope<'d>(mut owners: impl Iterator<Item = Node<'d>>, side: Side) -> bool {
    let algorithm = owners.find_map(|owner| owner.child("SubstituteFeatureAlgorithm"));
    algorithm.and_then(|algorithm| text(algorithm, "SubstituteFeatureAlgorithmEnum")).as_deref()
        == Some(envelope(side).1)
}

impl<'j, 'd> Judge<'j, 'd> {
    /// Those that name the feature, and those whose measurements do.
    pub(super) fn characteristics_of(
        &self,
        feature: Feature<'d>,
        measurements: &[&'j Measurement<'d>],
    ) -> Known<Vec<Rc<Characteristic<'d>>>> {
        self.plan.effort.check()?;
        let mut all = self.plan.characteristics_of(feature.chain)?.to_vec();
        let mut known: HashSet<Key> = all.iter().map(|one| one.key).collect();
        let measured = measurements.iter().map(|measurement| &measurement.characteristic);
        all.extend(measured.filter(|one| known.insert(one.key)).cloned());
        // Each is then held against the others, and against the measurements.
        self.plan.effort.spend(all.len(), GLANCE + all.len() * GLANCE / 4 + measurements.len())?;
        Ok(all)
    }

    /// The size definition that a geometric characteristic names.
    pub(super) fn named_size(&self, characteristic: Chain<'d>) -> Known<Option<Node<'d>>> {
        let Some(definition) = characteristic.definition else { return Ok(None) };
        Ok(follow(self.plan.index, definition, "SizeCharacteristicDefinitionId", "CharacteristicDefinitionBaseType")?)
    }

    /// Whether the measurement says that its size is that of the envelope at maximum material.
    pub(super) fn is_of_envelope(&self, size: &Dimension) -> bool {
        let measurement = self.measurement;
        let is_internal = measurement.features().first().and_then(|feature| feature.chain.is_internal());
        let sides = [(Side::Lower, true), (Side::Upper, false)].into_iter();
        sides.filter(|(_, of_hole)| is_internal.is_none_or(|is_internal| is_internal == *of_hole)).any(|(side, _)| {
            let features = measurement.own_features.iter().filter_map(|feature| feature.measured);
            let owners =
                std::iter::once(measurement.node).chain(measurement.characteristic.chain.links()).chain(features);
            size.determination.as_deref() == Some(envelope(side).0) || is_fitted_as_envelope(owners, side)
        })
    }
}
