//! Capability studies.

use qif_model::units::Unit;
use qif_model::{AnyDocument, Decimal, DocumentSet, Node, ReadOptions};
use qif_tests::corpus::Corpus;
use qif_tests::oracles::{assert_accepted, has, python};
use qif_tools::record::{Measured, Recording};
use qif_tools::stats::{Batch, Capability, Study, to_document};

use crate::{assert_has, plate, valid, valid_files};

fn study<'d>(documents: impl IntoIterator<Item = &'d AnyDocument>, subgroup: usize) -> Vec<Capability> {
    let mut study = Study::default();
    for document in documents {
        study.add(Batch::of(&document.index()).unwrap());
    }
    study.capabilities(subgroup).unwrap()
}

fn of_texts(texts: &[&str]) -> Vec<Capability> {
    study(&Vec::from_iter(texts.iter().map(|text| valid(text))), 1)
}

/// Parts of the plate with these bores.
fn bores(values: &[String]) -> AnyDocument {
    let plan = DocumentSet::from(valid(&(plate(&[]).split("<Results>").next().unwrap().to_owned() + "</QIFDocument>")));
    let mut recording = Recording::of(&plan).unwrap();
    for (number, value) in values.iter().enumerate() {
        recording.add(&number.to_string(), Measured::id(61).value(value)).unwrap();
    }
    recording.in_plan("results.qif").unwrap()
}

fn double(number: &Option<Decimal>) -> Option<f64> {
    number.as_ref().map(Decimal::to_f64)
}

fn open(path: std::path::PathBuf) -> DocumentSet<AnyDocument> {
    qif_tools::upgrade::open(path, &ReadOptions::default()).unwrap().0
}

#[test]
fn the_figures_for_nists_plates_are_those_of_a_commercial_package() {
    let Some(corpus) = Corpus::with(&["qif/expected/capability.tsv"]) else { return };
    let expected = corpus.expected("capability.tsv");
    let all = study([open(corpus.path(&expected[0][0])).first()], 1);
    assert_eq!(expected.len(), 30);
    for row in expected {
        let one = all
            .iter()
            .find(|one| one.item_id.unwrap().to_string() == row[1] && one.features.join("; ") == row[2])
            .unwrap();
        let found = [
            Some(one.count as f64),
            double(&one.mean),
            double(&one.min),
            double(&one.max),
            double(&one.pp),
            double(&one.ppk),
        ];
        for (found, stated) in found.into_iter().zip(&row[3..]) {
            assert_eq!(found.is_some(), !stated.is_empty(), "{row:?}");
            assert!(
                found.is_none_or(|found| (found - stated.parse::<f64>().unwrap()).abs() < 0.001),
                "{row:?}: {found:?}"
            );
        }
    }
}

#[test]
fn counts_means_and_deviations_are_those_that_the_samples_state() {
    let Some(corpus) = Corpus::find() else { return };
    let names = [
        "2.0/mitutoyo_statistics_capability_study_with_subgroups_sample.QIF",
        "2.0/mitutoyo_statistics_capability_study_with_subgroups_assignable_causes_sample.QIF",
        "2.1/mitutoyo_statistics_capability_study_with_subgroups_sample.QIF",
        "2.1/NIST/7_11_2017 9_16_18 AM Plate_Results.qif",
    ];
    let mut compared = 0;
    for name in names {
        let set = open(corpus.path("samples").join(name));
        let (index, all) = (set.index(), study([set.first()], 1));
        let stated: Vec<_> = index.root().descendants().filter(|node| node.name() == "ValueStats").collect();
        assert_eq!(stated.len(), all.len(), "{name}");
        for (stats, one) in stated.into_iter().zip(all) {
            let number = |name| {
                stats.child(name).map(|own| own.child("Value").unwrap_or(own)).and_then(Node::decimal).unwrap().to_f64()
            };
            let found = [Some(one.count as f64), double(&one.mean), double(&one.std_dev)];
            for (name, found) in ["TotalNumber", "Average", "StandardDeviation"].into_iter().zip(found) {
                assert!((number(name) - found.unwrap()).abs() < 1e-8, "{name} of {}: {found:?}", one.name);
                compared += 1;
            }
        }
    }
    assert_eq!(compared, 3 * 41);
}

