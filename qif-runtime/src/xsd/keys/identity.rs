//! Keys, keyrefs and uniques, and `xs:ID`. Values are gathered during the walk, and compared when
//! the element that has the constraints ends.

use foldhash::{HashMap, HashSet};

use super::selectors::{Matcher, Selected, Selectors, State};
use crate::schema::builtin;
use crate::schema::constraint::{Constraint, ConstraintKind};
use crate::schema::node::Node;
use crate::schema::simple::Variety;
use crate::schema::types::{Type, flag};
use crate::value::facets::Primitive;

/// A value, small enough to keep one for every id and reference.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Key {
    Number(u32),
    /// By its position among the spelled values.
    Spelled(u32),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    constraint: u16,
    key: Key,
    at: u32,
}

/// An element that has constraints, while the walk is inside it.
struct Scope {
    matcher: usize,
    /// One for each open element.
    states: Vec<State>,
    keys: Vec<Entry>,
    references: Vec<Entry>,
    /// Keys with a value that the reader could not make out.
    incomplete: Vec<u16>,
}

#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub(crate) constraint: &'static Constraint,
    pub(crate) selectors: &'static Selectors,
    pub(crate) number: u16,
    /// The selected element.
    pub(crate) at: usize,
}

pub(crate) enum Fault {
    Duplicate {
        site: Site,
        first: usize,
    },
    /// A field has no value where a key needs one, or has several.
    Field {
        site: Site,
        field: usize,
        has_several: bool,
    },
    Unresolved {
        site: Site,
        key: Option<&'static Constraint>,
        is_incomplete: bool,
        declared: Vec<usize>,
    },
    DuplicateXmlId {
        at: usize,
        first: usize,
        id: String,
    },
    UnresolvedXmlId {
        at: usize,
        id: String,
    },
}

