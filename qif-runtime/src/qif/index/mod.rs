//! Where each element of a document is, and what refers to what.

pub(crate) mod assembly;
pub(crate) mod links;
pub(crate) mod local_files;
mod look_up;
pub(crate) mod references;

use std::any::Any;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use foldhash::HashMap;

use self::references::Target;
use super::id::{Id, QpId};
use super::roles::role;
use super::units::Declared;
use crate::error::finding::{Finding, Rule};
use crate::error::wording::with_article;
use crate::error::{Error, Result};
use crate::schema::node::{Node, upcast};
use crate::schema::object::{Object, Whole};
use crate::schema::types::flag;
use crate::xml::locate::push_step;
use crate::xml::words::same_name;

/// The ids, references and units of a document, or of a [`DocumentSet`](crate::DocumentSet), gathered in one pass.
///
/// It borrows the document, so it cannot go stale. It knows values by their address: give it parts of
/// the document itself, not clones. A value from elsewhere is an error, never a wrong answer.
pub struct Index<'d> {
    /// Every element, in document order.
    entries: Vec<Entry<'d>>,
    documents: Vec<Indexed>,
    qp_ids: HashMap<QpId, usize>,
    /// The elements that are or have references.
    references: Vec<usize>,
    by_address: OnceLock<Vec<(usize, usize)>>,
    /// Pairs of a target and what refers to it, sorted.
    referrers: OnceLock<Vec<(usize, usize)>>,
    /// By the list that declares them.
    own_units: Mutex<HashMap<usize, Arc<Declared>>>,
}

/// Says whether an element is of the kind that a reference is meant to name.
type Wanted<'w> = &'w dyn Fn(Node<'_>) -> bool;

fn is<T: Object>(node: Node<'_>) -> bool {
    upcast::<T>(node.ty, node.part).is_some()
}

#[derive(Clone, Copy)]
struct Entry<'d> {
    node: Node<'d>,
    /// A root is its own parent.
    parent: u32,
    /// Its place among the siblings of its name, from 1.
    position: u32,
}

struct Indexed {
    root: usize,
    file: Option<std::path::PathBuf>,
    ids: HashMap<u32, u32>,
    /// All the elements of each id that several have. 2.0 asks only that ids differ within each key.
    repeated_ids: HashMap<u32, Vec<usize>>,
    /// What tells those apart: by the address of each reference, where its keyref leads.
    keyref_targets: OnceLock<HashMap<usize, usize>>,
    /// By the id of each link: the linked document, or why there is none.
    links: HashMap<u32, Result<usize, Finding>>,
    units: OnceLock<Arc<Declared>>,
}

impl<'d> Index<'d> {
    /// Indexes an element and all below it. A document's `index` method does this for its root.
    pub fn of(root: Node<'d>) -> Self {
        Self::of_first(root, usize::MAX)
    }

    /// Indexes only so many elements, which is enough to give their paths.
    pub(crate) fn of_first(root: Node<'d>, count: usize) -> Self {
        let mut index = Self::empty();
        index.add_first(root, None, HashMap::default(), count);
        index
    }

    pub(crate) fn empty() -> Self {
        Self {
            entries: Vec::new(),
            documents: Vec::new(),
            qp_ids: HashMap::default(),
            references: Vec::new(),
            by_address: OnceLock::new(),
            referrers: OnceLock::new(),
            own_units: Mutex::default(),
        }
    }

    pub(crate) fn add(
        &mut self,
        root: Node<'d>,
        file: Option<std::path::PathBuf>,
        links: HashMap<u32, Result<usize, Finding>>,
    ) {
        self.add_first(root, file, links, usize::MAX);
    }