#[test]
fn the_indices_are_those_of_a_calculation_in_python() {
    let mut rng = fastrand::Rng::with_seed(23952);
    let values: Vec<_> = (0..53).map(|number| format!("25.{}", 380 + number / 4 + rng.u32(0..30))).collect();
    let document = bores(&values);
    for subgroup in 1..=5 {
        let arguments = [&["25.35".to_owned(), "25.45".to_owned(), subgroup.to_string()], &values[..]].concat();
        let Some(printed) = python("capability.py", &arguments) else { return };
        let (one, expected) = (study([&document], subgroup).remove(0), Vec::from_iter(printed.split_whitespace()));
        for (at, found) in [one.cp, one.cpk, one.pp, one.ppk].iter().enumerate() {
            assert!(
                (double(found).unwrap() - expected[at].parse::<f64>().unwrap()).abs() < 1e-9,
                "{subgroup}: {printed}"
            );
        }
    }
}

#[test]
fn only_the_same_characteristic_is_pooled_and_each_part_once() {
    let (first, other) = (plate(&[]), plate(&[]).replace("SN-1", "SN-2"));
    let counts = |all: Vec<Capability>| Vec::from_iter(all.iter().map(|one| (one.count, one.repeated)));
    assert_eq!(counts(of_texts(&[&first, &other])), [(8, 0); 4]);
    assert_eq!(counts(of_texts(&[&first, &first.replace("SN-1001", "SN-9")])), [(5, 3); 4]);
    let apart = of_texts(&[&first, &other.replace("BP-200", "BP-300")]);
    assert_eq!([&apart[3].product, &apart[4].product], ["BP-200", "BP-300"]);
    assert_eq!(counts(apart), [(4, 0); 8]);
    assert_eq!(
        counts(of_texts(&[&first, &other.replace("<MaxValue>0.06", "<MaxValue>0.07")])),
        [(8, 0), (8, 0), (4, 0), (8, 0), (4, 0)]
    );

    let (inches, _) = qif_tools::units::convert(&valid(&other).into(), &Unit::of_length("inch").unwrap()).unwrap();
    let bore = study([&valid(&first), &inches], 1).remove(1);
    assert_eq!(
        (bore.count, bore.failed, bore.mean.unwrap().round(9).normalized().to_string()),
        (8, 2, "25.431".to_owned())
    );
}

#[test]
fn parts_are_in_the_order_of_their_inspection() {
    let earlier = plate(&[("08:15:00+01:00", "09:00:00+02:00")]).replace("SN-1", "SN-2");
    let serials = of_texts(&[&plate(&[]), &earlier]).remove(0).values.into_iter().map(|(serial, _)| serial.to_string());
    assert_eq!(serials.step_by(4).collect::<Vec<_>>(), ["SN-2001", "SN-1001"]);

    let reason = |other: &str| of_texts(&[&plate(&[]), other]).remove(1).reason;
    let undated: String = earlier.lines().filter(|line| !line.contains("InspectionStart")).collect();
    assert_eq!(reason(&earlier), "");
    assert_has(reason(&undated), &["no time of inspection"]);
}

#[test]
fn an_index_that_cannot_be_told_is_empty_with_its_reason() {
    let flatness = of_texts(&[&plate(&[(">PASS<", ">SYSERROR<")])]).remove(0);
    assert_eq!((flatness.count, flatness.left_out, &flatness.cp, flatness.cpk.is_some()), (3, 1, &None, true));
    assert_has(&flatness.reason, &["only one limit", "1 left out"]);
    let cases = [
        (&["25.4"][..], 1, "too few"),
        (&["25.4", "25.40"], 1, "no spread"),
        (&["25.4", "25.41"], 3, "too few values for a subgroup"),
    ];
    for (values, subgroup, reason) in cases {
        let bore = study([&bores(&Vec::from_iter(values.iter().map(ToString::to_string)))], subgroup).remove(0);
        assert_eq!((&bore.cp, &bore.cpk), (&None, &None));
        assert_has(&bore.reason, &[reason]);
    }
}

