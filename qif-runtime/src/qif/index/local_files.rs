//! Finding a linked document among local files.

use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use super::links::{Link, Resolver};
use crate::error::wording::alternatives;

/// The default [`Resolver`]. It opens regular local files, and never the network.
///
/// A URI may be a path, with either kind of slash, or a `file:` URI. A relative one starts from the
/// folder of the document that has the link, and a fragment is no part of the file's name. Where no file
/// has the name, the one that has it in another letter case is taken, as Windows would, with a warning.
#[derive(Clone, Copy, Debug, Default)]
pub struct LocalFiles;

/// No system opens a longer one.
const LONGEST_PATH: usize = 4096;

fn percent_decoded(text: &str) -> Option<String> {
    let mut parts = text.split('%');
    let mut bytes = parts.next()?.as_bytes().to_vec();
    for part in parts {
        let (code, rest) = part.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(code, 16).ok()?);
        bytes.extend(rest.as_bytes());
    }
    String::from_utf8(bytes).ok()
}

/// The local path that a URI spells. `None` for another scheme, or a path on another host.
fn local_path(uri: &str) -> Option<String> {
    let uri = uri.replace('\\', "/");
    let path = match uri.split_once(':') {
        Some((scheme, rest)) if scheme.eq_ignore_ascii_case("file") => {
            let rest = rest
                .strip_prefix("//localhost")
                .or(rest.strip_prefix("//").filter(|rest| rest.starts_with('/')))
                .unwrap_or(rest);
            rest.strip_prefix('/').filter(|drive| drive.get(1..2) == Some(":")).unwrap_or(rest)
        }
        // One letter is a drive.
        Some((scheme, _)) if scheme.len() > 1 && !scheme.contains('/') => return None,
        _ => &uri,
    };
    (!path.starts_with("//") && !path.starts_with("/??/")).then(|| path.to_owned())
}

/// The paths that a link may mean, the likeliest first. Many writers put a plain path where a URI belongs,
/// so `%` and `#` may stand for themselves.
fn candidates(link: &Link, from: Option<&Path>) -> io::Result<Vec<PathBuf>> {
    let refusal = |why: &str| io::Error::new(io::ErrorKind::Unsupported, why);
    let uri = link.uri.as_deref().ok_or_else(|| refusal("the link has no URI"))?;
    let resolve = |uri: &str| {
        let path = PathBuf::from(local_path(uri).ok_or_else(|| io::Error::other("only local files are opened"))?);
        match from {
            Some(from) if uri.is_empty() => Ok(from.to_owned()),
            Some(from) => Ok(from.parent().unwrap_or(from).join(path)),
            None if path.is_absolute() => Ok(path),
            None => Err(refusal("its URI is relative, and the location of this document is not known")),
        }
    };
    let bare = uri.split_once('#').map_or(uri, |(bare, _)| bare);
    let mut paths = vec![resolve(bare)?];
    for other in [percent_decoded(bare), Some(uri.to_owned()), percent_decoded(uri)].into_iter().flatten() {
        if let Some(path) = resolve(&other).ok().filter(|path| !paths.contains(path)) {
            paths.push(path);
        }
    }
    // `#1.qif` is sooner a file of that name than the document itself.
    if bare.is_empty() {
        paths.rotate_left(1);
    }
    Ok(paths)
}

/// The files whose path differs from this one only in letter case.
fn in_any_case(path: &Path) -> Vec<PathBuf> {
    /// Each folder on the way may be there in several spellings.
    const MOST: usize = 16;
    let folded = |name: &std::ffi::OsStr| name.to_string_lossy().to_lowercase();
    let mut found = vec![PathBuf::from(".")];
    for step in path.components() {
        let mut next = Vec::new();
        for folder in found {
            let exact = folder.join(step);
            if !matches!(step, Component::Normal(_)) || exact.is_dir() {
                next.push(exact);
                continue;
            }
            let (entries, wanted) = (folder.read_dir().into_iter().flatten().flatten(), folded(step.as_os_str()));
            next.extend(entries.filter(|entry| folded(&entry.file_name()) == wanted).map(|entry| entry.path()));
        }
        next.truncate(MOST);
        found = next;
    }
    found.retain(|path| path.is_file());
    found
}

/// The file that a link leads to, and whether its name is in another letter case.
fn find(link: &Link, from: Option<&Path>) -> io::Result<(PathBuf, bool)> {
    let paths = candidates(link, from)?;
    if let Some(exact) = paths.iter().find(|path| path.is_file()) {
        return Ok((exact.canonicalize()?, false));
    }
    let short = paths.iter().filter(|path| path.as_os_str().len() <= LONGEST_PATH);
    let fitting = short.map(|path| in_any_case(path)).find(|fitting| !fitting.is_empty()).unwrap_or_default();
    match &fitting[..] {
        [] => Ok((paths[0].canonicalize()?, false)),
        [only] => Ok((only.canonicalize()?, true)),
        _ => {
            let mut names: Vec<_> = fitting.iter().map(|path| path.display().to_string()).collect();
            names.sort_unstable();
            let message =
                format!("no file has that name, and in another letter case it may be {}", alternatives(&names));
            Err(io::Error::new(io::ErrorKind::NotFound, message))
        }
    }
}

impl Resolver for LocalFiles {
    fn locate(&self, link: &Link, from: Option<&Path>) -> io::Result<PathBuf> {
        Ok(find(link, from)?.0)
    }

    fn doubt(&self, link: &Link, from: Option<&Path>) -> Option<String> {
        let (found, _) = find(link, from).ok().filter(|(_, is_in_other_case)| *is_in_other_case)?;
        let uri = link.uri.as_deref()?;
        Some(format!("no file is called {uri}; took {}, which differs only in letter case", found.display()))
    }

    fn open(&self, name: &Path) -> io::Result<Box<dyn Read + '_>> {
        // Asked before opening, since opening a pipe would wait for ever.
        if !name.metadata()?.is_file() {
            return Err(io::Error::other("it is no regular file"));
        }
        Ok(Box::new(std::fs::File::open(name)?))
    }
}

#[cfg(test)]
mod tests {
    use super::local_path;

    #[test]
    fn uris_become_local_paths() {
        for (uri, path) in [
            (r".\Plan.QIF", "./Plan.QIF"),
            (r"C:\parts\a b.qif", "C:/parts/a b.qif"),
            ("file:///parts/a.qif", "/parts/a.qif"),
            ("file://localhost/parts/a.qif", "/parts/a.qif"),
            ("file:///C:/a.qif", "C:/a.qif"),
            ("sub/a:b.qif", "sub/a:b.qif"),
        ] {
            assert_eq!(local_path(uri).as_deref(), Some(path));
        }
    }

    #[test]
    fn other_hosts_are_no_local_paths() {
        for uri in [
            "https://example.invalid/a.qif",
            r"\\server\share\a.qif",
            "//server/a.qif",
            "file://server/a.qif",
            "file:////server/a",
        ] {
            assert_eq!(local_path(uri), None, "{uri}");
        }
    }
}
