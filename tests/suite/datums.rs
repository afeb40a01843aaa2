use qif_tools::datums::Frame;

use crate::{valid, xml, xml_2_0};

fn simple(id: u32, modifier: &str, more: &str) -> String {
    format!(
        "<SimpleDatum><DatumDefinitionId>{id}</DatumDefinitionId><MaterialModifier>{modifier}</MaterialModifier><ReferencedComponent>ACTUAL</ReferencedComponent>{more}</SimpleDatum>"
    )
}

/// The frame of these datums, which must read the same in both releases.
fn frame(datums: &[(&str, String)]) -> String {
    let definitions: String = ["A", "B", "C"]
        .iter()
        .zip(1..)
        .map(|(label, id)| format!("<DatumDefinition id='{id}'><DatumLabel>{label}</DatumLabel></DatumDefinition>"))
        .collect();
    let entries: String = datums
        .iter()
        .map(|(precedence, datum)| {
            format!("<Datum>{datum}<Precedence><PrecedenceEnum>{precedence}</PrecedenceEnum></Precedence></Datum>")
        })
        .collect();
    let body = format!(
        "<DatumDefinitions n='3'>{definitions}</DatumDefinitions><DatumReferenceFrames n='1'><DatumReferenceFrame id='9'><Datums n='3'>{entries}</Datums></DatumReferenceFrame></DatumReferenceFrames>"
    );
    let old = ["<Datums n='3'>", "</Datums>", " n='1'", " n='2'", " n='3'"]
        .iter()
        .fold(body.clone(), |body, newer| body.replace(newer, ""));
    let [new, old] = [xml(&body), xml_2_0(&old)].map(|text| {
        let document = valid(&text);
        let index = document.index();
        Frame::of(&index, index.by_id(9).unwrap()).unwrap().to_string()
    });
    assert_eq!(new, old);
    new
}

#[test]
fn datums_come_in_their_precedence_with_their_modifiers() {
    assert_eq!(
        frame(&[
            ("TERTIARY", simple(3, "MAXIMUM", "")),
            ("PRIMARY", simple(1, "NONE", "")),
            ("SECONDARY", simple(2, "MAXIMUM", ""))
        ]),
        "A|B(M)|C(M)"
    );
    let translation = "<DatumTranslation><DatumTranslationAllowed>true</DatumTranslationAllowed></DatumTranslation><ContactingFeature>true</ContactingFeature>";
    assert_eq!(
        frame(&[
            ("PRIMARY", simple(1, "LEAST", "<DiameterModifier>PD</DiameterModifier>")),
            ("SECONDARY", simple(2, "REGARDLESS", translation))
        ]),
        "A(L)[PD]|B[CF]▷"
    );
}

#[test]
fn a_compound_datum_is_in_the_order_of_its_sequence_numbers() {
    let member = |id: u32, modifier: &str| {
        format!("<Datum>{}<SequenceNumber>{id}</SequenceNumber></Datum>", simple(id, modifier, ""))
    };
    let compound = format!("<CompoundDatum n='2'>{}{}</CompoundDatum>", member(2, "MAXIMUM"), member(1, "NONE"));
    assert_eq!(frame(&[("PRIMARY", compound), ("SECONDARY", simple(3, "NONE", ""))]), "A-B(M)|C");
}
