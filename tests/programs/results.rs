use qif_model::v2_0::{AnyCharacteristicActual, AnyFeatureActual, CuboidFeatureItem, MeasuredCharacteristics};

fn report(measured: &MeasuredCharacteristics, features: &[AnyFeatureActual], cuboid: &CuboidFeatureItem) {
    for actual in measured.characteristic_actuals.iter() {
        if let AnyCharacteristicActual::DiameterCharacteristicActual(diameter) = actual {
            println!("{:?}", diameter.value);
        }
        println!("{:?}", actual.feature_actual_ids);
    }
    for feature in features {
        let item = feature.feature_item_id.value;
        println!("{item} {}", cuboid.id);
    }
}

fn main() {
    let _ = report;
}
