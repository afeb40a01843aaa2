//! Typed values to XML. The whole text is made and checked before any of it is handed out.

mod attributes;
mod content;
mod markup;
pub(crate) mod open;

use std::ops::Range;

use super::options::WriteOptions;
use crate::error::finding::{Finding, Rule};
use crate::schema::convention::Follows;
use crate::schema::field::Field;
use crate::schema::globals::Schema;
use crate::schema::node::Node;
use crate::schema::notes::{Spelling, XmlDetails};
use crate::xml::cursor::is_instruction;
use crate::xml::find_forbidden;
use crate::xml::qname::QName;
use crate::xml::scope::{PREDECLARED, Scope};

pub(crate) struct Written {
    pub(crate) text: String,
    /// Each with the ordinal of its element. With any, the text is of no use.
    pub(crate) faults: Vec<(usize, Finding)>,
}

struct Writer<'d> {
    schema: &'static Schema,
    options: WriteOptions,
    out: String,
    /// The text serves validation alone, which also looks into a writer's own XML.
    only_checks: bool,
    /// As [`XmlDetails::has_stray_xml`].
    keeps_stray_xml: bool,
    scope: Scope,
    /// How many bindings were declared before the start tag that is being written.
    outer_bindings: usize,
    depth: usize,
    /// How many elements have been started, in the order in which a walk meets them.
    ordinal: usize,
    spellings: &'d [Spelling],
    /// The elements that have been written with what `xsi:type` added.
    retyped: Vec<usize>,
    /// The root's schema locations, until they are written.
    details: Option<&'d XmlDetails>,
    tally: u32,
    /// The digits of the root's attribute that follows the document, which are put right at the end.
    follower: Option<Range<usize>>,
    faults: Vec<(usize, Finding)>,
    /// A limit was reached, and nothing more is written.
    has_stopped: bool,
}

/// Writes a document. `undeclared_name` names a root that only `xsi:type` describes.
pub(crate) fn write(
    schema: &'static Schema,
    root: Node<'_>,
    undeclared_name: Option<&QName>,
    details: &XmlDetails,
    options: &WriteOptions,
    only_checks: bool,
) -> Written {
    let mut writer = Writer::new(schema, *options);
    (writer.spellings, writer.details) = (&details.spellings, Some(details));
    writer.out.reserve(details.length + details.length / 16);
    writer.out.push_str("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    (writer.only_checks, writer.keeps_stray_xml) = (only_checks, details.has_stray_xml);
    let leading = details.instructions.strip_suffix(&details.trailing[..]).unwrap_or(&details.instructions);
    writer.instruction_lines(leading);
    writer.element(root, undeclared_name);
    writer.out.push('\n');
    writer.check_added(details);
    writer.instruction_lines(&details.instructions[leading.len()..]);
    if let Some(digits) = writer.follower.take()
        && let Some(Node { part, field: Field { convention: Some(convention), .. }, .. }) =
            root.attribute_where(|field| field.follows == Follows::Document)
        && let Ok(value) = convention.effective(root, part, writer.tally)
        && writer.out[digits.clone()] != value.to_string()
    {
        writer.out.replace_range(digits, &value.to_string());
    }
    Written { text: writer.out, faults: writer.faults }
}

impl Writer<'_> {
    fn new(schema: &'static Schema, options: WriteOptions) -> Self {
        Self {
            schema,
            options,
            out: String::new(),
            only_checks: false,
            keeps_stray_xml: false,
            scope: Scope::new(schema.namespaces),
            outer_bindings: PREDECLARED,
            depth: 0,
            ordinal: 0,
            spellings: &[],
            retyped: Vec::new(),
            details: None,
            tally: 0,
            follower: None,
            faults: Vec::new(),
            has_stopped: false,
        }
    }

    #[cold]
    fn fault(&mut self, ordinal: usize, rule: Rule, message: String) {
        if self.has_stopped {
            return;
        }
        let limits = self.options.limits;
        let (rule, message) = if self.faults.len() < limits.findings {
            (rule, message)
        } else {
            (Rule::Limit, limits.findings_message())
        };
        self.faults.push((ordinal, Finding::new(rule, message)));
        self.has_stopped = rule == Rule::Limit;
    }

    fn check_added(&mut self, details: &XmlDetails) {
        for spelling @ Spelling { ordinal, name, .. } in &details.spellings {
            if spelling.added_attributes().is_some() && self.retyped.binary_search(ordinal).is_err() {
                let message = format!(
                    "the {name} to which xsi:type added attributes has moved or changed, so they would be lost; \
                     `XmlDetails::drop_added_attributes` lets them go"
                );
                self.fault(1, Rule::InvalidType, message);
            }
        }
    }

    #[cold]
    fn invalid_value(&mut self, field: &Field, why: &str) {
        self.fault(self.ordinal, Rule::InvalidValue, format!("{}: {why}", field.name));
    }

    /// Goes one element deeper, unless that is too deep.
    #[inline]
    fn descend(&mut self) -> bool {
        if self.depth >= self.options.limits.depth {
            self.too_deep();
        }
        self.depth += usize::from(!self.has_stopped);
        !self.has_stopped
    }

    #[cold]
    fn too_deep(&mut self) {
        self.fault(self.ordinal, Rule::Limit, self.options.limits.depth_message());
    }

    fn instruction_lines(&mut self, bodies: &[String]) {
        for body in bodies {
            self.instruction(body);
            self.out.push('\n');
        }
    }

    fn instruction(&mut self, body: &str) {
        if !is_instruction(body) || find_forbidden(body).is_some() {
            self.fault(self.ordinal, Rule::XmlSyntax, format!("{body:?} is no processing instruction"));
        }
        self.out.extend(["<?", body, "?>"]);
    }
}
