use std::collections::BTreeMap;

use qif_model::{AnyDocument, Decimal, DocumentSet};
use qif_tests::corpus::Corpus;
use qif_tools::requirement::{Material, Requirement};
use qif_tools::results::{Row, rows, write_csv};

use crate::{assert_has, decimal, plate, read, valid};

fn rows_of(path: std::path::PathBuf) -> Vec<Row> {
    rows(&DocumentSet::<AnyDocument>::open(path).unwrap().index())
}

/// "lower..upper STATUS" of a measurement of the changed plate, and the reason.
fn judged(id: u32, changes: &[(&str, &str)]) -> (String, String) {
    let row =
        rows(&valid(&plate(changes)).index()).into_iter().find(|row| row.measurement_id == Some(id.into())).unwrap();
    let [lower, upper] = [row.lower_limit, row.upper_limit]
        .map(|limit| limit.map_or(String::new(), |limit| limit.normalized().to_string()));
    (
        format!("{lower}..{upper} {}", row.computed_status.map_or("?".to_owned(), |status| status.to_string())),
        row.reason,
    )
}

#[test]
fn every_stated_cell_of_the_samples_is_matched() {
    let Some(corpus) = Corpus::with(&["qif/expected"]) else { return };
    let expected = corpus.expected("results.tsv");
    let all: Vec<(String, Row)> = corpus
        .all_samples()
        .into_iter()
        .flat_map(|path| {
            let file = path.strip_prefix(corpus.path("")).unwrap().to_str().unwrap().to_owned();
            rows_of(path).into_iter().map(move |row| (file.clone(), row))
        })
        .collect();
    assert_eq!((all.len(), expected.len()), (1240, 1240));
    for cells in expected {
        let (_, row) = all
            .iter()
            .find(|(file, row)| *file == cells[0] && row.measurement_id.unwrap().to_string() == cells[1])
            .unwrap();
        assert_eq!(row.status, cells[2]);
        let found = [
            row.nominal.clone(),
            row.lower_limit.clone(),
            row.upper_limit.clone(),
            row.value_text().parse::<Decimal>().ok(),
        ];
        for (stated, found) in cells[3..].iter().zip(found).filter(|(stated, _)| !stated.is_empty()) {
            assert_eq!(found, Some(decimal(stated)), "{cells:?}\n{row:?}");
        }
    }

    // docs/tools.md gives these figures, and explains them.
    let mut tally: BTreeMap<String, usize> = BTreeMap::new();
    for (_, row) in &all {
        let outcome = match row.computed_status {
            None => format!("none: {}", row.reason),
            Some(computed) if computed.to_string() == row.status => "agrees".to_owned(),
            Some(computed) => format!("{} {}, computed {computed}", row.kind, row.status),
        };
        *tally.entry(outcome).or_default() += 1;
    }
    assert_eq!(
        tally.iter().map(|(outcome, count)| (&**outcome, *count)).collect::<Vec<_>>(),
        [
            ("Diameter PASS, computed FAIL", 63),
            ("PointProfile FAIL, computed PASS", 11),
            ("PointProfile PASS, computed FAIL", 4),
            ("agrees", 1149),
            ("none: it has no tolerance (MEASURED)", 10),
            ("none: it has no tolerance (SET)", 2),
            ("none: the nominal does not list the value as either passing or failing", 1)
        ]
    );
}

#[test]
fn mixed_units_are_judged_exactly() {
    let Some(corpus) = Corpus::with(&["qif/cases"]) else { return };
    let rows = rows_of(corpus.path("cases/valid/mixed-units.qif"));
    assert_eq!(
        rows.iter().map(|row| row.computed_status.unwrap().to_string()).collect::<Vec<_>>(),
        ["PASS", "PASS", "FAIL"]
    );
    assert_eq!(
        (&rows[1].lower_limit, &rows[1].upper_limit, &rows[1].value, &*rows[1].unit),
        (&Some(decimal("0.69")), &Some(decimal("0.9")), &Some(decimal("0.7")), "inch")
    );
}

