//! A type's whole content model, with what it inherits, and with every reference followed.

use super::{ANY_TYPE, Element, Graph, Occurs, Particle, Substitutions, Term, Wildcard, local};

#[derive(Clone)]
pub(crate) struct Content<'g> {
    pub(crate) occurs: Occurs,
    pub(crate) shape: Shape<'g>,
    /// The type whose own content it is a part of.
    pub(crate) owner: &'g str,
}

#[derive(Clone)]
pub(crate) enum Shape<'g> {
    /// The declaration, and the elements that can stand there.
    Element(&'g Element, Vec<&'g Element>),
    Any(&'g Wildcard),
    Group(Order, Vec<Content<'g>>),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Order {
    Sequence,
    Choice,
    All,
}

static ANYTHING: Wildcard = Wildcard::ANYTHING;

impl<'g> Content<'g> {
    /// An empty sequence for a type without children.
    pub(crate) fn of_type(graph: &'g Graph, substitutions: &Substitutions<'g>, name: &'g str) -> Self {
        if name == ANY_TYPE {
            return Self { occurs: Occurs(0, None), shape: Shape::Any(&ANYTHING), owner: name };
        }
        let levels =
            graph.levels(name).filter_map(|(owner, ty)| Self::of(graph, substitutions, ty.particle.as_ref()?, owner));
        let mut parts: Vec<Self> = levels.filter(|part| !part.is_void()).collect();
        parts.reverse();
        match <[Self; 1]>::try_from(parts) {
            Ok([only]) => only,
            Err(parts) => Self { occurs: Occurs::ONCE, shape: Shape::Group(Order::Sequence, parts), owner: name },
        }
    }

    /// `None` for a particle that may occur no times.
    pub(crate) fn of(
        graph: &'g Graph,
        substitutions: &Substitutions<'g>,
        particle: &'g Particle,
        owner: &'g str,
    ) -> Option<Self> {
        let occurs = Some(particle.occurs).filter(|occurs| occurs.1 != Some(0))?;
        let group = |order, parts: &'g [Particle]| {
            Shape::Group(order, parts.iter().filter_map(|part| Self::of(graph, substitutions, part, owner)).collect())
        };
        let shape = match &particle.term {
            Term::Element(element) => Shape::Element(element, vec![element]),
            Term::Ref(name) => Shape::Element(&graph.elements[name], substitutions.members(&graph.elements[name])),
            Term::Any(wildcard) => Shape::Any(wildcard),
            Term::Group(name) => match Self::of(graph, substitutions, &graph.groups[name], owner)? {
                Self { occurs: Occurs::ONCE, shape, .. } => shape,
                counted => Shape::Group(Order::Sequence, vec![counted]),
            },
            Term::Sequence(parts) => group(Order::Sequence, parts),
            Term::Choice(parts) => group(Order::Choice, parts),
            Term::All(parts) => group(Order::All, parts),
        };
        Some(Self { occurs, shape, owner })
    }

    pub(crate) fn parts(&self) -> &[Self] {
        if let Shape::Group(_, parts) = &self.shape { parts } else { &[] }
    }

    /// Its elements and wildcards.
    pub(crate) fn leaves(&self) -> Vec<&Self> {
        match &self.shape {
            Shape::Group(_, parts) => parts.iter().flat_map(Self::leaves).collect(),
            _ => vec![self],
        }
    }

    pub(crate) fn members(&self) -> &[&'g Element] {
        if let Shape::Element(_, members) = &self.shape { members } else { &[] }
    }

    /// Whether one round of it can do without any element.
    pub(crate) fn has_empty_round(&self) -> bool {
        match &self.shape {
            Shape::Group(Order::Choice, parts) => parts.iter().any(Self::is_emptiable),
            Shape::Group(_, parts) => parts.iter().all(Self::is_emptiable),
            _ => false,
        }
    }

    pub(crate) fn is_emptiable(&self) -> bool {
        self.occurs.0 == 0 || self.has_empty_round()
    }

    /// Whether it allows no element, and asks for none.
    pub(crate) fn is_void(&self) -> bool {
        self.leaves().is_empty() && self.is_emptiable()
    }
}

impl std::fmt::Display for Content<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (&self.shape, self.leaves().first()) {
            (Shape::Element(element, _), _) => f.write_str(local(&element.name)),
            (Shape::Any(_), _) => f.write_str("a wildcard"),
            (Shape::Group(..), None) => f.write_str("an empty group"),
            (Shape::Group(Order::Sequence, _), Some(first)) => write!(f, "the sequence with {first}"),
            (Shape::Group(Order::Choice, _), Some(first)) => write!(f, "the choice with {first}"),
            (Shape::Group(Order::All, _), Some(first)) => write!(f, "the xs:all with {first}"),
        }
    }
}
