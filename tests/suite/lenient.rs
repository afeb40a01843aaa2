use qif_model::v3_0::QifDocument;
use qif_model::{Finding, ReadOptions, Severity, ValidateOptions};
use qif_tests::corpus::Corpus;
use qif_tests::large;

use crate::{assert_has, plate, read, rules_of, written, xml};

fn lenient(text: &str) -> qif_model::Result<(QifDocument, Vec<Finding>)> {
    QifDocument::from_slice_with(text.as_bytes(), &ReadOptions::lenient())
}

#[test]
fn what_has_one_meaning_is_repaired_with_one_warning() {
    let name = "<Name>Top flatness</Name>";
    let features = "<FeatureItemIds n=\"1\"><Id>30</Id></FeatureItemIds>";
    for (from, to, rule, words) in [
        ("<Factor>0.001<", "<Factor>1E-3<", "invalid-value", "read as \"0.001\""),
        (">PASS<", ">Pass<", "invalid-value", "read as \"PASS\""),
        (">false<", ">False<", "invalid-value", "read as \"false\""),
        ("<Datums n=\"2\">", "<Datums>", "missing-attribute", "took it from the content"),
        (" idMax=\"139\"", "", "missing-attribute", "idMax"),
        ("<?xml", "\n\n<?xml", "xml-syntax", "before the XML declaration"),
        (name, "<NAME>Top flatness</NAME>", "unknown-element", "read as Name"),
        ("<Part id=", "<Part ID=", "unknown-attribute", "read as id"),
        ("<Datums n=", "<Datums N=", "unknown-attribute", "read as n"),
        (name, "<Name>Top flatness</Name><Vendor><Deep id='1'/></Vendor>", "unknown-element", "dropped it"),
        ("<Part id=\"6\"", "<Part id=\"6\" vendor=\"x\"", "unknown-attribute", "its value \"x\""),
        (
            &format!("{name}\n        {features}"),
            &format!("{features}{name}"),
            "element-order",
            "must come before FeatureItemIds",
        ),
    ] {
        let text = plate(&[(from, to)]);
        assert_eq!(QifDocument::from_slice(text.as_bytes()).unwrap_err().rule.as_str(), rule);
        let (document, warnings) = QifDocument::from_slice_with(text.as_bytes(), &ReadOptions::lenient()).unwrap();
        assert_eq!((rules_of(&warnings), warnings[0].severity), (vec![rule], Severity::Warning));
        assert_has(&warnings[0], &["line ", words]);
        assert_eq!(document.to_vec().unwrap(), read(&plate(&[])).to_vec().unwrap(), "{to}");
    }
}

#[test]
fn no_measured_value_is_invented() {
    for to in [
        "<Value>25,412</Value>",
        "<Value/>",
        "<Value>25<b/>412</Value>",
        "<Value>25.412</Value><Value>25.5</Value>",
        "<Value linearUnits='inch'>1</Value>",
        "<Value unit='inch'>1</Value>",
        "<Value linearunit='inch' linearUnit='mm'>1</Value>",
        "<Value linearunit='inch' LINEARUNIT='mm'>1</Value>",
        "<Value>1e999</Value>",
    ] {
        assert!(
            QifDocument::from_slice_with(plate(&[("<Value>25.412</Value>", to)]).as_bytes(), &ReadOptions::lenient())
                .is_err(),
            "{to}"
        );
    }
    let misspelt = plate(&[("<DefinedAsLimit>false</DefinedAsLimit>", "<DefinedAsLimt>false</DefinedAsLimt>")]);
    assert_has(
        QifDocument::from_slice_with(misspelt.as_bytes(), &ReadOptions::lenient()).unwrap_err(),
        &["lacks the required element DefinedAsLimit"],
    );
}

