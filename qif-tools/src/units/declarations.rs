//! Writing the units that a document declares.

use qif_model::units::{DimensionKind, Unit};
use qif_model::{Decimal, Node, Result};
use qif_runtime::rewriting::NodeMut;

/// For each dimension that has conversions: the element that declares a unit, and the attribute that names one.
pub(crate) const SPELLINGS: [(DimensionKind, &str, &str); 9] = [
    (DimensionKind::Length, "LinearUnit", "linearUnit"),
    (DimensionKind::Area, "AreaUnit", "areaUnit"),
    (DimensionKind::Angle, "AngularUnit", "angularUnit"),
    (DimensionKind::Force, "ForceUnit", "forceUnit"),
    (DimensionKind::Mass, "MassUnit", "massUnit"),
    (DimensionKind::Pressure, "PressureUnit", "pressureUnit"),
    (DimensionKind::Speed, "SpeedUnit", "speedUnit"),
    (DimensionKind::Temperature, "TemperatureUnit", "temperatureUnit"),
    (DimensionKind::Time, "TimeUnit", "timeUnit"),
];

/// The element and the attribute of a dimension.
pub(crate) fn spelling(dimension: DimensionKind) -> (&'static str, &'static str) {
    let found = SPELLINGS.iter().find(|(own, ..)| *own == dimension);
    found.map_or(("UserDefinedUnit", "unitName"), |(_, element, attribute)| (element, attribute))
}

/// Makes a declaration that of this unit.
pub(crate) fn write(mut declaration: NodeMut<'_>, unit: &Unit) -> Result<()> {
    declaration.set("UnitName", unit.name())?;
    if let Some(factor) = unit.factor() {
        declaration.set("UnitConversion/Factor", factor)?;
    }
    if *unit.offset() != Decimal::ZERO || declaration.node().find("UnitConversion/Offset").is_some() {
        declaration.set("UnitConversion/Offset", unit.offset())?;
    }
    Ok(())
}

pub(crate) fn in_file_units(root: Node<'_>) -> impl Iterator<Item = Unit> {
    root.child("FileUnits").into_iter().flat_map(Node::children).flat_map(Node::children).filter_map(Unit::declared_by)
}

pub(crate) fn is_same_size(a: &Unit, b: &Unit) -> bool {
    a == b
        || (a.dimension() == b.dimension()
            && a.factor().is_some()
            && a.factor() == b.factor()
            && a.offset() == b.offset())
}

/// A name for a unit that none of another size has among these.
pub(crate) fn free_name(unit: &Unit, taken: &[Unit]) -> String {
    let is_free = |name: &String| {
        taken
            .iter()
            .all(|other| other.dimension() != unit.dimension() || other.name() != name || is_same_size(other, unit))
    };
    let numbered = (2..).map(|number| format!("{unit} {number}"));
    std::iter::once(unit.name().to_owned()).chain(numbered).find(is_free).unwrap_or_default()
}

/// Adds a unit to a document's other units under a name, unless the document has one of that name.
pub(crate) fn add(root: &mut NodeMut<'_>, unit: &Unit, name: &str) -> Result<()> {
    if in_file_units(root.node()).any(|known| known.dimension() == unit.dimension() && known.name() == name) {
        return Ok(());
    }
    let mut declaration = root.reborrow().at("FileUnits/OtherUnits")?.append(spelling(unit.dimension()).0)?;
    write(declaration.reborrow(), unit)?;
    declaration.set("UnitName", name)
}
