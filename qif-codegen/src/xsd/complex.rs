use roxmltree::Node;

use super::Parser;
use super::syntax::prose;
use crate::Result;
use crate::graph::{ANY_TYPE, ComplexType, Name, Occurs, Particle, Process, SimpleType, Space, Term, Wildcard};

impl<'s> Parser<'s> {
    pub(super) fn complex_type(&mut self, node: Node<'s, 's>, name: &Name) -> Result<()> {
        let mut ty = ComplexType {
            file: self.source().name.clone(),
            is_abstract: self.flag(node, "abstract")?.unwrap_or(false),
            mixed: self.flag(node, "mixed")?.unwrap_or(false),
            block: self.block(node),
            prose: prose(node),
            written: self.written(node),
            ..ComplexType::default()
        };
        let mut children = self.children(node)?;
        if let Some(&content) = children.iter().find(|child| child.tag_name().name().ends_with("Content")) {
            let (&[way], 1) = (&self.children(content)?[..], children.len()) else {
                return Err(self.breach(
                    content,
                    "s4s-elt-must-match",
                    "expected one restriction or extension, and nothing beside it",
                ));
            };
            children = self.children(way)?;
            self.derivation(content, way, name, &mut ty)?;
        }
        let is_model =
            |child: &&Node<'s, 's>| matches!(child.tag_name().name(), "group" | "all" | "choice" | "sequence");
        ty.particle = match children.iter().filter(is_model).collect::<Vec<_>>()[..] {
            [] => None,
            [model] => Some(self.particle(*model, name)?),
            [_, second, ..] => {
                return Err(self.breach(*second, "s4s-elt-must-match", "a type has only one content model"));
            }
        };
        ty.attributes = self.attributes(&children, name)?;
        ty.extends_any_type = ty.extends.take_if(|base| base == ANY_TYPE).is_some();
        if ty.extends_any_type {
            let is_empty = |particle: &Particle| matches!(&particle.term, Term::Sequence(parts) | Term::All(parts) if parts.is_empty());
            if ty.particle.as_ref().is_some_and(|particle| !is_empty(particle)) {
                return Err(self.breach(
                    node,
                    "cos-nonambig",
                    "adding elements to xs:anyType is ambiguous; restrict it instead",
                ));
            }
            (ty.mixed, ty.attributes.wildcard) = (true, Some(Wildcard::ANYTHING));
            ty.particle = Some(Particle { occurs: Occurs(0, None), term: Term::Any(Wildcard::ANYTHING) });
        }
        self.out.graph.complex_types.insert(name.clone(), ty);
        Ok(())
    }

    fn derivation(
        &mut self,
        content: Node<'s, 's>,
        way: Node<'s, 's>,
        name: &Name,
        ty: &mut ComplexType,
    ) -> Result<()> {
        let base = self.refer(Space::Type, way, self.required(way, "base")?)?;
        let is_simple = content.has_tag_name("simpleContent");
        ty.mixed = !is_simple && self.flag(content, "mixed")?.unwrap_or(ty.mixed);
        if is_simple {
            self.out.simple_contents.push(name.clone());
        }
        if way.has_tag_name("extension") {
            ty.extends = Some(base);
            return Ok(());
        }
        // Every type restricts xs:anyType.
        ty.restricts = Some(base).filter(|base| base != ANY_TYPE);
        if is_simple {
            let text = format!("{name}/Text");
            // Without a type of its own it restricts the base's text, which is known later.
            let restricts = self.simple_reference(way, "", &format!("{text}/Base"))?;
            let mut simple =
                SimpleType { file: ty.file.clone(), restricts, written: self.written(way), ..SimpleType::default() };
            self.facets(&self.children(way)?, &mut simple)?;
            self.claim(Space::Type, &text, way)?;
            self.out.graph.simple_types.insert(text.clone(), simple);
            ty.text = Some(text);
        }
        Ok(())
    }

    /// `owner` starts the names of anonymous types.
    pub(super) fn particle(&mut self, node: Node<'s, 's>, owner: &str) -> Result<Particle> {
        let children = self.children(node)?;
        let mut parts = || children.iter().map(|child| self.particle(*child, owner)).collect::<Result<Vec<_>>>();
        let term = match (node.tag_name().name(), node.attribute("ref")) {
            ("sequence", _) => Term::Sequence(parts()?),
            ("choice", _) => Term::Choice(parts()?),
            ("all", _) => {
                let parts = parts()?;
                if self.occurs(node)?.repeats() || parts.iter().any(|part| part.occurs.repeats()) {
                    return Err(self.breach(
                        node,
                        "cos-all-limited",
                        "repeating it or its elements is XSD 1.1; only XSD 1.0 is supported",
                    ));
                }
                Term::All(parts)
            }
            ("any", _) => Term::Any(self.wildcard(node)?),
            ("group", _) => Term::Group(self.refer(Space::Group, node, self.required(node, "ref")?)?),
            (_, Some(name)) => Term::Ref(self.refer(Space::Element, node, name)?),
            (_, None) => {
                Term::Element(Box::new(self.element(node, self.formed(node, "elementFormDefault")?, Some(owner))?))
            }
        };
        Ok(Particle { occurs: self.occurs(node)?, term })
    }

    pub(super) fn wildcard(&self, node: Node<'s, 's>) -> Result<Wildcard> {
        let target = &*self.source().namespace;
        let (except, mut namespaces) = match node.attribute("namespace").unwrap_or("##any").trim() {
            "##any" => (true, Vec::new()),
            "##other" => (true, vec!["", target]),
            listed => {
                let uri = |word| match word {
                    "##local" => "",
                    "##targetNamespace" => target,
                    uri => uri,
                };
                (false, listed.split_whitespace().map(uri).collect())
            }
        };
        namespaces.sort_unstable();
        namespaces.dedup();
        let process = match node.attribute("processContents").unwrap_or("strict").trim() {
            "strict" => Process::Strict,
            "lax" => Process::Lax,
            "skip" => Process::Skip,
            other => {
                return Err(self.breach(
                    node,
                    "s4s-att-invalid-value",
                    format!("processContents={other:?} is not strict, lax or skip"),
                ));
            }
        };
        Ok(Wildcard { except, namespaces: namespaces.into_iter().map(str::to_owned).collect(), process })
    }
}
