use std::marker::PhantomData;
use std::sync::Arc;

use super::declared::Declared;
use super::dimension::Length;
use super::unit::Unit;
use crate::error::Result;
use crate::value::decimal::Decimal;

/// Floating-point values in one unit: a point, a range of angles, or an array of points.
#[derive(Clone, Debug)]
pub struct Scaled<V, D = Length> {
    pub(super) values: V,
    pub(super) unit: Unit,
    pub(super) declared: Arc<Declared>,
    pub(super) dimension: PhantomData<D>,
}

mod sealed {
    pub trait Values: Clone {
        fn each(&mut self) -> &mut [f64];
    }

    impl<const N: usize> Values for [f64; N] {
        fn each(&mut self) -> &mut [f64] {
            self
        }
    }

    impl<const N: usize> Values for Vec<[f64; N]> {
        fn each(&mut self) -> &mut [f64] {
            self.as_flattened_mut()
        }
    }
}

impl<V: sealed::Values, D> Scaled<V, D> {
    /// The numbers as the document has them, in [`unit`](Self::unit).
    pub fn values(&self) -> &V {
        &self.values
    }

    /// The unit.
    pub fn unit(&self) -> &Unit {
        &self.unit
    }

    /// The numbers in the SI unit.
    pub fn si(&self) -> Result<V> {
        self.to_unit(&Unit::si(self.unit.dimension()))
    }

    /// The numbers in a unit that their document declares, or in the SI unit by name.
    pub fn to(&self, unit: &str) -> Result<V> {
        self.to_unit(&self.declared.named(self.unit.dimension(), unit)?)
    }

    /// The numbers in any unit.
    pub fn to_unit(&self, unit: &Unit) -> Result<V> {
        let factor = self.unit.convert(&Decimal::ONE, unit, true)?.to_f64();
        let divisor = unit.convert(&Decimal::ONE, &self.unit, true)?.to_f64();
        let shift = self.unit.convert(&Decimal::ZERO, unit, false)?.to_f64();
        let mut values = self.values.clone();
        for value in values.each() {
            // 1000 is exact in binary and 0.001 is not, so dividing by it rounds only once.
            *value = if divisor.fract() == 0.0 { *value / divisor } else { *value * factor };
            if shift != 0.0 {
                *value += shift;
            }
        }
        Ok(values)
    }
}

/// In its own unit.
#[cfg(feature = "mint")]
impl From<Scaled<[f64; 3]>> for mint::Point3<f64> {
    fn from(point: Scaled<[f64; 3]>) -> Self {
        point.values.into()
    }
}
