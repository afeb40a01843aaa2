//! Coordinate systems, and taking points between them.
//!
//! A system's transform leads from its own coordinates to the document's common ones. Lengths are in
//! metres. [`RigidTransform`] applies, composes and inverts.

use qif_model::{Index, Node, Result, RigidTransform, Rule};

use crate::chain::follow;
use crate::paths::{in_sequence, text};

/// Which of a system's transforms to use.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Basis<'d> {
    /// The nominal one.
    Nominal,
    /// The one that was measured in this `MeasurementResults`.
    Measured(Node<'d>),
}

/// A `CoordinateSystem` of the document's `CoordinateSystems`.
#[derive(Clone, Copy, Debug)]
pub struct CoordinateSystem<'i, 'd> {
    index: &'i Index<'d>,
    node: Node<'d>,
}

impl<'i, 'd> CoordinateSystem<'i, 'd> {
    /// Every coordinate system in the indexed documents.
    pub fn all(index: &'i Index<'d>) -> Vec<Self> {
        let nodes = index.roots().filter_map(|root| root.child("CoordinateSystems")).flat_map(Node::descendants);
        nodes.filter(|node| node.is_a("CoordinateSystemType")).map(|node| Self { index, node }).collect()
    }

    /// Its element.
    pub fn node(&self) -> Node<'d> {
        self.node
    }

    /// Its name, if it has one.
    pub fn name(&self) -> Option<String> {
        text(self.node, "Name")
    }

    /// Its alignment operations, in the order of their sequence numbers.
    pub fn alignment_operations(&self) -> Vec<Node<'d>> {
        let all = self.node.child("AlignmentOperations").into_iter().flat_map(Node::children);
        in_sequence(all.filter(|child| child.is_a("AlignmentOperationBaseType")))
    }

    /// From its coordinates to the common ones. A missing transform is an error, except for the
    /// common system itself.
    pub fn transform(&self, basis: Basis<'_>) -> Result<RigidTransform> {
        let (stated, which) = match basis {
            Basis::Nominal => (self.node.child("NominalTransform"), "nominal transform"),
            Basis::Measured(results) => (self.measured_in(results)?, "measured transform in these results"),
        };
        match stated {
            Some(stated) => self.index.transform(stated),
            None if self
                .index
                .referrers(self.node)?
                .iter()
                .any(|referrer| referrer.name() == "CommonCoordinateSystemId") =>
            {
                Ok(RigidTransform::IDENTITY)
            }
            None => {
                Err(self.index.error(self.node, Rule::MissingElement, format!("the coordinate system has no {which}")))
            }
        }
    }

    fn measured_in<'r>(&self, results: Node<'r>) -> Result<Option<Node<'r>>>
    where
        'd: 'r,
    {
        let lists = results.children().filter(|child| child.name().starts_with("CoordinateSystemActualTransform"));
        for entry in lists.flat_map(Node::children) {
            if follow(self.index, entry, "CoordinateSystemId", "CoordinateSystemType")?
                .is_some_and(|system| system.is(self.node))
            {
                // 2.0 has the transform in place, and 3.0 refers to it.
                return Ok(entry.child("ActualTransform").or(follow(
                    self.index,
                    entry,
                    "ActualTransformId",
                    "TransformMatrixType",
                )?));
            }
        }
        Ok(None)
    }

    /// From its coordinates to those of `other`.
    pub fn transform_to(&self, other: &Self, basis: Basis<'_>) -> Result<RigidTransform> {
        let flat = || self.index.error(other.node, Rule::InvalidValue, "the coordinate system's axes lie in one plane");
        Ok(self.transform(basis)?.then(&other.transform(basis)?.inverse().ok_or_else(flat)?))
    }
}
