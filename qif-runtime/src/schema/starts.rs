//! Which elements a particle can start with, and whether it can be empty. That is all that matching a
//! content model needs.

use super::field::{Field, Kind};
use super::types::{Type, flag};
use crate::xml::scope::Namespace;
use crate::xml::words::same_name;

/// What `starts_with` gives for a particle that is no choice.
pub(crate) const NO_VARIANT: usize = usize::MAX;

impl Field {
    /// Whether an element of this name can be the first of an occurrence, and for a choice, of which
    /// variant. `known` is its namespace where the schema has it.
    #[inline(always)]
    pub(crate) fn starts_with(&self, known: Option<&Namespace>, uri: &str, local: &str) -> Option<usize> {
        match self.kind {
            Kind::Element => self.is_named(known, local).then_some(NO_VARIANT),
            Kind::Any(wildcard) => wildcard.allows(uri).then_some(NO_VARIANT),
            _ => self.ty().starts_with(known, uri, local),
        }
    }

    #[inline(always)]
    pub(crate) fn is_named(&self, known: Option<&Namespace>, local: &str) -> bool {
        same_name(self.name.as_bytes(), local.as_bytes())
            && known.is_some_and(|known| std::ptr::eq(known, self.namespace))
    }

    /// Visits the elements and wildcards that an occurrence can start with.
    fn each_first<'f>(&'f self, visit: &mut dyn FnMut(&'f Field)) {
        if let Kind::Element | Kind::Any(_) = self.kind {
            return visit(self);
        }
        let ty = self.ty();
        let Some(record) = ty.as_record() else {
            return ty.fields().iter().for_each(|variant| variant.each_first(visit));
        };
        for (_, field) in record.content() {
            field.each_first(visit);
            if !field.is_skippable() && !ty.is(flag::UNORDERED) {
                break;
            }
        }
    }

    /// The elements that an occurrence can start with, for a message.
    pub(crate) fn first_names(&self, names: &mut Vec<String>) {
        self.each_first(&mut |first| match first.kind {
            Kind::Any(wildcard) => names.push(wildcard.describe()),
            _ => names.push(first.name.to_owned()),
        });
    }

    /// The lengths of the names that an occurrence can start with.
    pub(super) fn first_lengths(&self) -> Lengths {
        let mut lengths = Lengths::default();
        self.each_first(&mut |first| match first.kind {
            Kind::Any(_) => lengths.0 = u64::MAX,
            _ => lengths.0 |= Lengths::of(first.name).0,
        });
        lengths
    }
}

/// A set of lengths of names, which rules out most names without a look at them.
#[derive(Clone, Copy, Default)]
pub(crate) struct Lengths(pub(super) u64);

impl Lengths {
    #[inline(always)]
    pub(crate) fn of(name: &str) -> Self {
        Self(1 << (name.len() % 64))
    }

    #[inline(always)]
    pub(crate) fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl Type {
    /// [`Field::starts_with`] for a model group.
    pub(crate) fn starts_with(&self, known: Option<&Namespace>, uri: &str, local: &str) -> Option<usize> {
        let length = Lengths::of(local);
        let Some(record) = self.as_record() else {
            for (slot, variant) in self.fields().iter().enumerate() {
                if variant.lengths.meets(length) && variant.starts_with(known, uri, local).is_some() {
                    return Some(slot);
                }
            }
            return None;
        };
        for (_, field) in record.content() {
            if field.starts_with(known, uri, local).is_some() {
                return Some(NO_VARIANT);
            }
            if !field.is_skippable() && !self.is(flag::UNORDERED) {
                break;
            }
        }
        None
    }

    /// Whether its own content can do without any element.
    pub(crate) fn is_emptiable(&self) -> bool {
        match self.as_record() {
            Some(record) => record.content().all(|(_, field)| field.is_skippable()),
            None => self.fields().iter().any(Field::is_skippable),
        }
    }
}
