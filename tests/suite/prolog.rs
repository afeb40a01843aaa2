//! The XML declaration, the DOCTYPE with its entities, and namespace declarations.

use std::collections::BTreeSet;
use std::process::Command;

use fastrand::Rng;
use qif_model::v3_0::QifDocument;
use qif_model::{Rule, ValidateOptions};
use qif_tests::announce;
use qif_tests::oracles::{has, outline};
use qif_tests::scratch::Scratch;

use crate::{assert_has, findings, read, written, xml};

fn with_subset(subset: &str, body: &str) -> String {
    format!("<!DOCTYPE QIFDocument [{subset}]>{}", xml(body))
}

fn vendor(inside: &str) -> String {
    format!("<UserDataXML><a xmlns='urn:a'{inside}</a></UserDataXML>")
}

#[test]
fn entities_expand_as_xml_has_it() {
    for (subset, inside, plainly) in [
        ("<!ENTITY a 'x&b;'><!ENTITY b \"y\"><!ENTITY b 'z'>", " k='&a;'>&a;&a;", " k='xy'>xyxy"),
        ("<!ENTITY a \"<b k='&c;'>1</b><!-- &none; -->\"><!ENTITY c '2'>", ">&a;", "><b k='2'>1</b>"),
        ("<!ENTITY q \"'&#34;\">", " k='&q;' l=\"&q;\">&q;", " k='&apos;\"' l='&apos;\"'>'\""),
        ("<!ENTITY a '&#38;#60;&amp;&#13;&#10;'>", " k='&a;'>&a;", " k='&lt;&amp;  '>&lt;&amp;&#13;\n"),
        ("<!ENTITY a ']]'><!ENTITY e ''>", ">&a;>]]&e;>", ">]]&gt;]]&gt;"),
        ("<!ENTITY a 'x'>", "><![CDATA[&a;]]><?p &a;?>", ">&amp;a;<?p &a;?>"),
        ("<!ENTITY % p '<!ENTITY a \"x\">'>%p;", ">&a;", ">x"),
        ("<!ENTITY n 'urn:n'>", "><n:b xmlns:n='&n;'/>", "><n:b xmlns:n='urn:&#110;'/>"),
        ("<!ENTITY lt '&#38;#60;'><!ENTITY unused '<'><!ATTLIST a k CDATA #IMPLIED>", ">&lt;", ">&lt;"),
    ] {
        let document = read(&with_subset(subset, &vendor(inside)));
        assert_eq!(document, read(&xml(&vendor(plainly))), "{subset}");
        assert_eq!(read(&written(&document)), document);
    }
}

#[test]
fn entities_that_xml_forbids_or_that_grow_too_far_are_refused() {
    let doubling = |count: usize, last: &str| -> String {
        let each = (0..count).map(|level| format!("<!ENTITY a{level} '&a{0};&a{0};'>", level + 1));
        each.chain([format!("<!ENTITY a{count} '{last}'>")]).collect()
    };
    for (subset, inside, words) in [
        (doubling(30, "ha"), ">&a0;", "expand to more than the limit of 1048576 bytes"),
        (doubling(30, ""), " k='&a0;'>", "expand to more than the limit"),
        (doubling(50, ""), ">&a0;", "nested deeper than the limit of 40"),
        ("<!ENTITY a '&b;'><!ENTITY b '&a;'>".to_owned(), ">&a;", "refers to itself"),
        ("<!ENTITY a '<b>'>".to_owned(), ">&a;</b>", "not well-formed"),
        ("<!ENTITY a '</b><b>'>".to_owned(), "><b>&a;</b>", "not well-formed"),
        ("<!ENTITY a '&#38;'>".to_owned(), ">&a;amp;", "not well-formed"),
        ("<!ENTITY a '<b/>'>".to_owned(), " k='&a;'>", "not well-formed"),
        ("<!ENTITY % a SYSTEM 'other.dtd'>%a;".to_owned(), ">", "is external"),
        ("<!ATTLIST a k NMTOKEN #IMPLIED>".to_owned(), ">", "DOCTYPE declares attributes"),
    ] {
        assert_has(QifDocument::from_slice(with_subset(&subset, &vendor(inside)).as_bytes()).unwrap_err(), &[words]);
    }
}

