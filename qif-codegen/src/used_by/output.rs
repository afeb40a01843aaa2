//! What was found, as text, Markdown and JSON.

use std::collections::BTreeSet;
use std::fmt;

use serde::Serialize;

use crate::data::Compatibility;
use crate::diff::change::{Change, Verdict};
use crate::diff::guide::cell;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub(super) struct Use {
    pub(super) file: String,
    pub(super) line: usize,
}

/// A change, and where a program meets it.
#[derive(Debug, Serialize)]
pub(super) struct Met {
    #[serde(flatten)]
    pub(super) change: Change,
    pub(super) instead: String,
    /// The lines that name it.
    pub(super) uses: BTreeSet<Use>,
    /// The other lines that a value of the changed type can reach.
    pub(super) reaches: BTreeSet<Use>,
}

#[derive(Debug, Serialize)]
struct DataVerdict {
    verdict: Compatibility,
}

/// The changes that a program can meet, in the order of its lines.
#[derive(Debug, Serialize)]
pub struct Impact {
    /// The gravest of them.
    pub verdict: Verdict,
    changes: Vec<Met>,
    data: DataVerdict,
}

fn listed(uses: &BTreeSet<Use>) -> String {
    uses.iter().map(|Use { file, line }| format!("{file}:{line}")).collect::<Vec<_>>().join(" ")
}

impl Impact {
    pub(super) fn new(mut changes: Vec<Met>, data: Compatibility) -> Self {
        changes.sort_by(|a, b| a.uses.first().cmp(&b.uses.first()));
        let verdict = changes.iter().map(|met| if met.change.breaking { Verdict::Major } else { Verdict::Minor }).max();
        Self { verdict: verdict.unwrap_or(Verdict::None), changes, data: DataVerdict { verdict: data } }
    }

    fn headline(&self) -> String {
        format!("The program can meet {} of the changes", self.changes.len())
    }

    /// As the whole diff's, with more in each change.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }

    /// A table with a row for each change.
    pub fn to_markdown(&self) -> String {
        let row = |Met { change, instead, uses, reaches }: &Met| {
            let (path, instead) = (cell(Some(&change.rust_path)), instead.replace('|', "\\|"));
            format!("| {} | {path} | {} | {instead} | {} |\n", listed(uses), change.rule, listed(reaches))
        };
        let rows: String = self.changes.iter().map(row).collect();
        let titles =
            "| Where | Rust | Change | What to write | Its value also reaches |\n| --- | --- | --- | --- | --- |\n";
        let table = if rows.is_empty() { rows } else { format!("{titles}{rows}\n") };
        let (headline, data, verdict) = (self.headline(), self.data.verdict, self.verdict);
        format!("# Migration guide\n\n{headline}. Stored documents: {data}.\n\n{table}Verdict: **{verdict}**\n")
    }
}

impl fmt::Display for Impact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n", self.headline())?;
        for Met { change, instead, uses, reaches } in &self.changes {
            let also =
                if reaches.is_empty() { String::new() } else { format!(" Its value also reaches {}", listed(reaches)) };
            writeln!(f, "{}: {} {}\n    {instead}{also}", listed(uses), change.rule, change.rust_path)?;
        }
        writeln!(f, "\nstored data: {}\nverdict: {}", self.data.verdict, self.verdict)
    }
}