/// The plate with each element of one name given another.
fn renamed(name: &str, to: &str) -> String {
    let text = plate(&[]);
    assert!(text.contains(&format!("</{name}>")), "{name}");
    [" ", ">"].iter().fold(text.replace(&format!("</{name}>"), &format!("</{to}>")), |text, end| {
        text.replace(&format!("<{name}{end}"), &format!("<{to}{end}"))
    })
}

/// The plate with an error in its traceability, under these names.
fn with_errors(list: &str, member: &str) -> String {
    plate(&[("</InspectionStart>", &format!("</InspectionStart><{list}><{member}>probe lost</{member}></{list}>"))])
}

#[test]
fn nothing_is_dropped_on_which_a_verdict_may_rest() {
    let value = "<Value>25.412</Value>";
    for text in [
        renamed("MinValue", "MinValu"),
        renamed("MinValue", "Lower"),
        renamed("UnitConversion", "Conversion"),
        renamed("FileUnits", "FileUnit"),
        renamed("FileUnits", "Einheiten"),
        renamed("Results", "Result"),
        renamed("FeatureItemIds", "FeatureItemsId"),
        renamed("FeatureItemIds", "FeatureRefs"),
        renamed("ActualComponentIds", "PartIds"),
        plate(&[("<Name>Top flatness</Name>", "<Name>Top flatness</Name><TargetValue>20</TargetValue>")]),
        plate(&[("<MeasurementResults id", "<MeasurementResults linearUnit='inch' id")]),
        plate(&[(" idMax", " units='inch' idMax")]),
        renamed("FlatnessCharacteristicItem", "NewKindOfItem"),
        plate(&[("<MinValue>", "<MinValue xmlns=''>")]),
        plate(&[(value, &format!("{value}<v:Corrected xmlns:v='urn:v'>25.5</v:Corrected>"))]),
        plate(&[("</QPId>", "</QPId><LinearUnit><UnitName>inch</UnitName></LinearUnit>")]),
        plate(&[("<Id>30</Id>", "<Id xIdd='4'>30</Id>")]),
        with_errors("Erors", "Error").replace("<Error>", "<Text>").replace("</Error>", "</Text>"),
        with_errors("Faults", "Error"),
        with_errors("ErrorMessages", "Text"),
        with_errors("ListOfErrors", "Text"),
        with_errors("Errors", "Error").replace("</Error>", "</Error><Message>x</Message>"),
        with_errors("Errors", "Error").replace("InspectionTraceability>", "Trace>"),
        with_errors("Errors", "Error").replace("<InspectionTraceability>", "<InspectionTraceability xmlns='urn:v'>"),
        plate(&[("<InspectionTraceability>", "<InspectionTraceability Errors='probe lost'>")]),
        plate(&[(
            "</Application>",
            "</Application><ExternalQIFDocument id='9'><URI>plan.qif</URI></ExternalQIFDocument>",
        )]),
        plate(&[("<FlatnessCharacteristicItem id", "<FlatnessCharacteristicItem holes='30 31' id")]),
        plate(&[("<Name>Top flatness</Name>", "<Name>Top flatness</Name><Holes><Hole ref='30'/></Holes>")]),
        plate(&[("<MeasurementResults id", "<MeasurementResults status='FAIL' id")]),
        plate(&[("<MeasurementResults id", "<MeasurementResults LengthUnit='inch' id")]),
        plate(&[("<MeasuredCharacteristics>", "<Units>inch</Units><MeasuredCharacteristics>")]),
        plate(&[("<MeasuredCharacteristics>", "<DatumsOk>false</DatumsOk><MeasuredCharacteristics>")]),
        plate(&[("</Results>", "</Results><MaxValue>26</MaxValue>")]),
    ] {
        assert_has(lenient(&text).unwrap_err(), &["not dropped"]);
    }
}

