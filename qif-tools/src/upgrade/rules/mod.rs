//! One rule for each difference between 2.0 and 3.0. Since 2.1 lies between them, a rule leaves alone what is
//! already as 3.0 has it.
//!
//! The walk goes down from the root by 3.0's types, and a rule is named by the type that its element has there.
//! Counts need no rule, and nor does the place of a child that was moved: they follow from those types.

mod characteristics;
mod document;
mod features;
mod points;
mod product;
mod resources;
mod statistics;
mod units;

use super::rewrite::{Rewrite, Step};
use super::tree::Item;

/// What to do about a child, an attribute or the element itself.
pub struct Rule {
    /// Types of 3.0 without `Type`, and all that derive from them. `*` stands for any text.
    pub owners: &'static [&'static str],
    /// `Child`, `@attribute` or `.`, as 2.x has it. `*` stands for any text.
    pub subject: &'static str,
    pub(super) action: Action,
}

/// It is given the owner and the subject.
type Work = for<'t> fn(&mut Rewrite<'t>, Item, Item) -> Step;

pub(super) enum Action {
    /// To a path in its owner, in which `*` is the text that it stood for. Only if 3.0 has that, and not the old name.
    Move(&'static str),
    /// Its text and attributes go into a child of this name, unless it has children.
    Nest(&'static str),
    /// What it holds takes its place.
    Unwrap,
    /// It has no place in 3.0.
    Keep,
    /// 3.0 has the children in another order.
    Reorder,
    /// 3.0 requires it, and it claims nothing when it is empty.
    Supply,
    /// The owner is an enumeration, and the subject a value of it.
    Respell(&'static str),
    /// The path is where the subject ends up with its content as it was, if it does.
    With(Work, Option<&'static str>),
}

const fn moved(owners: &'static [&'static str], subject: &'static str, to: &'static str) -> Rule {
    Rule { owners, subject, action: Action::Move(to) }
}

const fn nested(owners: &'static [&'static str], subject: &'static str, inner: &'static str) -> Rule {
    Rule { owners, subject, action: Action::Nest(inner) }
}

const fn unwrapped(owners: &'static [&'static str], subject: &'static str) -> Rule {
    Rule { owners, subject, action: Action::Unwrap }
}

const fn kept(owners: &'static [&'static str], subject: &'static str) -> Rule {
    Rule { owners, subject, action: Action::Keep }
}

const fn supplied(owners: &'static [&'static str], subject: &'static str) -> Rule {
    Rule { owners, subject, action: Action::Supply }
}

const fn reordered(owners: &'static [&'static str]) -> Rule {
    Rule { owners, subject: ".", action: Action::Reorder }
}

const fn respelled(owners: &'static [&'static str], subject: &'static str, to: &'static str) -> Rule {
    Rule { owners, subject, action: Action::Respell(to) }
}

const fn with(owners: &'static [&'static str], subject: &'static str, work: Work) -> Rule {
    Rule { owners, subject, action: Action::With(work, None) }
}

/// For work that leaves the subject at a path, where further rules apply to it.
const fn with_then(owners: &'static [&'static str], subject: &'static str, work: Work, at: &'static str) -> Rule {
    Rule { owners, subject, action: Action::With(work, Some(at)) }
}

/// In the order in which they are applied to the children of one element.
pub fn all() -> impl Iterator<Item = &'static Rule> {
    [
        units::RULES,
        product::RULES,
        features::RULES,
        points::RULES,
        characteristics::RULES,
        resources::RULES,
        statistics::RULES,
        document::RULES,
    ]
    .into_iter()
    .flatten()
}

/// A name, or what comes before and after a `*`.
pub(super) struct Pattern<'p>(&'p str, Option<&'p str>);

impl<'p> Pattern<'p> {
    pub(super) fn new(text: &'p str) -> Self {
        let star = text.bytes().position(|byte| byte == b'*');
        star.map_or(Self(text, None), |star| Self(&text[..star], Some(&text[star + 1..])))
    }

    pub(super) fn fit<'n>(&self, name: &'n str) -> Option<&'n str> {
        match self.1 {
            Some(end) => name.strip_suffix(end)?.strip_prefix(self.0),
            None => (self.0 == name).then_some(""),
        }
    }
}

/// What the `*` in a pattern stands for, if the name fits. Without a `*` it is empty.
pub fn fit<'n>(pattern: &str, name: &'n str) -> Option<&'n str> {
    Pattern::new(pattern).fit(name)
}

impl Rule {
    /// `lineage` has the XSD names of a type and its bases.
    pub fn applies_in(&self, lineage: &[&str]) -> bool {
        let mut stems = lineage.iter().filter_map(|name| name.strip_suffix("Type"));
        stems.any(|stem| self.owners.iter().any(|owner| fit(owner, stem).is_some()))
    }

    pub(super) fn is_for_owner(&self) -> bool {
        self.subject == "." || matches!(self.action, Action::Supply | Action::Respell(_))
    }

    /// Whether it puts the children in 3.0's order.
    pub fn reorders(&self) -> bool {
        matches!(self.action, Action::Reorder)
    }

    /// Whether it applies only where 3.0 lacks the subject.
    pub fn is_move(&self) -> bool {
        matches!(self.action, Action::Move(_))
    }

    /// Where a subject's content is afterwards, as a path from its owner. `None` where the rule deals with all of it.
    pub fn destination(&self, subject: &str) -> Option<String> {
        match self.action {
            Action::Move(to) | Action::With(_, Some(to)) => Some(to.replace('*', fit(self.subject, subject)?)),
            Action::Nest(inner) => Some(format!("{subject}/{inner}")),
            Action::Unwrap => Some(".".to_owned()),
            Action::Respell(to) => Some(to.to_owned()),
            Action::Keep | Action::Reorder | Action::Supply | Action::With(_, None) => None,
        }
    }
}

/// The names that `xsi:type` may have in 2.x, and what each is in 3.0.
pub(super) const TYPES: &[(&str, &str)] = &[
    ("*ActualType", "*MeasurementType"),
    ("Actual*", "Measured*"),
    ("Arc*", "CircularArc*"),
    ("IfThenArcRuleType", "IfThenCircularArcRuleType"),
];
