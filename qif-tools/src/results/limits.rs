//! The limits that a definition sets, in one unit.

use qif_model::units::{AnyDimension, Quantity, Unit};
use qif_model::{Decimal, Index, Node};

use crate::chain::{Chain, follow_all};
use crate::paths::{is_set, text};

/// Why something cannot be told.
pub(crate) struct Unknown(pub(crate) String);

impl From<qif_model::Error> for Unknown {
    fn from(error: qif_model::Error) -> Self {
        Self(error.into_finding().message)
    }
}

impl From<&str> for Unknown {
    fn from(why: &str) -> Self {
        Self(why.to_owned())
    }
}

pub(crate) type Known<T> = Result<T, Unknown>;

#[derive(Clone, Default)]
pub(crate) struct Limits {
    pub(crate) lower: Option<Decimal>,
    pub(crate) upper: Option<Decimal>,
}

impl Limits {
    /// How a value breaks them, if it does.
    pub(super) fn breach(&self, value: &Decimal) -> Option<&'static str> {
        let is_below = self.lower.as_ref().is_some_and(|lower| value < lower);
        let is_above = self.upper.as_ref().is_some_and(|upper| value > upper);
        is_below.then_some("below the lower limit").or(is_above.then_some("above the upper limit"))
    }
}

/// Reads numbers in one unit.
pub(crate) struct Reading<'i, 'd> {
    pub(crate) index: &'i Index<'d>,
    pub(crate) unit: Unit,
}

impl<'d> Reading<'_, 'd> {
    fn converted(&self, owner: Node<'_>, name: &str, prepare: fn(Quantity) -> Quantity) -> Known<Option<Decimal>> {
        let Some(node) = owner.find(name) else { return Ok(None) };
        Ok(Some(prepare(self.index.quantity::<AnyDimension>(node)?).to_unit(&self.unit)?.value().clone()))
    }

    pub(crate) fn value(&self, owner: Node<'_>, name: &str) -> Known<Option<Decimal>> {
        self.converted(owner, name, |quantity| quantity)
    }

    pub(crate) fn difference(&self, owner: Node<'_>, name: &str) -> Known<Option<Decimal>> {
        self.converted(owner, name, Quantity::as_difference)
    }

    pub(super) fn nominal(&self, characteristic: Chain<'d>) -> Known<Option<Decimal>> {
        characteristic.nominal.map_or(Ok(None), |nominal| self.value(nominal, "TargetValue"))
    }

    /// `MinValue` and `MaxValue` of a dimension's tolerance, and whether they are limits and not offsets.
    pub(crate) fn stated(&self, characteristic: Chain<'d>) -> Known<(Limits, bool)> {
        // A characteristic in a user-defined unit has them in its nominal.
        let in_nominal = characteristic.nominal.filter(|nominal| nominal.child("DefinedAsLimit").is_some());
        let Some(tolerance) = characteristic.find("Tolerance").or(in_nominal) else {
            return Err(match characteristic.definition {
                Some(definition) if definition.child("LimitsAndFitsSpecification").is_some() => {
                    "the tolerance is a fit, whose limits are not in the file".into()
                }
                Some(definition) => text(definition, "NonTolerance")
                    .map_or("the definition gives no tolerance".into(), |why| {
                        Unknown(format!("it has no tolerance ({why})"))
                    }),
                None => "it has no definition".into(),
            });
        };
        let is_limit = is_set(tolerance, "DefinedAsLimit");
        let shared_type = tolerance.type_name().replace("ToleranceType", "ToleranceDefinitionType");
        let owner = follow_all(self.index, tolerance, "DefinitionId", &shared_type)?.pop().unwrap_or(tolerance);
        let read = |name| if is_limit { self.value(owner, name) } else { self.difference(owner, name) };
        Ok((Limits { lower: read("MinValue")?, upper: read("MaxValue")? }, is_limit))
    }

    /// The limits of a dimension.
    pub(super) fn dimension(&self, characteristic: Chain<'d>) -> Known<Limits> {
        let (stated, is_limit) = self.stated(characteristic)?;
        if is_limit {
            return Ok(stated);
        }
        let nominal =
            self.nominal(characteristic)?.ok_or("the tolerance is an offset, and the nominal has no TargetValue")?;
        Ok(Limits {
            lower: stated.lower.map(|offset| &nominal + &offset),
            upper: stated.upper.map(|offset| &nominal + &offset),
        })
    }

    /// The zone of a profile, as signed distances from the nominal surface.
    pub(super) fn profile(&self, definition: Node<'_>, width: &Decimal) -> Known<Limits> {
        let half = (width * &Decimal::from(0.5)).normalized();
        let upper = match self.value(definition, "OuterDisposition")? {
            Some(outer) => outer,
            None => self.value(definition, "UnequallyDisposedZone")?.map_or(half.clone(), |centre| centre + half),
        };
        Ok(Limits { lower: Some(&upper - width), upper: Some(upper) })
    }
}
