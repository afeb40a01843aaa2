//! The checks beyond the schema, and each fault being told once.

use qif_model::v3_0::*;
use qif_model::{Id, Object, Severity, ValidateOptions};

use crate::{assert_has, file_units, findings, plate, read, rules_of, unit, xml};

fn geometry(set: &str, item: &str) -> String {
    xml(&format!("<Product><GeometrySet><{set} n='1'>{item}</{set}></GeometrySet></Product>"))
}

fn zeros(name: &str, count: usize, width: usize) -> String {
    format!("<{name} count='{count}'>{}</{name}>", "0 ".repeat(count * width))
}

#[test]
fn the_examples_are_valid() {
    assert_eq!([plate(&[]), include_str!("../../examples/rules.qif").to_owned()].map(|text| findings(&text)), [[], []]);
}

#[test]
fn one_fault_is_one_finding() {
    for (from, to, rule) in [
        ("<DiameterCharacteristicItem id=\"61\">", "<DiameterCharacteristicItem>", "missing-attribute"),
        ("<DiameterCharacteristicItem id=\"61\">", "<DiameterCharacteristicItem id=\"x\">", "invalid-value"),
        ("<DiameterCharacteristicItem id=\"61\">", "<DiameterCharacteristicItem Id=\"61\">", "unknown-attribute"),
        ("<PlaneFeatureDefinition id=\"10\"/>", "<PlainFeatureDefinition id=\"10\"/>", "unknown-element"),
        ("<CharacteristicNominalId>51</CharacteristicNominalId>", "", "missing-element"),
        ("<CharacteristicNominalId>51</CharacteristicNominalId>", "<NominalId>51</NominalId>", "unknown-element"),
        ("<CharacteristicNominalId>51<", "<CharacteristicNominalId>50<", "unresolved-reference"),
        ("<Normal>0 0 1</Normal>", "<Normal>0 1</Normal>", "invalid-value"),
        ("<Normal>0 0 1</Normal>", "", "missing-element"),
        ("<Normal>0 0 1</Normal>", "<Normal>0 0 1.001</Normal>", "unit-vector-length"),
        ("<MaterialCondition>MAXIMUM", "<MaterialCondition>MOST", "invalid-value"),
        ("<Datums n=\"2\">", "<Datums n=\"3\">", "count-mismatch"),
        ("idMax=\"139\"", "idMax=\"138\"", "id-above-idmax"),
        ("<Factor>0.0254", "<Factor>39.37", "unit-factor"),
        ("<Offset>273.15</Offset>", "", "unit-factor"),
    ] {
        assert_eq!(rules_of(&findings(&plate(&[(from, to)]))), [rule], "{to}");
    }
}

#[test]
fn faults_of_structure_keys_and_checks_come_in_one_run() {
    let found = findings(&plate(&[
        ("<Datums n=\"2\">", "<Datums n=\"3\">"),
        ("<Value>6.021", "<Value>six"),
        ("<Id>31</Id>", "<Id>77</Id>"),
    ]));
    assert_eq!(rules_of(&found), ["count-mismatch", "unresolved-reference", "invalid-value"]);
    assert!(found.iter().all(|finding| finding.line.is_some() && finding.column.is_some() && !finding.path.is_empty()));
}

#[test]
fn a_document_in_memory_is_validated_by_path() {
    let mut document = read(&plate(&[]));
    document.walk_mut(|item: &mut FlatnessCharacteristicItem| item.characteristic_nominal_id.value = Id(40));
    document.walk_mut(|conversion: &mut UnitConversion| conversion.factor = -conversion.factor.clone());
    document.datum_definitions.as_mut().unwrap()[0].datum_label = "two words".to_owned();
    let report = document.validate_with(&ValidateOptions::only_schema());
    assert_eq!(
        rules_of(&report.findings),
        ["invalid-value", "invalid-value", "invalid-value", "invalid-value", "unresolved-reference"]
    );
    assert_has(
        &report,
        &[
            "expected more than 0",
            "/QIFDocument/DatumDefinitions/DatumDefinition/DatumLabel",
            "is a FlatnessCharacteristicDefinition (/QIFDocument/",
        ],
    );
}

