//! Elements and their children.

use super::Writer;
use crate::error::finding::Rule;
use crate::error::wording::{alternatives, quoted};
use crate::schema::builtin;
use crate::schema::field::{Field, Kind};
use crate::schema::node::{Node, unordered_slots};
use crate::schema::notes::{MixedText, Retyped, Spelling, note};
use crate::schema::part::Part;
use crate::schema::record::Inherited;
use crate::schema::types::{Shape, Type, flag};
use crate::schema::wildcard::Process;
use crate::xml::qname::QName;
use crate::xml::tree::{XmlElement, XmlNode};

/// The element whose children are being written.
struct Parent<'d> {
    ordinal: usize,
    children: usize,
    /// The text that is still to come, where the content is mixed.
    runs: Option<&'d [(usize, String)]>,
}

/// The text of an element with mixed content, unless it has a child.
fn only_text(node: Node<'_>) -> Option<String> {
    if let Some(element) = node.part.cast::<XmlElement>() {
        return element.elements().next().is_none().then(|| element.text());
    }
    let text = note::<MixedText>(node.ty, node.part, &builtin::MIXED_TEXT).filter(|_| node.children().len() == 0)?;
    Some(text.runs.iter().map(|(_, run)| &**run).collect())
}

/// Whether an element holds just its default or fixed value.
fn has_default(node: Node<'_>) -> bool {
    let Some(default) = node.field.value else { return false };
    match node.value().zip(node.text()) {
        Some((Node { ty, part, .. }, text)) => {
            ty.canonical(default) == ty.canonical(&text) && node.field.has_own_names(ty, part)
        }
        None => only_text(node).is_some_and(|text| text == default),
    }
}

impl<'d> Writer<'d> {
    /// Writes `<name`, with the declaration of its namespace where one is needed. Gives how many
    /// bindings hold outside the element.
    pub(super) fn open(&mut self, prefix: &str, local: &str, uri: Option<&str>) -> usize {
        let opened = self.scope.len();
        self.outer_bindings = opened;
        self.out.push('<');
        self.name(prefix, local);
        if let Some(uri) = uri {
            self.declare(prefix, uri);
        }
        opened
    }

    /// Ends an element whose content began at `start`, just after the `>`.
    #[inline(always)]
    pub(super) fn close(&mut self, prefix: &str, local: &str, start: usize, opened: usize) {
        if self.out.len() == start {
            self.out.pop();
            self.out.push_str("/>");
        } else {
            self.out.push_str("</");
            self.name(prefix, local);
            self.out.push('>');
        }
        self.scope.truncate(opened);
    }

    #[inline(always)]
    fn child(&mut self, node: Node<'d>) {
        let Node { ty, field, .. } = node;
        let is_usual = self.is_default(field.namespace)
            && std::ptr::eq(ty, field.ty())
            && !ty.is(flag::ABSTRACT)
            && !matches!(ty.shape, Shape::Xml)
            && !self.schema.needs_prefixes
            && self.spellings.first().is_none_or(|spelling| spelling.ordinal > self.ordinal + 1);
        if !is_usual {
            return self.element(node, None);
        }
        self.ordinal += 1;
        if self.descend() {
            let opened = self.scope.len();
            self.outer_bindings = opened;
            self.out.push('<');
            self.out.push_str(field.name);
            let start = self.body(node, None);
            self.close("", field.name, start, opened);
        }
    }

    /// Writes any element, with all that it may need declared.
    #[inline(never)]
    pub(super) fn element(&mut self, node: Node<'d>, undeclared_name: Option<&QName>) {
        self.ordinal += 1;
        if !self.descend() {
            return;
        }
        let Node { ty, part, field } = node;
        if let (Shape::Xml, Some(element)) = (&ty.shape, part.cast::<XmlElement>()) {
            self.depth -= 1;
            return match field.kind {
                Kind::Any(wildcard) => self.wildcard_element(element, wildcard),
                _ if undeclared_name.is_some() => self.untyped_element(element, None, Process::Lax),
                _ if self.spelling(field).is_some_and(|spelling| spelling.is_defaulted) && has_default(node) => {
                    let mut empty = element.clone();
                    empty.children.retain(|child| !matches!(child, XmlNode::Text(_)));
                    self.untyped_element(&empty, Some(field), Process::Lax);
                }
                _ => self.untyped_element(element, Some(field), Process::Lax),
            };
        }
        let is_default = undeclared_name.is_none() && self.is_default(field.namespace);
        let (prefix, local, uri) = match undeclared_name {
            Some(name) => (&*name.prefix, &*name.local, Some(&*name.namespace)),
            None if self.schema.needs_prefixes => (field.namespace.prefix, field.name, Some(field.namespace.uri)),
            None => ("", field.name, (!is_default).then_some(field.namespace.uri)),
        };
        let opened = self.open(prefix, local, uri);
        let spelled = self.unusual_start(node);
        let start = self.body(node, spelled);
        self.close(prefix, local, start, opened);
    }

