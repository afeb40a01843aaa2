//! What the reader says about a faulty document.

use qif_model::v3_0::QifDocument;
use qif_model::{AnyDocument, Error, ReadOptions, ValidateOptions};

use crate::{assert_has, plate, read, written, xml, xml_2_0};

fn error(text: &str) -> Error {
    QifDocument::from_slice(text.as_bytes()).unwrap_err()
}

#[test]
fn an_error_has_its_line_column_path_and_what_was_expected() {
    let error = error(&xml("<Header>\n  <Scope>é</Scope><Descripton/>\n</Header>"));
    assert_eq!((error.line, error.column, &*error.path), (Some(3), Some(19), "/QIFDocument/Header/Descripton"));
    assert_eq!(error.message, "Header has no element Descripton; did you mean Description?");
    assert_eq!(size_of::<Error>(), size_of::<usize>());
}

#[test]
fn malformed_xml_is_refused() {
    for (body, words) in [
        ("<Header></header>", "expected </Header>"),
        ("<Header a='1' a='2'/>", "given twice"),
        ("<Header a=\"1\" a=\"2\"/>", "given twice"),
        ("<Header a=1/>", "in the tag <Header>"),
        ("<Header a='1'b='2'/>", "needs a space"),
        ("<Header a='<'/>", "write &lt;"),
        ("<p:Header/>", "prefix of p:Header is not declared"),
        ("<1a/>", "not an XML name"),
        ("<Header><Scope>a & b</Scope></Header>", "reference"),
        ("<Header><Scope>&nbsp;</Scope></Header>", "nbsp"),
        ("<Header><Scope>&#1;</Scope></Header>", "character that XML does not allow"),
        ("<Header><Scope>\u{1}</Scope></Header>", "U+0001"),
        ("<Header><Scope>\u{FFFF}</Scope></Header>", "U+FFFF"),
        ("<Header><Scope>]]></Scope></Header>", "]]>"),
        ("<!-- a -- b -->", "--"),
        ("<?xml version='1.0'?>", "before the root"),
        ("</QIFDocument><QIFDocument>", "after the root"),
    ] {
        let error = error(&xml(body));
        assert_eq!((error.rule.as_str(), error.line), ("xml-syntax", Some(2)), "{body}: {error}");
        assert_has(&error.message, &[words]);
    }
}

#[test]
fn a_document_that_is_cut_anywhere_is_refused() {
    let text = plate(&[]);
    for end in (0..text.trim_end().len()).step_by(97) {
        let error = error(&text[..end]);
        assert!(error.rule.as_str() == "xml-syntax" && error.line.is_some(), "{end}: {error}");
    }
    assert_eq!(
        error(&text[..text.find("<Factor>").unwrap()]).path,
        "/QIFDocument/FileUnits/PrimaryUnits/LinearUnit/UnitConversion"
    );
}

#[test]
fn what_is_not_qif_is_told_so() {
    assert_has(error("<html/>"), &["the root is html", "expected QIFDocument"]);
    assert_has(error("part,value\n1,2"), &["expected an XML document"]);
    assert_has(error(""), &["empty"]);
    assert_has(
        error(&xml("").replace("xsd/qif3", "xsd/other")),
        &["xsd/other", "expected QIFDocument in the namespace"],
    );
}

#[test]
fn another_release_is_named_with_those_built_in() {
    assert_has(error(&xml_2_0("")), &["QIF 2.0", "AnyDocument"]);
    assert_has(
        AnyDocument::from_slice(xml_2_0("").replace("2.0.0", "2.1.0").as_bytes()).unwrap_err(),
        &["QIF 2.1", "2.0 and 3.0"],
    );
}

