//! All that is QIF's: ids, counts, the index, links, units, arrays, transforms and the standard's checks.
//! It knows no release, and opens no document.

pub(crate) mod arrays;
pub(crate) mod checks;
pub(crate) mod count;
pub(crate) mod edit;
pub(crate) mod id;
pub(crate) mod id_max;
pub(crate) mod index;
#[doc(hidden)]
pub(crate) mod outline;
#[doc(hidden)]
pub(crate) mod roles;
pub(crate) mod transform;
pub mod units;
