//! Reading the files that commands are given.

use std::io;
use std::path::{Path, PathBuf};

use clap::Args;
use qif_model::{AnyDocument, DocumentSet, Error, Finding, Limits, LocalFiles, ReadOptions, Result, Severity};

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
}

pub(crate) fn is_stream(path: &Path) -> bool {
    path == Path::new("-")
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

    /// Reads a file or standard input, and tells of its warnings.
    pub(crate) fn document(&self, path: &Path) -> Result<AnyDocument> {
        let read = if is_stream(path) {
            AnyDocument::from_reader_with(io::stdin().lock(), &self.options())
        } else {
            AnyDocument::from_path_with(path, &self.options())
        };
        let (document, warnings) = read.map_err(|error| self.with_hint(error, path))?;
        warnings.iter().for_each(tell);
        Ok(document)
    }

    /// Says so where lenient reading would get past an error.
    fn with_hint(&self, error: Error, path: &Path) -> Error {
        let mut options = self.options();
        options.lenient = true;
        if self.lenient
            || error.io_error().is_some()
            || !path.is_file()
            || AnyDocument::from_path_with(path, &options).is_err()
        {
            return error;
        }
        let mut finding = error.into_finding();
        finding.message += " [--lenient can read this file]";
        finding.into()
    }

    /// Reads a file with all that it links to, and warns of the links that cannot be followed.
    pub(crate) fn linked(&self, path: &Path) -> Result<DocumentSet<AnyDocument>> {
        let set = DocumentSet::new(self.document(path)?, Some(path), &LocalFiles, &self.options());
        for mut finding in set.findings().iter().map(Finding::clone) {
            finding.severity = Severity::Warning;
            tell(&finding);
        }
        Ok(set)
    }
}
