//! What XSD asks of a schema's elements and attributes, as far as reading the schema has not needed it.

use std::collections::BTreeSet;

use roxmltree::{Attribute, Document, Node};

use super::{Breach, expressions};
use crate::graph::XS;
use crate::values::table_of;
use crate::xsd::sources::{Source, XML_NAMESPACE};
use crate::xsd::{redefine, syntax};

const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

fn tag<'d>(node: Node<'d, '_>) -> &'d str {
    node.tag_name().name()
}

fn is_top_level(node: Node<'_, '_>) -> bool {
    node.parent_element().is_some_and(|parent| matches!(tag(parent), "schema" | "redefine"))
}

/// The place of a child among its siblings, and whether several may have it. An annotation of a whole file has any.
fn rank(parent: &str, child: &str) -> Option<(u8, bool)> {
    Some(match (parent, child) {
        ("schema" | "redefine", "annotation") => return None,
        ("schema", "include" | "import" | "redefine") => (1, true),
        ("schema" | "redefine", _) => (2, true),
        (_, "annotation") => (0, false),
        ("union" | "sequence" | "choice" | "all", _) => (1, true),
        (_, "simpleType" | "complexType" | "group" | "all" | "choice" | "sequence") => (1, false),
        (_, "attribute" | "attributeGroup") => (3, true),
        (_, "anyAttribute") => (4, false),
        _ => (2, true),
    })
}

/// The words that `block` or `final` may have besides `#all`.
fn derivation_words(element: &str, attribute: &str) -> &'static [&'static str] {
    match (element, attribute) {
        ("element", "block") | (_, "blockDefault") => &["extension", "restriction", "substitution"],
        // XSD 1.0 lets `#all` forbid extending a simple type, and has no word for that alone.
        ("simpleType", _) => &["restriction", "list", "union"],
        (_, "finalDefault") => &["extension", "restriction", "list", "union"],
        _ => &["extension", "restriction"],
    }
}

fn is_value_allowed(node: Node<'_, '_>, name: &str, value: &str) -> bool {
    let is = |builtin: &str| table_of(builtin).accepts(value);
    let (word, mut words) = (value.trim(), value.split_whitespace());
    match (tag(node), name) {
        (_, "id" | "name") => is("NCName"),
        (element, "block" | "final" | "blockDefault" | "finalDefault") => {
            word == "#all" || words.all(|word| derivation_words(element, name).contains(&word))
        }
        (_, "form" | "elementFormDefault" | "attributeFormDefault") => matches!(word, "qualified" | "unqualified"),
        ("any" | "anyAttribute", "namespace") => {
            let is_listable =
                |word| matches!(word, "##local" | "##targetNamespace") || table_of("anyURI").accepts(word);
            matches!(word, "##any" | "##other") || words.all(is_listable)
        }
        (_, "targetNamespace" | "namespace") => !word.is_empty() && is("anyURI"),
        (_, "source" | "system") => is("anyURI"),
        ("element" | "attribute", "fixed") => true,
        (_, "fixed" | "mixed" | "abstract" | "nillable") => is("boolean"),
        ("totalDigits", "value") => is("positiveInteger"),
        ("all", "maxOccurs") => word.parse() == Ok(1),
        _ => true,
    }
}

fn is_attribute_allowed(node: Node<'_, '_>, name: &str) -> bool {
    let in_named_group = || node.parent_element().is_some_and(|parent| tag(parent) == "group");
    match (tag(node), name) {
        ("appinfo" | "documentation", _) => name == "source",
        (_, "id") => true,
        ("annotation", _) | ("enumeration" | "pattern", "fixed") => false,
        ("simpleType" | "complexType", "name" | "final" | "block" | "abstract") => is_top_level(node),
        ("attribute", "form" | "use") if is_top_level(node) => false,
        (_, "minOccurs" | "maxOccurs") if in_named_group() => false,
        _ => syntax::allowed(node).0.split(' ').any(|allowed| allowed == name),
    }
}

struct File<'f, 'd> {
    source: &'f Source,
    imports: BTreeSet<&'d str>,
    ids: BTreeSet<&'d str>,
    /// By namespace and name, of all files.
    notations: &'f BTreeSet<(&'d str, &'d str)>,
}

