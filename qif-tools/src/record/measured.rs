use qif_model::Id;

/// One thing that was found of a part: a value, a gauge's word, or both.
///
/// ```
/// use qif_tools::record::Measured;
///
/// let bore = Measured::named("Bore diameter").value(25.412);
/// let hole = Measured::designated("7").feature("Hole 2").value("0.0021").unit("inch");
/// let thread = Measured::id(61).status("PASS");
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Measured {
    pub(super) id: Option<Id>,
    pub(super) name: Option<String>,
    pub(super) designator: Option<String>,
    /// It only tells apart characteristics that have one name.
    pub(super) kind: Option<String>,
    pub(super) feature: Option<String>,
    pub(super) value: Option<String>,
    pub(super) unit: Option<String>,
    pub(super) element: Option<String>,
    pub(super) segment: Option<usize>,
    pub(super) status: Option<String>,
}

impl Measured {
    /// Of the characteristic item with this id. In a model that has no items, it is a nominal's.
    pub fn id(id: impl Into<Id>) -> Self {
        Self { id: Some(id.into()), ..Self::default() }
    }

    /// Of the characteristic with this name, or if none has it, with this designator.
    pub fn named(name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..Self::default() }
    }

    /// Of the characteristic with this number in the drawing's balloon.
    pub fn designated(designator: impl Into<String>) -> Self {
        Self { designator: Some(designator.into()), ..Self::default() }
    }

    /// The name of the feature, which a pattern needs. It may be one that the plan does not list for the characteristic,
    /// if it is of the same kind. One value for several has `;` between their names.
    #[must_use]
    pub fn feature(self, name: impl Into<String>) -> Self {
        Self { feature: Some(name.into()), ..self }
    }

    /// A number, which keeps its digits, or the text of an attribute characteristic.
    #[must_use]
    pub fn value(self, value: impl ToString) -> Self {
        Self { value: Some(value.to_string()), ..self }
    }

    /// The value's unit, where it is not the characteristic's: one that the plan declares, or a usual one of length.
    #[must_use]
    pub fn unit(self, name: impl Into<String>) -> Self {
        Self { unit: Some(name.into()), ..self }
    }

    /// The element for the value, such as `MaxValue`, where it is not the main one. It joins the last measurement of
    /// the same characteristic and feature.
    #[must_use]
    pub fn element(self, name: impl Into<String>) -> Self {
        Self { element: Some(name.into()), ..self }
    }

    /// The segment of a composite tolerance, from 1. A later one joins the last measurement in the same way.
    #[must_use]
    pub fn segment(self, number: usize) -> Self {
        Self { segment: Some(number), ..self }
    }

    /// The gauge's or the operator's word, such as `PASS`, `FAIL` or `SYSERROR`. No word makes a value pass that is
    /// beyond its limits.
    #[must_use]
    pub fn status(self, word: impl Into<String>) -> Self {
        Self { status: Some(word.into()), ..self }
    }
}
