//! What the tests and benchmarks share.

pub mod corpus;
pub mod docs;
pub mod goldens;
pub mod instances;
pub mod large;
pub mod oracles;
pub mod scratch;
pub mod sharing;
mod values;

use std::path::{Path, PathBuf};

/// A path in this checkout.
pub fn checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Says that a test is skipped for want of something, or in CI fails it.
pub fn skip(wanted: &str) {
    assert!(std::env::var("CI").as_deref() != Ok("true"), "{wanted} is missing, and CI may skip nothing");
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    // Past the test harness, which hides what passing tests print.
    _ = std::io::Write::write_all(&mut std::io::stderr(), format!("skipped {test}: {wanted} is missing\n").as_bytes());
}

/// Prints a measured figure, also when the test passes.
pub fn announce(figure: &str) {
    _ = std::io::Write::write_all(&mut std::io::stderr(), format!("{figure}\n").as_bytes());
}
