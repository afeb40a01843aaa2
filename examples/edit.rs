//! Adds a device to a file, renames its characteristics, and writes the result to standard output.
//! Ids, counts and `idMax` take care of themselves.
//!
//! `cargo run --example edit -- examples/plate.qif`

use qif_model::v3_0::*;
use qif_model::{Object, OptionalList, Result};

fn main() -> Result<()> {
    let mut document = QifDocument::from_path(std::env::args().nth(1).as_deref().unwrap_or("examples/plate.qif"))?;

    let caliper = Caliper::new(document.new_id()?, "Bench caliper").with(|caliper| caliper.set_serial_number("C-17"));
    document.measurement_resources.get_or_insert_default().measurement_devices.push(caliper);

    document.walk_mut(|item: &mut CharacteristicItemBase| {
        item.name = item.name.take().map(|name| name.to_uppercase());
    });

    document.validate().into_result()?;
    document.to_writer(std::io::stdout())
}
