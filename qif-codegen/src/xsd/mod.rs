//! XSD files to the schema graph. Whatever is not understood is an error with its file and line.

mod complex;
mod declarations;
mod pattern;
pub(crate) mod redefine;
mod resolve;
mod simple;
pub(crate) mod sources;
pub(crate) mod syntax;
mod versions;
mod xpath;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use roxmltree::Node;

pub(crate) use pattern::translate;
use redefine::Redefinitions;
use sources::Source;

use crate::graph::{AttributeGroup, Graph, Name, Space, Subject, XS};
use crate::{Error, Result};

/// A source, and an offset in it. Lines are worked out only for an error.
pub(crate) type Place = (usize, usize);

/// Reads one source into the graph.
struct Parser<'s> {
    sources: &'s [Source],
    current: usize,
    schema: Node<'s, 's>,
    prefixes: &'s BTreeMap<String, String>,
    redefinitions: &'s Redefinitions,
    out: &'s mut Parsed,
}

#[derive(Default)]
struct Parsed {
    graph: Graph,
    definitions: BTreeMap<Subject, Place>,
    references: Vec<(Subject, Place)>,
    /// Types with simple content that is derived from a base, which may be simple or complex.
    simple_contents: Vec<Name>,
    /// The element or attribute that each anonymous type is of.
    anonymous: BTreeMap<Name, Name>,
    warnings: Vec<Error>,
}

/// A schema as it was read. One from a stored graph has only that.
#[derive(Default)]
pub(crate) struct Schema {
    pub(crate) graph: Graph,
    pub(crate) sources: Vec<Source>,
    /// Where each global component is.
    pub(crate) places: BTreeMap<Subject, Place>,
    pub(crate) warnings: Vec<Error>,
}

impl Schema {
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        let read = self.sources.iter().filter(|source| !source.is_built_in);
        read.map(|source| source.path.clone()).collect::<BTreeSet<_>>().into_iter().collect()
    }
}

/// Parses a root schema and all that it includes and imports.
pub(crate) fn parse(root: &Path, mappings: &BTreeMap<String, PathBuf>) -> Result<Schema> {
    let (sources, gaps) = sources::load(root, mappings)?;
    let Parsed { graph, definitions, warnings, .. } =
        parse_sources(root, &sources).map_err(|error| error.along_with(&gaps.files))?;
    let warnings = gaps.files.into_iter().chain(gaps.parts).chain(warnings).collect();
    Ok(Schema { graph, sources, places: definitions, warnings })
}

fn parse_sources(root: &Path, sources: &[Source]) -> Result<Parsed> {
    let documents: Vec<_> =
        sources.iter().map(|source| sources::parse_xml(&source.path, &source.text)).collect::<Result<_>>()?;
    let mut uris: BTreeSet<&str> = sources.iter().map(|source| &*source.namespace).collect();
    uris.extend(documents.iter().flat_map(xpath::namespaces));
    let (prefixes, redefinitions) = (assign_prefixes(&uris), Redefinitions::of(sources, &documents));
    let mut parsed = Parsed::default();
    for (current, document) in documents.iter().enumerate() {
        let (schema, prefixes, redefinitions) = (document.root_element(), &prefixes, &redefinitions);
        Parser { sources, current, schema, prefixes, redefinitions, out: &mut parsed }.components(schema)?;
    }
    let target = sources.first().and_then(|root| prefixes.get(&root.namespace)).cloned().unwrap_or_default();
    let named = prefixes.into_iter().filter(|(uri, _)| !uri.is_empty() && uris.contains(&**uri));
    let namespaces = named.map(|(uri, prefix)| (prefix, uri)).collect();
    (parsed.graph.format, parsed.graph.target, parsed.graph.namespaces) = (Graph::FORMAT, target, namespaces);
    parsed.resolve().map_err(|(place, message)| match place {
        Some((source, offset)) => sources[source].error(offset, message),
        None => Error::at(root, None, message),
    })?;
    Ok(parsed)
}

/// A prefix for each namespace, from the last word of its URI, so that it does not depend on how the
/// schemas happen to spell it.
fn assign_prefixes(uris: &BTreeSet<&str>) -> BTreeMap<String, String> {
    let fixed = [("", ""), (XS, "xs"), (sources::XML_NAMESPACE, "xml")];
    let mut prefixes: BTreeMap<String, String> =
        fixed[..2].iter().map(|(uri, prefix)| ((*uri).to_owned(), (*prefix).to_owned())).collect();
    for uri in uris.iter().copied().filter(|uri| !matches!(*uri, "" | XS)) {
        let words = uri.split(|letter: char| !letter.is_ascii_alphanumeric());
        let word = words
            .rev()
            .find(|word| word.starts_with(|letter: char| letter.is_ascii_alphabetic()))
            .unwrap_or("ns")
            .to_ascii_lowercase();
        let is_free = |prefix: &String| {
            !matches!(&**prefix, "xml" | "xmlns" | "xsi" | "rt") && prefixes.values().all(|taken| taken != prefix)
        };
        let chosen = std::iter::once(word.clone()).chain((2..).map(|number| format!("{word}_{number}"))).find(is_free);
        prefixes.insert(uri.to_owned(), if uri == fixed[2].0 { fixed[2].1.to_owned() } else { chosen.unwrap_or(word) });
    }
    prefixes
}

impl<'s> Parser<'s> {
    /// Those of the schema, or of a redefinition.
    fn components(&mut self, holder: Node<'s, 's>) -> Result<()> {
        for node in self.children(holder)? {
            let is_built_in =
                |name: &str| self.source().namespace == XS && Graph::default().is_type(&format!("xs:{name}"));
            match node.tag_name().name() {
                "redefine" => self.components(node)?,
                "simpleType" | "complexType" if node.attribute("name").is_some_and(is_built_in) => {
                    self.out.warnings.push(self.error(node, "XSD's own type of this name is used instead"));
                }
                "include" | "import" => _ = self.children(node)?,
                "simpleType" => {
                    let name = self.define(Space::Type, node)?;
                    self.simple_type(node, &name)?;
                }
                "complexType" => {
                    let name = self.define(Space::Type, node)?;
                    self.complex_type(node, &name)?;
                }
                "element" => {
                    let name = self.define(Space::Element, node)?;
                    let element = self.element(node, name.clone(), None)?;
                    self.out.graph.elements.insert(name, element);
                }
                "attribute" => {
                    let name = self.define(Space::Attribute, node)?;
                    let attribute = self.attribute(node, name.clone(), &self.qualified(""))?;
                    self.out.graph.attributes.insert(name, attribute);
                }
                "group" => {
                    let name = self.define(Space::Group, node)?;
                    let [model] = self.children(node)?[..] else {
                        return Err(self.breach(node, "s4s-elt-must-match", "expected one sequence, choice or all"));
                    };
                    let particle = self.particle(model, &format!("{name}#group"))?;
                    self.out.graph.groups.insert(name, particle);
                }
                "attributeGroup" => {
                    let name = self.define(Space::AttributeGroup, node)?;
                    let attributes = self.attributes(&self.children(node)?, &format!("{name}#attributes"))?;
                    self.out
                        .graph
                        .attribute_groups
                        .insert(name, AttributeGroup { file: self.source().name.clone(), attributes });
                }
                // A notation says nothing about a document's content: NOTATION types list their values.
                _ => _ = self.children(node)?,
            }
        }
        Ok(())
    }
}
