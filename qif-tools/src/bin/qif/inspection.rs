//! What `results` and `parts` share: judging many files, and the exit status that gates on them.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use qif_model::{AnyDocument, DocumentSet, Error, Result, Rule};
use qif_tools::results::{Inspection, Part, Row, Verdict};

use crate::Status;
use crate::batch::{self, Outcome};
use crate::input::{Reading, expand};
use crate::output::{self, counted};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Table,
    Csv,
    Json,
}

#[derive(Args)]
pub(crate) struct Options {
    /// Documents with results, or folders whose *.qif files are read; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// How to print the rows
    #[arg(long, value_enum, default_value = "table")]
    pub(crate) format: Format,
    /// Exit with 1 unless there are parts and every one passes
    #[arg(long)]
    deny_failures: bool,
}

pub(crate) struct Inspected {
    files: Vec<(String, Inspection)>,
    pub(crate) has_many_files: bool,
    /// Files that were named, have no part, and are no other file's plan.
    idle: Vec<PathBuf>,
    pub(crate) outcome: Outcome,
}

impl Inspected {
    pub(crate) fn read(options: &Options, reading: &Reading) -> Result<Self> {
        let paths = expand(&options.files)?;
        let named: HashSet<&Path> = options.files.iter().map(PathBuf::as_path).collect();
        let has_many_files = paths != options.files || paths.len() > 1;
        let inspect = |documents: &DocumentSet<AnyDocument>| {
            let others = documents.documents().skip(1).filter_map(|(path, _)| path.map(PathBuf::from));
            Ok((Inspection::of(&documents.index()), Vec::from_iter(others)))
        };
        let (mut files, mut idle, mut linked) = (Vec::new(), Vec::new(), HashSet::new());
        let mut outcome = batch::each(&paths, reading, inspect, |path, (inspection, others)| {
            if !inspection.parts.is_empty() {
                linked.extend(others);
            } else if named.contains(path) {
                idle.push(path.to_owned());
            }
            files.push((path.display().to_string(), inspection));
        })?;
        for (file, _) in files.iter().filter(|(_, inspection)| inspection.is_over_limit) {
            let message = "its measurements and parts share more than the limit, and not all were judged";
            outcome.status = outcome.status.max(Status::after(&Error::new(Rule::Limit, format!("{file}: {message}"))));
        }
        idle.retain(|path| !path.canonicalize().is_ok_and(|path| linked.contains(&path)));
        Ok(Self { files, has_many_files, idle, outcome })
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = (&str, &Row)> {
        self.files.iter().flat_map(|(file, inspection)| inspection.rows.iter().map(move |row| (&**file, row)))
    }

    pub(crate) fn parts(&self) -> impl Iterator<Item = (&str, &Part)> {
        self.files.iter().flat_map(|(file, inspection)| inspection.parts.iter().map(move |part| (&**file, part)))
    }

    /// Such as `4 parts: 3 PASS, 1 FAIL, 0 INCOMPLETE`.
    pub(crate) fn tally(&self) -> String {
        let with = |verdict| format!("{} {verdict}", self.parts().filter(|(_, part)| part.verdict == verdict).count());
        let counts = [Verdict::Pass, Verdict::Fail, Verdict::Incomplete].map(with);
        format!("{}: {}", counted(self.parts().count(), "part"), counts.join(", "))
    }

    fn objection(&self) -> Option<String> {
        let count = self.parts().count();
        match (self.parts().filter(|(_, part)| part.verdict != Verdict::Pass).count(), self.idle.first()) {
            (0, Some(file)) => Some(format!("{} has no inspected part", file.display())),
            (0, None) => (count == 0).then(|| "there is no inspected part".to_owned()),
            (denied, _) => Some(format!("{denied} of {} did not pass", counted(count, "part"))),
        }
    }

    /// Prints, and gives the exit status.
    pub(crate) fn finish(&self, options: &Options, print: impl FnOnce() -> Result<()>) -> Status {
        let status = self.outcome.status.with(print());
        let Some(objection) = self.objection().filter(|_| options.deny_failures) else { return status };
        output::say(&format!("error: {}", output::printable(&objection)));
        status.max(Status::Faulty)
    }
}
