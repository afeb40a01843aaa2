//! The diff's verdict on stored documents, beside xmllint.

use std::collections::BTreeMap;

use fastrand::Rng;
use qif_codegen::internals::graph::Graph;
use qif_codegen::{Builder, Compatibility, Data};
use qif_tests::instances::cover;
use qif_tests::oracles::{has, xmllint};
use qif_tests::scratch::{Scratch, schema};

use crate::assert_has;
use crate::random_schemas::{is_ambiguous_to_xmllint, random_schema};

const OLD: &str = "
<xs:simpleType name='Size'><xs:restriction base='xs:decimal'><xs:minExclusive value='0'/><xs:maxInclusive value='9'/></xs:restriction></xs:simpleType>
<xs:simpleType name='Colour'><xs:restriction base='xs:token'><xs:enumeration value='red'/><xs:enumeration value='green'/></xs:restriction></xs:simpleType>
<xs:complexType name='Tool'><xs:attribute name='code' type='xs:int'/></xs:complexType>
<xs:complexType name='Drill'><xs:complexContent><xs:extension base='Tool'/></xs:complexContent></xs:complexType>
<xs:element name='Root'><xs:complexType><xs:sequence>
  <xs:element name='A' type='Size' maxOccurs='3'/><xs:element name='B' type='Colour' minOccurs='0'/>
  <xs:element name='C' type='xs:int' default='1' nillable='true'/><xs:element name='D' type='Tool'/><xs:element name='E' type='xs:string' maxOccurs='2'/>
  <xs:any namespace='##other' processContents='skip' minOccurs='0'/>
</xs:sequence><xs:attribute name='version' type='xs:token' fixed='1'/><xs:attribute name='scale' type='xs:int' fixed='1'/></xs:complexType>
<xs:unique name='Names'><xs:selector xpath='t:E'/><xs:field xpath='.'/></xs:unique></xs:element>";

fn data(from: &str, to: &str) -> Data {
    let (scratch, old) = (Scratch::default(), schema(OLD));
    assert!(old.contains(from), "{from}");
    let [old, new] = [old.clone(), old.replace(from, to)]
        .map(|text| Builder::new(scratch.write("root.xsd", text)).strict(true).build().unwrap());
    old.diff(&new).data
}

#[test]
fn a_change_that_only_allows_more_is_compatible() {
    for (from, to) in [
        ("value='9'", "value='9.5'"),
        ("minExclusive", "minInclusive"),
        ("<xs:enumeration value='red'/>", "<xs:enumeration value='red'/><xs:enumeration value='blue'/>"),
        ("type='Colour'", "type='xs:NCName'"),
        ("name='code' type='xs:int'", "name='code' type='xs:decimal'"),
        ("maxOccurs='3'", "minOccurs='0' maxOccurs='unbounded'"),
        (
            "<xs:element name='D' type='Tool'/>",
            "<xs:choice><xs:element name='D' type='Tool'/><xs:element name='F'/></xs:choice>",
        ),
        (
            "<xs:element name='D' type='Tool'/>",
            "<xs:element name='F' minOccurs='0'/><xs:element name='D' type='Tool'/>",
        ),
        (
            "<xs:element name='A' type='Size' maxOccurs='3'/>",
            "<xs:element name='A' type='Size'/><xs:element name='A' type='Size' minOccurs='0' maxOccurs='2'/>",
        ),
        ("'Size'", "'Extent'"),
        ("type='xs:token' fixed='1'", "type='xs:NMTOKEN'"),
        ("name='code' type='xs:int'", "name='code' type='xs:double'"),
        ("<xs:unique name='Names'><xs:selector xpath='t:E'/><xs:field xpath='.'/></xs:unique>", ""),
    ] {
        let data = data(from, to);
        assert_eq!(data.verdict, Compatibility::Compatible, "{to}: {data}");
    }
}

#[test]
fn a_new_namespace_or_version_needs_only_relabelling() {
    for (from, to) in [("urn:test", "urn:second"), ("type='xs:token' fixed='1'", "type='xs:token' fixed='2'")] {
        assert_eq!(data(from, to).verdict, Compatibility::CompatibleOnceRelabelled, "{to}");
    }
}

