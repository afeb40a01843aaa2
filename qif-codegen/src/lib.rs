//! Generates Rust types, with their reader, writer and validation, from QIF's schemas or from any
//! other XSD 1.0 schema, and says what changes in the API between two schemas.
//!
//! In a build script:
//!
//! ```no_run
//! fn main() -> qif_codegen::Result<()> {
//!     qif_codegen::Builder::new("xsd/shop.xsd").compile("shop.rs")
//! }
//! ```
//!
//! The crate depends on `qif-runtime`, and includes the code in a module:
//!
//! ```text
//! pub mod shop {
//!     include!(concat!(env!("OUT_DIR"), "/shop.rs"));
//! }
//! ```
//!
//! The output is the same on every run and machine. Nothing is fetched, and whatever is not supported
//! is an error with its file and line.

mod api;
mod bindings;
mod builtin;
mod data;
mod diff;
mod emit;
mod error;
mod graph;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
mod lower;
mod output;
mod profile;
mod rules;
#[cfg(feature = "internals")]
mod used_by;
mod values;
mod xsd;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

pub use bindings::Bindings;
pub use data::{Compatibility, Data, Obstacle};
pub use diff::{Change, Diff, Verdict};
pub use error::{Error, Result};
pub use output::Files;

/// Says where a schema is, and how to turn it into Rust.
#[derive(Clone, Debug)]
#[must_use]
pub struct Builder {
    root: PathBuf,
    is_graph: bool,
    mappings: BTreeMap<String, PathBuf>,
    renames: BTreeMap<String, String>,
    annotations: bool,
    is_strict: bool,
}

impl Builder {
    /// Starts from a root XSD file. What that includes and imports is read too.
    pub fn new(root: impl Into<PathBuf>) -> Self {
        Self {
            root: root.into(),
            is_graph: false,
            mappings: BTreeMap::new(),
            renames: BTreeMap::new(),
            annotations: false,
            is_strict: false,
        }
    }

    /// Starts from a file that holds the text of [`Bindings::graph`].
    pub fn from_graph(file: impl Into<PathBuf>) -> Self {
        Self { is_graph: true, ..Self::new(file) }
    }

    /// Reads `file` where the schema has this `schemaLocation`, or imports this namespace without one.
    pub fn map(mut self, location: impl Into<String>, file: impl Into<PathBuf>) -> Self {
        self.mappings.insert(location.into(), file.into());
        self
    }

    /// Chooses the Rust name for `SomeType`, `SomeType/Child` or `SomeType/@attribute`, which settles a
    /// collision.
    pub fn rename(mut self, xsd: impl Into<String>, rust: impl Into<String>) -> Self {
        self.renames.insert(xsd.into(), rust.into());
        self
    }

    /// Copies the schema's annotations into the doc comments. Mind their copyright before you publish
    /// the result.
    pub fn annotations(mut self, copy: bool) -> Self {
        self.annotations = copy;
        self
    }

    /// Refuses a schema that breaks XSD's own rules, such as with an ambiguous content model or a restriction that
    /// widens. Otherwise each breach is one of the [warnings](Bindings::warnings).
    pub fn strict(mut self, refuse: bool) -> Self {
        self.is_strict = refuse;
        self
    }

    /// Reads the schema and settles its Rust API.
    pub fn build(&self) -> Result<Bindings> {
        Ok(self.build_with_optional_renames(&[])?.0)
    }

    fn build_with_optional_renames(&self, optional: &[&str]) -> Result<(Bindings, Vec<String>)> {
        let schema = if self.is_graph {
            let text = std::fs::read_to_string(&self.root).map_err(|error| Error::io(&self.root, &error))?;
            let graph = graph::Graph::from_text(&text).map_err(|why| Error::at(&self.root, None, why))?;
            xsd::Schema { graph, ..xsd::Schema::default() }
        } else {
            xsd::parse(&self.root, &self.mappings)?
        };
        let mut breaches = rules::check(&schema, &self.root)?;
        if self.is_strict && !breaches.is_empty() {
            return Err(breaches.remove(0).along_with(&breaches));
        }
        let (mut api, unmatched) = lower::lower(&schema.graph, &self.renames, optional)?;
        api.warnings.extend(schema.warnings.iter().chain(&breaches).map(Error::to_string));
        let sources = if self.is_graph { vec![self.root.clone()] } else { schema.files() };
        Ok((Bindings { api, graph: schema.graph, sources, annotations: self.annotations }, unmatched))
    }

    /// For a build script: writes the code to this file in `OUT_DIR`, passes on any warnings, and has
    /// Cargo run the script again when a schema file changes.
    pub fn compile(&self, file: impl AsRef<Path>) -> Result<()> {
        let folder = std::env::var_os("OUT_DIR")
            .ok_or_else(|| Error::new("OUT_DIR is not set; outside a build script, use `build`"))?;
        let bindings = self.build()?;
        bindings.sources().iter().for_each(|source| println!("cargo::rerun-if-changed={}", source.display()));
        bindings.warnings().iter().for_each(|warning| println!("cargo::warning={warning}"));
        let mut files = Files::default();
        files.add(file.as_ref(), &bindings.to_source()?);
        files.write(folder)
    }
}
