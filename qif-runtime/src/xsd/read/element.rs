//! One element: which type it has, and its text.

use super::{Reader, Step, Stop};
use crate::error::finding::Rule;
use crate::error::wording::{near_miss, quoted};
use crate::schema::convention::Follows;
use crate::schema::explain::{explain, repair, saturate};
use crate::schema::field::{Field, Kind};
use crate::schema::node::Node;
use crate::schema::notes::{MixedText, set_note};
use crate::schema::part::{Derived, Part};
use crate::schema::simple::Variety;
use crate::schema::structural::wrap;
use crate::schema::types::{Shape, Type, flag};
use crate::schema::wildcard::Process;
use crate::schema::{builtin, convention};
use crate::value::Value;
use crate::xml::cursor::{Item, Tag};
use crate::xml::scope::{NO_NAMESPACE, UNBOUND};
use crate::xml::tree::{XmlAttribute, XmlElement, XmlNode};
use crate::xml::{XSI_NAMESPACE, trim};

/// Stands in for the declaration of an element that has none.
pub(crate) static UNDECLARED: Field = Field::new(Kind::Element, &NO_NAMESPACE, "", &builtin::ANY_TYPE);

/// What `xsi:type` and `xsi:nil` make of an element.
#[derive(Clone, Copy)]
struct Instance {
    ty: &'static Type,
    is_nil: bool,
}

impl<'t> Reader<'t> {
    /// Reads the element that `tag` has just opened into an item of `field`, and closes it.
    #[inline(always)]
    pub(super) fn element(&mut self, field: &'static Field, item: &mut dyn Part, tag: &Tag<'t>) -> Step {
        self.ordinal += usize::from(!self.in_open_xml);
        let is_plain = self.cursor.attributes.iter().all(|attribute| attribute.binding == UNBOUND);
        if is_plain && !field.ty().is(flag::ABSTRACT) && !field.is_abstract {
            return self.body(field, field.ty(), wrap(field, field.ty(), item).ok_or(Stop::Fault)?, tag);
        }
        self.unusual_element(field, item, tag)
    }

    #[cold]
    fn unusual_element(&mut self, field: &'static Field, item: &mut dyn Part, tag: &Tag<'t>) -> Step {
        let Some(Instance { ty, is_nil }) = self.instance(field, tag)? else { return self.pass_over(tag) };
        if is_nil {
            return self.nil(field, ty, wrap(field, &builtin::XML_ATTRIBUTES, item).ok_or(Stop::Fault)?, tag);
        }
        if field.derivable || std::ptr::eq(ty, field.ty()) {
            return self.body(field, ty, wrap(field, ty, item).ok_or(Stop::Fault)?, tag);
        }
        let item = wrap(field, field.ty(), item).ok_or(Stop::Fault)?;
        if matches!(field.ty().shape, Shape::Xml) {
            self.capture(tag, item)?;
            return self.inside_open_xml(&mut |reader| reader.body(field, ty, &mut *(ty.make)(), tag));
        }
        self.retyped(field, ty, item, tag)
    }

    /// Reads an element that has no field to go into.
    pub(super) fn element_of_any_type(&mut self, field: &'static Field, tag: &Tag<'t>) -> Step<Derived> {
        self.ordinal += usize::from(!self.in_open_xml);
        let instance = self.instance(field, tag)?;
        let mut value =
            Derived::of(instance.filter(|i| !i.is_nil).map_or(&builtin::XML_ATTRIBUTES, |instance| instance.ty));
        match instance {
            None => self.pass_over(tag)?,
            Some(Instance { ty, is_nil: true }) => self.nil(field, ty, &mut *value.value, tag)?,
            Some(Instance { ty, is_nil: false }) => self.body(field, ty, &mut *value.value, tag)?,
        }
        Ok(value)
    }

    pub(super) fn is_xsi(&self, binding: usize) -> bool {
        binding != UNBOUND && self.cursor.scope.uri(binding) == XSI_NAMESPACE
    }

    fn xsi(&self, name: &str) -> Option<(String, usize)> {
        let attribute = self.cursor.attributes.iter().find(|a| a.local == name && self.is_xsi(a.binding))?;
        Some((attribute.value.to_string(), attribute.offset))
    }

    pub(super) fn names_type(&self) -> bool {
        self.xsi("type").is_some()
    }

