//! The careful pass's look ahead at an element's children: which are unknown, out of order, too many
//! or missing, and so which to read in what order.

use super::content::{Children, Planned};
use super::lenient::NOT_DROPPED;
use super::repeats::{self, Undecided};
use super::trial::{Child, Gap, Ranked, Trial, rank, reorder};
use super::{Reader, Step, Stop};
use crate::error::finding::Rule;
use crate::error::wording::{alternatives, near_miss};
use crate::schema::convention::Care;
use crate::schema::field::Kind;
use crate::schema::types::{Shape, Type};
use crate::xml::locate::PARENT;

impl<'t> Reader<'t> {
    #[cold]
    pub(super) fn plan(&mut self, ty: &'static Type, children: &mut Children<'_, 't>) -> Step {
        let care = self.care_of(ty)?;
        let depth = self.cursor.depth;
        let cares = &mut self.careful()?.care;
        cares.resize(depth, Care::Usual);
        cares.push(care);

        let mut found = Vec::new();
        while let Some(tag) = self.next_child(children)? {
            let uri = self.cursor.scope.bindings[tag.binding].uri.clone();
            found.push(Child { local: tag.local, uri, known: tag.known, offset: tag.offset });
            self.cursor.at = *self.careful()?.ends.get(&tag.offset).ok_or(Stop::Fault)?;
            self.cursor.close(&tag);
        }
        let (end, parent) = (self.cursor.at, children.open.local);
        let mut ranked = Vec::new();
        rank(ty, &mut 0, &mut ranked);

        // Each unknown child, with how many known ones come before it.
        let (mut known, mut unknown) = (Vec::new(), Vec::new());
        for mut child in found {
            if ranked.iter().any(|(_, field)| child.starts(field).is_some())
                || self.mend_case(parent, &mut child, &ranked)?
            {
                known.push(child);
            } else {
                unknown.push((known.len(), child));
            }
        }
        if self.mends() {
            self.drop_empty_containers(ty, &ranked, &mut known, &mut unknown)?;
        }
        let cuts = match repeats::find(ty, &known) {
            Ok(cuts) => cuts,
            Err(Undecided) => {
                let message = || format!("the children of {parent} fit its nested counts in too many ways to try");
                self.fault(children.open.offset, Rule::Limit, &message)?;
                None
            }
        };
        if let Some((sorted, late, before)) = reorder(ty, &ranked, &known).filter(|_| cuts.is_none()) {
            let message =
                || format!("{} is out of order; it must come before {}", known[late].local, known[before].local);
            self.mend(
                known[late].offset,
                (Rule::ElementOrder, parent),
                &message,
                &format!("sorted the children of {parent}"),
            )?;
            known = sorted;
        }
        let mut gaps = if cuts.is_some() { Vec::new() } else { self.drop_surplus(ty, &mut known, parent)? };

        for (position, child) in &unknown {
            let gap = gaps.iter().position(|gap| gap.position == *position);
            let message = || {
                let previous = known.get(..*position).and_then(<[_]>::last);
                unknown_message(parent, child, &ranked, &expected_at(&ranked, previous, gap.map(|gap| &gaps[gap])))
            };
            // Beside a gap the read fails anyway.
            if self.mends() && gap.is_none() && !self.may_drop_element(ty, care, child, &ranked)? {
                self.fault(child.offset, Rule::UnknownElement, &|| message() + NOT_DROPPED)?;
            } else {
                self.mend(child.offset, (Rule::UnknownElement, child.local), &message, "dropped it")?;
            }
            self.pass_over_child(child)?;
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
            if let Some(finding) = self.careful()?.findings.last_mut().filter(|_| next.is_some()) {
                PARENT.clone_into(&mut finding.path);
            }
        }
        children.planned = Some(Box::new(Planned {
            starts: known.iter().rev().map(|child| (child.offset, child.local)).collect(),
            end,
            cuts: cuts.unwrap_or_default(),
        }));
        Ok(())
    }

    /// Reports and removes the children that the model has no room for, and gives what is then missing.
    fn drop_surplus(&mut self, ty: &'static Type, known: &mut Vec<Child<'t>>, parent: &str) -> Step<Vec<Gap>> {
        loop {
            let Trial { taken, gaps, .. } = Trial::run(ty, known);
            if taken == known.len() {
                return Ok(gaps);
            }
            let name = known[taken].local;
            let run = known[taken..].iter().take_while(|child| child.local == name).count();
            let mut expected = Vec::new();
            gaps.iter().take(1).for_each(|gap| gap.field.first_names(&mut expected));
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
            dropped.iter().try_for_each(|child| self.pass_over_child(child))?;
            if lacks_start && Trial::run(ty, known).taken == known.len() {
                return Ok(Trial::run(ty, known).gaps.into_iter().skip(1).collect());
            }
        }
    }

    fn pass_over_child(&mut self, child: &Child<'t>) -> Step {
        let tag = self.open_at(child.offset)?;
        self.pass_over(&tag)
    }
}

/// The names that may come after `previous`: those of a gap there, or else all later ones.
fn expected_at(ranked: &Ranked, previous: Option<&Child<'_>>, gap: Option<&Gap>) -> Vec<String> {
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

fn unknown_message(parent: &str, child: &Child<'_>, ranked: &Ranked, expected: &[String]) -> String {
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
    match (gap.found, gap.field.min, &gap.field.ty().shape) {
        (0, 1, Shape::Choice(_)) if matches!(gap.field.kind, Kind::Group) => {
            format!("{parent} lacks one of {names}{place}")
        }
        (0, 1, _) => format!("{parent} lacks the required element {names}{place}"),
        (found, least, _) => format!("{parent} has {found} of {names}; expected at least {least}"),
    }
}
