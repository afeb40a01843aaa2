//! Structs, enums and aliases, and the macro calls that tie them to the runtime.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::{comment, verbatim};
use super::{Emitter, code, ident, number};
use crate::api::{Body, Form, Hold, Item, Member, naming};

fn numbered(members: &[Member]) -> TokenStream {
    let entries = members.iter().enumerate().map(|(slot, member)| {
        let hold = ident(match member.hold {
            Hold::One => "one",
            Hold::Boxed => "boxed",
            Hold::Optional => "optional",
            Hold::OptionalBoxed => "optional_boxed",
            Hold::Sparse => "sparse",
            Hold::Repeated => "repeated",
        });
        let (slot, name) = (number(slot), ident(&member.rust));
        quote!(#slot #name #hold)
    });
    quote!(#(#entries),*)
}

impl Emitter<'_> {
    pub(super) fn definition(&self, key: &str, item: &Item) -> TokenStream {
        let (docs, name, table) = (self.item_docs(item), ident(&item.rust), ident(&naming::table(&item.rust)));
        let members = item.members().iter().map(|member| {
            (self.member_docs(item, member), ident(&member.rust), code(&member.rust_type(&|key| self.spell(key))))
        });
        let numbered = numbered(item.members());
        match &item.body {
            Body::Struct(_) => {
                let fields = members.map(|(docs, name, ty)| quote!(#docs pub #name: #ty));
                let place = item.members().is_empty().then(|| quote!(place: u8));
                quote!(#docs #[non_exhaustive] pub struct #name { #(#fields),* #place } rt::record!(#name = #table; #numbered);)
            }
            Body::Choice { variants, .. } if variants.is_empty() => {
                let note = comment("\nThe schema has no element for it, so no document can hold one.");
                quote!(#docs #note #[non_exhaustive] pub struct #name { place: u8 } rt::impossible!(#name = #table);)
            }
            Body::Choice { blank, .. } => {
                let (variants, blank) = (members.map(|(docs, name, ty)| quote!(#docs #name(#ty))), number(*blank));
                quote!(#docs pub enum #name { #(#variants),* } rt::choice!(#name = #table, #blank; #numbered);)
            }
            Body::Simple(simple) => {
                let definition = self.simple_definition(key, &name, &simple.form);
                quote!(#docs #definition)
            }
        }
    }

    fn simple_definition(&self, key: &str, name: &proc_macro2::Ident, form: &Form) -> TokenStream {
        match form {
            Form::Enumeration(values) => {
                let docs = values.iter().map(|(_, text)| comment(&verbatim(text)));
                let (variants, texts): (Vec<_>, Vec<_>) =
                    values.iter().map(|(variant, text)| (ident(variant), text)).unzip();
                quote! {
                    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
                    pub enum #name { #(#docs #variants),* }
                    rt::enumeration!(#name; #(#variants #texts),*);
                }
            }
            Form::Union(members) => {
                let docs = members.iter().map(|(_, member)| comment(&verbatim(crate::graph::local(member))));
                let variants: Vec<_> = members.iter().map(|(variant, _)| ident(variant)).collect();
                let (types, tables): (Vec<_>, Vec<_>) =
                    members.iter().map(|(_, member)| (self.ty(member), self.table(member))).unzip();
                let first = variants.first();
                quote! {
                    #[derive(Clone, Debug, PartialEq)]
                    pub enum #name { #(#docs #variants(#types)),* }
                    rt::union!(#name, #first; #(#variants #tables),*);
                }
            }
            _ => {
                let target = code(&self.api.aliased(key, &|key| self.spell(key)).unwrap_or_default());
                quote!(pub type #name = #target;)
            }
        }
    }
}
