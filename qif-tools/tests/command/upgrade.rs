//! `qif upgrade`, and the other commands on 2.1.

use qif_tests::scratch::Scratch;

use crate::{PLATE, qif};

const SHAFT: &str = include_str!("../../../examples/archive/shaft.qif");

/// The shaft as a plan, and as results that link to it as Windows would.
fn archive() -> Scratch {
    let folder = Scratch::default();
    let (start, end) = (SHAFT.find("<FileUnits>").unwrap(), SHAFT.find("<MeasurementsResults>").unwrap());
    folder.write("in/plans/Plan.QIF", format!("{}</QIFDocument>", &SHAFT[..end]));
    let link = "<ExternalQIFReferences n='1'><ExternalQIFDocument id='1'><QPId>7a3d5e90-41c2-4f6b-8d17-b25c90e4a613</QPId>\
                <URI>.\\plans\\Plan.QIF</URI></ExternalQIFDocument></ExternalQIFReferences>";
    let units = &SHAFT[start..SHAFT.find("<Characteristics>").unwrap()];
    let results = [&SHAFT[..start].replace("7a3d", "0000"), link, units, &SHAFT[end..]].concat();
    folder.write("in/results.qif", results.replace("<CharacteristicItemId>3", "<CharacteristicItemId xId='3'>1"));
    folder
}

#[test]
fn links_hold_before_and_after_a_folder_is_upgraded() {
    let folder = archive();
    folder.write("in/plate.qif", PLATE);
    let (status, before, said) = qif(&folder, "results in/results.qif --deny-failures");
    assert_eq!((status, said.matches("upgraded to 3.0").count()), (0, 1), "{said}");
    assert!(qif(&folder, "info in/results.qif").1.starts_with("Release      QIF 2.1"));
    let (status, findings, _) = qif(&folder, "validate in/results.qif");
    assert!(status == 0 && findings.contains("not 2.1's schema"), "{findings}");

    for _ in 0..2 {
        let (status, _, said) = qif(&folder, "upgrade in -o in/out");
        assert_eq!((status, &*said), (0, "3 files: 2 upgraded, 1 already 3.0, 0 failed\n"));
    }
    assert_eq!(std::fs::read_to_string(folder.path("in/out/plate.qif")).unwrap(), PLATE);
    assert_eq!(qif(&folder, "validate in/out").2, "3 files: 3 valid, 0 faulty; 0 errors, 0 warnings\n");
    assert_eq!(qif(&folder, "results in/out/results.qif").1, before);
}

#[test]
fn a_link_that_an_upgrade_leaves_behind_is_warned_of() {
    let folder = archive();
    folder.write("out/readme.txt", "");
    let warns = |arguments: &str| {
        let (status, _, said) = qif(&folder, arguments);
        assert!(status == 0 && (said.contains("Plan.QIF") || !said.contains("warning")), "{said}");
        said.starts_with("warning[external-document-missing]: out/results.qif")
    };
    assert!(warns("upgrade in/results.qif -o out"));
    assert!(!warns("upgrade in/results.qif -o in/new.qif") && !warns("upgrade in/results.qif -o -"));

    let results = std::fs::read_to_string(folder.path("in/results.qif")).unwrap();
    folder.write("in/lot/results.qif", results.replace(".\\plans", "..\\plans"));
    assert!(warns("upgrade in/lot -o out"));
    assert!(!warns("upgrade in/lot -o in/new-lot"));

    let dead = "<ExternalQIFDocument id='2'><QPId>00005e90-41c2-4f6b-8d17-b25c90e40000</QPId><URI>dead.qif</URI>\
                </ExternalQIFDocument></ExternalQIFReferences>";
    let results = results.replace("</ExternalQIFReferences>", dead).replace("References n='1'", "References n='2'");
    folder.write("in/results.qif", results);
    let (status, _, said) = qif(&folder, "upgrade in/results.qif -o out");
    assert!(status == 0 && said.contains("Plan.QIF") && said.lines().count() == 1, "{said}");
}

#[test]
fn a_failed_upgrade_leaves_no_output_and_no_input_is_written_to() {
    let folder = archive();
    folder.write("in/bad/shaft.qif", SHAFT.replace("<Name>", "<Colour/><Name>"));
    let (status, _, said) = qif(&folder, "upgrade in -o out");
    assert!(status == 1 && said.contains("shaft.qif:25:9") && said.ends_with("1 failed\n"), "{said}");
    assert!(folder.path("out/results.qif").exists() && !folder.path("out/bad").exists());

    for arguments in ["upgrade in -o in", "upgrade in/results.qif -o in", "upgrade in/results.qif -o in/./results.qif"]
    {
        let (status, _, said) = qif(&folder, arguments);
        assert!(status == 2 && said.contains("is an input"), "{said}");
    }
    let (status, xml, said) = qif(&folder, "upgrade --lenient in/bad/shaft.qif -o -");
    assert!(status == 0 && said.contains("Colour") && !xml.contains("Colour"), "{said}");
}

#[test]
fn convert_points_to_upgrade() {
    let folder = archive();
    let (status, _, said) = qif(&folder, "convert in/results.qif -o new.qif");
    assert!(status == 1 && said.contains("qif upgrade") && !folder.path("new.qif").exists(), "{said}");
}
