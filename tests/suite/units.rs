use qif_model::units::{AnyDimension, DimensionKind, Length, Quantity, Temperature, Unit};
use qif_model::v3_0::*;
use qif_model::{Document, Object, Rule};
use qif_tests::corpus::Corpus;
use uom::si::f64 as si;
use uom::si::{length, thermodynamic_temperature};

use crate::{assert_has, decimal, file_units, plate, read, unit, valid, xml, xml_2_0};

const FAHRENHEIT: &str = "<TemperatureUnit><UnitName>F</UnitName><UnitConversion><Factor>0.555555556</Factor><Offset>459.67</Offset></UnitConversion></TemperatureUnit>";

#[test]
fn mixed_units_gives_the_values_in_its_comment() {
    let Some(corpus) = Corpus::with(&["qif/cases"]) else { return };
    let document = QifDocument::from_path(corpus.path("cases/valid/mixed-units.qif")).unwrap();
    let index = document.index();
    let cmm: &CartesianCmm = index.get(2).unwrap();
    assert_eq!(cmm.max_workpiece_height.as_ref().unwrap().quantity(&index).unwrap().si().unwrap(), 0.6);
    let warmest = cmm.environmental_range.as_ref().unwrap().max_ambient_temperature.as_ref().unwrap();
    assert_eq!(format!("{:.2}", warmest.quantity(&index).unwrap().to_si().unwrap()), "293.15 kelvin");
    let nominal: &DiameterCharacteristicNominal = index.get(4).unwrap();
    assert_eq!(nominal.target_value.as_ref().unwrap().quantity(&index).unwrap().to_string(), "0.7 inch");
    let lower = nominal.characteristic_definition(&index).unwrap().tolerance().unwrap().min_value().unwrap();
    assert_eq!(lower.quantity(&index).unwrap().to("inch").unwrap().to_string(), "-0.01 inch");
    let inches = document
        .walk::<MeasuredLinearValue>()
        .map(|value| format!("{:.5}", value.quantity(&index).unwrap().to("inch").unwrap()));
    assert_eq!(inches.collect::<Vec<_>>(), ["0.90000 inch", "0.70000 inch", "0.68898 inch"]);
}

#[test]
fn a_pmi_unit_holds_only_in_characteristics_and_their_measurements() {
    let pmi = unit("PMILinearUnit", "thou", "0.0000254") + "<TemperatureUnit>";
    let document = read(&plate(&[("<TemperatureUnit>", &pmi), ("<Value>6.021", "<Value linearUnit='inch'>6.021")]));
    let index = document.index();
    let unit_at = |id: u32, path: &str| {
        index.quantity::<Length>(index.by_id(id).unwrap().find(path).unwrap()).unwrap().unit().to_string()
    };
    assert_eq!([unit_at(11, "Diameter"), unit_at(5, "CartesianWorkingVolume/XAxisLength")], ["mm", "mm"]);
    assert_eq!(
        [unit_at(41, "Tolerance/MaxValue"), unit_at(51, "TargetValue"), unit_at(102, "Value"), unit_at(103, "Value")],
        ["thou", "thou", "thou", "inch"]
    );
}

#[test]
fn a_study_plan_has_pmi_units_and_differences_and_rules_have_their_own() {
    let units = file_units(&[
        unit("LinearUnit", "mm", "0.001"),
        unit("PMILinearUnit", "inch", "0.0254"),
        FAHRENHEIT.to_owned(),
    ]);
    let limits =
        "<AbsoluteMaximums n='2'><LinearLimit>1</LinearLimit><TemperatureLimit>9</TemperatureLimit></AbsoluteMaximums>";
    let study = format!(
        "<Statistics><StatisticalStudyPlans n='1'><FirstArticleStudyPlan id='1'><InSpecRatio>1</InSpecRatio>{limits}</FirstArticleStudyPlan></StatisticalStudyPlans></Statistics>"
    );
    let rules =
        format!("<Rules><RulesUnits n='1'>{}</RulesUnits><FeatureRules/></Rules>", unit("LinearUnit", "ft", "0.3048"));
    let document = read(&xml(&(units + &study + &rules)));
    let index = document.index();
    assert_eq!(document.walk::<LinearValue>().next().unwrap().quantity(&index).unwrap().to_string(), "1 inch");
    assert_eq!(
        document.walk::<TemperatureValue>().next().unwrap().quantity(&index).unwrap().si().unwrap(),
        5.000000004
    );
    assert_eq!(
        index.unit(document.root().find("Rules/FeatureRules").unwrap(), DimensionKind::Length).unwrap().name(),
        "ft"
    );
}

