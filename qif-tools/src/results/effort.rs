//! The limit on judging. What a document states once may be copied into each row, or read again for each, so a
//! small document could ask for any amount of time and memory.
//!
//! Effort is counted in bytes of memory, or in work that takes about five nanoseconds.

use std::cell::Cell;

use crate::requirement::reading::Known;

/// Looking at an element that many share, or copying its name.
pub(crate) const GLANCE: usize = 128;
/// Following its references, or working with its numbers.
pub(crate) const STUDY: usize = 1024;

const AT_START: usize = 128 << 20;
const FOR_EACH_OBJECT: usize = 16 << 10;

pub(crate) const OVER_LIMIT: &str =
    "it was not judged, since the document is over the limit on how much its measurements and parts may share";

/// What is left. Once it has run out it stays so, and nothing that was worked out since then may be used.
pub(crate) struct Effort(Cell<Option<usize>>);

impl Effort {
    pub(crate) fn new() -> Self {
        Self(Cell::new(Some(AT_START)))
    }

    /// For a measurement or a characteristic, so that the limit grows with the document.
    pub(crate) fn earn(&self) {
        self.0.set(self.0.get().map(|left| left.saturating_add(FOR_EACH_OBJECT)));
    }

    pub(crate) fn note(&self, count: usize, each: usize) {
        self.0.set(self.0.get().and_then(|left| left.checked_sub(count.saturating_mul(each))));
    }

    /// Text is copied a few more times on its way out.
    pub(crate) fn note_texts<'t>(&self, texts: impl IntoIterator<Item = &'t String>) {
        for text in texts {
            self.note(text.len() + 8, 4);
        }
    }

    /// For work that is still to do, and must then be left.
    pub(crate) fn spend(&self, count: usize, each: usize) -> Known<()> {
        self.note(count, each);
        self.check()
    }

    pub(crate) fn check(&self) -> Known<()> {
        if self.has_run_out() { Err(OVER_LIMIT.into()) } else { Ok(()) }
    }

    pub(crate) fn has_run_out(&self) -> bool {
        self.0.get().is_none()
    }
}
