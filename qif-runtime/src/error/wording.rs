//! Pieces of messages.

use std::borrow::Cow;

/// Text from a document, quoted and cut to a length that fits a message.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// A name from a document, cut to a length that no schema's name has.
pub(crate) fn shortened(name: &str) -> Cow<'_, str> {
    clipped(name, 120)
}

pub(crate) fn clipped(text: &str, characters: usize) -> Cow<'_, str> {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// "A, B or C", cut after a handful.
pub(crate) fn alternatives<S: AsRef<str>>(names: &[S]) -> String {
    alternatives_among(names.iter().map(AsRef::as_ref), names.len())
}

pub(crate) fn alternatives_among<'n>(names: impl Iterator<Item = &'n str>, count: usize) -> String {
    const SHOWN: usize = 8;
    let shown: Vec<_> = names.take(SHOWN).map(shortened).collect();
    match shown.split_last() {
        None => "nothing".to_owned(),
        Some((only, [])) => only.to_string(),
        _ if count > SHOWN => format!("{} or one of {} more", shown.join(", "), count - SHOWN),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    }
}

/// "a Circle", "an Edge".
pub(crate) fn with_article(noun: &str) -> String {
    let vowel = noun.starts_with(['A', 'E', 'I', 'O', 'a', 'e', 'i', 'o']);
    format!("{} {noun}", if vowel { "an" } else { "a" })
}

/// The candidate that `found` is most likely a slip for.
pub(crate) fn near_miss<'a>(found: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    closest(found, (found.len() / 3).min(3), candidates)
}

/// The candidate with the fewest differences from `found` other than in letter case, if they are few enough.
pub(crate) fn closest<'a>(
    found: &str,
    tolerated: usize,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    if found.len() > 200 {
        return None;
    }
    let (found, length) = (found.to_lowercase(), found.chars().count());
    candidates
        .into_iter()
        .filter(|candidate| candidate.len() <= 800 && candidate.chars().count().abs_diff(length) <= tolerated)
        .map(|candidate| (strsim::osa_distance(&found, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= tolerated)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}

/// "; did you mean X?" or "; expected A, B or C".
pub(crate) fn suggestion(found: &str, candidates: &[&str]) -> String {
    match near_miss(found, candidates.iter().copied()) {
        Some(near) => format!("; did you mean {near}?"),
        None => format!("; expected {}", alternatives(candidates)),
    }
}

/// `Formatter::pad`, except that a precision never cuts digits off.
pub(crate) fn pad(text: &str, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
    match (f.precision(), f.width()) {
        (None, _) => f.pad(text),
        (Some(_), width) => write!(f, "{text:>0$}", width.unwrap_or(0)),
    }
}
