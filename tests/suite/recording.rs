//! Results from measured values.

use qif_model::{AnyDocument, Document, DocumentSet, Error, Rule, ValidateOptions};
use qif_tests::corpus::Corpus;
use qif_tests::oracles::{assert_accepted, has};
use qif_tests::scratch::Scratch;
use qif_tools::record::{Measured, Recording};
use qif_tools::results::{Inspection, Row, Verdict, rows};

use crate::{assert_has, plate, rules_of, summaries, valid, valid_files};

fn plan(changes: &[(&str, &str)]) -> String {
    plate(changes).split("<Results>").next().unwrap().to_owned() + "</QIFDocument>"
}

fn from_sheet(plan: &str, csv: impl AsRef<[u8]>) -> Result<Inspection, Error> {
    let plan = DocumentSet::from(valid(plan));
    let mut recording = Recording::of(&plan)?;
    recording.add_sheet("", csv.as_ref())?;
    let document = recording.in_plan("results.qif")?;
    assert_eq!(document.validate().findings, []);
    Ok(Inspection::of(&document.index()))
}

fn told(rows: &[Row]) -> Vec<String> {
    rows.iter().map(|row| format!("{} {} {} {}", row.serial_number, row.name, row.value_text(), row.status)).collect()
}

#[test]
fn the_values_of_the_widget_give_its_rows_again() {
    let Some(corpus) = Corpus::find() else { return };
    let folder = Scratch::default();
    for (release, samples) in [("2.0", "samples/2.0"), ("3.0", "samples/3.0/QIFwidget")] {
        let open = |name| DocumentSet::<AnyDocument>::open(corpus.path(samples).join(name)).unwrap();
        let (plan, expected) = (open("WIDGET_QIF_PLAN.QIF"), rows(&open("WIDGET_QIF_RESULTS.QIF").index()));
        let mut recording = Recording::of(&plan).unwrap();
        for row in &expected {
            let measured = Measured::named(&row.name).value(row.value_text());
            let measured = if row.features.is_empty() { measured } else { measured.feature(row.features.join(";")) };
            // Two values in 2.0's are beyond their zone by what a datum's shift may allow, and fail on the file's word.
            let may_shift = release == "2.0" && matches!(&*row.name, "32" | "46");
            let measured = if may_shift { measured.status(&row.status) } else { measured };
            recording.add(&row.serial_number, measured).unwrap();
        }
        let path = folder.path("results.qif");
        let linked = recording.linked(&path);
        assert_eq!(linked.is_ok(), release == "3.0");
        for document in linked.into_iter().chain([recording.in_plan(&path).unwrap()]) {
            document.to_path(&path).unwrap();
            assert_eq!(AnyDocument::validate_path(&path, &ValidateOptions::default()).unwrap().to_string(), "");
            assert_eq!(
                summaries(&rows(&DocumentSet::<AnyDocument>::open(&path).unwrap().index())),
                summaries(&expected)
            );
            if has("xmllint") {
                assert_accepted(&corpus.schema(release), &[document.to_vec().unwrap()]);
            }
        }
    }
}

#[test]
fn the_sheet_of_every_plan_and_model_can_be_filled_in() {
    let Some(corpus) = Corpus::find() else { return };
    let mut kinds = std::collections::BTreeSet::new();
    for path in valid_files(&corpus) {
        let (plan, shown) = (DocumentSet::<AnyDocument>::open(&path).unwrap(), path.display());
        let Ok(mut recording) = Recording::of(&plan) else { continue };
        let mut empty = Vec::new();
        recording.write_sheet(&mut empty).unwrap();
        let filled = String::from_utf8(empty).unwrap().replace(",,\r\n", ",0.01,\r\n");
        let gauged =
            |line: &str| if line.contains(",Weld") { line.replace(",0.01,", ",,PASS") } else { line.to_owned() };
        let filled: Vec<_> = filled.lines().map(gauged).collect();
        recording.add_sheet("New", filled.join("\n").as_bytes()).unwrap_or_else(|error| panic!("{shown}: {error}"));
        let document = recording.in_plan(&path).unwrap_or_else(|error| panic!("{shown}: {error}"));
        let (before, after) = (Inspection::of(&plan.index()), Inspection::of(&plan.index_with(&document)));
        let new = after.parts.iter().find(|part| part.serial_number == "New").unwrap();
        assert_eq!(new.unmeasured.len(), 0, "{shown}");
        assert!(after.rows_of(new).all(|row| !row.is_disputed()) && !new.is_disputed(), "{shown}");
        assert_eq!(summaries(&after.rows[..before.rows.len()]), summaries(&before.rows), "{shown}");
        kinds.extend(after.rows_of(new).map(|row| row.kind.clone()));
    }
    qif_tests::announce(&format!("{} kinds of characteristic are recorded", kinds.len()));
    assert!(kinds.len() > 30);
}

