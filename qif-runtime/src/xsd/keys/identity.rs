//! Keys, keyrefs and uniques. Values are gathered during the walk, and compared when
//! the element that has the constraints ends.

use foldhash::{HashMap, HashSet};

use super::faults::{Fault, Flaw, Site};
use super::matcher::{Matcher, Select, Standing};
use super::paths::Shortcut;
use super::routes::{Route, Routes};
use super::selectors::{Selected, Selectors};
use super::typings::Typings;
use super::xml_ids::XmlIds;
use crate::error::order::sort_by_rank;
use crate::schema::builtin;
use crate::schema::constraint::{Constraint, ConstraintKind};
use crate::schema::field::Kind;
use crate::schema::node::Node;
use crate::schema::types::flag;
use crate::value::facets::Primitive;

/// A value, small enough to keep one for every id and reference: a number, or [`SPELLED`] and its
/// position among the spelled values.
type Key = u64;

const SPELLED: Key = 1 << 32;

/// A value, and the position of the element that was selected for it.
type Entry = (Key, usize);

/// The element that has a value, in a sorted table.
fn find(table: &[Entry], key: Key) -> Option<usize> {
    table.binary_search_by_key(&key, |(key, _)| *key).ok().map(|found| table[found].1)
}

/// An element that has constraints, while the walk is inside it.
struct Scope {
    matcher: usize,
    /// The values of each constraint.
    tables: Vec<Vec<Entry>>,
    /// Those that descendants have handed up, by the name of their key.
    below: HashMap<&'static str, Vec<Entry>>,
    /// Keys with a value that the reader could not make out.
    incomplete: Vec<u16>,
}

#[derive(Default)]
pub(crate) struct KeyOutcome {
    pub(crate) faults: Vec<Fault>,
    /// A key may select something in open XML, which only a typed walk goes into.
    pub(crate) has_missed_keys: bool,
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
    /// The keys of the references that this picks by their attributes.
    KeysOf(fn(Node<'_>) -> bool),
    Members,
    Targets,
}

pub(crate) struct Identity<'t> {
    typings: &'t Typings,
    keeps: Keeps,
    matchers: Vec<Matcher>,
    scopes: Vec<Scope>,
    routes: Routes,
    spelled: HashMap<Vec<(Option<Primitive>, String)>, u32>,
    xml_ids: XmlIds,
    outcome: KeyOutcome,
}

fn spelling(node: Node<'_>) -> Option<(Option<Primitive>, String)> {
    let text = node.text()?;
    let Some(Node { ty, part, .. }) = node.value() else {
        // A count.
        return Some(builtin::DECIMAL.canonical(&text));
    };
    let (primitive, mut spelled) = ty.canonical(&text);
    spelled.extend(ty.names(part).iter().map(|name| format!(" {}", name.namespace)));
    Some((primitive, spelled))
}

/// Whether it is an attribute, or an element with simple content.
fn is_simple(node: Node<'_>) -> bool {
    let ty = if node.is_nil() { node.field.ty() } else { node.ty };
    matches!(node.field.kind, Kind::Attribute) || ty.text_type().is_some()
}

impl<'t> Identity<'t> {
    pub(crate) fn new(keeps: Keeps, typings: &'t Typings) -> Self {
        Self {
            typings,
            keeps,
            matchers: Vec::new(),
            scopes: Vec::new(),
            routes: Routes::new(),
            spelled: HashMap::default(),
            xml_ids: XmlIds::default(),
            outcome: KeyOutcome::default(),
        }
    }

    /// `named` is the element as the document holds it, and `node` that resolved.
    #[inline]
    pub(super) fn enter(&mut self, parent: Route, named: &Node<'_>, node: &Node<'_>, at: usize) -> Route {
        if let Some(constraints) = node.field.constraints {
            self.open(Selectors::of(constraints, node.field));
        }
        let route = self.routes.known(parent, named).unwrap_or_else(|| self.new_route(parent, named));
        if self.routes.states(route).iter().any(|state| !state.selects().is_empty()) {
            self.gather_all(route, node, at);
        }
        if node.ty.is(flag::XML_IDS) || !self.typings.is_empty() {
            self.xml_ids.gather(*node, at, self.typings, &mut self.outcome.faults);
        }
        route
    }