    fn add_first(
        &mut self,
        root: Node<'d>,
        file: Option<std::path::PathBuf>,
        links: HashMap<u32, Result<usize, Finding>>,
        count: usize,
    ) {
        let first = self.entries.len();
        let mut document = Indexed {
            root: first,
            file,
            ids: HashMap::default(),
            repeated_ids: HashMap::default(),
            keyref_targets: OnceLock::new(),
            links,
            units: OnceLock::new(),
        };
        let mut pending = vec![Entry { node: root, parent: first as u32, position: 1 }];
        let mut seen: Vec<(&str, u32)> = Vec::new();
        while let Some(entry) = pending.pop().filter(|_| self.entries.len() - first < count) {
            let (at, node) = (self.entries.len(), entry.node);
            self.entries.push(entry);
            if let Some(Id(id)) = node.id()
                && *document.ids.entry(id).or_insert(at as u32) != at as u32
            {
                document.repeated_ids.entry(id).or_insert_with(|| vec![document.ids[&id] as usize]).push(at);
            }
            if node.ty.plays(role::REFERENCE) {
                self.references.push(at);
            }
            if let Some(qp_id) = node.ty.plays(role::QPID).then(|| node.get::<QpId>()).flatten() {
                self.qp_ids.entry(*qp_id).or_insert(entry.parent as usize);
            }
            let before = pending.len();
            seen.clear();
            node.each_child(&mut |child| {
                let name = child.name();
                let slot = seen
                    .iter()
                    .rposition(|(other, _)| same_name(other.as_bytes(), name.as_bytes()))
                    .unwrap_or_else(|| {
                        seen.push((name, 0));
                        seen.len() - 1
                    });
                seen[slot].1 += 1;
                pending.push(Entry { node: child, parent: at as u32, position: seen[slot].1 });
            });
            pending[before..].reverse();
        }
        self.documents.push(document);
    }