#[test]
fn dimensions_have_limit_offset_one_sided_and_shared_tolerances() {
    let offsets = "<MaxValue>0.05</MaxValue><MinValue>-0.05</MinValue><DefinedAsLimit>false";
    let shared = "</CharacteristicDefinitions><DefaultToleranceDefinitions n='1'><LinearTolerance id='7'><MaxValue>0.01</MaxValue><MinValue>0</MinValue></LinearTolerance></DefaultToleranceDefinitions>";
    let whole = &*format!("<Tolerance>{offsets}</DefinedAsLimit></Tolerance>");
    for (changes, expected, reason) in [
        (&[("25.412", "25.45")][..], "25.35..25.45 PASS", "within"),
        (&[("25.412", "25.450000000000000000000001")], "25.35..25.45 FAIL", "above the upper limit"),
        (&[("<Value>25.412", "<Value linearUnit='inch'>1")], "25.35..25.45 PASS", "within"),
        (
            &[("<Value>25.412</Value>", "<Value>25.4</Value><MinValue>25.3</MinValue>")],
            "25.35..25.45 FAIL",
            "MinValue is below",
        ),
        (
            &[(offsets, "<MaxValue>26</MaxValue><MinValue>25.5</MinValue><DefinedAsLimit>true")],
            "25.5..26 FAIL",
            "below the lower limit",
        ),
        (&[(offsets, "<MinValue>0</MinValue><DefinedAsLimit>false")], "25.4.. PASS", "within"),
        (
            &[(offsets, "<MaxValue>-1</MaxValue><MinValue>1</MinValue><DefinedAsLimit>false")],
            "26.4..24.4 ?",
            "lower limit is above",
        ),
        (
            &[
                (offsets, "<DefinitionId>7</DefinitionId><DefinedAsLimit>false"),
                ("</CharacteristicDefinitions>", shared),
            ],
            "25.4..25.41 FAIL",
            "above",
        ),
        (&[("<TargetValue>25.4</TargetValue>", "")], ".. ?", "no TargetValue"),
        (&[(whole, "<NonTolerance>MEASURED</NonTolerance>")], ".. ?", "no tolerance"),
        (&[("<Value>25.412</Value>", "")], "25.35..25.45 ?", "no measured value"),
    ] {
        let (found, why) = judged(102, changes);
        assert_eq!(found, expected, "{changes:?}");
        assert_has(why, &[reason]);
    }
}

#[test]
fn a_material_modifier_gives_a_bonus() {
    // The hole of 6 to 6.06 measures 6.041, and its position 0.118 against a tolerance of 0.1.
    let pin = "<InternalExternal>INTERNAL</InternalExternal>\n        <Diameter>6<";
    let (external, neither) = (&*pin.replace("INTERNAL", "EXTERNAL"), &*pin.replace("INTERNAL", "NOT_APPLICABLE"));
    for (changes, expected) in [
        (&[][..], "0..0.141 PASS"),
        (&[("<MaterialCondition>MAXIMUM", "<MaterialCondition>LEAST")], "0..0.119 PASS"),
        (&[("<MaterialCondition>MAXIMUM", "<MaterialCondition>REGARDLESS")], "0..0.1 FAIL"),
        (&[(pin, external)], "0..0.119 PASS"),
        (&[("6.041", "6.01")], "0..0.11 FAIL"),
        (&[("6.041", "5.9")], "0..0.1 FAIL"),
        (&[("6.041", "7")], "0..0.16 PASS"),
        (&[("</ZoneShape>", "</ZoneShape><MaximumToleranceValue>0.11</MaximumToleranceValue>")], "0..0.11 FAIL"),
        (&[(pin, neither)], "0..0.1 ?"),
        (&[(pin, neither), ("0.118", "0.1")], "0..0.1 PASS"),
        (&[(pin, neither), ("0.118</Value>", "0.118</Value><Bonus>0.02</Bonus>")], "0..0.12 PASS"),
    ] {
        assert_eq!(judged(134, &[&[FIXED_DATUM], changes].concat()).0, expected, "{changes:?}");
    }
}

const FIXED_DATUM: (&str, &str) = ("<MaterialModifier>MAXIMUM", "<MaterialModifier>REGARDLESS");

