use serde_json::json;

use crate::{assert_has, read, xml};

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
