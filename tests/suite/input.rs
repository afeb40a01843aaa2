//! Files as editors and machines write them.

use qif_model::v3_0::QifDocument;
use qif_model::{AnyDocument, DocumentSet, ReadOptions, Rule, Severity, ValidateOptions};
use qif_tests::corpus::{Corpus, files};
use qif_tests::large;
use qif_tests::oracles::outline;
use qif_tests::scratch::Scratch;
use qif_tools::results::{Verdict, parts, rows};

use crate::{assert_has, findings, plate, read, rules_of, written, xml};

fn refusal(text: &str) -> qif_model::Error {
    QifDocument::from_slice(text.as_bytes()).unwrap_err()
}

#[test]
fn each_input_case_has_its_right_result() {
    let Some(corpus) = Corpus::with(&["qif/cases/input"]) else { return };
    let paths = files(&corpus.path("cases/input"), "qif");
    assert_eq!(paths.len(), 16);
    for path in paths {
        let text = std::fs::read_to_string(&path).unwrap();
        let report = QifDocument::validate_path(&path, &ValidateOptions::default()).unwrap();
        let rules = rules_of(&report.findings);
        let survives = |piece: &str| assert_has(written(&read(&written(&read(&text)))), &[piece]);
        let mended_is = |slip: &str, meant: &str| {
            assert!(text.contains(slip));
            let (document, _) = QifDocument::from_path_with(&path, &ReadOptions::lenient()).unwrap();
            assert_eq!(document, read(&text.replace(slip, meant)));
        };
        match path.file_stem().unwrap().to_str().unwrap() {
            "misspelt-unit" => mended_is("PMILinearunit", "PMILinearUnit"),
            "misspelt-limit" => mended_is("Minvalue", "MinValue"),
            "foreign-xsi-type" => {
                survives("xsi:type=\"s:Rework\"");
                assert_eq!(rules, ["invalid-type"]);
            }
            "stylesheet-read-as-declaration" | "stylesheet-refused" => survives("Ø25 ±0.1 µm"),
            "pi-moved" => {
                survives("<?begin-approved?>\n<?pagebreak?>\n<?end-approved?>\n<QIFDocument");
                survives("</QIFDocument>\n<?xml-stylesheet");
            }
            "dtd-entity" => survives("<Description>Acme<"),
            "attr-named-xmlns" => survives("s:xmlns=\"1\""),
            "dtd-hidden-attlist" => assert_has(refusal(&text), &["DOCTYPE declares attributes"]),
            "dtd-garbage" | "decl-no-space" => assert_eq!(refusal(&text).rule, Rule::XmlSyntax),
            "double-overflow" => assert_eq!(rules, ["number-out-of-range"]),
            // A system that ignores case finds the file as it is spelled.
            "other-case" if !path.with_file_name("Plan.qif").exists() => assert_eq!(rules, ["link-spelling"]),
            "other-case" | "dtd-comment-attlist" | "fragment" | "Plan" => assert_eq!(rules, [""; 0]),
            other => panic!("{other} has no test"),
        }
        let is_faulty = ["misspelt", "foreign", "hidden", "garbage", "no-space"]
            .iter()
            .any(|name| path.to_string_lossy().contains(name));
        assert_eq!(report.is_valid(), !is_faulty, "{}", path.display());
    }
}

#[test]
fn a_vendors_xml_is_kept_whatever_validation_says_of_it() {
    for (inside, rule) in [
        ("<s:Job xmlns:s='urn:s' xsi:type='s:Rework'><s:Step/></s:Job>", "invalid-type"),
        ("<s:Job xmlns:s='urn:s' xsi:type='nowhere:Rework'/>", "invalid-type"),
        (
            "<s:Job xmlns:s='urn:s' xmlns:x='http://www.w3.org/2001/XMLSchema' xsi:type='x:int'>many</s:Job>",
            "invalid-value",
        ),
        ("<s:Job xmlns:s='urn:s'><QIFDocument versionQIF='3.0.0' idMax='1'/></s:Job>", "missing-element"),
        ("<Job xmlns=''>7</Job>", "unknown-element"),
        ("<Job>7</Job>", "unknown-element"),
    ] {
        let text = xml(&format!("<UserDataXML>{inside}</UserDataXML>"));
        let (document, warnings) = QifDocument::from_slice_with(text.as_bytes(), &ReadOptions::lenient()).unwrap();
        assert_eq!((&document, &warnings[..]), (&read(&text), &[][..]));
        assert_eq!(outline(&written(&document)), outline(&text));
        assert_eq!(
            (rules_of(&findings(&text)), rules_of(&document.validate().findings)),
            (vec![rule], vec![rule]),
            "{inside}"
        );
    }
}

#[test]
fn a_vendors_xml_keeps_the_declarations_that_its_values_may_need() {
    let declared = "xmlns:s='urn:s' xmlns:w='urn:w' xmlns:w-2='urn:w2' xmlns:unused='urn:u' versionQIF";
    for (inside, uri) in
        [("k='a[1-w:b]'>", "urn:w"), ("ignorable='w'>", "urn:w"), (">w<!-- -->:a", "urn:w"), (">1-w-2:a", "urn:w2")]
    {
        let out = written(&read(
            &xml(&format!("<UserDataXML><s:a {inside}</s:a></UserDataXML>")).replace("versionQIF", declared),
        ));
        assert!(out.contains(&format!("\"{uri}\"")) && !out.contains("unused"), "{out}");
    }
    for default in ["urn:d", ""] {
        let text = xml("<UserDataXML><s:a xmlns:s='urn:s' kind='T'/></UserDataXML>");
        let text = ["Q", "U"].iter().fold(text, |text, first| {
            text.replace(&format!("<{first}"), &format!("<q:{first}"))
                .replace(&format!("</{first}"), &format!("</q:{first}"))
        });
        let out = written(&read(&text.replace("xmlns=", &format!("xmlns='{default}' xmlns:q="))));
        assert_has(out, &[&format!("<s:a xmlns:s=\"urn:s\" xmlns=\"{default}\"")]);
    }
}

