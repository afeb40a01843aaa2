use proptest::prelude::*;
use qif_model::{Document, RigidTransform};
use qif_tools::coordinates::{Basis, CoordinateSystem};

use crate::{assert_has, file_units, unit, valid, xml, xml_2_0};

fn is_close(a: [f64; 3], b: [f64; 3]) -> bool {
    a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-9)
}

fn point() -> impl Strategy<Value = [f64; 3]> {
    prop::array::uniform3(-100.0..100.0)
}

/// Turns about Z and about X, and a shift.
fn transform() -> impl Strategy<Value = RigidTransform> {
    (-4.0..4.0, -4.0..4.0, point()).prop_map(|(a, b, origin): (f64, f64, _)| {
        let ((sa, ca), (sb, cb)) = (a.sin_cos(), b.sin_cos());
        RigidTransform { axes: [[ca, sa * cb, sa * sb], [-sa, ca * cb, ca * sb], [0.0, -sb, cb]], origin }
    })
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_inverse_undoes_a_transform(transform in transform(), point in point()) {
        let inverse = transform.inverse().unwrap();
        prop_assert!(is_close(inverse.apply(transform.apply(point)), point) && is_close(inverse.then(&transform).apply(point), point));
    }

    #[test]
    fn composing_is_applying_in_turn(a in transform(), b in transform(), c in transform(), point in point()) {
        prop_assert!(is_close(a.then(&b).apply(point), b.apply(a.apply(point))));
        prop_assert!(is_close(a.then(&b).then(&c).apply(point), a.then(&b.then(&c)).apply(point)));
        prop_assert_eq!(a.then(&RigidTransform::IDENTITY), a);
    }

    #[test]
    fn a_point_goes_where_the_axes_and_origin_say(transform in transform(), [x, y, z] in point()) {
        let RigidTransform { axes: [i, j, k], origin } = transform;
        prop_assert!(is_close(transform.apply([x, y, z]), [0, 1, 2].map(|row| i[row] * x + j[row] * y + k[row] * z + origin[row])));
    }
}

#[test]
fn flat_axes_have_no_inverse() {
    assert_eq!(RigidTransform { axes: [[1.0, 0.0, 0.0]; 3], origin: [0.0; 3] }.inverse(), None);
}

#[test]
fn a_point_is_taken_between_systems_nominal_or_measured() {
    let units = file_units(&[unit("LinearUnit", "mm", "0.001")]);
    let operation = |number: u32| {
        format!("<NominalOffset><SequenceNumber>{number}</SequenceNumber><Offset>0 0 {number}</Offset></NominalOffset>")
    };
    let systems = |n: &str| {
        format!(
            "<CoordinateSystem id='1'/><CoordinateSystem id='2'><Name>Turned</Name><NominalTransform><Rotation><XDirection>0 1 0</XDirection><YDirection>-1 0 0</YDirection>\
         <ZDirection>0 0 1</ZDirection></Rotation><Origin>1000 0 0</Origin></NominalTransform><AlignmentOperations{n}>{}{}</AlignmentOperations></CoordinateSystem><CoordinateSystem id='3'/>",
            operation(2),
            operation(1)
        )
    };
    let (common, status) = (
        "<CommonCoordinateSystemId>1</CommonCoordinateSystemId>",
        "<InspectionStatus><InspectionStatusEnum>PASS</InspectionStatusEnum></InspectionStatus>",
    );
    let (origin, system) = ("<Origin>1001 0 0</Origin>", "<CoordinateSystemId>2</CoordinateSystemId>");
    let new = xml(&format!(
        "{units}<CoordinateSystems><CoordinateSystemDefinitions n='3'>{}</CoordinateSystemDefinitions>{common}</CoordinateSystems><Results><MeasurementResultsSet n='1'>\
         <MeasurementResults id='4'><ActualTransforms n='1'><Transform id='5'>{origin}</Transform></ActualTransforms><CoordinateSystemActualTransformAssociations n='1'>\
         <CoordinateSystemActualTransformAssociation><ActualTransformId>5</ActualTransformId>{system}</CoordinateSystemActualTransformAssociation>\
         </CoordinateSystemActualTransformAssociations>{status}</MeasurementResults></MeasurementResultsSet></Results>",
        systems(" n='2'")
    ));
    let old = xml_2_0(&format!(
        "{units}<CoordinateSystems>{}{common}</CoordinateSystems><MeasurementsResults><MeasurementResults id='4'><CoordinateSystemActualTransforms><Transform>\
         <ActualTransform>{origin}</ActualTransform>{system}</Transform></CoordinateSystemActualTransforms>{status}</MeasurementResults></MeasurementsResults>",
        systems("")
    ));
    for document in [valid(&new), valid(&old)] {
        let index = document.index();
        let [common, turned, unplaced] = CoordinateSystem::all(&index)[..] else { panic!("{:?}", document.root()) };
        let measured = Basis::Measured(index.by_id(4).unwrap());
        assert!(is_close(
            turned.transform_to(&common, Basis::Nominal).unwrap().apply([2.0, 0.0, 0.0]),
            [1.0, 2.0, 0.0]
        ));
        assert!(is_close(
            common.transform_to(&turned, Basis::Nominal).unwrap().apply([1.0, 2.0, 0.0]),
            [2.0, 0.0, 0.0]
        ));
        assert!(is_close(turned.transform_to(&common, measured).unwrap().apply([2.0, 0.0, 0.0]), [3.001, 0.0, 0.0]));
        assert_has(unplaced.transform(Basis::Nominal).unwrap_err(), &["no nominal transform"]);
        let numbers = turned
            .alignment_operations()
            .into_iter()
            .map(|operation| operation.child("SequenceNumber").unwrap().text().unwrap());
        assert_eq!((turned.name().unwrap(), numbers.collect::<String>()), ("Turned".to_owned(), "12".to_owned()));
    }
}
