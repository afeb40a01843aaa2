//! Reading, writing, keys and JSON, over the tables. It knows no QIF.

#[cfg(feature = "serde")]
pub(crate) mod json;
pub(crate) mod keys;
pub(crate) mod options;
pub(crate) mod read;
pub(crate) mod write;
