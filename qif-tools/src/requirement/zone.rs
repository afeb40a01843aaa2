//! The zones of a geometric tolerance: one for each segment of its frame.

use qif_model::{Decimal, Index, Node};

use super::amount::{Amount, Limits, shown};
use super::reading::{Known, Reading, Unknown};
use crate::chain::{Chain, follow};
use crate::datums::Frame;
use crate::paths::{is_set, text};

/// What the elements of a composite tolerance's segments start with, from the second on.
pub(crate) const ORDINALS: [&str; 3] = ["Second", "Third", "Fourth"];

/// The material condition at which a zone has its stated width. Away from it there is a bonus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Material {
    /// The smallest hole, or the largest pin.
    Maximum,
    /// The largest hole, or the smallest pin.
    Least,
}

/// Which way a zone's width lies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Direction {
    Unstated,
    Width,
    Length,
    Vector([f64; 3]),
    /// Stated, but not in terms of the feature.
    Other,
}

/// What only a profile has.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Profile {
    /// Signed distances from the nominal surface.
    pub(crate) limits: Limits,
    /// The same at the far end of a zone that varies.
    pub(crate) far_limits: Option<Limits>,
    pub(crate) may_offset: bool,
    pub(crate) may_tilt: bool,
}

/// One segment of a geometric tolerance. Its numbers are in the unit of its [`Requirement`](super::Requirement).
#[derive(Clone, Debug, PartialEq)]
pub struct Zone {
    /// From 1.
    pub(crate) segment: usize,
    pub(crate) width: Option<Amount>,
    /// At the far end of a zone that varies.
    pub(crate) far_width: Option<Amount>,
    pub(crate) per_unit: Option<Amount>,
    /// The most that a bonus may widen it to.
    pub(crate) greatest_width: Option<Amount>,
    pub(crate) projection: Option<Amount>,
    pub(crate) material: Option<Material>,
    pub(crate) is_reciprocal: bool,
    pub(crate) direction: Direction,
    pub(crate) profile: Option<Profile>,
    /// Whether a datum at a material boundary lets the frame move.
    pub(crate) may_shift: bool,
    frame: Option<Frame>,
}

impl Zone {
    /// The tolerance value, before any bonus. A form that is limited only per unit of size has none.
    pub fn width(&self) -> Option<&Decimal> {
        shown(self.width.as_ref())
    }

    /// The tolerance value per unit of length, area or angle.
    pub fn width_per_unit(&self) -> Option<&Decimal> {
        shown(self.per_unit.as_ref())
    }

    /// The material modifier.
    pub fn material(&self) -> Option<Material> {
        self.material
    }

    /// The datum reference frame.
    pub fn frame(&self) -> Option<&Frame> {
        self.frame.as_ref()
    }

    /// Its width where it is narrowest, and where it is widest.
    pub(crate) fn widths(&self) -> Option<(Amount, Amount)> {
        let width = self.width.clone()?;
        let far = self.far_width.clone().unwrap_or(width.clone());
        Some((width.clone().min(far.clone()), width.max(far)))
    }

    /// What holds everywhere for a measurement's `Value`, before any bonus.
    pub(crate) fn limits(&self) -> Limits {
        match &self.profile {
            Some(Profile { limits, far_limits, .. }) => limits.shared_with(far_limits.as_ref().unwrap_or(limits)),
            None => Limits::up_to(self.per_unit.clone().or_else(|| Some(self.widths()?.0))),
        }
    }
}