    #[cold]
    #[inline(never)]
    fn new_route(&mut self, parent: Route, named: &Node<'_>) -> Route {
        let mut around = self.routes.states(parent).iter();
        let mut states = Vec::with_capacity(self.scopes.len());
        for scope in &self.scopes {
            let standing = around.next().map_or(Standing::OUTSIDE, |state| state.standing);
            states.push(self.matchers[scope.matcher].step(standing, *named));
        }
        // Typed open XML has its name, and so its declaration, in itself.
        let is_settled = self.typings.is_empty() || !matches!(named.field.kind, Kind::Any(_));
        self.routes.add(parent, named, &states, is_settled)
    }

    #[inline]
    pub(super) fn leave(&mut self, node: Node<'_>) {
        if let Some(scope) = self.scopes.pop_if(|_| node.field.constraints.is_some()) {
            self.compare(scope);
        }
    }

    #[cold]
    fn open(&mut self, selectors: &'static Selectors) {
        let known = self.matchers.iter().position(|matcher| std::ptr::eq(matcher.selectors, selectors));
        if known.is_none() {
            self.matchers.push(Matcher::new(selectors, !self.typings.is_empty()));
        }
        self.scopes.push(Scope {
            matcher: known.unwrap_or(self.matchers.len() - 1),
            tables: vec![Vec::new(); selectors.list.len()],
            below: HashMap::default(),
            incomplete: Vec::new(),
        });
    }

    #[inline(never)]
    fn gather_all(&mut self, route: Route, node: &Node<'_>, at: usize) {
        // Several constraints often take the same id.
        let mut last: Option<(Shortcut, u32)> = None;
        for scope in 0..self.scopes.len() {
            for index in self.routes.states(route)[scope].selects() {
                let Matcher { selectors, ref selects, .. } = self.matchers[self.scopes[scope].matcher];
                let Select { number, shortcut } = selects[index];
                match (last, shortcut) {
                    (Some((taken, id)), Some(shortcut)) if shortcut.is(taken) => {
                        self.scopes[scope].tables[usize::from(number)].push((id.into(), at));
                    }
                    _ => last = shortcut.zip(self.gather(scope, Site::new(selectors, number, at), shortcut, *node)),
                }
            }
        }
    }

    /// Gives the value, if it is an id of which nothing else is kept.
    #[inline(always)]
    fn gather(&mut self, scope: usize, site: Site, shortcut: Option<Shortcut>, node: Node<'_>) -> Option<u32> {
        let Site { constraint, selectors, number, at } = site;
        let first = match shortcut {
            Some(shortcut) => shortcut.follow(node).map_or(Selected::Nothing, Selected::One),
            None => site.field(0, node, self.typings),
        };
        let id = match first {
            Selected::Nothing if constraint.kind() != ConstraintKind::Key => return None,
            Selected::One(found) if shortcut.is_some() || selectors.field_count(number) == 1 => {
                found.value().and_then(|value| value.ty.as_simple()?.codec.ordinal(value.part)).map(|id| (id, found))
            }
            _ => None,
        };
        let key = match id {
            // The reader's placeholder for an id that it has reported.
            Some((0, _)) => {
                self.scopes[scope].incomplete.push(number);
                return None;
            }
            Some((id, _)) => id.into(),
            None => self.spell(site, node)?,
        };
        self.scopes[scope].tables[usize::from(number)].push((key, at));
        let (id, found) = id?;
        match self.keeps {
            Keeps::KeysOf(is_picked) if found.ty.as_record().is_some() && is_picked(found) => {
                let key = selectors.key_of(constraint).map(|key| &selectors.list[key]);
                self.outcome.keys_of.entry(found.address()).or_default().extend(key);
                None
            }
            _ => Some(id),
        }
    }

    /// The key for the values of all fields. `None`, and maybe a fault, where one has not just one.
    #[inline(never)]
    fn spell(&mut self, site: Site, node: Node<'_>) -> Option<Key> {
        let mut values = Vec::new();
        for field in 0..site.selectors.field_count(site.number) {
            let selected = site.field(field, node, self.typings);
            let value = match selected {
                Selected::One(found) => spelling(found),
                Selected::Text(attribute, text) => Some(attribute.ty().canonical(text)),
                Selected::Nothing | Selected::Several => None,
            };
            let is_key = site.constraint.kind() == ConstraintKind::Key;
            let flaw = match selected {
                Selected::Several => Some(Flaw::Several),
                Selected::One(found) if !is_simple(found) => Some(Flaw::NotSimple),
                _ if is_key && value.is_none() => Some(Flaw::Absent),
                Selected::One(found) if is_key && found.field.nillable => Some(Flaw::Nillable),
                _ => None,
            };
            self.outcome.faults.extend(flaw.map(|flaw| Fault::Field { site, field, flaw }));
            values.push(value?);
        }
        if let [(Some(Primitive::Decimal), digits)] = &values[..]
            && let Ok(number) = digits.parse::<u32>()
        {
            return Some(number.into());
        }
        let next = self.spelled.len() as u32;
        Some(SPELLED + Key::from(*self.spelled.entry(values).or_insert(next)))
    }

