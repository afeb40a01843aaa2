//! What this workspace's xtask and tests need beyond the API. It may change in any release.

use crate::error::Cause;
use crate::{Bindings, Error, Files, Result};

/// The schema graph's types.
pub mod graph {
    pub use crate::graph::*;
}

/// The module of one release of qif-model, whose errors list the releases in `crate::RELEASES`.
pub fn release_module(bindings: &Bindings) -> Result<Files> {
    bindings.to_files("mod.rs", "", Some("crate::RELEASES"))
}

/// The XSD name of the rename that failed because the schema has no such name.
pub fn unmatched_rename(error: &Error) -> Option<&str> {
    if let Cause::NothingToRename(xsd) = &error.cause { Some(xsd) } else { None }
}
