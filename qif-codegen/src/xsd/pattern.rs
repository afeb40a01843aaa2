//! XSD's regular expressions, in the dialect of the `regex` crate.
//!
//! XSD's match the whole text, take `^` and `$` literally, subtract classes, and have their own `\i`,
//! `\c`, `\w`, `\s` and block names.

use std::iter::Peekable;
use std::str::Chars;

const NAME_START: &str = r":A-Z_a-z\x{C0}-\x{D6}\x{D8}-\x{F6}\x{F8}-\x{2FF}\x{370}-\x{37D}\x{37F}-\x{1FFF}\x{200C}-\x{200D}\x{2070}-\x{218F}\x{2C00}-\x{2FEF}\x{3001}-\x{D7FF}\x{F900}-\x{FDCF}\x{FDF0}-\x{FFFD}\x{10000}-\x{EFFFF}";
const NAME_REST: &str = r"\-.0-9\x{B7}\x{300}-\x{36F}\x{203F}-\x{2040}";

type Input<'p> = Peekable<Chars<'p>>;

/// What an escape or a plain character stands for.
enum Atom {
    One(char),
    Class(String),
}

fn literal(character: char) -> String {
    if character.is_ascii_alphanumeric() { character.to_string() } else { format!(r"\x{{{:X}}}", u32::from(character)) }
}

/// An anchored expression that compiles, or why there is none.
pub(crate) fn translate(pattern: &str) -> Result<String, String> {
    let mut input = pattern.chars().peekable();
    let (mut out, mut depth) = (String::new(), 0u32);
    let mut can_repeat = false;
    while let Some(character) = input.next() {
        let is_quantifier = matches!(character, '?' | '*' | '+') || (character == '{' && can_repeat);
        if is_quantifier && !can_repeat {
            return Err(format!("{character} has nothing to repeat"));
        }
        match character {
            '(' => {
                depth += 1;
                out.push_str("(?:");
            }
            ')' => {
                depth = depth.checked_sub(1).ok_or("a ) has no (")?;
                out.push(')');
            }
            '|' | '?' | '*' | '+' => out.push(character),
            '{' if is_quantifier => out.push_str(&format!("{{{}}}", braced(&mut input)?)),
            '.' => out.push_str(r"[^\n\r]"),
            '[' => out.push_str(&class(&mut input, 0)?),
            _ => match atom(character, &mut input)? {
                Atom::One(character) => out.push_str(&literal(character)),
                Atom::Class(class) => out.push_str(&class),
            },
        }
        can_repeat = !is_quantifier && !matches!(character, '(' | '|');
    }
    let anchored = format!("^(?:{out})$");
    let compiled = regex::RegexBuilder::new(&anchored).size_limit(1 << 26).build();
    compiled
        .map(|_| anchored)
        .map_err(|error| error.to_string().lines().last().unwrap_or_default().trim_start_matches("error: ").to_owned())
}

/// The text up to the next `}`.
fn braced(input: &mut Input<'_>) -> Result<String, String> {
    let text = std::iter::from_fn(|| input.next_if(|next| *next != '}')).collect();
    input.next().map(|_| text).ok_or_else(|| "a { has no }".to_owned())
}

fn atom(character: char, input: &mut Input<'_>) -> Result<Atom, String> {
    if character != '\\' {
        return Ok(Atom::One(character));
    }
    let letter = input.next().ok_or("it ends in a backslash")?;
    let members = match letter.to_ascii_lowercase() {
        _ if matches!(letter, 'n' | 'r' | 't') => {
            return Ok(Atom::One(
                [('n', '\n'), ('r', '\r')].iter().find(|pair| pair.0 == letter).map_or('\t', |pair| pair.1),
            ));
        }
        _ if letter.is_ascii_punctuation() => return Ok(Atom::One(letter)),
        's' => r"\x20\t\n\r".to_owned(),
        'd' => r"\p{Nd}".to_owned(),
        'w' => r"[^\p{P}\p{Z}\p{C}]".to_owned(),
        'i' => NAME_START.to_owned(),
        'c' => format!("{NAME_START}{NAME_REST}"),
        'p' if input.next() == Some('{') => property(&braced(input)?)?,
        _ => return Err(format!("\\{letter} is no escape of XSD")),
    };
    Ok(Atom::Class(format!("[{}{members}]", if letter.is_ascii_uppercase() { "^" } else { "" })))
}

