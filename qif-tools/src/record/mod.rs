//! Measured values as a results document, with the statuses that the [judge](crate::results) gives them.
//!
//! ```
//! use qif_model::{AnyDocument, DocumentSet};
//! use qif_tools::record::{Measured, Recording};
//!
//! # fn record() -> qif_model::Result<()> {
//! let plan = DocumentSet::<AnyDocument>::open("plan.qif")?;
//! let mut recording = Recording::of(&plan)?;
//! recording.add("SN-17", Measured::named("Bore diameter").value(25.412))?;
//! recording.add("SN-17", Measured::named("Hole position").feature("Hole 2").value(0.04))?;
//! recording.linked("results.qif")?.to_path("results.qif")
//! # }
//! ```

mod catalogue;
mod measured;
mod sheet;
mod values;
mod write;

use std::collections::HashMap;
use std::path::Path;

use qif_model::{Document, DocumentSet, Error, Index, Result, Rule};
use qif_runtime::rewriting::Outline;

use self::catalogue::{Catalogue, Entry};
pub use self::measured::Measured;
use self::values::Segment;
use self::write::Writer;
use crate::chain::{Chain, Key};
use crate::results::Inspection;
use crate::revision::{self, Names, outline_at};

struct Measurement<'d> {
    entry: usize,
    /// Those that it names itself.
    features: Vec<Chain<'d>>,
    segments: Vec<Segment>,
}

struct Part<'d> {
    serial_number: String,
    measurements: Vec<Measurement<'d>>,
    /// By the characteristic and the features, the last measurement.
    latest: HashMap<(usize, Vec<Key>), usize>,
}

impl<'d> Part<'d> {
    /// A value that its last measurement has already starts another.
    fn add(&mut self, entry: usize, features: Vec<Chain<'d>>, new: Segment) {
        let key = (entry, features.iter().filter_map(|feature| feature.links().next()).map(Key::of).collect());
        if let Some(latest) = self.latest.get(&key).map(|at| &mut self.measurements[*at]) {
            let is_repeated = |known: &Segment| {
                let has = |element| known.values.iter().any(|value| value.element == element);
                new.values.iter().any(|value| has(value.element))
                    || known.status.zip(new.status).is_some_and(|(a, b)| a != b || new.values.is_empty())
            };
            match latest.segments.iter_mut().find(|known| known.number == new.number) {
                None => return latest.segments.push(new),
                Some(known) if !is_repeated(known) => {
                    known.status = known.status.or(new.status);
                    return known.values.extend(new.values);
                }
                Some(_) => {}
            }
        }
        self.latest.insert(key, self.measurements.len());
        self.measurements.push(Measurement { entry, features, segments: vec![new] });
    }
}

/// The values that have been measured for a plan or a model, part by part.
pub struct Recording<'d, D> {
    plan: &'d DocumentSet<D>,
    index: Index<'d>,
    catalogue: Catalogue<'d>,
    /// By its element, the type of each kind of measurement.
    kinds: HashMap<&'static str, Outline>,
    parts: Vec<Part<'d>>,
    by_serial_number: HashMap<String, usize>,
}

impl<'d, D: Document> Recording<'d, D> {
    /// Starts on the characteristic items of a plan, or on the nominals of a model that has none.
    pub fn of(plan: &'d DocumentSet<D>) -> Result<Self> {
        let (index, root) = (plan.index(), plan.first().root());
        let names = Names::of(root);
        let list =
            outline_at(Outline::of(root), &format!("{}/MeasurementResults/{}", names.results, names.characteristics));
        let kinds = list.into_iter().flat_map(Outline::children).map(|(name, outline, _)| (name, outline)).collect();
        let catalogue = Catalogue::of(&index)?;
        Ok(Self { plan, index, catalogue, kinds, parts: Vec::new(), by_serial_number: HashMap::new() })
    }

    fn element_for(&self, entry: &Entry<'_>) -> String {
        format!("{}Characteristic{}", entry.chain.kind(), Names::of(self.index.root()).measurement)
    }

    /// Adds to the part with this serial number, which may be empty.
    ///
    /// It is an error, and nothing is added, if the characteristic or the feature is unknown or ambiguous, or if the
    /// value or its unit does not suit it.
    pub fn add(&mut self, serial_number: &str, measured: Measured) -> Result<()> {
        let (at, features) = self.catalogue.find(&measured)?;
        let (entry, element) = (&self.catalogue.entries[at], self.element_for(&self.catalogue.entries[at]));
        let kind = self
            .kinds
            .get(&*element)
            .ok_or_else(|| Error::new(Rule::UnknownElement, format!("there is no {element}")))?;
        let segment = Segment::of(&self.index, entry, *kind, &measured)?;
        self.part(serial_number).add(at, features, segment);
        Ok(())
    }

    fn part(&mut self, serial_number: &str) -> &mut Part<'d> {
        let at = *self.by_serial_number.entry(serial_number.to_owned()).or_insert(self.parts.len());
        if at == self.parts.len() {
            self.parts.push(Part {
                serial_number: serial_number.to_owned(),
                measurements: Vec::new(),
                latest: HashMap::new(),
            });
        }
        &mut self.parts[at]
    }

    /// A copy of the plan with the results in it, for a file at `location`. It has a QPId of its own.
    pub fn in_plan(&self, location: impl AsRef<Path>) -> Result<D> {
        self.document(location.as_ref(), true)
    }

    /// Just the results, with a link that leads from a file at `location` to the plan. That needs QIF 3.0, and a plan
    /// that has items. The link to a plan that is not from a file has its QPId and no URI.
    pub fn linked(&self, location: impl AsRef<Path>) -> Result<D> {
        if self.catalogue.entries.iter().any(|entry| entry.chain.item.is_none()) {
            let message =
                "results cannot link to a model that has no characteristic items; record them in a copy of it";
            return Err(Error::new(Rule::MissingElement, message));
        }
        self.document(location.as_ref(), false)
    }

    fn document(&self, location: &Path, holds_plan: bool) -> Result<D> {
        if self.parts.iter().all(|part| part.measurements.is_empty()) {
            return Err(Error::new(Rule::MissingElement, "there is no value to record"));
        }
        let draft = Writer::document(self, location, holds_plan, None)?;
        let judged = Inspection::of(&self.plan.index_with(&draft));
        if judged.is_over_limit {
            return Err(Error::new(Rule::Limit, "the measurements share more than the limit for judging them"));
        }
        let document = Writer::document(self, location, holds_plan, Some(&judged))?;
        revision::check(&document, std::iter::once(self.plan.first()).filter(|_| holds_plan))?;
        Ok(document)
    }
}

impl<D> std::fmt::Debug for Recording<'_, D> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Recording")
            .field("characteristics", &self.catalogue.entries.len())
            .field("parts", &self.parts.len())
            .finish()
    }
}
