//! Whether one content model allows all the children that another does. The two are run side by side over every name.

use std::collections::{BTreeSet, VecDeque};

use super::elements::UNDECLARED;
use super::keys::UNCHECKED;
use super::{Comparison, Expanded, shown};
use crate::graph::content::{Content, Order, Shape};
use crate::graph::{Element, Process};

/// Beyond this many states, models count as different unless they have one structure.
const MOST_STATES: usize = 20_000;

/// Stands for any name, or any namespace, that neither model has.
const OTHER: &str = "#other";

/// The particles still to match, next last. Each has its rounds so far, or for `xs:all` a bit for each member that came.
type Rest<'c, 'g> = Vec<(&'c Content<'g>, u64)>;

fn identity(rest: &Rest<'_, '_>) -> Vec<(usize, u64)> {
    rest.iter().map(|(content, done)| (std::ptr::from_ref(*content).addr(), *done)).collect()
}

fn is_done(content: &Content<'_>, done: u64) -> bool {
    match &content.shape {
        Shape::Group(Order::All, parts) if done > 0 => {
            (0..).zip(parts).all(|(bit, part)| done >> bit & 1 == 1 || part.is_emptiable())
        }
        _ => done >= content.occurs.0.into() || content.has_empty_round(),
    }
}

fn may_end(rest: &Rest<'_, '_>) -> bool {
    rest.iter().all(|(content, done)| is_done(content, *done))
}

/// Each leaf that can take the next child, with what is then left. The particles below `floor` are not looked at.
fn add_moves<'c, 'g>(mut rest: Rest<'c, 'g>, floor: usize, moves: &mut Vec<(&'c Content<'g>, Rest<'c, 'g>)>) {
    while let Some((content, done)) = rest.pop().filter(|_| rest.len() >= floor) {
        let (least, most) = (u64::from(content.occurs.0), content.occurs.1.map(u64::from));
        let with = |done: u64, inner: &mut dyn Iterator<Item = &'c Content<'g>>| -> Rest<'c, 'g> {
            rest.iter().copied().chain([(content, done)]).chain(inner.map(|part| (part, 0))).collect()
        };
        // Without a most, rounds beyond the least are all alike.
        let (next, above) = ((done + 1).min(most.unwrap_or(least)), rest.len() + 1);
        match &content.shape {
            Shape::Group(Order::All, parts) => {
                for (bit, part) in (0..).zip(parts).filter(|(bit, _)| done >> bit & 1 == 0) {
                    add_moves(with(done | 1 << bit, &mut [part].into_iter()), above, moves);
                }
            }
            _ if most == Some(done) => {}
            Shape::Group(Order::Sequence, parts) => add_moves(with(next, &mut parts.iter().rev()), above, moves),
            Shape::Group(_, parts) => {
                parts.iter().for_each(|part| add_moves(with(next, &mut [part].into_iter()), above, moves))
            }
            _ => moves.push((content, with(next, &mut std::iter::empty()))),
        }
        if !is_done(content, done) {
            break;
        }
    }
}

fn moves<'c, 'g>(rest: &Rest<'c, 'g>) -> Vec<(&'c Content<'g>, Rest<'c, 'g>)> {
    let mut moves = Vec::new();
    add_moves(rest.clone(), 0, &mut moves);
    // What is finished makes no difference to a state.
    let is_finished = |(content, done): &(&Content<'_>, u64)| {
        !matches!(content.shape, Shape::Group(Order::All, _)) && content.occurs.1.map(u64::from) == Some(*done)
    };
    moves.iter_mut().for_each(|(_, rest)| rest.retain(|entry| !is_finished(entry)));
    moves
}

/// Whether the bits of an `xs:all` have room for its members.
fn is_searchable(content: &Content<'_>) -> bool {
    let is_wide = matches!(&content.shape, Shape::Group(Order::All, parts) if parts.len() >= 64);
    !is_wide && content.parts().iter().all(is_searchable)
}

fn path_of(leaf: &Content<'_>, name: &str) -> String {
    format!("{}/{}", shown(leaf.owner), if name == OTHER { "*" } else { name })
}

impl<'g> Comparison<'g> {
    pub(super) fn content(&mut self, old: &Content<'g>, new: &Content<'g>) {
        let names = self.names(old, new);
        let mut pairs = Vec::new();
        if self.has_same_structure(old, new, &mut pairs) {
            for (old, new) in pairs {
                self.taken_by(old, &names).into_iter().for_each(|name| self.child(old, new, name));
            }
        } else if !(is_searchable(old) && is_searchable(new) && self.search(old, new, &names)) {
            self.obstacle(shown(old.owner), "its content has changed, and has too many states to compare");
        }
    }

