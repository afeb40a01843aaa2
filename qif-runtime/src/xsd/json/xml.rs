//! JSON as the XML that it stands for. The reader then checks that, so both have the same rules.

use std::fmt::Write;

use foldhash::HashSet;

use super::tree::Json;
use crate::error::finding::{Finding, Rule};
use crate::error::wording::quoted;
use crate::schema::builtin;
use crate::schema::convention::Follows;
use crate::schema::field::{Field, Kind};
use crate::schema::globals::Schema;
use crate::schema::simple::Variety;
use crate::schema::types::{Shape, Type, flag};
use crate::value::Value;
use crate::value::decimal::Decimal;
use crate::value::facets::Primitive;
use crate::xml::cursor::is_instruction;
use crate::xml::names::is_name;
use crate::xml::{XML_NAMESPACE, XSI_NAMESPACE};

const CHILDREN: &str = "#children";
const VALUE: &str = "#value";

/// Its path is a JSON pointer.
type Step = Result<(), Box<Finding>>;

fn fault(rule: Rule, message: String) -> Step {
    Err(Box::new(Finding::new(rule, message)))
}

fn pointer_step(key: impl ToString) -> String {
    format!("/{}", key.to_string().replace('~', "~0").replace('/', "~1"))
}

/// Says where in its owner a fault was.
fn at(key: impl ToString, step: Step) -> Step {
    step.map_err(|mut finding| {
        finding.path.insert_str(0, &pointer_step(key));
        finding
    })
}

/// The namespace, if the key has one, and the local name.
fn split_name(key: &str) -> (Option<&str>, &str) {
    key.strip_prefix('{').and_then(|rest| rest.rsplit_once('}')).map_or((None, key), |(uri, local)| (Some(uri), local))
}

/// A prefix for the translation's own use, which an element does not declare.
fn free_prefix(mut prefix: String, element: &Json) -> String {
    while element.get(&format!("@xmlns:{prefix}")).is_some() {
        prefix.push('_');
    }
    prefix
}

fn checked_name(local: &str) -> Step {
    if is_name(local) && !local.contains(':') {
        Ok(())
    } else {
        fault(Rule::XmlSyntax, format!("{} is no name", quoted(local)))
    }
}

/// The declarations of the children that an object has, in the order of the branches that hold most of them.
fn in_order(ty: &'static Type, json: &Json, found: &mut Vec<&'static Field>) {
    let of_field = |field: &'static Field, found: &mut Vec<&'static Field>| match field.kind {
        Kind::Base | Kind::Group => in_order(field.ty(), json, found),
        Kind::Element if json.get(field.name).is_some() => found.push(field),
        _ => {}
    };
    if !matches!(ty.shape, Shape::Choice(_)) {
        return ty.fields().iter().for_each(|field| of_field(field, found));
    }
    let mut best = Vec::new();
    for variant in ty.fields() {
        let mut own = Vec::new();
        of_field(variant, &mut own);
        if own.len() > best.len() {
            best = own;
        }
    }
    found.extend(best);
}

