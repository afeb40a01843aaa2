//! The list of characteristics, and what the drawing says of each.

use std::collections::{BTreeSet, HashMap};

use qif_codegen::internals::graph::Graph;
use qif_model::{AnyDocument, DynamicDocument, Id, Index, Schema};
use qif_tests::corpus::Corpus;
use qif_tests::instances::{cover, cover_below};
use qif_tools::characteristics::{Callout, Characteristic, list};

use crate::{assert_has, plate, read};

fn listed(changes: &[(&str, &str)]) -> Vec<Characteristic> {
    list(&read(&plate(changes)).index()).unwrap()
}

/// The plate with a fifth nominal, which has no item.
fn callout_of(kind: &str, definition: &str, nominal: &str, more: &[(&str, &str)]) -> Callout {
    let name = format!("{kind}Characteristic");
    let definition = format!("<{name}Definition id='44'>{definition}</{name}Definition></CharacteristicDefinitions>");
    let nominal = format!(
        "<{name}Nominal id='54'><CharacteristicDefinitionId>44</CharacteristicDefinitionId>{nominal}</{name}Nominal></CharacteristicNominals>"
    );
    let changes = [("</CharacteristicDefinitions>", &*definition), ("</CharacteristicNominals>", &nominal)];
    let last = listed(&[&changes, more].concat()).pop().unwrap();
    assert_eq!((last.nominal_id, last.item_id), (Some(Id(54)), None));
    last.callout
}

#[test]
fn every_nominal_of_the_nist_models_has_the_callout_that_was_worked_out_for_it() {
    let Some(corpus) = Corpus::find() else { return };
    let mut found = HashMap::new();
    for path in qif_tests::corpus::files(&corpus.path("samples/3.0/NISTmodels"), "qif") {
        let document = AnyDocument::from_path(&path).unwrap();
        let index = document.index();
        let all = list(&index).unwrap();
        assert_eq!(all.len(), index.root().find("Characteristics/CharacteristicNominals").unwrap().children().len());
        for one in all {
            assert!(
                one.callout.marks.is_empty()
                    && one.callout.to_ascii().is_ascii()
                    && !one.callout.to_string().contains('?'),
                "{one:?}"
            );
            found.insert(
                format!("{}\t{}", path.file_name().unwrap().display(), one.nominal_id.unwrap()),
                one.callout.to_string(),
            );
        }
    }
    let expected: Vec<_> =
        include_str!("../callouts.tsv").lines().skip(1).map(|line| line.rsplit_once('\t').unwrap()).collect();
    assert_eq!((found.len(), expected.len()), (120, 48));
    for (nominal, callout) in expected {
        assert_eq!(found[nominal], callout, "{nominal}");
    }
}

#[test]
fn every_generated_definition_has_a_callout() {
    let releases: [(&str, &Schema, usize); 2] = [
        (include_str!("../../xsd/2.0/graph.json"), &qif_model::v2_0::SCHEMA, 46),
        (include_str!("../../xsd/3.0/graph.json"), &qif_model::v3_0::SCHEMA, 73),
    ];
    for (graph, schema, count) in releases {
        let graph = Graph::from_text(graph).unwrap();
        let root = graph.elements.keys().find(|name| name.ends_with(":Characteristics")).unwrap();
        let whole = cover_below(&graph, root, 23952).into_iter().map(|(_, text)| text);
        let (mut kinds, mut marked) = (BTreeSet::new(), BTreeSet::new());
        for text in cover(&graph, 23952)
            .documents
            .into_iter()
            .chain(whole)
            .filter(|text| text.contains("CharacteristicDefinition"))
        {
            let document = DynamicDocument::from_slice(schema, text.as_bytes()).unwrap();
            let index = Index::of(document.root());
            for definition in index.root().descendants().filter(|node| node.is_a("CharacteristicDefinitionBaseType")) {
                let callout = Callout::of(&index, definition).unwrap();
                assert!(!(callout.symbol.is_empty() && callout.text.is_empty()), "{text}");
                kinds.insert(definition.type_name());
                // The instances' references name nothing.
                let unshown = callout.marks.iter().filter(|mark| !mark.contains("Id"));
                marked.extend(unshown.map(|mark| mark.split(' ').next().unwrap().to_owned()));
            }
        }
        assert_eq!((kinds.len(), marked), (count, BTreeSet::new()));
    }
}

