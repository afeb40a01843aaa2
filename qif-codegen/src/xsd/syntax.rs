//! What XSD 1.0 allows in each of its elements, and reading the values of their attributes.

use roxmltree::Node;

use super::{Parser, Source};
use crate::graph::{Block, Name, Occurs, Prose, Space, XS};
use crate::{Error, Result};

const FACETS: &str = "minExclusive minInclusive maxExclusive maxInclusive totalDigits fractionDigits length minLength \
                      maxLength enumeration whiteSpace pattern";
const MODEL: &str = "group all choice sequence attribute attributeGroup anyAttribute";

/// The attributes and the children that an element may have, besides `id` and `annotation`.
fn allowed(node: Node<'_, '_>) -> (&'static str, [&'static str; 2]) {
    let parent = node.parent_element().map_or("", |parent| parent.tag_name().name());
    match (node.tag_name().name(), parent) {
        ("schema", _) => (
            "targetNamespace version elementFormDefault attributeFormDefault blockDefault finalDefault",
            ["include import simpleType complexType element attribute group attributeGroup notation", ""],
        ),
        ("include", _) => ("schemaLocation", ["", ""]),
        ("import", _) => ("namespace schemaLocation", ["", ""]),
        ("notation", _) => ("name public system", ["", ""]),
        ("element", "schema") => (
            "name type abstract nillable block final default fixed substitutionGroup",
            ["simpleType complexType unique key keyref", ""],
        ),
        ("element", _) if node.has_attribute("ref") => ("ref minOccurs maxOccurs", ["", ""]),
        ("element", _) => (
            "name type form nillable block default fixed minOccurs maxOccurs",
            ["simpleType complexType unique key keyref", ""],
        ),
        ("attribute", _) if node.has_attribute("ref") => ("ref use default fixed", ["", ""]),
        ("attribute", _) => ("name type form use default fixed", ["simpleType", ""]),
        ("complexType", _) => ("name abstract mixed block final", ["simpleContent complexContent", MODEL]),
        ("simpleContent", _) => ("", ["restriction extension", ""]),
        ("complexContent", _) => ("mixed", ["restriction extension", ""]),
        ("restriction", "simpleType") => ("base", ["simpleType", FACETS]),
        ("restriction", "simpleContent") => ("base", ["simpleType attribute attributeGroup anyAttribute", FACETS]),
        ("extension", "simpleContent") => ("base", ["attribute attributeGroup anyAttribute", ""]),
        ("restriction" | "extension", _) => ("base", [MODEL, ""]),
        ("simpleType", _) => ("name final", ["restriction list union", ""]),
        ("list", _) => ("itemType", ["simpleType", ""]),
        ("union", _) => ("memberTypes", ["simpleType", ""]),
        ("group", "schema") => ("name", ["all choice sequence", ""]),
        ("group", _) => ("ref minOccurs maxOccurs", ["", ""]),
        ("attributeGroup", "schema") => ("name", ["attribute attributeGroup anyAttribute", ""]),
        ("attributeGroup", _) => ("ref", ["", ""]),
        ("all", _) => ("minOccurs maxOccurs", ["element", ""]),
        ("sequence" | "choice", _) => ("minOccurs maxOccurs", ["element group choice sequence any", ""]),
        ("any", _) => ("namespace processContents minOccurs maxOccurs", ["", ""]),
        ("anyAttribute", _) => ("namespace processContents", ["", ""]),
        ("unique" | "key", _) => ("name", ["selector field", ""]),
        ("keyref", _) => ("name refer", ["selector field", ""]),
        ("selector" | "field", _) => ("xpath", ["", ""]),
        _ => ("value fixed", ["", ""]),
    }
}

pub(super) fn is_nc_name(name: &str) -> bool {
    let is_allowed =
        |letter: char| !letter.is_ascii() || letter.is_ascii_alphanumeric() || matches!(letter, '_' | '-' | '.');
    name.chars().all(is_allowed)
        && name.starts_with(|first: char| !first.is_ascii_digit() && !matches!(first, '-' | '.'))
}

