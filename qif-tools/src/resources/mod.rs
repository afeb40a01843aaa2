//! What a measuring device can do: its accuracy, working volume, temperature range and calibration.
//!
//! An answer of `None` means that the document does not say.

mod accuracy;
mod volume;

use qif_model::units::{Dimension, DimensionKind, Length, Quantity, Temperature, Unit};
use qif_model::{DateTime, Decimal, Index, Node, Result};

use crate::paths::text;
pub use accuracy::Accuracy;

/// The children in which devices state how accurately they measure a length.
const ACCURACIES: [&str; 8] = [
    "Accuracies",
    "Accuracy",
    "DistanceAccuracy",
    "NominalAccuracy",
    "ActualAccuracy",
    "NominalVolumetricAccuracy",
    "ActualVolumetricAccuracy",
    "VolumetricUncertainty",
];

/// A measurement device.
#[derive(Clone, Copy, Debug)]
pub struct Device<'i, 'd> {
    index: &'i Index<'d>,
    node: Node<'d>,
}

/// When a device was calibrated.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Calibration<'d> {
    /// When it was done.
    pub date: Option<&'d DateTime>,
    /// When it runs out. 2.0 does not say.
    pub expires: Option<&'d DateTime>,
    /// The `Calibration` element.
    pub node: Node<'d>,
}

/// A child's value in a unit.
fn value_in<D: Dimension>(index: &Index<'_>, owner: Node<'_>, name: &str, unit: &Unit) -> Result<Option<Decimal>> {
    owner.find(name).map(|node| Ok(index.quantity::<D>(node)?.to_unit(unit)?.value().clone())).transpose()
}

/// Whether a temperature is in the range that `owner` has, in either release's elements.
fn in_range(index: &Index<'_>, owner: Node<'_>, temperature: &Quantity<Temperature>) -> Result<Option<bool>> {
    let order = |paths: [&str; 2]| -> Result<_> {
        let Some(node) = paths.iter().find_map(|path| owner.find(path)) else { return Ok(None) };
        let bound = index.quantity::<Temperature>(node)?;
        // In SI nothing is rounded, but a unit without a conversion can only meet itself.
        let unit = if bound.unit() == temperature.unit() {
            bound.unit().clone()
        } else {
            Unit::si(DimensionKind::Temperature)
        };
        Ok(temperature.to_unit(&unit)?.value().partial_cmp(bound.to_unit(&unit)?.value()))
    };
    let (least, most) = (
        order(["EnvironmentalRange/MinAmbientTemperature", "MinTemperature"])?,
        order(["EnvironmentalRange/MaxAmbientTemperature", "MaxTemperature"])?,
    );
    Ok(least.or(most).map(|_| least.is_none_or(|order| order.is_ge()) && most.is_none_or(|order| order.is_le())))
}

impl<'i, 'd> Device<'i, 'd> {
    /// Every device in the indexed documents.
    pub fn all(index: &'i Index<'d>) -> Vec<Self> {
        let lists = index.roots().filter_map(|root| root.find("MeasurementResources/MeasurementDevices"));
        lists.flat_map(Node::children).map(|node| Self { index, node }).collect()
    }

    /// Its element.
    pub fn node(&self) -> Node<'d> {
        self.node
    }

    /// Its name.
    pub fn name(&self) -> String {
        text(self.node, "Name").unwrap_or_default()
    }

    /// Such as `CartesianCMM`.
    pub fn kind(&self) -> &'static str {
        self.node.type_name().trim_end_matches("Type")
    }

    /// What it states about its accuracy in length.
    pub fn accuracies(&self) -> Vec<Accuracy<'i, 'd>> {
        let stated = self.node.children().filter(|child| ACCURACIES.contains(&child.name()));
        let each =
            stated.flat_map(|node| if node.name() == "Accuracies" { node.children().collect() } else { vec![node] });
        each.map(|node| Accuracy { index: self.index, node }).collect()
    }

    /// The largest error that any of its accuracies permits at a length, in the unit of that length.
    /// For a certain temperature, choose among [`accuracies`](Self::accuracies).
    pub fn permissible_error(&self, length: &Quantity<Length>) -> Result<Option<Quantity<Length>>> {
        let errors =
            self.accuracies().iter().map(|accuracy| accuracy.permissible_error(length)).collect::<Result<Vec<_>>>()?;
        Ok(errors.into_iter().flatten().reduce(|a, b| if b.value() > a.value() { b } else { a }))
    }

    /// Whether a temperature is in its environmental range, or where it has none, in that of one of its
    /// accuracies.
    pub fn works_at(&self, temperature: &Quantity<Temperature>) -> Result<Option<bool>> {
        let of_accuracies =
            self.accuracies().iter().map(|accuracy| accuracy.holds_at(temperature)).collect::<Result<Vec<_>>>()?;
        Ok(in_range(self.index, self.node, temperature)?.or(of_accuracies.into_iter().flatten().max()))
    }

    /// The calibration that was done last. One without a date counts as older than any that has one.
    pub fn latest_calibration(&self) -> Option<Calibration<'d>> {
        let calibration = |node: Node<'d>| {
            let date = |name: &str| node.child(name).and_then(Node::get::<DateTime>);
            Calibration { date: date("CalibrationDate").or(date("TimeStamp")), expires: date("ExpirationDate"), node }
        };
        let age = |calibration: &Calibration<'_>| {
            [calibration.date, calibration.expires].map(|date| date.map(DateTime::unix_seconds))
        };
        self.node
            .child("Calibrations")?
            .children()
            .map(calibration)
            .reduce(|a, b| if age(&b) >= age(&a) { b } else { a })
    }
}
