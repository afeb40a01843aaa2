//! Runs the programs in examples/, which `cargo test` builds.

use std::process::Command;

use qif_tests::corpus::Corpus;
use qif_tests::oracles::has;
use qif_tests::scratch::{Scratch, succeed};

use crate::{assert_has, read};

fn run(example: &str) -> String {
    let program = std::env::current_exe().unwrap().ancestors().nth(2).unwrap().join("examples").join(example);
    assert!(
        program.with_extension(std::env::consts::EXE_EXTENSION).exists(),
        "build the examples first, as a plain `cargo test` does"
    );
    succeed(&mut Command::new(program)).0
}

#[test]
fn failures_are_listed_with_their_limits() {
    let expected = "Bore diameter\n  measured 25.463 mm\n  target 25.4 mm\n  min -0.05 mm\n  max 0.05 mm\nSN-1003 Bore diameter: 25.463 mm, limits 25.35 to 25.45\n";
    assert_eq!(run("failures"), expected);
}

#[test]
fn a_file_is_edited() {
    assert_has(
        run("edit"),
        &["idMax=\"140\"", "<MeasurementDevices n=\"2\">", "<Caliper id=\"140\">", "<Name>BORE DIAMETER</Name>"],
    );
}

#[test]
fn a_document_that_is_built_from_nothing_is_valid() {
    let text = run("from_nothing");
    let row = qif_tools::results::rows(&read(&text).index()).remove(0);
    assert_eq!((&*row.features[0], row.upper_limit, row.computed_status.is_some()), ("Hole", Some(12.05.into()), true));
    if let Some(corpus) = Corpus::with(&["tools"]).filter(|_| has("xmllint")) {
        succeed(Command::new(corpus.tool("schema-valid")).arg("3.0").arg(Scratch::default().write("built.qif", text)));
    }
}
