//! What spans a document: identity constraints, the standard's checks and links. Structure and facets
//! are the reader's to check, or for a document in memory the writer's.

mod checks;
mod external;
mod geometry;
mod identity;
mod messages;
mod options;
mod report;
mod selectors;
mod sources;

use foldhash::HashSet;
pub use options::ValidateOptions;
pub use report::Report;
pub(crate) use selectors::Selectors;
pub(crate) use sources::{from_bytes, in_memory};

use crate::document::{DocumentType, View};
use crate::{Finding, Index, Node, Rule, Severity};
use checks::Checks;
use identity::{Identity, Keeps};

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
