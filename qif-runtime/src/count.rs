//! Attributes that follow the content: counts and `idMax`.

use std::fmt;

use crate::node::Node;
use crate::table::{Access, CountRule, Field, Part, Role, Type, Variety, flag};
use crate::value::{Value, leaf};
use crate::{Error, Id, Result, Rule};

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

impl fmt::Debug for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.misstated() {
            Some(stated) => write!(f, "Misstated({stated})"),
            None => f.write_str("Counted"),
        }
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
            (true, _) if child.ty.is(flag::COUNTED) && child.ty.is(flag::TEXT) => {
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

/// How many bases up the count is, its level's type, and its field there.
#[inline]
fn find_count(ty: &'static Type) -> Option<(usize, &'static Type, usize, &'static Field, &'static CountRule)> {
    ty.levels().enumerate().find_map(|(depth, level)| {
        level.as_record()?.attributes().find_map(|(slot, field)| match field.role {
            Role::Count(rule) => Some((depth, level, slot, field, rule)),
            _ => None,
        })
    })
}

impl<'d> Node<'d> {
    pub(crate) fn counter(self) -> Option<Counter<'d>> {
        let (depth, ty, slot, field, rule) = find_count(self.ty)?;
        let part = (0..depth).try_fold(self.part, |part, _| part.part(0, 0))?;
        Some(Counter { owner: Self { ty, part, ..self }, field, rule, count: *part.part(slot, 0)?.cast()? })
    }
}

/// After reading an element: lets its count follow if that was right.
pub(crate) fn settle(ty: &'static Type, part: &mut dyn Part) -> Option<()> {
    let (depth, ty, slot, _, rule) = find_count(ty)?;
    let part = part.level_mut(depth)?;
    let size = Size::of(Node::bare(ty, part), rule);
    let count = part.part_mut(slot, Access::At(0))?.cast_mut::<Count>()?;
    match count.misstated() {
        Some(stated) if size.items() != Some(stated) => count.wrong_for = size.values + 1,
        _ => *count = Count::default(),
    }
    Some(())
}

/// A document's `idMax`. It rises by itself to the highest id that the document is given.
///
/// One that was too low in the input is written back as it was, and reported by validation, until a
/// still higher id is added or it is replaced by `IdMax::default()`.
#[derive(Clone, Copy, Default)]
pub struct IdMax {
    value: u32,
    /// The highest id of the input.
    highest_read: u32,
    /// Whether `value` has been raised to the highest id, so that `new_id` need not look again.
    is_checked: bool,
}

impl IdMax {
    /// The number as read, or the last id that was handed out.
    pub fn get(&self) -> u32 {
        self.value
    }

    /// What is written for a document with this highest id.
    pub(crate) fn effective(&self, highest: u32) -> u32 {
        if highest <= self.highest_read { self.value } else { self.value.max(highest) }
    }

    pub(crate) fn next(&mut self, highest: impl FnOnce() -> u32) -> Result<Id> {
        if !self.is_checked {
            (self.value, self.is_checked) = (self.value.max(highest()), true);
        }
        let next = self.value.checked_add(1);
        self.value = next.ok_or_else(|| Error::new(Rule::Limit, "idMax is 4294967295, so no new id is left"))?;
        Ok(Id(self.value))
    }

    /// The one on a document's root. With `Access::ADD`, an absent one is made.
    pub(crate) fn of<'d>(ty: &'static Type, part: &'d mut dyn Part, access: Access) -> Option<&'d mut Self> {
        let (depth, slot) = ty.levels().enumerate().find_map(|(depth, level)| {
            Some((depth, level.fields().iter().position(|field| matches!(field.role, Role::IdMax))?))
        })?;
        part.level_mut(depth)?.part_mut(slot, access)?.cast_mut()
    }

    pub(crate) fn settle(&mut self, highest: u32, was_missing: bool) {
        if was_missing {
            self.value = highest;
        }
        self.highest_read = highest;
    }
}

impl From<u32> for IdMax {
    fn from(value: u32) -> Self {
        Self { value, ..Self::default() }
    }
}

impl PartialEq for IdMax {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

leaf!(spelled IdMax = Self::default());

impl Value for IdMax {
    const EXPECTED: &'static str = u32::EXPECTED;

    fn parse(text: &str) -> Option<Self> {
        u32::parse(text).map(Self::from)
    }

    fn print(&self, out: &mut String) -> bool {
        self.value.print(out)
    }
}