#[test]
fn dimensions_are_written_as_on_a_drawing() {
    let tolerance = |most: &str, least: &str, is_limit: bool| {
        let number =
            |name, number: &str| if number.is_empty() { String::new() } else { format!("<{name}>{number}</{name}>") };
        format!(
            "<Tolerance>{}{}<DefinedAsLimit>{is_limit}</DefinedAsLimit></Tolerance>",
            number("MaxValue", most),
            number("MinValue", least)
        )
    };
    let (fit, target) = (
        "<LimitsAndFitsSpecification zoneVariance='HOLE'><FormVariance>H</FormVariance><Grade>7</Grade></LimitsAndFitsSpecification>",
        "<TargetValue>25</TargetValue>",
    );
    let modifiers = "<EnvelopeRequirement>true</EnvelopeRequirement><DimensionModifiers><DeterminationModifier>GG</DeterminationModifier></DimensionModifiers>";
    let cases = [
        ("Width", tolerance("0.20", "-0.1", false), target, "25 +0.20/-0.1"),
        ("SphericalRadius", tolerance("25.1", "24.9", true), target, "SR24.9–25.1"),
        ("Radius", tolerance("3", "", true) + "<ControlledRadius>true</ControlledRadius>", "", "CR3 MAX"),
        ("Diameter", fit.to_owned(), target, "⌀25 H7"),
        ("Diameter", format!("{modifiers}{fit}"), target, "⌀25 H7 (GG) Ⓔ"),
        ("Depth", tolerance("0.1", "-0.1", false), "", "↧? ±0.1"),
        (
            "Length",
            "<DimensionType>BASIC_OR_TED</DimensionType><NonTolerance>MEASURED</NonTolerance>".to_owned(),
            target,
            "[25]",
        ),
        ("Length", tolerance("0.1", "-0.1", false), "<TargetValue decimalPlaces='2'>10</TargetValue>", "10.00 ±0.1"),
        ("Length", tolerance("0.1", "-0.1", false), "<TargetValue>25.399999999999999</TargetValue>", "25.4 ±0.1"),
        ("Length", tolerance("0.1", "-0.1", false), "<TargetValue linearUnit='inch'>0.5</TargetValue>", "12.7 ±0.1"),
    ];
    for (kind, definition, nominal, expected) in cases {
        assert_eq!(callout_of(kind, &definition, nominal, &[]).to_string(), expected);
    }
}

#[test]
fn a_frame_has_its_segments_and_modifiers_and_can_be_spelled() {
    let zone = "<MaterialCondition>MAXIMUM</MaterialCondition><ZoneShape><DiametricalZone/></ZoneShape>";
    let second = format!(
        "<SecondCompositeSegmentPositionDefinition><ToleranceValue>0.10</ToleranceValue>{zone}</SecondCompositeSegmentPositionDefinition>"
    );
    let first = "<FreeState>true</FreeState><ToleranceValue>0.5</ToleranceValue><DatumReferenceFrameId>4</DatumReferenceFrameId>";
    let callout = callout_of(
        "Position",
        &format!("{first}{zone}<ProjectedToleranceZoneValue>25</ProjectedToleranceZoneValue>{second}"),
        "",
        &[],
    );
    assert_eq!(callout.to_string(), "⌖ ⌀0.5 Ⓜ Ⓟ 25 Ⓕ | A | B Ⓜ; ⌀0.10 Ⓜ");
    assert_eq!(callout.to_ascii(), "POSITION DIA 0.5 (M) (P) 25 (F) | A | B (M); DIA 0.10 (M)");

    let unequal = "<ToleranceValue>0.5</ToleranceValue><OuterDisposition>0.1</OuterDisposition><Extent><ExtentEnum>ALL_AROUND</ExtentEnum></Extent>";
    assert_eq!(callout_of("SurfaceProfile", unequal, "", &[]).to_string(), "⌓ 0.5 Ⓤ 0.1 ALL AROUND");
}

#[test]
fn a_thread_has_its_designation() {
    let threads = [
        ("<Diameter>8</Diameter>", "M", "EXT_6G", "<ThreadDensity>0.8</ThreadDensity>", "M8×1.25-6g"),
        (
            "<Diameter>10</Diameter>",
            "M",
            "6H",
            "<LeftHanded>true</LeftHanded><ThreadDensity>0.6667</ThreadDensity>",
            "M10×1.5-6H-LH",
        ),
        ("<Diameter>0.25</Diameter>", "UNC", "2B", "<ThreadDensity>20</ThreadDensity>", "0.25-20 UNC-2B"),
    ];
    for (diameter, series, class, rest, expected) in threads {
        let thread = format!(
            "<ThreadSpecifications n='1'><ThreadSpecification><SingleLeadSpecification id='7'>{diameter}<ThreadSeries><ThreadSeriesEnum>{series}</ThreadSeriesEnum>\
             </ThreadSeries><ThreadToleranceClass><ThreadClassEnum>{class}</ThreadClassEnum></ThreadToleranceClass>{rest}</SingleLeadSpecification>\
             </ThreadSpecification></ThreadSpecifications><Product>"
        );
        let callout =
            callout_of("Thread", "<ThreadSpecificationId>7</ThreadSpecificationId>", "", &[("<Product>", &thread)]);
        assert_eq!(callout.to_string(), expected);
    }
}

#[test]
fn what_cannot_be_shown_is_marked() {
    let broken = listed(&[
        ("<DatumReferenceFrameId>4<", "<DatumReferenceFrameId>77<"),
        ("<CharacteristicDefinitionId>40<", "<CharacteristicDefinitionId>78<"),
    ]);
    assert_has(&broken[3].callout, &["⌖ ⌀0.1 Ⓜ {", "77"]);
    assert_has(&broken[0].callout, &["{", "78"]);
    let rounded = listed(&[("<TargetValue>6<", "<TargetValue decimalPlaces='1'>6.04<")]);
    assert_eq!(
        (&*rounded[2].callout.to_string(), &*rounded[2].remarks),
        ("⌀6.0 +0.06/0", "TargetValue is 6.04 before rounding")
    );
}