#[test]
fn each_quantity_has_its_primary_unit_or_else_si() {
    let elements = [
        "AreaUnit",
        "AngularUnit",
        "ForceUnit",
        "LinearUnit",
        "MassUnit",
        "PressureUnit",
        "SpeedUnit",
        "TemperatureUnit",
        "TimeUnit",
    ];
    let units = file_units(&elements.map(|element| unit(element, element, "2")));
    for (declared, bare) in
        [(xml(&units), xml("")), (xml_2_0(&units), xml_2_0(""))].map(|(a, b)| (valid(&a), valid(&b)))
    {
        for dimension in DimensionKind::ALL.iter().copied().filter(|dimension| dimension.si_name().is_some()) {
            let quantity =
                Quantity::<AnyDimension>::new(3, declared.index().unit(declared.root(), dimension).unwrap()).unwrap();
            assert_eq!(
                (quantity.si().unwrap(), bare.index().unit(bare.root(), dimension).unwrap()),
                (6.0, Unit::si(dimension))
            );
        }
    }
}

#[test]
fn a_difference_of_temperatures_takes_no_offset() {
    let definition = |id: u32, is_limit: bool| {
        let tolerance =
            format!("<Tolerance><MaxValue>9</MaxValue><DefinedAsLimit>{is_limit}</DefinedAsLimit></Tolerance>");
        format!(
            "<UserDefinedTemperatureCharacteristicDefinition id='{id}'>{tolerance}<WhatToMeasure/></UserDefinedTemperatureCharacteristicDefinition>"
        )
    };
    let text = plate(&[
        ("<Factor>1</Factor><Offset>273.15", "<Factor>0.555555556</Factor><Offset>459.67"),
        (
            "<FlatnessCharacteristicDefinition",
            &(definition(7, false) + &definition(8, true) + "<FlatnessCharacteristicDefinition"),
        ),
    ]);
    let document = read(&text);
    let index = document.index();
    let [offset, limit] = [7, 8]
        .map(|id| index.quantity::<Temperature>(index.by_id(id).unwrap().find("Tolerance/MaxValue").unwrap()).unwrap());
    assert_eq!(
        [&offset, &limit, &limit.clone().as_difference()].map(|quantity| format!("{:.2}", quantity.to_si().unwrap())),
        ["5.00 kelvin", "260.37 kelvin", "5.00 kelvin"]
    );
    assert!(
        si::ThermodynamicTemperature::try_from(&offset).is_err() && si::TemperatureInterval::try_from(&offset).is_ok()
    );
    assert_eq!(
        si::ThermodynamicTemperature::try_from(&limit).unwrap().get::<thermodynamic_temperature::kelvin>(),
        limit.si().unwrap()
    );
}

#[test]
fn a_unit_is_never_guessed() {
    let error = |changes: &[(&str, &str)], to: &str| {
        let document = read(&plate(changes));
        document
            .walk::<MeasuredLinearValue>()
            .next()
            .unwrap()
            .quantity(&document.index())
            .and_then(|quantity| quantity.to(to))
            .unwrap_err()
    };
    assert_has(
        error(&[("<Value>", "<Value linearUnit='furlong'>")], "mm"),
        &["\"furlong\" is not declared; expected mm, inch or meter", "/Value"],
    );
    assert_has(error(&[], "Celsius"), &["length unit \"Celsius\" is not declared"]);
    assert_has(
        error(&[("<UnitConversion><Factor>0.001</Factor></UnitConversion>", "")], "meter"),
        &["no conversion for mm"],
    );

    let document = read(&plate(&[]));
    let copy = document.walk::<MeasuredLinearValue>().next().unwrap().clone();
    assert_eq!(copy.quantity(&document.index()).unwrap_err().rule, Rule::NotInDocument);
}

