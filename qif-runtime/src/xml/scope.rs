//! The namespace declarations that hold at a place in a document.

use std::rc::Rc;

use foldhash::HashMap;

use super::names::is_nc_name;
use super::{XML_NAMESPACE, XMLNS_NAMESPACE};

/// A namespace that a reader expects. Each exists once, so they compare by address.
#[derive(Debug)]
pub struct Namespace {
    pub uri: &'static str,
    pub prefix: &'static str,
}

pub static NO_NAMESPACE: Namespace = Namespace { uri: "", prefix: "" };

/// Whether XML lets a prefix, or with an empty one the default, stand for a namespace.
pub(crate) fn may_bind(prefix: &str, uri: &str) -> bool {
    (prefix.is_empty() || (is_nc_name(prefix) && prefix != "xmlns" && !uri.is_empty()))
        && (prefix == "xml") == (uri == XML_NAMESPACE)
        && uri != XMLNS_NAMESPACE
}

#[derive(Clone)]
pub(crate) struct Binding {
    pub(crate) prefix: Rc<str>,
    pub(crate) uri: Rc<str>,
    /// Looked up once here, so that an element's namespace compares by address.
    known: Option<&'static Namespace>,
    /// The binding of the same prefix further out.
    hidden: Option<usize>,
}

/// Bindings, innermost last. They are named by position.
#[derive(Clone)]
pub(crate) struct Scope {
    expected: &'static [&'static Namespace],
    pub(crate) bindings: Vec<Binding>,
    innermost: HashMap<Rc<str>, usize>,
    /// The binding of names without a prefix, and its namespace where that is expected.
    pub(crate) default: (usize, Option<&'static Namespace>),
}

/// The binding that stands for no namespace.
pub(crate) const UNBOUND: usize = 0;
/// How many bindings hold before the document declares any.
pub(crate) const PREDECLARED: usize = 2;

impl Scope {
    pub(crate) fn new(expected: &'static [&'static Namespace]) -> Self {
        let mut scope =
            Self { expected, bindings: Vec::new(), innermost: HashMap::default(), default: (UNBOUND, None) };
        scope.declare("", "");
        scope.declare("xml", XML_NAMESPACE);
        scope
    }

    pub(crate) fn declare(&mut self, prefix: &str, uri: &str) {
        let known = self.expected.iter().copied().chain([&NO_NAMESPACE]).rfind(|namespace| namespace.uri == uri);
        if prefix.is_empty() {
            self.default = (self.len(), known);
        }
        let prefix: Rc<str> = prefix.into();
        let hidden = self.innermost.insert(prefix.clone(), self.bindings.len());
        self.bindings.push(Binding { prefix, uri: uri.into(), known, hidden });
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.bindings.len()
    }

    /// Forgets all bindings but the first `count`.
    #[inline]
    pub(crate) fn truncate(&mut self, count: usize) {
        while self.len() > count {
            self.forget_last();
        }
    }

    #[cold]
    fn forget_last(&mut self) {
        let Some(Binding { prefix, hidden, .. }) = self.bindings.pop() else { return };
        match hidden {
            Some(hidden) if prefix.is_empty() => {
                self.default = (hidden, self.known(hidden));
                self.innermost.insert(prefix, hidden)
            }
            Some(hidden) => self.innermost.insert(prefix, hidden),
            None => self.innermost.remove(&prefix),
        };
    }

    #[inline]
    pub(crate) fn known(&self, binding: usize) -> Option<&'static Namespace> {
        self.bindings.get(binding)?.known
    }

    pub(crate) fn find(&self, prefix: &str) -> Option<usize> {
        self.innermost.get(prefix).copied()
    }

    #[inline]
    pub(crate) fn uri(&self, binding: usize) -> &str {
        self.bindings.get(binding).map_or("", |binding| &binding.uri)
    }

    /// The namespace and local part of a name in content, such as the value of `xsi:type`.
    pub(crate) fn resolve<'n>(&self, name: &'n str) -> Option<(&str, &'n str)> {
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        Some((self.uri(self.find(prefix)?), local))
    }
}
