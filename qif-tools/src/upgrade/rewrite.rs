//! The walk that applies the rules, and what they all need.

use std::fmt::Display;

use bumpalo::Bump;
use foldhash::{HashMap, HashSet};
use qif_model::Rule as Fault;
use qif_runtime::rewriting::Outline;

use super::heads;
use super::layout::{Layout, Layouts, old_type_named, type_named};
use super::leftovers::Leftover;
use super::parse::TYPE;
use super::rules::{Action, Rule, TYPES, fit};
use super::tree::{Item, Kind, ROOT, Tree, step};
use crate::notes::Notes;

/// Why a document cannot be upgraded.
pub(super) struct Refusal {
    pub(super) offset: usize,
    pub(super) message: String,
}

pub(super) type Step = Result<(), Refusal>;

pub(super) struct Rewrite<'t> {
    pub(super) tree: Tree<'t>,
    pub(super) layouts: Layouts,
    pub(super) notes: Notes<usize>,
    pub(super) leftovers: Vec<Leftover>,
    /// The file as it came.
    pub(super) original: &'t [u8],
    pub(super) is_2_0: bool,
    /// The greatest id that is in use, or that `idMax` sets aside.
    pub(super) last_id: u64,
    /// Greater ones that references name. They name nothing, and must not come to name a new object.
    dangling: HashSet<u64>,
    /// The ids of the resources that are among the leftovers.
    pub(super) kept_resources: HashSet<&'t str>,
    /// The QPIds that 3.0's key has so far.
    pub(super) qp_ids: Option<HashSet<&'t str>>,
    texts: &'t Bump,
    /// Elements that were put where the walk may have been already.
    sent: Vec<Item>,
    /// The ids of the objects that several places share, by their list and their content.
    shared: HashMap<(&'static str, String), &'t str>,
    /// The objects of the old document by their ids, for each list that was asked for.
    lists: HashMap<&'static str, HashMap<&'t str, Item>>,
    /// The ids that elements of a name refer to, for each name that was asked for.
    referred: HashMap<&'static str, HashSet<&'t str>>,
}

impl<'t> Rewrite<'t> {
    pub(super) fn new(tree: Tree<'t>, texts: &'t Bump, original: &'t [u8], is_2_0: bool) -> Self {
        let is_id = |item: &Item| tree[*item].kind == Kind::Attribute && matches!(tree[*item].name, "id" | "idMax");
        let ids = tree.items().filter(is_id).filter_map(|id| tree[id].text.trim_ascii().parse::<u32>().ok());
        let last_id = ids.max().unwrap_or(0).into();
        let references = tree.items().filter(|item| tree[*item].name.ends_with("Id"));
        Self {
            last_id,
            dangling: references
                .filter_map(|id| tree[id].text.trim_ascii().parse().ok())
                .filter(|id| *id > last_id)
                .collect(),
            kept_resources: HashSet::default(),
            qp_ids: None,
            tree,
            layouts: Layouts::default(),
            notes: Notes::default(),
            leftovers: Vec::new(),
            original,
            is_2_0,
            texts,
            sent: Vec::new(),
            shared: HashMap::default(),
            lists: HashMap::default(),
            referred: HashMap::default(),
        }
    }

    pub(super) fn run(&mut self) -> Step {
        heads::replace(&mut self.tree);
        if let Some(outline) = type_named("QIFDocumentType") {
            self.visit(ROOT, outline)?;
        }
        while let Some(sent) = self.sent.pop() {
            let unvisited = self.tree.lineage(sent).take_while(|item| self.tree[*item].layout.is_none()).last();
            unvisited.map_or(Ok(()), |item| self.descend(item))?;
        }
        Ok(())
    }

    /// An element that 3.0 does not have there stays as it is, for the reader to fault.
    fn descend(&mut self, item: Item) -> Step {
        let slot = self.tree.parent(item).and_then(|parent| self.layout(parent)?.slot(self.tree[item].name));
        slot.map_or(Ok(()), |slot| self.visit(item, slot.outline))
    }

