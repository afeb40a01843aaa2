//! What a type may hold, by name, for a tool that rewrites a document.

use std::hash::{Hash, Hasher};

use super::roles::Role;
use crate::schema::field::Kind;
use crate::schema::globals::Schema;
use crate::schema::node::Node;
use crate::schema::simple::Variety;
use crate::schema::types::Type;
use crate::value::decimal::Decimal;
use crate::value::facets::Primitive;

#[derive(Clone, Copy)]
pub struct Outline(&'static Type);

impl PartialEq for Outline {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Outline {}

impl Hash for Outline {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

impl Outline {
    pub fn named(schema: &'static Schema, namespace: &str, name: &str) -> Option<Self> {
        schema.named_type(namespace, name).map(Self)
    }

    pub fn of(node: Node<'_>) -> Self {
        Self(node.ty)
    }

    /// Whether its text is numbers that need not be whole, or bytes that may be such.
    pub fn holds_reals(self) -> bool {
        fn is_real(ty: &'static Type) -> bool {
            match ty.variety() {
                Variety::List(item) => is_real(item),
                Variety::Atomic(Primitive::Decimal) => (ty.make)().cast::<Decimal>().is_some(),
                variety => {
                    matches!(variety, Variety::Atomic(Primitive::Double | Primitive::Float | Primitive::Base64Binary))
                }
            }
        }
        self.0.text_type().is_some_and(is_real)
    }

    /// Its name, and then that of each type that it is derived from.
    pub fn lineage(self) -> impl Iterator<Item = &'static str> {
        self.0.lineage().map(|ty| ty.name)
    }

    /// Each child's name and type, and a rank by which children can be put in the schema's order.
    pub fn children(self) -> Vec<(&'static str, Self, usize)> {
        fn add(
            ty: &'static Type,
            is_repeated: bool,
            found: &mut Vec<(&'static str, Outline, usize)>,
            rank: &mut usize,
        ) {
            for field in ty.fields() {
                match field.kind {
                    Kind::Base | Kind::Group => add(field.ty(), is_repeated || field.max > 1, found, rank),
                    Kind::Element if !field.is_abstract => found.push((field.name, Outline(field.ty()), *rank)),
                    _ => {}
                }
                *rank += usize::from(!is_repeated);
            }
        }
        let mut found = Vec::new();
        add(self.0, false, &mut found, &mut 0);
        found
    }

    pub fn attributes(self) -> impl Iterator<Item = (&'static str, Self)> {
        self.0.attributes().map(|field| (field.name, Self(field.ty())))
    }

    pub fn has_attribute(self, name: &str) -> bool {
        self.0.attributes().any(|field| field.name == name)
    }

    /// The attribute that counts, and the children that it counts unless it counts all.
    pub fn count(self) -> Option<(&'static str, &'static [&'static str])> {
        self.0.attributes().find_map(|field| match Role::of(field)? {
            Role::Count(rule) => Some((field.name, rule.of)),
            _ => None,
        })
    }
}
