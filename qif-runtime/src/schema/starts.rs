//! Which elements a particle can start with, and whether it can be empty. That is all that matching a
//! content model needs.

use super::field::{Field, Kind};
use super::types::{Shape, Type, flag};
use crate::xml::scope::Namespace;

impl Field {
    /// Whether an element of this name can be the first of an occurrence, and for a choice, of which
    /// variant. `known` is its namespace where the schema has it.
    #[inline]
    pub(crate) fn starts_with(&self, known: Option<&Namespace>, uri: &str, local: &str) -> Option<usize> {
        match self.kind {
            Kind::Element => {
                let same = self.name == local && known.is_some_and(|known| std::ptr::eq(known, self.namespace));
                same.then_some(usize::MAX)
            }
            Kind::Any(wildcard) => wildcard.allows(uri).then_some(usize::MAX),
            _ => self.ty.starts_with(known, uri, local),
        }
    }

    /// The elements that an occurrence can start with, for a message.
    pub(crate) fn first_names(&self, names: &mut Vec<String>) {
        match (self.kind, &self.ty.shape) {
            (Kind::Element, _) => names.push(self.name.to_owned()),
            (Kind::Any(wildcard), _) => names.push(wildcard.describe()),
            (_, Shape::Record(record)) => {
                for (_, field) in record.content() {
                    field.first_names(names);
                    if !field.is_skippable() {
                        break;
                    }
                }
            }
            _ => self.ty.fields().iter().for_each(|variant| variant.first_names(names)),
        }
    }
}

impl Type {
    /// [`Field::starts_with`] for a model group.
    pub(crate) fn starts_with(&self, known: Option<&Namespace>, uri: &str, local: &str) -> Option<usize> {
        let Some(record) = self.as_record() else {
            return self.fields().iter().position(|variant| variant.starts_with(known, uri, local).is_some());
        };
        for (_, field) in record.content() {
            if field.starts_with(known, uri, local).is_some() {
                return Some(usize::MAX);
            }
            if !field.is_skippable() && !self.is(flag::UNORDERED) {
                break;
            }
        }
        None
    }

    pub(crate) fn is_emptiable(&self) -> bool {
        match self.as_record() {
            Some(record) => record.content().all(|(_, field)| field.is_skippable()),
            None => self.fields().iter().any(Field::is_skippable),
        }
    }
}
