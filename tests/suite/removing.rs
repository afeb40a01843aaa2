//! Changing and removing an object by its id.

use qif_model::v3_0::*;
use qif_model::{AnyDocument, Document, Id, Rule, ValidateOptions};
use qif_tests::corpus::Corpus;

use crate::{assert_has, plate, read, written};

#[test]
fn an_object_is_changed_by_its_id() {
    let mut document = read(&plate(&[]));
    document.get_mut::<CharacteristicItemBase>(62).unwrap().set_name("Pin");
    document.get_mut::<ActualComponent>(129).unwrap().set_serial_number("X");
    assert_has(
        written(&document),
        &["id=\"62\">\n        <Name>Pin</Name>", "id=\"129\">\n          <SerialNumber>X<"],
    );
    assert_has(document.get_mut::<Caliper>(62).unwrap_err(), &["DiameterCharacteristicItem"]);
    assert_eq!(document.get_mut::<Caliper>(999).unwrap_err().rule, Rule::UnresolvedReference);
}

#[test]
fn a_removal_tells_what_still_refers_to_the_object() {
    let mut document = read(&plate(&[]));
    let removal = document.remove(32).unwrap();
    assert_eq!(removal.removed, [Id(32)]);
    assert_eq!(Vec::from_iter(removal.referrers.iter().map(|one| one.owner)), [Some(Id(62)), Some(Id(63))]);
    assert!(!document.validate().is_valid());
}

#[test]
fn dependents_go_with_what_they_rest_on() {
    let mut document = read(&plate(&[]));
    let removal = document.remove_with_dependents(22).unwrap();
    assert_eq!(removal.removed, [22, 32, 62, 63, 103, 104, 113, 114, 123, 124, 133, 134].map(Id));
    assert_eq!((removal.referrers, document.validate().findings), (Vec::new(), Vec::new()));

    let before = document.clone();
    assert_eq!(document.remove(999).unwrap_err().rule, Rule::UnresolvedReference);
    assert_eq!(document, before);
}

#[test]
fn a_document_stays_valid_whatever_is_removed_with_its_dependents() {
    let widget = Corpus::find().map(|corpus| corpus.path("samples/2.0/WIDGET_QIF_RESULTS.QIF"));
    for path in widget.into_iter().chain([qif_tests::checkout("examples/plate.qif")]) {
        let whole = AnyDocument::from_path(&path).unwrap();
        let ids: Vec<Id> = whole.root().descendants().filter_map(|node| node.id()).collect();
        for id in ids.iter().step_by(ids.len() / 50) {
            let mut document = whole.clone();
            let Ok(removal) = document.remove_with_dependents(*id) else { continue };
            assert_eq!(document.validate_with(&ValidateOptions::only_schema()).to_string(), "", "{id}");
            assert!(
                removal.removed.iter().all(|gone| document.index().by_id(*gone).is_none())
                    && removal.removed.contains(id)
            );
        }
    }
}
