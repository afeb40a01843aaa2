//! The grammars of patterns and of paths. Reading them is more forgiving, wherever the meaning is plain.

use std::iter::Peekable;
use std::str::Chars;
use std::sync::LazyLock;

use regex::Regex;

use super::Breach;

type Input<'p> = Peekable<Chars<'p>>;

/// After a backslash. Says whether it stands for one character.
fn escape(input: &mut Input<'_>) -> Result<bool, String> {
    match input.next().unwrap_or('\\') {
        'p' | 'P' => {
            let name: String = input.take_while(|letter| *letter != '}').skip(1).collect();
            let is_named = name.starts_with("Is")
                || (name != "Cs" && name.chars().skip(1).all(|letter| letter.is_ascii_lowercase()));
            if is_named { Ok(false) } else { Err(format!("{name} is no category of characters")) }
        }
        letter if "sSiIcCdDwW".contains(letter) => Ok(false),
        letter if r"nrt\|.?*+(){}-[]^".contains(letter) => Ok(true),
        letter => Err(format!("\\{letter} is no escape of XSD")),
    }
}

/// After its `[`.
fn class(input: &mut Input<'_>) -> Result<(), String> {
    input.next_if_eq(&'^');
    let (mut is_first, mut can_start_range) = (true, false);
    while let Some(character) = input.next() {
        can_start_range = match (character, input.peek().copied()) {
            (']', _) => break,
            ('[', _) => return Err("a [ in a class needs a backslash".to_owned()),
            ('-', Some('[')) if !is_first => {
                input.next();
                class(input)?;
                false
            }
            ('-', Some(']')) => false,
            ('-', _) if is_first => false,
            // The last member, before a subtraction.
            ('-', Some('-')) if input.clone().nth(1) == Some('[') => false,
            ('-', Some(next)) if can_start_range && next != '-' => {
                if input.next() == Some('\\') {
                    escape(input)?;
                }
                false
            }
            ('-', _) => return Err("a - in a class must make a range, or come first or last".to_owned()),
            ('\\', _) => escape(input)?,
            _ => true,
        };
        is_first = false;
    }
    Ok(())
}

fn branches(input: &mut Input<'_>) -> Result<(), String> {
    while let Some(character) = input.next() {
        match character {
            '\\' => _ = escape(input)?,
            '[' => class(input)?,
            ']' | '}' => return Err(format!("a {character} needs a backslash")),
            '{' => {
                let quantity: String = input.take_while(|letter| *letter != '}').collect();
                let (least, most) = quantity.split_once(',').unwrap_or((&quantity, ""));
                if least.is_empty() || !least.chars().chain(most.chars()).all(|digit| digit.is_ascii_digit()) {
                    return Err(format!("{{{quantity}}} is no quantity"));
                }
            }
            _ => {}
        }
    }
    Ok(())
}

/// For a pattern that has been translated, and so has its brackets in pairs.
pub(super) fn pattern(pattern: &str) -> Option<Breach> {
    branches(&mut pattern.chars().peekable()).err().map(|why| ("regex", format!("in {pattern:?}, {why}")))
}

/// For a selector or a field.
pub(super) fn path(xpath: &str, is_field: bool) -> Option<Breach> {
    static PATH: LazyLock<Option<Regex>> = LazyLock::new(|| {
        let name = "[^ :/@*.][^ :/@*]*";
        let test = format!(r"(\*|{name}(:\*|:{name})?)");
        let step = format!(r"(\.|((child|attribute) *:: *|@ *)?{test})");
        Regex::new(&format!(r"^ *(\. *// *)?{step}( */ *{step})* *$")).ok()
    });
    // Reading has checked all but where the spaces are.
    let is_allowed = |path: &str| {
        let path = path.trim().replace(['\t', '\n', '\r'], " ");
        !(path.contains(' ') || path.contains("::")) || PATH.as_ref().is_some_and(|grammar| grammar.is_match(&path))
    };
    let wrong = xpath.split('|').find(|path| !is_allowed(path))?;
    let rule = if is_field { "c-fields-xpaths" } else { "c-selector-xpath" };
    Some((rule, format!("{:?} is not a path that XSD 1.0 allows", wrong.trim())))
}
