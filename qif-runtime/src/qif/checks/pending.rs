use crate::error::finding::{Finding, Rule, Severity};

/// A finding about an element of the typed document, which has no lines.
pub(crate) struct Pending {
    /// The element's position in a walk, from 0.
    pub(crate) at: usize,
    pub(crate) finding: Finding,
    /// Another element, whose place stands for [`OTHER_PLACE`] in the message.
    pub(crate) other: Option<usize>,
}

/// No document can hold this character.
pub(crate) const OTHER_PLACE: &str = "\0";

impl Pending {
    pub(crate) fn new(at: usize, rule: Rule, message: String) -> Self {
        Self { at, finding: Finding::new(rule, message), other: None }
    }

    pub(crate) fn warning(mut self) -> Self {
        self.finding.severity = Severity::Warning;
        self
    }
}
