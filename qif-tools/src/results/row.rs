//! One measurement, described and judged.

use qif_model::{Decimal, Id};

use super::status::Status;
use super::{Check, Conformance};

/// What a measurement means for its part, by the numbers and the file's word together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Outcome {
    /// The numbers pass, and the file says nothing against it.
    Passed,
    /// It has no value, as from a go/no-go gauge, or one of its segments has none, and the file says PASS.
    PassedOnWord,
    /// The numbers fail, or the file says FAIL or REWORK of it or of one of its segments.
    Failed,
    /// It cannot be told.
    #[default]
    Unchecked,
    /// It is of a basic, reference or untoleranced dimension.
    NoRequirement,
}

impl Outcome {
    /// Whether it counts as passing.
    pub fn is_pass(self) -> bool {
        matches!(self, Self::Passed | Self::PassedOnWord)
    }

    /// Such as `passed-on-word`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::PassedOnWord => "passed-on-word",
            Self::Failed => "failed",
            Self::Unchecked => "unchecked",
            Self::NoRequirement => "no-requirement",
        }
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
    /// The number in the drawing's balloon.
    pub designator: String,
    /// Such as `MAJOR`, or `CRITICAL SAFETY` with an area.
    pub criticality: String,
    /// The number of its nonconformance report.
    pub nonconformance: String,
    /// Such as `Diameter` or `Position`.
    pub kind: String,
    /// The names of the features that it names itself, or else of its item's.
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
    /// The measured number. It is the measurement's main one, and another of its checks may have decided.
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
    /// Each value that was compared with a limit.
    pub checks: Vec<Check>,
    /// What it means for its part.
    pub outcome: Outcome,
}

impl Row {
    /// The measured number or text.
    pub fn value_text(&self) -> String {
        self.value.as_ref().map(Decimal::to_string).or_else(|| self.attribute_value.clone()).unwrap_or_default()
    }

    /// Whether the document or the arithmetic says that it fails.
    pub fn has_failed(&self) -> bool {
        self.outcome == Outcome::Failed
            || Status::of_word(&self.status) == Status::Fail
            || self.computed_status == Some(Conformance::Fail)
    }

    /// Whether one of them says that it passes, and the other that it fails.
    pub fn is_disputed(&self) -> bool {
        matches!(
            (Status::of_word(&self.status), self.computed_status),
            (Status::Pass, Some(Conformance::Fail)) | (Status::Fail, Some(Conformance::Pass))
        )
    }

    /// The first check that fails, or else the first that cannot be told, or else the first.
    pub fn deciding_check(&self) -> Option<&Check> {
        let first_with = |conformance| self.checks.iter().find(|check| check.conformance == conformance);
        first_with(Some(Conformance::Fail)).or_else(|| first_with(None)).or(self.checks.first())
    }
}