    /// `None` where the element has no type that it could be read as.
    fn instance(&mut self, field: &'static Field, tag: &Tag<'t>) -> Step<Option<Instance>> {
        let mut instance = Instance { ty: field.ty(), is_nil: false };
        if let Some((name, offset)) = self.xsi("type") {
            let named =
                self.cursor.scope.resolve(trim(&name)).and_then(|(uri, local)| self.schema.named_type(uri, local));
            let Some(ty) = named.filter(|ty| ty.may_replace(field)) else {
                let schema = self.schema;
                self.fault(offset, Rule::InvalidType, &|| {
                    let fitting = schema.named_types().filter(|ty| ty.may_replace(field)).map(|ty| ty.name);
                    let near =
                        near_miss(name.rsplit(':').next().unwrap_or_default(), fitting).filter(|_| named.is_none());
                    let hint = near.map_or(String::new(), |near| format!(", such as {near}"));
                    format!(
                        "xsi:type {} is not allowed; expected {} or a type derived from it{hint}",
                        quoted(&name),
                        field.ty().name
                    )
                })?;
                return Ok(None);
            };
            instance.ty = ty;
            self.spelling(field).named_type = Some(ty);
        }
        if instance.ty.is(flag::ABSTRACT) || field.is_abstract {
            let message =
                || format!("{} is abstract; expected an element that substitutes for it, or xsi:type", tag.local);
            self.fault(tag.offset, Rule::InvalidType, &message)?;
            return Ok(None);
        }
        if let Some((value, offset)) = self.xsi("nil") {
            match bool::parse(trim(&value)) {
                _ if std::ptr::eq(field, &UNDECLARED) => {}
                Some(true) if field.nillable && !field.fixed => instance.is_nil = true,
                Some(false) if field.nillable => self.spelling(field).says_not_nil = true,
                _ => self.fault(offset, Rule::InvalidType, &|| {
                    format!("xsi:nil={} is not allowed on {}", quoted(&value), tag.local)
                })?,
            }
        }
        if let Some((location, _)) = self.xsi("schemaLocation") {
            self.spelling(field).schema_location = Some(location);
        }
        if let Some((location, _)) = self.xsi("noNamespaceSchemaLocation") {
            self.spelling(field).no_namespace_schema_location = Some(location);
        }
        Ok(Some(instance))
    }

    fn nil(&mut self, field: &Field, ty: &'static Type, into: &mut dyn Part, tag: &Tag<'t>) -> Step {
        if let Some(kept) = into.cast_mut::<Vec<XmlAttribute>>() {
            let own = self.cursor.attributes.iter().filter(|attribute| !self.is_xsi(attribute.binding));
            *kept = own.map(|attribute| self.cursor.owned_attribute(attribute)).collect();
        }
        if !matches!(ty.shape, Shape::Xml) {
            let mut value = (ty.make)();
            self.attributes(field, ty, &mut *value, tag)?;
            let names = Node::bare(ty, &*value).attributes().flat_map(|attribute| attribute.ty.names(attribute.part));
            self.keep_names(field, names.collect());
        }
        if !self.pieced_text(tag)?.is_empty() {
            self.fault(tag.offset, Rule::UnexpectedText, &|| {
                format!("{} is nil, so it may have no content", tag.local)
            })?;
        }
        self.cursor.close(tag);
        Ok(())
    }

    pub(super) fn body(
        &mut self,
        field: &'static Field,
        ty: &'static Type,
        part: &mut dyn Part,
        tag: &Tag<'t>,
    ) -> Step {
        let record = match &ty.shape {
            Shape::Xml if field.value.is_some() => return self.mixed_with_value(field, ty, part, tag),
            Shape::Xml => return self.open_content(tag, part, Process::Lax, false),
            Shape::Record(record) => Some(&**record),
            Shape::Simple(_) | Shape::Choice(_) => None,
        };
        if !self.cursor.attributes.is_empty() || record.is_some_and(|record| record.required_attributes > 0) {
            self.attributes(field, ty, part, tag)?;
        }
        let mut children = None;
        match record.and_then(|record| record.text.as_ref()) {
            Some(text) => self.simple_content(field, text.field.ty(), text.reach(part).ok_or(Stop::Fault)?, tag)?,
            None if ty.as_simple().is_some() => self.simple_content(field, ty, part, tag)?,
            None if field.value.is_some() => return self.mixed_with_value(field, ty, part, tag),
            None => children = Some(self.children(ty, part, tag)?),
        }
        if record.is_some_and(|record| record.follower.is_some()) {
            // The careful pass leaves placeholders for children that are missing.
            convention::settle(ty, part, Follows::Content, self.seen(children.filter(|_| self.careful.is_none())));
        }
        self.cursor.close(tag);
        Ok(())
    }

    /// Reads the content of an element that has a default or fixed value, and no simple type.
    #[cold]
    fn mixed_with_value(&mut self, field: &Field, ty: &'static Type, part: &mut dyn Part, tag: &Tag<'t>) -> Step {
        let (value, text) = (field.value.unwrap_or_default(), self.text_ahead(tag)?);
        let (is_open, is_empty) = (matches!(ty.shape, Shape::Xml), text.as_deref() == Some(""));
        let is_allowed = match is_open || ty.is(flag::MIXED) {
            true => !field.fixed || is_empty || text.as_deref() == Some(value),
            false => !field.fixed && !is_empty,
        };
        if !is_allowed {
            let message = || format!("{}: expected the text {}, and no child", field.name, quoted(value));
            self.fault(tag.offset, Rule::InvalidValue, &message)?;
        }
        if is_empty {
            self.spelling(field).is_defaulted = true;
        }
        let default = Some(value).filter(|value| is_empty && !value.is_empty()).map(str::to_owned);
        if is_open {
            self.open_content(tag, part, Process::Lax, false)?;
            if let Some(element) = part.cast_mut::<XmlElement>() {
                element.children.extend(default.map(XmlNode::Text));
            }
            return Ok(());
        }
        self.children(ty, part, tag)?;
        if let Some(default) = default {
            set_note(ty, part, &builtin::MIXED_TEXT, MixedText { runs: vec![(0, default)] });
        }
        self.cursor.close(tag);
        Ok(())
    }

