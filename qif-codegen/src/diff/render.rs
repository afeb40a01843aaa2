//! A diff as text, and the words that its other forms share.

use std::collections::BTreeMap;
use std::fmt;

use super::change::{Change, Diff};

/// A value cut to a length that fits a line. JSON has it whole.
pub(super) fn short(value: &str) -> String {
    value
        .char_indices()
        .nth(if value.starts_with("new(") { usize::MAX } else { 160 })
        .map_or(value.to_owned(), |(end, _)| format!("{}…", &value[..end]))
}

/// What a caller does about a breaking change.
pub(crate) fn advice(rule: &str) -> &'static str {
    match rule {
        "type-renamed" | "field-renamed" | "variant-renamed" => "Use the new name.",
        "type-removed" | "field-removed" | "method-removed" => {
            "Drop its uses, or look for its data among the additions."
        }
        "variant-removed" | "substitution-member-removed" => "Remove its `match` arms.",
        "variant-added" | "substitution-member-added" => "Add a `match` arm.",
        "required-field-added" | "constructor-changed" => {
            "Pass the new arguments, also to the constructors of derived types."
        }
        "cardinality-changed" => "Handle the `Option` or `Vec` that came or went.",
        "boxing-changed" => "Reading is mostly as before. Assign through the setter or `.into()`.",
        "base-changed" => "Other fields are inherited; see the new base.",
        "field-hides-inherited" => "Reach the inherited field through `.base`.",
        "type-moved" => "Import it from the root, or from its new module.",
        _ => "Use the new type.",
    }
}

impl Diff {
    /// The number of changes under each rule, breaking ones first.
    pub(super) fn counts(&self) -> BTreeMap<(bool, &'static str), usize> {
        let mut counts = BTreeMap::new();
        self.changes.iter().for_each(|change| *counts.entry((!change.breaking, change.rule)).or_default() += 1);
        counts
    }

    pub(super) fn headline(&self) -> String {
        let breaking = self.changes.iter().filter(|change| change.breaking).count();
        format!("{} changes, of which {breaking} break callers", self.changes.len())
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} (marked !)", self.headline())?;
        for ((is_safe, rule), count) in self.counts() {
            writeln!(f, "{count:>7} {} {rule}", if is_safe { ' ' } else { '!' })?;
        }
        for changes in self.changes.chunk_by(|a, b| a.file == b.file) {
            writeln!(f, "\nIn {}", changes[0].file)?;
            let mut sorted: Vec<&Change> = changes.iter().collect();
            sorted.sort_by_key(|change| (!change.breaking, change.rule != "type-renamed"));
            for Change { breaking, rule, rust_path, xsd_path, old, new, .. } in sorted {
                let values = [old, new].map(|value| value.as_deref().map_or("nothing".to_owned(), short));
                let subject = if *rule == "type-renamed" { String::new() } else { format!("{rust_path}: ") };
                writeln!(
                    f,
                    "  {} {rule:<27} {subject}{} -> {}  ({xsd_path})",
                    if *breaking { '!' } else { ' ' },
                    values[0],
                    values[1]
                )?;
            }
        }
        writeln!(f, "\n{}\nverdict: {}", self.data, self.verdict)
    }
}
