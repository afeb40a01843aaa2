//! What spans a document: identity constraints, the standard's checks and links. Structure and facets
//! are the reader's to check, or for a document in memory the writer's.

mod checks;
mod external;
mod geometry;
mod identity;
mod messages;
mod selectors;

use std::path::PathBuf;
use std::sync::Arc;

use foldhash::HashSet;

pub(crate) use selectors::Selectors;

use crate::document::{DocumentType, View, detect, within_size};
use crate::read::{Root, read};
use crate::xml::locate::{Lines, offsets_of};
use crate::{Finding, Index, LocalFiles, Node, ReadOptions, Resolver, Rule, Severity, WriteOptions};
use checks::Checks;
use identity::{Identity, Keeps};

/// What to validate, and the thresholds of the checks.
///
/// ```
/// let mut options = qif_runtime::ValidateOptions::default();
/// options.max_polyline_segments = 5000;
/// ```
#[derive(Clone)]
#[non_exhaustive]
pub struct ValidateOptions {
    /// Give an XSD validator's verdict, and leave out the standard's further checks.
    pub only_schema: bool,
    /// How to read the document and those that it links to.
    pub read: ReadOptions,
    /// Where the document is: the file that findings name, and from which links are followed.
    pub location: Option<PathBuf>,
    /// Opens linked documents.
    pub resolver: Arc<dyn Resolver>,
    /// How far a unit vector's length may be from 1. The default is 1e-8.
    pub unit_vector_tolerance: f64,
    /// The same for a measured one, which has only the digits of its instrument. The default is 1e-4.
    pub measured_vector_tolerance: f64,
    /// The highest degree of a NURBS surface that draws no warning. The default is 8.
    pub max_surface_degree: u64,
    /// The most segments of a polyline that draw no warning. The default is 200.
    pub max_polyline_segments: u64,
    /// How far, relatively, a well-known unit's factor may be from the usual one. The default is 1e-4.
    pub unit_factor_tolerance: f64,
}

impl Default for ValidateOptions {
    fn default() -> Self {
        Self {
            only_schema: false,
            read: ReadOptions::default(),
            location: None,
            resolver: Arc::new(LocalFiles),
            unit_vector_tolerance: 1e-8,
            measured_vector_tolerance: 1e-4,
            max_surface_degree: 8,
            max_polyline_segments: 200,
            unit_factor_tolerance: 1e-4,
        }
    }
}

impl ValidateOptions {
    /// The default options, with `only_schema` set.
    pub fn only_schema() -> Self {
        Self { only_schema: true, ..Self::default() }
    }
}

impl std::fmt::Debug for ValidateOptions {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ValidateOptions")
            .field("only_schema", &self.only_schema)
            .field("read", &self.read)
            .finish_non_exhaustive()
    }
}

/// All that validation found in one document.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
#[non_exhaustive]
pub struct Report {
    /// Errors and warnings, in document order.
    pub findings: Vec<Finding>,
}

impl Report {
    /// Whether there is no error. There may be warnings.
    pub fn is_valid(&self) -> bool {
        self.errors().next().is_none()
    }

    /// The findings that make the document faulty.
    pub fn errors(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.severity == Severity::Error)
    }

    /// The warnings, or the first error, for use with `?`.
    pub fn into_result(self) -> crate::Result<Vec<Finding>> {
        let first = self.errors().next().cloned();
        first.map_or(Ok(self.findings), |error| Err(error.into()))
    }

    fn new(mut findings: Vec<Finding>, options: &ValidateOptions) -> Self {
        let limits = options.read.limits;
        if findings.len() > limits.findings {
            findings.retain(|finding| finding.rule != Rule::Limit);
            // Warnings beyond the limit do not make a document faulty.
            let severity =
                findings.iter().skip(limits.findings).map(|finding| finding.severity).max().unwrap_or(Severity::Error);
            findings.truncate(limits.findings);
            let last = findings.last().cloned().unwrap_or(Finding::new(Rule::Limit, String::new()));
            findings.push(Finding { rule: Rule::Limit, severity, message: limits.findings_message(), ..last });
        }
        Self { findings: findings.into_iter().map(|finding| finding.in_file(options.location.as_deref())).collect() }
    }
}

impl std::fmt::Display for Report {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.findings.iter().try_for_each(|finding| writeln!(f, "{}[{}]: {finding}", finding.severity, finding.rule))
    }
}

/// A finding about an element of the typed document, which has no lines.
struct Pending {
    /// The element's position in a walk, from 0.
    at: usize,
    finding: Finding,
    /// Another element, whose place stands for [`OTHER_PLACE`] in the message.
    other: Option<usize>,
}

/// No document can hold this character.
const OTHER_PLACE: &str = "\0";

impl Pending {
    fn new(at: usize, rule: Rule, message: String) -> Self {
        Self { at, finding: Finding::new(rule, message), other: None }
    }

    fn warning(mut self) -> Self {
        self.finding.severity = Severity::Warning;
        self
    }
}

