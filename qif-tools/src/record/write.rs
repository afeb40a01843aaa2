//! The recorded values as results in a document.

use std::collections::HashMap;
use std::path::Path;

use qif_model::units::Unit;
use qif_model::{Document, Id, Node, QpId, Result};
use qif_runtime::rewriting::{NodeMut, Outline, root_mut};

use super::catalogue::Entry;
use super::values::{Segment, Value};
use super::{Measurement, Part, Recording};
use crate::chain::{Chain, Key, follow_all};
use crate::merge::units::Home;
use crate::paths::text;
use crate::results::{Conformance, Inspection, Outcome, Row, Verdict};
use crate::revision::{self, Ids, Names};
use crate::units::declarations::{is_same_size, spelling};

/// An id, behind a link if there is one.
#[derive(Clone, Copy)]
struct Address {
    link: Option<Id>,
    id: Id,
}

impl Address {
    fn local(id: Id) -> Self {
        Self { link: None, id }
    }

    fn write(self, mut reference: NodeMut<'_>) -> Result<()> {
        reference.set("", self.link.unwrap_or(self.id))?;
        self.link.map_or(Ok(()), |_| reference.set("@xId", self.id))
    }
}

fn write_all(addresses: &[Address], owner: &mut NodeMut<'_>, list: &str) -> Result<()> {
    addresses.iter().try_for_each(|address| address.write(owner.reborrow().at(list)?.append("Id")?))
}

/// The status of a segment. Before it is judged, that is the user's word or one that claims nothing.
fn status(segment: Option<&Segment>, row: Option<&Row>, names: &Names) -> &'static str {
    let (number, given) = segment.map_or((1, None), |segment| (segment.number, segment.status));
    let Some(row) = row else { return given.unwrap_or("NOT_ANALYZED") };
    let own: Vec<_> =
        row.checks.iter().filter(|check| check.segment == number).map(|check| check.conformance).collect();
    let outcome = match number {
        1 => row.outcome,
        _ if own.contains(&Some(Conformance::Fail)) => Outcome::Failed,
        _ if own.is_empty() || own.contains(&None) => Outcome::Unchecked,
        _ => Outcome::Passed,
    };
    match (given, outcome) {
        (Some("PASS") | None, Outcome::Failed) => "FAIL",
        (Some(word), _) => word,
        (None, Outcome::Passed | Outcome::PassedOnWord) => "PASS",
        (None, Outcome::NoRequirement) => names.untoleranced,
        (None, _) if own.contains(&None) => "INDETERMINATE",
        (None, _) => "NOT_ANALYZED",
    }
}

pub(super) struct Writer<'w, 'd, D> {
    recording: &'w Recording<'d, D>,
    location: &'w Path,
    /// Whether the document holds the plan, and does not link to it.
    holds_plan: bool,
    names: &'static Names,
    ids: Ids,
    home: Home,
    /// By a nominal, the item that was made for it.
    items: HashMap<Key, Address>,
}

impl<'w, 'd, D: Document> Writer<'w, 'd, D> {
    /// Without `judged`, the statuses are those that let the judge decide.
    pub(super) fn document(
        recording: &'w Recording<'d, D>,
        location: &'w Path,
        holds_plan: bool,
        judged: Option<&Inspection>,
    ) -> Result<D> {
        let (plan, path) = (recording.plan.first(), recording.plan.documents().next().and_then(|(path, _)| path));
        let mut document = if holds_plan { revision::of(plan, path, location)? } else { revision::empty_like(plan)? };
        let (names, home) = (Names::of(plan.root()), Home::of(&recording.index)?);
        let mut writer = Self {
            recording,
            location,
            holds_plan,
            names,
            ids: Ids::after(&mut document)?,
            home,
            items: HashMap::new(),
        };
        let mut root = root_mut(&mut document);
        if !holds_plan {
            revision::link(&mut root, &mut writer.ids, (path, plan.root()), location)?;
        }
        writer.add_items(&mut root)?;
        let by_results: HashMap<_, _> =
            judged.iter().flat_map(|all| &all.parts).map(|part| (part.results_ids.first(), part)).collect();
        for part in &recording.parts {
            let id = writer.ids.take()?;
            let found = judged.zip(by_results.get(&Some(&id)));
            let found = found.map(|(all, part)| (part.verdict, all.rows_of(part).collect::<Vec<_>>()));
            writer.add_part(&mut root, id, part, found)?;
        }
        writer.home.declare(&mut root, recording.index.roots())?;
        Ok(document)
    }