#[test]
fn a_finding_has_its_place_in_the_text_as_written() {
    let body = "<Header><Scope>&a;</Scope><Wrong/></Header>&b;<Transforms n='2'><Transform id='1'/></Transforms>";
    let text = with_subset("<!ENTITY a 'one&#10;two'><!ENTITY b '<Unknown/>'>", body);
    let places: Vec<_> =
        findings(&text).iter().map(|finding| (finding.line.unwrap(), finding.column.unwrap())).collect();
    assert_eq!(places, ["<Wrong", "&b;", "<Transforms"].map(|start| (2, body.find(start).unwrap() + 1)));
}

#[test]
fn namespace_names_are_attribute_values() {
    let text = xml(&vendor(
        "><b xmlns='urn:x?a=1&amp;b=&#x22;2&#34;' xmlns:xml='http://www.w3.org/XML/1998/namespace' xml:lang='de'/>",
    ));
    let spelled = text.replace("xsd/qif3", "xsd/&#113;if3");
    assert_eq!(outline(&written(&read(&spelled))), outline(&text));
}

const DECLARATIONS: [&str; 4] = [
    "",
    "<?xml version=\"1.0\"?>",
    "<?xml version = '1.0' encoding='UTF-8' standalone=\"no\" ?>\n",
    "<?xml version='1.0' encoding='UTF-8'?><!-- a - b --><?xml-stylesheet href='a?encoding=b'?>",
];

const DOCTYPES: [&str; 3] =
    ["<!DOCTYPE QIFDocument", "<!DOCTYPE QIFDocument SYSTEM \"none\" ", "<!DOCTYPE q:Other PUBLIC '-//A//B' 'none'"];

const SUBSET: [&str; 11] = [
    "<!ELEMENT a EMPTY>",
    "<!ELEMENT b ( #PCDATA | a | c )* >",
    "<!ELEMENT c (a, (b | d+)?, (a))*>",
    "<!ELEMENT d (#PCDATA)>",
    "<!ATTLIST a k CDATA #IMPLIED l CDATA #REQUIRED>",
    "<!NOTATION n PUBLIC 'p'> <!NOTATION m SYSTEM \"s\">",
    "<!ENTITY u SYSTEM 'none' NDATA n>",
    "<!ENTITY v \"a &#65; &e; ]>\">",
    "<!ENTITY % p '<!ENTITY w \"x\">'> %p;",
    "<!-- <!ATTLIST a k CDATA 'x'> ] -->",
    "<?p ]> ' ?>",
];

const NAMESPACES: [&str; 14] = [
    " xmlns:p='urn:p' p:k='1'",
    " xmlns:q=\"urn:&#112;\" q:k='2'",
    " xmlns:r='urn:r' r:xmlns='1' k='3'",
    " xmlns:xml='http://www.w3.org/XML/1998/namespace'",
    " xml:lang='en'",
    " xmlns=''",
    " xmlns:XML='urn:upper'",
    " xmlns:xml='urn:x'",
    " xmlns:x='http://www.w3.org/XML/1998/namespace'",
    " xmlns='http://www.w3.org/XML/1998/namespace'",
    " xmlns:xmlns='http://www.w3.org/2000/xmlns/'",
    " xmlns:y='http://www.w3.org/2000/&#120;mlns/'",
    " xmlns='http://www.w3.org/2000/xmlns/'",
    " xmlns:z=''",
];

fn spoilt(text: &str, rng: &mut Rng) -> String {
    const PIECES: [&str; 20] =
        [" ", "\n", "'", "\"", "<", ">", "&", "%", ";", "#", "-", "?", "!", "[", "]", "(", ")", "|", ":", "x"];
    let (mut text, at) = (text.to_owned(), rng.usize(..=text.len()));
    let end = text.len().min(at + [0, 1, 1, 1, 5][rng.usize(..5)]);
    text.replace_range(at..end, if at == end || rng.bool() { PIECES[rng.usize(..PIECES.len())] } else { "" });
    text
}

fn random_document(rng: &mut Rng) -> String {
    let some = |rng: &mut Rng, pieces: &[&str]| -> String {
        let chosen: BTreeSet<usize> = (0..rng.usize(..3)).map(|_| rng.usize(..pieces.len())).collect();
        chosen.into_iter().map(|at| pieces[at]).collect()
    };
    let allowed = if rng.u8(..4) == 0 { NAMESPACES.len() } else { 7 };
    let mut parts = [
        DECLARATIONS[rng.usize(..DECLARATIONS.len())].to_owned(),
        DOCTYPES[rng.usize(..DOCTYPES.len())].to_owned() + "[",
        some(rng, &SUBSET),
        "<!ENTITY e '<i k=\"&f;\">&#38;#60;</i>'><!ENTITY f 'g'>] >".to_owned(),
        some(rng, &NAMESPACES[..allowed]),
    ];
    if let Some(part) = parts.get_mut(rng.usize(..6)) {
        *part = spoilt(part, rng);
    }
    parts[..4].concat() + &xml(&vendor(&format!("><b{}>&e;</b>", parts[4])))
}

