use super::id::Id;
use crate::error::finding::Rule;
use crate::error::{Error, Result};
use crate::schema::convention::Follows;
use crate::schema::part::{Access, Part};
use crate::schema::record::Place;
use crate::schema::types::Type;
use crate::value::{Value, leaf};

/// A document's `idMax`. It rises by itself to the highest id that the document is given.
///
/// One that was too low in the input is written back as it was, and reported by validation, until a
/// still higher id is added or it is replaced by `IdMax::default()`.
#[derive(Clone, Copy, Default)]
pub struct IdMax {
    value: u32,
    /// The highest id of the input.
    highest_read: u32,
    /// Whether `value` has been raised to the highest id, so that `new_id` need not look again.
    is_checked: bool,
}

impl IdMax {
    /// The number as read, or the last id that was handed out.
    pub fn get(&self) -> u32 {
        self.value
    }

    /// What is written for a document with this highest id.
    pub(crate) fn effective(&self, highest: u32) -> u32 {
        if highest <= self.highest_read { self.value } else { self.value.max(highest) }
    }

    pub(crate) fn next(&mut self, highest: impl FnOnce() -> u32) -> Result<Id> {
        if !self.is_checked {
            (self.value, self.is_checked) = (self.value.max(highest()), true);
        }
        let next = self.value.checked_add(1);
        self.value = next.ok_or_else(|| Error::new(Rule::Limit, "idMax is 4294967295, so no new id is left"))?;
        Ok(Id(self.value))
    }

    /// The one on a document's root. With `Access::ADD`, an absent one is made.
    pub(crate) fn of<'d>(ty: &'static Type, part: &'d mut dyn Part, access: Access) -> Option<&'d mut Self> {
        let (Place { depth, slot, .. }, _) = ty.following(Follows::Document)?;
        part.level_mut(depth)?.part_mut(slot, access)?.cast_mut()
    }

    pub(crate) fn settle(&mut self, highest: u32, was_missing: bool) {
        if was_missing {
            self.value = highest;
        }
        self.highest_read = highest;
    }
}

impl From<u32> for IdMax {
    fn from(value: u32) -> Self {
        Self { value, ..Self::default() }
    }
}

impl PartialEq for IdMax {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

leaf!(spelled IdMax = Self::default());

#[doc(hidden)]
pub static ID_MAX: Type = Type::leaf::<IdMax>("IdMax");

impl Value for IdMax {
    const EXPECTED: &'static str = u32::EXPECTED;

    fn parse(text: &str) -> Option<Self> {
        u32::parse(text).map(Self::from)
    }

    fn print(&self, out: &mut String) -> bool {
        self.value.print(out)
    }
}
