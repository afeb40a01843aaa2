//! What a characteristic asks of a part. It needs no measurement, so a model or a plan has it too.

pub(crate) mod amount;
// For the test that holds it against the schemas.
#[doc(hidden)]
pub mod children;
pub(crate) mod dimension;
mod fits;
pub(crate) mod reading;
pub(crate) mod zone;

use qif_model::units::Unit;
use qif_model::{Decimal, Index, Node, Result};

use self::amount::{Amount, Limits, shown};
use self::children::Unjudged;
use self::dimension::Dimension;
use self::reading::{Known, Reading, Unknown, usual_unit};
pub use self::zone::{Material, Zone};
use crate::chain::{self, Chain, tolerance_numbers};
use crate::paths::text;

/// What a characteristic's definition and nominal ask. All its numbers are in its [`unit`](Self::unit),
/// and have the digits that `decimalPlaces` and `significantFigures` leave them.
#[derive(Clone, Debug, PartialEq)]
pub struct Requirement {
    kind: String,
    unit: Option<Unit>,
    pub(crate) nominal: Option<Amount>,
    pub(crate) limits: Limits,
    pub(crate) criterion: Criterion,
    pub(crate) unjudged: Unjudged,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Criterion {
    /// With the file's word for why, such as `BASIC_OR_TED`.
    Nothing(String),
    Dimension(Box<Dimension>),
    Zones(Vec<Zone>),
    Values {
        passing: Vec<String>,
        failing: Vec<String>,
    },
    /// A thread or a weld, whose limits are not in the file.
    Specification,
    Unknown(String),
}

/// The elements that may show which unit a characteristic is in.
fn numbers(characteristic: Chain<'_>) -> impl Iterator<Item = Node<'_>> {
    let links = characteristic.nominal.into_iter().chain(characteristic.definition);
    links.flat_map(Node::descendants).filter(|node| {
        matches!(
            node.name(),
            "TargetValue" | "ToleranceValue" | "MaxValue" | "MinValue" | "RoughnessAverage" | "ToleranceValuePerUnit"
        )
    })
}

impl Requirement {
    /// The requirement of a characteristic's measurement, item, nominal or definition, in the unit that
    /// the document uses there. A broken reference on the way to the definition is an error.
    pub fn of<'d>(index: &Index<'d>, characteristic: Node<'d>) -> Result<Self> {
        let chain = Chain::of_characteristic(index, characteristic)?;
        Ok(Self::in_unit(index, chain, Self::unit_at(index, chain, characteristic, &[])))
    }

    /// The unit that holds at `place` for these measured values, or else for the characteristic.
    pub(crate) fn unit_at<'d>(
        index: &Index<'d>,
        chain: Chain<'d>,
        place: Node<'d>,
        values: &[Node<'d>],
    ) -> Option<Unit> {
        usual_unit(index, place, values.iter().copied().chain(numbers(chain))).or_else(|| {
            let shared = tolerance_numbers(index, chain.find("Tolerance")?).ok()?;
            usual_unit(index, place, shared.children())
        })
    }

    pub(crate) fn in_unit<'d>(index: &Index<'d>, chain: Chain<'d>, unit: Option<Unit>) -> Self {
        let reading = Reading::new(index, unit.as_ref());
        let nominal = chain.nominal.map_or(Ok(None), |nominal| reading.value(nominal, "TargetValue"));
        let criterion = criterion(&reading, chain, &nominal).unwrap_or_else(|Unknown(why)| Criterion::Unknown(why));
        let limits = match &criterion {
            Criterion::Dimension(dimension) => dimension.limits.clone(),
            Criterion::Zones(zones) => zones.first().map(Zone::limits).unwrap_or_default(),
            _ => Limits::default(),
        };
        let mut unjudged = Unjudged::default();
        let shared = chain.find("Tolerance").and_then(|tolerance| tolerance_numbers(index, tolerance).ok());
        for element in chain.links().chain(shared) {
            unjudged.add(element);
        }
        Self { kind: chain.kind(), unit, nominal: nominal.ok().flatten(), limits, criterion, unjudged }
    }

