//! What the rules that do more than rename make of a document.

use qif_model::{AnyDocument, ReadOptions, Rule, ValidateOptions};
use qif_tests::checkout;
use qif_tests::corpus::files;
use qif_tools::results::{self, Conformance, Inspection, Verdict};
use qif_tools::upgrade;

use crate::{assert_has, file_units, rules_of, unit, valid, xml_2_0};

const SHAFT: &str = include_str!("../../../examples/archive/shaft.qif");
const PASS: &str = "<Status><CharacteristicStatusEnum>PASS</CharacteristicStatusEnum></Status>";

/// Of a valid 2.0 document with this content, on one line and with single quotes.
#[track_caller]
fn upgraded(body: &str) -> String {
    let text = xml_2_0(body).replacen(' ', " xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance' ", 1);
    valid(&text);
    let new = String::from_utf8(upgrade::to_3_0(text.as_bytes(), &ReadOptions::default()).unwrap().xml).unwrap();
    new.lines().map(str::trim_start).collect::<Vec<_>>().join("\n").replace(">\n", ">").replace('"', "'")
}

#[track_caller]
fn refusal(body: &str) -> String {
    valid(&xml_2_0(body));
    let error = upgrade::to_3_0(xml_2_0(body).as_bytes(), &ReadOptions::default()).unwrap_err();
    assert_eq!(error.rule, Rule::NoCounterpart);
    error.to_string()
}

/// A feature's definition 1, nominal 2 and item 3.
fn feature(kind: &str, definition: &str, nominal: &str) -> String {
    format!(
        "<Features><FeatureDefinitions><{kind}FeatureDefinition id='1'>{definition}</{kind}FeatureDefinition></FeatureDefinitions>\
         <FeatureNominals><{kind}FeatureNominal id='2'><FeatureDefinitionId>1</FeatureDefinitionId>{nominal}</{kind}FeatureNominal>\
         </FeatureNominals><FeatureItems><{kind}FeatureItem id='3'><FeatureNominalId>2</FeatureNominalId><FeatureName>F</FeatureName>\
         <DeterminationMode><Checked/></DeterminationMode></{kind}FeatureItem></FeatureItems></Features>"
    )
}

fn plane() -> String {
    feature("Plane", "", "<Location>0 0 0</Location><Normal>0 0 1</Normal>")
}

/// A surface profile of 0.2 with the definition 4, nominal 5 and item 6, after the frame 7 that it needs.
fn profile(nominal: &str, groups: &str) -> String {
    let kind = "SurfaceProfileCharacteristic";
    format!(
        "<DatumReferenceFrames><DatumReferenceFrame id='7'/></DatumReferenceFrames>{}<Characteristics><FormalStandard>\
         <FormalStandardEnum>ISO1101:2004</FormalStandardEnum></FormalStandard><CharacteristicDefinitions><{kind}Definition id='4'>\
         <ToleranceValue>0.2</ToleranceValue><DatumReferenceFrameId>7</DatumReferenceFrameId></{kind}Definition></CharacteristicDefinitions>\
         <CharacteristicNominals><{kind}Nominal id='5'><CharacteristicDefinitionId>4</CharacteristicDefinitionId>{nominal}</{kind}Nominal>\
         </CharacteristicNominals><CharacteristicItems><{kind}Item id='6'><Name>P</Name><CharacteristicNominalId>5</CharacteristicNominalId>\
         </{kind}Item></CharacteristicItems>{groups}</Characteristics>",
        plane()
    )
}

fn measured(feature: &str, rest: &str) -> String {
    format!(
        "<MeasurementsResults><MeasurementResults id='10'><MeasuredFeatures><FeatureActuals>{feature}</FeatureActuals></MeasuredFeatures>\
         {rest}<InspectionStatus><InspectionStatusEnum>PASS</InspectionStatusEnum></InspectionStatus></MeasurementResults></MeasurementsResults>"
    )
}