#[test]
fn a_datum_shift_takes_back_only_the_fail_that_it_could_explain() {
    // The bore, datum B at maximum material, is 0.068 over its least size.
    let (tilting, first) = ("<PrecedenceEnum>SECONDARY", "<PrecedenceEnum>PRIMARY");
    let applied = "0.15</Value><DRFTransformActualId>1</DRFTransformActualId>";
    for (changes, expected, reason) in [
        (&[("0.118", "0.209")][..], "?", "a datum's shift may allow"),
        (&[("0.118", "0.2091")], "FAIL", "0.2091 > 0.141, by more than the datum's shift of at most 0.068"),
        (&[("0.118", "0.15"), FIXED_DATUM], "FAIL", "0.15 > 0.141"),
        (&[("0.118</Value>", applied)], "FAIL", "0.15 > 0.141"),
        (
            &[("0.118", "0.9"), (first, "<PrecedenceEnum>X"), (tilting, first), ("Enum>X", "Enum>SECONDARY")],
            "?",
            "shift",
        ),
    ] {
        let row = rows(&read(&plate(changes)).index()).remove(15);
        assert_eq!(row.computed_status.map_or("?".to_owned(), |status| status.to_string()), expected, "{changes:?}");
        assert_has(row.reason, &[reason]);
    }
}

#[test]
fn a_profile_zone_is_centred_unless_it_is_shifted() {
    let profile = |kind: &str, disposition: &str, value: &str| {
        let text = plate(&[
            ("0.05</ToleranceValue>", &format!("0.2</ToleranceValue>{disposition}")),
            ("<Value>0.021</Value>", value),
        ]);
        let row =
            rows(&valid(&text.replace("FlatnessCharacteristic", &format!("{kind}ProfileCharacteristic"))).index())
                .remove(0);
        format!(
            "{}..{} {:?}",
            row.lower_limit.unwrap().normalized(),
            row.upper_limit.unwrap().normalized(),
            row.computed_status
        )
    };
    let worst = "<Value>0.18</Value><WorstPositiveDeviation>0.09</WorstPositiveDeviation><WorstNegativeDeviation>-0.01</WorstNegativeDeviation>";
    assert_eq!(profile("Point", "", "<Value>-0.1</Value>"), "-0.1..0.1 Some(Pass)");
    assert_eq!(profile("Point", "", "<Value>0.15</Value>"), "-0.1..0.1 Some(Fail)");
    assert_eq!(
        profile("Point", "<OuterDisposition>0.15</OuterDisposition>", "<Value>0.15</Value>"),
        "-0.05..0.15 Some(Pass)"
    );
    assert_eq!(
        profile("Point", "<UnequallyDisposedZone>-0.1</UnequallyDisposedZone>", "<Value>0.01</Value>"),
        "-0.2..0 Some(Fail)"
    );
    assert_eq!(profile("Surface", "", "<Value>0.15</Value>"), "-0.1..0.1 None");
    assert_eq!(profile("Surface", "", "<Value>0.21</Value>"), "-0.1..0.1 Some(Fail)");
    assert_eq!(profile("Surface", "", worst), "-0.1..0.1 Some(Pass)");
}

#[test]
fn every_segment_of_a_composite_tolerance_counts() {
    let segment = "</ZoneShape><SecondCompositeSegmentPositionDefinition><ToleranceValue>0.02</ToleranceValue><MaterialCondition>NONE</MaterialCondition>\
        <ZoneShape><DiametricalZone/></ZoneShape></SecondCompositeSegmentPositionDefinition>";
    let measured = "0.048</Value><SecondCompositeSegmentPositionMeasurement><Value>0.03</Value><Status><CharacteristicStatusEnum>FAIL</CharacteristicStatusEnum></Status>\
        </SecondCompositeSegmentPositionMeasurement>";
    assert_eq!(
        judged(104, &[("</ZoneShape>", segment)]),
        ("0..0.121 ?".to_owned(), "second composite segment: it was not measured".to_owned())
    );
    assert_eq!(judged(104, &[("</ZoneShape>", segment), ("0.048</Value>", measured)]).0, "0..0.121 FAIL");
}