#[test]
fn arrays_weights_and_meshes_must_agree() {
    let nurbs = |inside: String| {
        geometry(
            "Curve13Set",
            &format!(
                "<Nurbs13 id='1'><Nurbs13Core domain='0 1'><Order>2</Order>{}{inside}</Nurbs13Core></Nurbs13>",
                zeros("Knots", 4, 1)
            ),
        )
    };
    let mesh = |neighbours: usize, normals: usize| {
        let parts = [
            zeros("Triangles", 1, 3),
            zeros("Neighbours", neighbours, 3),
            zeros("Vertices", 3, 3),
            format!("<Normals count='{normals}'>{}</Normals>", "0 0 1 ".repeat(normals)),
        ];
        geometry(
            "SurfaceMeshSet",
            &format!("<MeshTriangle id='1'><MeshTriangleCore>{}</MeshTriangleCore></MeshTriangle>", parts.concat()),
        )
    };
    let coloured = |colours: &str| {
        mesh(1, 3).replace("</Product>", &format!("<TopologySet><FaceSet n='1'><FaceMesh id='2'><Mesh><Id>1</Id></Mesh>{colours}</FaceMesh></FaceSet></TopologySet></Product>"))
    };
    for (text, rules) in [
        (nurbs(zeros("CPs", 2, 3) + &zeros("Weights", 2, 1)), &[][..]),
        (nurbs(zeros("CPs", 2, 3) + &zeros("Weights", 3, 1)), &["nurbs-weights"]),
        (nurbs(zeros("CPs", 3, 3)), &["nurbs-curve-counts"]),
        (nurbs(zeros("CPs", 2, 2)), &["count-mismatch"]),
        (nurbs("<CPsBinary count='2' sizeElement='24'>AAAA</CPsBinary>".to_owned()), &["count-mismatch"]),
        (mesh(1, 3), &[]),
        (mesh(2, 3), &["mesh-counts"]),
        (mesh(1, 2), &["mesh-counts"]),
        (coloured(&zeros("TrianglesColor", 1, 3)), &[]),
        (coloured(&zeros("TrianglesColor", 3, 1)), &[]),
        (coloured(&zeros("TrianglesColor", 2, 3)), &["mesh-counts"]),
    ] {
        assert_eq!(rules_of(&findings(&text)), rules, "{text}");
    }
}

#[test]
fn thresholds_can_be_set() {
    let polyline = geometry(
        "Curve13Set",
        &format!(
            "<Polyline13 id='1'><Polyline13Core domain='0 1'>{}</Polyline13Core></Polyline13>",
            zeros("Points", 202, 3)
        ),
    );
    let parts = [
        "<OrderU>10</OrderU><OrderV>2</OrderV>".to_owned(),
        zeros("KnotsU", 20, 1),
        zeros("KnotsV", 4, 1),
        zeros("CPs", 20, 3),
    ];
    let surface =
        geometry("SurfaceSet", &format!("<Nurbs23 id='1'><Nurbs23Core>{}</Nurbs23Core></Nurbs23>", parts.concat()));
    let mut options = ValidateOptions::default();
    (options.max_polyline_segments, options.max_surface_degree, options.unit_factor_tolerance) = (201, 9, 0.1);
    for (text, rule) in [
        (polyline, "fragmented-curve"),
        (surface, "high-degree-surface"),
        (xml(&file_units(&[unit("LinearUnit", "inch", "0.025")])), "unit-factor"),
    ] {
        let found = findings(&text);
        assert_eq!((rules_of(&found), found[0].severity), (vec![rule], Severity::Warning));
        assert_eq!(QifDocument::validate_slice(text.as_bytes(), &options).findings, []);
    }
}

#[test]
fn open_xml_is_checked_where_the_schema_declares_it() {
    let user_data = |inside: &str| rules_of(&findings(&xml(&format!("<UserDataXML>{inside}</UserDataXML>"))));
    assert_eq!(user_data("<a xmlns='urn:a' id='1'><b id='1'/></a>"), [""; 0]);
    assert_eq!(user_data("<Header/>"), ["unknown-element"]);
    assert_eq!(user_data("<a xmlns=''/>"), ["unknown-element"]);
    assert_eq!(user_data("<DigestValue xmlns='http://www.w3.org/2000/09/xmldsig#'>!</DigestValue>"), ["invalid-value"]);
}

#[test]
fn rewriting_a_signed_document_warns() {
    let signature = "<Signature><SignedInfo xmlns='http://www.w3.org/2000/09/xmldsig#'><CanonicalizationMethod Algorithm='a'/><SignatureMethod Algorithm='b'/>\
        <Reference><DigestMethod Algorithm='c'/><DigestValue>AAAA</DigestValue></Reference></SignedInfo>\
        <SignatureValue xmlns='http://www.w3.org/2000/09/xmldsig#'>AAAA</SignatureValue></Signature>";
    let warnings = |body: &str| read(&xml(body)).to_vec_with(&Default::default()).unwrap().1;
    assert_eq!((rules_of(&warnings(signature)), warnings("")), (vec!["stale-signature"], Vec::new()));
}
