use super::Writer;
use crate::error::finding::Rule;
use crate::error::wording::quoted;
use crate::schema::convention::{Convention, Follows};
use crate::schema::explain::explain;
use crate::schema::field::{Field, Kind};
use crate::schema::node::Node;
use crate::schema::notes::Spelling;
use crate::schema::part::Part;
use crate::schema::record::Record;
use crate::schema::simple::Variety;
use crate::schema::types::{Shape, Type, flag};
use crate::schema::wildcard::Process;
use crate::value::Value;
use crate::value::facets::Primitive;
use crate::xml::XSI_NAMESPACE;
use crate::xml::tree::XmlAttribute;

impl Writer<'_> {
    /// Writes the attributes of `ty` and its bases. `whole` is the element's own type.
    #[inline(always)]
    pub(super) fn attributes(&mut self, whole: &'static Type, ty: &'static Type, part: &dyn Part) {
        if let Some(record) = ty.as_record().filter(|record| !record.attributes.is_empty()) {
            self.record_attributes(whole, ty, record, part);
        }
    }

    fn record_attributes(&mut self, whole: &'static Type, ty: &'static Type, record: &Record, part: &dyn Part) {
        if let Some((base, base_part)) = ty.base_of(part) {
            self.attributes(whole, base, base_part);
        }
        for (slot, field) in record.own_attributes() {
            let Some(item) = part.part(slot, 0) else { continue };
            match (field.kind, field.convention) {
                (Kind::Attributes, _) => self.attributes(whole, field.ty, item),
                (Kind::AnyAttribute(_), _) => self.undeclared_attributes(whole, item, false),
                (_, Some(convention)) if field.follows == Follows::Content => {
                    self.follower(field, convention, Node::bare(ty, part), item)
                }
                _ => self.attribute(field, item),
            }
        }
    }

    #[inline]
    fn open_attribute(&mut self, field: &Field) {
        if field.namespace.uri.is_empty() {
            self.out.push(' ');
            self.out.push_str(field.name);
        } else {
            let prefix = self.prefix_for(field.namespace.uri, field.namespace.prefix);
            self.out.push(' ');
            self.name(&prefix, field.name);
        }
        self.out.push_str("=\"");
    }

    fn attribute(&mut self, field: &'static Field, item: &dyn Part) {
        self.declare_names(field.ty, item);
        self.open_attribute(field);
        let start = self.out.len();
        self.value(field, field.ty, item, true);
        if let Some(convention) = field.convention {
            convention.tally(item, &mut self.tally);
            if field.follows == Follows::Document && self.depth == 1 {
                self.follower = Some(start..self.out.len());
            }
        }
        self.out.push('"');
    }

    fn follower(&mut self, field: &Field, convention: &dyn Convention, owner: Node<'_>, item: &dyn Part) {
        let effective = convention.effective(owner, item, self.tally);
        if let Some(why) = effective.clone().map_or_else(Some, |number| convention.breach(owner, number)) {
            self.invalid_value(field, &why);
        }
        self.open_attribute(field);
        effective.unwrap_or(0).print(&mut self.out);
        self.out.push('"');
    }

    /// Writes and checks the text of an element or attribute.
    #[inline]
    pub(super) fn value(&mut self, field: &Field, ty: &'static Type, part: &dyn Part, in_attribute: bool) {
        let start = self.out.len();
        if !ty.print(part, &mut self.out) {
            self.invalid_value(field, &explain(ty, &self.out[start..]));
        } else if let Some(fixed) =
            field.value.filter(|fixed| field.fixed && ty.canonical(fixed) != ty.canonical(&self.out[start..]))
        {
            self.invalid_value(field, &format!("{} is not allowed; expected {fixed}", quoted(&self.out[start..])));
        }
        let is_number = |ty: &Type| {
            matches!(ty.variety(), Variety::Atomic(Primitive::Double | Primitive::Decimal | Primitive::Base64Binary))
        };
        if !is_number(ty) && !matches!(ty.variety(), Variety::List(item) if is_number(item)) {
            self.escape_from(start, in_attribute);
        }
    }

    /// Declares the prefixes of the qualified names in a value.
    #[inline(always)]
    pub(super) fn declare_names(&mut self, ty: &'static Type, part: &dyn Part) {
        if ty.is(flag::HAS_QNAME) {
            self.declare_each_name(ty, part);
        }
    }

    #[cold]
    fn declare_each_name(&mut self, ty: &'static Type, part: &dyn Part) {
        if let Some(simple) = ty.as_simple() {
            let mut copy = (ty.make)();
            simple.codec.copy(part, &mut *copy);
            simple.codec.each_name(&mut *copy, &mut |name| self.declare(&name.prefix, &name.namespace));
        }
    }

    /// Writes the attributes that a wildcard admits, or all those of a nil element.
    pub(super) fn undeclared_attributes(&mut self, ty: &'static Type, list: &dyn Part, is_nil: bool) {
        let attributes = list.cast::<Vec<XmlAttribute>>().map_or(&[][..], Vec::as_slice);
        let declared: Vec<&Field> = ty.attributes().collect();
        let is_named = |field: &Field, given: &XmlAttribute| {
            field.name == given.name.local && field.namespace.uri == given.name.namespace
        };
        for given in attributes {
            let uri = &given.name.namespace;
            let process = ty.levels().flat_map(Type::fields).find_map(|field| match field.kind {
                Kind::AnyAttribute(wildcard) if wildcard.allows(uri) => Some(wildcard.process),
                _ => None,
            });
            let process = process.or(matches!(ty.shape, Shape::Xml).then_some(Process::Lax));
            let own = declared.iter().copied().find(|field| is_named(field, given));
            let fits = |field: &Field| field.follows == Follows::Content || field.ty.accepts(&given.value);
            let is_allowed = match (own, process, self.schema.attribute(uri, &given.name.local)) {
                (Some(field), ..) => is_nil && fits(field),
                (None, None, _) | (None, Some(Process::Strict), None) => false,
                (None, Some(Process::Skip), _) | (None, Some(Process::Lax), None) => uri != XSI_NAMESPACE,
                (None, Some(_), Some(field)) => fits(field),
            };
            if !is_allowed {
                self.fault(
                    self.ordinal,
                    Rule::UnknownAttribute,
                    format!("{}={} is not allowed here", given.name, quoted(&given.value)),
                );
            }
        }
        for field in declared.iter().filter(|field| is_nil && field.min > 0) {
            if !attributes.iter().any(|given| is_named(field, given)) {
                self.fault(
                    self.ordinal,
                    Rule::MissingAttribute,
                    format!("the required attribute {} is missing", field.name),
                );
            }
        }
        self.open_attributes(attributes);
    }

    /// Writes `xsi:type`, `xsi:nil` and the schema locations.
    pub(super) fn instance_attributes(
        &mut self,
        named_type: Option<&Type>,
        nil: Option<bool>,
        spelling: Option<&Spelling>,
    ) {
        if let Some(ty) = named_type {
            let is_default = self.default.is_some_and(|default| std::ptr::eq(default, ty.namespace));
            let prefix =
                if is_default { String::new() } else { self.prefix_for(ty.namespace.uri, ty.namespace.prefix) };
            let name = if prefix.is_empty() { ty.name.to_owned() } else { format!("{prefix}:{}", ty.name) };
            if prefix.is_empty() {
                self.declare("", ty.namespace.uri);
            }
            self.attribute_text(XSI_NAMESPACE, "xsi", "type", &name);
        }
        if let Some(is_nil) = nil {
            self.attribute_text(XSI_NAMESPACE, "xsi", "nil", if is_nil { "true" } else { "false" });
        }
        let root = self.details.take().map(|root| (&root.schema_location, &root.no_namespace_schema_location));
        let inner = spelling.map(|inner| (&inner.schema_location, &inner.no_namespace_schema_location));
        if let Some((location, no_namespace)) = root.or(inner) {
            for (name, value) in [("schemaLocation", location), ("noNamespaceSchemaLocation", no_namespace)] {
                value.iter().for_each(|value| self.attribute_text(XSI_NAMESPACE, "xsi", name, value));
            }
        }
    }
}
