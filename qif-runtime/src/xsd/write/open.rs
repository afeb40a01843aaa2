//! XML that the schema leaves open.

use super::{Writer, Written};
use crate::error::finding::{Rule, Severity};
use crate::schema::field::Field;
use crate::schema::globals::Schema;
use crate::schema::part::Part;
use crate::schema::wildcard::{Process, Wildcard};
use crate::xml::names::is_nc_name;
use crate::xml::qname::QName;
use crate::xml::source::Source;
use crate::xml::tree::{XmlAttribute, XmlElement, XmlNode};
use crate::xml::{XSI_NAMESPACE, first_repeated};
use crate::xsd::options::{ReadOptions, WriteOptions};
use crate::xsd::read::{Root, read};

/// A tree as a document of its own.
pub(crate) fn standalone(schema: &'static Schema, element: &XmlElement, options: WriteOptions) -> Written {
    let mut writer = Writer::new(schema, options);
    writer.tree(element, &element.name);
    Written { text: writer.out, faults: writer.faults }
}

/// Whether the schema may have something to say about any part of a tree.
pub(crate) fn touches(schema: &Schema, element: &XmlElement) -> bool {
    let is_declared =
        |name: &QName| name.namespace == XSI_NAMESPACE || schema.attribute(&name.namespace, &name.local).is_some();
    schema.element(&element.name.namespace, &element.name.local).is_some()
        || element.attributes.iter().any(|attribute| is_declared(&attribute.name))
        || element.elements().any(|child| touches(schema, child))
}

impl Writer<'_> {
    /// Writes a list of a writer's own elements as it is.
    #[cold]
    pub(super) fn foreign_elements(&mut self, list: &dyn Part, wildcard: &Wildcard) {
        for element in (0..).map_while(|index| list.part(0, index)?.cast::<XmlElement>()) {
            self.new_line();
            self.ordinal += 1;
            if !self.keeps_stray_xml {
                self.check_namespace(element, wildcard);
            }
            self.tree(element, &element.name);
        }
    }

    pub(super) fn wildcard_element(&mut self, element: &XmlElement, wildcard: &Wildcard) {
        self.check_namespace(element, wildcard);
        self.untyped_element(element, None, wildcard.process);
    }

    fn check_namespace(&mut self, element: &XmlElement, wildcard: &Wildcard) {
        if !wildcard.allows(&element.name.namespace) {
            let QName { namespace, local, .. } = &element.name;
            let message = format!("{local} is in the namespace {namespace:?}; expected {}", wildcard.describe());
            self.fault(self.ordinal, Rule::UnknownElement, message);
        }
    }

    /// Writes a tree, under the name of its `declaration` if it has one, and checks it as the reader would.
    pub(super) fn untyped_element(
        &mut self,
        element: &XmlElement,
        declaration: Option<&'static Field>,
        process: Process,
    ) {
        let renamed = declaration
            .filter(|field| field.name != element.name.local || field.namespace.uri != element.name.namespace);
        let name = renamed.map(|field| QName::new(field.namespace.uri, field.name));
        let faults = self.faults.len();
        self.tree(element, name.as_ref().unwrap_or(&element.name));
        if self.faults.len() > faults || self.has_stopped || process == Process::Skip {
            return;
        }
        if process == Process::Strict || declaration.is_some_and(|field| field.fixed) || touches(self.schema, element) {
            let mut writer = Writer::new(self.schema, self.options);
            writer.tree(element, name.as_ref().unwrap_or(&element.name));
            let root = declaration.map_or(Root::Open(process), Root::Declared);
            let options = ReadOptions { lenient: false, limits: self.options.limits };
            let findings = read(self.schema, &Source::plain(&writer.out), root, &options, true).findings;
            for finding in findings.into_iter().filter(|finding| finding.severity == Severity::Error) {
                self.fault(self.ordinal, finding.rule, finding.message);
            }
        }
    }

    fn tree(&mut self, element: &XmlElement, name: &QName) {
        if !self.descend() {
            return;
        }
        if !is_nc_name(&name.local) {
            self.fault(self.ordinal, Rule::XmlSyntax, format!("{:?} is not an XML name", name.local));
        }
        let opened = self.open(&name.prefix, &name.local, Some(&name.namespace));
        for (prefix, uri) in element.namespaces.iter().filter(|(prefix, _)| *prefix != name.prefix) {
            self.declare(prefix, uri);
        }
        self.open_attributes(&element.attributes);
        self.out.push('>');
        let start = self.out.len();
        for child in &element.children {
            match child {
                XmlNode::Element(child) => self.tree(child, &child.name),
                XmlNode::Text(text) => self.text(text, false),
                XmlNode::Instruction(body) => self.instruction(body),
            }
        }
        self.depth -= 1;
        self.close(&name.prefix, &name.local, start, opened);
    }

    pub(super) fn open_attributes(&mut self, attributes: &[XmlAttribute]) {
        let names: Vec<_> = attributes.iter().map(|given| (&*given.name.local, &*given.name.namespace)).collect();
        let repeated = first_repeated(&names);
        for (index, XmlAttribute { name, value }) in attributes.iter().enumerate() {
            let is_declaration = name.local == "xmlns" && name.namespace.is_empty();
            if repeated == Some(index) || !is_nc_name(&name.local) || is_declaration {
                self.fault(
                    self.ordinal,
                    Rule::XmlSyntax,
                    format!("{:?} is no attribute name, or is given twice", name.local),
                );
            }
            self.attribute_text(&name.namespace, &name.prefix, &name.local, value);
        }
    }
}
