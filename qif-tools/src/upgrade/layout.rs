//! What each type of 3.0 holds, and the rules that apply in it.

use foldhash::HashMap;
use qif_runtime::rewriting::Outline;

use super::parse::{QIF_2, QIF_3};
use super::rules::{self, Pattern, Rule};
use super::tree::{Kind, step};

#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub(super) outline: Outline,
    pub(super) rank: usize,
}

pub(super) struct Layout {
    pub(super) outline: Outline,
    pub(super) children: HashMap<&'static str, Slot>,
    /// The attribute that counts, and the children that it counts unless it counts all.
    pub(super) count: Option<(&'static str, &'static [&'static str])>,
    /// Those for the element itself.
    pub(super) own_rules: Vec<&'static Rule>,
    /// Those for its members, each with its subject.
    pub(super) rules: Vec<(&'static Rule, Kind, Pattern<'static>)>,
}

impl Layout {
    fn of(outline: Outline) -> Self {
        let mut children = HashMap::default();
        for (name, outline, rank) in outline.children() {
            children.entry(name).or_insert(Slot { outline, rank });
        }
        let lineage: Vec<&str> = outline.lineage().collect();
        let (own_rules, others): (Vec<_>, Vec<_>) =
            rules::all().filter(|rule| rule.applies_in(&lineage)).partition(|rule| rule.is_for_owner());
        let with_subject = |rule: &'static Rule| {
            let (kind, name) = step(rule.subject);
            (rule, kind, Pattern::new(name))
        };
        Self {
            outline,
            children,
            count: outline.count(),
            own_rules,
            rules: others.into_iter().map(with_subject).collect(),
        }
    }

    pub(super) fn has(&self, kind: Kind, name: &str) -> bool {
        if kind == Kind::Attribute { self.outline.has_attribute(name) } else { self.children.contains_key(name) }
    }

    /// Also in another letter case, which a lenient read will mend.
    pub(super) fn slot(&self, name: &str) -> Option<Slot> {
        let in_any_case = || self.children.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        self.children.get(name).or_else(|| Some(in_any_case()?.1)).copied()
    }
}

pub(super) fn type_named(name: &str) -> Option<Outline> {
    Outline::named(&qif_model::v3_0::SCHEMA, QIF_3, name)
}

/// Of 2.0.
pub(super) fn old_type_named(name: &str) -> Option<Outline> {
    Outline::named(&qif_model::v2_0::SCHEMA, QIF_2, name)
}

/// Those that a document has needed so far.
#[derive(Default)]
pub(super) struct Layouts {
    all: Vec<Layout>,
    numbers: HashMap<Outline, u16>,
}

impl Layouts {
    pub(super) fn number(&mut self, outline: Outline) -> u16 {
        *self.numbers.entry(outline).or_insert_with(|| {
            self.all.push(Layout::of(outline));
            self.all.len() as u16 - 1
        })
    }
}

impl std::ops::Index<u16> for Layouts {
    type Output = Layout;

    fn index(&self, number: u16) -> &Layout {
        &self.all[usize::from(number)]
    }
}
