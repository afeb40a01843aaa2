//! The bodies of generated methods.

use std::fmt;

use super::quantity::{Number, Quantity};
use crate::qif::roles::Role;
use crate::schema::field::Kind;
use crate::schema::node::Node;
use crate::schema::object::Object;
use crate::schema::part::{Access, Part};
use crate::schema::types::Type;

pub fn display(node: Node<'_>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let unit = node.attribute_where(|field| matches!(Role::of(field), Some(Role::Unit(_)))).and_then(Node::text);
    match Number::of(node) {
        Some(number) => number.show(unit.as_deref(), f),
        None => f.write_str("NaN"),
    }
}

pub fn from_quantity<T: Object, D>(quantity: &Quantity<D>) -> T {
    let mut value = T::blank(usize::MAX);
    fill(T::table(), &mut value, &quantity.number.rounded(), quantity.unit.name());
    value
}

fn fill(ty: &'static Type, part: &mut dyn Part, number: &Number, unit: &str) {
    for (slot, field) in ty.fields().iter().enumerate() {
        let text = match (field.kind, Role::of(field), field.name) {
            (Kind::Base | Kind::Text, ..) => Some(String::new()),
            (_, Some(Role::Unit(_)), _) => Some(unit.to_owned()),
            (.., "combinedUncertainty") => number.uncertainty.as_ref().map(ToString::to_string),
            (.., "meanError") => number.mean_error.as_ref().map(ToString::to_string),
            (.., "decimalPlaces") => number.places.map(|places| places.to_string()),
            (.., "significantFigures") => number.figures.map(|figures| figures.to_string()),
            _ => None,
        };
        let Some((text, item)) = text.and_then(|text| Some((text, part.part_mut(slot, Access::ADD)?))) else {
            continue;
        };
        match field.kind {
            Kind::Base => fill(field.ty(), item, number, unit),
            Kind::Text => item.cast_mut().into_iter().for_each(|value| number.value.clone_into(value)),
            _ => _ = field.ty().parse(&text, item),
        }
    }
}
