//! Links stay as they are when a document is written to another folder, so they may no longer find their documents.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use qif_model::{AnyDocument, Document, Link, LocalFiles, Resolver};
use qif_runtime::rewriting::{links_of, read_stream};
use qif_tools::upgrade;

use crate::input::{Reading, in_file, is_stream};

/// Warns of each link that finds a file from `input`, and not its document from `output`. `copy_of` gives the file
/// that has been written for a linked one.
pub(crate) fn warn_of_lost(
    document: &AnyDocument,
    [input, output]: [&Path; 2],
    copy_of: &dyn Fn(&Path) -> Option<PathBuf>,
    reading: &Reading,
) {
    if [input, output].iter().any(|path| is_stream(path) || !path.is_file()) {
        return;
    }
    let warn = |finding| reading.warn(in_file(finding, output));
    let mut elsewhere: BTreeMap<PathBuf, Vec<Link>> = BTreeMap::new();
    for link in links_of(document) {
        let Ok(before) = LocalFiles.locate(&link, Some(input)) else { continue };
        match LocalFiles.locate(&link, Some(output)) {
            Ok(after) if after == before || Some(&after) == copy_of(&before).as_ref() => {}
            Ok(after) => elsewhere.entry(after).or_default().push(link),
            Err(error) => warn(link.missing(&error)),
        }
    }
    for (file, links) in elsewhere {
        let read = || {
            let options = reading.options();
            upgrade::read(&read_stream(&mut LocalFiles.open(&file)?, 0, &options.limits)?, &options)
        };
        match read() {
            Ok((found, _)) => links.iter().filter_map(|link| link.check(found.root()).err()).for_each(warn),
            Err(error) => links.iter().map(|link| link.missing(&error)).for_each(warn),
        }
    }
}
