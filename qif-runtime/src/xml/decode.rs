//! Bytes to text.

use std::borrow::Cow;

use encoding_rs::{DecoderResult, Encoding, REPLACEMENT, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::grammar::Rest;
use super::locate::place;
use super::prolog::MISSPELT_DECLARATION;
use super::source::Source;
use crate::error::finding::{Finding, Rule};
use crate::error::{Error, Result};

fn fault(before: &str, message: String) -> Error {
    place(&Source::plain(before), before.len(), Finding::new(Rule::Encoding, message)).into()
}

/// The text of a document, without its byte-order mark. It is borrowed where the bytes are UTF-8.
///
/// This is what the reader sees, so the lines and columns of findings count in it.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let (marked, bytes) = match (Encoding::for_bom(bytes), bytes) {
        (_, [0xFF, 0xFE, 0, 0, ..] | [0, 0, ..] | [_, 0, 0, 0, ..]) => {
            return Err(fault("", "the bytes are UTF-32 or no text at all; expected UTF-8 or UTF-16".to_owned()));
        }
        (Some((encoding, length)), _) => (Some(encoding), &bytes[length..]),
        (None, [1..=255, 0, ..]) => (Some(UTF_16LE), bytes),
        (None, [0, 1..=255, ..]) => (Some(UTF_16BE), bytes),
        (None, _) => (None, bytes),
    };
    // The first `>` ends a declaration. In UTF-16 it has one more byte.
    let end = memchr::memchr(b'>', bytes).map_or(0, |at| bytes.len().min(at + 2));
    let start = marked.unwrap_or(WINDOWS_1252).decode_without_bom_handling(&bytes[..end]).0;
    let mut rest = Rest(start.trim_ascii_start());
    let is_declared = rest.is_at_declaration();
    let declaration = rest.declaration();
    if is_declared && declaration.is_none() {
        let before = &start[..start.len() - start.trim_ascii_start().len()];
        let finding = Finding::new(Rule::XmlSyntax, MISSPELT_DECLARATION.to_owned());
        return Err(place(&Source::plain(before), before.len(), finding).into());
    }
    let Some(label) = declaration.flatten() else {
        return convert(marked.unwrap_or(UTF_8), bytes, "it declares no other encoding");
    };
    let Some(declared) = Encoding::for_label(label.as_bytes()).filter(|encoding| *encoding != REPLACEMENT) else {
        return Err(fault("", format!("the document declares the encoding {label:?}, which is not supported")));
    };
    let is_wide = |encoding: &Encoding| encoding == UTF_16LE || encoding == UTF_16BE;
    let contradiction = |actual: &str| {
        Err(fault("", format!("the document declares the encoding {label}, but its bytes are {actual}")))
    };
    match marked {
        Some(actual) if actual == declared || (is_wide(actual) && is_wide(declared)) => {
            return convert(actual, bytes, "its start says so");
        }
        // Only a declaration that could change a character contradicts the mark.
        Some(actual) if actual != UTF_8 || is_wide(declared) || !bytes.is_ascii() => {
            return contradiction(actual.name());
        }
        None if is_wide(declared) => return contradiction("of an 8-bit encoding such as UTF-8"),
        _ => {}
    }
    let label = label.to_ascii_lowercase();
    if label.contains("ascii") && !bytes.is_ascii() {
        return contradiction("not all ASCII");
    }
    // The Encoding Standard reads ISO-8859-1 as windows-1252, and XML does not.
    if declared == WINDOWS_1252 && !label.contains("1252") {
        return Ok(encoding_rs::mem::decode_latin1(bytes));
    }
    convert(declared, bytes, "it declares that encoding")
}

fn convert<'b>(encoding: &'static Encoding, bytes: &'b [u8], why: &str) -> Result<Cow<'b, str>> {
    if let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        return Ok(text);
    }
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut before =
        String::with_capacity(decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0));
    let (outcome, read) = decoder.decode_to_string_without_replacement(bytes, &mut before, true);
    let back = if let DecoderResult::Malformed(bad, after) = outcome { usize::from(bad + after) } else { 0 };
    let byte = bytes.get(read.saturating_sub(back)).copied().unwrap_or(0);
    let name = encoding.name();
    Err(fault(
        &before,
        format!(
            "byte 0x{byte:02X} is not {name}, which the document must be since {why}; \
         save it as {name}, or declare its real encoding"
        ),
    ))
}