    /// Writes the declared attributes and the content, and gives where that starts. `spelled` stands for the text.
    fn body(&mut self, node: Node<'d>, spelled: Option<&str>) -> usize {
        let ty = node.ty;
        if let places @ [_, ..] = ty.attribute_places() {
            self.attributes(node, places);
        }
        let value = node.value();
        if let Some(value) = value {
            self.declare_names(value.ty, value.part);
        }
        self.out.push('>');
        let start = self.out.len();
        match value {
            Some(value) => self.simple_content(value, spelled),
            None if spelled.is_some() => {}
            None if node.field.fixed => self.fixed_text(node),
            None => self.children(node),
        }
        self.depth -= 1;
        if value.is_none() && self.out.len() > start && !ty.is(flag::MIXED) {
            self.new_line();
        }
        start
    }

    #[inline(always)]
    fn simple_content(&mut self, Node { ty, part, field }: Node<'_>, spelled: Option<&str>) {
        let start = self.out.len();
        self.value(field, ty, part, false);
        if let Some(text) = spelled {
            self.out.truncate(start);
            self.text(text, false);
        } else if self.out.len() == start && field.value.is_some_and(|default| !default.is_empty()) {
            self.invalid_value(field, "empty text would be read back as the element's default");
        }
    }

    #[cold]
    fn fixed_text(&mut self, node: Node<'d>) {
        if !node.is_nil() && !has_default(node) && only_text(node).is_none_or(|text| !text.is_empty()) {
            let fixed = quoted(node.field.value.unwrap_or_default());
            self.invalid_value(node.field, &format!("expected the text {fixed}, and no child"));
        }
        self.children(node);
    }

    /// Writes what `xsi` attributes an element needs or had. Gives its text, where that is to be spelled as it was.
    fn unusual_start(&mut self, node: Node<'d>) -> Option<&'d str> {
        let Node { ty, field, .. } = node;
        let text = || node.text().unwrap_or_default();
        let spelling = self.spelling(field);
        let retyped =
            spelling.and_then(|spelling| spelling.retyped.as_deref()).filter(|retyped| retyped.held == text());
        let still_fits = |named: &&'static Type| match named.text_type() {
            _ if std::ptr::eq(*named, ty) => true,
            _ if node.is_nil() => named.may_replace(field),
            _ if retyped.is_some() => named.may_replace(field),
            _ if spelling.is_some_and(|spelling| spelling.added_attributes().is_some()) => false,
            Some(text_type) => ty.as_simple().is_some() && named.may_replace(field) && text_type.accepts(&text()),
            None => false,
        };
        let is_derived = !node.is_nil() && !std::ptr::eq(ty, field.ty());
        let named_type = is_derived.then_some(ty).or_else(|| spelling?.named_type.filter(still_fits));
        let actual = named_type.unwrap_or(field.ty());
        if actual.is(flag::ABSTRACT) || (is_derived && (!ty.may_replace(field) || ty.is(flag::ANONYMOUS))) {
            let message = format!(
                "{} may not be of the type {}; expected a concrete one that the schema allows",
                node.name(),
                actual.name
            );
            self.fault(self.ordinal, Rule::InvalidType, message);
        }
        let says_not_nil = field.nillable && spelling.is_some_and(|spelling| spelling.says_not_nil);
        self.instance_attributes(named_type, (node.is_nil() || says_not_nil).then_some(node.is_nil()), spelling);
        for name in spelling.into_iter().flat_map(|spelling| &spelling.names) {
            self.declare(&name.prefix, &name.namespace);
        }
        if node.is_nil() {
            if field.fixed {
                self.invalid_value(field, "an element with a fixed value may not be nil");
            }
            self.undeclared_attributes(actual, node.part, true);
        }
        let retyped = retyped.filter(|_| named_type.is_some() && !node.is_nil());
        if let Some(Retyped { names, attributes, .. }) = retyped {
            names.iter().for_each(|name| self.declare(&name.prefix, &name.namespace));
            self.open_attributes(attributes);
            self.retyped.push(self.ordinal);
        }
        let is_defaulted = spelling.is_some_and(|spelling| spelling.is_defaulted) && has_default(node);
        if is_defaulted { Some("") } else { retyped.map(|retyped| &*retyped.text) }
    }

