//! Scanning text eight bytes at a time. Names and values are too short for a call to pay.

const ONES: u64 = u64::from_le_bytes([1; 8]);
const HIGH_BITS: u64 = each(0x80);

const fn each(byte: u8) -> u64 {
    ONES * byte as u64
}

#[inline(always)]
fn word_at(bytes: &[u8], at: usize) -> Option<u64> {
    Some(u64::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

/// How many bytes come before the first that has a bit set.
#[inline(always)]
fn run(marks: u64) -> usize {
    marks.trailing_zeros() as usize / 8
}

/// Sets the high bit of the first byte below `limit`, and of none before it.
#[inline(always)]
fn first_below(word: u64, limit: u8) -> u64 {
    word.wrapping_sub(each(limit)) & !word & HIGH_BITS
}

/// Sets the high bit of each ASCII byte in a range.
#[inline(always)]
fn within(ascii: u64, least: u8, most: u8) -> u64 {
    (ascii + each(0x80 - least)) & !(ascii + each(0x7F - most))
}

/// Where the whitespace that starts at `at` ends.
#[inline(always)]
pub(crate) fn after_space(bytes: &[u8], mut at: usize) -> usize {
    // Control characters were refused before, so whatever is not above a space is whitespace.
    while bytes.get(at).is_some_and(|byte| *byte <= b' ') {
        at += 1;
        while let Some(word) = word_at(bytes, at) {
            if word != each(b' ') {
                at += run(word ^ each(b' '));
                break;
            }
            at += 8;
        }
    }
    at
}

/// Where the ASCII name without a prefix that starts at `at` ends. `None` also within a word of the text's end.
#[inline(always)]
pub(super) fn plain_name_end(bytes: &[u8], mut at: usize) -> Option<usize> {
    bytes.get(at).filter(|first| first.is_ascii_alphabetic())?;
    loop {
        let word = word_at(bytes, at)?;
        let ascii = word & !HIGH_BITS;
        let others = (word | !(within(ascii | each(0x20), b'a', b'z') | within(ascii, b'0', b'9'))) & HIGH_BITS;
        if others == 0 {
            at += 8;
            continue;
        }
        at += run(others);
        if !matches!(bytes.get(at)?, b'_' | b'-' | b'.') {
            return Some(at);
        }
        at += 1;
    }
}

/// Where the first `"`, `&`, `<` or control character is from `at` on. `None` also within a word of the text's end.
#[inline(always)]
pub(super) fn plain_value_end(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        let word = word_at(bytes, at)?;
        // One bit tells `"` from `&`.
        let quote_or_ampersand = (word | each(b'"' ^ b'&')) ^ each(b'&');
        let ends = first_below(word, b' ') | first_below(quote_or_ampersand, 1) | first_below(word ^ each(b'<'), 1);
        if ends != 0 {
            return Some(at + run(ends));
        }
        at += 8;
    }
}

/// `split_once` at an ASCII byte.
#[inline]
pub(crate) fn cut(text: &str, byte: u8) -> Option<(&str, &str)> {
    let (bytes, mut at) = (text.as_bytes(), 0);
    at += loop {
        let Some(word) = word_at(bytes, at) else { break bytes.get(at..)?.iter().position(|other| *other == byte)? };
        match first_below(word ^ each(byte), 1) {
            0 => at += 8,
            marks => break run(marks),
        }
    };
    Some((text.get(..at)?, text.get(at + 1..)?))
}

/// `split` at an ASCII byte.
pub(crate) fn pieces(text: &str, between: u8) -> impl Iterator<Item = &str> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest.take()?;
        let Some((piece, after)) = cut(text, between) else { return Some(text) };
        rest = Some(after);
        Some(piece)
    })
}

/// `a == b`.
#[inline(always)]
pub(crate) fn same_name(a: &[u8], b: &[u8]) -> bool {
    #[inline(always)]
    fn same_ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        a.first_chunk::<N>() == b.first_chunk() && a.last_chunk::<N>() == b.last_chunk()
    }
    a.len() == b.len()
        && match a.len() {
            8..=16 => same_ends::<8>(a, b),
            4..8 => same_ends::<4>(a, b),
            2..4 => same_ends::<2>(a, b),
            17..=32 => same_ends::<16>(a, b),
            _ => a == b,
        }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn text() -> impl Strategy<Value = Vec<u8>> {
        let byte = prop_oneof![6 => proptest::sample::select(&b"azAZ09 _-."[..]), 1 => any::<u8>()];
        proptest::collection::vec(byte, 0..40)
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(20_000))]

        #[test]
        fn a_scan_by_words_ends_where_one_by_bytes_does(mut bytes in text()) {
            bytes.extend(b"<       ");
            let end = |is_end: fn(&u8) -> bool| bytes.iter().position(is_end);
            let name_end = end(|byte| !byte.is_ascii_alphanumeric() && !b"_-.".contains(byte));
            prop_assert_eq!(plain_name_end(&bytes, 0), name_end.filter(|_| bytes[0].is_ascii_alphabetic()));
            prop_assert_eq!(plain_value_end(&bytes, 0), end(|byte| matches!(byte, b'"' | b'&' | b'<' | ..b' ')));
            prop_assert_eq!(Some(after_space(&bytes, 0)), end(|byte| *byte > b' '));
        }

        #[test]
        fn pieces_are_those_of_split(text in "[a-cé/.0]{0,40}") {
            prop_assert!(pieces(&text, b'/').eq(text.split('/')));
        }

        #[test]
        fn names_that_differ_in_any_byte_differ(name in text(), at: proptest::sample::Index) {
            prop_assert!(same_name(&name, &name.clone()));
            let mut other = name.clone();
            match other.is_empty() {
                true => other.push(0),
                false => *at.get_mut(&mut other) ^= 1,
            }
            prop_assert!(!same_name(&name, &other));
        }
    }
}
