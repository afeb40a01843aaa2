//! Every type of 2.0, each in a whole document.

use std::collections::{BTreeMap, BTreeSet};

use qif_codegen::internals::graph::{Graph, Particle, Term, local};
use qif_model::{ReadOptions, Rule, ValidateOptions};
use qif_tests::corpus::Corpus;
use qif_tests::instances::cover_below;
use qif_tests::oracles::{assert_accepted, has};
use qif_tools::upgrade;

use super::lost_numbers;

/// What the instances have for each id and reference.
const ID: &str = "4294967295";

/// Leaving these out is refused, or leaves a reference with nothing to name, which would hide all else in a document.
const WANTED: [(&str, &[&str]); 5] = [
    ("QIFDocumentType", &["Features", "Characteristics"]),
    ("FeatureAspectsListsType", &["FeatureItems"]),
    ("CharacteristicAspectsListsType", &["CharacteristicItems"]),
    ("FeatureItemBaseType", &["FeatureNominalId"]),
    ("ProductionStudyResultsType", &["ControlIssueDetails"]),
];

fn require(particle: &mut Particle, names: &[&str]) {
    match &mut particle.term {
        Term::Sequence(parts) => parts.iter_mut().for_each(|part| require(part, names)),
        Term::Element(element) if names.contains(&local(&element.name)) => particle.occurs.0 = 1,
        Term::Ref(name) if names.contains(&local(name)) => particle.occurs.0 = 1,
        _ => {}
    }
}

/// With ids that differ, and in which a reference to an item names the first feature item and characteristic item.
fn numbered(text: &str) -> String {
    let mut out = String::new();
    let (mut feature, mut characteristic) = (None, None);
    for (number, piece) in text.split(&format!(" id=\"{ID}\"")).enumerate() {
        if number > 0 {
            let name = out.rsplit('<').next().unwrap().split(' ').next().unwrap();
            feature = feature.or(name.ends_with("FeatureItem").then_some(number));
            characteristic = characteristic.or(name.ends_with("CharacteristicItem").then_some(number));
            out += &format!(" id=\"{number}\"");
        }
        out += piece;
    }
    let named = |text: String, name: &str, id: Option<usize>| {
        text.replace(&format!("{ID}</qif2:{name}>"), &format!("{}</qif2:{name}>", id.unwrap()))
    };
    let out = named(named(out, "FeatureItemId", feature), "Id", characteristic);
    // A display of an item would be kept whole.
    let out =
        out.replace(&format!("Reference><qif2:Id>{}<", characteristic.unwrap()), &format!("Reference><qif2:Id>{ID}<"));
    // 3.0 has 32 bits where 2.0 has any whole number, and decimals for a camera's doubles.
    let out = out.replace("18446744073709551615", "8").replace(">-INF<", ">-9<").replace(">NaN<", ">9<");
    let out = out.replace("1.7976931348623157e+308", "1.5e3");
    out.replace(&format!("idMax=\"{ID}\""), "idMax=\"7\"")
}

/// Their references name nothing, so of the keys only that each has a value is checked. Reading them as 2.1
/// upgrades them without the rest.
#[test]
fn every_type_of_2_0_upgrades_unless_the_docs_say_that_it_cannot() {
    let mut graph = Graph::from_text(include_str!("../../../xsd/2.0/graph.json")).unwrap();
    for (name, children) in WANTED {
        require(graph.complex_types.get_mut(&format!("qif2:{name}")).unwrap().particle.as_mut().unwrap(), children);
    }
    // With `xsi:type`, these heads would let a curve in a plane stand for one in space.
    for head in ["qif2:Curve12Core", "qif2:Curve13Core"] {
        graph.elements.get_mut(head).unwrap().is_abstract = true;
    }
    let documents = cover_below(&graph, "qif2:QIFDocument", 23952);
    let (mut written, mut faults, mut refused) = (Vec::new(), BTreeMap::new(), BTreeSet::new());
    let mut kept = BTreeSet::new();
    for (name, text) in &documents {
        let text = numbered(text).replace("versionQIF=\"2.0.0\"", "versionQIF=\"2.1.0\"");
        match upgrade::read(text.as_bytes(), &ReadOptions::default()) {
            Ok((document, warnings)) => {
                let bytes = document.to_vec().unwrap();
                let lost = lost_numbers(&text, std::str::from_utf8(&bytes).unwrap());
                if !lost.is_empty() {
                    faults.insert(format!("{name} lost {lost:?}"), text);
                }
                let checked = document.validate_with(&ValidateOptions::only_schema());
                let keyless = checked.findings.into_iter().filter(|finding| finding.rule == Rule::MissingKey);
                faults.extend(keyless.map(|finding| (finding.message, finding.path)));
                written.push(bytes);
                let names = warnings.iter().filter_map(|warning| warning.message.split_once(" has no place"));
                kept.extend(names.map(|(name, _)| name.to_owned()));
            }
            Err(error) if error.rule == Rule::NoCounterpart => _ = refused.insert(local(name)),
            Err(error) => _ = faults.insert(error.message.clone(), error.path.clone()),
        }
    }
    let types: BTreeSet<_> = documents.iter().map(|(name, _)| name).collect();
    qif_tests::announce(&format!(
        "{} of {} documents upgrade, for {} types",
        written.len(),
        documents.len(),
        types.len()
    ));
    assert!(faults.is_empty(), "{faults:#?}");
    // That one has a linearity study without a minimum.
    assert_eq!(Vec::from_iter(refused), ["StatisticalStudyPlansType"]);
    let docs = include_str!("../../../docs/upgrade.md");
    let listed: Vec<&str> = docs.split("## What has no place").nth(1).unwrap().split('`').skip(1).step_by(2).collect();
    kept.retain(|name| listed.iter().all(|pattern| upgrade::rules::fit(pattern, name).is_none()));
    assert!(kept.is_empty(), "the docs do not list {kept:?}");
    if let Some(corpus) = Corpus::find().filter(|_| has("xmllint")) {
        assert_accepted(&corpus.schema("3.0"), &written);
    }
}