#[test]
fn points_beyond_the_control_limits_and_long_runs_are_marked() {
    let marked = |values: Vec<u32>| {
        let chart = study([&bores(&Vec::from_iter(values.iter().map(|value| format!("25.{value}"))))], 1)
            .remove(0)
            .chart
            .unwrap();
        Vec::from_iter(chart.points.iter().enumerate().filter(|(_, point)| point.is_out_of_control).map(|(at, _)| at))
    };
    assert_eq!(marked([400, 410].repeat(5).into_iter().chain([480]).chain([400, 412].repeat(3)).collect()), [10]);
    assert_eq!(marked([390, 410].repeat(8).into_iter().chain([390]).chain([403, 405].repeat(5)).collect()), [25, 26]);
}

#[test]
fn the_study_of_every_sample_and_case_is_valid_qif() {
    let Some(corpus) = Corpus::find() else { return };
    let mut study = Study::default();
    for path in valid_files(&corpus) {
        study.add(Batch::of(&open(path).index()).unwrap());
    }
    let all = study.capabilities(1).unwrap();
    let document = to_document(&all, study.part_count()).unwrap();
    assert!(document.validate().is_valid() && all.len() > 300);
    if has("xmllint") {
        assert_accepted(&corpus.schema("3.0"), &[document.to_vec().unwrap()]);
    }
}

#[test]
fn an_index_is_of_one_characteristic_and_of_the_number_that_is_judged() {
    // For each row: the count, the failures, the mean, Cpk to two places, and words of the reason.
    let cases: [(&str, &[&str]); 13] = [
        ("twins-in-another-order", &["2 0 10.0005 37.41|", "2 0 10.0905 3.57|"]),
        ("a-twin-is-missing", &["4 0 10.0050 2.14|", "8 0 10.0750 0.60|"]),
        ("two-directions", &["4 0 10.0050 2.14|", "2 2 10.5500 -1.69|"]),
        ("two-tapers", &["4 0 10.0050 2.14|", "4 0 10.0050 2.14|"]),
        ("two-threads", &["2 0 7.2000 none|no limit", "2 0 9.1000 none|no limit"]),
        ("no-serial-numbers", &["6 2 10.1867 -0.25|"]),
        ("results-in-error", &["4 0 10.0050 2.14|1 left out"]),
        ("greatest-size", &["4 0 10.0910 0.24|"]),
        ("extremes-fail", &["4 4 10.0050 none|MaxValue fails where Value does not"]),
        ("crossed-limits", &["4 0 10.0050 none|the lower limit is above"]),
        ("profile-from-zero", &["4 1 0.0075 0.17|"]),
        ("profile-widths", &["4 0 0.1500 1.41|only one limit"]),
        ("profile-undecided", &["4 0 0.1500 none|a deviation or the width"]),
    ];
    for (folder, rows) in cases {
        let files = qif_tests::corpus::files(&qif_tests::checkout("tests/studies").join(folder), "qif");
        let found = study(&Vec::from_iter(files.iter().map(|file| valid(&std::fs::read_to_string(file).unwrap()))), 1);
        assert_eq!(found.len(), rows.len(), "{folder}");
        for (one, row) in found.iter().zip(rows) {
            let (figures, reason) = row.split_once('|').unwrap();
            let cpk = one.cpk.as_ref().map_or("none".to_owned(), |cpk| format!("{cpk:.2}"));
            assert_eq!(
                format!("{} {} {:.4} {cpk}", one.count, one.failed, one.mean.as_ref().unwrap()),
                figures,
                "{folder}"
            );
            assert_has(&one.reason, &[reason]);
        }
    }
}
