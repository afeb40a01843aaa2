//! Reaching an object in order to change it, and removing one.
//!
//! Generated types have no code to take an item out, which each user would have to compile. So a document is copied
//! without it.

use foldhash::{HashMap, HashSet};

use super::id::Id;
use super::index::Index;
use crate::error::finding::Rule;
use crate::error::{Error, Result};
use crate::schema::convention::Care;
use crate::schema::field::Kind;
use crate::schema::node::Node;
use crate::schema::part::{Access, Part};
use crate::schema::structural::{copy_element, present, unwrap, wrap};
use crate::schema::types::{Shape, Type};

/// What a removal did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Removal {
    /// The ids of the objects that are gone, in document order.
    pub removed: Vec<Id>,
    /// The references that are left, and name one of those.
    pub referrers: Vec<Referrer>,
}

/// A reference to an object that is gone.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Referrer {
    /// The nearest object around it.
    pub owner: Option<Id>,
    /// Its path, as it was before the removal.
    pub path: String,
    /// What it names.
    pub target: Id,
}

/// A field's number and an item's, and that item. It is an element, a group or a base.
type Step<'d> = (usize, usize, Node<'d>);

/// Tells items apart. One may lie where its first field does.
type Key = (usize, usize);

fn key(node: Node<'_>) -> Key {
    (std::ptr::from_ref(node.part).addr(), std::ptr::from_ref(node.ty).addr())
}

fn members(owner: Node<'_>) -> impl Iterator<Item = Step<'_>> {
    let fields = present(owner.ty, owner.part)
        .filter(|(_, field)| matches!(field.kind, Kind::Element | Kind::Group | Kind::Base));
    fields.flat_map(move |(slot, field)| {
        owner.part.items(slot, field).enumerate().map(move |(at, item)| (slot, at, Node::item(field, item)))
    })
}

/// The field and item at each step from `root` to an element.
pub(crate) fn way_to(root: Node<'_>, element: Node<'_>, index: &Index<'_>) -> Result<Vec<(usize, usize)>> {
    fn search(owner: Node<'_>, around: &HashSet<Key>, wanted: Key, way: &mut Vec<(usize, usize)>) -> bool {
        key(owner) == wanted
            || members(owner).any(|(slot, at, member)| {
                way.push((slot, at));
                let may_hold_it = !matches!(member.field.kind, Kind::Element) || around.contains(&key(member));
                may_hold_it && search(member, around, wanted, way) || way.pop().is_none()
            })
    }
    let (around, mut way) = (index.ancestors(element)?.chain([element]).map(key).collect(), Vec::new());
    search(root, &around, key(element), &mut way);
    Ok(way)
}

pub(crate) fn follow_mut<'d>(
    mut ty: &'static Type,
    mut part: &'d mut dyn Part,
    way: &[(usize, usize)],
) -> Option<(&'static Type, &'d mut dyn Part)> {
    for (slot, at) in way {
        let (field, item) = (ty.fields().get(*slot)?, part.part_mut(*slot, Access::At(*at))?);
        ty = unwrap(field, item).0;
        part = wrap(field, ty, item)?;
    }
    Some((ty, part))
}

/// Where an item stands.
#[derive(Clone, Copy)]
struct Place<'d> {
    owner: Node<'d>,
    slot: usize,
}

struct Remover<'i, 'd> {
    index: &'i Index<'d>,
    places: HashMap<Key, Place<'d>>,
    /// By the owner and the field, how many items are left.
    left: HashMap<(Key, usize), u32>,
    /// Items that are taken out of their owner, or are inside such a one.
    gone: HashSet<Key>,
    /// Objects among those, whose referrers are still to be looked at.
    pending: Vec<Node<'d>>,
}

impl<'i, 'd> Remover<'i, 'd> {
    fn new(index: &'i Index<'d>) -> Self {
        let (mut places, mut left, mut pending) = (HashMap::default(), HashMap::default(), vec![index.root()]);
        while let Some(owner) = pending.pop() {
            for (slot, _, member) in members(owner) {
                places.insert(key(member), Place { owner, slot });
                *left.entry((key(owner), slot)).or_default() += 1;
                pending.push(member);
            }
        }
        Self { index, places, left, gone: HashSet::default(), pending: Vec::new() }
    }

