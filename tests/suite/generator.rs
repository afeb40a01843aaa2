//! What the generator refuses, and what it keeps the same.

use std::collections::BTreeSet;

use qif_codegen::{Builder, Files, Verdict};
use qif_tests::corpus::Corpus;
use qif_tests::scratch::{Scratch, schema};

use crate::assert_has;

fn builder(scratch: &Scratch, components: &str) -> Builder {
    Builder::new(scratch.write("root.xsd", schema(components)))
}

#[test]
fn what_is_not_supported_is_an_error_with_file_line_and_construct() {
    let complex = |inside: &str| format!("<xs:complexType name='A'>{inside}</xs:complexType>");
    let extends = |name: &str, base: &str| {
        format!(
            "<xs:complexType name='{name}'><xs:complexContent><xs:extension base='{base}'/></xs:complexContent></xs:complexType>"
        )
    };
    let restricts = |base: &str, facet: &str| {
        format!("<xs:simpleType name='A'><xs:restriction base='{base}'>{facet}</xs:restriction></xs:simpleType>")
    };
    for (components, words) in [
        (format!("<xs:redefine schemaLocation='a.xsd'>{}</xs:redefine>", extends("A", "A")), "no type A to redefine"),
        ("<xs:override schemaLocation='a.xsd'/>".to_owned(), "xs:override: this is XSD 1.1"),
        (complex("<xs:assert test='a'/>"), "xs:assert: this is XSD 1.1"),
        (complex("<xs:openContent/>"), "xs:openContent"),
        (complex("<xs:sequence><xs:any notNamespace='a'/></xs:sequence>"), "notNamespace"),
        (complex("<xs:all><xs:element name='a' maxOccurs='2'/></xs:all>"), "XSD 1.1"),
        (complex("<xs:sequence minOccurs='2'/>"), "minOccurs is above maxOccurs"),
        (complex("<xs:sequenze/>"), "xs:sequenze"),
        ("<xs:element name='a'><xs:alternative type='xs:int'/></xs:element>".to_owned(), "xs:alternative"),
        ("<xs:element name='a' type='xs:dateTimeStamp'/>".to_owned(), "no type xs:dateTimeStamp of XSD 1.0"),
        ("<xs:element name='a' type='Missing'/>".to_owned(), "no type Missing"),
        ("<xs:element name='a' type='p:A'/>".to_owned(), "prefix p is not declared"),
        ("<xs:element name='a' substitutionGroup='a'/>".to_owned(), "circular substitution group"),
        ("<xs:element name='a'/><xs:element name='a'/>".to_owned(), "defined twice"),
        ("<xs:element name='a'><xs:key name='k'><xs:selector xpath='a[1]'/><xs:field xpath='.'/></xs:key></xs:element>".to_owned(), "a[1]"),
        ("<xs:include schemaLocation='gone.xsd'/><xs:element name='a' type='A'/>".to_owned(), "cannot read gone.xsd"),
        ("<xs:import namespace='urn:a' schemaLocation='https://example.invalid/a.xsd'/><xs:element name='a' type='a:A' xmlns:a='urn:a'/>".to_owned(), "--map https://example.invalid/a.xsd=FILE"),
        ("<xs:group name='G'><xs:sequence><xs:group ref='G'/></xs:sequence></xs:group>".to_owned(), "circular group: G -> G"),
        (extends("A", "B") + &extends("B", "A"), "circular derivation: A -> B -> A"),
        (restricts("A", ""), "circular derivation"),
        (restricts("xs:string", "<xs:pattern value='(?i)a'/>"), "xs:pattern"),
    ] {
        assert_has(builder(&Scratch::default(), &components).build().unwrap_err(), &["root.xsd:2: ", words]);
    }
    for (components, words) in [
        (restricts("xs:string", "<xs:minInclusive value='1'/>"), "minInclusive does not apply"),
        (complex("<xs:attribute name='a' type='xs:int' default='x'/>"), "\"x\" is no value of int"),
    ] {
        assert_has(builder(&Scratch::default(), &components).build().unwrap_err(), &["root.xsd: ", "type A", words]);
    }
}

