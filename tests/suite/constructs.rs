//! Compiles the golden file of each construct, and tries it beside xmllint.
//!
//! A line of `cases.txt` is a verdict and a document. `valid` must be written back as it is, `accepted`
//! may be spelled another way, and any other verdict is the rule that the document breaks.

use qif_codegen::Builder;
use qif_codegen::internals::graph::Graph;
use qif_model::{DynamicDocument, Schema};
use qif_tests::instances::cover;
use qif_tests::oracles::{assert_accepted, has, xmllint};
use qif_tests::scratch::Scratch;

use crate::coverage::round_trip;

/// A case with the usual namespaces declared on its root.
fn with_namespaces(case: &str) -> String {
    let end = case.find([' ', '>', '/']).unwrap();
    let default = if case[..case.find('>').unwrap()].contains("xmlns=") { "" } else { " xmlns='urn:test'" };
    let prefixes = "xmlns:t='urn:test' xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'";
    // xmllint takes `xmlns=""` for a namespace when it looks up an `xsi:type`.
    format!("{}{default} {prefixes}{}", &case[..end], case[end..].replacen(" xmlns=\"\" xsi:no", " xsi:no", 1))
}

fn check(name: &str, schema: &'static Schema) {
    let folder = qif_tests::checkout("tests/constructs").join(name);
    let instances =
        cover(&Graph::from_text(&Builder::new(folder.join("schema.xsd")).build().unwrap().graph()).unwrap(), 1);
    assert_eq!(instances.missed, [""; 0]);
    let mut written: Vec<_> = instances.documents.iter().map(|text| round_trip(schema, text)).collect();

    let lines = std::fs::read_to_string(folder.join("cases.txt")).unwrap();
    let cases: Vec<(&str, String)> = lines
        .lines()
        .map(|line| line.split_once(' ').unwrap())
        .map(|(verdict, case)| (verdict, with_namespaces(case)))
        .collect();
    let is_valid = |verdict: &str| matches!(verdict, "valid" | "accepted");
    for (verdict, text) in &cases {
        let checked = DynamicDocument::from_slice(schema, text.as_bytes())
            .and_then(|document| document.validate().into_result().map(|_| document));
        assert_eq!(
            checked.as_ref().err().map(|error| error.rule.as_str()),
            Some(*verdict).filter(|verdict| !is_valid(verdict)),
            "{text}\n{checked:?}"
        );
        written.extend(
            checked.ok().map(
                |document| if *verdict == "valid" { round_trip(schema, text) } else { document.to_vec().unwrap() },
            ),
        );
    }
    if has("xmllint") {
        assert_accepted(&folder.join("schema.xsd"), &written);
        let scratch = Scratch::default();
        let complaints =
            xmllint(&folder.join("schema.xsd"), &scratch.write_all("cases", cases.iter().map(|(_, text)| text)));
        for ((verdict, text), complaints) in cases.iter().zip(complaints) {
            assert_eq!(complaints.is_empty(), is_valid(verdict), "xmllint disagrees on {text}\n{complaints:#?}");
        }
    }
}

macro_rules! constructs {
    ($($name:ident)*) => {
        $(
            #[allow(unreachable_pub)]
            mod $name {
                include!(concat!("../constructs/", stringify!($name), "/golden.rs"));

                #[test]
                fn agrees_with_xmllint() {
                    super::check(stringify!($name), &SCHEMA);
                }
            }
        )*

        #[test]
        fn every_construct_is_compiled() {
            let folders = qif_tests::goldens::folders();
            assert_eq!(folders.iter().map(|folder| folder.file_name().unwrap()).collect::<Vec<_>>(), [$(stringify!($name)),*]);
        }
    };
}

constructs! {
    all anonymous_types awkward_names blocked_substitutes built_in_types choices counted_repeats defaults empty_content
    extension facets groups identity_constraints lists mixed_content namespaces nested_keys nillable no_namespace
    open_defaults open_keys patterns qualified_forms redefinition restriction retyped_values sequences substitution
    unions untyped_attributes untyped_elements wildcards xml_ids
}

