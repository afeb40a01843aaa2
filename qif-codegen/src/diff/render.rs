//! A diff for people: as text, and as a migration guide in Markdown.

use std::collections::BTreeMap;
use std::fmt::{self, Write};

use super::change::{Change, Diff};

/// A value cut to a length that fits a line. JSON has it whole.
fn short(value: &str) -> String {
    value.char_indices().nth(160).map_or(value.to_owned(), |(end, _)| format!("{}…", &value[..end]))
}

/// What a caller does about a breaking change.
fn advice(rule: &str) -> &'static str {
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
    fn counts(&self) -> BTreeMap<(bool, &'static str), usize> {
        let mut counts = BTreeMap::new();
        self.changes.iter().for_each(|change| *counts.entry((!change.breaking, change.rule)).or_default() += 1);
        counts
    }

    fn headline(&self) -> String {
        let breaking = self.changes.iter().filter(|change| change.breaking).count();
        format!("{} changes, of which {breaking} break callers", self.changes.len())
    }

    fn by_file(&self) -> impl Iterator<Item = &[Change]> {
        self.changes.chunk_by(|a, b| a.file == b.file)
    }

    /// A migration guide: what to do about each kind of change, the renamed types, then each file's
    /// breaking changes with the rest folded away.
    pub fn to_markdown(&self) -> String {
        let mut out = String::new();
        // Writing to a string cannot fail.
        _ = self.markdown(&mut out);
        out
    }

    fn markdown(&self, out: &mut String) -> fmt::Result {
        let cell = |value: Option<&str>| {
            value.map_or(String::new(), |value| format!("`{}`", short(value).replace('|', "\\|").replace('`', "'")))
        };
        let table = |out: &mut String, changes: &[&Change]| {
            writeln!(out, "| Rust | XSD | Change | Was | Is |\n| --- | --- | --- | --- | --- |")?;
            for Change { rust_path, xsd_path, rule, old, new, .. } in changes {
                writeln!(
                    out,
                    "| `{rust_path}` | `{xsd_path}` | {rule} | {} | {} |",
                    cell(old.as_deref()),
                    cell(new.as_deref())
                )?;
            }
            writeln!(out)
        };
        writeln!(out, "# Migration guide\n\n{}.\n", self.headline())?;
        if !self.changes.is_empty() {
            writeln!(
                out,
                "## Summary\n\n| Change | Count | Breaks callers | What to do |\n| --- | ---: | --- | --- |"
            )?;
            for ((is_safe, rule), count) in self.counts() {
                writeln!(
                    out,
                    "| {rule} | {count} | {} |",
                    if is_safe { "no | Nothing.".to_owned() } else { format!("yes | {}", advice(rule)) }
                )?;
            }
            writeln!(out)?;
        }
        let renamed: Vec<&Change> = self.changes.iter().filter(|change| change.rule == "type-renamed").collect();
        if !renamed.is_empty() {
            writeln!(
                out,
                "## Renamed types\n\nThese pairs are likely, not certain. Replace these names first.\n\n| Was | Is |\n| --- | --- |"
            )?;
            renamed.iter().try_for_each(|change| {
                writeln!(out, "| {} | {} |", cell(change.old.as_deref()), cell(change.new.as_deref()))
            })?;
            writeln!(out)?;
        }
        for changes in self.by_file() {
            let (breaking, safe): (Vec<_>, Vec<_>) =
                changes.iter().filter(|change| change.rule != "type-renamed").partition(|change| change.breaking);
            if breaking.len() + safe.len() > 0 {
                writeln!(out, "## In {}\n", changes[0].file)?;
            }
            if !breaking.is_empty() {
                table(out, &breaking)?;
            }
            if !safe.is_empty() {
                writeln!(out, "<details><summary>{} changes that break no caller</summary>\n", safe.len())?;
                table(out, &safe)?;
                writeln!(out, "</details>\n")?;
            }
        }
        writeln!(out, "Verdict: **{}**", self.verdict)
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} (marked !)", self.headline())?;
        for ((is_safe, rule), count) in self.counts() {
            writeln!(f, "{count:>7} {} {rule}", if is_safe { ' ' } else { '!' })?;
        }
        for changes in self.by_file() {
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
        writeln!(f, "\nverdict: {}", self.verdict)
    }
}
