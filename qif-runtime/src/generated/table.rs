//! The contract with generated code: tables that describe each type, and [`Part`], which
//! reaches its fields by number. Reading, writing, validating, comparing and printing all interpret
//! these, so a generated type carries no logic of its own.
//!
//! It is no part of the API, and changes in step with `qif-codegen`. So generated code needs exactly
//! the version of this crate that it was generated for.

#![allow(missing_docs)]

pub use super::accessors::{
    branch, follow_many, follow_one, follow_optional, head, head_mut, literal, literal_names, or_default,
};
pub use crate::document::{DocumentType, entry};
pub use crate::qif::arrays::entry as arrays;
pub use crate::qif::count::CountRule;
pub use crate::qif::roles::{Role, role};
pub use crate::qif::units::{DimensionKind, entry as measures};
pub use crate::schema::catalog::{Entry, Home, Of};
pub use crate::schema::constraint::Constraints;
pub use crate::schema::convention::Care;
pub use crate::schema::declared::{Declared, Detail};
pub use crate::schema::enumeration::{ENUMERATED, Enumeration, enumerated};
pub use crate::schema::field::UNBOUNDED;
pub use crate::schema::globals::{Release, largest_type};
pub use crate::schema::hold::Hold;
pub use crate::schema::names::Prefixes;
pub use crate::schema::part::{Access, Part, Variants};
pub use crate::schema::simple::{Facet, Variety, Whitespace, member, print_member};
pub use crate::schema::structural::{cloned, equal, show};
pub use crate::schema::types::{Type, flag};
pub use crate::schema::wildcard::{Namespaces, Process, Wildcard};
pub use crate::schema::wrappers::{AllOptional, Extensible};
#[cfg(feature = "patterns")]
pub use crate::value::facets::Pattern;
pub use crate::value::facets::Primitive;
pub use crate::value::{Placeholder, Value, parse_enumeration};
pub use crate::xml::scope::{NO_NAMESPACE, Namespace};

/// The tables of XSD's built-in types, and of the runtime's own.
pub mod builtin {
    pub use crate::qif::count::COUNT;
    pub use crate::qif::id_max::ID_MAX;
    pub use crate::schema::builtin::*;
}

#[cfg(feature = "serde")]
pub use serde_core as serde;
