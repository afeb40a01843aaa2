//! Why a text is no value of its type, and what it must have meant.

use super::simple::{Facet, Variety};
use super::types::Type;
use crate::error::wording::{quoted, suggestion};
use crate::value::Value;
use crate::value::decimal::Decimal;
use crate::value::double::saturated;
use crate::value::facets::Primitive;
use crate::xml::trim;

/// A clause such as `"1,5" is not a decimal number: it has a comma`.
pub(crate) fn explain(ty: &'static Type, text: &str) -> String {
    let text = &*ty.variety().normalize(text);
    let Some(simple) = ty.as_simple() else { return format!("{} is not allowed", quoted(text)) };
    if let Variety::List(item) = simple.variety {
        let mut tokens = text.split_ascii_whitespace().enumerate();
        if let Some((index, token)) = tokens.find(|(_, token)| !item.accepts(token)) {
            return format!("item {} of the list: {}", index + 1, explain(item, token));
        }
    }
    let mut scratch = (ty.make)();
    let blank_size = simple.codec.size(&*scratch);
    if !simple.codec.parse(text, &mut *scratch) {
        return match (simple.variety, simple.codec.enumeration()) {
            (Variety::List(_), _) if blank_size > 0 => breach(ty, &Facet::Length(blank_size as u64), text),
            (_, []) => format!("{} is not {}{}", quoted(text), simple.codec.expected(), hint(simple.variety, text)),
            (_, values) => breach(ty, &Facet::Enumeration(values), text),
        };
    }
    match ty.broken_facet(text) {
        Some(facet) => breach(ty, facet, text),
        None => format!("{} would not be read back as the same value", quoted(text)),
    }
}

fn hint(variety: Variety, text: &str) -> &'static str {
    match variety {
        Variety::Atomic(Primitive::Decimal | Primitive::Double | Primitive::Float)
            if text.contains(',') && f64::parse(&text.replace(',', ".")).is_some() =>
        {
            ": it has a comma, and the decimal mark must be a point"
        }
        Variety::Atomic(Primitive::Decimal) if text.contains(['e', 'E']) && f64::parse(text).is_some() => {
            ": an exponent is not allowed here"
        }
        _ => "",
    }
}

fn breach(ty: &'static Type, facet: &Facet, text: &str) -> String {
    let found = quoted(text);
    let length = |bound: &str, limit: u64| {
        let unit = match ty.variety() {
            Variety::List(_) => "items",
            Variety::Atomic(Primitive::HexBinary | Primitive::Base64Binary) => "bytes",
            _ => "characters",
        };
        format!("{found} has {} {unit}; expected {bound}{limit}", ty.length(text).unwrap_or(0))
    };
    match *facet {
        Facet::Length(limit) => length("", limit),
        Facet::MinLength(limit) => length("at least ", limit),
        Facet::MaxLength(limit) => length("at most ", limit),
        Facet::MinInclusive(bound) => format!("{found} is out of range; expected at least {bound}"),
        Facet::MinExclusive(bound) => format!("{found} is out of range; expected more than {bound}"),
        Facet::MaxInclusive(bound) => format!("{found} is out of range; expected at most {bound}"),
        Facet::MaxExclusive(bound) => format!("{found} is out of range; expected less than {bound}"),
        Facet::TotalDigits(most) => format!("{found} has too many digits; expected at most {most}"),
        Facet::FractionDigits(most) => format!("{found} has too many decimal places; expected at most {most}"),
        Facet::Enumeration(values) => format!("{found} is not allowed{}", suggestion(text, values)),
        #[cfg(feature = "patterns")]
        Facet::Pattern(pattern) => format!("{found} does not match the pattern {}", pattern.source),
        Facet::Names(_) => format!("{found} is not allowed"),
        Facet::Spelling(_, expected) => format!("{found} is not {expected}"),
        Facet::ValueOf(ty) => explain(ty, text),
    }
}

/// The text with an infinity or zero for each number that is beyond a double's range, and what was done to the first.
pub(crate) fn saturate(ty: &Type, text: &str) -> Option<(String, String)> {
    fn has_doubles(ty: &Type) -> bool {
        match ty.variety() {
            Variety::Atomic(primitive) => matches!(primitive, Primitive::Double | Primitive::Float),
            Variety::List(item) => has_doubles(item),
            Variety::Union(members) => members.iter().any(|member| has_doubles(member)),
            Variety::Text(_) => false,
        }
    }
    let (mut tokens, mut why) = (Vec::new(), None);
    for token in text.split_ascii_whitespace().filter(|_| has_doubles(ty)) {
        let nearest = saturated(token);
        if let Some(nearest) = nearest {
            why.get_or_insert_with(|| format!("{} is beyond the range of a double (read as {nearest})", quoted(token)));
        }
        tokens.push(nearest.unwrap_or(token));
    }
    Some((tokens.join(" "), why?))
}

/// The one valid text that a faulty one can have meant. A decimal comma has two meanings, so it stays.
pub(crate) fn repair(ty: &'static Type, text: &str) -> Option<String> {
    let simple = ty.as_simple()?;
    let text = trim(text);
    let in_other_case = |values: &[&str]| {
        let mut matches = values.iter().filter(|value| value.eq_ignore_ascii_case(text));
        matches.next().filter(|_| matches.next().is_none()).map(|value| (*value).to_owned())
    };
    let repaired = match simple.variety {
        Variety::List(item) => {
            let mend = |token: &str| if item.accepts(token) { Some(token.to_owned()) } else { repair(item, token) };
            text.split_ascii_whitespace().map(mend).collect::<Option<Vec<_>>>()?.join(" ")
        }
        Variety::Atomic(Primitive::Boolean) => in_other_case(&["true", "false"])?,
        Variety::Atomic(Primitive::Decimal) => {
            let number = Decimal::parse_scientific(text)?;
            [number.to_string(), number.normalized().to_string()].into_iter().find(|text| ty.accepts(text))?
        }
        _ => in_other_case(simple.codec.enumeration())?,
    };
    ty.accepts(&repaired).then_some(repaired)
}

#[cfg(test)]
proptest::proptest! {
    #[test]
    fn no_text_makes_a_built_in_type_panic(text in r"[-+:.TZPYMDHSeE0-9 é=%]{0,24}") {
        for ty in super::builtin::ALL.iter().filter(|ty| ty.as_simple().is_some()) {
            proptest::prop_assert!(ty.accepts(&text) || !explain(ty, &text).is_empty());
        }
    }
}
