//! What a plan or a model has to be measured, and finding it by what a user calls it.

use std::collections::HashMap;
use std::sync::Arc;

use qif_model::{Error, Id, Index, Node, Result, Rule};

use super::Measured;
use crate::chain::Chain;
use crate::characteristics::{Characteristic, starts};
use crate::requirement::Requirement;
use crate::results::plan::Plan;

pub(super) struct Entry<'d> {
    pub(super) chain: Chain<'d>,
    /// Its item, or in a model its nominal.
    pub(super) start: Node<'d>,
    pub(super) features: Vec<Chain<'d>>,
    pub(super) named_features: NamedFeatures<'d>,
    pub(super) requirement: Arc<Requirement>,
}

impl Entry<'_> {
    /// Whether its features are measured one by one. Those of a distance or an angle are its ends.
    pub(super) fn is_pattern(&self) -> bool {
        self.features.len() > 1 && !self.chain.kind().ends_with("Between")
    }

    fn has_features(&self, names: &str) -> bool {
        let is_own = |name: &str| self.named_features.0.contains_key(&plain(name));
        is_own(names) || names.split(';').all(is_own)
    }

    fn described(&self) -> String {
        format!("{} {}", self.chain.kind(), self.start.id().map_or(0, |id| id.0))
    }
}

#[derive(Default)]
pub(super) struct Catalogue<'d> {
    pub(super) entries: Vec<Entry<'d>>,
    by_id: HashMap<Id, Vec<usize>>,
    by_name: HashMap<String, Vec<usize>>,
    by_designator: HashMap<String, Vec<usize>>,
    features: NamedFeatures<'d>,
}

/// Spreadsheets and people are careless about blanks.
fn plain(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn listed(names: impl ExactSizeIterator<Item = String>) -> String {
    const MOST: usize = 8;
    let more = if names.len() > MOST { format!(" and {} more", names.len() - MOST) } else { String::new() };
    names.take(MOST).collect::<Vec<_>>().join(", ") + &more
}

/// Features by what a sheet calls them: their name, and then their id where several have that name.
#[derive(Default)]
pub(super) struct NamedFeatures<'d>(HashMap<String, Vec<Chain<'d>>>);

fn numbered(feature: Chain<'_>) -> String {
    format!("{} #{}", plain(&feature.label()), feature.links().find_map(Node::id).map_or(0, |id| id.0))
}

impl<'d> NamedFeatures<'d> {
    fn of(features: impl Iterator<Item = Chain<'d>>) -> Self {
        let mut named = Self::default();
        for feature in features {
            for name in [plain(&feature.label()), numbered(feature)] {
                let namesakes = named.0.entry(name).or_default();
                if namesakes.last().is_none_or(|last| numbered(*last) != numbered(feature)) {
                    namesakes.push(feature);
                }
            }
        }
        named
    }

    pub(super) fn label(&self, feature: Chain<'_>) -> String {
        if self.0.get(&plain(&feature.label())).is_some_and(|all| all.len() > 1) {
            numbered(feature)
        } else {
            feature.label()
        }
    }

    fn find(&self, name: &str) -> Result<Option<Chain<'d>>> {
        match self.0.get(&plain(name)).map_or(&[][..], Vec::as_slice) {
            [] => Ok(None),
            [only] => Ok(Some(*only)),
            several => {
                let labels = listed(several.iter().copied().map(numbered));
                Err(Error::new(Rule::AmbiguousName, format!("several features are called {name:?}: {labels}")))
            }
        }
    }
}

impl<'d> Catalogue<'d> {
    pub(super) fn of(index: &Index<'d>) -> Result<Self> {
        let plan = Plan::new(index);
        let (roots, (items, nominals)) = (plan.roots(), starts(&plan));
        let mut catalogue = Self::default();
        for start in if items.is_empty() { nominals } else { items } {
            let requirement = Characteristic::of(&plan, start)?.requirement;
            let (chain, at) = (Chain::of(index, start)?, catalogue.entries.len());
            start.id().into_iter().for_each(|id| catalogue.by_id.entry(id).or_default().push(at));
            chain.name().iter().for_each(|name| catalogue.by_name.entry(plain(name)).or_default().push(at));
            chain.designator().iter().for_each(|name| catalogue.by_designator.entry(plain(name)).or_default().push(at));
            let features = chain.features(index)?;
            let named_features = NamedFeatures::of(features.iter().copied());
            catalogue.entries.push(Entry { chain, start, features, named_features, requirement });
        }
        if catalogue.entries.is_empty() {
            return Err(Error::new(Rule::MissingElement, "the document has no characteristics to record values of"));
        }
        let listed = |path| roots.iter().filter_map(move |root| root.find(path)).flat_map(Node::children);
        let has_items = listed("Features/FeatureItems").next().is_some();
        let features = listed(if has_items { "Features/FeatureItems" } else { "Features/FeatureNominals" });
        catalogue.features = NamedFeatures::of(features.filter_map(|feature| Chain::of(index, feature).ok()));
        Ok(catalogue)
    }