#[test]
fn a_doctype_brings_in_nothing_from_outside_and_changes_no_attribute() {
    let with_doctype = |subset: &str, text: &str| {
        format!("<!DOCTYPE QIFDocument [{subset}]>{}", xml(&format!("<Header><Scope>{text}</Scope></Header>")))
    };
    assert_has(error(&with_doctype("<!ENTITY a 'b'>", "&b;")), &["no other is expanded"]);
    assert_has(error(&with_doctype("<!ENTITY a SYSTEM 'other.txt'>", "&a;")), &["no other is expanded"]);
    assert_has(error(&with_doctype("<!ATTLIST Value linearUnit CDATA 'inch'>", "")), &["DOCTYPE declares attributes"]);
    assert_eq!(read(&with_doctype("", "plain")).header.unwrap().scope.unwrap(), "plain");
}

#[test]
fn what_xsd_allows_and_xmllint_does_not_is_read() {
    let document = read(&plate(&[("idMax=\"139\"", "idMax=\" 139 \""), ("n=\"1\"", "n=\"+1\"")]));
    assert_eq!(document, read(&plate(&[])));
}

#[test]
fn an_attribute_that_xsi_type_adds_to_a_plain_value_is_not_dropped() {
    let text = xml(
        "<FileUnits><PrimaryUnits><TemperatureUnit><UnitName>C</UnitName><UnitConversion><Factor>1</Factor>\
        <Offset xsi:type='SpecifiedDecimalType' decimalPlaces='2'>1</Offset></UnitConversion></TemperatureUnit></PrimaryUnits></FileUnits>",
    );
    let mut document = crate::read(&text);
    assert_has(
        crate::written(&document),
        &["<Offset", "xsi:type=\"SpecifiedDecimalType\" decimalPlaces=\"2\">1</Offset>"],
    );
    assert_eq!(
        document.xml.added_attributes().map(|(name, added)| (name, &*added[0].value)).collect::<Vec<_>>(),
        [("Offset", "2")]
    );
    assert_has(serde_json::to_string(&document).unwrap_err(), &["xsi:type adds to Offset"]);
    let merged =
        qif_tools::merge::results(&[crate::valid(&crate::plate(&[])).into(), crate::valid(&text).into()], "all.qif");
    assert_has(merged.err().unwrap(), &["xsi:type adds to Offset"]);

    document.set_version(qif_model::v3_0::VersionBase::new());
    assert_has(document.to_vec().unwrap_err(), &["Offset", "would be lost"]);
    document.xml.drop_added_attributes();
    assert_has(crate::written(&document), &["<Offset>1</Offset>"]);

    // Nothing that reads the field would see a unit.
    let with_unit = text.replace("SpecifiedDecimalType' decimalPlaces='2'", "LinearValueType' linearUnit='inch'");
    assert_has(error(&with_unit), &["xsi:type LinearValueType adds to Offset"]);
    assert!(QifDocument::validate_slice(text.as_bytes(), &ValidateOptions::only_schema()).is_valid());
}

#[test]
fn processing_instructions_and_odd_characters_are_kept() {
    let document = read(&format!("<?view style='a'?>{}", xml("<Header><Scope>&amp;\u{FEFF}x&#13;]</Scope></Header>")));
    assert_has(written(&document), &["<?view style='a'?>", "<Scope>&amp;\u{FEFF}x&#13;]</Scope>"]);
}

#[test]
fn damaged_bytes_never_panic() {
    let (text, mut random) = (plate(&[]).into_bytes(), fastrand::Rng::with_seed(7));
    let mut refused = 0;
    for _ in 0..300 {
        let (mut bytes, at) = (text.clone(), random.usize(..text.len() - 40));
        bytes.splice(
            at..at + random.usize(..40),
            random.choice([&b"<"[..], b"&", b"\"", b"\xFF", b"</a>", b":", b"", b"\xC3\xA9"]).unwrap().iter().copied(),
        );
        let is_valid = AnyDocument::validate_slice(&bytes, &ValidateOptions::default()).is_valid();
        match AnyDocument::from_slice_with(&bytes, &ReadOptions::lenient()) {
            Ok((document, _)) => assert!(document.to_vec().is_ok()),
            Err(_) => assert!(!is_valid),
        }
        refused += usize::from(!is_valid);
    }
    assert!(refused > 200);
}