#[test]
fn what_only_describes_is_dropped_wherever_it_stands() {
    for (text, dropped) in [
        (plate(&[("<Name>Top flatness</Name>", "<Nmae>Top flatness</Nmae>")]), "Nmae"),
        (xml("<Header><Aplication><Name>x</Name></Aplication></Header>"), "Aplication"),
        (xml("<Header><Status>done</Status><Revision>2</Revision></Header>"), "Status"),
        (xml("<Header name='x'/>"), "name"),
        (plate(&[("<ReportNumber>", "<Shift>2</Shift><ReportNumber>")]), "Shift"),
        (plate(&[("<MeasuredCharacteristics>", "<Operator>Night</Operator><MeasuredCharacteristics>")]), "Operator"),
        (plate(&[("<MeasurementResults id", "<MeasurementResults comment='again' id")]), "comment"),
        (xml("<v:Job xmlns:v='urn:v'><v:Tolerance>1</v:Tolerance></v:Job>"), "Job"),
    ] {
        assert_has(&lenient(&text).unwrap().1[0], &[dropped, "dropped it"]);
    }
}

#[test]
fn an_optional_container_that_holds_nothing_is_dropped() {
    let units = |inside: &str| xml(&format!("<FileUnits><PrimaryUnits/>{inside}</FileUnits>"));
    for (text, without) in [
        (xml("<Attributes n='00'/>"), xml("")),
        (xml("<DatumDefinitions>\n<!-- none --> </DatumDefinitions><Transforms n='0'></Transforms>"), xml("")),
        (xml("<Results><MeasurementResultsSet n='0'/></Results>"), xml("")),
        (units("<OtherUnits n='0'/><UserDefinedUnits n='0'/>"), units("")),
    ] {
        assert!(QifDocument::from_slice(text.as_bytes()).is_err(), "{text}");
        let (document, warnings) = lenient(&text).unwrap();
        assert_eq!(written(&document), written(&read(&without)));
        assert_has(&warnings[0], &["holds nothing (dropped it)"]);
    }
    let conversion = "<UnitName>mm</UnitName><UnitConversion/>";
    for lacks_something in [
        xml("<Transforms n='3'/>"),
        xml(&format!("<FileUnits><PrimaryUnits><LinearUnit>{conversion}</LinearUnit></PrimaryUnits></FileUnits>")),
        xml("<FileUnits><PrimaryUnits><LinearUnit/></PrimaryUnits></FileUnits>"),
        xml(
            "<Characteristics><FormalStandardId>1</FormalStandardId><CharacteristicDefinitions n='0'/></Characteristics>",
        ),
    ] {
        assert!(lenient(&lacks_something).is_err(), "{lacks_something}");
    }
}

#[test]
fn a_file_of_dmscs_editor_is_mended() {
    let Some(corpus) = Corpus::find() else { return };
    let (document, warnings) =
        lenient(&std::fs::read_to_string(corpus.path("samples/invalid/2.units.qif")).unwrap()).unwrap();
    assert_has(&warnings[0], &["SensorIds holds nothing"]);
    assert_eq!(QifDocument::validate_slice(&document.to_vec().unwrap(), &ValidateOptions::only_schema()).findings, []);
}

#[test]
fn more_repairs_than_the_limit_are_all_made_and_summed_up_by_kind() {
    let plain = large::parts(30);
    let faulty = plain.replace(">0.021<", ">2.1E-2<").replace("<SerialNumber>", "<Shift/><SerialNumber>");
    let with_limit = |findings| {
        let mut options = ReadOptions::lenient();
        options.limits.findings = findings;
        let (document, warnings) = QifDocument::from_slice_with(faulty.as_bytes(), &options).unwrap();
        assert_eq!(written(&document), written(&read(&plain)));
        warnings
    };
    assert_eq!(with_limit(60).len(), 60);
    let summed = with_limit(59);
    assert_eq!(rules_of(&summed), ["invalid-value", "unknown-element"]);
    assert_has(&summed[0], &["read as \"0.021\"", "30 warnings in all", "about Value"]);
    assert_has(&summed[1], &["30 warnings in all", "about Shift"]);
    assert_eq!(with_limit(0).len(), 2);
}
