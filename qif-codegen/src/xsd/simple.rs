use roxmltree::Node;

use super::Parser;
use super::syntax::{prefixes, prose};
use crate::Result;
use crate::graph::{Name, SimpleType, Space, local};

impl<'s> Parser<'s> {
    pub(super) fn simple_type(&mut self, node: Node<'s, 's>, name: &Name) -> Result<()> {
        let [way] = self.children(node)?[..] else {
            return Err(self.breach(node, "s4s-elt-must-match", "expected one restriction, list or union"));
        };
        let children = self.children(way)?;
        let mut ty = SimpleType {
            file: self.source().name.clone(),
            prose: prose(node),
            written: self.written(node),
            ..SimpleType::default()
        };
        match way.tag_name().name() {
            "restriction" => {
                let base = self.simple_reference(way, "base", &format!("{name}/Base"))?;
                ty.restricts = Some(base.ok_or_else(|| self.breach(way, "src-simple-type", "expected a base"))?);
                self.facets(&children, &mut ty)?;
            }
            "list" => {
                let item = self.simple_reference(way, "itemType", &format!("{name}/Item"))?;
                ty.list_of = Some(item.ok_or_else(|| self.breach(way, "src-simple-type", "expected an item type"))?);
            }
            _ => {
                for member in way.attribute("memberTypes").unwrap_or_default().split_whitespace() {
                    ty.union_of.push(self.refer(Space::Type, way, member)?);
                }
                for child in children {
                    let member = self.member_name(child, name);
                    self.anonymous_simple_type(child, &member)?;
                    ty.union_of.push(member);
                }
            }
        }
        self.out.graph.simple_types.insert(name.clone(), ty);
        Ok(())
    }

    /// An anonymous member of a union is named for what it is made from.
    fn member_name(&self, member: Node<'s, 's>, union: &str) -> Name {
        let base = member
            .descendants()
            .find_map(|node| node.attribute("base").or(node.attribute("itemType")))
            .map_or("Union", local);
        let is_list = member.children().any(|way| way.has_tag_name("list"));
        let value = member
            .descendants()
            .find_map(|node| node.attribute("value"))
            .unwrap_or_default()
            .replace(|letter: char| !letter.is_alphanumeric(), "_");
        let plain = format!("{union}/{}{}", base.trim(), if is_list { "List" } else { "" });
        let candidates = [plain.clone(), format!("{plain}_{value}")]
            .into_iter()
            .chain((2..).map(|number| format!("{plain}_{value}_{number}")));
        candidates
            .into_iter()
            .find(|name| !self.out.definitions.contains_key(&(Space::Type, name.clone())))
            .unwrap_or(plain)
    }

    fn anonymous_simple_type(&mut self, node: Node<'s, 's>, name: &Name) -> Result<()> {
        self.claim(Space::Type, name, node)?;
        self.simple_type(node, name)
    }

    /// The simple type that `attribute` names, or that a child defines.
    pub(super) fn simple_reference(
        &mut self,
        node: Node<'s, 's>,
        attribute: &str,
        anonymous: &Name,
    ) -> Result<Option<Name>> {
        let inline: Vec<_> = node.children().filter(|child| child.has_tag_name("simpleType")).collect();
        match (node.attribute(attribute), &inline[..]) {
            (None, []) => Ok(None),
            (Some(name), []) => self.refer(Space::Type, node, name).map(Some),
            (None, [inline]) => self.anonymous_simple_type(*inline, anonymous).map(|()| Some(anonymous.clone())),
            _ => Err(self.breach(node, "src-simple-type", "it has more than one type")),
        }
    }

    /// Reads the facets among `children`.
    pub(super) fn facets(&self, children: &[Node<'s, 's>], ty: &mut SimpleType) -> Result<()> {
        let is_facet = |child: &&Node<'s, 's>| {
            !matches!(child.tag_name().name(), "simpleType" | "attribute" | "attributeGroup" | "anyAttribute")
        };
        for &facet in children.iter().filter(is_facet) {
            self.children(facet)?;
            let value = self.required(facet, "value")?;
            if matches!(facet.attribute("fixed").map(str::trim), Some("true" | "1")) {
                ty.written.fixed_facets.push(facet.tag_name().name().to_owned());
            }
            let is_valid = match facet.tag_name().name() {
                "enumeration" => {
                    ty.enumeration.push(value.to_owned());
                    ty.prefixes.push(prefixes(facet, Some(value)));
                    continue;
                }
                "pattern" => {
                    super::translate(value).map_err(|why| self.breach(facet, "regex", format!("{value:?}: {why}")))?;
                    ty.patterns.push(value.to_owned());
                    continue;
                }
                "whiteSpace" => matches!(value.trim(), "preserve" | "replace" | "collapse"),
                bound if bound.ends_with("clusive") => !value.trim().is_empty(),
                _ => value.trim().parse::<u64>().is_ok(),
            };
            if !is_valid || ty.facets.insert(facet.tag_name().name().to_owned(), value.trim().to_owned()).is_some() {
                return Err(self.breach(
                    facet,
                    "src-single-facet-value",
                    format!("{value:?} is not allowed, or the facet is given twice"),
                ));
            }
        }
        ty.patterns.sort();
        Ok(())
    }
}