#[test]
fn statuses_come_from_the_judge() {
    let csv = "serial,name,value,unit,status\nA,Top flatness,,,PASS\n,Bore diameter,1.0005,inch\n,Pin hole diameter,6.05\n\
        ,Pin hole position,0.15\nB,Bore diameter,25.451,,PASS\nC,Bore diameter,25.4\nD,Bore diameter,25.4,,syserror";
    let Inspection { rows, parts, .. } = from_sheet(&plan(&[]), csv).unwrap();
    let expected = [
        "A Top flatness  PASS",
        "A Bore diameter 25.4127 PASS",
        "A Pin hole diameter 6.05 PASS",
        "A Pin hole position 0.15 PASS",
        "B Bore diameter 25.451 FAIL",
        "C Bore diameter 25.4 PASS",
        "D Bore diameter 25.4 SYSERROR",
    ];
    assert_eq!(told(&rows), expected);
    let verdicts = [
        ("PASS", Verdict::Pass),
        ("FAIL", Verdict::Fail),
        ("UNKNOWN", Verdict::Incomplete),
        ("UNKNOWN", Verdict::Incomplete),
    ];
    assert_eq!(Vec::from_iter(parts.iter().map(|part| (&*part.status, part.verdict))), verdicts);
}

#[test]
fn an_inch_mark_counts_and_so_does_a_part_without_values() {
    let Inspection { rows, parts, .. } = from_sheet(&plan(&[]), "sn,id,Value″\nA,60,0.01\nB,60,").unwrap();
    assert_eq!(told(&rows), ["A Top flatness 0.254 FAIL"]);
    assert_eq!((&*parts[1].serial_number, parts[1].verdict), ("B", Verdict::Incomplete));
}

#[test]
fn further_values_join_their_measurement() {
    let csv = "id,element,value\n61,,25.41\n61,MaxValue,25.46\n61,,25.42";
    assert_eq!(
        told(&from_sheet(&plan(&[]), csv).unwrap().rows),
        [" Bore diameter 25.41 FAIL", " Bore diameter 25.42 PASS"]
    );
}

#[test]
fn no_serial_number_is_garbled_in_silence() {
    let plan = DocumentSet::from(valid(&plan(&[])));
    let add = |csv: &[u8]| Recording::of(&plan).unwrap().add_sheet("", csv);
    assert_eq!(rules_of(&add(b"Pr\xFCfung\nserial_number,id,value\nA-1,61,25.4").unwrap()), [""; 0]);
    let warnings = add(b"serial_number,id,value\n\xC4-1,61,25.4\n\xC4-2,61,25.4").unwrap();
    assert_eq!(rules_of(&warnings), ["encoding"]);
    assert_has(&warnings[0], &["row 2: \"Ä-1\" is read as Windows-1252"]);
    let mixed = add(b"serial_number,id,value\n\xC3\x84-1,61,25.4\n\xC4-2,61,25.4").unwrap_err();
    assert_has(mixed, &["row 3 is not UTF-8"]);
}

#[test]
fn a_sheet_is_read_as_spreadsheets_save_it() {
    let utf16: Vec<u8> =
        "\u{FEFF}Name\tValue\r\nBohrung Ø\t25,41\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let sheets: [&[u8]; 7] = [
        "\u{FEFF}name,value\r\nBohrung Ø,25.41\r\n".as_bytes(),
        b"Pr\xFCfbericht, Los 7;;\r\n;;\r\nName;Measured value (mm);\r\n\r\n Bohrung  \xD8 ;25,41;\r\n;;\r\n",
        &utf16,
        "sep=;\nItem ID;Value\n61;2.541E+01\n".as_bytes(),
        "name,value\rBohrung Ø,\"25,41\"\rTop flatness,\r".as_bytes(),
        b"value|id\n+25.41|61",
        b"id,value\n60,\nid,value\n61,25.41",
    ];
    for sheet in sheets {
        let inspection = from_sheet(&plan(&[("Bore diameter", "Bohrung Ø")]), sheet).unwrap();
        assert_eq!(told(&inspection.rows), [" Bohrung Ø 25.41 PASS"], "{}", String::from_utf8_lossy(sheet));
    }
}

