//! The careful pass's look ahead at an element's children: which are unknown, out of order, too many
//! or missing, and so which to read in what order.

use super::content::{Children, Planned};
use super::{Reader, Step, Stop};
use crate::error::finding::Rule;
use crate::error::wording::{alternatives, near_miss};
use crate::schema::field::{Field, Kind};
use crate::schema::types::{Shape, Type, flag};
use crate::xml::locate::PARENT;
use crate::xml::scope::Namespace;

#[derive(Clone)]
struct Child<'t> {
    local: &'t str,
    uri: String,
    known: Option<&'static Namespace>,
    offset: usize,
}

impl Child<'_> {
    fn starts(&self, field: &Field) -> Option<usize> {
        field.starts_with(self.known, &self.uri, self.local)
    }
}

/// A required particle that has too few occurrences.
struct Gap {
    /// How many children come before it.
    position: usize,
    field: Field,
    found: u32,
}

/// A run of the content model over names alone. It makes the same decisions as reading does.
struct Trial<'c, 't> {
    children: &'c [Child<'t>],
    taken: usize,
    gaps: Vec<Gap>,
}

impl<'c, 't> Trial<'c, 't> {
    fn run(ty: &'static Type, children: &'c [Child<'t>]) -> Self {
        let mut trial = Self { children, taken: 0, gaps: Vec::new() };
        trial.model(ty);
        trial
    }

    fn faults(&self) -> usize {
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
                Kind::Group => self.model(field.ty),
                _ => self.taken += 1,
            }
            found += 1;
        }
        if found < field.min && !field.is_emptiable {
            self.gaps.push(Gap { position: self.taken, field: *field, found });
        }
    }
}

/// The elements and wildcards of a model, each with its rank. Those within a repeated or unordered
/// group share one, since their order is the document's to choose.
fn rank(ty: &'static Type, next: &mut usize, ranked: &mut Vec<(usize, &'static Field)>) {
    for field in ty.fields() {
        let mut particles = Vec::new();
        match field.kind {
            Kind::Base | Kind::Group if field.max == 1 => rank(field.ty, next, ranked),
            Kind::Group => field.ty.each_particle(&mut |particle| particles.push(particle)),
            Kind::Element | Kind::Any(_) => particles.push(field),
            _ => {}
        }
        ranked.extend(particles.into_iter().map(|particle| (*next, particle)));
        *next += usize::from(!ty.is(flag::UNORDERED));
    }
}

/// Sorted by rank, if that has fewer faults; with the first child that is out of place and the one it
/// belongs before.
fn reorder<'t>(
    ty: &'static Type,
    ranked: &[(usize, &'static Field)],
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
        sorted.sort_by_cached_key(rank_of);
        let trial = Trial::run(ty, &sorted);
        let before = ranks.iter().position(|rank| *rank > ranks[late])?;
        (trial.taken == sorted.len() && trial.faults() < faults).then_some((sorted, late, before))
    })
}

impl<'t> Reader<'t> {
    #[cold]
    pub(super) fn plan(&mut self, ty: &'static Type, children: &mut Children<'_, 't>) -> Step {
        let mut found = Vec::new();
        while let Some(tag) = self.next_child(children)? {
            found.push(Child {
                local: tag.local,
                uri: self.uri(&tag).to_owned(),
                known: tag.known,
                offset: tag.offset,
            });
            self.cursor.at =
                *self.careful.as_ref().and_then(|careful| careful.ends.get(&tag.offset)).ok_or(Stop::Fault)?;
            self.cursor.close(&tag);
        }
        let end = self.cursor.at;
        let mut ranked = Vec::new();
        rank(ty, &mut 0, &mut ranked);

        // Each unknown child, with how many known ones come before it.
        let (mut known, mut unknown) = (Vec::new(), Vec::new());
        for child in found {
            if ranked.iter().any(|(_, field)| child.starts(field).is_some()) {
                known.push(child);
            } else {
                unknown.push((known.len(), child));
            }
        }
        let parent = children.open.local;
        if let Some((sorted, late, before)) = reorder(ty, &ranked, &known) {
            let message =
                || format!("{} is out of order; it must come before {}", known[late].local, known[before].local);
            self.mend(known[late].offset, Rule::ElementOrder, &message, &format!("sorted the children of {parent}"))?;
            known = sorted;
        }
        let mut gaps = self.drop_surplus(ty, &mut known, children)?;

        for (position, child) in &unknown {
            let gap = gaps.iter().position(|gap| gap.position == *position);
            let expected =
                expected_at(&ranked, known.get(..*position).and_then(<[_]>::last), gap.map(|gap| &gaps[gap]));
            let message = || unknown_message(parent, child, &ranked, &expected);
            self.mend(child.offset, Rule::UnknownElement, &message, "dropped it")?;
            self.pass_over_child(child, children)?;
            // It most likely is the missing one, misspelt. Once it is dropped, that is truly missing.
            if let Some(gap) = gap.filter(|_| !self.mends()) {
                gaps.remove(gap);
            }
        }
        let mut next = None;
        for gap in gaps {
            // It is told at the sibling that it should come before. At the end, that is the parent's
            // start tag, unless that would put it ahead of an earlier gap.
            next = known.get(gap.position).or(known.last().filter(|_| next.is_some()));
            let message = || gap_message(parent, &gap, known.get(gap.position));
            self.fault(next.map_or(children.open.offset, |next| next.offset), Rule::MissingElement, &message)?;
            if let Some((_, finding)) =
                self.careful.as_mut().and_then(|careful| careful.findings.last_mut()).filter(|_| next.is_some())
            {
                PARENT.clone_into(&mut finding.path);
            }
        }
        children.planned =
            Some(Box::new(Planned { starts: known.iter().rev().map(|child| child.offset).collect(), end }));
        Ok(())
    }

