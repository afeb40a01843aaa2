use crate::error::Result;
use crate::error::finding::{Finding, Rule, Severity};
use crate::qif::checks::options::ValidateOptions;

/// All that validation found in one document.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
#[non_exhaustive]
pub struct Report {
    /// Errors and warnings, in document order.
    pub findings: Vec<Finding>,
}

impl Report {
    /// Whether there is no error. There may be warnings.
    pub fn is_valid(&self) -> bool {
        self.errors().next().is_none()
    }

    /// The findings that make the document faulty.
    pub fn errors(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(|finding| finding.severity == Severity::Error)
    }

    /// The warnings, or the first error, for use with `?`.
    pub fn into_result(self) -> Result<Vec<Finding>> {
        let first = self.errors().next().cloned();
        first.map_or(Ok(self.findings), |error| Err(error.into()))
    }

    pub(super) fn new(mut findings: Vec<Finding>, options: &ValidateOptions) -> Self {
        let limits = options.read.limits;
        if findings.len() > limits.findings {
            findings.retain(|finding| finding.rule != Rule::Limit);
            // Warnings beyond the limit do not make a document faulty.
            let severity =
                findings.iter().skip(limits.findings).map(|finding| finding.severity).max().unwrap_or(Severity::Error);
            findings.truncate(limits.findings);
            let last = findings.last().cloned().unwrap_or(Finding::new(Rule::Limit, String::new()));
            findings.push(Finding { rule: Rule::Limit, severity, message: limits.findings_message(), ..last });
        }
        Self { findings: findings.into_iter().map(|finding| finding.in_file(options.location.as_deref())).collect() }
    }
}

impl std::fmt::Display for Report {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.findings.iter().try_for_each(|finding| writeln!(f, "{}[{}]: {finding}", finding.severity, finding.rule))
    }
}
