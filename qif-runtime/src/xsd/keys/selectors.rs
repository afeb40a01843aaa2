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

/// What is left of a path, and the number of its constraint.
type Rest = (&'static str, u16);

pub(super) struct Branch {
    ended: &'static [Rest],
    further: &'static [Rest],
    next: OnceLock<Vec<(Test, Branch)>>,
}

impl Branch {
    /// Puts the paths that end here first.
    fn of(paths: &'static mut [Rest]) -> Self {
        let mut ended = 0;
        for at in 0..paths.len() {
            if matches!(paths[at].0, "" | ".") {
                paths.swap(at, ended);
                ended += 1;
            }
        }
        let (ended, further) = paths.split_at(ended);
        Self { ended, further, next: OnceLock::new() }
    }

    /// The constraints whose selector ends here.
    pub(super) fn selects(&self) -> impl Iterator<Item = u16> + use<> {
        self.ended.iter().map(|(_, constraint)| *constraint)
    }

    pub(super) fn selects_below(&self) -> impl Iterator<Item = u16> + use<> {
        self.further.iter().map(|(_, constraint)| *constraint)
    }

    pub(super) fn goes_on(&self) -> bool {
        !self.further.is_empty()
    }

    pub(super) fn next(&self, names: Names) -> &[(Test, Self)] {
        self.next.get_or_init(|| self.grow(names))
    }

    /// Sorts the paths by their first step into one list, of which each branch gets a part.
    fn grow(&self, names: Names) -> Vec<(Test, Self)> {
        // Each step with the number of its paths, and then with the place for the next of them.
        let (mut steps, mut step_of) = (Vec::<(&str, usize)>::new(), Vec::with_capacity(self.further.len()));
        for (path, _) in self.further {
            let step = cut(path, b'/').map_or(*path, |(step, _)| step);
            let known = steps.iter().rposition(|(other, _)| same_name(other.as_bytes(), step.as_bytes()));
            let number = known.unwrap_or(steps.len());
            steps.resize(steps.len().max(number + 1), (step, 0));
            steps[number].1 += 1;
            step_of.push(number);
        }
        steps.iter_mut().fold(0, |start, (_, count)| start + std::mem::replace(count, start));
        let mut sorted = self.further.to_vec().leak();
        for (&(path, constraint), number) in self.further.iter().zip(step_of) {
            let (step, place) = &mut steps[number];
            sorted[*place] = (path.get(step.len() + 1..).unwrap_or_default(), constraint);
            *place += 1;
        }
        let (mut next, mut start) = (Vec::with_capacity(steps.len()), 0);
        for (step, end) in steps {
            let own;
            (own, sorted) = sorted.split_at_mut(end - std::mem::replace(&mut start, end));
            next.push((Test::parse(step, names), Self::of(own)));
        }
        next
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
        let (mut from_scope, mut from_anywhere) = (Vec::with_capacity(2 * list.len()), Vec::new());
        for (constraint, number) in list.iter().zip(0..) {
            for path in constraint.selector() {
                match path.strip_prefix(".//") {
                    Some(path) => from_anywhere.push((path, number)),
                    None => from_scope.push((path, number)),
                }
            }
        }
        Self {
            list,
            names: Names { unprefixed: element.namespace, namespaces: constraints.namespaces },
            from_scope: Branch::of(from_scope.leak()),
            from_anywhere: Branch::of(from_anywhere.leak()),
            fields: list.iter().map(|_| OnceLock::new()).collect(),
            referred: OnceLock::new(),
        }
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
