//! A document as elements and attributes that can be moved about. Its texts are those of the file, digit for digit.

use std::num::NonZeroU32;
use std::ops::{Index, IndexMut};

/// An element or an attribute.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Item(NonZeroU32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Element,
    Attribute,
    /// Another's XML, with all of it as the text.
    Verbatim,
}

#[derive(Clone, Copy)]
pub(super) struct Entry<'t> {
    pub(super) kind: Kind,
    pub(super) name: &'t str,
    pub(super) text: &'t str,
    /// Where it is in the file, or what it was made for.
    pub(super) offset: usize,
    /// Which layout it has in 3.0, once the rules have been applied to it.
    pub(super) layout: Option<u16>,
    /// Its children may be out of order.
    pub(super) is_shuffled: bool,
    /// Children have come or gone, so that its count no longer holds.
    pub(super) is_resized: bool,
    /// Its parent's rules have been looked through for it.
    pub(super) is_settled: bool,
    parent: Option<Item>,
    ends: Option<(Item, Item)>,
    previous: Option<Item>,
    next: Option<Item>,
}

#[derive(Default)]
pub(super) struct Tree<'t>(Vec<Entry<'t>>);

impl<'t> Index<Item> for Tree<'t> {
    type Output = Entry<'t>;

    fn index(&self, item: Item) -> &Entry<'t> {
        &self.0[item.0.get() as usize - 1]
    }
}

impl IndexMut<Item> for Tree<'_> {
    fn index_mut(&mut self, item: Item) -> &mut Self::Output {
        &mut self.0[item.0.get() as usize - 1]
    }
}

pub(super) const ROOT: Item = Item(NonZeroU32::MIN);

impl<'t> Tree<'t> {
    /// One without a parent. The first is the root.
    pub(super) fn make(&mut self, kind: Kind, name: &'t str, text: &'t str, offset: usize) -> Item {
        let item = Item(NonZeroU32::MIN.saturating_add(self.0.len() as u32));
        self.0.push(Entry {
            kind,
            name,
            text,
            offset,
            layout: None,
            is_shuffled: false,
            is_resized: false,
            is_settled: false,
            parent: None,
            ends: None,
            previous: None,
            next: None,
        });
        item
    }

    /// Makes a loose item the last in `parent`, as it stands in the file.
    pub(super) fn link(&mut self, parent: Item, item: Item) {
        self.link_between(parent, item, self[parent].ends.map(|(_, last)| last), None);
    }

    fn link_between(&mut self, parent: Item, item: Item, previous: Option<Item>, next: Option<Item>) {
        self[item] = Entry { parent: Some(parent), previous, next, ..self[item] };
        let (mut first, mut last) = self[parent].ends.unwrap_or((item, item));
        match previous {
            Some(previous) => self[previous].next = Some(item),
            None => first = item,
        }
        match next {
            Some(next) => self[next].previous = Some(item),
            None => last = item,
        }
        self[parent].ends = Some((first, last));
    }

    fn note_change(&mut self, parent: Item, item: Item) {
        if self[item].kind != Kind::Attribute {
            self[parent] = Entry { is_shuffled: true, is_resized: true, ..self[parent] };
        }
    }

    pub(super) fn remove(&mut self, item: Item) {
        let Entry { parent: Some(parent), previous, next, .. } = self[item] else { return };
        let (first, last) = self[parent].ends.unwrap_or((item, item));
        let first = previous.map_or(next, |_| Some(first));
        let last = next.map_or(previous, |_| Some(last));
        if let Some(previous) = previous {
            self[previous].next = next;
        }
        if let Some(next) = next {
            self[next].previous = previous;
        }
        self[parent].ends = first.zip(last);
        self[item] = Entry { parent: None, previous: None, next: None, is_settled: false, ..self[item] };
        self.note_change(parent, item);
    }

    /// Moves an item to the end of `parent`'s children, or of its attributes.
    pub(super) fn append(&mut self, parent: Item, item: Item) {
        self.remove(item);
        match self[item].kind {
            Kind::Attribute => self.link_before_children(parent, item),
            _ => self.link(parent, item),
        }
        self.note_change(parent, item);
    }

    fn link_before_children(&mut self, parent: Item, item: Item) {
        let (previous, next) = (self.attributes(parent).last(), self.children(parent).next());
        self.link_between(parent, item, previous, next);
    }

    /// Moves an element to just before another.
    pub(super) fn insert_before(&mut self, other: Item, item: Item) {
        self.remove(item);
        let Entry { parent: Some(parent), previous, .. } = self[other] else { return };
        self.link_between(parent, item, previous, Some(other));
        self.note_change(parent, item);
    }

