//! A capability study: statistics for each characteristic and feature, over the parts of any number of documents.
//!
//! ```
//! use qif_tools::stats::{Batch, Study};
//!
//! # fn study(documents: &[qif_model::AnyDocument]) -> qif_model::Result<()> {
//! let mut study = Study::default();
//! for document in documents {
//!     study.add(Batch::of(&document.index())?);
//! }
//! for one in study.capabilities(1)? {
//!     println!("{}: Ppk {:?}", one.name, one.ppk);
//! }
//! # Ok(())
//! # }
//! ```

mod batch;
mod figures;
mod identity;
mod output;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use qif_model::units::Unit;
use qif_model::{Decimal, Error, Id, Result, Rule};

pub use self::batch::Batch;
use self::batch::{Footing, Piece, Sample, Subject, converted};
pub use self::figures::{ControlChart, LARGEST_SUBGROUP, Point};
use self::figures::{Spread, decimal};
use self::identity::Identity;
pub use self::output::{to_document, write_csv};

/// The statistics of one characteristic on one set of features. Its numbers are in [`unit`](Self::unit).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Capability {
    /// The id of its item in the first document that has it.
    pub item_id: Option<Id>,
    /// The name, or else the designator, of the item, nominal or definition.
    pub name: String,
    /// The number in the drawing's balloon.
    pub designator: String,
    /// Such as `Diameter` or `Position`.
    pub kind: String,
    /// The names of the features.
    pub features: Vec<String>,
    /// The number, or else the name, of the part that it is of. Empty where the documents give neither.
    pub product: String,
    /// `None` for a characteristic without numbers.
    pub unit: Option<Unit>,
    /// The target value.
    pub nominal: Option<Decimal>,
    /// A zone's width has none.
    pub lower_limit: Option<Decimal>,
    /// Without any bonus.
    pub upper_limit: Option<Decimal>,
    /// How many values the figures are of. Where there are no numbers at all, how many measurements.
    pub count: usize,
    /// How many measurements fail, by their numbers with any bonus, or on the file's word.
    pub failed: usize,
    /// How many are left out for an error status, or for having no number where others have.
    pub left_out: usize,
    /// How many are left out since an earlier file has their part.
    pub repeated: usize,
    /// The mean.
    pub mean: Option<Decimal>,
    /// The sample standard deviation.
    pub std_dev: Option<Decimal>,
    /// The least value.
    pub min: Option<Decimal>,
    /// The greatest.
    pub max: Option<Decimal>,
    /// The tolerance over six times the spread within subgroups.
    pub cp: Option<Decimal>,
    /// The distance from the mean to the nearer limit, over three times that spread.
    pub cpk: Option<Decimal>,
    /// As `cp`, with the standard deviation.
    pub pp: Option<Decimal>,
    /// As `cpk`, with the standard deviation.
    pub ppk: Option<Decimal>,
    /// Why an index is missing, and what else bears on the figures.
    pub reason: String,
    /// How many parts make a subgroup.
    pub subgroup: usize,
    /// The values in the order of inspection, each with its part's serial number.
    pub values: Vec<(Arc<str>, Decimal)>,
    /// `None` where there is no spread within subgroups.
    pub chart: Option<ControlChart>,
}

struct Part {
    identity: u64,
    serial_number: Arc<str>,
    time: Option<f64>,
    /// The number of its batch.
    file: usize,
}

/// The series of the items that have one identity.
#[derive(Default)]
struct Twins {
    by_turn: HashMap<(usize, usize), usize>,
    by_id: HashMap<Option<Id>, usize>,
}

/// The values of the documents that have been added.
#[derive(Default)]
pub struct Study {
    series: Vec<(Subject, Vec<Sample>)>,
    places: HashMap<Identity, Twins>,
    parts: Vec<Part>,
    files: usize,
}

