//! Features and characteristics, which are chains: measurement, item, nominal, definition. This is the
//! one place that knows what the releases call them.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use qif_model::{Id, Index, Node, Result, Rule};

use crate::paths::{label, text};

pub(crate) fn is_characteristic_measurement(node: Node<'_>) -> bool {
    node.is_a("CharacteristicMeasurementBaseType") || node.is_a("CharacteristicActualBaseType")
}

fn is_feature_measurement(node: Node<'_>) -> bool {
    node.is_a("FeatureMeasurementBaseType") || node.is_a("FeatureActualBaseType")
}

/// Tells apart the objects of all documents, whose ids may repeat.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Key(usize);

impl Key {
    /// It is where the object's id lies in memory.
    pub(crate) fn of(object: Node<'_>) -> Self {
        Self(object.attribute("id").and_then(Node::get::<Id>).map_or(0, |id| std::ptr::from_ref(id).addr()))
    }
}

/// What the references at `path` name, each of which must be `wanted`.
fn follow_where<'d>(
    index: &Index<'d>,
    from: Node<'_>,
    path: &str,
    wanted: &dyn Fn(Node<'_>) -> bool,
) -> Result<Vec<Node<'d>>> {
    let Some(references) = from.find(path) else { return Ok(Vec::new()) };
    let found = index.follow_all_where(references, wanted)?;
    match found.iter().find(|target| !wanted(**target)) {
        Some(wrong) => Err(index.error(
            references,
            Rule::UnresolvedReference,
            format!("{path} names the wrong kind of object: {}", wrong.name()),
        )),
        None => Ok(found),
    }
}

/// What the references at `path` name, each of which must be of one of these XSD types.
pub(crate) fn follow_all<'d>(index: &Index<'d>, from: Node<'_>, path: &str, type_names: &str) -> Result<Vec<Node<'d>>> {
    follow_where(index, from, path, &|target| type_names.split(' ').any(|name| target.is_a(name)))
}

pub(crate) fn follow<'d>(index: &Index<'d>, from: Node<'_>, path: &str, type_name: &str) -> Result<Option<Node<'d>>> {
    Ok(follow_all(index, from, path, type_name)?.pop())
}

/// The type of what a tolerance's `DefinitionId` names.
pub(crate) fn shared_type(tolerance: Node<'_>) -> String {
    tolerance.type_name().replace("ToleranceType", "ToleranceDefinitionType")
}

/// The element that has the numbers of a tolerance: itself, or the shared one that it names.
pub(crate) fn tolerance_numbers<'d>(index: &Index<'d>, tolerance: Node<'d>) -> Result<Node<'d>> {
    Ok(follow(index, tolerance, "DefinitionId", &shared_type(tolerance))?.unwrap_or(tolerance))
}

/// The feature measurements that a characteristic measurement was taken from.
pub(crate) fn measured_features<'d>(index: &Index<'d>, measurement: Node<'_>) -> Result<Vec<Node<'d>>> {
    let path =
        if measurement.child("FeatureActualIds").is_some() { "FeatureActualIds" } else { "FeatureMeasurementIds" };
    follow_where(index, measurement, path, &is_feature_measurement)
}

/// The objects of this XSD type that refer to `target` from inside their child `through`.
pub(crate) fn referring<'d>(
    index: &Index<'d>,
    target: Node<'_>,
    through: &str,
    type_name: &str,
) -> Result<Vec<Node<'d>>> {
    let mut found = Vec::new();
    for reference in index.referrers(target)? {
        let around: Vec<Node<'d>> = std::iter::once(reference).chain(index.ancestors(reference)?.take(2)).collect();
        found.extend(
            around.windows(2).find(|pair| pair[0].name() == through && pair[1].is_a(type_name)).map(|pair| pair[1]),
        );
    }
    Ok(found)
}

/// `Diameter` for any link of a diameter characteristic, `Cylinder` for any of a cylinder feature.
pub(crate) fn kind(node: Node<'_>) -> String {
    let name = node.type_name().trim_end_matches("Type");
    let stem = ["Measurement", "Actual", "Item", "Nominal", "Definition"]
        .iter()
        .find_map(|link| name.strip_suffix(link))
        .unwrap_or(name);
    stem.replace("Characteristic", "").replace("Feature", "")
}

/// The characteristic nominals that name each feature nominal, which many items may share.
pub(crate) type OfNominals<'d> = HashMap<Key, Vec<Node<'d>>>;

/// A feature or a characteristic: as many of its item, nominal and definition as there are.
#[derive(Clone, Copy, Default)]
pub(crate) struct Chain<'d> {
    pub(crate) item: Option<Node<'d>>,
    pub(crate) nominal: Option<Node<'d>>,
    pub(crate) definition: Option<Node<'d>>,
}

