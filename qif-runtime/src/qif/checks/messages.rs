//! Broken identity constraints, told in the document's own terms.

use foldhash::HashSet;

use super::pending::{OTHER_PLACE, Pending};
use crate::error::finding::Rule;
use crate::error::order::sort_by_rank;
use crate::error::wording::{alternatives, quoted, suggestion, with_article};
use crate::qif::id::Id;
use crate::qif::index::Index;
use crate::qif::roles::Role;
use crate::schema::constraint::Constraint;
use crate::schema::field::Kind;
use crate::schema::node::Node;
use crate::schema::types::Shape;
use crate::xsd::keys::TypedWalk;
use crate::xsd::keys::faults::{Fault, Flaw, Site};
use crate::xsd::keys::selectors::Selected;

/// The kinds of element that a key selects, without the links that QIF adds to most keys.
fn kinds(key: &Constraint) -> Vec<String> {
    let kind = |path: &str| {
        let mut steps = path.rsplit('/').map(|step| step.rsplit(':').next().unwrap_or(step));
        match (steps.next(), steps.find(|step| !matches!(*step, "*" | "." | ""))) {
            (Some("*"), Some(parent)) => format!("member of {parent}"),
            (Some("*" | ".") | None, _) => format!("element of the key {}", key.name()),
            (Some(name), _) => name.to_owned(),
        }
    };
    let mut kinds: Vec<String> = Vec::new();
    for kind in key.selector().map(kind).filter(|kind| kind != "ExternalQIFDocument") {
        if !kinds.contains(&kind) {
            kinds.push(kind);
        }
    }
    kinds
}

/// "a DiameterCharacteristicNominal".
pub(crate) fn needed(key: &Constraint) -> String {
    with_article(&alternatives(&kinds(key)))
}

/// Lower for a key that says more exactly what is needed.
pub(crate) fn vagueness(key: &Constraint) -> (usize, usize) {
    (key.selector().any(|path| path.ends_with('*')).into(), key.selector().count())
}

/// The elements that faults are about: the document's own, and those inside its open XML.
struct Elements<'a, 'd> {
    index: &'a Index<'d>,
    walk: &'a TypedWalk<'d>,
}

impl<'d> Elements<'_, 'd> {
    fn node_at(&self, at: usize) -> Option<Node<'d>> {
        self.walk.inside(at).map(|(node, _)| node).or_else(|| self.index.node_at(at))
    }

    /// Only the document's own have a place.
    fn placed(&self, pending: Pending) -> Pending {
        let holder = |at: usize| self.walk.inside(at).map_or(at, |(_, holder)| holder);
        Pending { at: holder(pending.at), other: pending.other.map(holder), ..pending }
    }
}

/// The values that a constraint compared at one element.
struct Compared<'d> {
    /// The element that has the first value.
    at: usize,
    first: Node<'d>,
    /// Such as `CharacteristicNominalId 3`.
    text: String,
}

fn compared<'d>(site: Site, elements: &Elements<'_, 'd>) -> Option<Compared<'d>> {
    let (named, index, typings) = (elements.node_at(site.at)?, elements.index, elements.walk.typings);
    let node = typings.resolve(named);
    let fields = (0..site.selectors.field_count(site.number)).map(|field| site.field(field, node, typings));
    let found: Vec<Node<'d>> =
        fields.filter_map(|field| if let Selected::One(found) = field { Some(found) } else { None }).collect();
    let text = |found: &Node<'d>| {
        let value = found.text().unwrap_or_default();
        let name = if found.is(node) { named.name() } else { found.name() };
        format!("{name} {}", if found.decimal().is_some() { value } else { quoted(&value) })
    };
    let first = found.first().copied().unwrap_or(node);
    let at = if matches!(first.field.kind, Kind::Attribute) { site.at } else { index.find(first).unwrap_or(site.at) };
    Some(Compared { at, first, text: found.iter().map(text).collect::<Vec<_>>().join(" with ") })
}

