use qif_model::v3_0::QifDocument;
use qif_model::{ReadOptions, Severity};

use crate::{assert_has, plate, read, rules_of};

#[test]
fn what_has_one_meaning_is_repaired_with_one_warning() {
    let name = "<Name>Top flatness</Name>";
    let features = "<FeatureItemIds n=\"1\"><Id>30</Id></FeatureItemIds>";
    for (from, to, rule, words) in [
        ("<Factor>0.001<", "<Factor>1E-3<", "invalid-value", "read as \"0.001\""),
        (">PASS<", ">Pass<", "invalid-value", "read as \"PASS\""),
        (">false<", ">False<", "invalid-value", "read as \"false\""),
        ("<Datums n=\"2\">", "<Datums>", "missing-attribute", "took it from the content"),
        (" idMax=\"139\"", "", "missing-attribute", "idMax"),
        ("<?xml", "\n\n<?xml", "xml-syntax", "before the XML declaration"),
        (name, "<Name>Top flatness</Name><Vendor><Deep id='1'/></Vendor>", "unknown-element", "dropped it"),
        ("<Part id=\"6\"", "<Part id=\"6\" vendor=\"x\"", "unknown-attribute", "its value \"x\""),
        (
            &format!("{name}\n        {features}"),
            &format!("{features}{name}"),
            "element-order",
            "must come before FeatureItemIds",
        ),
    ] {
        let text = plate(&[(from, to)]);
        assert_eq!(QifDocument::from_slice(text.as_bytes()).unwrap_err().rule.as_str(), rule);
        let (document, warnings) = QifDocument::from_slice_with(text.as_bytes(), &ReadOptions::lenient()).unwrap();
        assert_eq!((rules_of(&warnings), warnings[0].severity), (vec![rule], Severity::Warning));
        assert_has(&warnings[0], &["line ", words]);
        assert_eq!(document.to_vec().unwrap(), read(&plate(&[])).to_vec().unwrap(), "{to}");
    }
}

#[test]
fn no_measured_value_is_invented() {
    for to in [
        "<Value>25,412</Value>",
        "<Value/>",
        "<Value>25<b/>412</Value>",
        "<Value>25.412</Value><Value>25.5</Value>",
        "<Value linearunit='inch'>1</Value>",
        "<Value>1e999</Value>",
    ] {
        assert!(
            QifDocument::from_slice_with(plate(&[("<Value>25.412</Value>", to)]).as_bytes(), &ReadOptions::lenient())
                .is_err(),
            "{to}"
        );
    }
    let misspelt = plate(&[("<DefinedAsLimit>false</DefinedAsLimit>", "<DefinedAsLimt>false</DefinedAsLimt>")]);
    assert_has(
        QifDocument::from_slice_with(misspelt.as_bytes(), &ReadOptions::lenient()).unwrap_err(),
        &["lacks the required element DefinedAsLimit"],
    );
}
