use std::cmp::Ordering;

use super::calendar::days_before;
use super::decimal::Decimal;
use super::{Value, leaf};

/// `xs:duration`. It is kept as written, such as `P1DT2H`, and compares by that text.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Duration(Box<str>);

impl Duration {
    /// The text.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The years and months, in months.
    pub fn months(&self) -> Decimal {
        span(&self.0).map_or(Decimal::ZERO, |(months, _)| months)
    }

    /// The days, hours, minutes and seconds, in seconds.
    pub fn seconds(&self) -> Decimal {
        span(&self.0).map_or(Decimal::ZERO, |(_, seconds)| seconds)
    }
}

/// The sum of the numbers in `text`, each times the weight of the letter after it.
fn weighted(mut text: &str, letters: &[(char, u32)]) -> Option<Decimal> {
    let mut sum = Decimal::ZERO;
    for &(letter, weight) in letters {
        if let Some((number, rest)) = text.split_once(letter) {
            let plain = number.bytes().all(|byte| byte.is_ascii_digit() || (byte == b'.' && letter == 'S'));
            sum = sum + Decimal::parse(number).filter(|_| plain)? * weight.into();
            text = rest;
        }
    }
    text.is_empty().then_some(sum)
}

/// Months and seconds.
pub(super) fn span(text: &str) -> Option<(Decimal, Decimal)> {
    let sign = Decimal::from(if text.starts_with('-') { -1 } else { 1 });
    let body = text.strip_prefix('-').unwrap_or(text).strip_prefix('P').filter(|_| !text.ends_with(['P', 'T']))?;
    let (date, time) = body.split_once('T').unwrap_or((body, ""));
    let (months, days) = date.split_at(date.rfind(['Y', 'M']).map_or(0, |letter| letter + 1));
    let seconds = weighted(days, &[('D', 86_400)])? + weighted(time, &[('H', 3600), ('M', 60), ('S', 1)])?;
    Some((&weighted(months, &[('Y', 12), ('M', 1)])? * &sign, seconds * sign))
}

/// XSD's order: durations compare where they do from each of four starting months.
pub(super) fn compare(a: &str, b: &str) -> Option<Ordering> {
    let end = |text: &str, (year, month): (i64, i64)| {
        let (months, seconds) = span(text)?;
        let month = year * 12 + month - 1 + months.to_i64().filter(|months| months.unsigned_abs() < 1 << 40)?;
        Some(Decimal::from(days_before(month.div_euclid(12), month.rem_euclid(12) as u8 + 1)) * 86_400.into() + seconds)
    };
    let orders = [(1696, 9), (1697, 2), (1903, 3), (1903, 7)].map(|start| end(a, start)?.partial_cmp(&end(b, start)?));
    orders[0].filter(|_| orders.iter().all(|order| *order == orders[0]))
}

leaf!(spelled Duration = Self(Box::default()));

impl Value for Duration {
    const EXPECTED: &'static str = "a duration such as P1DT2H30M";

    fn parse(text: &str) -> Option<Self> {
        span(text).map(|_| Self(text.into()))
    }

    fn print(&self, out: &mut String) -> bool {
        out.push_str(&self.0);
        !self.0.is_empty()
    }
}
