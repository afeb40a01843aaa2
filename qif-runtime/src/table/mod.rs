//! The contract with generated code: static tables that describe each type, and [`Part`], which
//! reaches its fields by number. Reading, writing, validating, comparing and printing all interpret
//! these, so a generated type carries no logic of its own.
//!
//! It is no part of the API, and changes in step with `qif-codegen`. So generated code needs exactly
//! the version of this crate that it was generated for.

#![allow(missing_docs)]

mod accessors;
pub mod builtin;
mod constraint;
mod documents;
mod field;
pub mod hold;
mod macros;
mod methods;
mod part;
mod schema;
mod simple;
mod starts;
pub mod structural;
mod types;
mod wildcard;

pub use accessors::{follow_many, follow_one, follow_optional, head, head_mut, literal, or_default};
pub use constraint::{Constraint, ConstraintKind, Constraints};
pub use field::{CountRule, Field, Kind, Role, UNBOUNDED};
pub use part::{Access, Blank, Derived, Part, Variants, boxed, selected};
pub use schema::{NO_NAMESPACE, Namespace, Release, Schema, largest_type};
pub use simple::{Codec, Facet, Primitive, Simple, Variety, Whitespace, member};
pub use types::{Record, Shape, Type, flag};
pub use wildcard::{Namespaces, Process, Wildcard};

pub use crate::arrays::entry as arrays;
pub use crate::document::{DocumentType, entry};
pub use crate::node::branch;
pub use crate::units::DimensionKind;
pub use crate::units::entry as measures;
#[cfg(feature = "patterns")]
pub use crate::value::facets::Pattern;
pub use crate::value::{Value, parse_enumeration};
pub use crate::wrappers::{AllOptional, Extensible};

#[cfg(feature = "serde")]
pub use serde_core as serde;
