//! `xs:ID` and `xs:IDREF`.

use foldhash::HashMap;

use super::faults::Fault;
use super::typings::Typings;
use crate::schema::builtin;
use crate::schema::field::Field;
use crate::schema::node::Node;
use crate::schema::simple::Variety;
use crate::schema::types::{Type, flag};

#[derive(Default)]
pub(super) struct XmlIds {
    /// The position of the element that has each.
    ids: HashMap<String, usize>,
    references: Vec<(usize, String)>,
}

impl XmlIds {
    #[cold]
    pub(super) fn gather(&mut self, element: Node<'_>, at: usize, typings: &Typings, faults: &mut Vec<Fault>) {
        let values = element.attributes().chain(element.value()).chain(typings.attributes(element));
        for value in values.filter(|value| value.ty.is(flag::XML_IDS)) {
            self.add(value.ty, &value.text().unwrap_or_default(), at, faults);
        }
        // A type declares at most one, so only a wildcard can bring a second.
        let is_id = |field: &&Field| field.ty().is_or_restricts(&builtin::ID);
        let admitted = typings.attributes(element).map(|attribute| attribute.field).filter(is_id).count();
        if admitted > 0 && admitted + element.ty.attributes().filter(is_id).count() > 1 {
            faults.push(Fault::SecondIdAttribute { at });
        }
    }

    fn add(&mut self, ty: &'static Type, text: &str, at: usize, faults: &mut Vec<Fault>) {
        match ty.variety() {
            Variety::List(item) => text.split_ascii_whitespace().for_each(|word| self.add(item, word, at, faults)),
            Variety::Union(members) => {
                if let Some(member) = members.iter().find(|member| member.accepts(text)) {
                    self.add(member, text, at, faults);
                }
            }
            // The reader's placeholder for a value that it has reported.
            _ if text.is_empty() => {}
            _ if ty.is_or_restricts(&builtin::IDREF) => self.references.push((at, text.trim().to_owned())),
            _ if ty.is_or_restricts(&builtin::ID) => match self.ids.get(text.trim()) {
                Some(&first) => faults.push(Fault::DuplicateXmlId { at, first, id: text.to_owned() }),
                None => _ = self.ids.insert(text.trim().to_owned(), at),
            },
            _ => {}
        }
    }

    pub(super) fn unresolved(self) -> impl Iterator<Item = Fault> {
        let unresolved = self.references.into_iter().filter(move |(_, id)| !self.ids.contains_key(id));
        unresolved.map(|(at, id)| Fault::UnresolvedXmlId { at, id })
    }
}
