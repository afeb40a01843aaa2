//! From the old bytes to the new text, and from what a reader finds in that back to the old.

use bumpalo::Bump;
use qif_model::v3_0::QifDocument;
use qif_model::{Error, Finding, ReadOptions, Result, Rule, decode};
use qif_runtime::rewriting::{Markup, within_size};

use super::parse::{QIF_2, parse};
use super::rewrite::{Refusal, Rewrite};
use super::write::Written;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Old {
    V2_0,
    V2_1,
}

impl Old {
    /// `None` for any other document, and for one that cannot be told.
    pub(super) fn of(bytes: &[u8], options: &ReadOptions) -> Option<Self> {
        let text = decode(within_size(bytes, &options.limits).ok()?).ok()?;
        let markup = Markup::new(&text, options.limits).ok()?;
        let scanner = markup.scan().ok().filter(|scanner| matches!(scanner.element(), (QIF_2, "QIFDocument", _)))?;
        let (.., release) = scanner.attributes().find(|(_, name, _)| *name == "versionQIF")?;
        match release.trim_ascii() {
            "2.0.0" => Some(Self::V2_0),
            "2.1.0" => Some(Self::V2_1),
            _ => None,
        }
    }

    pub(super) fn name(self) -> &'static str {
        if self == Self::V2_0 { "2.0" } else { "2.1" }
    }
}

/// The limits are for the file as it came, and the upgraded one is a little larger and deeper.
pub(super) fn for_result(options: &ReadOptions) -> ReadOptions {
    let mut options = *options;
    options.limits.bytes = u64::MAX;
    options.limits.depth = options.limits.depth.saturating_add(4);
    options
}

/// Gives the new text, what `check` makes of it, and the findings of both the upgrade and `check`.
pub(super) fn upgraded<T>(
    bytes: &[u8],
    old: Old,
    options: &ReadOptions,
    check: impl FnOnce(&[u8], &ReadOptions) -> Result<(T, Vec<Finding>)>,
) -> Result<(Vec<u8>, T, Vec<Finding>)> {
    let (text, texts) = (decode(bytes)?, Bump::new());
    let markup = Markup::new(&text, options.limits)?;
    let placed =
        |offset, finding: Finding| Error::from(markup.place(vec![(offset, finding.clone())]).pop().unwrap_or(finding));
    let refused = |Refusal { offset, message }| {
        placed(offset, Error::new(Rule::NoCounterpart, format!("cannot upgrade to 3.0: {message}")).into_finding())
    };
    let mut scanner = markup.scan()?;
    let mut rewrite = Rewrite::new(parse(&mut scanner, &texts)?, &texts, bytes, old == Old::V2_0);
    if scanner.has_late_declaration {
        let message = "whitespace comes before the XML declaration, which must be first";
        if !options.lenient {
            return Err(placed(0, Error::new(Rule::XmlSyntax, message).into_finding()));
        }
        rewrite.notes.add(0, Rule::XmlSyntax, format!("{message}; ignored it"));
    }
    rewrite.run().map_err(refused)?;

    let options = for_result(options);
    let in_old = |rewrite: &Rewrite<'_>, written: &Written, error: Error| {
        let finding = error.into_finding();
        Error::from(traced(rewrite, written, &markup, vec![finding.clone()], Vec::new()).pop().unwrap_or(finding))
    };
    let clashes = rewrite.clashes();
    if !clashes.is_empty() {
        rewrite.settle_id_max();
        let written = rewrite.write(&[]);
        let read = QifDocument::from_slice_with(written.text.as_bytes(), &options);
        let (document, _) = read.map_err(|error| in_old(&rewrite, &written, error))?;
        rewrite.renumber(&clashes, &document.index()).map_err(refused)?;
    }
    rewrite.store_leftovers(&markup);
    rewrite.settle_id_max();

    let written = rewrite.write(&scanner.instructions);
    let (value, findings) =
        check(written.text.as_bytes(), &options).map_err(|error| in_old(&rewrite, &written, error))?;
    let findings = traced(&rewrite, &written, &markup, findings, rewrite.notes.findings());
    Ok((written.text.into_bytes(), value, findings))
}

/// Findings about the new text, with their places in the old, and in order with those that have an offset in that.
fn traced(
    rewrite: &Rewrite<'_>,
    written: &Written,
    markup: &Markup<'_>,
    findings: Vec<Finding>,
    mut placed: Vec<(usize, Finding)>,
) -> Vec<Finding> {
    if findings.is_empty() {
        return markup.place(placed);
    }
    let elements = written.elements_by_line();
    let offset = |line: usize| elements.get(line.saturating_sub(1)).map_or(0, |element| rewrite.tree[*element].offset);
    // A message may name the line of another element.
    let other_line = |finding: &Finding| {
        let (digits, _) = finding.message.rsplit_once(" (line ")?.1.split_once(')')?;
        digits.parse::<usize>().ok()
    };
    let mut others: Vec<usize> = findings.iter().filter_map(other_line).map(offset).collect();
    others.sort_unstable();
    let lines = markup.place(others.iter().map(|other| (*other, findings[0].clone())).collect());
    for mut finding in findings.iter().cloned() {
        if let Some(line) = other_line(&finding)
            && let Some(old) = others.binary_search(&offset(line)).ok().and_then(|at| lines.get(at)?.line)
        {
            finding.message = finding.message.replace(&format!("(line {line})"), &format!("(line {old})"));
        }
        placed.push((offset(finding.line.unwrap_or(0)), finding));
    }
    markup.place(placed)
}
