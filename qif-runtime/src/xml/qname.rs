use std::fmt;

use crate::error::wording::pad;

/// A name in a namespace: `xs:QName`, and the name of a foreign element or attribute.
///
/// Names compare by namespace and local part. The prefix is kept so that it can be written again.
#[derive(Clone, Default, Eq)]
pub struct QName {
    /// The namespace URI, or empty for none.
    pub namespace: String,
    /// The prefix, or empty for none.
    pub prefix: String,
    /// The part after the prefix.
    pub local: String,
}

impl QName {
    /// A name in this namespace, spelled `local` or `prefix:local`.
    pub fn new(namespace: impl Into<String>, name: &str) -> Self {
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        Self { namespace: namespace.into(), prefix: prefix.to_owned(), local: local.to_owned() }
    }
}

impl PartialEq for QName {
    fn eq(&self, other: &Self) -> bool {
        self.local == other.local && self.namespace == other.namespace
    }
}

impl fmt::Display for QName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { prefix, local, .. } = self;
        pad(&if prefix.is_empty() { local.clone() } else { format!("{prefix}:{local}") }, f)
    }
}

impl fmt::Debug for QName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