fn property(name: &str) -> Result<String, String> {
    let Some(block) = name.strip_prefix("Is") else {
        let is_category = name.len() <= 2 && name.starts_with(['L', 'M', 'N', 'P', 'Z', 'S', 'C']);
        return if is_category {
            Ok(format!(r"\p{{{name}}}"))
        } else {
            Err(format!("{name} is no category of characters"))
        };
    };
    // Unicode has renamed these since XSD named them.
    let block = match block {
        "Greek" => "GreekandCoptic",
        "PrivateUse" => return Ok(r"\x{E000}-\x{F8FF}\x{F0000}-\x{FFFFD}\x{100000}-\x{10FFFD}".to_owned()),
        // These have grown since.
        "CJKUnifiedIdeographsExtensionA" => return Ok(r"\x{3400}-\x{4DB5}".to_owned()),
        "CJKUnifiedIdeographsExtensionB" => return Ok(r"\x{20000}-\x{2A6D6}".to_owned()),
        "HangulSyllables" => return Ok(r"\x{AC00}-\x{D7A3}".to_owned()),
        "ArabicPresentationForms-B" => return Ok(r"\x{FE70}-\x{FEFE}".to_owned()),
        "Specials" => return Ok(r"\x{FEFF}\x{FFF0}-\x{FFFD}".to_owned()),
        // No character is in these.
        "HighSurrogates" | "HighPrivateUseSurrogates" | "LowSurrogates" => return Ok("[a&&b]".to_owned()),
        "CombiningMarksforSymbols" => "CombiningDiacriticalMarksforSymbols",
        other => other,
    };
    // Blocks start at multiples of 16.
    let mut blocks = (0..=u32::from(char::MAX))
        .step_by(16)
        .filter_map(char::from_u32)
        .filter_map(unicode_blocks::find_unicode_block);
    let found = blocks
        .find(|found| found.name().replace(' ', "").eq_ignore_ascii_case(block))
        .ok_or_else(|| format!("{name} is no block of characters"))?;
    Ok(format!(r"\x{{{:X}}}-\x{{{:X}}}", found.start(), found.end()))
}

/// A character class, after its `[`.
fn class(input: &mut Input<'_>, depth: usize) -> Result<String, String> {
    let mut members = if input.next_if_eq(&'^').is_some() { "^" } else { "" }.to_owned();
    loop {
        match input.next().ok_or("a [ has no ]")? {
            ']' if members.trim_start_matches('^').is_empty() => return Err("a class is empty".to_owned()),
            ']' => return Ok(format!("[{members}]")),
            '-' if depth < 20 && input.next_if_eq(&'[').is_some() => {
                let subtracted = class(input, depth + 1)?;
                return input
                    .next_if_eq(&']')
                    .map(|_| format!("[[{members}]--{subtracted}]"))
                    .ok_or_else(|| "a subtraction must end its class".to_owned());
            }
            character => match atom(character, input)? {
                Atom::Class(class) => members.push_str(&class),
                Atom::One(first) => {
                    members.push_str(&literal(first));
                    let mut ahead = input.clone();
                    if let (Some('-'), Some(last)) =
                        (ahead.next(), ahead.next().filter(|next| !matches!(next, '[' | ']')))
                    {
                        let Atom::One(last) = atom(last, &mut ahead)? else {
                            return Err("a range ends in a class".to_owned());
                        };
                        members.push_str(&format!("-{}", literal(last)));
                        *input = ahead;
                    }
                }
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::translate;

    #[test]
    fn patterns_match_as_in_xsd() {
        for (pattern, matching, other) in [
            ("a|b", "b", "ab"),
            ("^a$", "^a$", "a"),
            (r"\i\c*", "a-1", "1a"),
            ("[a-z-[aeiou]]+", "xyz", "xaz"),
            ("[^a-z-[0-4]]", "5", "4"),
            (r"\p{IsBasicLatin}+", "abc", "é"),
            (r"\P{IsGreek}", "a", "α"),
            (r"\p{IsSpecials}\p{IsHangulSyllables}", "\u{FEFF}\u{D7A3}", "\u{FEFF}\u{D7A4}"),
            (r"\w", "+", "_"),
            (r"\s", "\t", "\u{A0}"),
            (r"[\d-]{2,3}", "1-", "1"),
            ("[a&&b~~]+", "&~", "c"),
            (".", "\u{85}", "\r"),
            (r"[+-]?\.", "-.", "-a"),
            ("a b#", "a b#", "ab"),
        ] {
            let regex = regex::Regex::new(&translate(pattern).unwrap()).unwrap();
            assert!(regex.is_match(matching) && !regex.is_match(other), "{pattern}");
        }
    }

    #[test]
    fn other_dialects_are_refused() {
        for pattern in
            [r"\bword", "(?i)a", "a+?", "(a", "a)", "[a", "[]", r"\p{Greek}", r"\p{IsNothing}", "[z-a]", "a{2", r"\1"]
        {
            assert!(translate(pattern).is_err(), "{pattern}");
        }
    }
}
