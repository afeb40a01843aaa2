//! The tree of selectors as a deterministic automaton, built as far as a document needs it.

use std::ops::Range;

use foldhash::HashMap;

use super::paths::Shortcut;
use super::selectors::{Branch, Selectors};
use super::typings::is_skipped;
use crate::schema::constraint::ConstraintKind;
use crate::schema::field::Kind;
use crate::schema::node::Node;
use crate::schema::types::Shape;

/// Where in the tree an element stands: the number of a set of branches.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Standing(u32);

impl Standing {
    /// That of the parent of the scope's own element.
    pub(super) const OUTSIDE: Self = Self(u32::MAX);
}

/// The state of matching after some element: where it stands, and what selects it.
#[derive(Clone, Copy)]
pub(super) struct State {
    pub(super) standing: Standing,
    first_select: u32,
    end_of_selects: u32,
}

impl State {
    pub(super) fn selects(self) -> Range<usize> {
        self.first_select as usize..self.end_of_selects as usize
    }
}

/// A constraint that selects an element.
#[derive(Clone, Copy)]
pub(super) struct Select {
    pub(super) number: u16,
    pub(super) shortcut: Option<Shortcut>,
}

pub(super) struct Matcher {
    pub(super) selectors: &'static Selectors,
    /// The document has typings, so an element's declaration does not settle what it has.
    has_typings: bool,
    /// Without typings, open XML is passed over. This says that a key may select something in it.
    pub(super) has_missed_keys: bool,
    sets: Vec<Vec<&'static Branch>>,
    pub(super) selects: Vec<Select>,
    steps: HashMap<Step, State>,
    /// For open XML, whose names are too many to keep: the state for each set of branches.
    open_steps: HashMap<Vec<*const Branch>, State>,
}

/// Where an element stands, and the addresses of a child's declaration and type.
type Step = (Standing, usize, usize);

impl Matcher {
    pub(super) fn new(selectors: &'static Selectors, has_typings: bool) -> Self {
        Self {
            selectors,
            has_typings,
            has_missed_keys: false,
            sets: Vec::new(),
            selects: Vec::new(),
            steps: HashMap::default(),
            open_steps: HashMap::default(),
        }
    }

    pub(super) fn step(&mut self, parent: Standing, node: Node<'_>) -> State {
        if self.has_typings && matches!(node.field.kind, Kind::Any(_)) {
            return self.open_step(parent, node);
        }
        let key = (parent, std::ptr::from_ref(node.field).addr(), std::ptr::from_ref(node.ty).addr());
        self.steps.get(&key).copied().unwrap_or_else(|| {
            let state = self.state(self.reached(parent, node), node);
            self.steps.insert(key, state);
            if matches!(node.ty.shape, Shape::Xml) && !is_skipped(node) {
                let around = if let Kind::Any(_) = node.field.kind { parent } else { state.standing };
                self.has_missed_keys |= self.leads_to_key(around);
            }
            state
        })
    }

    fn is_key(&self, constraint: u16) -> bool {
        self.selectors.list[usize::from(constraint)].kind() == ConstraintKind::Key
    }

    fn leads_to_key(&self, Standing(set): Standing) -> bool {
        self.sets[set as usize].iter().any(|branch| branch.selects_below().any(|number| self.is_key(number)))
    }

    #[cold]
    fn open_step(&mut self, parent: Standing, node: Node<'_>) -> State {
        let set = self.reached(parent, node);
        let key: Vec<_> = set.iter().map(|branch| std::ptr::from_ref(*branch)).collect();
        self.open_steps.get(&key).copied().unwrap_or_else(|| {
            let state = self.state(set, node);
            self.open_steps.insert(key, state);
            state
        })
    }

    #[cold]
    fn reached(&self, parent: Standing, node: Node<'_>) -> Vec<&'static Branch> {
        let selectors = self.selectors;
        let mut set = vec![&selectors.from_anywhere];
        match parent {
            Standing::OUTSIDE => set.push(&selectors.from_scope),
            // It has no typed values for a constraint to compare.
            _ if matches!(node.field.kind, Kind::Any(_)) && (!self.has_typings || is_skipped(node)) => set.clear(),
            Standing(parent) => {
                for branch in &self.sets[parent as usize] {
                    for (test, next) in branch.next(selectors.names) {
                        if test.admits_element(node) {
                            set.push(next);
                        }
                    }
                }
            }
        }
        set
    }

    #[cold]
    fn state(&mut self, mut set: Vec<&'static Branch>, node: Node<'_>) -> State {
        let first_select = self.selects.len();
        for number in set.iter().flat_map(|branch| branch.selects()) {
            self.add_select(first_select, number, node);
        }
        set.retain(|branch| branch.goes_on());
        let is_same = |other: &Vec<&Branch>| {
            other.len() == set.len() && other.iter().zip(&set).all(|(a, b)| std::ptr::eq(*a, *b))
        };
        let branches = self.sets.iter().position(is_same).unwrap_or(self.sets.len());
        if branches == self.sets.len() {
            self.sets.push(set);
        }
        State {
            standing: Standing(branches as u32),
            first_select: first_select as u32,
            end_of_selects: self.selects.len() as u32,
        }
    }

    /// Keeps the selects from `first` on in the order of their constraints, each once.
    fn add_select(&mut self, first: usize, number: u16, node: Node<'_>) {
        let fields = self.selectors.fields(number);
        let matters = self.has_typings
            || self.is_key(number)
            || fields.iter().all(|paths| paths.iter().any(|path| path.may_select(node)));
        if matters && let Err(place) = self.selects[first..].binary_search_by_key(&number, |select| select.number) {
            let shortcut = match fields {
                [paths] if paths.len() == 1 && !self.has_typings => paths[0].shortcut(node),
                _ => None,
            };
            self.selects.insert(first + place, Select { number, shortcut });
        }
    }
}
