//! A document through serde. docs/json.md describes the shape.

mod open;
pub(crate) mod tree;
mod write;
pub(crate) mod xml;