/// The part of a definition or a measurement that is about one segment, counted from 1.
pub(crate) fn segment(owner: Node<'_>, number: usize) -> Option<Node<'_>> {
    let Some(later) = number.checked_sub(2) else { return Some(owner) };
    let ordinal = ORDINALS.get(later)?;
    owner
        .children()
        .find(|child| child.name().strip_prefix(ordinal).is_some_and(|rest| rest.starts_with("CompositeSegment")))
}

/// Every segment of a definition or a measurement, with its number.
pub(crate) fn segments(owner: Node<'_>) -> impl Iterator<Item = (usize, Node<'_>)> {
    (1..=ORDINALS.len() + 1).filter_map(move |number| Some((number, segment(owner, number)?)))
}

/// Such as `second composite segment: `, and nothing for the first.
pub(crate) fn segment_prefix(number: usize) -> String {
    let ordinal = number.checked_sub(2).and_then(|later| ORDINALS.get(later));
    ordinal.map_or(String::new(), |ordinal| format!("{} composite segment: ", ordinal.to_lowercase()))
}

fn may_shift(index: &Index<'_>, definition: Node<'_>) -> bool {
    let frame = follow(index, definition, "DatumReferenceFrameId", "DatumReferenceFrameType").ok().flatten();
    let modifiers = frame.into_iter().flat_map(Node::descendants).filter(|node| node.name() == "MaterialModifier");
    modifiers.filter_map(Node::text).any(|word| word.starts_with("MAXIMUM") || word.starts_with("LEAST"))
}

fn direction(definition: Node<'_>, characteristic: Chain<'_>) -> Direction {
    let shape = ["ZoneShape/NonDiametricalZone", "ZoneShape/PlanarZone"].iter().find_map(|path| definition.find(path));
    let Some(shape) = shape else { return Direction::Unstated };
    let vector = shape.child("ZoneOrientationVector").and_then(Node::get::<[f64; 3]>);
    match (text(shape, "ZoneOrientationEnum").as_deref(), vector) {
        (Some("WIDTH"), _) => Direction::Width,
        (Some("LENGTH"), _) => Direction::Length,
        (None, Some(vector)) if shape.child("CoordinateSystemId").is_none() => Direction::Vector(*vector),
        (None, None) if characteristic.find("CoordinateMethod").is_none() => Direction::Unstated,
        _ => Direction::Other,
    }
}

impl<'d> Reading<'_, 'd> {
    pub(super) fn zones(&self, characteristic: Chain<'d>, definition: Node<'d>) -> Known<Vec<Zone>> {
        segments(definition).map(|(number, segment)| self.zone(characteristic, number, segment)).collect()
    }

    fn zone(&self, characteristic: Chain<'d>, number: usize, definition: Node<'d>) -> Known<Zone> {
        let (material, is_reciprocal) = match text(definition, "MaterialCondition").as_deref() {
            None | Some("NONE" | "REGARDLESS") => (None, false),
            Some("MAXIMUM") => (Some(Material::Maximum), false),
            Some("LEAST") => (Some(Material::Least), false),
            Some("MAXIMUM_RPR") => (Some(Material::Maximum), true),
            Some("LEAST_RPR") => (Some(Material::Least), true),
            Some(other) => return Err(Unknown(format!("the MaterialCondition {other} is not known"))),
        };
        let per_unit = definition.children().find(|child| child.name().starts_with("ToleranceZonePerUnit"));
        let projection = self.value(definition, "ProjectedToleranceZoneValue")?;
        let mut zone = Zone {
            segment: number,
            width: self.value(definition, "ToleranceValue")?,
            far_width: self.value(definition, "ToPointToleranceValue")?,
            per_unit: per_unit.map_or(Ok(None), |zone| self.value(zone, "ToleranceValuePerUnit"))?,
            greatest_width: self.value(definition, "MaximumToleranceValue")?,
            projection: projection.or(self.value(definition, "ProjectedToleranceZone")?),
            material,
            is_reciprocal,
            direction: direction(definition, characteristic),
            profile: None,
            may_shift: may_shift(self.index, definition),
            frame: Frame::of_characteristic(self.index, definition).ok().flatten(),
        };
        if [&zone.width, &zone.far_width, &zone.per_unit].into_iter().flatten().any(Amount::is_negative) {
            return Err("the tolerance value is negative".into());
        }
        if zone.width.is_none() && zone.per_unit.is_none() {
            return Err("the definition gives no tolerance".into());
        }
        let is_profile = characteristic.links().any(|link| link.is_a("ProfileCharacteristicDefinitionBaseType"));
        if let Some(width) = zone.width.as_ref().filter(|_| is_profile) {
            let far = zone.far_width.as_ref().map(|width| {
                self.disposed(width, definition, "ToPointOuterDisposition", "ToPointUnequallyDisposedZone")
            });
            zone.profile = Some(Profile {
                limits: self.disposed(width, definition, "OuterDisposition", "UnequallyDisposedZone")?,
                far_limits: far.transpose()?,
                may_offset: is_set(definition, "OffsetZone"),
                may_tilt: is_set(definition, "VariableAngle"),
            });
        }
        Ok(zone)
    }

    /// A profile's zone, by the elements that may give its outer limit or its centre.
    fn disposed(&self, width: &Amount, definition: Node<'_>, outer: &str, centre: &str) -> Known<Limits> {
        let upper = match self.value(definition, outer)? {
            Some(outer) => outer,
            None => &self.value(definition, centre)?.unwrap_or(Amount::ZERO) + &width.half(),
        };
        Ok(Limits { lower: Some(&upper - width), upper: Some(upper) })
    }
}
