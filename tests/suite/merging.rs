//! Copying objects between documents, and joining results.

use std::path::Path;

use qif_model::units::Unit;
use qif_model::v3_0::*;
use qif_model::{AnyDocument, Document, DocumentSet, Id, Rule, ValidateOptions};
use qif_tests::corpus::Corpus;
use qif_tests::oracles::{assert_accepted, has};
use qif_tests::scratch::Scratch;
use qif_tools::record::{Measured, Recording};
use qif_tools::results::{Inspection, rows};
use qif_tools::{merge, units};

use crate::{assert_has, file_units, plate, read, rules_of, summaries, unit, valid, valid_files, written, xml};

fn open(path: impl AsRef<Path>) -> DocumentSet<AnyDocument> {
    DocumentSet::open(path).unwrap()
}

/// The plate as another file, with other parts.
fn other_plate(changes: &[(&str, &str)]) -> String {
    plate(changes).replace("5c1f0a52", "6c1f0a52").replace("SN-1", "SN-2").replace("IR-2025-031", "IR-2025-032")
}

fn merged(texts: &[&str]) -> qif_model::Result<(AnyDocument, Vec<qif_model::Finding>)> {
    merge::results(&Vec::from_iter(texts.iter().map(|text| valid(text).into())), "all.qif")
}

#[test]
fn the_single_sheet_metal_results_give_the_rows_of_each() {
    let Some(corpus) = Corpus::find() else { return };
    let names = [
        ("2.0", "2.0/SheetMetal_QIF_Results sample #.QIF"),
        ("2.0", "2.0/SheetMetal_QIF_Results sample # w QPIds.QIF"),
        ("3.0", "3.0/Results/Sheet_Metal/SheetMetal_QIF_Results_sample_#.QIF"),
        ("3.0", "3.0/Results/Sheet_Metal/SheetMetal_QIF_Results_sample_#_w_UUIDs.QIF"),
    ];
    for (release, name) in names {
        let files = ["1", "2"].map(|number| open(corpus.path("samples").join(name.replace('#', number))));
        let (document, warnings) = merge::results(&files, "all.qif").unwrap();
        let expected: Vec<_> = files.iter().flat_map(|file| rows(&file.index())).collect();
        assert_eq!((summaries(&rows(&document.index())), warnings), (summaries(&expected), Vec::new()));
        let sections = |document: &AnyDocument| {
            ["Features", "Characteristics"].map(|name| format!("{:?}", document.root().child(name)))
        };
        assert_eq!(sections(&document), sections(files[0].first()));
        if has("xmllint") {
            assert_accepted(&corpus.schema(release), &[document.to_vec().unwrap()]);
        }
    }
}

#[test]
fn copies_of_a_plan_may_have_other_ids_and_units() {
    let renumbered =
        other_plate(&[("idMax=\"139", "idMax=\"761")]).replace("\"61\"", "\"761\"").replace(">61<", ">761<");
    let (inches, _) = units::convert(&valid(&renumbered).into(), &Unit::of_length("inch").unwrap()).unwrap();
    let (document, _) = merge::results(&[valid(&plate(&[])).into(), inches.into()], "all.qif").unwrap();
    assert_eq!(document.validate().findings, []);
    let Inspection { rows, parts, .. } = Inspection::of(&document.index());
    assert_eq!((parts.len(), rows[17].item_id, &*rows[17].serial_number), (8, Some(Id(61)), "SN-2001"));
    assert_eq!(rows[17].value.as_ref().unwrap().round(9).to_string(), "25.412000000");

    let results = document.root().find("Results/MeasurementResultsSet").unwrap().children();
    let numbers = results.map(|results| results.find("InspectionTraceability/ReportNumber").unwrap().text().unwrap());
    assert_eq!(Vec::from_iter(numbers), [["IR-2025-031"; 4], ["IR-2025-032"; 4]].concat());
}

