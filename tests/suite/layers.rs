//! Who may import from whom, as docs/architecture.md has it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};
use qif_tests::checkout;
use qif_tests::corpus::files;

/// The runtime's, from the lowest.
const LAYERS: [&str; 8] = ["error", "xml", "value", "schema", "xsd", "qif", "document", "generated"];

/// The words and signs of a source text, without its comments and strings.
fn words(tokens: TokenStream, found: &mut Vec<String>) {
    for token in tokens {
        match token {
            TokenTree::Group(group) => {
                found.push("{".to_owned());
                words(group.stream(), found);
                found.push("}".to_owned());
            }
            TokenTree::Literal(_) => {}
            token => found.push(token.to_string()),
        }
    }
}

/// What a file names right below the module `levels` above it, as `crate::x` does below the root.
/// `is_root` says that this module is the crate's root.
fn named_below(source: &str, levels: usize, is_root: bool) -> BTreeSet<String> {
    let mut all = Vec::new();
    words(source.parse().unwrap(), &mut all);
    let all: Vec<&str> = all.iter().map(String::as_str).filter(|word| *word != ":").collect();
    let mut named = BTreeSet::new();
    for at in 1..all.len() {
        let supers = all[..at].iter().rev().take_while(|word| **word == "super").count();
        let is_start = if all[at - 1] == "crate" { is_root } else { supers >= levels };
        match all[at] {
            // The end of `pub(crate)` or `pub(super)`.
            "}" | "super" => {}
            "{" if is_start => {
                let list = all[at..].iter().take_while(|word| **word != ";").collect::<Vec<_>>();
                named.extend(
                    list.windows(2).filter(|pair| matches!(*pair[0], "{" | ",")).map(|pair| pair[1].to_string()),
                );
            }
            name if is_start => _ = named.insert(name.to_owned()),
            _ => {}
        }
    }
    named
}

/// The imports of a file of the runtime that lead to a layer above its own, or through the root's re-exports.
fn breaches(file: &Path, source: &str) -> Vec<String> {
    let layer = file.iter().next().and_then(|layer| LAYERS.iter().position(|known| layer == *known));
    let Some(layer) = layer else { return vec![format!("{} is in no layer", file.display())] };
    // Generated code is outside the crate, so its macros name the public paths.
    if LAYERS[layer] == "generated" {
        return Vec::new();
    }
    let levels = file.iter().count() - usize::from(file.ends_with("mod.rs"));
    // A test module is one level further in.
    let source = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let above = named_below(source, levels, true).into_iter().filter(|name| !LAYERS[..=layer].contains(&&**name));
    above.map(|name| format!("{} imports {name}", file.display())).collect()
}

#[test]
fn no_layer_of_the_runtime_imports_from_one_above_it() {
    let root = checkout("qif-runtime/src");
    let (mut found, mut layers) = (Vec::new(), BTreeSet::new());
    for path in files(&root, "rs").into_iter().filter(|path| *path != root.join("lib.rs")) {
        let file = path.strip_prefix(&root).unwrap();
        found.extend(breaches(file, &std::fs::read_to_string(&path).unwrap()));
        layers.insert(file.iter().next().unwrap().to_owned());
    }
    assert_eq!(found, [""; 0]);
    assert_eq!(layers.len(), LAYERS.len());
}

#[test]
fn every_way_to_reach_a_higher_layer_is_seen() {
    for (file, source, breach) in [
        ("xsd/read/mod.rs", "use crate::qif::id::Id;", Some("qif")),
        ("xsd/read/mod.rs", "use crate::{schema, Index};", Some("Index")),
        ("xsd/read/mod.rs", "fn id() -> crate::Id {}", Some("Id")),
        ("xsd/read/mod.rs", "use super::super::document;", Some("document")),
        ("xml/mod.rs", "use super::value::Value;", Some("value")),
        ("xml/tag.rs", "macro_rules! m { () => { $crate::Node } }", Some("Node")),
        ("xsd/read/mod.rs", "use super::options::ReadOptions; pub(crate) use crate::xml::trim;", None),
        ("xml/tag.rs", "/// See [`crate::Node`].\npub(super) fn f() {}", None),
    ] {
        let expected = Vec::from_iter(breach.map(|name| format!("{file} imports {name}")));
        assert_eq!(breaches(Path::new(file), source), expected);
    }
}

#[test]
fn the_modules_of_the_diff_import_in_no_circle() {
    let mut imports = BTreeMap::new();
    for path in files(&checkout("qif-codegen/src/diff"), "rs").into_iter().filter(|path| !path.ends_with("mod.rs")) {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        imports.insert(name, named_below(&std::fs::read_to_string(&path).unwrap(), 1, false));
    }
    assert!(imports["items"].contains("members"));
    // Whatever is no module comes from their parent, which imports them all, and so is never settled.
    while let Some(settled) = imports.iter().find(|(_, names)| names.is_empty()).map(|(name, _)| name.clone()) {
        imports.remove(&settled);
        for names in imports.values_mut() {
            names.remove(&settled);
        }
    }
    assert_eq!(imports, BTreeMap::new());
}
