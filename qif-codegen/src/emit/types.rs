//! Structs, enums and aliases, and the macro calls that tie them to the runtime.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::{comment, verbatim};
use super::{Emitter, call_with_lines, code, ident};
use crate::api::{Body, Form, Item};

impl Emitter<'_> {
    pub(super) fn definition(&self, key: &str, item: &Item) -> TokenStream {
        let (docs, name) = (self.item_docs(item), ident(&item.rust));
        let members = item.members().iter().map(|member| {
            (self.member_docs(item, member), ident(&member.rust), code(&member.rust_type(&|key| self.spell(key))))
        });
        match &item.body {
            Body::Struct(_) => {
                let fields = members.map(|(docs, name, ty)| quote!(#docs pub #name: #ty));
                let place = item.members().is_empty().then(|| quote!(place: u8));
                quote!(#docs #[non_exhaustive] pub struct #name { #(#fields),* #place })
            }
            Body::Choice { variants, .. } if variants.is_empty() => {
                let note = comment("\nThe schema has no element for it, so no document can hold one.");
                quote!(#docs #note #[non_exhaustive] pub struct #name { place: u8 })
            }
            Body::Choice { .. } => {
                let variants = members.map(|(docs, name, ty)| quote!(#docs #name(#ty)));
                quote!(#docs pub enum #name { #(#variants),* })
            }
            Body::Simple(simple) => {
                let definition = self.simple_definition(key, &name, &simple.form);
                quote!(#docs #definition)
            }
        }
    }

    /// What ties the variants of an enumeration or a union to their values.
    pub(super) fn values(&self, item: &Item) -> String {
        match item.simple().map(|simple| &simple.form) {
            Some(Form::Enumeration(values)) => {
                let entries = values.iter().map(|(variant, text)| format!("{variant} = {text:?}"));
                call_with_lines("enumeration", &item.rust, entries)
            }
            Some(Form::Union(members)) => {
                let entries = members
                    .iter()
                    .map(|(variant, member)| format!("{variant} = {}", self.api.table_in(self.module, member)));
                let first = members.first().map_or("", |(variant, _)| variant);
                call_with_lines("union", &format!("{}, blank {first}", item.rust), entries)
            }
            _ => String::new(),
        }
    }

    fn simple_definition(&self, key: &str, name: &proc_macro2::Ident, form: &Form) -> TokenStream {
        match form {
            Form::Enumeration(values) => {
                let docs = values.iter().map(|(_, text)| comment(&verbatim(text)));
                let variants = values.iter().map(|(variant, _)| ident(variant));
                quote! {
                    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
                    pub enum #name { #(#docs #variants),* }
                }
            }
            Form::Union(members) => {
                let docs = members.iter().map(|(_, member)| comment(&verbatim(crate::graph::local(member))));
                let variants = members.iter().map(|(variant, _)| ident(variant));
                let types = members.iter().map(|(_, member)| self.ty(member));
                quote! {
                    #[derive(Clone, Debug, PartialEq)]
                    pub enum #name { #(#docs #variants(#types)),* }
                }
            }
            _ => {
                let target = code(&self.api.aliased(key, &|key| self.spell(key)).unwrap_or_default());
                quote!(pub type #name = #target;)
            }
        }
    }
}
