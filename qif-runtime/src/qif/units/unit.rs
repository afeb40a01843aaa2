use super::dimension::DimensionKind;
use super::well_known;
use crate::error::finding::Rule;
use crate::error::wording::clipped;
use crate::error::{Error, Result};
use crate::schema::node::Node;
use crate::value::decimal::Decimal;
use crate::xml::collapse;

/// A unit as a document declares it: `SI = (value + offset) * factor`.
#[derive(Clone, Debug, PartialEq)]
pub struct Unit {
    dimension: DimensionKind,
    name: String,
    factor: Option<Decimal>,
    offset: Decimal,
    /// Its name or a number of it was beyond the limit, and has been cut or left out.
    is_too_long: bool,
}

/// The most digits of a number that is converted, and the most characters of a unit's name. A unit is
/// copied for each value, and the time for a product grows with the square of the digits.
const LONGEST: usize = 500;

impl Unit {
    /// A unit with this factor and no offset.
    pub fn new(dimension: DimensionKind, name: impl Into<String>, factor: impl Into<Decimal>) -> Self {
        Self { dimension, name: name.into(), factor: Some(factor.into()), offset: Decimal::ZERO, is_too_long: false }
    }

    /// The SI unit. For the user-defined dimension it has no name and converts to nothing.
    pub fn si(dimension: DimensionKind) -> Self {
        let name = dimension.si_name();
        Self {
            dimension,
            name: name.unwrap_or_default().to_owned(),
            factor: name.map(|_| Decimal::ONE),
            offset: Decimal::ZERO,
            is_too_long: false,
        }
    }

    /// The unit of length of this usual name: `mm`, `inch`, `m`, `cm`, `um`, `nm` or `foot`, also spelled out.
    pub fn of_length(name: &str) -> Option<Self> {
        let (factor, _) = well_known::usual(DimensionKind::Length, name)?;
        Some(Self::new(DimensionKind::Length, name, factor))
    }

    /// The unit that an element such as `LinearUnit` or `PMIAngularUnit` declares.
    pub fn declared_by(node: Node<'_>) -> Option<Self> {
        let is_of = |dimension: &DimensionKind| {
            node.ty.lineage().any(|ty| ty.name.strip_suffix("Type") == Some(dimension.element()))
        };
        let dimension = DimensionKind::ALL.iter().copied().find(is_of)?;
        let name = collapse(&node.child("UnitName")?.text()?).into_owned();
        let number = |path: &str| node.find(path).and_then(Node::decimal);
        // Only the SI unit itself can do without a conversion.
        let is_si = || well_known::usual(dimension, &name) == Some((1.0, 0.0));
        let factor = number("UnitConversion/Factor").or_else(|| is_si().then_some(Decimal::ONE));
        let offset = number("UnitConversion/Offset").unwrap_or(Decimal::ZERO);
        let short_name = clipped(&name, LONGEST);
        if short_name != name || factor.iter().chain([&offset]).any(|number| number.is_longer_than(LONGEST)) {
            return Some(Self {
                name: short_name.into_owned(),
                factor: None,
                is_too_long: true,
                ..Self::si(dimension)
            });
        }
        Some(Self { dimension, name, factor, offset, is_too_long: false })
    }

    /// What it measures.
    pub fn dimension(&self) -> DimensionKind {
        self.dimension
    }

    /// Its name in the document.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The factor to SI. `None` where the document gives none; it is never guessed.
    pub fn factor(&self) -> Option<&Decimal> {
        self.factor.as_ref()
    }

    /// The offset, which only temperatures have.
    pub fn offset(&self) -> &Decimal {
        &self.offset
    }

    pub(super) fn is_too_long(&self) -> bool {
        self.is_too_long
    }

    /// A value in this unit, in another. It is exact wherever the result ends within 34 digits.
    pub(super) fn convert(&self, value: &Decimal, to: &Self, is_difference: bool) -> Result<Decimal> {
        let refusal = |why: String| {
            Error::new(Rule::UndeclaredUnit, format!("cannot convert {} to {}: {why}", self.name, to.name))
        };
        if self.dimension != to.dimension {
            return Err(refusal(format!("one is a unit of {} and the other of {}", self.dimension, to.dimension)));
        }
        if self.is_too_long || to.is_too_long || value.is_longer_than(LONGEST) {
            let message = format!("a number or a unit's name is longer than the limit of {LONGEST} for converting");
            return Err(Error::new(Rule::Limit, message));
        }
        if self == to || (self.factor.is_some() && self.factor == to.factor && self.offset == to.offset) {
            return Ok(value.clone());
        }
        let lacking = |unit: &Self| refusal(format!("the document gives no conversion for {}", unit.name));
        let (from_factor, to_factor) =
            (self.factor().ok_or_else(|| lacking(self))?, to.factor().ok_or_else(|| lacking(to))?);
        let offset = |unit: &Self| if is_difference { Decimal::ZERO } else { unit.offset.clone() };
        let si = &(value + &offset(self)) * from_factor;
        Ok((si.checked_div(to_factor).ok_or_else(|| lacking(to))? - offset(to)).normalized())
    }
}

impl std::fmt::Display for Unit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&self.name)
    }
}