impl<'d> Chain<'d> {
    /// From any link on. What could be reached is filled in even where there is an error.
    pub(crate) fn fill(&mut self, index: &Index<'d>, start: Node<'d>) -> Result<()> {
        let family = if start.type_name().contains("Characteristic") || start.is_a("CharacteristicBaseType") {
            "Characteristic"
        } else {
            "Feature"
        };
        let mut last = start;
        for (link, slot) in
            [("Item", &mut self.item), ("Nominal", &mut self.nominal), ("Definition", &mut self.definition)]
        {
            let type_name = format!("{family}{link}BaseType");
            *slot = if last.is_a(&type_name) {
                Some(last)
            } else {
                follow(index, last, &format!("{family}{link}Id"), &type_name)?
            };
            last = slot.unwrap_or(last);
        }
        Ok(())
    }

    pub(crate) fn of(index: &Index<'d>, start: Node<'d>) -> Result<Self> {
        let mut chain = Self::default();
        chain.fill(index, start).map(|()| chain)
    }

    /// The same from what a caller gives, which may be anything.
    pub(crate) fn of_characteristic(index: &Index<'d>, start: Node<'d>) -> Result<Self> {
        if !start.is_a("CharacteristicBaseType") {
            return Err(index.error(start, Rule::InvalidValue, format!("{} is no characteristic", start.name())));
        }
        Self::of(index, start)
    }

    pub(crate) fn links(self) -> impl DoubleEndedIterator<Item = Node<'d>> {
        [self.item, self.nominal, self.definition].into_iter().flatten()
    }

    /// What is at a path in the definition, or else the nominal, or else the item.
    pub(crate) fn find(self, path: &str) -> Option<Node<'d>> {
        self.links().rev().find_map(|link| link.find(path))
    }

    pub(crate) fn kind(self) -> String {
        self.links().next().map(kind).unwrap_or_default()
    }

    pub(crate) fn name(self) -> Option<String> {
        let paths = ["FeatureName", "Name", "CharacteristicDesignator/Designator", "KeyCharacteristic/Designator"];
        self.links().find_map(|link| paths.iter().find_map(|path| label(link, path)))
    }

    /// The number in the drawing's balloon.
    pub(crate) fn designator(self) -> Option<String> {
        self.designation().find_map(|designation| text(designation, "Designator"))
    }

    /// Such as `MAJOR`, or `CRITICAL SAFETY` with an area.
    pub(crate) fn criticality(self) -> Option<String> {
        let criticality = self.designation().find_map(|designation| designation.child("Criticality"))?;
        criticality.text().or_else(|| Some(criticality.children().filter_map(Node::text).collect::<Vec<_>>().join(" ")))
    }

    fn designation(self) -> impl Iterator<Item = Node<'d>> {
        self.links().filter_map(|link| link.child("CharacteristicDesignator").or(link.child("KeyCharacteristic")))
    }

    /// Its name, or failing that its kind and id.
    pub(crate) fn label(self) -> String {
        self.name()
            .unwrap_or_else(|| format!("{} {}", self.kind(), self.links().find_map(Node::id).map_or(0, |id| id.0)))
    }

    /// Whether a feature is a hole or slot, rather than a boss or tab. `None` if it is neither.
    pub(crate) fn is_internal(self) -> Option<bool> {
        match &*self.find("InternalExternal")?.text()? {
            "INTERNAL" => Some(true),
            "EXTERNAL" => Some(false),
            _ => None,
        }
    }

    /// The features of a characteristic.
    pub(crate) fn features(self, index: &Index<'d>) -> Result<Vec<Self>> {
        let mut features = self
            .item
            .map_or(Ok(Vec::new()), |item| follow_all(index, item, "FeatureItemIds", "FeatureItemBaseType"))?;
        if let Some(nominal) = self.nominal.filter(|_| features.is_empty()) {
            features = follow_all(index, nominal, "FeatureNominalIds", "FeatureNominalBaseType")?;
        }
        features.into_iter().map(|feature| Self::of(index, feature)).collect()
    }

    /// The characteristics of a feature.
    pub(crate) fn characteristics(self, index: &Index<'d>, known: &mut OfNominals<'d>) -> Result<Vec<Self>> {
        let of_item = |item| referring(index, item, "FeatureItemIds", "CharacteristicItemBaseType");
        let mut starts = self.item.map_or(Ok(Vec::new()), of_item)?;
        if let Some(nominal) = self.nominal {
            starts.extend_from_slice(match known.entry(Key::of(nominal)) {
                Entry::Occupied(found) => found.into_mut(),
                Entry::Vacant(place) => {
                    place.insert(referring(index, nominal, "FeatureNominalIds", "CharacteristicNominalBaseType")?)
                }
            });
        }
        let (mut found, mut seen) = (Vec::new(), HashSet::new());
        for start in starts {
            if !seen.contains(&Key::of(start)) {
                let chain = Self::of(index, start)?;
                seen.extend(chain.links().map(Key::of));
                found.push(chain);
            }
        }
        Ok(found)
    }
}
