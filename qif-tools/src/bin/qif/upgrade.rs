use std::collections::{HashMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};

use clap::Args;
use indicatif::ProgressBar;
use qif_model::{AnyDocument, Error, Result};
use qif_tools::upgrade::to_3_0;

use crate::input::{Reading, expand, in_file, is_stream};
use crate::output::{self, counted};
use crate::{Status, links};

#[derive(Args)]
pub(crate) struct Options {
    /// A document, a folder whose *.qif files are upgraded, or - for standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The new file or folder, or - for standard output. It may not be IN
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
}

/// The same for all names of one file.
#[cfg(unix)]
fn identity(path: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    let found = path.metadata().ok().filter(|found| found.is_file() && !is_stream(path))?;
    Some((found.dev(), found.ino()))
}

#[cfg(not(unix))]
fn identity(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok()
}

fn unusable(message: String) -> Error {
    io::Error::other(message).into()
}

/// Each file with where it goes. In a folder they keep their names and places, so that their links hold.
fn jobs(Options { input, output }: &Options) -> Result<Vec<(PathBuf, PathBuf)>> {
    let mut jobs = vec![(input.clone(), output.clone())];
    if input.is_dir() {
        if is_stream(output) || output.is_file() {
            return Err(unusable(format!("{} is a folder, so the output must be one too", input.display())));
        }
        // An output folder inside the input has the results of an earlier run.
        let earlier = output
            .canonicalize()
            .ok()
            .filter(|output| input.canonicalize().is_ok_and(|input| !input.starts_with(output)));
        let is_earlier = |file: &PathBuf| {
            let folder = file.parent().and_then(|folder| folder.canonicalize().ok());
            folder.zip(earlier.as_ref()).is_some_and(|(folder, earlier)| folder.starts_with(earlier))
        };
        let files = expand(std::slice::from_ref(input))?.into_iter().filter(|file| !is_earlier(file));
        jobs = files.map(|file| (file.clone(), output.join(file.strip_prefix(input).unwrap_or(&file)))).collect();
    } else if let Some(name) = input.file_name().filter(|_| output.is_dir() && !is_stream(input)) {
        jobs[0].1 = output.join(name);
    }
    let inputs: HashSet<_> = jobs.iter().filter_map(|(input, _)| identity(input)).collect();
    match jobs.iter().find(|(_, output)| identity(output).is_some_and(|output| inputs.contains(&output))) {
        Some((_, output)) => Err(unusable(format!("{} is an input, which an upgrade never changes", output.display()))),
        None => Ok(jobs),
    }
}

struct Written {
    was_older: bool,
    /// Only then is it worth reading again.
    may_have_links: bool,
}

fn upgrade(input: &Path, output: &Path, in_folder: bool, reading: &Reading, progress: &ProgressBar) -> Result<Written> {
    let bytes = reading.bytes(input)?;
    let attempt = |options: &_| to_3_0(&bytes, options);
    let upgraded = attempt(&reading.options()).map_err(|error| reading.with_hint(error, input, attempt))?;
    for warning in upgraded.warnings {
        progress.suspend(|| output::tell(&in_file(warning, input)));
    }
    if let Some(folder) = output.parent().filter(|_| in_folder) {
        std::fs::create_dir_all(folder).map_err(|error| unusable(format!("{}: {error}", folder.display())))?;
    }
    output::write(output, &upgraded.xml)?;
    let text = qif_model::decode(&upgraded.xml)?;
    Ok(Written { was_older: upgraded.release != "3.0", may_have_links: text.contains("ExternalQIFDocument") })
}

/// It waits until all files are written, since they may link to each other.
fn check_links(linking: &[&(PathBuf, PathBuf)], jobs: &[(PathBuf, PathBuf)], reading: &Reading) -> Result<()> {
    let copies: HashMap<_, _> = jobs.iter().filter_map(|(input, output)| Some((identity(input)?, output))).collect();
    let copy_of = |linked: &Path| copies.get(&identity(linked)?)?.canonicalize().ok();
    // An upgrade may make a document larger.
    let mut options = reading.options();
    options.limits.bytes = u64::MAX;
    for (input, output) in linking.iter().filter(|(_, output)| identity(output).is_some()) {
        let (document, _) = AnyDocument::from_slice_with(&std::fs::read(output)?, &options)?;
        links::warn_of_lost(&document, [input, output], &copy_of, reading);
    }
    Ok(())
}

pub(crate) fn run(options: &Options, reading: &Reading) -> Result<Status> {
    let (jobs, in_folder) = (jobs(options)?, options.input.is_dir());
    let progress = if in_folder { ProgressBar::new(jobs.len() as u64) } else { ProgressBar::hidden() };
    let (mut status, mut upgraded, mut failed) = (Status::Fine, 0, 0);
    let mut linking = Vec::new();
    for job @ (input, output) in &jobs {
        match upgrade(input, output, in_folder, reading, &progress) {
            Ok(Written { was_older, may_have_links }) => {
                upgraded += usize::from(was_older);
                linking.extend(may_have_links.then_some(job));
            }
            Err(error) => {
                status = status.max(progress.suspend(|| Status::after(&error)));
                failed += 1;
            }
        }
        progress.inc(1);
    }
    progress.finish_and_clear();
    check_links(&linking, &jobs, reading)?;
    if in_folder {
        let (files, unchanged) = (counted(jobs.len(), "file"), jobs.len() - upgraded - failed);
        output::say(&format!("{files}: {upgraded} upgraded, {unchanged} already 3.0, {failed} failed"));
    }
    Ok(status)
}
