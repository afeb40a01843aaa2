//! The bodies of a generated document's methods.

use std::io::{Read, Write};
use std::path::Path;

use super::files::{read_file, read_stream};
use super::replace::write_and_flush;
use super::validate::report::Report;
use super::validate::sources::{from_bytes, in_memory};
use super::{Document, View, parse};
use crate::error::finding::{Finding, Rule};
use crate::error::limits::Limits;
use crate::error::{Error, Result};
use crate::qif::checks::options::ValidateOptions;
use crate::qif::edit::{self, Removal};
use crate::qif::id::Id;
use crate::qif::id_max::IdMax;
use crate::qif::index::Index;
use crate::schema::field::Field;
use crate::schema::globals::Schema;
use crate::schema::node::{Node, upcast_mut};
use crate::schema::node_mut::NodeMut;
use crate::schema::object::Object;
use crate::schema::part::Access;
use crate::schema::structural::{Copier, copy_element};
use crate::xml::cursor::Cursor;
use crate::xml::qname::QName;
use crate::xml::source::Source;
use crate::xml::tree::XmlElement;
use crate::xsd::options::{ReadOptions, WriteOptions};
use crate::xsd::read::{Root, read};
use crate::xsd::write::open::standalone;

fn unexpected_type() -> Error {
    Error::new(Rule::InvalidType, "the value is not of the type that was asked for")
}

pub fn from_slice<D: Document>(bytes: &[u8], options: &ReadOptions) -> Result<(D, Vec<Finding>)> {
    let (_, parsed, warnings) = parse(D::TYPES, bytes, options)?;
    Ok((D::from_part(parsed.value.value).ok_or_else(unexpected_type)?, warnings))
}

pub fn from_reader<D: Document>(reader: &mut dyn Read, options: &ReadOptions) -> Result<(D, Vec<Finding>)> {
    from_slice(&read_stream(reader, 0, &options.limits)?, options)
}

pub fn from_path<D: Document>(path: &Path, options: &ReadOptions) -> Result<(D, Vec<Finding>)> {
    let (document, warnings) =
        from_slice(&read_file(path, &options.limits)?, options).map_err(|error| error.in_file(Some(path)))?;
    Ok((document, warnings.into_iter().map(|warning| warning.in_file(Some(path))).collect()))
}

pub fn to_vec<D: Document>(document: &D, options: &WriteOptions) -> Result<(Vec<u8>, Vec<Finding>)> {
    View::of(document).to_vec(options)
}

pub fn to_writer(bytes: &[u8], writer: &mut dyn Write) -> Result<()> {
    Ok(write_and_flush(writer, bytes)?)
}

pub fn validate<D: Document>(document: &D, options: &ValidateOptions) -> Report {
    in_memory(View::of(document), D::TYPES, options)
}

pub fn validate_slice<D: Document>(bytes: &[u8], options: &ValidateOptions) -> Report {
    from_bytes(D::TYPES, bytes, options)
}

pub fn validate_path<D: Document>(path: &Path, options: &ValidateOptions) -> Result<Report> {
    let options = ValidateOptions { location: Some(path.to_owned()), ..options.clone() };
    match read_file(path, &options.read.limits) {
        Ok(bytes) => Ok(from_bytes(D::TYPES, &bytes, &options)),
        Err(error) if error.io_error().is_some() => Err(error),
        Err(error) => Ok(Report { findings: vec![error.into_finding()] }),
    }
}

pub fn index<D: Document>(document: &D) -> Index<'_> {
    Index::of(document.root())
}

pub fn release<D: Document>(document: &D) -> &'static str {
    document.as_part().0.schema.release.as_ref().map_or("", |release| release.name)
}

pub fn new_id<D: Document>(document: &mut D) -> Result<Id> {
    let ty = document.root().ty;
    let mut id_max = IdMax::of(ty, document.as_part_mut(), Access::ADD).copied().ok_or_else(unexpected_type)?;
    let id = id_max.next(document.root())?;
    IdMax::of(ty, document.as_part_mut(), Access::ADD).into_iter().for_each(|stored| *stored = id_max);
    Ok(id)
}

