//! Elements that are reached through the same declarations and types have the same state in each scope around them.
//! So one look-up stands for a step of every matcher.

use foldhash::HashMap;

use super::matcher::State;
use crate::schema::field::Field;
use crate::schema::node::Node;

/// An element's states, from the outermost scope in.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Route {
    start: u32,
    end: u32,
}

/// A route, and the addresses of a child's declaration and type.
type Step = (Route, usize, usize);

const RECENT: usize = 256;

/// Recursive types allow any number of routes, so only this many states are kept.
const MOST_KEPT: usize = 1 << 16;

pub(super) struct Routes {
    /// Those of the routes that are kept, and then those of other open elements.
    states: Vec<State>,
    kept: usize,
    steps: HashMap<Step, Route>,
    /// The last step that was taken for each value of a cheap hash.
    recent: Box<[(Step, Route); RECENT]>,
}

#[inline(always)]
fn step(parent: Route, child: &Node<'_>) -> (Step, usize) {
    let (field, ty) = (std::ptr::from_ref(child.field).addr(), std::ptr::from_ref(child.ty).addr());
    let slot = (field / size_of::<Field>()).wrapping_add((parent.start as usize).wrapping_mul(37)) % RECENT;
    ((parent, field, ty), slot)
}

impl Routes {
    pub(super) fn new() -> Self {
        Self { states: Vec::new(), kept: 0, steps: HashMap::default(), recent: Box::new([Default::default(); RECENT]) }
    }

    #[inline(always)]
    pub(super) fn states(&self, route: Route) -> &[State] {
        &self.states[route.start as usize..route.end as usize]
    }

    #[inline(always)]
    pub(super) fn known(&mut self, parent: Route, child: &Node<'_>) -> Option<Route> {
        let (step, slot) = step(parent, child);
        if self.recent[slot].0 != step {
            self.recall(step, slot)?;
        }
        Some(self.recent[slot].1)
    }

    #[inline(never)]
    fn recall(&mut self, step: Step, slot: usize) -> Option<()> {
        self.recent[slot] = (step, *self.steps.get(&step)?);
        Some(())
    }

    /// `is_settled` says that the child's declaration and type decide its states.
    pub(super) fn add(&mut self, parent: Route, child: &Node<'_>, states: &[State], is_settled: bool) -> Route {
        // The elements that had any beyond the parent's have ended.
        self.states.truncate(self.kept.max(parent.end as usize));
        let start = self.states.len();
        self.states.extend(states);
        let route = Route { start: start as u32, end: self.states.len() as u32 };
        if is_settled && start == self.kept && self.steps.len().max(self.kept) < MOST_KEPT {
            self.kept = self.states.len();
            self.steps.insert(step(parent, child).0, route);
        }
        route
    }
}
