//! The tests of the libraries, in one binary so that the model is linked once.

mod arrays;
mod build_script;
mod callouts;
mod children;
mod constructs;
mod conversions;
mod corpus;
mod coverage;
mod datums;
mod diff;
mod differential;
mod editing;
mod encodings;
mod examples;
mod faults;
mod first_article;
mod fits;
mod generator;
mod input;
mod json;
mod layers;
mod lenient;
mod limits;
mod links;
mod merging;
mod misspelling;
mod parts;
mod prolog;
mod random_schemas;
mod recording;
mod references;
mod removing;
mod replacing;
mod report;
mod rescaling;
mod resources;
mod results;
mod rules;
mod sharing;
mod statistics;
mod stored_data;
mod strict;
mod transforms;
mod units;
mod upgrade;
mod used_by;
mod validation;
mod walking;
mod xsd_tests;

use qif_model::v3_0::QifDocument;
use qif_model::{Decimal, Finding, ValidateOptions};

/// A 3.0 document with this content after its QPId, on line 2.
fn xml(body: &str) -> String {
    format!(
        "<QIFDocument xmlns='http://qifstandards.org/xsd/qif3' xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' versionQIF='3.0.0' \
         idMax='999'><QPId>0b6f3c1e-5a52-4d0e-9c57-7e21d4a80001</QPId>\n{body}</QIFDocument>"
    )
}

/// The same for 2.0.
fn xml_2_0(body: &str) -> String {
    format!("<QIFDocument xmlns='http://qifstandards.org/xsd/qif2' versionQIF='2.0.0'>{body}</QIFDocument>")
}

fn read(text: &str) -> QifDocument {
    QifDocument::from_slice(text.as_bytes()).unwrap()
}

/// A document of either release that must be schema-valid.
fn valid(text: &str) -> qif_model::AnyDocument {
    assert_eq!(
        qif_model::AnyDocument::validate_slice(text.as_bytes(), &ValidateOptions::only_schema()).to_string(),
        ""
    );
    qif_model::AnyDocument::from_slice(text.as_bytes()).unwrap()
}

fn written(document: &QifDocument) -> String {
    String::from_utf8(document.to_vec().unwrap()).unwrap()
}

fn findings(text: &str) -> Vec<Finding> {
    qif_model::AnyDocument::validate_slice(text.as_bytes(), &ValidateOptions::default()).findings
}

fn rules_of(findings: &[Finding]) -> Vec<&'static str> {
    findings.iter().map(|finding| finding.rule.as_str()).collect()
}

/// The text of examples/plate.qif, with the first match of each change made.
fn plate(changes: &[(&str, &str)]) -> String {
    changes.iter().fold(include_str!("../../examples/plate.qif").to_owned(), |text, (from, to)| {
        assert!(text.contains(from), "{from}");
        text.replacen(from, to, 1)
    })
}

/// The samples, and the valid documents that were written for this project.
fn valid_files(corpus: &qif_tests::corpus::Corpus) -> Vec<std::path::PathBuf> {
    let folders = [corpus.path("cases/valid"), corpus.path("cases/verdicts"), qif_tests::checkout("tests/verdicts")];
    let cases =
        folders.iter().filter(|folder| folder.is_dir()).flat_map(|folder| qif_tests::corpus::files(folder, "qif"));
    corpus.all_samples().into_iter().chain(cases).collect()
}

/// What rows say, without the ids and the wording.
fn summaries(rows: &[qif_tools::results::Row]) -> Vec<String> {
    let number = |number: &Option<Decimal>| number.as_ref().map(Decimal::normalized);
    let summary = |row: &qif_tools::results::Row| {
        let numbers = [&row.nominal, &row.lower_limit, &row.upper_limit, &row.value].map(number);
        let texts = (&row.serial_number, &row.name, &row.kind, &row.features, &row.unit, &row.status);
        format!("{texts:?} {numbers:?} {:?}", row.computed_status)
    };
    rows.iter().map(summary).collect()
}

fn unit(element: &str, name: &str, factor: &str) -> String {
    format!(
        "<{element}><UnitName>{name}</UnitName><UnitConversion><Factor>{factor}</Factor></UnitConversion></{element}>"
    )
}

fn file_units(primary: &[String]) -> String {
    format!("<FileUnits><PrimaryUnits>{}</PrimaryUnits></FileUnits>", primary.concat())
}

fn decimal(text: &str) -> Decimal {
    text.parse().unwrap()
}

#[track_caller]
fn assert_has(text: impl ToString, pieces: &[&str]) {
    let text = text.to_string();
    pieces.iter().for_each(|piece| assert!(text.contains(piece), "{piece:?} is not in: {text}"));
}
