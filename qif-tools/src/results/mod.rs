//! Characteristic measurements, joined to what they measure and judged against their
//! [`Requirement`](crate::requirement::Requirement), and the verdict on each part.

mod check;
pub(crate) mod csv;
pub(crate) mod effort;
mod judge;
mod measured;
mod measurement;
mod part;
pub(crate) mod plan;
mod required;
mod row;
mod status;
mod verdict;

use qif_model::{Index, Node};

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
        Evidence::of(&Plan::new(index)).inspection
    }

    /// The measurements of one of its parts.
    pub fn rows_of<'i>(&'i self, part: &'i Part) -> impl Iterator<Item = &'i Row> {
        part.rows.iter().filter_map(|at| self.rows.get(*at))
    }
}

/// An inspection, with the elements that it rests on.
pub(crate) struct Evidence<'d> {
    pub(crate) inspection: Inspection,
    /// For each row, the measurement and its item. One whose item cannot be reached stands in for that.
    pub(crate) measurements: Vec<(Node<'d>, Node<'d>)>,
    /// For each part, its component and its results.
    pub(crate) parts: Vec<part::Sources<'d>>,
}

impl<'d> Evidence<'d> {
    pub(crate) fn of(plan: &Plan<'_, 'd>) -> Self {
        let all = Results::all(plan);
        let rows = Results::rows(&all, plan);
        let (parts, sources) = part::judged(plan, &all, &rows).into_iter().unzip();
        let measurements = all.iter().flat_map(|results| &results.measurements);
        Self {
            measurements: measurements
                .map(|one| (one.node, one.characteristic.chain.item.unwrap_or(one.node)))
                .collect(),
            inspection: Inspection { rows, parts, is_over_limit: plan.effort.has_run_out() },
            parts: sources,
        }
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
