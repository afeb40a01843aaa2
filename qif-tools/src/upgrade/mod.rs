//! QIF 2.0 and 2.1 documents as 3.0.
//!
//! 2.1's schemas are not public, so it has no bindings. [`read`], [`open`] and [`validate`] take a document of any
//! release, and upgrade one of 2.1 in memory. [`to_3_0`] gives the text of a valid 3.0 document.
//!
//! Findings have their line, column and path in the document as it was given.

mod heads;
mod ids;
mod layout;
mod leftovers;
mod parse;
mod pipeline;
mod rewrite;
#[doc(hidden)]
pub mod rules;
mod tree;
mod write;

use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use qif_model::v3_0::QifDocument;
use qif_model::{
    AnyDocument, DocumentSet, Error, Finding, Link, LocalFiles, ReadOptions, Report, Resolver, Result, Rule,
    ValidateOptions, WriteOptions,
};
use qif_runtime::rewriting::{read_file, read_stream};

use self::pipeline::{Old, upgraded};
use crate::notes::warning;

/// A document as valid 3.0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Upgraded {
    /// The document.
    pub xml: Vec<u8>,
    /// The release that it was of, such as `2.1`.
    pub release: &'static str,
    /// What had no place in 3.0, what it required, and what lenient reading mended.
    pub warnings: Vec<Finding>,
}

/// Upgrades a document, and holds the result against 3.0's schema. One of 3.0 is checked, and comes back as it is.
///
/// Ids, references, QPIds, units, statuses and digits stay. It is an error if 3.0 requires something that cannot be
/// left empty, or if the document is faulty.
pub fn to_3_0(bytes: &[u8], options: &ReadOptions) -> Result<Upgraded> {
    let mut checks = ValidateOptions::only_schema();
    checks.read = *options;
    let Some(old) = Old::of(bytes, options) else {
        let warnings = QifDocument::validate_slice(bytes, &checks).into_result()?;
        let xml = if warnings.is_empty() { bytes.to_vec() } else { mended(bytes, options)? };
        return Ok(Upgraded { xml, release: "3.0", warnings });
    };
    upgrade(bytes, old, options).map_err(|error| {
        let is_valid = || old == Old::V2_0 && AnyDocument::validate_slice(bytes, &checks).is_valid();
        if error.rule == Rule::NoCounterpart || !is_valid() {
            return error;
        }
        let mut finding = error.into_finding();
        finding.rule = Rule::NoCounterpart;
        finding.message.insert_str(0, "the document is valid 2.0, but 3.0 is stricter: ");
        finding.into()
    })
}

fn upgrade(bytes: &[u8], old: Old, options: &ReadOptions) -> Result<Upgraded> {
    let (mut checks, mut is_mended) = (ValidateOptions::only_schema(), false);
    let (xml, (), warnings) = upgraded(bytes, old, options, |text, options| {
        checks.read = *options;
        let findings = QifDocument::validate_slice(text, &checks).findings;
        is_mended = options.lenient && !findings.is_empty();
        Ok(((), findings))
    })?;
    let warnings = report(warnings).into_result()?;
    let xml = if is_mended { mended(&xml, &pipeline::for_result(options))? } else { xml };
    Ok(Upgraded { xml, release: old.name(), warnings })
}

/// With the repairs that a lenient read makes.
fn mended(bytes: &[u8], options: &ReadOptions) -> Result<Vec<u8>> {
    if !options.lenient {
        return Ok(bytes.to_vec());
    }
    let mut layout = WriteOptions::default();
    layout.limits = options.limits;
    Ok(QifDocument::from_slice_with(bytes, options)?.0.to_vec_with(&layout)?.0)
}

/// Whether a document is of 2.1, and no bindings for that are built in.
pub fn is_needed(bytes: &[u8], options: &ReadOptions) -> bool {
    !qif_model::RELEASES.contains(&"2.1") && Old::of(bytes, options) == Some(Old::V2_1)
}

/// Reads a document of any release. One of 2.1 is upgraded to 3.0, which the first warning says.
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<(AnyDocument, Vec<Finding>)> {
    match AnyDocument::from_slice_with(bytes, options) {
        Err(error) if error.rule == Rule::UnsupportedRelease && is_needed(bytes, options) => {
            let (_, document, mut warnings) = upgraded(bytes, Old::V2_1, options, AnyDocument::from_slice_with)?;
            warnings.insert(0, warning(Rule::Upgraded, "it is QIF 2.1, and was upgraded to 3.0 in memory".to_owned()));
            Ok((document, warnings))
        }
        read => read,
    }
}

fn in_file(mut finding: Finding, path: Option<&Path>) -> Finding {
    finding.file = finding.file.or_else(|| path.map(Path::to_owned));
    finding
}

