//! The AS9102 form.

use qif_tests::oracles::python;
use qif_tests::scratch::Scratch;
use qif_tools::first_article::{Form, forms, html, xlsx};
use qif_tools::results::Verdict;
use serde_json::{Value, json};

use crate::{assert_has, plate, valid};

/// The first part has no flatness, and a bore with a second value that fails.
fn plate_forms() -> Vec<Form> {
    let designator = "<Name>=Bore</Name><CharacteristicDesignator><Designator>007</Designator><Criticality><LevelEnum>KEY</LevelEnum>\
        </Criticality></CharacteristicDesignator>";
    let location = "<MeasurementDeviceIds n='1'><Id>5</Id></MeasurementDeviceIds><CharacteristicNominalId>51</CharacteristicNominalId>\
        <LocationOnDrawing><DrawingId>8</DrawingId><SheetNumber>2</SheetNumber><DrawingZone>B4</DrawingZone></LocationOnDrawing>";
    let drawing = "</Version><DefinitionExternal n='1' id='7'><PrintedDrawing id='8'><Name>D</Name></PrintedDrawing></DefinitionExternal>";
    let text = plate(&[
        ("<Name>Bore diameter</Name>", designator),
        ("<CharacteristicNominalId>51</CharacteristicNominalId>", location),
        ("</Version>", drawing),
        (
            "<Value>25.412</Value>",
            "<NonConformanceDesignator>NC-9</NonConformanceDesignator><Value>25.410</Value><MaxValue>25.46</MaxValue>",
        ),
        ("SN-1002", "a/b"),
        ("SN-1003", "ab"),
    ]);
    let (start, end) = (
        text.find("<FlatnessCharacteristicMeasurement").unwrap(),
        text.find("<DiameterCharacteristicMeasurement").unwrap(),
    );
    forms(&valid(&text.replacen(&text[start..end], "", 1)).index()).unwrap()
}

#[test]
fn each_part_has_a_form_with_every_characteristic() {
    let all = plate_forms();
    let Form { part_number, part_name, revision, serial_number, report_number, verdict, lines, .. } = &all[0];
    assert_eq!(
        [part_number, part_name, revision, serial_number, report_number],
        ["BP-200", "Bearing plate", "C", "SN-1001", "IR-2025-031"]
    );
    assert_eq!(
        (all.len(), verdict.as_ref().unwrap().0, lines.len(), &*lines[0].word),
        (4, Verdict::Fail, 5, "NOT MEASURED")
    );
    assert_has(html(&all), &["NOT MEASURED", "Sheet 2, B4", ">25.410<", "<dt>Signature</dt><dd></dd>"]);

    let plan = plate(&[]).split("<Results>").next().unwrap().to_owned() + "</QIFDocument>";
    let blank = forms(&valid(&plan).index()).unwrap();
    assert_eq!((blank.len(), &blank[0].verdict, blank[0].lines.len()), (1, &None, 4));
}

#[test]
fn another_reader_finds_numbers_as_numbers_and_text_as_text() {
    let folder = Scratch::default();
    let path = folder.write("form.xlsx", xlsx(&plate_forms()).unwrap());
    let Some(printed) = python("cells.py", &[path.display().to_string()]) else { return };
    let rows: Vec<Value> = printed.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let bore = |value: f64, verdict: &str, which: &str| {
        json!([
            "SN-1001",
            "007",
            "Sheet 2, B4",
            "KEY",
            "⌀25.4 ±0.05",
            25.35,
            25.45,
            "mm",
            value,
            verdict,
            "Bridge CMM",
            "NC-9",
            format!("=Bore; Bore; {which}")
        ])
    };
    assert_eq!(
        rows[2],
        json!([
            "SN-1001",
            "BP-200",
            null,
            "C",
            "Bearing plate",
            null,
            null,
            "SN-1001",
            null,
            null,
            null,
            "IR-2025-031",
            null
        ])
    );
    assert_eq!(
        rows[5],
        json!([
            "SN-1001",
            null,
            null,
            null,
            "⏥ 0.05",
            0,
            0.05,
            "mm",
            "NOT MEASURED",
            null,
            null,
            null,
            "Top flatness; Top face"
        ])
    );
    assert_eq!(rows[6..8], [bore(25.41, "PASS", "Value"), bore(25.46, "FAIL", "MaxValue; the file says PASS")]);
    let mut sheets: Vec<_> = rows.iter().map(|row| row[0].as_str().unwrap()).collect();
    sheets.dedup();
    assert_eq!(sheets, ["SN-1001", "ab", "Part 3", "SN-1004"]);
}

fn forms_in(name: &str) -> Vec<qif_tools::first_article::Form> {
    let text = std::fs::read_to_string(qif_tests::checkout("tests/forms").join(name).with_extension("qif")).unwrap();
    qif_tools::first_article::forms(&crate::valid(&text).index()).unwrap()
}

#[test]
fn each_part_of_an_assembly_has_the_characteristics_that_it_lists() {
    let forms = forms_in("assembly");
    let found = forms.iter().map(|form| {
        let names: Vec<&str> = form.lines.iter().map(|line| &*line.characteristic.name).collect();
        format!("{} {names:?} {}", form.part_name, form.verdict.as_ref().unwrap().0)
    });
    assert_eq!(found.collect::<Vec<_>>(), ["Plate [\"plate bore\"] PASS", "Pin [\"pin dia\"] PASS"]);
}

#[test]
fn a_segment_keeps_its_own_number_and_a_note_is_shown() {
    let lines = forms_in("segment-designator").remove(0).lines;
    let second = lines.iter().find(|line| line.comments.contains("second composite segment: Value")).unwrap();
    assert_eq!((&*second.characteristic.designator, &*second.characteristic.criticality), ("7.2", "CRITICAL"));
    assert!(lines.iter().any(|line| line.characteristic.designator == "7.1"));
    assert!(lines.iter().any(|line| line.comments.contains("AFTER PLATING")));
}

#[test]
fn a_converted_requirement_is_one_that_a_drawing_could_have() {
    for (name, callout) in [
        ("metric-thread-in-inches", "M8×1.25-6H"),
        ("unified-thread-in-mm", "0.25-20 UNC-2B"),
        ("radians", "90° ±0.5°"),
    ] {
        assert_eq!(forms_in(name)[0].lines[0].characteristic.callout.to_string(), callout);
    }
}
