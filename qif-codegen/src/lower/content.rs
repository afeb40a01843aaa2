//! Content models. A group gets a type of its own only where plain fields would allow what the
//! schema does not.

use super::Lowering;
use crate::Result;
use crate::api::{Body, Item, Kind, Member, Origin, naming};
use crate::graph::{ANY_TYPE, Element, Name, Occurs, Particle, Term, Wildcard, local};

/// The complex type whose content is being lowered.
pub(super) struct Owner<'o> {
    pub(super) xsd: &'o Name,
    pub(super) file: &'o str,
    /// What the names of its groups start with.
    pub(super) stem: String,
    pub(super) base: Option<&'o Name>,
}

/// A particle without references, and without nesting that makes no difference.
#[derive(Clone)]
pub(super) struct Model<'g> {
    occurs: Occurs,
    shape: Shape<'g>,
}

#[derive(Clone)]
enum Shape<'g> {
    Element(&'g Element),
    Head(&'g Element),
    Any(&'g Wildcard),
    Sequence(Vec<Model<'g>>),
    Choice(Vec<Model<'g>>),
    All(Vec<Model<'g>>),
}

impl<'g> Model<'g> {
    pub(super) fn only_choice(&self) -> Option<&[Self]> {
        match &self.shape {
            Shape::Choice(branches) if self.occurs == Occurs::ONCE && !branches.is_empty() => Some(branches),
            _ => None,
        }
    }

    /// What it is called: its first element, or of a choice the first in the alphabet.
    fn lead(&self) -> String {
        match &self.shape {
            Shape::Element(element) | Shape::Head(element) => naming::snake(local(&element.name)),
            Shape::Any(_) => "any".to_owned(),
            Shape::Sequence(parts) => parts.first().map(Self::lead).unwrap_or_default(),
            Shape::Choice(parts) | Shape::All(parts) => parts.iter().map(Self::lead).min().unwrap_or_default(),
        }
    }
}

/// The group's one part in its place, where their numbers of occurrences can be told as one.
fn unwrapped<'g>(outer: Occurs, inner: &Model<'g>) -> Option<Model<'g>> {
    let occurs = match (outer, inner.occurs) {
        (Occurs::ONCE, occurs) | (occurs, Occurs::ONCE) => occurs,
        (Occurs(least, most), Occurs(inner_least @ (0 | 1), inner_most)) => {
            Occurs(least * inner_least, most.zip(inner_most).and_then(|(a, b)| a.checked_mul(b)))
        }
        (Occurs(least @ 1.., _), Occurs(inner_least, None)) => Occurs(least.checked_mul(inner_least)?, None),
        _ => return None,
    };
    Some(Model { occurs, shape: inner.shape.clone() })
}

impl<'g> Lowering<'g> {
    /// `None` for a particle that allows no element.
    pub(super) fn model<'p>(&self, particle: &'p Particle) -> Option<Model<'p>>
    where
        'g: 'p,
    {
        let mut occurs = Some(particle.occurs).filter(|occurs| occurs.1 != Some(0))?;
        let spliced = |parts: &'p [Particle], is_choice: bool| -> Vec<Model<'p>> {
            let inside = |part: Model<'p>| match (part.shape, is_choice) {
                (Shape::Sequence(inner), false) | (Shape::Choice(inner), true) if part.occurs == Occurs::ONCE => inner,
                (shape, _) => vec![Model { occurs: part.occurs, shape }],
            };
            parts.iter().filter_map(|part| self.model(part)).flat_map(inside).collect()
        };
        let shape = match &particle.term {
            Term::Element(element) => Shape::Element(element),
            Term::Ref(name) => {
                let element = &self.graph.elements[name];
                if self.stands_alone(element) { Shape::Element(element) } else { Shape::Head(element) }
            }
            Term::Any(wildcard) => Shape::Any(wildcard),
            Term::Group(name) => Shape::Sequence(vec![self.model(&self.graph.groups[name])?]),
            Term::Sequence(parts) => Shape::Sequence(Some(spliced(parts, false)).filter(|parts| !parts.is_empty())?),
            Term::All(parts) => Shape::All(Some(spliced(parts, false)).filter(|parts| !parts.is_empty())?),
            Term::Choice(parts) => {
                // An empty branch lets the whole choice be left out.
                if parts.iter().any(|part| part.occurs.1 != Some(0) && self.model(part).is_none()) {
                    occurs.0 = 0;
                }
                Shape::Choice(Some(spliced(parts, true)).filter(|parts| !parts.is_empty() || occurs.0 > 0)?)
            }
        };
        let only = match &shape {
            Shape::Sequence(parts) | Shape::Choice(parts) | Shape::All(parts) if parts.len() == 1 => {
                unwrapped(occurs, &parts[0])
            }
            _ => None,
        };
        Some(only.unwrap_or(Model { occurs, shape }))
    }

    /// The content fields of a struct.
    pub(super) fn fields(&mut self, owner: &Owner<'_>, model: &Model<'_>, item: &mut Item) -> Result<Vec<Member>> {
        let (parts, is_unordered) = match &model.shape {
            Shape::Sequence(parts) if model.occurs == Occurs::ONCE => (&parts[..], false),
            Shape::All(parts) if model.occurs == Occurs::ONCE => (&parts[..], true),
            _ => (std::slice::from_ref(model), false),
        };
        let inherits_choice = owner.base.is_some_and(|base| {
            self.api.levels(base).flat_map(|(_, level)| level.members()).any(|member| member.rust == "choice")
        });
        let is_sole = !inherits_choice
            && parts
                .iter()
                .filter(|part| matches!(part.shape, Shape::Choice(_)) && self.array_name(part).is_none())
                .count()
                == 1;
        let mut members = parts.iter().map(|part| self.member(owner, part, is_sole)).collect::<Result<Vec<_>>>()?;
        if is_unordered {
            item.flags.insert("UNORDERED".to_owned());
            members.push(Member::new(Kind::Note, "order", "rt:ElementOrder"));
        }
        Ok(members)
    }

    pub(super) fn choice(&mut self, owner: &Owner<'_>, branches: &[Model<'_>]) -> Result<Body> {
        let mut variants =
            branches.iter().map(|branch| self.member(owner, branch, false)).collect::<Result<Vec<_>>>()?;
        for (variant, branch) in
            variants.iter_mut().zip(branches).filter(|(_, branch)| matches!(branch.shape, Shape::Sequence(_)))
        {
            variant.rust = branch.lead();
        }
        self.name_variants(owner.xsd, &mut variants)?;
        Ok(Body::Choice { variants, blank: 0 })
    }

    /// For a choice between the text and binary form of one array, the name of the text form.
    fn array_name(&self, model: &Model<'_>) -> Option<String> {
        let Shape::Choice(branches) = &model.shape else { return None };
        let [Model { shape: Shape::Element(a), .. }, Model { shape: Shape::Element(b), .. }] = &branches[..] else {
            return None;
        };
        let is_binary = |element: &Element| {
            self.graph
                .attributes_of(&element.ty)
                .iter()
                .any(|attribute| attribute.name == self.profile.item_size_attribute)
        };
        [(a, b), (b, a)]
            .iter()
            .find(|(text, binary)| !is_binary(text) && is_binary(binary))
            .map(|(text, _)| naming::snake(local(&text.name)))
    }

    /// `is_sole` says that this is the only choice among its siblings.
    fn member(&mut self, owner: &Owner<'_>, model: &Model<'_>, is_sole: bool) -> Result<Member> {
        let member = match &model.shape {
            Shape::Element(element) => self.element(element)?,
            Shape::Head(head) => self.substitution_group(head)?,
            Shape::Any(wildcard) => Member::new(Kind::Any((*wildcard).clone()), "any", ANY_TYPE),
            Shape::Choice(branches) => {
                let mut leads: Vec<String> = branches.iter().map(Model::lead).collect();
                leads.sort();
                let (field, suffix) = match (self.array_name(model), &leads[..]) {
                    (Some(array), _) => (array.clone(), format!("{array}_array")),
                    (None, [a, b]) if !is_sole => (format!("{a}_or_{b}"), format!("{a}_or_{b}")),
                    (None, [first, ..]) if !is_sole => (format!("{first}_or_other"), format!("{first}_or_other")),
                    _ => ("choice".to_owned(), "choice".to_owned()),
                };
                let (key, mut item) = self.group_item(owner, &suffix);
                item.body = self.choice(owner, branches)?;
                self.api.items.insert(key.clone(), item);
                Member::new(Kind::Group, field, key)
            }
            Shape::Sequence(_) | Shape::All(_) => {
                let field = format!("{}_group", model.lead());
                let (key, mut item) = self.group_item(owner, &field);
                let inner = Owner { stem: item.rust.clone(), base: None, ..*owner };
                let own_choice = matches!(&model.shape, Shape::Sequence(parts) if parts.iter().any(|part| matches!(part.shape, Shape::Choice(_))));
                let mut members = self.fields(
                    if own_choice { &inner } else { owner },
                    &Model { occurs: Occurs::ONCE, ..model.clone() },
                    &mut item,
                )?;
                self.name_fields(owner.xsd, &mut members)?;
                self.api.items.insert(key.clone(), Item { body: Body::Struct(members), ..item });
                Member::new(Kind::Group, field, key)
            }
        };
        Ok(Member { occurs: model.occurs, ..member })
    }

    /// Reserves the item for a group. One that is led by the same element as an earlier group of the
    /// owner is an inner or a later one, and is called `other`.
    fn group_item(&mut self, owner: &Owner<'_>, suffix: &str) -> (String, Item) {
        let mut stem = owner.stem.clone() + &naming::camel(suffix);
        while self.api.items.contains_key(&format!("{}#{stem}", owner.xsd)) {
            stem.insert_str(owner.stem.len(), "Other");
        }
        let key = format!("{}#{stem}", owner.xsd);
        let item = self.item(owner.xsd, owner.file, Origin::ModelGroup, stem);
        self.api.items.insert(key.clone(), item.clone());
        (key, item)
    }
}
