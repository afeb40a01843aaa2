//! Dates and times. Each is held as its checked text, which keeps what calendar crates give up: any
//! number of fractional digits, any year, `24:00:00`, and a zone or its absence.

use std::cmp::Ordering;
use std::time::{SystemTime, UNIX_EPOCH};

use super::decimal::Decimal;
use super::{Value, leaf};

/// The parts of a date or time. Those that its type lacks are from a leap year's first moment.
pub(crate) struct Moment {
    year: i64,
    month: u8,
    day: u8,
    hour: u8,
    minute: u8,
    second: Decimal,
    zone_minutes: Option<i16>,
}

fn two_digits(rest: &mut &str, most: u8) -> Option<u8> {
    let (digits, after) = rest.split_at_checked(2)?;
    *rest = after;
    digits.parse().ok().filter(|value| *value <= most && !digits.starts_with('+'))
}

fn leading_digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

fn days_in_month(year: i64, month: u8) -> u8 {
    match month {
        2 if year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// Days from 1970-01-01 to the first of a month.
pub(super) fn days_before(year: i64, month: u8) -> i64 {
    let leap_days =
        |before: i64| (before - 1).div_euclid(4) - (before - 1).div_euclid(100) + (before - 1).div_euclid(400);
    let in_year: i64 = (1..month).map(|month| i64::from(days_in_month(year, month))).sum();
    (year - 1970) * 365 + leap_days(year) - leap_days(1970) + in_year
}

impl Moment {
    /// In `layout`, each of `YMDhms` stands for a part and any other character for itself.
    pub(crate) fn parse(layout: &str, mut rest: &str) -> Option<Self> {
        let mut moment =
            Self { year: 1972, month: 1, day: 1, hour: 0, minute: 0, second: Decimal::ZERO, zone_minutes: None };
        for part in layout.chars() {
            match part {
                'Y' => {
                    let sign = usize::from(rest.starts_with('-'));
                    let digits = leading_digits(&rest[sign..]);
                    let well_spelled = digits == 4 || ((5..=15).contains(&digits) && !rest[sign..].starts_with('0'));
                    moment.year = rest[..sign + digits].parse().ok().filter(|year| well_spelled && *year != 0)?;
                    rest = &rest[sign + digits..];
                }
                'M' => moment.month = two_digits(&mut rest, 12).filter(|month| *month > 0)?,
                'D' => {
                    moment.day =
                        two_digits(&mut rest, days_in_month(moment.year, moment.month)).filter(|day| *day > 0)?
                }
                'h' => moment.hour = two_digits(&mut rest, 24)?,
                'm' => moment.minute = two_digits(&mut rest, 59)?,
                's' => {
                    let start = rest;
                    two_digits(&mut rest, 59)?;
                    if let Some(fraction) = rest.strip_prefix('.') {
                        rest = fraction.get(Some(leading_digits(fraction)).filter(|digits| *digits > 0)?..)?;
                    }
                    moment.second = Decimal::parse(&start[..start.len() - rest.len()])?;
                }
                literal => rest = rest.strip_prefix(literal)?,
            }
        }
        moment.zone_minutes = match rest {
            "" => None,
            "Z" => Some(0),
            _ => {
                let mut zone = rest.strip_prefix(['+', '-'])?;
                let hours = two_digits(&mut zone, 14)?;
                zone = zone.strip_prefix(':')?;
                let minutes = two_digits(&mut zone, if hours == 14 { 0 } else { 59 }).filter(|_| zone.is_empty())?;
                Some((i16::from(hours) * 60 + i16::from(minutes)) * if rest.starts_with('-') { -1 } else { 1 })
            }
        };
        (moment.hour < 24 || (moment.minute == 0 && moment.second == Decimal::ZERO)).then_some(moment)
    }

    /// Seconds since 1970 began, in UTC where there is no zone.
    pub(crate) fn seconds(&self) -> Decimal {
        let days = days_before(self.year, self.month) + i64::from(self.day) - 1;
        let minutes = i64::from(self.hour) * 60 + i64::from(self.minute) - i64::from(self.zone_minutes.unwrap_or(0));
        &(Decimal::from(days) * 86_400.into() + (minutes * 60).into()) + &self.second
    }

    #[cfg(any(feature = "jiff", feature = "chrono"))]
    pub(super) fn zone_seconds(&self) -> i32 {
        i32::from(self.zone_minutes.unwrap_or(0)) * 60
    }

    pub(crate) fn has_zone(&self) -> bool {
        self.zone_minutes.is_some()
    }

    /// XSD's order, in which a moment without a zone may be in any.
    pub(crate) fn compare(&self, other: &Self) -> Option<Ordering> {
        let difference = self.seconds() - other.seconds();
        let certain = self.has_zone() == other.has_zone() || difference.abs() > (14 * 3600).into();
        difference.partial_cmp(&Decimal::ZERO).filter(|_| certain)
    }
}

macro_rules! calendar_types {
    ($($(#[$doc:meta])* $name:ident: $layout:literal, $example:literal, [$($part:ident: $ty:ty),*];)*) => {$(
        $(#[$doc])*
        ///
        #[doc = concat!("It is kept as written, such as `", $example, "`, and compares by that text.")]
        #[derive(Clone, PartialEq, Eq, Hash)]
        pub struct $name(Box<str>);

        impl $name {
            pub(crate) const LAYOUT: &str = $layout;

            /// The text.
            pub fn as_str(&self) -> &str {
                &self.0
            }

            $(
                #[doc = concat!("The ", stringify!($part), ", as written.")]
                pub fn $part(&self) -> $ty {
                    self.moment().map_or_else(|| 0u8.into(), |moment| moment.$part)
                }
            )*

            /// Minutes east of UTC, if a zone is given.
            pub fn zone_minutes(&self) -> Option<i16> {
                self.moment()?.zone_minutes
            }

            fn moment(&self) -> Option<Moment> {
                Moment::parse($layout, &self.0)
            }
        }

        leaf!(spelled $name = Self(Box::default()));

        impl Value for $name {
            const EXPECTED: &'static str = concat!("a date or time such as ", $example);

            fn parse(text: &str) -> Option<Self> {
                Moment::parse($layout, text).map(|_| Self(text.into()))
            }

            fn print(&self, out: &mut String) -> bool {
                out.push_str(&self.0);
                !self.0.is_empty()
            }
        }
    )*};
}

calendar_types! {
    /// `xs:dateTime`.
    DateTime: "Y-M-DTh:m:s", "2024-03-05T08:15:00.25+01:00", [year: i64, month: u8, day: u8, hour: u8, minute: u8, second: Decimal];
    /// `xs:date`.
    Date: "Y-M-D", "2024-03-05", [year: i64, month: u8, day: u8];
    /// `xs:time`.
    Time: "h:m:s", "08:15:00", [hour: u8, minute: u8, second: Decimal];
    /// `xs:gYearMonth`.
    GYearMonth: "Y-M", "2024-03", [year: i64, month: u8];
    /// `xs:gYear`.
    GYear: "Y", "2024", [year: i64];
    /// `xs:gMonthDay`.
    GMonthDay: "--M-D", "--03-05", [month: u8, day: u8];
    /// `xs:gDay`.
    GDay: "---D", "---05", [day: u8];
    /// `xs:gMonth`.
    GMonth: "--M", "--03", [month: u8];
}

impl DateTime {
    /// The present second, in UTC.
    pub fn now() -> Self {
        let seconds = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_secs());
        Self::from_unix_seconds(seconds)
    }

    pub(super) fn from_unix_seconds(seconds: u64) -> Self {
        let (days, time) = ((seconds / 86_400).cast_signed(), seconds % 86_400);
        let year = (1970 + days / 366..).find(|year| days_before(year + 1, 1) > days).unwrap_or(1970);
        let month = (1..=12).rfind(|month| days_before(year, *month) <= days).unwrap_or(1);
        let day = days - days_before(year, month) + 1;
        let (hour, minute, second) = (time / 3600, time / 60 % 60, time % 60);
        Self(format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}Z").into())
    }

    /// Seconds since 1970 began, exactly. A time without a zone counts as UTC.
    pub fn unix_seconds(&self) -> Decimal {
        self.moment().map_or(Decimal::ZERO, |moment| moment.seconds())
    }
}
