//! What this workspace's xtask and tests need beyond the API. It may change in any release.

use std::path::Path;

pub use crate::used_by::Impact;
use crate::{Bindings, Builder, Files, Result};

/// The schema graph's types.
pub mod graph {
    pub use crate::graph::*;
}

/// The module of one release of qif-model, whose errors list the releases in `crate::RELEASES`.
pub fn release_module(bindings: &Bindings) -> Result<Files> {
    bindings.to_files("mod.rs", "", "", Some("crate::RELEASES"))
}

/// Builds although the renames of these XSD names may match nothing, and gives those that do not match.
pub fn build_with_optional_renames(builder: &Builder, optional: &[&str]) -> Result<(Bindings, Vec<String>)> {
    builder.build_with_optional_renames(optional)
}

/// The changes from `old` to `new` that the Rust source in a folder or a file can meet.
pub fn used_by(old: &Bindings, new: &Bindings, source: &Path) -> Result<Impact> {
    crate::used_by::search(old, new, source)
}
