use qif_model::units::{DimensionKind, Length, Quantity, Temperature};
use qif_model::{Decimal, Index, Node, Result, Rule};

use super::{in_range, value_in};
use crate::paths::text;

/// One statement of a device's accuracy.
#[derive(Clone, Copy, Debug)]
pub struct Accuracy<'i, 'd> {
    pub(super) index: &'i Index<'d>,
    pub(super) node: Node<'d>,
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
        Ok(errors.reduce(if node.is_a("LesserErrorType") { Decimal::min } else { Decimal::max }))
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
