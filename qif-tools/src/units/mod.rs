//! A whole document in another unit of length.
//!
//! ```
//! use qif_model::units::Unit;
//! use qif_model::{AnyDocument, DocumentSet};
//!
//! # fn to_inches(path: &str) -> qif_model::Result<()> {
//! let inch = Unit::of_length("inch").unwrap();
//! let (document, _warnings) = qif_tools::units::convert(&DocumentSet::<AnyDocument>::open(path)?, &inch)?;
//! document.to_path("inches.qif")
//! # }
//! ```

// For the test that holds it against the schemas.
#[doc(hidden)]
pub mod classes;
mod copy;
pub(crate) mod declarations;
pub(crate) mod numbers;
mod rounding;
mod scale;

use qif_model::units::{DimensionKind, Unit};
use qif_model::{Document, DocumentSet, Error, Finding, Node, Result, Rule, ValidateOptions};
use qif_runtime::rewriting::validate;

use self::numbers::Target;
use self::rounding::Roundings;
use crate::results::plan::Plan;
use crate::results::{Evidence, Row};

/// How often values are moved before another way is tried. Each time doubles the step.
const ATTEMPTS: usize = 6;

fn target(root: Node<'_>, length: &Unit) -> Result<Target> {
    let Some(factor) = length.factor().filter(|_| length.dimension() == DimensionKind::Length) else {
        return Err(Error::new(Rule::UndeclaredUnit, format!("{length} is no unit of length with a conversion")));
    };
    let area = Unit::new(DimensionKind::Area, format!("square {length}"), (factor * factor).normalized());
    for declared in declarations::in_file_units(root) {
        let is_namesake = |new: &&Unit| new.dimension() == declared.dimension() && new.name() == declared.name();
        if let Some(new) = [length, &area].into_iter().find(is_namesake)
            && let Some((stated, usual)) = declared.factor().zip(new.factor()).filter(|(stated, usual)| stated != usual)
        {
            let message = format!("the document's {new} has the factor {stated}, and the new one has {usual}");
            return Err(Error::new(Rule::UnitFactor, message));
        }
    }
    Ok(Target { length: length.clone(), area })
}

fn doubts_about_units<D: Document>(document: &D) -> Result<Vec<Finding>> {
    let units = crate::revision::excerpt(document, &["QPId", "FileUnits"])?;
    let mut findings = validate(&units, &ValidateOptions::default()).findings;
    findings.retain(|finding| finding.rule == Rule::UnitFactor && !finding.message.contains("no conversion"));
    Ok(findings)
}

/// The set's first document with every length in `unit`, and every area in its square. The warnings tell of numbers
/// that stay as they are, and of units whose stated size is unusual.
///
/// The other documents serve only to judge it before and after. It is an error if a verdict would change.
pub fn convert<D: Document>(documents: &DocumentSet<D>, unit: &Unit) -> Result<(D, Vec<Finding>)> {
    let index = documents.index();
    let target = target(index.root(), unit)?;
    let Evidence { inspection: before, measurements, .. } = Evidence::of(&Plan::new(&index));
    let mut roundings = Roundings::outward(&index, &target)?;
    let mut attempt = 0;
    loop {
        let (document, warnings) = copy::converted(documents.first(), &index, &target, &roundings)?;
        let after =
            if before.rows.is_empty() { Vec::new() } else { crate::results::rows(&documents.index_with(&document)) };
        let differs = |was: &Row, is: &Row| (was.computed_status, was.outcome) != (is.computed_status, is.outcome);
        let rows = measurements.iter().map(|(measurement, _)| measurement).zip(before.rows.iter().zip(&after));
        let changed: Vec<_> = rows.filter(|(_, (was, is))| differs(was, is)).collect();
        let Some((first, (_, is))) = changed.first() else {
            return Ok((document, [doubts_about_units(documents.first())?, warnings].concat()));
        };
        attempt += 1;
        if attempt == 2 * ATTEMPTS {
            let message = format!("in {unit} the verdict on this measurement would change: {}", is.reason);
            return Err(index.error(**first, Rule::VerdictChanged, message));
        } else if attempt == ATTEMPTS {
            // A bonus may rest on how another value rounds.
            roundings = Roundings::outward(&index, &target)?;
            roundings.keeps_all_rounded = true;
        } else {
            changed.into_iter().for_each(|(measurement, (was, is))| roundings.mend(*measurement, was, is));
        }
    }
}
