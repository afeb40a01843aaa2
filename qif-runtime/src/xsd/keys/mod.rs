//! Identity constraints: keys, keyrefs and uniques, and `xs:ID`.

pub(crate) mod collector;
pub(crate) mod faults;
pub(crate) mod identity;
mod matcher;
mod paths;
mod routes;
pub(crate) mod selectors;
pub(crate) mod typings;
mod xml_ids;

use foldhash::HashMap;

use self::faults::{Fault, Site};
use self::identity::{Identity, Keeps, KeyOutcome};
use self::routes::Route;
use self::selectors::Selected;
use self::typings::Typings;
use crate::schema::node::Node;
use crate::schema::types::Shape;

/// Checks the constraints in one walk, in which `visit` also sees each element with its position.
pub(crate) fn check<'d>(root: Node<'d>, keeps: Keeps, visit: impl FnMut(Node<'d>, usize)) -> KeyOutcome {
    let none = Typings::default();
    let mut walk = Walk { identity: Identity::new(keeps, &none), next: 0, visit };
    walk.element(root, Route::default());
    walk.identity.finish()
}

struct Walk<'t, V> {
    identity: Identity<'t>,
    next: usize,
    visit: V,
}

impl<'d, V: FnMut(Node<'d>, usize)> Walk<'_, V> {
    fn element(&mut self, node: Node<'d>, parent: Route) {
        (self.visit)(node, self.next);
        let route = self.identity.enter(parent, &node, &node, self.next);
        self.next += 1;
        node.each_child(&mut |child| self.element(child, route));
        self.identity.leave(node);
    }
}

/// A further walk for a document that has [`Typings`], which goes into its open XML.
pub(crate) struct TypedWalk<'d> {
    pub(crate) typings: &'d Typings,
    next: usize,
    /// The elements inside open XML, each with the position of the document's element that holds it.
    inside: Vec<(Node<'d>, usize)>,
}

impl<'d> TypedWalk<'d> {
    /// The positions of elements inside open XML start here, so that the others keep theirs.
    const INSIDE: usize = 1 << 31;

    pub(crate) fn new(typings: &'d Typings) -> Self {
        Self { typings, next: 0, inside: Vec::new() }
    }

    pub(crate) fn check(&mut self, root: Node<'d>) -> Vec<Fault> {
        let mut identity = Identity::new(Keeps::KeysOf(|_| false), self.typings);
        self.walk(root, Route::default(), None, &mut identity);
        identity.finish().faults
    }

    fn walk(&mut self, named: Node<'d>, parent: Route, holder: Option<usize>, identity: &mut Identity<'_>) {
        let at = if holder.is_some() { Self::INSIDE + self.inside.len() } else { self.next };
        match holder {
            Some(holder) => self.inside.push((named, holder)),
            None => self.next += 1,
        }
        let (node, holder) =
            (self.typings.resolve(named), holder.or(matches!(named.ty.shape, Shape::Xml).then_some(at)));
        let route = identity.enter(parent, &named, &node, at);
        self.typings.each_child(node, &mut |child| self.walk(child, route, holder, identity));
        identity.leave(node);
    }

    /// The element at a position inside open XML, and the position of its holder.
    pub(crate) fn inside(&self, at: usize) -> Option<(Node<'d>, usize)> {
        self.inside.get(at.checked_sub(Self::INSIDE)?).copied()
    }
}

/// For each reference that a keyref covers, by its address: the position of its target in a walk.
/// `node_at` gives the element at a position.
pub(crate) fn keyref_targets<'d>(root: Node<'d>, node_at: &dyn Fn(usize) -> Option<Node<'d>>) -> HashMap<usize, usize> {
    let none = Typings::default();
    let by_address = |(site, target): (Site, usize)| match site.field(0, node_at(site.at)?, &none) {
        Selected::One(reference) => Some((reference.address(), target)),
        _ => None,
    };
    check(root, Keeps::Targets, |_, _| {}).targets.into_iter().filter_map(by_address).collect()
}
