use super::builtin;
use super::convention::Care;
use super::declared::Fields;
use super::field::{Field, Kind};
use super::part::Part;
use super::record::{Place, Record};
use super::simple::{Simple, Variety};
use super::wildcard::Process;
use crate::xml::scope::Namespace;

/// Constants with a bit each, and their names in the order of the bits.
macro_rules! bits {
    ($($name:ident = $bit:literal,)*) => {
        $(pub const $name: u32 = 1 << $bit;)*
        pub const NAMES: &[&str] = &{
            let mut names = [$(stringify!($name)),*];
            $(names[$bit] = stringify!($name);)*
            names
        };
    };
}
pub(crate) use bits;

/// XSD's facts about a type. The generator repeats inherited ones on each derived type.
pub mod flag {
    bits! {
        ABSTRACT = 0,
        MIXED = 1,
        // Simple content.
        TEXT = 2,
        // Neither children nor text, not even whitespace.
        EMPTY = 3,
        BY_RESTRICTION = 4,
        BLOCKS_EXTENSION = 5,
        BLOCKS_RESTRICTION = 6,
        // A model group, which has no element of its own.
        GROUP = 7,
        UNORDERED = 8,
        ANONYMOUS = 9,
        // Its text or an attribute is an xs:ID or xs:IDREF.
        XML_IDS = 10,
        HAS_QNAME = 11,
        // It, a base or its items have a facet that the Rust type does not keep. The constructors work it out.
        HAS_FACETS = 12,
        EXTENDS_ANY_TYPE = 13,
    }
}

/// A generated type.
pub struct Type {
    pub(crate) name: &'static str,
    pub(crate) namespace: &'static Namespace,
    /// The type that this one is derived from, whether or not it embeds it.
    pub(crate) base: Option<&'static Type>,
    pub(crate) embeds_base: bool,
    pub(crate) flags: u32,
    /// What it is to the standard that the schema belongs to. Nothing here reads them.
    pub(crate) roles: u32,
    pub(crate) care: Care,
    pub(crate) shape: Shape,
    pub(crate) make: fn() -> Box<dyn Part>,
}

pub(crate) enum Shape {
    Record(Fields),
    Choice(Choice),
    Simple(Simple),
    /// An `XmlElement`.
    Xml,
}

pub(crate) struct Choice {
    pub(crate) variants: Fields,
    pub(crate) selected: fn(&dyn Part) -> usize,
}

impl Type {
    pub(super) const fn new(
        namespace: &'static Namespace,
        name: &'static str,
        shape: Shape,
        make: fn() -> Box<dyn Part>,
    ) -> Self {
        Self { name, namespace, base: None, embeds_base: false, flags: 0, roles: 0, care: Care::Usual, shape, make }
    }

    pub const fn derived_from(mut self, base: &'static Type) -> Self {
        self.base = Some(base);
        self.flags |= base.flags & flag::HAS_FACETS;
        self
    }

    pub const fn flags(mut self, flags: u32) -> Self {
        self.flags |= flags;
        self
    }

    /// Whether it has any of these flags.
    #[inline]
    pub(crate) fn is(&self, flags: u32) -> bool {
        self.flags & flags != 0
    }

    #[inline]
    pub(crate) fn as_simple(&self) -> Option<&Simple> {
        match &self.shape {
            Shape::Simple(simple) => Some(simple),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn as_record(&self) -> Option<&Record> {
        match &self.shape {
            Shape::Record(record) => Some(record),
            _ => None,
        }
    }

    /// The type of field 0, where that is the base.
    #[inline]
    pub(crate) fn embedded_base(&self) -> Option<&'static Type> {
        if self.embeds_base { self.base } else { None }
    }

    /// That base, with its part of a value of this type.
    #[inline]
    pub(crate) fn base_of<'d>(&self, part: &'d dyn Part) -> Option<(&'static Type, &'d dyn Part)> {
        Some((self.embedded_base()?, part.part(0, 0)?))
    }

