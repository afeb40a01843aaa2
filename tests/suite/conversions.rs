//! To and from the types of other crates.

use qif_model::v3_0::CylinderFeatureNominal;
use qif_model::{Date, DateTime, Decimal, QpId, RigidTransform, Time};

use crate::{assert_has, decimal, plate, read};

#[test]
fn times_keep_their_zone_and_their_fraction() {
    let zoned: DateTime = "2025-03-05T08:15:00.25+01:00".parse().unwrap();
    let (in_jiff, in_chrono) = (
        jiff::ZonedDateTime::try_from(&zoned).unwrap(),
        chrono::DateTime::<chrono::FixedOffset>::try_from(&zoned).unwrap(),
    );
    assert_eq!([in_jiff.timestamp().as_millisecond(), in_chrono.timestamp_millis()], [1_741_158_900_250; 2]);
    assert_eq!(DateTime::try_from(in_jiff).unwrap().as_str(), zoned.as_str());
    assert_eq!(DateTime::try_from(in_chrono).unwrap().as_str(), "2025-03-05T08:15:00.250+01:00");

    let (date, time): (Date, Time) = ("2024-02-29".parse().unwrap(), "23:59:01".parse().unwrap());
    assert_eq!(jiff::civil::Date::try_from(&date).unwrap(), jiff::civil::date(2024, 2, 29));
    assert_eq!(Time::try_from(chrono::NaiveTime::try_from(&time).unwrap()).unwrap(), time);
}

#[test]
fn a_zone_is_neither_made_up_nor_dropped() {
    let time = |text: &str| text.parse::<DateTime>().unwrap();
    assert_has(jiff::Timestamp::try_from(&time("2025-03-05T08:15:00")).unwrap_err(), &["no zone"]);
    assert_has(chrono::NaiveDateTime::try_from(&time("2025-03-05T08:15:00Z")).unwrap_err(), &["zone would be lost"]);
    assert_has(jiff::Timestamp::try_from(&time("2025-03-05T08:15:00.0000000001Z")).unwrap_err(), &["nanosecond"]);
}

#[test]
fn a_decimal_keeps_its_digits_or_is_refused() {
    let theirs = rust_decimal::Decimal::try_from(&decimal("-25.4120")).unwrap();
    assert_eq!([theirs.to_string(), Decimal::from(theirs).to_string()], ["-25.4120"; 2]);
    assert!(rust_decimal::Decimal::try_from(&decimal("0.1234567890123456789012345678901")).is_err());
}

#[test]
fn points_transforms_and_qp_ids_convert() {
    let document = read(&plate(&[]));
    let index = document.index();
    let point = index.point(&index.get::<CylinderFeatureNominal>(21).unwrap().axis.axis_point.value).unwrap();
    assert_eq!(mint::Point3::from(point), mint::Point3 { x: 40.0, y: 30.0, z: 0.0 });

    let columns = [[0.0, 1.0, 0.0, 0.0], [-1.0, 0.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [5.0, 6.0, 7.0, 1.0]];
    let matrix = mint::ColumnMatrix4::from(columns);
    let transform = RigidTransform::try_from(matrix).unwrap();
    assert_eq!((transform.apply([1.0, 0.0, 0.0]), mint::ColumnMatrix4::from(transform)), ([5.0, 7.0, 7.0], matrix));

    let uuid = uuid::Uuid::from(document.qp_id);
    assert_eq!((uuid.to_string(), QpId::from(uuid)), (document.qp_id.to_string(), document.qp_id));
}