    /// Those that have all that a measurement calls its characteristic by.
    fn candidates(&self, measured: &Measured) -> Result<(Vec<usize>, String)> {
        let under =
            |table: &HashMap<String, Vec<usize>>, name: &str| table.get(&plain(name)).cloned().unwrap_or_default();
        let mut clues = Vec::new();
        if let Some(id) = measured.id {
            clues.push((format!("the id {id}"), self.by_id.get(&id).cloned().unwrap_or_default()));
        }
        if let Some(name) = &measured.name {
            let named = Some(under(&self.by_name, name)).filter(|named| !named.is_empty());
            clues.push((format!("the name {name:?}"), named.unwrap_or_else(|| under(&self.by_designator, name))));
        }
        if let Some(designator) = &measured.designator {
            clues.push((format!("the designator {designator:?}"), under(&self.by_designator, designator)));
        }
        let unknown = |called: &str| Error::new(Rule::UnknownName, format!("no characteristic has {called}"));
        if let Some((called, _)) = clues.iter().find(|(_, fitting)| fitting.is_empty()) {
            return Err(unknown(called));
        }
        let called = clues.iter().map(|(called, _)| &**called).collect::<Vec<_>>().join(" and ");
        let mut fitting =
            clues.iter().map(|(_, fitting)| fitting).min_by_key(|fitting| fitting.len()).cloned().unwrap_or_default();
        fitting.retain(|at| clues.iter().all(|(_, others)| others.binary_search(at).is_ok()));
        if fitting.is_empty() { Err(unknown(&called)) } else { Ok((fitting, called)) }
    }

    /// One of its own, or another of their kind: some plans list just the first hole of a pattern.
    fn feature_of(&self, entry: &Entry<'d>, name: &str) -> Result<Option<Chain<'d>>> {
        let is_alike = |other: &Chain<'_>| entry.features.first().is_none_or(|own| own.kind() == other.kind());
        match entry.named_features.find(name)? {
            None => Ok(self.features.find(name)?.filter(is_alike)),
            own => Ok(own),
        }
    }

    /// The features that a text names: one, or several with `;` between them.
    fn features_named(&self, entry: &Entry<'d>, names: &str) -> Result<Vec<Chain<'d>>> {
        if let Some(only) = self.feature_of(entry, names)? {
            return Ok(vec![only]);
        }
        let one = |name: &str| {
            self.feature_of(entry, name)?.ok_or_else(|| {
                let own = listed(entry.features.iter().map(|feature| feature.label()));
                let expected = if own.is_empty() { String::new() } else { format!("; expected {own}") };
                Error::new(
                    Rule::UnknownName,
                    format!("{} has no feature {:?}{expected}", entry.chain.label(), name.trim()),
                )
            })
        };
        names.split(';').map(one).collect()
    }

    /// The characteristic that was measured, and the features that the measurement must name itself.
    pub(super) fn find(&self, measured: &Measured) -> Result<(usize, Vec<Chain<'d>>)> {
        let (mut fitting, called) = self.candidates(measured)?;
        let narrow = |fitting: &mut Vec<usize>, fits: &dyn Fn(&Entry<'d>) -> bool| {
            if fitting.len() > 1 && fitting.iter().any(|at| fits(&self.entries[*at])) {
                fitting.retain(|at| fits(&self.entries[*at]));
            }
        };
        if let Some(kind) = &measured.kind {
            narrow(&mut fitting, &|entry| entry.chain.kind().eq_ignore_ascii_case(kind));
        }
        if let Some(names) = &measured.feature {
            narrow(&mut fitting, &|entry| entry.has_features(names));
        }
        let [at] = fitting[..] else {
            let all = listed(fitting.iter().map(|at| self.entries[*at].described()));
            return Err(Error::new(
                Rule::AmbiguousName,
                format!("several characteristics have {called}: {all}; give its id"),
            ));
        };
        let entry = &self.entries[at];
        match &measured.feature {
            Some(names) => {
                let features = self.features_named(entry, names)?;
                Ok((at, if entry.is_pattern() || !entry.has_features(names) { features } else { Vec::new() }))
            }
            None if entry.is_pattern() => {
                let labels = listed(entry.features.iter().map(|feature| feature.label()));
                let message =
                    format!("{} has several features; name the one that was measured: {labels}", entry.chain.label());
                Err(Error::new(Rule::AmbiguousName, message))
            }
            None => Ok((at, Vec::new())),
        }
    }
}
