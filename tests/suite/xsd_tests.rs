//! Tests from W3C's suite for XSD 1.0. tests/xsd-tests-left.tsv has those that do not hold, each with the reason.

use std::collections::{BTreeMap, BTreeSet};

use qif_codegen::Builder;
use qif_tests::corpus::Corpus;
use qif_tests::scratch::{Scratch, cargo, succeed};

/// Valid is what reads, validates, and is the same after it has been written and read again.
const JUDGE: &str = "fn judge(row: usize, path: &str, schema: &'static qif_runtime::Schema) {
    let read = |bytes: &[u8]| {
        let document = qif_runtime::DynamicDocument::from_slice(schema, bytes)?;
        document.validate().into_result().map(|_| document)
    };
    match read(&std::fs::read(path).unwrap()) {
        Ok(document) => {
            assert_eq!(read(&document.to_vec().expect(path)).expect(path), document);
            println!(\"{row} valid\");
        }
        Err(_) => println!(\"{row} invalid\"),
    }
}";

fn rows(text: &str) -> Vec<Vec<&str>> {
    text.lines().skip(1).map(|line| line.split('\t').chain(["", ""]).take(4).collect()).collect()
}

#[test]
fn each_row_holds_or_is_listed_with_its_reason() {
    let Some(corpus) = Corpus::with(&["xsd-tests/expected.tsv"]) else { return };
    let folder = corpus.path("../xsd-tests");
    let expected = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let (rows, project) = (rows(&expected), Scratch::default());
    project.make_crate("xsd-tests", "");

    let (mut failed, mut modules, mut calls) = (BTreeSet::new(), BTreeMap::new(), String::new());
    for (number, row) in rows.iter().enumerate() {
        let builder = Builder::new(folder.join(row[0]));
        if builder.clone().strict(true).build().is_ok() != (row[1] == "valid") {
            failed.insert(number);
        } else if row[1] == "valid" {
            let module = *modules.entry(row[0]).or_insert(number);
            project.write(&format!("src/s{module}.rs"), builder.build().unwrap().to_source().unwrap());
            if !row[2].is_empty() {
                calls += &format!("judge({number}, {:?}, &s{module}::SCHEMA);\n", folder.join(row[2]));
            }
        }
    }
    let declarations: String = modules.values().map(|module| format!("pub mod s{module};\n")).collect();
    project.write("src/main.rs", format!("#![deny(warnings)]\n{declarations}{JUDGE}\nfn main() {{\n{calls}}}"));
    let (verdicts, _) = succeed(cargo(&project.path("")).arg("run"));
    assert_eq!(verdicts.lines().count(), calls.lines().count());
    let verdicts = verdicts
        .lines()
        .map(|line| line.split_once(' ').unwrap())
        .map(|(row, verdict)| (row.parse::<usize>().unwrap(), verdict));
    failed.extend(verdicts.filter(|(row, verdict)| rows[*row][3] != *verdict).map(|(row, _)| row));

    let left = self::rows(include_str!("../xsd-tests-left.tsv"));
    assert!(left.iter().all(|row| matches!(row[1], "disputed" | "left") && !row[2].is_empty()));
    let file_of =
        |row: usize| if rows[row][2].is_empty() { rows[row][0] } else { rows[row][2] }.rsplit('/').next().unwrap();
    assert_eq!(
        failed.iter().map(|row| file_of(*row)).collect::<BTreeSet<_>>(),
        left.iter().map(|row| row[0]).collect()
    );
    for (schema_is, share) in [("valid", 10), ("invalid", 3)] {
        let is_left = |row: &&usize| left.iter().any(|listed| listed[0] == file_of(**row) && listed[1] == "left");
        let count = failed.iter().filter(is_left).filter(|row| rows[**row][1] == schema_is).count();
        assert!(count * share <= rows.iter().filter(|row| row[1] == schema_is).count());
    }
}
