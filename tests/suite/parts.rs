//! The verdict on a part.

use std::ops::Range;
use std::path::Path;

use qif_model::v3_0::{DiameterCharacteristicMeasurement, FlatnessCharacteristicDefinition, QifDocument};
use qif_model::{AnyDocument, Decimal, DocumentSet, LocalFiles, Object, ReadOptions};
use qif_tests::corpus::{Corpus, files};
use qif_tests::scratch::Scratch;
use qif_tools::results::{Check, Inspection, Part, Row, Verdict, parts};

use crate::{assert_has, decimal, plate, read, valid};

fn inspected(text: &str, path: &Path) -> Inspection {
    let document = AnyDocument::from_slice(text.as_bytes()).unwrap();
    Inspection::of(&DocumentSet::new(document, Some(path), &LocalFiles, &ReadOptions::default()).index())
}

fn first_part(changes: &[(&str, &str)]) -> Part {
    parts(&valid(&plate(changes)).index()).remove(0)
}

/// The document with one checked value moved, so that the check has the value `to`.
fn moved(text: &str, row: &Row, check: &Check, to: &Decimal) -> String {
    let tree = roxmltree::Document::parse(text).unwrap();
    let id = row.measurement_id.unwrap().to_string();
    let is_it = |node: &roxmltree::Node<'_, '_>| {
        node.attribute("id") == Some(&id) && node.tag_name().name().contains(&row.kind)
    };
    let mut owner = tree.descendants().find(is_it).unwrap();
    if check.segment > 1 {
        let ordinal = ["Second", "Third", "Fourth"][check.segment - 2];
        owner = owner.children().find(|child| child.tag_name().name().starts_with(ordinal)).unwrap();
    }
    let named = |name: &str| -> Vec<_> {
        let is_own = |node: &roxmltree::Node<'_, '_>| node.parent() == Some(owner) || !name.ends_with("Value");
        owner.descendants().filter(|node| node.tag_name().name() == name && is_own(node)).collect()
    };
    let mut edits: Vec<(Range<usize>, String)> = Vec::new();
    let step = to - &check.value;
    let shifted = |node: roxmltree::Node<'_, '_>, by: &Decimal| {
        (node.first_child().unwrap().range(), (&decimal(node.text().unwrap().trim()) + by).to_string())
    };
    match check.element.split_once(" - ") {
        Some((greatest, _)) => edits.extend(named(greatest).into_iter().take(1).map(|node| shifted(node, &step))),
        None if check.element.starts_with('(') => {
            edits.extend([named("MaxValue")[0], named("MinValue")[0]].map(|node| shifted(node, &step)));
        }
        None => {
            // In the row's unit, with all its digits, and over the nominal's distance.
            let (node, name) = (named(&check.element)[0], &check.element);
            let unit = node.attribute("unitName").map_or(String::new(), |unit| format!(" unitName='{unit}'"));
            edits.push((node.range(), format!("<{name}{unit}>{to}</{name}>")));
            edits.extend(named("Distance").into_iter().map(|node| (node.range(), String::new())));
        }
    }
    edits.sort_by_key(|(range, _)| std::cmp::Reverse(range.start));
    let mut text = text.to_owned();
    for (range, new) in edits {
        text.replace_range(range, &new);
    }
    text
}

/// Whether the part still passes once a check's value is `excess` beyond one of its limits.
fn passes_beyond(text: &str, path: &Path, (part, row, check): (usize, usize, &Check), excess: &Decimal) -> bool {
    let (mut text, mut check) = (text.to_owned(), check.clone());
    let mut inspection = inspected(&text, path);
    // Beyond its limit, a size may draw on reciprocity, and a profile's value may turn out to be a width.
    // Then the check shows that other limit, and the value is moved beyond it too.
    for _ in 0..2 {
        let limit =
            |check: &Check| if *excess > Decimal::ZERO { check.upper_limit.clone() } else { check.lower_limit.clone() };
        let crossed = limit(&check).unwrap();
        text = moved(&text, &inspection.rows[row], &check, &(&crossed + excess));
        inspection = inspected(&text, path);
        let is_same = |other: &&Check| (other.segment, &other.element) == (check.segment, &check.element);
        match inspection.rows[row].checks.iter().find(is_same) {
            Some(other) if inspection.parts[part].verdict == Verdict::Pass && limit(other) != Some(crossed) => {
                check = other.clone()
            }
            _ => break,
        }
    }
    inspection.parts[part].verdict == Verdict::Pass
}

