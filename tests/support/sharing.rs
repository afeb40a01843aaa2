//! Variants of examples/plate.qif in which many measurements or parts share something that is large.

use crate::large::{list, span};

const PASS: &str = "<InspectionStatusEnum>PASS</InspectionStatusEnum>";
const FIRST_FEATURE: usize = 100_000;
const FIRST_ITEM: usize = 200_000;
const FIRST_PART: usize = 300_000;
const FIRST_RESULTS: usize = 400_000;
const FIRST_MEASUREMENT: usize = 500_000;

/// The kind, the item and the `Value`.
type Measured<'t> = (&'t str, usize, &'t str);

const BORE_SIZE: Measured<'_> = ("Diameter", 61, "<Value>25.4</Value>");
const HOLE_SIZE: Measured<'_> = ("Diameter", 62, "<Value>6.03</Value>");
/// It needs the hole's bonus.
const POSITION: Measured<'_> = ("Position", 63, "<Value>0.12</Value>");

struct Plate(String);

fn ids(name: &str, first: usize, count: usize) -> String {
    list(name, 0, count, |n| format!("<Id>{}</Id>", first + n))
}

impl Plate {
    fn new() -> Self {
        Self(include_str!("../../examples/plate.qif").replace("idMax=\"139\"", "idMax=\"99999999\""))
    }

    fn replacing(self, old: &str, new: &str) -> Self {
        assert!(self.0.contains(old), "{old}");
        Self(self.0.replace(old, new))
    }

    /// More members for a list that has `before`.
    fn adding(self, name: &str, before: usize, count: usize, member: impl Fn(usize) -> String) -> Self {
        let members: String = (0..count).map(member).collect();
        self.replacing(&format!("<{name} n=\"{before}\">"), &format!("<{name} n=\"{}\">{members}", before + count))
    }

    /// Each of the results is of so many parts, and has each measurement so many times.
    fn measured(mut self, results: usize, parts: usize, times: usize, each: &[Measured<'_>]) -> String {
        let count = times * each.len();
        let one = |number: usize| {
            let measurements = list("CharacteristicMeasurements", 0, count, |n| {
                let ((kind, item, value), id) = (each[n / times], FIRST_MEASUREMENT + number * count + n);
                format!(
                    "<{kind}CharacteristicMeasurement id='{id}'><Status><CharacteristicStatusEnum>PASS</CharacteristicStatusEnum>\
                     </Status><CharacteristicItemId>{item}</CharacteristicItemId>{value}</{kind}CharacteristicMeasurement>"
                )
            });
            format!(
                "<MeasurementResults id='{}'><MeasuredCharacteristics>{measurements}</MeasuredCharacteristics>\
                 <InspectionStatus>{PASS}</InspectionStatus>{}</MeasurementResults>",
                FIRST_RESULTS + number,
                ids("ActualComponentIds", FIRST_PART + number * parts, parts)
            )
        };
        let part = |n: usize| {
            let id = FIRST_PART + n;
            format!(
                "<ActualComponent id='{id}'><SerialNumber>{n}</SerialNumber><Status>{PASS}</Status></ActualComponent>"
            )
        };
        self.0.replace_range(span(&self.0, "MeasurementResultsSet"), &list("MeasurementResultsSet", 0, results, one));
        self.0
            .replace_range(span(&self.0, "ActualComponentSet"), &list("ActualComponentSet", 0, results * parts, part));
        self.0
    }
}

/// An item of the pin hole's nominal.
fn hole(n: usize) -> String {
    format!(
        "<CylinderFeatureItem id='{}'><FeatureNominalId>22</FeatureNominalId><FeatureName>H{n}</FeatureName>\
             <DeterminationMode><Checked/></DeterminationMode></CylinderFeatureItem>",
        FIRST_FEATURE + n
    )
}

/// A pattern of so many holes, and as many sizes and positions that name none of them.
pub fn pattern(count: usize) -> String {
    let plate = Plate::new().adding("FeatureItems", 3, count, hole);
    let all = ids("FeatureItemIds", FIRST_FEATURE, count);
    plate.replacing("<FeatureItemIds n=\"1\"><Id>32</Id></FeatureItemIds>", &all).measured(
        1,
        1,
        count,
        &[HOLE_SIZE, POSITION],
    )
}

/// So many sizes of a datum, and as many positions beyond their zone.
pub fn datum_sizes(count: usize) -> String {
    Plate::new().measured(1, 1, count, &[BORE_SIZE, ("Position", 63, "<Value>9</Value>")])
}

/// So many parts, and as many items that none was measured for.
pub fn unmeasured(count: usize) -> String {
    let item = |n: usize| {
        format!(
            "<FlatnessCharacteristicItem id='{}'><CharacteristicNominalId>50</CharacteristicNominalId></FlatnessCharacteristicItem>",
            FIRST_ITEM + n
        )
    };
    Plate::new().adding("CharacteristicItems", 4, count, item).measured(count, 1, 1, &[BORE_SIZE])
}

/// So many parts in one `MeasurementResults`, and as many measurements of all of them.
pub fn batch(count: usize) -> String {
    Plate::new().measured(1, count, count, &[BORE_SIZE])
}

/// So many units, and as many values in one that is not declared.
pub fn units(count: usize) -> String {
    let unit = |n| {
        format!("<LinearUnit><UnitName>u{n}</UnitName><UnitConversion><Factor>2</Factor></UnitConversion></LinearUnit>")
    };
    let value = ("Diameter", 61, "<Value linearUnit='other'>25.4</Value>");
    Plate::new().adding("OtherUnits", 1, count, unit).measured(1, 1, count, &[value])
}

/// So many measurements, and a hundred letters for each in the designator of their item.
pub fn designator(count: usize) -> String {
    let named = format!(
        "<Name>Bore diameter</Name><CharacteristicDesignator><Designator>{}</Designator></CharacteristicDesignator>",
        "x".repeat(100 * count)
    );
    Plate::new().replacing("<Name>Bore diameter</Name>", &named).measured(1, 1, count, &[BORE_SIZE])
}

/// So many more items of one feature's nominal, and so many characteristics of that.
pub fn instances(items: usize, characteristics: usize) -> String {
    let nominal = |n: usize| {
        format!(
            "<FlatnessCharacteristicNominal id='{}'><CharacteristicDefinitionId>40</CharacteristicDefinitionId>{}</FlatnessCharacteristicNominal>",
            FIRST_ITEM + n,
            ids("FeatureNominalIds", 22, 1)
        )
    };
    Plate::new().adding("FeatureItems", 3, items, hole).adding("CharacteristicNominals", 4, characteristics, nominal).0
}
