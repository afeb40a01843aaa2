//! Whether the documents of one schema are valid in another. The answer errs on the safe side: what cannot be shown to
//! stay valid is an obstacle.

mod attributes;
mod content;
mod elements;
mod keys;
mod simple;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde::Serialize;

use self::keys::Keys;
use crate::Bindings;
use crate::graph::{Graph, Substitutions, local, shown, split};
use crate::values::Values;

/// What becomes of the documents that are valid in an old schema.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Compatibility {
    /// Each is valid in the new one as it is.
    Compatible,
    /// Each is, once it has the new namespace and the new version.
    CompatibleOnceRelabelled,
    /// Some are not, or it cannot be shown that all are.
    Incompatible,
}

impl fmt::Display for Compatibility {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Compatible => "compatible",
            Self::CompatibleOnceRelabelled => "compatible once the namespace and version are changed",
            Self::Incompatible => "incompatible",
        })
    }
}

/// A reason why a stored document can be invalid in the new schema.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct Obstacle {
    /// The old type or global element, and after a slash the element or attribute.
    pub xsd_path: String,
    /// What is no longer allowed there.
    pub reason: String,
}

/// The verdict on stored documents.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Data {
    /// It holds for documents that do nothing of what the caveats say.
    pub verdict: Compatibility,
    /// What prevents it even with the new namespace and version.
    pub obstacles: Vec<Obstacle>,
    /// What a document may have, and hardly any does, such as an `xsi:type` that adds nothing.
    pub caveats: Vec<Obstacle>,
}

impl Data {
    pub(crate) fn summary(&self) -> &'static str {
        match self.verdict {
            Compatibility::Compatible => "Every document of the old schema is valid in the new one.",
            Compatibility::CompatibleOnceRelabelled => {
                "Every document of the old schema is valid in the new one, once its namespace and version are changed."
            }
            Compatibility::Incompatible => {
                "A document of the old schema can be invalid in the new one, whatever its namespace and version."
            }
        }
    }
}

impl fmt::Display for Data {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (title, all) in
            [("What can make a stored document invalid", &self.obstacles), ("What rarely does", &self.caveats)]
        {
            if !all.is_empty() {
                writeln!(f, "{title}")?;
                all.iter().try_for_each(|Obstacle { xsd_path, reason }| writeln!(f, "    {xsd_path}: {reason}"))?;
                writeln!(f)?;
            }
        }
        write!(f, "stored data: {}", self.verdict)
    }
}

/// One of the two schemas.
struct Side<'g> {
    graph: &'g Graph,
    values: Values<'g>,
    substitutions: Substitutions<'g>,
    /// The URI of its documents' namespace.
    main: &'g str,
}

impl<'g> Side<'g> {
    fn of(Bindings { graph, api, .. }: &'g Bindings) -> Self {
        let main = graph.namespaces.get(&api.main).map_or("", String::as_str);
        Self { graph, values: Values::of(graph), substitutions: Substitutions::of(graph), main }
    }
}

/// A name as a document has it: the URI, and the local part.
type Expanded<'g> = (&'g str, &'g str);

struct Comparison<'g> {
    old: Side<'g>,
    new: Side<'g>,
    /// The types that only a root has, on which a fixed attribute may state a version.
    root_types: BTreeSet<&'g str>,
    has_new_version: bool,
    keys: Keys<'g>,
    descendants: BTreeMap<&'g str, Vec<&'g str>>,
    /// Old and new types, of which the second must allow what the first does.
    pending: Vec<(&'g str, &'g str)>,
    seen: BTreeSet<(&'g str, &'g str)>,
    /// Those that are simple, with the reason if it does not.
    outcomes: BTreeMap<(&'g str, &'g str), Result<(), String>>,
    /// Pairs of declarations, by their addresses.
    seen_elements: BTreeSet<[usize; 2]>,
    /// Pairs of types whose derived types have been compared, with what is blocked.
    seen_derived: BTreeSet<(&'g str, &'g str, [bool; 4])>,
    /// Namespaces in which open content has been looked at.
    seen_open: BTreeSet<(&'g str, String)>,
    obstacles: BTreeSet<Obstacle>,
    caveats: BTreeSet<Obstacle>,
}

