//! The checks that a schema cannot state. The profile marks the types that each applies to.

use foldhash::HashMap;

use super::external::ExternalReference;
use super::{Pending, ValidateOptions, geometry};
use crate::index::{Target, targets};
use crate::table::{Role, flag};
use crate::units::{Unit, well_known};
use crate::{Decimal, Id, IdMax, Link, Node, Rule};

pub(super) struct Checks<'o> {
    options: &'o ValidateOptions,
    pending: Vec<Pending>,
    id_max: Option<IdMax>,
    /// The ids above `idMax` as it is stored. Whether they are above what is written shows at the end.
    high_ids: Vec<(usize, u32)>,
    edges: Vec<(usize, u32)>,
    edge_uses: HashMap<u32, u32>,
    meshes: geometry::Meshes,
    pub(super) links: Vec<(usize, Link)>,
    pub(super) external_references: Vec<ExternalReference>,
}

impl<'o> Checks<'o> {
    pub(super) fn new(root: Node<'_>, options: &'o ValidateOptions) -> Self {
        let id_max = root.attribute_where(&|field| matches!(field.role, Role::IdMax)).and_then(Node::get).copied();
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
    pub(super) fn visit(&mut self, node: Node<'_>, at: usize) {
        let ty = node.ty;
        if let Some(Id(id)) = node.id() {
            if self.id_max.is_some_and(|id_max| id > id_max.get()) {
                self.high_ids.push((at, id));
            }
            if ty.is(flag::EDGE) {
                self.edges.push((at, id));
            }
        }
        if ty.is(flag::COUNTED)
            && let Some(Err(why)) =
                node.counter().filter(|counter| counter.count.misstated().is_some()).map(|counter| counter.check())
        {
            self.pending.push(Pending::new(at, Rule::CountMismatch, format!("{}: {why}", node.name())));
        }
        if ty.is(flag::REFERENCE) {
            self.reference(node, at);
        }
        if ty.is(flag::COEDGE)
            && let Some(edge) =
                node.find("EdgeOriented/Id").filter(|edge| edge.attribute("xId").is_none()).and_then(Node::get::<Id>)
        {
            *self.edge_uses.entry(edge.0).or_default() += 1;
        }
        if ty.is(geometry::CHECKED) {
            geometry::check(node, at, self.options, &mut self.meshes, &mut self.pending);
        }
        if ty.is(flag::LINK | flag::UNIT | flag::POSITION_TOLERANCE) {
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
        if node.ty.is(flag::POSITION_TOLERANCE)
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

    pub(super) fn finish(mut self) -> Vec<Pending> {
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
