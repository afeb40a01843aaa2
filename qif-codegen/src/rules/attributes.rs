//! The attributes of a type or a group, taken together.

use std::collections::BTreeMap;

use super::{Breach, Checker, shown};
use crate::graph::{Attribute, Attributes, Block, Wildcard};

/// All the attributes of a type or a group.
pub(super) struct Uses<'g> {
    pub(super) declared: Vec<&'g Attribute>,
    pub(super) wildcard: Option<Wildcard>,
}

/// XSD 1.0 can except only no namespace, or that and one other.
fn is_expressible(wildcard: &Wildcard) -> bool {
    !wildcard.except
        || matches!(&wildcard.namespaces[..], [] | [_] | [_, _] if wildcard.namespaces.first().is_none_or(String::is_empty))
}

impl<'g> Checker<'g> {
    pub(super) fn uses_of(&self, ty: &str) -> Uses<'g> {
        Uses { declared: self.graph.attributes_of(ty), wildcard: self.graph.wildcard_of(ty) }
    }

    pub(super) fn uses_in(&self, list: &'g Attributes) -> Uses<'g> {
        Uses { declared: self.graph.expand(list), wildcard: self.graph.wildcard_in(list) }
    }

    /// `all` is what the list comes to, with the attributes that it has `inherited` by extension.
    pub(super) fn attribute_list(
        &self,
        rule: &'static str,
        list: &'g Attributes,
        inherited: &[&'g Attribute],
        all: &Uses<'g>,
    ) -> Vec<Breach> {
        let mut seen: BTreeMap<&str, &Attribute> =
            inherited.iter().map(|attribute| (&*attribute.name, *attribute)).collect();
        let grouped =
            list.groups.iter().flat_map(|group| self.graph.expand(&self.graph.attribute_groups[group].attributes));
        let is_global =
            |attribute: &Attribute| attribute.written.reference.is_some() || attribute.written.place.is_none();
        let mut breaches = Vec::new();
        for attribute in list.uses.iter().chain(grouped) {
            let first = *seen.entry(&attribute.name).or_insert(attribute);
            if !(std::ptr::eq(first, attribute) || (is_global(first) && is_global(attribute))) {
                breaches.push((rule, format!("it has the attribute {} twice", shown(&attribute.name))));
            }
        }
        if let [first, second, ..] =
            all.declared.iter().filter(|attribute| self.is_id(&attribute.ty)).collect::<Vec<_>>()[..]
        {
            breaches.push((rule, format!("{} and {} are both of type xs:ID", shown(&first.name), shown(&second.name))));
        }
        if self.graph.wildcard_in(list).is_some_and(|own| !is_expressible(&own)) {
            breaches
                .push(("cos-aw-intersect", "no wildcard says what its attribute wildcards have in common".to_owned()));
        } else if all.wildcard.as_ref().is_some_and(|all| !is_expressible(all)) {
            breaches
                .push(("cos-aw-union", "no wildcard says what its attribute wildcard and its base's allow".to_owned()));
        }
        breaches
    }

    /// Why `own` is no restriction of `base`.
    pub(super) fn wider_attributes(&self, own: &Uses<'g>, base: &Uses<'g>) -> Vec<String> {
        let named =
            |uses: &Uses<'g>, name: &str| uses.declared.iter().copied().find(|attribute| attribute.name == name);
        let mut found = Vec::new();
        for attribute in &own.declared {
            let why = match named(base, &attribute.name) {
                None if base
                    .wildcard
                    .as_ref()
                    .is_some_and(|wildcard| wildcard.allows(self.graph.uri(&attribute.name))) =>
                {
                    continue;
                }
                None => "is not allowed",
                Some(other) if other.required && !attribute.required => "is required",
                Some(other) if !self.graph.derives(&attribute.ty, &other.ty, &Block::default()) => {
                    "has a type that its own is not derived from"
                }
                Some(other) if !self.keeps_fixed(&other.ty, attribute.fixed.as_ref(), other.fixed.as_ref()) => {
                    "has another fixed value"
                }
                Some(_) => continue,
            };
            found.push(format!("in its base, the attribute {} {why}", shown(&attribute.name)));
        }
        let lacking = base.declared.iter().filter(|other| other.required && named(own, &other.name).is_none());
        found.extend(lacking.map(|other| format!("in its base, the attribute {} is required", shown(&other.name))));
        let is_narrower = |own: &Wildcard| {
            base.wildcard.as_ref().is_some_and(|base| own.is_within(base) && own.process <= base.process)
        };
        if own.wildcard.as_ref().is_some_and(|own| !is_narrower(own)) {
            found.push("its attribute wildcard allows more, or checks less, than its base does".to_owned());
        }
        found
    }
}
