//! Conversions to and from the `uom` crate. They pass through SI, by the file's own factor.

use uom::si::f64 as si;

use super::dimension::{Angle, Area, DimensionKind, Force, Length, Mass, Pressure, Speed, Temperature, Time};
use super::quantity::Quantity;
use super::unit::Unit;
use crate::error::finding::Rule;
use crate::error::{Error, Result};

macro_rules! conversions {
    ($($ours:ident <=> $theirs:ident in $module:ident::$unit:ident $(, is_difference: $is_difference:literal)?;)*) => {$(
        impl TryFrom<&Quantity<$ours>> for si::$theirs {
            type Error = Error;

            fn try_from(quantity: &Quantity<$ours>) -> Result<Self> {
                $(if quantity.is_difference != $is_difference {
                    let message = "a temperature and a difference of temperatures are not the same; see `as_difference`";
                    return Err(Error::new(Rule::UndeclaredUnit, message));
                })?
                Ok(Self::new::<uom::si::$module::$unit>(quantity.si()?))
            }
        }

        impl From<si::$theirs> for Quantity<$ours> {
            fn from(quantity: si::$theirs) -> Self {
                let plain = Quantity::plain(quantity.value.into(), Unit::si(DimensionKind::$ours));
                Self { is_difference: false $(|| $is_difference)?, ..plain.retyped() }
            }
        }
    )*};
}

conversions! {
    Angle <=> Angle in angle::radian;
    Area <=> Area in area::square_meter;
    Force <=> Force in force::newton;
    Length <=> Length in length::meter;
    Mass <=> Mass in mass::kilogram;
    Pressure <=> Pressure in pressure::pascal;
    Speed <=> Velocity in velocity::meter_per_second;
    Temperature <=> ThermodynamicTemperature in thermodynamic_temperature::kelvin, is_difference: false;
    Temperature <=> TemperatureInterval in temperature_interval::kelvin, is_difference: true;
    Time <=> Time in time::second;
}
