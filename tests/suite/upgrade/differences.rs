//! The rules, held against the differences between the schema graphs of 2.0 and 3.0.

use std::collections::{BTreeMap, BTreeSet};

use qif_codegen::internals::graph::{Graph, Particle, Term, local};
use qif_tools::upgrade::rules::{self, Rule, fit};

/// A child or an `@attribute` of a type.
#[derive(Clone)]
struct Member {
    name: String,
    ty: String,
    is_required: bool,
    repeats: bool,
    /// Those with the same may come in any order, or not together.
    rank: usize,
}

struct Release {
    graph: Graph,
    substitutes: BTreeMap<String, Vec<String>>,
}

impl Release {
    fn new(text: &str) -> Self {
        let (graph, mut substitutes) = (Graph::from_text(text).unwrap(), BTreeMap::<_, Vec<_>>::new());
        for element in graph.elements.values() {
            let is_abstract =
                element.is_abstract || graph.complex_types.get(&element.ty).is_some_and(|ty| ty.is_abstract);
            let heads = std::iter::successors(Some(element), |member| graph.elements.get(member.substitutes.as_ref()?));
            for head in heads.filter(|_| !is_abstract) {
                substitutes.entry(head.name.clone()).or_default().push(element.name.clone());
            }
        }
        Self { graph, substitutes }
    }

    fn add(
        &self,
        particle: &Particle,
        mut is_required: bool,
        mut repeats: bool,
        is_mixed: bool,
        found: &mut Vec<Member>,
    ) {
        is_required &= particle.occurs.0 > 0;
        repeats |= particle.occurs.repeats();
        let rank = found.last().map_or(0, |last| last.rank + usize::from(!is_mixed));
        let member = |name: &str, ty: &String, is_required| Member {
            name: local(name).into(),
            ty: ty.clone(),
            is_required,
            repeats,
            rank,
        };
        match &particle.term {
            Term::Element(element) => found.push(member(&element.name, &element.ty, is_required)),
            Term::Ref(head) => {
                let all = self.substitutes.get(head).map_or(&[][..], Vec::as_slice);
                found.extend(
                    all.iter().map(|name| member(name, &self.graph.elements[name].ty, is_required && all.len() == 1)),
                );
            }
            Term::Group(name) => self.add(&self.graph.groups[name], is_required, repeats, is_mixed, found),
            Term::Sequence(parts) | Term::All(parts) => {
                parts.iter().for_each(|part| self.add(part, is_required, repeats, is_mixed, found));
            }
            Term::Choice(parts) => {
                for (at, part) in parts.iter().enumerate() {
                    self.add(part, is_required && parts.len() == 1, repeats, is_mixed || at > 0, found);
                }
            }
            Term::Any(_) => {}
        }
    }

    fn members(&self, name: &str) -> Vec<Member> {
        let mut found = Vec::new();
        let levels: Vec<_> = self.graph.lineage(name).collect();
        for particle in levels.iter().rev().filter_map(|(_, ty)| ty.particle.as_ref()) {
            self.add(particle, true, false, false, &mut found);
        }
        found.extend(self.graph.attributes_of(name).into_iter().map(|attribute| Member {
            name: format!("@{}", attribute.name),
            ty: attribute.ty.clone(),
            is_required: attribute.required,
            repeats: false,
            rank: usize::MAX,
        }));
        found.retain(|member| !["@N", "@n", "@count"].contains(&&*member.name));
        found
    }

    /// The type at a path from another, or from the root, and whether any step repeats.
    fn at(&self, owner: &str, path: &str) -> Option<(String, bool)> {
        let start = if path.starts_with('/') { "qif3:QIFDocumentType" } else { owner };
        path.split('/').filter(|step| !["", "."].contains(step)).try_fold(
            (start.to_owned(), false),
            |(ty, repeats), step| {
                let member = self.members(&ty).into_iter().find(|member| member.name == step)?;
                Some((member.ty, repeats || member.repeats))
            },
        )
    }

    /// The simple types of a value, from its own to the built-in one.
    fn simple_lineage(&self, name: &str) -> Vec<String> {
        let text = self.graph.text_of(name).map_or(name, String::as_str);
        std::iter::successors(Some(text.to_owned()), |name| self.graph.simple_types.get(name)?.restricts.clone())
            .collect()
    }

    fn values(&self, name: &str) -> &[String] {
        let mut lists = self.simple_lineage(name).into_iter().filter_map(|name| self.graph.simple_types.get(&name));
        lists.find(|ty| !ty.enumeration.is_empty()).map_or(&[], |ty| &ty.enumeration)
    }
}

/// Built-in types whose values are all of the other, or all that a file can mean: a count of over four billion is an error.
const WIDENED: [(&str, &str); 4] = [
    ("xs:positiveInteger", "xs:nonNegativeInteger"),
    ("xs:positiveInteger", "xs:unsignedInt"),
    ("xs:NMTOKEN", "xs:string"),
    ("xs:token", "xs:string"),
];

/// Names whose type in 3.0 is not what the old one becomes.
const REUSED: [&str; 6] =
    ["CMMType", "CoordinateSystemListType", "PointDeviationType", "PointDeviationsType", "SensorType", "ToolsType"];

