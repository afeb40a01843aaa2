//! Which types are derived from which, and which elements can stand for which.

use std::collections::BTreeMap;

use super::{ANY_SIMPLE_TYPE, ANY_TYPE, Block, Element, Graph, Name, local};
use crate::builtin;

impl Graph {
    /// A type's base, and whether it extends that.
    fn step<'g>(&'g self, name: &str) -> Option<(&'g str, bool)> {
        if let Some(ty) = self.complex_types.get(name) {
            let restricted = ty.restricts.as_deref().map(|base| (base, false));
            return restricted
                .or(ty.extends.as_deref().or(ty.text.as_deref()).map(|base| (base, true)))
                .or(Some((ANY_TYPE, ty.extends_any_type)));
        }
        let base = match (name, self.simple_types.get(name)) {
            (ANY_TYPE, _) => return None,
            (ANY_SIMPLE_TYPE, _) => Some(ANY_TYPE),
            (_, Some(ty)) => ty.restricts.as_deref(),
            (_, None) => builtin::base(name),
        };
        Some((base.unwrap_or(ANY_SIMPLE_TYPE), false))
    }

    /// A type, then each that it is derived from, down to xs:anyType.
    pub(crate) fn ancestry<'g>(&'g self, name: &'g str) -> impl Iterator<Item = &'g str> {
        std::iter::successors(Some(name), |name| Some(self.step(name)?.0))
    }

    /// Whether a type is `base`, or is derived from it in no way that is `barred`. A union's members count as derived.
    pub(crate) fn derives(&self, name: &str, base: &str, barred: &Block) -> bool {
        let mut step = name;
        while step != base {
            match self.step(step) {
                Some((_, extends)) if (extends && barred.extension) || (!extends && barred.restriction) => {
                    return false;
                }
                Some((next, _)) => step = next,
                None => {
                    let mut restricted = std::iter::successors(self.simple_types.get(base), |ty| {
                        self.simple_types.get(ty.restricts.as_ref()?)
                    });
                    return restricted.any(|ty| ty.union_of.iter().any(|member| self.derives(name, member, barred)));
                }
            }
        }
        true
    }

    /// The ways of deriving that an element or its type blocks.
    pub(crate) fn blocks_of(&self, element: &Element) -> Block {
        let of_type = self.complex_types.get(&element.ty).map(|ty| ty.block.clone()).unwrap_or_default();
        Block {
            extension: element.block.extension || of_type.extension,
            restriction: element.block.restriction || of_type.restriction,
            substitution: element.block.substitution,
        }
    }
}

/// A schema's substitution groups.
pub(crate) struct Substitutions<'g> {
    graph: &'g Graph,
    /// Each head and the elements that name it.
    substitutes: BTreeMap<&'g str, Vec<&'g Name>>,
}

impl<'g> Substitutions<'g> {
    pub(crate) fn of(graph: &'g Graph) -> Self {
        let mut substitutes: BTreeMap<&str, Vec<&Name>> = BTreeMap::new();
        for (name, element) in &graph.elements {
            element.substitutes.iter().for_each(|head| substitutes.entry(head).or_default().push(name));
        }
        Self { graph, substitutes }
    }

    /// The elements that may stand where `head` is referred to, by name.
    pub(crate) fn members(&self, head: &Element) -> Vec<&'g Element> {
        let mut names: Vec<&Name> = vec![&head.name];
        let mut next = 0;
        while let Some(name) = names.get(next).filter(|_| !head.block.substitution) {
            names.extend(self.substitutes.get(name.as_str()).into_iter().flatten());
            next += 1;
        }
        let mut members: Vec<&Element> = names.into_iter().filter_map(|name| self.graph.elements.get(name)).collect();
        members.retain(|member| !member.is_abstract && !self.is_blocked(head, member));
        members.sort_by_key(|member| (local(&member.name), &member.name));
        members
    }

    fn is_blocked(&self, head: &Element, member: &Element) -> bool {
        let mut barred = self.graph.blocks_of(head);
        if self.graph.is_simple(&member.ty) {
            return barred.restriction && member.ty != head.ty;
        }
        let steps: Vec<&str> = self.graph.ancestry(&member.ty).take_while(|name| *name != head.ty).collect();
        for between in steps.iter().skip(1).filter_map(|name| self.graph.complex_types.get(*name)) {
            barred.extension |= between.block.extension;
            barred.restriction |= between.block.restriction;
        }
        let mut ways = steps.iter().filter_map(|name| self.graph.step(name));
        ways.any(|(_, extends)| if extends { barred.extension } else { barred.restriction })
    }
}
