//! Working on many files at once, of which only a little is kept.

use std::collections::BTreeMap;
use std::io;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use indicatif::ProgressBar;
use qif_model::{AnyDocument, DocumentSet, Result};

use crate::Status;
use crate::input::{Reading, in_file};
use crate::output::counted;

pub(crate) struct Outcome {
    pub(crate) status: Status,
    pub(crate) unread: usize,
}

impl Outcome {
    /// Without it, "0 failed" would read as good news.
    pub(crate) fn caveat(&self) -> String {
        match self.unread {
            0 => String::new(),
            unread => format!("{} could not be read; in the rest, ", counted(unread, "file")),
        }
    }
}

/// Calls `work` on each file, on all cores, and `keep` on the results in the files' order. What `keep` prints
/// must suspend the bar.
pub(crate) fn in_order<T: Send>(
    paths: &[PathBuf],
    reading: &Reading,
    work: impl Fn(&Path) -> T + Sync,
    mut keep: impl FnMut(&Path, T, &ProgressBar),
) -> io::Result<()> {
    // A thread, and learning the number of cores, take longer than a small file does.
    if let [only] = paths {
        keep(only, work(only), &ProgressBar::hidden());
        return Ok(());
    }
    let progress = ProgressBar::new(paths.len() as u64);
    let (next, (sender, receiver)) = (AtomicUsize::new(0), mpsc::channel());
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, NonZero::get).min(paths.len()) {
            let (sender, next, work) = (sender.clone(), &next, &work);
            reading.thread().spawn_scoped(scope, move || {
                let turns = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                _ = turns
                    .map_while(|at| Some((at, work(paths.get(at)?))))
                    .try_for_each(|done| sender.send(done).map_err(drop));
            })?;
        }
        drop(sender);
        let (mut waiting, mut turn) = (BTreeMap::new(), 0);
        for (at, done) in receiver {
            waiting.insert(at, done);
            while let Some(done) = waiting.remove(&turn) {
                keep(&paths[turn], done, &progress);
                turn += 1;
                progress.inc(1);
            }
        }
        progress.finish_and_clear();
        Ok(())
    })
}

/// The same for each file with those that it links to. Warnings and errors are told.
pub(crate) fn each<T: Send>(
    paths: &[PathBuf],
    reading: &Reading,
    work: impl Fn(&DocumentSet<AnyDocument>) -> Result<T> + Sync,
    mut keep: impl FnMut(&Path, T),
) -> Result<Outcome> {
    let one = |path: &Path| match reading.linked_quietly(path) {
        Ok((documents, warnings)) => {
            (work(&documents).map_err(|error| in_file(error.into_finding(), path).into()), warnings)
        }
        Err(error) => (Err(error), Vec::new()),
    };
    let mut outcome = Outcome { status: Status::Fine, unread: 0 };
    in_order(paths, reading, one, |path, (found, warnings), progress| {
        for warning in warnings {
            progress.suspend(|| reading.warn(warning));
        }
        match found {
            Ok(found) => keep(path, found),
            Err(error) => {
                outcome.status = outcome.status.max(progress.suspend(|| Status::after(&error)));
                outcome.unread += 1;
            }
        }
    })?;
    Ok(outcome)
}
