//! Finding a document's [`Typings`], as a walk meets its elements.

use super::typings::{Typed, Typings, is_skipped, open_child};
use crate::error::finding::Severity;
use crate::error::limits::Limits;
use crate::schema::field::{Field, Kind};
use crate::schema::globals::Schema;
use crate::schema::node::Node;
use crate::schema::notes::{Retyped, Spelling};
use crate::schema::part::Derived;
use crate::schema::types::{Shape, Type};
use crate::schema::wildcard::Process;
use crate::xml::source::Source;
use crate::xml::tree::{XmlAttribute, XmlElement};
use crate::xsd::options::{ReadOptions, WriteOptions};
use crate::xsd::read::{Outcome, Parsed, Root, UNDECLARED, read};
use crate::xsd::write::open::{standalone, touches};

/// The bytes of nested open XML that are read again, beyond the size of the outermost.
const ROOM: usize = 1 << 18;

pub(crate) struct Collector<'s> {
    schema: &'static Schema,
    limits: Limits,
    spellings: &'s [Spelling],
    /// Whether an element of any type may have something to collect.
    looks_at_all: bool,
    /// Open XML within open XML is read once more for each level, as long as this many bytes last.
    room: Option<usize>,
    is_nested: bool,
    /// The position of the document's element that was met last.
    at: usize,
    pub(crate) typings: Typings,
    /// The position of the element in which the room ran out.
    pub(crate) gave_up_at: Option<usize>,
}

fn names_type(element: &XmlElement) -> bool {
    element.attributes.iter().any(XmlAttribute::names_type)
}

fn typed(field: &'static Field, ty: &'static Type, text: &str) -> Option<Typed> {
    let mut value = Derived::of(ty);
    ty.parse(text, &mut *value.value).then_some(Typed { field, value })
}

impl<'s> Collector<'s> {
    pub(crate) fn new(schema: &'static Schema, spellings: &'s [Spelling], limits: Limits) -> Self {
        Self {
            schema,
            limits,
            spellings,
            looks_at_all: schema.has_attributes() || spellings.iter().any(|spelling| spelling.retyped.is_some()),
            room: Some(ROOM),
            is_nested: false,
            at: 0,
            typings: Typings::default(),
            gave_up_at: None,
        }
    }

    #[inline]
    pub(crate) fn visit(&mut self, element: Node<'_>, at: usize) {
        if self.looks_at_all || matches!(element.ty.shape, Shape::Xml) || element.is_nil() {
            self.at = at;
            self.element(element, at, self.spellings);
        }
    }

    #[cold]
    fn element(&mut self, node: Node<'_>, at: usize, spellings: &[Spelling]) {
        if let Some(open) = node.part.cast::<XmlElement>() {
            return self.open(node, open);
        }
        let found = spellings.binary_search_by_key(&(at + 1), |spelling| spelling.ordinal).ok();
        let spelling = found.map(|found| &spellings[found]).filter(|spelling| spelling.name == node.field.name);
        if let Some(given) = node.part.cast::<Vec<XmlAttribute>>() {
            return self.declared(
                node,
                spelling.and_then(|spelling| spelling.named_type).unwrap_or(node.field.ty()),
                given,
            );
        }
        if let Some(Spelling { named_type: Some(named), retyped: Some(retyped), .. }) = spelling {
            self.retyped(node, named, retyped);
        }
        for place in node.ty.attribute_places() {
            if let Kind::AnyAttribute(_) = place.field.kind
                && let Some(given) = place.get(node.part).and_then(|list| list.cast::<Vec<XmlAttribute>>())
            {
                self.admitted(node, given);
            }
        }
    }

    fn retyped(&mut self, node: Node<'_>, named: &'static Type, retyped: &Retyped) {
        if node.text().is_some_and(|text| text == retyped.held)
            && let Some(ty) = named.text_type()
            && let Some(mut typed) = typed(node.field, ty, &retyped.text)
        {
            let mut names = retyped.names.iter();
            ty.each_name(&mut *typed.value.value, &mut |name| *name = names.next().cloned().unwrap_or_default());
            self.declared(typed.node(), named, &retyped.attributes);
            self.typings.set(node, typed);
        }
    }

