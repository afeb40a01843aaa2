//! The contract with generated code: static tables that describe each type, and [`Part`], which
//! reaches its fields by number. Reading, writing, validating, comparing and printing all interpret
//! these, so a generated type carries no logic of its own.
//!
//! Not for hand-written code. It changes in step with `qif-codegen`.

#![allow(missing_docs)]

mod accessors;
pub mod builtin;
mod field;
pub mod hold;
mod macros;
mod methods;
mod part;
mod schema;
mod simple;
pub mod structural;
mod types;

pub use accessors::{follow_many, follow_one, follow_optional, head, head_mut, literal, or_default};
pub use field::{
    Constraint, ConstraintKind, Constraints, CountRule, Field, Kind, Namespaces, Process, Role, UNBOUNDED, Wildcard,
};
pub use part::{Access, Blank, Derived, Part, Variants, boxed, selected};
pub use schema::{NO_NAMESPACE, Namespace, Release, Schema, largest_type};
pub use simple::{Codec, Facet, Primitive, Simple, Variety, Whitespace, member};
pub use types::{Shape, Type, flag};

pub use crate::arrays::entry as arrays;
pub use crate::document::{DocumentType, entry};
pub use crate::node::branch;
pub use crate::units::DimensionKind;
pub use crate::units::entry as measures;
#[cfg(feature = "patterns")]
pub use crate::value::facets::Pattern;
pub use crate::value::{Value, parse_enumeration};

#[cfg(feature = "serde")]
pub use serde_core as serde;
