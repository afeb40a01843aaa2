//! The rule that gives a part its verdict, and the words for why.

use std::collections::HashSet;
use std::fmt;
use std::sync::Arc;

use qif_model::Id;

use super::effort::OVER_LIMIT;
use super::status::Status;
use super::{Conformance, Outcome, Row, Unmeasured};

/// Whether a part is good.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    /// The file says PASS of it, each item that has a requirement was measured, and each measurement passes.
    Pass,
    /// The numbers fail it, or the file says FAIL or REWORK of it or of anything in it.
    Fail,
    /// Neither can be told.
    Incomplete,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Pass => "PASS",
            Self::Fail => "FAIL",
            Self::Incomplete => "INCOMPLETE",
        })
    }
}

/// All that bears on one part's verdict.
#[derive(Default)]
pub(super) struct Case<'r> {
    pub(super) statuses: Vec<String>,
    pub(super) failures: Vec<String>,
    pub(super) doubts: Vec<String>,
    pub(super) rows: Vec<&'r Row>,
    pub(super) unmeasured: Vec<Arc<Unmeasured>>,
    /// Then it may lack some of all these.
    pub(super) is_over_limit: bool,
}

/// What the drawing calls a characteristic: its designator and its name, or failing those its kind and id.
pub(crate) fn title(designator: &str, name: &str, kind: &str, item_id: Option<Id>) -> String {
    match (designator, name) {
        ("", "") => item_id.map_or(kind.to_owned(), |id| format!("{kind} item {id}")),
        (only, "") | ("", only) => only.to_owned(),
        _ if designator == name => name.to_owned(),
        _ => format!("{designator} {name}"),
    }
}

/// Such as `2 measurements failed (Bore, Depth)`. `None` for none.
fn listed(titles: impl ExactSizeIterator<Item = String>, noun: &str, predicate: &str) -> Option<String> {
    const SHOWN: usize = 4;
    let count = titles.len();
    let mut seen = HashSet::new();
    let mut names: Vec<String> = titles.filter(|title| seen.insert(title.clone())).take(SHOWN + 1).collect();
    if let Some(more) = names.get_mut(SHOWN) {
        *more = "…".to_owned();
    }
    (count > 0)
        .then(|| format!("{count} {noun}{} {predicate} ({})", if count == 1 { "" } else { "s" }, names.join(", ")))
}

impl<'r> Case<'r> {
    pub(super) fn with(&self, outcome: Outcome) -> Vec<&'r Row> {
        self.rows.iter().copied().filter(|row| row.outcome == outcome).collect()
    }

    pub(super) fn status(&self) -> &str {
        let rank = |word: &&String| match Status::of_word(word) {
            Status::Fail => 0,
            Status::Pass => 2,
            _ => 1,
        };
        self.statuses.iter().min_by_key(rank).map_or("", String::as_str)
    }

    pub(super) fn verdict(&self) -> (Verdict, String) {
        let measurements = |rows: Vec<&Row>, predicate: &str| {
            let titles = rows.iter().map(|row| title(&row.designator, &row.name, &row.kind, row.item_id));
            listed(titles, "measurement", predicate)
        };
        let (by_numbers, by_word) =
            self.with(Outcome::Failed).into_iter().partition(|row| row.computed_status == Some(Conformance::Fail));
        let (status, said) = (Status::of_word(self.status()), format!("the file says {} of the part", self.status()));
        let failures = [
            measurements(by_numbers, "failed"),
            measurements(by_word, "failed on the file's word"),
            (status == Status::Fail).then(|| said.clone()),
        ];
        let failures: Vec<String> = failures.into_iter().flatten().chain(self.failures.clone()).collect();

        let items = self
            .unmeasured
            .iter()
            .map(|item| title(&item.designator, &item.name, item.requirement.kind(), item.item_id));
        let gaps = [
            self.is_over_limit.then(|| OVER_LIMIT.to_owned()),
            (self.rows.is_empty() && !self.is_over_limit).then(|| "it has no measurements".to_owned()),
            measurements(self.with(Outcome::Unchecked), "could not be checked"),
            listed(items, "item", "not measured"),
            (!matches!(status, Status::Pass | Status::Fail)).then_some(said),
        ];
        let doubts: Vec<String> = self.doubts.iter().cloned().chain(gaps.into_iter().flatten()).collect();

        if !failures.is_empty() {
            return (Verdict::Fail, [failures, doubts].concat().join("; "));
        }
        if !doubts.is_empty() {
            return (Verdict::Incomplete, doubts.join("; "));
        }
        let on_word = measurements(self.with(Outcome::PassedOnWord), "passed on the file's word");
        let is_rounded = |row: &&Row| row.checks.iter().any(|check| check.depends_on_rounding);
        let rounded = measurements(self.rows.iter().copied().filter(is_rounded).collect(), "passed only as rounded");
        let has_requirement = self.rows.iter().any(|row| row.outcome.is_pass());
        let all = if has_requirement {
            "each requirement was measured and passes"
        } else {
            "the file says PASS, and has no requirement to check"
        };
        (Verdict::Pass, std::iter::once(all.to_owned()).chain(on_word).chain(rounded).collect::<Vec<_>>().join("; "))
    }
}