/// Whether we refuse it on purpose: for an encoding, a default or an entity that we cannot know.
fn is_stated_limit(text: &str, why: &str) -> bool {
    let may_declare_elsewhere = text.contains(" SYSTEM \"") || text.contains(" PUBLIC '") || text.contains("%p");
    let is_undeclared = why.contains("nor declared in the DOCTYPE") || why.contains("the parameter entity");
    why.contains("which is not supported")
        || why.contains("DOCTYPE declares attributes")
        || (may_declare_elsewhere && is_undeclared)
}

/// Whether it has one of the faults that xmllint lets pass although XML 1.0 does not.
fn slips_past_xmllint(text: &str) -> bool {
    let (head, _) = text.split_once('[').unwrap_or_default();
    let lacks_space = text.split_once("<!DOCTYPE").is_some_and(|(_, name)| !name.starts_with([' ', '\n']));
    let others = ["'UTF-8'standalone", "\"1.\"", "'1.'", "NDATA >", "NDATA  >", "NDATA \n>"];
    lacks_space || head.ends_with('>') || others.iter().any(|fault| text.contains(fault))
}

/// What xmllint calls an error although it is none of well-formedness, or does not touch an element or attribute.
fn is_remark(complaint: &str) -> bool {
    [
        "is not a valid URI",
        "Invalid URI",
        "Fragment not allowed",
        "colons are forbidden",
        "is not XML Namespace compliant",
    ]
    .iter()
    .any(|remark| complaint.contains(remark))
}

/// `QIF_PROLOGS` says how many documents to try.
#[test]
fn xmllint_agrees_on_what_is_well_formed() {
    if !has("xmllint") {
        return;
    }
    let count = std::env::var("QIF_PROLOGS").map_or(3000, |count| count.parse().unwrap());
    let (scratch, mut rng) = (Scratch::default(), Rng::with_seed(14));
    let texts: Vec<String> = (0..count).map(|_| random_document(&mut rng)).collect();
    let (mut well_formed, mut limited, mut disagreements) = (0, 0, Vec::new());
    for (batch, texts) in texts.chunks(1000).enumerate() {
        let paths = scratch.write_all(&batch.to_string(), texts);
        // A fault inside an entity is told without its file, so one that is not there marks the end of each.
        let arguments = paths.iter().flat_map(|path| [path.clone(), scratch.path("no-such-file")]);
        let output = Command::new("xmllint").args(["--nonet", "--noout", "--noent"]).args(arguments).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        let said: Vec<&str> = said.split("no-such-file").collect();
        assert_eq!(said.len(), texts.len() + 1);
        for (text, said) in texts.iter().zip(said) {
            let theirs = said.replace("validity error :", "");
            // A line feed in a name may split a message.
            let mut complaints = theirs.split("error :").skip(1).map(|said| said.lines().take(2).collect::<String>());
            let theirs = complaints.find(|complaint| !is_remark(complaint));
            let report = QifDocument::validate_slice(text.as_bytes(), &ValidateOptions::default());
            let ours =
                report.errors().find(|finding| matches!(finding.rule, Rule::XmlSyntax | Rule::Encoding | Rule::Limit));
            match (&theirs, ours) {
                (None, None) => well_formed += 1,
                (Some(_), Some(_)) => {}
                (None, Some(ours)) if is_stated_limit(text, &ours.message) || slips_past_xmllint(text) => limited += 1,
                _ => {
                    disagreements.push(format!("{text}\nxmllint: {theirs:?}\nwe: {:?}", ours.map(ToString::to_string)))
                }
            }
        }
    }
    announce(&format!(
        "spoilt prologs: {count}, of which {well_formed} are well-formed and {limited} more pass xmllint alone"
    ));
    assert!(
        disagreements.is_empty(),
        "{} differ:\n{}",
        disagreements.len(),
        disagreements[..disagreements.len().min(12)].join("\n\n")
    );
    assert!(well_formed > count / 5 && well_formed < count * 4 / 5 && limited < count / 20);
}
