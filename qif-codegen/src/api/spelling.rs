//! Types and signatures as Rust spells them.

use super::{Api, Does, Form, Hold, Key, Member, Method, naming};
use crate::builtin;
use crate::graph::{ANY_TYPE, Occurs};

/// The runtime's leaves: key, Rust type and table.
const LEAVES: &[(&str, &str, &str)] = &[
    (ANY_TYPE, "rt::XmlElement", "ANY_TYPE"),
    ("rt:Count", "rt::Count", "COUNT"),
    ("rt:IdMax", "rt::IdMax", "ID_MAX"),
    ("rt:MixedText", "rt::MixedText", "MIXED_TEXT"),
    ("rt:ElementOrder", "rt::ElementOrder", "ELEMENT_ORDER"),
    ("rt:XmlDetails", "rt::XmlDetails", "XML_DETAILS"),
    ("rt:XmlAttributes", "Vec<rt::XmlAttribute>", "XML_ATTRIBUTES"),
];

fn outside(key: &str) -> (&'static str, &'static str) {
    let leaf = || LEAVES.iter().find(|leaf| leaf.0 == key).map(|leaf| (leaf.1, leaf.2));
    builtin::find(key).map(|builtin| (builtin.rust, builtin.table)).or_else(leaf).unwrap_or_default()
}

/// How the name of an item or leaf is spelled in some place.
pub(crate) type Speller<'s> = &'s dyn Fn(&str) -> String;

impl Api {
    /// The path of an item from the root of the bindings.
    pub(crate) fn path(&self, key: &str) -> String {
        match self.items.get(key) {
            Some(item) if self.modules[&item.module].is_flat => item.rust.clone(),
            Some(item) => format!("{}::{}", item.module, item.rust),
            None => outside(key).0.to_owned(),
        }
    }

    fn qualifier(&self, module: &str, from: &str) -> String {
        match (self.modules[module].is_flat, self.modules.get(from).is_none_or(|from| from.is_flat)) {
            _ if module == from => String::new(),
            (true, true) => String::new(),
            (true, false) => "super::".to_owned(),
            (false, _) => format!("super::{module}::"),
        }
    }

    /// The name of a type inside the module `from`.
    pub(crate) fn name_in(&self, from: &str, key: &str) -> String {
        self.items
            .get(key)
            .map_or_else(|| outside(key).0.to_owned(), |item| self.qualifier(&item.module, from) + &item.rust)
    }

    /// The name of a type's table inside the module `from`.
    pub(crate) fn table_in(&self, from: &str, key: &str) -> String {
        match self.items.get(key) {
            Some(item) => self.qualifier(&item.module, from) + &naming::table(&item.rust),
            None => format!("t::builtin::{}", outside(key).1),
        }
    }

    /// What an alias stands for. `None` for a type of its own.
    pub(crate) fn aliased(&self, key: &str, spell: Speller<'_>) -> Option<String> {
        match &self.items.get(key)?.simple()?.form {
            Form::Alias(base) => Some(spell(base)),
            Form::Plain(rust) => Some(rust.clone()),
            Form::Vec(item) => Some(format!("Vec<{}>", spell(item))),
            Form::Array(item, length) => Some(format!("[{}; {length}]", spell(item))),
            Form::Enumeration(_) | Form::Union(_) => None,
        }
    }

    /// A type without aliases, so that two are the same type exactly if they are spelled the same.
    pub(crate) fn resolved(&self, key: &str) -> String {
        self.aliased(key, &|inner| self.resolved(inner)).unwrap_or_else(|| self.path(key))
    }

    /// Whether a parameter takes just this type. `impl Into` would leave a literal's type undecided.
    pub(crate) fn is_taken_plainly(&self, key: &str) -> bool {
        let resolved = self.resolved(key);
        let is_primitive = ["bool", "f64", "i8", "i16", "i32", "i64", "u8", "u16", "u32", "u64"].contains(&&*resolved);
        let form = |key: &Key| self.items.get(key)?.simple().map(|simple| &simple.form);
        let mut forms =
            std::iter::successors(
                form(&key.to_owned()),
                |last| if let Form::Alias(base) = last { form(base) } else { None },
            );
        is_primitive || forms.any(|form| matches!(form, Form::Array(..) | Form::Enumeration(_)))
    }

    /// What a constructor or setter takes for one item of a member.
    pub(crate) fn item_parameter(&self, member: &Member, spell: Speller<'_>) -> String {
        if self.is_taken_plainly(&member.ty) { spell(&member.ty) } else { format!("impl Into<{}>", spell(&member.ty)) }
    }

    pub(crate) fn parameter(&self, member: &Member, spell: Speller<'_>) -> String {
        match member.hold {
            Hold::Repeated => format!("impl IntoIterator<Item = {}>", self.item_parameter(member, spell)),
            _ => self.item_parameter(member, spell),
        }
    }

    /// A method's parameters and result. `named` says whether the parameters have their names.
    pub(crate) fn signature(&self, method: &Method, named: bool, spell: Speller<'_>) -> String {
        let parameter = |name: &str, ty: String| if named { format!("{name}: {ty}") } else { ty };
        match &method.does {
            Does::New { parameters, .. } => {
                let list: Vec<_> =
                    parameters.iter().map(|member| parameter(&member.rust, self.parameter(member, spell))).collect();
                format!("({}) -> Self", list.join(", "))
            }
            Does::Variant(member) => format!("({}) -> Self", parameter("value", self.parameter(member, spell))),
            Does::Set { member, .. } => {
                format!("(&mut self, {}) -> &mut Self", parameter("value", self.item_parameter(member, spell)))
            }
            Does::OrDefault { member, .. } => format!("(&self) -> {}", spell(&member.ty)),
            Does::Branch(member) => format!("(&self) -> Option<&{}>", spell(&member.ty)),
            Does::Follow { occurs, target, .. } => {
                let one = format!("&'d {}", spell(target));
                let result = match *occurs {
                    Occurs::ONCE => one,
                    Occurs::OPTIONAL => format!("Option<{one}>"),
                    _ => format!("Vec<{one}>"),
                };
                format!("<'d>(&self, {}) -> rt::Result<{result}>", parameter("index", "&rt::Index<'d>".to_owned()))
            }
        }
    }
}

impl Member {
    /// The type of one item, with its wrappers.
    pub(crate) fn item_type(&self, spell: Speller<'_>) -> String {
        let mut ty = spell(&self.ty);
        if self.derivable {
            ty = format!("rt::OrDerived<{ty}>");
        }
        if self.nillable { format!("rt::Nillable<{ty}>") } else { ty }
    }

    pub(crate) fn rust_type(&self, spell: Speller<'_>) -> String {
        let item = self.item_type(spell);
        match self.hold {
            Hold::One => item,
            Hold::Boxed => format!("Box<{item}>"),
            Hold::Optional => format!("Option<{item}>"),
            Hold::OptionalBoxed => format!("Option<Box<{item}>>"),
            Hold::Sparse => format!("rt::Sparse<{item}>"),
            Hold::Repeated => format!("Vec<{item}>"),
        }
    }
}
