use foldhash::HashSet;

use super::id::Id;
use super::index::Index;
use crate::error::finding::Rule;
use crate::error::{Error, Result};
use crate::schema::convention::Follows;
use crate::schema::node::Node;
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
    /// How many elements `new_id` has looked at, less what its calls have earned.
    debt: u32,
    /// The first and last of each run of ids that `new_id` has handed out. The last run takes in any further ones.
    runs: [Option<(u32, u32)>; 4],
}

/// `new_id` looks at the ids in use whenever that keeps its work within so many elements, and so many for each call.
const LOOKS_AT_FIRST: u32 = 1_000_000;
const LOOKS_FOR_EACH_CALL: u32 = 32;

impl IdMax {
    /// The number as read, or the last id that was handed out.
    pub fn get(&self) -> u32 {
        self.value
    }

    /// What is written for a document with this highest id.
    pub(crate) fn effective(&self, highest: u32) -> u32 {
        if highest <= self.highest_read { self.value } else { self.value.max(highest) }
    }

    pub(crate) fn next(&mut self, root: Node<'_>) -> Result<Id> {
        self.debt = self.debt.saturating_sub(LOOKS_FOR_EACH_CALL);
        if self.debt < LOOKS_AT_FIRST {
            let count = root.descendants().count();
            self.debt = self.debt.saturating_add(count.try_into().unwrap_or(u32::MAX));
            self.value = self.value.max(root.tally());
        }
        let next = self.value.checked_add(1);
        self.value = next.ok_or_else(|| Error::new(Rule::Limit, "idMax is 4294967295, so no new id is left"))?;
        let is_open = |run: &Option<(u32, u32)>| run.is_none_or(|(_, last)| last + 1 == self.value);
        let run = self.runs.iter().position(is_open).unwrap_or(self.runs.len() - 1);
        self.runs[run] = Some((self.runs[run].map_or(self.value, |(first, _)| first), self.value));
        Ok(Id(self.value))
    }

    /// Fails if an id that was handed out is on two objects.
    pub(crate) fn check_clashes(root: Node<'_>) -> Result<()> {
        let stored = root.attributes().find_map(|attribute| attribute.part.cast::<Self>());
        let Some(Self { runs: runs @ [Some(_), ..], .. }) = stored else { return Ok(()) };
        let is_new = |id: &Id| runs.iter().flatten().any(|(first, last)| (*first..=*last).contains(&id.0));
        let mut seen = HashSet::default();
        match root.descendants().find(|node| node.id().filter(is_new).is_some_and(|id| !seen.insert(id))) {
            None => Ok(()),
            Some(second) => {
                let id = second.id().map_or(0, |id| id.0);
                let message =
                    format!("the id {id} is from new_id, and two objects have it; take each id from new_id, once");
                Err(Index::of(root).error(second, Rule::DuplicateKey, message))
            }
        }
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
