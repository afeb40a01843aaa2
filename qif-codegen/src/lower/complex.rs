//! Complex types, and the declarations of their elements and attributes.

use super::Lowering;
use super::content::Owner;
use super::simple::normalized;
use crate::api::{Body, Item, Kind, Member, Origin, naming};
use crate::graph::{Attribute, ComplexType, Element, Name, Occurs, is_anonymous, local};
use crate::{Error, Result};

/// A group with this many attributes, all optional, is kept apart until one is set.
const SPARSE_FROM: usize = 5;

impl Lowering<'_> {
    pub(super) fn complex_type(&mut self, name: &Name) -> Result<()> {
        let Some(ty) = self.graph.complex_types.get(name).filter(|_| !self.api.items.contains_key(name)) else {
            return Ok(());
        };
        ty.base().map_or(Ok(()), |base| self.complex_type(base))?;
        let origin = if is_anonymous(name) { Origin::AnonymousType } else { Origin::NamedType };
        let mut item = self.item(name, &ty.file, origin, naming::type_stem(name));
        (item.base, item.prose) = (ty.base().cloned(), ty.prose.0.clone());
        self.fill(name, ty, &mut item)
            .map_err(|error| Error::new(format!("{}: in the type {}: {error}", ty.file, local(name))))?;
        self.api.items.insert(name.clone(), item);
        Ok(())
    }

    fn fill(&mut self, name: &Name, ty: &ComplexType, item: &mut Item) -> Result<()> {
        let base_is_mixed = ty.extends.as_ref().is_some_and(|base| self.api.items[base].is("MIXED"));
        let mut members: Vec<Member> = ty.extends.iter().map(|base| Member::new(Kind::Base, "base", base)).collect();
        members.extend(self.attribute_members(name, ty)?);
        members.extend(ty.text.iter().map(|text| Member::new(Kind::Text, "value", text)));

        let owner = Owner {
            xsd: name,
            file: &ty.file,
            stem: item.rust.trim_end_matches("Type").to_owned(),
            base: ty.extends.as_ref(),
        };
        let model = ty.particle.as_ref().and_then(|particle| self.model(particle));
        let text = self.graph.text_of(name);
        if text.is_some() && model.is_some() {
            return Err(Error::new("it adds elements to simple content"));
        }
        let is_mixed = (ty.mixed || base_is_mixed) && text.is_none();
        let is_document = self.documents.iter().any(|document| self.graph.elements[*document].ty == *name);
        let values: Vec<&Name> =
            self.graph.attributes_of(name).into_iter().map(|attribute| &attribute.ty).chain(text).collect();
        let flags = [
            ("ABSTRACT", ty.is_abstract),
            ("MIXED", is_mixed),
            ("TEXT", text.is_some()),
            ("EMPTY", self.graph.is_empty(name) && model.is_none() && text.is_none()),
            ("BY_RESTRICTION", ty.restricts.is_some()),
            ("EXTENDS_ANY_TYPE", ty.extends_any_type),
            ("BLOCKS_EXTENSION", ty.block.extension),
            ("BLOCKS_RESTRICTION", ty.block.restriction),
            ("XML_IDS", values.iter().any(|value| self.value_has(value, "XML_IDS"))),
        ];
        item.flags.extend(flags.iter().filter(|(_, holds)| *holds).map(|(flag, _)| (*flag).to_owned()));

        // A type that is nothing but a choice is that enum itself.
        if let Some(branches) = model
            .as_ref()
            .and_then(|model| model.only_choice())
            .filter(|_| members.is_empty() && !is_mixed && !is_document)
        {
            item.body = self.choice(&owner, branches)?;
            return Ok(());
        }
        if let Some(model) = &model {
            members.extend(self.fields(&owner, model, item)?);
        }
        members.extend((is_mixed && !base_is_mixed).then(|| Member::new(Kind::Note, "text", "rt:MixedText")));
        members.extend(is_document.then(|| Member::new(Kind::Note, "xml", "rt:XmlDetails")));
        self.name_fields(name, &mut members)?;
        item.body = Body::Struct(members);
        Ok(())
    }

    fn attribute_members(&mut self, name: &Name, ty: &ComplexType) -> Result<Vec<Member>> {
        let graph = self.graph;
        // A restriction stands alone, so it restates what it inherits.
        let mut plain = if ty.restricts.is_some() { graph.attributes_of(name) } else { graph.expand(&ty.attributes) };
        let mut members = Vec::new();
        for group in ty.attributes.groups.iter().filter(|_| ty.restricts.is_none()) {
            let inside = graph.expand(&graph.attribute_groups[group].attributes);
            let is_apart =
                |attribute: &&Attribute| !attribute.required && plain.iter().any(|other| other.name == attribute.name);
            if inside.len() >= SPARSE_FROM && inside.iter().all(is_apart) {
                plain.retain(|attribute| inside.iter().all(|other| other.name != attribute.name));
                members.push(self.sparse_group(group, &inside)?);
            }
        }
        let own: Result<Vec<Member>> = plain.into_iter().map(|attribute| self.attribute(attribute)).collect();
        members.splice(..0, own?);
        members.extend(
            graph
                .wildcard_in(&ty.attributes)
                .map(|wildcard| Member::new(Kind::AnyAttribute(wildcard), "any_attributes", "rt:XmlAttributes")),
        );
        Ok(members)
    }

    fn sparse_group(&mut self, group: &Name, attributes: &[&Attribute]) -> Result<Member> {
        let key = format!("{group}#attributes");
        if !self.api.items.contains_key(&key) {
            let mut members =
                attributes.iter().map(|attribute| self.attribute(attribute)).collect::<Result<Vec<_>>>()?;
            self.name_fields(group, &mut members)?;
            let item = self.item(
                group,
                &self.graph.attribute_groups[group].file,
                Origin::AttributeGroup,
                naming::type_stem(group),
            );
            self.api.items.insert(key.clone(), Item { body: Body::Struct(members), ..item });
        }
        Ok(Member {
            xsd: group.clone(),
            occurs: Occurs::OPTIONAL,
            ..Member::new(Kind::Attributes, naming::snake(local(group)), key)
        })
    }

    /// A default or fixed value, checked against the type of the text.
    fn literal(&self, name: &Name, ty: &Name, text: Option<&String>) -> Result<Option<String>> {
        let Some(text) = text else { return Ok(None) };
        let refusal = |why: String| Error::new(format!("the default or fixed value of {}: {why}", local(name)));
        if self.graph.is_mixed(ty) {
            return Ok(Some(text.clone()));
        }
        let ty = self.graph.value_type(ty).ok_or_else(|| refusal("its type allows no text".to_owned()))?;
        let text = normalized(&self.variety(ty), text);
        self.check_literal(ty, &text).map_err(refusal)?;
        Ok(Some(text))
    }

    pub(super) fn attribute(&self, attribute: &Attribute) -> Result<Member> {
        let Attribute { name, ty, .. } = attribute;
        Ok(Member {
            xsd: name.clone(),
            occurs: if attribute.required { Occurs::ONCE } else { Occurs::OPTIONAL },
            default: self.literal(name, ty, attribute.default.as_ref())?,
            fixed: self.literal(name, ty, attribute.fixed.as_ref())?,
            prefixes: attribute.prefixes.clone(),
            prose: attribute.prose.0.clone(),
            ..Member::new(Kind::Attribute, naming::snake(local(name)), ty)
        })
    }

    pub(super) fn element(&self, element: &Element) -> Result<Member> {
        let Element { name, ty, .. } = element;
        Ok(Member {
            xsd: name.clone(),
            derivable: self.bases.contains(&**ty),
            nillable: element.nillable,
            is_abstract: element.is_abstract,
            block: element.block.clone(),
            default: self.literal(name, ty, element.default.as_ref())?,
            fixed: self.literal(name, ty, element.fixed.as_ref())?,
            prefixes: element.prefixes.clone(),
            constraints: element.constraints.clone(),
            prose: element.prose.0.clone(),
            ..Member::new(Kind::Element, naming::snake(local(name)), ty)
        })
    }
}
