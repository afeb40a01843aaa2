//! Whether a part fits a device.

use qif_model::units::{Angle, DimensionKind, Length, Quantity, Unit};
use qif_model::{Decimal, Node, Result};

use super::{Device, value_in};

impl Device<'_, '_> {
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
