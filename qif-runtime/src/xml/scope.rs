//! The namespace declarations that hold at a place in a document.

use std::borrow::Cow;

use super::XML_NAMESPACE;

/// A namespace that a reader expects. Each exists once, so they compare by address.
#[derive(Debug)]
pub struct Namespace {
    pub uri: &'static str,
    pub prefix: &'static str,
}

pub static NO_NAMESPACE: Namespace = Namespace { uri: "", prefix: "" };

/// The one with this URI, among these or none.
pub(crate) fn known_namespace(namespaces: &[&'static Namespace], uri: &str) -> Option<&'static Namespace> {
    if uri.is_empty() { Some(&NO_NAMESPACE) } else { namespaces.iter().copied().find(|namespace| namespace.uri == uri) }
}

#[derive(Clone)]
pub(super) struct Binding<'t> {
    pub(super) prefix: &'t str,
    pub(super) uri: Cow<'t, str>,
    /// Looked up once here, so that an element's namespace compares by address.
    known: Option<&'static Namespace>,
}

/// Bindings, innermost last. They are named by position.
#[derive(Clone)]
pub(crate) struct Scope<'t> {
    expected: &'static [&'static Namespace],
    pub(super) bindings: Vec<Binding<'t>>,
    /// The binding of names without a prefix, and its namespace where that is expected.
    pub(crate) default: (usize, Option<&'static Namespace>),
}

/// The binding that stands for no namespace.
pub(crate) const UNBOUND: usize = 0;
/// How many bindings hold before the document declares any.
pub(crate) const PREDECLARED: usize = 2;

impl<'t> Scope<'t> {
    pub(crate) fn new(expected: &'static [&'static Namespace]) -> Self {
        let none = Binding { prefix: "", uri: "".into(), known: Some(&NO_NAMESPACE) };
        let mut scope = Self { expected, bindings: vec![none], default: (UNBOUND, Some(&NO_NAMESPACE)) };
        scope.declare("xml", XML_NAMESPACE.into());
        scope
    }

    pub(crate) fn declare(&mut self, prefix: &'t str, uri: Cow<'t, str>) {
        let known = known_namespace(self.expected, &uri);
        if prefix.is_empty() {
            self.default = (self.bindings.len(), known);
        }
        self.bindings.push(Binding { prefix, uri, known });
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.bindings.len()
    }

    /// Forgets all bindings but the first `count`.
    #[cold]
    pub(crate) fn truncate(&mut self, count: usize) {
        self.bindings.truncate(count);
        if self.default.0 >= count {
            let default = self.find("").unwrap_or(UNBOUND);
            self.default = (default, self.known(default));
        }
    }

    #[inline]
    pub(crate) fn known(&self, binding: usize) -> Option<&'static Namespace> {
        self.bindings.get(binding)?.known
    }

    pub(crate) fn find(&self, prefix: &str) -> Option<usize> {
        self.bindings.iter().rposition(|binding| binding.prefix == prefix)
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