/// The namespace and the local part of a qualified name.
fn expanded<'d>(node: Node<'d, '_>, name: &'d str) -> (&'d str, &'d str) {
    let (prefix, local) = name.split_once(':').map_or((None, name), |(prefix, local)| (Some(prefix), local));
    (if prefix == Some("xml") { XML_NAMESPACE } else { node.lookup_namespace_uri(prefix).unwrap_or_default() }, local)
}

impl<'d> File<'_, 'd> {
    fn attribute(&mut self, node: Node<'d, '_>, attribute: Attribute<'d, '_>) -> Option<Breach> {
        let (name, value) = (attribute.name(), attribute.value());
        let wrong_value = || ("s4s-att-invalid-value", format!("{name}={value:?} is not allowed"));
        let is_known = |name: &'d str| {
            let uri = expanded(node, name).0;
            [XS, XSI, &self.source.namespace].contains(&uri)
                || self.imports.contains(uri)
                || (uri.is_empty() && self.source.is_chameleon)
        };
        match attribute.namespace() {
            Some(XML_NAMESPACE) if name == "lang" && !table_of("language").accepts(value) => Some(wrong_value()),
            Some(namespace) if namespace != XS => None,
            _ if attribute.namespace().is_some() || !is_attribute_allowed(node, name) => {
                Some(("s4s-att-not-allowed", format!("the attribute {name} does not belong here")))
            }
            _ if !is_value_allowed(node, name, value) => Some(wrong_value()),
            _ if name == "id" && !self.ids.insert(value.trim()) => {
                Some(("cvc-id", format!("the id {value} is used twice")))
            }
            _ if matches!(
                name,
                "type" | "base" | "ref" | "refer" | "itemType" | "memberTypes" | "substitutionGroup"
            ) =>
            {
                let unknown = value.split_whitespace().find(|name| !is_known(name))?;
                Some(("src-resolve", format!("this file does not import the namespace of {unknown}")))
            }
            _ => None,
        }
    }

    /// What holds for one kind of element.
    fn particulars(&self, node: Node<'d, '_>) -> Option<Breach> {
        let (has, get) = (|name| node.has_attribute(name), |name| node.attribute(name).unwrap_or_default().trim());
        let own = if self.source.is_chameleon { "" } else { &self.source.namespace };
        let (rule, why) = match tag(node) {
            "include" | "redefine" if !has("schemaLocation") => ("s4s-att-must-appear", "it has no schemaLocation"),
            "import" if get("namespace") == own => ("src-import", "a file cannot import its own namespace"),
            "notation" if !has("name") || !(has("public") || has("system")) => {
                ("s4s-att-must-appear", "it needs a name, and public or system")
            }
            "element" if has("default") && has("fixed") => ("src-element", "it has both a default and a fixed value"),
            "attribute" if has("default") && has("fixed") => {
                ("src-attribute", "it has both a default and a fixed value")
            }
            "attribute" if has("default") && !matches!(get("use"), "" | "optional") => {
                ("src-attribute", "only an optional attribute can have a default")
            }
            "attribute" if has("type") && node.children().any(|child| tag(child) == "simpleType") => {
                ("src-attribute", "it has more than one type")
            }
            "attribute" if get("name") == "xmlns" => ("no-xmlns", "no attribute can be named xmlns"),
            "attribute" if own == XSI && is_top_level(node) => {
                ("no-xsi", "only XSD declares attributes in this namespace")
            }
            "selector" | "field" => return expressions::path(get("xpath"), tag(node) == "field"),
            "pattern" => return expressions::pattern(node.attribute("value")?),
            "enumeration" if self.lacks_notation(node) => {
                ("enumeration-valid-restriction", "there is no notation of this name")
            }
            _ if node.parent_element().is_some_and(|parent| tag(parent) == "redefine") => {
                ("src-redefine", self.redefinition(node)?)
            }
            _ => return None,
        };
        Some((rule, why.to_owned()))
    }

    fn resolved(&self, node: Node<'d, '_>, attribute: &str) -> Option<(&str, &'d str)> {
        let (uri, local) = expanded(node, node.attribute(attribute)?.trim());
        Some((if uri.is_empty() && self.source.is_chameleon { &self.source.namespace } else { uri }, local))
    }

    fn lacks_notation(&self, facet: Node<'d, '_>) -> bool {
        facet.parent_element().and_then(|way| self.resolved(way, "base")) == Some((XS, "NOTATION"))
            && self.resolved(facet, "value").is_some_and(|name| !self.notations.contains(&name))
    }

    fn redefinition(&self, node: Node<'d, '_>) -> Option<&'static str> {
        let own = Some((&*self.source.namespace, node.attribute("name")?.trim()));
        let is_own = |inner: &Node<'d, '_>| {
            redefine::around(*inner) == Some(node)
                && self.resolved(*inner, "base").or(self.resolved(*inner, "ref")) == own
        };
        let is_counted = |inner: &Node<'_, '_>| {
            ["minOccurs", "maxOccurs"]
                .iter()
                .any(|bound| inner.attribute(*bound).is_some_and(|count| count.trim().parse() != Ok(1)))
        };
        match node.descendants().filter(is_own).collect::<Vec<_>>()[..] {
            [] if tag(node).ends_with("Type") => Some("a redefined type must be derived from itself"),
            [_, _, ..] => Some("a redefined group may refer to itself only once"),
            [only] if is_counted(&only) => Some("a redefined group must occur exactly once in itself"),
            _ => None,
        }
    }

    fn element(&mut self, node: Node<'d, '_>, note: &mut dyn FnMut(Node<'_, '_>, Breach)) {
        for attribute in node.attributes() {
            self.attribute(node, attribute).into_iter().for_each(|breach| note(node, breach));
        }
        self.particulars(node).into_iter().for_each(|breach| note(node, breach));
        if matches!(tag(node), "appinfo" | "documentation") {
            return;
        }
        if node.children().any(|child| child.is_text() && child.text().is_some_and(|text| !text.trim().is_empty())) {
            note(node, ("s4s-elt-character", "text does not belong here".to_owned()));
        }
        let mut last: Option<(u8, Node<'_, '_>)> = None;
        for child in node.children().filter(Node::is_element) {
            let is_allowed = match tag(node) {
                "annotation" => matches!(tag(child), "appinfo" | "documentation"),
                _ => {
                    tag(child) == "annotation"
                        || syntax::allowed(node)
                            .1
                            .iter()
                            .flat_map(|list| list.split(' '))
                            .any(|name| name == tag(child))
                }
            };
            if !is_allowed || child.tag_name().namespace() != Some(XS) {
                note(child, ("s4s-elt-invalid-content", format!("it does not belong in xs:{}", tag(node))));
                continue;
            }
            if let Some((place, may_repeat)) = rank(tag(node), tag(child)) {
                match last.filter(|(before, _)| *before > place || (*before == place && !may_repeat)) {
                    Some((_, before)) => {
                        note(child, ("s4s-elt-must-match", format!("it cannot follow xs:{}", tag(before))))
                    }
                    None => last = Some((place, child)),
                }
            }
            self.element(child, note);
        }
    }
}

/// Each breach with its source and offset.
pub(super) fn check(sources: &[Source], documents: &[Document<'_>]) -> Vec<(usize, usize, Breach)> {
    let (mut found, mut notations) = (Vec::new(), BTreeSet::new());
    let files = || sources.iter().zip(documents.iter().map(Document::root_element)).enumerate();
    for (number, (source, schema)) in files() {
        for notation in schema.children().filter(|child| tag(*child) == "notation") {
            if notation.attribute("name").is_some_and(|name| !notations.insert((&*source.namespace, name.trim()))) {
                let breach = ("sch-props-correct", "xs:notation: it is defined twice".to_owned());
                found.push((number, notation.range().start, breach));
            }
        }
    }
    for (number, (source, schema)) in files() {
        let imports = schema.children().filter(|child| tag(*child) == "import");
        let imports = imports.map(|import| import.attribute("namespace").unwrap_or_default()).collect();
        File { source, imports, ids: BTreeSet::new(), notations: &notations }.element(
            schema,
            &mut |node, (rule, why)| {
                found.push((number, node.range().start, (rule, format!("xs:{}: {why}", tag(node)))));
            },
        );
    }
    found
}
