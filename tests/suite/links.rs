use std::io::{self, Read};
use std::path::{Path, PathBuf};

use qif_model::v3_0::*;
use qif_model::{AnyDocument, DocumentSet, Link, Object, ReadOptions, Resolver, Rule, ValidateOptions};
use qif_tests::corpus::Corpus;
use qif_tests::scratch::Scratch;

use crate::{assert_has, plate, read, rules_of, xml};

const PLATE: &str = "5c1f0a52-7d3e-4b86-9a41-0e6d2b7c9f10";

fn link(qp_id: &str, uri: &str) -> String {
    format!(
        "<ExternalQIFReferences n='1'><ExternalQIFDocument id='900'><QPId>{qp_id}</QPId><URI>{uri}</URI></ExternalQIFDocument></ExternalQIFReferences>"
    )
}

/// Results in SI for an item of the linked document.
fn results(qp_id: &str, uri: &str, item: u32) -> String {
    xml(&format!(
        "{}<Results><MeasurementResultsSet n='1'><MeasurementResults id='1'><MeasuredCharacteristics><CharacteristicMeasurements n='1'>\
         <DiameterCharacteristicMeasurement id='2'><Status><CharacteristicStatusEnum>PASS</CharacteristicStatusEnum></Status>\
         <CharacteristicItemId xId='{item}'>900</CharacteristicItemId><Value>0.02545</Value></DiameterCharacteristicMeasurement></CharacteristicMeasurements>\
         </MeasuredCharacteristics><InspectionStatus><InspectionStatusEnum>PASS</InspectionStatusEnum></InspectionStatus></MeasurementResults></MeasurementResultsSet></Results>",
        link(qp_id, uri)
    ))
}

fn item_name(documents: &DocumentSet<QifDocument>) -> qif_model::Result<String> {
    let measurement = documents.first().walk::<DiameterCharacteristicMeasurement>().next().unwrap();
    Ok(measurement.characteristic_item(&documents.index())?.name.clone().unwrap())
}

#[test]
fn the_exploded_results_reach_their_plan() {
    let Some(corpus) = Corpus::find() else { return };
    let documents =
        DocumentSet::<QifDocument>::open(corpus.path("samples/3.0/ExternalReferencesAndQPIds/Exploded_Statistics.QIF"))
            .unwrap();
    assert_eq!((documents.documents().count(), documents.findings()), (4, &[][..]));
    let index = documents.index();
    let measurements =
        documents.documents().flat_map(|(_, document)| document.walk::<SphericalDiameterCharacteristicMeasurement>());
    let targets = measurements.map(|measurement| {
        measurement
            .characteristic_item(&index)
            .unwrap()
            .characteristic_nominal(&index)
            .unwrap()
            .target_value
            .as_ref()
            .unwrap()
            .to_string()
    });
    assert_eq!(targets.collect::<Vec<_>>(), ["25.399999999999999"; 2]);
}

#[test]
fn a_cycle_is_read_once_and_each_document_keeps_its_units() {
    let scratch = Scratch::default();
    let back = link("0b6f3c1e-5a52-4d0e-9c57-7e21d4a80001", "../results.qif") + "<StandardsDefinitions";
    scratch.write("my plans/plate.qif", plate(&[("<StandardsDefinitions", &back)]));
    for uri in [r".\my plans\plate.qif", "my%20plans/plate.qif"] {
        let documents =
            DocumentSet::<QifDocument>::open(scratch.write("results.qif", results(PLATE, uri, 61))).unwrap();
        assert_eq!((documents.documents().count(), item_name(&documents).unwrap()), (2, "Bore diameter".to_owned()));
        let row = &qif_tools::results::rows(&documents.index())[0];
        assert_eq!(
            (&*row.unit, row.upper_limit.clone(), row.computed_status.unwrap().to_string()),
            ("meter", Some(0.02545.into()), "PASS".to_owned())
        );
    }
}

#[test]
fn a_broken_link_is_a_finding_and_an_error_when_followed() {
    let scratch = Scratch::default();
    scratch.write("plate.qif", plate(&[]));
    scratch.write("folder/other", "");
    for (text, rule, words) in [
        (results(PLATE, "gone.qif", 61), Rule::ExternalDocumentMissing, "gone.qif"),
        (results(PLATE, "folder", 61), Rule::ExternalDocumentMissing, "no regular file"),
        (results(PLATE, "other-scheme:plate.qif", 61), Rule::ExternalDocumentMissing, "only local files"),
        (results(&PLATE.replace('5', "6"), "plate.qif", 61), Rule::ExternalQpIdMismatch, PLATE),
        (results(PLATE, "plate.qif", 777), Rule::ExternalReference, "777 of the linked document 900 names nothing"),
        (results(PLATE, "plate.qif", 60), Rule::ExternalReference, "is a FlatnessCharacteristicItem"),
    ] {
        let path = scratch.write("results.qif", text);
        let report = AnyDocument::validate_path(&path, &ValidateOptions::default()).unwrap();
        let error = item_name(&DocumentSet::open(&path).unwrap()).unwrap_err();
        assert_eq!((rules_of(&report.findings), error.rule), (vec![rule.as_str()], rule));
        [report.to_string(), error.to_string()].iter().for_each(|message| assert_has(message, &[words]));
    }
}

#[test]
fn without_a_location_a_relative_link_is_only_a_warning() {
    let report = read(&results(PLATE, "plate.qif", 61)).validate();
    assert_eq!((rules_of(&report.findings), report.is_valid()), (vec!["external-document-missing"], true));
}

#[test]
fn a_resolver_of_ones_own_supplies_the_documents() {
    struct Archive;
    impl Resolver for Archive {
        fn locate(&self, link: &Link, _: Option<&Path>) -> io::Result<PathBuf> {
            Ok(link.qp_id.to_string().into())
        }

        fn open(&self, name: &Path) -> io::Result<Box<dyn Read + '_>> {
            assert_eq!(name, Path::new(PLATE));
            Ok(Box::new(io::Cursor::new(plate(&[]))))
        }
    }
    let documents = DocumentSet::new(read(&results(PLATE, "urn:plate", 61)), None, &Archive, &ReadOptions::default());
    assert_eq!(item_name(&documents).unwrap(), "Bore diameter");
}
