//! What a schema's simple types allow. The built-in types are the runtime's, so a literal is judged as a document is.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::BTreeMap;

use qif_runtime::table::{self, Facet, Type};
use regex::Regex;

use crate::graph::{Graph, Name, SimpleType, local};
use crate::{builtin, xsd};

/// What a simple type is, once its restrictions are set aside.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind<'g> {
    /// By its built-in type.
    Atomic(&'g str),
    List(&'g str),
    Union(&'g [Name]),
}

type Bound = (&'static str, fn(Ordering) -> bool);

/// Each facet that bounds a value, with how a value may compare to it.
pub(crate) const BOUNDS: [Bound; 4] = [
    ("minInclusive", Ordering::is_ge),
    ("minExclusive", Ordering::is_gt),
    ("maxInclusive", Ordering::is_le),
    ("maxExclusive", Ordering::is_lt),
];

/// From the one that changes least.
pub(crate) const WHITESPACES: [&str; 3] = ["preserve", "replace", "collapse"];

/// A text once one of those has been applied.
pub(crate) fn with_whitespace(whitespace: &str, text: &str) -> String {
    match whitespace {
        "collapse" => text.split_ascii_whitespace().collect::<Vec<_>>().join(" "),
        "replace" => text.replace(['\t', '\n', '\r'], " "),
        _ => text.to_owned(),
    }
}

pub(crate) fn table_of(builtin: &str) -> &'static Type {
    table::builtin::named(local(builtin)).unwrap_or(&table::builtin::ANY_SIMPLE_TYPE)
}

pub(crate) struct Values<'g> {
    graph: &'g Graph,
    patterns: RefCell<BTreeMap<&'g str, Option<Regex>>>,
}

impl<'g> Values<'g> {
    pub(crate) fn of(graph: &'g Graph) -> Self {
        Self { graph, patterns: RefCell::default() }
    }

    /// A type and each that it restricts, short of the built-in ones.
    pub(crate) fn steps(&self, name: &str) -> impl Iterator<Item = &'g SimpleType> + use<'g> {
        let types = &self.graph.simple_types;
        std::iter::successors(types.get(name), |ty| types.get(ty.restricts.as_ref()?))
    }

    /// The built-in type that it is or restricts.
    pub(crate) fn builtin(&self, name: &'g str) -> Option<&'g str> {
        self.steps(name).last().map_or(Some(name), |first| first.restricts.as_deref())
    }

    pub(crate) fn kind(&self, name: &'g str) -> Kind<'g> {
        match (self.builtin(name), self.steps(name).last()) {
            (None, Some(SimpleType { list_of: Some(item), .. })) => Kind::List(item),
            (None, Some(union)) => Kind::Union(&union.union_of),
            (builtin, _) => match builtin.and_then(builtin::find).map(|builtin| builtin.values) {
                Some(builtin::Values::List(item)) => Kind::List(item),
                _ => Kind::Atomic(builtin.unwrap_or(name)),
            },
        }
    }

    /// The built-in type that has no base, of an atomic type.
    pub(crate) fn primitive(&self, name: &'g str) -> Option<&'g str> {
        let Kind::Atomic(builtin) = self.kind(name) else { return None };
        std::iter::successors(Some(builtin), |ty| builtin::base(ty)).last()
    }

    /// The value that a facet has for a type: its own, an inherited one, or that of a built-in type.
    pub(crate) fn facet(&self, name: &'g str, facet: &str) -> Option<&'g str> {
        let stated = self.steps(name).find_map(|step| step.facets.get(facet)).map(String::as_str);
        let builtin = self.builtin(name).unwrap_or_default();
        let values = builtin::find(builtin).map(|builtin| builtin.values);
        stated.or(match (facet, values) {
            ("minInclusive", _) => builtin::range(builtin)[0],
            ("maxInclusive", _) => builtin::range(builtin)[1],
            ("minLength", Some(builtin::Values::List(_))) => Some("1"),
            ("fractionDigits", Some(builtin::Values::Atomic("Decimal"))) if builtin != "xs:decimal" => Some("0"),
            ("whiteSpace", Some(builtin::Values::Text("Preserve"))) => Some("preserve"),
            ("whiteSpace", Some(builtin::Values::Text("Replace"))) => Some("replace"),
            ("whiteSpace", _) if !matches!(self.kind(name), Kind::Union(_)) => Some("collapse"),
            _ => None,
        })
    }

    pub(crate) fn size(&self, name: &'g str, facet: &str) -> Option<u64> {
        self.facet(name, facet)?.parse().ok()
    }

    /// The values that the nearest enumeration lists.
    pub(crate) fn enumeration(&self, name: &str) -> Option<&'g [String]> {
        self.steps(name).map(|step| &step.enumeration[..]).find(|values| !values.is_empty())
    }

    pub(crate) fn compare(&self, name: &'g str, a: &str, b: &str) -> Option<Ordering> {
        table_of(self.builtin(name)?).compare(a.trim(), b.trim())
    }

    fn normalized(&self, name: &'g str, text: &str) -> String {
        with_whitespace(self.facet(name, "whiteSpace").unwrap_or("preserve"), text)
    }

    /// A spelling that is the same exactly for equal values.
    pub(crate) fn canonical(&self, name: &'g str, text: &str) -> String {
        let text = self.normalized(name, text);
        match self.kind(name) {
            Kind::Atomic(builtin) => format!("{:?}", table_of(builtin).canonical(&text)),
            Kind::List(item) => text.split_ascii_whitespace().map(|word| self.canonical(item, word)).collect(),
            Kind::Union(members) => members
                .iter()
                .find(|member| self.accepts(member, &text))
                .map_or(text.clone(), |member| self.canonical(member, &text)),
        }
    }

    pub(crate) fn accepts(&self, name: &'g str, text: &str) -> bool {
        let text = self.normalized(name, text);
        let spelled = if matches!(self.kind(name), Kind::Union(_)) { text.trim() } else { &text };
        let is_matched = |step: &'g SimpleType| {
            step.patterns.is_empty()
                || step.patterns.iter().any(|pattern| self.matches(pattern, spelled) || self.matches(pattern, &text))
        };
        self.has_value(name, &text) && self.steps(name).all(is_matched)
    }

    /// The same without the patterns, which are about spelling.
    pub(crate) fn has_value(&self, name: &'g str, text: &str) -> bool {
        let (text, kind) = (self.normalized(name, text), self.kind(name));
        let is_of_kind = match kind {
            // A number beyond a double's range is an infinity.
            Kind::Atomic("xs:double" | "xs:float") if self.compare(name, &text, &text).is_some() => true,
            Kind::Atomic(builtin) => table_of(builtin).accepts(&text),
            Kind::List(item) => text.split_ascii_whitespace().all(|word| self.accepts(item, word)),
            Kind::Union(members) => members.iter().any(|member| self.accepts(member, &text)),
        };
        let measure = table_of(if let Kind::Atomic(builtin) = kind { builtin } else { "xs:NMTOKENS" });
        let sizes = [
            ("length", Facet::Length as fn(u64) -> Facet),
            ("minLength", Facet::MinLength),
            ("maxLength", Facet::MaxLength),
            ("totalDigits", Facet::TotalDigits),
            ("fractionDigits", Facet::FractionDigits),
        ];
        let is_listed = |values: &[String]| {
            values.contains(&text)
                || values
                    .iter()
                    .map(|value| self.canonical(name, value))
                    .any(|value| value == self.canonical(name, &text))
        };
        is_of_kind
            && sizes.iter().all(|(facet, of)| self.size(name, facet).is_none_or(|size| measure.keeps(&of(size), &text)))
            && BOUNDS.iter().all(|(facet, holds)| {
                self.facet(name, facet).is_none_or(|bound| self.compare(name, &text, bound).is_some_and(holds))
            })
            && self.enumeration(name).is_none_or(is_listed)
    }

    fn matches(&self, pattern: &'g str, text: &str) -> bool {
        let compile = || regex::RegexBuilder::new(&xsd::translate(pattern).ok()?).size_limit(1 << 26).build().ok();
        self.patterns
            .borrow_mut()
            .entry(pattern)
            .or_insert_with(compile)
            .as_ref()
            .is_some_and(|regex| regex.is_match(text))
    }
}