struct Walk<'o> {
    next: usize,
    identity: Identity,
    checks: Option<Checks<'o>>,
}

impl Walk<'_> {
    fn visit(&mut self, node: Node<'_>) {
        let at = self.next;
        self.next += 1;
        if let Some(checks) = &mut self.checks {
            checks.visit(node, at);
        }
        self.identity.enter(node, at);
        node.each_child(&mut |child| self.visit(child));
        self.identity.leave(node);
    }
}

/// For each reference that a keyref covers, by its address: the position of its target in a walk.
/// `node_at` gives the element at a position.
pub(crate) fn keyref_targets<'d>(
    root: Node<'d>,
    node_at: &dyn Fn(usize) -> Option<Node<'d>>,
) -> foldhash::HashMap<usize, usize> {
    let mut walk = Walk { next: 0, identity: Identity::new(Keeps::Targets), checks: None };
    walk.visit(root);
    let by_address =
        |(site, target): (identity::Site, usize)| match site.selectors.field(site.number, 0, node_at(site.at)?) {
            selectors::Selected::One(reference) => Some((reference.address(), target)),
            _ => None,
        };
    walk.identity.finish().targets.into_iter().filter_map(by_address).collect()
}

/// Runs everything in one walk. Gives each finding with its path, and that of its other element.
fn examine(
    view: View<'_>,
    types: &[&'static DocumentType],
    options: &ValidateOptions,
    skipped_ids: &HashSet<u32>,
) -> Vec<(Finding, Option<String>)> {
    let checks = (!options.only_schema).then(|| Checks::new(view.root, options));
    let mut walk = Walk { next: 0, identity: Identity::new(Keeps::Nothing), checks };
    walk.visit(view.root);
    let outcome = walk.identity.finish();
    let mut pending = Vec::new();
    if let Some(checks) = walk.checks {
        pending = external::check(
            &checks.links,
            &checks.external_references,
            &outcome.external_keys,
            view.schema,
            types,
            options,
        );
        pending.extend(checks.finish());
    }
    if pending.is_empty() && outcome.faults.is_empty() {
        return Vec::new();
    }
    let index = Index::of(view.root);
    pending.extend(messages::describe(&outcome, &index, skipped_ids, options.read.limits.findings.saturating_add(1)));
    pending.sort_by_key(|pending| pending.at);
    // Errors are kept in preference, so that a cut list still has the right verdict.
    let most = options.read.limits.findings.saturating_add(1);
    let mut room = [most, most];
    pending.retain(|pending| {
        let room = &mut room[pending.finding.severity as usize];
        std::mem::replace(room, room.saturating_sub(1)) > 0
    });
    let with_paths = |Pending { at, finding, other }| {
        (Finding { path: index.path_at(at), ..finding }, other.map(|at| index.path_at(at)))
    };
    pending.into_iter().map(with_paths).collect()
}

pub(crate) fn in_memory(view: View<'_>, types: &[&'static DocumentType], options: &ValidateOptions) -> Report {
    let faults = view.write(&WriteOptions { compact: true, limits: options.read.limits }).faults;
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
    let limits = options.read.limits;
    let opened =
        within_size(bytes, &limits).and_then(crate::decode).and_then(|text| Ok((detect(types, &text, limits)?, text)));
    let (document, text) = match opened {
        Ok(opened) => opened,
        Err(error) => return Report::new(vec![error.into_finding()], options),
    };
    let outcome = read(document.schema, &text, Root::Element(document.element), &options.read, true);
    let mut findings = outcome.findings;
    let mut found = outcome
        .root
        .map_or(Vec::new(), |root| examine(root.view(document.schema), types, options, &outcome.skipped_ids));
    found.retain(follows_from_none(&findings));

    let paths = found.iter().flat_map(|(finding, other)| [Some(&*finding.path), other.as_deref()]).flatten();
    let offsets = offsets_of(&text, limits, paths);
    let mut sorted: Vec<usize> = offsets.values().flatten().copied().collect();
    sorted.sort_unstable();
    let mut lines = Lines::new(&text);
    let places: foldhash::HashMap<usize, _> =
        sorted.into_iter().map(|offset| (offset, lines.advance_to(offset))).collect();
    let place = |path: &str| places.get(&(*offsets.get(path)?)?).copied();
    let has_placeholders = findings.iter().any(|finding| finding.severity == Severity::Error);
    for (finding, other) in &found {
        // What is not in the text stands in for a missing element, which has been reported.
        let Some((line, column)) = place(&finding.path).or((!has_placeholders).then_some((1, 1))) else { continue };
        let other = other.as_ref().map(|path| place(path).map_or(path.clone(), |(line, _)| format!("line {line}")));
        let message = finding.message.replace(OTHER_PLACE, &other.unwrap_or_default());
        findings.push(Finding { line: Some(line), column: Some(column), message, ..finding.clone() });
    }
    findings.sort_by_key(|finding| (finding.line, finding.column));
    Report::new(findings, options)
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
