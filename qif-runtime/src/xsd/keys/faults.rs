//! What can be wrong with keys and IDs, and where.

use super::selectors::{Selected, Selectors};
use super::typings::Typings;
use crate::schema::constraint::Constraint;
use crate::schema::node::Node;

#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub(crate) constraint: &'static Constraint,
    pub(crate) selectors: &'static Selectors,
    pub(crate) number: u16,
    /// The selected element.
    pub(crate) at: usize,
}

impl Site {
    pub(super) fn new(selectors: &'static Selectors, number: u16, at: usize) -> Self {
        Self { constraint: &selectors.list[usize::from(number)], selectors, number, at }
    }

    /// What a field of the constraint has at a resolved element.
    pub(crate) fn field<'d>(self, field: usize, element: Node<'d>, typings: &'d Typings) -> Selected<'d> {
        self.selectors.field(self.number, field, element, typings)
    }
}

/// What is wrong with a field at one element.
#[derive(Clone, Copy)]
pub(crate) enum Flaw {
    /// Only a key needs a value.
    Absent,
    Several,
    NotSimple,
    /// Only a key's may not be.
    Nillable,
}

pub(crate) enum Fault {
    Duplicate { site: Site, first: usize },
    Field { site: Site, field: usize, flaw: Flaw },
    Unresolved { site: Site, key: Option<&'static Constraint>, is_incomplete: bool, declared: Vec<usize> },
    DuplicateXmlId { at: usize, first: usize, id: String },
    UnresolvedXmlId { at: usize, id: String },
    SecondIdAttribute { at: usize },
}
