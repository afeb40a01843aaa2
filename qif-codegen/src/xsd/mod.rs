//! XSD files to the schema graph. Whatever is not understood is an error with its file and line.

mod complex;
mod declarations;
mod pattern;
mod simple;
mod sources;
mod syntax;
mod xpath;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use roxmltree::Node;

pub(crate) use pattern::translate;
use sources::Source;

use crate::graph::{ANY_SIMPLE_TYPE, ANY_TYPE, AttributeGroup, Attributes, Graph, Name, Space, Subject, XS, local};
use crate::{Error, Result};

/// A source, and an offset in it. Lines are worked out only for an error.
type Place = (usize, usize);

/// Reads one source into the graph.
struct Parser<'s> {
    sources: &'s [Source],
    current: usize,
    schema: Node<'s, 's>,
    prefixes: &'s BTreeMap<String, String>,
    out: &'s mut Parsed,
}

#[derive(Default)]
struct Parsed {
    graph: Graph,
    definitions: BTreeMap<Subject, Place>,
    references: Vec<(Subject, Place)>,
    /// Types with simple content that is derived from a base, which may be simple or complex.
    simple_contents: Vec<Name>,
}

/// Parses a root schema and all that it includes and imports. Also gives the files that were read.
pub(crate) fn parse(root: &Path, mappings: &BTreeMap<String, PathBuf>) -> Result<(Graph, Vec<PathBuf>)> {
    let sources = sources::load(root, mappings)?;
    let prefixes = assign_prefixes(&sources);
    let mut parsed = Parsed::default();
    for (current, source) in sources.iter().enumerate() {
        let document = sources::parse_xml(&source.path, &source.text)?;
        Parser { sources: &sources, current, schema: document.root_element(), prefixes: &prefixes, out: &mut parsed }
            .components()?;
    }
    let target = sources.first().and_then(|root| prefixes.get(&root.namespace)).cloned().unwrap_or_default();
    let namespaces = prefixes
        .into_iter()
        .filter(|(uri, _)| !uri.is_empty() && uri != XS)
        .map(|(uri, prefix)| (prefix, uri))
        .collect();
    (parsed.graph.format, parsed.graph.target, parsed.graph.namespaces) = (Graph::FORMAT, target, namespaces);
    parsed.resolve().map_err(|(place, message)| match place {
        Some((source, offset)) => sources[source].error(offset, message),
        None => Error::at(root, None, message),
    })?;
    let mut files: Vec<_> =
        sources.into_iter().filter(|source| !source.is_built_in).map(|source| source.path).collect();
    files.sort();
    files.dedup();
    Ok((parsed.graph, files))
}

/// A prefix for each namespace, from the last word of its URI, so that it does not depend on how the
/// schemas happen to spell it.
fn assign_prefixes(sources: &[Source]) -> BTreeMap<String, String> {
    let fixed = [("", ""), (XS, "xs"), (sources::XML_NAMESPACE, "xml")];
    let mut prefixes: BTreeMap<String, String> =
        fixed[..2].iter().map(|(uri, prefix)| ((*uri).to_owned(), (*prefix).to_owned())).collect();
    let mut uris: Vec<&str> =
        sources.iter().map(|source| &*source.namespace).filter(|uri| !prefixes.contains_key(*uri)).collect();
    uris.sort_unstable();
    uris.dedup();
    for uri in uris {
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
    fn components(&mut self) -> Result<()> {
        for node in self.children(self.schema)? {
            match node.tag_name().name() {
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
                        return Err(self.error(node, "expected one sequence, choice or all"));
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

impl Parsed {
    /// Settles what depends on other components, and checks the whole.
    fn resolve(&mut self) -> Result<(), (Option<Place>, String)> {
        let is_known = |(space, name): &Subject| {
            self.definitions.contains_key(&(*space, name.clone()))
                || (*space == Space::Type && self.graph.is_type(name))
        };
        if let Some(((space, name), place)) = self.references.iter().find(|(subject, _)| !is_known(subject)) {
            let shown = if name.starts_with("xs:") {
                format!("{name} of XSD 1.0")
            } else {
                format!("{} in the namespace {:?}", local(name), self.graph.uri(name))
            };
            return Err((Some(*place), format!("there is no {space} {shown}")));
        }
        let definitions = std::mem::take(&mut self.definitions);
        let placed = |(subject, message): (Subject, String)| (definitions.get(&subject).copied(), message);
        self.graph.check_cycles().map_err(placed)?;
        self.simple_contents.sort_by_key(|name| self.graph.lineage(name).count());
        for name in std::mem::take(&mut self.simple_contents) {
            self.resolve_text(&name).map_err(|message| placed(((Space::Type, name), message)))?;
        }
        self.resolve_declarations();
        self.graph.check().map_err(placed)
    }

    fn resolve_text(&mut self, name: &Name) -> Result<(), String> {
        let graph = &mut self.graph;
        let Some((base, ty)) = graph.complex_types.get(name).and_then(|ty| Some((ty.base()?.clone(), ty.clone())))
        else {
            return Ok(());
        };
        let inherited = graph.text_of(&base).cloned();
        let lacks_text = || format!("{} has simple content, and its base {} has none", local(name), local(&base));
        if ty.extends.is_some() && graph.is_simple(&base) {
            graph.complex_types.entry(name.clone()).and_modify(|ty| ty.text = ty.extends.take());
        } else if let Some(text) =
            ty.text.and_then(|text| graph.simple_types.get_mut(&text)).filter(|text| text.restricts.is_none())
        {
            text.restricts = Some(inherited.ok_or_else(lacks_text)?);
        } else if ty.extends.is_some() {
            inherited.ok_or_else(lacks_text)?;
        }
        Ok(())
    }

    /// Gives a substitute without a type that of its head, and an attribute reference its declaration.
    fn resolve_declarations(&mut self) {
        let graph = &mut self.graph;
        let untyped: Vec<Name> =
            graph.elements.iter().filter(|(_, element)| element.ty.is_empty()).map(|(name, _)| name.clone()).collect();
        for name in untyped {
            let mut heads = std::iter::successors(graph.elements.get(&name), |element| {
                graph.elements.get(element.substitutes.as_ref()?)
            });
            let ty = heads.find(|head| !head.ty.is_empty()).map_or(ANY_TYPE.to_owned(), |head| head.ty.clone());
            graph.elements.entry(name).and_modify(|element| element.ty = ty);
        }
        let lists = graph
            .complex_types
            .values_mut()
            .map(|ty| &mut ty.attributes)
            .chain(graph.attribute_groups.values_mut().map(|group| &mut group.attributes));
        for attribute in lists.flat_map(|Attributes { uses, .. }| uses).filter(|attribute| attribute.ty.is_empty()) {
            let declared = graph.attributes.get(&attribute.name).cloned().unwrap_or_default();
            attribute.ty = if declared.ty.is_empty() { ANY_SIMPLE_TYPE.to_owned() } else { declared.ty };
            attribute.fixed = attribute.fixed.take().or(declared.fixed);
            attribute.default = attribute.default.take().or(declared.default).filter(|_| attribute.fixed.is_none());
        }
    }
}
