//! `xs:double` and `xs:float`.

use super::{Value, leaf};

leaf!(f64 = 0.0);

impl Value for f64 {
    const EXPECTED: &'static str = "a number";

    #[inline]
    fn parse(text: &str) -> Option<Self> {
        Self::parse_item(text).filter(|(_, length)| *length == text.len()).map(|(value, _)| value)
    }

    #[inline]
    fn parse_item(list: &str) -> Option<(Self, usize)> {
        let (value, length) = fast_float2::parse_partial::<f64, _>(list).ok()?;
        let is_usual = value.is_finite() && (value != 0.0 || length < "1e-324".len());
        (is_usual || is_held(value, &list[..length])).then_some((value, length))
    }

    #[inline]
    fn print(&self, out: &mut String) -> bool {
        push_double(*self, shortest(*self, &mut zmij::Buffer::new()), out);
        true
    }

    fn print_items(items: &[Self], out: &mut String) -> bool {
        // Spelling several before copying any measures faster than taking them one at a time.
        const AHEAD: usize = 8;
        let (mut buffers, start) = ([(); AHEAD].map(|()| zmij::Buffer::new()), out.len());
        for values in items.chunks(AHEAD) {
            let mut texts = [None; AHEAD];
            for ((value, text), buffer) in values.iter().zip(&mut texts).zip(&mut buffers) {
                *text = shortest(*value, buffer);
            }
            for (value, text) in values.iter().zip(texts) {
                push_double(*value, text, out);
                out.push(' ');
            }
        }
        out.truncate(start.max(out.len().saturating_sub(1)));
        true
    }

    fn same(&self, other: &Self) -> bool {
        self == other || (self.is_nan() && other.is_nan())
    }
}

/// Whether a text that was read as zero, an infinity or `NaN` says just that.
///
/// The parser also takes "inf", "Infinity" and "nan", which XSD does not, and numbers beyond the range.
#[cold]
fn is_held(value: f64, text: &str) -> bool {
    let mut digits = text.bytes().take_while(|byte| !matches!(byte, b'e' | b'E'));
    if value == 0.0 {
        !digits.any(|digit| matches!(digit, b'1'..=b'9'))
    } else {
        matches!(text, "INF" | "-INF" | "NaN")
    }
}

/// The nearest that a double has to a number beyond its range. `None` for any other text.
pub(crate) fn saturated(text: &str) -> Option<&'static str> {
    let value: f64 = fast_float2::parse(text).ok()?;
    let is_number = text.ends_with(|last: char| last.is_ascii_digit() || last == '.');
    (is_number && f64::parse(text).is_none()).then_some(match (value == 0.0, value.is_sign_negative()) {
        (true, false) => "0",
        (true, true) => "-0",
        (false, false) => "INF",
        (false, true) => "-INF",
    })
}

/// The shortest text that reads back the same. `None` for a small whole number, which has a faster way.
#[inline]
fn shortest(value: f64, buffer: &mut zmij::Buffer) -> Option<&str> {
    match value {
        _ if f64::from(value as i32).to_bits() == value.to_bits() => None,
        _ if value.is_finite() => Some(buffer.format_finite(value)),
        f64::INFINITY => Some("INF"),
        f64::NEG_INFINITY => Some("-INF"),
        _ => Some("NaN"),
    }
}

#[inline]
fn push_double(value: f64, shortest: Option<&str>, out: &mut String) {
    match shortest {
        Some(text) => out.push_str(text.strip_suffix(".0").unwrap_or(text)),
        None => _ = (value as i32).print(out),
    }
}
