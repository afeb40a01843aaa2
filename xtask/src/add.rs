//! Adding a release to qif-model.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use qif_codegen::Builder;

use crate::Adjustments;
use crate::releases::{MANIFEST, Manifest, Release, schema_files, sha256};

#[derive(Args)]
pub(crate) struct Options {
    /// The folder of the release's XSDs, or its root XSD
    folder: PathBuf,
    /// Its name, such as 2.1 [default: what the schema fixes versionQIF to]
    #[arg(long)]
    release: Option<String>,
    #[command(flatten)]
    adjustments: Adjustments,
}

/// The one file that declares the document element.
fn find_root(folder: &Path) -> Result<PathBuf> {
    if folder.is_file() {
        return Ok(folder.to_owned());
    }
    let declares_it = |path: &PathBuf| {
        fs::read(path)
            .is_ok_and(|bytes| String::from_utf8_lossy(&bytes).replace('\'', "\"").contains("name=\"QIFDocument\""))
    };
    match &schema_files(folder)?.into_iter().filter(declares_it).collect::<Vec<_>>()[..] {
        [root] => Ok(root.clone()),
        roots => bail!("{} files in {} declare QIFDocument; give the root XSD itself", roots.len(), folder.display()),
    }
}

/// Writes the manifest of a new release, and installs its files.
pub(crate) fn run(workspace: &Path, options: &Options) -> Result<()> {
    let root = find_root(&options.folder)?.canonicalize()?;
    let bindings = options.adjustments.apply(Builder::new(&root)).build()?;
    let name = options
        .release
        .as_deref()
        .or(bindings.release())
        .context("the schema does not fix versionQIF; name the release with --release")?;
    ensure!(
        name.split('.').all(|part| part.parse::<u32>().is_ok()),
        "{name:?} is no name for a release; give one such as 2.1 with --release"
    );
    crate::model::Module::of(name, &bindings)?;
    let folder = workspace.join("xsd").join(name);
    ensure!(
        !folder.join(MANIFEST).exists(),
        "{name} is there already; to replace it, remove {} first",
        folder.display()
    );

    let top = root
        .ancestors()
        .skip(1)
        .find(|folder| bindings.sources().iter().all(|source| source.starts_with(folder)))
        .context("the files share no folder")?;
    let relative =
        |path: &Path| anyhow::Ok(path.canonicalize()?.strip_prefix(top)?.to_string_lossy().replace('\\', "/"));
    let files = bindings
        .sources()
        .iter()
        .map(|source| Ok((relative(source)?, fs::read(source)?)))
        .collect::<Result<BTreeMap<_, _>>>()?;
    let manifest = Manifest {
        root: relative(&root)?,
        source: None,
        map: options
            .adjustments
            .map
            .iter()
            .map(|(location, file)| Ok((location.clone(), relative(Path::new(file))?)))
            .collect::<Result<_>>()?,
        rename: options.adjustments.rename.iter().cloned().collect(),
        files: files.iter().map(|(path, bytes)| (path.clone(), sha256(bytes))).collect(),
    };
    let release = Release { name: name.to_owned(), folder, manifest };
    release.install(&files)?;
    Ok(fs::write(release.folder.join(MANIFEST), toml::to_string(&release.manifest)?)?)
}