    fn spelling(&mut self, field: &Field) -> Option<&'d Spelling> {
        let passed = self.spellings.iter().take_while(|spelling| spelling.ordinal <= self.ordinal).count();
        let (passed, rest) = self.spellings.split_at(passed);
        self.spellings = rest;
        passed.last().filter(|spelling| spelling.ordinal == self.ordinal && spelling.name == field.name)
    }

    #[inline(always)]
    fn children(&mut self, Node { ty, part, .. }: Node<'d>) {
        let runs = ty
            .is(flag::MIXED)
            .then(|| note::<MixedText>(ty, part, &builtin::MIXED_TEXT).map_or(&[][..], |text| &text.runs));
        let mut parent = Parent { ordinal: self.ordinal, children: 0, runs };
        match ty.foreign() {
            Some(wildcard) if !self.only_checks => self.foreign_elements(part, wildcard),
            _ => self.model(ty, part, &mut parent),
        }
        for (_, run) in parent.runs.unwrap_or_default() {
            self.text(run, false);
        }
    }

    fn model(&mut self, ty: &'static Type, part: &'d dyn Part, parent: &mut Parent<'d>) {
        match &ty.shape {
            Shape::Record(record) => {
                let record = &**record;
                if let Some(Inherited { ty: base, depth, .. }) = record.inherited
                    && let Some(base_part) = part.level(depth)
                {
                    self.model(base, base_part, parent);
                }
                if ty.is(flag::UNORDERED) {
                    return self.unordered(ty, part, parent);
                }
                for (slot, field) in record.content() {
                    let first = part.part(slot, 0);
                    if first.is_some() || field.min > 0 {
                        self.occurrences(part, slot, field, first, parent);
                    }
                }
            }
            Shape::Choice(choice) => {
                let slot = (choice.selected)(part);
                match choice.variants.fields.get(slot) {
                    Some(field) => self.occurrences(part, slot, field, part.part(slot, 0), parent),
                    None => self.impossible(ty, parent.ordinal),
                }
            }
            Shape::Simple(_) | Shape::Xml => {}
        }
    }

    #[cold]
    fn unordered(&mut self, ty: &'static Type, part: &'d dyn Part, parent: &mut Parent<'d>) {
        for (slot, field) in unordered_slots(ty, part) {
            self.occurrences(part, slot, field, part.part(slot, 0), parent);
        }
    }

    /// Writes the items of a field, from `next`, its first.
    fn occurrences(
        &mut self,
        part: &'d dyn Part,
        slot: usize,
        field: &'static Field,
        mut next: Option<&'d dyn Part>,
        parent: &mut Parent<'d>,
    ) {
        let mut count = 0;
        while let Some(item) = next {
            count += 1;
            if let Kind::Group = field.kind {
                self.model(field.ty(), item, parent);
            } else {
                match &mut parent.runs {
                    None => self.new_line(),
                    Some(runs) => self.runs_before(parent.children, runs),
                }
                parent.children += 1;
                self.child(Node::item(field, item));
            }
            next = if field.max > 1 { part.part(slot, count as usize) } else { None };
        }
        if count > field.max || (count < field.min && !field.is_emptiable) {
            self.wrong_number(field, count, parent.ordinal);
        }
    }

    #[cold]
    fn runs_before(&mut self, children: usize, runs: &mut &'d [(usize, String)]) {
        while let Some((_, run)) = runs.first().filter(|(before, _)| *before <= children) {
            self.text(run, false);
            *runs = &runs[1..];
        }
    }

    #[cold]
    fn impossible(&mut self, choice: &Type, ordinal: usize) {
        self.fault(ordinal, Rule::MissingElement, format!("the schema has no element for {}", choice.name));
    }

    #[cold]
    fn wrong_number(&mut self, field: &Field, count: u32, ordinal: usize) {
        let mut names = Vec::new();
        field.first_names(&mut names);
        let (rule, bound, limit) = if count < field.min {
            (Rule::MissingElement, "least", field.min)
        } else {
            (Rule::UnexpectedElement, "most", field.max)
        };
        self.fault(
            ordinal,
            rule,
            format!("there are {count} of {}; expected at {bound} {limit}", alternatives(&names)),
        );
    }
}
