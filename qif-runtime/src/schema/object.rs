use std::any::Any;

use super::field::Kind;
use super::node::{Node, upcast, upcast_mut};
use super::part::{Access, Part};
use super::structural::{present, unwrap, wrap};
use super::types::{Shape, Type, flag};

/// What every generated struct and choice can do. Only generated code implements it.
pub trait Object: Part + Sized {
    #[doc(hidden)]
    fn table() -> &'static Type;

    /// A view by XSD names. For a choice between elements, such as an `Any…` enum, it is the element
    /// that is present.
    fn node(&self) -> Node<'_> {
        node_of(Self::table(), self)
    }

    /// This value as a `T`: a base that it extends, or the member that an `Any…` enum holds. Unlike a
    /// `match`, it also sees a type that is named by `xsi:type`.
    fn downcast<T: Any>(&self) -> Option<&T> {
        self.node().get()
    }

    /// Every `T` in this value, at any depth and in document order. A base type finds all that
    /// extend it.
    fn walk<T: Object>(&self) -> impl Iterator<Item = &T> {
        self.node().descendants().filter_map(|node| upcast(node.ty, node.part))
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
            Kind::Element => each_mut,
            Kind::Base | Kind::Group => each_inside,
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
