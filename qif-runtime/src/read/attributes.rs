use super::{Reader, Step, Stop};
use crate::table::{Access, Field, Kind, Namespace, Part, Process, Role, Type, Wildcard};
use crate::value::Value;
use crate::wording::{near_miss, quoted, suggestion};
use crate::xml::cursor::{Attribute, Tag};
use crate::xml::trim;
use crate::{Count, Id, Rule, XmlAttribute};

/// The way from a value to one of its attributes.
#[derive(Clone, Copy)]
struct Place {
    /// How many bases up.
    depth: usize,
    group: Option<usize>,
    slot: usize,
    field: &'static Field,
}

impl Place {
    #[inline]
    fn find(ty: &'static Type, is_it: impl Fn(&Field) -> bool) -> Option<Self> {
        for (depth, level) in ty.levels().enumerate() {
            for (slot, field) in level.as_record()?.attributes() {
                if let Kind::Attributes = field.kind {
                    if let Some((inner, field)) = field.ty.fields().iter().enumerate().find(|(_, field)| is_it(field)) {
                        return Some(Self { depth, group: Some(slot), slot: inner, field });
                    }
                } else if is_it(field) {
                    return Some(Self { depth, group: None, slot, field });
                }
            }
        }
        None
    }

    #[inline]
    fn named(ty: &'static Type, known: Option<&Namespace>, local: &str) -> Option<Self> {
        let known = known?;
        Self::find(ty, |field| field.name == local && std::ptr::eq(field.namespace, known))
    }

    #[inline]
    fn reach(self, part: &mut dyn Part) -> Option<&mut dyn Part> {
        let mut part = part.level_mut(self.depth)?;
        if let Some(group) = self.group {
            part = part.part_mut(group, Access::ADD)?;
        }
        part.part_mut(self.slot, Access::ADD)
    }
}

impl<'t> Reader<'t> {
    /// Reads the attributes of the start tag that was read last.
    #[inline]
    pub(super) fn attributes(&mut self, ty: &'static Type, part: &mut dyn Part, tag: &Tag<'t>) -> Step {
        let mut lacking: i32 =
            ty.levels().filter_map(Type::as_record).map(|level| i32::from(level.required_attributes)).sum();
        if lacking == 0 && self.cursor.attributes.is_empty() {
            return Ok(());
        }
        let attributes = std::mem::take(&mut self.cursor.attributes);
        for attribute in &attributes {
            match Place::named(ty, self.cursor.scope.bindings[attribute.binding].known, attribute.local) {
                Some(place) => {
                    lacking -= place.field.min.cast_signed();
                    self.attribute(place.field, attribute, place.reach(part).ok_or(Stop::Fault)?)?;
                }
                None => self.undeclared_attribute(ty, part, attribute, tag)?,
            }
        }
        self.cursor.attributes = attributes;
        if lacking > 0 { self.missing_attributes(ty, tag) } else { Ok(()) }
    }

    #[inline]
    fn attribute(&mut self, field: &'static Field, attribute: &Attribute<'t>, item: &mut dyn Part) -> Step {
        let Role::Count(rule) = field.role else {
            self.value(field, field.ty, &attribute.value, item, attribute.offset)?;
            if let Role::Id = field.role {
                self.highest_id = self.highest_id.max(item.cast::<Id>().map_or(0, |id| id.0));
            }
            return Ok(());
        };
        match (u64::parse(trim(&attribute.value)).filter(|count| rule.allows(*count)), item.cast_mut()) {
            (Some(stated), Some(count)) => {
                *count = Count::stated(stated);
                Ok(())
            }
            _ => self.fault(attribute.offset, Rule::InvalidValue, &|| {
                let (found, least, most) = (quoted(&attribute.value), rule.range.0, rule.range.1);
                format!("{}: {found} is not a whole number from {least} to {most}", field.name)
            }),
        }
    }

    #[cold]
    fn undeclared_attribute(
        &mut self,
        ty: &'static Type,
        part: &mut dyn Part,
        attribute: &Attribute<'t>,
        tag: &Tag<'t>,
    ) -> Step {
        const XSI_ATTRIBUTES: [&str; 4] = ["type", "nil", "schemaLocation", "noNamespaceSchemaLocation"];
        if self.is_xsi(attribute.binding) && XSI_ATTRIBUTES.contains(&attribute.local) {
            return Ok(());
        }
        let uri = self.cursor.scope.uri(attribute.binding);
        let open = Place::find(ty, |field| matches!(field.kind, Kind::AnyAttribute(wildcard) if wildcard.allows(uri)));
        if let Some(place @ Place { field: Field { kind: Kind::AnyAttribute(Wildcard { process, .. }), .. }, .. }) =
            open
        {
            let kept = place.reach(part).and_then(<dyn Part>::cast_mut::<Vec<XmlAttribute>>).ok_or(Stop::Fault)?;
            kept.push(self.cursor.owned_attribute(attribute));
            return self.assess_attribute(attribute, *process);
        }
        let names: Vec<&str> = ty.attributes().iter().map(|field| field.name).collect();
        let message = || {
            let hint =
                if names.is_empty() { "; it may have none".to_owned() } else { suggestion(attribute.name, &names) };
            format!("{} has no attribute {}{hint}", tag.local, attribute.name)
        };
        // Dropping a misspelt unit would leave the value in another one.
        let is_unit =
            |name: &str| ty.attributes().iter().any(|field| field.name == name && matches!(field.role, Role::Unit(_)));
        if near_miss(attribute.local, names.iter().copied()).is_some_and(is_unit) {
            return self.fault(attribute.offset, Rule::UnknownAttribute, &message);
        }
        self.mend(
            attribute.offset,
            Rule::UnknownAttribute,
            &message,
            &format!("dropped it and its value {}", quoted(&attribute.value)),
        )
    }

    /// Checks an attribute that a wildcard admits against its global declaration.
    pub(super) fn assess_attribute(&mut self, attribute: &Attribute<'t>, process: Process) -> Step {
        match (self.schema.attribute(self.cursor.scope.uri(attribute.binding), attribute.local), process) {
            (_, Process::Skip) | (None, Process::Lax) => Ok(()),
            (Some(field), _) => self.inside_open_xml(&mut |reader| {
                reader.value(field, field.ty, &attribute.value, &mut *(field.ty.make)(), attribute.offset)
            }),
            (None, Process::Strict) => self.fault(attribute.offset, Rule::UnknownAttribute, &|| {
                format!("the attribute {} must be declared by the schema, and is not", attribute.name)
            }),
        }
    }

    #[cold]
    fn missing_attributes(&mut self, ty: &'static Type, tag: &Tag<'t>) -> Step {
        for field in ty.attributes().into_iter().filter(|field| field.min > 0) {
            let place_of =
                |given: &Attribute<'t>| Place::named(ty, self.cursor.scope.bindings[given.binding].known, given.local);
            let stands_for_it = |given: &Attribute<'t>| match place_of(given) {
                Some(place) => std::ptr::eq(place.field, field),
                // A misspelling has been reported as such.
                None => !self.mends() && near_miss(given.name, [field.name]).is_some(),
            };
            if self.cursor.attributes.iter().any(stands_for_it) {
                continue;
            }
            let message = || format!("{} lacks the required attribute {}", tag.local, field.name);
            match field.role {
                Role::Count(_) | Role::IdMax => {
                    self.mend(tag.offset, Rule::MissingAttribute, &message, "took it from the content")?
                }
                _ => self.fault(tag.offset, Rule::MissingAttribute, &message)?,
            }
            self.id_max_was_missing |= matches!(field.role, Role::IdMax);
        }
        Ok(())
    }
}
