//! The published documents of 2.0 and 2.1.

use qif_model::{AnyDocument, ReadOptions, Rule, ValidateOptions};
use qif_tests::corpus::Corpus;
use qif_tests::oracles::{has, xmllint};
use qif_tests::scratch::Scratch;
use qif_tools::results::{Inspection, Row, Verdict};
use qif_tools::upgrade;

use super::{lost_numbers, numbers};

#[test]
fn each_upgrades_to_valid_3_0_with_every_number() {
    let Some(corpus) = Corpus::find() else { return };
    let (files, mut written) = ([corpus.samples("2.0"), corpus.samples("2.1")].concat(), Vec::new());
    assert_eq!(files.len(), 65);
    for file in &files {
        let bytes = std::fs::read(file).unwrap();
        let upgraded =
            upgrade::to_3_0(&bytes, &ReadOptions::default()).unwrap_or_else(|error| panic!("{file:?}: {error}"));
        let (old, new) = (qif_model::decode(&bytes).unwrap(), String::from_utf8(upgraded.xml).unwrap());
        assert_eq!(lost_numbers(&old, &new), [0.0; 0], "{file:?}");
        let aside = numbers(&new).iter().filter(|(_, is_aside)| *is_aside).count();
        assert!(aside * 50 <= numbers(&old).len(), "{file:?} has {aside} numbers in UserDataXML");
        assert_eq!(upgrade::to_3_0(new.as_bytes(), &ReadOptions::default()).unwrap().xml, new.as_bytes());
        written.push(new);
    }
    if has("xmllint") {
        let scratch = Scratch::default();
        let complaints = xmllint(&corpus.schema("3.0"), &scratch.write_all("out", written));
        for (file, complaints) in files.iter().zip(complaints) {
            assert_eq!(complaints, [""; 0], "{file:?}");
        }
    }
}

#[test]
fn those_of_2_0_have_the_same_verdicts_and_faults_afterwards() {
    let Some(corpus) = Corpus::find() else { return };
    let (mut rows, mut renumbered) = (0, Vec::new());
    for file in corpus.samples("2.0") {
        let bytes = std::fs::read(&file).unwrap();
        let new = upgrade::to_3_0(&bytes, &ReadOptions::default()).unwrap().xml;
        let [before, mut after] =
            [&bytes, &new].map(|bytes| Inspection::of(&AnyDocument::from_slice(bytes).unwrap().index()));
        let ids = |row: &Row| (row.results_id, row.measurement_id);
        if !before.rows.iter().map(ids).eq(after.rows.iter().map(ids)) {
            renumbered.push(file.file_name().unwrap().to_string_lossy().into_owned());
            for (old, new) in before.rows.iter().zip(&mut after.rows) {
                (new.results_id, new.measurement_id) = ids(old);
            }
            for (old, new) in before.parts.iter().zip(&mut after.parts) {
                new.results_ids.clone_from(&old.results_ids);
            }
        }
        let shown = |inspection: &Inspection| format!("{inspection:#?}").replace("BASIC_OR_TED", "BASIC");
        for (old, new) in shown(&before).lines().zip(shown(&after).lines()) {
            assert_eq!(old, new, "{file:?}");
        }
        assert_eq!((before.rows.len(), before.parts.len()), (after.rows.len(), after.parts.len()));
        rows += before.rows.len();

        let [before, after] = [&bytes, &new].map(|bytes| {
            let findings = AnyDocument::validate_slice(bytes, &ValidateOptions::default()).findings;
            let mut rules: Vec<Rule> = findings.iter().map(|finding| finding.rule).collect();
            rules.sort();
            rules
        });
        assert_eq!(before, after, "{file:?}");
    }
    // In these an item, a measurement and its results share an id, which 3.0 does not allow.
    assert_eq!(
        (rows, renumbered),
        (489, ["attribute_", "", "simple_study_"].map(|name| format!("mitutoyo_statistics_{name}sample.QIF")).to_vec())
    );
}

#[test]
fn the_results_of_nist_are_judged_as_they_are() {
    let Some(corpus) = Corpus::find() else { return };
    let judged = |name: &str| {
        let (set, warnings) =
            upgrade::open(corpus.path("samples/2.1/NIST").join(name), &ReadOptions::default()).unwrap();
        assert_eq!(crate::rules_of(&warnings), ["upgraded"]);
        let Inspection { rows, parts, .. } = Inspection::of(&set.index());
        let with = |verdict| parts.iter().filter(|part| part.verdict == verdict).count();
        let disputed = rows.iter().filter(|row| row.is_disputed()).count();
        (rows.len(), disputed, [Verdict::Pass, Verdict::Fail, Verdict::Incomplete].map(with))
    };
    assert_eq!(judged("PlateResults_20_samples.QIF"), (620, 0, [0, 20, 0]));
    assert_eq!(judged("7_11_2017 9_16_18 AM Plate_Results.qif"), (760, 0, [1, 20, 0]));
}
