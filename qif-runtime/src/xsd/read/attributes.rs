use super::lenient::NOT_DROPPED;
use super::{Reader, Step, Stop};
use crate::error::finding::Rule;
use crate::error::wording::{near_miss, quoted, suggestion};
use crate::schema::convention::Follows;
use crate::schema::field::Field;
use crate::schema::part::Part;
use crate::schema::record::Place;
use crate::schema::types::Type;
use crate::schema::wildcard::Process;
use crate::xml::XSI_ATTRIBUTES;
use crate::xml::cursor::{Attribute, Tag};
use crate::xml::qname::QName;
use crate::xml::scope::Namespace;
use crate::xml::tree::XmlAttribute;

#[inline(always)]
#[expect(clippy::manual_find, reason = "`find` stays a call here")]
fn place_of(ty: &'static Type, known: Option<&Namespace>, local: &str) -> Option<&'static Place> {
    for place in ty.attribute_places() {
        if place.field.is_named(known, local) {
            return Some(place);
        }
    }
    None
}

impl<'t> Reader<'t> {
    /// Reads the attributes of the start tag that was read last.
    pub(super) fn attributes(
        &mut self,
        element: &Field,
        ty: &'static Type,
        part: &mut dyn Part,
        tag: &Tag<'t>,
    ) -> Step {
        let mut lacking = ty.as_record().map_or(0, |record| record.required_attributes);
        let attributes = std::mem::take(&mut self.cursor.attributes);
        for attribute in &attributes {
            let place = match place_of(ty, self.cursor.scope.known(attribute.binding), attribute.local) {
                Some(place) => place,
                None => match self.undeclared_attribute(element, ty, part, attribute, &attributes, tag)? {
                    Some(meant) => meant,
                    None => continue,
                },
            };
            lacking = lacking.saturating_sub(place.field.min);
            self.attribute(place.field, attribute, place.reach(part).ok_or(Stop::Fault)?)?;
        }
        self.cursor.attributes = attributes;
        if lacking > 0 { self.missing_attributes(ty, tag) } else { Ok(()) }
    }

    #[inline]
    fn attribute(&mut self, field: &'static Field, attribute: &Attribute<'t>, item: &mut dyn Part) -> Step {
        if let (Follows::Content, Some(convention)) = (field.follows, field.convention) {
            let Err(why) = convention.read(&attribute.value, item) else { return Ok(()) };
            return self.fault(attribute.offset, Rule::InvalidValue, &|| format!("{}: {why}", field.name));
        }
        self.value(field, field.ty(), &attribute.value, item, attribute.offset)?;
        if let Some(convention) = field.convention {
            convention.tally(item, &mut self.tally);
        }
        Ok(())
    }

    /// Gives the attribute that it is read as, if lenient reading mends its name.
    #[cold]
    fn undeclared_attribute(
        &mut self,
        element: &Field,
        ty: &'static Type,
        part: &mut dyn Part,
        attribute: &Attribute<'t>,
        all: &[Attribute<'t>],
        tag: &Tag<'t>,
    ) -> Step<Option<&'static Place>> {
        if self.is_xsi(attribute.binding) && XSI_ATTRIBUTES.contains(&attribute.local) {
            return Ok(None);
        }
        if let Some((place, process)) = ty.open_attribute(self.cursor.scope.uri(attribute.binding)) {
            let kept = place.reach(part).and_then(<dyn Part>::cast_mut::<Vec<XmlAttribute>>).ok_or(Stop::Fault)?;
            kept.push(self.cursor.owned_attribute(attribute));
            let names = self.assess_attribute(attribute, process)?;
            self.keep_names(element, names);
            return Ok(None);
        }
        let message = || {
            let names: Vec<&str> = ty.attributes().map(|field| field.name).collect();
            let hint =
                if names.is_empty() { "; it may have none".to_owned() } else { suggestion(attribute.name, &names) };
            format!("{} has no attribute {}{hint}", tag.local, attribute.name)
        };
        let kind = (Rule::UnknownAttribute, attribute.name);
        if let Some(meant) = self.attribute_in_other_case(ty, attribute, all) {
            self.mend(attribute.offset, kind, &message, &format!("read as {}", meant.field.name))?;
            return Ok(Some(meant));
        }
        if self.mends() && !self.may_drop_attribute(ty, attribute)? {
            self.fault(attribute.offset, kind.0, &|| message() + NOT_DROPPED)?;
        } else {
            self.mend(
                attribute.offset,
                kind,
                &message,
                &format!("dropped it and its value {}", quoted(&attribute.value)),
            )?;
        }
        Ok(None)
    }

    /// Checks an attribute that a wildcard admits against its global declaration. Gives the qualified names in it.
    pub(super) fn assess_attribute(&mut self, attribute: &Attribute<'t>, process: Process) -> Step<Vec<QName>> {
        match (self.schema.attribute(self.cursor.scope.uri(attribute.binding), attribute.local), process) {
            (_, Process::Skip) | (None, Process::Lax) => {}
            (Some(field), _) => {
                let mut value = (field.ty().make)();
                self.inside_open_xml(&mut |reader| {
                    reader.value(field, field.ty(), &attribute.value, &mut *value, attribute.offset)
                })?;
                return Ok(field.ty().names(&*value));
            }
            (None, Process::Strict) => self.fault(attribute.offset, Rule::UnknownAttribute, &|| {
                format!("the attribute {} must be declared by the schema, and is not", attribute.name)
            })?,
        }
        Ok(Vec::new())
    }

    pub(super) fn keep_names(&mut self, element: &Field, names: Vec<QName>) {
        if !names.is_empty() {
            self.spelling(element).names.extend(names);
        }
    }

    #[cold]
    fn missing_attributes(&mut self, ty: &'static Type, tag: &Tag<'t>) -> Step {
        for field in ty.attributes().filter(|field| field.min > 0) {
            let declared = |given: &Attribute<'t>| place_of(ty, self.cursor.scope.known(given.binding), given.local);
            let stands_for_it = |given: &Attribute<'t>| match declared(given) {
                Some(place) => std::ptr::eq(place.field, field),
                // A misspelling has been reported as such.
                None if !self.mends() => near_miss(given.name, [field.name]).is_some(),
                None => given.name.eq_ignore_ascii_case(field.name),
            };
            if self.cursor.attributes.iter().any(stands_for_it) {
                continue;
            }
            let message = || format!("{} lacks the required attribute {}", tag.local, field.name);
            match field.follows {
                Follows::Nothing => self.fault(tag.offset, Rule::MissingAttribute, &message)?,
                _ => {
                    self.mend(tag.offset, (Rule::MissingAttribute, tag.local), &message, "took it from the content")?
                }
            }
            self.lacks_follower |= field.follows == Follows::Document;
        }
        Ok(())
    }
}
