//! Changes valid samples in one place, and compares our verdict with xmllint's.

use fastrand::Rng;
use qif_model::{AnyDocument, ValidateOptions};
use qif_tests::corpus::Corpus;
use qif_tests::oracles::{has, xmllint};
use qif_tests::scratch::Scratch;
use roxmltree::Node;

const SPOILT: [&str; 16] = [
    "",
    "0",
    "-1",
    "1",
    "1.5",
    "1e3",
    "1,5",
    "abc",
    "a b",
    "1 2 3",
    "true",
    "NaN",
    "4294967296",
    "007",
    "2024-02-30T00:00:00",
    "PASS",
];

/// One change of the kind `kind`, if the element that is drawn allows it.
fn mutate(text: &str, elements: &[Node<'_, '_>], kind: usize, random: &mut Rng) -> Option<String> {
    let with_id: Vec<_> = elements.iter().filter_map(|node| node.attribute_node("id")).collect();
    let references: Vec<_> = elements
        .iter()
        .filter(|node| node.tag_name().name().ends_with("Id"))
        .filter_map(Node::first_child)
        .filter(Node::is_text)
        .collect();
    let node = *random.choice(elements)?;
    let (range, name) = (node.range(), node.tag_name().name());
    let own = &text[range.clone()];
    let (range, new) = match kind {
        0 => (range, String::new()),
        1 => (range, own.repeat(2)),
        2 => node
            .next_sibling_element()
            .map(|next| (range.start..next.range().end, text[next.range()].to_owned() + own))?,
        3 => {
            let other = random.choice(elements)?.tag_name().name();
            let renamed = own.replacen(name, other, 1);
            (
                range,
                renamed.strip_suffix(&format!("</{name}>")).map_or(renamed.clone(), |open| format!("{open}</{other}>")),
            )
        }
        4 => (
            node.first_child().filter(|child| child.is_text() && child.next_sibling().is_none())?.range(),
            random.choice(SPOILT)?.to_owned(),
        ),
        5 => (random.choice(node.attributes())?.range_value(), random.choice(SPOILT)?.to_owned()),
        6 => (random.choice(node.attributes())?.range(), String::new()),
        7 => (random.choice(&with_id)?.range_value(), random.choice(&with_id)?.value().to_owned()),
        _ => (random.choice(&references)?.range(), random.choice(&with_id)?.value().to_owned()),
    };
    Some([&text[..range.start], &new, &text[range.end..]].concat())
}

fn agrees(release: &str, count: usize) {
    let Some(corpus) = Corpus::find().filter(|_| has("xmllint")) else { return };
    let texts: Vec<String> = corpus
        .samples(release)
        .iter()
        .map(|path| std::fs::read_to_string(path).unwrap())
        .filter(|text| text.len() < 75_000)
        .collect();
    let trees: Vec<_> = texts.iter().map(|text| roxmltree::Document::parse(text).unwrap()).collect();
    let elements: Vec<Vec<Node<'_, '_>>> =
        trees.iter().map(|tree| tree.descendants().filter(Node::is_element).skip(1).collect()).collect();
    let mut random = Rng::with_seed(std::env::var("SEED").map_or(23952, |seed| seed.parse().unwrap()));
    let mutant = |number: usize| loop {
        let sample = random.usize(..texts.len());
        if let Some(mutant) = mutate(&texts[sample], &elements[sample], number % 9, &mut random) {
            break mutant;
        }
    };
    let mutants: Vec<String> = (0..count).map(mutant).collect();
    let scratch = Scratch::default();
    let complaints = xmllint(&corpus.schema(release), &scratch.write_all("mutants", &mutants));
    let (mut invalid, mut told_once) = (0, 0);
    for (mutant, complaints) in mutants.iter().zip(complaints) {
        let report = AnyDocument::validate_slice(mutant.as_bytes(), &ValidateOptions::only_schema());
        assert_eq!(report.is_valid(), complaints.is_empty(), "{report}{complaints:#?}");
        invalid += usize::from(!report.is_valid());
        told_once += usize::from(report.findings.len() == 1);
    }
    qif_tests::announce(&format!(
        "QIF {release}: the verdict is xmllint's on all {count} changed samples; {invalid} are invalid, {told_once} with one finding"
    ));
    assert!((count / 3..count).contains(&invalid));
}

#[test]
fn changed_2_0_samples_get_the_verdict_of_xmllint() {
    agrees("2.0", 900);
}

#[test]
fn changed_3_0_samples_get_the_verdict_of_xmllint() {
    agrees("3.0", 1500);
}
