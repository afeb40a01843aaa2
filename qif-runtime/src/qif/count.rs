//! Counts, which follow the content that they count.

use std::fmt;

use super::roles::{Role, role};
use crate::schema::convention::Follows;
use crate::schema::field::Field;
use crate::schema::node::Node;
use crate::schema::part::{Access, Part};
use crate::schema::record::Place;
use crate::schema::simple::Variety;
use crate::schema::types::{Type, flag};
use crate::value::leaf;

/// An `n`, `N` or `count` attribute. It follows the content, so there is nothing to set.
///
/// A count that was wrong in the input is written back as it was, and reported by validation, until
/// the number of items changes or it is replaced by `Count::default()`.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Count {
    stated: u64,
    /// One more than the size of the content that it was wrong for. Zero while it follows.
    wrong_for: u64,
}

impl Count {
    /// The number that the input stated, if that was wrong.
    pub fn misstated(&self) -> Option<u64> {
        (self.wrong_for > 0).then_some(self.stated)
    }

    pub(crate) fn stated(count: u64) -> Self {
        Self { stated: count, wrong_for: u64::MAX }
    }

    /// What is written. `None` where the values make no whole number of items.
    pub(crate) fn effective(&self, size: Size) -> Option<u64> {
        if self.wrong_for == size.values + 1 { Some(self.stated) } else { size.items() }
    }
}

leaf!(note Count);

#[doc(hidden)]
pub static COUNT: Type = Type::leaf::<Count>("Count");

impl fmt::Debug for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.misstated() {
            Some(stated) => write!(f, "Misstated({stated})"),
            None => f.write_str("Counted"),
        }
    }
}

/// How a count is worked out.
#[doc(hidden)]
pub struct CountRule {
    /// The children that are counted. With none, all of them, or the element's own list.
    pub of: &'static [&'static str],
    /// How many values of a list make one item.
    pub width: u8,
    /// A second width that the schema's wording allows.
    pub other_width: Option<u8>,
    /// The least and the most that the attribute's declared type allows.
    pub range: (u64, u64),
}

impl CountRule {
    pub const USUAL: Self = Self { of: &[], width: 1, other_width: None, range: (1, u32::MAX as u64) };

    pub(crate) fn allows(&self, count: u64) -> bool {
        (self.range.0..=self.range.1).contains(&count)
    }
}

/// What a count counts: so many values, of which `width` make an item.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    pub(crate) values: u64,
    pub(crate) width: u64,
}

impl Size {
    pub(crate) fn items(self) -> Option<u64> {
        self.values.is_multiple_of(self.width).then(|| self.values.checked_div(self.width).unwrap_or(0))
    }

    /// Of the level of a type that declares the count.
    pub(crate) fn of(owner: Node<'_>, rule: &CountRule) -> Self {
        if owner.ty.is(flag::TEXT) {
            let width = owner.attribute("sizeElement").and_then(|size| size.integer());
            return Self { values: owner.size(), width: width.map_or(rule.width.into(), i64::unsigned_abs) };
        }
        let mut size = Self { values: 0, width: 1 };
        let mut has_list = false;
        owner.each_child(&mut |child| match (rule.of.contains(&child.field.name), child.ty.variety()) {
            _ if rule.of.is_empty() => size.values += 1,
            (true, _) if has_list => {}
            (true, Variety::List(_)) => {
                (size, has_list) = (Self { values: child.size(), width: rule.width.into() }, true)
            }
            (true, _) if child.ty.plays(role::COUNTED) && child.ty.is(flag::TEXT) => {
                size = child.counter().map_or(size, |counter| counter.size());
            }
            (true, _) => size.values += 1,
            (false, _) => {}
        });
        size
    }
}

/// A count together with what it counts.
#[derive(Clone, Copy)]
pub(crate) struct Counter<'d> {
    pub(crate) owner: Node<'d>,
    pub(crate) field: &'static Field,
    pub(crate) rule: &'static CountRule,
    pub(crate) count: Count,
}

impl Counter<'_> {
    pub(crate) fn size(&self) -> Size {
        Size::of(self.owner, self.rule)
    }

    /// The number of items, or how the count disagrees with the content.
    pub(crate) fn check(&self) -> Result<u64, String> {
        let size = self.size();
        let unit = if self.owner.attribute("sizeElement").is_some() { "bytes" } else { "values" };
        let (name, Size { values, width }) = (self.field.name, size);
        let fits_other =
            |stated: u64| self.rule.other_width.is_some_and(|other| stated.checked_mul(other.into()) == Some(values));
        match (self.count.effective(size), size.items()) {
            (Some(stated), items) if items == Some(stated) || fits_other(stated) => Ok(stated),
            (Some(stated), Some(items)) => Err(format!("{name} is {stated}, but there are {items} items")),
            _ => Err(format!("{values} {unit} make no whole number of items of {width}")),
        }
    }
}

impl<'d> Node<'d> {
    pub(crate) fn counter(self) -> Option<Counter<'d>> {
        let (Place { depth, slot, field, .. }, ty) = self.ty.following(Follows::Content)?;
        let Some(Role::Count(rule)) = Role::of(field) else { return None };
        let part = self.part.level(depth)?;
        Some(Counter { owner: Self { ty, part, ..self }, field, rule, count: *part.part(slot, 0)?.cast()? })
    }
}

/// After reading an element: lets its count follow if that was right.
pub(super) fn settle(rule: &CountRule, ty: &'static Type, owner: &mut dyn Part, slot: usize, children: Option<usize>) {
    let size = match children.filter(|_| rule.of.is_empty() && !ty.is(flag::TEXT)) {
        Some(children) => Size { values: children as u64, width: 1 },
        None => Size::of(Node::bare(ty, owner), rule),
    };
    let Some(count) = owner.part_mut(slot, Access::At(0)).and_then(<dyn Part>::cast_mut::<Count>) else { return };
    match count.misstated() {
        Some(stated) if size.items() != Some(stated) => count.wrong_for = size.values + 1,
        _ => *count = Count::default(),
    }
}