    /// Reports and removes the children that the model has no room for, and gives what is then missing.
    fn drop_surplus(
        &mut self,
        ty: &'static Type,
        known: &mut Vec<Child<'t>>,
        children: &mut Children<'_, 't>,
    ) -> Step<Vec<Gap>> {
        loop {
            let Trial { taken, gaps, .. } = Trial::run(ty, known);
            if taken == known.len() {
                return Ok(gaps);
            }
            let name = known[taken].local;
            let run = known[taken..].iter().take_while(|child| child.local == name).count();
            let mut expected = Vec::new();
            gaps.iter().take(1).for_each(|gap| gap.field.first_names(&mut expected));
            let parent = children.open.local;
            self.fault(known[taken].offset, Rule::UnexpectedElement, &|| {
                let allowed = known[..taken].iter().filter(|child| child.local == name).count();
                match known[..taken].last() {
                    _ if allowed > 0 => format!("{name} is there too often; {parent} may have {allowed} here"),
                    Some(last) if expected.is_empty() => format!("{name} may not follow {} in {parent}", last.local),
                    _ => format!("{name} is not allowed here in {parent}; expected {}", alternatives(&expected)),
                }
            })?;
            // One that only lacks a sibling to start its group has been told as that.
            let lacks_start = !expected.is_empty() && known[..taken].iter().all(|child| child.local != name);
            let dropped: Vec<_> = known.drain(taken..taken + run).collect();
            dropped.iter().try_for_each(|child| self.pass_over_child(child, children))?;
            if lacks_start && Trial::run(ty, known).taken == known.len() {
                return Ok(Trial::run(ty, known).gaps.into_iter().skip(1).collect());
            }
        }
    }

    fn pass_over_child(&mut self, child: &Child<'t>, children: &mut Children<'_, 't>) -> Step {
        self.cursor.at = child.offset;
        let tag = self.next_child(children)?.ok_or(Stop::Fault)?;
        self.pass_over(&tag)
    }
}

/// The names that may come after `previous`: those of a gap there, or else all later ones.
fn expected_at(ranked: &[(usize, &'static Field)], previous: Option<&Child<'_>>, gap: Option<&Gap>) -> Vec<String> {
    let mut names = Vec::new();
    if let Some(gap) = gap {
        gap.field.first_names(&mut names);
        return names;
    }
    let position = ranked.iter().position(|(_, field)| previous.is_some_and(|child| child.starts(field).is_some()));
    for (index, (rank, field)) in ranked.iter().enumerate() {
        let shares_rank = || ranked.iter().filter(|(other, _)| other == rank).count() > 1;
        if position.is_none_or(|at| index > at || (*rank == ranked[at].0 && (field.max > 1 || shares_rank()))) {
            field.first_names(&mut names);
        }
    }
    names
}

fn unknown_message(parent: &str, child: &Child<'_>, ranked: &[(usize, &'static Field)], expected: &[String]) -> String {
    let name = child.local;
    if let Some((_, field)) = ranked.iter().find(|(_, field)| field.name == name) {
        return format!("{name} is in the namespace {:?}; expected it in {:?}", child.uri, field.namespace.uri);
    }
    match near_miss(name, ranked.iter().map(|(_, field)| field.name)) {
        Some(near) => format!("{parent} has no element {name}; did you mean {near}?"),
        None if expected.is_empty() => format!("{parent} has no element {name}; expected the end of {parent}"),
        None => format!("{parent} has no element {name}; expected {}", alternatives(expected)),
    }
}

fn gap_message(parent: &str, gap: &Gap, next: Option<&Child<'_>>) -> String {
    let mut names = Vec::new();
    gap.field.first_names(&mut names);
    let names = alternatives(&names);
    let place = next.map_or(String::new(), |next| format!(", expected before {}", next.local));
    match (gap.found, gap.field.min, &gap.field.ty.shape) {
        (0, 1, Shape::Choice(_)) if matches!(gap.field.kind, Kind::Group) => {
            format!("{parent} lacks one of {names}{place}")
        }
        (0, 1, _) => format!("{parent} lacks the required element {names}{place}"),
        (found, least, _) => format!("{parent} has {found} of {names}; expected at least {least}"),
    }
}
