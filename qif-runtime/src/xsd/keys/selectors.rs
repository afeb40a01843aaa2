//! The paths of an element's identity constraints, merged into one tree that is matched in one pass.

use foldhash::HashMap;

use crate::schema::constraint::{ConstraintKind, Constraints};
use crate::schema::field::{Field, Kind};
use crate::schema::node::Node;
use crate::xml::scope::Namespace;

/// A name test. `None` is a wildcard.
#[derive(Clone, Copy, PartialEq)]
struct Test {
    uri: Option<&'static str>,
    local: Option<&'static str>,
}

impl Test {
    fn parse(step: &'static str, unprefixed: &'static str, namespaces: &[&Namespace]) -> Self {
        let (uri, local) = match step.split_once(':') {
            Some((prefix, local)) => {
                let namespace = namespaces.iter().find(|namespace| namespace.prefix == prefix);
                (Some(namespace.map_or("", |namespace| namespace.uri)), local)
            }
            None => ((step != "*").then_some(unprefixed), step),
        };
        Self { uri, local: (local != "*").then_some(local) }
    }

    fn admits(self, field: &Field) -> bool {
        self.local.is_none_or(|local| local == field.name) && self.uri.is_none_or(|uri| uri == field.namespace.uri)
    }
}

/// One alternative of a selector or a field.
struct Path {
    /// It starts with `.//`.
    anywhere: bool,
    steps: Vec<Test>,
    attribute: Option<Test>,
}

impl Path {
    fn parse(path: &'static str, unprefixed: &'static str, namespaces: &[&Namespace]) -> Self {
        let mut parsed = Self { anywhere: path.starts_with(".//"), steps: Vec::new(), attribute: None };
        for step in path.split('/').filter(|step| !matches!(*step, "" | ".")) {
            match step.strip_prefix('@') {
                Some(attribute) => parsed.attribute = Some(Test::parse(attribute, "", namespaces)),
                None => parsed.steps.push(Test::parse(step, unprefixed, namespaces)),
            }
        }
        parsed
    }

    fn select<'d>(&self, node: Node<'d>, steps: &[Test], visit: &mut dyn FnMut(Node<'d>)) {
        match (steps.split_first(), self.attribute) {
            (Some((step, rest)), _) => node.each_child(&mut |child| {
                if step.admits(child.field) {
                    self.select(child, rest, visit);
                }
            }),
            (None, Some(test)) if test.local.is_some() => {
                node.attribute_where(&|field| test.admits(field)).into_iter().for_each(visit)
            }
            (None, Some(test)) => node.attributes().filter(|attribute| test.admits(attribute.field)).for_each(visit),
            (None, None) => visit(node),
        }
    }

    /// False if no element of this node's type has anything at this path.
    fn may_select(&self, node: Node<'_>) -> bool {
        let mut particles = Vec::new();
        match (self.steps.first(), self.attribute) {
            _ if self.anywhere => true,
            (Some(step), _) => {
                node.ty.particles(&mut particles);
                particles.iter().any(|field| step.admits(field))
            }
            (None, Some(test)) => node.ty.attributes().any(|field| test.admits(field)),
            (None, None) => true,
        }
    }

