//! The list of a schema's types, through which their words name each other.
//!
//! A static for each struct and choice would take a third of a user's build. So each has only its words, and its
//! table is made when a program first needs it.

use std::cmp::Ordering;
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

/// Compares the first words of two texts.
const fn compare(a: &[u8], b: &[u8]) -> Ordering {
    let mut at = 0;
    while at < a.len() && at < b.len() && a[at] == b[at] && a[at] > b' ' {
        at += 1;
    }
    let a = if at < a.len() && a[at] > b' ' { a[at] } else { 0 };
    let b = if at < b.len() && b[at] > b' ' { b[at] } else { 0 };
    if a < b {
        Ordering::Less
    } else if a > b {
        Ordering::Greater
    } else {
        Ordering::Equal
    }
}

/// The place of the first entry whose key is not less than the first of these words.
pub(super) const fn position(entries: &[Entry], words: &str) -> usize {
    let (mut low, mut high) = (0, entries.len());
    while low < high {
        let middle = low.midpoint(high);
        match compare(entries[middle].words().as_bytes(), words.as_bytes()) {
            Ordering::Less => low = middle + 1,
            Ordering::Equal => return middle,
            Ordering::Greater => high = middle,
        }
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
