//! No slip in a name changes what a lenient read makes of a result.

use std::ops::Range;
use std::path::Path;

use fastrand::Rng;
use qif_model::{AnyDocument, DocumentSet, LocalFiles, ReadOptions};
use qif_tests::corpus::{Corpus, files};
use qif_tests::{announce, checkout};
use qif_tools::results::{Inspection, Row, Verdict};

/// Where the name of each element and attribute is spelled.
fn names(text: &str) -> Vec<Vec<Range<usize>>> {
    let tree = roxmltree::Document::parse(text).unwrap();
    let mut names = Vec::new();
    for element in tree.descendants().filter(roxmltree::Node::is_element) {
        let (Range { start, end }, name) = (element.range(), element.tag_name().name());
        let at = |offset: usize| offset..offset + name.len();
        let mut places = vec![at(start + text[start..].find(name).unwrap())];
        if !text[..end].ends_with("/>") {
            places.push(at(text[..end].rfind(name).unwrap()));
        }
        names.push(places);
        names.extend(element.attributes().map(|attribute| vec![attribute.range_qname()]));
    }
    names
}

fn slip(name: &str, rng: &mut Rng) -> String {
    let (mut letters, at) = (name.as_bytes().to_vec(), rng.usize(..name.len()));
    match rng.u8(..8) {
        0 => letters.make_ascii_lowercase(),
        1 => letters.make_ascii_uppercase(),
        2 if letters[at].is_ascii_alphabetic() => letters[at] ^= 0x20,
        3 if name.len() > 1 => _ = letters.remove(at),
        4 if at > 0 => letters.swap(at - 1, at),
        5 => letters[at] = rng.lowercase() as u8,
        6 => letters.insert(at, letters[at]),
        _ => letters.push(b's'),
    }
    String::from_utf8(letters).unwrap()
}

fn inspected(text: &str, path: &Path) -> Option<Inspection> {
    let (document, _) = AnyDocument::from_slice_with(text.as_bytes(), &ReadOptions::lenient()).ok()?;
    Some(Inspection::of(&DocumentSet::new(document, Some(path), &LocalFiles, &ReadOptions::lenient()).index()))
}

fn numbers(row: &Row) -> impl PartialEq + std::fmt::Debug {
    (
        row.measurement_id,
        &row.nominal,
        &row.lower_limit,
        &row.upper_limit,
        &row.value,
        &row.unit,
        &row.checks,
        row.outcome,
    )
}

/// `QIF_SLIPS` says how many to try in each document.
#[test]
fn a_misspelt_name_never_changes_a_number_or_a_verdict() {
    let Some(corpus) = Corpus::with(&["qif/cases/verdicts"]) else { return };
    let count = std::env::var("QIF_SLIPS").map_or(12, |count| count.parse().unwrap());
    let (mut rng, mut read, mut refused) = (Rng::with_seed(14), 0, 0);
    for path in
        [corpus.path("cases/verdicts"), checkout("tests/verdicts")].iter().flat_map(|folder| files(folder, "qif"))
    {
        let text = std::fs::read_to_string(&path).unwrap();
        let (expected, mut names) = (inspected(&text, &path).unwrap(), names(&text));
        rng.shuffle(&mut names);
        for places in names.iter().cycle().take(count) {
            let (name, mut spoilt) = (&text[places[0].clone()], text.clone());
            let other = slip(name, &mut rng);
            for place in places.iter().rev() {
                spoilt.replace_range(place.clone(), &other);
            }
            let what = format!("{} with {other} for {name} at {}", path.display(), places[0].start);
            let Some(found) = inspected(&spoilt, &path) else {
                let is_root = name == "QIFDocument";
                assert!(is_root || name.contains(':') || !other.eq_ignore_ascii_case(name), "{what} is refused");
                refused += 1;
                continue;
            };
            assert_eq!(
                Vec::from_iter(found.rows.iter().map(numbers)),
                Vec::from_iter(expected.rows.iter().map(numbers)),
                "{what}"
            );
            let verdicts = |inspection: &Inspection| -> Vec<Verdict> {
                inspection.parts.iter().map(|part| part.verdict).collect()
            };
            assert_eq!(verdicts(&found), verdicts(&expected), "{what}");
            read += 1;
        }
    }
    announce(&format!("slips in a name: {read} read with the same results, {refused} refused"));
    assert!(read > 100 && refused > 100);
}
