//! Counted repeats inside repeats. XSD settles which particle a child belongs to, but not which round of it:
//! under `(a{2,3})+`, four children are two rounds of two, and taking all that fit leaves one over.

use foldhash::HashSet;

use super::trial::{Child, Trial};
use crate::schema::field::{Field, Kind, UNBOUNDED};
use crate::schema::types::Type;

/// Places where a repeat stops although the next child would fit it: that child's offset, and the field's address.
#[derive(Default)]
pub(super) struct Cuts(HashSet<(usize, usize)>);

impl Cuts {
    pub(super) fn has(&self, offset: usize, field: &Field) -> bool {
        self.0.contains(&(offset, address(field)))
    }
}

/// There are too many ways to try.
pub(super) struct Undecided;

/// Ways to try for each child. Only several large counts inside each other need more.
const TRIES_PER_CHILD: usize = 200;
const TRIES_AT_LEAST: usize = 100_000;

fn address(field: &Field) -> usize {
    std::ptr::from_ref(field).addr()
}

/// With nothing but `?`, `*` and `+`, taking all that fit is always right.
fn has_counts_in_repeats(ty: &'static Type, repeats: usize, is_counted: bool) -> bool {
    ty.fields().iter().any(|field| {
        let repeats = repeats + usize::from(field.max > 1);
        let is_counted = is_counted || field.min > 1 || (2..UNBOUNDED).contains(&field.max);
        (repeats > 1 && is_counted)
            || (matches!(field.kind, Kind::Base | Kind::Group)
                && has_counts_in_repeats(field.ty(), repeats, is_counted))
    })
}

/// One way through the model, as far as it has come.
#[derive(Clone, Default)]
struct Way {
    taken: usize,
    /// The particles still to match, next last, each with its rounds so far.
    pending: Vec<(&'static Field, u32)>,
    /// Its last cut, among those of all ways.
    cut: Option<usize>,
}

impl Way {
    /// False for a choice that has no branch for the next child.
    fn enter(&mut self, ty: &'static Type, next: Option<&Child<'_>>) -> bool {
        let Some(record) = ty.as_record() else {
            let chosen = ty.fields().iter().find(|variant| next.is_some_and(|next| next.starts(variant).is_some()));
            self.pending.extend(chosen.map(|variant| (variant, 0)));
            return chosen.is_some() || ty.is_emptiable();
        };
        let start = self.pending.len();
        self.pending.extend(record.content().map(|(_, field)| (field, 0)));
        self.pending[start..].reverse();
        ty.embedded_base().is_none_or(|base| self.enter(base, next))
    }
}

/// The cuts with which the children fit the model, where they fit it only with some.
pub(super) fn find(ty: &'static Type, children: &[Child<'_>]) -> Result<Option<Cuts>, Undecided> {
    let mut first = Way::default();
    if !has_counts_in_repeats(ty, 0, false)
        || Trial::run(ty, children).faults() == 0
        || !first.enter(ty, children.first())
    {
        return Ok(None);
    }
    let (mut ways, mut cuts, mut tried) = (vec![first], Vec::new(), HashSet::default());
    'ways: while let Some(mut way) = ways.pop() {
        while let Some((field, rounds)) = way.pending.pop() {
            let may_stop = rounds >= field.min || field.is_emptiable;
            let Some(next) = children.get(way.taken).filter(|next| rounds < field.max && next.starts(field).is_some())
            else {
                if may_stop { continue } else { continue 'ways }
            };
            if rounds > 0 && may_stop {
                let state = way
                    .pending
                    .iter()
                    .copied()
                    .chain([(field, rounds)])
                    .map(|(field, rounds)| (address(field), rounds));
                if !tried.insert((way.taken, state.collect::<Vec<_>>())) {
                    continue 'ways;
                }
                if tried.len() > TRIES_AT_LEAST.max(TRIES_PER_CHILD * children.len()) {
                    return Err(Undecided);
                }
                ways.push(Way { cut: Some(cuts.len()), ..way.clone() });
                cuts.push(((next.offset, address(field)), way.cut));
            }
            // Without a most, rounds beyond the least are all alike.
            let most = if field.max == UNBOUNDED { field.min.max(1) } else { field.max };
            way.pending.push((field, (rounds + 1).min(most)));
            match field.kind {
                Kind::Group if !way.enter(field.ty(), Some(next)) => continue 'ways,
                Kind::Group => {}
                _ => way.taken += 1,
            }
        }
        if way.taken == children.len() {
            let own = std::iter::successors(way.cut, |cut| cuts[*cut].1);
            return Ok(Some(Cuts(own.map(|cut| cuts[cut].0).collect())));
        }
    }
    Ok(None)
}