/// The same for a file, which the findings name.
pub fn read_path(path: impl AsRef<Path>, options: &ReadOptions) -> Result<(AnyDocument, Vec<Finding>)> {
    let (bytes, path) = (read_file(path.as_ref(), &options.limits)?, Some(path.as_ref()));
    let (document, warnings) = read(&bytes, options).map_err(|error| in_file(error.into_finding(), path))?;
    Ok((document, warnings.into_iter().map(|warning| in_file(warning, path)).collect()))
}

/// Reads a file and the local files that it links to, as [`read`] does each. The findings are all the warnings, and
/// an error for each link that cannot be followed.
pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<(DocumentSet<AnyDocument>, Vec<Finding>)> {
    let (document, mut findings) = read_path(&path, options)?;
    let (set, more) = link(document, Some(path.as_ref()), options);
    findings.extend(more);
    Ok((set, findings))
}

/// The same from a document that has been read, which is at `location`.
pub fn link(
    document: AnyDocument,
    location: Option<&Path>,
    options: &ReadOptions,
) -> (DocumentSet<AnyDocument>, Vec<Finding>) {
    let resolver = Upgrading::new(Arc::new(LocalFiles), options);
    let set = DocumentSet::new(document, location, &resolver, options);
    let mut findings = resolver.warnings.into_inner().unwrap_or_else(PoisonError::into_inner);
    findings.extend_from_slice(set.findings());
    (set, findings)
}

/// Validates a document of any release. For one of 2.1 that is the upgraded document, which the first finding says.
pub fn validate(bytes: &[u8], options: &ValidateOptions) -> Report {
    let mut options = options.clone();
    options.resolver = Arc::new(Upgrading::new(options.resolver, &options.read));
    let direct = AnyDocument::validate_slice(bytes, &options);
    let is_refused = direct.findings.first().is_some_and(|finding| finding.rule == Rule::UnsupportedRelease);
    if !is_refused || !is_needed(bytes, &options.read) {
        return direct;
    }
    let (read, location) = (options.read, options.location.clone());
    let checked = upgraded(bytes, Old::V2_1, &read, |text, read| {
        options.read = *read;
        Ok(((), QifDocument::validate_slice(text, &options).findings))
    });
    let findings = checked.map_or_else(|error| vec![error.into_finding()], |(.., findings)| findings);
    let notice =
        "it is QIF 2.1, whose schemas are not public; checked the document as upgraded to 3.0, not 2.1's schema";
    let findings = std::iter::once(warning(Rule::Upgraded, notice.to_owned())).chain(findings);
    report(findings.map(|finding| in_file(finding, location.as_deref())).collect())
}

/// The same for a file and its links. The only error is that it cannot be opened.
pub fn validate_path(path: impl AsRef<Path>, options: &ValidateOptions) -> Result<Report> {
    let mut options = options.clone();
    options.location = Some(path.as_ref().to_owned());
    match read_file(path.as_ref(), &options.read.limits) {
        Ok(bytes) => Ok(validate(&bytes, &options)),
        Err(error) if error.io_error().is_some() => Err(error),
        Err(error) => Ok(report(vec![error.into_finding()])),
    }
}

fn report(findings: Vec<Finding>) -> Report {
    let mut report = Report::default();
    report.findings = findings;
    report
}

/// Opens a linked document of 2.1 as 3.0.
struct Upgrading {
    inner: Arc<dyn Resolver>,
    options: ReadOptions,
    warnings: Mutex<Vec<Finding>>,
}

impl Upgrading {
    fn new(inner: Arc<dyn Resolver>, options: &ReadOptions) -> Self {
        Self { inner, options: *options, warnings: Mutex::default() }
    }

    fn upgrade(&self, name: &Path, bytes: Vec<u8>) -> Result<Vec<u8>> {
        if !is_needed(&bytes, &self.options) {
            return Ok(bytes);
        }
        // Read here, so that each finding has its place in the file.
        let (document, warnings) = read(&bytes, &self.options)?;
        let mut layout = WriteOptions::compact();
        layout.limits = self.options.limits;
        let warnings = warnings.into_iter().map(|warning| in_file(warning, Some(name)));
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).extend(warnings);
        Ok(document.to_vec_with(&layout)?.0)
    }
}

impl Resolver for Upgrading {
    fn locate(&self, link: &Link, from: Option<&Path>) -> io::Result<PathBuf> {
        self.inner.locate(link, from)
    }

    fn doubt(&self, link: &Link, from: Option<&Path>) -> Option<String> {
        self.inner.doubt(link, from)
    }

    fn open(&self, name: &Path) -> io::Result<Box<dyn Read + '_>> {
        let bytes = read_stream(&mut self.inner.open(name)?, 0, &self.options.limits);
        let bytes = bytes.and_then(|bytes| self.upgrade(name, bytes));
        Ok(Box::new(Cursor::new(bytes.map_err(|error: Error| io::Error::other(error.to_string()))?)))
    }
}
