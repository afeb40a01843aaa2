//! Links to other documents, and finding what they name.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::error::finding::{Finding, Rule};
use crate::qif::id::{Id, QpId};
use crate::qif::roles::role;
use crate::schema::node::Node;

/// One document's link to another: an `ExternalQIFDocument`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Link {
    /// The id by which references name the link.
    pub id: Id,
    /// The QPId that the other document must have.
    pub qp_id: QpId,
    /// Where it is, as written.
    pub uri: Option<String>,
}

impl Link {
    pub(crate) fn of(node: Node<'_>) -> Option<Self> {
        let id = node.id().filter(|_| node.ty.plays(role::LINK))?;
        Some(Self { id, qp_id: *node.child("QPId")?.get()?, uri: node.child("URI").and_then(Node::text) })
    }

    pub(crate) fn missing(&self, why: &dyn std::fmt::Display) -> Finding {
        let name = self.uri.clone().unwrap_or_else(|| self.qp_id.to_string());
        Finding::new(Rule::ExternalDocumentMissing, format!("the linked document {name} cannot be read: {why}"))
    }

    /// Checks that the document which was found is the one that was meant.
    pub(crate) fn check(&self, root: Node<'_>) -> Result<(), Finding> {
        match own_qp_id(root) {
            Some(found) if found == self.qp_id => Ok(()),
            found => {
                let found = found.map_or("no QPId".to_owned(), |found| format!("the QPId {found}"));
                let name = self.uri.as_deref().unwrap_or_default();
                Err(Finding::new(
                    Rule::ExternalQpIdMismatch,
                    format!("the linked document {name} has {found}; expected {}", self.qp_id),
                ))
            }
        }
    }
}

/// A document's own QPId, which 2.0 keeps in its version.
pub(crate) fn own_qp_id(root: Node<'_>) -> Option<QpId> {
    root.child("QPId").or_else(|| root.find("Version/ThisInstanceQPId"))?.get().copied()
}

/// Finds and opens linked documents. Implement it to take them from an archive or a database.
pub trait Resolver: Send + Sync {
    /// A name for the document that `link` leads to from the document named `from`. One document
    /// must always get the same name, which need not be a real path.
    fn locate(&self, link: &Link, from: Option<&Path>) -> io::Result<PathBuf>;

    /// The bytes of the document with this name.
    fn open(&self, name: &Path) -> io::Result<Box<dyn Read + '_>>;
}

/// The default [`Resolver`]. It opens regular local files, and never the network.
///
/// A URI may be a path, with either kind of slash, or a `file:` URI. A relative one starts from the
/// folder of the document that has the link.
#[derive(Clone, Copy, Debug, Default)]
pub struct LocalFiles;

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

impl Resolver for LocalFiles {
    fn locate(&self, link: &Link, from: Option<&Path>) -> io::Result<PathBuf> {
        let refusal = |why: &str| io::Error::new(io::ErrorKind::Unsupported, why);
        let uri = link.uri.as_deref().ok_or_else(|| refusal("the link has no URI"))?;
        let find = |uri: &str| {
            let path = PathBuf::from(local_path(uri).ok_or_else(|| io::Error::other("only local files are opened"))?);
            match from.and_then(Path::parent) {
                Some(folder) => folder.join(path).canonicalize(),
                None if path.is_absolute() => path.canonicalize(),
                None => Err(refusal("its URI is relative, and the location of this document is not known")),
            }
        };
        find(uri).or_else(|error| percent_decoded(uri).and_then(|decoded| find(&decoded).ok()).ok_or(error))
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