#[test]
fn results_that_link_to_a_plan_do_so_from_their_new_place() {
    let folder = Scratch::default();
    let plan = open(
        folder.write("plans/plate #1.qif", plate(&[]).split("<Results>").next().unwrap().to_owned() + "</QIFDocument>"),
    );
    let paths = ["day/a.qif", "night/late/b.qif", "all/lot/both.qif"].map(|name| folder.write(name, ""));
    for (path, value) in paths.iter().zip(["25.41", "25.46"]) {
        let mut recording = Recording::of(&plan).unwrap();
        recording.add(value, Measured::id(61).value(value)).unwrap();
        recording.linked(path).unwrap().to_path(path).unwrap();
    }
    merge::results(&[plan, open(&paths[0]), open(&paths[1])], &paths[2]).unwrap().0.to_path(&paths[2]).unwrap();
    assert_eq!(AnyDocument::validate_path(&paths[2], &ValidateOptions::default()).unwrap().findings, []);
    assert_eq!(Vec::from_iter(rows(&open(&paths[2]).index()).iter().map(|row| row.status.clone())), ["PASS", "FAIL"]);

    let other = std::fs::read_to_string(&paths[1]).unwrap().replace("5c1f0a52", "6c1f0a52");
    assert_eq!(
        merge::results(&[open(&paths[0]), valid(&other).into()], &paths[2]).unwrap_err().rule,
        Rule::DifferentPlan
    );
}

#[test]
fn results_of_another_plan_or_given_twice_are_refused() {
    let changes = [
        ("<MaxValue>0.06<", "<MaxValue>0.07<"),
        ("<DatumLabel>B<", "<DatumLabel>C<"),
        ("90 30 0", "91 30 0"),
        ("Top flatness", "Top"),
        (">ASME<", ">ISO<"),
        ("BP-200", "BP-999"),
        ("<Version>C<", "<Version>D<"),
    ];
    for change in changes {
        assert_eq!(
            merged(&[&plate(&[]), &other_plate(&[change])]).unwrap_err().rule,
            Rule::DifferentPlan,
            "{change:?}"
        );
    }
    assert_eq!(merged(&[&plate(&[]), &plate(&[])]).unwrap_err().rule, Rule::DuplicateKey);
    let both = String::from_utf8(merged(&[&plate(&[]), &other_plate(&[])]).unwrap().0.to_vec().unwrap()).unwrap();
    assert_has(merged(&[&both, &other_plate(&[])]).unwrap_err(), &["SN-2001 with the very same values"]);
    assert_eq!(merged(&[&plate(&[]), &crate::xml_2_0("")]).unwrap_err().rule, Rule::UnsupportedRelease);
}

#[test]
fn what_else_a_file_has_is_taken_over_or_told_of() {
    let errors = ("</InspectionStart>", "</InspectionStart><Errors n='1'><Error>Probe crash</Error></Errors>");
    let other = other_plate(&[("Bridge CMM", "Arm"), ("<Name>Example<", "<Name>Other<"), errors]);
    let (document, warnings) = merged(&[&plate(&[]), &other]).unwrap();
    assert_eq!(rules_of(&warnings), ["left-out"]);
    assert_has(String::from_utf8(document.to_vec().unwrap()).unwrap(), &["Bridge CMM", "<Name>Arm<"]);
    let parts = qif_tools::results::parts(&document.index());
    assert_eq!([0, 4].map(|at| parts[at].reason.contains("Probe crash")), [false, true]);
}

#[test]
fn a_merge_that_changes_a_study_says_so() {
    let again = plate(&[("25.412", "25.413"), ("IR-2025-031", "IR-2025-032")]).replace("5c1f0a52", "6c1f0a52");
    let (_, warnings) = merged(&[&plate(&[]), &again.replace("SN-1", "SN-2").replace("SN-2001", "SN-1001")]).unwrap();
    assert_eq!(warnings.len(), 1);
    assert_has(&warnings[0], &["has other statistics in the merged file"]);
}