#[test]
fn what_xsd_allows_and_may_be_a_mistake_is_a_warning_even_when_strict() {
    for (components, words) in [
        ("<xs:include schemaLocation='gone.xsd'/>", "root.xsd:2: cannot read gone.xsd"),
        (
            "<xs:import namespace='urn:a' schemaLocation='https://example.invalid/a.xsd'/>",
            "--map https://example.invalid/a.xsd=FILE",
        ),
        (
            "<xs:complexType name='A'><xs:sequence><xs:element name='a' type='A'/></xs:sequence></xs:complexType>",
            "nested without end",
        ),
        (
            "<xs:override vc:minVersion='1.1' xmlns:vc='http://www.w3.org/2007/XMLSchema-versioning'/>",
            "root.xsd:2: xs:override is marked",
        ),
    ] {
        assert_has(
            builder(&Scratch::default(), components).strict(true).build().unwrap().warnings().concat(),
            &[words],
        );
    }
}

#[test]
fn an_import_by_url_comes_from_the_schemas_folders_or_a_mapping() {
    let (scratch, elsewhere) = (Scratch::default(), Scratch::default());
    let (url, imported) =
        ("https://example.invalid/1/a.xsd", schema("<xs:element name='a'/>").replace("urn:test", "urn:a"));
    let root = builder(&scratch, &format!("<xs:import namespace='urn:a' schemaLocation='{url}'/>"));
    assert_eq!(root.clone().map(url, elsewhere.write("b.xsd", &imported)).build().unwrap().sources().len(), 2);
    scratch.write("library/a.xsd", imported);
    assert_eq!(root.build().unwrap().sources().len(), 2);
}

#[test]
fn a_collision_names_both_sources_and_a_rename_settles_it() {
    let scratch = Scratch::default();
    let types = builder(&scratch, "<xs:complexType name='ABCType'/><xs:complexType name='Abc'/>");
    let both = types.build().unwrap();
    assert_has(&both.warnings()[0], &["ABCType in root.xsd", "Abc in root.xsd", "is AbcType", "--rename ABCType="]);
    assert_has(both.to_source().unwrap(), &[" Abc = \"Abc ", " AbcType = \"ABCType "]);
    assert_has(types.clone().rename("ABCType", "Abc").build().unwrap_err(), &["would both be Abc"]);
    assert_has(
        types.clone().rename("Abc", "Other").build().unwrap().to_source().unwrap(),
        &["pub struct Abc ", "pub struct Other "],
    );
    assert_has(types.rename("Abc", "Other").rename("Nothing", "X").build().unwrap_err(), &["no Nothing to rename"]);

    let fields = builder(
        &scratch,
        "<xs:complexType name='T'><xs:all><xs:element name='a-b'/><xs:element name='a_b'/></xs:all></xs:complexType>",
    );
    assert_has(&fields.build().unwrap().warnings()[0], &["a-b and a_b of T", "is a_b_underscore", "--rename T/a_b="]);
    assert_has(fields.clone().rename("T/a_b", "a_b").build().unwrap_err(), &["would both be a_b"]);
    assert_has(fields.rename("T/a_b", "second").build().unwrap().to_source().unwrap(), &["pub a_b:", "pub second:"]);

    let made_up =
        builder(&scratch, "<xs:complexType name='PartType'/><xs:element name='Part'><xs:complexType/></xs:element>")
            .build()
            .unwrap();
    assert_has(&made_up.warnings()[0], &["PartType", "anonymous type of Part", "PartContent"]);
}

