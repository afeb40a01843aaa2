//! XSD names to Rust names. Each depends on its input alone.

use heck::{ToSnakeCase, ToUpperCamelCase};

use crate::graph::local;

/// Names that a glob import of the bindings must not shadow, and the generic parameter of `From`.
const RESERVED_TYPES: &[&str] = &[
    "AsMut",
    "AsRef",
    "Box",
    "Clone",
    "Copy",
    "Default",
    "Drop",
    "Eq",
    "Err",
    "Extend",
    "Fn",
    "FnMut",
    "FnOnce",
    "From",
    "FromIterator",
    "Future",
    "Given",
    "Into",
    "IntoIterator",
    "Iterator",
    "None",
    "Ok",
    "Option",
    "Ord",
    "PartialEq",
    "PartialOrd",
    "Result",
    "Self",
    "Send",
    "Sized",
    "Some",
    "String",
    "Sync",
    "ToOwned",
    "ToString",
    "TryFrom",
    "TryInto",
    "Unpin",
    "Vec",
];

const KEYWORDS: &[&str] = &[
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn", "else", "enum",
    "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let", "loop", "macro", "match", "mod", "move",
    "mut", "override", "priv", "pub", "ref", "return", "static", "struct", "trait", "true", "try", "type", "typeof",
    "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

/// Text in ASCII, so that no name depends on Unicode's tables or trips a lint on confusable letters.
fn ascii(text: &str) -> String {
    let plain = |letter: char| match letter {
        'À'..='Å' => Some("A"),
        'à'..='å' => Some("a"),
        'È'..='Ë' => Some("E"),
        'è'..='ë' => Some("e"),
        'Ò'..='Ö' | 'Ø' => Some("O"),
        'ò'..='ö' | 'ø' => Some("o"),
        'Ù'..='Ü' => Some("U"),
        'ù'..='ü' | 'µ' => Some("u"),
        'ß' => Some("ss"),
        _ => None,
    };
    let spelled = |letter: char| match plain(letter) {
        _ if letter.is_ascii() => letter.to_string(),
        Some(plain) => plain.to_owned(),
        None => format!("_u{:x}_", u32::from(letter)),
    };
    text.chars().map(spelled).collect()
}

pub(crate) fn camel(text: &str) -> String {
    ascii(text).to_upper_camel_case()
}

pub(crate) fn snake(text: &str) -> String {
    ascii(text).to_snake_case()
}

/// Makes UpperCamelCase words a name, which may not be empty or start with a digit.
fn upper_name(words: String) -> String {
    match words.chars().next() {
        None => "Empty".to_owned(),
        Some(first) if first.is_ascii_digit() => format!("V{words}"),
        Some(_) => words,
    }
}

/// `LinearValueType` is `LinearValue`, and the anonymous `PartType/Note` is `PartNote`.
pub(crate) fn type_stem(name: &str) -> String {
    let step = |step: &str| {
        let words = camel(step.split('#').next().unwrap_or(step));
        words.strip_suffix("Type").filter(|stem| !stem.is_empty()).map_or(words.clone(), str::to_owned)
    };
    let (first, rest) = local(name).split_once('/').unwrap_or((local(name), ""));
    upper_name(step(first) + &camel(&rest.replace('/', "_")))
}

pub(crate) fn type_name(stem: String) -> String {
    if RESERVED_TYPES.contains(&&*stem) { stem + "Type" } else { stem }
}

/// The static that describes a simple type. No two types get the same.
pub(crate) fn table(rust: &str) -> String {
    let spelled = |(index, letter): (usize, char)| match letter {
        'A'..='Z' if index > 0 => format!("_{letter}"),
        _ => letter.to_ascii_uppercase().to_string(),
    };
    rust.char_indices().map(spelled).collect::<String>() + "_TYPE"
}

/// Makes snake_case words the name of a field, parameter or method.
pub(crate) fn lower_name(words: &str) -> String {
    match words {
        "" => "unnamed".to_owned(),
        "self" | "super" | "crate" => format!("{words}_"),
        _ if KEYWORDS.contains(&words) => format!("r#{words}"),
        _ if words.starts_with(|first: char| first.is_ascii_digit()) => format!("v{words}"),
        _ => words.to_owned(),
    }
}

/// A name as a part of a longer one.
pub(crate) fn words(name: &str) -> &str {
    name.trim_start_matches("r#").trim_end_matches('_')
}

pub(crate) fn variant(words: String) -> String {
    if words == "Self" { "Self_".to_owned() } else { upper_name(words) }
}

/// Words to add to a Rust name that another XSD name has too, from the most telling on. They follow from the
/// name's own spelling.
pub(crate) fn distinctions(xsd: &str) -> impl Iterator<Item = String> {
    let traits = [
        (xsd.contains('-'), "hyphen"),
        (xsd.contains('.'), "dot"),
        (xsd.contains('_'), "underscore"),
        (xsd.starts_with(char::is_lowercase), "lower"),
        (!xsd.contains(char::is_lowercase), "upper"),
    ];
    // FNV-1a, which is the same in every build.
    let hash = xsd.bytes().fold(0x811C_9DC5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    let told = traits.into_iter().filter(|(holds, _)| *holds).map(|(_, word)| word.to_owned());
    told.chain((0..).map(move |turn| format!("x{:x}", (hash >> 16) + turn)))
}

pub(crate) fn module(file: &str) -> String {
    let name = snake(file.rsplit_once('.').map_or(file, |(stem, _)| stem));
    // The rest are the bindings' own modules and imports, and names that Cargo gives a meaning.
    let is_taken =
        ["constraints", "core", "lib", "main", "qif_runtime", "rt", "runtime", "std", "t", "tables"].contains(&&*name);
    if is_taken || lower_name(&name) != name { lower_name(&format!("{name}_xsd")) } else { name }
}

/// The variants for an enumeration's values. Signs and other symbols become words. Values that would
/// still get the same name keep their exact spelling instead.
pub(crate) fn enumeration(values: &[String]) -> Vec<String> {
    let usual: Vec<String> = values.iter().map(|value| variant(camel(&with_symbols_named(value)))).collect();
    let exact = |value: &str| {
        let spelled = |letter: char| {
            if letter.is_ascii_alphanumeric() { letter.to_string() } else { format!("_{:X}_", u32::from(letter)) }
        };
        format!("V_{}", value.chars().map(spelled).collect::<String>())
    };
    let is_shared = |name: &String| usual.iter().filter(|other| *other == name).count() > 1;
    values.iter().zip(&usual).map(|(value, name)| if is_shared(name) { exact(value) } else { name.clone() }).collect()
}

fn with_symbols_named(value: &str) -> String {
    let letters: Vec<char> = value.chars().collect();
    let named = |(index, letter): (usize, &char)| {
        let beside = |test: fn(&char) -> bool| {
            index > 0 && test(&letters[index - 1]) && letters.get(index + 1).is_some_and(test)
        };
        match letter {
            '+' => " plus ",
            '-' if !beside(|other| other.is_alphanumeric() || *other == ' ') => " minus ",
            '.' if beside(char::is_ascii_digit) => " point ",
            '/' if beside(char::is_ascii_digit) => " over ",
            '%' => " percent ",
            '<' => " less ",
            '>' => " greater ",
            '=' => " equal ",
            '*' => " star ",
            '#' => " hash ",
            '°' => " degree ",
            _ => return letter.to_string(),
        }
        .to_owned()
    };
    letters.iter().enumerate().map(named).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn types_lose_their_suffix_unless_that_would_shadow_the_prelude() {
        let name = |xsd| type_name(type_stem(xsd));
        assert_eq!(name("q:QIFDocumentType"), "QifDocument");
        assert_eq!(name("q:BoxType"), "BoxType");
        assert_eq!(name("q:Type"), "Type");
        assert_eq!(name("q:PartType/Note/@kind"), "PartNoteKind");
        assert_eq!(name("q:/Catalog"), "Catalog");
        assert_eq!(name("Größe"), "Grosse");
    }

    #[test]
    fn enumeration_values_get_distinct_names() {
        let values = ["PASS", "A+", "A-", "1.5", "15", "1/4", "", "a-b", "h7", "H7", "self"].map(str::to_owned);
        let names = ["Pass", "APlus", "AMinus", "V1Point5", "V15", "V1Over4", "Empty", "AB", "V_h7", "V_H7", "Self_"];
        assert_eq!(enumeration(&values), names);
    }

    #[test]
    fn keywords_are_escaped() {
        assert_eq!(["type", "self", "2d"].map(lower_name), ["r#type", "self_", "v2d"]);
        assert_eq!(["Type.xsd", "lib.xsd", "a/QIFPlan.xsd"].map(module), ["type_xsd", "lib_xsd", "a_qif_plan"]);
    }
}
