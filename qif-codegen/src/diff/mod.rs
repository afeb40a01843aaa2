//! What changes between two generated APIs.

pub(crate) mod change;
mod globals;
pub(crate) mod guide;
pub(crate) mod items;
mod members;
pub(crate) mod methods;
pub(crate) mod renames;
pub(crate) mod render;
pub(crate) mod sides;
mod systematic;

pub use change::{Change, Diff, Verdict};

use self::sides::Sides;
use crate::data::Data;

pub(crate) fn compare(sides: &Sides<'_>, data: Data) -> Diff {
    Diff::new(items::compare(sides), data)
}