#[test]
fn an_idref_must_name_an_id() {
    // xmllint does not check this.
    let document =
        xml_ids::Root::from_slice(with_namespaces("<Root><Node id='a' peers='a b'/></Root>").as_bytes()).unwrap();
    crate::assert_has(document.validate(), &["the IDREF \"b\" names no ID"]);
}

#[test]
fn ids_go_by_the_type_that_a_document_gives() {
    // xmllint checks no IDREF, no ID that is an element, and not how many IDs an element has.
    let errors = |content: &str| {
        let text = with_namespaces(&format!("<Root>{content}</Root>"));
        let report = open_keys::Root::from_slice(text.as_bytes()).unwrap().validate();
        report.errors().map(|error| format!("{}: {}", error.path, error.message)).collect::<Vec<_>>()
    };
    assert_eq!(
        errors("<Plain xsi:type='xs:IDREFS'>a b</Plain><Open t:id='a'><Box><Gauge label='b'/></Box></Open>"),
        [""; 0]
    );
    assert_eq!(errors("<Open t:id='a' t:alias='b'/>"), ["/Root/Open: Open may have only one attribute of the type ID"]);
    assert_eq!(errors("<Free><Box xsi:type='xs:IDREF'>a</Box></Free>"), ["/Root/Free: the IDREF \"a\" names no ID"]);
    assert_eq!(
        errors("<Free xsi:type='xs:ID'>a</Free><Open><Box><Gauge label='a'/></Box></Open>"),
        ["/Root/Open/Box: the ID \"a\" is already used by a Free (/Root/Free)"]
    );
}

#[test]
fn open_xml_within_open_xml_is_read_again_only_up_to_a_limit() {
    let report = |levels: usize| {
        let (start, end) = ("<Open><Root>".repeat(levels), "</Root><Crate t:gauge='1'/></Open>".repeat(levels));
        let text = format!(
            "<Root xmlns='urn:test' xmlns:t='urn:test'>{start}<Free>{}</Free>{end}</Root>",
            "x".repeat(100_000)
        );
        open_keys::Root::from_slice(text.as_bytes()).unwrap().validate()
    };
    assert!(report(4).is_valid());
    assert_eq!(Vec::from_iter(report(6).errors().map(|error| error.rule)), [qif_model::Rule::Limit]);
}

#[test]
fn a_qualified_name_that_is_held_as_text_keeps_its_namespace() {
    let read = |case: &str| untyped_attributes::Root::from_slice(with_namespaces(case).as_bytes()).unwrap();
    for case in ["<Root t:kind='x'/>", "<Root><v:a xmlns:v='urn:v' t:kind='x'/></Root>"] {
        crate::assert_has(String::from_utf8(read(case).to_vec().unwrap()).unwrap(), &["xmlns=\"urn:test\""]);
    }
    let mut root = read("<Root xmlns:a='urn:a' t:kind='a:x'/>");
    root.any_attributes[0].value = "b:x".to_owned();
    crate::assert_has(root.to_vec().unwrap_err(), &["t:kind=\"b:x\" is not allowed"]);
}

#[test]
fn an_element_that_may_occur_no_times_is_refused() {
    // xmllint lets it pass.
    let text = with_namespaces("<Root><A>1</A><G>1</G><G>2</G><Never>1</Never></Root>");
    assert_eq!(sequences::Root::from_slice(text.as_bytes()).unwrap_err().rule, qif_model::Rule::UnknownElement);
}

#[test]
fn an_absent_value_stays_absent_and_has_its_default() {
    let root = defaults::Root::new();
    assert_eq!((root.visible, root.visible_or_default(), root.scale_or_default()), (None, true, 1.into()));
    crate::assert_has(
        String::from_utf8(root.to_vec().unwrap()).unwrap(),
        &["<Root xmlns=\"urn:test\" version=\"2.0\"/>"],
    );
}

