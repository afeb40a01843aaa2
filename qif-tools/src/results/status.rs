//! The file's own word on a measurement, a segment or a group.

use qif_model::Node;

use crate::paths::chosen;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Pass,
    Fail,
    /// The measuring failed, so its numbers mean nothing.
    Error,
    /// It casts doubt, or is free text that could.
    Unsure,
    /// It claims nothing.
    Silent,
}

impl Status {
    pub(super) fn of_word(word: &str) -> Self {
        match &*word.trim().to_uppercase() {
            "PASS" => Self::Pass,
            "FAIL" | "REWORK" => Self::Fail,
            "SYSERROR" => Self::Error,
            "NOT_ANALYZED" | "UNDEFINED" | "BASIC" | "BASIC_OR_TED" => Self::Silent,
            _ => Self::Unsure,
        }
    }

    /// With its word.
    pub(super) fn of(owner: Node<'_>) -> (Self, String) {
        let word = chosen(owner, "Status").unwrap_or_default();
        (Self::of_word(&word), word)
    }

    pub(super) fn is_doubtful(self) -> bool {
        matches!(self, Self::Error | Self::Unsure)
    }
}
