//! Identity constraints: keys, keyrefs and uniques, and `xs:ID`.

pub(crate) mod identity;
mod matcher;
mod paths;
pub(crate) mod selectors;

use foldhash::HashMap;

use self::identity::{Identity, Keeps, KeyOutcome, Site};
use self::selectors::Selected;
use crate::schema::node::Node;

/// Checks the constraints in one walk, in which `visit` also sees each element with its position.
pub(crate) fn check<'d>(root: Node<'d>, keeps: Keeps, mut visit: impl FnMut(Node<'d>, usize)) -> KeyOutcome {
    fn walk<'d>(node: Node<'d>, identity: &mut Identity, next: &mut usize, visit: &mut impl FnMut(Node<'d>, usize)) {
        visit(node, *next);
        identity.enter(node, *next);
        *next += 1;
        node.each_child(&mut |child| walk(child, identity, next, visit));
        identity.leave(node);
    }
    let mut identity = Identity::new(keeps);
    walk(root, &mut identity, &mut 0, &mut visit);
    identity.finish()
}

/// For each reference that a keyref covers, by its address: the position of its target in a walk.
/// `node_at` gives the element at a position.
pub(crate) fn keyref_targets<'d>(root: Node<'d>, node_at: &dyn Fn(usize) -> Option<Node<'d>>) -> HashMap<usize, usize> {
    let by_address = |(site, target): (Site, usize)| match site.selectors.field(site.number, 0, node_at(site.at)?) {
        Selected::One(reference) => Some((reference.address(), target)),
        _ => None,
    };
    check(root, Keeps::Targets, |_, _| {}).targets.into_iter().filter_map(by_address).collect()
}
