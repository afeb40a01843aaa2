//! Characteristic measurements, joined to what they measure and judged against their tolerances.

mod bonus;
mod csv;
mod judge;
pub(crate) mod limits;

use std::fmt;

use qif_model::{Decimal, Id, Index, Node, Result};

pub use self::csv::write_csv;
use crate::chain::{self, Chain};
use crate::datums::Frame;
use crate::paths::{chosen, text};

/// Whether a value is within its tolerance. One on a limit is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Conformance {
    /// It is.
    Pass,
    /// It is not.
    Fail,
}

impl fmt::Display for Conformance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Pass { "PASS" } else { "FAIL" })
    }
}

/// One characteristic measurement. All its numbers are in [`unit`](Self::unit), and text that the
/// document does not give is empty.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The id of the `MeasurementResults` that it is in.
    pub results_id: Option<Id>,
    /// The serial number of the part.
    pub serial_number: String,
    /// Its own id.
    pub measurement_id: Option<Id>,
    /// The id of its characteristic item, in the document that has that.
    pub item_id: Option<Id>,
    /// The name, or else the designator, of the item, nominal or definition.
    pub name: String,
    /// Such as `Diameter` or `Position`.
    pub kind: String,
    /// The names of its features.
    pub features: Vec<String>,
    /// Its datum reference frame, such as `A|B(M)|C(M)`.
    pub datums: String,
    /// The target value.
    pub nominal: Option<Decimal>,
    /// The least value that conforms.
    pub lower_limit: Option<Decimal>,
    /// The greatest value that conforms, with any bonus.
    pub upper_limit: Option<Decimal>,
    /// What a material modifier adds to a geometric tolerance, where that is known.
    pub bonus: Option<Decimal>,
    /// The measured number.
    pub value: Option<Decimal>,
    /// The measured text of an attribute characteristic.
    pub attribute_value: Option<String>,
    /// The document's unit for such characteristics.
    pub unit: String,
    /// The document's own verdict.
    pub status: String,
    /// The verdict of exact arithmetic. `None` where the document does not say enough.
    pub computed_status: Option<Conformance>,
    /// Why the computed status is what it is, or why there is none.
    pub reason: String,
}

impl Row {
    /// The measured number or text.
    pub fn value_text(&self) -> String {
        self.value.as_ref().map(Decimal::to_string).or_else(|| self.attribute_value.clone()).unwrap_or_default()
    }

    /// Whether the document or the arithmetic says that it fails.
    pub fn has_failed(&self) -> bool {
        self.status == "FAIL" || self.computed_status == Some(Conformance::Fail)
    }

    /// Whether one of them says that it passes, and the other that it fails.
    pub fn is_disputed(&self) -> bool {
        matches!(
            (&*self.status, self.computed_status),
            ("PASS", Some(Conformance::Fail)) | ("FAIL", Some(Conformance::Pass))
        )
    }
}

/// A row for each characteristic measurement of the index's first document, in order.
///
/// A broken reference or a unit that cannot be converted leaves cells empty, and is the row's reason.
pub fn rows(index: &Index<'_>) -> Vec<Row> {
    index
        .root()
        .descendants()
        .filter(|node| chain::is_characteristic_measurement(*node))
        .map(|measurement| row(index, measurement))
        .collect()
}

/// The `MeasurementResults` that a measurement is in.
fn results_of<'d>(index: &Index<'d>, measurement: Node<'_>) -> Option<Node<'d>> {
    index.ancestors(measurement).ok()?.find(|around| around.is_a("MeasurementResultsType"))
}

fn row<'d>(index: &Index<'d>, measurement: Node<'d>) -> Row {
    let mut characteristic = Chain::default();
    let reached = characteristic.fill(index, measurement);
    let results = results_of(index, measurement);
    let stated_item = measurement.find("CharacteristicItemId/@xId").or(measurement.child("CharacteristicItemId"));
    let mut row = Row {
        results_id: results.and_then(Node::id),
        measurement_id: measurement.id(),
        item_id: stated_item.and_then(Node::get).copied(),
        name: characteristic.name().unwrap_or_default(),
        kind: chain::kind(measurement),
        status: chosen(measurement, "Status").unwrap_or_default(),
        ..Row::default()
    };
    judge::judge(index, measurement, characteristic, &mut row);
    if let Err(error) = reached {
        (row.computed_status, row.reason) = (None, error.message.clone());
    }
    let described = [
        serial_number(index, measurement, results).map(|serial| row.serial_number = serial),
        features(index, measurement, characteristic)
            .map(|features| row.features = features.into_iter().map(Chain::label).collect()),
        characteristic
            .definition
            .map_or(Ok(None), |definition| Frame::of_characteristic(index, definition))
            .map(|frame| row.datums.extend(frame.map(|frame| frame.to_string()))),
    ];
    row.reason.extend(described.into_iter().filter_map(Result::err).map(|error| format!("; {}", error.message)));
    row
}

/// Those of the characteristic, or else those that were measured for it.
fn features<'d>(index: &Index<'d>, measurement: Node<'d>, characteristic: Chain<'d>) -> Result<Vec<Chain<'d>>> {
    let features = characteristic.features(index)?;
    if !features.is_empty() {
        return Ok(features);
    }
    let measured: Result<Vec<_>> =
        chain::measured_features(index, measurement)?.into_iter().map(|feature| Chain::of(index, feature)).collect();
    Ok(measured?.into_iter().filter(|feature| feature.item.is_some()).collect())
}

fn serial_number(index: &Index<'_>, measurement: Node<'_>, results: Option<Node<'_>>) -> Result<String> {
    let mut parts = chain::follow_all(index, measurement, "ActualComponentId", "ActualComponentType")?;
    if let Some(results) = results.filter(|_| parts.is_empty()) {
        parts = chain::follow_all(index, results, "ActualComponentIds", "ActualComponentType")?;
    }
    Ok(parts.into_iter().filter_map(|part| text(part, "SerialNumber")).collect::<Vec<_>>().join("; "))
}
