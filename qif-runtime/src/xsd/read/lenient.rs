//! What lenient reading may do about a name that it does not know, and about a container that holds nothing.

use std::rc::Rc;

use foldhash::HashSet;

use super::trial::{Child, Ranked, Trial};
use super::{Reader, Step, Stop};
use crate::error::finding::Rule;
use crate::error::wording::closest;
use crate::schema::convention::{Care, Convention};
use crate::schema::field::{Field, Kind};
use crate::schema::globals::Schema;
use crate::schema::record::Place;
use crate::schema::simple::Variety;
use crate::schema::types::{Type, flag};
use crate::value::Value;
use crate::xml::cursor::{Attribute, Item, Tag};
use crate::xml::scope::UNBOUND;
use crate::xml::trim;

/// Ends the message about a name that lenient reading refuses.
pub(super) const NOT_DROPPED: &str = " (not dropped, since a unit, a limit or a result may rest on it)";

/// Whether `found` may be a slip for `name`. In doubt it is, since a refusal costs less than a wrong number.
fn may_mean(found: &str, name: &str) -> bool {
    let overlaps =
        |long: &str, short: &str| 2 * short.len() >= long.len() && (long.starts_with(short) || long.ends_with(short));
    overlaps(found, name) || overlaps(name, found) || closest(found, (name.len() / 3).clamp(1, 3), [name]).is_some()
}

/// Of a name in camel case.
fn last_word(name: &str) -> &str {
    let starts_word =
        |at: &usize| name.as_bytes()[*at].is_ascii_uppercase() && name.as_bytes()[at - 1].is_ascii_lowercase();
    &name[(1..name.len()).rfind(starts_word).unwrap_or(0)..]
}

/// Whether it is numbers, or a truth value.
fn is_value(text: &str) -> bool {
    matches!(trim(text), "true" | "false")
        || Vec::<f64>::parse(&text.replace(',', " ")).is_some_and(|numbers| !numbers.is_empty())
}