    /// The default of the attribute that this path names on the node itself.
    fn default(&self, node: Node<'_>) -> Option<&'static Field> {
        let test = self.attribute.filter(|_| self.steps.is_empty())?;
        node.ty.attributes().find(|field| test.admits(field) && field.value.is_some())
    }
}

#[derive(Default)]
struct Branch {
    next: Vec<(Test, usize)>,
    /// The constraints whose selector ends here.
    selects: Vec<u16>,
}

/// Where paths start from the element itself, and from anywhere below it.
const FROM_SCOPE: usize = 0;
const FROM_ANYWHERE: usize = 1;

pub(crate) struct Selectors {
    tree: Vec<Branch>,
    /// For each constraint and each of its fields, the alternatives.
    fields: Vec<Vec<Vec<Path>>>,
    /// For each keyref, the key among the same constraints. With none, it belongs to a descendant.
    pub(crate) keys: Vec<Option<u16>>,
}

/// What a field of a constraint has at one element.
pub(crate) enum Selected<'d> {
    Nothing,
    One(Node<'d>),
    Default(&'static Field),
    Several,
}

impl Selectors {
    pub(crate) fn of(constraints: &'static Constraints, element: &Field) -> &'static Self {
        let compiled = constraints.compiled.get_or_init(|| {
            let parse = |path| Path::parse(path, element.namespace.uri, constraints.namespaces);
            let numbers: HashMap<&str, u16> =
                constraints.list().iter().zip(0..).map(|(constraint, number)| (constraint.name, number)).collect();
            let mut selectors =
                Self { tree: vec![Branch::default(), Branch::default()], fields: Vec::new(), keys: Vec::new() };
            for (constraint, number) in constraints.list().iter().zip(0..) {
                constraint.selector().for_each(|path| selectors.insert(&parse(path), number));
                selectors.fields.push(constraint.fields().map(|field| field.split('|').map(parse).collect()).collect());
                selectors.keys.push(if let ConstraintKind::Keyref(key) = constraint.kind {
                    numbers.get(key).copied()
                } else {
                    None
                });
            }
            Box::new(selectors)
        });
        compiled.downcast_ref().expect("nothing else fills it")
    }

    fn insert(&mut self, path: &Path, constraint: u16) {
        let mut at = if path.anywhere { FROM_ANYWHERE } else { FROM_SCOPE };
        for step in &path.steps {
            at = self.tree[at].next.iter().find(|(test, _)| test == step).map(|(_, next)| *next).unwrap_or_else(|| {
                let new = self.tree.len();
                self.tree.push(Branch::default());
                self.tree[at].next.push((*step, new));
                new
            });
        }
        self.tree[at].selects.push(constraint);
    }

    pub(crate) fn field_count(&self, constraint: u16) -> usize {
        self.fields[usize::from(constraint)].len()
    }

    pub(crate) fn field<'d>(&self, constraint: u16, field: usize, node: Node<'d>) -> Selected<'d> {
        let paths = &self.fields[usize::from(constraint)][field];
        let mut selected = Selected::Nothing;
        let mut add = |found: Node<'d>| {
            selected = match selected {
                Selected::Nothing => Selected::One(found),
                Selected::One(same) if same.is(found) => Selected::One(same),
                _ => Selected::Several,
            };
        };
        for path in paths {
            if path.anywhere {
                node.descendants().for_each(|below| path.select(below, &path.steps, &mut add));
            } else {
                path.select(node, &path.steps, &mut add);
            }
        }
        match selected {
            Selected::Nothing => {
                paths.iter().find_map(|path| path.default(node)).map_or(Selected::Nothing, Selected::Default)
            }
            found => found,
        }
    }
}

/// The state of matching after some element: where in the tree it is, and what selects that element.
#[derive(Clone, Copy)]
pub(crate) struct State {
    branches: u32,
    selects: (u32, u32),
}

/// The tree as a deterministic automaton, built as far as a document needs it.
pub(crate) struct Matcher {
    pub(crate) constraints: &'static Constraints,
    pub(crate) selectors: &'static Selectors,
    sets: Vec<Vec<usize>>,
    set_numbers: HashMap<Vec<usize>, u32>,
    selects: Vec<u16>,
    /// By the state's branches, and the addresses of the element's declaration and type.
    steps: HashMap<(u32, usize, usize), State>,
}

impl Matcher {
    pub(crate) fn new(constraints: &'static Constraints, selectors: &'static Selectors) -> Self {
        Self {
            constraints,
            selectors,
            sets: Vec::new(),
            set_numbers: HashMap::default(),
            selects: Vec::new(),
            steps: HashMap::default(),
        }
    }

    /// The state at `node`: the scope's own element if there is no `parent`.
    #[inline]
    pub(crate) fn step(&mut self, parent: Option<State>, node: Node<'_>) -> State {
        let key = (
            parent.map_or(u32::MAX, |parent| parent.branches),
            std::ptr::from_ref(node.field).addr(),
            std::ptr::from_ref(node.ty).addr(),
        );
        if let Some(state) = self.steps.get(&key) {
            return *state;
        }
        let state = self.work_out(parent, node);
        self.steps.insert(key, state);
        state
    }

    fn work_out(&mut self, parent: Option<State>, node: Node<'_>) -> State {
        let tree = &self.selectors.tree;
        let mut set = vec![FROM_ANYWHERE];
        match parent {
            None => set.push(FROM_SCOPE),
            // Open XML has no typed values for a constraint to compare.
            Some(_) if matches!(node.field.kind, Kind::Any(_)) => set.clear(),
            Some(parent) => {
                let next = self.sets[parent.branches as usize].iter().flat_map(|at| &tree[*at].next);
                set.extend(next.filter(|(test, _)| test.admits(node.field)).map(|(_, at)| *at));
            }
        }
        let mut selects: Vec<u16> = set.iter().flat_map(|at| &tree[*at].selects).copied().collect();
        selects.sort_unstable();
        selects.dedup();
        selects.retain(|number| {
            let number = usize::from(*number);
            matches!(self.constraints.list()[number].kind, ConstraintKind::Key)
                || self.selectors.fields[number].iter().all(|paths| paths.iter().any(|path| path.may_select(node)))
        });
        let start = self.selects.len() as u32;
        self.selects.extend(selects);
        set.retain(|at| !tree[*at].next.is_empty());
        set.sort_unstable();
        let branches = *self.set_numbers.entry(set).or_insert_with_key(|set| {
            self.sets.push(set.clone());
            self.sets.len() as u32 - 1
        });
        State { branches, selects: (start, self.selects.len() as u32) }
    }

    #[inline]
    pub(crate) fn selects(&self, state: State) -> &[u16] {
        &self.selects[state.selects.0 as usize..state.selects.1 as usize]
    }
}
