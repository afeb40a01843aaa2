use std::collections::BTreeMap;

use qif_model::{AnyDocument, Decimal, DocumentSet};
use qif_tests::corpus::Corpus;
use qif_tools::results::{Row, rows, write_csv};

use crate::{assert_has, decimal, plate, valid};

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
        assert_eq!(judged(134, changes).0, expected, "{changes:?}");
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
