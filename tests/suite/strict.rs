//! A schema for each kind of breach of XSD's rules, beside one that differs from it in that alone.

use qif_codegen::Builder;
use qif_tests::scratch::{Scratch, schema};

use crate::assert_has;

fn simple(base: &str, facets: &str, more: &str) -> String {
    format!(
        "<xs:simpleType name='A'><xs:restriction base='xs:{base}'>{facets}</xs:restriction></xs:simpleType>\
         <xs:simpleType name='B'><xs:restriction base='A'>{more}</xs:restriction></xs:simpleType>"
    )
}

fn derived(way: &str, base: &str, own: &str) -> String {
    format!(
        "<xs:complexType name='A'>{base}</xs:complexType>\
         <xs:complexType name='B'><xs:complexContent><xs:{way} base='A'>{own}</xs:{way}></xs:complexContent></xs:complexType>"
    )
}

fn sequence(particles: &str) -> String {
    format!("<xs:sequence>{}</xs:sequence>", particles.replace("<e ", "<xs:element name="))
}

/// The rule, and a schema with `[wrong|right]` in it.
fn cases() -> Vec<(&'static str, String)> {
    let complex = |inside: &str| format!("<xs:complexType name='A'>{inside}</xs:complexType>");
    let narrowed = |base: &str, own: &str| derived("restriction", &sequence(base), &sequence(own));
    let facet = |name: &str, value: &str| format!("<xs:{name} value='{value}'/>");
    vec![
        ("s4s-elt-must-match", complex("[<xs:attribute name='a'/>|]<xs:sequence/>")),
        ("s4s-elt-must-match", complex("<xs:annotation/>[<xs:annotation/>|]")),
        ("s4s-att-not-allowed", "<xs:attribute name='a' [use='required'|]/>".to_owned()),
        ("s4s-att-invalid-value", "<xs:element name='a' block='[Extension|extension]'/>".to_owned()),
        ("cvc-id", "<xs:element name='a' id='x'/><xs:element name='b' id='[x|y]'/>".to_owned()),
        ("src-element", "<xs:element name='a' type='xs:int' default='1' [fixed='1'|]/>".to_owned()),
        ("regex", simple("string", &facet("pattern", r"a[\$|$]"), "")),
        ("c-fields-xpaths", "<xs:element name='a'><xs:key name='k'><xs:selector xpath='. // t:b'/><xs:field xpath='@ t:[ |]c'/></xs:key></xs:element>".to_owned()),
        ("minInclusive-less-than-equal-to-maxInclusive", simple("date", &(facet("minInclusive", "[2027|2025]-01-01") + &facet("maxInclusive", "2026-01-01")), "")),
        ("maxInclusive-valid-restriction", simple("decimal", &facet("maxExclusive", "5"), &facet("maxInclusive", "[5.0|4.9]"))),
        ("maxExclusive-valid-restriction", simple("decimal", &facet("maxExclusive", "5"), &facet("maxExclusive", "[5.1|5.0]"))),
        ("maxLength-valid-restriction", simple("token", "<xs:maxLength value='5' [fixed='true'|]/>", &facet("maxLength", "4"))),
        ("whiteSpace-valid-restriction", simple("token", "", &facet("whiteSpace", "[replace|collapse]"))),
        ("enumeration-valid-restriction", simple("byte", "", &facet("enumeration", "[128|127]"))),
        ("fractionDigits-valid-restriction", simple("int", "", &facet("fractionDigits", "[1|0]"))),
        ("a-props-correct", "<xs:attribute name='a' type='xs:date' default='2026-02-[30|28]'/>".to_owned()),
        ("e-props-correct", "<xs:element name='a' type='xs:int'/><xs:element name='b' type='xs:[long|short]' substitutionGroup='a'/>".to_owned()),
        ("cos-nonambig", complex(&sequence("<e 'a' [minOccurs='1'|minOccurs='2'] maxOccurs='2'/><e 'a'/>"))),
        ("cos-nonambig", complex(&sequence("<e 'a' minOccurs='0'/><xs:any namespace='[##any|##other]'/>"))),
        ("cos-element-consistent", complex(&sequence("<e 'a' type='xs:int'/><e 'a' type='xs:[long|int]'/>"))),
        ("cos-all-limited", derived("extension", "<xs:all><xs:element name='a'/></xs:all>", &sequence("[<e 'b'/>|]"))),
        ("ct-props-correct", derived("extension", "<xs:attribute name='a'/>", "<xs:attribute name='[a|b]'/>")),
        ("cos-ct-extends", derived("extension", "", "").replacen("name='A'", "name='A' final='[extension|restriction]'", 1)),
        ("derivation-ok-restriction", derived("restriction", "<xs:attribute name='a' use='required'/>", "<xs:attribute name='a' [|use='required']/>")),
        ("rcase-NameAndTypeOK", narrowed("<e 'a' maxOccurs='3'/><e 'b'/>", "<e 'a' maxOccurs='[4|2]'/><e 'b'/>")),
        ("rcase-NameAndTypeOK", narrowed("<e 'a' type='xs:int'/>", "<e 'a' type='xs:[long|short]'/>")),
        ("rcase-Recurse", narrowed("<e 'a'/><e 'b' [|minOccurs='0']/><e 'c'/>", "<e 'a'/><e 'c'/>")),
        ("rcase-NSSubset", narrowed("<xs:any processContents='lax'/>", "<xs:any processContents='[skip|strict]'/>")),
    ]
}

#[test]
fn a_breach_is_an_error_when_strict_and_otherwise_a_warning() {
    for (rule, components) in cases() {
        let (before, rest) = components.split_once('[').unwrap();
        let (choice, after) = rest.split_once(']').unwrap();
        let (scratch, (wrong, right)) = (Scratch::default(), choice.split_once('|').unwrap());
        let builder =
            |chosen: &str| Builder::new(scratch.write("root.xsd", schema(&format!("\n{before}{chosen}{after}"))));

        let error = builder(wrong).strict(true).build().expect_err(rule);
        assert_has(&error, &["root.xsd:3: ", &format!("[{rule}]")]);
        assert_eq!((error.line(), error.is_io()), (Some(3), false));
        assert_eq!(builder(wrong).build().unwrap().warnings().join("\n"), error.to_string());
        assert_eq!(builder(right).strict(true).build().unwrap().warnings(), [""; 0]);
    }
}

#[test]
fn the_projects_own_schemas_keep_the_rules() {
    for folder in qif_tests::goldens::folders() {
        Builder::new(folder.join("schema.xsd")).strict(true).build().unwrap();
    }
}
