//! A pair of schemas for each rule of the API diff. The compiler says whether a change breaks callers.

use std::collections::BTreeSet;

use qif_codegen::{Bindings, Builder, Verdict};
use qif_tests::scratch::{Scratch, cargo, schema, succeed};

use crate::assert_has;

const OLD: &str = "
<xs:complexType name='BaseType'><xs:attribute name='code' type='xs:int'/></xs:complexType>
<xs:complexType name='OtherType'/>
<xs:complexType name='UnusedType'><xs:sequence><xs:element name='One' type='xs:int'/><xs:element name='Two' type='xs:int'/></xs:sequence></xs:complexType>
<xs:complexType name='PartType'><xs:complexContent><xs:extension base='BaseType'><xs:sequence>
  <xs:element name='Name' type='xs:string'/><xs:element name='Size' type='xs:int' minOccurs='0'/><xs:element name='Tag' type='xs:token' maxOccurs='5'/>
  <xs:element name='Inner' type='OtherType' minOccurs='0'/><xs:element ref='Tool' minOccurs='0'/><xs:any namespace='urn:a' processContents='lax' minOccurs='0'/>
</xs:sequence><xs:attribute name='shown' type='xs:boolean' default='true'/><xs:attribute name='version' type='xs:int' fixed='1'/></xs:extension></xs:complexContent></xs:complexType>
<xs:complexType name='EitherType'><xs:choice><xs:element name='Left' type='xs:int'/><xs:element name='Right' type='xs:string'/></xs:choice></xs:complexType>
<xs:complexType name='HolderType'><xs:sequence><xs:element name='Held' type='EitherType'/></xs:sequence></xs:complexType>
<xs:simpleType name='ColourType'><xs:restriction base='xs:token'><xs:enumeration value='red'/><xs:enumeration value='green'/></xs:restriction></xs:simpleType>
<xs:simpleType name='SmallType'><xs:restriction base='xs:int'><xs:maxInclusive value='9'/></xs:restriction></xs:simpleType>
<xs:element name='Tool' type='xs:int'/><xs:element name='Drill' substitutionGroup='Tool'/><xs:element name='Saw' substitutionGroup='Tool'/>
<xs:element name='Root' type='PartType'><xs:unique name='Tags'><xs:selector xpath='t:Tag'/><xs:field xpath='.'/></xs:unique></xs:element>";

const SIZE: &str = "<xs:element name='Size' type='xs:int' minOccurs='0'/>";
const INNER: &str = "<xs:element name='Inner' type='OtherType' minOccurs='0'/>";
const OTHER: &str = "<xs:complexType name='OtherType'/>";
const TOOLS: &str = "fn f(t: AnyTool) { match t { AnyTool::Tool(_) | AnyTool::Drill(_) | AnyTool::Saw(_) => {} } }";
const COLOURS: &str = "fn f(c: Colour) { match c { Colour::Red | Colour::Green => {} } }";
const USES_SIZE: &str = "fn f(p: Part) -> Option<i32> { p.size }";

