//! The list of a schema's types, through which their words name each other.
//!
//! A static for each struct and choice would add a seventh to the model's build. So each has only its words, and its
//! table is made when a program first needs it.

use std::marker::PhantomData;
use std::sync::OnceLock;

use super::declared::Declared;
use super::globals::Schema;
use super::hold::Hold;
use super::object::Object;
use super::part::{Part, Variants};
use super::types::Type;

/// A type under its key, by which the entries are sorted. The key is its name, with `#2` after it if another
/// has that too. That of a built-in type has a prefix.
pub enum Entry {
    Simple(&'static str, &'static Type),
    Complex(Complex),
}

pub struct Complex {
    pub(super) declared: Declared,
    pub(super) make: fn() -> Box<dyn Part>,
    /// Only a choice has it.
    pub(super) selected: Option<fn(&dyn Part) -> usize>,
}

/// The entry of a struct or a choice.
pub struct Of<T>(PhantomData<T>);

impl<T: Object> Of<T> {
    pub const RECORD: Entry = Self::entry(None);

    const fn entry(selected: Option<fn(&dyn Part) -> usize>) -> Entry {
        let declared = Declared { words: T::WORDS, details: T::DETAILS };
        Entry::Complex(Complex { declared, make: T::make, selected })
    }
}

impl<T: Object + Variants> Of<T> {
    pub const CHOICE: Entry = Self::entry(Some(T::selected));
}

/// Names a schema in a type's impl, which costs less to compile than a reference there would.
pub trait Home {
    const SCHEMA: &'static Schema;
    /// Those of the schema, apart from it since a constant cannot look into what changes.
    const ENTRIES: &'static [Entry];
}

impl Entry {
    /// Text that starts with the key.
    const fn words(&self) -> &'static str {
        match self {
            Self::Simple(key, _) => key,
            Self::Complex(complex) => complex.declared.words,
        }
    }
}

/// `a < b`, which a constant cannot say.
const fn is_before(mut a: &[u8], mut b: &[u8]) -> bool {
    while let (Some((left, after_left)), Some((right, after_right))) = (a.split_first_chunk(), b.split_first_chunk()) {
        let (left, right) = (u64::from_be_bytes(*left), u64::from_be_bytes(*right));
        if left != right {
            return left < right;
        }
        (a, b) = (after_left, after_right);
    }
    while let ([left, after_left @ ..], [right, after_right @ ..]) = (a, b) {
        if *left != *right {
            return *left < *right;
        }
        (a, b) = (after_left, after_right);
    }
    !b.is_empty()
}

/// The place of the type with this key or these words. What follows a key sorts before all that may be in one.
pub(super) const fn position(entries: &[Entry], words: &str) -> usize {
    let (mut low, mut high) = (0, entries.len());
    while low < high {
        let middle = (low + high) / 2;
        if is_before(entries[middle].words().as_bytes(), words.as_bytes()) { low = middle + 1 } else { high = middle }
    }
    low
}

pub(super) struct Catalog {
    entries: &'static [Entry],
    tables: OnceLock<Vec<OnceLock<Box<Type>>>>,
}

impl Catalog {
    pub(super) const fn new(entries: &'static [Entry]) -> Self {
        Self { entries, tables: OnceLock::new() }
    }
}

impl Schema {
    pub(super) fn table_at(&'static self, position: usize) -> &'static Type {
        let Catalog { entries, tables } = &self.catalog;
        match &entries[position] {
            Entry::Simple(_, ty) => ty,
            Entry::Complex(complex) => {
                let tables = tables.get_or_init(|| entries.iter().map(|_| OnceLock::new()).collect());
                tables[position].get_or_init(|| Box::new(complex.table(self)))
            }
        }
    }

    /// The type with a key that generated code gives.
    pub(super) fn table(&'static self, key: &str) -> &'static Type {
        self.table_at(position(self.catalog.entries, key))
    }

    /// Those that the schema itself defines, sorted by name, from the first that is not before `name`.
    pub(super) fn types_from(&'static self, name: &str) -> impl Iterator<Item = &'static Type> + use<> {
        let is_built_in = |entry: &Entry| matches!(entry, Entry::Simple(key, _) if key.contains(':'));
        let entries = self.catalog.entries;
        let places = (position(entries, name)..entries.len()).filter(move |at| !is_built_in(&entries[*at]));
        places.map(|at| self.table_at(at))
    }
}

#[cfg(test)]
mod tests {
    proptest::proptest! {
        #[test]
        fn texts_compare_as_bytes_do(start in "[ab]{0,20}", a in "[ab #é]{0,12}", b in "[ab #é]{0,12}") {
            let (a, b) = (start.clone() + &a, start + &b);
            proptest::prop_assert_eq!(super::is_before(a.as_bytes(), b.as_bytes()), a < b);
        }
    }
}
