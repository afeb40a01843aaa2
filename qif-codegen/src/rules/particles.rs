//! Whether one content model restricts another. XSD 1.0 decides that particle by particle, and so refuses some
//! models that do allow less.

use super::{Breach, Checker, shown};
use crate::graph::content::{Content, Order, Shape};
use crate::graph::{Block, Element, Occurs, Wildcard};

type Outcome = Result<(), Breach>;

/// Without the groups that make no difference.
fn plain<'g>(content: &Content<'g>) -> Content<'g> {
    let Shape::Group(order, parts) = &content.shape else { return content.clone() };
    let mut kept = Vec::new();
    for part in parts.iter().filter(|part| !part.is_void()).map(plain) {
        match part.shape {
            Shape::Group(inner_order, inner) if inner_order == *order && part.occurs == Occurs::ONCE => {
                kept.extend(inner)
            }
            _ => kept.push(part),
        }
    }
    match <[Content<'g>; 1]>::try_from(kept) {
        Ok([only]) if content.occurs == Occurs::ONCE => only,
        Ok(only) => Content { shape: Shape::Group(*order, only.into()), ..*content },
        Err(kept) => Content { shape: Shape::Group(*order, kept), ..*content },
    }
}

fn times(Occurs(least, most): Occurs, Occurs(each_least, each_most): Occurs) -> Occurs {
    let most = if each_most == Some(0) { each_most } else { most.zip(each_most).and_then(|(a, b)| a.checked_mul(b)) };
    Occurs(least.saturating_mul(each_least), most)
}

/// How many elements it has, at least and at most.
fn total(content: &Content<'_>) -> Occurs {
    let Shape::Group(order, parts) = &content.shape else { return content.occurs };
    let joined = |a: Occurs, b: Occurs| match order {
        Order::Choice => Occurs(a.0.min(b.0), a.1.zip(b.1).map(|(a, b)| a.max(b))),
        _ => Occurs(a.0.saturating_add(b.0), a.1.zip(b.1).and_then(|(a, b)| a.checked_add(b))),
    };
    times(content.occurs, parts.iter().map(total).reduce(joined).unwrap_or(Occurs(0, Some(0))))
}

fn within(rule: &'static str, own: &Content<'_>, occurs: Occurs, base: Occurs) -> Outcome {
    if occurs.is_within(base) { Ok(()) } else { Err((rule, format!("{own} is {occurs}, and in its base {base}"))) }
}

/// Of the reasons why a particle fits nowhere, one about its namesake says most.
fn most_telling(rule: &'static str, part: &Content<'_>, mut reasons: impl Iterator<Item = Breach>) -> Breach {
    reasons.find(|(_, why)| !why.is_empty()).unwrap_or_else(|| (rule, format!("its base has no place for {part}")))
}

impl<'g> Checker<'g> {
    pub(super) fn wider_content(&self, own: &Content<'g>, base: &Content<'g>) -> Option<Breach> {
        const RULE: &str = "cos-particle-restrict";
        if own.leaves().is_empty() {
            return (own.is_emptiable() && !base.is_emptiable())
                .then(|| (RULE, format!("its base requires {}", plain(base))));
        }
        let own = plain(own);
        self.restricts(&own, &plain(base)).err().map(|breach| most_telling(RULE, &own, [breach].into_iter()))
    }

