//! The tables that describe each type, and the ways to reach a value through them. It knows no
//! XML text and no QIF: what a standard adds to XSD comes in only through [`convention`].

#[doc(hidden)]
pub(crate) mod builtin;
#[doc(hidden)]
pub(crate) mod catalog;
#[doc(hidden)]
pub(crate) mod constraint;
#[doc(hidden)]
pub(crate) mod convention;
#[doc(hidden)]
pub(crate) mod declared;
#[doc(hidden)]
pub(crate) mod enumeration;
pub(crate) mod explain;
mod facets;
#[doc(hidden)]
pub(crate) mod field;
pub(crate) mod globals;
#[doc(hidden)]
pub(crate) mod hold;
pub(crate) mod names;
pub(crate) mod node;
#[doc(hidden)]
pub(crate) mod node_mut;
pub(crate) mod notes;
pub(crate) mod object;
mod opaque;
#[doc(hidden)]
pub(crate) mod part;
pub(crate) mod record;
#[doc(hidden)]
pub(crate) mod simple;
pub(crate) mod starts;
#[doc(hidden)]
pub(crate) mod structural;
#[doc(hidden)]
pub(crate) mod types;
#[doc(hidden)]
pub(crate) mod wildcard;
pub(crate) mod wrappers;
