//! What the careful pass has found, within the limit on findings.

use foldhash::HashMap;

use crate::error::finding::{Finding, Rule, Severity};

/// Warnings of one rule about one name.
struct Kind {
    /// Its first finding, by position.
    first: usize,
    count: usize,
}

#[derive(Default)]
pub(super) struct Findings<'t> {
    /// Each with its offset.
    kept: Vec<(usize, Finding)>,
    errors: usize,
    warnings: usize,
    kinds: HashMap<(Rule, &'t str), Kind>,
}

impl<'t> Findings<'t> {
    pub(super) fn errors(&self) -> usize {
        self.errors
    }

    pub(super) fn last_mut(&mut self) -> Option<&mut Finding> {
        self.kept.last_mut().map(|(_, finding)| finding)
    }

    pub(super) fn error(&mut self, offset: usize, rule: Rule, message: String) {
        self.errors += 1;
        self.kept.push((offset, Finding::new(rule, message)));
    }

    /// Beyond the limit, a warning of a kind that has been met is only counted.
    pub(super) fn warn(&mut self, offset: usize, kind: (Rule, &'t str), message: &dyn Fn() -> String, limit: usize) {
        // Names need not repeat, so there is room for only so many.
        let has_room = self.kinds.len() < limit / 2 || self.kinds.contains_key(&kind);
        let kind @ (rule, _) = if has_room { kind } else { (kind.0, "") };
        let Kind { count, .. } = self.kinds.entry(kind).or_insert(Kind { first: self.kept.len(), count: 0 });
        *count += 1;
        self.warnings += 1;
        if *count == 1 || self.warnings <= limit {
            self.kept.push((offset, Finding { severity: Severity::Warning, ..Finding::new(rule, message()) }));
        }
    }

    /// With more warnings than the limit, the first of each kind stands for all.
    pub(super) fn finish(mut self, limit: usize) -> Vec<(usize, Finding)> {
        if self.warnings <= limit {
            return self.kept;
        }
        let mut stays: Vec<bool> = self.kept.iter().map(|(_, finding)| finding.severity == Severity::Error).collect();
        for ((rule, name), Kind { first, count }) in self.kinds {
            stays[first] = true;
            let about = if name.is_empty() { "other names" } else { name };
            if count > 1 {
                self.kept[first].1.message += &format!("; {count} warnings in all of the rule {rule} about {about}");
            }
        }
        self.kept.into_iter().zip(stays).filter_map(|(finding, stays)| stays.then_some(finding)).collect()
    }
}
