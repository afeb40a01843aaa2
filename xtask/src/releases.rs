//! The releases under xsd/: each a manifest, a schema graph and, once installed, the official files.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use qif_codegen::Builder;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

pub(crate) const MANIFEST: &str = "manifest.toml";

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Manifest {
    /// The root schema, among `files`.
    pub(crate) root: String,
    pub(crate) source: Option<Source>,
    /// Locations that are read from one of `files`.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) map: BTreeMap<String, String>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) rename: BTreeMap<String, String>,
    /// Each file's path and SHA-256.
    pub(crate) files: BTreeMap<String, String>,
}

/// Where the files are published.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Source {
    publisher: String,
    pub(crate) git: String,
    pub(crate) commit: String,
    folder: String,
}

pub(crate) struct Release {
    pub(crate) name: String,
    pub(crate) folder: PathBuf,
    pub(crate) manifest: Manifest,
}

pub(crate) fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Every `.xsd` file in a folder and below it, sorted.
pub(crate) fn schema_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in walkdir::WalkDir::new(folder).sort_by_file_name() {
        let path = entry?.into_path();
        let is_schema =
            path.is_file() && path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xsd"));
        found.extend(is_schema.then_some(path));
    }
    Ok(found)
}

impl Release {
    /// Oldest first.
    pub(crate) fn all(workspace: &Path) -> Result<Vec<Self>> {
        let xsd = workspace.join("xsd");
        let mut releases = Vec::new();
        for entry in xsd.read_dir().with_context(|| xsd.display().to_string())? {
            let (folder, name) = entry.map(|entry| (entry.path(), entry.file_name().to_string_lossy().into_owned()))?;
            let path = folder.join(MANIFEST);
            if path.exists() {
                let manifest =
                    toml::from_str(&fs::read_to_string(&path)?).with_context(|| path.display().to_string())?;
                releases.push(Self { name, folder, manifest });
            }
        }
        releases
            .sort_by_key(|release| release.name.split('.').map(|part| part.parse::<u32>().ok()).collect::<Vec<_>>());
        Ok(releases)
    }

    pub(crate) fn graph(&self) -> PathBuf {
        self.folder.join("graph.json")
    }

    fn official(&self) -> PathBuf {
        self.folder.join("official")
    }

    /// The folder of its XSDs, if they are at hand.
    fn schemas(&self) -> Result<Option<PathBuf>> {
        let given = std::env::var_os("QIF_XSD_DIR")
            .filter(|folder| !folder.is_empty())
            .map(|folder| Path::new(&folder).join(&self.name));
        let has_root = |folder: &PathBuf| folder.join(&self.manifest.root).is_file();
        // A check that was meant to prove a published release's graph must not pass on the graph alone.
        if let Some(folder) = given.as_ref().filter(|folder| !has_root(folder) && self.manifest.source.is_some()) {
            bail!("QIF_XSD_DIR is set, but there is no {}", folder.join(&self.manifest.root).display());
        }
        Ok(given.into_iter().chain([self.official()]).find(has_root))
    }

    /// A builder, and the file that it starts from.
    pub(crate) fn builder(&self, annotations: bool) -> Result<(Builder, PathBuf)> {
        let (builder, source) = match self.schemas()? {
            None if annotations => {
                bail!("--annotations needs the XSDs of {}; see `cargo xtask schemas install --help`", self.name)
            }
            None => (Builder::from_graph(self.graph()), self.graph()),
            Some(folder) => {
                let differs = |(path, hash): &(&String, &String)| {
                    !fs::read(folder.join(path)).is_ok_and(|bytes| sha256(&bytes) == **hash)
                };
                for (path, _) in self.manifest.files.iter().filter(differs) {
                    eprintln!("warning: {} is not the file that the manifest lists", folder.join(path).display());
                }
                let root = folder.join(&self.manifest.root);
                (
                    self.manifest.map.iter().fold(Builder::new(&root), |builder, (location, file)| {
                        builder.map(location, folder.join(file))
                    }),
                    root,
                )
            }
        };
        Ok((
            self.manifest
                .rename
                .iter()
                .fold(builder, |builder, (xsd, rust)| builder.rename(xsd, rust))
                .annotations(annotations),
            source,
        ))
    }

    /// Replaces the installed files, once all the new ones are written.
    pub(crate) fn install(&self, files: &BTreeMap<String, Vec<u8>>) -> Result<PathBuf> {
        fs::create_dir_all(&self.folder)?;
        let draft = tempfile::tempdir_in(&self.folder)?;
        for (path, bytes) in files {
            let path = draft.path().join("new").join(path);
            path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(&path, bytes))?;
        }
        if self.official().exists() {
            fs::rename(self.official(), draft.path().join("old"))?;
        }
        fs::rename(draft.path().join("new"), self.official())?;
        Ok(self.official())
    }
}