#[test]
fn a_double_beyond_the_range_is_read_with_a_warning() {
    let with = |value: &str| xml(&format!("<Attributes n='1'><AttributeD3 name='a' value='{value}'/></Attributes>"));
    let huge = format!("1{} 0 0", "0".repeat(400));
    for (value, read_as) in
        [("1 1e400 2", "1 INF 2"), ("-1.5E+999 0 0", "-INF 0 0"), ("0 0 1e-400", "0 0 0"), (&huge, "INF 0 0")]
    {
        let (document, warnings) =
            QifDocument::from_slice_with(with(value).as_bytes(), &ReadOptions::default()).unwrap();
        assert_eq!((document, rules_of(&warnings)), (read(&with(read_as)), vec!["number-out-of-range"]));
        assert_eq!(findings(&with(value))[0].severity, Severity::Warning);
    }
    assert_eq!(findings(&with("0.000000e999 4.9e-324 -INF")), []);
    assert_eq!(refusal(&with("1e400 Infinity 0")).rule, Rule::InvalidValue);
}

fn linking(uri: &str) -> String {
    let qp_id = "<QPId>0b6f3c1e-5a52-4d0e-9c57-7e21d4a80001</QPId>";
    xml(&format!(
        "<ExternalQIFReferences n='1'><ExternalQIFDocument id='1'>{qp_id}<URI>{uri}</URI></ExternalQIFDocument></ExternalQIFReferences>"
    ))
}

#[test]
#[cfg(target_os = "linux")]
fn a_link_finds_the_one_file_that_fits_it() {
    let folder = Scratch::default();
    for name in ["Plans/Größe 1.QIF", "Part#2.qif", "two.qif", "TWO.qif", "Part/other.qif"] {
        folder.write(name, xml(""));
    }
    for (uri, found, rules) in [
        (r".\plans\GRÖßE%201.qif#top", Some("Plans/Größe 1.QIF"), &["link-spelling"][..]),
        ("Plans/Größe 1.QIF#top", Some("Plans/Größe 1.QIF"), &[]),
        ("Part#2.qif", Some("Part#2.qif"), &[]),
        ("Part%232.qif#a", Some("Part#2.qif"), &[]),
        ("two.qif", Some("two.qif"), &[]),
        ("#here", None, &[]),
        ("Two.qif", None, &["external-document-missing"]),
        ("three.qif", None, &["external-document-missing"]),
    ] {
        let path = folder.write("from.qif", linking(uri));
        let set = DocumentSet::<AnyDocument>::open(&path).unwrap();
        let linked = set.documents().nth(1).map(|(name, _)| name.unwrap().to_owned());
        assert_eq!(
            (linked, &rules_of(set.findings())[..]),
            (found.map(|name| folder.path(name).canonicalize().unwrap()), rules),
            "{uri}"
        );
        assert_eq!(rules_of(&AnyDocument::validate_path(&path, &ValidateOptions::default()).unwrap().findings), rules);
    }
}

#[test]
fn a_document_that_many_links_name_is_opened_once() {
    struct Counting(std::sync::atomic::AtomicUsize, String);
    impl qif_model::Resolver for Counting {
        fn locate(&self, _: &qif_model::Link, _: Option<&std::path::Path>) -> std::io::Result<std::path::PathBuf> {
            Ok("links.qif".into())
        }
        fn open(&self, _: &std::path::Path) -> std::io::Result<Box<dyn std::io::Read + '_>> {
            self.0.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
            Ok(Box::new(self.1.as_bytes()))
        }
    }
    let resolver = std::sync::Arc::new(Counting(0.into(), large::links(50)));
    let mut options = ValidateOptions::default();
    options.resolver = resolver.clone();
    assert_eq!(QifDocument::validate_slice(resolver.1.as_bytes(), &options).findings, []);
    assert_eq!(resolver.0.load(std::sync::atomic::Ordering::Relaxed), 1);
}

#[test]
fn names_are_limited_well_above_real_ones() {
    assert_has(refusal(&large::long_name(103)), &["longer than the limit of 1024 bytes"]);
    assert_has(refusal(&large::long_uri(1021)), &["longer than the limit of 1024 bytes"]);
    assert_eq!(refusal(&xml(&format!("<Header {}='1'/>", "a".repeat(1025)))).rule, Rule::Limit);
    assert_eq!(findings(&large::long_uri(1020)), []);
    assert_eq!(rules_of(&findings(&large::long_name(102))), ["unknown-element"]);
    let many = large::namespaces(1000);
    assert_eq!((findings(&many), outline(&written(&read(&many)))), (Vec::new(), outline(&many)));
}

#[test]
fn a_number_of_any_length_is_kept_and_a_very_long_one_gets_no_verdict() {
    let long = large::digits(50_000);
    assert_has(written(&read(&long)), &[&format!("25.412{}<", "7".repeat(50_000))]);
    assert_eq!(parts(&read(&long).index())[0].verdict, Verdict::Incomplete);
    let with_digits = |count: usize| plate(&[("25.412", &format!("25.412{}", "7".repeat(count - 5)))]);
    assert_eq!(parts(&read(&with_digits(500)).index())[0].verdict, Verdict::Pass);
    let document = read(&with_digits(501));
    assert_eq!(parts(&document.index())[0].verdict, Verdict::Incomplete);
    assert!(rows(&document.index()).iter().any(|row| row.reason.contains("limit of 500")));
}
