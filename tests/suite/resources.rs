use qif_model::units::{DimensionKind, Length, Quantity, Temperature, Unit};
use qif_tools::resources::Device;

use crate::{assert_has, file_units, plate, unit, valid, xml_2_0};

const LINEAR: &str = "<LinearError><BaseError>0.0019</BaseError><ErrorRate>0.000003</ErrorRate></LinearError>";
const VOLUME: &str = "<CartesianWorkingVolume><XAxisLength>700</XAxisLength><YAxisLength>1000</YAxisLength><ZAxisLength>600</ZAxisLength></CartesianWorkingVolume>";

fn mm(value: f64) -> Quantity<Length> {
    Quantity::new(value, Unit::new(DimensionKind::Length, "mm", 0.001)).unwrap()
}

fn kelvin(value: f64) -> Quantity<Temperature> {
    Quantity::new(value, Unit::si(DimensionKind::Temperature)).unwrap()
}

fn with_device<T>(text: &str, ask: impl Fn(Device<'_, '_>) -> T) -> T {
    ask(Device::all(&valid(text).index())[0])
}

fn error_at(text: &str, length: f64) -> qif_model::Result<String> {
    with_device(text, |device| Ok(device.permissible_error(&mm(length))?.unwrap().to_string()))
}

#[test]
fn a_permissible_error_is_linear_or_the_lesser_of_two() {
    assert_eq!(error_at(&plate(&[]), 500.0).unwrap(), "0.0034 mm");
    // 0.0001 inch + 0.000003 * 10 inch
    assert_eq!(
        error_at(&plate(&[("<BaseError>0.0019", "<BaseError linearUnit='inch'>0.0001")]), 254.0).unwrap(),
        "0.003302 mm"
    );
    let lesser =
        plate(&[(LINEAR, &format!("<LesserError><MaxErrorConstant>0.003</MaxErrorConstant>{LINEAR}</LesserError>"))]);
    assert_eq!([100.0, 500.0].map(|length| error_at(&lesser, length).unwrap()), ["0.0022 mm", "0.003 mm"]);
}

#[test]
fn a_table_of_errors_is_interpolated_and_never_extended() {
    let table = |name: &str, values: &str, unit: &str| {
        format!(
            "<{name} n='3'><DomainValues>0 10 20</DomainValues><RangeValues>{values}</RangeValues><DomainLinearUnit>inch</DomainLinearUnit>{unit}</{name}>"
        )
    };
    let lengths = [("XLinearity", "0 0.002 0.003"), ("YLinearity", "0 0.001 -0.005"), ("ZLinearity", "0 0 0")]
        .map(|(name, values)| table(name, values, "<RangeLinearUnit>mm</RangeLinearUnit>"));
    let angles = ["X", "Y", "Z"].map(|axis| {
        ["Roll", "Pitch", "Yaw"]
            .map(|turn| table(&format!("{axis}Axis{turn}"), "9 9 9", "<RangeAngularUnit>radian</RangeAngularUnit>"))
            .concat()
    });
    let straightness = [
        "XAxisStraightnessY",
        "XAxisStraightnessZ",
        "YAxisStraightnessX",
        "YAxisStraightnessZ",
        "ZAxisStraightnessX",
        "ZAxisStraightnessY",
    ]
    .map(|name| table(name, "9 9 9", "<RangeLinearUnit>mm</RangeLinearUnit>"));
    let test = [
        lengths.concat(),
        angles.concat(),
        straightness.concat(),
        "<XYSquareness>0</XYSquareness><XZSquareness>0</XZSquareness><YZSquareness>0</YZSquareness>".to_owned(),
    ];
    let text = plate(&[(LINEAR, &test.concat())]).replace("ISO10360Test", "FPSTest");
    assert_eq!(
        [127.0, 254.0, 508.0].map(|length| error_at(&text, length).unwrap()),
        ["0.001 mm", "0.002 mm", "0.005 mm"]
    );
    assert_has(error_at(&text, 509.0).unwrap_err(), &["XLinearity does not reach to 509 mm"]);
}

#[test]
fn a_size_fits_a_working_volume_or_not() {
    let fits = |volume: &str, size: [f64; 3]| {
        with_device(&plate(&[(VOLUME, volume)]), |device| device.fits(&size.map(mm)).unwrap())
    };
    let effective = format!(
        "{VOLUME}<EffectiveCartesianWorkingVolume><MinPoint>0.1 0 0</MinPoint><MaxPoint>600.3 900 500</MaxPoint></EffectiveCartesianWorkingVolume>"
    );
    let cylinder = |end: f64| {
        format!(
            "<CylindricalWorkingVolume><RadialAxisLength>250</RadialAxisLength><MinAzimuthalAxisAngle>0</MinAzimuthalAxisAngle><MaxAzimuthalAxisAngle>{end}</MaxAzimuthalAxisAngle><ZAxisLength>100</ZAxisLength></CylindricalWorkingVolume>"
        )
    };
    assert_eq!(
        [fits(VOLUME, [700.0, 1000.0, 600.0]), fits(VOLUME, [701.0, 1.0, 1.0]), fits("", [1.0; 3])],
        [Some(true), Some(false), None]
    );
    assert_eq!(
        [fits(&effective, [600.2, 900.0, 500.0]), fits(&effective, [650.0, 1.0, 1.0])],
        [Some(true), Some(false)]
    );
    let whole = cylinder(std::f64::consts::TAU);
    assert_eq!(
        [fits(&whole, [300.0, 400.0, 100.0]), fits(&whole, [301.0, 400.0, 100.0]), fits(&cylinder(1.0), [1.0; 3])],
        [Some(true), Some(false), None]
    );
}

#[test]
fn a_temperature_on_a_bound_is_in_range() {
    let works = [291.14, 291.15, 295.15, 295.16]
        .map(|value| with_device(&plate(&[]), |device| device.works_at(&kelvin(value)).unwrap()));
    assert_eq!(works, [Some(false), Some(true), Some(true), Some(false)]);
}

#[test]
fn a_2_0_device_is_read_by_the_same_code() {
    let calibration = |time: &str| {
        format!(
            "<Calibration><Temperatures><Temperature><Temperature>293</Temperature><TimeStamp>{time}</TimeStamp></Temperature></Temperatures><TimeStamp>{time}</TimeStamp></Calibration>"
        )
    };
    let calibrations =
        ["2024-03-05T23:00:00-05:00", "2024-03-06T01:00:00Z", "2023-01-01T00:00:00"].map(calibration).concat();
    let device = format!(
        "<CMM id='1'><Name>Old</Name><Calibrations>{calibrations}</Calibrations>{}<NominalAccuracy><MinTemperature>290</MinTemperature><MaxTemperature>295</MaxTemperature>\
         <ISO10360Test>{LINEAR}</ISO10360Test></NominalAccuracy></CMM>",
        VOLUME.replace("Cartesian", "")
    );
    let text = xml_2_0(&format!(
        "{}<MeasurementResources><MeasurementDevices>{device}</MeasurementDevices></MeasurementResources>",
        file_units(&[unit("LinearUnit", "mm", "0.001")])
    ));
    assert_eq!(error_at(&text, 500.0).unwrap(), "0.0034 mm");
    with_device(&text, |device| {
        assert_eq!(
            (device.works_at(&kelvin(296.0)).unwrap(), device.fits(&[mm(1.0), mm(1.0), mm(600.0)]).unwrap()),
            (Some(false), Some(true))
        );
        assert_eq!(device.latest_calibration().unwrap().date.unwrap().as_str(), "2024-03-05T23:00:00-05:00");
    });
}
