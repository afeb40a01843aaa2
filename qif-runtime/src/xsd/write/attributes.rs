use super::Writer;
use crate::error::finding::Rule;
use crate::error::wording::quoted;
use crate::schema::convention::{Convention, Follows};
use crate::schema::explain::explain;
use crate::schema::field::{Field, Kind};
use crate::schema::node::Node;
use crate::schema::notes::Spelling;
use crate::schema::part::Part;
use crate::schema::record::Place;
use crate::schema::simple::Variety;
use crate::schema::types::{Shape, Type, flag};
use crate::schema::wildcard::Process;
use crate::value::Value;
use crate::value::facets::Primitive;
use crate::xml::XSI_ATTRIBUTES;
use crate::xml::XSI_NAMESPACE;
use crate::xml::qname::QName;
use crate::xml::scope::Namespace;
use crate::xml::tree::XmlAttribute;

impl Writer<'_> {
    /// Writes the attributes at these places of an element.
    pub(super) fn attributes(&mut self, node: Node<'_>, mut places: &[Place]) {
        let (mut depth, mut level) = (0, node.part);
        while let [place, rest @ ..] = places {
            places = rest;
            if place.depth != depth {
                let Some(base) = node.part.level(place.depth) else { continue };
                (depth, level) = (place.depth, base);
            }
            let Some(holder) = place.group.map_or(Some(level), |group| level.part(group.slot, 0)) else {
                places = rest.get(place.group.map_or(0, |group| group.size - 1)..).unwrap_or_default();
                continue;
            };
            let (field, Some(item)) = (place.field, holder.part(place.slot, 0)) else { continue };
            match (field.kind, field.convention) {
                (Kind::AnyAttribute(_), _) => self.undeclared_attributes(node.ty, item, false),
                (_, Some(convention)) if field.follows == Follows::Content => {
                    let owner = Node::bare(node.ty.levels().nth(depth).unwrap_or(node.ty), level);
                    self.follower(field, convention, owner, item);
                }
                _ => self.attribute(field, item),
            }
        }
    }

    #[inline(always)]
    fn open_attribute(&mut self, field: &Field) {
        if field.namespace.uri.is_empty() {
            self.out.push(' ');
        } else {
            self.attribute_prefix(field.namespace);
        }
        self.out.push_str(field.name);
        self.out.push_str("=\"");
    }

    #[cold]
    fn attribute_prefix(&mut self, namespace: &Namespace) {
        let prefix = self.prefix_for(namespace.uri, namespace.prefix);
        self.out.push(' ');
        self.name(&prefix, "");
    }

    #[inline(never)]
    fn attribute(&mut self, field: &'static Field, item: &dyn Part) {
        self.declare_names(field.ty(), item);
        self.open_attribute(field);
        let start = self.out.len();
        self.value(field, field.ty(), item, true);
        if let Some(convention) = field.convention {
            convention.tally(item, &mut self.tally);
            if field.follows == Follows::Document && self.depth == 1 {
                self.follower = Some(start..self.out.len());
            }
        }
        self.out.push('"');
    }

    #[inline(never)]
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
    #[inline(always)]
    pub(super) fn value(&mut self, field: &Field, ty: &'static Type, part: &dyn Part, in_attribute: bool) {
        let start = self.out.len();
        let is_valid = ty.print(part, &mut self.out);
        if !is_valid || field.fixed || ty.is(flag::HAS_QNAME) {
            self.check_value(field, ty, part, start, is_valid);
        }
        let is_number = |ty: &Type| {
            matches!(ty.variety(), Variety::Atomic(Primitive::Double | Primitive::Decimal | Primitive::Base64Binary))
        };
        if !is_number(ty) && !matches!(ty.variety(), Variety::List(item) if is_number(item)) {
            self.escape_from(start, in_attribute);
        }
    }

    #[cold]
    fn check_value(&mut self, field: &Field, ty: &'static Type, part: &dyn Part, start: usize, is_valid: bool) {
        let text = &self.out[start..];
        match field.value {
            _ if !is_valid => self.invalid_value(field, &explain(ty, text)),
            Some(fixed) if field.fixed && ty.canonical(fixed) != ty.canonical(text) => {
                self.invalid_value(field, &format!("{} is not allowed; expected {fixed}", quoted(text)));
            }
            _ => field.wrong_name(ty, part).into_iter().for_each(|why| self.invalid_value(field, &why)),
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
        for name in ty.names(part) {
            self.declare(&name.prefix, &name.namespace);
        }
    }

    /// Writes the attributes that a wildcard admits, or all those of a nil element.
    #[cold]
    pub(super) fn undeclared_attributes(&mut self, ty: &'static Type, list: &dyn Part, is_nil: bool) {
        let attributes = list.cast::<Vec<XmlAttribute>>().map_or(&[][..], Vec::as_slice);
        let declared: Vec<&Field> = ty.attributes().collect();
        let is_named = |field: &Field, given: &XmlAttribute| {
            field.name == given.name.local && field.namespace.uri == given.name.namespace
        };
        for given in attributes {
            let uri = &given.name.namespace;
            let process = ty.open_attribute(uri).map(|(_, process)| process);
            let process = process.or(matches!(ty.shape, Shape::Xml).then_some(Process::Lax));
            let own = declared.iter().copied().find(|field| is_named(field, given));
            let fits = |field: &Field| {
                let mut value = (field.ty().make)();
                let is_bound = |name: &QName| name.prefix.is_empty() || self.bound_to(&name.prefix).is_some();
                field.follows == Follows::Content
                    || (field.ty().parse(&given.value, &mut *value) && field.ty().names(&*value).iter().all(is_bound))
            };
            let is_allowed = match (own, process, self.schema.attribute(uri, &given.name.local)) {
                (Some(field), ..) => is_nil && fits(field),
                (None, None, _) | (None, Some(Process::Strict), None) => false,
                (None, Some(Process::Skip), _) | (None, Some(Process::Lax), None) => {
                    uri != XSI_NAMESPACE || !XSI_ATTRIBUTES.contains(&&*given.name.local)
                }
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
            let is_default = self.is_default(ty.namespace);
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
