use qif_model::v2_0::*;
use qif_model::{Decimal, Id};

fn id(number: u32) -> Id {
    Id::from(number)
}

fn items() -> CharacteristicItems {
    let item = DiameterCharacteristicItem::new(id(3), "Bore", id(2));
    CharacteristicItems::new([item])
}

fn fill(
    standard: FormalStandard,
    definitions: Vec<AnyCharacteristicDefinition>,
    nominals: Vec<AnyCharacteristicNominal>,
) {
    let mut document = QifDocument::new();
    let mut part = Part::new(id(1));
    part.set_qp_id(qif_model::QpId::random());
    let mut characteristics = CharacteristicAspectsLists::new(
        standard,
        CharacteristicDefinitions::new(definitions),
        CharacteristicNominals::new(nominals),
    );
    characteristics.set_characteristic_items(items());
    document.set_characteristics(characteristics);
    let mut circle = CircleFeatureNominal::new(id(5), id(4), [0.0, 0.0, 0.0], [0.0, 0.0, 1.0]);
    circle.feature_definition_id = QifReference::from(id(6)).into();
    let volume = WorkingVolume::new(Decimal::ONE, Decimal::ONE, Decimal::ONE);
    let length = &volume.x_axis_length;
    let text = String::from("x");
    println!("{text} {}", length.value);
    document.id_max = None;
    let _ = (circle, part);
}

fn main() {
    let _ = fill;
}