#[test]
fn a_derived_value_is_written_with_its_type() {
    use extension::{Cube, Root, Shape};
    use qif_model::OrDerived;
    let mut root = Root::new();
    root.shape.extend(OrDerived::derived(Cube::new("die", 6)));
    assert_eq!((&*root.shape[0].name, root.shape[0].get::<Cube>().unwrap().side), ("die", 6));
    crate::assert_has(String::from_utf8(root.to_vec().unwrap()).unwrap(), &["xsi:type=\"CubeType\""]);
    assert!(OrDerived::<Shape>::derived(Root::new()).is_none());

    root.add_shape(Shape::new("abstract"));
    crate::assert_has(root.to_vec().unwrap_err(), &["ShapeType", "/Root/Shape[2]"]);
}

#[test]
fn open_xml_with_a_fixed_value_has_no_children() {
    // xmllint lets it pass, against cvc-elt.5.2.2.1.
    let text = with_namespaces("<Root><Bound>bound<c/></Bound></Root>");
    assert_eq!(open_defaults::Root::from_slice(text.as_bytes()).unwrap_err().rule, qif_model::Rule::InvalidValue);
}

#[test]
fn a_default_is_read_for_mixed_content_open_xml_and_a_qualified_name() {
    let text = "<Root xmlns='urn:test' xmlns:xs='urn:another'><Note/><Free/><Kind/></Root>";
    let mut root = open_defaults::Root::from_slice(text.as_bytes()).unwrap();
    assert_eq!(root.note.as_ref().unwrap().text.runs, [(0, "none".to_owned())]);
    assert_eq!(root.free.as_ref().unwrap().text(), "free");
    assert_eq!(root.kind, Some(qif_model::QName::new("http://www.w3.org/2001/XMLSchema", "int")));
    assert_eq!(root.of_or_default(), qif_model::QName::new("urn:own", "gauge"));
    root.set_only(qif_model::QName::new("urn:another", "x:name"));
    crate::assert_has(root.to_vec().unwrap_err(), &["x:name is in the namespace \"urn:another\""]);
    root.only = None;
    root.seal.clone_from(&root.note);
    crate::assert_has(root.to_vec().unwrap_err(), &["Seal: expected the text \"sealed\""]);
}

#[test]
fn any_number_of_children_that_fits_nested_counts_is_read() {
    for count in (0..40).chain([30_001]) {
        let text = format!("<Root xmlns='urn:test'>{}</Root>", "<A>1</A>".repeat(count));
        let read = counted_repeats::Root::from_slice(text.as_bytes());
        assert_eq!(read.is_ok(), !matches!(count, 0 | 1 | 2 | 5), "{count}");
        for root in read.iter() {
            assert!(root.iter().all(|round| (3..=4).contains(&round.a.len())));
            assert_eq!(root.iter().map(|round| round.a.len()).sum::<usize>(), count);
        }
    }
}

#[test]
fn xsi_type_chooses_the_member_of_a_union() {
    use retyped_values::{Either, Root};
    let text = "<Root><Either xsi:type='xs:string'>007</Either><Either xsi:type='xs:int'>1</Either></Root>";
    let root = Root::from_slice(with_namespaces(text).as_bytes()).unwrap();
    assert_eq!(root.either, [Either::String("007".into()), Either::Decimal(1.into())]);
}

#[test]
fn keys_hold_in_more_scopes_than_the_matcher_remembers() {
    const DEPTH: usize = 240;
    let unresolved = |wrong_at: usize| {
        let open = (0..DEPTH).map(|level| format!("<Bin><Slot at='{level}'/>"));
        // A bin sees the slots of those inside it, and not that of the one around it.
        let pick = |level: usize| if level == wrong_at { level - 1 } else { (level + 1).min(DEPTH - 1) };
        let close = (0..DEPTH).rev().map(|level| format!("<Bin/><Pick at='{}'/></Bin>", pick(level)));
        let text = with_namespaces(&format!("<Root>{}</Root>", open.chain(close).collect::<String>()));
        let report = nested_keys::Root::validate_slice(text.as_bytes(), &Default::default());
        report.errors().map(|error| (error.rule.as_str(), error.path.matches("/Bin").count())).collect::<Vec<_>>()
    };
    assert_eq!(unresolved(DEPTH), []);
    for level in [1, 100, DEPTH - 1] {
        assert_eq!(unresolved(level), [("unresolved-reference", level + 1)]);
    }
}
