//! Following references, within a document and across links.

use super::{Index, Wanted, is};
use crate::error::finding::Rule;
use crate::error::{Error, Result};
use crate::qif::id::Id;
use crate::qif::roles::{Role, role};
use crate::schema::field::Kind;
use crate::schema::node::Node;
use crate::schema::object::Object;

/// What one reference names: an id, in the document behind `link` if there is one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Target {
    pub(crate) link: Option<u32>,
    pub(crate) id: u32,
    /// The address of the reference.
    pub(super) source: usize,
}

impl Target {
    /// With an external id, the reference's own value names the link.
    pub(super) fn of(reference: Node<'_>, external: Option<Node<'_>>) -> Option<Self> {
        let (&Id(value), source) = (reference.get()?, reference.address());
        Some(match external.and_then(Node::get::<Id>) {
            Some(&Id(id)) => Self { link: Some(value), id, source },
            None => Self { link: None, id: value, source },
        })
    }
}

impl std::fmt::Display for Target {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.link {
            Some(link) => write!(f, "{} of the linked document {link}", self.id),
            None => self.id.fmt(f),
        }
    }
}

/// The targets of a reference, or of the references that an element holds.
pub(crate) fn targets(node: Node<'_>) -> Result<Vec<Target>> {
    let listed =
        |list: Node<'_>, link| Ok(list.items::<u32>()?.into_iter().map(|id| Target { link, id, source: 0 }).collect());
    if let Some(target) = Target::of(node, node.attribute("xId")) {
        return Ok(vec![target]);
    }
    if node.value().is_some() {
        return if node.ty.plays(role::REFERENCE) { listed(node, None) } else { Ok(Vec::new()) };
    }
    match (node.child("XIds"), node.child("Ids").filter(|ids| ids.value().is_some())) {
        (Some(ids), _) => listed(ids, node.child("Id").and_then(Node::get::<Id>).map(|link| link.0)),
        (_, Some(ids)) => listed(ids, None),
        _ => {
            let each =
                node.children().filter(|child| child.ty.plays(role::REFERENCE) && child.value().is_some()).map(targets);
            Ok(each.collect::<Result<Vec<_>>>()?.concat())
        }
    }
}

