//! The published samples and the project's cases.

use std::collections::BTreeSet;

use qif_codegen::internals::graph::Graph;
use qif_model::{AnyDocument, Document, ValidateOptions, WriteOptions};
use qif_tests::corpus::{Corpus, files};
use qif_tests::oracles::{assert_same_documents, has, xmllint};
use qif_tests::scratch::Scratch;

use crate::{assert_has, rules_of};

#[test]
fn every_valid_document_is_written_with_the_same_data() {
    let Some(corpus) = Corpus::with(&["qif/cases", "tools"]).filter(|_| has("xmllint") && has("python3")) else {
        return;
    };
    let scratch = Scratch::default();
    for (release, cases) in [("2.0", Vec::new()), ("3.0", files(&corpus.path("cases/valid"), "qif"))] {
        let inputs = [corpus.samples(release), cases].concat();
        let rewrite = |(number, input)| {
            let document = AnyDocument::from_path(input).unwrap();
            let options = if number % 4 == 0 { WriteOptions::compact() } else { WriteOptions::default() };
            let bytes = document.to_vec_with(&options).unwrap().0;
            assert_eq!(document.release(), release);
            assert!(AnyDocument::from_slice(&bytes).unwrap() == document.clone(), "{input:?}");
            bytes
        };
        let outputs = scratch.write_all(release, inputs.iter().enumerate().map(rewrite));
        assert_eq!(xmllint(&corpus.schema(release), &outputs).concat(), [""; 0]);
        assert_same_documents(&corpus, &inputs.into_iter().zip(outputs).collect::<Vec<_>>());
    }
}