fn points(list: &[(u32, &str, &str)]) -> String {
    let point = |(id, point, radius): &(u32, &str, &str)| {
        format!(
            "<MeasurePoint id='{id}'><Point{point}</Point><Compensated>false</Compensated><ProbeRadius>{radius}</ProbeRadius></MeasurePoint>"
        )
    };
    let list: String = list.iter().map(point).collect();
    format!(
        "<PlaneFeatureActual id='11'><PointList>{list}</PointList><FeatureItemId>3</FeatureItemId></PlaneFeatureActual>"
    )
}

#[test]
fn the_verdict_cases_of_2_0_are_judged_the_same_afterwards() {
    let mut compared = 0;
    for file in files(&checkout("tests/verdicts"), "qif") {
        let bytes = std::fs::read(&file).unwrap();
        let upgraded =
            upgrade::to_3_0(&bytes, &ReadOptions::default()).unwrap_or_else(|error| panic!("{file:?}: {error}"));
        let [before, after] = [&bytes, &upgraded.xml].map(|bytes| {
            let Inspection { rows, parts, .. } = Inspection::of(&AnyDocument::from_slice(bytes).unwrap().index());
            let rows = rows
                .into_iter()
                .map(|row| (row.outcome, row.lower_limit, row.value, row.upper_limit, row.bonus, row.unit));
            (rows.collect::<Vec<_>>(), parts.iter().map(|part| part.verdict).collect::<Vec<_>>())
        });
        assert_eq!(before, after, "{file:?}");
        compared += usize::from(upgraded.release == "2.0");
    }
    assert!(compared > 5, "{compared}");
}

#[test]
fn a_standard_becomes_an_object_and_a_zone_limit_a_zone() {
    let limit = "<DirectionalZoneLimit><FromPoint><Point>0 0 0.50</Point><Name>A</Name></FromPoint><ToPoint><Point>1 0 0</Point></ToPoint></DirectionalZoneLimit>";
    let group = "<CharacteristicGroups><CharacteristicSimultaneityGroup id='8'><CharacteristicItemIds N='1'><Id>6</Id></CharacteristicItemIds></CharacteristicSimultaneityGroup></CharacteristicGroups>";
    assert_has(
        upgraded(&profile(limit, group)),
        &[
            "idMax='12'",
            "<Standard id='9'><Organization><StandardsOrganizationEnum>ISO</StandardsOrganizationEnum></Organization><Designator>1101</Designator><Year>2004</Year>",
            "<FormalStandardId>9</FormalStandardId>",
            "<FeatureZonePoint id='10'><Label>A</Label><Point>0 0 0.50</Point>",
            "<FeatureZoneAreaBetween id='12'><FromPointZoneId>10</FromPointZoneId><ToPointZoneId>11</ToPointZoneId>",
            "<FeatureZoneIds n='1'><Id>12</Id>",
            "<CharacteristicGroup id='8'>",
            "<CharacteristicNominalIds n='1'><Id>5</Id></CharacteristicNominalIds><Requirement>SIM_REQ<",
        ],
    );
}

#[test]
fn a_datum_feature_is_named_by_its_nominal() {
    let frame = "<DatumReferenceFrames><DatumReferenceFrame id='7'><Datum><ActualDatumFeature><FeatureItemId>3</FeatureItemId>\
                 <MaterialModifier>NONE</MaterialModifier></ActualDatumFeature><Precedence><PrecedenceEnum>PRIMARY</PrecedenceEnum></Precedence>\
                 </Datum></DatumReferenceFrame></DatumReferenceFrames>";
    let old = valid(&xml_2_0(&(frame.to_owned() + &plane())));
    let stated = qif_model::Document::root(&old).find("DatumReferenceFrames/DatumReferenceFrame").unwrap();
    assert_eq!(qif_tools::datums::Frame::of(&old.index(), stated).unwrap().to_string(), "Plane 2");
    assert_has(
        upgraded(&(frame.to_owned() + &plane())),
        &["<Datums n='1'><Datum><MeasuredDatumFeature><FeatureNominalId>2<"],
    );
}