#[test]
fn names_that_differ_only_in_spelling_get_the_same_rust_names_in_any_order() {
    let mut names = ["tProbe", "tProbeType", "TProbe", "TPROBE", "t-probe", "t_probe", "t.probe", "tProbe_", "tPROBE"];
    let source = |names: &[&str]| {
        let each = |start: &str| names.iter().map(|name| format!("<xs:{start} name='{name}'/>")).collect::<String>();
        let owner = format!(
            "<xs:complexType name='Owner'><xs:choice>{}</xs:choice>{}</xs:complexType>",
            each("element"),
            each("attribute")
        );
        let source = builder(&Scratch::default(), &(each("complexType") + &owner))
            .strict(true)
            .build()
            .unwrap()
            .to_source()
            .unwrap();
        let named = source
            .lines()
            .filter(|line| line.to_lowercase().contains("probe") && line.contains(" = ") && !line.contains("#["));
        named
            .map(|line| line.trim_start_matches([' ', '0', '1', '2', '3', '4', '5', '6', '7', '8', '9']).to_owned())
            .collect::<BTreeSet<_>>()
    };
    let first = source(&names);
    names.reverse();
    assert_eq!(first, source(&names));
    assert_has(
        Vec::from_iter(first).join("\n"),
        &[" TProbeType = \"tProbeType ", "boxed TProbeDot = \"t.probe ", "t_probe_hyphen = \"@t-probe? "],
    );
}

#[test]
fn the_order_of_declarations_and_their_annotations_change_nothing() {
    let note = "<xs:annotation><xs:documentation>Some *prose*.</xs:documentation></xs:annotation>";
    let parts = |note: &str, attributes: [&str; 2]| {
        let attributes = attributes.map(|name| format!("<xs:attribute name='{name}' use='required'/>")).concat();
        [
            format!("<xs:complexType name='A'>{note}{attributes}</xs:complexType>"),
            "<xs:element name='b' type='A'/>".to_owned(),
            "<xs:element name='c' substitutionGroup='b'/>".to_owned(),
        ]
    };
    let (scratch, mut reordered) = (Scratch::default(), parts(note, ["y", "x"]));
    reordered.reverse();
    let (plain, other) =
        (builder(&scratch, &parts("", ["x", "y"]).concat()).build().unwrap(), builder(&scratch, &reordered.concat()));
    assert_has(other.clone().annotations(true).build().unwrap().to_source().unwrap(), &[r"Some \*prose\*."]);
    let other = other.build().unwrap();
    assert_eq!((plain.graph(), plain.to_source().unwrap()), (other.graph(), other.to_source().unwrap()));
    assert_eq!(plain.diff(&other).verdict, Verdict::None);
}

#[test]
fn a_schema_with_qualified_names_as_values_is_written_with_prefixes() {
    // The last argument of `Schema::new`. Under a default namespace, a name in none has no spelling.
    let needs_prefixes = |components: &str| {
        let source = builder(&Scratch::default(), components).build().unwrap().to_source().unwrap();
        source.split("Schema::new").nth(1).unwrap().split(");").next().unwrap().contains("true")
    };
    for components in [
        "<xs:element name='a' type='xs:QName'/>",
        "<xs:attributeGroup name='a'><xs:attribute name='b' type='xs:QName'/></xs:attributeGroup>",
        "<xs:simpleType name='a'><xs:list itemType='xs:QName'/></xs:simpleType>",
        "<xs:simpleType name='a'><xs:restriction base='xs:NOTATION'><xs:enumeration value='b'/></xs:restriction></xs:simpleType>",
        "<xs:complexType name='a'><xs:simpleContent><xs:extension base='xs:QName'/></xs:simpleContent></xs:complexType>",
    ] {
        assert!(needs_prefixes(components), "{components}");
    }
    assert!(!needs_prefixes("<xs:element name='a' type='xs:string' default='xs:QName'/>"));
}

#[test]
fn a_graph_of_format_1_opens_and_a_later_one_is_refused() {
    let stored = qif_tests::checkout("tests/formats/graph-1.json");
    let (bindings, scratch) = (Builder::from_graph(&stored).build().unwrap(), Scratch::default());
    assert_eq!(
        bindings.diff(&Builder::new(qif_tests::checkout("xsd/example/1/gauges.xsd")).build().unwrap()).changes,
        []
    );
    let changed = |from: &str, to: &str| {
        Builder::from_graph(scratch.write("graph.json", bindings.graph().replacen(from, to, 1))).build().unwrap_err()
    };
    assert_has(changed("\"format\": 3", "\"format\": 4, \"new\": 1"), &["format 4", "reads format 1 to 3"]);
    assert_has(changed("xs:token", "xs:nothing"), &["nothing"]);
}

