use std::path::{Path, PathBuf};

use crate::api::Api;
use crate::emit::{Options, emit};
use crate::graph::Graph;
use crate::{Diff, Files, Result};

const ROUNDTRIP: &str = include_str!("roundtrip.rs.in");

/// A schema together with the Rust API that it gives. A [`Builder`](crate::Builder) makes one.
pub struct Bindings {
    pub(crate) graph: Graph,
    pub(crate) api: Api,
    pub(crate) sources: Vec<PathBuf>,
    pub(crate) annotations: bool,
}

impl Bindings {
    /// What deserves a look: names that had to give way, parts of the QIF profile that match nothing, files that
    /// are missing, and breaches of XSD's rules.
    pub fn warnings(&self) -> &[String] {
        &self.api.warnings
    }

    /// The files that were read.
    pub fn sources(&self) -> &[PathBuf] {
        &self.sources
    }

    /// The QIF release that documents of this schema state, such as `3.0`.
    pub fn release(&self) -> Option<&str> {
        self.api.release.as_ref().map(|release| &*release.name)
    }

    /// The Rust names of the types that can be a whole document.
    pub fn documents(&self) -> Vec<String> {
        let is_document = |item: &crate::api::Item| {
            item.abilities.iter().any(|ability| matches!(ability, crate::api::Ability::Document(_)))
        };
        self.api.items.iter().filter(|(_, item)| is_document(item)).map(|(key, _)| self.api.path(key)).collect()
    }

    /// Whether the code needs the `patterns` feature of `qif-runtime`.
    pub fn needs_patterns(&self) -> bool {
        self.api.has_patterns()
    }

    /// The schema graph as text: the schema's structure without its annotations, from which
    /// [`Builder::from_graph`](crate::Builder::from_graph) generates the same code.
    pub fn graph(&self) -> String {
        self.graph.to_text()
    }

    /// What changes for callers, and for documents, from this API to `new`.
    pub fn diff(&self, new: &Self) -> Diff {
        crate::diff::compare(&crate::diff::sides::Sides::of(&self.api, &new.api), crate::data::compare(self, new))
    }

    /// All the code as one text, for `include!` in a module.
    pub fn to_source(&self) -> Result<String> {
        Ok(emit(&self.api, &Options { annotations: self.annotations, built_in: None })?.inline())
    }

    /// The code as a module's folder, with a `mod.rs`.
    pub fn to_module(&self) -> Result<Files> {
        self.to_files("mod.rs", "", "", None)
    }

    /// A crate of this name with a `roundtrip` example. It takes `qif-runtime` from the folder
    /// `runtime`, or else from the registry.
    pub fn to_crate(&self, name: &str, runtime: Option<&Path>) -> Result<Files> {
        let doc = "//! Rust types for an XML schema, with their reader, writer and validation.\n\n";
        let mut files = Files::default();
        files.add_all("src", self.to_files("lib.rs", doc, "pub use qif_runtime as runtime;\n\n", None)?);
        files.add("examples/roundtrip.rs", &ROUNDTRIP.replace("CRATE", &name.replace('-', "_")));
        let quoted = |text: &str| serde_json::Value::from(text).to_string();
        let path = runtime.map_or(String::new(), |path| format!("path = {}, ", quoted(&path.to_string_lossy())));
        let (name, version, patterns) = (quoted(name), env!("CARGO_PKG_VERSION"), self.needs_patterns());
        files.add("Cargo.toml", &format!(
            "[package]\nname = {name}\nversion = \"0.1.0\"\nedition = \"2024\"\n\n\
             [features]\nserde = [\"qif-runtime/serde\"]\nuom = [\"qif-runtime/uom\"]\n\n\
             [dependencies]\nqif-runtime = {{ {path}version = \"={version}\", default-features = {patterns} }}\n\n\
             # It builds by itself wherever it is put. Remove this table to make it a member of a workspace.\n[workspace]\n"
        ));
        Ok(files)
    }

    /// The file `root` starts with `doc`, and has `items` before the modules.
    pub(crate) fn to_files(&self, root: &str, doc: &str, items: &str, releases: Option<&str>) -> Result<Files> {
        let emitted =
            emit(&self.api, &Options { annotations: self.annotations, built_in: releases.map(str::to_owned) })?;
        let mut files = Files::default();
        for module in &emitted.modules {
            files.add(format!("{}.rs", module.name), &module.text);
        }
        files.add(root, &format!("{doc}{}", emitted.root(items)));
        Ok(files)
    }
}

impl std::fmt::Debug for Bindings {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Bindings")
            .field("sources", &self.sources)
            .field("types", &self.api.items.len())
            .finish_non_exhaustive()
    }
}