#[test]
fn the_definition_decides_whether_a_slot_is_angled() {
    for (angle, kind) in [("", "Parallel"), ("<TaperAngle>0.1</TaperAngle>", "Angled")] {
        let definition = format!(
            "<InternalExternal>INTERNAL</InternalExternal><Width>5</Width><EndType><SlotEndEnum>FLAT</SlotEndEnum></EndType>{angle}"
        );
        let nominal =
            "<CenterLine><StartPoint>0 0 0</StartPoint><Vector>1 0 0</Vector></CenterLine><Normal>0 0 1</Normal>";
        let actual =
            "<OppositeLinesFeatureActual id='11'><FeatureItemId>3</FeatureItemId></OppositeLinesFeatureActual>";
        let new = upgraded(&(feature("OppositeLines", &definition, nominal) + &measured(actual, "")));
        for link in ["Definition", "Nominal", "Item", "Measurement"] {
            assert_has(&new, &[&format!("<Opposite{kind}LinesFeature{link} ")]);
        }
    }
}

#[test]
fn points_that_differ_in_their_unit_go_into_different_sets() {
    let units = file_units(&[unit("LinearUnit", "mm", "0.001")]);
    let units = units.replace(
        "</FileUnits>",
        &format!("<OtherUnits>{}</OtherUnits></FileUnits>", unit("LinearUnit", "inch", "0.0254")),
    );
    let list = [(20, ">1 2 3.10", "1.5"), (21, ">4 5 6", "2.5"), (22, " linearUnit='inch'>7 8 9", "1.5")];
    assert_has(
        upgraded(&(units + &plane() + &measured(&points(&list), ""))),
        &[
            "<PointList n='2'><WholePointSetId>20</WholePointSetId><WholePointSetId>22</WholePointSetId>",
            "<MeasuredPointSet id='20' count='2'><Attributes n='1'><AttributeStr name='MeasurePointIds' value='20 21'/></Attributes>\
             <Points>1 2 3.10\n4 5 6</Points><Compensated>false</Compensated><ProbeRadii>1.5 2.5</ProbeRadii>",
            // Its radius is in millimetres, and would be taken to be in inches.
            "<MeasuredPointSet id='22' linearUnit='inch' count='1'><Points>7 8 9</Points><Compensated>false</Compensated></MeasuredPointSet>",
            "<ProbeRadius>1.5</ProbeRadius></upgrade:Kept>",
        ],
    );
}

#[test]
fn a_point_that_fails_its_profile_still_does() {
    let deviation = |id, value| {
        format!(
            "<PointDeviation><MeasurePointActualId>{id}</MeasurePointActualId><Deviation{value}</Deviation></PointDeviation>"
        )
    };
    let document = |worst: &str, last: &'static str| {
        let rest = format!(
            "<MeasuredCharacteristics><CharacteristicActuals><SurfaceProfileCharacteristicActual id='12'>{PASS}\
             <CharacteristicItemId>6</CharacteristicItemId>{worst}<PointDeviations>{}{}</PointDeviations></SurfaceProfileCharacteristicActual>\
             </CharacteristicActuals></MeasuredCharacteristics>",
            deviation(20, ">0.04"),
            deviation(21, last)
        );
        profile("", "") + &measured(&points(&[(20, ">1 2 3", "1"), (21, ">4 5 6", "1")]), &rest)
    };
    for worst in [
        "",
        "<WorstPositiveDeviation>0.05</WorstPositiveDeviation><WorstNegativeDeviation>-0.01</WorstNegativeDeviation>",
    ] {
        let new = upgraded(&document(worst, ">-0.15"));
        assert_eq!(results::rows(&valid(&new).index())[0].computed_status, Some(Conformance::Fail));
        let positive = if worst.is_empty() { "0.04" } else { "0.05" };
        assert_has(
            new,
            &[&format!("{positive}</WorstPositiveDeviation><WorstNegativeDeviation>-0.15<"), "ownerId='12'"],
        );
    }
    assert_has(refusal(&document("", " decimalPlaces='1'>-0.14")), &["PointDeviation[2]", "one unit and precision"]);
}

