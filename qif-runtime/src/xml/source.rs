//! The text that is read, and where each part of it is in the document as the user has it.

use std::borrow::Cow;

use super::cursor::Cursor;
use super::entities::{Edit, expand};
use super::locate::place;
use crate::error::Result;
use crate::error::finding::Finding;
use crate::error::limits::Limits;

pub(crate) struct Source<'o> {
    pub(super) original: &'o str,
    /// With the entities of its DOCTYPE expanded.
    pub(crate) text: Cow<'o, str>,
    edits: Vec<Edit>,
}

impl<'o> Source<'o> {
    /// For a text that declares no entity.
    pub(crate) fn plain(text: &'o str) -> Self {
        Self { original: text, text: text.into(), edits: Vec::new() }
    }

    pub(crate) fn expanded(original: &'o str, limits: Limits) -> Result<Self> {
        let mut cursor = Cursor::new(original, &[], limits);
        // A fault in the prolog is the reader's to report.
        let Some(prolog) = cursor.prolog().ok().filter(|prolog| !prolog.entities.is_empty()) else {
            return Ok(Self::plain(original));
        };
        match expand(original, cursor.at, &prolog.entities, limits) {
            Ok((text, edits)) => Ok(Self { original, text: text.into(), edits }),
            Err(fault) => {
                Err(place(&Self::plain(original), fault.offset, Finding::new(fault.rule, fault.message)).into())
            }
        }
    }

    /// What comes from an entity is where that is named.
    pub(super) fn original_offset(&self, offset: usize) -> usize {
        match self.edits[..self.edits.partition_point(|edit| edit.expanded.start <= offset)].last() {
            None => offset,
            Some(edit) if offset < edit.expanded.end => edit.original.start,
            Some(edit) => edit.original.end + (offset - edit.expanded.end),
        }
    }
}
