//! Installing the official schemas. Files are found by their hashes, so a source may have any layout.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::Args;

use crate::releases::{Release, schema_files, sha256};

/// More than any schema file, and a bound on what a zip can unpack into memory.
const LARGEST_FILE: u64 = 64 << 20;

#[derive(Args)]
pub(crate) struct Options {
    /// A folder or zip that holds the files [default: fetch them by git from each manifest's source]
    source: Option<PathBuf>,
    /// Fetch from this repository, a mirror, instead
    #[arg(long, value_name = "URL", conflicts_with = "source")]
    git: Option<String>,
    /// Install only this release, such as 3.0
    #[arg(long)]
    release: Option<String>,
}

/// Schema files by their hashes.
type Found = BTreeMap<String, Vec<u8>>;

fn from_folder(folder: &Path) -> Result<Found> {
    schema_files(folder)?
        .into_iter()
        .map(|path| fs::read(&path).map(|bytes| (sha256(&bytes), bytes)).with_context(|| path.display().to_string()))
        .collect()
}

fn from_zip(path: &Path) -> Result<Found> {
    let mut archive = zip::ZipArchive::new(File::open(path)?)?;
    let mut found = Found::new();
    for index in 0..archive.len() {
        let entry = archive.by_index(index)?;
        if entry.name_raw().to_ascii_lowercase().ends_with(b".xsd") {
            let mut bytes = Vec::new();
            entry.take(LARGEST_FILE).read_to_end(&mut bytes)?;
            found.insert(sha256(&bytes), bytes);
        }
    }
    Ok(found)
}

/// The files at the first of these revisions that the repository has.
fn from_git(url: &str, revisions: &[&str]) -> Result<Found> {
    let folder = tempfile::tempdir()?;
    // A relative path would start from the new repository.
    let url = Path::new(url).canonicalize().map_or(url.into(), PathBuf::into_os_string);
    let git = |arguments: &[&std::ffi::OsStr]| {
        let output = Command::new("git")
            .args(["-c", "core.autocrlf=false", "-C"])
            .arg(folder.path())
            .args(arguments)
            .output()
            .context("cannot run git")?;
        ensure!(output.status.success(), "git failed: {}", String::from_utf8_lossy(&output.stderr).trim());
        Ok(())
    };
    git(&["init".as_ref()])?;
    let fetch = |revision: &str| git(&["fetch".as_ref(), "--depth=1".as_ref(), "--".as_ref(), &url, revision.as_ref()]);
    let mut fetched = Err(anyhow::anyhow!("no revision to fetch"));
    for revision in revisions {
        fetched = fetched.or_else(|_| fetch(revision));
    }
    fetched?;
    git(&["checkout".as_ref(), "FETCH_HEAD".as_ref()])?;
    from_folder(folder.path())
}

/// Says whether it went well: a source must hold the release that was asked for, or else any.
pub(crate) fn run(workspace: &Path, options: &Options) -> Result<bool> {
    let mut releases = Release::all(workspace)?;
    releases.retain(|release| options.release.as_ref().is_none_or(|name| *name == release.name));
    ensure!(!releases.is_empty(), "there is no such release in xsd/");
    let given = options.source.as_ref().map(|source| {
        if source.is_dir() { from_folder(source) } else { from_zip(source) }
            .with_context(|| source.display().to_string())
    });
    let given = given.transpose()?;
    let (mut installed, mut is_damaged) = (0, false);
    for release in &releases {
        let pinned = release.manifest.source.as_ref();
        let found = match (&given, &options.git, pinned) {
            (Some(found), ..) => found.clone(),
            (_, Some(mirror), _) => {
                from_git(mirror, &pinned.map(|source| &*source.commit).into_iter().chain(["HEAD"]).collect::<Vec<_>>())?
            }
            (_, _, Some(source)) => from_git(&source.git, &[&source.commit])?,
            (_, _, None) => Found::new(),
        };
        let (present, missing): (Vec<_>, Vec<_>) =
            release.manifest.files.iter().partition(|(_, hash)| found.contains_key(*hash));
        if missing.is_empty() {
            let folder = release
                .install(&present.into_iter().map(|(path, hash)| (path.clone(), found[hash].clone())).collect())?;
            eprintln!("QIF {}: installed in {}", release.name, folder.display());
            installed += 1;
        } else if present.is_empty() {
            eprintln!("QIF {}: the source has none of its files", release.name);
        } else {
            missing.iter().for_each(|(path, hash)| {
                eprintln!("error: QIF {}: {path} is missing, or does not have the SHA-256 {hash}", release.name)
            });
            is_damaged = true;
        }
    }
    Ok(installed > 0 && !is_damaged)
}
