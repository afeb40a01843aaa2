use qif_codegen::internals::graph::Graph;
use qif_model::{AnyDocument, Error, ReadOptions, Rule};
use qif_tests::corpus::Corpus;
use qif_tests::instances::cover_below;
use serde_json::{Value, json};

use crate::{assert_has, plate, read, valid_files, xml};

fn from_json(text: &str, options: &ReadOptions) -> Result<AnyDocument, Error> {
    let mut deserializer = serde_json::Deserializer::from_str(text);
    deserializer.disable_recursion_limit();
    Ok(AnyDocument::deserialize_with(&mut deserializer, options)?.0)
}

#[track_caller]
fn assert_comes_back(document: &AnyDocument, name: &str) {
    let json = serde_json::to_string(document).unwrap();
    let read = from_json(&json, &ReadOptions::default()).unwrap_or_else(|error| panic!("{name}: {error}"));
    let outline =
        |document: &AnyDocument| qif_tests::oracles::outline(std::str::from_utf8(&document.to_vec().unwrap()).unwrap());
    // JSON has no prefixes, which are all that may differ.
    if read != *document {
        assert_eq!((outline(&read), serde_json::to_string(&read).unwrap()), (outline(document), json), "{name}");
    }
}

#[test]
fn every_sample_and_case_comes_back_from_json() {
    for path in Corpus::find().iter().flat_map(valid_files) {
        assert_comes_back(&AnyDocument::from_path(&path).unwrap(), &path.display().to_string());
    }
}

#[test]
fn the_prefixes_in_a_vendors_values_keep_their_namespaces() {
    let vendors = xml("<UserDataXML xmlns:v='urn:v' xmlns:i='http://www.w3.org/2001/XMLSchema-instance'>\
         <v:job xmlns:a0='http://www.w3.org/2001/XMLSchema' xmlns:p='urn:p' xmlns:unused='urn:u'>\
         <v:size i:type='LinearValueType'>1.50</v:size><v:count i:type='a0:int'>2</v:count><v:path>/p:a</v:path>\
         </v:job></UserDataXML>");
    let json = serde_json::to_string(&read(&vendors)).unwrap();
    assert!(!json.contains("urn:u"), "{json}");
    let again = from_json(&json, &ReadOptions::default()).unwrap();
    assert_eq!(again, AnyDocument::from(read(&vendors)));
    let written = again.to_vec().unwrap();
    assert_eq!(AnyDocument::validate_slice(&written, &Default::default()).findings, []);
    assert_has(String::from_utf8(written).unwrap(), &["<path xmlns:p=\"urn:p\">/p:a<"]);
}

fn instances_come_back(graph: &str, root: &str) {
    for (name, text) in cover_below(&Graph::from_text(graph).unwrap(), root, 23952) {
        assert_comes_back(&AnyDocument::from_slice(text.as_bytes()).unwrap(), &name);
    }
}

#[test]
fn every_type_of_2_0_comes_back_from_json() {
    instances_come_back(include_str!("../../xsd/2.0/graph.json"), "qif2:QIFDocument");
}

#[test]
fn every_type_of_3_0_comes_back_from_json() {
    instances_come_back(include_str!("../../xsd/3.0/graph.json"), "qif3:QIFDocument");
}

#[test]
fn the_json_of_the_first_release_reads_with_its_keys_in_any_order() {
    let expected = AnyDocument::from(read(&plate(&[])));
    let mut json: Value = serde_json::from_str(include_str!("../formats/plate-1.json")).unwrap();
    assert_eq!(json, serde_json::to_value(&expected).unwrap());
    json.sort_all_objects();
    assert_eq!(serde_json::from_value::<AnyDocument>(json).unwrap(), expected);
}

#[test]
fn a_fault_in_json_has_its_pointer() {
    let measurement = "/QIFDocument/Results/MeasurementResultsSet/MeasurementResults/1/MeasuredCharacteristics\
        /CharacteristicMeasurements/#children/2/DiameterCharacteristicMeasurement";
    let faults = [
        ("Value", json!({"#value": "6,034"}), Rule::InvalidValue, "/Value"),
        ("Value", json!({"#value": {}}), Rule::InvalidValue, "/Value/#value"),
        ("Valeu", json!({"#value": "6"}), Rule::UnknownElement, "/Valeu"),
        ("@idd", json!(4), Rule::UnknownAttribute, ""),
        ("Description", json!([1]), Rule::InvalidValue, "/Description"),
    ];
    for (key, value, rule, end) in faults {
        let mut json = serde_json::to_value(read(&plate(&[]))).unwrap();
        json.pointer_mut(measurement).unwrap()[key] = value;
        let error = from_json(&json.to_string(), &ReadOptions::default()).unwrap_err();
        assert_eq!((error.rule, &*error.path), (rule, &*format!("{measurement}{end}")), "{error}");
    }
}

