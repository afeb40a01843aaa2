use std::any::Any;
use std::fmt;
use std::ops::{Deref, DerefMut};

use super::catalog::{Home, position};
use super::declared::Detail;
use super::field::{Field, Kind};
use super::node::{Node, unordered_slots, upcast, upcast_mut};
use super::part::{Access, Part};
use super::structural::{present, unwrap, wrap};
use super::types::{Shape, Type, flag};

/// What every generated struct and choice can do. Only generated code implements it.
pub trait Object: Part + Sized {
    #[doc(hidden)]
    type Home: Home;
    #[doc(hidden)]
    const WORDS: &'static str;
    #[doc(hidden)]
    const DETAILS: &'static [Detail] = &[];

    #[doc(hidden)]
    #[inline]
    fn table() -> &'static Type {
        Self::Home::SCHEMA.table_at(const { position(Self::Home::ENTRIES, Self::WORDS) })
    }

    /// A view by XSD names. For a choice between elements, such as an `Any…` enum, it is the element
    /// that is present.
    ///
    /// A reference to a base, such as `&CharacteristicItemBase`, has only the base's children. A [`Whole`] has all.
    fn node(&self) -> Node<'_> {
        node_of(Self::table(), self)
    }

    /// This value as a `T`: a base that it extends, or the member that an `Any…` enum holds. Unlike a
    /// `match`, it also sees a type that is named by `xsi:type`.
    ///
    /// A reference to a base does not know what extends it, and gives `None` for that. Use a [`Whole`], from
    /// [`each`](Self::each) or [`Index::whole`](crate::Index::whole).
    fn downcast<T: Any>(&self) -> Option<&T> {
        self.node().get()
    }

    /// Every `T` in this value, at any depth and in document order. A base type finds all that extend it, and each
    /// keeps its own type.
    fn each<T: Object>(&self) -> impl Iterator<Item = Whole<'_, T>> {
        each_in(Node::bare(Self::table(), self))
    }

    /// The same as plain references. Where `T` is a base, they forget what extends it; [`each`](Self::each) does not.
    fn walk<T: Object>(&self) -> impl Iterator<Item = &T> {
        self.each().map(Whole::get)
    }

    /// Calls `change` on every `T` in this value, at any depth.
    fn walk_mut<T: Object>(&mut self, mut change: impl FnMut(&mut T)) {
        each_mut(Self::table(), self, &mut |ty, part| upcast_mut(ty, part).into_iter().for_each(&mut change));
    }

    /// This value after `change`, for setting optional parts in the middle of an expression.
    #[must_use]
    fn with<R>(mut self, change: impl FnOnce(&mut Self) -> &mut R) -> Self {
        change(&mut self);
        self
    }
}

/// A `T`, together with the whole value that it may be just a base of. It dereferences to the `T`.
pub struct Whole<'d, T> {
    pub(crate) value: &'d T,
    pub(crate) node: Node<'d>,
}

impl<'d, T> Whole<'d, T> {
    /// The `T`, for as long as the document is borrowed.
    pub fn get(self) -> &'d T {
        self.value
    }

    /// The whole value by XSD names.
    pub fn node(self) -> Node<'d> {
        if self.node.ty.is(flag::GROUP) { node_of(self.node.ty, self.node.part) } else { self.node }
    }

    /// The whole value as a `U`, if it is one or extends one.
    pub fn downcast<U: Any>(self) -> Option<&'d U> {
        self.node().get()
    }

    /// As [`Object::each`], in the whole value.
    pub fn each<U: Object>(self) -> impl Iterator<Item = Whole<'d, U>> {
        each_in(self.node)
    }

    /// As [`Object::walk`], in the whole value.
    pub fn walk<U: Object>(self) -> impl Iterator<Item = &'d U> {
        self.each().map(Whole::get)
    }
}

fn each_in<T: Object>(top: Node<'_>) -> impl Iterator<Item = Whole<'_, T>> {
    let mut pending = vec![top];
    let all = std::iter::from_fn(move || next_member(&mut pending));
    all.filter_map(|node| Some(Whole { value: upcast(node.ty, node.part)?, node }))
}

impl<T> Clone for Whole<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Whole<'_, T> {}

impl<T> Deref for Whole<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.value
    }
}

impl<T> fmt::Debug for Whole<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.node().fmt(f)
    }
}

/// Adding to a list that may be absent, such as a document's devices.
pub trait OptionalList<M> {
    /// Adds a member at the end, and first makes the list if there is none.
    fn push(&mut self, member: impl Into<M>);
}

impl<M, L: DerefMut<Target = Vec<M>> + From<[M; 1]>> OptionalList<M> for Option<Box<L>> {
    fn push(&mut self, member: impl Into<M>) {
        match self {
            Some(list) => list.push(member.into()),
            None => *self = Some(Box::new([member.into()].into())),
        }
    }
}

/// Goes through the elements as `descendants` does, and through the choices and groups between them.
fn next_member<'d>(pending: &mut Vec<Node<'d>>) -> Option<Node<'d>> {
    fn add_members<'d>(ty: &'static Type, part: &'d dyn Part, pending: &mut Vec<Node<'d>>) {
        let is_content = |field: &Field| matches!(field.kind, Kind::Element | Kind::Group | Kind::Any(_));
        let is_unordered = ty.is(flag::UNORDERED);
        let ordered = present(ty, part).filter(|(_, field)| !(is_unordered && is_content(field)));
        for (slot, field) in ordered.chain(if is_unordered { unordered_slots(ty, part) } else { Vec::new() }) {
            match field.kind {
                Kind::Base => part.part(slot, 0).into_iter().for_each(|base| add_members(field.ty(), base, pending)),
                Kind::Element | Kind::Group | Kind::Attributes => {
                    pending.extend(part.items(slot, field).map(|item| Node::item(field, item)));
                }
                _ => {}
            }
        }
    }
    let (node, before) = (pending.pop()?, pending.len());
    add_members(node.ty, node.part, pending);
    pending[before..].reverse();
    Some(node)
}

fn node_of<'d>(ty: &'static Type, part: &'d dyn Part) -> Node<'d> {
    let bare = Node::bare(ty, part);
    if !ty.is(flag::GROUP) || !matches!(ty.shape, Shape::Choice(_)) {
        return bare;
    }
    let mut children = bare.children();
    children.next().filter(|_| children.len() == 0).unwrap_or(bare)
}

type Change<'c> = dyn FnMut(&'static Type, &mut dyn Part) + 'c;

fn each_mut(ty: &'static Type, part: &mut dyn Part, change: &mut Change<'_>) {
    change(ty, part);
    each_inside(ty, part, change);
}

fn each_inside(ty: &'static Type, part: &mut dyn Part, change: &mut Change<'_>) {
    for (slot, field) in present(ty, part) {
        let visit = match field.kind {
            Kind::Element | Kind::Group | Kind::Attributes => each_mut,
            Kind::Base => each_inside,
            _ => continue,
        };
        for index in 0..part.items(slot, field).count() {
            let Some(item) = part.part_mut(slot, Access::At(index)) else { break };
            let ty = unwrap(field, item).0;
            if let Some(item) = wrap(field, ty, item) {
                visit(ty, item, change);
            }
        }
    }
}