impl Study {
    /// Adds the parts of a document. Those without a time stay in the order in which they are added, after the others.
    pub fn add(&mut self, batch: Batch) {
        let (mut places, mut taken) = (Vec::new(), HashSet::new());
        for subject in &batch.subjects {
            let twins = self.places.entry(subject.identity.clone()).or_default();
            // Ids may differ from file to file. They decide only where a file has more or fewer such items.
            let turn = (subject.turn.place, subject.turn.among);
            let known = twins.by_turn.get(&turn).or(twins.by_id.get(&subject.item_id));
            let place = known.copied().filter(|place| !taken.contains(place)).unwrap_or(self.series.len());
            if place == self.series.len() {
                self.series.push((subject.clone(), Vec::new()));
            }
            twins.by_turn.entry(turn).or_insert(place);
            twins.by_id.entry(subject.item_id).or_insert(place);
            taken.insert(place);
            places.push(place);
        }
        for sample in batch.samples {
            let (own, (first, samples)) = (&batch.subjects[sample.subject], &mut self.series[places[sample.subject]]);
            first.unit = first.unit.take().or_else(|| own.unit.clone());
            let value = sample.value.and_then(|value| converted(&value, own.unit.as_ref(), first.unit.as_ref()));
            samples.push(Sample { value, part: self.parts.len() + sample.part, ..sample });
        }
        let part = |Piece { identity, serial_number, time }| Part {
            identity,
            serial_number: Arc::from(serial_number),
            time,
            file: self.files,
        };
        self.parts.extend(batch.pieces.into_iter().map(part));
        self.files += 1;
    }

    /// How many different parts there are.
    pub fn part_count(&self) -> usize {
        let mut first_files = HashMap::new();
        self.parts.iter().filter(|part| *first_files.entry(part.identity).or_insert(part.file) == part.file).count()
    }

    /// The statistics, in the order in which the characteristics were first met. With a `subgroup` of 1, parts come singly.
    ///
    /// It is an error if that is 0 or above [`LARGEST_SUBGROUP`].
    pub fn capabilities(&self, subgroup: usize) -> Result<Vec<Capability>> {
        if !(1..=LARGEST_SUBGROUP).contains(&subgroup) {
            return Err(Error::new(Rule::InvalidValue, format!("a subgroup has from 1 to {LARGEST_SUBGROUP} parts")));
        }
        Ok(self.series.iter().map(|(subject, samples)| self.capability(subject, samples, subgroup)).collect())
    }

