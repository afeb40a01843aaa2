//! Independent judges: xmllint, the corpus's comparison script, and a plain comparison of trees.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::corpus::Corpus;
use crate::scratch::Scratch;

/// Whether a program can be run. If not, the test is noted as skipped.
pub fn has(program: &str) -> bool {
    let found = Command::new(program).arg("--version").output().is_ok();
    if !found {
        crate::skip(program);
    }
    found
}

/// The catalog above a schema. The corpus's maps the signature schema's URL to its local copy.
fn catalog(schema: &Path) -> Option<PathBuf> {
    schema.ancestors().map(|folder| folder.join("catalog.xml")).find(|catalog| catalog.exists())
}

/// xmllint, set to validate offline against a schema.
pub fn xmllint_command(schema: &Path) -> Command {
    let mut command = Command::new("xmllint");

    command
        .env("XML_CATALOG_FILES", catalog(schema).unwrap_or_default())
        .args(["--nonet", "--noout", "--huge", "--schema"])
        .arg(schema);
    command
}

/// What xmllint has against each file. A valid one has no complaint.
pub fn xmllint(schema: &Path, files: &[PathBuf]) -> Vec<Vec<String>> {
    let mut complaints: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for batch in files.chunks(2000) {
        let output = xmllint_command(schema).args(batch).output().unwrap();
        let text = String::from_utf8_lossy(&output.stderr);
        assert!(!text.contains("failed to compile"), "{text}");
        for line in text.lines() {
            if let Some(file) = line.strip_suffix(" validates") {
                // What it said before, as of a namespace name that is no URI, was only a remark.
                complaints.insert(file.to_owned(), Vec::new());
            } else if let Some((file, message)) =
                line.split_once(':').filter(|(_, message)| message.contains("error :"))
            {
                complaints.entry(file.to_owned()).or_default().push(message.to_owned());
            }
        }
    }
    let of = |file: &PathBuf| {
        complaints.get(file.to_str().unwrap()).cloned().unwrap_or(vec!["xmllint gave no verdict".to_owned()])
    };
    files.iter().map(of).collect()
}

/// Whether a complaint of xmllint is about a key, keyref or unique.
fn is_about_identity(complaint: &str) -> bool {
    complaint.contains("identity-constraint") || complaint.contains("key-sequence")
}

/// Asserts that xmllint has nothing against these documents but their identity constraints.
pub fn assert_accepted(schema: &Path, documents: &[Vec<u8>]) {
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

/// Asserts that `same_document.py` finds each pair the same.
pub fn assert_same_documents(corpus: &Corpus, pairs: &[(PathBuf, PathBuf)]) {
    // One process, since loading the schemas is most of its work.
    const SCRIPT: &str = "import sys, pathlib, same_document\n\
        paths = [pathlib.Path(path) for path in sys.argv[1:]]\n\
        for a, b in zip(paths[::2], paths[1::2]): print(same_document.differences(a, b) and (a, same_document.differences(a, b)) or 'same')";
    let mut python = Command::new("python3");
    python.env("PYTHONPATH", corpus.tool("")).args(["-B", "-c", SCRIPT]).args(pairs.iter().flat_map(|(a, b)| [a, b]));
    let output = python.output().unwrap();
    assert_eq!(
        String::from_utf8_lossy(&output.stdout),
        "same\n".repeat(pairs.len()),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
}

/// A document's names, attributes and text, without its layout and prefixes.
pub fn outline(xml: &str) -> String {
    fn add(node: roxmltree::Node<'_, '_>, out: &mut String) {
        let value = |attribute: &roxmltree::Attribute<'_, '_>| match (attribute.name(), attribute.namespace()) {
            ("type", Some(_)) => {
                let (prefix, local) = attribute
                    .value()
                    .split_once(':')
                    .map_or((None, attribute.value()), |(prefix, local)| (Some(prefix), local));
                format!("{{{}}}{local}", node.lookup_namespace_uri(prefix).unwrap_or_default())
            }
            _ => attribute.value().to_owned(),
        };
        let attributes: BTreeMap<_, _> =
            node.attributes().map(|attribute| ((attribute.namespace(), attribute.name()), value(&attribute))).collect();
        *out += &format!(
            "<{{{}}}{} {attributes:?}>",
            node.tag_name().namespace().unwrap_or_default(),
            node.tag_name().name()
        );
        let has_elements = node.children().any(|child| child.is_element());
        for child in node.children() {
            match child.text() {
                _ if child.is_element() => add(child, out),
                Some(text) if child.is_text() && !(has_elements && text.trim().is_empty()) => out.push_str(text),
                _ => {}
            }
        }
        out.push_str("</>\n");
    }
    let mut out = String::new();
    add(roxmltree::Document::parse(xml).unwrap_or_else(|error| panic!("{error}: {xml}")).root_element(), &mut out);
    out
}

/// What a script in `tests/python` prints. `None`, with a note that the test is skipped, where it cannot run.
pub fn python(script: &str, arguments: &[String]) -> Option<String> {
    let packages = crate::checkout("target/python");
    if !packages.join("openpyxl").is_dir() {
        crate::skip("pip install --target target/python -r tests/python/requirements.txt");
        return None;
    }
    let mut python = has("python3").then(|| Command::new("python3"))?;
    python.arg(crate::checkout("tests/python").join(script)).args(arguments).env("PYTHONPATH", packages);
    Some(crate::scratch::succeed(&mut python).0)
}