    /// The text of the element that `tag` has just opened, unless it has a child.
    pub(super) fn text_ahead(&self, tag: &Tag<'t>) -> Step<Option<String>> {
        let (mut cursor, mut text) = (self.cursor.clone(), String::new());
        loop {
            match cursor.item(tag)? {
                Item::Text(piece) => text.push_str(&piece),
                Item::Instruction(_) => {}
                Item::Start(_) => return Ok(None),
                Item::End => return Ok(Some(text)),
            }
        }
    }

    fn simple_content(&mut self, field: &Field, ty: &'static Type, part: &mut dyn Part, tag: &Tag<'t>) -> Step {
        let pieced;
        let mut text =
            match self.cursor.take_plain_text(tag, matches!(ty.variety(), Variety::Text(_) | Variety::Union(_))) {
                Some(text) => text,
                None => {
                    pieced = self.pieced_text(tag)?;
                    &pieced
                }
            };
        if let ("", Some(default)) = (text, field.value) {
            self.spelling(field).is_defaulted = true;
            if ty.is(flag::HAS_QNAME) && field.read_literal(ty, part) {
                return Ok(());
            }
            text = default;
        }
        self.value(field, ty, text, part, tag.offset)
    }

    /// Reads up to the end tag of an element that may have no children.
    #[cold]
    fn pieced_text(&mut self, tag: &Tag<'t>) -> Step<String> {
        let mut text = String::new();
        loop {
            match self.cursor.item(tag)? {
                Item::Text(piece) => text.push_str(&piece),
                Item::Instruction(body) => self.keep_instruction(body),
                Item::End => return Ok(text),
                // Never mended: the text on both sides of it would run together into a made-up value.
                Item::Start(child) => {
                    let message = || format!("{} may hold no element, but has {}", tag.local, child.local);
                    self.fault(child.offset, Rule::UnexpectedElement, &message)?;
                    self.pass_over(&child)?;
                }
            }
        }
    }

    /// Reads the text of an element or attribute.
    #[inline(always)]
    pub(super) fn value(
        &mut self,
        field: &Field,
        ty: &'static Type,
        text: &str,
        part: &mut dyn Part,
        offset: usize,
    ) -> Step {
        if ty.parse(text, part) && !field.fixed && !ty.is(flag::HAS_QNAME) {
            return Ok(());
        }
        self.unusual_value(field, ty, text, part, offset)
    }

    #[cold]
    fn unusual_value(
        &mut self,
        field: &Field,
        ty: &'static Type,
        text: &str,
        part: &mut dyn Part,
        offset: usize,
    ) -> Step {
        let complain = |reader: &mut Self, why: &dyn Fn() -> String| {
            let name = if field.name.is_empty() { ty.name } else { field.name };
            reader.fault(offset, Rule::InvalidValue, &|| format!("{name}: {}", why()))
        };
        if let Some(fixed) = field.value.filter(|fixed| field.fixed && ty.canonical(fixed) != ty.canonical(text)) {
            return complain(self, &|| format!("{} is not allowed; expected {fixed}", quoted(text)));
        }
        if !ty.parse(text, part) {
            if let Some((_, why)) = saturate(ty, text).filter(|(saturated, _)| ty.parse(saturated, part)) {
                return self.warn(offset, (Rule::NumberOutOfRange, field.name), &|| format!("{}: {why}", field.name));
            }
            let Some(repaired) = repair(ty, text).filter(|repaired| ty.parse(repaired, part)) else {
                return complain(self, &|| explain(ty, text));
            };
            let message = || format!("{}: {}", field.name, explain(ty, text));
            return self.mend(
                offset,
                (Rule::InvalidValue, field.name),
                &message,
                &format!("read as {}", quoted(&repaired)),
            );
        }
        let mut is_resolved = true;
        ty.each_name(part, &mut |name| match self.cursor.scope.find(&name.prefix) {
            Some(binding) => self.cursor.scope.uri(binding).clone_into(&mut name.namespace),
            None => is_resolved = false,
        });
        if is_resolved {
            return field.wrong_name(ty, part).map_or(Ok(()), |why| complain(self, &|| why.clone()));
        }
        self.fault(offset, Rule::InvalidValue, &|| {
            format!("{}: the prefix of {} is not declared", field.name, quoted(text))
        })
    }
}
