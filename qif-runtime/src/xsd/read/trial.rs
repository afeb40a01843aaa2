//! A content model run over the names of an element's children, without reading them.

use std::rc::Rc;

use crate::error::order::sort_by_rank;
use crate::schema::field::{Field, Kind};
use crate::schema::types::{Type, flag};
use crate::xml::scope::Namespace;

#[derive(Clone)]
pub(super) struct Child<'t> {
    pub(super) local: &'t str,
    pub(super) uri: Rc<str>,
    pub(super) known: Option<&'static Namespace>,
    pub(super) offset: usize,
}

impl Child<'_> {
    pub(super) fn starts(&self, field: &Field) -> Option<usize> {
        field.starts_with(self.known, &self.uri, self.local)
    }
}

/// A required particle that has too few occurrences.
pub(super) struct Gap {
    /// How many children come before it.
    pub(super) position: usize,
    pub(super) field: Field,
    pub(super) found: u32,
}

/// A run of the content model over names alone. Like streaming, it lets each repeat take all that fit.
pub(super) struct Trial<'c, 't> {
    children: &'c [Child<'t>],
    pub(super) taken: usize,
    pub(super) gaps: Vec<Gap>,
}

impl<'c, 't> Trial<'c, 't> {
    pub(super) fn run(ty: &'static Type, children: &'c [Child<'t>]) -> Self {
        let mut trial = Self { children, taken: 0, gaps: Vec::new() };
        trial.model(ty);
        trial
    }

    pub(super) fn faults(&self) -> usize {
        self.gaps.len() + self.children.len() - self.taken
    }

    fn starts(&self, field: &Field) -> bool {
        self.children.get(self.taken).is_some_and(|child| child.starts(field).is_some())
    }

    fn model(&mut self, ty: &'static Type) {
        let Some(record) = ty.as_record() else {
            return match ty.fields().iter().find(|variant| self.starts(variant)) {
                Some(variant) => self.occurrences(variant),
                None => self.occurrences(&Field::group(ty)),
            };
        };
        ty.embedded_base().into_iter().for_each(|base| self.model(base));
        let mut pending: Vec<&Field> = record.content().map(|(_, field)| field).collect();
        while let Some(index) = pending.iter().position(|field| ty.is(flag::UNORDERED) && self.starts(field)) {
            self.occurrences(pending.remove(index));
        }
        pending.into_iter().for_each(|field| self.occurrences(field));
    }

    fn occurrences(&mut self, field: &Field) {
        let mut found = 0;
        while found < field.max && self.starts(field) {
            match field.kind {
                Kind::Group => self.model(field.ty()),
                _ => self.taken += 1,
            }
            found += 1;
        }
        if found < field.min && !field.is_emptiable {
            self.gaps.push(Gap { position: self.taken, field: field.clone(), found });
        }
    }
}

pub(super) type Ranked = [(usize, &'static Field)];

/// The elements and wildcards of a model, each with its rank. Those within a repeated or unordered
/// group share one, since their order is the document's to choose.
pub(super) fn rank(ty: &'static Type, next: &mut usize, ranked: &mut Vec<(usize, &'static Field)>) {
    for field in ty.fields() {
        let mut particles = Vec::new();
        match field.kind {
            Kind::Base | Kind::Group if field.max == 1 => rank(field.ty(), next, ranked),
            Kind::Group => field.ty().each_particle(&mut |particle| particles.push(particle)),
            Kind::Element | Kind::Any(_) => particles.push(field),
            _ => {}
        }
        ranked.extend(particles.into_iter().map(|particle| (*next, particle)));
        *next += usize::from(!ty.is(flag::UNORDERED));
    }
}

/// Sorted by rank, if that has fewer faults; with the first child that is out of place and the one it
/// belongs before.
pub(super) fn reorder<'t>(
    ty: &'static Type,
    ranked: &Ranked,
    children: &[Child<'t>],
) -> Option<(Vec<Child<'t>>, usize, usize)> {
    let faults = Trial::run(ty, children).faults();
    if faults == 0 {
        return None;
    }
    // A name that is in several branches has several ranks, and either end may be the right one.
    [false, true].into_iter().find_map(|prefers_last| {
        let rank_of = |child: &Child<'t>| {
            let mut ranks = ranked.iter().filter(|(_, field)| child.starts(field).is_some()).map(|(rank, _)| *rank);
            if prefers_last { ranks.next_back() } else { ranks.next() }
        };
        let ranks: Vec<_> = children.iter().map(rank_of).collect();
        let late = ranks.windows(2).position(|pair| pair[0] > pair[1])? + 1;
        let mut sorted = children.to_vec();
        sort_by_rank(&mut sorted, |child| rank_of(child).map_or((0, 0), |rank| (1, rank)));
        let trial = Trial::run(ty, &sorted);
        let before = ranks.iter().position(|rank| *rank > ranks[late])?;
        (trial.taken == sorted.len() && trial.faults() < faults).then_some((sorted, late, before))
    })
}
