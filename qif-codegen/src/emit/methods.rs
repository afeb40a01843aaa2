//! Constructors, setters and other methods.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::{comment, verbatim};
use super::{Emitter, code, ident};
use crate::api::{Does, Hold, Item, Kind, Member, Method, Role};
use crate::graph::Occurs;

/// The functions that wrap a bare value into one item of a member, innermost first.
pub(super) fn wrappers(member: &Member) -> Vec<&'static str> {
    let all = [
        (member.derivable, "rt::OrDerived::from"),
        (member.nillable, "rt::Nillable::Value"),
        (matches!(member.hold, Hold::Boxed | Hold::OptionalBoxed), "Box::new"),
    ];
    all.into_iter().filter(|(applies, _)| *applies).map(|(_, function)| function).collect()
}

fn wrapped(member: &Member, value: TokenStream) -> TokenStream {
    wrappers(member).into_iter().map(code).fold(value, |value, function| quote!(#function(#value)))
}

fn literal(member: &Member, text: &str) -> TokenStream {
    let prefixes = code(&super::tables::prefixes(member));
    if member.prefixes.is_empty() { quote!(t::literal(#text)) } else { quote!(t::literal_names(#text, #prefixes)) }
}

impl Emitter<'_> {
    /// One item of a member, from a parameter.
    fn converted(&self, member: &Member, parameter: &TokenStream) -> TokenStream {
        let ty = self.ty(&member.ty);
        wrapped(
            member,
            match (self.api.is_taken_plainly(&member.ty), member.derivable) {
                (true, _) => parameter.clone(),
                (false, true) => quote!(Into::<#ty>::into(#parameter)),
                (false, false) => quote!(#parameter.into()),
            },
        )
    }

    /// A whole field or payload, from a parameter.
    fn given(&self, member: &Member, parameter: &TokenStream) -> TokenStream {
        match (member.hold, &wrappers(member)[..], self.api.is_taken_plainly(&member.ty)) {
            (Hold::Repeated, [], true) => quote!(#parameter.into_iter().collect()),
            (Hold::Repeated, [], false) => quote!(#parameter.into_iter().map(Into::into).collect()),
            (Hold::Repeated, [only], true) => {
                let only = code(only);
                quote!(#parameter.into_iter().map(#only).collect())
            }
            (Hold::Repeated, ..) => {
                let item = self.converted(member, &quote!(item));
                quote!(#parameter.into_iter().map(|item| #item).collect())
            }
            (Hold::Optional | Hold::OptionalBoxed, ..) => {
                let item = self.converted(member, parameter);
                quote!(Some(#item))
            }
            _ => self.converted(member, parameter),
        }
    }

    /// A field that the constructor has no parameter for.
    fn unasked(member: &Member) -> TokenStream {
        match (member.hold, &member.fixed, &member.kind) {
            (Hold::Optional, ..) if member.role == Some(Role::IdMax) => quote!(Some(Default::default())),
            (Hold::Optional | Hold::OptionalBoxed, ..) => quote!(None),
            (Hold::Repeated, ..) => quote!(Vec::new()),
            (Hold::One, Some(fixed), _) => wrapped(member, literal(member, fixed)),
            (Hold::One, None, Kind::Element | Kind::Attribute | Kind::Text) if member.role.is_none() => {
                quote!(rt::QpId::random())
            }
            _ => quote!(Default::default()),
        }
    }

    fn constructor(&self, item: &Item, parameters: &[Member], inherited: usize) -> TokenStream {
        let (for_base, own) = parameters.split_at(inherited);
        let fields = item.members().iter().map(|member| {
            let name = ident(&member.rust);
            let value = match member.kind {
                Kind::Base => {
                    let (base, arguments) =
                        (self.ty(&member.ty), for_base.iter().map(|parameter| ident(&parameter.rust)));
                    if self.api.items[&member.ty].constructor().is_some() {
                        quote!(#base::new(#(#arguments),*))
                    } else {
                        quote!(#(#arguments)*.into())
                    }
                }
                _ if own.iter().any(|parameter| parameter.rust == member.rust) => self.given(member, &quote!(#name)),
                _ => Self::unasked(member),
            };
            if value.to_string() == member.rust { value } else { quote!(#name: #value) }
        });
        if item.members().is_empty() { quote!(Self { place: 0 }) } else { quote!(Self { #(#fields),* }) }
    }

    fn method(&self, item: &Item, method: &Method) -> TokenStream {
        let field = |group: &Option<String>, member: &Member| {
            let path = group.iter().chain([&member.rust]).map(|name| ident(name));
            quote!(self #(.#path)*)
        };
        let (docs, body) = match &method.does {
            Does::New { parameters, inherited } => {
                ("One with just its required parts.".to_owned(), self.constructor(item, parameters, *inherited))
            }
            Does::Variant(member) => {
                let (variant, payload) = (ident(&member.rust), self.given(member, &quote!(value)));
                (format!("Makes [`Self::{}`].", member.rust), quote!(Self::#variant(#payload)))
            }
            Does::Set { group, member } => {
                let (field, value) = (field(group, member), self.converted(member, &quote!(value)));
                match member.hold {
                    Hold::Repeated => (format!("Adds to `{}`.", member.rust), quote!(#field.push(#value); self)),
                    _ => (format!("Sets `{}`.", member.rust), quote!(#field = Some(#value); self)),
                }
            }
            Does::OrDefault { group, member } => {
                let (field, default) = (field(group, member), member.default.as_deref().unwrap_or_default());
                let value = literal(member, default);
                let body = match member.prefixes.is_empty() {
                    true => quote!(t::or_default(#field.as_ref(), #default)),
                    false => quote!(#field.clone().unwrap_or_else(|| #value)),
                };
                (format!("`{}`, or {} if it is absent.", member.rust, verbatim(default)), body)
            }
            Does::Branch(member) => {
                let name = member.local();
                (format!("{}, if it is there.", verbatim(name)), quote!(t::branch(self, #name)))
            }
            Does::Follow { element, occurs, .. } => {
                let function = ident(match *occurs {
                    Occurs::ONCE => "follow_one",
                    Occurs::OPTIONAL => "follow_optional",
                    _ => "follow_many",
                });
                (
                    format!("What {} refers to.", verbatim(element)),
                    quote!(t::#function(rt::Object::node(self), #element, index)),
                )
            }
        };
        let signature = self.api.signature(method, true, &|key| self.spell(key));
        // What is generic is compiled only when used, and `inline` does the same for the rest.
        let inline = (!signature.contains("impl ")).then(|| quote!(#[inline]));
        let (docs, name, signature) = (comment(&docs), ident(&method.name), code(&signature));
        quote!(#docs #inline pub fn #name #signature { #body })
    }

    pub(super) fn methods(&self, item: &Item) -> TokenStream {
        let (name, methods) = (ident(&item.rust), item.methods.iter().map(|method| self.method(item, method)));
        if item.methods.is_empty() { TokenStream::new() } else { quote!(impl #name { #(#methods)* }) }
    }
}
