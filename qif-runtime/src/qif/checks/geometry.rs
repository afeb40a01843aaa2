//! Checks of curves, surfaces, meshes and directions.

use foldhash::HashMap;

use super::options::ValidateOptions;
use super::pending::Pending;
use crate::error::finding::Rule;
use crate::qif::id::Id;
use crate::qif::roles::role;
use crate::schema::node::Node;

pub(super) const CHECKED: u32 =
    role::UNIT_VECTOR | role::NURBS_CURVE | role::NURBS_SURFACE | role::POLYLINE | role::MESH | role::MESH_FACE;

/// The items of the array `name`, in either form. An array that disagrees with its own count has
/// been reported as that, and gives none.
fn items(owner: Node<'_>, name: &str) -> Option<i128> {
    let array = owner.child(name).or_else(|| owner.child(&format!("{name}Binary")))?;
    array.counter()?.check().ok().map(i128::from)
}

/// Colours are three bytes each, however the array counts them.
fn colours(owner: Node<'_>, name: &str) -> Option<i128> {
    items(owner, name)?;
    Some(i128::from(owner.child(name).or_else(|| owner.child(&format!("{name}Binary")))?.size() / 3))
}

fn order(owner: Node<'_>, name: &str) -> Option<i128> {
    owner.child(name)?.integer().map(i128::from)
}

/// Faces that colour a whole mesh, which may come later in the document.
#[derive(Default)]
pub(super) struct Meshes {
    triangles: HashMap<u32, i128>,
    coloured: Vec<(usize, u32, i128)>,
}

fn mismatch(at: usize, rule: Rule, (found, what): (i128, &str), (expected, of): (i128, &str)) -> Option<Pending> {
    (found != expected).then(|| Pending::new(at, rule, format!("there are {found} {what}; expected {expected}, {of}")))
}

impl Meshes {
    pub(super) fn finish(self, pending: &mut Vec<Pending>) {
        pending.extend(self.coloured.into_iter().filter_map(|(at, mesh, colours)| {
            mismatch(at, Rule::MeshCounts, (colours, "colours"), (*self.triangles.get(&mesh)?, "one for each triangle"))
        }));
    }
}

pub(super) fn check(
    node: Node<'_>,
    at: usize,
    options: &ValidateOptions,
    meshes: &mut Meshes,
    pending: &mut Vec<Pending>,
) {
    if node.ty.plays(role::UNIT_VECTOR) {
        return pending.extend(unit_vectors(node, at, options));
    }
    let mut compare = |rule, found: Option<i128>, what, expected: Option<i128>, of: &str| {
        pending.extend(
            found.zip(expected).and_then(|(found, expected)| mismatch(at, rule, (found, what), (expected, of))),
        );
    };
    let span = |knots, order_name| Some(items(node, knots)? - order(node, order_name)?);
    if node.ty.plays(role::NURBS_CURVE) {
        compare(
            Rule::NurbsCurveCounts,
            items(node, "CPs"),
            "control points",
            span("Knots", "Order"),
            "the knots less the order",
        );
    }
    if node.ty.plays(role::NURBS_SURFACE) {
        let expected = span("KnotsU", "OrderU").zip(span("KnotsV", "OrderV")).map(|(u, v)| u.saturating_mul(v));
        compare(
            Rule::NurbsSurfaceCounts,
            items(node, "CPs"),
            "control points",
            expected,
            "(knots U - order U) * (knots V - order V)",
        );
    }
    if node.ty.plays(role::NURBS_CURVE | role::NURBS_SURFACE) {
        compare(
            Rule::NurbsWeights,
            items(node, "Weights"),
            "weights",
            items(node, "CPs"),
            "one for each control point",
        );
    }
    if node.ty.plays(role::MESH) {
        compare(
            Rule::MeshCounts,
            items(node, "Neighbours"),
            "sets of neighbours",
            items(node, "Triangles"),
            "one for each triangle",
        );
        compare(Rule::MeshCounts, items(node, "Normals"), "normals", items(node, "Vertices"), "one for each vertex");
        meshes.triangles.extend(
            node.id().map(|id| id.0).zip(node.child("MeshTriangleCore").and_then(|core| items(core, "Triangles"))),
        );
    }
    if node.ty.plays(role::MESH_FACE) {
        compare(
            Rule::MeshCounts,
            colours(node, "TrianglesColor"),
            "colours",
            items(node, "Triangles"),
            "one for each triangle",
        );
        compare(Rule::MeshCounts, colours(node, "PointsColor"), "colours", items(node, "Points"), "one for each point");
        compare(Rule::MeshCounts, items(node, "Normals"), "normals", items(node, "Points"), "one for each point");
        let whole_mesh =
            node.find("Mesh/Id").filter(|_| node.child("Triangles").or(node.child("TrianglesBinary")).is_none());
        meshes.coloured.extend(
            whole_mesh
                .and_then(Node::get::<Id>)
                .zip(colours(node, "TrianglesColor"))
                .map(|(mesh, colours)| (at, mesh.0, colours)),
        );
    }
    let mut warn_above = |rule, found: Option<i128>, what: &str, most: u64| {
        let found = found.filter(|found| *found > most.into());
        pending.extend(
            found.map(|found| Pending::new(at, rule, format!("{what} is {found}; expected at most {most}")).warning()),
        );
    };
    if node.ty.plays(role::NURBS_SURFACE) {
        let degree = order(node, "OrderU").max(order(node, "OrderV")).map(|order| order - 1);
        warn_above(Rule::HighDegreeSurface, degree, "the surface's degree", options.max_surface_degree);
    }
    if node.ty.plays(role::POLYLINE) {
        let segments = items(node, "Points").map(|points| points - 1);
        warn_above(Rule::FragmentedCurve, segments, "the number of segments", options.max_polyline_segments);
    }
}

fn unit_vectors(node: Node<'_>, at: usize, options: &ValidateOptions) -> Option<Pending> {
    let tolerance =
        if node.ty.plays(role::MEASURED) { options.measured_vector_tolerance } else { options.unit_vector_tolerance };
    let values = node.numbers()?;
    let is_array = node.ty.plays(role::COUNTED);
    let lengths = values
        .chunks_exact(if is_array { 3 } else { values.len().max(1) })
        .map(|vector| vector.iter().map(|value| value * value).sum::<f64>().sqrt());
    let (index, length) =
        lengths.enumerate().find(|(_, length)| length.is_nan() || (length - 1.0).abs() > tolerance)?;
    let name = if is_array { format!("vector {} of {}", index + 1, node.name()) } else { node.name().to_owned() };
    Some(Pending::new(
        at,
        Rule::UnitVectorLength,
        format!("{name} has the length {length}; expected 1, within {tolerance:e}"),
    ))
}
