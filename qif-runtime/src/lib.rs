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
//! - `serde`: `Serialize` for documents and [`Node`].
//! - `uom`: conversions to and from the `uom` crate.

mod arrays;
mod count;
mod document;
mod error;
mod finding;
mod id_max;
mod index;
#[cfg(feature = "serde")]
mod json;
mod node;
mod notes;
mod object;
mod options;
mod read;
#[doc(hidden)]
pub mod table;
mod transform;
pub mod units;
mod validate;
mod value;
mod wording;
mod wrappers;
mod write;
mod xml;

pub use arrays::ArrayItem;
pub use count::Count;
pub use document::{Document, DynamicDocument, replace_file};
pub use error::{Error, Result};
pub use finding::{Finding, Rule, Severity};
pub use id_max::IdMax;
pub use index::{AssemblyPath, DocumentSet, Index, Link, LocalFiles, Resolver};
pub use node::Node;
pub use notes::{ElementOrder, MixedText, XmlDetails};
pub use object::Object;
pub use options::{Limits, ReadOptions, WriteOptions};
pub use table::Schema;
pub use transform::RigidTransform;
pub use validate::{Report, ValidateOptions};
pub use value::{
    Base64Binary, Date, DateTime, Decimal, Duration, GDay, GMonth, GMonthDay, GYear, GYearMonth, HexBinary, Id,
    Integer, QName, QpId, Time,
};
pub use wrappers::{Nillable, OrDerived, Sparse};
pub use xml::decode::decode;
pub use xml::tree::{XmlAttribute, XmlElement, XmlNode};
