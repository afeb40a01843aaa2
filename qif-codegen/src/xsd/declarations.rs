//! Elements, attributes and identity constraints.

use roxmltree::Node;

use super::Parser;
use super::syntax::{prefixes, prose};
use crate::Result;
use crate::graph::{
    ANY_SIMPLE_TYPE, ANY_TYPE, Attribute, Attributes, Constraint, Element, Name, Space, Written, local, split,
};

impl<'s> Parser<'s> {
    /// The name for a declaration's own type. One owner may have a local name both qualified and not.
    fn anonymous(&mut self, node: Node<'s, 's>, usual: Name, declared: &Name) -> Name {
        let has_own_type = node.children().any(|child| child.tag_name().name().ends_with("Type"));
        if !has_own_type || self.out.anonymous.entry(usual.clone()).or_insert_with(|| declared.clone()) == declared {
            return usual;
        }
        usual + if split(declared).0.is_empty() { "~local" } else { "~qualified" }
    }

    /// A global element has no `owner`.
    pub(super) fn element(&mut self, node: Node<'s, 's>, name: Name, owner: Option<&str>) -> Result<Element> {
        let children = self.children(node)?;
        let anonymous = self.anonymous(
            node,
            format!("{}/{}", owner.map_or(self.qualified(""), str::to_owned), local(&name)),
            &name,
        );
        let substitutes =
            node.attribute("substitutionGroup").map(|head| self.refer(Space::Element, node, head)).transpose()?;
        let ty = match children.iter().find(|child| child.has_tag_name("complexType")) {
            Some(_) if node.has_attribute("type") => {
                return Err(self.breach(node, "src-element", "it has more than one type"));
            }
            Some(&inline) => {
                self.claim(Space::Type, &anonymous, inline)?;
                self.complex_type(inline, &anonymous)?;
                anonymous
            }
            // A substitute gets its head's type later.
            None => self
                .simple_reference(node, "type", &anonymous)?
                .unwrap_or(if substitutes.is_some() { "" } else { ANY_TYPE }.to_owned()),
        };
        let is_constraint = |child: &&Node<'s, 's>| !child.tag_name().name().ends_with("Type");
        let mut constraints = children
            .iter()
            .filter(is_constraint)
            .map(|child| self.constraint(*child, split(&name).0))
            .collect::<Result<Vec<_>>>()?;
        constraints.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(Element {
            name,
            file: if owner.is_none() { self.source().name.clone() } else { String::new() },
            ty,
            is_abstract: self.flag(node, "abstract")?.unwrap_or(false),
            nillable: self.flag(node, "nillable")?.unwrap_or(false),
            block: self.block(node),
            substitutes,
            default: node.attribute("default").map(str::to_owned),
            fixed: node.attribute("fixed").map(str::to_owned),
            prefixes: prefixes(node, node.attribute("fixed").or(node.attribute("default"))),
            constraints,
            prose: prose(node),
            written: self.written(node),
        })
    }

    pub(super) fn attribute(&mut self, node: Node<'s, 's>, name: Name, owner: &str) -> Result<Attribute> {
        self.children(node)?;
        let anonymous = self.anonymous(node, format!("{owner}/@{}", local(&name)), &name);
        let declared = self.simple_reference(node, "type", &anonymous)?;
        let reference = node.has_attribute("ref").then(|| node.has_attribute("default"));
        Ok(Attribute {
            name,
            // A reference gets its type later.
            ty: declared.unwrap_or(if node.has_attribute("ref") { "" } else { ANY_SIMPLE_TYPE }.to_owned()),
            required: node.attribute("use").map(str::trim) == Some("required"),
            default: node.attribute("default").map(str::to_owned),
            fixed: node.attribute("fixed").map(str::to_owned),
            prefixes: prefixes(node, node.attribute("fixed").or(node.attribute("default"))),
            prose: prose(node),
            written: Written { reference, ..self.written(node) },
        })
    }

    /// Reads the attributes, attribute groups and attribute wildcard among `children`.
    pub(super) fn attributes(&mut self, children: &[Node<'s, 's>], owner: &str) -> Result<Attributes> {
        let mut attributes = Attributes::default();
        for &node in children {
            match node.tag_name().name() {
                "attribute" => {
                    let name = match node.attribute("ref") {
                        Some(name) => self.refer(Space::Attribute, node, name)?,
                        None => self.formed(node, "attributeFormDefault")?,
                    };
                    match node.attribute("use").unwrap_or("optional").trim() {
                        _ if attributes.uses.iter().any(|other| other.name == name) => {
                            return Err(self.breach(node, "ct-props-correct", format!("{name} is declared twice")));
                        }
                        "prohibited" => attributes.prohibited.push(name),
                        "optional" | "required" => attributes.uses.push(self.attribute(node, name, owner)?),
                        other => {
                            return Err(self.breach(
                                node,
                                "s4s-att-invalid-value",
                                format!("use={other:?} is not optional, required or prohibited"),
                            ));
                        }
                    }
                }
                "attributeGroup" => {
                    self.children(node)?;
                    attributes.groups.push(self.refer(Space::AttributeGroup, node, self.required(node, "ref")?)?);
                }
                "anyAttribute" => {
                    self.children(node)?;
                    attributes.wildcard = Some(self.wildcard(node)?);
                }
                _ => {}
            }
        }
        attributes.uses.sort_by(|a, b| a.name.cmp(&b.name));
        attributes.groups.sort();
        attributes.groups.dedup();
        attributes.prohibited.sort();
        Ok(attributes)
    }

    /// `scope` is the prefix of the element that has the constraint.
    fn constraint(&mut self, node: Node<'s, 's>, scope: &str) -> Result<Constraint> {
        let children = self.children(node)?;
        let is_well_formed = |(selector, fields): &(&Node<'s, 's>, &[Node<'s, 's>])| {
            selector.has_tag_name("selector")
                && !fields.is_empty()
                && fields.iter().all(|field| field.has_tag_name("field"))
        };
        let (selector, fields) = children
            .split_first()
            .filter(is_well_formed)
            .ok_or_else(|| self.breach(node, "s4s-elt-must-match", "expected a selector and then fields"))?;
        Ok(Constraint {
            name: self.define(Space::Constraint, node)?,
            is_key: node.has_tag_name("key"),
            refers: if node.has_tag_name("keyref") {
                Some(self.refer(Space::Constraint, node, self.required(node, "refer")?)?)
            } else {
                None
            },
            fields: fields.iter().map(|field| Ok(self.paths(*field, scope)?.join("|"))).collect::<Result<_>>()?,
            selector: self.paths(*selector, scope)?,
        })
    }
}
