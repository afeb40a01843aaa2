use std::fmt;
use std::marker::PhantomData;

use super::hold::Hold;
use super::part::Part;
use super::types::{Shape, Type, flag};
use crate::value::Value;
use crate::value::facets::Primitive;
use crate::xml::qname::QName;
use crate::xml::scope::{NO_NAMESPACE, Namespace};

/// A simple type. Its own facets are here; those of its bases are found through `Type::base`.
pub(crate) struct Simple {
    pub(crate) codec: &'static dyn Codec,
    pub(crate) variety: Variety,
    pub(crate) facets: &'static [Facet],
}

#[derive(Clone, Copy)]
pub enum Variety {
    Text(Whitespace),
    Atomic(Primitive),
    List(&'static Type),
    Union(&'static [&'static Type]),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Whitespace {
    Preserve,
    Replace,
    Collapse,
}

pub enum Facet {
    Length(u64),
    MinLength(u64),
    MaxLength(u64),
    MinInclusive(&'static str),
    MinExclusive(&'static str),
    MaxInclusive(&'static str),
    MaxExclusive(&'static str),
    TotalDigits(u64),
    FractionDigits(u64),
    Enumeration(&'static [&'static str]),
    /// The namespace and local part of each enumerated qualified name.
    Names(&'static [(&'static str, &'static str)]),
    #[cfg(feature = "patterns")]
    Pattern(&'static crate::value::facets::Pattern),
    /// The spelling of a built-in type, and what to call it.
    Spelling(fn(&str) -> bool, &'static str),
    /// The text is held as given, and must be a value of this type.
    ValueOf(&'static Type),
}

/// What is done with a leaf, free of its Rust type.
pub(crate) trait Codec: Sync {
    fn copy(&self, from: &dyn Part, into: &mut dyn Part);
    fn same(&self, a: &dyn Part, b: &dyn Part) -> bool;
    fn debug(&self, part: &dyn Part, f: &mut fmt::Formatter<'_>) -> fmt::Result;
    fn parse(&self, text: &str, into: &mut dyn Part) -> bool;
    /// As [`Value::parse_member`]. Only a union has members.
    fn parse_member(&self, _text: &str, _members: &[usize], _into: &mut dyn Part) -> bool {
        false
    }
    /// False where the value has no spelling in XSD.
    fn print(&self, part: &dyn Part, out: &mut String) -> bool;
    /// Values of a list, or bytes.
    fn size(&self, part: &dyn Part) -> usize;
    fn ordinal(&self, part: &dyn Part) -> Option<u32>;
    fn each_name(&self, part: &mut dyn Part, visit: &mut dyn FnMut(&mut QName));
    fn expected(&self) -> &'static str;
    fn enumeration(&self) -> &'static [&'static str];
}

struct CodecOf<T>(PhantomData<fn() -> T>);

impl<T: Value> Codec for CodecOf<T> {
    fn copy(&self, from: &dyn Part, into: &mut dyn Part) {
        if let (Some(from), Some(into)) = (from.cast::<T>(), into.cast_mut::<T>()) {
            *into = from.clone();
        }
    }

    fn same(&self, a: &dyn Part, b: &dyn Part) -> bool {
        matches!((a.cast::<T>(), b.cast::<T>()), (Some(a), Some(b)) if a.same(b))
    }

    fn debug(&self, part: &dyn Part, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match part.cast::<T>() {
            Some(value) => fmt::Debug::fmt(value, f),
            None => Ok(()),
        }
    }

    fn parse(&self, text: &str, into: &mut dyn Part) -> bool {
        let (Some(value), Some(into)) = (T::parse(text), into.cast_mut::<T>()) else { return false };
        *into = value;
        true
    }

    fn parse_member(&self, text: &str, members: &[usize], into: &mut dyn Part) -> bool {
        T::parse_member(text, members).zip(into.cast_mut::<T>()).map(|(value, into)| *into = value).is_some()
    }

    fn print(&self, part: &dyn Part, out: &mut String) -> bool {
        matches!(part.cast::<T>(), Some(value) if value.print(out))
    }

    fn size(&self, part: &dyn Part) -> usize {
        match part.cast::<T>() {
            Some(value) => value.size(),
            None => 0,
        }
    }

    fn each_name(&self, part: &mut dyn Part, visit: &mut dyn FnMut(&mut QName)) {
        if let Some(value) = part.cast_mut::<T>() {
            value.each_name(visit);
        }
    }

    fn ordinal(&self, part: &dyn Part) -> Option<u32> {
        part.cast::<T>()?.ordinal()
    }

    fn expected(&self) -> &'static str {
        T::EXPECTED
    }

    fn enumeration(&self) -> &'static [&'static str] {
        T::ENUMERATION
    }
}

impl Type {
    pub const fn simple<T: Value>(
        namespace: &'static Namespace,
        name: &'static str,
        variety: Variety,
        facets: &'static [Facet],
    ) -> Self {
        Self::of_simple(
            namespace,
            name,
            Simple { codec: const { &CodecOf::<T>(PhantomData) }, variety, facets },
            T::make,
        )
    }

    pub(super) const fn of_simple(
        namespace: &'static Namespace,
        name: &'static str,
        simple: Simple,
        make: fn() -> Box<dyn Part>,
    ) -> Self {
        let flags = match (simple.facets, simple.variety) {
            ([_, ..], _) => flag::HAS_FACETS,
            (_, Variety::List(item)) => item.flags & flag::HAS_FACETS,
            _ => 0,
        };
        Self::new(namespace, name, Shape::Simple(simple), make).flags(flags)
    }

    /// For a type of the runtime, which no schema names.
    pub(crate) const fn leaf<T: Value>(name: &'static str) -> Self {
        Self::simple::<T>(&NO_NAMESPACE, name, Variety::Atomic(Primitive::Decimal), &[])
    }
}

/// Text as a value of one member of a union. `inner` is empty, or says which of that member's own it is of.
pub fn member<T: Part>(ty: &'static Type, text: &str, inner: &[usize]) -> Option<T> {
    let mut value = T::blank(usize::MAX);
    ty.parse_member(text, inner, &mut value).then_some(value)
}

impl Type {
    pub(crate) fn parse_member(&'static self, text: &str, members: &[usize], into: &mut dyn Part) -> bool {
        match self.as_simple().filter(|_| !members.is_empty()) {
            Some(union) => union.codec.parse_member(text, members, into),
            None => self.parse(text, into),
        }
    }

    /// The numbers of the member of a union that `named` is or restricts. Empty for any other type.
    pub(crate) fn members_to(&self, named: &'static Type) -> Vec<usize> {
        let Variety::Union(members) = self.variety() else { return Vec::new() };
        let nearest = named.lineage().find_map(|step| members.iter().position(|member| std::ptr::eq(*member, step)));
        let mut inner = members.iter().map(|member| member.members_to(named)).enumerate();
        let nested = || inner.find(|(_, path)| !path.is_empty()).map(|(at, path)| [vec![at], path].concat());
        nearest.map(|at| vec![at]).or_else(nested).unwrap_or_default()
    }
}

/// Appends the text of a union's value, which is of the member `own`. Where an earlier member would take the
/// usual spelling for its own, as `xs:boolean` takes the `1` of a double, it gets another.
pub fn print_member(members: &[&'static Type], own: &'static Type, value: &dyn Part, out: &mut String) -> bool {
    let start = out.len();
    let is_valid = own.print(value, out);
    let reads_back =
        |text: &str| members.iter().find(|member| member.accepts(text)).is_some_and(|first| std::ptr::eq(*first, own));
    let usual = &out[start..];
    let others = match own.variety() {
        Variety::Atomic(Primitive::Double | Primitive::Float | Primitive::Decimal)
            if is_valid && !reads_back(usual) =>
        {
            vec![format!("{usual}.0"), format!("{usual}E0"), format!("+{usual}")]
        }
        Variety::Atomic(Primitive::Boolean) if !reads_back(usual) => vec![u8::from(usual == "true").to_string()],
        Variety::Atomic(Primitive::Base64Binary) if !reads_back(usual) => {
            Vec::from_iter(usual.split_at_checked(1).map(|(first, rest)| format!("{first} {rest}")))
        }
        _ => Vec::new(),
    };
    if let Some(other) = others.iter().find(|other| reads_back(other)) {
        out.replace_range(start.., other);
    }
    is_valid
}
