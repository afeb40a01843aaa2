//! The samples use a small part of the schemas. These instances use all the rest.

use qif_codegen::graph::Graph;
use qif_model::{DynamicDocument, Schema};
use qif_tests::corpus::Corpus;
use qif_tests::instances::cover;
use qif_tests::oracles::{catalog, has, is_about_identity, outline, xmllint};
use qif_tests::scratch::Scratch;

/// Reads, writes and compares a document, and gives what was written.
pub(crate) fn round_trip(schema: &'static Schema, text: &str) -> Vec<u8> {
    let document =
        DynamicDocument::from_slice(schema, text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let bytes = document.to_vec().unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(outline(std::str::from_utf8(&bytes).unwrap()), outline(text));
    assert_eq!(DynamicDocument::from_slice(schema, &bytes).unwrap(), document.clone());
    bytes
}

/// Asserts that xmllint has nothing against these documents but their identity constraints.
pub(crate) fn assert_accepted(schema: &std::path::Path, documents: &[Vec<u8>]) {
    let scratch = Scratch::default();
    // xmllint takes an undeclared element with an `xsi:type` below a wildcard, but not as the root.
    let text = std::fs::read_to_string(schema).unwrap();
    let target = roxmltree::Document::parse(&text)
        .unwrap()
        .root_element()
        .attribute("targetNamespace")
        .map(|uri| format!("namespace='{uri}'"));
    let wrapper = scratch.write("wrapper.xsd", format!("<schema xmlns='http://www.w3.org/2001/XMLSchema' targetNamespace='urn:wrapper'><import {} schemaLocation='{}'/>\
        <element name='Wrapper'><complexType><sequence><any processContents='lax'/></sequence></complexType></element></schema>", target.unwrap_or_default(), schema.canonicalize().unwrap().display()));
    if let Some(catalog) = catalog(schema) {
        scratch.write(
            "catalog.xml",
            format!(
                "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'><nextCatalog catalog='{}'/></catalog>",
                catalog.canonicalize().unwrap().display()
            ),
        );
    }
    let wrap = |document: &Vec<u8>| match std::str::from_utf8(document).unwrap().split_once('\n').unwrap().1 {
        root if root.split(' ').next().unwrap().ends_with("Undeclared") => {
            format!("<w:Wrapper xmlns:w='urn:wrapper'>{root}</w:Wrapper>")
        }
        root => root.to_owned(),
    };
    for (complaints, document) in
        xmllint(&wrapper, &scratch.write_all("out", documents.iter().map(wrap))).iter().zip(documents)
    {
        assert!(
            complaints.iter().all(|complaint| is_about_identity(complaint)),
            "{complaints:#?}\n{}",
            String::from_utf8_lossy(document)
        );
    }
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
