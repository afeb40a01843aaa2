//! The public ways in and out: telling which kind a text is, reading, writing and validating it, and files.
//! It knows no generated type.

mod detect;
pub(crate) mod dynamic;
#[doc(hidden)]
pub mod entry;
#[doc(hidden)]
pub(crate) mod files;
#[cfg(feature = "serde")]
mod from_json;
pub(crate) mod replace;
pub(crate) mod set;
pub(crate) mod validate;

use self::detect::detect;
use self::files::within_size;
use crate::error::Result;
use crate::error::finding::{Finding, Rule, Severity};
use crate::qif::id_max::IdMax;
use crate::qif::index::Index;
use crate::qif::roles::role;
use crate::schema::builtin;
use crate::schema::declared::{Declared, Fields};
use crate::schema::field::Field;
use crate::schema::globals::Schema;
use crate::schema::node::Node;
use crate::schema::notes::{XmlDetails, note};
use crate::schema::part::Part;
use crate::xml::decode::decode;
use crate::xml::qname::QName;
use crate::xml::scope::Namespace;
use crate::xml::source::Source;
use crate::xsd::options::{ReadOptions, WriteOptions};
use crate::xsd::read::{Outcome, Parsed, Root, read};
use crate::xsd::write::{Written, write};

/// An element that can be the root of a document.
#[doc(hidden)]
pub struct DocumentType {
    pub schema: &'static Schema,
    /// The one element. The schema has it too, among a thousand that most programs never ask for.
    element: Fields,
}

impl DocumentType {
    pub const fn new(schema: &'static Schema, namespace: &'static Namespace, element: Declared) -> Self {
        Self { schema, element: Fields::new(schema, namespace, element) }
    }

    pub(crate) fn element(&self) -> &'static Field {
        &self.element.fields[0]
    }
}

/// A generated type that is a whole document, or one of several. Its own methods read, write and
/// validate it; this trait is for code that is generic over them. Only generated code implements it.
pub trait Document: Sized + Send + Sync + 'static {
    #[doc(hidden)]
    const TYPES: &'static [&'static DocumentType];
    #[doc(hidden)]
    fn from_part(part: Box<dyn std::any::Any>) -> Option<Self>;
    #[doc(hidden)]
    fn as_part(&self) -> (&'static DocumentType, &dyn Part);
    #[doc(hidden)]
    fn as_part_mut(&mut self) -> &mut dyn Part;

    /// The root element.
    fn root(&self) -> Node<'_> {
        let (document, part) = self.as_part();
        Node { ty: document.element().ty(), part, field: document.element() }
    }
}

/// A document in memory, whatever its Rust type.
#[derive(Clone, Copy)]
pub(crate) struct View<'d> {
    pub(crate) schema: &'static Schema,
    pub(crate) root: Node<'d>,
    pub(crate) undeclared_name: Option<&'d QName>,
    pub(crate) details: Option<&'d XmlDetails>,
}

impl<'d> View<'d> {
    pub(crate) fn of<D: Document>(document: &'d D) -> Self {
        let root = document.root();
        let details = note(root.ty, root.part, &builtin::XML_DETAILS);
        Self { schema: document.as_part().0.schema, root, undeclared_name: None, details }
    }

    pub(crate) fn write(self, options: &WriteOptions, only_checks: bool) -> Written {
        let details = XmlDetails::default();
        write(self.schema, self.root, self.undeclared_name, self.details.unwrap_or(&details), options, only_checks)
    }

    fn to_vec(self, options: &WriteOptions) -> Result<(Vec<u8>, Vec<Finding>)> {
        let Written { text, faults } = self.write(options, false);
        if let Some((ordinal, fault)) = faults.into_iter().next() {
            return Err(Finding { path: Index::of(self.root).path_at(ordinal.saturating_sub(1)), ..fault }.into());
        }
        IdMax::check_clashes(self.root)?;
        let signatures = self.root.children().filter(|child| child.ty.plays(role::SIGNATURE));
        let warnings = signatures.map(|signature| Finding {
            severity: Severity::Warning,
            path: format!("/{}/{}", self.root.name(), signature.name()),
            ..Finding::new(
                Rule::StaleSignature,
                "the signature covers the bytes as they were, and no longer holds; sign the new file".to_owned(),
            )
        });
        Ok((text.into_bytes(), warnings.collect()))
    }
}

impl Parsed {
    pub(crate) fn view(&self, schema: &'static Schema) -> View<'_> {
        let mut root = Node::bare(self.value.ty, &*self.value.value);
        root.field = self.declaration.unwrap_or(root.field);
        View {
            schema,
            root,
            undeclared_name: self.declaration.is_none().then_some(&self.name),
            details: Some(&self.details),
        }
    }
}

impl Outcome {
    /// The document and its warnings, or the first error.
    fn accept(self) -> Result<(Parsed, Vec<Finding>)> {
        let error = self.findings.iter().find(|finding| finding.severity == Severity::Error).cloned();
        match (error, self.root) {
            (None, Some(root)) => Ok((root, self.findings)),
            (error, _) => Err(error
                .unwrap_or_else(|| Finding::new(Rule::XmlSyntax, "the document cannot be read".to_owned()))
                .into()),
        }
    }
}

/// Reads a document of one of these types.
pub(crate) fn parse(
    types: &[&'static DocumentType],
    bytes: &[u8],
    options: &ReadOptions,
) -> Result<(&'static DocumentType, Parsed, Vec<Finding>)> {
    let text = decode(within_size(bytes, &options.limits)?)?;
    let source = Source::expanded(&text, options.limits)?;
    let document = detect(types, &source, options.limits)?;
    let (parsed, warnings) =
        read(document.schema, &source, Root::Element(document.element()), options, false).accept()?;
    Ok((document, parsed, warnings))
}
