use super::files::within_size;
use super::validate::report::Report;
use super::validate::sources::in_memory;
use crate::error::Result;
use crate::qif::checks::options::ValidateOptions;
use crate::schema::globals::Schema;
use crate::schema::node::Node;
use crate::xml::decode::decode;
use crate::xml::source::Source;
use crate::xsd::options::{ReadOptions, WriteOptions};
use crate::xsd::read::{Parsed, Root, read};

/// A document whose root is any global element of a generated schema, or any element with `xsi:type`.
///
/// It is read into the same generated types, which [`Node::get`] gives. A schema with one kind of
/// root is easier to use through that root's own type.
pub struct DynamicDocument {
    schema: &'static Schema,
    parsed: Parsed,
}

impl DynamicDocument {
    /// Reads a document, checking its structure and facets.
    pub fn from_slice(schema: &'static Schema, bytes: &[u8]) -> Result<Self> {
        let options = ReadOptions::default();
        let text = decode(within_size(bytes, &options.limits)?)?;
        let source = Source::expanded(&text, options.limits)?;
        Ok(Self { schema, parsed: read(schema, &source, Root::Any, &options, false).accept()?.0 })
    }

    /// The document as indented XML.
    pub fn to_vec(&self) -> Result<Vec<u8>> {
        Ok(self.parsed.view(self.schema).to_vec(&WriteOptions::default())?.0)
    }

    /// Checks what spans the document, such as its keys.
    pub fn validate(&self) -> Report {
        in_memory(self.parsed.view(self.schema), &[], &ValidateOptions::default())
    }

    /// The root element.
    pub fn root(&self) -> Node<'_> {
        self.parsed.view(self.schema).root
    }
}

impl Clone for DynamicDocument {
    fn clone(&self) -> Self {
        Self { schema: self.schema, parsed: self.parsed.clone() }
    }
}

impl PartialEq for DynamicDocument {
    fn eq(&self, other: &Self) -> bool {
        self.parsed.name == other.parsed.name && self.parsed.value == other.parsed.value
    }
}

impl std::fmt::Debug for DynamicDocument {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.root().fmt(f)
    }
}