#[test]
fn csv_is_safe_in_a_spreadsheet() {
    let csv = |name: &str| {
        let (rows, mut out) = (rows(&valid(&plate(&[("Bore diameter", name), ("25.412", "-1")])).index()), Vec::new());
        write_csv([("a.qif", &rows[1])], &mut out).unwrap();
        String::from_utf8(out).unwrap()
    };
    let heading = "file,results_id,serial_number,measurement_id,item_id,name,kind,features,nominal,lower_limit,upper_limit,value,unit,status,computed_status\r\n";
    assert_eq!(
        csv("=1+1, \"x\""),
        format!(
            "{heading}a.qif,100,SN-1001,102,61,\"'=1+1, \"\"x\"\"\",Diameter,Bore,25.4,25.35,25.45,-1,mm,PASS,FAIL\r\n"
        )
    );
    assert!(csv("Ø").starts_with("\u{FEFF}file,"));
}

#[test]
fn a_failing_row_has_the_number_that_fails() {
    let extremes = "<Value>25.412</Value><MaxValue>25.6</MaxValue><MinValue>25.4</MinValue>";
    let row = rows(&valid(&plate(&[("<Value>25.412</Value>", extremes)])).index()).remove(1);
    assert_eq!(
        (row.value_text(), &*row.reason),
        ("25.412".to_owned(), "MaxValue is above the upper limit: 25.6 > 25.45")
    );
    assert_eq!(row.deciding_check().unwrap().to_string(), "MaxValue 25.6 (25.35 to 25.45) FAIL");
    assert_eq!(row.checks.len(), 3);
}

#[test]
fn a_verdict_says_when_it_depends_on_rounding() {
    let value =
        |attribute: &str, number: &str| judged(102, &[("<Value>25.412", &format!("<Value {attribute}>{number}"))]);
    for (attribute, number, status, reason) in [
        ("decimalPlaces='2'", "25.412", "PASS", "within the limits"),
        (
            "decimalPlaces='2'",
            "25.454",
            "PASS",
            "within the limits, but only as rounded to the digits that the file states",
        ),
        (
            "decimalPlaces='1'",
            "25.45",
            "FAIL",
            "Value is above the upper limit: 25.5 > 25.45, but only as rounded to the digits that the file states",
        ),
        (
            "significantFigures='4'",
            "25.3499999999999",
            "PASS",
            "within the limits, but only as rounded to the digits that the file states",
        ),
        (
            "significantFigures='4'",
            "25.349",
            "?",
            "the significantFigures of Value leave open which side of the limit it is on",
        ),
        ("decimalPlaces='99999999999999999999'", "25.412", "PASS", "within the limits"),
    ] {
        assert_eq!(value(attribute, number), (format!("25.35..25.45 {status}"), reason.to_owned()));
    }
}

#[test]
fn each_hole_of_a_pattern_has_its_own_size_and_bonus() {
    let Some(corpus) = Corpus::find() else { return };
    let rows = rows_of(corpus.path("samples/3.0/QIFwidget/WIDGET_QIF_RESULTS.QIF"));
    let row = |id: u32| rows.iter().find(|row| row.measurement_id == Some(id.into())).unwrap();
    assert_eq!(row(92).features, ["CYLINDER7"]);
    // The file gives that hole's size as 9.470000000000001.
    assert_eq!(row(191).upper_limit, Some(decimal("0.620000000000001")));
}

#[test]
fn a_requirement_needs_no_measurement() {
    let document = valid(&plate(&[]));
    let index = document.index();
    let of = |id: u32| Requirement::of(&index, index.by_id(id).unwrap());
    let (bore, position) = (of(51).unwrap(), of(63).unwrap());
    assert_eq!((bore.kind(), bore.unit().unwrap().name(), bore.is_binding()), ("Diameter", "mm", true));
    assert_eq!(
        [bore.lower_limit(), bore.nominal(), bore.upper_limit()].map(|n| n.unwrap().to_string()),
        ["25.35", "25.4", "25.45"]
    );
    let [zone] = position.zones() else { panic!("{position:?}") };
    assert_eq!((zone.width(), zone.material()), (Some(&decimal("0.1")), Some(Material::Maximum)));
    assert_eq!(zone.frame().unwrap().to_string(), rows(&index)[3].datums);
    assert_has(of(41).unwrap().problem().unwrap(), &["no TargetValue"]);
    assert_has(of(31).unwrap_err(), &["no characteristic"]);
}
