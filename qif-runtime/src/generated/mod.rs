//! The macros and re-exports that generated code names, and nothing else.

mod accessors;
mod documents;
mod methods;
pub mod table;
mod types;
