//! An upgrade's warnings. The same one may apply to thousands of elements, and is given once.

use foldhash::HashMap;
use qif_model::{Error, Finding, Rule, Severity};

#[derive(Default)]
pub(super) struct Notes {
    /// The first offset, and how often.
    places: HashMap<(Rule, String), (usize, usize)>,
}

pub(super) fn warning(rule: Rule, message: String) -> Finding {
    let mut finding = Error::new(rule, message).into_finding();
    finding.severity = Severity::Warning;
    finding
}

impl Notes {
    pub(super) fn add(&mut self, offset: usize, rule: Rule, message: String) {
        let (first, count) = self.places.entry((rule, message)).or_insert((offset, 0));
        *first = offset.min(*first);
        *count += 1;
    }

    /// Each with its offset.
    pub(super) fn findings(&self) -> Vec<(usize, Finding)> {
        let mut all: Vec<_> = self.places.iter().collect();
        all.sort();
        let finding = |((rule, message), (offset, count)): (&(Rule, String), &(usize, usize))| {
            let message = if *count > 1 { format!("{message} ({count} times, first here)") } else { message.clone() };
            (*offset, warning(*rule, message))
        };
        all.into_iter().map(finding).collect()
    }
}
