//! Trait impls, and calls of the runtime's macros for sets of methods.

use super::methods::wrappers;
use super::{Emitter, call_with_lines};
use crate::api::{Ability, Hold, Item, Member};

impl Emitter<'_> {
    pub(super) fn abilities(&self, item: &Item) -> String {
        item.abilities.iter().map(|ability| self.ability(item, ability)).collect()
    }

    fn ability(&self, item: &Item, ability: &Ability) -> String {
        let name = &item.rust;
        let call = |call: &str, rest: &str| format!("rt::{call}!({name}{rest});\n");
        match ability {
            Ability::Document(element) => self.document(item, element),
            Ability::IdSource => call("id_source", ""),
            Ability::Extensible => format!("impl t::Extensible for {name} {{}}\n"),
            Ability::AllOptional => {
                let fields: String =
                    item.members().iter().map(|member| format!("        {}: None,\n", member.rust)).collect();
                format!(
                    "impl t::AllOptional for {name} {{\n    const NONE: &'static Self = &Self {{\n{fields}    }};\n}}\n"
                )
            }
            Ability::DerefToBase(base) => call("deref", &format!(".base: {}", self.spell(base))),
            Ability::DerefToList => {
                let lists = item.members().iter().filter(|member| member.is_content());
                lists
                    .map(|list| call("deref", &format!(".{}: {}", list.rust, list.rust_type(&|key| self.spell(key)))))
                    .collect()
            }
            Ability::DerefToHead(head) => call("deref", &format!(": {}", self.spell(head))),
            Ability::FromParameter => {
                let parameters = item.constructor().into_iter().flat_map(|(only, _)| only);
                parameters.map(|only| self.conversion(name, only)).collect()
            }
            Ability::FromVariants(converting) => {
                let entry = |variant: &Member| {
                    let by: String = wrappers(variant).iter().map(|function| format!(" => {function}")).collect();
                    format!("{}({}){by}", variant.rust, self.spell(&variant.ty))
                };
                let variants = item.members().iter().filter(|variant| converting.contains(&variant.rust));
                call_with_lines("from_variants", name, variants.map(entry))
            }
            Ability::Default => forwarding(&format!("impl Default for {name}"), "default()", "new()"),
            Ability::Reference => call("reference", ""),
            Ability::Measure { dimension: None, .. } => call("measure", ""),
            Ability::Measure { dimension: Some(dimension), is_constructible } => {
                call("measure", &format!(": {dimension}{}", if *is_constructible { ", from" } else { "" }))
            }
            Ability::Coordinates { dimension, length } => call("coordinates", &format!(": {dimension}, {length}")),
            Ability::BinaryArray => call("array", ": binary"),
            Ability::TextArray { item } => call("array", &format!(": text {item}")),
            Ability::EitherArray { item, text, binary } => call("array", &format!(": either {item}, {text}, {binary}")),
            Ability::Points => call("array", ": points"),
        }
    }

    /// `From` whatever the constructor takes for its only parameter.
    fn conversion(&self, name: &str, parameter: &Member) -> String {
        let ty = self.spell(&parameter.ty);
        let (generics, source) = match (parameter.hold, self.api.is_taken_plainly(&parameter.ty)) {
            (Hold::Repeated, true) => (format!("<Given: IntoIterator<Item = {ty}>>"), "Given"),
            (Hold::Repeated, false) => (format!("<Given: IntoIterator<Item: Into<{ty}>>>"), "Given"),
            (_, true) => (String::new(), &*ty),
            (_, false) => (format!("<Given: Into<{ty}>>"), "Given"),
        };
        forwarding(
            &format!("impl{generics} From<{source}> for {name}"),
            &format!("from(value: {source})"),
            "new(value)",
        )
    }
}

/// An impl whose one function calls the constructor.
fn forwarding(head: &str, function: &str, call: &str) -> String {
    format!("{head} {{\n    #[inline]\n    fn {function} -> Self {{\n        Self::{call}\n    }}\n}}\n")
}
