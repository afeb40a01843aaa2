//! Links stay as they are when a document is written to another folder, so they may no longer find their documents.

use std::path::{Path, PathBuf};

use qif_model::{AnyDocument, Finding, Link, LocalFiles, Resolver, Rule};
use qif_runtime::rewriting::links_of;

use crate::input::{Reading, in_file, is_stream};

/// Warns of each link that does not find its document from `output`, unless all lead where they did from `input`.
/// `copy_of` gives the file that has been written for a linked one.
pub(crate) fn warn_of_lost(
    document: AnyDocument,
    [input, output]: [&Path; 2],
    copy_of: &dyn Fn(&Path) -> Option<PathBuf>,
    reading: &Reading,
) {
    let is_moved = |link: &Link| {
        let [before, after] = [input, output].map(|from| LocalFiles.locate(link, Some(from)).ok());
        before.is_some_and(|before| after.is_none_or(|after| after != before && Some(after) != copy_of(&before)))
    };
    if [input, output].iter().all(|path| !is_stream(path) && path.is_file()) && links_of(&document).iter().any(is_moved)
    {
        let findings = qif_tools::upgrade::link(document, Some(output), &reading.options()).1;
        let is_of_link =
            |finding: &Finding| matches!(finding.rule, Rule::ExternalDocumentMissing | Rule::ExternalQpIdMismatch);
        findings.into_iter().filter(is_of_link).for_each(|finding| reading.warn(in_file(finding, output)));
    }
}
