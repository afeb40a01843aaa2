use qif_model::v3_0::*;
use qif_model::{Document, Id, Node, Object, Rule};

use crate::{assert_has, decimal, file_units, plate, read, unit, valid, xml, xml_2_0};

#[test]
fn a_chain_of_references_is_typed() {
    let document = read(&plate(&[]));
    let index = document.index();
    let measurement: &DiameterCharacteristicMeasurement = index.get(102).unwrap();
    let item: &DiameterCharacteristicItem = measurement.characteristic_item(&index).unwrap();
    let definition: &DiameterCharacteristicDefinition =
        item.characteristic_nominal(&index).unwrap().characteristic_definition(&index).unwrap();
    assert_eq!(definition.tolerance().unwrap().max_value().unwrap().value, decimal("0.05"));
    assert_eq!(item.feature_items(&index).unwrap()[0].feature_name, "Bore");

    // Without knowing the kind, the same method gives the base.
    let names = document
        .walk::<CharacteristicMeasurementBase>()
        .take(2)
        .map(|any| any.characteristic_item(&index).unwrap().name.clone().unwrap());
    assert_eq!(names.collect::<Vec<_>>(), ["Top flatness", "Bore diameter"]);
}

#[test]
fn a_broken_reference_says_what_was_found() {
    let error = |id: &str| {
        let document = read(&plate(&[("<CharacteristicItemId>61<", id)]));
        let index = document.index();
        index.get::<DiameterCharacteristicMeasurement>(102).unwrap().characteristic_item(&index).unwrap_err()
    };
    assert_has(
        error("<CharacteristicItemId>51<"),
        &[
            "CharacteristicItemId 51 is a DiameterCharacteristicNominal (/QIFDocument/",
            "a DiameterCharacteristicItem is needed",
        ],
    );
    assert_has(
        error("<CharacteristicItemId>99<"),
        &["CharacteristicItemId 99 names nothing", "DiameterCharacteristicMeasurement/CharacteristicItemId"],
    );
    assert_eq!(error("<CharacteristicItemId xId='5'>1<").rule, Rule::ExternalReference);
}

#[test]
fn the_index_leads_from_qp_ids_and_back_to_referrers() {
    let qp_id = "0B6F3C1E-5A52-4D0E-9C57-7E21D4A80090";
    let document = read(&plate(&[("<ModelNumber>", &format!("<UUID> {qp_id} </UUID><ModelNumber>"))]));
    let index = document.index();
    assert_eq!(index.by_qp_id(qp_id.to_lowercase().parse().unwrap()).and_then(Node::id), Some(Id(6)));
    let referrers = index.referrers(index.by_id(32).unwrap()).unwrap();
    let owners = referrers.iter().map(|reference| index.ancestors(*reference).unwrap().find_map(Node::id).unwrap().0);
    assert_eq!(owners.collect::<Vec<_>>(), [62, 63]);
}

#[test]
fn anything_is_reached_by_its_xsd_name() {
    let document = read(&plate(&[]));
    let root = document.root();
    let texts = [
        "Product/PartSet/Part/ModelNumber",
        "Product/PartSet/@n",
        "Characteristics/CharacteristicItems/PositionCharacteristicItem/@id",
        "Nothing",
    ];
    assert_eq!(
        texts.map(|path| root.find(path).and_then(Node::text)),
        [Some("BP-200"), Some("1"), Some("63"), None].map(|text| text.map(str::to_owned))
    );
    assert_eq!(root.find("Product/PartSet/Part").unwrap().get::<Part>().unwrap().id, Id(6));
    assert_eq!([document.walk::<FeatureItemBase>().count(), document.walk::<CylinderFeatureItem>().count()], [3, 2]);
    let index = document.index();
    assert!(root.descendants().all(|node| index.path(node).unwrap().contains(node.name())));
}

#[test]
fn a_type_that_xsi_type_names_is_seen_through_its_head() {
    let devices = "<MeasurementDevice id='1' xsi:type='CartesianCMMType'><Name>a</Name><MaxWorkpieceHeight>2</MaxWorkpieceHeight></MeasurementDevice>";
    let mut document = read(&xml(&format!(
        "<MeasurementResources><MeasurementDevices n='1'>{devices}</MeasurementDevices></MeasurementResources>"
    )));
    let device = &mut document.measurement_resources.as_mut().unwrap().measurement_devices.as_mut().unwrap()[0];
    device.name.push('b');
    assert_eq!(
        device.downcast::<CartesianCmm>().map(|cmm| (&*cmm.name, cmm.max_workpiece_height.is_some())),
        Some(("ab", true))
    );
}

#[test]
fn in_2_0_a_keyref_tells_apart_objects_that_share_an_id() {
    let features = "<Features><FeatureDefinitions><PointFeatureDefinition id='1'/></FeatureDefinitions><FeatureNominals><PointFeatureNominal id='1'>\
        <FeatureDefinitionId>1</FeatureDefinitionId><Location>0 0 0</Location></PointFeatureNominal></FeatureNominals></Features>";
    let document = valid(&xml_2_0(features));
    let index = document.index();
    let reference = document.root().find("Features/FeatureNominals/PointFeatureNominal/FeatureDefinitionId").unwrap();
    assert_eq!(index.follow(reference).unwrap().name(), "PointFeatureDefinition");
    assert_eq!(index.get::<qif_model::v2_0::PointFeatureNominal>(1).unwrap().location.value, [0.0; 3]);
    assert_eq!(index.get::<qif_model::v2_0::FeatureBase>(1).unwrap_err().rule, Rule::DuplicateKey);
}

#[test]
fn an_assembly_path_composes_its_transforms_from_the_part_up() {
    let quarter_turn = "<Rotation><XDirection>0 1 0</XDirection><YDirection>-1 0 0</YDirection><ZDirection>0 0 1</ZDirection></Rotation>";
    let transforms = format!(
        "<Transforms n='2'><Transform id='1'>{quarter_turn}</Transform><Transform id='2'><Origin>500 0 0</Origin></Transform></Transforms>"
    );
    let product = "<Product><PartSet n='1'><Part id='3'/></PartSet><AssemblySet n='1'><Assembly id='4'><ComponentIds n='1'><Id>6</Id></ComponentIds></Assembly></AssemblySet>\
        <ComponentSet n='2'><Component id='5'><Transform><Id>1</Id></Transform><Assembly><Id>4</Id></Assembly></Component>\
        <Component id='6'><Transform><Id>2</Id></Transform><Part><Id>3</Id></Part></Component></ComponentSet>\
        <AsmPaths n='1'><AsmPath id='7'><ComponentIds n='2'><Id>5</Id><Id>6</Id></ComponentIds></AsmPath></AsmPaths></Product>";
    let systems = "<CoordinateSystems><CoordinateSystemDefinitions n='1'><CoordinateSystem id='8'/></CoordinateSystemDefinitions><CommonCoordinateSystemId asmPathId='7'>8</CommonCoordinateSystemId></CoordinateSystems>";
    let document = valid(&xml(&(file_units(&[unit("LinearUnit", "mm", "0.001")]) + &transforms + systems + product)));
    let index = document.index();
    let reference = document.root().find("CoordinateSystems/CommonCoordinateSystemId").unwrap();
    let path = index.assembly_path(reference).unwrap().unwrap();
    assert_eq!(path.components.iter().map(|component| component.id().unwrap().0).collect::<Vec<_>>(), [5, 6]);
    assert_eq!(path.transform.apply([1.0, 0.0, 0.0]), [0.0, 1.5, 0.0]);
    assert!(index.referrers(index.by_id(7).unwrap()).unwrap()[0].is(reference));
}