/// Whether an unknown name may be meant for a child on which something rests.
fn may_mean_what_matters(found: &str, child: &Field, is_watched: bool) -> bool {
    let matters =
        is_weighty(child.ty()) || (is_watched && child.ty().care != Care::Descriptive && !is_prose(child.ty()));
    // Its members may be just texts, which nothing else would tell from a vendor's notes.
    let is_sealed_list = child.ty().care == Care::Sealed && is_list(child.ty());
    (is_watched && found == child.name && !is_prose(child.ty()))
        || (is_sealed_list && found.to_lowercase().contains(&child.name.trim_end_matches('s').to_lowercase()))
        || (matters
            && (may_mean(found, child.name) || (is_watched && found.eq_ignore_ascii_case(last_word(child.name)))))
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

/// Whether its content is just a run of members.
fn is_list(ty: &'static Type) -> bool {
    let is_content = |field: &&Field| matches!(field.kind, Kind::Element | Kind::Group | Kind::Any(_));
    only(ty.levels().flat_map(Type::fields).filter(is_content)).is_some_and(|members| members.max > 1)
}

fn is_counted(ty: &Type) -> bool {
    ty.as_record().is_some_and(|record| record.follower.is_some())
}

fn is_weighty(ty: &Type) -> bool {
    matches!(ty.care, Care::Watched | Care::Sealed)
}

/// Whether it holds only words, such as a name or a description.
fn is_prose(ty: &Type) -> bool {
    ty.as_simple()
        .is_some_and(|simple| matches!(simple.variety, Variety::Text(_)) && simple.codec.enumeration().is_empty())
}

/// The names, from anywhere in a schema, on which something rests.
#[derive(Default)]
pub(super) struct WeightyNames {
    /// Those of the parts themselves.
    elements: HashSet<&'static str>,
    /// Those of their children, other than texts that only describe.
    children: HashSet<&'static str>,
    /// Those of the members of the parts that are lists of texts, such as errors.
    members: HashSet<&'static str>,
    attributes: HashSet<&'static str>,
}

impl WeightyNames {
    fn of(schema: &Schema) -> Self {
        let (mut names, mut seen) = (Self::default(), HashSet::default());
        let mut pending: Vec<&Field> = schema.elements().iter().collect();
        while let Some(field) = pending.pop() {
            if matches!(field.kind, Kind::Element) && is_weighty(field.ty()) {
                names.elements.insert(field.name);
            }
            if field.convention.is_some_and(Convention::is_essential) {
                names.attributes.insert(field.name);
            }
            if seen.insert(std::ptr::from_ref(field.ty()).addr()) {
                pending.extend(field.ty().fields());
                if is_weighty(field.ty()) {
                    field.ty().each_particle(&mut |child| {
                        if !is_prose(child.ty()) && child.ty().care != Care::Descriptive {
                            names.children.insert(child.name);
                        } else if is_prose(child.ty()) && is_list(field.ty()) {
                            names.members.insert(child.name);
                        }
                    });
                }
            }
        }
        names
    }

    /// Whether an attribute's name is close to one of them, or ends in the word that several of them do.
    fn has_attribute_like(&self, found: &str) -> bool {
        let word = last_word(found).to_lowercase();
        let word = word.strip_suffix('s').unwrap_or(&word);
        let ending_so = self.attributes.iter().filter(|name| word.len() > 3 && name.to_lowercase().ends_with(word));
        ending_so.count() > 1 || self.attributes.iter().any(|name| closest(found, 2, [*name]).is_some())
    }
}

fn declaration(ranked: &Ranked, child: &Child<'_>) -> Option<&'static Field> {
    ranked.iter().map(|(_, field)| *field).find(|field| field.is_named(child.known, child.local))
}

impl<'t> Reader<'t> {
    /// What holds inside the element that was opened last, which has this type.
    pub(super) fn care_of(&mut self, ty: &Type) -> Step<Care> {
        let outside = self.cursor.depth.saturating_sub(1);
        Ok(ty.care.within(self.careful()?.care.get(outside).copied().unwrap_or(Care::Usual)))
    }

    /// Gives a child the one name that differs from its own only in letter case, if there is one.
    pub(super) fn mend_case(&mut self, parent: &str, child: &mut Child<'t>, ranked: &Ranked) -> Step<bool> {
        let fits =
            |field: &&Field| field.name.eq_ignore_ascii_case(child.local) && field.is_named(child.known, field.name);
        let mut names = ranked.iter().map(|(_, field)| *field).filter(fits).map(|field| field.name);
        let Some(meant) = names.next().filter(|first| self.mends() && names.all(|other| other == *first)) else {
            return Ok(false);
        };
        let written = std::mem::replace(&mut child.local, meant);
        let message = || format!("{parent} has no element {written}");
        self.mend(child.offset, (Rule::UnknownElement, written), &message, &format!("read as {meant}"))?;
        Ok(true)
    }

    /// The one attribute whose name differs from this one's only in letter case, unless it is given too.
    pub(super) fn attribute_in_other_case(
        &self,
        ty: &'static Type,
        attribute: &Attribute<'t>,
        all: &[Attribute<'t>],
    ) -> Option<&'static Place> {
        let is_like = |name: &str| name.eq_ignore_ascii_case(attribute.local);
        let known = self.cursor.scope.known(attribute.binding);
        let fits = |place: &&Place| is_like(place.field.name) && place.field.is_named(known, place.field.name);
        let meant = only(ty.attribute_places().iter().filter(fits)).filter(|_| self.mends())?;
        only(all.iter().filter(|given| is_like(given.local))).map(|_| meant)
    }

    pub(super) fn may_drop_attribute(&mut self, ty: &'static Type, attribute: &Attribute<'t>) -> Step<bool> {
        let care = self.care_of(ty)?;
        let matters = |field: &&Field| care == Care::Watched || field.convention.is_some_and(Convention::is_essential);
        if care == Care::Sealed || ty.attributes().filter(matters).any(|field| may_mean(attribute.local, field.name)) {
            return Ok(false);
        }
        if attribute.binding != UNBOUND {
            return Ok(true);
        }
        // It may be a child that was written as an attribute.
        let (names, mut is_child) = (self.weighty_names()?, false);
        ty.each_particle(&mut |child| is_child |= may_mean_what_matters(attribute.local, child, care == Care::Watched));
        let may_be_value = care == Care::Watched && is_value(&attribute.value);
        Ok(!(is_child
            || may_be_value
            || names.elements.contains(attribute.local)
            || names.has_attribute_like(attribute.local)))
    }

    fn weighty_names(&mut self) -> Step<Rc<WeightyNames>> {
        let schema = self.schema;
        Ok(self.careful()?.weighty_names.get_or_insert_with(|| Rc::new(WeightyNames::of(schema))).clone())
    }

    /// `care` is what holds inside the child's parent, which has the type `ty`.
    pub(super) fn may_drop_element(
        &mut self,
        ty: &'static Type,
        care: Care,
        child: &Child<'t>,
        ranked: &Ranked,
    ) -> Step<bool> {
        let is_watched = care == Care::Watched;
        // An unknown member of a list may be of a kind that a later release adds.
        if care == Care::Sealed || (is_watched && is_list(ty)) {
            return Ok(false);
        }
        if ranked.iter().any(|(_, field)| may_mean_what_matters(child.local, field, is_watched)) {
            return Ok(false);
        }
        let is_namesake = ranked.iter().any(|(_, field)| field.name == child.local);
        Ok(!self.holds_something_weighty(child, is_watched, is_namesake)?)
    }

    /// Whether an element is or has a part on which something rests, or a child of one. Where it is watched, any
    /// number may be a value or a reference. A name in a namespace of its writer's own means what the writer likes,
    /// unless the element `is_namesake` of one that may stand there.
    fn holds_something_weighty(&mut self, child: &Child<'t>, is_watched: bool, is_namesake: bool) -> Step<bool> {
        let (names, mut open) = (self.weighty_names()?, vec![self.open_at(child.offset)?]);
        let (mut is_found, mut has_just_opened) = (false, true);
        while let Some(tag) = open.last().copied() {
            let is_ours = is_namesake || tag.known.is_some() || self.cursor.scope.uri(tag.binding).is_empty();
            let is_known =
                open.iter().any(|tag| names.elements.contains(tag.local) || names.children.contains(tag.local));
            if std::mem::take(&mut has_just_opened) && is_ours {
                // An id of its own refers to nothing.
                let has_value = self.cursor.attributes.iter().any(|one| one.local != "id" && is_value(&one.value));
                is_found |= names.members.contains(tag.local) || (is_watched && (is_known || has_value));
            }
            match self.cursor.item(&tag)? {
                Item::Start(inner) => {
                    is_found |= is_ours && names.elements.contains(tag.local);
                    open.push(inner);
                    has_just_opened = true;
                }
                Item::Text(text) => is_found |= is_ours && (is_watched || is_known) && is_value(&text),
                Item::Instruction(_) => {}
                Item::End => {
                    self.cursor.close(&tag);
                    open.pop();
                }
            }
        }
        Ok(is_found)
    }

    pub(super) fn open_at(&mut self, offset: usize) -> Step<Tag<'t>> {
        self.cursor.at = offset;
        self.cursor.start()?.ok_or(Stop::Fault)
    }

    /// Drops the children that hold nothing and are faulty for that, if the rest can do without them.
    /// `unknown` has how many of `known` come before each unknown child.
    pub(super) fn drop_empty_containers(
        &mut self,
        ty: &'static Type,
        ranked: &Ranked,
        known: &mut Vec<Child<'t>>,
        unknown: &mut [(usize, Child<'t>)],
    ) -> Step {
        let (mut kept, mut empty) = (Vec::new(), Vec::new());
        for child in known.iter() {
            let is_empty = match declaration(ranked, child) {
                Some(field) => self.is_wrongly_empty(field.ty(), child.offset)?,
                None => false,
            };
            if is_empty { &mut empty } else { &mut kept }.push(child.clone());
        }
        if empty.is_empty() || Trial::run(ty, &kept).gaps.len() > Trial::run(ty, known).gaps.len() {
            return Ok(());
        }
        for child in empty {
            let message = || format!("{} holds nothing", child.local);
            self.mend(child.offset, (Rule::MissingElement, child.local), &message, "dropped it")?;
        }
        for (position, child) in unknown {
            *position = kept.partition_point(|other| other.offset < child.offset);
        }
        *known = kept;
        Ok(())
    }

    fn is_wrongly_empty(&mut self, ty: &'static Type, offset: usize) -> Step<bool> {
        /// Containers in containers are looked at again for each level.
        const DEEPEST: usize = 4;
        let (depth, bindings) = (self.cursor.depth, self.cursor.scope.len());
        let outer = self.careful()?.care.last().copied().unwrap_or(Care::Usual);
        let tag = self.open_at(offset)?;
        let is_empty = self.opens_wrongly_empty(ty, &tag, outer, DEEPEST)?;
        self.cursor.depth = depth;
        self.cursor.scope.truncate(bindings);
        Ok(is_empty)
    }

    /// Whether the element that `tag` has just opened says nothing, and may not be so. One that may be empty
    /// says something by being there.
    fn opens_wrongly_empty(&mut self, ty: &'static Type, tag: &Tag<'t>, outer: Care, levels: usize) -> Step<bool> {
        let care = ty.care.within(outer);
        if levels == 0 || ty.fields().is_empty() || ty.is(flag::TEXT | flag::MIXED | flag::EMPTY) {
            return Ok(false);
        }
        // An empty tolerance or conversion has lost something.
        if care == Care::Sealed && !is_list(ty) && !is_counted(ty) {
            return Ok(false);
        }
        let count = ty.as_record().and_then(|record| record.follower).map(|place| place.field);
        let mut is_faulty = !ty.levels().all(Type::is_emptiable);
        for Attribute { local, binding, value, .. } in &self.cursor.attributes {
            let Some(count) =
                count.filter(|count| count.name == *local && *binding == UNBOUND && u64::parse(trim(value)) == Some(0))
            else {
                return Ok(false);
            };
            is_faulty |= count.convention.is_some_and(|counts| counts.read("0", &mut *(count.ty().make)()).is_err());
        }
        loop {
            match self.cursor.item(tag)? {
                Item::End => return Ok(is_faulty),
                Item::Text(text) if trim(&text).is_empty() => {}
                Item::Text(_) | Item::Instruction(_) => return Ok(false),
                Item::Start(child) => {
                    let mut declared = None;
                    ty.each_particle(&mut |field| {
                        declared = declared.or(field.is_named(child.known, child.local).then_some(field))
                    });
                    let Some(field) = declared else { return Ok(false) };
                    if !self.opens_wrongly_empty(field.ty(), &child, care, levels - 1)? {
                        return Ok(false);
                    }
                    self.cursor.close(&child);
                    // Without that member there would be nothing to count.
                    is_faulty |= count.is_some();
                }
            }
        }
    }
}
