//! An element of a simple type to which `xsi:type` gives another. Its field has room for the declared type only,
//! which is enough for the value. Its spelling, and attributes that the other type adds, are kept in the document's details.

use super::{Reader, Step};
use crate::error::finding::Rule;
use crate::schema::field::Field;
use crate::schema::node::Node;
use crate::schema::notes::Retyped;
use crate::schema::part::{Derived, Part};
use crate::schema::structural::copy;
use crate::schema::types::{Type, flag};
use crate::xml::cursor::Tag;
use crate::xml::tree::XmlAttribute;

impl<'t> Reader<'t> {
    pub(super) fn retyped(
        &mut self,
        field: &'static Field,
        ty: &'static Type,
        item: &mut dyn Part,
        tag: &Tag<'t>,
    ) -> Step {
        let own = self.cursor.attributes.iter().filter(|attribute| !self.is_xsi(attribute.binding));
        let attributes: Vec<XmlAttribute> = own.map(|attribute| self.cursor.owned_attribute(attribute)).collect();
        // Nothing that reads the field would see a unit or an id, and the prefix in a value would lose its meaning.
        let is_needed = |declared: &Field| {
            (declared.convention.is_some() || declared.ty().is(flag::XML_IDS | flag::HAS_QNAME))
                && attributes.iter().any(|given| given.name.local == declared.name)
        };
        let has_room = attributes.is_empty() || (self.keeps_details && !ty.attributes().any(is_needed));
        if !(self.only_checks || self.in_open_xml || (has_room && field.ty().as_simple().is_some())) {
            let message = || format!("xsi:type {} adds to {} what its field cannot hold", ty.name, tag.local);
            self.fault(tag.offset, Rule::InvalidType, &message)?;
        }
        let (mut named, written) = (Derived::of(ty), self.text_ahead(tag)?);
        self.body(field, ty, &mut *named.value, tag)?;
        let node = Node::bare(ty, &*named.value);
        let Some((value, text)) = node.value().zip(node.text()) else {
            copy(field.ty(), node.level(field.ty()).part, item);
            return Ok(());
        };
        let text = written.filter(|written| !written.is_empty()).unwrap_or(text);
        field.ty().parse_member(&text, &field.ty().members_to(value.ty), item);
        let names = value.ty.names(value.part);
        let mut resolved = names.iter();
        field.ty().each_name(item, &mut |name| *name = resolved.next().cloned().unwrap_or_default());
        let held = Node::bare(field.ty(), item).text().unwrap_or_default();
        self.spelling(field).retyped = Some(Box::new(Retyped { held, text, names, attributes }));
        Ok(())
    }
}
