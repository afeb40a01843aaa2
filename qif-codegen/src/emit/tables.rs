//! The statics that describe types, elements and constraints to the runtime.

use std::collections::BTreeMap;

use heck::ToUpperCamelCase;
use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, code, ident, number};
use crate::api::{Body, Facet, Item, Kind, Member, Origin, Role, Simple, Variety, naming};
use crate::graph::{Constraint, Occurs, Wildcard, local, split};

pub(super) fn document_static(rust: &str) -> String {
    naming::table(rust) + "_AS_ROOT"
}

fn namespace(name: &str) -> TokenStream {
    match split(name).0 {
        "" => quote!(&t::NO_NAMESPACE),
        prefix => code(&format!("&{}_NS", prefix.to_ascii_uppercase())),
    }
}

fn wildcard(Wildcard { except, namespaces, process }: &Wildcard) -> TokenStream {
    let (list, process) = (ident(if *except { "Except" } else { "Only" }), ident(&format!("{process:?}")));
    quote!(&t::Wildcard { namespaces: t::Namespaces::#list(&[#(#namespaces),*]), process: t::Process::#process })
}

fn flags<'f>(flags: impl IntoIterator<Item = &'f str>) -> Option<TokenStream> {
    let flags: Vec<_> = flags.into_iter().map(ident).collect();
    (!flags.is_empty()).then(|| quote!(#(t::flag::#flags)|*))
}

/// The static for an element's constraints, named for the first, whose name no other has.
fn constraints_static(first: &Constraint) -> proc_macro2::Ident {
    let spelled = |letter: char| {
        if letter.is_ascii_alphanumeric() { letter.to_string() } else { format!("_{:x}_", u32::from(letter)) }
    };
    ident(&format!("with_{}_{}", split(&first.name).0, local(&first.name).chars().map(spelled).collect::<String>()))
}

fn role(role: &Role) -> TokenStream {
    match role {
        Role::Id => quote!(t::Role::Id),
        Role::IdMax => quote!(t::Role::IdMax),
        Role::Unit(dimension) => {
            let dimension = ident(dimension);
            quote!(t::Role::Unit(t::DimensionKind::#dimension))
        }
        Role::Count { of, width: 1, other_width: None, range: (1, 0xFFFF_FFFF) } if of.is_empty() => {
            quote!(t::Role::Count(&t::CountRule::USUAL))
        }
        Role::Count { of, width, other_width, range: (least, most) } => {
            let (width, least, most) = (number(*width), number(*least), number(*most));
            let other_width = other_width.map(number).map_or(quote!(None), |width| quote!(Some(#width)));
            quote!(t::Role::Count(&t::CountRule { of: &[#(#of),*], width: #width, other_width: #other_width, range: (#least, #most) }))
        }
    }
}

impl Emitter<'_> {
    fn field(&self, member: &Member) -> TokenStream {
        let (table, name, namespace) = (self.table(&member.ty), member.local(), namespace(&member.xsd));
        let mut field = match &member.kind {
            Kind::Base => quote!(t::Field::base(&#table)),
            Kind::Attribute if name == member.xsd => quote!(t::Field::attribute(#name, &#table)),
            Kind::Attribute => quote!(t::Field::qualified_attribute(#namespace, #name, &#table)),
            Kind::Attributes => return quote!(t::Field::attributes(&#table)),
            Kind::Text => quote!(t::Field::text(&#table)),
            Kind::Element => quote!(t::Field::element(#namespace, #name, &#table)),
            Kind::Group => quote!(t::Field::group(&#table)),
            Kind::Note => quote!(t::Field::note(&#table)),
            Kind::AnyAttribute(allowed) | Kind::Any(allowed) => {
                let (function, allowed) =
                    (ident(if member.is_content() { "any" } else { "any_attribute" }), wildcard(allowed));
                quote!(t::Field::#function(#allowed))
            }
        };
        field.extend(match member.occurs {
            Occurs::ONCE => None,
            Occurs::OPTIONAL => Some(quote!(.optional())),
            Occurs(least, most) => {
                let (least, most) =
                    (number(least), most.map(number).map_or(quote!(t::UNBOUNDED), |most| quote!(#most)));
                Some(quote!(.occurs(#least, #most)))
            }
        });
        field.extend(member.derivable.then(|| quote!(.derivable())));
        field.extend(member.nillable.then(|| quote!(.nillable())));
        field.extend(member.is_abstract.then(|| quote!(.abstract_element())));
        let blocks = [("BLOCKS_EXTENSION", member.block.extension), ("BLOCKS_RESTRICTION", member.block.restriction)];
        field.extend(
            flags(blocks.iter().filter(|(_, blocks)| *blocks).map(|(flag, _)| *flag))
                .map(|flags| quote!(.blocks(#flags))),
        );
        field.extend(member.default.iter().map(|value| quote!(.default(#value))));
        field.extend(member.fixed.iter().map(|value| quote!(.fixed(#value))));
        field.extend(member.role.iter().map(role).map(|role| quote!(.role(#role))));
        field.extend(
            member.constraints.first().map(constraints_static).map(|name| quote!(.constraints(&constraints::#name))),
        );
        field
    }

    fn simple_table(&self, name: &str, Simple { variety, facets, .. }: &Simple) -> (TokenStream, TokenStream) {
        let variety = match variety {
            Variety::Text(whitespace) => code(&format!("t::Variety::Text(t::Whitespace::{whitespace})")),
            Variety::Atomic(primitive) => code(&format!("t::Variety::Atomic(t::Primitive::{primitive})")),
            Variety::List(item) => {
                let item = self.table(item);
                quote!(t::Variety::List(&#item))
            }
            Variety::Union(members) => {
                let members = members.iter().map(|member| self.table(member));
                quote!(t::Variety::Union(&[#(&#members),*]))
            }
        };
        let mut pattern_static = TokenStream::new();
        let facets = facets.iter().map(|facet| match facet {
            Facet::Size(facet, size) => code(&format!("t::Facet::{}({size})", facet.to_upper_camel_case())),
            Facet::Bound(facet, bound) => {
                let facet = ident(&facet.to_upper_camel_case());
                quote!(t::Facet::#facet(#bound))
            }
            Facet::Enumeration(values) => quote!(t::Facet::Enumeration(&[#(#values),*])),
            Facet::ValueOf(base) => {
                let base = self.table(base);
                quote!(t::Facet::ValueOf(&#base))
            }
            Facet::Pattern { source, translated } => {
                let pattern = ident(&format!("{name}_PATTERN"));
                pattern_static = quote!(static #pattern: t::Pattern = t::Pattern::new(#source, #translated););
                quote!(t::Facet::Pattern(&#pattern))
            }
        });
        (quote!(#variety, &[#(#facets),*]), pattern_static)
    }

    pub(super) fn type_table(&self, key: &str, item: &Item) -> TokenStream {
        let table = naming::table(&item.rust);
        let fields = item.members().iter().map(|member| self.field(member));
        let (function, (arguments, statics)) = match &item.body {
            Body::Struct(_) => ("record", (quote!(&[#(#fields),*]), TokenStream::new())),
            Body::Choice { .. } => ("choice", (quote!(&[#(#fields),*]), TokenStream::new())),
            Body::Simple(simple) => ("simple", self.simple_table(&table, simple)),
        };
        let (table, function, ty, namespace) = (ident(&table), ident(function), self.ty(key), namespace(&item.xsd));
        let name = if item.origin == Origin::NamedType { local(&item.xsd) } else { &item.rust };
        let base = item.base.iter().filter(|_| item.embedded_base().is_none()).map(|base| self.table(base));
        let flags = flags(item.flags.iter().map(String::as_str)).into_iter();
        quote! {
            #statics
            pub(crate) static #table: t::Type = t::Type::#function::<#ty>(#namespace, #name, #arguments) #(.derived_from(&#base))* #(.flags(#flags))*;
        }
    }

    pub(super) fn constraints(&self) -> Vec<TokenStream> {
        let lists: BTreeMap<_, _> = self
            .api
            .declarations()
            .filter_map(|member| Some((&member.constraints.first()?.name, &member.constraints)))
            .collect();
        let constraint = |Constraint { name, is_key, refers, fields, selector }: &Constraint| {
            let kind = match (refers.as_deref().map(local), is_key) {
                (Some(key), _) => quote!(Keyref(#key)),
                (None, true) => quote!(Key),
                (None, false) => quote!(Unique),
            };
            let name = local(name);
            quote!(t::Constraint::new(#name, t::ConstraintKind::#kind, &[#(#selector),*], &[#(#fields),*]))
        };
        let list = |list: &&Vec<Constraint>| {
            let (name, constraints) = (list.first().map(constraints_static), list.iter().map(constraint));
            quote!(#[allow(non_upper_case_globals)] pub(crate) static #name: t::Constraints = t::Constraints::new(super::tables::NAMESPACES, &[#(#constraints),*]);)
        };
        lists.values().map(list).collect()
    }

    pub(super) fn schema(&self) -> Vec<TokenStream> {
        let api = self.api;
        let (prefixes, uris): (Vec<_>, Vec<_>) = api.namespaces.iter().unzip();
        let statics: Vec<_> =
            prefixes.iter().map(|prefix| ident(&format!("{}_NS", prefix.to_ascii_uppercase()))).collect();
        let (count, elements) = (number(api.elements.len()), api.elements.iter().map(|element| self.field(element)));
        let attributes = api.attributes.iter().map(|attribute| self.field(attribute));
        let mut types: Vec<_> =
            api.items.iter().filter(|(_, item)| item.origin == Origin::NamedType).map(|(key, _)| key).collect();
        types.sort_by_key(|key| local(key));
        let types = types.into_iter().map(|key| self.table(key));
        let release = api.release.as_ref().map_or(quote!(None), |crate::api::Release { name, attribute, value }| {
            let built_in = code(self.options.built_in.as_deref().unwrap_or("&[]"));
            quote!(Some(t::Release { name: #name, attribute: #attribute, value: #value, built_in: #built_in }))
        });
        let needs_prefixes = api.needs_prefixes;
        vec![
            quote! {
                pub(crate) mod namespaces {
                    use qif_runtime::table as t;
                    #(pub(crate) static #statics: t::Namespace = t::Namespace { uri: #uris, prefix: #prefixes };)*
                }
            },
            quote!(pub(crate) const NAMESPACES: &[&t::Namespace] = &[#(&#statics),*];),
            quote!(pub(crate) static ELEMENTS: [t::Field; #count] = [#(#elements),*];),
            quote! {
                /// The whole schema, for reading a `DynamicDocument`.
                pub static SCHEMA: rt::Schema = rt::Schema::new(NAMESPACES, &ELEMENTS, &[#(#attributes),*], &[#(&#types),*], #release, #needs_prefixes);
            },
        ]
    }
}
