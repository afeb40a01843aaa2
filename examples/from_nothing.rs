//! Builds a results document from nothing, and writes it to standard output: a plate with a 12 mm
//! hole, toleranced to ±0.05 and measured at 12.02.
//!
//! `cargo run --example from_nothing`

use qif_model::v3_0::*;
use qif_model::{Object, Result};

fn main() -> Result<()> {
    let mut document = QifDocument::new();
    let mut id = || document.new_id();

    let millimetre = LinearUnit::new("mm").with(|unit| unit.set_unit_conversion(0.001));
    let standard = Standard::new(id()?, StandardsOrganizationEnum::Asme, "Y14.5");

    let hole = CylinderFeatureDefinition::new(id()?, InternalExternalEnum::Internal, 12);
    let hole_nominal = CylinderFeatureNominal::new(id()?, hole.id, Axis::new([40.0, 30.0, 0.0], [0.0, 0.0, -1.0]));
    let hole_item = CylinderFeatureItem::new(id()?, hole_nominal.id, "Hole", CylinderCheckedFeature::new());
    let plate =
        Part::new(id()?).with(|part| part.set_model_number("BP-200").set_feature_nominal_ids([hole_nominal.id]));

    let limits = LinearToleranceMaxValueGroup::new(0.05).with(|limits| limits.set_min_value_group(-0.05));
    let diameter = DiameterCharacteristicDefinition::new(id()?, LinearTolerance::new(limits, false));
    let diameter_nominal =
        DiameterCharacteristicNominal::new(id()?, diameter.id).with(|nominal| nominal.set_target_value(12));
    let diameter_item = DiameterCharacteristicItem::new(id()?, diameter_nominal.id)
        .with(|item| item.set_name("Hole diameter").set_feature_item_ids([hole_item.id]));

    let measurement = DiameterCharacteristicMeasurement::new(id()?, CharacteristicStatusEnum::Pass, diameter_item.id)
        .with(|measurement| measurement.set_value(12.02));
    let results = MeasurementResults::new(id()?, InspectionStatusEnum::Pass)
        .with(|results| results.set_measured_characteristics([measurement]));

    let features = FeatureAspectsLists::new().with(|lists| {
        lists.set_feature_definitions([hole]).set_feature_nominals([hole_nominal]).set_feature_items([hole_item])
    });
    let characteristics = CharacteristicAspectsLists::new(standard.id, [diameter], [diameter_nominal])
        .with(|lists| lists.set_characteristic_items([diameter_item]));
    document
        .set_standards_definitions([standard])
        .set_file_units(PrimaryUnits::new().with(|units| units.set_linear_unit(millimetre)))
        .set_product(Product::new().with(|product| product.set_part_set([plate])))
        .set_features(features)
        .set_characteristics(characteristics)
        .set_results([results]);

    document.validate().into_result()?;
    document.to_writer(std::io::stdout())
}
