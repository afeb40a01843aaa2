use qif_model::v3_0::*;
use qif_model::{AnyDocument, Limits, ReadOptions, Rule, ValidateOptions, WriteOptions};

use crate::{assert_has, findings, plate, read, written, xml};

/// Documents of exactly this depth, in each way that QIF can nest.
fn nested(depth: usize) -> [String; 3] {
    let nest = |open: &str, inside: &str, close: &str, count: usize| {
        [&open.repeat(count), inside, &close.repeat(count)].concat()
    };
    let rules = |condition: String| {
        xml(&format!(
            "<Rules><FeatureRules><MaxFeatureRules n='1'><IfThenFeatureRule>{condition}</IfThenFeatureRule></MaxFeatureRules></FeatureRules></Rules>"
        ))
    };
    [
        rules(nest("<Not>", "<FeatureIsDatum/>", "</Not>", depth - 6)),
        xml(&format!("<Plan><OrderedPlanRoot><Steps n='1'>{}</Steps></OrderedPlanRoot></Plan>", {
            let step = |inside: &str| {
                format!("<NumberedPlanElement><SequenceNumber>1</SequenceNumber>{inside}</NumberedPlanElement>")
            };
            step(&nest(
                "<UnorderedActionGroup><Steps n='1'>",
                "<Halt/>",
                "</Steps></UnorderedActionGroup>",
                (depth - 6) / 2,
            ))
        })),
        xml(&format!("<UserDataXML>{}</UserDataXML>", nest("<a xmlns='urn:a'>", "", "</a>", depth - 2))),
    ]
}

#[test]
fn the_deepest_document_needs_no_more_than_2_mib_of_stack() {
    let work = || {
        for text in nested(Limits::default().depth) {
            let document = read(&text);
            assert_eq!((document.validate().to_string(), findings(&text)), (String::new(), Vec::new()));
            assert_eq!(QifDocument::from_slice(&document.to_vec().unwrap()).unwrap(), document.clone());
            assert!(format!("{document:?}").len().min(serde_json::to_string(&document).unwrap().len()) > 1000);
            // The careful pass has larger frames.
            assert_eq!(findings(&text.replace("0b6f3c1e", "x")).len(), 1);
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_deeper_document_is_refused_by_reader_and_writer() {
    for text in nested(258).into_iter().chain(nested(100_000)) {
        assert_has(QifDocument::from_slice(text.as_bytes()).unwrap_err(), &["deeper than the limit of 256"]);
    }
    let mut options = WriteOptions::default();
    options.limits.depth = 20;
    nested(22).iter().for_each(|text| assert_eq!(read(text).to_vec_with(&options).unwrap_err().rule, Rule::Limit));
}

#[test]
fn size_attributes_and_findings_are_limited() {
    let mut options = ReadOptions::default();
    options.limits.bytes = 1000;
    assert_has(
        QifDocument::from_reader_with(std::io::repeat(b' '), &options).unwrap_err(),
        &["larger than the limit of 1000 bytes"],
    );
    assert_eq!(QifDocument::from_path_with("examples/plate.qif", &options).unwrap_err().rule, Rule::Limit);

    let attributes: String = (0..2000).map(|number| format!(" a{number}='1'")).collect();
    assert_has(
        QifDocument::from_slice(xml(&format!("<Header{attributes}/>")).as_bytes()).unwrap_err(),
        &["limit of 1024"],
    );

    let mut options = ValidateOptions::default();
    options.read.limits.findings = 3;
    for faulty in [
        plate(&[]).replace("<Value>", "<Value>x"),
        plate(&[]).replace("<CharacteristicItemId>", "<CharacteristicItemId>9"),
    ] {
        let report = AnyDocument::validate_slice(faulty.as_bytes(), &options);
        assert_eq!((report.findings.len(), report.findings[3].rule, report.is_valid()), (4, Rule::Limit, false));
    }
}

#[test]
fn values_stay_small_and_can_cross_threads() {
    fn size<T: std::fmt::Debug + Clone + PartialEq + Send + Sync>() -> usize {
        size_of::<T>()
    }
    assert_eq!((size::<Point>(), size::<qif_model::Decimal>(), size::<AnyCharacteristicMeasurement>()), (32, 16, 16));
    for schema in [&SCHEMA, &qif_model::v2_0::SCHEMA] {
        let (name, bytes) = qif_runtime::table::largest_type(schema);
        assert!(bytes <= 2048, "{name} takes {bytes} bytes");
    }
}

#[test]
fn a_long_namespace_is_not_copied_for_each_of_many_elements() {
    let vendor = |length: usize| {
        xml(&format!("<UserDataXML><a xmlns='urn:{}'>{}</a></UserDataXML>", "x".repeat(length), "<b/>".repeat(5000)))
    };
    assert_eq!(written(&read(&vendor(90))).matches("<b/>").count(), 5000);
    assert_eq!(QifDocument::from_slice(vendor(1000).as_bytes()).unwrap_err().rule, Rule::Limit);
}
