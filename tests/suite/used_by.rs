//! Programs for QIF 2.0, compiled against 3.0: each line that the compiler faults must be listed.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use qif_codegen::internals::used_by;
use qif_codegen::{Builder, Verdict};
use qif_tests::scratch::Scratch;
use serde_json::Value;

use crate::assert_has;

/// The lines that the compiler faults, if it can use this build of the model at all.
fn faulted(model: &Path, source: &str) -> BTreeSet<u64> {
    let scratch = Scratch::default();
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.args(["--edition=2024", "--emit=metadata", "--error-format=json", "--out-dir"]).arg(scratch.path(""));
    rustc.arg(format!("--extern=qif_model={}", model.display())).arg("-L").arg(model.parent().unwrap());
    let output = rustc.arg(scratch.write("program.rs", source)).output().unwrap();
    let messages = String::from_utf8(output.stderr).unwrap();
    let errors = messages
        .lines()
        .filter_map(|line| serde_json::from_str::<Value>(line).ok())
        .filter(|one| one["level"] == "error");
    let spans = errors.flat_map(|error| error["spans"].as_array().unwrap().clone());
    spans.filter(|span| span["is_primary"] == true).map(|span| span["line_start"].as_u64().unwrap()).collect()
}

/// The model that these tests were linked with, which spares building it again.
fn model() -> PathBuf {
    let mut built = qif_tests::corpus::files(std::env::current_exe().unwrap().parent().unwrap(), "rlib");
    built.retain(|path| path.file_name().unwrap().to_string_lossy().starts_with("libqif_model-"));
    built.sort_by_key(|path| std::cmp::Reverse(path.metadata().unwrap().modified().unwrap()));
    built.into_iter().find(|model| faulted(model, "use qif_model::{v2_0, v3_0};\nfn main() {}").is_empty()).unwrap()
}

#[test]
fn every_line_that_the_compiler_faults_is_listed() {
    let [old, new] = ["2.0", "3.0"]
        .map(|release| Builder::from_graph(qif_tests::checkout(&format!("xsd/{release}/graph.json"))).build().unwrap());
    let (model, programs) = (model(), qif_tests::corpus::files(&qif_tests::checkout("tests/programs"), "rs"));
    assert!(programs.len() >= 3);
    for path in programs {
        let source = std::fs::read_to_string(&path).unwrap();
        assert_eq!(faulted(&model, &source), BTreeSet::new(), "{path:?}");
        let impact = used_by(&old, &new, &path).unwrap();
        let json: Value = serde_json::from_str(&impact.to_json()).unwrap();
        let changes = json["changes"].as_array().unwrap();
        let places = changes
            .iter()
            .flat_map(|change| ["uses", "reaches"].map(|list| change[list].as_array().unwrap()))
            .flatten();
        let listed: BTreeSet<u64> = places.map(|place| place["line"].as_u64().unwrap()).collect();

        // A missing type hides other faults, so it is compiled again with what was renamed.
        let moved = source.replace("v2_0", "v3_0");
        let renames = changes.iter().filter(|change| {
            matches!(change["rule"].as_str(), Some("type-renamed" | "field-renamed" | "variant-renamed"))
        });
        let renamed = renames.fold(moved.clone(), |text, change| {
            text.replace(change["old"].as_str().unwrap(), change["new"].as_str().unwrap())
        });
        let faults: BTreeSet<u64> = [moved, renamed].iter().flat_map(|text| faulted(&model, text)).collect();
        assert!(faults.len() >= 2 && faults.is_subset(&listed), "{path:?}: {faults:?}\n{impact}");
        assert!(listed.len() < source.lines().count() && impact.to_string().lines().count() < 80, "{impact}");
        assert_eq!(impact.verdict, Verdict::Major);
        if path.ends_with("list.rs") {
            assert_has(
                &impact,
                &[
                    "list.rs:5: type-renamed DiameterCharacteristicActual\n    Write `DiameterCharacteristicMeasurement`.",
                ],
            );
        }
    }

    let scratch = Scratch::default();
    let untouched = scratch.write("src/main.rs", "fn main() { let name = Vec::<u8>::new(); println!(\"{name:?}\"); }");
    assert_eq!(used_by(&old, &new, &untouched).unwrap().verdict, Verdict::None);
    scratch.write("src/broken.rs", "\nfn (");
    assert_has(used_by(&old, &new, &scratch.path("")).unwrap_err(), &["broken.rs:2: this is not Rust"]);
}
