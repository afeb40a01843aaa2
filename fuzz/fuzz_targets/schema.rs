//! No schema makes the generator panic, and one that it accepts gives code.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let file = folder.path().join("schema.xsd");
    std::fs::write(&file, bytes).expect("a scratch file");
    if let Ok(bindings) = qif_codegen::Builder::new(file).build() {
        bindings.to_source().expect("an accepted schema gives code");
    }
});
