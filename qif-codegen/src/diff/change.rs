//! A change, the list of them, and where they are noted.

use std::fmt;

use serde::Serialize;

use crate::data::Data;

/// What a release with these changes must raise in its version number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Nothing changed.
    None,
    /// Every caller still compiles. The API grew, or other documents are valid.
    Minor,
    /// Some caller no longer compiles.
    Major,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::None => "none",
            Self::Minor => "minor",
            Self::Major => "major",
        })
    }
}

/// One difference.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// The stable name of its kind, such as `field-removed`.
    pub rule: &'static str,
    /// Whether a caller that compiled before can fail to now.
    pub breaking: bool,
    /// The type, field, variant or method, from the root of the bindings.
    pub rust_path: String,
    /// The type, and after a slash the element or attribute.
    pub xsd_path: String,
    /// What was there.
    pub old: Option<String>,
    /// What is there now.
    pub new: Option<String>,
    /// The schema file.
    pub file: String,
    /// Where to look for what was removed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
}

/// All the differences between two APIs. It displays as text: a summary, then the changes by file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Diff {
    /// The gravest of the changes.
    pub verdict: Verdict,
    /// By file, then by Rust path.
    pub changes: Vec<Change>,
    /// Whether stored documents stay valid.
    pub data: Data,
}

impl Diff {
    pub(super) fn new(mut changes: Vec<Change>, data: Data) -> Self {
        changes.sort_by(|a, b| {
            (&a.file, &a.rust_path, a.rule, &a.xsd_path).cmp(&(&b.file, &b.rust_path, b.rule, &b.xsd_path))
        });
        changes.dedup();
        let verdict = changes.iter().map(|change| if change.breaking { Verdict::Major } else { Verdict::Minor }).max();
        Self { verdict: verdict.unwrap_or(Verdict::None), changes, data }
    }

    /// The verdict and the changes as a JSON object.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default() + "\n"
    }
}

/// Where changes are found, and the list that they go into.
pub(super) struct Site<'c> {
    pub(super) rust_path: String,
    pub(super) xsd_path: String,
    pub(super) file: &'c str,
    pub(super) changes: &'c mut Vec<Change>,
}

impl Site<'_> {
    pub(super) fn inside(&mut self, rust: &str, xsd: &str) -> Site<'_> {
        let joined = |path: &str, separator: &str, step: &str| {
            if step.is_empty() { path.to_owned() } else { format!("{path}{separator}{step}") }
        };
        Site {
            rust_path: joined(&self.rust_path, "::", rust),
            xsd_path: joined(&self.xsd_path, "/", xsd),
            file: self.file,
            changes: self.changes,
        }
    }

    /// Adds to the change that was noted last.
    pub(super) fn hint(&mut self, hint: String) {
        self.changes.last_mut().into_iter().for_each(|change| change.hint = Some(hint.clone()));
    }

    pub(super) fn hint_at(&mut self, names: &[&str]) {
        if !names.is_empty() {
            self.hint(format!("see {}", names.join(" or ")));
        }
    }

    /// Records a change, unless the two sides are the same. Says whether it did.
    pub(super) fn note(
        &mut self,
        rule: &'static str,
        breaking: bool,
        old: Option<String>,
        new: Option<String>,
    ) -> bool {
        let differs = old != new;
        if differs {
            let (rust_path, xsd_path, file) = (self.rust_path.clone(), self.xsd_path.clone(), self.file.to_owned());
            self.changes.push(Change { rule, breaking, rust_path, xsd_path, old, new, file, hint: None });
        }
        differs
    }
}
