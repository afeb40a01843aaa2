//! Warnings. The same one may apply to thousands of elements, and is given once.

use foldhash::HashMap;
use qif_model::{Error, Finding, Index, Node, Rule, Severity};

/// A place is an offset in a text, or else a number in turn and a path.
#[derive(Default)]
pub(crate) struct Notes<Place = (usize, String)> {
    /// The first place, and how often.
    places: HashMap<(Rule, String), (Place, usize)>,
}

pub(crate) fn warning(rule: Rule, message: String) -> Finding {
    let mut finding = Error::new(rule, message).into_finding();
    finding.severity = Severity::Warning;
    finding
}

impl<Place: Ord + Clone> Notes<Place> {
    pub(crate) fn add(&mut self, place: Place, rule: Rule, message: String) {
        let (first, count) = self.places.entry((rule, message)).or_insert((place.clone(), 0));
        *first = place.min(first.clone());
        *count += 1;
    }

    /// Each with its place.
    pub(crate) fn findings(&self) -> Vec<(Place, Finding)> {
        let mut all: Vec<_> = self.places.iter().collect();
        all.sort();
        let finding = |((rule, message), (place, count)): (&(Rule, String), &(Place, usize))| {
            let message = if *count > 1 { format!("{message} ({count} times, first here)") } else { message.clone() };
            (place.clone(), warning(*rule, message))
        };
        all.into_iter().map(finding).collect()
    }
}

impl Notes {
    pub(crate) fn add_at(&mut self, index: &Index<'_>, element: Node<'_>, rule: Rule, message: String) {
        let turn = self.places.len();
        let place = || ((turn, index.path(element).unwrap_or_default()), 0);
        self.places.entry((rule, message)).or_insert_with(place).1 += 1;
    }

    pub(crate) fn into_findings(self) -> Vec<Finding> {
        let mut placed = self.findings();
        placed.sort_by_key(|((turn, _), _)| *turn);
        let with_path = |((_, path), mut finding): ((usize, String), Finding)| {
            finding.path = path;
            finding
        };
        placed.into_iter().map(with_path).collect()
    }
}
