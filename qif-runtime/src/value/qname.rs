use super::{Value, leaf};
use crate::xml::names::is_nc_name;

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

leaf!(spelled QName = Self::default());

impl Value for QName {
    const EXPECTED: &'static str = "a qualified name";

    fn parse(text: &str) -> Option<Self> {
        text.splitn(2, ':').all(is_nc_name).then(|| Self::new("", text))
    }

    fn print(&self, out: &mut String) -> bool {
        if !self.prefix.is_empty() {
            out.push_str(&self.prefix);
            out.push(':');
        }
        out.push_str(&self.local);
        is_nc_name(&self.local) && (self.prefix.is_empty() || is_nc_name(&self.prefix))
    }

    fn each_name(&mut self, visit: &mut dyn FnMut(&mut QName)) {
        visit(self);
    }
}

impl PartialEq for QName {
    fn eq(&self, other: &Self) -> bool {
        self.local == other.local && self.namespace == other.namespace
    }
}