impl<'g> Comparison<'g> {
    /// What a namespace of the old schema is in a document that has been relabelled.
    fn carried<'u>(&self, uri: &'u str) -> &'u str
    where
        'g: 'u,
    {
        if uri == self.old.main && !uri.is_empty() { self.new.main } else { uri }
    }

    fn old_name(&self, name: &'g str) -> Expanded<'g> {
        (self.carried(self.old.graph.uri(name)), local(name))
    }

    fn new_name(&self, name: &'g str) -> Expanded<'g> {
        (self.new.graph.uri(name), local(name))
    }

    /// A name as a graph has it, if that knows its namespace.
    fn key_in(graph: &Graph, (uri, local): Expanded<'_>) -> Option<String> {
        let prefix = graph.namespaces.iter().find(|(_, known)| *known == uri).map(|(prefix, _)| prefix);
        prefix.map(|prefix| format!("{prefix}:{local}")).or(uri.is_empty().then(|| local.to_owned()))
    }

    fn old_key(&self, (uri, local): Expanded<'_>) -> Option<String> {
        Self::key_in(
            self.old.graph,
            (if uri == self.new.main && !self.old.main.is_empty() { self.old.main } else { uri }, local),
        )
    }

    /// The new type that has an old one's name.
    fn namesake(&self, ty: &'g str) -> Option<&'g str> {
        let (graph, key) = (self.new.graph, Self::key_in(self.new.graph, self.old_name(ty)));
        let own = key.and_then(|key| {
            graph
                .complex_types
                .get_key_value(&key)
                .map(|(key, _)| key)
                .or(graph.simple_types.get_key_value(&key).map(|(key, _)| key))
        });
        own.map(String::as_str).or(Some(ty).filter(|ty| split(ty).0 == "xs"))
    }

    fn obstacle(&mut self, xsd_path: &str, reason: impl Into<String>) {
        self.obstacles.insert(Obstacle { xsd_path: xsd_path.to_owned(), reason: reason.into() });
    }

    fn caveat(&mut self, xsd_path: &str, reason: &str) {
        self.caveats.insert(Obstacle { xsd_path: xsd_path.to_owned(), reason: reason.to_owned() });
    }

    fn later(&mut self, old: &'g str, new: &'g str) {
        if self.seen.insert((old, new)) {
            self.pending.push((old, new));
        }
    }
}

pub(crate) fn compare(old: &Bindings, new: &Bindings) -> Data {
    let mut comparison = Comparison {
        old: Side::of(old),
        new: Side::of(new),
        root_types: elements::only_roots(&old.graph),
        has_new_version: false,
        keys: Keys::of(&old.graph, &new.graph),
        descendants: elements::descendants(&old.graph),
        pending: Vec::new(),
        seen: BTreeSet::new(),
        outcomes: BTreeMap::new(),
        seen_elements: BTreeSet::new(),
        seen_derived: BTreeSet::new(),
        seen_open: BTreeSet::new(),
        obstacles: BTreeSet::new(),
        caveats: BTreeSet::new(),
    };
    comparison.roots();
    while let Some((old, new)) = comparison.pending.pop() {
        comparison.types(old, new);
    }
    let Comparison { old, new, has_new_version, obstacles, caveats, .. } = comparison;
    let verdict = match (obstacles.is_empty(), old.main == new.main && !has_new_version) {
        (false, _) => Compatibility::Incompatible,
        (true, false) => Compatibility::CompatibleOnceRelabelled,
        (true, true) => Compatibility::Compatible,
    };
    Data { verdict, obstacles: obstacles.into_iter().collect(), caveats: caveats.into_iter().collect() }
}
