//! What later stages rely on: every name resolves, and nothing is defined in terms of itself.

use std::collections::{BTreeMap, BTreeSet};

use super::{ANY_TYPE, Attributes, Element, Graph, Name, Particle, SimpleType, Term, local};
use crate::builtin;

/// XSD's symbol spaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Space {
    Type,
    Element,
    Attribute,
    Group,
    AttributeGroup,
    Constraint,
}

impl std::fmt::Display for Space {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Type => "type",
            Self::Element => "element",
            Self::Attribute => "attribute",
            Self::Group => "group",
            Self::AttributeGroup => "attribute group",
            Self::Constraint => "key",
        })
    }
}

pub(crate) type Subject = (Space, Name);
type Checked = Result<(), (Subject, String)>;

/// Far beyond real schemas, and what the generator's recursion can safely follow.
const LONGEST_CHAIN: usize = 100;

/// Refuses a chain of `next` that comes back to itself, or is absurdly long.
fn acyclic<'g>(
    space: Space,
    what: &str,
    names: impl Iterator<Item = &'g Name>,
    next: &dyn Fn(&str) -> Vec<&'g Name>,
) -> Checked {
    fn depth<'g>(
        name: &'g Name,
        path: &mut Vec<&'g Name>,
        known: &mut BTreeMap<&'g Name, usize>,
        next: &dyn Fn(&str) -> Vec<&'g Name>,
    ) -> Option<usize> {
        if let Some(depth) = known.get(name) {
            return Some(*depth);
        }
        let is_cycle = path.contains(&name);
        path.push(name);
        if is_cycle || path.len() > LONGEST_CHAIN {
            return None;
        }
        let deepest =
            next(name).into_iter().try_fold(0, |deepest, inner| Some(depth(inner, path, known, next)?.max(deepest)))?;
        (deepest < LONGEST_CHAIN).then(|| {
            path.pop();
            known.insert(name, deepest + 1);
            deepest + 1
        })
    }
    let mut known = BTreeMap::new();
    for name in names {
        let mut path = Vec::new();
        if depth(name, &mut path, &mut known, next).is_none() {
            let last = path.last().copied().unwrap_or(name);
            let cycle: Vec<&str> = path.iter().skip_while(|step| **step != last).map(|step| local(step)).collect();
            let message = match cycle.len() {
                1 => format!("the {what} of {} is more than {LONGEST_CHAIN} deep", local(name)),
                _ => format!("circular {what}: {}", cycle.join(" -> ")),
            };
            return Err(((space, last.clone()), message));
        }
    }
    Ok(())
}

impl Graph {
    pub(crate) fn is_simple(&self, name: &str) -> bool {
        self.simple_types.contains_key(name) || builtin::find(name).is_some()
    }

    pub(crate) fn is_type(&self, name: &str) -> bool {
        self.is_simple(name) || self.complex_types.contains_key(name) || name == ANY_TYPE
    }

    pub(crate) fn check_cycles(&self) -> Checked {
        acyclic(Space::Type, "derivation", self.simple_types.keys().chain(self.complex_types.keys()), &|name| {
            let simple = self.simple_types.get(name).into_iter().flat_map(SimpleType::sources);
            simple.chain(self.complex_types.get(name).and_then(|ty| ty.base())).collect()
        })?;
        acyclic(Space::Element, "substitution group", self.elements.keys(), &|name| {
            self.elements.get(name).and_then(|element| element.substitutes.as_ref()).into_iter().collect()
        })?;
        acyclic(Space::AttributeGroup, "attribute group", self.attribute_groups.keys(), &|name| {
            self.attribute_groups.get(name).into_iter().flat_map(|group| &group.attributes.groups).collect()
        })?;
        acyclic(Space::Group, "group", self.groups.keys(), &|name| {
            let mut inner = Vec::new();
            self.groups.get(name).into_iter().for_each(|group| {
                group
                    .walk(&mut |part| inner.extend(if let Term::Group(name) = &part.term { Some(name) } else { None }));
            });
            inner
        })
    }