impl<'s> Parser<'s> {
    pub(super) fn source(&self) -> &'s Source {
        &self.sources[self.current]
    }

    pub(super) fn error(&self, node: Node<'_, '_>, message: impl std::fmt::Display) -> Error {
        self.source().error(node.range().start, format!("xs:{}: {message}", node.tag_name().name()))
    }

    /// An element's children without annotations, after checking that it holds nothing unknown.
    pub(super) fn children(&self, node: Node<'s, 's>) -> Result<Vec<Node<'s, 's>>> {
        const VERSIONING: &str = "http://www.w3.org/2007/XMLSchema-versioning";
        let (attributes, children) = allowed(node);
        let lists = |list: &str, name: &str| list.split(' ').any(|listed| listed == name);
        let is_unknown = |attribute: &roxmltree::Attribute<'_, '_>| match attribute.namespace() {
            None => attribute.name() != "id" && !lists(attributes, attribute.name()),
            Some(namespace) => namespace == VERSIONING && attribute.value() != "1.0",
        };
        if let Some(unknown) = node.attributes().find(is_unknown) {
            return Err(self.error(
                node,
                format!(
                    "the attribute {} is XSD 1.1, or does not belong here; only XSD 1.0 is supported",
                    unknown.name()
                ),
            ));
        }
        if node.children().any(|child| child.is_text() && child.text().is_some_and(|text| !text.trim().is_empty())) {
            return Err(self.error(node, "text does not belong here"));
        }
        let found: Vec<_> =
            node.children().filter(|child| child.is_element() && !child.has_tag_name((XS, "annotation"))).collect();
        let is_allowed = |child: &&Node<'_, '_>| {
            child.tag_name().namespace() == Some(XS) && children.iter().any(|list| lists(list, child.tag_name().name()))
        };
        match found.iter().find(|child| !is_allowed(child)) {
            None => Ok(found),
            Some(child) => Err(self.error(
                *child,
                match child.tag_name().name() {
                    "redefine" => "redefinition is not supported; derive a new type instead".to_owned(),
                    "assert" | "assertion" | "alternative" | "openContent" | "defaultOpenContent" | "override"
                    | "explicitTimezone" => "this is XSD 1.1; only XSD 1.0 is supported".to_owned(),
                    _ => format!("XSD 1.0 does not allow this in xs:{}", node.tag_name().name()),
                },
            )),
        }
    }

    pub(super) fn required(&self, node: Node<'s, 's>, attribute: &str) -> Result<&'s str> {
        node.attribute(attribute).ok_or_else(|| self.error(node, format!("the attribute {attribute} is missing")))
    }

    pub(super) fn local_name(&self, node: Node<'s, 's>) -> Result<&'s str> {
        let name = self.required(node, "name")?.trim();
        if is_nc_name(name) { Ok(name) } else { Err(self.error(node, format!("{name:?} is not a name"))) }
    }

    /// A name in this source's target namespace.
    pub(super) fn qualified(&self, local: &str) -> Name {
        join(self.prefixes.get(&self.source().namespace).map_or("", String::as_str), local)
    }

    /// The name that a local declaration has in documents.
    pub(super) fn formed(&self, node: Node<'s, 's>, default: &str) -> Result<Name> {
        let local = self.local_name(node)?;
        match node.attribute("form").or(self.schema.attribute(default)).map(str::trim) {
            Some("qualified") => Ok(self.qualified(local)),
            Some("unqualified") | None => Ok(local.to_owned()),
            Some(other) => Err(self.error(node, format!("{other:?} is no form; expected qualified or unqualified"))),
        }
    }

    /// Claims the name of a global component.
    pub(super) fn define(&mut self, space: Space, node: Node<'s, 's>) -> Result<Name> {
        let name = self.qualified(self.local_name(node)?);
        self.claim(space, &name, node)?;
        Ok(name)
    }

    pub(super) fn claim(&mut self, space: Space, name: &Name, node: Node<'s, 's>) -> Result<()> {
        match self.out.definitions.insert((space, name.clone()), (self.current, node.range().start)) {
            Some((source, offset)) => {
                let first = self.sources[source].error(offset, "the first");
                Err(self.error(node, format!("the {space} {} is defined twice ({first})", crate::graph::local(name))))
            }
            None => Ok(()),
        }
    }

    /// The graph's prefix for one that is declared at `node`.
    pub(super) fn prefix(&self, node: Node<'s, 's>, prefix: Option<&str>) -> Result<&'s str> {
        let uri = match (node.lookup_namespace_uri(prefix), prefix) {
            (_, Some("xml")) => super::sources::XML_NAMESPACE,
            (Some(uri), _) if !uri.is_empty() => uri,
            (_, Some(prefix)) => return Err(self.error(node, format!("the prefix {prefix} is not declared"))),
            (_, None) if self.source().is_chameleon => &self.source().namespace,
            (_, None) => "",
        };
        let not_imported = || {
            self.error(node, format!("no schema for the namespace {uri:?} is loaded; import it with a schemaLocation, or map it with `--map {uri}=FILE`"))
        };
        self.prefixes.get(uri).map(String::as_str).ok_or_else(not_imported)
    }

    /// A reference to a component, which is checked once all are known.
    pub(super) fn refer(&mut self, space: Space, node: Node<'s, 's>, text: &str) -> Result<Name> {
        let text = text.trim();
        let (prefix, local) = text.split_once(':').map_or((None, text), |(prefix, local)| (Some(prefix), local));
        if !is_nc_name(local) {
            return Err(self.error(node, format!("{text:?} is not a name")));
        }
        let name = join(self.prefix(node, prefix).map_err(|error| error.naming(text))?, local);
        self.out.references.push(((space, name.clone()), (self.current, node.range().start)));
        Ok(name)
    }

    pub(super) fn flag(&self, node: Node<'s, 's>, attribute: &str) -> Result<Option<bool>> {
        match node.attribute(attribute).map(str::trim) {
            None => Ok(None),
            Some("true" | "1") => Ok(Some(true)),
            Some("false" | "0") => Ok(Some(false)),
            Some(other) => Err(self.error(node, format!("{attribute}={other:?} is not true or false"))),
        }
    }

    pub(super) fn occurs(&self, node: Node<'s, 's>) -> Result<Occurs> {
        let number = |attribute: &str| {
            let text = node.attribute(attribute).unwrap_or("1").trim();
            text.parse::<u32>()
                .map_err(|_| self.error(node, format!("{attribute}={text:?} is not a number from 0 to {}", u32::MAX)))
        };
        let is_unbounded = node.attribute("maxOccurs").map(str::trim) == Some("unbounded");
        match Occurs(number("minOccurs")?, if is_unbounded { None } else { Some(number("maxOccurs")?) }) {
            Occurs(least, Some(most)) if least > most => Err(self.error(node, "minOccurs is above maxOccurs")),
            occurs => Ok(occurs),
        }
    }

    pub(super) fn block(&self, node: Node<'s, 's>) -> Block {
        let words = node.attribute("block").or(self.schema.attribute("blockDefault")).unwrap_or_default();
        let blocks = |what: &str| words.split_whitespace().any(|word| word == what || word == "#all");
        Block {
            extension: blocks("extension"),
            restriction: blocks("restriction"),
            substitution: blocks("substitution") && node.has_tag_name("element"),
        }
    }
}

pub(super) fn join(prefix: &str, local: &str) -> Name {
    if prefix.is_empty() { local.to_owned() } else { format!("{prefix}:{local}") }
}

pub(super) fn prose(node: Node<'_, '_>) -> Prose {
    let annotations = node.children().filter(|child| child.has_tag_name((XS, "annotation")));
    let texts = annotations
        .flat_map(|annotation| annotation.children())
        .filter(|part| part.has_tag_name((XS, "documentation")))
        .filter_map(|part| part.text());
    Prose(texts.collect())
}
