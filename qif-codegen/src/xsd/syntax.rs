//! What XSD 1.0 allows in each of its elements, and reading the values of their attributes.

use roxmltree::Node;

use super::versions::FACETS;
use super::{Parser, Source, redefine};
use crate::graph::{Block, Name, ORIGINAL, Occurs, Prefixes, Prose, Space, Written, XS};
use crate::{Error, Result};

const ATTRIBUTES_OF_1_1: &str =
    "notNamespace notQName defaultAttributes defaultAttributesApply xpathDefaultNamespace inheritable targetNamespace";
const MODEL: &str = "group all choice sequence attribute attributeGroup anyAttribute";

/// The attributes and the children that an element may have, besides `id` and `annotation`.
pub(crate) fn allowed(node: Node<'_, '_>) -> (&'static str, [&'static str; 2]) {
    let parent = node.parent_element().map_or("", |parent| parent.tag_name().name());
    match (node.tag_name().name(), parent) {
        ("schema", _) => (
            "targetNamespace version elementFormDefault attributeFormDefault blockDefault finalDefault",
            ["include import redefine simpleType complexType element attribute group attributeGroup notation", ""],
        ),
        ("include", _) => ("schemaLocation", ["", ""]),
        ("redefine", _) => ("schemaLocation", ["simpleType complexType group attributeGroup", ""]),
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
        ("group", "schema" | "redefine") => ("name", ["all choice sequence", ""]),
        ("group", _) => ("ref minOccurs maxOccurs", ["", ""]),
        ("attributeGroup", "schema" | "redefine") => ("name", ["attribute attributeGroup anyAttribute", ""]),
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

    fn place(&self, node: Node<'_, '_>) -> (usize, usize) {
        (self.current, node.range().start)
    }

    pub(super) fn written(&self, node: Node<'_, '_>) -> Written {
        let finals = node.attribute("final").or(self.schema.attribute("finalDefault")).unwrap_or_default();
        let finals = finals.split_whitespace().map(str::to_owned).collect();
        Written { place: Some(self.place(node)), finals, ..Written::default() }
    }

    pub(super) fn error(&self, node: Node<'_, '_>, message: impl std::fmt::Display) -> Error {
        self.source().error(node.range().start, format!("xs:{}: {message}", node.tag_name().name()))
    }

    /// An error that names the rule of XSD which is broken.
    pub(super) fn breach(&self, node: Node<'_, '_>, rule: &str, message: impl std::fmt::Display) -> Error {
        self.error(node, format!("{message} [{rule}]"))
    }

    /// An element's children without annotations, after checking that it holds nothing unknown.
    pub(super) fn children(&self, node: Node<'s, 's>) -> Result<Vec<Node<'s, 's>>> {
        let (attributes, children) = allowed(node);
        let lists = |list: &str, name: &str| list.split(' ').any(|listed| listed == name);
        let is_unknown = |attribute: &roxmltree::Attribute<'_, '_>| {
            attribute.namespace().is_none() && attribute.name() != "id" && !lists(attributes, attribute.name())
        };
        if let Some(unknown) = node.attributes().find(is_unknown) {
            return Err(self.breach(
                node,
                "s4s-att-not-allowed",
                match unknown.name() {
                    name if lists(ATTRIBUTES_OF_1_1, name) => {
                        format!("the attribute {name} is XSD 1.1 here; only XSD 1.0 is supported")
                    }
                    name => format!(
                        "the attribute {name} does not belong here; expected {}",
                        ["id", attributes].join(" ").trim().replace(' ', ", ")
                    ),
                },
            ));
        }
        if node.children().any(|child| child.is_text() && child.text().is_some_and(|text| !text.trim().is_empty())) {
            return Err(self.breach(node, "s4s-elt-character", "text does not belong here"));
        }
        let found: Vec<_> =
            node.children().filter(|child| child.is_element() && !child.has_tag_name((XS, "annotation"))).collect();
        let is_allowed = |child: &&Node<'_, '_>| {
            child.tag_name().namespace() == Some(XS) && children.iter().any(|list| lists(list, child.tag_name().name()))
        };
        match found.iter().find(|child| !is_allowed(child)) {
            None => Ok(found),
            Some(child) => Err(self.breach(
                *child,
                "s4s-elt-invalid-content",
                match child.tag_name().name() {
                    "assert" | "assertion" | "alternative" | "openContent" | "defaultOpenContent" | "override"
                    | "explicitTimezone" => "this is XSD 1.1; only XSD 1.0 is supported".to_owned(),
                    _ => format!("XSD 1.0 does not allow this in xs:{}", node.tag_name().name()),
                },
            )),
        }
    }

    pub(super) fn required(&self, node: Node<'s, 's>, attribute: &str) -> Result<&'s str> {
        node.attribute(attribute)
            .ok_or_else(|| self.breach(node, "s4s-att-must-appear", format!("the attribute {attribute} is missing")))
    }

    pub(super) fn local_name(&self, node: Node<'s, 's>) -> Result<&'s str> {
        let name = self.required(node, "name")?.trim();
        if is_nc_name(name) {
            Ok(name)
        } else {
            Err(self.breach(node, "s4s-att-invalid-value", format!("{name:?} is not a name")))
        }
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
            Some(other) => Err(self.breach(
                node,
                "s4s-att-invalid-value",
                format!("{other:?} is no form; expected qualified or unqualified"),
            )),
        }
    }

    /// Claims the name of a global component.
    pub(super) fn define(&mut self, space: Space, node: Node<'s, 's>) -> Result<Name> {
        let local = self.local_name(node)?;
        let name = self.qualified(local) + &ORIGINAL.repeat(self.redefinitions.depth(space, local, self.current));
        if node.parent_element().is_some_and(|parent| parent.has_tag_name("redefine")) {
            self.out.references.push(((space, format!("{name}{ORIGINAL}")), self.place(node)));
        }
        self.claim(space, &name, node)?;
        Ok(name)
    }

    pub(super) fn claim(&mut self, space: Space, name: &Name, node: Node<'s, 's>) -> Result<()> {
        let place = self.place(node);
        match self.out.definitions.insert((space, name.clone()), place) {
            Some((source, offset)) => {
                let first = self.sources[source].error(offset, "the first");
                Err(self.breach(
                    node,
                    "sch-props-correct",
                    format!("the {space} {} is defined twice ({first})", crate::graph::local(name)),
                ))
            }
            None => Ok(()),
        }
    }

    /// The graph's prefix for one that is declared at `node`.
    pub(super) fn prefix(&self, node: Node<'s, 's>, prefix: Option<&str>) -> Result<&'s str> {
        let uri = match (node.lookup_namespace_uri(prefix), prefix) {
            (_, Some("xml")) => super::sources::XML_NAMESPACE,
            (Some(uri), _) if !uri.is_empty() => uri,
            (_, Some(prefix)) => {
                return Err(self.breach(node, "src-resolve", format!("the prefix {prefix} is not declared")));
            }
            (_, None) if self.source().is_chameleon => &self.source().namespace,
            (_, None) => "",
        };
        let not_imported = || {
            self.breach(node, "src-resolve", format!("no schema for the namespace {uri:?} is loaded; import it with a schemaLocation, or map it with `--map {uri}=FILE`"))
        };
        self.prefixes.get(uri).map(String::as_str).ok_or_else(not_imported)
    }

    /// A reference to a component, which is checked once all are known.
    pub(super) fn refer(&mut self, space: Space, node: Node<'s, 's>, text: &str) -> Result<Name> {
        let text = text.trim();
        let (prefix, local) = text.split_once(':').map_or((None, text), |(prefix, local)| (Some(prefix), local));
        if !is_nc_name(local) {
            return Err(self.breach(node, "s4s-att-invalid-value", format!("{text:?} is not a name")));
        }
        let mut name = join(self.prefix(node, prefix).map_err(|error| error.naming(text))?, local);
        let redefined = redefine::around(node).and_then(|definition| definition.attribute("name")).map(str::trim);
        if redefined.is_some_and(|own| self.qualified(own) == name) {
            name += &ORIGINAL.repeat(self.redefinitions.depth(space, local, self.current) + 1);
        }
        self.out.references.push(((space, name.clone()), self.place(node)));
        Ok(name)
    }

    pub(super) fn flag(&self, node: Node<'s, 's>, attribute: &str) -> Result<Option<bool>> {
        match node.attribute(attribute).map(str::trim) {
            None => Ok(None),
            Some("true" | "1") => Ok(Some(true)),
            Some("false" | "0") => Ok(Some(false)),
            Some(other) => {
                Err(self.breach(node, "s4s-att-invalid-value", format!("{attribute}={other:?} is not true or false")))
            }
        }
    }

    pub(super) fn occurs(&self, node: Node<'s, 's>) -> Result<Occurs> {
        // As its length and its digits, by which numbers of any size compare.
        let number = |attribute: &str| {
            let text = node.attribute(attribute).unwrap_or("1").trim();
            let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
            let significant = digits.trim_start_matches('0');
            let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
            if !is_number || (text.starts_with('-') && !significant.is_empty()) {
                return Err(self.breach(
                    node,
                    "s4s-att-invalid-value",
                    format!(
                        "{attribute}={text:?} is not a number from 0 up{}",
                        if attribute == "maxOccurs" { ", or unbounded" } else { "" }
                    ),
                ));
            }
            Ok((significant.len(), significant))
        };
        let is_unbounded = node.attribute("maxOccurs").map(str::trim) == Some("unbounded");
        let (least, most) = (number("minOccurs")?, if is_unbounded { None } else { Some(number("maxOccurs")?) });
        if most.is_some_and(|most| least > most) {
            return Err(self.breach(node, "p-props-correct", "minOccurs is above maxOccurs"));
        }
        // No document within the reader's limits has more children than 32 bits count.
        let counted = |(length, digits): (usize, &str)| if length == 0 { Some(0) } else { digits.parse().ok() };
        Ok(Occurs(counted(least).unwrap_or(u32::MAX), most.and_then(counted)))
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

/// The namespaces that a literal's words would be in, were they qualified names.
pub(super) fn prefixes(node: Node<'_, '_>, literal: Option<&str>) -> Prefixes {
    let bound = |word: &str| {
        let prefix = word.split_once(':').map(|(prefix, _)| prefix);
        let uri = match prefix {
            Some("xml") => super::sources::XML_NAMESPACE,
            Some(_) => node.lookup_namespace_uri(prefix)?,
            None => node.lookup_namespace_uri(None).unwrap_or_default(),
        };
        Some((prefix.unwrap_or_default().to_owned(), uri.to_owned()))
    };
    literal.unwrap_or_default().split_whitespace().filter_map(bound).collect()
}

pub(super) fn prose(node: Node<'_, '_>) -> Prose {
    let annotations = node.children().filter(|child| child.has_tag_name((XS, "annotation")));
    let texts = annotations
        .flat_map(|annotation| annotation.children())
        .filter(|part| part.has_tag_name((XS, "documentation")))
        .filter_map(|part| part.text());
    Prose(texts.collect())
}
