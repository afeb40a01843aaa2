//! Values to serde.

use serde_core::ser::{Error, SerializeMap};
use serde_core::{Serialize, Serializer};

use super::open::{Named, expanded, open_attributes};
use crate::schema::builtin;
use crate::schema::convention::Follows;
use crate::schema::field::{Field, Kind};
use crate::schema::node::Node;
use crate::schema::notes::{MixedText, XmlDetails, note};
use crate::schema::part::Part;
use crate::schema::simple::Variety;
use crate::schema::structural::present;
use crate::schema::types::{Shape, Type, flag};
use crate::value::Value;
use crate::value::facets::Primitive;
use crate::xml::qname::QName;
use crate::xml::tree::{XmlAttribute, XmlElement};

/// Whether children of different names can interleave, so that only a list keeps their order.
fn interleaves(ty: &'static Type, names: &mut Vec<&'static str>) -> bool {
    let before = names.clone();
    ty.fields().iter().any(|field| {
        let is_alternative = matches!(ty.shape, Shape::Choice(_));
        let mut seen = if is_alternative { before.clone() } else { names.clone() };
        let found = match field.kind {
            Kind::Any(_) => true,
            Kind::Base | Kind::Group => field.max > 1 || interleaves(field.ty(), &mut seen),
            Kind::Element => {
                seen.push(field.name);
                seen[..seen.len() - 1].contains(&field.name)
            }
            _ => false,
        };
        seen.retain(|name| !names.contains(name));
        names.extend(seen);
        found
    })
}

/// An entry of `#children`.
enum Child<'d> {
    Text(&'d str),
    Element(Node<'d>),
    Open(&'d XmlElement),
}

impl Serialize for Child<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Text(text) => serializer.serialize_str(text),
            Self::Element(node) => Named(node.name(), node).serialize(serializer),
            Self::Open(element) => Named(&expanded(&element.name), element).serialize(serializer),
        }
    }
}

/// The text of a simple value, as the JSON type that loses nothing.
struct Simple<'t>(&'static Type, &'t str);

impl Serialize for Simple<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(ty, text) = *self;
        // Readers of JSON hold numbers as doubles, which only integers of up to 32 bits always survive.
        let is_small = |ty: &Type| [&builtin::INT, &builtin::UNSIGNED_INT].iter().any(|small| std::ptr::eq(ty, *small));
        match ty.variety() {
            Variety::List(item) => serializer.collect_seq(text.split_ascii_whitespace().map(|text| Simple(item, text))),
            Variety::Atomic(Primitive::Boolean) => serializer.serialize_bool(bool::parse(text) == Some(true)),
            Variety::Atomic(Primitive::Double | Primitive::Float) => {
                match f64::parse(text).filter(|value| value.is_finite()) {
                    Some(value) => serializer.serialize_f64(value),
                    None => serializer.serialize_str(text),
                }
            }
            _ => match i64::parse(text).filter(|_| ty.lineage().any(is_small)) {
                Some(value) => serializer.serialize_i64(value),
                None => serializer.serialize_str(text),
            },
        }
    }
}

fn any_attributes<M: SerializeMap>(map: &mut M, ty: &'static Type, part: &dyn Part) -> Result<(), M::Error> {
    present(ty, part).try_for_each(|(slot, field)| match (field.kind, part.part(slot, 0)) {
        (Kind::Base, Some(base)) => any_attributes(map, field.ty(), base),
        (Kind::AnyAttribute(_), Some(list)) => {
            open_attributes(map, list.cast::<Vec<XmlAttribute>>().map_or(&[], Vec::as_slice))
        }
        _ => Ok(()),
    })
}

fn children<M: SerializeMap>(map: &mut M, node: Node<'_>) -> Result<(), M::Error> {
    let children: Vec<Node<'_>> = node.children().collect();
    if !node.ty.is(flag::MIXED) && !interleaves(node.ty, &mut Vec::new()) {
        return children.chunk_by(|a, b| std::ptr::eq::<Field>(a.field, b.field)).try_for_each(|run| match run {
            [only] if only.field.max == 1 => map.serialize_entry(only.name(), only),
            _ => map.serialize_entry(run[0].name(), run),
        });
    }
    let text = note::<MixedText>(node.ty, node.part, &builtin::MIXED_TEXT);
    let mut runs = text.iter().flat_map(|text| &text.runs).peekable();
    let mut all = Vec::new();
    for (position, child) in children.into_iter().enumerate() {
        all.extend(
            std::iter::from_fn(|| runs.next_if(|(before, _)| *before <= position)).map(|(_, run)| Child::Text(run)),
        );
        all.push(
            child
                .part
                .cast()
                .filter(|_| matches!(child.field.kind, Kind::Any(_)))
                .map_or(Child::Element(child), Child::Open),
        );
    }
    all.extend(runs.map(|(_, run)| Child::Text(run)));
    map.serialize_entry("#children", &all)
}

impl Serialize for Node<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let node = *self;
        if node.field.follows == Follows::Content {
            let message = || S::Error::custom("an array's values make no whole number of items");
            return serializer.serialize_u64(node.text().and_then(|count| count.parse().ok()).ok_or_else(message)?);
        }
        if node.field.follows == Follows::Document
            && let Some(stored) = node.integer()
        {
            return serializer.serialize_i64(stored);
        }
        if let Some(element) = node.part.cast::<XmlElement>() {
            return element.serialize(serializer);
        }
        let value = node.value().zip(node.text());
        if let Some((_, text)) = value.as_ref().filter(|_| node.ty.as_simple().is_some()) {
            return Simple(node.ty, text).serialize(serializer);
        }
        let mut map = serializer.serialize_map(None)?;
        if node.is_nil() {
            map.serialize_entry("@xsi:nil", &true)?;
            open_attributes(&mut map, node.part.cast::<Vec<XmlAttribute>>().map_or(&[], Vec::as_slice))?;
            return map.end();
        }
        if node.field.derivable && !std::ptr::eq(node.ty, node.field.ty()) {
            map.serialize_entry("@xsi:type", node.ty.name)?;
        }
        for attribute in node.attributes() {
            let key = format!("@{}", expanded(&QName::new(attribute.field.namespace.uri, attribute.name())));
            match attribute.field.convention.filter(|_| attribute.field.follows == Follows::Document) {
                Some(convention) => {
                    let effective = convention.effective(node, attribute.part, node.tally());
                    map.serialize_entry(&key, &effective.map_err(S::Error::custom)?)?;
                }
                None => map.serialize_entry(&key, &attribute)?,
            }
        }
        any_attributes(&mut map, node.ty, node.part)?;
        if let Some(details) = note::<XmlDetails>(node.ty, node.part, &builtin::XML_DETAILS) {
            if let Some((name, _)) = details.added_attributes().next() {
                return Err(S::Error::custom(format!(
                    "JSON has no place for the attributes that xsi:type adds to {name}"
                )));
            }
            let locations = [
                ("@xsi:schemaLocation", &details.schema_location),
                ("@xsi:noNamespaceSchemaLocation", &details.no_namespace_schema_location),
            ];
            locations
                .iter()
                .filter(|(_, value)| value.is_some())
                .try_for_each(|(key, value)| map.serialize_entry(key, value))?;
        }
        match &value {
            Some((value, text)) => map.serialize_entry("#value", &Simple(value.ty, text))?,
            None => children(&mut map, node)?,
        }
        map.end()
    }
}
