//! The characteristic accountability form of a first-article inspection: Form 3 of AS9102.
//!
//! ```
//! # fn write(document: &qif_model::AnyDocument) -> qif_model::Result<()> {
//! let forms = qif_tools::first_article::forms(&document.index())?;
//! qif_model::replace_file("form.html", qif_tools::first_article::html(&forms).as_bytes())
//! # }
//! ```

mod page;
#[cfg(feature = "xlsx")]
mod workbook;

use std::collections::HashMap;
use std::sync::Arc;

use qif_model::{Decimal, Error, Index, Node, Result, Rule};

pub use self::page::html;
#[cfg(feature = "xlsx")]
pub use self::workbook::xlsx;
use crate::chain::Key;
use crate::characteristics::{Characteristic, of_segment, starts};
use crate::paths::label;
use crate::requirement::zone::segments;
use crate::results::effort::{GLANCE, OVER_LIMIT};
use crate::results::plan::Plan;
use crate::results::{Check, Conformance, Evidence, Outcome, Part, Row, Verdict};
use crate::traceability::{Owners, Trace, Tracer};

/// The form of one part. What the document does not state is empty.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Form {
    /// The `ModelNumber` of the part or assembly.
    pub part_number: String,
    /// Its name.
    pub part_name: String,
    /// Its `Version`.
    pub revision: String,
    /// The serial number of the inspected part.
    pub serial_number: String,
    /// The `ReportNumber` of its traceability.
    pub report_number: String,
    /// The part's verdict with its reason. `None` for the blank form of a document without results.
    pub verdict: Option<(Verdict, String)>,
    /// One or more for each characteristic.
    pub lines: Vec<Line>,
}

/// One value, or a characteristic that lacks one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Line {
    /// Its designator is the form's characteristic number, and its criticality the form's designator.
    pub characteristic: Arc<Characteristic>,
    /// The least value that conforms.
    pub lower_limit: Option<Decimal>,
    /// The greatest, with any bonus.
    pub upper_limit: Option<Decimal>,
    /// The unit of the limits and the value.
    pub unit: String,
    /// The measured number.
    pub value: Option<Decimal>,
    /// What stands for a number: an attribute's text, a gauge's word, or `NOT MEASURED`.
    pub word: String,
    /// `None` where it was not measured.
    pub outcome: Option<Outcome>,
    /// The devices that measured it.
    pub tooling: String,
    /// The number of its nonconformance report.
    pub nonconformance: String,
    /// Its name and features, which value it is, and why it does not pass.
    pub comments: String,
}

const NOT_MEASURED: &str = "NOT MEASURED";

/// The numbers are the standard's, where it has the field.
const TITLES: [&str; 12] = [
    "5. Char. No.",
    "6. Reference Location",
    "7. Characteristic Designator",
    "8. Requirement",
    "Lower Limit",
    "Upper Limit",
    "Unit",
    "9. Results",
    "Verdict",
    "10. Tooling",
    "11. Nonconformance Number",
    "12. Comments",
];

impl Form {
    fn heading(&self) -> [(&'static str, &str); 5] {
        [
            ("1. Part Number", &self.part_number),
            ("Revision", &self.revision),
            ("2. Part Name", &self.part_name),
            ("3. Serial Number", &self.serial_number),
            ("4. Report Number", &self.report_number),
        ]
    }
}

impl Line {
    fn verdict(&self) -> &'static str {
        match self.outcome {
            Some(Outcome::Passed | Outcome::PassedOnWord) => "PASS",
            Some(Outcome::Failed) => "FAIL",
            Some(Outcome::Unchecked) => "NOT CHECKED",
            Some(Outcome::NoRequirement) | None => "",
        }
    }

    fn unmeasured(characteristic: &Arc<Characteristic>, features: &[String]) -> Self {
        let requirement = &characteristic.requirement;
        Self {
            characteristic: characteristic.clone(),
            lower_limit: requirement.lower_limit().cloned(),
            upper_limit: requirement.upper_limit().cloned(),
            unit: requirement.unit().map(ToString::to_string).unwrap_or_default(),
            value: None,
            word: NOT_MEASURED.to_owned(),
            outcome: None,
            tooling: String::new(),
            nonconformance: String::new(),
            comments: comments(characteristic, features, &[&characteristic.problem]),
        }
    }

