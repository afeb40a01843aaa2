//! Doc comments, made from structure. Annotation prose is added only when asked for.

use proc_macro2::TokenStream;
use quote::quote;

use super::Emitter;
use crate::api::{Body, Does, Facet, Item, Key, Kind, Member, Origin, Role};
use crate::graph::{Occurs, local};

/// Text from a schema, as code that no character of it can break out of.
pub(super) fn verbatim(text: &str) -> String {
    let text: String = text
        .chars()
        .map(|letter| {
            if letter.is_control() || letter == '`' || !letter.is_ascii() && !letter.is_alphanumeric() {
                '?'
            } else {
                letter
            }
        })
        .collect();
    if text.trim().is_empty() { "empty".to_owned() } else { format!("`{text}`") }
}

pub(super) fn comment(text: &str) -> TokenStream {
    let lines = text.split('\n').map(|line| if line.is_empty() { String::new() } else { format!(" {line}") });
    quote!(#(#[doc = #lines])*)
}

impl Emitter<'_> {
    fn with_prose(&self, text: String, prose: &str) -> TokenStream {
        if !self.options.annotations || prose.trim().is_empty() {
            return comment(&text);
        }
        let escaped = |letter: char| {
            if letter.is_ascii_punctuation() && !matches!(letter, '.' | ',') {
                format!("\\{letter}")
            } else {
                letter.to_string()
            }
        };
        let words: Vec<String> = prose.split_whitespace().map(|word| word.chars().map(escaped).collect()).collect();
        comment(&format!("{text}\n\n{}", words.join(" ")))
    }

    pub(super) fn item_docs(&self, item: &Item) -> TokenStream {
        let name = verbatim(local(&item.xsd).trim_start_matches('/'));
        let file = verbatim(&self.api.modules[&item.module].file);
        let mut text = match item.origin {
            Origin::NamedType if item.is("ABSTRACT") => format!("The abstract {name} of {file}."),
            Origin::NamedType => format!("{name} of {file}."),
            Origin::AnonymousType => format!("The type of {name} in {file}."),
            Origin::SubstitutionGroup => format!("An element that can stand for {name} of {file}."),
            Origin::AttributeGroup => format!("The attribute group {name} of {file}."),
            Origin::ModelGroup => format!("A part of the content of {name}."),
        };
        let facets: Vec<String> =
            item.simple().iter().flat_map(|simple| &simple.facets).map(|facet| self.facet_words(facet)).collect();
        if !facets.is_empty() {
            text += &format!(" Reading and writing check: {}.", facets.join(", "));
        }
        let docs = self.with_prose(text, &item.prose);
        let alias = local(&item.xsd);
        let has_alias = matches!(item.origin, Origin::NamedType | Origin::SubstitutionGroup | Origin::AttributeGroup)
            && alias != item.rust;
        if has_alias { quote!(#docs #[doc(alias = #alias)]) } else { docs }
    }

    fn facet_words(&self, facet: &Facet) -> String {
        match facet {
            Facet::Size(name, size) => format!("{name} {size}"),
            Facet::Bound(name, bound) => format!("{name} {}", verbatim(bound)),
            Facet::Enumeration(values) => {
                format!("one of {}", values.iter().map(|value| verbatim(value)).collect::<Vec<_>>().join(" "))
            }
            Facet::Names(_) => "each in the schema's namespace for it".to_owned(),
            Facet::Pattern { source, .. } => format!("pattern {}", verbatim(source)),
            Facet::ValueOf(base) => format!("a value of {}", verbatim(local(base))),
        }
    }

    /// Rustdoc shows the methods that `Deref` reaches, but not the fields.
    fn inherited(&self, base: &str) -> String {
        let line = |(key, level): (&Key, &Item)| {
            let own = level.members().iter().filter(|member| member.kind != Kind::Base);
            let fields: Vec<String> = own.map(|member| format!("`{}`", member.rust)).collect();
            (matches!(level.body, Body::Struct(_)) && !fields.is_empty())
                .then(|| format!("\n- from [`{}`]: {}", self.spell(key), fields.join(", ")))
        };
        let lines: String = self.api.levels(base).filter_map(line).collect();
        format!("What it inherits, which `Deref` also reaches{}{lines}", if lines.is_empty() { '.' } else { ':' })
    }

    pub(super) fn member_docs(&self, owner: &Item, member: &Member) -> TokenStream {
        let name = verbatim(member.local());
        let mut text = match &member.kind {
            Kind::Base => return comment(&self.inherited(&member.ty)),
            Kind::Attribute => format!("The attribute {name}"),
            Kind::Attributes => return comment(&format!("The attributes of {name}.")),
            Kind::AnyAttribute(_) => "Attributes that the schema leaves open".to_owned(),
            Kind::Text => "The text".to_owned(),
            Kind::Element => name,
            Kind::Group if !member.xsd.is_empty() => format!("{name} or a substitute"),
            Kind::Group => {
                let mut names: Vec<String> = Vec::new();
                for name in self.api.children(&member.ty).iter().map(|child| verbatim(child.local())) {
                    names.extend((!names.contains(&name)).then_some(name));
                }
                format!(
                    "A group with {}{}",
                    names[..names.len().min(6)].join(", "),
                    if names.len() > 6 { " and more" } else { "" }
                )
            }
            Kind::Any(_) => "XML that the schema leaves open".to_owned(),
            Kind::Note => "Kept so that the document is written as it was read".to_owned(),
        };
        if member.occurs != Occurs::ONCE {
            text += &format!(", {}", member.occurs);
        }
        text.push('.');
        text.extend(member.default.iter().map(|value| format!(" The default is {}.", verbatim(value))));
        text.extend(member.fixed.iter().map(|value| format!(" It is always {}.", verbatim(value))));
        text.extend(
            matches!(member.role, Some(Role::Count { .. } | Role::IdMax)).then_some(" It follows the content."),
        );
        text.extend(owner.methods.iter().find_map(|method| match &method.does {
            Does::Follow { element, target, .. } if element == member.local() => Some(format!(
                " It refers to [`{}`]; see [`Self::{}`].",
                self.spell(target),
                method.name.trim_start_matches("r#")
            )),
            _ => None,
        }));
        self.with_prose(text, &member.prose)
    }
}
