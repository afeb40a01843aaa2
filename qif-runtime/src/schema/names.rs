//! Qualified names as values. Their text does not say which namespace they are in, so what facets and fixed
//! values ask of that is checked here, on the value.

use super::field::Field;
use super::part::Part;
use super::simple::{Facet, Variety};
use super::types::{Type, flag};
use crate::xml::qname::QName;

/// The prefixes in a schema's literal, each with its namespace.
pub type Prefixes = &'static [(&'static str, &'static str)];

pub(crate) fn resolve(name: &mut QName, prefixes: Prefixes) {
    if let Some((_, uri)) = prefixes.iter().find(|(prefix, _)| *prefix == name.prefix) {
        (*uri).clone_into(&mut name.namespace);
    }
}

impl Type {
    pub(crate) fn each_name(&self, part: &mut dyn Part, visit: &mut dyn FnMut(&mut QName)) {
        if let Some(simple) = self.as_simple().filter(|_| self.is(flag::HAS_QNAME)) {
            simple.codec.each_name(part, visit);
        }
    }

    pub(crate) fn names(&self, part: &dyn Part) -> Vec<QName> {
        let mut names = Vec::new();
        if let Some(simple) = self.as_simple().filter(|_| self.is(flag::HAS_QNAME)) {
            let mut copy = (self.make)();
            simple.codec.copy(part, &mut *copy);
            simple.codec.each_name(&mut *copy, &mut |name| names.push(name.clone()));
        }
        names
    }

    fn enumerates(&'static self, name: &QName) -> bool {
        let item = if let Variety::List(item) = self.variety() { item } else { self };
        item.facets().all(|facet| match facet {
            Facet::Names(names) => names.contains(&(&*name.namespace, &*name.local)),
            _ => true,
        })
    }
}

impl Field {
    /// Reads the default or fixed value. False if it is no value of `ty`.
    pub(crate) fn read_literal(&self, ty: &'static Type, into: &mut dyn Part) -> bool {
        let is_read = self.value.is_some_and(|text| ty.parse(text, into));
        ty.each_name(into, &mut |name| resolve(name, self.prefixes));
        is_read
    }

    /// Whether a value has the names that the default or fixed value has.
    pub(crate) fn has_own_names(&self, ty: &'static Type, part: &dyn Part) -> bool {
        let mut own = (ty.make)();
        self.read_literal(ty, &mut *own);
        ty.names(&*own) == ty.names(part)
    }

    /// Why a value whose text is right is not allowed, if it is not.
    pub(crate) fn wrong_name(&self, ty: &'static Type, part: &dyn Part) -> Option<String> {
        let is_wrong = |name: &QName| !ty.enumerates(name) || (self.fixed && !self.has_own_names(ty, part));
        let name = ty.names(part).into_iter().find(is_wrong)?;
        Some(format!("{name} is in the namespace {:?}, and the schema allows it only in another", name.namespace))
    }
}
