//! Calls that must not give an empty or a default answer where there is a true one.

use qif_model::v3_0::*;
use qif_model::{Decimal, Id, Object, OptionalList, Rule};

use crate::{assert_has, decimal, plate, read, written};

#[test]
fn a_walk_over_a_base_keeps_the_types() {
    let document = read(&plate(&[]));
    let all: Vec<_> = document.each::<CharacteristicMeasurementBase>().collect();
    let values: Vec<_> = all.iter().map(|one| one.node().child("Value").unwrap().text().unwrap()).collect();
    assert_eq!((values.len(), &*values[1]), (16, "25.412"));
    assert_eq!(all.iter().filter_map(|one| one.downcast::<DiameterCharacteristicMeasurement>()).count(), 8);

    assert_eq!(all.iter().flat_map(|one| one.walk::<MeasuredLinearValue>()).count(), 16);

    let index = document.index();
    assert!(index.quantity::<qif_model::units::Length>(all[0].node().child("CharacteristicItemId").unwrap()).is_err());
    let item = index.whole(all[1].get().characteristic_item(&index).unwrap()).unwrap();
    assert_eq!(item.downcast::<DiameterCharacteristicItem>().unwrap().id, Id(61));
    assert!(item.downcast::<FlatnessCharacteristicItem>().is_none());
}

#[test]
fn a_walk_finds_choices_and_groups() {
    let mut document = read(&plate(&[]));
    assert_eq!(document.walk::<AnyCharacteristicItem>().count(), 4);
    assert_eq!(document.walk::<AnyCharacteristicMeasurement>().count(), 16);
    assert_eq!(document.walk::<CharacteristicStatus>().count(), 16);
    assert_eq!(document.walk::<CharacteristicItemBase>().count(), 4);
    let mut seen = 0;
    document.walk_mut(|_: &mut AnyCharacteristicItem| seen += 1);
    assert_eq!(seen, 4);
}

#[test]
fn a_decimal_is_formatted_as_a_double_is() {
    for text in ["25.412", "-0.5", "0.125", "-0.00390625", "1000", "2.5", "99.99609375", "0"] {
        let (exact, double): (Decimal, f64) = (decimal(text), text.parse().unwrap());
        macro_rules! alike {
            ($($format:literal)*) => { $(assert_eq!(format!($format, exact), format!($format, double), "{}", $format);)* };
        }
        alike!("{}" "{:.0}" "{:.2}" "{:+}" "{:08}" "{:+010.2}" "{:9.1}" "{:<9}" "{:*^12.2}");
    }
    // As a double, this lies below the half.
    assert_eq!(format!("{:.2} {:.30}", decimal("2.675"), decimal("0.1")), format!("2.68 0.1{}", "0".repeat(29)));
}

#[test]
fn a_converted_quantity_shows_the_digits_of_its_source() {
    let document = read(&plate(&[]));
    let index = document.index();
    let measured = index.get::<DiameterCharacteristicMeasurement>(102).unwrap().value.as_ref().unwrap();
    let millimetres = measured.quantity(&index).unwrap();
    let inches = millimetres.to("inch").unwrap();
    assert_eq!(format!("{millimetres:.2}|{inches}|{inches:+.7}"), "25.41 mm|1.00047 inch|+1.0004724 inch");
    assert_has(inches.value(), &["1.000472440944881889763779527559055"]);
    assert_eq!(inches.to("mm").unwrap().to_string(), "25.412 mm");
    assert_eq!(LinearValue::from_quantity(&inches).value, decimal("1.00047"));
}

#[test]
fn a_new_id_is_none_that_was_set_by_hand() {
    let mut document = read(&plate(&[]));
    assert_eq!(document.new_id().unwrap(), Id(140));
    document.datum_definitions.push(DatumDefinition::new(141, "C"));
    let id = document.new_id().unwrap();
    assert_eq!(id, Id(142));

    document.datum_definitions.push(DatumDefinition::new(id, "D"));
    assert_has(written(&document), &["idMax=\"142\""]);
    document.datum_definitions.push(DatumDefinition::new(142, "E"));
    assert_eq!(document.to_vec().unwrap_err().rule, Rule::DuplicateKey);
}

#[test]
fn an_absent_list_is_made_by_adding_to_it() {
    let mut document = QifDocument::new();
    document.datum_definitions.push(DatumDefinition::new(1, "A"));
    document.datum_definitions.push(DatumDefinition::new(2, "B"));
    assert_has(written(&document), &["<DatumDefinitions n=\"2\">"]);
}
