//! Links to other documents, and finding what they name.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::error::finding::{Finding, Rule, Severity};
use crate::error::wording::clipped;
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

    #[doc(hidden)]
    pub fn missing(&self, why: &dyn std::fmt::Display) -> Finding {
        let name = self.uri.clone().unwrap_or_else(|| self.qp_id.to_string());
        // It is repeated for each reference through the link.
        let name = clipped(&name, 1000);
        Finding::new(Rule::ExternalDocumentMissing, format!("the linked document {name} cannot be read: {why}"))
    }

    /// The warning about how the document was found, if there is one.
    pub(crate) fn doubt(&self, resolver: &dyn Resolver, from: Option<&Path>) -> Option<Finding> {
        let message = resolver.doubt(self, from)?;
        Some(Finding { severity: Severity::Warning, ..Finding::new(Rule::LinkSpelling, message) })
    }

    /// Checks that the document which was found is the one that was meant.
    #[doc(hidden)]
    pub fn check(&self, root: Node<'_>) -> Result<(), Finding> {
        match own_qp_id(root) {
            Some(found) if found == self.qp_id => Ok(()),
            found => {
                let found = found.map_or("no QPId".to_owned(), |found| format!("the QPId {found}"));
                let name = clipped(self.uri.as_deref().unwrap_or_default(), 1000);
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

    /// What to warn of, where `locate` finds the document only by a guess.
    fn doubt(&self, _link: &Link, _from: Option<&Path>) -> Option<String> {
        None
    }

    /// The bytes of the document with this name.
    fn open(&self, name: &Path) -> io::Result<Box<dyn Read + '_>>;
}
