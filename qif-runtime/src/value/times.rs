//! Dates and times to and from those of `jiff` and `chrono`. What the other type cannot hold is an error.

use super::calendar::{Date, DateTime, Moment, Time};
use super::decimal::Decimal;
use crate::error::finding::Rule;
use crate::error::{Error, Result};

/// The seconds since 1970 began, the nanoseconds after those, and the zone's offset in seconds.
struct Instant(i64, u32, i32);

fn refusal(text: &str, why: &str) -> Error {
    Error::new(Rule::InvalidValue, format!("{text} cannot be converted: {why}"))
}

fn instant(layout: &str, text: &str, needs_zone: bool) -> Result<Instant> {
    let moment = Moment::parse(layout, text)
        .filter(|_| !text.starts_with('-'))
        .ok_or_else(|| refusal(text, "it is before the year 1"))?;
    if moment.has_zone() != needs_zone {
        return Err(refusal(text, if needs_zone { "it has no zone" } else { "its zone would be lost" }));
    }
    let nanoseconds: i128 = (moment.seconds() * Decimal::from(1_000_000_000))
        .normalized()
        .to_string()
        .parse()
        .map_err(|_| refusal(text, "it is finer than a nanosecond"))?;
    let seconds =
        i64::try_from(nanoseconds.div_euclid(1_000_000_000)).map_err(|_| refusal(text, "it is out of range"))?;
    Ok(Instant(seconds, nanoseconds.rem_euclid(1_000_000_000) as u32, moment.zone_seconds()))
}

/// For each pair of types: whether theirs has a zone, how it is made from an [`Instant`], and how it is spelled.
macro_rules! conversions {
    ($($ours:ident, $theirs:ty, $needs_zone:literal, $make:expr, $spell:expr;)*) => {$(
        impl TryFrom<&$ours> for $theirs {
            type Error = Error;

            fn try_from(value: &$ours) -> Result<Self> {
                let make: fn(Instant) -> Option<Self> = $make;
                make(instant($ours::LAYOUT, value.as_str(), $needs_zone)?).ok_or_else(|| refusal(value.as_str(), "it is out of range"))
            }
        }

        impl TryFrom<$theirs> for $ours {
            type Error = Error;

            fn try_from(value: $theirs) -> Result<Self> {
                let spell: fn($theirs) -> String = $spell;
                let text = spell(value);
                // XSD 1.0 has no year 0, so earlier years would be one off.
                if text.starts_with('-') { Err(refusal(&text, "it is before the year 1")) } else { text.parse() }
            }
        }
    )*};
}

#[cfg(feature = "jiff")]
fn zoned(Instant(seconds, nanoseconds, offset): Instant) -> Option<jiff::ZonedDateTime> {
    let zone = jiff::tz::Offset::from_seconds(offset).ok()?.to_time_zone();
    Some(jiff::Timestamp::new(seconds, nanoseconds.cast_signed()).ok()?.to_zoned_datetime(zone))
}

#[cfg(feature = "jiff")]
conversions! {
    DateTime, jiff::ZonedDateTime, true, zoned, |value| format!("{}{}", value.datetime(), value.strftime("%:z"));
    DateTime, jiff::Timestamp, true, |at| Some(zoned(at)?.timestamp()), |value| value.to_string();
    DateTime, jiff::civil::DateTime, false, |at| Some(zoned(at)?.datetime()), |value| value.to_string();
    Date, jiff::civil::Date, false, |at| Some(zoned(at)?.date()), |value| value.to_string();
    Time, jiff::civil::Time, false, |at| Some(zoned(at)?.time()), |value| value.to_string();
}

#[cfg(feature = "chrono")]
fn fixed(Instant(seconds, nanoseconds, offset): Instant) -> Option<chrono::DateTime<chrono::FixedOffset>> {
    Some(chrono::DateTime::from_timestamp(seconds, nanoseconds)?.with_timezone(&chrono::FixedOffset::east_opt(offset)?))
}

// Its `Debug` is ISO 8601, and its `Display` is not.
#[cfg(feature = "chrono")]
conversions! {
    DateTime, chrono::DateTime<chrono::FixedOffset>, true, fixed, |value| format!("{value:?}");
    DateTime, chrono::DateTime<chrono::Utc>, true, |at| Some(fixed(at)?.to_utc()), |value| format!("{value:?}");
    DateTime, chrono::NaiveDateTime, false, |at| Some(fixed(at)?.naive_local()), |value| format!("{value:?}");
    Date, chrono::NaiveDate, false, |at| Some(fixed(at)?.date_naive()), |value| format!("{value:?}");
    Time, chrono::NaiveTime, false, |at| Some(fixed(at)?.time()), |value| format!("{value:?}");
}