#[test]
fn a_copy_brings_all_that_it_needs_in_the_right_units() {
    let from = read(&plate(&[]));
    let mut into = read(&xml(&file_units(&[unit("LinearUnit", "inch", "0.0254")])));
    let ids = merge::copy(&mut into, &from, [63]).unwrap();
    assert_eq!(Vec::from_iter(ids.keys().map(|id| id.0)), [1, 2, 3, 4, 10, 11, 12, 20, 21, 22, 32, 43, 53, 63]);
    assert!(ids.values().all(|id| id.0 > 999));
    assert_eq!(into.validate().findings, []);
    assert_has(
        written(&into),
        &["<ToleranceValue linearUnit=\"mm\">0.1<", "<AxisPoint linearUnit=\"mm\">90 30 0<", "<Direction>0 0 -1<"],
    );

    // What it has by now is not copied again.
    let more = merge::copy(&mut into, &from, [62]).unwrap();
    assert_eq!((more[&Id(32)], into.validate().findings), (ids[&Id(32)], Vec::new()));
    assert_eq!(
        into.index().get::<DiameterCharacteristicItem>(more[&Id(62)]).unwrap().name.as_deref(),
        Some("Pin hole diameter")
    );

    let before = into.clone();
    assert_eq!(merge::copy(&mut into, &from, [61, 7]).unwrap_err().rule, Rule::UnresolvedReference);
    assert_eq!(into, before);
}

#[test]
fn what_would_mean_something_else_in_the_new_document_is_not_copied() {
    let scaled = read(&plate(&[("<PartSet", "<Header><ScaleCoefficient>2</ScaleCoefficient></Header><PartSet")]));
    assert_has(merge::copy(&mut QifDocument::new(), &scaled, [21]).unwrap_err(), &["ScaleCoefficient is 2"]);
    assert_has(
        merge::copy(&mut read(&plate(&[(">ASME<", ">ISO<")])), &read(&plate(&[])), [63]).unwrap_err(),
        &["follow ASME"],
    );
    let own = (
        "<MeasuredCharacteristics>",
        "<InspectionTraceability><ReportNumber>R2</ReportNumber></InspectionTraceability><MeasuredCharacteristics>",
    );
    assert_eq!(rules_of(&merged(&[&plate(&[own]), &other_plate(&[])]).unwrap().1), ["left-out"]);
}

#[test]
fn bare_coordinates_are_converted_and_a_unit_of_the_same_name_is_renamed() {
    let points = "<Product><GeometrySet><PointSet n='1'><Point id='1'><XYZ>1 2 3</XYZ></Point></PointSet></GeometrySet></Product>";
    let transform = "<Transforms n='1'><Transform id='2'><Origin>1 0 0</Origin></Transform></Transforms>";
    let from = read(&xml(&(file_units(&[unit("LinearUnit", "unit", "0.0254")]) + transform + points)));
    let mut into = read(&xml(&file_units(&[unit("LinearUnit", "unit", "0.001")])));
    merge::copy(&mut into, &from, [1, 2]).unwrap();
    assert_has(
        written(&into),
        &["<XYZ>25.4 50.8 76.2<", "linearUnit=\"unit 2\"", "<Origin>1 0 0<", "<UnitName>unit 2<"],
    );
}

#[test]
fn the_results_of_every_sample_and_case_are_the_same_in_a_new_document() {
    let Some(corpus) = Corpus::find() else { return };
    for path in valid_files(&corpus) {
        let (from, shown) = (AnyDocument::from_path(&path).unwrap(), path.display());
        let is_results = |node: &qif_model::Node<'_>| node.is_a("MeasurementResultsType");
        let ids: Vec<Id> = from.root().descendants().filter(is_results).filter_map(|node| node.id()).collect();
        if ids.is_empty() {
            continue;
        }
        let mut into = if from.release() == "2.0" {
            qif_model::v2_0::QifDocument::new().into()
        } else {
            QifDocument::new().into()
        };
        match merge::copy(&mut into, &from, ids) {
            // 2.0 lets several objects have one id.
            Err(error) if error.rule == Rule::DuplicateKey && from.release() == "2.0" => continue,
            copied => copied.unwrap_or_else(|error| panic!("{shown}: {error}")),
        };
        let outcomes = |document: &AnyDocument| {
            Vec::from_iter(rows(&document.index()).iter().map(|row| (row.kind.clone(), row.outcome)))
        };
        assert_eq!(outcomes(&into), outcomes(&from), "{shown}");
    }
}