    /// The reason is empty where the two have nothing to do with each other.
    fn restricts(&self, own: &Content<'g>, base: &Content<'g>) -> Outcome {
        match (&own.shape, &base.shape) {
            (Shape::Element(element, _), Shape::Element(head, members)) => {
                let other = [head].into_iter().chain(members).find(|other| other.name == element.name);
                let is_member = || {
                    std::iter::successors(Some(*element), |one| self.graph.elements.get(one.substitutes.as_ref()?))
                        .any(|one| std::ptr::eq(one, *head))
                };
                let other = other.copied().or(Some(*element).filter(|element| element.is_abstract && is_member()));
                let is_elsewhere = shown(&element.name) == shown(&head.name);
                let why = if is_elsewhere {
                    format!("in its base, {own} is in the namespace {:?}", self.graph.uri(&head.name))
                } else {
                    String::new()
                };
                self.same_element(element, other.ok_or(("rcase-NameAndTypeOK", why))?)?;
                within("rcase-NameAndTypeOK", own, own.occurs, base.occurs)
            }
            (_, Shape::Any(wildcard)) => {
                own.leaves().into_iter().try_for_each(|leaf| self.admits(wildcard, leaf))?;
                within("rcase-NSRecurseCheckCardinality", own, total(own), base.occurs)
            }
            // A head stands for the choice of its members.
            (Shape::Group(Order::Choice | Order::Sequence, _), Shape::Element(head, members))
                if members.iter().any(|member| member.name != head.name) =>
            {
                let each = Content { occurs: Occurs::ONCE, ..base.clone() };
                self.each_a_branch(own, &Content { shape: Shape::Group(Order::Choice, vec![each]), ..*base })
            }
            (Shape::Element(head, members), Shape::Group(Order::Choice, _))
                if members.iter().any(|member| member.name != head.name) =>
            {
                let branch = |member: &&'g Element| Content {
                    occurs: Occurs::ONCE,
                    shape: Shape::Element(member, vec![member]),
                    ..*own
                };
                let choice =
                    Content { shape: Shape::Group(Order::Choice, members.iter().map(branch).collect()), ..*own };
                self.each_a_branch(&choice, base).or_else(|_| self.as_if_group(own, Order::Choice, base))
            }
            (Shape::Element(..), Shape::Group(order, _)) => self.as_if_group(own, *order, base),
            (Shape::Group(order, _), Shape::Group(other, _)) => match (order, other) {
                _ if order == other => self.in_order(own, base, *order == Order::Choice),
                (Order::Sequence, Order::All) => self.in_any_order(own, base),
                (Order::Sequence, Order::Choice) => self.each_a_branch(own, base),
                _ => Err(("cos-particle-restrict", String::new())),
            },
            _ => Err(("cos-particle-restrict", String::new())),
        }
    }

    fn as_if_group(&self, own: &Content<'g>, order: Order, base: &Content<'g>) -> Outcome {
        self.restricts(&Content { occurs: Occurs::ONCE, shape: Shape::Group(order, vec![own.clone()]), ..*own }, base)
    }

    fn admits(&self, wildcard: &Wildcard, leaf: &Content<'g>) -> Outcome {
        match &leaf.shape {
            Shape::Any(own) if !own.is_within(wildcard) || own.process > wildcard.process => {
                Err(("rcase-NSSubset", "a wildcard allows more, or checks less, than its base's".to_owned()))
            }
            Shape::Element(element, members)
                if !members.iter().chain([element]).all(|one| wildcard.allows(self.graph.uri(&one.name))) =>
            {
                Err(("rcase-NSCompat", format!("its base's wildcard does not admit {leaf}")))
            }
            _ => Ok(()),
        }
    }

    fn same_element(&self, own: &'g Element, base: &'g Element) -> Outcome {
        let blocks =
            |element: &Element| [element.block.extension, element.block.restriction, element.block.substitution];
        let why = if std::ptr::eq(own, base) {
            return Ok(());
        } else if own.nillable && !base.nillable {
            "is not nillable"
        } else if !self.keeps_fixed(&base.ty, own.fixed.as_ref(), base.fixed.as_ref()) {
            "has another fixed value"
        } else if !own.constraints.is_empty() {
            "has other identity constraints"
        } else if blocks(own).into_iter().zip(blocks(base)).any(|(own, base)| base && !own) {
            "blocks more"
        } else if !self.graph.derives(&own.ty, &base.ty, &Block { extension: true, ..Block::default() }) {
            "has a type that its own does not restrict"
        } else {
            return Ok(());
        };
        Err(("rcase-NameAndTypeOK", format!("in its base, {} {why}", shown(&own.name))))
    }

    /// Each part restricts a later part of the base. Those between must be able to stay away, but in a choice.
    fn in_order(&self, own: &Content<'g>, base: &Content<'g>, is_choice: bool) -> Outcome {
        let rule = if is_choice { "rcase-RecurseLax" } else { "rcase-Recurse" };
        let others = base.parts();
        // The parts of the base that the next one may be for, where the end counts as one.
        let open_after = |mut open: Vec<bool>| {
            for (at, other) in others.iter().enumerate() {
                open[at + 1] |= open[at] && (is_choice || other.is_emptiable());
            }
            open
        };
        let mut open = open_after((0..=others.len()).map(|at| at == 0).collect());
        for part in own.parts() {
            let tried = others.iter().zip(&open).map(|(other, is_open)| is_open.then(|| self.restricts(part, other)));
            let tried: Vec<Option<Outcome>> = tried.collect();
            let taken: Vec<bool> =
                [false].into_iter().chain(tried.iter().map(|one| matches!(one, Some(Ok(()))))).collect();
            if !taken.contains(&true) {
                let skipped = others.iter().position(|other| self.restricts(part, other).is_ok()).map(|at| {
                    let required = open[..at].iter().rposition(|is_open| *is_open).map(|before| &others[before]);
                    (
                        rule,
                        required.map_or(format!("in its base, {part} comes earlier"), |required| {
                            format!("its base requires {required} before {part}")
                        }),
                    )
                });
                return Err(most_telling(
                    rule,
                    part,
                    skipped.into_iter().chain(tried.into_iter().flatten().filter_map(Result::err)),
                ));
            }
            open = open_after(taken);
        }
        if let Some(required) = open.iter().rposition(|is_open| *is_open).and_then(|at| others.get(at)) {
            return Err((rule, format!("its base requires {required}")));
        }
        within(rule, own, own.occurs, base.occurs)
    }

    fn in_any_order(&self, own: &Content<'g>, base: &Content<'g>) -> Outcome {
        const RULE: &str = "rcase-RecurseUnordered";
        let mut others: Vec<&Content<'g>> = base.parts().iter().collect();
        for part in own.parts() {
            others.remove(self.place_for(RULE, part, &others)?);
        }
        if let Some(required) = others.iter().find(|other| !other.is_emptiable()) {
            return Err((RULE, format!("its base requires {required}")));
        }
        within(RULE, own, own.occurs, base.occurs)
    }

    /// Each part restricts a branch of the base's choice. Each of a sequence is a round of that.
    fn each_a_branch(&self, own: &Content<'g>, base: &Content<'g>) -> Outcome {
        const RULE: &str = "rcase-MapAndSum";
        let others: Vec<&Content<'g>> = base.parts().iter().collect();
        own.parts().iter().try_for_each(|part| self.place_for(RULE, part, &others).map(drop))?;
        let rounds = if let Shape::Group(Order::Sequence, parts) = &own.shape { parts.len() as u32 } else { 1 };
        within(RULE, own, times(own.occurs, Occurs(rounds, Some(rounds))), base.occurs)
    }

    fn place_for(&self, rule: &'static str, part: &Content<'g>, others: &[&Content<'g>]) -> Result<usize, Breach> {
        let tried: Vec<Outcome> = others.iter().map(|other| self.restricts(part, other)).collect();
        tried
            .iter()
            .position(Result::is_ok)
            .ok_or_else(|| most_telling(rule, part, tried.into_iter().filter_map(Result::err)))
    }
}
