//! Findings, errors and limits. It knows no XML, no schema and no QIF, but for the names of its rules.

pub(crate) mod finding;
pub(crate) mod limits;
pub(crate) mod order;
pub(crate) mod wording;

use std::path::Path;
use std::{fmt, io};

use self::finding::{Finding, Rule};

/// The result of reading, writing or looking something up.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a document could not be read or written, or a look-up in it failed.
///
/// It is one pointer wide, and dereferences to a [`Finding`] for the rule, place and message.
pub struct Error(Box<(Finding, Option<io::Error>)>);

impl Error {
    /// An error with no place, for code that builds on this crate.
    #[cold]
    pub fn new(rule: Rule, message: impl Into<String>) -> Self {
        Finding::new(rule, message.into()).into()
    }

    /// The I/O error behind this one. With none, the document itself is at fault.
    pub fn io_error(&self) -> Option<&io::Error> {
        self.0.1.as_ref()
    }

    /// The rule, place and message.
    pub fn into_finding(self) -> Finding {
        self.0.0
    }

    pub(crate) fn at(mut self, path: String) -> Self {
        self.0.0.path = path;
        self
    }

    pub(crate) fn in_file(self, file: Option<&Path>) -> Self {
        let (finding, source) = *self.0;
        Self(Box::new((finding.in_file(file), source)))
    }
}

impl std::ops::Deref for Error {
    type Target = Finding;

    fn deref(&self) -> &Finding {
        &self.0.0
    }
}

impl From<Finding> for Error {
    fn from(finding: Finding) -> Self {
        Self(Box::new((finding, None)))
    }
}

impl From<io::Error> for Error {
    fn from(source: io::Error) -> Self {
        Self(Box::new((Finding::new(Rule::Io, source.to_string()), Some(source))))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.0.fmt(f)
    }
}

// `main` and `unwrap` print this form, so it is the readable one too.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self} [{}]", self.rule)
    }
}

impl std::error::Error for Error {}