#[test]
fn each_change_that_can_refuse_a_document_is_named() {
    for (from, to, obstacle) in [
        ("value='9'", "value='8.9'", "Size: it has maxInclusive 8.9 now"),
        ("maxInclusive", "maxExclusive", "Size: it has maxExclusive 9 now"),
        ("<xs:enumeration value='red'/>", "", "Colour: the value \"red\" is gone"),
        ("base='xs:token'", "base='xs:string'", "Colour: it treats whitespace in another way"),
        ("name='code' type='xs:int'", "name='code' type='xs:short'", "Tool/@code: it has minInclusive -32768 now"),
        (
            "name='code' type='xs:int'",
            "name='code' type='xs:int' use='required'",
            "Tool/@code: the attribute is required now",
        ),
        ("name='code'", "name='Code'", "Tool/@code: the attribute is gone"),
        ("type='xs:int' fixed='1'", "type='xs:int' fixed='2'", "Root/@scale: it has another fixed value"),
        ("maxOccurs='3'", "maxOccurs='2'", "Root/A: it can no longer come as often, or in that order"),
        ("type='Colour' minOccurs='0'", "type='Colour'", "Root: B is required where it was not"),
        ("<xs:element name='B' type='Colour' minOccurs='0'/>", "", "Root/B: the element is gone"),
        (" default='1'", "", "Root/C: it has lost its default, so it cannot be empty"),
        (" nillable='true'", "", "Root/C: it is no longer nillable"),
        ("name='Drill'", "name='Borer'", "Drill: xsi:type can no longer name it everywhere that it could"),
        (
            "type='Tool'",
            "type='Tool' block='extension'",
            "Drill: xsi:type can no longer name it everywhere that it could",
        ),
        ("type='xs:string'", "type='xs:token'", "Root/E: a key compares its value in another way"),
        ("xpath='t:E'", "xpath='t:E|t:A'", "Root/Names: the identity constraint has changed"),
        ("'skip'", "'lax'", "Root/*: the wildcard checks its elements more"),
        ("##other", "urn:one", "Root/*: the wildcard admits fewer elements"),
        ("name='Root'", "name='Top'", "Root: the global element is gone"),
    ] {
        let data = data(from, to);
        assert_eq!((data.verdict, data.obstacles.len()), (Compatibility::Incompatible, 1), "{to}: {data}");
        assert_has(data, &[obstacle]);
    }
}

#[test]
fn what_a_key_a_reference_or_a_second_version_rests_on_is_an_obstacle() {
    let root = |inside: &str, more: &str| {
        format!("<xs:element name='r'><xs:complexType>{inside}</xs:complexType>{more}</xs:element>")
    };
    let key = |tag: &str, head: &str, path: &str| {
        format!("<xs:{tag} {head}><xs:selector xpath='{path}'/><xs:field xpath='.'/></xs:{tag}>")
    };
    let (to_a, to_b) = (key("key", "name='k'", "t:a"), key("keyref", "name='q' refer='k'", "t:b"));
    let references = "<xs:attribute name='to' type='xs:IDREF'/>";
    for both in [
        root("<xs:attribute name='conversionFactor' fixed='[25.4|1]'/>", ""),
        root(
            "<xs:sequence><xs:element ref='r' minOccurs='0'/></xs:sequence><xs:attribute name='version' fixed='[1|2]'/>",
            "",
        ),
        root(
            &format!("{references}[<xs:attribute name='id' type='xs:ID'/>|<xs:anyAttribute processContents='skip'/>]"),
            "",
        ),
        root(&format!("<xs:sequence><xs:element name='a' [type='xs:ID'|]/></xs:sequence>{references}"), ""),
        root(
            "<xs:attribute name='a'><xs:simpleType><xs:union memberTypes='[xs:string xs:ID|xs:ID xs:string]'/></xs:simpleType></xs:attribute>",
            "",
        ),
        root(
            "<xs:sequence>[<xs:element name='a' type='xs:int'/>|<xs:any processContents='skip'/>]<xs:element name='b' type='xs:int'/></xs:sequence>",
            &(to_a + &to_b),
        ),
        root("<xs:sequence>[<xs:sequence/>|]</xs:sequence>", ""),
    ] {
        let (before, rest) = both.split_once('[').unwrap();
        let ((old, new), after) =
            rest.split_once(']').map(|(choice, after)| (choice.split_once('|').unwrap(), after)).unwrap();
        let scratch = Scratch::default();
        let [old, new] = [old, new].map(|part| {
            Builder::new(scratch.write("root.xsd", schema(&format!("{before}{part}{after}"))))
                .strict(true)
                .build()
                .unwrap()
        });
        assert_eq!(old.diff(&new).data.verdict, Compatibility::Incompatible, "{both}");
        assert_eq!(old.diff(&old).data.verdict, Compatibility::Compatible, "{both}");
    }
}