    /// One for each way in which the models can treat a child.
    fn names(&self, old: &Content<'g>, new: &Content<'g>) -> BTreeSet<Expanded<'g>> {
        let (mut names, mut uris) = (BTreeSet::new(), BTreeSet::from(["", OTHER]));
        let leaves =
            old.leaves().into_iter().map(|leaf| (leaf, true)).chain(new.leaves().into_iter().map(|leaf| (leaf, false)));
        for (leaf, is_old) in leaves {
            let name = |element: &&'g Element| {
                if is_old { self.old_name(&element.name) } else { self.new_name(&element.name) }
            };
            names.extend(leaf.members().iter().map(name));
            if let Shape::Any(wildcard) = leaf.shape {
                uris.extend(wildcard.namespaces.iter().map(|uri| if is_old { self.carried(uri) } else { uri }));
            }
        }
        names.extend(uris.into_iter().map(|uri| (uri, OTHER)));
        names
    }

    /// The names that an old leaf takes.
    fn taken_by(&self, leaf: &Content<'g>, names: &BTreeSet<Expanded<'g>>) -> Vec<Expanded<'g>> {
        let Shape::Any(wildcard) = leaf.shape else {
            return leaf.members().iter().map(|element| self.old_name(&element.name)).collect();
        };
        let wildcard = self.carried_wildcard(wildcard);
        names.iter().copied().filter(|name| wildcard.allows(name.0)).collect()
    }

    fn takes(&self, new: &Content<'g>, name: Expanded<'g>) -> bool {
        match new.shape {
            Shape::Any(wildcard) => wildcard.allows(name.0),
            _ => new.members().iter().any(|element| self.new_name(&element.name) == name),
        }
    }

    /// Whether each old particle has its like in the same place, among which the new model has only optional ones more.
    fn has_same_structure<'c>(
        &self,
        old: &'c Content<'g>,
        new: &'c Content<'g>,
        pairs: &mut Vec<(&'c Content<'g>, &'c Content<'g>)>,
    ) -> bool {
        let start = pairs.len();
        let is_same = old.occurs.is_within(new.occurs)
            && match (&old.shape, &new.shape) {
                (Shape::Group(order, before), Shape::Group(other, after)) if order == other => {
                    let (mut is_used, mut from) = (vec![false; after.len()], 0);
                    let has_like = |part: &'c Content<'g>| {
                        let like = (from..after.len())
                            .find(|at| !is_used[*at] && self.has_same_structure(part, &after[*at], pairs));
                        like.inspect(|at| {
                            (is_used[*at], from) = (true, if *order == Order::Sequence { *at } else { 0 })
                        })
                        .is_some()
                    };
                    before.iter().all(has_like)
                        && (*order == Order::Choice
                            || after.iter().zip(is_used).all(|(part, is_used)| is_used || part.is_emptiable()))
                }
                (Shape::Group(..), _) | (_, Shape::Group(..)) => false,
                (Shape::Any(before), after) => {
                    pairs.push((old, new));
                    matches!(after, Shape::Any(after) if self.carried_wildcard(before).is_within(after))
                }
                _ => {
                    pairs.push((old, new));
                    old.members().iter().all(|element| self.takes(new, self.old_name(&element.name)))
                }
            };
        if !is_same {
            pairs.truncate(start);
        }
        is_same
    }

    /// False if there are too many states.
    fn search(&mut self, old: &Content<'g>, new: &Content<'g>, names: &BTreeSet<Expanded<'g>>) -> bool {
        let (mut states, mut seen) = (VecDeque::from([(vec![(old, 0)], vec![vec![(new, 0)]])]), BTreeSet::new());
        let mut refused = BTreeSet::new();
        while let Some((before, after)) = states.pop_front() {
            let offered: Vec<_> = after.iter().flat_map(moves).collect();
            if may_end(&before) && !after.iter().any(may_end) {
                self.required(old, &after);
            }
            for (leaf, rest) in moves(&before) {
                for name in self.taken_by(leaf, names) {
                    let taking: Vec<_> = offered.iter().filter(|(other, _)| self.takes(other, name)).collect();
                    taking.iter().for_each(|(other, _)| self.child(leaf, other, name));
                    let mut next: Vec<Rest<'_, 'g>> = taking.into_iter().map(|(_, rest)| rest.clone()).collect();
                    next.sort_by_cached_key(identity);
                    next.dedup_by_key(|rest| identity(rest));
                    if next.is_empty() {
                        if refused.insert(name) {
                            self.refusal(old, (leaf, name), new, &after);
                        }
                    } else if seen.insert((identity(&rest), next.iter().map(identity).collect::<Vec<_>>())) {
                        states.push_back((rest.clone(), next));
                    }
                }
            }
            if seen.len() > MOST_STATES {
                return false;
            }
        }
        // A refusal hides what comes after it.
        for leaf in old.leaves().into_iter().filter(|leaf| !refused.is_empty() && !leaf.members().is_empty()) {
            for name in self.taken_by(leaf, names) {
                match new.leaves().into_iter().find(|other| self.takes(other, name)) {
                    Some(other) => self.child(leaf, other, name),
                    None => self.obstacle(&path_of(leaf, name.1), "the element is gone"),
                }
            }
        }
        true
    }

    /// The first particle that the new model cannot do without.
    fn first_required<'c>(after: &[Rest<'c, 'g>]) -> Option<&'c Content<'g>> {
        let (mut content, done) = *after.first()?.iter().rev().find(|(content, done)| !is_done(content, *done))?;
        let mut used = if matches!(content.shape, Shape::Group(Order::All, _)) { done } else { 0 };
        while let Shape::Group(Order::Sequence | Order::All, parts) = &content.shape {
            let is_used = |bit: u32| used.checked_shr(bit).is_some_and(|bits| bits & 1 == 1);
            content = (0..).zip(parts).find(|(bit, part)| !is_used(*bit) && !part.is_emptiable())?.1;
            used = 0;
        }
        Some(content)
    }

    fn required(&mut self, old: &Content<'g>, after: &[Rest<'_, 'g>]) {
        match Self::first_required(after) {
            Some(content) => self.obstacle(shown(content.owner), format!("{content} is required where it was not")),
            None => self.obstacle(shown(old.owner), "it requires more children"),
        }
    }

    fn refusal(
        &mut self,
        old: &Content<'g>,
        (leaf, name): (&Content<'g>, Expanded<'g>),
        new: &Content<'g>,
        after: &[Rest<'_, 'g>],
    ) {
        let is_new = |required: &Content<'g>| {
            let was_there = |element: &&'g Element| {
                old.leaves()
                    .iter()
                    .flat_map(|leaf| leaf.members())
                    .any(|own| self.old_name(&own.name) == self.new_name(&element.name))
            };
            !required.leaves().iter().flat_map(|leaf| leaf.members()).any(was_there)
        };
        let is_ahead = |required: &Content<'g>| {
            let (leaves, first) = (new.leaves(), required.leaves().first().copied());
            let from = leaves.iter().skip_while(|leaf| first.is_none_or(|first| !std::ptr::eq(**leaf, first)));
            from.skip(1).any(|leaf| self.takes(leaf, name))
        };
        match new.leaves().iter().any(|other| self.takes(other, name)) {
            false if name.1 == OTHER => self.obstacle(&path_of(leaf, name.1), "the wildcard admits fewer elements"),
            false => self.obstacle(&path_of(leaf, name.1), "the element is gone"),
            true if Self::first_required(after).is_some_and(|required| is_new(required) || is_ahead(required)) => {
                self.required(old, after)
            }
            true => self.obstacle(&path_of(leaf, name.1), "it can no longer come as often, or in that order"),
        }
    }

    /// Compares what two leaves ask of a child that both take.
    fn child(&mut self, old: &Content<'g>, new: &Content<'g>, name: Expanded<'g>) {
        let path = path_of(old, name.1);
        let before = match old.shape {
            Shape::Any(wildcard) => {
                let after = if let Shape::Any(after) = new.shape { after.process } else { wildcard.process };
                if after == Process::Skip && wildcard.process != after && self.keys.has_references {
                    return self.obstacle(&path_of(old, OTHER), UNCHECKED);
                }
                if after < wildcard.process {
                    return self.obstacle(&path_of(old, OTHER), "the wildcard checks its elements more");
                }
                if matches!(new.shape, Shape::Any(_)) {
                    if after != Process::Skip {
                        self.open_content(old.owner, &self.carried_wildcard(wildcard));
                    }
                    return;
                }
                match (wildcard.process, self.old_global(name)) {
                    (Process::Strict, None) => return,
                    (Process::Skip, _) => {
                        return self.obstacle(&path, "it is checked now, where a wildcard let it pass");
                    }
                    (_, declared) => declared,
                }
            }
            _ => old.members().iter().copied().find(|element| self.old_name(&element.name) == name),
        };
        let after = match (&new.shape, self.new_global(name)) {
            (Shape::Any(wildcard), _) if wildcard.process == Process::Skip => {
                if self.keys.has_references {
                    self.obstacle(&path, UNCHECKED);
                }
                return;
            }
            (Shape::Any(wildcard), None) if wildcard.process == Process::Strict => {
                return self.obstacle(&path, "the wildcard in its place needs a global element of its name");
            }
            (Shape::Any(_), declared) => declared,
            _ => new.members().iter().copied().find(|element| self.new_name(&element.name) == name),
        };
        self.element(&path, before.unwrap_or(&UNDECLARED), after.unwrap_or(&UNDECLARED));
    }
}
