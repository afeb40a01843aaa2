//! Characteristic measurements, joined to what they measure and judged against their
//! [`Requirement`](crate::requirement::Requirement), and the verdict on each part.

mod check;
pub(crate) mod csv;
mod effort;
mod judge;
mod measured;
mod measurement;
mod part;
mod plan;
mod required;
mod row;
mod status;
mod verdict;

use qif_model::Index;

pub use self::check::{Check, Conformance};
pub use self::csv::{write_csv, write_parts_csv, write_wide_csv};
pub(crate) use self::judge::MAIN_VALUES;
use self::measured::Results;
pub(crate) use self::measured::in_results;
pub use self::part::Part;
use self::plan::Plan;
pub use self::required::Unmeasured;
pub use self::row::{Outcome, Row};
pub use self::verdict::Verdict;
pub(crate) use self::verdict::title;

/// All that the index's first document says of its parts.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Inspection {
    /// As from [`rows`].
    pub rows: Vec<Row>,
    /// As from [`parts`].
    pub parts: Vec<Part>,
    /// Whether judging stopped at its limit. The rows and parts that it did not get to say so, and do not pass.
    pub is_over_limit: bool,
}

impl Inspection {
    /// Judges each measurement and each part.
    pub fn of(index: &Index<'_>) -> Self {
        let plan = Plan::new(index);
        let all = Results::all(&plan);
        let rows = Results::rows(&all, &plan);
        let parts = part::judged(&plan, &all, &rows);
        Self { rows, parts, is_over_limit: plan.effort.has_run_out() }
    }

    /// The measurements of one of its parts.
    pub fn rows_of<'i>(&'i self, part: &'i Part) -> impl Iterator<Item = &'i Row> {
        part.rows.iter().filter_map(|at| self.rows.get(*at))
    }
}

/// A row for each characteristic measurement of the index's first document, in order.
///
/// A broken reference or a unit that cannot be converted leaves cells empty, and is the row's reason.
pub fn rows(index: &Index<'_>) -> Vec<Row> {
    let plan = Plan::new(index);
    Results::rows(&Results::all(&plan), &plan)
}

/// The verdict on each part of the index's first document, in order. A document without results has none.
///
/// Give it the index of a [`DocumentSet`](qif_model::DocumentSet): a link that is not followed leaves a part incomplete.
pub fn parts(index: &Index<'_>) -> Vec<Part> {
    Inspection::of(index).parts
}
