//! Links `qif` at a fixed address, on systems where that is known to work.
//!
//! The model's tables and vtables hold tens of thousands of pointers. To set them for a random address touches
//! more pages than validating a small document does. docs/performance.md has the figures.

use std::env;

fn main() {
    let setting = |name: &str| env::var(format!("CARGO_CFG_TARGET_{name}")).unwrap_or_default();
    let is_static = setting("FEATURE").split(',').any(|feature| feature == "crt-static");
    let is_known = setting("OS") == "linux" && setting("ENV") == "gnu" && !is_static;
    if is_known && env::var_os("QIF_PIE").is_none() {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
    println!("cargo::rerun-if-env-changed=QIF_PIE");
}