pub fn get_mut<D: Document, T: Object>(document: &mut D, id: Id) -> Result<&mut T> {
    let (ty, index) = (document.root().ty, Index::of(document.root()));
    let way = edit::way_to(index.root(), index.locate(index.get::<T>(id)?)?, &index)?;
    edit::follow_mut(ty, document.as_part_mut(), &way)
        .and_then(|(ty, part)| upcast_mut(ty, part))
        .ok_or_else(unexpected_type)
}

pub fn remove<D: Document>(document: &mut D, id: Id, with_dependents: bool) -> Result<Removal> {
    let (rest, removal) = edit::without(document.root(), id, with_dependents)?;
    *document = D::from_part(rest).ok_or_else(unexpected_type)?;
    Ok(removal)
}

pub fn copied<'d, D: Document>(document: &'d D, copier: &mut dyn Copier<'d>) -> Result<D> {
    let mut copy = (document.root().ty.make)();
    copy_element(document.root(), &mut *copy, copier);
    D::from_part(copy).ok_or_else(unexpected_type)
}

pub fn root_mut<D: Document>(document: &mut D) -> NodeMut<'_> {
    let Node { ty, field, .. } = document.root();
    NodeMut { ty, part: document.as_part_mut(), field }
}

#[cfg(feature = "serde")]
pub fn deserialize<'de, D: Document, S: serde_core::Deserializer<'de>>(
    deserializer: S,
    options: &ReadOptions,
) -> Result<(D, Vec<Finding>)> {
    let (value, warnings) = super::from_json::read(D::TYPES, deserializer, options)?;
    Ok((D::from_part(value).ok_or_else(unexpected_type)?, warnings))
}

pub fn parse_element<T: Object>(schema: &'static Schema, element: &XmlElement) -> Result<T> {
    let written = standalone(schema, element, WriteOptions::compact());
    if let Some((_, fault)) = written.faults.into_iter().next() {
        return Err(fault.into());
    }
    let (parsed, _) =
        read(schema, &Source::plain(&written.text), Root::Any, &ReadOptions::default(), false).accept()?;
    let found = parsed.value.ty.name;
    let value = (parsed.value.value as Box<dyn std::any::Any>).downcast().map(|value| *value);
    value.map_err(|_| {
        Error::new(Rule::InvalidType, format!("{} is of the type {found}; expected {}", element.name, T::table().name))
    })
}

pub fn to_element<T: Object>(schema: &'static Schema, name: &str, value: &T) -> Result<XmlElement> {
    let is_it = |field: &&Field| field.name == name && std::ptr::eq(field.ty(), T::table());
    let message = || format!("the schema has no global element {name} of the type {}", T::table().name);
    let field = schema.elements().iter().find(is_it).ok_or_else(|| Error::new(Rule::UnknownElement, message()))?;
    let view = View {
        schema,
        root: Node { ty: T::table(), part: value, field },
        undeclared_name: None::<&QName>,
        details: None,
    };
    let bytes = view.to_vec(&WriteOptions::compact())?.0;
    let text = String::from_utf8_lossy(&bytes);
    let (mut cursor, mut element) = (Cursor::new(&text, &[], Limits::default()), XmlElement::default());
    let captured = cursor.root().and_then(|(_, root)| cursor.capture(&root, &mut element));
    captured.map(|()| element).map_err(|fault| Error::new(fault.rule, fault.message))
}

/// For a document whose objects are to go into another, which would have no place for such attributes.
pub fn check_added_attributes<D: Document>(document: &D) -> Result<()> {
    let Some((name, _)) = View::of(document).details.and_then(|details| details.added_attributes().next()) else {
        return Ok(());
    };
    Err(Error::new(Rule::InvalidType, format!("a copy would lose the attributes that xsi:type adds to {name}")))
}
