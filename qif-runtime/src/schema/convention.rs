//! The one seam through which a standard's conventions reach the reader and the writer.

use std::any::Any;

use super::field::{Field, Kind, UNBOUNDED};
use super::node::Node;
use super::part::Part;
use super::record::Place;
use super::types::Type;
use super::wildcard::Wildcard;

/// How much rests on what is inside the elements of a type. Unless it is `Usual`, it holds at any depth.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Care {
    Usual,
    /// It only describes, whatever it lies in.
    Descriptive,
    /// A lenient read drops nothing that may be a slip for a part of it.
    Watched,
    /// A lenient read drops nothing from it.
    Sealed,
    /// It is a list of any elements, which belong to their writer. Only validation looks into them.
    Foreign,
}

impl Care {
    pub(super) fn named(name: &str) -> Option<Self> {
        match name {
            "Descriptive" => Some(Self::Descriptive),
            "Watched" => Some(Self::Watched),
            "Sealed" => Some(Self::Sealed),
            "Foreign" => Some(Self::Foreign),
            _ => None,
        }
    }

    /// What holds for an element that has this care itself, inside one for which `outer` holds.
    pub(crate) fn within(self, outer: Self) -> Self {
        match (self, outer) {
            (Self::Usual, _) | (Self::Watched, Self::Sealed) => outer,
            _ => self,
        }
    }
}

/// What an attribute's value is worked out from, so that nobody need set it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Follows {
    Nothing,
    /// The content of its element.
    Content,
    /// The tally of the whole document.
    Document,
}

/// What the reader has found by the end of an attribute's element.
#[derive(Clone, Copy)]
pub struct Seen {
    /// How many children it has, where the reader has counted them.
    pub(crate) children: Option<usize>,
    pub(crate) tally: u32,
    /// Whether the input lacked an attribute that follows the document.
    pub(crate) was_missing: bool,
}

/// What an attribute means beyond XSD. A [`Field`] carries it.
pub trait Convention: Any + Sync {
    fn follows(&self) -> Follows;

    /// Whether its element's value would mean something else without it.
    fn is_essential(&self) -> bool;

    /// Adds a value to the tally, a number that the reader and the writer carry through a document.
    fn tally(&self, stored: &dyn Part, tally: &mut u32);

    /// Takes the text of one that follows the content, or says why it cannot.
    fn read(&self, text: &str, into: &mut dyn Part) -> Result<(), String>;

    /// Lets one that follows know what it was read with. It is field `slot` of `owner`.
    fn settle(&self, ty: &'static Type, owner: &mut dyn Part, slot: usize, seen: Seen);

    /// What is written for one that follows, or why there is nothing to write.
    fn effective(&self, owner: Node<'_>, stored: &dyn Part, tally: u32) -> Result<u64, String>;

    /// Why that may not be written.
    fn breach(&self, owner: Node<'_>, effective: u64) -> Option<String>;
}

impl Type {
    pub const fn care(mut self, care: Care) -> Self {
        self.care = care;
        self
    }

    /// The wildcard of its one field, if it holds a writer's own XML.
    #[inline]
    pub(crate) fn foreign(&self) -> Option<&'static Wildcard> {
        if self.care != Care::Foreign {
            return None;
        }
        let [Field { kind: Kind::Any(wildcard), min: 0, max: UNBOUNDED, .. }] = self.fields() else { return None };
        Some(wildcard)
    }

    /// The attribute that follows something, and the base that has it.
    #[inline]
    pub(crate) fn following(&'static self, what: Follows) -> Option<(Place, &'static Type)> {
        let record = self.as_record()?;
        let place = match what {
            Follows::Content => record.follower?,
            _ => *record.attributes.iter().rfind(|place| place.field.follows == what)?,
        };
        Some((place, self.levels().nth(place.depth)?))
    }
}

/// Settles the attribute of a value that follows something, if it has one.
#[inline]
pub(crate) fn settle(ty: &'static Type, part: &mut dyn Part, what: Follows, seen: Seen) {
    if let Some((Place { depth, slot, field: Field { convention: Some(convention), .. }, .. }, level)) =
        ty.following(what)
        && let Some(owner) = part.level_mut(depth)
    {
        // A base knows nothing of the children that a derived type adds.
        convention.settle(level, owner, slot, Seen { children: seen.children.filter(|_| depth == 0), ..seen });
    }
}

impl Node<'_> {
    /// The tally of this element and all below it.
    pub(crate) fn tally(self) -> u32 {
        let mut tally = 0;
        for attribute in self.descendants().flat_map(Node::attributes) {
            if let Some(convention) = attribute.field.convention {
                convention.tally(attribute.part, &mut tally);
            }
        }
        tally
    }
}
