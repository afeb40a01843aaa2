//! What a document says beside its elements and attributes, kept so that it can be written again.

use std::fmt;

use super::field::{Field, Kind};
use super::part::{Access, Part};
use super::types::Type;
use crate::value::leaf;
use crate::xml::qname::QName;
use crate::xml::tree::XmlAttribute;

/// The text between the children of an element with mixed content.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct MixedText {
    /// Each run of text, and how many child elements come before it.
    pub runs: Vec<(usize, String)>,
}

leaf!(note MixedText);

/// The order in which the children of an `xs:all` group were read. Those that are set later follow
/// in the schema's order. All orders are equal.
#[derive(Clone, Debug, Default)]
pub struct ElementOrder(pub(crate) Vec<usize>);

leaf!(note ElementOrder);

impl PartialEq for ElementOrder {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// What a document says about itself as XML.
#[derive(Clone, Default)]
pub struct XmlDetails {
    /// The root's `xsi:schemaLocation`.
    pub schema_location: Option<String>,
    /// The root's `xsi:noNamespaceSchemaLocation`.
    pub no_namespace_schema_location: Option<String>,
    /// The processing instructions outside open XML, without `<?` and `?>`. They are written before
    /// the root element, but for those that were read after it.
    pub instructions: Vec<String>,
    /// Those of the instructions that were read after the root element.
    pub(crate) trailing: Vec<String>,
    /// A writer's own XML was read that is in a namespace which the schema does not allow there.
    pub(crate) has_stray_xml: bool,
    /// In document order.
    pub(crate) spellings: Vec<Spelling>,
    /// The length of the text that was read, for which the writer makes room at once.
    pub(crate) length: usize,
}

/// How one element was spelled, where that changes no value. A field for this in every type would
/// cost too much, so it goes by position, and is used only while it still fits the element there.
#[derive(Clone, Default)]
pub(crate) struct Spelling {
    pub(crate) ordinal: usize,
    pub(crate) name: &'static str,
    /// An `xsi:type` that names the declared type, or narrows a simple one.
    pub(crate) named_type: Option<&'static Type>,
    pub(crate) says_not_nil: bool,
    /// It was empty, and so has its default or fixed value.
    pub(crate) is_defaulted: bool,
    pub(crate) schema_location: Option<String>,
    pub(crate) no_namespace_schema_location: Option<String>,
    pub(crate) retyped: Option<Box<Retyped>>,
    /// The qualified names in those of its attributes that are held as text, for their prefixes.
    pub(crate) names: Vec<QName>,
}

/// What an element of a simple type says under the type that `xsi:type` names, and its field has no room for.
#[derive(Clone)]
pub(crate) struct Retyped {
    /// The text of the field's value, by which a change is told.
    pub(crate) held: String,
    pub(crate) text: String,
    /// The qualified names in that.
    pub(crate) names: Vec<QName>,
    pub(crate) attributes: Vec<XmlAttribute>,
}

impl Spelling {
    pub(crate) fn added_attributes(&self) -> Option<&[XmlAttribute]> {
        Some(&self.retyped.as_ref()?.attributes[..]).filter(|attributes| !attributes.is_empty())
    }
}

impl XmlDetails {
    /// The elements of a simple type to which `xsi:type` adds attributes: the name of each, and those attributes.
    ///
    /// They are written again while the element has its place and its value. Otherwise writing is an error,
    /// until [`drop_added_attributes`](Self::drop_added_attributes) is called.
    pub fn added_attributes(&self) -> impl Iterator<Item = (&str, &[XmlAttribute])> {
        self.spellings.iter().filter_map(|spelling| Some((spelling.name, spelling.added_attributes()?)))
    }

    /// Forgets the [`added_attributes`](Self::added_attributes), and the `xsi:type` that allowed them.
    pub fn drop_added_attributes(&mut self) {
        for spelling in &mut self.spellings {
            if spelling.added_attributes().is_some() {
                (spelling.named_type, spelling.retyped) = (None, None);
            }
        }
    }
}

leaf!(note XmlDetails);

impl PartialEq for XmlDetails {
    fn eq(&self, other: &Self) -> bool {
        self.schema_location == other.schema_location
            && self.no_namespace_schema_location == other.no_namespace_schema_location
            && self.instructions == other.instructions
            && self.added_attributes().eq(other.added_attributes())
    }
}

impl fmt::Debug for XmlDetails {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("XmlDetails")
            .field("schema_location", &self.schema_location)
            .field("instructions", &self.instructions)
            .finish_non_exhaustive()
    }
}

/// How many bases up the note with this table lies, and its field there.
fn find(ty: &'static Type, table: &Type) -> Option<(usize, usize)> {
    ty.levels().enumerate().find_map(|(depth, level)| {
        let is_it = |field: &Field| matches!(field.kind, Kind::Note) && std::ptr::eq(field.ty(), table);
        Some((depth, level.fields().iter().position(is_it)?))
    })
}

pub(crate) fn has_note(ty: &'static Type, table: &Type) -> bool {
    find(ty, table).is_some()
}

pub(crate) fn note<'d, T: Part>(ty: &'static Type, part: &'d dyn Part, table: &Type) -> Option<&'d T> {
    let (depth, slot) = find(ty, table)?;
    part.level(depth)?.part(slot, 0)?.cast()
}

pub(crate) fn set_note<T: Part>(ty: &'static Type, part: &mut dyn Part, table: &Type, value: T) {
    let Some((depth, slot)) = find(ty, table) else { return };
    let field = part.level_mut(depth).and_then(|level| level.part_mut(slot, Access::ADD));
    if let Some(note) = field.and_then(<dyn Part>::cast_mut) {
        *note = value;
    }
}
