use super::index::Index;
use super::units::Length;
use crate::error::finding::Rule;
use crate::error::{Error, Result};
use crate::schema::node::Node;

type Vector = [f64; 3];

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// A rotation and a translation. It takes `(x, y, z)` to
/// `axes[0] * x + axes[1] * y + axes[2] * z + origin`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RigidTransform {
    /// Where the X, Y and Z directions go.
    pub axes: [Vector; 3],
    /// Where the origin goes. One that comes from a document is in metres.
    pub origin: Vector,
}

impl RigidTransform {
    /// The transform that moves nothing.
    pub const IDENTITY: Self = Self { axes: [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]], origin: [0.0; 3] };

    /// Where a point goes. It must be in the unit of `origin`.
    pub fn apply(&self, point: Vector) -> Vector {
        let turned = self.rotate(point);
        std::array::from_fn(|row| turned[row] + self.origin[row])
    }

    /// Where a direction goes.
    pub fn rotate(&self, direction: Vector) -> Vector {
        std::array::from_fn(|row| dot(self.axes.map(|axis| axis[row]), direction))
    }

    /// This transform, and after it `outer`.
    #[must_use]
    pub fn then(&self, outer: &Self) -> Self {
        Self { axes: self.axes.map(|axis| outer.rotate(axis)), origin: outer.apply(self.origin) }
    }

    /// The transform that undoes this one. `None` if the axes lie in a plane.
    pub fn inverse(&self) -> Option<Self> {
        // Files round their axes, so the transpose would not quite undo them.
        let [x, y, z] = self.axes;
        let volume = Some(dot(x, cross(y, z))).filter(|volume| volume.abs() > 1e-12 && volume.is_finite())?;
        let rows = [cross(y, z), cross(z, x), cross(x, y)].map(|row| row.map(|value| value / volume));
        let axes = std::array::from_fn(|column| rows.map(|row| row[column]));
        Some(Self { axes, origin: rows.map(|row| -dot(row, self.origin)) })
    }
}

/// The columns are the axes and the origin.
#[cfg(feature = "mint")]
impl From<RigidTransform> for mint::ColumnMatrix3x4<f64> {
    fn from(RigidTransform { axes: [x, y, z], origin }: RigidTransform) -> Self {
        [x, y, z, origin].into()
    }
}

#[cfg(feature = "mint")]
impl From<mint::ColumnMatrix3x4<f64>> for RigidTransform {
    fn from(matrix: mint::ColumnMatrix3x4<f64>) -> Self {
        let [x, y, z, origin] = matrix.into();
        Self { axes: [x, y, z], origin }
    }
}

#[cfg(feature = "mint")]
impl From<RigidTransform> for mint::ColumnMatrix4<f64> {
    fn from(RigidTransform { axes: [x, y, z], origin }: RigidTransform) -> Self {
        [(x, 0.0), (y, 0.0), (z, 0.0), (origin, 1.0)].map(|([x, y, z], w)| [x, y, z, w]).into()
    }
}

/// It is an error unless the last row is `0 0 0 1`.
#[cfg(feature = "mint")]
impl TryFrom<mint::ColumnMatrix4<f64>> for RigidTransform {
    type Error = Error;

    fn try_from(matrix: mint::ColumnMatrix4<f64>) -> Result<Self> {
        let columns: [[f64; 4]; 4] = matrix.into();
        if columns.map(|[.., w]| w) != [0.0, 0.0, 0.0, 1.0] {
            return Err(Error::new(Rule::InvalidValue, "the matrix has a perspective, which a transform cannot hold"));
        }
        let [x, y, z, origin] = columns.map(|[x, y, z, _]| [x, y, z]);
        Ok(Self { axes: [x, y, z], origin })
    }
}

impl Index<'_> {
    /// The transform that an element with an optional `Rotation` and `Origin` states, in metres.
    pub fn transform(&self, node: Node<'_>) -> Result<RigidTransform> {
        let mut particles = Vec::new();
        node.ty.each_particle(&mut |particle| particles.push(particle));
        if !["Rotation", "Origin"].iter().all(|name| particles.iter().any(|field| field.name == *name)) {
            return Err(self.error(node, Rule::InvalidType, format!("{} is no transform", node.name())));
        }
        let mut transform = RigidTransform::IDENTITY;
        if let Some(rotation) = node.child("Rotation") {
            for (axis, name) in transform.axes.iter_mut().zip(["XDirection", "YDirection", "ZDirection"]) {
                let missing = || Error::new(Rule::MissingElement, format!("the rotation has no {name}"));
                *axis = *rotation.child(name).and_then(Node::get).ok_or_else(missing)?;
            }
        }
        if let Some(origin) = node.child("Origin").and_then(Node::get::<Vector>) {
            transform.origin = self.coordinates::<Length, 3>(origin)?.si()?;
        }
        Ok(transform)
    }
}
