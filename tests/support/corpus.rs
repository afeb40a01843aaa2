//! DMSC's schemas and samples, which are read where they are. docs/architecture.md says where to get them.

use std::path::{Path, PathBuf};

/// The folder with `qif/` and `tools/`.
pub struct Corpus(PathBuf);

/// Every file below a folder with this extension, in either case, sorted.
pub fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().map(|entry| entry.unwrap().into_path());
    paths
        .filter(|path| path.is_file() && path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension)))
        .collect()
}

impl Corpus {
    /// `None`, with a note that the test is skipped, where it is missing.
    pub fn find() -> Option<Self> {
        let folder = std::env::var_os("QIF_CORPUS").map_or(crate::checkout("../shared"), PathBuf::from);
        let found = folder.join("qif/samples").is_dir().then(|| Self(folder.canonicalize().unwrap()));
        found.or_else(|| {
            crate::skip("the corpus (../shared, or QIF_CORPUS)");
            None
        })
    }

    /// The same, for a test that also needs these parts of it, which are not among the public files.
    pub fn with(parts: &[&str]) -> Option<Self> {
        let corpus = Self::find()?;
        let missing = parts.iter().find(|part| !corpus.0.join(part).exists());
        missing.inspect(|part| crate::skip(&format!("{part} of the corpus"))).is_none().then_some(corpus)
    }

    /// A path below `qif/`.
    pub fn path(&self, path: &str) -> PathBuf {
        self.0.join("qif").join(path)
    }

    /// One of the corpus's scripts.
    pub fn tool(&self, name: &str) -> PathBuf {
        self.0.join("tools").join(name)
    }

    /// The valid samples of a release.
    pub fn samples(&self, release: &str) -> Vec<PathBuf> {
        files(&self.path("samples").join(release), "qif")
    }

    /// All 77 valid samples.
    pub fn all_samples(&self) -> Vec<PathBuf> {
        let all = [self.samples("2.0"), self.samples("3.0")].concat();
        assert_eq!(all.len(), 77);
        all
    }

    /// The root schema of a release.
    pub fn schema(&self, release: &str) -> PathBuf {
        self.path(&format!("xsd/{release}/QIFApplications/QIFDocument.xsd"))
    }

    /// The rows of a table in `expected/`, without its heading.
    pub fn expected(&self, name: &str) -> Vec<Vec<String>> {
        let text = std::fs::read_to_string(self.path("expected").join(name)).unwrap();
        text.lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect()).collect()
    }
}