/// What differs, and has no rule among these.
fn uncovered(all_rules: &[&'static Rule]) -> BTreeSet<String> {
    let (old, new) = (
        Release::new(include_str!("../../../xsd/2.0/graph.json")),
        Release::new(include_str!("../../../xsd/3.0/graph.json")),
    );
    // Each pair has whether the old content stands among other content.
    let mut pending = vec![("qif2:QIFDocumentType".to_owned(), "qif3:QIFDocumentType".to_owned(), false)];
    // A rule may deal with an element and yet leave parts of it as they are.
    let alike = old.graph.complex_types.iter().filter(|(_, ty)| !ty.is_abstract).map(|(name, _)| name);
    let alike = alike.map(|name| (name.clone(), name.replace("qif2:", "qif3:"), true));
    pending.extend(alike.filter(|(_, to, _)| new.graph.complex_types.contains_key(to) && !REUSED.contains(&local(to))));
    let (mut seen, mut found) = (BTreeSet::new(), BTreeSet::new());
    while let Some(pair) = pending.pop() {
        if !seen.insert(pair.clone()) {
            continue;
        }
        let (from, to, is_among_others) = pair;
        let mut fault = |what: String| found.insert(format!("{} as {}: {what}", local(&from), local(&to)));
        let names: Vec<String> =
            new.graph.lineage(&to).map(|(name, _)| name.clone()).chain(new.simple_lineage(&to)).collect();
        let lineage: Vec<&str> = names.iter().map(|name| local(name)).collect();
        let own: Vec<&Rule> = all_rules.iter().copied().filter(|rule| rule.applies_in(&lineage)).collect();

        let new_values = new.values(&to);
        for value in old.values(&from).iter().filter(|value| !new_values.is_empty() && !new_values.contains(value)) {
            if !own.iter().any(|rule| rule.subject == value && new_values.contains(&rule.destination(value).unwrap())) {
                fault(format!("the value {value} is gone"));
            }
        }
        let built_in =
            |release: &Release, name| release.simple_lineage(name).pop().filter(|name| name.starts_with("xs:"));
        let (old_text, new_text) = (built_in(&old, &from), built_in(&new, &to));
        if old_text != new_text
            && !old_text.as_deref().zip(new_text.as_deref()).is_some_and(|pair| WIDENED.contains(&pair))
        {
            fault(format!("its text was {old_text:?} and is {new_text:?}"));
        }

        let (old_members, new_members) = (old.members(&from), new.members(&to));
        let in_new = |name: &str| new_members.iter().find(|member| member.name == name);
        let (mut supplied, mut ranks) = (BTreeSet::new(), Vec::new());
        let mut is_worked_on = own.iter().any(|rule| rule.subject == "." && !rule.reorders());
        for member in &old_members {
            let first_step = |path: &str| path.split('/').next().unwrap().to_owned();
            let applies = |rule: &&&Rule| {
                let is_placed = |path: String| new.at(&to, &path).is_some();
                fit(rule.subject, &member.name).is_some()
                    && rule.subject.starts_with('@') == member.name.starts_with('@')
                    && !(rule.is_move() && in_new(&member.name).is_some())
                    && rule.destination(&member.name).is_none_or(is_placed)
            };
            let path = match own.iter().find(applies).map(|rule| rule.destination(&member.name)) {
                Some(None) => {
                    is_worked_on = true;
                    continue;
                }
                Some(Some(path)) => path,
                None => {
                    ranks.extend(in_new(&member.name).map(|new| (member.rank, new.rank, &member.name)));
                    member.name.clone()
                }
            };
            let Some((ty, repeats)) = new.at(&to, &path) else {
                fault(format!("{} has no place at {path}", member.name));
                continue;
            };
            if member.repeats && !repeats && !path.contains("CharacteristicsStats") {
                fault(format!("{} no longer repeats", member.name));
            }
            supplied.extend(member.is_required.then(|| first_step(&path)));
            is_worked_on |= path == ".";
            let is_worked = own.iter().find(applies).is_some_and(|rule| !rule.is_move());
            pending.push((member.ty.clone(), ty, is_worked));
        }
        for member in new_members.iter().filter(|member| member.is_required && !supplied.contains(&member.name)) {
            if !is_among_others && !is_worked_on && own.iter().all(|rule| rule.subject != member.name) {
                fault(format!("{} is now required", member.name));
            }
        }
        let swapped = ranks.iter().find(|a| ranks.iter().any(|b| a.0 < b.0 && a.1 > b.1 && a.2 != b.2));
        if let Some((.., name)) = swapped.filter(|_| !own.iter().any(|rule| rule.reorders())) {
            fault(format!("{name} comes later"));
        }
    }
    assert!(seen.len() > 900, "{}", seen.len());
    found
}

#[test]
fn each_difference_has_a_rule() {
    let found = uncovered(&rules::all().collect::<Vec<_>>());
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn a_difference_without_its_rule_is_found() {
    for (subject, expected) in [
        ("ZoneData", "ZoneData has no place"),
        ("ALLAROUND", "the value ALLAROUND is gone"),
        ("WhatToMeasure", "WhatToMeasure is now required"),
        ("Far", "Far has no place"),
        (".", "CharacteristicTypeEnum comes later"),
    ] {
        let found = uncovered(&rules::all().filter(|rule| rule.subject != subject).collect::<Vec<_>>());
        assert!(found.iter().any(|fault| fault.contains(expected)), "{subject}: {found:#?}");
    }
}

#[test]
fn each_rule_is_for_a_type_of_3_0() {
    let graph = Release::new(include_str!("../../../xsd/3.0/graph.json")).graph;
    let names = graph.complex_types.keys().chain(graph.simple_types.keys());
    let stems: Vec<&str> = names.filter_map(|name| local(name).strip_suffix("Type")).collect();
    for owner in rules::all().flat_map(|rule| rule.owners) {
        assert!(stems.iter().any(|stem| fit(owner, stem).is_some()), "{owner}");
    }
}
