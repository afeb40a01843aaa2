//! The paths of an element's identity constraints, merged into one tree. A branch grows when a document
//! first reaches it.

use std::sync::OnceLock;

use foldhash::HashSet;

use super::paths::{Names, Path, Test};
use super::typings::Typings;
use crate::schema::constraint::{Constraint, Constraints};
use crate::schema::field::Field;
use crate::schema::node::Node;
use crate::xml::words::{cut, pieces, same_name};

#[derive(Default)]
pub(super) struct Branch {
    /// What is left of each path that goes on from here, and its constraint.
    further: Vec<(&'static str, u16)>,
    next: OnceLock<Vec<(Test, Branch)>>,
    /// The constraints whose selector ends here.
    pub(super) selects: Vec<u16>,
}

impl Branch {
    fn add(&mut self, path: &'static str, constraint: u16) {
        match path {
            "" | "." => self.selects.push(constraint),
            _ => self.further.push((path, constraint)),
        }
    }

    pub(super) fn goes_on(&self) -> bool {
        !self.further.is_empty()
    }

    pub(super) fn next(&self, names: Names) -> &[(Test, Self)] {
        self.next.get_or_init(|| {
            let (mut next, mut steps) = (Vec::new(), Vec::<&str>::new());
            for &(path, constraint) in &self.further {
                let (step, rest) = cut(path, b'/').unwrap_or((path, ""));
                let known = steps.iter().rposition(|other| same_name(other.as_bytes(), step.as_bytes()));
                if known.is_none() {
                    steps.push(step);
                    next.push((Test::parse(step, names), Self::default()));
                }
                next[known.unwrap_or(steps.len() - 1)].1.add(rest, constraint);
            }
            next
        })
    }
}

pub(crate) struct Selectors {
    pub(super) list: &'static [Constraint],
    pub(super) names: Names,
    /// Where paths start from the element itself, and from anywhere below it.
    pub(super) from_scope: Branch,
    pub(super) from_anywhere: Branch,
    /// For each constraint and each of its fields, the alternatives.
    fields: Vec<OnceLock<Vec<Vec<Path>>>>,
    /// The names of the keys that keyrefs refer to, once a descendant asks.
    referred: OnceLock<HashSet<&'static str>>,
}

/// What a field of a constraint has at one element.
pub(crate) enum Selected<'d> {
    Nothing,
    One(Node<'d>),
    /// An attribute that has no typed value: its default, or what a nil element has for it.
    Text(&'static Field, &'d str),
    Several,
}

impl Selectors {
    pub(super) fn of(constraints: &'static Constraints, element: &Field) -> &'static Self {
        let compiled = constraints.compiled.get_or_init(|| Box::new(Self::new(constraints, element)));
        compiled.downcast_ref().expect("nothing else fills it")
    }

    fn new(constraints: &'static Constraints, element: &Field) -> Self {
        let list = constraints.list();
        let mut selectors = Self {
            list,
            names: Names { unprefixed: element.namespace, namespaces: constraints.namespaces },
            from_scope: Branch::default(),
            from_anywhere: Branch::default(),
            fields: Vec::with_capacity(list.len()),
            referred: OnceLock::new(),
        };
        for (constraint, number) in list.iter().zip(0..) {
            for path in constraint.selector() {
                match path.strip_prefix(".//") {
                    Some(path) => selectors.from_anywhere.add(path, number),
                    None => selectors.from_scope.add(path, number),
                }
            }
            selectors.fields.push(OnceLock::new());
        }
        selectors
    }

    /// The number of a keyref's key, if that is among the same constraints.
    pub(super) fn key_of(&self, keyref: &Constraint) -> Option<usize> {
        let name = keyref.refers_to()?;
        self.list.binary_search_by_key(&name, Constraint::name).ok()
    }

    pub(super) fn is_referred_to(&self, key: &str) -> bool {
        self.referred.get_or_init(|| self.list.iter().filter_map(Constraint::refers_to).collect()).contains(key)
    }

    /// The alternatives of each field of a constraint.
    #[inline]
    pub(super) fn fields(&self, constraint: u16) -> &[Vec<Path>] {
        let constraint = usize::from(constraint);
        self.fields[constraint].get_or_init(|| {
            let mut fields = Vec::new();
            for field in self.list[constraint].fields() {
                fields.push(pieces(field, b'|').map(|path| Path::parse(path, self.names)).collect());
            }
            fields
        })
    }

    pub(crate) fn field_count(&self, constraint: u16) -> usize {
        self.fields(constraint).len()
    }

    pub(super) fn field<'d>(
        &self,
        constraint: u16,
        field: usize,
        node: Node<'d>,
        typings: &'d Typings,
    ) -> Selected<'d> {
        let paths = &self.fields(constraint)[field];
        let mut selected = Selected::Nothing;
        let mut add = |found: Node<'d>| {
            selected = match selected {
                Selected::Nothing => Selected::One(found),
                Selected::One(same) if same.is(found) => Selected::One(same),
                _ => Selected::Several,
            };
        };
        for path in paths {
            path.select(node, typings, &mut add);
        }
        match selected {
            Selected::Nothing => {
                let text = paths.iter().find_map(|path| path.untyped(node));
                text.map_or(Selected::Nothing, |(field, text)| Selected::Text(field, text))
            }
            found => found,
        }
    }
}
