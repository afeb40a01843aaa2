//! What results say of their parts, which must be the same before and after a merge.

use std::collections::HashSet;

use qif_model::{Decimal, Error, Finding, Index, Result, Rule};

use crate::notes::warning;
use crate::results::plan::Plan;
use crate::results::{Evidence, Inspection};
use crate::stats::{Batch, Capability, Study};
use crate::traceability::{Product, Tracer};

#[derive(Default)]
pub(super) struct Meaning {
    rows: Vec<String>,
    parts: Vec<String>,
    /// What each serial number is one of.
    products: Vec<(String, Product)>,
    study: Study,
}

impl Meaning {
    /// Adds what a document says, and gives its verdicts.
    pub(super) fn add(&mut self, index: &Index<'_>) -> Inspection {
        let (plan, mut tracer) = (Plan::new(index), Tracer::new(index));
        let evidence = Evidence::of(&plan);
        for row in &evidence.inspection.rows {
            self.rows.push(format!("{} of the part {} is {}", row.name, row.serial_number, row.outcome.as_str()));
        }
        for (part, sources) in evidence.inspection.parts.iter().zip(&evidence.parts) {
            self.parts.push(format!("the part {} is {}", part.serial_number, part.verdict));
            self.products.push((part.serial_number.clone(), tracer.trace(sources).product));
        }
        // One that is over the limit for judging has no study.
        Batch::from_evidence(&plan, &evidence).into_iter().for_each(|batch| self.study.add(batch));
        evidence.inspection
    }

    /// Gives the warning about what may differ.
    pub(super) fn check(mut self, mut merged: Self) -> Result<Option<Finding>> {
        let kept: HashSet<_> = merged.products.iter().collect();
        let is_lost = |own: &&(String, Product)| own.1 != Product::default() && !kept.contains(own);
        if let Some((serial_number, Product { number, name, revision })) = self.products.iter().find(is_lost) {
            let product = [number, name, revision].map(String::as_str).join(" ");
            let why = format!("the merged file would not say that {serial_number} is a {}", product.trim());
            return Err(Error::new(
                Rule::DifferentPlan,
                format!("the files are of different parts or revisions: {why}"),
            ));
        }
        // Parts come in another order, since those without results come last.
        self.parts.sort();
        merged.parts.sort();
        let mut pairs = self.rows.iter().zip(&merged.rows).chain(self.parts.iter().zip(&merged.parts));
        let why = match pairs.find(|(was, is)| was != is) {
            Some((was, is)) => format!("{was} in its own file, and {is} in the merged one"),
            None if (&self.rows, &self.parts) == (&merged.rows, &merged.parts) => {
                return Ok(self.other_figures(&merged));
            }
            None => "the merged file would not have the parts of each".to_owned(),
        };
        Err(Error::new(Rule::VerdictChanged, why))
    }

    fn other_figures(&self, merged: &Self) -> Option<Finding> {
        let [before, after] = [self, merged].map(|side| side.study.capabilities(1).unwrap_or_default());
        let is_same = |a: &Capability, b: &Capability| {
            let [was, is] = [a, b].map(|one| one.cpk.as_ref().map_or(0.0, Decimal::to_f64));
            a.count == b.count && (was - is).abs() <= 1e-6 * was.abs().max(1.0)
        };
        let (changed, _) = before.iter().zip(&after).find(|(a, b)| !is_same(a, b))?;
        let message = format!(
            "{} has other statistics in the merged file than over the files: a serial number that two of them have \
             counts twice, and their dates no longer order the parts",
            changed.name
        );
        Some(warning(Rule::LeftOut, message))
    }
}
