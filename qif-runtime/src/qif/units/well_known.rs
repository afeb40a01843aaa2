//! Units whose size everyone agrees on. They only ever raise a doubt: a conversion is always the file's.

use super::dimension::DimensionKind;
use super::unit::Unit;
use crate::value::decimal::Decimal;

/// Names in lower case, the factor and the offset.
type Known = (&'static [&'static str], f64, f64);

fn table(dimension: DimensionKind) -> &'static [Known] {
    use std::f64::consts::PI;
    match dimension {
        DimensionKind::Length => &[
            (&["m", "meter", "metre"], 1.0, 0.0),
            (&["cm", "centimeter", "centimetre"], 1e-2, 0.0),
            (&["mm", "millimeter", "millimetre"], 1e-3, 0.0),
            (&["um", "µm", "μm", "micron", "micrometer", "micrometre"], 1e-6, 0.0),
            (&["nm", "nanometer", "nanometre"], 1e-9, 0.0),
            (&["in", "inch", "inches"], 0.0254, 0.0),
            (&["ft", "foot", "feet"], 0.3048, 0.0),
        ],
        DimensionKind::Angle => &[
            (&["rad", "radian"], 1.0, 0.0),
            (&["deg", "degree", "°"], PI / 180.0, 0.0),
            (&["arcmin", "arcminute"], PI / 10_800.0, 0.0),
            (&["arcsec", "arcsecond"], PI / 648_000.0, 0.0),
        ],
        DimensionKind::Area => &[
            (&["m2", "m^2", "square meter", "square metre"], 1.0, 0.0),
            (&["mm2", "mm^2", "square mm", "square millimeter"], 1e-6, 0.0),
            (&["in2", "in^2", "square inch", "square inches"], 6.4516e-4, 0.0),
        ],
        DimensionKind::Force => &[
            (&["n", "newton"], 1.0, 0.0),
            (&["kn", "kilonewton"], 1e3, 0.0),
            (&["lbf", "pound force"], 4.448_221_615, 0.0),
        ],
        DimensionKind::Mass => &[
            (&["kg", "kilogram"], 1.0, 0.0),
            (&["g", "gram"], 1e-3, 0.0),
            (&["lb", "pound"], 0.453_592_37, 0.0),
            (&["oz", "ounce"], 0.028_349_523, 0.0),
        ],
        DimensionKind::Pressure => &[
            (&["pa", "pascal"], 1.0, 0.0),
            (&["kpa", "kilopascal"], 1e3, 0.0),
            (&["bar"], 1e5, 0.0),
            (&["psi"], 6_894.757_293, 0.0),
        ],
        DimensionKind::Speed => &[
            (&["m/s", "meter per second", "metre per second"], 1.0, 0.0),
            (&["mm/s", "millimeter per second"], 1e-3, 0.0),
            (&["in/s", "inch per second"], 0.0254, 0.0),
        ],
        DimensionKind::Temperature => &[
            (&["k", "kelvin"], 1.0, 0.0),
            (&["c", "°c", "celsius", "degree celsius"], 1.0, 273.15),
            (&["f", "°f", "fahrenheit", "degree fahrenheit"], 5.0 / 9.0, 459.67),
        ],
        DimensionKind::Time => &[
            (&["s", "sec", "second"], 1.0, 0.0),
            (&["ms", "millisecond"], 1e-3, 0.0),
            (&["min", "minute"], 60.0, 0.0),
            (&["h", "hour"], 3600.0, 0.0),
        ],
        DimensionKind::UserDefined => &[],
    }
}

/// The usual factor and offset of a unit of this name.
pub(crate) fn usual(dimension: DimensionKind, name: &str) -> Option<(f64, f64)> {
    let name = name.to_lowercase();
    let singular = name.strip_suffix('s').filter(|singular| singular.len() > 3).unwrap_or(&name);
    let is_named = |known: &&Known| known.0.contains(&&*name) || known.0.contains(&singular);
    table(dimension).iter().find(is_named).map(|(_, factor, offset)| (*factor, *offset))
}

/// What is unusual about a unit's conversion. `tolerance` is relative.
pub(crate) fn doubt(unit: &Unit, tolerance: f64) -> Option<String> {
    let (factor, offset) = usual(unit.dimension(), unit.name())?;
    let name = unit.name();
    let is_far = |found: &Decimal, usual: f64| (found.to_f64() - usual).abs() > tolerance * usual;
    match unit.factor() {
        None if unit.is_too_long() => Some(format!("the unit {name} has a conversion of too many digits to use")),
        None => Some(format!("the unit {name} has no conversion; its factor is usually {factor}")),
        Some(found) if is_far(found, factor) => {
            Some(format!("the unit {name} has the factor {found}; it is usually {factor}"))
        }
        _ if is_far(unit.offset(), offset) => {
            Some(format!("the unit {name} has the offset {}; it is usually {offset}", unit.offset()))
        }
        _ => None,
    }
}
