//! Each value type must come back the same from its own text.

use bigdecimal::{BigDecimal, RoundingMode};
use proptest::prelude::*;

use super::Value;
use super::binary::{Base64Binary, HexBinary};
use super::calendar::{Date, DateTime, GDay, GMonth, GMonthDay, GYear, GYearMonth, Time};
use super::decimal::Decimal;
use super::double::saturated;
use super::duration::Duration;
use super::integer::Integer;
use super::primitive;
use crate::xml::qname::QName;

/// Parses, prints and parses again. Gives what was printed.
fn printed<T: Value>(text: &str) -> String {
    let (value, mut out) = (T::parse(text).unwrap_or_else(|| panic!("{text:?} is refused")), String::new());
    assert!(value.print(&mut out) && T::parse(&out).is_some_and(|again| again.same(&value)), "{text:?} became {out:?}");
    out
}

fn big(decimal: &Decimal) -> BigDecimal {
    decimal.to_string().parse().unwrap()
}

const DECIMAL: &str = r"[+-]?([0-9]{1,30}(\.[0-9]{0,30})?|\.0{0,20}[0-9]{1,9})";
const ZONE: &str = "(Z|[+-](0[0-9]|1[0-3]):[0-5][0-9]|-14:00)?";
const DAY: &str = "-?[1-9][0-9]{3,5}-(0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])";
const CLOCK: &str = r"([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\.[0-9]{1,25})?";

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, cases: 1000, ..ProptestConfig::default() })]

    #[test]
    fn a_decimal_keeps_its_value_and_places(text in DECIMAL) {
        let out = printed::<Decimal>(&text);
        let places = |text: &str| text.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        prop_assert_eq!((out.parse::<BigDecimal>().unwrap(), places(&out)), (text.parse().unwrap(), places(&text)));
    }

    #[test]
    fn decimal_arithmetic_is_that_of_bigdecimal(a in DECIMAL, b in DECIMAL, places in 0..40u16) {
        let (a, b) = (Decimal::parse(&a).unwrap(), Decimal::parse(&b).unwrap());
        prop_assert_eq!([big(&(&a + &b)), big(&(&a - &b)), big(&(&a * &b))], [big(&a) + big(&b), big(&a) - big(&b), big(&a) * big(&b)]);
        prop_assert_eq!(a.partial_cmp(&b), big(&a).partial_cmp(&big(&b)));
        prop_assert_eq!([big(&a.clone().min(b.clone())), big(&a.clone().max(b.clone()))], [big(&a).min(big(&b)), big(&a).max(big(&b))]);
        prop_assert_eq!(big(&a.round(places)), big(&a).with_scale_round(places.into(), RoundingMode::HalfUp));
        match a.checked_div(&b) {
            Some(quotient) => prop_assert!((big(&quotient) * big(&b) - big(&a)).abs() <= big(&a).abs() * "1e-33".parse::<BigDecimal>().unwrap()),
            None => prop_assert_eq!(b, Decimal::ZERO),
        }
    }

    #[test]
    fn a_list_of_doubles_reads_as_the_standard_library_has_it(
        texts in proptest::collection::vec(r"[+-]?([0-9]{1,4}\.[0-9]{0,17}|[0-9]{0,21}\.[0-9]{1,3}|[0-9]{1,21}|0\.0{0,12}[0-9]{1,9}|9007199254\.74099[0-9])([eE]-?[0-9])?", 0..40),
        between in "[ \t\r\n]{1,20}",
    ) {
        let bits = |values: Vec<f64>| values.into_iter().map(f64::to_bits).collect::<Vec<_>>();
        let expected = bits(texts.iter().map(|text| text.parse().unwrap()).collect());
        prop_assert_eq!(&bits(Vec::parse(&texts.join(&between)).unwrap()), &expected);
        prop_assert_eq!(bits(texts.iter().map(|text| f64::parse(text).unwrap()).collect()), expected);
    }

    #[test]
    fn a_whole_number_reads_as_the_standard_library_has_it(text in "[+-]{0,2}[0-9]{0,21}x?") {
        prop_assert_eq!(i64::parse(&text), text.parse().ok());
        prop_assert_eq!(i8::parse(&text), text.parse().ok());
        prop_assert_eq!(u64::parse(&text), text.parse::<i128>().ok().and_then(|number| number.try_into().ok()));
    }

    #[test]
    fn a_quotient_has_34_digits_or_all_that_it_needs(
        a in "[1-9][09]{0,40}[0-9]{0,40}", b in "[1-9][09]{0,40}[0-9]{0,3}", scales in [0..90i64, 0..90i64],
    ) {
        let [a, b] = [(a, scales[0]), (b, scales[1])].map(|(digits, scale)| BigDecimal::new(digits.parse().unwrap(), scale));
        let [own_a, own_b] = [&a, &b].map(|number| Decimal::parse(&number.to_plain_string()).unwrap());
        let quotient = own_a.checked_div(&own_b).unwrap();
        let half_a_unit = BigDecimal::new(5.into(), quotient.decimal_places() as i64 + 1);
        prop_assert!((big(&quotient) * &b - &a).abs() <= half_a_unit * &b);
        prop_assert!(big(&quotient).digits() >= 34 || big(&quotient) * &b == a);
        let short = own_a.round_significant(30);
        prop_assert_eq!((&short * &own_b).checked_div(&own_b), Some(short));
    }

    #[test]
    fn a_double_keeps_every_bit(bits: u64, whole: i32) {
        for value in [f64::from_bits(bits), whole.into(), -0.0, f64::INFINITY, f64::MIN_POSITIVE].into_iter().filter(|value| !value.is_nan()) {
            let mut text = String::new();
            value.print(&mut text);
            prop_assert_eq!(f64::parse(&printed::<f64>(&text)).map(f64::to_bits), Some(value.to_bits()));
            prop_assert!(value.is_infinite() || Decimal::from(value).to_f64() == value);
        }
    }

    #[test]
    fn a_list_of_doubles_is_spelled_as_its_items_are(values in prop::collection::vec(prop_oneof![prop::num::f64::ANY, (-9..9).prop_map(f64::from)], 0..20)) {
        let (mut together, mut one_by_one) = ("before ".to_owned(), "before ".to_owned());
        prop_assert!(values.print(&mut together) && primitive::print_list(&values, &mut one_by_one));
        prop_assert_eq!(together, one_by_one);
    }

    #[test]
    fn a_double_is_read_as_the_standard_library_reads_it(text in r"[+-]?([0-9]{1,22}(\.[0-9]{0,22})?|\.[0-9]{1,22})([eE][+-]?[0-9]{1,3})?") {
        let expected: f64 = text.parse().unwrap();
        let is_beyond = expected.is_infinite() || (expected == 0.0 && text.parse::<BigDecimal>().unwrap() != 0);
        prop_assert_eq!((f64::parse(&text).is_none(), saturated(&text).is_some()), (is_beyond, is_beyond));
        prop_assert_eq!(f64::parse(saturated(&text).unwrap_or(&text)).map(f64::to_bits), Some(expected.to_bits()));
    }

    #[test]
    fn whole_numbers_keep_their_value(text in "-?[1-9][0-9]{0,40}", small: i64) {
        prop_assert_eq!([printed::<Integer>(&text), printed::<i64>(&small.to_string())], [text, small.to_string()]);
    }

    #[test]
    fn dates_and_times_keep_their_text(day in DAY, clock in CLOCK, zone in ZONE) {
        let (year_month, month_day) = (&day[..day.len() - 3], &day[day.len() - 6..]);
        let texts = [format!("{day}T{clock}"), day.clone(), clock, year_month.into(), day[..day.len() - 6].into(), format!("-{month_day}"), format!("--{}", &month_day[3..]), format!("-{}", &month_day[..3])];
        let prints = [printed::<DateTime>, printed::<Date>, printed::<Time>, printed::<GYearMonth>, printed::<GYear>, printed::<GMonthDay>, printed::<GDay>, printed::<GMonth>];
        for (text, print) in texts.map(|text| text + &zone).into_iter().zip(prints) {
            prop_assert_eq!(print(&text), text);
        }
    }

    #[test]
    fn a_time_knows_its_seconds(seconds in 0..40_000_000_000u64) {
        prop_assert_eq!(DateTime::from_unix_seconds(seconds).unix_seconds(), Decimal::from(seconds));
    }

    #[test]
    fn the_other_values_keep_their_text(
        duration in r"-?P([0-9]{1,3}Y)?([0-9]{1,3}M)?[0-9]{1,3}D(T([0-9]H)?[0-9]{1,3}(\.[0-9]{1,9})?S)?",
        hex in "([0-9a-fA-F]{2}){0,9}",
        name in "([a-z]{1,3}:)?[a-zé][a-z0-9.-]{0,5}",
        truth in "true|false",
    ) {
        let out = [printed::<Duration>(&duration), printed::<HexBinary>(&hex), printed::<QName>(&name), printed::<bool>(&truth)];
        prop_assert_eq!(out, [duration, hex, name, truth]);
    }

    #[test]
    fn bytes_and_lists_keep_their_items(bytes: Vec<u8>, space in "[ \n\t]{1,9}") {
        let text = Base64Binary(bytes.clone()).to_string().chars().map(|letter| format!("{letter}{space}")).collect::<String>();
        prop_assert_eq!(Base64Binary::parse(&printed::<Base64Binary>(&text)).unwrap().0, bytes.clone());
        prop_assert_eq!(HexBinary::from(bytes.clone()).to_bytes(), bytes.clone());
        let list: String = bytes.iter().map(|byte| format!("{space}{byte}")).collect();
        prop_assert_eq!(Vec::<u8>::parse(&printed::<Vec<f64>>(&list)).unwrap(), bytes);
    }
}

#[test]
fn what_xsd_does_not_spell_so_is_refused() {
    assert!(
        ["inf", "+INF", "nan", "Infinity", "1e", "1 2", "", ".", "-", "0x1", "1f"]
            .iter()
            .all(|text| f64::parse(text).is_none())
    );
    assert!(["1e3", ".", "", "+", "1.2.3", "1 ", "--1"].iter().all(|text| Decimal::parse(text).is_none()));
    assert!(["P", "PT", "P1S", "P1DT", "P1M1Y", "P-1D", "P1.5D"].iter().all(|text| Duration::parse(text).is_none()));
    let times = [
        "1900-02-29T00:00:00",
        "2024-01-01T00:00:60",
        "2024-01-01T00:00:00.",
        "2024-01-01T00:00:00+14:01",
        "02024-01-01T00:00:00",
        "2024-01-01 00:00:00",
    ];
    assert!(times.iter().all(|text| DateTime::parse(text).is_none()));
    assert!(Vec::<f64>::parse("1-2").is_none() && <[f64; 2]>::parse("1 2 3").is_none());
}
