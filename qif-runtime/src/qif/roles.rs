//! What the profile says that types and attributes are to QIF.

use std::any::Any;

use super::count::{Count, CountRule, Size};
use super::id::Id;
use super::id_max::IdMax;
use super::units::DimensionKind;
use crate::error::wording::quoted;
use crate::schema::convention::{Convention, Follows, Seen};
use crate::schema::field::Field;
use crate::schema::node::Node;
use crate::schema::part::{Access, Part};
use crate::schema::types::{Type, flag};
use crate::value::Value;
use crate::xml::trim;

/// The roles of a type. The generator repeats inherited ones on each derived type.
pub mod role {
    crate::schema::types::bits! {
        COUNTED = 0,
        IDENTIFIED = 1,
        REFERENCE = 2,
        QPID = 3,
        LINK = 4,
        UNIT_VECTOR = 5,
        NURBS_CURVE = 6,
        NURBS_SURFACE = 7,
        POLYLINE = 8,
        EDGE = 9,
        COEDGE = 10,
        MESH = 11,
        MESH_FACE = 12,
        POSITION_TOLERANCE = 13,
        UNIT = 14,
        PMI_UNITS = 15,
        OWN_UNITS = 16,
        DIFFERENCES = 17,
        SIGNATURE = 18,
        MEASURED = 19,
    }
}

impl Type {
    pub const fn roles(mut self, roles: u32) -> Self {
        self.roles = roles;
        self
    }

    /// Whether it has any of these roles.
    #[inline]
    pub(crate) fn plays(&self, roles: u32) -> bool {
        self.roles & roles != 0
    }
}

/// The role of an attribute.
pub enum Role {
    /// With the endings that make the name of a reference from that of its target.
    Id(&'static [&'static str]),
    IdMax,
    Count(CountRule),
    Unit(DimensionKind),
}

impl Role {
    #[inline]
    pub(crate) fn of(field: &Field) -> Option<&'static Self> {
        (field.convention? as &dyn Any).downcast_ref()
    }
}

/// The tally is the highest id.
impl Convention for Role {
    fn follows(&self) -> Follows {
        match self {
            Self::Count(_) => Follows::Content,
            Self::IdMax => Follows::Document,
            Self::Id(_) | Self::Unit(_) => Follows::Nothing,
        }
    }

    fn is_essential(&self) -> bool {
        matches!(self, Self::Unit(_))
    }

    fn tally(&self, stored: &dyn Part, tally: &mut u32) {
        if let Self::Id(_) = self
            && let Some(Id(id)) = stored.cast()
        {
            *tally = (*tally).max(*id);
        }
    }

    fn read(&self, text: &str, into: &mut dyn Part) -> Result<(), String> {
        let (Self::Count(rule), Some(count)) = (self, into.cast_mut()) else { return Err("it is no count".to_owned()) };
        let refusal = || format!("{} is not a whole number from {} to {}", quoted(text), rule.range.0, rule.range.1);
        *count = Count::stated(u64::parse(trim(text)).filter(|count| rule.allows(*count)).ok_or_else(refusal)?);
        Ok(())
    }

    fn settle(&self, ty: &'static Type, owner: &mut dyn Part, slot: usize, seen: Seen) {
        if let Self::Count(rule) = self {
            super::count::settle(rule, ty, owner, slot, seen.children);
        } else if let Some(id_max) = owner.part_mut(slot, Access::At(0)).and_then(<dyn Part>::cast_mut::<IdMax>) {
            id_max.settle(seen.tally, seen.was_missing);
        }
    }

    fn effective(&self, owner: Node<'_>, stored: &dyn Part, tally: u32) -> Result<u64, String> {
        let Self::Count(rule) = self else {
            return Ok(stored.cast::<IdMax>().map_or(tally, |id_max| id_max.effective(tally)).into());
        };
        let size = Size::of(owner, rule);
        let count = stored.cast::<Count>().and_then(|count| count.effective(size));
        count.ok_or_else(|| format!("{} values make no whole number of items of {}", size.values, size.width))
    }

    fn breach(&self, owner: Node<'_>, count: u64) -> Option<String> {
        let Self::Count(rule) = self else { return None };
        // Too few children are a fault of their own, where the schema requires any.
        let is_told = || !owner.ty.is(flag::TEXT) && rule.of.is_empty() && !owner.ty.is_emptiable();
        (!rule.allows(count) && !is_told())
            .then(|| format!("there are {count} items; expected at least {}", rule.range.0))
    }
}