    /// This type, then each base that it embeds.
    #[inline]
    pub(crate) fn levels(&'static self) -> impl Iterator<Item = &'static Type> {
        std::iter::successors(Some(self), |ty| ty.embedded_base())
    }

    /// This type, then each that it is derived from.
    #[inline]
    pub(crate) fn lineage(&'static self) -> impl Iterator<Item = &'static Type> {
        std::iter::successors(Some(self), |ty| ty.base)
    }

    pub(crate) fn fields(&self) -> &'static [Field] {
        match &self.shape {
            Shape::Record(record) => record.fields,
            Shape::Choice(choice) => choice.variants.fields,
            Shape::Simple(_) | Shape::Xml => &[],
        }
    }

    /// The simple type of an element's text.
    pub(crate) fn text_type(&'static self) -> Option<&'static Type> {
        match self.shape {
            Shape::Simple(_) => Some(self),
            _ => Some(self.as_record()?.text?.field.ty()),
        }
    }

    /// Where an undeclared attribute of this namespace goes, if a wildcard admits it. An extension's wildcard also
    /// says how those are checked that only its base's admits.
    pub(crate) fn open_attribute(&'static self, uri: &str) -> Option<(&'static Place, Process)> {
        let mut wildcards = self.attribute_places().iter().rev().filter_map(|place| match place.field.kind {
            Kind::AnyAttribute(wildcard) => Some((place, wildcard)),
            _ => None,
        });
        let process = wildcards.clone().next()?.1.process;
        Some((wildcards.find(|(_, wildcard)| wildcard.allows(uri))?.0, process))
    }

    pub(crate) fn is_or_restricts(&'static self, other: &Self) -> bool {
        self.lineage().any(|step| std::ptr::eq(step, other))
    }

    /// The places of its attributes and attribute wildcards, inherited ones first.
    #[inline]
    pub(crate) fn attribute_places(&self) -> &[Place] {
        self.as_record().map_or(&[], |record| &record.attributes)
    }

    /// Every declared attribute, inherited ones included.
    pub(crate) fn attributes(&self) -> impl Iterator<Item = &'static Field> {
        self.attribute_places().iter().map(|place| place.field).filter(|field| matches!(field.kind, Kind::Attribute))
    }

    /// Visits every element and wildcard of the content model, in order.
    pub(crate) fn each_particle(&self, visit: &mut dyn FnMut(&'static Field)) {
        for field in self.fields() {
            match field.kind {
                Kind::Base | Kind::Group => field.ty().each_particle(visit),
                Kind::Element | Kind::Any(_) => visit(field),
                _ => {}
            }
        }
    }

    /// Whether `xsi:type` may name this type on an element that `field` declares.
    pub(crate) fn may_replace(&'static self, field: &Field) -> bool {
        self.derives_from(field.ty(), field.blocks)
    }

    /// Whether it does so in no way that the declared type or the element `blocks`.
    fn derives_from(&'static self, declared: &'static Self, blocks: u32) -> bool {
        let blocked = blocks | declared.flags;
        // A type with simple content derives from the type of its text.
        let text = self.text_type().filter(|_| self.as_simple().is_none());
        for step in self.lineage().chain(text.into_iter().flat_map(Self::lineage)) {
            if std::ptr::eq(step, declared) {
                return true;
            }
            // A type with no base of its own restricts xs:anyType, unless it says otherwise.
            let is_first = step.base.is_none() && step.text_type().is_none() && !step.is(flag::EXTENDS_ANY_TYPE);
            let restricts = step.is(flag::BY_RESTRICTION) || step.as_simple().is_some() || is_first;
            if blocked & if restricts { flag::BLOCKS_RESTRICTION } else { flag::BLOCKS_EXTENSION } != 0 {
                return false;
            }
        }
        match declared.as_simple().map(|simple| &simple.variety) {
            Some(Variety::Union(members)) => members.iter().any(|member| self.derives_from(member, blocks)),
            Some(_) => std::ptr::eq(declared, &builtin::ANY_SIMPLE_TYPE) && self.text_type().is_some(),
            None => matches!(declared.shape, Shape::Xml),
        }
    }
}
