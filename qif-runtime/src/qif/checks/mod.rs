//! The checks that a schema cannot state. The profile marks the types that each applies to.

mod geometry;
pub(crate) mod messages;
pub(crate) mod options;
pub(crate) mod pending;

use foldhash::{HashMap, HashSet};

use self::options::ValidateOptions;
use self::pending::Pending;
use super::id::Id;
use super::id_max::IdMax;
use super::index::links::Link;
use super::index::references::{Target, targets};
use super::roles::{Role, role};
use super::units::{Unit, well_known};
use crate::error::finding::Rule;
use crate::error::limits::Limits;
use crate::schema::node::Node;
use crate::value::decimal::Decimal;
use crate::xml::cursor::{Cursor, Tag};

pub(crate) struct ExternalReference {
    pub(crate) at: usize,
    pub(crate) address: usize,
    pub(crate) name: &'static str,
    pub(crate) target: Target,
}

/// Whether a reference leads through a link.
pub(crate) fn is_external(reference: Node<'_>) -> bool {
    reference.attribute("xId").is_some()
}

/// The ids inside the elements that start at these offsets, which the reader has passed over.
pub(crate) fn ids_within(text: &str, limits: Limits, starts: &HashSet<usize>) -> HashSet<u32> {
    let (mut cursor, mut ids) = (Cursor::new(text, &[], limits), HashSet::default());
    let Some((_, root)) = cursor.root().ok().filter(|_| !starts.is_empty()) else { return ids };
    // For each open element, whether it is inside one of them.
    let mut open = Vec::new();
    let mut visit = |cursor: &Cursor<'_>, tag: Option<&Tag<'_>>| {
        let Some(tag) = tag else {
            open.pop();
            return true;
        };
        open.push(open.last() == Some(&true) || starts.contains(&tag.offset));
        let own = cursor.attributes.iter().filter(|attribute| attribute.name == "id" && open.last() == Some(&true));
        ids.extend(own.filter_map(|attribute| attribute.value.trim().parse::<u32>().ok()));
        true
    };
    visit(&cursor, Some(&root));
    // The reader has reported whatever ends this early.
    _ = cursor.scan(&root, &mut visit);
    ids
}

pub(crate) struct Checks<'o> {
    options: &'o ValidateOptions,
    pending: Vec<Pending>,
    id_max: Option<IdMax>,
    /// The ids above `idMax` as it is stored. Whether they are above what is written shows at the end.
    high_ids: Vec<(usize, u32)>,
    edges: Vec<(usize, u32)>,
    edge_uses: HashMap<u32, u32>,
    meshes: geometry::Meshes,
    pub(crate) links: Vec<(usize, Link)>,
    pub(crate) external_references: Vec<ExternalReference>,
}

impl<'o> Checks<'o> {
    pub(crate) fn new(root: Node<'_>, options: &'o ValidateOptions) -> Self {
        let id_max =
            root.attribute_where(|field| matches!(Role::of(field), Some(Role::IdMax))).and_then(Node::get).copied();
        Self {
            options,
            pending: Vec::new(),
            id_max,
            high_ids: Vec::new(),
            edges: Vec::new(),
            edge_uses: HashMap::default(),
            meshes: geometry::Meshes::default(),
            links: Vec::new(),
            external_references: Vec::new(),
        }
    }

    #[inline]
    pub(crate) fn visit(&mut self, node: Node<'_>, at: usize) {
        let ty = node.ty;
        if let Some(Id(id)) = node.id() {
            if self.id_max.is_some_and(|id_max| id > id_max.get()) {
                self.high_ids.push((at, id));
            }
            if ty.plays(role::EDGE) {
                self.edges.push((at, id));
            }
        }
        if ty.plays(role::COUNTED)
            && let Some(Err(why)) =
                node.counter().filter(|counter| counter.count.misstated().is_some()).map(|counter| counter.check())
        {
            self.pending.push(Pending::new(at, Rule::CountMismatch, format!("{}: {why}", node.name())));
        }
        if ty.plays(role::REFERENCE) {
            self.reference(node, at);
        }
        if ty.plays(role::COEDGE)
            && let Some(edge) =
                node.find("EdgeOriented/Id").filter(|edge| edge.attribute("xId").is_none()).and_then(Node::get::<Id>)
        {
            *self.edge_uses.entry(edge.0).or_default() += 1;
        }
        if ty.plays(geometry::CHECKED) {
            geometry::check(node, at, self.options, &mut self.meshes, &mut self.pending);
        }
        if ty.plays(role::LINK | role::UNIT | role::POSITION_TOLERANCE) {
            self.rare(node, at);
        }
    }

    fn reference(&mut self, node: Node<'_>, at: usize) {
        let address = node.address();
        let mut add = |target: Target| {
            self.external_references.push(ExternalReference { at, address, name: node.field.name, target })
        };
        if node.attribute("xId").is_some() || node.child("XIds").is_some() {
            targets(node).unwrap_or_default().into_iter().for_each(&mut add);
        }
    }

    fn rare(&mut self, node: Node<'_>, at: usize) {
        self.links.extend(Link::of(node).map(|link| (at, link)));
        if let Some(doubt) =
            Unit::declared_by(node).and_then(|unit| well_known::doubt(&unit, self.options.unit_factor_tolerance))
        {
            self.pending.push(Pending::new(at, Rule::UnitFactor, doubt).warning());
        }
        if node.ty.plays(role::POSITION_TOLERANCE)
            && node.child("ToleranceValue").and_then(Node::decimal) == Some(Decimal::ZERO)
        {
            let condition = node.child("MaterialCondition").and_then(Node::text).unwrap_or_default();
            if condition != "MAXIMUM" {
                let message =
                    format!("the position tolerance is 0 with the material condition {condition}; expected MAXIMUM");
                self.pending.push(Pending::new(at, Rule::ZeroPositionTolerance, message));
            }
        }
    }

    pub(crate) fn finish(mut self) -> Vec<Pending> {
        let highest = self.high_ids.iter().map(|(_, id)| *id).max().unwrap_or(0);
        let id_max = self.id_max.map_or(u32::MAX, |id_max| id_max.effective(highest));
        for (at, id) in self.high_ids.into_iter().filter(|(_, id)| *id > id_max) {
            self.pending.push(Pending::new(
                at,
                Rule::IdAboveIdMax,
                format!("id {id} is above idMax, which is {id_max}"),
            ));
        }
        for (at, id) in self.edges {
            let (rule, how_often) = match self.edge_uses.get(&id) {
                Some(1) => (Rule::FreeEdge, "only once".to_owned()),
                Some(uses @ 3..) => (Rule::OverUsedEdge, format!("{uses} times")),
                _ => continue,
            };
            self.pending.push(
                Pending::new(at, rule, format!("edge {id} is used {how_often}; a closed shell uses it twice"))
                    .warning(),
            );
        }
        self.meshes.finish(&mut self.pending);
        self.pending
    }
}