    /// The root element. For a set, that of the document that it was opened from.
    pub fn root(&self) -> Node<'d> {
        self.entries[0].node
    }

    /// The root element of each document.
    pub fn roots(&self) -> impl Iterator<Item = Node<'d>> {
        self.documents.iter().map(|document| self.entries[document.root].node)
    }

    /// The element with this id in the first document. Where 2.0 gives several the same id, the first.
    pub fn by_id(&self, id: impl Into<Id>) -> Option<Node<'d>> {
        self.at_id(0, id.into().0).map(|at| self.entries[at].node)
    }

    /// The object with this id in the first document, which must be a `T` or extend one.
    pub fn get<T: Object>(&self, id: impl Into<Id>) -> Result<&'d T> {
        let id = id.into();
        let found = self
            .look_up(0, None, Target { link: None, id: id.0, source: 0 }, &is::<T>)
            .map_err(|(rule, why)| Error::new(rule, format!("id {id} {why}")))?;
        self.typed(found).map_err(|why| Error::new(Rule::UnresolvedReference, format!("id {id} {why}")))
    }

    /// The element that has this QPId as its own.
    pub fn by_qp_id(&self, qp_id: QpId) -> Option<Node<'d>> {
        self.qp_ids.get(&qp_id).map(|at| self.entries[*at].node)
    }

    /// The element that holds a value: any generated struct, or a plain field such as an `f64`.
    pub fn locate<T: Any>(&self, value: &T) -> Result<Node<'d>> {
        self.find_value(value).map(|at| self.entries[at].node)
    }

    /// A value with all that it is a base of. Following a reference that may name several kinds gives just their base.
    pub fn whole<T: Object>(&self, value: &'d T) -> Result<Whole<'d, T>> {
        Ok(Whole { value, node: if T::table().is(flag::GROUP) { value.node() } else { self.locate(value)? } })
    }

    /// The elements around this one, from its parent to the root.
    pub fn ancestors(&self, node: Node<'_>) -> Result<impl Iterator<Item = Node<'d>> + use<'_, 'd>> {
        Ok(self.lineage(self.find(node)?).skip(1).map(|at| self.entries[at].node))
    }

    /// An element's path, such as `/QIFDocument/Transforms/Transform[2]`.
    pub fn path(&self, node: Node<'_>) -> Result<String> {
        Ok(self.path_at(self.find(node)?))
    }

    pub(crate) fn node_at(&self, at: usize) -> Option<Node<'d>> {
        self.entries.get(at).map(|entry| entry.node)
    }

    pub(crate) fn at_id(&self, document: usize, id: u32) -> Option<usize> {
        self.documents[document].ids.get(&id).map(|at| *at as usize)
    }

    pub(crate) fn path_at(&self, at: usize) -> String {
        let steps: Vec<usize> = if at < self.entries.len() { self.lineage(at).collect() } else { Vec::new() };
        let mut path = String::new();
        for entry in steps.iter().rev().map(|at| &self.entries[*at]) {
            push_step(&mut path, entry.node.name(), entry.position as usize);
        }
        path
    }

    /// An element, then its ancestors.
    pub(crate) fn lineage(&self, at: usize) -> impl Iterator<Item = usize> + use<'_, 'd> {
        std::iter::successors(Some(at), |at| Some(self.entries[*at].parent as usize).filter(|parent| parent != at))
    }

    fn document_of(&self, at: usize) -> usize {
        self.documents.partition_point(|document| document.root <= at).saturating_sub(1)
    }

    /// The units that the document of an element declares.
    pub(crate) fn declared_units(&self, at: usize) -> &Arc<Declared> {
        let document = &self.documents[self.document_of(at)];
        document.units.get_or_init(|| Arc::new(Declared::of(self.entries[document.root].node)))
    }

    /// The same, with those in a list that hold for a part of the document.
    pub(crate) fn own_units(&self, list: usize) -> Arc<Declared> {
        let mut known = self.own_units.lock().unwrap_or_else(PoisonError::into_inner);
        let declared = || Arc::new(self.declared_units(list).with_own(self.entries[list].node));
        known.entry(list).or_insert_with(declared).clone()
    }

    pub(crate) fn find(&self, node: Node<'_>) -> Result<usize> {
        self.find_value(node.part)
    }

    /// The innermost element whose memory holds a value, as itself, a base or its text.
    pub(crate) fn find_value(&self, value: &dyn Any) -> Result<usize> {
        let address = |value: &dyn Any| std::ptr::from_ref(value).addr();
        let sorted = self.by_address.get_or_init(|| {
            let mut sorted: Vec<_> =
                self.entries.iter().enumerate().map(|(at, entry)| (address(entry.node.part), at)).collect();
            sorted.sort_unstable();
            sorted
        });
        let is_it = |part: &dyn Any| address(part) == address(value) && part.type_id() == value.type_id();
        let holds_it = |at: &usize| {
            let node = self.entries[*at].node;
            node.ty.levels().any(|level| is_it(node.level(level).part))
                || node.value().is_some_and(|text| is_it(text.part))
        };
        // Whatever starts within the element's memory is a descendant of it.
        let nearest = sorted[..sorted.partition_point(|(start, _)| *start <= address(value))].last();
        nearest.and_then(|(_, at)| self.lineage(*at).find(holds_it)).ok_or_else(|| {
            Error::new(
                Rule::NotInDocument,
                "the value is no element of the indexed document; was it cloned, or is it from another?",
            )
        })
    }

    fn typed<T: Object>(&self, at: usize) -> Result<&'d T, String> {
        let node = self.entries[at].node;
        upcast(node.ty, node.part).ok_or_else(|| {
            let needed = T::table().name.trim_end_matches("Type").trim_end_matches("Base");
            format!("is {} ({}); {} is needed", with_article(node.name()), self.path_at(at), with_article(needed))
        })
    }

    pub(crate) fn error_at(&self, at: usize, rule: Rule, message: String) -> Error {
        Error::new(rule, message).at(self.path_at(at)).in_file(self.documents[self.document_of(at)].file.as_deref())
    }

    /// An error about an element, with its path and file. For code that builds on the index.
    pub fn error(&self, node: Node<'_>, rule: Rule, message: impl Into<String>) -> Error {
        match self.find(node) {
            Ok(at) => self.error_at(at, rule, message.into()),
            Err(_) => Error::new(rule, message),
        }
    }
}

impl std::fmt::Debug for Index<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Index")
            .field("documents", &self.documents.len())
            .field("elements", &self.entries.len())
            .finish()
    }
}