fn declaration(ty: Option<&'static Type>, name: &str) -> Option<&'static Field> {
    let mut found = None;
    ty?.each_particle(&mut |field| found = found.or((field.name == name).then_some(field)));
    found
}

pub(crate) struct Translation {
    schema: &'static Schema,
    pub(crate) text: String,
    /// A count or the like was left out, for the reader to work out.
    pub(crate) lacks_follower: bool,
}

impl Translation {
    pub(crate) fn of(schema: &'static Schema, root: &'static Field, json: &Json) -> Result<Self, Box<Finding>> {
        let mut translation = Self { schema, text: String::new(), lacks_follower: false };
        let mut entries = json.entries();
        match (entries.next(), entries.next()) {
            (Some((name, content)), None) => at(name, translation.element(name, Some(root), content, ""))?,
            _ => fault(Rule::WrongRoot, format!("expected an object whose one key is {}", root.name))?,
        }
        Ok(translation)
    }

    fn escaped(&mut self, text: &str) {
        for character in text.chars() {
            match character {
                '<' | '>' | '&' | '"' | '\t' | '\n' | '\r' => _ = write!(self.text, "&#{};", u32::from(character)),
                _ => self.text.push(character),
            }
        }
    }

    fn declaration(&mut self, prefix: &str, uri: &str) {
        _ = write!(self.text, " xmlns{}{prefix}=\"", if prefix.is_empty() { "" } else { ":" });
        self.escaped(uri);
        self.text.push('"');
    }

    fn value(&mut self, ty: Option<&'static Type>, json: &Json) -> Step {
        match (json, ty.map(Type::variety)) {
            (Json::Text(text), _) => self.escaped(text),
            (Json::Double(value), Some(Variety::Atomic(Primitive::Double | Primitive::Float))) => {
                _ = value.print(&mut self.text)
            }
            (Json::Double(value), _) => {
                return fault(
                    Rule::InvalidValue,
                    format!("{value} may have lost digits as a number; give it as a string"),
                );
            }
            (Json::Number(digits), Some(Variety::Atomic(Primitive::Decimal))) => {
                match Decimal::parse_scientific(digits) {
                    Some(number) => _ = number.print(&mut self.text),
                    None => self.escaped(digits),
                }
            }
            (Json::Number(digits), _) => self.escaped(digits),
            (Json::List(items), Some(Variety::List(item_type))) => {
                for (position, item) in items.iter().enumerate() {
                    if matches!(item, Json::Text(text) if text.split_ascii_whitespace().count() != 1) {
                        return at(position, fault(Rule::InvalidValue, "expected one item of a list".to_owned()));
                    }
                    self.text.push_str(if position == 0 { "" } else { " " });
                    at(position, self.value(Some(item_type), item))?;
                }
            }
            _ => return fault(Rule::InvalidValue, "expected a string, a number or a truth value".to_owned()),
        }
        Ok(())
    }

    fn attribute(&mut self, ty: Option<&'static Type>, prefix: &str, key: &str, json: &Json) -> Step {
        if let (Some(declared), Json::Text(uri)) = (key.strip_prefix("xmlns:"), json) {
            return checked_name(declared).map(|()| self.declaration(declared, uri));
        }
        let (uri, local) = key.strip_prefix("xsi:").map_or(split_name(key), |local| (Some(XSI_NAMESPACE), local));
        checked_name(local)?;
        match uri {
            None if local == "xmlns" => {
                return fault(Rule::UnknownAttribute, "a name has its namespace in braces".to_owned());
            }
            None | Some("") => _ = write!(self.text, " {local}=\""),
            Some(XML_NAMESPACE) => _ = write!(self.text, " xml:{local}=\""),
            Some(uri) => {
                self.declaration(prefix, uri);
                _ = write!(self.text, " {prefix}:{local}=\"");
            }
        }
        let is_it = |field: &&Field| field.name == local && field.namespace.uri == uri.unwrap_or_default();
        self.value(ty.and_then(|ty| ty.attributes().find(is_it)).map(|field| field.ty()), json)?;
        self.text.push('"');
        Ok(())
    }

    /// `outer` is the default namespace around it.
    fn element(&mut self, key: &str, field: Option<&'static Field>, json: &Json, outer: &str) -> Step {
        let (stated, local) = split_name(key);
        checked_name(local)?;
        let uri = stated.or(field.map(|field| field.namespace.uri)).unwrap_or(outer);
        let mut ty = field.map(|field| field.ty()).filter(|ty| !matches!(ty.shape, Shape::Xml));
        let stated_default = match json.get("@xmlns") {
            Some(Json::Text(default)) if ty.is_none() && !uri.is_empty() => Some(&**default),
            _ => None,
        };
        let prefix = stated_default.map(|_| free_prefix("e".to_owned(), json));
        let (default, name) =
            (stated_default.unwrap_or(uri), prefix.as_ref().map(|prefix| format!("{prefix}:{local}")));
        let name = name.as_deref().unwrap_or(local);
        _ = write!(self.text, "<{name}");
        prefix.iter().for_each(|prefix| self.declaration(prefix, uri));
        if default != outer {
            self.declaration("", default);
        }
        let Json::Object(entries) = json else {
            self.text.push('>');
            self.value(ty.and_then(Type::text_type), json)?;
            _ = write!(self.text, "</{name}>");
            return Ok(());
        };
        let mut keys = HashSet::default();
        if let Some((key, _)) = entries.iter().find(|(key, _)| !keys.insert(key)) {
            return at(key, fault(Rule::UnexpectedElement, format!("the key {} is there twice", quoted(key))));
        }

        let named = json.get("@xsi:type").and_then(|name| self.type_named(name));
        if let Some(named) = named {
            let (uri, name) = (named.namespace.uri, named.name);
            let prefix = if uri.is_empty() { "" } else { "t:" };
            _ = write!(
                self.text,
                " xmlns:t=\"{}\" xmlns:i=\"{XSI_NAMESPACE}\" i:type=\"{prefix}{name}\"",
                if uri.is_empty() { XSI_NAMESPACE } else { uri }
            );
            ty = Some(named);
        }
        let is_done = |key: &str| (key == "@xsi:type" && named.is_some()) || (key == "@xmlns" && prefix.is_some());
        for (number, (key, value)) in
            json.entries().filter(|(key, _)| key.starts_with('@') && !is_done(key)).enumerate()
        {
            let own = if key.contains([':', '{']) { free_prefix(format!("a{number}"), json) } else { String::new() };
            at(key, self.attribute(ty, &own, &key[1..], value))?;
        }
        let is_lacking = |field: &Field| {
            field.follows != Follows::Nothing && field.min > 0 && json.get(&format!("@{}", field.name)).is_none()
        };
        self.lacks_follower |= ty.is_some_and(|ty| ty.attributes().any(is_lacking));
        self.text.push('>');
        self.content(ty, json, default)?;
        _ = write!(self.text, "</{name}>");
        Ok(())
    }

    /// JSON names a type without its namespace.
    fn type_named(&self, name: &Json) -> Option<&'static Type> {
        let Json::Text(name) = name else { return None };
        self.schema
            .namespaces
            .iter()
            .copied()
            .chain([&builtin::XS])
            .find_map(|namespace| self.schema.named_type(namespace.uri, name))
    }

    fn content(&mut self, ty: Option<&'static Type>, json: &Json, uri: &str) -> Step {
        if let Some(value) = json.get(VALUE) {
            at(VALUE, self.value(ty.and_then(Type::text_type), value))?;
        }
        let mut fields = Vec::new();
        if let Some(ty) = ty.filter(|ty| !ty.is(flag::UNORDERED)) {
            in_order(ty, json, &mut fields);
        }
        // Those that fit no branch come last, for the reader to fault.
        let is_other = |key: &str| {
            !key.starts_with('@') && ![VALUE, CHILDREN].contains(&key) && fields.iter().all(|field| field.name != key)
        };
        let others: Vec<_> =
            json.entries().filter(|(key, _)| is_other(key)).map(|(key, _)| (key, declaration(ty, key))).collect();
        let mut done = HashSet::default();
        for (key, field) in
            fields.iter().map(|field| (field.name, Some(*field))).chain(others).filter(|(key, _)| done.insert(*key))
        {
            match json.get(key) {
                Some(Json::List(items)) if field.is_none_or(|field| field.max > 1) => {
                    for (position, item) in items.iter().enumerate() {
                        at(key, at(position, self.element(key, field, item, uri)))?;
                    }
                }
                Some(only) => at(key, self.element(key, field, only, uri))?,
                None => {}
            }
        }
        match json.get(CHILDREN) {
            None => Ok(()),
            Some(Json::List(children)) => children
                .iter()
                .enumerate()
                .try_for_each(|(position, child)| at(CHILDREN, at(position, self.child(ty, child, uri)))),
            Some(_) => at(CHILDREN, fault(Rule::InvalidValue, "expected an array".to_owned())),
        }
    }

    fn child(&mut self, ty: Option<&'static Type>, child: &Json, uri: &str) -> Step {
        match child {
            Json::Text(text) => self.escaped(text),
            Json::Object(entries) if entries.len() == 1 => match &entries[0] {
                (key, Json::Text(body)) if key == "#instruction" && is_instruction(body) => {
                    _ = write!(self.text, "<?{body}?>")
                }
                (key, content) => {
                    let field = declaration(ty, key);
                    // Open XML states its namespace unless it has none.
                    let is_open =
                        field.is_none() && !key.starts_with('{') && (ty.is_none() || declaration(ty, "").is_some());
                    let name = if is_open { format!("{{}}{key}") } else { key.clone() };
                    at(key, self.element(&name, field, content, uri))?;
                }
            },
            _ => return fault(Rule::InvalidValue, "expected a text, or an object with one key".to_owned()),
        }
        Ok(())
    }
}