#[test]
fn every_valid_document_passes_the_schema_on_a_small_stack() {
    let Some(corpus) = Corpus::with(&["qif/cases"]) else { return };
    let check = move || {
        for path in [corpus.all_samples(), files(&corpus.path("cases/valid"), "qif")].concat() {
            assert_eq!(AnyDocument::validate_path(&path, &ValidateOptions::only_schema()).unwrap().to_string(), "");
            let document = AnyDocument::from_path(&path).unwrap().clone();
            assert_eq!(document.validate_with(&ValidateOptions::only_schema()).to_string(), "", "{path:?}");
        }
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(check).unwrap().join().unwrap();
}

#[test]
fn every_invalid_document_fails_for_its_reason() {
    let Some(corpus) = Corpus::with(&["qif/cases"]) else { return };
    let expected: [(&str, &[&str], usize, &[&str]); 12] = [
        ("cases/invalid/decimal-comma.qif", &["invalid-value"], 67, &["17,78", "comma"]),
        ("cases/invalid/decimal-exponent.qif", &["invalid-value"], 18, &["1E-06", "exponent"]),
        ("cases/invalid/duplicate-id.qif", &["duplicate-key"], 64, &["id 7", "line 59"]),
        ("cases/invalid/enum-case.qif", &["invalid-value"], 60, &["did you mean PASS?"]),
        (
            "cases/invalid/three-faults.qif",
            &["unknown-element", "missing-element", "missing-attribute"],
            26,
            &["VendorOption"],
        ),
        ("cases/invalid/undeclared-unit.qif", &["undeclared-unit"], 72, &["micron", "mm, inch or um"]),
        (
            "cases/invalid/wrong-kind-reference.qif",
            &["unresolved-reference"],
            50,
            &[
                "CharacteristicNominalId 3 is a DiameterCharacteristicDefinition (line 33); a DiameterCharacteristicNominal is needed",
            ],
        ),
        (
            "samples/invalid/2.units.qif",
            &["missing-element", "invalid-value", "missing-element", "invalid-value"],
            59,
            &["SensorIds"],
        ),
        ("samples/invalid/1.v3.qif", &[], 77, &["EnvironmentalRange"]),
        ("samples/invalid/BlockMin.qif", &["unresolved-reference"], 47, &["Id 3 names nothing; a Body is needed"]),
        ("samples/invalid/pre-2.0-resources.qif", &["unsupported-release"], 2, &["QIF 1.9.1", "2.0 and 3.0"]),
        ("samples/2.1/QIF_Results_Sample.QIF", &["unsupported-release"], 2, &["QIF 2.1", "2.0 and 3.0", "schemas add"]),
    ];
    assert_eq!(
        files(&corpus.path("cases/invalid"), "qif").len() + files(&corpus.path("samples/invalid"), "qif").len(),
        11
    );
    for (path, rules, line, words) in expected {
        let findings = AnyDocument::validate_path(corpus.path(path), &ValidateOptions::only_schema()).unwrap().findings;
        assert!(if rules.is_empty() { findings.len() > 200 } else { rules_of(&findings) == rules }, "{findings:#?}");
        assert_eq!(findings[0].line, Some(line), "{path}");
        assert_has(&findings[0].message, words);
    }
}

#[test]
fn the_rules_that_dmsc_ships_find_what_its_checker_does() {
    let Some(corpus) = Corpus::with(&["qif/expected"]) else { return };
    let ours_alone = ["unit-factor", "nurbs-weights", "mesh-counts"];
    let mut found = Vec::new();
    for path in corpus.samples("3.0") {
        let file = path.strip_prefix(corpus.path("")).unwrap().to_str().unwrap().to_owned();
        let findings = AnyDocument::validate_path(&path, &ValidateOptions::default()).unwrap().findings;
        found.extend(
            findings
                .into_iter()
                .filter(|finding| !ours_alone.contains(&finding.rule.as_str()))
                .map(|finding| [file.clone(), finding.rule.to_string(), finding.path]),
        );
    }
    let mut expected: Vec<_> =
        corpus.expected("checks.tsv").into_iter().map(|row| [0, 1, 3].map(|column| row[column].clone())).collect();
    found.sort();
    expected.sort();
    assert_eq!(found, expected);
}

#[test]
fn the_data_dictionary_is_in_the_2_0_model() {
    let Some(corpus) = Corpus::with(&["qif/expected"]) else { return };
    let source: String = files(&qif_tests::checkout("qif-model/src/v2_0"), "rs")
        .iter()
        .map(|file| std::fs::read_to_string(file).unwrap())
        .collect();
    let graph = Graph::from_text(include_str!("../../xsd/2.0/graph.json")).unwrap();
    let (mut types, mut elements) = (BTreeSet::new(), 0);
    for row in corpus.expected("dictionary.tsv") {
        let (ty, element) = (&row[1], row.get(2).filter(|element| !element.is_empty()));
        assert!(
            source.contains(&format!("/// `{ty}` of")) || source.contains(&format!("/// The abstract `{ty}` of")),
            "{ty}"
        );
        types.insert(ty.clone());
        let Some(element) = element else { continue };
        // The element is in the type's content, and the code has a member for it.
        let content: String =
            graph.lineage(&format!("qif2:{ty}")).map(|(_, level)| format!("{:?}", level.particle)).collect();
        assert!(content.contains(&format!("\"qif2:{element}\"")), "{ty}/{element}");
        assert!(source.contains(&format!("    /// `{element}`")), "{ty}/{element}");
        elements += 1;
    }
    assert_eq!((types.len(), elements), (249, 437));
}

#[test]
fn every_reference_in_the_samples_leads_to_what_it_is_named_for() {
    let Some(corpus) = Corpus::find() else { return };
    const KINDS: [&str; 10] = [
        "FeatureItem",
        "FeatureNominal",
        "FeatureDefinition",
        "CharacteristicItem",
        "CharacteristicNominal",
        "CharacteristicDefinition",
        "DatumDefinition",
        "DatumReferenceFrame",
        "ActualComponent",
        "Subgroup",
    ];
    let (mut followed, mut of_known_kind) = (0, 0);
    for path in corpus.all_samples() {
        let documents = qif_model::DocumentSet::<AnyDocument>::open(&path).unwrap();
        let index = documents.index();
        for reference in documents.first().root().descendants().filter(|node| node.is_a("QIFReferenceType")) {
            followed += 1;
            let target = index.follow(reference).unwrap();
            // `FeatureItemId` and an `Id` in `FeatureItemIds` both name a `…FeatureItem`.
            let holder = index.ancestors(reference).unwrap().next().filter(|_| reference.name() == "Id");
            let kind = holder.unwrap_or(reference).name().trim_end_matches('s').trim_end_matches("Id");
            if KINDS.contains(&kind) {
                assert!(target.name() == kind || target.is_a(&format!("{kind}BaseType")), "{reference:?} in {path:?}");
                of_known_kind += 1;
            }
            assert!(
                index.referrers(target).unwrap().iter().any(|other| other.is(reference)),
                "{reference:?} in {path:?}"
            );
        }
    }
    qif_tests::announce(&format!("references followed in the samples: {followed}, of a known kind: {of_known_kind}"));
    assert!(followed > 30_000 && of_known_kind > 3000);
}