#[test]
fn moving_any_checked_value_beyond_its_limit_takes_away_the_pass() {
    let mut cases = files(&qif_tests::checkout("tests/verdicts"), "qif");
    cases.push(qif_tests::checkout("examples/plate.qif"));
    if let Some(corpus) = Corpus::with(&["qif/cases/verdicts"]) {
        cases.extend(files(&corpus.path("cases/verdicts"), "qif"));
    }
    let (mut random, mut moves, mut survivors) = (fastrand::Rng::with_seed(286), 0, Vec::new());
    for path in cases {
        let text = std::fs::read_to_string(&path).unwrap();
        let inspection = inspected(&text, &path);
        let passing = inspection.parts.iter().enumerate().filter(|(_, part)| part.verdict == Verdict::Pass);
        for (part, row) in passing.flat_map(|(at, part)| part.rows.iter().map(move |row| (at, *row))) {
            for check in &inspection.rows[row].checks {
                let signs = [check.upper_limit.as_ref().map(|_| ""), check.lower_limit.as_ref().map(|_| "-")];
                for sign in signs.into_iter().flatten() {
                    let excess = decimal(&format!("{sign}0.{}{}", "0".repeat(random.usize(..20)), random.u8(1..)));
                    moves += 1;
                    if passes_beyond(&text, &path, (part, row, check), &excess) {
                        survivors.push(format!(
                            "{}: {:?}: {check} by {excess}",
                            path.display(),
                            inspection.rows[row].measurement_id
                        ));
                    }
                }
            }
        }
    }
    qif_tests::announce(&format!("{moves} values moved beyond a limit"));
    assert!(moves > 100);
    assert_eq!(survivors, [""; 0]);
}

#[test]
fn a_number_that_is_not_finite_never_passes() {
    for number in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        let verdict = |change: &dyn Fn(&mut QifDocument)| {
            let mut document = read(&plate(&[]));
            change(&mut document);
            parts(&document.index())[0].verdict
        };
        let as_value = |document: &mut QifDocument| {
            document.walk_mut(|one: &mut DiameterCharacteristicMeasurement| one.value = Some(Box::new(number.into())));
        };
        let as_limit = |document: &mut QifDocument| {
            document.walk_mut(|definition: &mut FlatnessCharacteristicDefinition| {
                definition.walk_mut(|limit: &mut qif_model::v3_0::LinearValue| *limit = number.into());
            });
        };
        assert_eq!(
            [verdict(&|_| ()), verdict(&as_value), verdict(&as_limit)],
            [Verdict::Pass, Verdict::Incomplete, Verdict::Incomplete]
        );
    }
}

