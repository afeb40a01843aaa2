//! Text for simple types, in the spelling that the writer gives it.

use fastrand::Rng;
use qif_codegen::internals::graph::{Graph, SimpleType, local};

/// A match for each pattern in QIF and in the tests' schemas.
const MATCHES: &[(&str, &str)] = &[
    ("[1-9][0-9]*", "4294967295"),
    ("[A-Fa-f0-9]{8}-", "0B6f3c1e-5A52-4d0e-9c57-7e21d4a800Fe"),
    (r"\i\c*", "a-1"),
    ("[A-Z-[IO]]{2}", "AB-12"),
    (r"\d{4}", "0042"),
    (r"\p{IsGreek}", "αβγ"),
    ("^a$", "^a$"),
];

fn builtin(name: &str) -> &'static [&'static str] {
    match local(name) {
        "string" | "anySimpleType" => {
            &["plain", " two  spaces ", "<&\"'>]]>", "line\nfeed\ttab\rreturn", "Größe 測定", "ab"]
        }
        "normalizedString" => &["plain", " two  spaces "],
        "token" => &["plain", "two words", "<&\">", "ab"],
        "language" => &["en-US"],
        "NMTOKEN" => &["1st", "a.b"],
        "NMTOKENS" => &["1st a.b"],
        "Name" => &["a:b"],
        "NCName" | "IDREF" | "IDREFS" | "QName" => &["name"],
        "anyURI" => &[r"C:\parts\a b.res", "urn:x:y?a=1&b=2"],
        "boolean" => &["true", "false"],
        "float" => &["0.5", "-0", "3.14159265358979", "INF"],
        "double" => &["0.5", "-0", "2466.9000000000005", "1e-300", "1.7976931348623157e+308", "-INF", "NaN", "7"],
        "decimal" => &["0.5", "2466.9000000000001", "-0.000000000000000000001", "10.000", "7"],
        "integer" | "long" => &["-9007199254740993", "0", "7"],
        "nonPositiveInteger" | "negativeInteger" => &["-1", "-12345678901234567890123"],
        "nonNegativeInteger" | "positiveInteger" | "unsignedLong" => &["1", "18446744073709551615"],
        "int" | "short" | "byte" => &["-128", "7"],
        "unsignedInt" => &["1", "7", "4294967295"],
        "unsignedShort" | "unsignedByte" => &["0", "7", "255"],
        "duration" => &["P1Y2M3DT4H5M6.70S", "-PT0S"],
        "dateTime" => &["2024-02-29T08:15:00.1234567+05:30", "2024-03-05T08:15:00"],
        "date" => &["2024-02-29", "2024-03-05Z"],
        "time" => &["08:15:00.50-14:00"],
        "gYearMonth" => &["2024-03"],
        "gYear" => &["2024"],
        "gMonthDay" => &["--02-29"],
        "gDay" => &["---31"],
        "gMonth" => &["--12"],
        "hexBinary" => &["0aFf"],
        "base64Binary" => &["AAECAw==", "/+8="],
        other => panic!("no sample of {other}"),
    }
}

/// A simple type, then each that it restricts.
pub(crate) fn restrictions<'g>(
    graph: &'g Graph,
    name: &str,
) -> impl Iterator<Item = (&'g String, &'g SimpleType)> + use<'g> {
    std::iter::successors(graph.simple_types.get_key_value(name), |(_, ty)| {
        graph.simple_types.get_key_value(ty.restricts.as_ref()?)
    })
}

/// Any value of a type that is no enumeration, list or union.
pub(crate) fn atom(graph: &Graph, name: &str, random: &mut Rng) -> String {
    let steps: Vec<&SimpleType> = restrictions(graph, name).map(|(_, ty)| ty).collect();
    if let Some(pattern) = steps.iter().find_map(|ty| ty.patterns.first()) {
        return MATCHES
            .iter()
            .find(|(start, _)| pattern.starts_with(start))
            .unwrap_or_else(|| panic!("no match for {pattern}"))
            .1
            .to_owned();
    }
    let base = steps.last().map_or(name, |ty| ty.restricts.as_ref().unwrap());
    if base == "xs:ID" {
        return format!("id{}", random.u64(..));
    }
    let facets = || steps.iter().flat_map(|ty| &ty.facets);
    let keeps = |text: &&str| {
        facets().all(|(facet, limit)| {
            let order = text
                .parse::<f64>()
                .ok()
                .zip(limit.parse::<f64>().ok())
                .map_or(Some((*text).cmp(limit)), |(a, b)| a.partial_cmp(&b));
            let (length, most) = (text.chars().count(), limit.parse::<usize>().unwrap_or(0));
            match &**facet {
                "minInclusive" => order.is_some_and(|order| order.is_ge()),
                "minExclusive" => order.is_some_and(|order| order.is_gt()),
                "maxInclusive" => order.is_some_and(|order| order.is_le()),
                "maxExclusive" => order.is_some_and(|order| order.is_lt()),
                "length" => length == most,
                "minLength" => length >= most,
                "maxLength" | "totalDigits" | "fractionDigits" => length <= most,
                _ => !text.contains(char::is_whitespace),
            }
        })
    };
    let fitting: Vec<&str> = builtin(base).iter().copied().filter(keeps).collect();
    let bound = facets().find(|(facet, _)| facet.ends_with("Inclusive")).map(|(_, bound)| &**bound);
    random.choice(fitting).or(bound).unwrap_or_else(|| panic!("no sample fits {name}")).to_owned()
}
