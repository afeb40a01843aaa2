//! Lists the failed diameters of a results file with their limits, through the typed model, and then
//! the failures of every kind, through `qif-tools`.
//!
//! `cargo run --example failures -- examples/plate.qif`

use qif_model::v3_0::*;
use qif_model::{Object, Result};

fn main() -> Result<()> {
    let document = QifDocument::from_path(std::env::args().nth(1).as_deref().unwrap_or("examples/plate.qif"))?;
    let index = document.index();

    for measurement in document.walk::<DiameterCharacteristicMeasurement>() {
        if measurement.status != CharacteristicStatusEnum::Fail.into() {
            continue;
        }
        let item = measurement.characteristic_item(&index)?;
        let nominal = item.characteristic_nominal(&index)?;
        let tolerance = nominal.characteristic_definition(&index)?.tolerance();
        println!("{}", item.name.as_deref().unwrap_or("unnamed"));
        if let Some(value) = &measurement.value {
            println!("  measured {}", value.quantity(&index)?);
        }
        let stated = [
            ("target", nominal.target_value.as_deref()),
            ("min", tolerance.and_then(LinearTolerance::min_value)),
            ("max", tolerance.and_then(LinearTolerance::max_value)),
        ];
        for (label, value) in stated.into_iter().filter_map(|(label, value)| Some((label, value?))) {
            println!("  {label} {}", value.quantity(&index)?);
        }
    }

    for row in qif_tools::results::rows(&index).iter().filter(|row| row.has_failed()) {
        let [lower, upper] = [&row.lower_limit, &row.upper_limit]
            .map(|limit| limit.as_ref().map_or("none".to_owned(), ToString::to_string));
        println!("{} {}: {} {}, limits {lower} to {upper}", row.serial_number, row.name, row.value_text(), row.unit);
    }
    Ok(())
}