    fn capability(&self, subject: &Subject, all: &[Sample], subgroup: usize) -> Capability {
        let mut samples: Vec<&Sample> = all.iter().collect();
        let time = |sample: &Sample| self.parts[sample.part].time.unwrap_or(f64::INFINITY);
        samples.sort_by(|a, b| time(a).total_cmp(&time(b)));
        let errors = samples.extract_if(.., |sample| sample.is_error).count();
        let mut first_files = HashMap::new();
        let is_repeated = |sample: &mut &Sample| {
            let part = &self.parts[sample.part];
            *first_files.entry(part.identity).or_insert(part.file) != part.file
        };
        let repeats_failed = samples.extract_if(.., is_repeated).filter(|sample| sample.has_failed).count();
        let numbered = samples
            .iter()
            .filter_map(|sample| Some((self.parts[sample.part].serial_number.clone(), sample.value.clone()?)));
        let values: Vec<_> = numbered.collect();
        let numbers = || values.iter().map(|(_, value)| value);
        let (spread, count) =
            (Spread::of(numbers(), subgroup), if values.is_empty() { samples.len() } else { values.len() });
        let numbered = || samples.iter().filter(|sample| sample.value.is_some());
        let has = |footing: Footing| numbered().any(|sample| sample.footing == footing);
        let (lower, upper) = match has(Footing::Width) {
            true => (None, subject.width.as_ref()),
            false => (subject.lower.as_ref(), subject.upper.as_ref()),
        };
        let is_mixed_up = has(Footing::Width) && numbers().any(|value| *value < Decimal::ZERO);
        let unsound = numbered()
            .find_map(|sample| if let Footing::Unsound(why) = &sample.footing { Some(&**why) } else { None })
            .or(is_mixed_up.then_some("some values are deviations, and some are the widths of zones"))
            .filter(|_| lower.or(upper).is_some());
        let [[cp, cpk], [pp, ppk]] = [spread.within(), spread.overall()]
            .map(|deviation| spread.indices(deviation.filter(|_| unsound.is_none()), lower, upper));
        let mut capability = Capability {
            item_id: subject.item_id,
            name: subject.name.clone(),
            designator: subject.designator.clone(),
            kind: subject.kind.clone(),
            features: subject.features.clone(),
            product: [&*subject.identity.product.0, &subject.identity.product.1].concat(),
            unit: subject.unit.clone(),
            nominal: subject.nominal.clone(),
            lower_limit: lower.cloned(),
            upper_limit: upper.cloned(),
            count,
            failed: samples.iter().filter(|sample| sample.has_failed).count(),
            left_out: errors + samples.len() - count,
            repeated: all.len() - errors - samples.len(),
            mean: spread.mean(),
            std_dev: spread.overall().and_then(decimal),
            min: numbers().cloned().reduce(Decimal::min),
            max: numbers().cloned().reduce(Decimal::max),
            cp,
            cpk,
            pp,
            ppk,
            reason: String::new(),
            subgroup,
            chart: spread.chart(),
            values,
        };
        let parts: HashSet<usize> = numbered().map(|sample| sample.part).collect();
        let is_dated = |is: bool| parts.iter().any(|part| self.parts[*part].time.is_some() == is);
        let notes = [
            (true, &*subject.note),
            (has(Footing::Partial), "the figures are of one of several numbers that are judged"),
            (parts.len() < capability.values.len(), "some parts have several values"),
            (
                is_dated(true) && is_dated(false) && capability.cpk.is_some(),
                "Cp and Cpk take the parts that have no time of inspection as the last",
            ),
        ];
        let notes = notes.into_iter().filter(|(holds, _)| *holds).map(|(_, note)| note.to_owned());
        let mut reasons = vec![unsound.unwrap_or(capability.lacking(&spread)).to_owned()];
        reasons.extend(notes.chain(capability.omissions(repeats_failed)));
        reasons.retain(|reason| !reason.is_empty());
        capability.reason = reasons.join("; ");
        capability
    }
}

impl Capability {
    /// Why an index is missing.
    fn lacking(&self, spread: &Spread) -> &'static str {
        match (self.values.len(), &self.lower_limit, &self.upper_limit) {
            (0, ..) => "there are no values",
            (1, ..) => "one value is too few",
            (_, None, None) => "there is no limit",
            _ if self.min == self.max => "the values have no spread",
            _ if spread.within().is_none() => "there are too few values for a subgroup",
            _ if self.cpk.is_none() => "the subgroups have no spread",
            (_, None, _) | (.., None) => "there is only one limit",
            _ => "",
        }
    }

    fn omissions(&self, repeats_failed: usize) -> [String; 2] {
        let counted =
            |count: usize, why: &str| if count > 0 { format!("{count} left out {why}") } else { String::new() };
        let failing = if repeats_failed > 0 { format!(", {repeats_failed} of them failing") } else { String::new() };
        [
            counted(self.left_out, "for an error or for want of a value"),
            counted(self.repeated, "as of a part that an earlier file has") + &failing,
        ]
    }

    /// How many points of its control chart are out of control.
    pub fn out_of_control(&self) -> usize {
        self.chart.iter().flat_map(|chart| &chart.points).filter(|point| point.is_out_of_control).count()
    }
}

impl std::fmt::Debug for Study {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Study").field("characteristics", &self.series.len()).field("parts", &self.parts.len()).finish()
    }
}
