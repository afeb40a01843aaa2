//! What changes between two generated APIs.

mod change;
mod globals;
mod items;
mod members;
mod methods;
mod renames;
mod render;
mod sides;

pub use change::{Change, Diff, Verdict};
pub(crate) use items::compare;
