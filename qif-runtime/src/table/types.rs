use super::{Blank, Field, Kind, Namespace, Part, Simple, Variants, boxed, selected};

/// Facts about a type. The generator repeats inherited ones on each derived type.
pub mod flag {
    macro_rules! flags {
        ($($name:ident = $bit:literal,)*) => { $(pub const $name: u32 = 1 << $bit;)* };
    }

    flags! {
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
        COUNTED = 12,
        IDENTIFIED = 13,
        // The rest are roles that the profile gives.
        REFERENCE = 14,
        QPID = 15,
        LINK = 16,
        UNIT_VECTOR = 17,
        NURBS_CURVE = 18,
        NURBS_SURFACE = 19,
        POLYLINE = 20,
        EDGE = 21,
        COEDGE = 22,
        MESH = 23,
        MESH_FACE = 24,
        POSITION_TOLERANCE = 25,
        UNIT = 26,
        PMI_UNITS = 27,
        OWN_UNITS = 28,
        DIFFERENCES = 29,
        SIGNATURE = 30,
        MEASURED = 31,
    }
}

/// A generated type. A record's field `i` is `fields[i]`: first its base, then attributes, content
/// and notes on layout.
pub struct Type {
    pub(crate) name: &'static str,
    pub(crate) namespace: &'static Namespace,
    /// The type that this one is derived from, whether or not it embeds it.
    pub(crate) base: Option<&'static Type>,
    pub(crate) flags: u32,
    pub(crate) shape: Shape,
    pub(crate) make: fn() -> Box<dyn Part>,
}

pub enum Shape {
    Record(Record),
    Choice(Choice),
    Simple(Simple),
    /// An `XmlElement`.
    Xml,
}

pub struct Record {
    pub(crate) fields: &'static [Field],
    pub(crate) embeds_base: bool,
    pub(crate) content_start: u16,
    pub(crate) content_end: u16,
    pub(crate) required_attributes: u16,
}

pub struct Choice {
    pub(crate) variants: &'static [Field],
    pub(crate) selected: fn(&dyn Part) -> usize,
}

impl Record {
    /// Attribute fields, whose numbers start at 1 where there is a base.
    #[inline]
    pub(crate) fn attributes(&self) -> impl Iterator<Item = (usize, &'static Field)> + use<> {
        self.numbered(usize::from(self.embeds_base), self.content_start.into())
    }

    #[inline]
    pub(crate) fn content(&self) -> impl Iterator<Item = (usize, &'static Field)> + use<> {
        self.numbered(self.content_start.into(), self.content_end.into())
    }

    #[inline]
    fn numbered(&self, start: usize, end: usize) -> impl Iterator<Item = (usize, &'static Field)> + use<> {
        (start..).zip(self.fields.get(start..end).unwrap_or_default())
    }
}

impl Type {
    pub const fn record<T: Blank + Part>(
        namespace: &'static Namespace,
        name: &'static str,
        fields: &'static [Field],
    ) -> Self {
        let mut record =
            Record { fields, embeds_base: false, content_start: 0, content_end: 0, required_attributes: 0 };
        let mut base = None;
        let mut index = 0;
        while index < fields.len() {
            let field = &fields[index];
            index += 1;
            match field.kind {
                Kind::Base => (base, record.embeds_base) = (Some(field.ty), true),
                Kind::Attribute => record.required_attributes += field.min as u16,
                Kind::Attributes | Kind::AnyAttribute(_) => {}
                Kind::Text | Kind::Element | Kind::Group | Kind::Any(_) => {
                    record.content_end = index as u16;
                    continue;
                }
                Kind::Note => break,
            }
            (record.content_start, record.content_end) = (index as u16, index as u16);
        }
        Self { name, namespace, base, flags: 0, shape: Shape::Record(record), make: boxed::<T> }
    }

    pub const fn choice<T: Blank + Variants>(
        namespace: &'static Namespace,
        name: &'static str,
        variants: &'static [Field],
    ) -> Self {
        let shape = Shape::Choice(Choice { variants, selected: selected::<T> });
        Self { name, namespace, base: None, flags: 0, shape, make: boxed::<T> }
    }

    pub const fn derived_from(mut self, base: &'static Type) -> Self {
        self.base = Some(base);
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
        self.as_record().filter(|record| record.embeds_base).and(self.base)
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
            Shape::Choice(choice) => choice.variants,
            Shape::Simple(_) | Shape::Xml => &[],
        }
    }

    /// The simple type of an element's text.
    pub(crate) fn text_type(&'static self) -> Option<&'static Type> {
        match self.shape {
            Shape::Simple(_) => Some(self),
            _ if self.is(flag::TEXT) => {
                self.levels().flat_map(Type::fields).find(|field| matches!(field.kind, Kind::Text)).map(|text| text.ty)
            }
            _ => None,
        }
    }

    /// Every declared attribute, inherited ones included.
    pub(crate) fn attributes(&'static self) -> Vec<&'static Field> {
        let mut found = Vec::new();
        for field in self.levels().flat_map(Type::fields) {
            match field.kind {
                Kind::Attribute => found.push(field),
                Kind::Attributes => found.extend(field.ty.fields()),
                _ => {}
            }
        }
        found
    }

    /// Every element and wildcard of the content model, in order.
    pub(crate) fn particles(&'static self, found: &mut Vec<&'static Field>) {
        for field in self.fields() {
            match field.kind {
                Kind::Base | Kind::Group => field.ty.particles(found),
                Kind::Element | Kind::Any(_) => found.push(field),
                _ => {}
            }
        }
    }

    /// Whether `xsi:type` may name this type on an element that `field` declares.
    pub(crate) fn may_replace(&'static self, field: &Field) -> bool {
        let blocked = field.blocks | field.ty.flags;
        // A type with simple content derives from the type of its text.
        let text = self.text_type().filter(|_| self.as_simple().is_none());
        for step in self.lineage().chain(text.into_iter().flat_map(Self::lineage)) {
            if std::ptr::eq(step, field.ty) {
                return true;
            }
            let restricts = step.is(flag::BY_RESTRICTION) || step.as_simple().is_some();
            if blocked & if restricts { flag::BLOCKS_RESTRICTION } else { flag::BLOCKS_EXTENSION } != 0 {
                return false;
            }
        }
        match field.ty.as_simple().map(|simple| &simple.variety) {
            Some(super::Variety::Union(members)) => {
                members.iter().any(|member| self.lineage().any(|step| std::ptr::eq(step, *member)))
            }
            Some(_) => std::ptr::eq(field.ty, &super::builtin::ANY_SIMPLE_TYPE) && self.text_type().is_some(),
            None => matches!(field.ty.shape, Shape::Xml),
        }
    }
}
