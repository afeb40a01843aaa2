//! What a measuring device can do: its accuracy, working volume, temperature range and calibration.
//!
//! An answer of `None` means that the document does not say.

use qif_model::units::{Angle, Dimension, DimensionKind, Length, Quantity, Temperature, Unit};
use qif_model::{DateTime, Decimal, Index, Node, Result, Rule};

use crate::chain::text;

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

/// One statement of a device's accuracy.
#[derive(Clone, Copy, Debug)]
pub struct Accuracy<'i, 'd> {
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

fn larger(a: Decimal, b: Decimal) -> Decimal {
    if b > a { b } else { a }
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

    /// Whether a box with these sides along X, Y and Z fits its effective working volume, or where it
    /// has none, its working volume. A part of a sphere or cylinder, and a volume of any other shape,
    /// give an answer only where the box is too large.
    pub fn fits(&self, size: &[Quantity<Length>; 3]) -> Result<Option<bool>> {
        let volumes = || self.node.children().filter(|child| child.name().ends_with("WorkingVolume"));
        let metre = Unit::si(DimensionKind::Length);
        let [x, y, z] = [&size[0], &size[1], &size[2]].map(|side| side.to_si().map(|side| side.value().clone()));
        let (x, y, z) = (x?, y?, z?);
        if value_in::<Length>(self.index, self.node, "MaxWorkpieceHeight", &metre)?.is_some_and(|height| z > height) {
            return Ok(Some(false));
        }
        let Some(volume) = volumes().find(|volume| volume.name().starts_with("Effective")).or(volumes().next()) else {
            return Ok(None);
        };
        let length = |name: &str| value_in::<Length>(self.index, volume, name, &metre);
        let within = |side: &Decimal, room: Option<Decimal>| room.map(|room| *side <= room);
        let radius = length("RadialAxisLength")?.or(length("MaxRadius")?).or(length("MaxRadialAxis")?);
        let tests = match (radius, self.extents(volume)?) {
            (None, [along_x, along_y, along_z]) => vec![within(&x, along_x), within(&y, along_y), within(&z, along_z)],
            (Some(radius), [.., height]) => {
                let is_sphere = volume.type_name().contains("Spherical");
                let diagonal_squared = &x * &x + &y * &y + if is_sphere { &z * &z } else { Decimal::ZERO };
                let is_whole = self.sweeps(volume, "AzimuthalAxis", 2.0)?
                    && (!is_sphere || self.sweeps(volume, "PolarAxis", 1.0)?);
                let has_hole =
                    length("MinRadius")?.or(length("MinRadialAxis")?).is_some_and(|inner| inner > Decimal::ZERO);
                let across = within(&diagonal_squared, Some(&radius * &radius * 4.into()));
                vec![
                    across,
                    if is_sphere { across } else { within(&z, height) },
                    (is_whole && !has_hole).then_some(true),
                ]
            }
        };
        Ok(if tests.contains(&Some(false)) { Some(false) } else { tests.iter().all(Option::is_some).then_some(true) })
    }

    /// A volume's lengths along X, Y and Z, in metres.
    fn extents(&self, volume: Node<'_>) -> Result<[Option<Decimal>; 3]> {
        let corner = |name: &str| -> Result<_> {
            let Some(point) = volume.child(name).and_then(Node::get::<[f64; 3]>) else { return Ok(None) };
            let unit = self.index.point(point)?.unit().clone();
            let exact =
                point.iter().map(|value| Ok(Quantity::<Length>::new(*value, unit.clone())?.to_si()?.value().clone()));
            exact.collect::<Result<Vec<_>>>().map(Some)
        };
        if let Some((least, most)) = corner("MinPoint")?.zip(corner("MaxPoint")?) {
            return Ok([0, 1, 2].map(|axis| Some(&most[axis] - &least[axis])));
        }
        let length = |name: &str| value_in::<Length>(self.index, volume, name, &Unit::si(DimensionKind::Length));
        let between = length("MaxZAxis")?.zip(length("MinZAxis")?).map(|(most, least)| most - least);
        Ok([length("XAxisLength")?, length("YAxisLength")?, length("ZAxisLength")?.or(between)])
    }

    /// Whether the range of an angle covers this many half turns.
    fn sweeps(&self, volume: Node<'_>, axis: &str, half_turns: f64) -> Result<bool> {
        let angle = |end: &str| {
            let node = volume.child(&format!("{end}{axis}Angle")).or(volume.child(&format!("{end}{axis}")));
            node.map_or(Ok(0.0), |node| self.index.quantity::<Angle>(node)?.si())
        };
        // Files round the factor of a degree.
        Ok(angle("Max")? - angle("Min")? >= half_turns * std::f64::consts::PI * (1.0 - 1e-4))
    }
}

impl<'d> Accuracy<'_, 'd> {
    /// Its element.
    pub fn node(&self) -> Node<'d> {
        self.node
    }

    /// Whether it is stated for this temperature.
    pub fn holds_at(&self, temperature: &Quantity<Temperature>) -> Result<Option<bool>> {
        in_range(self.index, self.node, temperature)
    }

    /// The error that it permits at a length, in the unit of that length.
    ///
    /// It may be constant, linear, the lesser of the two, or tabulated. A table is interpolated linearly
    /// and never extended; of the tables of three axes, the largest error counts.
    pub fn permissible_error(&self, length: &Quantity<Length>) -> Result<Option<Quantity<Length>>> {
        self.error_of(self.node, length)?
            .map(|error| Quantity::new(error.normalized(), length.unit().clone()))
            .transpose()
    }

    fn error_of(&self, node: Node<'_>, length: &Quantity<Length>) -> Result<Option<Decimal>> {
        const CONSTANTS: [&str; 8] = [
            "AccuracyValue",
            "Accuracy",
            "MaxErrorConstant",
            "XLinearAccuracy",
            "YLinearAccuracy",
            "ZLinearAccuracy",
            "VolumetricPerformance",
            "OffsetVolumetricPerformance",
        ];
        if node.is_a("LinearValueType") {
            return Ok(Some(self.index.quantity::<Length>(node)?.to_unit(length.unit())?.value().clone()));
        }
        if node.is_a("LengthFunctionDiscreteType") {
            return self.tabulated(node, length).map(Some);
        }
        if let Some(rate) = node.child("ErrorRate").and_then(Node::decimal) {
            // The rate is a length per length of one unit, so it is the same in every unit.
            let base = value_in::<Length>(self.index, node, "BaseError", length.unit())?;
            return Ok(base.map(|base| base + &rate * &length.value().abs()));
        }
        let counts = |child: &Node<'_>| {
            CONSTANTS.contains(&child.name())
                || ["Error", "Linearity", "Test"].iter().any(|end| child.name().ends_with(end))
        };
        let errors = node
            .children()
            .filter(counts)
            .map(|child| self.error_of(child, length))
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .flatten();
        Ok(if node.is_a("LesserErrorType") {
            errors.reduce(|a, b| if b < a { b } else { a })
        } else {
            errors.reduce(larger)
        })
    }

    fn tabulated(&self, table: Node<'_>, length: &Quantity<Length>) -> Result<Decimal> {
        let unit =
            |name: &str| self.index.unit_named(table, DimensionKind::Length, &text(table, name).unwrap_or_default());
        let column = |name: &str| table.child(name).and_then(Node::get::<Vec<f64>>).map_or(&[][..], Vec::as_slice);
        let fault = |rule, why: String| self.index.error(table, rule, format!("{} {why}", table.name()));
        let (domain, range) = (column("DomainValues"), column("RangeValues"));
        if domain.len() != range.len() {
            return Err(fault(
                Rule::CountMismatch,
                format!("has {} domain values and {} range values", domain.len(), range.len()),
            ));
        }
        let at = length.to_unit(&unit("DomainLinearUnit")?)?.value().clone();
        let pairs: Vec<(Decimal, Decimal)> =
            domain.iter().zip(range).map(|(x, y)| ((*x).into(), (*y).into())).collect();
        let below = pairs.iter().filter(|(x, _)| *x <= at).reduce(|a, b| if b.0 > a.0 { b } else { a });
        let above = pairs.iter().filter(|(x, _)| *x >= at).reduce(|a, b| if b.0 < a.0 { b } else { a });
        let ((x0, y0), (x1, y1)) =
            below.zip(above).ok_or_else(|| fault(Rule::InvalidValue, format!("does not reach to {length}")))?;
        let error = y0 + &((y1 - y0) * (&at - x0)).checked_div(&(x1 - x0)).unwrap_or(Decimal::ZERO);
        Ok(Quantity::<Length>::new(error.abs(), unit("RangeLinearUnit")?)?.to_unit(length.unit())?.value().clone())
    }
}
