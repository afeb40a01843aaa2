//! The tiny schemas in tests/constructs, one for each XSD construct.
//!
//! Their check is here and not in the suite, which compiles the golden files and so cannot run while
//! they are stale. `UPDATE_GOLDEN=1 cargo test --lib` rewrites them.

use std::path::PathBuf;

/// The folder of each construct.
pub fn folders() -> Vec<PathBuf> {
    let mut folders: Vec<_> =
        crate::checkout("tests/constructs").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    folders.sort();
    folders
}

#[test]
fn each_construct_generates_its_golden_file() {
    for folder in folders().into_iter().chain([crate::checkout("tests/later-revision")]) {
        let mut files = qif_codegen::Files::default();
        let bindings = qif_codegen::Builder::new(folder.join("schema.xsd")).build().unwrap();
        files.add("golden.rs", &bindings.to_source().unwrap());
        if std::env::var_os("UPDATE_GOLDEN").is_some() {
            files.write(&folder).unwrap();
        }
        assert_eq!(files.stale(&folder), [] as [PathBuf; 0], "see the top of {}", file!());
    }
}