    fn address(&mut self, root: &mut NodeMut<'_>, object: Node<'d>) -> Result<Address> {
        let own_root = self.recording.index.ancestors(object)?.last().unwrap_or(object);
        let id = object.id().unwrap_or(Id(0));
        if self.holds_plan && own_root.is(self.recording.index.root()) {
            return Ok(Address::local(id));
        }
        let path = self
            .recording
            .plan
            .documents()
            .find(|(_, document)| document.root().is(own_root))
            .and_then(|(path, _)| path);
        Ok(Address { link: Some(revision::link(root, &mut self.ids, (path, own_root), self.location)?), id })
    }

    /// The item of a feature, which is made if it has only a nominal.
    fn feature_item(&mut self, root: &mut NodeMut<'_>, feature: Chain<'d>) -> Result<Address> {
        let Some(nominal) = feature.nominal.filter(|_| feature.item.is_none()) else {
            return feature.links().next().map_or(Ok(Address::local(Id(0))), |item| self.address(root, item));
        };
        if let Some(made) = self.items.get(&Key::of(nominal)) {
            return Ok(*made);
        }
        let (id, address) = (self.ids.take()?, self.address(root, nominal)?);
        let mut item =
            root.reborrow().at("Features/FeatureItems")?.append(&nominal.type_name().replace("NominalType", "Item"))?;
        item.set("@id", id)?;
        address.write(item.reborrow().at("FeatureNominalId")?)?;
        item.set("FeatureName", feature.label())?;
        if item.node().child("DeterminationMode").is_some() {
            item.at("DeterminationMode/Checked")?;
        }
        Ok(*self.items.entry(Key::of(nominal)).or_insert(Address::local(id)))
    }

    /// An item for each nominal of a model, so that a part which lacks a value of one does not pass.
    fn add_items(&mut self, root: &mut NodeMut<'_>) -> Result<()> {
        let recording = self.recording;
        let lacking = || recording.catalogue.entries.iter().filter(|entry| entry.chain.item.is_none());
        for entry in lacking() {
            self.items.insert(Key::of(entry.start), Address::local(self.ids.take()?));
        }
        for Entry { start, chain, features, .. } in lacking() {
            let features: Vec<_> =
                features.iter().map(|feature| self.feature_item(root, *feature)).collect::<Result<_>>()?;
            let welds =
                follow_all(&recording.index, *start, "WeldCharacteristicNominalIds", "CharacteristicNominalBaseType")?;
            let welds: Vec<_> = welds.into_iter().filter_map(|weld| self.items.get(&Key::of(weld)).copied()).collect();
            let nominal = self.address(root, *start)?;
            let list = root.reborrow().at("Characteristics/CharacteristicItems")?;
            let mut item = list.append(&start.type_name().replace("NominalType", "Item"))?;
            item.set("@id", self.items[&Key::of(*start)].id)?;
            // 2.0 requires a name.
            chain
                .name()
                .or((!self.names.has_links).then(|| chain.label()))
                .map_or(Ok(()), |name| item.set("Name", name))?;
            nominal.write(item.reborrow().at("CharacteristicNominalId")?)?;
            write_all(&features, &mut item, "FeatureItemIds")?;
            write_all(&welds, &mut item, "WeldCharacteristicItemIds")?;
        }
        Ok(())
    }

    fn item(&mut self, root: &mut NodeMut<'_>, entry: &Entry<'d>) -> Result<Address> {
        self.items.get(&Key::of(entry.start)).copied().map_or_else(|| self.address(root, entry.start), Ok)
    }