/// Each is made in one direction or the other.
const CHANGES: [(&str, &str); 20] = [
    (" minOccurs='0'", ""),
    (" maxOccurs='unbounded'", ""),
    (" maxOccurs='3'", " maxOccurs='2'"),
    (" maxOccurs='unbounded'", " minOccurs='2' maxOccurs='unbounded'"),
    (" nillable='true'", ""),
    (" use='required'", ""),
    (" form='qualified'", ""),
    (" mixed='true'", ""),
    ("abstract='true'", "abstract='false'"),
    ("'xs:int'", "'xs:decimal'"),
    ("'xs:int'", "'xs:unsignedByte'"),
    ("'xs:integer'", "'xs:double'"),
    ("'xs:token'", "'xs:NCName'"),
    ("'xs:boolean'", "'xs:string'"),
    ("value='100'", "value='1'"),
    ("<xs:enumeration value='1'/>", ""),
    ("<xs:length value='3'/>", "<xs:maxLength value='3'/>"),
    ("'xs:date xs:int'", "'xs:int'"),
    ("'lax'", "'strict'"),
    ("<xs:sequence>", "<xs:sequence><xs:element name='More'/>"),
];

fn changed(text: &str, random: &mut Rng) -> String {
    let (from, to) = random.choice(CHANGES).unwrap();
    let places: Vec<usize> = text.match_indices(from).map(|(at, _)| at).collect();
    random.choice(places).map_or(text.to_owned(), |at| format!("{}{to}{}", &text[..at], &text[at + from.len()..]))
}

#[test]
fn where_the_verdict_is_compatible_xmllint_accepts_the_old_documents() {
    if !has("xmllint") {
        return;
    }
    let seeds: u64 = std::env::var("QIF_SCHEMAS").map_or(30, |count| count.parse().unwrap());
    let (scratch, mut counts) = (Scratch::default(), BTreeMap::<_, usize>::new());
    for (seed, mut random) in (0..seeds * 6).map(|turn| (turn / 6, Rng::with_seed(turn))) {
        let first = random_schema(seed);
        let texts = [changed(&first, &mut random), first];
        let paths = scratch.write_all("xsd", &texts);
        let [Ok(a), Ok(b)] = [0, 1].map(|side| Builder::new(&paths[side]).strict(true).build()) else { continue };
        for (old, new, (old_path, new_path)) in [(&a, &b, (&paths[0], &paths[1])), (&b, &a, (&paths[1], &paths[0]))] {
            let (data, graph) = (old.diff(new).data, Graph::from_text(&old.graph()).unwrap());
            let files = scratch.write_all("xml", cover(&graph, seed).documents);
            if texts[0] == texts[1] || paths.iter().any(|path| is_ambiguous_to_xmllint(path, &files[0])) {
                continue;
            }
            let verdicts = xmllint(old_path, &files).into_iter().zip(xmllint(new_path, &files));
            let refused: Vec<_> = verdicts.filter(|(before, after)| before.is_empty() && !after.is_empty()).collect();
            let is_compatible = data.verdict == Compatibility::Compatible;
            assert!(!is_compatible || refused.is_empty(), "{refused:?}\n{}\n{}", texts[0], texts[1]);
            *counts.entry((is_compatible, refused.is_empty())).or_default() += 1;
        }
    }
    println!("by whether it is compatible, and whether xmllint accepts all: {counts:?}");
    assert!(counts[&(true, true)] >= 50 && counts[&(false, false)] >= 30, "{counts:?}");
}