#[test]
fn all_that_the_file_says_against_a_part_counts() {
    let (value, item) = ("<Value>0.021</Value>", "<CharacteristicItemId>60</CharacteristicItemId>");
    let nonconformance = |number: &str| format!("{item}<NonConformanceDesignator>{number}</NonConformanceDesignator>");
    let error = "</InspectionStart><Errors n='1'><Error>probe crash</Error></Errors>";
    let (tolerance, definition) = ("0.05</ToleranceValue>", "<FlatnessCharacteristicDefinition id=\"40\">");
    for (changes, verdict, reason) in [
        (&[][..], Verdict::Pass, "each requirement was measured"),
        (&[(value, "")], Verdict::Pass, "1 measurement passed on the file's word (Top flatness)"),
        (&[(value, ""), (">PASS<", ">NOT_ANALYZED<")], Verdict::Incomplete, "could not be checked (Top flatness)"),
        (&[(">PASS<", ">NOT_ANALYZED<")], Verdict::Pass, ""),
        (&[(">PASS<", ">REWORK<")], Verdict::Fail, "on the file's word"),
        (&[(">PASS<", ">SYSERROR<"), ("0.021", "999")], Verdict::Incomplete, "could not be checked"),
        (&[("<InspectionStatusEnum>PASS", "<InspectionStatusEnum>UNKNOWN")], Verdict::Incomplete, "says UNKNOWN"),
        (&[(item, &*nonconformance("NCR-7"))], Verdict::Incomplete, "Top flatness"),
        (&[(item, &*nonconformance("NA"))], Verdict::Pass, ""),
        (&[("</InspectionStart>", error)], Verdict::Incomplete, "probe crash"),
        (&[(tolerance, &*format!("{tolerance}<NotConvex>true</NotConvex>"))], Verdict::Incomplete, "Top flatness"),
        (&[(tolerance, &*format!("{tolerance}<NotConvex>false</NotConvex>"))], Verdict::Pass, ""),
        (
            &[(tolerance, &*format!("{tolerance}<NotConvex>true</NotConvex>")), (value, "")],
            Verdict::Pass,
            "file's word",
        ),
        (
            &[(definition, &*format!("{definition}<StatisticalCharacteristic>1</StatisticalCharacteristic>"))],
            Verdict::Incomplete,
            "",
        ),
    ] {
        let part = first_part(changes);
        assert_eq!(part.verdict, verdict, "{changes:?}: {}", part.reason);
        assert_has(part.reason, &[reason]);
    }
}

#[test]
fn a_measurement_of_the_wrong_item_leaves_its_own_unmeasured() {
    let text = plate(&[("<CharacteristicItemId>60<", "<CharacteristicItemId>63<")]);
    let part = parts(&read(&text).index()).remove(0);
    assert_eq!((part.verdict, part.passed, part.failed, part.unchecked), (Verdict::Incomplete, 3, 0, 1));
    let [item] = &part.unmeasured[..] else { panic!("{part:?}") };
    assert_eq!((&*item.name, item.requirement.upper_limit()), ("Top flatness", Some(&decimal("0.05"))));
}

#[test]
fn a_link_that_is_not_followed_leaves_a_part_incomplete() {
    let link = "<ExternalQIFReferences n='1'><ExternalQIFDocument id='7'><QPId>0b6f3c1e-5a52-4d0e-9c57-7e21d4a80002</QPId>\
        <URI>more.qif</URI></ExternalQIFDocument></ExternalQIFReferences><StandardsDefinitions";
    let (scratch, text) = (Scratch::default(), plate(&[("<StandardsDefinitions", link)]));
    let part = || inspected(&text, &scratch.path("results.qif")).parts.remove(0);
    assert_eq!((part().verdict, &*part().reason), (Verdict::Incomplete, "the linked document more.qif is missing"));

    // Another part's results are no plan, but a plan's items must all be measured.
    let other = plate(&[("5c1f0a52-7d3e-4b86-9a41-0e6d2b7c9f10", "0b6f3c1e-5a52-4d0e-9c57-7e21d4a80002")]);
    scratch.write("more.qif", &other);
    assert_eq!(part().verdict, Verdict::Pass);
    scratch.write("more.qif", other[..other.find("<Results>").unwrap()].to_owned() + "</QIFDocument>");
    assert_eq!((part().verdict, part().unmeasured.len()), (Verdict::Incomplete, 4));
}

#[test]
fn a_part_without_results_or_measurements_does_not_pass() {
    let extra = "<ActualComponent id='7'><SerialNumber>SN-7</SerialNumber><Status><InspectionStatusEnum>PASS</InspectionStatusEnum></Status>\
        </ActualComponent></ActualComponentSet>";
    let all = parts(&read(&plate(&[("</ActualComponentSet>", extra)])).index());
    assert_eq!(
        (all.len(), &*all[4].serial_number, all[4].verdict, all[4].unmeasured.len()),
        (5, "SN-7", Verdict::Incomplete, 4)
    );
}
