//! Building and changing documents, and what the writer refuses.

use qif_model::v3_0::*;
use qif_model::{Count, Id, Object, Rule, WriteOptions, XmlElement, XmlNode};

use crate::{assert_has, plate, read, rules_of, written, xml};

#[test]
fn counts_and_id_max_follow_edits() {
    let mut document = read(&plate(&[]));
    let id = document.new_id().unwrap();
    document.datum_definitions.as_mut().unwrap().push(DatumDefinition::new(id, "C"));
    assert_has(written(&document), &["idMax=\"140\"", "<DatumDefinitions n=\"3\">"]);
    document.datum_definitions.as_mut().unwrap().push(DatumDefinition::new(1000, "D"));
    assert_has(written(&document), &["idMax=\"1000\"", "<DatumDefinitions n=\"4\">"]);
    assert_eq!(document.validate().findings, []);
}

#[test]
fn what_was_wrong_in_the_input_is_kept_until_it_is_edited() {
    let mut document = read(&plate(&[
        ("idMax=\"139\"", "idMax=\"138\""),
        ("<DatumDefinitions n=\"2\">", "<DatumDefinitions n=\"7\">"),
    ]));
    assert_has(written(&document), &["idMax=\"138\"", "<DatumDefinitions n=\"7\">"]);
    assert_eq!(rules_of(&document.validate().findings), ["count-mismatch", "id-above-idmax"]);

    let mut mended = document.clone();
    mended.datum_definitions.as_mut().unwrap().n = Count::default();
    assert_has(written(&mended), &["<DatumDefinitions n=\"2\">"]);

    let id = document.new_id().unwrap();
    document.datum_definitions.as_mut().unwrap().push(DatumDefinition::new(id, "C"));
    assert_eq!((id, document.validate().findings), (Id(140), Vec::new()));
}

#[test]
fn a_count_is_of_what_its_type_says() {
    let n = |node: qif_model::Node<'_>| node.attribute("n").unwrap().text().unwrap();
    let datum = |number: u32| {
        SequencedDatum::new(Datum::new(Id(number), MaterialModifierEnum::None, ReferencedComponentEnum::Actual), number)
    };
    let compound =
        CompoundDatum::new([datum(1), datum(2)]).with(|compound| compound.set_reduced_datum(ReducedDatumEnum::Sl));
    let feature = SequencedBaseFeature::new(ReferencedComponentEnum::Actual, Id(1), 1);
    let fit = BestFitAlignmentOperation::new(
        1,
        DegreesOfFreedomChoice::from_degree_of_freedom([DegreeOfFreedomEnum::X]),
        vec![feature; 3],
    );
    let operations =
        AlignmentOperations::new([fit.clone()]).with(|operations| operations.set_base_coordinate_system_id(Id(1)));
    let function = FunctionDiscrete::new([1.0, 2.0, 3.0, 4.0], [0.0; 4]);
    let references = ListQifReference::new(vec![Id(1); 5]);
    assert_eq!(
        [n(compound.node()), n(fit.node()), n(operations.node()), n(function.node()), n(references.node())],
        ["2", "3", "1", "4", "5"]
    );
}

#[test]
fn a_new_document_has_a_qp_id_and_hands_out_ids() {
    let (mut first, second) = (QifDocument::new(), QifDocument::new());
    assert_ne!(first.qp_id, second.qp_id);
    assert_eq!([first.new_id().unwrap(), first.new_id().unwrap()], [Id(1), Id(2)]);
    assert_eq!(read(&written(&first)), first);

    let mut old = qif_model::v2_0::QifDocument::new();
    let id = old.new_id().unwrap();
    old.set_datum_definitions([qif_model::v2_0::DatumDefinition::new(id, "A")]);
    assert_has(String::from_utf8(old.to_vec().unwrap()).unwrap(), &["idMax=\"1\" versionQIF=\"2.0.0\""]);
    assert_eq!(read(&plate(&[("idMax=\"139\"", "idMax=\"4294967295\"")])).new_id().unwrap_err().rule, Rule::Limit);
}

#[test]
fn the_writer_refuses_what_breaks_the_schema_with_its_path() {
    type Change = fn(&mut QifDocument);
    let changes: [(Change, &str, &str); 8] = [
        (|document| document.datum_definitions.as_mut().unwrap().clear(), "expected at least 1", "/DatumDefinitions)"),
        (|document| document.walk_mut(|part: &mut Part| part.id = Id(0)), "not an id", "/Part)"),
        (
            |document| document.walk_mut(|value: &mut MeasuredLinearValue| value.value = f64::NAN.into()),
            "not a decimal",
            "/Value)",
        ),
        (|document| document.walk_mut(|part: &mut Part| _ = part.set_model_number("\u{7}")), "U+0007", "/ModelNumber)"),
        (
            |document| document.walk_mut(|unit: &mut LinearUnit| _ = unit.set_si_unit_name("inch")),
            "expected meter",
            "/SIUnitName)",
        ),
        (
            |document| document.walk_mut(|datums: &mut Datums| datums.datum = vec![datums[0].clone(); 6]),
            "expected at most 5",
            "/Datums)",
        ),
        (|document| document.version_qif = "2.0.0".to_owned(), "expected 3.0.0", "/QIFDocument)"),
        (
            |document| {
                _ = document.set_user_data_xml(UserDataXml::new().with(|data| data.add_any(XmlElement::new("", "a"))))
            },
            "namespace",
            "/a)",
        ),
    ];
    for (change, words, path) in changes {
        let mut document = read(&plate(&[]));
        change(&mut document);
        let mut out = Vec::new();
        assert_has(document.to_writer(&mut out).unwrap_err(), &[words, path]);
        assert_eq!(out, b"");
    }
}

#[test]
fn output_is_indented_or_compact() {
    let document = read(&xml("<Header><Scope/></Header>"));
    assert_has(written(&document), &["\n  <Header>\n    <Scope/>\n  </Header>\n</QIFDocument>\n"]);
    assert_has(
        String::from_utf8(document.to_vec_with(&WriteOptions::compact()).unwrap().0).unwrap(),
        &["</QPId><Header><Scope/></Header></QIFDocument>"],
    );
}

#[test]
fn open_xml_keeps_its_text_and_the_prefixes_that_it_needs() {
    let text = xml("<UserDataXML><s:Job s:kind='t:Lot'> a <s:b/></s:Job></UserDataXML>")
        .replace("versionQIF", "xmlns:s='urn:s' xmlns:t='urn:t' versionQIF");
    let document = read(&text);
    let job = &document.user_data_xml.as_ref().unwrap().any[0];
    assert_eq!((job.attribute("kind"), &job.children[0]), (Some("t:Lot"), &XmlNode::Text(" a ".to_owned())));
    assert_has(written(&document), &["<s:Job xmlns:s=\"urn:s\" xmlns:t=\"urn:t\" s:kind=\"t:Lot\"> a <s:b/></s:Job>"]);
}

#[test]
fn enumerations_have_their_text() {
    assert_eq!("NOT_ANALYZED".parse::<CharacteristicStatusEnum>().unwrap(), CharacteristicStatusEnum::NotAnalyzed);
    assert_eq!(
        (CharacteristicStatusEnum::ALL[0].as_str(), CharacteristicStatusEnum::Fail.to_string()),
        ("PASS", "FAIL".to_owned())
    );
    assert_has("pas".parse::<CharacteristicStatusEnum>().unwrap_err(), &["did you mean PASS?"]);
}