    /// Such as `Diameter` or `Position`.
    pub fn kind(&self) -> &str {
        &self.kind
    }

    /// `None` for a characteristic without numbers.
    pub fn unit(&self) -> Option<&Unit> {
        self.unit.as_ref()
    }

    /// Whether a part can fail it. A basic, reference or untoleranced dimension asks nothing.
    pub fn is_binding(&self) -> bool {
        !matches!(self.criterion, Criterion::Nothing(_))
    }

    /// The target value.
    pub fn nominal(&self) -> Option<&Decimal> {
        shown(self.nominal.as_ref())
    }

    /// The least `Value` that conforms. For a profile it is a signed distance from the nominal surface.
    pub fn lower_limit(&self) -> Option<&Decimal> {
        shown(self.limits.lower.as_ref())
    }

    /// The greatest `Value` that conforms, before any bonus.
    pub fn upper_limit(&self) -> Option<&Decimal> {
        shown(self.limits.upper.as_ref())
    }

    /// Why its limits cannot be told, as for an offset without a target, or a unit without a conversion.
    pub fn problem(&self) -> Option<&str> {
        if let Criterion::Unknown(why) = &self.criterion { Some(why) } else { None }
    }

    /// The segments of a geometric tolerance, from the top of its frame.
    pub fn zones(&self) -> &[Zone] {
        if let Criterion::Zones(zones) = &self.criterion { zones } else { &[] }
    }

    /// The values of an attribute characteristic that pass.
    pub fn pass_values(&self) -> &[String] {
        if let Criterion::Values { passing, .. } = &self.criterion { passing } else { &[] }
    }

    /// Those that fail.
    pub fn fail_values(&self) -> &[String] {
        if let Criterion::Values { failing, .. } = &self.criterion { failing } else { &[] }
    }

    /// The names of the elements that ask what no limit shows, such as `NotConvex`, or that are not known.
    pub fn unjudged(&self) -> impl Iterator<Item = &str> {
        self.unjudged.withheld.iter().chain(&self.unjudged.unknown).map(String::as_str)
    }

    pub(crate) fn dimension(&self) -> Option<&Dimension> {
        if let Criterion::Dimension(dimension) = &self.criterion { Some(dimension) } else { None }
    }
}

fn criterion<'d>(reading: &Reading<'_, 'd>, chain: Chain<'d>, nominal: &Known<Option<Amount>>) -> Known<Criterion> {
    let definition = chain.definition.ok_or("it has no definition")?;
    if let Some(other) = chain.links().find(|link| chain::kind(*link) != chain.kind()) {
        return Err(Unknown(format!("a {} characteristic refers to a {}", chain.kind(), other.name())));
    }
    if let Some(word) = text(definition, "NonTolerance").or_else(|| text(definition, "DimensionType")) {
        return match &*word {
            "MEASURED" | "SET" | "BASIC" | "BASIC_OR_TED" | "REFERENCE" | "REFERENCE_OR_AUXILIARY" => {
                Ok(Criterion::Nothing(word))
            }
            _ => Err(Unknown(format!("the kind of dimension {word} is not known"))),
        };
    }
    if definition.is_a("UserDefinedAttributeCharacteristicDefinitionType") {
        let listed = |name| {
            let values = chain.find(name).into_iter().flat_map(Node::children).filter_map(Node::text);
            values.map(|value| value.trim().to_owned()).collect()
        };
        return Ok(Criterion::Values { passing: listed("PassValues"), failing: listed("FailValues") });
    }
    if definition.is_a("ThreadCharacteristicDefinitionType") || definition.is_a("WeldCharacteristicDefinitionBaseType")
    {
        return Ok(Criterion::Specification);
    }
    let nominal = nominal.clone()?;
    if definition.is_a("GeometricCharacteristicDefinitionBaseType") {
        return Ok(Criterion::Zones(reading.zones(chain, definition)?));
    }
    Ok(Criterion::Dimension(Box::new(reading.dimension(chain, nominal.as_ref())?)))
}
