//! The Rust API to formatted source.

mod abilities;
mod catalog;
mod constraints;
mod docs;
mod methods;
mod tables;
mod types;

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use self::catalog::Catalog;
use crate::api::{Api, Item};
use crate::{Error, Result};

/// Lints that follow from a schema's own names and shapes.
const ALLOWED: [&str; 15] = [
    "dead_code",
    "missing_docs",
    "non_camel_case_types",
    "non_snake_case",
    "non_upper_case_globals",
    "unreachable_pub",
    "unused_imports",
    "clippy::doc_lazy_continuation",
    "clippy::enum_variant_names",
    "clippy::large_enum_variant",
    "clippy::module_inception",
    "clippy::should_implement_trait",
    "clippy::too_many_arguments",
    "clippy::upper_case_acronyms",
    "clippy::wrong_self_convention",
];

const RUNTIME: &str = "use qif_runtime::{self as rt, table as t};\n";

#[derive(Default)]
pub(crate) struct Options {
    /// Whether doc comments also hold the schema's annotations.
    pub(crate) annotations: bool,
    /// The releases that are built beside this one, as a Rust expression.
    pub(crate) built_in: Option<String>,
}

/// The code of the bindings.
pub(crate) struct Emitted {
    pub(crate) modules: Vec<Source>,
    /// The re-exports that follow the modules' declarations.
    exports: String,
}

/// One module of the bindings.
pub(crate) struct Source {
    pub(crate) name: String,
    /// Only a public module has one.
    doc: Option<String>,
    pub(crate) text: String,
}

impl Source {
    /// Its doc comment, these attributes and `mod name`.
    fn declaration(&self, attributes: &str) -> String {
        match &self.doc {
            Some(doc) => format!("/// {doc}\n{attributes}pub mod {}", self.name),
            None => format!("{attributes}mod {}", self.name),
        }
    }
}

impl Emitted {
    /// The file that declares the modules, after its inner doc comment.
    pub(crate) fn root(&self, items: &str) -> String {
        let lints: String = ALLOWED.iter().map(|lint| format!("    {lint},\n")).collect();
        let declarations: String = self.modules.iter().map(|module| module.declaration("") + ";\n").collect();
        format!("#![allow(\n{lints})]\n#![cfg_attr(rustfmt, rustfmt_skip)]\n\n{items}{declarations}\n{}", self.exports)
    }

    /// Everything as one text. `include!` takes no inner attribute, so each module allows the lints.
    pub(crate) fn inline(&self) -> String {
        let attributes = format!("#[allow({})]\n#[rustfmt::skip]\n", ALLOWED.join(", "));
        let module = |module: &Source| format!("{} {{\n{}}}\n\n", module.declaration(&attributes), module.text);
        let exports = self.exports.replace("pub use self::tables", "#[allow(unused_imports)]\npub use self::tables");
        self.modules.iter().map(module).collect::<String>() + &exports
    }
}

/// Emits inside one module.
#[derive(Clone, Copy)]
struct Emitter<'a> {
    api: &'a Api,
    catalog: &'a Catalog<'a>,
    module: &'a str,
    options: &'a Options,
}

pub(crate) fn emit(api: &Api, options: &Options) -> Result<Emitted> {
    let (catalog, mut modules, mut exports) = (&Catalog::of(api), Vec::new(), String::new());
    for (name, module) in &api.modules {
        let emitter = Emitter { api, catalog, module: name, options };
        let mut items: Vec<(&String, &Item)> = api.items.iter().filter(|(_, item)| item.module == *name).collect();
        items.sort_by_key(|(_, item)| &item.rust);
        let mut text = format!("{RUNTIME}\nuse super::{{constraints, tables::namespaces::*}};\n");
        if module.is_flat {
            text += "use super::*;\n";
            exports += &format!("pub use self::{name}::*;\n");
        }
        for (key, item) in items {
            text += &emitter.item(key, item)?;
        }
        modules.push(Source { name: name.clone(), doc: Some(format!("The types of `{}`.", module.file)), text });
    }
    let schema = Emitter { api, catalog, module: "tables", options }.schema();
    for (name, text) in [
        ("constraints", format!("{RUNTIME}\nuse super::tables::NAMESPACES;\n{}", constraints::constraints(api))),
        ("tables", format!("{RUNTIME}\nuse self::namespaces::*;\nuse super::*;\n\n{schema}")),
    ] {
        modules.push(Source { name: name.to_owned(), doc: None, text });
    }
    Ok(Emitted { modules, exports: exports + "pub use self::tables::SCHEMA;\n" })
}

fn listed(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(", ")
}

/// A call of one of the runtime's macros on a type, with a line for each entry.
fn call_with_lines(call: &str, head: &str, entries: impl IntoIterator<Item = String>) -> String {
    let lines: String = entries.into_iter().map(|entry| format!("    {entry},\n")).collect();
    format!("rt::{call}! {{\n    {head};\n{lines}}}\n")
}

fn ident(name: &str) -> Ident {
    match name.strip_prefix("r#") {
        Some(keyword) => Ident::new_raw(keyword, Span::call_site()),
        None => Ident::new(name, Span::call_site()),
    }
}

/// Tokens for a type or path that the API has spelled.
fn code(text: &str) -> TokenStream {
    text.parse().unwrap_or_else(|_| quote!(compile_error!(#text)))
}

impl Emitter<'_> {
    fn spell(&self, key: &str) -> String {
        self.api.name_in(self.module, key)
    }

    fn ty(&self, key: &str) -> TokenStream {
        code(&self.spell(key))
    }

    fn item(&self, key: &str, item: &Item) -> Result<String> {
        let formatted = |tokens| match syn::parse2(tokens) {
            Ok(file) => Ok(prettyplease::unparse(&file)),
            Err(error) => Err(Error::new(format!("the code for {} is not Rust: {error}", item.rust))),
        };
        let pieces = [
            formatted(self.definition(key, item))?,
            formatted(self.methods(item))?,
            self.abilities(item),
            self.values(item) + &self.type_table(key, item),
        ];
        Ok(pieces.iter().filter(|piece| !piece.is_empty()).map(|piece| format!("\n{piece}")).collect())
    }
}
