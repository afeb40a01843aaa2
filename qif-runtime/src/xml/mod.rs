//! Text to tags, and open XML trees. It knows no schema.

pub(crate) mod cursor;
pub(crate) mod decode;
mod doctype;
mod entities;
mod grammar;
pub(crate) mod locate;
pub(crate) mod names;
mod prolog;
pub(crate) mod qname;
#[doc(hidden)]
pub(crate) mod scanner;
#[doc(hidden)]
pub(crate) mod scope;
pub(crate) mod source;
mod tag;
pub(crate) mod tree;
pub(crate) mod words;

use std::borrow::Cow;

pub(crate) const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";
const XMLNS_NAMESPACE: &str = "http://www.w3.org/2000/xmlns/";
pub(crate) const XSI_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema-instance";
/// The attributes in it that any element may have.
pub(crate) const XSI_ATTRIBUTES: [&str; 4] = ["type", "nil", "schemaLocation", "noNamespaceSchemaLocation"];

pub(crate) fn is_space(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\n' | '\r')
}

#[inline]
pub(crate) fn trim(text: &str) -> &str {
    // The form feed that this also trims is no character of XML.
    text.trim_ascii()
}

/// XSD's `collapse`: single spaces, and none at the ends.
#[inline]
pub(crate) fn collapse(text: &str) -> Cow<'_, str> {
    let text = trim(text);
    let is_plain = text.as_bytes().windows(2).all(|pair| pair[0] > b' ' || (pair[0] == b' ' && pair[1] > b' '));
    if is_plain { text.into() } else { text.split_ascii_whitespace().collect::<Vec<_>>().join(" ").into() }
}

/// Where the first character is that XML 1.0 does not allow.
pub(crate) fn find_forbidden(text: &str) -> Option<usize> {
    // 0xEF starts U+FFFE and U+FFFF. Blocks are tested without a branch, which lets them be vectorised.
    let is_suspect = |byte: u8| ((byte < b' ') & (byte != b'\t') & (byte != b'\n') & (byte != b'\r')) | (byte == 0xEF);
    let bytes = text.as_bytes();
    let is_forbidden = |at: &usize| {
        is_suspect(bytes[*at]) && (bytes[*at] != 0xEF || matches!(bytes[*at..], [_, 0xBF, 0xBE | 0xBF, ..]))
    };
    const BLOCK: usize = 256;
    let (blocks, rest) = bytes.as_chunks::<BLOCK>();
    for (index, block) in blocks.iter().enumerate() {
        if block.iter().fold(0, |any, byte| any | u8::from(is_suspect(*byte))) != 0
            && let Some(at) = (index * BLOCK..(index + 1) * BLOCK).find(is_forbidden)
        {
            return Some(at);
        }
    }
    (bytes.len() - rest.len()..bytes.len()).find(is_forbidden)
}

/// The position of the first item that equals one before it.
pub(crate) fn first_repeated(items: &[(&str, &str)]) -> Option<usize> {
    const FEW: usize = 16;
    if items.len() <= FEW {
        return (1..items.len()).find(|at| items[..*at].contains(&items[*at]));
    }
    let mut seen = foldhash::HashSet::default();
    items.iter().position(|item| !seen.insert(*item))
}
