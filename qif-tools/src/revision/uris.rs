//! The URIs of links, for a document that is written to another place than its sources.

use std::path::{Component, Path, PathBuf};

/// Its folder, with symbolic links resolved if that exists. With no file, the current folder.
fn folder(file: &Path) -> PathBuf {
    let folder = file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    folder.canonicalize().or_else(|_| std::path::absolute(folder)).unwrap_or_else(|_| folder.to_owned())
}

fn encoded(step: Component<'_>) -> String {
    let escape =
        |letter: char| if " %#?[]:".contains(letter) { format!("%{:02X}", u32::from(letter)) } else { letter.into() };
    match step {
        Component::Normal(name) => name.to_string_lossy().chars().map(escape).collect(),
        Component::RootDir => String::new(),
        other => other.as_os_str().to_string_lossy().into_owned(),
    }
}

/// What leads from the folder of one file to that of another, with a slash at its end unless it is empty.
fn way(from: &Path, to: &Path) -> String {
    let way = pathdiff::diff_paths(folder(to), folder(from)).unwrap_or_else(|| folder(to));
    way.components().map(|step| encoded(step) + "/").collect()
}

/// The URI by which a document at `location` names a file.
pub(super) fn of(file: &Path, location: &Path) -> String {
    way(location, file) + &file.components().next_back().map(encoded).unwrap_or_default()
}

/// The URI that a document at `old` had, for one at `new`.
pub(crate) fn moved(uri: &str, old: &Path, new: &Path) -> String {
    let is_absolute =
        uri.starts_with(['/', '\\']) || uri.split(['/', '\\']).next().is_some_and(|first| first.contains(':'));
    match way(new, old) {
        way if way.is_empty() || is_absolute => uri.to_owned(),
        way => way + uri.replace('\\', "/").trim_start_matches("./"),
    }
}