fn unresolved(fault: &Fault, elements: &Elements<'_, '_>, skipped_ids: &HashSet<u32>) -> Option<Pending> {
    let Fault::Unresolved { site, key, is_incomplete, declared } = fault else { return None };
    let Compared { at, first, text } = compared(*site, elements)?;
    if let Some(Role::Unit(dimension)) = Role::of(first.field) {
        let names: Vec<String> =
            declared.iter().filter_map(|at| elements.node_at(*at)?.child("UnitName")?.text()).collect();
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        let hint = if names.is_empty() {
            format!("; it declares no {dimension} unit")
        } else {
            suggestion(&first.text()?, &names)
        };
        return Some(Pending::new(at, Rule::UndeclaredUnit, format!("{text} is not declared in FileUnits{hint}")));
    }
    let needed = key.map_or("one in a key further down".to_owned(), needed);
    let id = first.get::<Id>().map(|id| id.0);
    let other = id.and_then(|id| elements.index.at_id(0, id));
    let message = match other.and_then(|at| elements.node_at(at)) {
        Some(found) if key.is_some_and(|key| kinds(key).iter().any(|kind| kind == found.name())) => {
            format!(
                "{text} is {} ({OTHER_PLACE}), but not one that {} allows here",
                with_article(found.name()),
                site.constraint.name()
            )
        }
        Some(found) => format!("{text} is {} ({OTHER_PLACE}); {needed} is needed", with_article(found.name())),
        None if *is_incomplete || id.is_some_and(|id| skipped_ids.contains(&id)) => return None,
        None => format!("{text} names nothing; {needed} is needed"),
    };
    Some(Pending { other, ..Pending::new(at, Rule::UnresolvedReference, message) })
}

fn describe_one(fault: &Fault, elements: &Elements<'_, '_>, skipped_ids: &HashSet<u32>) -> Option<Pending> {
    let repeated = |at: usize, text: &str, first: usize| {
        let message =
            format!("{text} is already used by {} ({OTHER_PLACE})", with_article(elements.node_at(first)?.name()));
        Some(Pending { other: Some(first), ..Pending::new(at, Rule::DuplicateKey, message) })
    };
    match fault {
        Fault::Duplicate { site, first } => {
            compared(*site, elements).and_then(|found| repeated(found.at, &found.text, *first))
        }
        Fault::Field { site, field, flaw } => {
            let (element, field, key) =
                (elements.node_at(site.at)?.name(), site.constraint.fields().nth(*field)?, site.constraint.name());
            let is_untyped = matches!(elements.walk.typings.resolve(elements.node_at(site.at)?).ty.shape, Shape::Xml);
            let message = match flaw {
                Flaw::Absent if is_untyped => format!("{element} has no type that declares {field}, which {key} needs"),
                Flaw::Absent => format!("{element} has no value for {field}; {key} needs exactly one"),
                Flaw::Several => format!("{element} has more than one value for {field}; {key} needs exactly one"),
                Flaw::NotSimple => format!("{field} of {element} has no simple type, which {key} needs"),
                Flaw::Nillable => {
                    format!("{field} of {element} is nillable, which a field of the key {key} may not be")
                }
            };
            Some(Pending::new(site.at, Rule::MissingKey, message))
        }
        Fault::Unresolved { .. } => unresolved(fault, elements, skipped_ids),
        Fault::DuplicateXmlId { at, first, id } => repeated(*at, &format!("the ID {}", quoted(id)), *first),
        Fault::UnresolvedXmlId { at, id } => {
            Some(Pending::new(*at, Rule::UnresolvedReference, format!("the IDREF {} names no ID", quoted(id))))
        }
        Fault::SecondIdAttribute { at } => {
            let message = format!("{} may have only one attribute of the type ID", elements.node_at(*at)?.name());
            Some(Pending::new(*at, Rule::DuplicateKey, message))
        }
    }
}

/// At most `most` findings. Several constraints often cover one value, which is then told once, by
/// the one that says most.
pub(crate) fn describe<'d>(
    faults: &[Fault],
    index: &Index<'d>,
    walk: &TypedWalk<'d>,
    skipped_ids: &HashSet<u32>,
    most: usize,
) -> Vec<Pending> {
    let (mut faults, elements) = (Vec::from_iter(faults), &Elements { index, walk });
    sort_by_rank(&mut faults, |fault| match fault {
        Fault::Unresolved { key: Some(key), .. } => vagueness(key),
        _ => (0, 0),
    });
    let mut told = HashSet::default();
    let is_new = |pending: &Pending| {
        let subject = pending.finding.message.split(' ').take(2).collect::<String>();
        told.insert((pending.at, pending.finding.rule, subject))
    };
    let told = faults.into_iter().filter_map(|fault| describe_one(fault, elements, skipped_ids)).filter(is_new);
    told.take(most).map(|pending| elements.placed(pending)).collect()
}
