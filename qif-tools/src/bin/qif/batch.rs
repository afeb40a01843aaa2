//! Working on many files at once, of which only a little is kept.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use indicatif::ProgressBar;
use qif_model::{Index, Result};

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

/// Calls `work` on each file with those that it links to, on all cores, and `keep` on the results in the files' order.
pub(crate) fn each<T: Send>(
    paths: &[PathBuf],
    reading: &Reading,
    work: impl Fn(&Index<'_>) -> Result<T> + Sync,
    mut keep: impl FnMut(&Path, T),
) -> Result<Outcome> {
    let progress = if paths.len() > 1 { ProgressBar::new(paths.len() as u64) } else { ProgressBar::hidden() };
    let (next, (sender, receiver)) = (AtomicUsize::new(0), mpsc::channel());
    let one = |path: &Path| match reading.linked_quietly(path) {
        Ok((documents, warnings)) => {
            (work(&documents.index()).map_err(|error| in_file(error.into_finding(), path).into()), warnings)
        }
        Err(error) => (Err(error), Vec::new()),
    };
    let mut outcome = Outcome { status: Status::Fine, unread: 0 };
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, NonZero::get).min(paths.len()) {
            let (sender, next, one) = (sender.clone(), &next, &one);
            reading.thread().spawn_scoped(scope, move || {
                let turns = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                _ = turns
                    .map_while(|at| Some((at, one(paths.get(at)?))))
                    .try_for_each(|done| sender.send(done).map_err(drop));
            })?;
        }
        drop(sender);
        let (mut waiting, mut turn) = (BTreeMap::new(), 0);
        for (at, done) in receiver {
            waiting.insert(at, done);
            while let Some((found, warnings)) = waiting.remove(&turn) {
                for warning in warnings {
                    progress.suspend(|| reading.warn(warning));
                }
                match found {
                    Ok(found) => keep(&paths[turn], found),
                    Err(error) => {
                        outcome.status = outcome.status.max(progress.suspend(|| Status::after(&error)));
                        outcome.unread += 1;
                    }
                }
                turn += 1;
                progress.inc(1);
            }
        }
        Ok::<_, std::io::Error>(())
    })?;
    progress.finish_and_clear();
    Ok(outcome)
}