    fn visit(&mut self, element: Item, declared: Outline) -> Step {
        let outline = self.stated_type(element, declared).unwrap_or(declared);
        let (number, parent) = (self.layouts.number(outline), self.tree.parent(element));
        self.tree[element].layout = Some(number);
        for at in 0..self.layouts[number].own_rules.len() {
            self.apply_to_owner(self.layouts[number].own_rules[at], element)?;
            if self.tree.parent(element) != parent {
                return Ok(());
            }
        }
        while !self.layouts[number].rules.is_empty() && self.apply_to_members(element, number)? {}

        let mut next = self.tree.first(element);
        while let Some(member) = next {
            next = self.tree.next(member);
            if self.tree[member].kind == Kind::Element && self.tree[member].layout.is_none() {
                self.descend(member)?;
            }
        }
        let is_count = |member| self.tree[member].kind == Kind::Attribute && is_count(self.tree[member].name);
        if self.tree[element].is_resized && self.tree.members(element).all(is_count) {
            // All that it held has gone elsewhere.
            self.tree.remove(element);
        }
        Ok(())
    }

    fn apply_to_owner(&mut self, rule: &Rule, owner: Item) -> Step {
        match rule.action {
            Action::With(work, _) => work(self, owner, owner)?,
            Action::Respell(to) if self.tree[owner].text.trim_ascii() == rule.subject => self.tree[owner].text = to,
            Action::Reorder => self.tree[owner].is_shuffled = true,
            Action::Supply if self.tree.find(owner, rule.subject).is_none() => self.supply(owner, rule.subject),
            _ => {}
        }
        Ok(())
    }

    /// Gives whether any rule applied, since that may have brought further members.
    fn apply_to_members(&mut self, owner: Item, number: u16) -> Result<bool, Refusal> {
        let mut due = Vec::new();
        let mut next = self.tree.first(owner);
        while let Some(member) = next {
            next = self.tree.next(member);
            if !std::mem::replace(&mut self.tree[member].is_settled, true) {
                due.extend(self.rule_for(member, &self.layouts[number]).map(|(at, star)| (at, star, member)));
            }
        }
        due.sort_by_key(|(at, ..)| *at);
        for &(at, star, member) in &due {
            if self.tree.parent(member) == Some(owner) {
                self.apply(self.layouts[number].rules[at].0, owner, member, star)?;
            }
        }
        Ok(!due.is_empty())
    }

    /// The first that applies, and what its `*` stands for.
    pub(super) fn rule_for(&self, member: Item, layout: &Layout) -> Option<(usize, &'t str)> {
        let (kind, name) = (self.tree[member].kind, self.tree[member].name);
        layout.rules.iter().enumerate().find_map(|(at, (rule, of_kind, pattern))| {
            let star = pattern.fit(name).filter(|_| *of_kind == kind)?;
            let applies = match rule.action {
                Action::Move(to) => {
                    let (kind_there, first) = step(to.split('/').next()?);
                    !layout.has(kind, name) && layout.has(kind_there, &first.replace('*', star))
                }
                Action::Keep => !layout.has(kind, name),
                Action::Nest(_) => layout.has(kind, name) && !self.tree.has_children(member),
                Action::Unwrap | Action::With(..) => true,
                Action::Reorder | Action::Supply | Action::Respell(_) => false,
            };
            applies.then_some((at, star))
        })
    }

    fn apply(&mut self, rule: &Rule, owner: Item, member: Item, star: &str) -> Step {
        match rule.action {
            Action::Move(to) if to.contains('*') => self.tree.put(owner, self.text(to.replace('*', star)), member),
            Action::Move(to) => self.tree.put(owner, to, member),
            Action::Nest(inner) => self.nest(member, inner),
            Action::Unwrap => self.unwrap(owner, member),
            Action::Keep => self.keep(member),
            Action::With(work, _) => work(self, owner, member)?,
            Action::Reorder | Action::Supply | Action::Respell(_) => {}
        }
        Ok(())
    }

    fn stated_type(&mut self, element: Item, declared: Outline) -> Option<Outline> {
        let stated = self.tree.find(element, TYPE)?;
        let (old, wanted) = (self.tree[stated].text, declared.lineage().next()?);
        let found = new_type(old).filter(|outline| outline.lineage().any(|name| name == wanted));
        match found {
            Some(outline) => self.tree[stated].text = outline.lineage().next()?,
            // It only repeated the element's own type. The reader will hold the content against the new one.
            None if old_type_named(old).is_some() => self.tree.remove(stated),
            None => {}
        }
        found
    }

    pub(super) fn layout(&self, element: Item) -> Option<&Layout> {
        Some(&self.layouts[self.tree[element].layout?])
    }