    #[cold]
    fn compare(&mut self, Scope { matcher, mut tables, mut below, incomplete }: Scope) {
        let selectors = self.matchers[matcher].selectors;
        for table in below.values_mut() {
            // A value that two descendants have names neither.
            table.sort_unstable();
            *table = table.chunk_by(|a, b| a.0 == b.0).filter(|run| run.len() == 1).flatten().copied().collect();
        }
        let (mut keys, mut keyrefs) = (Vec::new(), Vec::new());
        for (table, number) in tables.iter_mut().zip(0..).filter(|(table, _)| !table.is_empty()) {
            let site = Site::new(selectors, number, 0);
            if site.constraint.kind() == ConstraintKind::Keyref {
                keyrefs.push(site);
                continue;
            }
            keys.push(site);
            table.sort_unstable();
            self.check_table(site, table);
            // The element's own values hide those of its descendants.
            if let Some(theirs) = below.get_mut(site.constraint.name()) {
                theirs.retain(|(key, _)| find(table, *key).is_none());
            }
        }
        let mut unresolved = Vec::new();
        for keyref in keyrefs {
            let own_key = selectors.key_of(keyref.constraint);
            let own = own_key.map_or(&[][..], |own| &tables[own]);
            let theirs = keyref.constraint.refers_to().and_then(|name| below.get(name)).map_or(&[][..], Vec::as_slice);
            let is_incomplete = incomplete.iter().any(|key| own_key == Some(usize::from(*key)));
            for &(key, at) in &tables[usize::from(keyref.number)] {
                let site = Site { at, ..keyref };
                match (find(own, key).or_else(|| find(theirs, key)), self.keeps) {
                    (Some(target), Keeps::Targets) => self.outcome.targets.push((site, target)),
                    (Some(_), _) => {}
                    (None, _) => {
                        let declared = own.iter().chain(theirs).take(20).map(|(_, at)| *at).collect();
                        let key = own_key.map(|key| &selectors.list[key]);
                        unresolved.push((at, Fault::Unresolved { site, key, is_incomplete, declared }));
                    }
                }
            }
        }
        // A list of findings that is cut keeps the first.
        sort_by_rank(&mut unresolved, |(at, _)| (*at, 0));
        self.outcome.faults.extend(unresolved.into_iter().map(|(_, fault)| fault));
        for (name, table) in below {
            self.hand_up(name, table);
        }
        for key in keys {
            self.hand_up(key.constraint.name(), std::mem::take(&mut tables[usize::from(key.number)]));
        }
    }

    /// Finds the duplicates among a constraint's sorted values.
    fn check_table(&mut self, site: Site, table: &[Entry]) {
        for run in table.chunk_by(|a, b| a.0 == b.0) {
            for (_, at) in &run[1..] {
                self.outcome.faults.push(Fault::Duplicate { site: Site { at: *at, ..site }, first: run[0].1 });
            }
        }
        if let Keeps::Members = self.keeps {
            let name = site.constraint.name();
            self.outcome.members.extend(table.iter().filter_map(|(key, _)| Some((name, u32::try_from(*key).ok()?))));
        }
    }

    /// Gives a key's sorted values to the scope around, if a keyref further out may want them.
    fn hand_up(&mut self, name: &'static str, mut table: Vec<Entry>) {
        let wants = |outer: &Scope| self.matchers[outer.matcher].selectors.is_referred_to(name);
        if !table.is_empty()
            && self.scopes.iter().any(wants)
            && let Some(outer) = self.scopes.last_mut()
        {
            table.dedup_by_key(|(key, _)| *key);
            outer.below.entry(name).or_default().append(&mut table);
        }
    }

    pub(crate) fn finish(mut self) -> KeyOutcome {
        self.outcome.faults.extend(self.xml_ids.unresolved());
        self.outcome.has_missed_keys = self.matchers.iter().any(|matcher| matcher.has_missed_keys);
        self.outcome
    }
}
