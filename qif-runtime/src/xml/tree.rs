//! XML that the schema leaves open.

use super::XSI_NAMESPACE;
use super::cursor::{Attribute, Cursor, Item, Scanned, Tag, over_limit, with_line_feeds};
use super::names::continues_name;
use super::qname::QName;
use super::scope::{Binding, PREDECLARED};

/// An element that the schema does not describe (`xs:any`, `xs:anyType`), kept as a small tree.
///
/// Where a schema does declare it, the document's `parse_element` gives the typed value.
#[derive(Clone, Debug, Default)]
pub struct XmlElement {
    /// The element's name.
    pub name: QName,
    /// Prefixes and their namespaces that are declared here, or that names in its content need.
    /// Those of element and attribute names are declared by the writer anyway.
    pub namespaces: Vec<(String, String)>,
    /// The attributes, in order.
    pub attributes: Vec<XmlAttribute>,
    /// The content, in order.
    pub children: Vec<XmlNode>,
}

/// An attribute that the schema does not describe.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct XmlAttribute {
    /// The attribute's name.
    pub name: QName,
    /// Its value.
    pub value: String,
}

impl XmlAttribute {
    /// Whether it is `xsi:type`.
    pub(crate) fn names_type(&self) -> bool {
        self.name.namespace == XSI_NAMESPACE && self.name.local == "type"
    }
}

/// A piece of an [`XmlElement`]'s content.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum XmlNode {
    /// A child element.
    Element(XmlElement),
    /// Text, with its whitespace.
    Text(String),
    /// A processing instruction, without `<?` and `?>`.
    Instruction(String),
}

impl PartialEq for XmlElement {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.attributes == other.attributes && self.children == other.children
    }
}

impl XmlElement {
    /// An empty element in this namespace, spelled `local` or `prefix:local`.
    pub fn new(namespace: impl Into<String>, name: &str) -> Self {
        Self { name: QName::new(namespace, name), ..Self::default() }
    }

    /// The value of the first attribute with this local name.
    pub fn attribute(&self, local: &str) -> Option<&str> {
        self.attributes.iter().find(|attribute| attribute.name.local == local).map(|attribute| &*attribute.value)
    }

    /// The child elements.
    pub fn elements(&self) -> impl Iterator<Item = &Self> {
        self.children
            .iter()
            .filter_map(|child| if let XmlNode::Element(element) = child { Some(element) } else { None })
    }

    /// The text directly inside, joined.
    pub fn text(&self) -> String {
        self.children
            .iter()
            .filter_map(|child| if let XmlNode::Text(text) = child { Some(&**text) } else { None })
            .collect()
    }
}

fn owned(binding: &Binding) -> (String, String) {
    (binding.prefix.to_string(), binding.uri.to_string())
}

impl<'t> Cursor<'t> {
    pub(crate) fn owned_attribute(&self, attribute: &Attribute<'t>) -> XmlAttribute {
        XmlAttribute {
            name: QName::new(self.scope.uri(attribute.binding), attribute.name),
            value: attribute.value.to_string(),
        }
    }

    /// Reads the element that `tag` has just opened as a tree, up to and including its end tag.
    pub(crate) fn capture(&mut self, tag: &Tag<'t>, into: &mut XmlElement) -> Scanned<()> {
        self.capture_subtree(tag, into)?;
        // A value such as xsi:type="shop:Job", or an XPath, may use any prefix that is declared further out.
        let source = self.text.get(tag.offset..self.at).unwrap_or_default();
        let mut needed = Vec::new();
        for word in source.split(|character| character == ':' || !continues_name(character)) {
            let after_minus = word.split_once('-').map(|(_, rest)| rest).into_iter().chain(word.rsplit('-').next());
            for prefix in after_minus.chain([word]).filter(|prefix| !prefix.is_empty()) {
                needed.extend(self.scope.find(prefix).filter(|binding| *binding >= PREDECLARED));
            }
        }
        // Unless it is the schema's, the default namespace will be another once the document is written.
        let (default, known) = self.scope.default;
        if !into.name.prefix.is_empty() && (known.is_none_or(|known| known.uri.is_empty()) || source.contains(":type"))
        {
            needed.push(default);
        }
        needed.retain(|binding| *binding < tag.outer_bindings);
        needed.sort_unstable();
        needed.dedup();
        self.note_copies(tag, needed.iter().map(|binding| self.scope.uri(*binding).len()).sum())?;
        into.namespaces.extend(needed.into_iter().map(|binding| owned(&self.scope.bindings[binding])));
        Ok(())
    }

    /// Each name in a tree has its own copy of its namespace's name.
    fn note_copies(&mut self, tag: &Tag<'t>, bytes: usize) -> Scanned<()> {
        const TIMES: usize = 24;
        self.copied += bytes;
        if self.copied > TIMES.saturating_mul(self.text.len()).saturating_add(self.limits.expansion) {
            let message =
                format!("the namespaces of open XML, once for each name, are over {TIMES} times the document");
            return over_limit(tag.offset, message);
        }
        Ok(())
    }

    fn capture_subtree(&mut self, tag: &Tag<'t>, into: &mut XmlElement) -> Scanned<()> {
        let bindings = self.attributes.iter().map(|attribute| attribute.binding).chain([tag.binding]);
        self.note_copies(tag, bindings.map(|binding| self.scope.uri(binding).len()).sum())?;
        into.name = QName::new(self.scope.uri(tag.binding), tag.name);
        let declared = self.scope.bindings.iter().skip(tag.outer_bindings);
        into.namespaces = declared.map(owned).collect();
        into.attributes = self.attributes.iter().map(|attribute| self.owned_attribute(attribute)).collect();
        loop {
            match (self.item(tag)?, into.children.last_mut()) {
                (Item::Start(child), _) => {
                    let mut element = XmlElement::default();
                    self.capture_subtree(&child, &mut element)?;
                    self.close(&child);
                    into.children.push(XmlNode::Element(element));
                }
                (Item::Text(text), Some(XmlNode::Text(before))) => before.push_str(&text),
                (Item::Text(text), _) if text.is_empty() => {}
                (Item::Text(text), _) => into.children.push(XmlNode::Text(text.into_owned())),
                (Item::Instruction(body), _) => {
                    into.children.push(XmlNode::Instruction(with_line_feeds(body).into_owned()))
                }
                (Item::End, _) => return Ok(()),
            }
        }
    }
}