#[test]
fn what_is_unknown_or_ambiguous_is_an_error_with_its_row() {
    let plan = plan(&[("Pin hole diameter", "Bore diameter"), ("<Id>30</Id>", "<Id>30</Id><Id>31</Id>")])
        .replace("n=\"1\"><Id>30", "n=\"2\"><Id>30");
    let faults = [
        ("name,value\n\nBore,1", Rule::UnknownName, "row 3: no characteristic has the name \"Bore\""),
        (
            "name,value\r\n\r\n\r\nBore diameter,1",
            Rule::AmbiguousName,
            "row 4: several characteristics have the name \"Bore diameter\": Diameter 61, Diameter 62",
        ),
        ("id,name,value\n60,Bore diameter,1", Rule::UnknownName, "the id 60 and the name"),
        ("id,value\n60,0.01", Rule::AmbiguousName, "Top face, Bore"),
        ("id,feature,value\n61,Top face,25.4", Rule::UnknownName, "expected Bore"),
        ("id,value,remark\n61,25,41", Rule::InvalidValue, "25,41 may be one number"),
        ("id;value\n61;25.4\n62;6,001", Rule::InvalidValue, "row 3: 6,001 has another decimal mark"),
        ("id;value\n61;1.025,4", Rule::InvalidValue, "no number"),
        ("id,value\n61,NaN", Rule::InvalidValue, "no number"),
        ("id,value,unit\n61,25.4,degree", Rule::UndeclaredUnit, "degree"),
        ("id,segment,value\n63,2,0.1", Rule::InvalidValue, "no segment 2"),
        ("id,status\n61,fine", Rule::InvalidValue, "no status"),
        ("id,value,actual\n61,1,2", Rule::AmbiguousName, "mean the same"),
        ("id,value,nominal\n61,25,41", Rule::InvalidValue, "25,41 may be one number"),
        ("id,value,note\n61,25.4,\"burr\n62,7,", Rule::InvalidValue, "row 2: a cell in quotes"),
        ("id,value,note\n61,25.4,\"\n62,7,\"\n", Rule::InvalidValue, "row 2: a cell in quotes"),
        ("id,value %\n61,25.4", Rule::UndeclaredUnit, "%"),
        ("61,25.4", Rule::MissingElement, "no row is a header"),
        ("id,value\n61,", Rule::MissingElement, "no value"),
    ];
    for (csv, rule, words) in faults {
        let error = from_sheet(&plan, csv).unwrap_err();
        assert_eq!(error.rule, rule, "{error}");
        assert_has(error, &[words]);
    }
    assert_eq!(
        from_sheet(&plan, "name,feature,value\nBore diameter,Pin hole,6.01").unwrap().rows[0].item_id,
        Some(62.into())
    );
}

#[test]
fn a_column_that_is_not_recorded_is_told_of() {
    let plan = DocumentSet::from(valid(&plan(&[])));
    let warnings =
        Recording::of(&plan).unwrap().add_sheet("", b"id,value,nominal,operator,\n61,25.4,25.4,Night shift,").unwrap();
    assert_eq!(rules_of(&warnings), ["left-out"]);
}

#[test]
fn new_results_do_not_take_on_the_traceability_of_old_ones() {
    let plan = DocumentSet::from(valid(&plate(&[])));
    let mut recording = Recording::of(&plan).unwrap();
    recording.add("SN-1005", Measured::id(61).value(25.4)).unwrap();
    let document = recording.in_plan("plate.qif").unwrap();
    let results = document.root().find("Results/MeasurementResultsSet").unwrap().children();
    let has_report = results.map(|results| results.find("InspectionTraceability/ReportNumber").is_some());
    assert_eq!(Vec::from_iter(has_report), [true, true, true, true, false]);
    assert!(document.root().find("Results/InspectionTraceability").is_none());
}
