use qif_model::v3_0::*;
use qif_model::{Object, Rule};
use qif_tests::corpus::Corpus;

use crate::{assert_has, file_units, read, unit, written, xml};

const POINTS: [[f64; 3]; 2] = [[1.0, -0.0, 2.5], [1000.0, 1e-300, 6.0]];

fn polyline(points: &str) -> QifDocument {
    let curves = format!(
        "<Curve13Set n='1'><Polyline13 id='1'><Polyline13Core domain='0 1'>{points}</Polyline13Core></Polyline13></Curve13Set>"
    );
    read(&xml(&format!(
        "{}<Product><GeometrySet>{curves}</GeometrySet></Product>",
        file_units(&[unit("LinearUnit", "mm", "0.001")])
    )))
}

fn points(document: &QifDocument) -> &Polyline13CorePointsArray {
    &document.walk::<Polyline13Core>().next().unwrap().points
}

#[test]
fn points_are_the_same_in_either_form() {
    let mut document = polyline("<Points count='2'>1 -0 2.5 1e3 1e-300 6</Points>");
    assert_eq!(points(&document), &Polyline13CorePointsArray::text(&POINTS));
    document.walk_mut(|core: &mut Polyline13Core| core.points = core.points.to_binary().unwrap());
    assert_has(written(&document), &["<PointsBinary count=\"2\" sizeElement=\"24\">AAAAAAAA8D8AAAAAAAAAgAAAAAAAAARA"]);

    let document = read(&written(&document));
    assert_eq!(points(&document).items().unwrap(), POINTS);
    assert_eq!(points(&document).points(&document.index()).unwrap().si().unwrap()[0], [0.001, 0.0, 0.0025]);
    assert_eq!(points(&document).to_text().unwrap(), Polyline13CorePointsArray::text(&POINTS));
}

#[test]
fn triangles_are_the_same_in_either_form() {
    let triangles = [[0, 1, 2], [-1, i32::MAX, 3]];
    let binary = MeshTriangleCoreTrianglesArray::binary(&triangles);
    assert_eq!(
        (binary.items().unwrap(), binary.node().attribute("sizeElement").unwrap().text().unwrap()),
        (triangles.to_vec(), "12".to_owned())
    );
    assert_eq!(binary.to_text().unwrap().items().unwrap(), triangles);
    assert_has(ArrayI3::new([1, 2, 1 << 40]).items().unwrap_err(), &["does not fit"]);
}

#[test]
fn a_count_that_disagrees_is_an_error_and_no_allocation() {
    for array in [
        "<Points count='4294967295'>1 2 3</Points>",
        "<Points count='1'>1 2 3 4</Points>",
        "<PointsBinary count='4294967295' sizeElement='4294967295'>AAAA</PointsBinary>",
        "<PointsBinary count='1' sizeElement='3'>AAAA</PointsBinary>",
        "<PointsBinary count='1' sizeElement='0'></PointsBinary>",
    ] {
        assert_eq!(points(&polyline(array)).items().unwrap_err().rule, Rule::CountMismatch, "{array}");
    }
}

#[test]
fn a_unit_is_not_lost_in_the_binary_form() {
    assert_has(
        points(&polyline("<Points count='1' linearUnit='mm'>1 2 3</Points>")).to_binary().unwrap_err(),
        &["no place for linearUnit"],
    );
}

#[test]
fn the_published_binary_polyline_is_read() {
    let Some(corpus) = Corpus::find() else { return };
    let document =
        QifDocument::from_path(corpus.path("samples/3.0/SampleXSLTCheckInstanceFiles/check_lesson4_pol.QIF")).unwrap();
    let (items, vertex) = (points(&document).items().unwrap(), document.walk::<PointEntity>().next().unwrap());
    assert_eq!((items.len(), items[0]), (207, vertex.xyz));
}
