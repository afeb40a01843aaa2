//! Validating a document in memory or as bytes. The walk's findings join those of the writer or the
//! reader, and get their places.

use foldhash::HashSet;

use super::examine;
use super::report::Report;
use crate::document::detect::detect;
use crate::document::files::within_size;
use crate::document::{DocumentType, View};
use crate::error::Result;
use crate::error::finding::{Finding, Rule, Severity};
use crate::error::order::sort_by_rank;
use crate::qif::checks::ids_within;
use crate::qif::checks::options::ValidateOptions;
use crate::qif::checks::pending::OTHER_PLACE;
use crate::qif::index::Index;
use crate::xml::decode::decode;
use crate::xml::locate::{Lines, offsets_of};
use crate::xml::source::Source;
use crate::xsd::options::WriteOptions;
use crate::xsd::read::{Root, read};

pub(crate) fn in_memory(view: View<'_>, types: &[&'static DocumentType], options: &ValidateOptions) -> Report {
    let faults = view.write(&WriteOptions { compact: true, limits: options.read.limits }, true).faults;
    let mut findings = Vec::new();
    if !faults.is_empty() {
        let index = Index::of(view.root);
        findings.extend(
            faults
                .into_iter()
                .map(|(ordinal, fault)| Finding { path: index.path_at(ordinal.saturating_sub(1)), ..fault }),
        );
    }
    if findings.iter().all(|finding| finding.rule != Rule::Limit) {
        let faulty: HashSet<String> = findings.iter().map(|finding| finding.path.clone()).collect();
        for (mut finding, other) in examine(view, types, options, &HashSet::default()) {
            finding.message = finding.message.replace(OTHER_PLACE, &other.unwrap_or_default());
            findings.extend(Some(finding).filter(|finding| !faulty.contains(&finding.path)));
        }
    }
    Report::new(findings, options)
}

pub(crate) fn from_bytes(types: &[&'static DocumentType], bytes: &[u8], options: &ValidateOptions) -> Report {
    Report::new(findings_in(types, bytes, options).unwrap_or_else(|error| vec![error.into_finding()]), options)
}

fn findings_in(types: &[&'static DocumentType], bytes: &[u8], options: &ValidateOptions) -> Result<Vec<Finding>> {
    let limits = options.read.limits;
    let text = decode(within_size(bytes, &limits)?)?;
    let source = Source::expanded(&text, limits)?;
    let document = detect(types, &source, limits)?;
    let outcome = read(document.schema, &source, Root::Element(document.element()), &options.read, true);
    let mut findings = outcome.findings;
    let skipped_ids = ids_within(&source.text, limits, &outcome.passed_over);
    let view = outcome.root.as_ref().map(|root| root.view(document.schema));
    let mut found = view.map_or(Vec::new(), |view| examine(view, types, options, &skipped_ids));
    if options.is_last {
        std::mem::forget(outcome.root)
    } else {
        drop(outcome.root)
    }
    found.retain(follows_from_none(&findings));

    let paths = found.iter().flat_map(|(finding, other)| [Some(&*finding.path), other.as_deref()]).flatten();
    let offsets = offsets_of(&source.text, limits, &paths.collect::<Vec<_>>());
    let mut sorted: Vec<usize> = offsets.values().copied().collect();
    sorted.sort_unstable();
    let mut lines = Lines::new(&source);
    let places: Vec<_> = sorted.iter().map(|offset| lines.advance_to(*offset)).collect();
    let place = |path: &str| Some(places[sorted.binary_search(offsets.get(path)?).ok()?]);
    let has_placeholders = findings.iter().any(|finding| finding.severity == Severity::Error);
    for (finding, other) in &found {
        // What is not in the text stands in for a missing element, which has been reported.
        let Some((line, column)) = place(&finding.path).or((!has_placeholders).then_some((1, 1))) else { continue };
        let other = other.as_ref().map(|path| place(path).map_or(path.clone(), |(line, _)| format!("line {line}")));
        let message = finding.message.replace(OTHER_PLACE, &other.unwrap_or_default());
        findings.push(Finding { line: Some(line), column: Some(column), message, ..finding.clone() });
    }
    sort_by_rank(&mut findings, |finding| (finding.line.unwrap_or(0), finding.column.unwrap_or(0)));
    Ok(findings)
}

/// A test that a finding is not just a result of one of the reader's errors, which leave placeholders
/// in an element and take children from its parent.
fn follows_from_none(read: &[Finding]) -> impl Fn(&(Finding, Option<String>)) -> bool + use<> {
    let (mut miscounted, mut spoilt) = (HashSet::default(), HashSet::default());
    for Finding { rule, path, .. } in read.iter().filter(|finding| finding.severity == Severity::Error) {
        let parent = path.rsplit_once('/').map_or("", |(parent, _)| parent).to_owned();
        match rule {
            Rule::UnknownAttribute | Rule::ElementOrder => continue,
            Rule::UnknownElement | Rule::UnexpectedElement => miscounted.insert(parent.clone()),
            _ => miscounted.insert(path.clone()),
        };
        spoilt.extend([path.clone(), parent]);
    }
    move |(finding, _)| match finding.rule {
        // These pass over placeholders by themselves.
        Rule::DuplicateKey | Rule::UnresolvedReference | Rule::UndeclaredUnit | Rule::IdAboveIdMax => true,
        Rule::CountMismatch => !miscounted.contains(&finding.path),
        _ => !spoilt.contains(&finding.path),
    }
}