    pub(crate) fn check(&self) -> Checked {
        self.check_cycles()?;
        let within = |space, name: &Name, result: Result<(), String>| {
            result.map_err(|why| {
                (
                    (space, name.clone()),
                    format!(
                        "in the {space} {}: {why}",
                        local(name).replacen('/', "of ", usize::from(local(name).starts_with('/')))
                    ),
                )
            })
        };
        for (name, ty) in &self.simple_types {
            let ways = usize::from(ty.restricts.is_some())
                + usize::from(ty.list_of.is_some())
                + usize::from(!ty.union_of.is_empty());
            within(Space::Type, name, require(ways == 1, || "expected one restriction, list or union".to_owned()))?;
            within(Space::Type, name, ty.sources().try_for_each(|inner| self.simple(inner)))?;
        }
        for (name, ty) in &self.complex_types {
            let base = ty.base().filter(|base| !self.complex_types.contains_key(*base));
            within(Space::Type, name, base.map_or(Ok(()), |base| Err(format!("{} is no complex type", local(base)))))?;
            within(Space::Type, name, ty.text.iter().try_for_each(|text| self.simple(text)))?;
            within(Space::Type, name, self.check_attributes(&ty.attributes))?;
            within(Space::Type, name, ty.particle.iter().try_for_each(|particle| self.check_particle(particle)))?;
        }
        self.groups.iter().try_for_each(|(name, group)| within(Space::Group, name, self.check_particle(group)))?;
        self.attribute_groups.iter().try_for_each(|(name, group)| {
            within(Space::AttributeGroup, name, self.check_attributes(&group.attributes))
        })?;
        self.attributes
            .iter()
            .try_for_each(|(name, attribute)| within(Space::Attribute, name, self.simple(&attribute.ty)))?;
        self.elements
            .iter()
            .try_for_each(|(name, element)| within(Space::Element, name, self.check_element(element)))?;

        let constraints: Vec<_> = self.all_elements().into_iter().flat_map(|element| &element.constraints).collect();
        let keys: BTreeSet<_> =
            constraints.iter().filter(|key| key.refers.is_none()).map(|key| (&key.name, key.fields.len())).collect();
        constraints.iter().try_for_each(|keyref| {
            let broken = keyref.refers.as_ref().filter(|key| !keys.contains(&(key, keyref.fields.len())));
            within(
                Space::Constraint,
                &keyref.name,
                broken.map_or(Ok(()), |key| Err(format!("{} is no key with as many fields", local(key)))),
            )
        })
    }

    fn simple(&self, name: &str) -> Result<(), String> {
        require(self.is_simple(name), || format!("{} is no simple type", local(name)))
    }

    fn check_attributes(&self, attributes: &Attributes) -> Result<(), String> {
        attributes.uses.iter().try_for_each(|attribute| self.simple(&attribute.ty))?;
        attributes.groups.iter().try_for_each(|group| {
            require(self.attribute_groups.contains_key(group), || format!("{group} is no attribute group"))
        })
    }

    fn check_element(&self, element: &Element) -> Result<(), String> {
        require(self.is_type(&element.ty), || format!("{} is no type", element.ty))?;
        element
            .substitutes
            .iter()
            .try_for_each(|head| require(self.elements.contains_key(head), || format!("{head} is no element")))
    }

    fn check_particle(&self, particle: &Particle) -> Result<(), String> {
        match &particle.term {
            Term::Element(element) => self.check_element(element),
            Term::Ref(name) => require(self.elements.contains_key(name), || format!("{name} is no element")),
            Term::Group(name) => require(self.groups.contains_key(name), || format!("{name} is no group")),
            Term::Sequence(parts) | Term::Choice(parts) | Term::All(parts) => {
                parts.iter().try_for_each(|part| self.check_particle(part))
            }
            Term::Any(_) => Ok(()),
        }
    }
}

fn require(holds: bool, why: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(why()) }
}