    /// Attributes of the type `ty` that are held as text.
    fn declared(&mut self, node: Node<'_>, ty: &'static Type, given: &[XmlAttribute]) {
        for XmlAttribute { name, value } in given {
            let is_it = |field: &&Field| field.name == name.local && field.namespace.uri == name.namespace;
            if let Some(typed) = ty.attributes().find(is_it).and_then(|field| typed(field, field.ty(), value)) {
                self.typings.add_attribute(node, typed);
            }
        }
    }

    fn admitted(&mut self, node: Node<'_>, given: &[XmlAttribute]) {
        for XmlAttribute { name, value } in given {
            let is_skipped = matches!(node.ty.open_attribute(&name.namespace), Some((_, Process::Skip)));
            let declaration = self.schema.attribute(&name.namespace, &name.local).filter(|_| !is_skipped);
            if let Some(typed) = declaration.and_then(|field| typed(field, field.ty(), value)) {
                self.typings.add_attribute(node, typed);
            }
        }
    }

    /// What open XML is read by, if it has a type.
    fn declaration(&self, node: Node<'_>, open: &XmlElement) -> Option<&'static Field> {
        match node.field.kind {
            Kind::Any(_) => {
                let global = self.schema.element(&open.name.namespace, &open.name.local);
                global.or(names_type(open).then_some(&UNDECLARED))
            }
            _ => names_type(open).then_some(node.field),
        }
    }

    fn open(&mut self, node: Node<'_>, open: &XmlElement) {
        match self.declaration(node, open) {
            _ if is_skipped(node) => {}
            Some(field) => {
                if let Some(parsed) = self.read(open, Root::Declared(field)).and_then(|outcome| outcome.root) {
                    self.keep(node, parsed);
                }
            }
            None => self.untyped(node, open),
        }
    }

    fn untyped(&mut self, node: Node<'_>, open: &XmlElement) {
        if !open.elements().any(|child| touches(self.schema, child)) {
            self.admitted(node, &open.attributes);
        } else if let Some(outcome) = self.read(open, Root::Inside) {
            self.pair(node, open, &mut outcome.inside.into_iter());
        }
    }

    /// Gives each outermost element that has a type the next of the values.
    fn pair(&mut self, node: Node<'_>, open: &XmlElement, values: &mut dyn Iterator<Item = Parsed>) {
        self.admitted(node, &open.attributes);
        for child in open.elements() {
            match self.declaration(open_child(child), child) {
                Some(_) => values.next().into_iter().for_each(|parsed| self.keep(open_child(child), parsed)),
                None => self.pair(open_child(child), child, values),
            }
        }
    }

    fn keep(&mut self, node: Node<'_>, Parsed { value, declaration, details, .. }: Parsed) {
        let typed = Typed { field: declaration.unwrap_or(&UNDECLARED), value };
        let (root, was_nested) = (typed.node(), std::mem::replace(&mut self.is_nested, true));
        match root.part.cast::<XmlElement>() {
            Some(open) => self.untyped(root, open),
            None => root.descendants().enumerate().for_each(|(at, inner)| self.element(inner, at, &details.spellings)),
        }
        self.is_nested = was_nested;
        self.typings.set(node, typed);
    }

    /// `None` where it has faults, which the reader or the writer tells.
    fn read(&mut self, open: &XmlElement, root: Root) -> Option<Outcome> {
        let room = self.room?;
        let text = standalone(self.schema, open, WriteOptions { compact: true, limits: self.limits }).text;
        self.room = if self.is_nested { room.checked_sub(text.len()) } else { Some(room.saturating_add(text.len())) };
        if self.room.is_none() {
            self.gave_up_at = Some(self.at);
            return None;
        }
        let options = ReadOptions { lenient: false, limits: self.limits };
        let outcome = read(self.schema, &Source::plain(&text), root, &options, true);
        outcome.findings.iter().all(|finding| finding.severity != Severity::Error).then_some(outcome)
    }
}