#[test]
fn the_units_of_a_model_become_the_primary_ones_or_stop_the_upgrade() {
    let product =
        format!("<Product><Header><Units>{}</Units></Header></Product>", unit("LinearUnit", "inch", "0.0254"));
    assert_has(upgraded(&product), &["<PrimaryUnits><LinearUnit><UnitName>inch<"]);
    assert_has(
        refusal(&(file_units(&[unit("LinearUnit", "mm", "0.001")]) + &product)),
        &["Units/LinearUnit", "a unit of its own"],
    );
}

#[test]
fn a_thread_density_is_converted_to_the_unit_of_the_document() {
    let units = format!(
        "<FileUnits><PrimaryUnits>{}</PrimaryUnits><OtherUnits>{}</OtherUnits></FileUnits>",
        unit("LinearUnit", "mm", "0.001"),
        unit("LinearUnit", "cm", "0.01")
    );
    for (name, expected) in [("cm", "0.8"), ("mm", "8")] {
        let thread = format!(
            "<ThreadSpecifications><ThreadSpecification><SingleLeadSpecification id='1'><Diameter>8</Diameter><ThreadSeries>\
             <ThreadSeriesEnum>M</ThreadSeriesEnum></ThreadSeries><ThreadToleranceClass><OtherThreadClass>6g</OtherThreadClass></ThreadToleranceClass>\
             <ThreadDensity linearUnit='{name}'>8</ThreadDensity></SingleLeadSpecification></ThreadSpecification></ThreadSpecifications>"
        );
        assert_has(
            upgraded(&(units.clone() + &thread)),
            &[&format!("<ThreadDensity>{expected}</ThreadDensity></Single")],
        );
    }
}

#[test]
fn an_assembly_path_stays_on_a_reference_that_has_lost_the_attribute() {
    let product = "<Product><PartSet N='1'><Part id='30'/></PartSet><ComponentSet N='1'><Component id='31'><Part><Id>30</Id></Part></Component>\
                   </ComponentSet><AsmPaths N='1'><AsmPath id='3'><ComponentIds N='1'><Id>31</Id></ComponentIds></AsmPath></AsmPaths></Product>";
    let actual = "<FeatureActual xsi:type='PlaneFeatureActualType' id='11'><FeatureItemId asmPath='3'>3</FeatureItemId></FeatureActual>";
    // The path and the item share the id 3, and each reference follows its own.
    assert_has(
        upgraded(&(product.to_owned() + &plane() + &measured(actual, ""))),
        &[
            "<AsmPath id='3'>",
            "<PlaneFeatureItem id='32'>",
            "<PlaneFeatureMeasurement id='11'><FeatureItemId asmPathId='3' xsi:type='QIFReferenceFullType'>32<",
        ],
    );
}

#[test]
fn what_has_no_place_is_kept_beside_a_vendors_xml() {
    let body = "<MeasurementResources><Carriages><Carriage id='4'><Name>Left &amp; up</Name></Carriage></Carriages></MeasurementResources>\
                <Product><PartSet N='1'><Part id='1'><Material>Steel</Material></Part></PartSet></Product>\
                <UserDataXML xmlns:v='urn:v'><v:a b='1'> <!-- c --> </v:a></UserDataXML>";
    assert_has(
        upgraded(body),
        &[
            "<Part id='1'><Attributes n='1'><AttributeStr name='Material' value='Steel'/>",
            "<UserDataXML><v:a xmlns:v='urn:v' b='1'> <!-- c --> </v:a><upgrade:Kept ",
            "from='/QIFDocument/MeasurementResources/Carriages'><Carriages><Carriage upgrade:id='4'><Name>Left &amp; up</Name>",
        ],
    );
    let warnings = upgrade::to_3_0(xml_2_0(body).as_bytes(), &ReadOptions::default()).unwrap().warnings;
    assert_eq!(rules_of(&warnings), ["upgrade-value", "no-counterpart", "no-counterpart"]);
}

