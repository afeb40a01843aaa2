//! Content models in which a child could be of two particles, or have two types.

use std::collections::BTreeMap;

use super::{Breach, Checker, shown};
use crate::graph::content::{Content, Order, Shape};
use crate::graph::{Element, Occurs};

type Leaves<'c, 'g> = Vec<&'c Content<'g>>;

/// The leaves that a particle can start with, and those with which it can go on where it could also end.
#[derive(Default)]
struct Ends<'c, 'g> {
    first: Leaves<'c, 'g>,
    further: Leaves<'c, 'g>,
}

fn names<'c, 'g>(leaf: &'c Content<'g>) -> impl Iterator<Item = &'g Element> + use<'c, 'g> {
    let declared = if let Shape::Element(element, _) = leaf.shape { Some(element) } else { None };
    declared.into_iter().chain(leaf.members().iter().copied())
}

impl<'g> Checker<'g> {
    pub(super) fn inconsistency(&self, content: &Content<'g>) -> Option<Breach> {
        let mut types = BTreeMap::new();
        let mut elements = content.leaves().into_iter().flat_map(names);
        let other = elements.find(|element| *types.entry(&element.name).or_insert(&element.ty) != &element.ty)?;
        Some(("cos-element-consistent", format!("its elements named {} have different types", shown(&other.name))))
    }

    pub(super) fn ambiguity(&self, content: &Content<'g>) -> Option<Breach> {
        self.ends(content).err().map(|why| ("cos-nonambig", format!("its content model is ambiguous: {why}")))
    }

    fn overlap(&self, a: &Content<'g>, b: &Content<'g>) -> Option<String> {
        let shared = match (&a.shape, &b.shape) {
            (Shape::Any(a), Shape::Any(b)) => {
                return a.overlaps(b).then(|| "two wildcards admit the same element".to_owned());
            }
            (Shape::Any(_), _) => return self.overlap(b, a),
            (_, Shape::Any(wildcard)) => names(a).find(|element| wildcard.allows(self.graph.uri(&element.name))),
            _ => names(a).find(|element| names(b).any(|other| other.name == element.name)),
        };
        let from = if a.owner == b.owner {
            String::new()
        } else {
            format!(", of {} and of {}", shown(a.owner), shown(b.owner))
        };
        Some(format!("at one place, {} fits two particles{from}: {a} and {b}", shown(&shared?.name)))
    }

    fn apart(&self, some: &[&Content<'g>], others: &[&Content<'g>]) -> Result<(), String> {
        let pairs = some.iter().flat_map(|a| others.iter().map(move |b| (*a, *b)));
        pairs.filter(|(a, b)| !std::ptr::eq(*a, *b)).find_map(|(a, b)| self.overlap(a, b)).map_or(Ok(()), Err)
    }

    fn ends<'c>(&self, content: &'c Content<'g>) -> Result<Ends<'c, 'g>, String> {
        let mut ends = match &content.shape {
            Shape::Group(Order::Sequence, parts) => self.sequence(parts)?,
            Shape::Group(order, parts) => {
                let mut ends = Ends::default();
                for part in parts {
                    let Ends { first, further } = self.ends(part)?;
                    self.apart(&ends.first, &first)?;
                    ends.further
                        .extend(further.into_iter().chain(first.iter().copied().filter(|_| *order == Order::All)));
                    ends.first.extend(first);
                }
                ends
            }
            _ => Ends { first: vec![content], further: Vec::new() },
        };
        if content.occurs.repeats() {
            self.apart(&ends.further, &ends.first)?;
            // With an exact count, it is never open whether another round comes.
            let Occurs(least, most) = content.occurs;
            if most != Some(least) || content.has_empty_round() {
                ends.further.retain(|leaf| !ends.first.iter().any(|first| std::ptr::eq(*first, *leaf)));
                ends.further.extend(&ends.first);
            }
        }
        Ok(ends)
    }

    fn sequence<'c>(&self, parts: &'c [Content<'g>]) -> Result<Ends<'c, 'g>, String> {
        let (mut ends, mut is_empty_so_far) = (Ends::default(), true);
        for part in parts {
            let Ends { first, further } = self.ends(part)?;
            self.apart(&ends.further, &first)?;
            if is_empty_so_far {
                self.apart(&ends.first, &first)?;
            }
            if !part.is_emptiable() {
                ends.further.clear();
            } else if !(ends.first.is_empty() && is_empty_so_far) {
                ends.further.extend(&first);
            }
            ends.further.extend(further);
            if is_empty_so_far {
                ends.first.extend(first);
            }
            is_empty_so_far &= part.is_emptiable();
        }
        Ok(ends)
    }
}