#[test]
fn graphs_of_formats_2_and_3_keep_what_each_added() {
    for (format, construct) in [(2, "open_defaults"), (3, "blocked_substitutes")] {
        let stored = Builder::from_graph(qif_tests::checkout(&format!("tests/formats/graph-{format}.json")));
        let read = Builder::new(qif_tests::checkout(&format!("tests/constructs/{construct}/schema.xsd")));
        assert_eq!(stored.build().unwrap().to_source().unwrap(), read.build().unwrap().to_source().unwrap());
    }
}

#[test]
fn a_part_of_the_profile_that_matches_nothing_is_a_warning() {
    let scratch = Scratch::default();
    assert_has(
        &builder(&scratch, "<xs:element name='QIFDocument'><xs:complexType/></xs:element>").build().unwrap().warnings()
            [0],
        &["match nothing", "the role EDGE"],
    );
    assert_eq!(builder(&scratch, "<xs:element name='Other'/>").build().unwrap().warnings(), [""; 0]);
}

#[test]
fn only_generated_files_are_replaced_or_removed() {
    let (scratch, mut first, mut second) = (Scratch::default(), Files::default(), Files::default());
    ["src/a.rs", "src/old/b.rs"].iter().for_each(|path| first.add(path, "first"));
    ["src/a.rs", "src/c.rs"].iter().for_each(|path| second.add(path, "second"));
    first.write(scratch.path("")).unwrap();
    let own = scratch.write("src/c.rs", "mine");
    assert_has(second.write(scratch.path("")).unwrap_err(), &["c.rs", "not overwritten"]);
    assert_eq!(first.stale(scratch.path("")).len(), 0);

    std::fs::rename(own, scratch.path("src/mine.rs")).unwrap();
    assert_eq!(second.stale(scratch.path("")).len(), 3);
    second.write(scratch.path("")).unwrap();
    assert_eq!(["src/old", "src/mine.rs", "src/c.rs"].map(|path| scratch.path(path).exists()), [false, true, true]);
}

#[test]
fn adding_a_type_to_qif_changes_no_name() {
    let Some(corpus) = Corpus::find() else { return };
    let scratch = Scratch::default();
    scratch.copy(&corpus.path("xsd/3.0"), "xsd", "");
    let root = Builder::new(scratch.path("QIFApplications/QIFDocument.xsd"));
    let old = root.build().unwrap();
    let added = "<xs:complexType name='AaaType'><xs:choice minOccurs='0'><xs:element name='A' type='PointType'/><xs:element name='B' type='AaaType'/></xs:choice></xs:complexType></xs:schema>";
    scratch.write(
        "QIFLibrary/Units.xsd",
        std::fs::read_to_string(scratch.path("QIFLibrary/Units.xsd")).unwrap().replace("</xs:schema>", added),
    );
    let new = root.build().unwrap();
    let lines = |source: String| source.lines().map(str::to_owned).collect::<BTreeSet<_>>();
    assert!(lines(old.to_source().unwrap()).is_subset(&lines(new.to_source().unwrap())));
    assert_eq!(
        old.diff(&new).changes.iter().map(|change| (change.rule, &*change.rust_path)).collect::<Vec<_>>(),
        [("type-added", "Aaa"), ("type-added", "AaaChoice")]
    );
}

#[test]
fn an_included_file_may_have_escapes_in_its_name_and_be_utf_16_without_a_mark() {
    let scratch = Scratch::default();
    let wide = schema("<xs:complexType name='Wide'/>").encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>();
    scratch.write("ma\u{DF} 1.xsd", wide);
    scratch.write("100%25.xsd", schema("<xs:element name='a' type='Wide'/>"));
    let includes = "<xs:include schemaLocation='ma%C3%9F%201.xsd'/><xs:include schemaLocation='100%25.xsd'/>";
    let bindings =
        builder(&scratch, &format!("{includes}<xs:element name='b' substitutionGroup='a'/>")).build().unwrap();
    assert_has(bindings.to_source().unwrap(), &["pub struct Wide"]);
}