#[test]
fn a_decimal_that_is_given_as_a_number_keeps_its_digits_or_is_refused() {
    let with = |number: &str| serde_json::to_string(&read(&plate(&[]))).unwrap().replace("\"25.412\"", number);
    for (number, digits) in
        [("25.45000000000000001", "25.45000000000000001"), ("25.410", "25.410"), ("1.5e-7", "0.00000015")]
    {
        assert_eq!(
            from_json(&with(number), &ReadOptions::default()).unwrap(),
            read(&plate(&[("25.412", digits)])).into()
        );
    }
    // A `Value` hands this on as a double.
    let as_double: Value = serde_json::from_str(&with("25.45")).unwrap();
    assert_has(serde_json::from_value::<AnyDocument>(as_double).unwrap_err(), &["give it as a string"]);
}

#[test]
fn counts_may_be_left_out_of_json() {
    let expected = AnyDocument::from(read(&plate(&[])));
    let json = serde_json::to_string(&expected).unwrap().replace("\"@n\":4,", "").replace("\"@idMax\":139,", "");
    assert_eq!(from_json(&json, &ReadOptions::default()).unwrap(), expected);
    assert_eq!(
        from_json(&json.replace("\"Value\"", "\"value\""), &ReadOptions::default()).unwrap_err().rule,
        Rule::UnknownElement
    );
}

#[test]
fn json_has_the_limits_of_xml() {
    let mut small = ReadOptions::default();
    small.limits.bytes = 1000;
    assert_eq!(from_json(&serde_json::to_string(&read(&plate(&[]))).unwrap(), &small).unwrap_err().rule, Rule::Limit);
    assert_eq!(from_json(&"[".repeat(1_000_000), &ReadOptions::default()).unwrap_err().rule, Rule::Limit);
    assert_eq!(from_json("{\"QIFDocument\":", &ReadOptions::default()).unwrap_err().rule, Rule::JsonSyntax);
}

#[test]
fn json_has_xsd_names_the_order_and_every_digit() {
    let attributes = "<Attributes n='3'><AttributeD3 name='a' value='-INF 0.1 NaN'/><AttributeI1 name='b' value='9007199254740993'/><AttributeBool name='c' value='1'/></Attributes>";
    let devices = "<MeasurementDevice id='4' xsi:type='CartesianCMMType'><Name>m</Name><MaxWorkpieceHeight decimalPlaces='3'>2466.9000000000001</MaxWorkpieceHeight>\
        <ToolIds n='1'><Id>5</Id></ToolIds></MeasurementDevice>";
    let open = "<UserDataXML><j xmlns='urn:j' k='v'>a<b/></j></UserDataXML>";
    let document = read(&xml(&format!(
        "{attributes}<MeasurementResources><MeasurementDevices n='1'>{devices}</MeasurementDevices></MeasurementResources>{open}"
    )));
    let expected = json!({"QIFDocument": {
        "@idMax": 999,
        "@versionQIF": "3.0.0",
        "QPId": "0b6f3c1e-5a52-4d0e-9c57-7e21d4a80001",
        "Attributes": {"@n": 3, "#children": [
            {"AttributeD3": {"@name": "a", "@value": ["-INF", 0.1, "NaN"]}},
            {"AttributeI1": {"@name": "b", "@value": "9007199254740993"}},
            {"AttributeBool": {"@name": "c", "@value": true}},
        ]},
        "MeasurementResources": {"MeasurementDevices": {"@n": 1, "#children": [{"MeasurementDevice": {
            "@xsi:type": "CartesianCMMType",
            "@id": 4,
            "Name": "m",
            "MaxWorkpieceHeight": {"@decimalPlaces": "3", "#value": "2466.9000000000001"},
            "ToolIds": {"@n": 1, "Id": [{"#value": 5}]},
        }}]}},
        "UserDataXML": {"#children": [{"{urn:j}j": {"@k": "v", "#children": ["a", {"{urn:j}b": {"#children": []}}]}}]},
    }});
    assert_eq!(serde_json::to_value(&document).unwrap(), expected);
    assert_has(serde_json::to_string(&document).unwrap(), &[r#""@id":4,"Name":"m","MaxWorkpieceHeight":"#]);
}
