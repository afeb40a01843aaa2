//! What generated QIF bindings stand on: XML in and out, XSD values, validation, units, ids and
//! references.
//!
//! Most programs reach this crate through `qif-model`, which re-exports it. Code that `qif-codegen`
//! has generated for another schema depends on it directly.
//!
//! | To | Use |
//! | --- | --- |
//! | read, write and validate | the methods of a generated document type, [`ReadOptions`], [`WriteOptions`], [`ValidateOptions`] |
//! | walk a document, or reach into it by XSD names | [`Object`], [`Node`] |
//! | follow references | [`Index`], [`DocumentSet`] |
//! | convert units | [`units`] |
//!
//! # Features
//! - `patterns` (default): XSD pattern facets, through the `regex` crate. QIF itself needs none.
//! - `serde`: `Serialize` and `Deserialize` for documents, and `Serialize` for [`Node`].
//! - `chrono`, `jiff`, `mint`, `rust_decimal`, `uom`, `uuid`: conversions to and from the types of that crate.

// The layers, from the lowest. Each imports only from those before it.
mod error;

mod xml;

mod value;

mod schema;

mod xsd;

mod qif;

mod document;

mod generated;

/// What `qif-tools` needs to upgrade and rewrite documents. It is no part of the API.
#[doc(hidden)]
pub mod rewriting {
    pub use crate::document::entry::{check_added_attributes, copied, new_id, release, root_mut, validate};
    pub use crate::document::files::{read_file, read_stream, within_size};
    pub use crate::document::set::links_of;
    pub use crate::qif::outline::Outline;
    pub use crate::schema::node_mut::NodeMut;
    pub use crate::schema::structural::Copier;
    pub use crate::xml::scanner::{Event, Markup, Scanner};
}

pub use document::Document;
pub use document::dynamic::DynamicDocument;
pub use document::replace::replace_file;
pub use document::set::DocumentSet;
pub use document::validate::report::Report;
pub use error::finding::{Finding, Rule, Severity};
pub use error::limits::Limits;
pub use error::{Error, Result};
#[doc(hidden)]
pub use generated::table;
pub use qif::arrays::ArrayItem;
pub use qif::checks::options::ValidateOptions;
pub use qif::count::Count;
pub use qif::edit::{Referrer, Removal};
pub use qif::id::{Id, QpId};
pub use qif::id_max::IdMax;
pub use qif::index::Index;
pub use qif::index::assembly::AssemblyPath;
pub use qif::index::links::{Link, Resolver};
pub use qif::index::local_files::LocalFiles;
pub use qif::transform::RigidTransform;
pub use qif::units;
pub use schema::globals::Schema;
pub use schema::node::Node;
pub use schema::notes::{ElementOrder, MixedText, XmlDetails};
pub use schema::object::{Object, OptionalList, Whole};
pub use schema::wrappers::{Nillable, OrDerived, Sparse};
pub use value::binary::{Base64Binary, HexBinary};
pub use value::calendar::{Date, DateTime, GDay, GMonth, GMonthDay, GYear, GYearMonth, Time};
pub use value::decimal::Decimal;
pub use value::duration::Duration;
pub use value::integer::Integer;
pub use xml::decode::decode;
pub use xml::qname::QName;
pub use xml::tree::{XmlAttribute, XmlElement, XmlNode};
pub use xsd::options::{ReadOptions, WriteOptions};