#[derive(Default)]
pub(crate) struct KeyOutcome {
    pub(crate) faults: Vec<Fault>,
    /// Where asked for: for a reference, by its address, the keys that its target must be in.
    pub(crate) keys_of: HashMap<usize, Vec<&'static Constraint>>,
    /// Where asked for: the ids in each key.
    pub(crate) members: HashSet<(&'static str, u32)>,
    /// Where asked for: each keyref's element, with the element that it leads to.
    pub(crate) targets: Vec<(Site, usize)>,
}

/// What is kept besides the faults.
#[derive(Clone, Copy)]
pub(crate) enum Keeps {
    /// The keys of the references that this picks.
    KeysOf(fn(Node<'_>) -> bool),
    Members,
    Targets,
}

pub(crate) struct Identity {
    keeps: Keeps,
    matchers: Vec<Matcher>,
    scopes: Vec<Scope>,
    spelled: HashMap<Vec<(Option<Primitive>, String)>, u32>,
    xml_ids: HashMap<String, usize>,
    xml_references: Vec<(usize, String)>,
    outcome: KeyOutcome,
}

fn spelling(node: Node<'_>) -> Option<(Option<Primitive>, String)> {
    let text = node.text()?;
    Some(node.value().map_or(&builtin::DECIMAL, |value| value.ty).canonical(&text))
}

impl Identity {
    pub(crate) fn new(keeps: Keeps) -> Self {
        Self {
            keeps,
            matchers: Vec::new(),
            scopes: Vec::new(),
            spelled: HashMap::default(),
            xml_ids: HashMap::default(),
            xml_references: Vec::new(),
            outcome: KeyOutcome::default(),
        }
    }

    #[inline]
    pub(crate) fn enter(&mut self, node: Node<'_>, at: usize) {
        if let Some(constraints) = node.field.constraints {
            let known = self.matchers.iter().position(|matcher| std::ptr::eq(matcher.constraints, constraints));
            let matcher = known.unwrap_or_else(|| {
                self.matchers.push(Matcher::new(constraints, Selectors::of(constraints, node.field)));
                self.matchers.len() - 1
            });
            self.scopes.push(Scope {
                matcher,
                states: Vec::new(),
                keys: Vec::new(),
                references: Vec::new(),
                incomplete: Vec::new(),
            });
        }
        for scope in 0..self.scopes.len() {
            let Scope { matcher, ref mut states, .. } = self.scopes[scope];
            let state = self.matchers[matcher].step(states.last().copied(), node);
            states.push(state);
            for index in 0..self.matchers[matcher].selects(state).len() {
                let Matcher { constraints, selectors, .. } = self.matchers[matcher];
                let number = self.matchers[matcher].selects(state)[index];
                self.gather(
                    scope,
                    Site { constraint: &constraints.list()[usize::from(number)], selectors, number, at },
                    node,
                );
            }
        }
        if node.ty.is(flag::XML_IDS) {
            self.gather_xml_ids(node, at);
        }
    }

    #[inline]
    pub(crate) fn leave(&mut self, node: Node<'_>) {
        self.scopes.iter_mut().for_each(|scope| _ = scope.states.pop());
        if let Some(scope) = self.scopes.pop_if(|_| node.field.constraints.is_some()) {
            self.compare(scope);
        }
    }

    fn gather(&mut self, scope: usize, site: Site, node: Node<'_>) {
        let Site { constraint, selectors, number, at } = site;
        let fields = selectors.field_count(number);
        let (mut id, mut values) = (None, Vec::new());
        for field in 0..fields {
            let selected = selectors.field(number, field, node);
            let value = match selected {
                Selected::One(found) => {
                    if let (1, Some(value)) =
                        (fields, found.value().and_then(|value| value.ty.as_simple()?.codec.ordinal(value.part)))
                    {
                        id = Some((value, found));
                        break;
                    }
                    spelling(found)
                }
                Selected::Default(attribute) => attribute.value.map(|default| attribute.ty.canonical(default)),
                Selected::Nothing | Selected::Several => None,
            };
            let Some(value) = value else {
                let has_several = matches!(selected, Selected::Several);
                if has_several || matches!(constraint.kind, ConstraintKind::Key) {
                    self.outcome.faults.push(Fault::Field { site, field, has_several });
                }
                return;
            };
            values.push(value);
        }
        let scope = &mut self.scopes[scope];
        let as_number = if let [(Some(Primitive::Decimal), digits)] = &values[..] { digits.parse().ok() } else { None };
        let key = match id.map(|(id, _)| id).or(as_number) {
            // The reader's placeholder for an id that it has reported.
            Some(0) if id.is_some() => return scope.incomplete.push(number),
            Some(number) => Key::Number(number),
            None => {
                let next = self.spelled.len() as u32;
                Key::Spelled(*self.spelled.entry(values).or_insert(next))
            }
        };
        let entry = Entry { constraint: number, key, at: at as u32 };
        if !matches!(constraint.kind, ConstraintKind::Keyref(_)) {
            return scope.keys.push(entry);
        }
        scope.references.push(entry);
        if let (Some((_, reference)), Keeps::KeysOf(is_picked)) = (id, self.keeps)
            && is_picked(reference)
        {
            let key = selectors.keys[usize::from(number)]
                .map(|key| &self.matchers[scope.matcher].constraints.list()[usize::from(key)]);
            self.outcome.keys_of.entry(reference.address()).or_default().extend(key);
        }
    }

    fn compare(&mut self, Scope { matcher, mut keys, references, incomplete, .. }: Scope) {
        let Matcher { constraints, selectors, .. } = self.matchers[matcher];
        let constraint = |number: u16| &constraints.list()[usize::from(number)];
        let site = |entry: &Entry| Site {
            constraint: constraint(entry.constraint),
            selectors,
            number: entry.constraint,
            at: entry.at as usize,
        };
        keys.sort_unstable();
        let runs = keys.chunk_by(|a, b| (a.constraint, a.key) == (b.constraint, b.key));
        for run in runs.filter(|run| !matches!(constraint(run[0].constraint).kind, ConstraintKind::Keyref(_))) {
            self.outcome
                .faults
                .extend(run[1..].iter().map(|entry| Fault::Duplicate { site: site(entry), first: run[0].at as usize }));
        }
        let tables: HashMap<u16, &[Entry]> =
            keys.chunk_by(|a, b| a.constraint == b.constraint).map(|table| (table[0].constraint, table)).collect();
        for reference in &references {
            // The keys of descendants were filed under the keyref's own number.
            let own_key = selectors.keys[usize::from(reference.constraint)];
            let table = tables.get(&own_key.unwrap_or(reference.constraint)).copied().unwrap_or_default();
            let found = table.binary_search_by_key(&reference.key, |entry| entry.key);
            if let (Ok(found), Keeps::Targets) = (found, self.keeps) {
                self.outcome.targets.push((site(reference), table[found].at as usize));
            }
            if found.is_err() {
                let declared = table.iter().take(20).map(|entry| entry.at as usize).collect();
                let is_incomplete = own_key.is_some_and(|key| incomplete.contains(&key));
                self.outcome.faults.push(Fault::Unresolved {
                    site: site(reference),
                    key: own_key.map(constraint),
                    is_incomplete,
                    declared,
                });
            }
        }
        for outer in &mut self.scopes {
            let Matcher { constraints: outer_constraints, selectors, .. } = self.matchers[outer.matcher];
            for (keyref, number) in outer_constraints
                .list()
                .iter()
                .zip(0..)
                .filter(|(_, number)| selectors.keys[usize::from(*number)].is_none())
            {
                if let ConstraintKind::Keyref(name) = keyref.kind {
                    let handed_up = keys.iter().filter(|entry| constraint(entry.constraint).name == name);
                    outer.keys.extend(handed_up.map(|entry| Entry { constraint: number, ..*entry }));
                }
            }
        }
        if let Keeps::Members = self.keeps {
            let ids = keys.iter().filter_map(|entry| {
                if let Key::Number(id) = entry.key { Some((constraint(entry.constraint).name, id)) } else { None }
            });
            self.outcome.members.extend(ids);
        }
    }

    fn gather_xml_ids(&mut self, node: Node<'_>, at: usize) {
        let is = |ty: &'static Type, builtin: &Type| ty.lineage().any(|base| std::ptr::eq(base, builtin));
        for value in node.attributes().chain(node.value()).filter(|value| value.ty.is(flag::XML_IDS)) {
            let ty = if let Variety::List(item) = value.ty.variety() { item } else { value.ty };
            for id in value.text().unwrap_or_default().split_ascii_whitespace().map(str::to_owned) {
                if is(ty, &builtin::IDREF) {
                    self.xml_references.push((at, id));
                } else if let Some(&first) = self.xml_ids.get(&id) {
                    self.outcome.faults.push(Fault::DuplicateXmlId { at, first, id });
                } else if is(ty, &builtin::ID) {
                    self.xml_ids.insert(id, at);
                }
            }
        }
    }

    pub(crate) fn finish(mut self) -> KeyOutcome {
        let unresolved = self.xml_references.into_iter().filter(|(_, id)| !self.xml_ids.contains_key(id));
        self.outcome.faults.extend(unresolved.map(|(at, id)| Fault::UnresolvedXmlId { at, id }));
        self.outcome
    }
}
