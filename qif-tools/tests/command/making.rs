//! The commands that make a document from others.

use crate::{command, examples, finish, qif};

#[test]
fn the_empty_sheet_is_filled_in_recorded_and_merged() {
    let folder = examples();
    let (status, sheet, _) = qif(&folder, "record plate.qif");
    assert_eq!((status, sheet.lines().count()), (0, 5));
    folder.write("values.csv", sheet.replace("mm,,", "mm,0.01,"));
    folder.write("lot/readme.txt", "");
    for serial in ["A", "B"] {
        let (status, _, said) =
            qif(&folder, &format!("record plate.qif values.csv --link --serial {serial} -o lot/{serial}.qif"));
        assert_eq!((status, &*said), (0, "1 part: 0 PASS, 1 FAIL, 0 INCOMPLETE\n"));
    }
    assert_eq!(qif(&folder, "merge lot -o lot.qif"), (0, String::new(), String::new()));
    assert!(qif(&folder, "parts lot.qif").2.contains("2 parts: 0 PASS, 2 FAIL"));
}

#[test]
fn no_input_is_replaced_by_what_is_made_from_it() {
    let folder = examples();
    folder.write("values.csv", "id,value\n61,25.4");
    assert_eq!(qif(&folder, "record plate.qif values.csv --link -o one.qif").0, 0);
    let mistakes = [
        "record plate.qif -o plate.qif",
        "record plate.qif -o results.qif",
        "record plate.qif values.csv -o values.csv",
        "record plate.qif values.csv --link -o plate.qif",
        "merge one.qif -o plate.qif",
        "convert plate.qif --unit cubit -o plate.qif",
    ];
    for arguments in mistakes {
        assert_eq!(qif(&folder, arguments).0, 2, "{arguments}");
    }
    assert_eq!(std::fs::read_to_string(folder.path("plate.qif")).unwrap(), crate::PLATE);
}

#[test]
fn a_link_that_a_conversion_leaves_behind_is_warned_of() {
    let folder = examples();
    folder.write("values.csv", "id,value\n61,25.4");
    folder.write("lot/readme.txt", "");
    assert_eq!(qif(&folder, "record plate.qif values.csv --link -o one.qif").0, 0);
    let warns = |out: &str, rule: &str| {
        let (status, _, said) = qif(&folder, &format!("convert one.qif -o {out}"));
        assert!(
            status == 0 && said.starts_with(&format!("warning[{rule}]: {out}")) && said.contains("plate.qif"),
            "{said}"
        );
    };
    warns("lot/one.qif", "external-document-missing");
    warns("lot/one.json", "external-document-missing");
    assert_eq!(qif(&folder, "stats plate.qif -o lot/plate.qif").0, 0);
    warns("lot/one.qif", "external-qpid-mismatch");
    if cfg!(unix) {
        assert_eq!(qif(&folder, "convert one.qif -o /dev/null"), (0, String::new(), String::new()));
    }
    folder.write("lot/plate.qif", crate::PLATE);
    for out in ["lot/one.qif", "two.qif", "-"] {
        assert_eq!(qif(&folder, &format!("convert one.qif -o {out}")).2, "");
    }
}

#[test]
fn json_is_read_whatever_its_file_is_called() {
    let folder = examples();
    let json = qif(&folder, "convert plate.qif -o - --format json").1;
    let back = |json: &str| finish(&mut command(&folder, "convert - -o -"), json);
    assert_eq!(back(&format!("\u{FEFF}\n{json}")), qif(&folder, "convert plate.qif -o -"));
    assert!(back(&json.replace("25.412", "25,412")).2.contains("/#children/1/DiameterCharacteristicMeasurement/Value"));
    assert!(back(&(json + "}")).2.contains("json-syntax"));
}

#[test]
fn a_study_is_of_all_files_or_says_that_it_is_not() {
    let folder = examples();
    for number in 1..=9 {
        folder.write(&format!("lot/{number}.qif"), crate::PLATE.replace("SN-1", &format!("SN-{number}")));
    }
    let (status, printed, _) = qif(&folder, "stats lot --format csv --subgroup 4 -o lot/study.qif");
    assert_eq!((status, printed.contains("61,Bore diameter,Diameter,Bore,mm,36,9,25.431,")), (0, true));
    assert_eq!(
        [
            qif(&folder, "validate lot/study.qif").0,
            qif(&folder, "stats lot -o lot/study.qif").0,
            qif(&folder, "stats lot -o lot/1.qif").0
        ],
        [0, 0, 2]
    );

    folder.write("lot/5.qif", "<");
    let (status, _, said) = qif(&folder, "stats lot -o other.qif");
    assert_eq!((status, folder.path("other.qif").exists()), (1, false));
    assert!(said.contains("1 file could not be read; in the rest, 4 characteristics of 32 parts"), "{said}");
}

#[test]
fn columns_line_up_whatever_the_width_of_a_character() {
    let folder = examples();
    folder.write("wide.qif", crate::PLATE.replace("Bore diameter", "穴径"));
    let printed = qif(&folder, "characteristics wide.qif").1;
    assert!(printed.contains("穴径               Diameter  ⌀25.4 ±0.05         25.4"), "{printed}");
}
