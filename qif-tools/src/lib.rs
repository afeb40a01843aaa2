//! What QIF documents mean: requirements and callouts, verdicts and statistics, datums, coordinate systems, measurement resources
//! and rules. It also records results, merges documents, changes their units and upgrades them.
//!
//! Everything here works on an [`Index`](qif_model::Index), of one document or of a linked set, and
//! reaches values by their XSD names. So each rule is written once, for every release.
//!
//! ```
//! use qif_model::{AnyDocument, DocumentSet};
//! use qif_tools::results::{self, Conformance};
//!
//! # fn failures(path: &str) -> qif_model::Result<()> {
//! let documents = DocumentSet::<AnyDocument>::open(path)?;
//! for row in results::rows(&documents.index()) {
//!     if row.computed_status == Some(Conformance::Fail) {
//!         println!("{}: {}", row.name, row.reason);
//!     }
//! }
//! # Ok(())
//! # }
//! ```

mod chain;
pub mod characteristics;
pub mod coordinates;
pub mod datums;
pub mod first_article;
pub mod merge;
mod notes;
mod paths;
pub mod record;
pub mod report;
pub mod requirement;
pub mod resources;
pub mod results;
mod revision;
pub mod rules;
pub mod stats;
pub mod summary;
mod traceability;
pub mod units;
pub mod upgrade;