    fn measured(characteristic: &Arc<Characteristic>, row: &Row, check: Option<&Check>, tooling: &str) -> Self {
        // Where one value fails, the others may still pass. Any other outcome is that of them all.
        let is_told_by_numbers = row.outcome == Outcome::Failed && row.computed_status == Some(Conformance::Fail);
        let outcome = match check.map(|check| check.conformance).filter(|_| is_told_by_numbers) {
            Some(Some(Conformance::Pass)) => Outcome::Passed,
            Some(None) => Outcome::Unchecked,
            _ => row.outcome,
        };
        let which = check
            .filter(|check| row.checks.len() > 1 || check.element != "Value")
            .map(Check::label)
            .unwrap_or_default();
        let bonus = row
            .bonus
            .as_ref()
            .filter(|bonus| **bonus != Decimal::ZERO && check.is_some_and(|check| check.segment == 1));
        let why = match outcome {
            Outcome::Failed if !is_told_by_numbers => format!("the file says {}", row.status),
            Outcome::Unchecked => row.reason.clone(),
            Outcome::PassedOnWord => "on the file's word".to_owned(),
            _ if row.is_disputed() && (outcome == Outcome::Failed) == is_told_by_numbers => {
                format!("the file says {}", row.status)
            }
            _ => String::new(),
        };
        let value = check.map(|check| &check.value).or(row.value.as_ref());
        let bonus = bonus
            .map(|bonus| format!("with a bonus of {}", crate::characteristics::without_noise(bonus)))
            .unwrap_or_default();
        Self {
            characteristic: characteristic.clone(),
            lower_limit: check.map_or(&row.lower_limit, |check| &check.lower_limit).clone(),
            upper_limit: check.map_or(&row.upper_limit, |check| &check.upper_limit).clone(),
            unit: row.unit.clone(),
            value: value.cloned(),
            word: if value.is_some() {
                String::new()
            } else {
                row.attribute_value.clone().unwrap_or(row.status.clone())
            },
            outcome: Some(outcome),
            tooling: tooling.to_owned(),
            nonconformance: row.nonconformance.clone(),
            comments: comments(characteristic, &row.features, &[&which, &bonus, &why]),
        }
    }
}

fn comments(characteristic: &Characteristic, features: &[String], more: &[&str]) -> String {
    let name = Some(&*characteristic.name).filter(|name| *name != characteristic.designator);
    let features = features.join(", ");
    let parts = name.into_iter().chain([&*features]).chain(more.iter().copied()).chain([&*characteristic.remarks]);
    parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("; ")
}

struct Clerk<'c, 'd> {
    plan: &'c Plan<'c, 'd>,
    evidence: &'c Evidence<'d>,
    /// Those that each form has, in order.
    listed: Vec<Node<'d>>,
    owners: Owners,
    characteristics: HashMap<Key, Arc<Characteristic>>,
}

