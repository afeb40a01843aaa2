//! Settings for reading and writing.

use crate::error::limits::Limits;

/// How to read a document.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Repair what has one meaning, skip unknown elements and attributes on which no verdict rests, and
    /// warn of each.
    pub lenient: bool,
    /// Bounds on the document.
    pub limits: Limits,
}

impl ReadOptions {
    /// The default options, with `lenient` set.
    pub fn lenient() -> Self {
        Self { lenient: true, ..Self::default() }
    }
}

/// How to write a document.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Leave out line breaks and indentation.
    pub compact: bool,
    /// Bounds on the document. The writer keeps to the one on depth, so that its output can be read.
    pub limits: Limits,
}

impl WriteOptions {
    /// The default options, with `compact` set.
    pub fn compact() -> Self {
        Self { compact: true, ..Self::default() }
    }
}
