//! The judge accounts for every child of every characteristic type.

use std::collections::BTreeSet;

use qif_codegen::internals::graph::{Element, Graph, Particle, Term, local};
use qif_tools::requirement::children::{ATTRIBUTES, Bearing, CHILDREN, bearing};
use qif_tools::results::{Conformance, Outcome, rows};

use crate::assert_has;

#[allow(unreachable_pub)]
mod later {
    include!("../later-revision/golden.rs");
}

fn graphs() -> [Graph; 2] {
    [include_str!("../../xsd/2.0/graph.json"), include_str!("../../xsd/3.0/graph.json")]
        .map(|text| Graph::from_text(text).unwrap())
}

fn elements<'g>(graph: &'g Graph, particle: &'g Particle, found: &mut Vec<&'g Element>) {
    match &particle.term {
        Term::Element(element) => found.push(element),
        Term::Ref(name) => found.push(&graph.elements[name]),
        Term::Group(name) => elements(graph, &graph.groups[name], found),
        Term::Sequence(parts) | Term::Choice(parts) | Term::All(parts) => {
            for part in parts {
                elements(graph, part, found);
            }
        }
        Term::Any(_) => panic!("a wildcard has no name that could be listed"),
    }
}

/// Each type that the judge reads, with the name of each of its children, and of each attribute after an `@`.
fn judged_children(graph: &Graph) -> BTreeSet<(&str, String)> {
    let is_a = |name: &str, base: &str| graph.lineage(name).any(|(own, _)| local(own) == base);
    let derived = |base: &str| -> Vec<&str> {
        graph.complex_types.keys().map(String::as_str).filter(|name| is_a(name, base)).collect()
    };
    let starts = ["CharacteristicBaseType", "LinearToleranceDefinitionType", "AngularToleranceDefinitionType"];
    let mut pending: Vec<&str> = starts.into_iter().flat_map(derived).collect();
    let (mut seen, mut found) = (BTreeSet::new(), BTreeSet::new());
    while let Some(name) = pending.pop() {
        if !seen.insert(name) {
            continue;
        }
        let mut children = Vec::new();
        for particle in graph.lineage(name).filter_map(|(_, ty)| ty.particle.as_ref()) {
            elements(graph, particle, &mut children);
        }
        for child in children {
            found.insert((name, local(&child.name).to_owned()));
            if bearing(&|base| is_a(name, base), local(&child.name)) == Some(Bearing::Used) {
                pending.extend(graph.complex_types.get_key_value(&child.ty).map(|(name, _)| name.as_str()));
            }
        }
        found.extend(graph.attributes_of(name).iter().map(|attribute| (name, format!("@{}", local(&attribute.name)))));
    }
    found
}

#[test]
fn each_child_is_used_or_harmless_or_withholds_a_pass() {
    for graph in graphs() {
        let all = judged_children(&graph);
        let is_listed = |(name, child): &&(&str, String)| match child.strip_prefix('@') {
            Some(attribute) => ATTRIBUTES.contains(&attribute),
            None => bearing(&|base| graph.lineage(name).any(|(own, _)| local(own) == base), child).is_some(),
        };
        assert!(all.len() > 2000, "{}", all.len());
        assert_eq!(all.iter().filter(|child| !is_listed(child)).collect::<Vec<_>>(), [] as [&(&str, String); 0]);
    }
}

#[test]
fn each_listed_name_is_in_some_release() {
    let graphs = graphs();
    let mut known = BTreeSet::new();
    for graph in &graphs {
        for (name, child) in judged_children(graph) {
            known.extend(graph.lineage(name).map(|(own, _)| (local(own).to_owned(), child.clone())));
        }
    }
    let mut idle: Vec<&&str> = Vec::new();
    for (types, _, children) in CHILDREN {
        let has = |stem: &str, child: &str| {
            [stem, &stem.replace("Measurement", "Actual")]
                .iter()
                .any(|stem| known.contains(&(format!("{stem}Type"), child.to_owned())))
        };
        idle.extend(children.iter().filter(|child| !types.iter().any(|stem| has(stem, child))));
        idle.extend(types.iter().filter(|stem| !known.iter().any(|(name, _)| *name == format!("{stem}Type"))));
    }
    idle.extend(ATTRIBUTES.iter().filter(|name| !known.iter().any(|(_, child)| *child == format!("@{name}"))));
    assert_eq!(idle, [&""; 0]);
}

#[test]
fn what_a_later_revision_adds_withholds_a_pass() {
    let judged = |in_definition: &str, values: &str| {
        let text = format!(
            "<Root xmlns='urn:later'><Definition id='1'><ToleranceValue>0.1</ToleranceValue>{in_definition}</Definition>\
             <Nominal id='2'><CharacteristicDefinitionId>1</CharacteristicDefinitionId></Nominal>\
             <Item id='3'><CharacteristicNominalId>2</CharacteristicNominalId></Item>\
             <Measurement><Status><CharacteristicStatusEnum>PASS</CharacteristicStatusEnum></Status>\
             <CharacteristicItemId>3</CharacteristicItemId>{values}</Measurement></Root>"
        );
        rows(&later::Root::from_slice(text.as_bytes()).unwrap().index()).remove(0)
    };
    let (good, band) = ("<Value>0.05</Value>", "<GuardBand>0.08</GuardBand>");
    assert_eq!(judged("", good).outcome, Outcome::Passed);
    assert_eq!(judged(band, "<Value>0.2</Value>").computed_status, Some(Conformance::Fail));
    for (row, name) in [
        (judged(band, good), "GuardBand"),
        (judged(band, ""), "GuardBand"),
        (judged("", "<Value>0.05</Value><WorstValue>0.3</WorstValue>"), "WorstValue"),
        (judged("", "<WorstValue>0.3</WorstValue>"), "WorstValue"),
        (judged("", "<Value scale='10'>0.05</Value>"), "scale"),
    ] {
        assert_eq!((row.computed_status, row.outcome), (None, Outcome::Unchecked));
        assert_has(row.reason, &[name]);
    }
}
