//! What spans a document: identity constraints, the standard's checks and links. Structure and facets
//! are the reader's to check, or for a document in memory the writer's.

mod external;
pub(crate) mod report;
pub(crate) mod sources;

use foldhash::HashSet;

use super::{DocumentType, View};
use crate::error::finding::{Finding, Rule};
use crate::error::order::sort_by_rank;
use crate::qif::checks::options::ValidateOptions;
use crate::qif::checks::pending::Pending;
use crate::qif::checks::{Checks, is_external, messages};
use crate::qif::index::Index;
use crate::xsd::keys::collector::Collector;
use crate::xsd::keys::faults::Fault;
use crate::xsd::keys::identity::Keeps;
use crate::xsd::keys::{self, TypedWalk};

/// Runs everything in one walk, and the keys in a second if open XML has a part in them. Gives each finding with its path, and that of its other element.
fn examine(
    view: View<'_>,
    types: &[&'static DocumentType],
    options: &ValidateOptions,
    skipped_ids: &HashSet<u32>,
) -> Vec<(Finding, Option<String>)> {
    let mut checks = (!options.only_schema).then(|| Checks::new(view.root, options));
    let spellings = view.details.map_or(&[][..], |details| &details.spellings);
    let mut collector = Collector::new(view.schema, spellings, options.read.limits);
    let mut outcome = keys::check(view.root, Keeps::KeysOf(is_external), |node, at| {
        collector.visit(node, at);
        if let Some(checks) = &mut checks {
            checks.visit(node, at);
        }
    });
    collector.typings.has_keyed_xml = outcome.has_missed_keys;
    let mut typed_walk = TypedWalk::new(&collector.typings);
    if !collector.typings.is_empty() {
        outcome.faults = typed_walk.check(view.root);
    }
    if collector.gave_up_at.is_some() {
        // A value that seems to be missing may be one that was not read.
        outcome.faults.retain(|fault| matches!(fault, Fault::Duplicate { .. } | Fault::DuplicateXmlId { .. }));
    }
    let mut pending = Vec::new();
    if let Some(checks) = checks {
        pending =
            external::check(&checks.links, &checks.external_references, &outcome.keys_of, view.schema, types, options);
        pending.extend(checks.finish());
    }
    let message =
        "open XML is nested within open XML beyond the limit, so keys, references and IDs are not fully checked";
    pending.extend(collector.gave_up_at.map(|at| Pending::new(at, Rule::Limit, message.to_owned())));
    if pending.is_empty() && outcome.faults.is_empty() {
        return Vec::new();
    }
    let last = pending.iter().map(|pending| pending.at.max(pending.other.unwrap_or(0))).max().unwrap_or(0);
    let index = Index::of_first(view.root, if outcome.faults.is_empty() { last + 1 } else { usize::MAX });
    let most = options.read.limits.findings.saturating_add(1);
    pending.extend(messages::describe(&outcome.faults, &index, &typed_walk, skipped_ids, most));
    sort_by_rank(&mut pending, |pending| (pending.at, 0));
    // Errors are kept in preference, so that a cut list still has the right verdict.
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
