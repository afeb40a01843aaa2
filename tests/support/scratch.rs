//! Files and crates that a test makes.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// A folder that is removed when this is dropped.
pub struct Scratch(tempfile::TempDir);

impl Default for Scratch {
    fn default() -> Self {
        Self(tempfile::tempdir().unwrap())
    }
}

/// Cargo in a folder, offline, with one build folder for all tests so that dependencies compile once.
pub fn cargo(folder: &Path) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command
        .current_dir(folder)
        .env("CARGO_TARGET_DIR", crate::checkout("target/scratch"))
        .env("CARGO_NET_OFFLINE", "true");
    command.env("CARGO_PROFILE_DEV_DEBUG", "false").env("CARGO_INCREMENTAL", "0");
    command
}

/// Standard output and standard error of a command that must succeed.
pub fn succeed(command: &mut Command) -> (String, String) {
    let Output { status, stdout, stderr } = command.output().unwrap();
    let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(status.success(), "{command:?} failed:\n{stdout}\n{stderr}");
    (stdout, stderr)
}

/// A schema around these components, with the target and default namespace `urn:test`.
pub fn schema(components: &str) -> String {
    format!(
        "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns='urn:test' xmlns:t='urn:test' targetNamespace='urn:test' \
         elementFormDefault='qualified'>\n{components}\n</xs:schema>"
    )
}

impl Scratch {
    /// A path in it.
    pub fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    /// Writes a file, and the folders on its way.
    pub fn write(&self, path: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, content).unwrap();
        path
    }

    /// Writes each text to a file of its own.
    pub fn write_all(&self, folder: &str, texts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Vec<PathBuf> {
        texts
            .into_iter()
            .enumerate()
            .map(|(number, text)| self.write(&format!("{folder}/{number}.xml"), text))
            .collect()
    }

    /// Copies the files with this extension from a folder to one in it.
    pub fn copy(&self, from: &Path, extension: &str, to: &str) {
        for file in crate::corpus::files(from, extension) {
            self.write(
                Path::new(to).join(file.strip_prefix(from).unwrap()).to_str().unwrap(),
                std::fs::read(&file).unwrap(),
            );
        }
    }

    /// Makes it a crate that depends on the runtime. `more` continues the manifest.
    pub fn make_crate(&self, name: &str, more: &str) {
        let runtime = crate::checkout("qif-runtime");
        self.write("Cargo.toml", format!("[package]\nname = {name:?}\nedition = '2024'\n[workspace]\n[dependencies]\nqif-runtime.path = {runtime:?}\n{more}"));
        self.write("Cargo.lock", std::fs::read(crate::checkout("Cargo.lock")).unwrap());
    }
}