impl<'d> Clerk<'_, 'd> {
    fn characteristic(&mut self, start: Node<'d>) -> Result<Arc<Characteristic>> {
        if let Some(known) = self.characteristics.get(&Key::of(start)) {
            return Ok(known.clone());
        }
        let new = Arc::new(Characteristic::of(self.plan, start)?);
        Ok(self.characteristics.entry(Key::of(start)).or_insert(new).clone())
    }

    fn tooling(&self, at: usize, trace: &Trace<'d>) -> String {
        let (measurement, item) = self.evidence.measurements[at];
        let name = "MeasurementDeviceIds";
        let ids = measurement.child(name).or_else(|| trace.find(name)).or_else(|| item.child(name));
        let devices = ids.and_then(|ids| self.plan.index.follow_all(ids).ok()).unwrap_or_default();
        let described = |device| {
            [label(device, "Name"), label(device, "SerialNumber")].into_iter().flatten().collect::<Vec<_>>().join(" ")
        };
        devices.into_iter().map(described).collect::<Vec<_>>().join(", ")
    }

    fn asked_of(&self, component: Option<Node<'d>>) -> Vec<Key> {
        let is_foreign = self.owners.foreign_to(self.plan.index, component);
        let own = self.listed.iter().filter(|start| !is_foreign(self.plan.characteristic(**start).chain.nominal));
        own.copied().map(Key::of).collect()
    }

    /// A later segment of a composite tolerance may have a number of its own.
    fn of_check(&self, whole: &Arc<Characteristic>, item: Node<'d>, check: Option<&Check>) -> Arc<Characteristic> {
        let own = check.filter(|check| check.segment > 1).and_then(|check| {
            let definition = self.plan.characteristic(item).chain.definition?;
            segments(definition).find(|(number, _)| *number == check.segment).map(|(_, segment)| of_segment(segment))
        });
        match own {
            None | Some([None, None]) => whole.clone(),
            Some([designator, criticality]) => Arc::new(Characteristic {
                designator: designator.unwrap_or(whole.designator.clone()),
                criticality: criticality.unwrap_or(whole.criticality.clone()),
                ..Characteristic::clone(whole)
            }),
        }
    }

    fn lines(&mut self, part: Option<&Part>, component: Option<Node<'d>>, trace: &Trace<'d>) -> Result<Vec<Line>> {
        let (mut measured, mut order) = (HashMap::<Key, Vec<usize>>::new(), self.asked_of(component));
        for at in part.iter().flat_map(|part| &part.rows) {
            let item = self.evidence.measurements[*at].1;
            self.characteristic(item)?;
            measured.entry(Key::of(item)).or_default().push(*at);
            order.push(Key::of(item));
        }
        let lacking: HashMap<_, _> = part
            .iter()
            .flat_map(|part| &part.unmeasured)
            .map(|one| ((one.item_id, &one.name), &one.features))
            .collect();
        let (mut lines, mut seen) = (Vec::new(), std::collections::HashSet::new());
        for key in order.into_iter().filter(|key| seen.insert(*key)) {
            let (characteristic, before) = (&self.characteristics[&key], lines.len());
            for at in measured.get(&key).into_iter().flatten() {
                let (row, tooling) = (&self.evidence.inspection.rows[*at], self.tooling(*at, trace));
                let checks = row.checks.iter().map(Some).chain(row.checks.is_empty().then_some(None));
                lines.extend(checks.map(|check| {
                    Line::measured(
                        &self.of_check(characteristic, self.evidence.measurements[*at].1, check),
                        row,
                        check,
                        &tooling,
                    )
                }));
            }
            match lacking.get(&(characteristic.item_id, &characteristic.name)) {
                Some(features) => lines.push(Line::unmeasured(characteristic, features)),
                None if lines.len() == before => lines.push(Line::unmeasured(characteristic, &characteristic.features)),
                None => {}
            }
            self.plan.effort.note(lines.len() - before, 2 * GLANCE);
            self.plan.effort.note_texts(
                lines[before..].iter().flat_map(|line| [&line.comments, &line.tooling, &characteristic.callout.text]),
            );
            if self.plan.effort.has_run_out() {
                return Err(Error::new(Rule::Limit, OVER_LIMIT));
            }
        }
        Ok(lines)
    }
}

/// A form for each part of the index's first document. One without results gives a blank form.
///
/// The only error is that the document is over the limit for judging.
pub fn forms(index: &Index<'_>) -> Result<Vec<Form>> {
    let plan = Plan::new(index);
    let (evidence, mut tracer) = (Evidence::of(&plan), Tracer::new(index));
    let mut clerk = Clerk {
        plan: &plan,
        evidence: &evidence,
        listed: Vec::new(),
        owners: Owners::of(index),
        characteristics: HashMap::new(),
    };
    let (items, nominals) = starts(&plan);
    for start in items.into_iter().chain(nominals) {
        clerk.characteristic(start)?;
        clerk.listed.push(start);
    }
    let parts = evidence.inspection.parts.iter().zip(&evidence.parts).map(Some);
    let form = |part: Option<(&Part, &(Option<_>, _))>| {
        let trace = match part {
            Some((_, sources)) => tracer.trace(sources),
            None => tracer.trace(&(None, Vec::new())),
        };
        let (component, part) = (part.and_then(|(_, (component, _))| *component), part.map(|(part, _)| part));
        Ok(Form {
            lines: clerk.lines(part, component, &trace)?,
            serial_number: part.map(|part| part.serial_number.clone()).unwrap_or_default(),
            report_number: trace.text("ReportNumber"),
            verdict: part.map(|part| (part.verdict, part.reason.clone())),
            part_number: trace.product.number,
            part_name: trace.product.name,
            revision: trace.product.revision,
        })
    };
    parts.chain(evidence.parts.is_empty().then_some(None)).map(form).collect()
}