/// Uses all that a change which is said not to break could have broken.
const THOROUGH: &str = "fn f(mut p: Part, e: Either) -> (Option<i32>, Option<i32>, Vec<String>, bool, Small, Part) {
    p.set_size(1).set_inner(Other::new()); let _ = (Unused::new(1, 2), Holder::from(3), Colour::Red, p.to_vec());
    match e { Either::Left(_) | Either::Right(_) => {} }
    (p.size, p.code, p.tag.clone(), p.shown_or_default(), 1, Part::new(\"a\", [\"b\"])) }";

/// The rule, the change to the schema, and for a breaking rule a caller that it breaks.
fn pairs() -> Vec<(&'static str, &'static str, String, Option<&'static str>)> {
    let added = |text: &str| format!("{INNER}{text}");
    vec![
        (
            "type-removed",
            "name='SmallType'><xs:restriction base='xs:int'><xs:maxInclusive value='9'/></xs:restriction>",
            "name='X'><xs:list itemType='xs:int'/>".into(),
            Some("type T = Small;"),
        ),
        ("type-renamed", "UnusedType", "SpareType".into(), Some("type T = Unused;")),
        ("type-moved", OTHER, "<xs:include schemaLocation='more.xsd'/>".into(), Some("type T = root::Other;")),
        ("type-kind-changed", "<xs:enumeration value='red'/><xs:enumeration value='green'/>", "".into(), Some(COLOURS)),
        (
            "alias-changed",
            "base='xs:int'><xs:max",
            "base='xs:long'><xs:max".into(),
            Some("fn f(s: Small) -> i32 { s }"),
        ),
        ("base-changed", "base='BaseType'", "base='UnusedType'".into(), Some("fn f(p: Part) -> Base { p.base }")),
        ("field-removed", SIZE, "".into(), Some(USES_SIZE)),
        ("field-renamed", "name='Size'", "name='Sizes'".into(), Some(USES_SIZE)),
        ("field-type-changed", "name='Size' type='xs:int'", "name='Size' type='xs:double'".into(), Some(USES_SIZE)),
        (
            "field-hides-inherited",
            INNER,
            added("<xs:element name='Code' type='xs:string' minOccurs='0'/>"),
            Some("fn f(p: Part) -> Option<i32> { p.code }"),
        ),
        ("required-field-added", INNER, added("<xs:element name='More' type='xs:int'/>"), Some(THOROUGH)),
        ("cardinality-changed", SIZE, SIZE.replace("/>", " maxOccurs='2'/>"), Some(USES_SIZE)),
        (
            "boxing-changed",
            INNER,
            INNER.replace("/>", " nillable='true'/>"),
            Some("fn f(p: Part) -> Option<Box<Other>> { p.inner }"),
        ),
        ("constructor-changed", "maxOccurs='5'", "minOccurs='0' maxOccurs='5'".into(), Some(THOROUGH)),
        (
            "variant-added",
            "<xs:enumeration value='red'/>",
            "<xs:enumeration value='red'/><xs:enumeration value='blue'/>".into(),
            Some(COLOURS),
        ),
        ("variant-removed", "<xs:enumeration value='red'/>", "".into(), Some(COLOURS)),
        ("variant-renamed", "name='Left'", "name='Lefts'".into(), Some(THOROUGH)),
        (
            "substitution-member-added",
            OTHER,
            format!("{OTHER}<xs:element name='File' substitutionGroup='Tool'/>"),
            Some(TOOLS),
        ),
        (
            "substitution-member-removed",
            "name='Saw' substitutionGroup='Tool'",
            "name='Saw' type='xs:int'".into(),
            Some(TOOLS),
        ),
        ("method-removed", " default='true'", "".into(), Some(THOROUGH)),
        ("type-added", OTHER, format!("{OTHER}<xs:complexType name='FreshType'/>"), None),
        ("field-added", INNER, added("<xs:element name='More' type='xs:int' minOccurs='0'/>"), None),
        ("method-added", SIZE, SIZE.replace("/>", " default='1'/>"), None),
        ("occurrences-changed", "maxOccurs='5'", "maxOccurs='unbounded'".into(), None),
        (
            "order-changed",
            "<xs:element name='Name' type='xs:string'/><xs:element name='Size' type='xs:int' minOccurs='0'/>",
            format!("{SIZE}<xs:element name='Name' type='xs:string'/>"),
            None,
        ),
        ("value-type-changed", "name='Size' type='xs:int'", "name='Size' type='SmallType'".into(), None),
        ("facet-changed", "value='9'", "value='8'".into(), None),
        ("default-changed", "default='true'", "default='false'".into(), None),
        ("fixed-changed", "fixed='1'", "fixed='2'".into(), None),
        ("xsd-name-changed", "value='red'", "value='RED'".into(), None),
        ("type-property-changed", "name='OtherType'", "name='OtherType' block='extension'".into(), None),
        ("wildcard-changed", "urn:a", "urn:b".into(), None),
        ("constraint-changed", "t:Tag", "t:Name".into(), None),
        ("global-changed", OTHER, format!("{OTHER}<xs:attribute name='fresh'/>"), None),
        ("namespace-changed", "urn:test", "urn:test:second".into(), None),
    ]
}

fn bindings(from: &str, to: &str) -> Bindings {
    let (scratch, text) = (Scratch::default(), schema(OLD));
    assert!(text.contains(from), "{from}");
    scratch.write("more.xsd", schema(OTHER));
    Builder::new(scratch.write("root.xsd", text.replace(from, to))).build().unwrap()
}

#[test]
fn the_compiler_confirms_each_rule() {
    let (project, old) = (Scratch::default(), bindings(OTHER, OTHER));
    project.make_crate("diff-proofs", "");
    let program = |bindings: &Bindings, callers: &[&str]| {
        let callers: String = callers
            .iter()
            .enumerate()
            .map(|(number, caller)| format!("mod caller{number} {{ use super::model::*; {caller} }}\n"))
            .collect();
        format!("mod model {{ {} }}\n{callers}fn main() {{}}", bindings.to_source().unwrap())
    };
    project.write(
        "src/main.rs",
        program(&old, &pairs().iter().map(|pair| pair.3.unwrap_or(THOROUGH)).collect::<Vec<_>>()),
    );
    for (rule, from, to, caller) in pairs() {
        let new = bindings(from, &to);
        let diff = old.diff(&new);
        assert!(
            diff.changes.iter().any(|change| change.rule == rule && change.breaking == caller.is_some()),
            "{rule}: {diff}"
        );
        assert_eq!(diff.verdict, if caller.is_some() { Verdict::Major } else { Verdict::Minor }, "{rule}: {diff}");
        project.write(&format!("examples/{rule}.rs"), program(&new, &[caller.unwrap_or(THOROUGH)]));
    }
    succeed(cargo(&project.path("")).args(["check", "--bins"]));
    let output = cargo(&project.path(""))
        .args(["check", "--examples", "--keep-going", "--message-format=json"])
        .output()
        .unwrap();
    let messages = String::from_utf8(output.stdout).unwrap();
    let messages = messages.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    let errors: Vec<_> = messages
        .filter(|message| message["message"]["level"] == "error" && message["message"]["spans"][0].is_object())
        .collect();
    errors.iter().for_each(|error| {
        assert!(
            error["message"]["spans"]
                .as_array()
                .unwrap()
                .iter()
                .any(|span| !span["text"][0]["text"].as_str().unwrap().contains(" rt::")),
            "{error}"
        )
    });
    let broken: BTreeSet<&str> = errors.iter().map(|error| error["target"]["name"].as_str().unwrap()).collect();
    assert_eq!(broken, pairs().iter().filter(|pair| pair.3.is_some()).map(|pair| pair.0).collect());
}

#[test]
fn every_rule_has_a_pair_and_is_documented() {
    let source: String = qif_tests::corpus::files(&qif_tests::checkout("qif-codegen/src/diff"), "rs")
        .iter()
        .map(|file| std::fs::read_to_string(file).unwrap())
        .collect();
    let is_rule =
        |word: &&str| word.contains('-') && word.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'-');
    let rules: BTreeSet<&str> = source.split('"').filter(is_rule).collect();
    assert_eq!(rules, pairs().iter().map(|pair| pair.0).collect());
    rules.iter().for_each(|rule| assert_has(include_str!("../../docs/diff.md"), &[&format!("`{rule}`")]));
}

#[test]
fn a_change_in_a_base_is_told_once() {
    let diff =
        bindings(OTHER, OTHER).diff(&bindings("name='code' type='xs:int'", "name='code' type='xs:int' use='required'"));
    assert!(diff.changes.iter().all(|change| change.rust_path.starts_with("Base")), "{diff}");
}

#[test]
fn from_2_0_to_3_0_renames_are_paired() {
    let [old, new] = ["2.0", "3.0"]
        .map(|release| Builder::from_graph(qif_tests::checkout(&format!("xsd/{release}/graph.json"))).build().unwrap());
    assert_eq!(old.diff(&old).verdict, Verdict::None);
    let diff = old.diff(&new);
    let renamed = |old: &str| {
        diff.changes
            .iter()
            .find(|change| change.rule == "type-renamed" && change.rust_path == old)
            .and_then(|change| change.new.as_deref())
    };
    assert_eq!(renamed("DiameterCharacteristicActual"), Some("DiameterCharacteristicMeasurement"));
    assert_eq!(renamed("ActualLinearValue"), Some("MeasuredLinearValue"));
    assert_eq!(renamed("MeasurementPlan"), Some("Plan"));
    assert_eq!(renamed("CharacteristicActuals"), Some("CharacteristicMeasurements"));
    assert_eq!(renamed("AnyFeatureActual"), Some("AnyFeatureMeasurement"));
    // 3.0 has no cuboid, and two kinds of opposite planes.
    for gone in ["CuboidChecked", "IfThenCuboidRule", "OppositePlanesFeatureActual", "CoordinateSystemActualTransforms"]
    {
        assert_eq!(renamed(gone), None);
    }

    let guide = diff.to_markdown();
    assert!(guide.lines().count() <= 1500);
    for once in ["`…Actual` is now `…Measurement`", "`Actual…` is now `Measured…`", "`N` is now `n`"] {
        assert_eq!(guide.matches(once).count(), 1, "{once}");
    }
    assert!(!guide.contains("| `DiameterCharacteristicActual` |"));
    let titles = [
        "## Summary",
        "## Breaks in many places",
        "## In Characteristics.xsd",
        "## Stored documents",
        "## Changes that break no caller",
    ];
    assert!(titles.map(|title| guide.find(title).unwrap()).is_sorted() && guide.ends_with("Verdict: **major**\n"));
}