    fn add_part(
        &mut self,
        root: &mut NodeMut<'_>,
        id: Id,
        part: &Part<'d>,
        judged: Option<(Verdict, Vec<&Row>)>,
    ) -> Result<()> {
        let word = match judged.as_ref().map(|(verdict, _)| verdict) {
            Some(Verdict::Pass) | None => "PASS",
            Some(Verdict::Fail) => "FAIL",
            Some(_) => "UNKNOWN",
        };
        let component_id = self.ids.take()?;
        let mut component =
            root.reborrow().at(self.names.sets)?.append("ActualComponentSet")?.append("ActualComponent")?;
        component.set("@id", component_id)?;
        component.set("Status/InspectionStatusEnum", word)?;
        if !part.serial_number.is_empty() {
            component.set("SerialNumber", &part.serial_number)?;
        }

        // All that needs the root comes first, since the results then borrow it.
        let (mut features, mut known, mut prepared) = (Vec::new(), HashMap::new(), Vec::new());
        for measurement in &part.measurements {
            let mut own = Vec::new();
            // The measurement of a marking would need its text and its place.
            for feature in measurement.features.iter().filter(|feature| feature.kind() != "Marking") {
                let item = self.feature_item(root, *feature)?;
                let key = (item.link, item.id);
                let address = match known.get(&key) {
                    Some(address) => *address,
                    None => {
                        let id = self.ids.take()?;
                        features.push((feature.kind(), id, item));
                        *known.entry(key).or_insert(Address::local(id))
                    }
                };
                own.push(address);
            }
            prepared.push((
                self.ids.take()?,
                self.item(root, &self.recording.catalogue.entries[measurement.entry])?,
                own,
            ));
        }

        let mut results = root.reborrow().at(self.names.results)?.append("MeasurementResults")?;
        results.set("@id", id)?;
        results.set("ThisResultsInstanceQPId", QpId::random())?;
        results.set("InspectionStatus/InspectionStatusEnum", word)?;
        results.set("ActualComponentIds/Id", component_id)?;
        for (kind, id, item) in features {
            let mut feature = results
                .reborrow()
                .at(self.names.features)?
                .append(&format!("{kind}Feature{}", self.names.measurement))?;
            feature.set("@id", id)?;
            item.write(feature.at("FeatureItemId")?)?;
        }
        for (at, (measurement, (id, item, features))) in part.measurements.iter().zip(&prepared).enumerate() {
            let entries = &self.recording.catalogue.entries;
            let entry = &entries[measurement.entry];
            let mut written =
                results.reborrow().at(self.names.characteristics)?.append(&self.recording.element_for(entry))?;
            written.set("@id", id)?;
            item.write(written.reborrow().at("CharacteristicItemId")?)?;
            write_all(features, &mut written, &format!("Feature{}Ids", self.names.measurement))?;
            self.fill(&mut written, measurement, judged.as_ref().and_then(|(_, rows)| rows.get(at).copied()))?;

            let list =
                if entry.chain.item.is_some() { "WeldCharacteristicItemIds" } else { "WeldCharacteristicNominalIds" };
            for weld in follow_all(&self.recording.index, entry.start, list, "CharacteristicBaseType")? {
                let of_weld =
                    part.measurements.iter().zip(&prepared).filter(|(other, _)| entries[other.entry].start.is(weld));
                let addresses: Vec<_> = of_weld.map(|(_, (id, ..))| Address::local(*id)).collect();
                write_all(&addresses, &mut written, "WeldCharacteristicMeasurementIds")?;
            }
        }
        Ok(())
    }

    /// Its values and statuses, and what its kind requires besides.
    fn fill(&mut self, written: &mut NodeMut<'_>, measurement: &Measurement<'d>, row: Option<&Row>) -> Result<()> {
        let status_path = "Status/CharacteristicStatusEnum";
        written.set(status_path, status(None, row, self.names))?;
        for segment in &measurement.segments {
            let mut owner = written.reborrow().at(segment.path)?;
            owner.set(status_path, status(Some(segment), row, self.names))?;
            for Value { element, text, unit } in &segment.values {
                owner.set(element, text)?;
                let is_usual = |unit: &Unit| {
                    self.home.usual(unit.dimension(), true).is_some_and(|usual| is_same_size(usual, unit))
                };
                if let Some(unit) = unit.as_ref().filter(|unit| !is_usual(unit)) {
                    owner.set(&format!("{element}/@{}", spelling(unit.dimension()).1), self.home.name(unit))?;
                }
            }
        }
        if written.node().child("TypeOfCoordinates").is_some() {
            written.set("TypeOfCoordinates/CoordinateEnum", "UNDEFINED")?;
        }
        let nominal = self.recording.catalogue.entries[measurement.entry].chain.nominal;
        if let Some(side) = nominal.and_then(|nominal| text(nominal, "LocationSignificance"))
            && revision::outline_at(Outline::of(written.node()), "LocationSignificance").is_some()
        {
            written.set("LocationSignificance", side)?;
        }
        Ok(())
    }
}
