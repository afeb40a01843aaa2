use std::fmt;
use std::path::{Path, PathBuf};

/// The result of loading a schema, or of generating from it.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a schema cannot be loaded, turned into Rust, or written.
pub struct Error {
    file: Option<PathBuf>,
    line: Option<u32>,
    message: String,
    is_io: bool,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { file: None, line: None, message: message.into(), is_io: false }
    }

    pub(crate) fn at(file: &Path, line: Option<u32>, message: impl Into<String>) -> Self {
        Self { file: Some(file.to_owned()), line, ..Self::new(message) }
    }

    pub(crate) fn io(file: &Path, source: &std::io::Error) -> Self {
        Self { is_io: true, ..Self::at(file, None, source.to_string()) }
    }

    /// Adds the name that could not be resolved.
    pub(crate) fn naming(mut self, name: &str) -> Self {
        let before_rule = self.message.rfind(" [").unwrap_or(self.message.len());
        self.message.insert_str(before_rule, &format!(" (needed for {name})"));
        self
    }

    /// Adds a line for each of several others.
    pub(crate) fn along_with(mut self, others: &[Self]) -> Self {
        self.message.extend(others.iter().map(|error| format!("\n{error}")));
        self
    }

    /// The file at fault, where it is one file.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// The line in that file, from 1.
    pub fn line(&self) -> Option<u32> {
        self.line
    }

    /// Whether a file that was asked for could not be read or written, rather than being faulty.
    pub fn is_io(&self) -> bool {
        self.is_io
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{}:{line}: {}", file.display(), self.message),
            (Some(file), None) => write!(f, "{}: {}", file.display(), self.message),
            (None, _) => f.write_str(&self.message),
        }
    }
}

// A build script's `main` prints this form, so it is the readable one too.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
