//! The samples use a small part of the schemas. These instances use all the rest.

use qif_codegen::internals::graph::Graph;
use qif_model::{DynamicDocument, Schema};
use qif_tests::corpus::Corpus;
use qif_tests::instances::cover;
use qif_tests::oracles::{assert_accepted, has, outline};

/// Reads, writes and compares a document, and gives what was written.
pub(crate) fn round_trip(schema: &'static Schema, text: &str) -> Vec<u8> {
    let document =
        DynamicDocument::from_slice(schema, text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let bytes = document.to_vec().unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(outline(std::str::from_utf8(&bytes).unwrap()), outline(text));
    assert_eq!(DynamicDocument::from_slice(schema, &bytes).unwrap(), document.clone());
    bytes
}

fn covers(release: &str, graph: &str, schema: &'static Schema) {
    let instances = cover(&Graph::from_text(graph).unwrap(), 23952);
    let written: Vec<_> = instances.documents.iter().map(|text| round_trip(schema, text)).collect();
    qif_tests::announce(&format!("coverage of QIF {release} by {} instances: {}", written.len(), instances.coverage));
    assert_eq!(instances.missed, [""; 0]);
    if let Some(corpus) = Corpus::find().filter(|_| has("xmllint")) {
        assert_accepted(&corpus.schema(release), &written);
    }
}

#[test]
fn all_of_2_0_is_read_and_written() {
    covers("2.0", include_str!("../../xsd/2.0/graph.json"), &qif_model::v2_0::SCHEMA);
}

#[test]
fn all_of_3_0_is_read_and_written() {
    covers("3.0", include_str!("../../xsd/3.0/graph.json"), &qif_model::v3_0::SCHEMA);
}