#[test]
fn tools_are_kept_with_what_refers_to_them() {
    let resources = "<MeasurementResources><MeasurementDevices><CMM id='1'><Name>C</Name><ToolIds N='1'><Id>2</Id></ToolIds></CMM>\
                     </MeasurementDevices><Tools><Tool id='2'><Name>T</Name></Tool></Tools></MeasurementResources>";
    assert_has(
        upgraded(resources),
        &["<CartesianCMM id='1'><Name>C</Name></CartesianCMM>", "<Tool upgrade:id='2'>", "<ToolIds N='1'>"],
    );
}

#[test]
fn a_qp_id_that_several_objects_have_stays_on_each() {
    let qp_id = "0b6f3c1e-5a52-4d0e-9c57-7e21d4a80001";
    let part =
        |id| format!("<Part id='{id}'><Attributes N='1'><AttributeQPId name='a' value='{qp_id}'/></Attributes></Part>");
    assert_has(
        upgraded(&format!("<Product><PartSet N='2'>{}{}</PartSet></Product>", part(1), part(2))),
        &[&format!("<AttributeQPId name='a'><Value>{qp_id}<"), &format!("<AttributeStr name='a' value='{qp_id}'/>")],
    );
}

#[test]
fn a_point_may_share_its_id_and_spell_out_its_unit() {
    let units = file_units(&[unit("LinearUnit", "mm", "0.001")]);
    let point = points(&[(1, ">1 2 3", "1.5")]).replace("<ProbeRadius", "<ProbeRadius linearUnit='mm'");
    assert_has(
        upgraded(&(units + &plane() + &measured(&point, ""))),
        &[
            "<PlaneFeatureDefinition id='1'/>",
            "<WholePointSetId>12<",
            "<MeasuredPointSet id='12' ",
            "1.5</ProbeRadius></MeasuredPointSet>",
        ],
    );
}

#[test]
fn an_uncertainty_does_not_change_its_unit() {
    let units = format!(
        "<FileUnits><PrimaryUnits/><OtherUnits>{}</OtherUnits></FileUnits>",
        unit("LinearUnit", "inch", "0.0254")
    );
    let list = points(&[(20, " linearUnit='inch'>1 2 3", "1")])
        .replace("<PointList", "<PointList combinedUncertainty='0.002'");
    assert_has(
        upgraded(&(units + &plane() + &measured(&list, ""))),
        &["<MeasuredPointSet id='20' linearUnit='inch' count='1'>", "PointList/@combinedUncertainty'>0.002<"],
    );
}

#[test]
fn a_reference_that_names_nothing_does_not_come_to_name_a_new_object() {
    let error = upgrade::to_3_0(SHAFT.replace("<Id>6<", "<Id>7<").as_bytes(), &ReadOptions::default()).unwrap_err();
    assert_has(error, &["7 names nothing"]);
}

#[test]
fn what_only_3_0_forbids_is_not_called_a_fault_of_the_file() {
    let view = "<Product><ViewSet N='1'><Camera id='1'><ViewPlaneOrigin>0 0 0</ViewPlaneOrigin><Orientation><Value>1 0 0 0</Value>\
                </Orientation><Ratio>1</Ratio><Near>-1.50e-2</Near><Far>INF</Far><Height>1</Height></Camera></ViewSet></Product>";
    assert_has(refusal(view), &["valid 2.0, but 3.0 is stricter", "Camera/Far"]);
    assert_has(upgraded(&view.replace("INF", "2E3")), &["<Near>-0.015</Near><Far>2000</Far>"]);
}