#[test]
fn a_2_0_model_without_file_units_has_those_of_its_header() {
    let header = format!("<Header><Units>{}</Units></Header>", unit("LinearUnit", "inch", "0.0254"));
    let text = xml_2_0(&format!(
        "<Product>{header}<GeometrySet><PointSet N='1'><Point id='1'><XYZ>1 0 10</XYZ></Point></PointSet></GeometrySet></Product>"
    ));
    let document = qif_model::v2_0::QifDocument::from_slice(text.as_bytes()).unwrap();
    let point = document.walk::<qif_model::v2_0::PointEntity>().next().unwrap();
    assert_eq!(document.index().point(&point.xyz).unwrap().si().unwrap(), [0.0254, 0.0, 0.254]);
}

#[test]
fn points_convert_and_directions_do_not() {
    let document = read(&plate(&[("<AxisPoint>90 30 0", "<AxisPoint linearUnit='inch'>1 2 0")]));
    let index = document.index();
    let axes: Vec<&Axis> = document.walk().collect();
    assert_eq!(axes[0].axis_point.coordinates(&index).unwrap().si().unwrap(), [0.04, 0.03, 0.0]);
    assert_eq!(axes[1].axis_point.coordinates(&index).unwrap().to("mm").unwrap(), [25.4, 50.8, 0.0]);
    assert_has(index.point(&axes[0].direction.value).unwrap_err(), &["is a direction"]);
}

#[test]
fn uncertainty_converts_with_its_value() {
    let document =
        read(&plate(&[("<Value>0.021", "<Value combinedUncertainty='0.254' meanError='2.54' decimalPlaces='1'>25.4")]));
    let inches =
        document.walk::<MeasuredLinearValue>().next().unwrap().quantity(&document.index()).unwrap().to("inch").unwrap();
    assert_eq!(
        (inches.to_string(), inches.uncertainty(), inches.mean_error()),
        ("1 inch".to_owned(), Some(&decimal("0.01")), Some(&decimal("0.1")))
    );
    let stored = MeasuredLinearValue::from_quantity(&inches);
    assert_eq!((stored.to_string(), &stored.mean_error), ("1 inch".to_owned(), &Some(decimal("0.1"))));
    assert_eq!(si::Length::try_from(&inches).unwrap().get::<length::millimeter>(), 25.4);
    assert_eq!(
        Quantity::from(si::Length::new::<length::inch>(2.0)).to_unit(inches.unit()).unwrap().to_string(),
        "2 inch"
    );
}

#[test]
fn display_honours_places_and_figures() {
    let places = |value: &str, places: i32| {
        LinearValue::new(decimal(value)).with(|value| value.set_decimal_places(places)).to_string()
    };
    let figures = |value: &str, figures: i32| {
        LinearValue::new(decimal(value)).with(|value| value.set_significant_figures(figures)).to_string()
    };
    assert_eq!([places("10", 3), places("3.1499999999998", 2), places("-0.004", 2)], ["10.000", "3.15", "0.00"]);
    assert_eq!(
        [figures("2.3456789", 4), figures("9.996", 3), figures("12345", 2), figures("0.5", 3)],
        ["2.346", "10.0", "12000", "0.500"]
    );
}

#[test]
fn a_user_defined_unit_converts_only_to_itself() {
    let units = "<FileUnits><PrimaryUnits/><UserDefinedUnits n='1'><UserDefinedUnit><WhatIsMeasured>shaking</WhatIsMeasured><UnitName>gal</UnitName></UserDefinedUnit></UserDefinedUnits></FileUnits>";
    let device = "<MeasurementDevice id='1'><Name>a</Name><EnvironmentalRange><MaxVibration unitName='gal'>2</MaxVibration></EnvironmentalRange></MeasurementDevice>";
    let document = read(&xml(&format!(
        "{units}<MeasurementResources><MeasurementDevices n='1'>{device}</MeasurementDevices></MeasurementResources>"
    )));
    let quantity = document.walk::<UserDefinedUnitValue>().next().unwrap().quantity(&document.index()).unwrap();
    assert_eq!((quantity.to("gal").unwrap().to_string(), quantity.si().is_err()), ("2 gal".to_owned(), true));
}
