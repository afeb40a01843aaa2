use qif_tests::checkout;
use qif_tests::corpus::Corpus;
use qif_tests::scratch::{Scratch, cargo, succeed};

use crate::assert_has;

fn project(name: &str, schema: &str, main: &str) -> Scratch {
    let project = Scratch::default();
    project.make_crate(name, &format!("[build-dependencies]\nqif-codegen.path = {:?}", checkout("qif-codegen")));
    project.write(
        "build.rs",
        format!(
            "fn main() -> qif_codegen::Result<()> {{ qif_codegen::Builder::new({schema:?}).compile(\"model.rs\") }}"
        ),
    );
    project.write(
        "src/main.rs",
        format!("#![deny(warnings)]\nmod model {{ include!(concat!(env!(\"OUT_DIR\"), \"/model.rs\")); }}\n{main}"),
    );
    project
}

#[test]
fn a_build_script_generates_again_when_the_schema_changes() {
    let project = project("with-build-script", "xsd/gauges.xsd", "fn main() { print!(\"{:?}\", model::State::ALL) }");
    project.copy(&checkout("xsd/example/1"), "xsd", "xsd");
    assert_eq!(succeed(cargo(&project.path("")).arg("run")).0, "[InService, Retired]");
    project.copy(&checkout("xsd/example/2"), "xsd", "xsd");
    assert_eq!(succeed(cargo(&project.path("")).arg("run")).0, "[InService, Quarantined, Retired]");
}

#[test]
fn the_code_also_compiles_as_a_folder_of_modules() {
    let project = Scratch::default();
    project.make_crate("with-module", "");
    let bindings = qif_codegen::Builder::new(checkout("xsd/example/1/gauges.xsd")).build().unwrap();
    bindings.to_module().unwrap().write(project.path("src/model")).unwrap();
    project.write("src/main.rs", "#![deny(warnings)]\nmod model;\nfn main() { print!(\"{:?}\", model::State::ALL) }");
    assert_eq!(succeed(cargo(&project.path("")).arg("run")).0, "[InService, Retired]");
}

/// It derives from a QIF type, joins a substitution group, has an element for `UserDataXML`, and reuses a name.
const EXTENSION: &str = "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns:q='http://qifstandards.org/xsd/qif3' xmlns='urn:acme' targetNamespace='urn:acme' elementFormDefault='qualified'>
  <xs:import namespace='http://qifstandards.org/xsd/qif3' schemaLocation='qif/QIFApplications/QIFDocument.xsd'/>
  <xs:complexType name='AirGaugeType'><xs:complexContent><xs:extension base='q:MeasurementDeviceType'>
    <xs:sequence><xs:element name='Gap' type='q:LinearValueType'/></xs:sequence>
  </xs:extension></xs:complexContent></xs:complexType>
  <xs:element name='AirGauge' type='AirGaugeType' substitutionGroup='q:MeasurementDevice'/>
  <xs:complexType name='PartType'><xs:attribute name='lot' type='xs:int' use='required'/></xs:complexType>
  <xs:element name='Part' type='PartType'/>
</xs:schema>";

const USER: &str = r#"
use model::*;
use qif_runtime::Object;

fn main() -> qif_runtime::Result<()> {
    let mut document = QifDocument::new();
    let gauge = acme::AirGauge::new(document.new_id()?, "Air", 0.5);
    document.set_file_units(PrimaryUnits::new().with(|units| units.set_linear_unit(LinearUnit::new("mm").with(|unit| unit.set_unit_conversion(0.001)))));
    document.set_measurement_resources(MeasurementResources::new().with(|resources| resources.set_measurement_devices([gauge])));
    let part = QifDocument::to_element("Part", &acme::Part::new(7))?;
    document.set_user_data_xml(UserDataXml::new().with(|data| data.add_any(part)));
    document.validate().into_result()?;
    document.to_path("out.qif")?;

    let document = QifDocument::from_path("out.qif")?;
    let index = document.index();
    let part: acme::Part = QifDocument::parse_element(&document.user_data_xml.as_ref().unwrap().any[0])?;
    println!("{} m, lot {}", index.get::<acme::AirGauge>(1)?.gap.quantity(&index)?.si()?, part.lot);
    let faulty = String::from_utf8(document.to_vec()?).unwrap().replace("lot=\"7\"", "lot=\"x\"");
    let faulty = QifDocument::from_slice(faulty.as_bytes())?;
    assert!(QifDocument::parse_element::<acme::Part>(&faulty.user_data_xml.as_ref().unwrap().any[0]).is_err());
    println!("{}", faulty.validate().into_result().unwrap_err());
    Ok(())
}"#;

#[test]
fn an_extension_of_qif_gets_units_ids_and_validation() {
    let Some(corpus) = Corpus::find().filter(|_| qif_tests::oracles::has("xmllint")) else { return };
    let project = project("with-extension", "acme.xsd", USER);
    project.copy(&corpus.path("xsd/3.0"), "xsd", "qif");
    project
        .write("catalog.xml", std::fs::read_to_string(corpus.path("catalog.xml")).unwrap().replace("xsd/3.0/", "qif/"));
    let schema = project.write("acme.xsd", EXTENSION);
    let (printed, messages) = succeed(cargo(&project.path("")).arg("run"));
    assert_has(printed, &["0.0005 m, lot 7", "lot: \"x\" is not a whole number"]);
    assert!(!messages.contains("warning"), "{messages}");
    assert_eq!(qif_tests::oracles::xmllint(&schema, &[project.path("out.qif")]).concat(), [""; 0]);
}
