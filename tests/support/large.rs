//! Valid 3.0 documents of any size, laid out as the published samples are.

use std::fmt::Write;

use fastrand::Rng;

fn document(id_max: usize, body: &str) -> String {
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<QIFDocument xmlns=\"http://qifstandards.org/xsd/qif3\" versionQIF=\"3.0.0\" idMax=\"{id_max}\">\n  \
         <QPId>0b6f3c1e-5a52-4d0e-9c57-7e21d4a80000</QPId>\n{body}</QIFDocument>\n"
    )
}

/// `count` elements in a list, indented by `depth`. Lines of `item` that start with a tab are indented further.
pub(crate) fn list(name: &str, depth: usize, count: usize, mut item: impl FnMut(usize) -> String) -> String {
    let indent = "  ".repeat(depth);
    let mut out = format!("{indent}<{name} n=\"{count}\">\n");
    for number in 0..count {
        item(number).lines().for_each(|line| writeln!(out, "{indent}  {}", line.replace('\t', "  ")).unwrap());
    }
    out + &format!("{indent}</{name}>\n")
}

/// Many small elements: parts with 100 measured diameters each.
pub fn results(bytes: usize) -> String {
    const SIZES: usize = 100;
    let (mut random, parts) = (Rng::with_seed(1), (bytes / (SIZES * 335)).max(1));
    let link = |kind: &str, first_id: usize, inside: &dyn Fn(usize) -> String| {
        list(&format!("Characteristic{kind}s"), 2, SIZES, |n| {
            format!(
                "<DiameterCharacteristic{kind} id=\"{}\">\n{}\n</DiameterCharacteristic{kind}>",
                first_id + n,
                inside(n)
            )
        })
    };
    let mut body = "  <StandardsDefinitions n=\"1\"><Standard id=\"1\"><Organization><StandardsOrganizationEnum>ISO</StandardsOrganizationEnum>\
                    </Organization><Designator>1101</Designator></Standard></StandardsDefinitions>\n  <Characteristics>\n    <FormalStandardId>1</FormalStandardId>\n"
        .to_owned();
    body += &link("Definition", 100, &|_| {
        "\t<Tolerance><MaxValue>0.1</MaxValue><MinValue>-0.1</MinValue><DefinedAsLimit>false</DefinedAsLimit></Tolerance>".to_owned()
    });
    body += &link("Nominal", 200, &|n| {
        format!(
            "\t<CharacteristicDefinitionId>{}</CharacteristicDefinitionId>\n\t<TargetValue>10</TargetValue>",
            100 + n
        )
    });
    body += &link("Item", 300, &|n| {
        format!("\t<Name>D{n}</Name>\n\t<CharacteristicNominalId>{}</CharacteristicNominalId>", 200 + n)
    });
    body += "  </Characteristics>\n  <Results>\n";
    body += &list("MeasurementResultsSet", 2, parts, |part| {
        let id = 400 + part * (SIZES + 1);
        let measurements = list("CharacteristicMeasurements", 2, SIZES, |n| {
            format!(
                "<DiameterCharacteristicMeasurement id=\"{}\">\n\t<Status>\n\t\t<CharacteristicStatusEnum>PASS</CharacteristicStatusEnum>\n\t</Status>\n\
                 \t<CharacteristicItemId>{}</CharacteristicItemId>\n\t<Value>{:.12}</Value>\n</DiameterCharacteristicMeasurement>",
                id + 1 + n,
                300 + n,
                9.9 + random.f64() * 0.2
            )
        });
        format!(
            "<MeasurementResults id=\"{id}\">\n\t<MeasuredCharacteristics>\n{measurements}\t</MeasuredCharacteristics>\n\
             \t<InspectionStatus><InspectionStatusEnum>PASS</InspectionStatusEnum></InspectionStatus>\n</MeasurementResults>"
        )
    });
    document(400 + parts * (SIZES + 1), &(body + "  </Results>\n"))
}

/// Long lists of numbers: points, their vertices, and a polyline of 20 points for each.
pub fn geometry(bytes: usize) -> String {
    let (mut random, count) = (Rng::with_seed(2), (bytes / 1630).max(1));
    let mut point = || [(); 3].map(|()| format!("{:.12}", random.f64() * 2000.0 - 1000.0)).join(" ");
    let points =
        list("PointSet", 3, count, |n| format!("<Point id=\"{}\">\n\t<XYZ>{}</XYZ>\n</Point>", 1 + n, point()));
    let curves = list("Curve13Set", 3, count, |n| {
        let values: String = (0..20).map(|_| format!("\t\t\t{}\n", point())).collect();
        format!(
            "<Polyline13 id=\"{}\">\n\t<Polyline13Core domain=\"0 19\">\n\t\t<Points count=\"20\">\n{values}\t\t</Points>\n\t</Polyline13Core>\n</Polyline13>",
            1 + count + n
        )
    });
    let vertices = list("VertexSet", 3, count, |n| {
        format!("<Vertex id=\"{}\">\n\t<Point>\n\t\t<Id>{}</Id>\n\t</Point>\n</Vertex>", 1 + 2 * count + n, 1 + n)
    });
    document(
        3 * count,
        &format!(
            "  <Product>\n    <GeometrySet>\n{points}{curves}    </GeometrySet>\n    <TopologySet>\n{vertices}    </TopologySet>\n  </Product>\n"
        ),
    )
}

