//! Reading the files that commands are given.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use clap::Args;
use qif_model::{AnyDocument, DocumentSet, Error, Finding, Limits, ReadOptions, Result, Rule, Severity};
use qif_runtime::rewriting::{read_file, read_stream};
use qif_tools::upgrade;

use crate::output::tell;

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub(crate) struct Reading {
    /// Repair what has one meaning, skip unknown names on which no verdict rests, and warn of each
    #[arg(long, global = true)]
    lenient: bool,
    /// Refuse a document of more bytes
    #[arg(long, global = true, value_name = "BYTES", default_value_t = Limits::default().bytes)]
    max_size: u64,
    /// Refuse a document whose elements nest deeper
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().depth as u16)]
    max_depth: u16,
    /// Give a document up after this many errors, and sum up more warnings than this
    #[arg(long, global = true, value_name = "N", default_value_t = Limits::default().findings)]
    max_findings: usize,
    #[arg(skip)]
    has_upgraded: AtomicBool,
}

type Reader = fn(&[u8], &ReadOptions) -> Result<(AnyDocument, Vec<Finding>)>;

pub(crate) fn in_file(mut finding: Finding, path: &Path) -> Finding {
    finding.file = finding.file.or_else(|| (!is_stream(path)).then(|| path.to_owned()));
    finding
}

pub(crate) fn is_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    !is_stream(a) && a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// The files that the arguments stand for. A folder without any is an error, lest it pass unseen.
pub(crate) fn expand(arguments: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for argument in arguments {
        if !argument.is_dir() {
            files.push(argument.clone());
            continue;
        }
        let before = files.len();
        for entry in walkdir::WalkDir::new(argument).follow_links(true).sort_by_file_name() {
            let path = match entry {
                Ok(entry) if entry.file_type().is_file() => entry.into_path(),
                Ok(_) => continue,
                // That folder is being read already.
                Err(error) if error.loop_ancestor().is_some() => continue,
                // A link that leads nowhere is kept, so that reading it gives an error.
                Err(error) => match error.path().filter(|path| path.is_symlink() && !path.exists()) {
                    Some(link) => link.to_owned(),
                    None => return Err(io::Error::from(error).into()),
                },
            };
            if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("qif")) {
                files.push(path);
            }
        }
        if files.len() == before {
            return Err(io::Error::other(format!("{} holds no *.qif file", argument.display())).into());
        }
    }
    Ok(files)
}

impl Reading {
    pub(crate) fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.lenient = self.lenient;
        (options.limits.bytes, options.limits.depth, options.limits.findings) =
            (self.max_size, self.max_depth.into(), self.max_findings);
        options
    }

    /// Whether the main thread has stack enough. With glibc, its memory also grows by fewer system calls.
    pub(crate) fn fits_main_thread(&self) -> bool {
        cfg!(unix) && usize::from(self.max_depth) <= qif_model::Limits::default().depth
    }

    /// A thread with enough stack for the deepest document that is allowed.
    pub(crate) fn thread(&self) -> std::thread::Builder {
        std::thread::Builder::new().stack_size((4 << 20) + usize::from(self.max_depth) * (16 << 10))
    }

    /// All of a file or of standard input.
    pub(crate) fn bytes(&self, path: &Path) -> Result<Vec<u8>> {
        let limits = self.options().limits;
        if is_stream(path) { read_stream(&mut io::stdin().lock(), 0, &limits) } else { read_file(path, &limits) }
    }

    /// A document with its warnings, which have not been told.
    fn read_quietly(&self, path: &Path, bytes: &[u8], read: Reader) -> Result<(AnyDocument, Vec<Finding>)> {
        let attempt = |options: &_| read(bytes, options);
        let (document, warnings) = attempt(&self.options()).map_err(|error| self.with_hint(error, path, attempt))?;
        Ok((document, warnings.into_iter().map(|warning| in_file(warning, path)).collect()))
    }

    pub(crate) fn read(&self, path: &Path, bytes: &[u8], read: Reader) -> Result<AnyDocument> {
        self.read_quietly(path, bytes, read).map(|read| self.told(read))
    }

    fn told<T>(&self, (read, warnings): (T, Vec<Finding>)) -> T {
        for warning in warnings {
            self.warn(warning);
        }
        read
    }

    /// That documents are upgraded is said only of the first.
    pub(crate) fn warn(&self, mut finding: Finding) {
        finding.severity = Severity::Warning;
        if finding.rule != Rule::Upgraded || !self.has_upgraded.swap(true, Ordering::Relaxed) {
            tell(&finding);
        }
    }

    /// Names the file, and says so where a lenient attempt would get past the error.
    pub(crate) fn with_hint<T>(&self, error: Error, path: &Path, attempt: impl Fn(&ReadOptions) -> Result<T>) -> Error {
        let mut options = self.options();
        options.lenient = true;
        let mut finding = in_file(error.into_finding(), path);
        if !self.lenient && attempt(&options).is_ok() {
            finding.message += " [--lenient can read this file]";
        }
        finding.into()
    }

    /// Reads a file with all that it links to, and warns of the links that cannot be followed. One of 2.1 is upgraded.
    pub(crate) fn linked(&self, path: &Path) -> Result<DocumentSet<AnyDocument>> {
        self.linked_quietly(path).map(|read| self.told(read))
    }

    pub(crate) fn linked_quietly(&self, path: &Path) -> Result<(DocumentSet<AnyDocument>, Vec<Finding>)> {
        let (document, warnings) = self.read_quietly(path, &self.bytes(path)?, upgrade::read)?;
        let (set, findings) = upgrade::link(document, Some(path), &self.options());
        Ok((set, [warnings, findings].concat()))
    }

    pub(crate) fn link(&self, document: AnyDocument, path: &Path) -> DocumentSet<AnyDocument> {
        self.told(upgrade::link(document, Some(path), &self.options()))
    }
}