    /// Moves an item to a path below `owner`, whose last step is its new name.
    pub(super) fn put(&mut self, owner: Item, path: &'t str, item: Item) {
        let (folders, name) = path.rsplit_once('/').unwrap_or(("", path));
        let parent = self.reach(owner, folders);
        let (kind, name) = step(name);
        if self[item].parent != Some(parent) || self[item].kind != kind {
            self.remove(item);
            self[item].kind = kind;
            self.append(parent, item);
        }
        self[item].name = name;
        self[parent].is_shuffled = true;
    }

    /// A new element or `@attribute` at a path below `owner`.
    pub(super) fn add(&mut self, owner: Item, path: &'t str, text: &'t str) -> Item {
        let kind = step(path.rsplit('/').next().unwrap_or(path)).0;
        let item = self.make(kind, "", text, self[owner].offset);
        self.put(owner, path, item);
        item
    }

    /// The element at a path, which is made where it is missing.
    pub(super) fn reach(&mut self, owner: Item, path: &'t str) -> Item {
        path.split('/')
            .filter(|name| !name.is_empty())
            .fold(owner, |parent, name| self.find(parent, name).unwrap_or_else(|| self.add_first(parent, name)))
    }

    /// A new element that comes first until it is written, so that it is found at once among many.
    pub(super) fn add_first(&mut self, parent: Item, name: &'t str) -> Item {
        let made = self.make(Kind::Element, name, "", self[parent].offset);
        self.link_before_children(parent, made);
        self.note_change(parent, made);
        made
    }

    /// A loose copy, with all that is in it.
    pub(super) fn copy(&mut self, item: Item) -> Item {
        let Entry { kind, name, text, offset, .. } = self[item];
        let copy = self.make(kind, name, text, offset);
        for member in self.members(item).collect::<Vec<_>>() {
            let member = self.copy(member);
            self.link(copy, member);
        }
        copy
    }

    pub(super) fn parent(&self, item: Item) -> Option<Item> {
        self[item].parent
    }

    /// An item, and then its ancestors.
    pub(super) fn lineage(&self, item: Item) -> impl Iterator<Item = Item> {
        std::iter::successors(Some(item), |item| self.parent(*item))
    }

    pub(super) fn first(&self, item: Item) -> Option<Item> {
        self[item].ends.map(|(first, _)| first)
    }

    pub(super) fn next(&self, item: Item) -> Option<Item> {
        self[item].next
    }

    /// Its attributes, and then its children.
    pub(super) fn members(&self, item: Item) -> impl Iterator<Item = Item> {
        std::iter::successors(self.first(item), |member| self.next(*member))
    }

    pub(super) fn children(&self, item: Item) -> impl Iterator<Item = Item> {
        self.members(item).skip_while(|member| self[*member].kind == Kind::Attribute)
    }

    pub(super) fn attributes(&self, item: Item) -> impl Iterator<Item = Item> {
        self.members(item).take_while(|member| self[*member].kind == Kind::Attribute)
    }

    pub(super) fn has_children(&self, item: Item) -> bool {
        self[item].ends.is_some_and(|(_, last)| self[last].kind != Kind::Attribute)
    }

    /// What a path such as `Header/Name` or `Value/@linearUnit` leads to.
    pub(super) fn find(&self, item: Item, path: &str) -> Option<Item> {
        let (first, rest) =
            path.bytes().position(|byte| byte == b'/').map_or((path, ""), |at| (&path[..at], &path[at + 1..]));
        let (kind, name) = step(first);
        let is_it = |member: &Item| self[*member].name == name && self[*member].kind == kind;
        let found =
            if kind == Kind::Attribute { self.attributes(item).find(is_it) } else { self.members(item).find(is_it) }?;
        if rest.is_empty() { Some(found) } else { self.find(found, rest) }
    }

    /// The text at a path, without the space around it.
    pub(super) fn value(&self, item: Item, path: &str) -> Option<&'t str> {
        Some(self[self.find(item, path)?].text.trim_ascii())
    }

    /// The names and values of its attributes, in an order that does not depend on the file's.
    pub(super) fn qualifiers(&self, item: Item) -> Vec<(&'t str, &'t str)> {
        let mut pairs: Vec<_> =
            self.attributes(item).map(|one| (self[one].name, self[one].text.trim_ascii())).collect();
        pairs.sort_unstable();
        pairs
    }

    /// A text that is the same for elements with the same content.
    pub(super) fn digest(&self, item: Item) -> String {
        let members = self.members(item).map(|member| format!("{}\0{}\0", self[member].name, self.digest(member)));
        members.fold(self[item].text.trim_ascii().to_owned(), |digest, member| digest + &member)
    }

    /// All that were ever made.
    pub(super) fn items(&self) -> impl Iterator<Item = Item> + use<> {
        (1..=self.0.len() as u32).filter_map(NonZeroU32::new).map(Item)
    }
}

/// What one step of a path names.
pub(super) fn step(name: &str) -> (Kind, &str) {
    name.strip_prefix('@').map_or((Kind::Element, name), |name| (Kind::Attribute, name))
}