    pub(super) fn text(&self, text: impl Display) -> &'t str {
        self.texts.alloc_str(&text.to_string())
    }

    pub(super) fn nest(&mut self, element: Item, inner: &'t str) {
        let attributes: Vec<Item> = self.tree.attributes(element).collect();
        let text = std::mem::take(&mut self.tree[element].text);
        let inner = self.tree.add(element, inner, text);
        for attribute in attributes {
            self.tree.append(inner, attribute);
        }
    }

    pub(super) fn unwrap(&mut self, owner: Item, wrapper: Item) {
        let is_alone = self.tree.children(owner).nth(1).is_none();
        let mut is_counted = false;
        while let Some(member) = self.tree.first(wrapper) {
            if self.tree[member].kind == Kind::Attribute {
                is_counted |= is_count(self.tree[member].name);
                self.tree.append(owner, member);
            } else {
                self.tree.insert_before(wrapper, member);
            }
        }
        // Stray text stays, for the reader to fault.
        if self.tree[wrapper].text.trim_ascii().is_empty() {
            self.tree.remove(wrapper);
        }
        self.tree[owner].is_resized = !(is_alone && is_counted);
    }

    pub(super) fn supply(&mut self, owner: Item, path: &'t str) {
        self.tree.add(owner, path, "");
        let name = path.rsplit('/').next().unwrap_or(path);
        self.warn(owner, Fault::UpgradeValue, format!("3.0 requires {name}, which the document lacks; left it empty"));
    }

    pub(super) fn warn(&mut self, item: Item, rule: Fault, message: String) {
        self.notes.add(self.tree[item].offset, rule, message);
    }

    pub(super) fn refuse<T>(&self, item: Item, message: impl Into<String>) -> Result<T, Refusal> {
        Err(Refusal { offset: self.tree[item].offset, message: message.into() })
    }

    pub(super) fn new_id(&mut self) -> &'t str {
        self.last_id += 1;
        while self.dangling.contains(&self.last_id) {
            self.last_id += 1;
        }
        self.text(self.last_id)
    }

    /// A loose element, which is placed in messages where `cause` is.
    pub(super) fn element(&mut self, cause: Item) -> Item {
        self.tree.make(Kind::Element, "", "", self.tree[cause].offset)
    }

    /// Puts an element in another part of the document.
    pub(super) fn send(&mut self, owner: Item, path: &'t str, element: Item) {
        self.tree.put(owner, path, element);
        self.sent.push(element);
    }

    /// Makes an element an object at a path from the root, and gives its new id.
    pub(super) fn define(&mut self, path: &'t str, element: Item) -> &'t str {
        let id = self.new_id();
        self.tree.add(element, "@id", id);
        self.send(ROOT, path, element);
        id
    }

    /// The same, unless there is one with the same content.
    pub(super) fn define_once(&mut self, path: &'static str, element: Item) -> &'t str {
        let key = (path, self.tree.digest(element));
        if let Some(id) = self.shared.get(&key) {
            self.tree.remove(element);
            return id;
        }
        let id = self.define(path, element);
        self.shared.insert(key, id);
        id
    }

    /// The object in a list, such as `Features/FeatureItems`, that a reference names.
    pub(super) fn target(&mut self, reference: Item, list: &'static str) -> Option<Item> {
        if self.tree.find(reference, "@xId").is_some() {
            return None;
        }
        let id = self.tree[reference].text.trim_ascii();
        self.objects(list).get(id).copied()
    }

    /// They are gathered when first asked for, so ask before any of them is taken away.
    pub(super) fn objects(&mut self, list: &'static str) -> &HashMap<&'t str, Item> {
        let tree = &self.tree;
        self.lists.entry(list).or_insert_with(|| {
            let objects = tree.find(ROOT, list).into_iter().flat_map(|list| tree.children(list));
            objects.filter_map(|object| Some((tree.value(object, "@id")?, object))).collect()
        })
    }

    /// Whether an id is in any `Ids` inside an element of this name.
    pub(super) fn is_listed_in(&mut self, name: &'static str, id: &str) -> bool {
        let tree = &self.tree;
        let gather = || {
            let lists = tree.items().filter(|item| tree[*item].name == name).filter_map(|item| tree.find(item, "Ids"));
            lists.flat_map(|list| tree.children(list)).map(|id| tree[id].text.trim_ascii()).collect()
        };
        self.referred.entry(name).or_insert_with(gather).contains(id)
    }
}

/// Whether an attribute is a count in any release.
pub(super) fn is_count(name: &str) -> bool {
    matches!(name, "N" | "n" | "count")
}

fn new_type(old: &str) -> Option<Outline> {
    let renamed = || TYPES.iter().find_map(|(from, to)| type_named(&to.replace('*', fit(from, old)?)));
    type_named(old).or_else(renamed)
}
