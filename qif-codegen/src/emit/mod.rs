//! The Rust API to formatted source.

mod docs;
mod methods;
mod tables;
mod types;

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

use crate::api::{Api, Item};
use crate::{Error, Result};

/// Lints that follow from a schema's own names and shapes.
const ALLOWED: &str = "dead_code, missing_docs, non_camel_case_types, unreachable_pub, unused_imports, clippy::doc_lazy_continuation, \
    clippy::enum_variant_names, clippy::large_enum_variant, clippy::module_inception, clippy::should_implement_trait, \
    clippy::too_many_arguments, clippy::upper_case_acronyms, clippy::wrong_self_convention";

#[derive(Default)]
pub(crate) struct Options {
    /// Whether doc comments also hold the schema's annotations.
    pub(crate) annotations: bool,
    /// The releases that are built beside this one, as a Rust expression.
    pub(crate) built_in: Option<String>,
}

/// One module of the bindings.
pub(crate) struct Source {
    pub(crate) name: String,
    /// Its doc comment, attributes and `mod name`.
    pub(crate) declaration: String,
    pub(crate) text: String,
}

/// Emits inside one module.
#[derive(Clone, Copy)]
struct Emitter<'a> {
    api: &'a Api,
    module: &'a str,
    options: &'a Options,
}

/// The modules, and the re-exports that follow their declarations.
pub(crate) fn emit(api: &Api, options: &Options) -> Result<(Vec<Source>, String)> {
    let mut sources = Vec::new();
    let mut exports = String::new();
    let mut add = |name: &str, head: String, imports: &str, blocks: Vec<TokenStream>| {
        let mut text = format!("use qif_runtime::{{self as rt, table as t}};\n\n{imports}");
        for block in blocks {
            let file =
                syn::parse2(block).map_err(|error| Error::new(format!("the code for {name} is not Rust: {error}")))?;
            text = text + "\n" + &prettyplease::unparse(&file);
        }
        let (doc, visibility) = if head.is_empty() { (head, "") } else { (format!("/// {head}\n"), "pub ") };
        sources.push(Source {
            name: name.to_owned(),
            declaration: format!("{doc}#[allow({ALLOWED})]\n#[rustfmt::skip]\n{visibility}mod {name}"),
            text,
        });
        Ok::<(), Error>(())
    };
    for (name, module) in &api.modules {
        let emitter = Emitter { api, module: name, options };
        let mut items: Vec<(&String, &Item)> = api.items.iter().filter(|(_, item)| item.module == *name).collect();
        items.sort_by_key(|(_, item)| &item.rust);
        let imports = format!(
            "use super::{{constraints, tables::namespaces::*}};\n{}",
            if module.is_flat { "use super::*;\n" } else { "" }
        );
        let blocks = items.into_iter().map(|(key, item)| emitter.item(key, item)).collect();
        add(name, format!("The types of `{}`.", module.file), &imports, blocks)?;
        if module.is_flat {
            exports += &format!("pub use self::{name}::*;\n");
        }
    }
    let emitter = Emitter { api, module: "tables", options };
    add("constraints", String::new(), "", emitter.constraints())?;
    add("tables", String::new(), "use self::namespaces::*;\nuse super::*;\n", emitter.schema())?;
    Ok((sources, exports + "#[allow(unused_imports)]\npub use self::tables::SCHEMA;\n"))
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

fn number(value: impl TryInto<u64>) -> proc_macro2::Literal {
    proc_macro2::Literal::u64_unsuffixed(value.try_into().unwrap_or(u64::MAX))
}

impl Emitter<'_> {
    fn spell(&self, key: &str) -> String {
        self.api.name_in(self.module, key)
    }

    fn ty(&self, key: &str) -> TokenStream {
        code(&self.spell(key))
    }

    fn table(&self, key: &str) -> TokenStream {
        code(&self.api.table_in(self.module, key))
    }

    fn item(&self, key: &str, item: &Item) -> TokenStream {
        let (definition, methods, abilities, table) =
            (self.definition(key, item), self.methods(item), self.abilities(item), self.type_table(key, item));
        quote!(#definition #methods #abilities #table)
    }
}