impl<'d> Index<'d> {
    /// The element that a reference names. An element around one reference will do too.
    pub fn follow(&self, reference: Node<'_>) -> Result<Node<'d>> {
        Ok(self.entries[self.resolve_one(reference, &|_| true)?.1].node)
    }

    /// The object that a reference names, which must be a `T` or extend one.
    pub fn follow_as<T: Object>(&self, reference: Node<'_>) -> Result<&'d T> {
        self.typed_target(reference, self.resolve_one(reference, &is::<T>)?)
    }

    /// The elements that a list of references names.
    pub fn follow_all(&self, references: Node<'_>) -> Result<Vec<Node<'d>>> {
        self.follow_all_where(references, |_| true)
    }

    /// The same, for a 2.0 document in which objects of different kinds share an id: where no keyref
    /// says which is meant, `is_wanted` does.
    pub fn follow_all_where(
        &self,
        references: Node<'_>,
        is_wanted: impl Fn(Node<'_>) -> bool,
    ) -> Result<Vec<Node<'d>>> {
        Ok(self.resolve(references, &is_wanted)?.into_iter().map(|(_, at)| self.entries[at].node).collect())
    }

    /// The objects that a list of references names, each of which must be a `T` or extend one.
    pub fn follow_all_as<T: Object>(&self, references: Node<'_>) -> Result<Vec<&'d T>> {
        self.resolve(references, &is::<T>)?.into_iter().map(|found| self.typed_target(references, found)).collect()
    }

    /// The elements that refer to this one, by their text or an attribute, in document order.
    /// [`ancestors`](Self::ancestors) leads from each to the object that has the reference.
    pub fn referrers(&self, target: Node<'_>) -> Result<Vec<Node<'d>>> {
        let pairs = self.referrers.get_or_init(|| {
            let mut pairs: Vec<_> = self.references.iter().flat_map(|at| self.referred_from(*at)).collect();
            pairs.sort_unstable();
            pairs.dedup();
            pairs
        });
        let target = self.find(target)?;
        let from = pairs[pairs.partition_point(|(to, _)| *to < target)..].iter().take_while(|(to, _)| *to == target);
        Ok(from.map(|(_, at)| self.entries[*at].node).collect())
    }

    fn referred_from(&self, at: usize) -> Vec<(usize, usize)> {
        let (node, parent) = (self.entries[at].node, self.entries[self.entries[at].parent as usize].node);
        // External ids mean something only with the link beside them.
        let mut all = targets(if node.name() == "XIds" { parent } else { node }).unwrap_or_default();
        all.truncate(if node.value().is_some() { usize::MAX } else { 0 });
        let named =
            node.attributes().filter(|a| Role::of(a.field).is_none() && !matches!(a.name(), "xId" | "asmPathXId"));
        all.extend(named.filter_map(|attribute| {
            let external = node.attribute("asmPathXId").filter(|_| attribute.name() == "asmPathId");
            Target::of(attribute, external)
        }));
        all.into_iter().filter_map(|target| Some((self.reach(Some(at), target, &|_| true).ok()?, at))).collect()
    }

    fn typed_target<T: Object>(&self, reference: Node<'_>, (target, at): (Target, usize)) -> Result<&'d T> {
        self.typed(at).map_err(|why| self.broken(reference, target, Rule::UnresolvedReference, &why))
    }

    fn resolve_one(&self, reference: Node<'_>, is_wanted: Wanted<'_>) -> Result<(Target, usize)> {
        match self.resolve(reference, is_wanted)?[..] {
            [only] => Ok(only),
            ref all => Err(self.error(
                reference,
                Rule::UnresolvedReference,
                format!("{} holds {} references; expected one", reference.name(), all.len()),
            )),
        }
    }

    fn resolve(&self, reference: Node<'_>, is_wanted: Wanted<'_>) -> Result<Vec<(Target, usize)>> {
        if matches!(reference.field.kind, Kind::Attribute) && self.documents.len() > 1 {
            return Err(Error::new(Rule::NotInDocument, "an attribute does not tell which document of a set it is in"));
        }
        targets(reference)?
            .into_iter()
            .map(|target| Ok((target, self.resolve_target(reference, target, is_wanted)?)))
            .collect()
    }

    pub(super) fn resolve_target(&self, reference: Node<'_>, target: Target, is_wanted: Wanted<'_>) -> Result<usize> {
        let from = if matches!(reference.field.kind, Kind::Attribute) { None } else { Some(self.find(reference)?) };
        self.reach(from, target, is_wanted).map_err(|(rule, why)| self.broken(reference, target, rule, &why))
    }

    /// `from` is the element that has the reference. Without one, it starts in the first document.
    fn reach(&self, from: Option<usize>, target: Target, is_wanted: Wanted<'_>) -> Result<usize, (Rule, String)> {
        let document = from.map_or(0, |from| self.document_of(from));
        let document = match target.link.map(|link| (link, self.documents[document].links.get(&link))) {
            None => document,
            Some((_, Some(Ok(linked)))) => *linked,
            Some((_, Some(Err(problem)))) => {
                return Err((problem.rule, format!("cannot be reached: {}", problem.message)));
            }
            Some((link, None)) => {
                let is_link = self.at_id(document, link).is_some_and(|at| self.entries[at].node.ty.plays(role::LINK));
                let why = if is_link {
                    "open the file as a DocumentSet to follow it"
                } else {
                    "the document has no such link"
                };
                return Err((Rule::ExternalReference, format!("cannot be reached: {why}")));
            }
        };
        self.look_up(document, from, target, is_wanted).map_err(|(rule, why)| (rule, why.to_owned()))
    }

    fn broken(&self, reference: Node<'_>, target: Target, rule: Rule, why: &str) -> Error {
        let name = self.locate_name(reference);
        let rule =
            if rule == Rule::UnresolvedReference && target.link.is_some() { Rule::ExternalReference } else { rule };
        self.error(reference, rule, format!("{name} {target} {why}"))
    }

    /// The element's name, which a node that was made from a value does not know.
    fn locate_name<'n>(&self, node: Node<'n>) -> &'n str
    where
        'd: 'n,
    {
        self.find(node).map_or(node.name(), |at| self.entries[at].node.name())
    }
}
