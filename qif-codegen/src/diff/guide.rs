//! A diff as a migration guide in Markdown.

use std::collections::BTreeMap;
use std::fmt::{self, Write};

use super::change::{Change, Diff};
use super::render::{advice, short};
use super::systematic::{Systematic, member_of, split};

/// A longer list ends in its count. JSON has it whole.
const LONGEST_LIST: usize = 12;
const MOST_OBSTACLES: usize = 40;

pub(crate) fn cell(value: Option<&str>) -> String {
    value.map_or(String::new(), |value| format!("`{}`", short(value).replace('|', "\\|").replace('`', "'")))
}

fn listed(names: Vec<&str>, most: usize) -> String {
    let shown = names.iter().take(most).map(|name| cell(Some(name))).collect::<Vec<_>>().join(", ");
    if names.len() > most { format!("{shown} and {} more", names.len() - most) } else { shown }
}

fn owner_of(change: &Change) -> &str {
    member_of(change).and_then(|_| change.rust_path.rsplit_once("::")).map_or(&change.rust_path, |(owner, _)| owner)
}

fn place_of(change: &Change) -> &str {
    if change.rust_path == "SCHEMA" { &change.xsd_path } else { &change.rust_path }
}

fn systematic(out: &mut String, title: &str, all: &[Systematic<'_>]) -> fmt::Result {
    if all.is_empty() {
        return Ok(());
    }
    writeln!(out, "{title}\n\n| Change | Count | For example in | Was | Is |\n| --- | ---: | --- | --- | --- |")?;
    for Systematic { what, changes } in all {
        let Some(example) = changes.first() else { continue };
        let place = Some(place_of(example)).filter(|place| example.old.as_deref() != Some(place));
        let [place, was, is] = [place, example.old.as_deref(), example.new.as_deref()].map(cell);
        writeln!(out, "| {} | {} | {place} | {was} | {is} |", what.replace('|', "\\|"), changes.len())?;
    }
    writeln!(out)
}

/// A row for each change. What only came or went shares one with its like.
fn table(out: &mut String, changes: &[&Change]) -> fmt::Result {
    let mut lists: BTreeMap<(&str, &str), Vec<&Change>> = BTreeMap::new();
    writeln!(out, "| Rust | XSD | Change | Was | Is |\n| --- | --- | --- | --- | --- |")?;
    for change @ Change { rust_path, xsd_path, rule, old, new, hint, .. } in changes {
        if old.is_some() == new.is_some()
            || hint.is_some()
            || !(rule.ends_with("added") || rule.ends_with("removed"))
            || rule.starts_with("method")
        {
            let is = hint.clone().unwrap_or(cell(new.as_deref()));
            writeln!(out, "| `{rust_path}` | `{xsd_path}` | {rule} | {} | {is} |", cell(old.as_deref()))?;
        } else {
            lists
                .entry((if member_of(change).is_some() { owner_of(change) } else { "" }, rule))
                .or_default()
                .push(change);
        }
    }
    for ((owner, rule), changes) in lists {
        let names = changes.iter().map(|change| member_of(change).unwrap_or(&change.rust_path)).collect();
        // Callers must know all that breaks them.
        let (was, is) = match changes[0].new {
            Some(_) => (String::new(), listed(names, if changes[0].breaking { usize::MAX } else { LONGEST_LIST })),
            None => (listed(names, usize::MAX), String::new()),
        };
        let owner = Some(owner).filter(|owner| !owner.is_empty());
        let xsd = owner.and(changes[0].xsd_path.split('/').next());
        writeln!(out, "| {} | {} | {rule} | {was} | {is} |", cell(owner), cell(xsd))?;
    }
    writeln!(out)
}

impl Diff {
    /// A migration guide. What breaks callers comes first, then what becomes of stored documents, then the rest.
    /// A change that is made in many places alike is told once, with an example.
    pub fn to_markdown(&self) -> String {
        let mut out = String::new();
        // Writing to a string cannot fail.
        _ = self.markdown(&mut out);
        out
    }

    fn markdown(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "# Migration guide\n\n{}. Stored documents: {}.\n", self.headline(), self.data.verdict)?;
        if !self.changes.is_empty() {
            writeln!(
                out,
                "## Summary\n\n| Change | Count | Breaks callers | What to do |\n| --- | ---: | --- | --- |"
            )?;
            for ((is_safe, rule), count) in self.counts() {
                let (breaks, advice) = if is_safe { ("no", "Nothing.") } else { ("yes", advice(rule)) };
                writeln!(out, "| {rule} | {count} | {breaks} | {advice} |")?;
            }
            writeln!(out)?;
        }
        let (breaking, safe): (Vec<_>, Vec<_>) = self.changes.iter().partition(|change| change.breaking);
        let (alike, others) = split(&breaking);
        systematic(out, "## Breaks in many places", &alike)?;
        for changes in others.chunk_by(|a, b| a.file == b.file) {
            writeln!(out, "## In {}\n", changes[0].file)?;
            table(out, changes)?;
        }
        self.stored_documents(out)?;
        if !safe.is_empty() {
            let (alike, others) = split(&safe);
            writeln!(out, "## Changes that break no caller\n")?;
            systematic(out, "### In many places", &alike)?;
            for changes in others.chunk_by(|a, b| a.file == b.file) {
                writeln!(out, "<details><summary>{} in {}</summary>\n", changes.len(), changes[0].file)?;
                table(out, changes)?;
                writeln!(out, "</details>\n")?;
            }
        }
        writeln!(out, "Verdict: **{}**", self.verdict)
    }

    fn stored_documents(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "## Stored documents\n\n{}\n", self.data.summary())?;
        for (title, all) in [("What prevents it", &self.data.obstacles), ("Unless", &self.data.caveats)] {
            let mut places: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
            all.iter().for_each(|obstacle| places.entry(&obstacle.reason).or_default().push(&obstacle.xsd_path));
            let mut rows = Vec::from_iter(places);
            rows.sort_by_key(|(_, places)| std::cmp::Reverse(places.len()));
            let rest: usize = rows.iter().skip(MOST_OBSTACLES).map(|(_, places)| places.len()).sum();
            if !rows.is_empty() {
                writeln!(out, "| {title} | Where |\n| --- | --- |")?;
                for (reason, places) in rows.into_iter().take(MOST_OBSTACLES) {
                    writeln!(out, "| {} | {} |", reason.replace('|', "\\|"), listed(places, 3))?;
                }
                writeln!(out, "{}", if rest > 0 { format!("\nJSON has {rest} more.\n") } else { String::new() })?;
            }
        }
        Ok(())
    }
}