#[test]
fn nothing_is_made_up() {
    let item = plane().replace("<FeatureNominalId>2</FeatureNominalId>", "");
    assert_has(refusal(&item), &["requires a FeatureNominalId", "/QIFDocument/Features/FeatureItems/PlaneFeatureItem"]);
}

#[test]
fn findings_have_their_places_in_the_file_as_it_came() {
    let options = ValidateOptions::default();
    let line = |piece: &str| SHAFT.lines().position(|line| line.contains(piece)).map(|at| at + 1);
    for (old, new, rule, place) in [
        ("19.9910", "19,991", Rule::InvalidValue, "DiameterCharacteristicActual/Value"),
        (
            "<Designator>7</Designator>",
            "<Designater>7</Designater>",
            Rule::UnknownElement,
            "KeyCharacteristic/Designater",
        ),
        (
            "<CharacteristicActuals n=\"1\">",
            "<CharacteristicActuals n=\"2\">",
            Rule::CountMismatch,
            "/CharacteristicActuals",
        ),
        (
            "<CharacteristicItemId>3",
            "<CharacteristicItemId>2",
            Rule::UnresolvedReference,
            "Actual/CharacteristicItemId",
        ),
    ] {
        let report = upgrade::validate(SHAFT.replace(old, new).as_bytes(), &options);
        let fault = report.findings.iter().find(|finding| finding.rule == rule).unwrap_or_else(|| panic!("{report}"));
        assert_has(&report.findings[0].message, &["upgraded to 3.0, not 2.1's schema"]);
        assert!(fault.path.ends_with(place) && fault.line == line(old), "{fault}");
        if rule == Rule::UnresolvedReference {
            assert_has(&fault.message, &[&format!("(line {})", line("Nominal id=").unwrap())]);
        }
    }
}

#[test]
fn no_slip_in_a_name_lets_a_bad_part_of_2_1_pass() {
    let bad = SHAFT.replace("19.9910", "19.9");
    let names: std::collections::BTreeSet<&str> =
        bad.split("</").skip(1).filter_map(|rest| rest.split('>').next()).collect();
    let verdicts = |text: &str| {
        let (document, _) = upgrade::read(text.as_bytes(), &ReadOptions::lenient()).ok()?;
        Some(results::parts(&document.index()).iter().map(|part| part.verdict).collect::<Vec<_>>())
    };
    assert_eq!(verdicts(&bad), Some(vec![Verdict::Fail]));
    for name in names {
        for slip in [name.to_lowercase(), format!("{name}x"), name[1..].to_owned()] {
            let tags = [format!("<{name}>"), format!("<{name} "), format!("</{name}>")];
            let text = tags.iter().fold(bad.clone(), |text, tag| text.replace(tag, &tag.replace(name, &slip)));
            assert!(verdicts(&text).is_none_or(|verdicts| verdicts == [Verdict::Fail]), "{slip}");
        }
    }
}

#[test]
fn a_cut_or_spoilt_document_gives_an_error_and_no_panic() {
    let mut random = fastrand::Rng::with_seed(21);
    let lines: Vec<&str> = SHAFT.lines().collect();
    let mut refused = 0;
    for _ in 0..400 {
        let mut lines = lines.clone();
        let (from, to) = (random.usize(3..lines.len()), random.usize(3..lines.len()));
        match random.bool() {
            true => lines.insert(to, lines[from]),
            false => _ = lines.remove(from),
        }
        match upgrade::to_3_0(lines.join("\n").as_bytes(), &ReadOptions::default()) {
            Ok(upgraded) => _ = valid(std::str::from_utf8(&upgraded.xml).unwrap()),
            Err(error) => refused += usize::from(error.line.is_some()),
        }
    }
    assert!(refused > 300, "{refused}");
}
