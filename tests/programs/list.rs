use qif_model::Object;
use qif_model::v2_0::{CharacteristicActualBase, DiameterCharacteristicActual, QifDocument};
fn main() -> qif_model::Result<()> {
    let document = QifDocument::from_path("results.qif")?;
    for actual in document.walk::<DiameterCharacteristicActual>() {
        println!("{:?} {:?}", actual.id, actual.value);
    }
    let runs = document.measurements_results.as_ref().map_or(0, |all| all.measurement_results.len());
    println!("{runs} {}", document.walk::<CharacteristicActualBase>().count());
    Ok(())
}