/// The JSON pointer of what a path of the translated XML leads to, as far as it does.
pub(crate) fn pointer(mut json: &Json, path: &str) -> String {
    let mut pointer = String::new();
    for step in path.split('/').skip(1) {
        let (name, position) = step.strip_suffix(']').and_then(|step| step.split_once('[')).unwrap_or((step, "1"));
        let skipped = position.parse::<usize>().unwrap_or(1).saturating_sub(1);
        let listed = || {
            let Some(Json::List(children)) = json.get(CHILDREN) else { return None };
            let named =
                children.iter().enumerate().flat_map(|(at, child)| child.entries().map(move |entry| (at, entry)));
            let (at, (key, child)) = named.filter(|(_, (key, _))| split_name(key).1 == name).nth(skipped)?;
            Some(([pointer_step(CHILDREN), pointer_step(at), pointer_step(key)].concat(), child))
        };
        let found = match json.get(name) {
            // A list of numbers is one element.
            Some(Json::List(items))
                if skipped > 0 || matches!(items.first(), Some(Json::Object(_) | Json::List(_))) =>
            {
                items.get(skipped).map(|item| (pointer_step(name) + &pointer_step(skipped), item))
            }
            Some(only) => Some((pointer_step(name), only)),
            None => listed(),
        };
        let Some((steps, inner)) = found else { break };
        pointer += &steps;
        json = inner;
    }
    pointer
}
