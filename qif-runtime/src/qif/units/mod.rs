//! Values with their units.
//!
//! Which unit a value is in depends on where it stands, so quantities come from an
//! [`Index`](crate::Index). The unit is the first of these:
//!
//! 1. the value's own attribute, or for bare coordinates that of the element around them;
//! 2. the `RulesUnits` of rules, or the `Units` of a measured point set;
//! 3. the PMI unit, inside characteristics, their measurements, and a study plan's limits and criteria;
//! 4. the primary unit, or failing that the one in the header of a 2.0 product;
//! 5. SI.
//!
//! A [`Quantity`] converts exactly, as `SI = (value + offset) * factor` with the file's own numbers.

mod declared;
mod dimension;
#[doc(hidden)]
pub mod entry;
mod quantity;
mod scaled;
mod scope;
mod unit;
#[cfg(feature = "uom")]
mod uom;
pub(crate) mod well_known;

pub(crate) use declared::Declared;
pub use dimension::{
    Angle, AnyDimension, Area, Dimension, DimensionKind, Force, Length, Mass, Pressure, Speed, Temperature, Time,
    UserDefined,
};
pub use quantity::Quantity;
pub use scaled::Scaled;
pub use unit::Unit;