    /// The item itself if its owner can do without it, and else the nearest one around it that can be spared.
    fn spare(&self, mut item: Node<'d>) -> Option<Node<'d>> {
        loop {
            let Place { owner, slot } = self.places.get(&key(item))?;
            let (left, least) = (self.left[&(key(*owner), *slot)], item.field.min);
            // A choice cannot be without a variant, nor a counted list without a member.
            let is_needed = matches!(owner.ty.shape, Shape::Choice(_))
                || owner.ty.as_record().is_some_and(|record| {
                    record.follower.is_some()
                        && record.content().all(|(other, _)| other == *slot || !self.has_any(*owner, other))
                });
            if left > least.max(is_needed.into()) {
                return Some(item);
            }
            item = *owner;
        }
    }

    fn has_any(&self, owner: Node<'d>, slot: usize) -> bool {
        self.left.get(&(key(owner), slot)).is_some_and(|left| *left > 0)
    }

    /// The objects that are still there in an item.
    fn objects_in(&self, item: Node<'d>) -> Vec<Node<'d>> {
        let (mut objects, mut pending) = (Vec::new(), vec![item]);
        while let Some(item) = pending.pop() {
            if !self.gone.contains(&key(item)) {
                objects.extend(item.id().filter(|_| matches!(item.field.kind, Kind::Element)).map(|_| item));
                pending.extend(members(item).map(|(.., member)| member));
            }
        }
        objects
    }

    fn take(&mut self, item: Node<'d>) {
        self.pending.extend(self.objects_in(item));
        if let Some(Place { owner, slot }) = self.places.get(&key(item)) {
            self.left.entry((key(*owner), *slot)).and_modify(|left| *left -= 1);
        }
        let mut inside = vec![item];
        while let Some(item) = inside.pop() {
            if self.gone.insert(key(item)) {
                inside.extend(members(item).map(|(.., member)| member));
            }
        }
    }

    fn spare_or_refuse(&self, element: Node<'d>) -> Result<Node<'d>> {
        let refusal = || {
            self.index.error(
                element,
                Rule::MissingElement,
                format!("the document cannot do without this {}", element.name()),
            )
        };
        self.spare(element).ok_or_else(refusal)
    }

    fn owner_of(&self, reference: Node<'d>) -> Result<Option<Node<'d>>> {
        Ok(std::iter::once(reference).chain(self.index.ancestors(reference)?).find(|around| around.id().is_some()))
    }

    /// Whether it is among features, characteristics, datums, transforms or results.
    fn bears_on_verdicts(&self, object: Node<'d>) -> Result<bool> {
        let mut cares = std::iter::once(object).chain(self.index.ancestors(object)?).map(|around| around.ty.care);
        Ok(matches!(cares.find(|care| *care != Care::Usual), Some(Care::Watched | Care::Sealed)))
    }

    /// Takes a reference out, or else the object that would mean something else without it.
    fn take_referrer(&mut self, reference: Node<'d>, target: Node<'d>) -> Result<()> {
        let mut item = self.spare_or_refuse(reference)?;
        let is_one_of_several = key(item) == key(reference) && reference.field.max > 1;
        if let Some(owner) = self.owner_of(reference)?
            && !is_one_of_several
            && self.bears_on_verdicts(target)?
            && self.bears_on_verdicts(owner)?
        {
            item = self.spare_or_refuse(owner)?;
        }
        self.take(item);
        Ok(())
    }
}

/// A copy of a document without an object.
pub(crate) fn without(root: Node<'_>, id: Id, with_dependents: bool) -> Result<(Box<dyn Part>, Removal)> {
    let index = Index::of(root);
    let object = match root.descendants().filter(|node| node.id() == Some(id)).collect::<Vec<_>>()[..] {
        [only] => only,
        [] => return Err(Error::new(Rule::UnresolvedReference, format!("id {id} names nothing"))),
        _ => return Err(Error::new(Rule::DuplicateKey, format!("id {id} is the id of more than one object"))),
    };
    let mut remover = Remover::new(&index);
    let (item, asked) = (remover.spare_or_refuse(object)?, remover.objects_in(object).len());
    if !with_dependents && remover.objects_in(item).len() > asked {
        let message =
            format!("{} is the last of its kind, and the other objects in {} need one", object.name(), item.name());
        return Err(index.error(object, Rule::MissingElement, message));
    }
    remover.take(item);

    let mut removal = Removal::default();
    while let Some(target) = remover.pending.pop() {
        for reference in index.referrers(target)? {
            if remover.gone.contains(&key(reference)) {
                continue;
            }
            // A list of ids in one text, or an attribute, cannot lose just that one.
            let is_plain = reference.get::<Id>() == target.id().as_ref();
            if with_dependents && is_plain {
                remover.take_referrer(reference, target)?;
            } else if let Some(target) = target.id() {
                let owner = remover.owner_of(reference)?.and_then(Node::id);
                removal.referrers.push(Referrer { owner, path: index.path(reference)?, target });
            }
        }
    }
    removal.removed =
        root.descendants().filter(|node| remover.gone.contains(&key(*node))).filter_map(Node::id).collect();
    let removed: HashSet<Id> = removal.removed.iter().copied().collect();
    removal.referrers.retain(|referrer| referrer.owner.is_none_or(|owner| !removed.contains(&owner)));

    let mut rest = (root.ty.make)();
    copy_element(root, &mut *rest, &mut |item| !remover.gone.contains(&key(item)));
    Ok((rest, removal))
}