/// The same as 2.0 has it, for a document of [`results`] or [`geometry`].
pub fn as_2_0(text: &str) -> String {
    let mut text = text.to_owned();
    for name in ["StandardsDefinitions", "MeasurementResultsSet"] {
        if let Some(start) = text.find(&format!("<{name} ")) {
            let end = if name == "StandardsDefinitions" {
                span(&text, name).end
            } else {
                start + text[start..].find('>').unwrap() + 1
            };
            text.replace_range(start..end, "");
        }
    }
    let changes = [
        ("</MeasurementResultsSet>", ""),
        (
            "<FormalStandardId>1</FormalStandardId>",
            "<FormalStandard><FormalStandardEnum>DIN</FormalStandardEnum></FormalStandard>",
        ),
        ("qif3\" versionQIF=\"3", "qif2\" versionQIF=\"2"),
        ("<QPId>", "<Version><ThisInstanceQPId>"),
        ("</QPId>", "</ThisInstanceQPId></Version>"),
        ("CharacteristicMeasurement", "CharacteristicActual"),
        ("<Results>", "<MeasurementsResults>"),
        ("</Results>", "</MeasurementsResults>"),
        // Of its lists, only those of geometry have a count, and the others all have 100 members.
        ("s n=\"100\"", "s"),
        (" n=\"", " N=\""),
        (" count=\"", " N=\""),
    ];
    changes.iter().fold(text, |text, (new, old)| text.replace(new, old))
}

/// Where the first element of this name is. It must have an attribute.
pub(crate) fn span(text: &str, name: &str) -> std::ops::Range<usize> {
    let end = format!("</{name}>");
    text.find(&format!("<{name} ")).unwrap()..text.find(&end).unwrap() + end.len()
}

/// examples/plate.qif with its first part measured this many times. Each has a position that earns a bonus.
pub fn parts(count: usize) -> String {
    let plate = include_str!("../../examples/plate.qif").replace("idMax=\"139\"", "idMax=\"99999999\"");
    let mut text = plate.clone();
    for (set, member) in [("MeasurementResultsSet", "MeasurementResults"), ("ActualComponentSet", "ActualComponent")] {
        let first = &plate[span(&plate, member)];
        let copy = |number: usize| {
            let renumbered =
                |text: String, start: &str| text.replace(&format!("{start}10"), &format!("{start}{}", 100 + number));
            ["id=\"", "<Id>", "SN-"].into_iter().fold(first.to_owned(), renumbered)
        };
        text.replace_range(span(&text, set), &list(set, 0, count, copy));
    }
    text
}

const QP_ID: &str = "<QPId>0b6f3c1e-5a52-4d0e-9c57-7e21d4a80002</QPId>";

fn around(body: &str, declarations: &str) -> String {
    let namespace = "xmlns='http://qifstandards.org/xsd/qif3'";
    format!("<QIFDocument {namespace}{declarations} versionQIF='3.0.0' idMax='9999999'>{QP_ID}{body}</QIFDocument>")
}

/// So many links, which all name `links.qif`, a document with its own QPId.
pub fn links(count: usize) -> String {
    let link = |number: usize| {
        format!("<ExternalQIFDocument id='{}'>{QP_ID}<URI>links.qif</URI></ExternalQIFDocument>", number + 1)
    };
    around(&list("ExternalQIFReferences", 0, count, link), "")
}

/// An unknown element with so many children, and ten letters in its name for each.
pub fn long_name(count: usize) -> String {
    around(&format!("<{0}>{1}</{0}>", "A".repeat(10 * count), "<b/>".repeat(count)), "")
}

/// So many of a vendor's elements, and a letter in their namespace's name for each.
pub fn long_uri(count: usize) -> String {
    let body = format!("<UserDataXML><s:a>{}</s:a></UserDataXML>", "<s:b/>".repeat(count));
    around(&body, &format!(" xmlns:s='urn:{}'", "x".repeat(count)))
}

/// So many namespace declarations, around 2,000 of a vendor's elements.
pub fn namespaces(count: usize) -> String {
    let declarations: String = (0..count).map(|number| format!(" xmlns:p{number}='urn:{number}'")).collect();
    around(&format!("<UserDataXML>{}</UserDataXML>", "<p0:a/>".repeat(2000)), &declarations)
}

/// examples/plate.qif with so many more digits in its unit's factor and in a measured value.
pub fn digits(count: usize) -> String {
    let (plate, sevens) = (include_str!("../../examples/plate.qif"), "7".repeat(count));
    plate
        .replace(">0.001<", &format!(">0.001{}{sevens}<", "0".repeat(20)))
        .replace("25.412", &format!("25.412{sevens}"))
}
