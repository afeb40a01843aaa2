//! The feature control frame of a geometric tolerance.

use qif_model::Node;

use super::source::{Source, spaced};
use super::symbols::circled;
use crate::datums::Frame;
use crate::requirement::zone::segments;

/// The planes of ISO 1101 that stand beside a frame.
const PLANES: [(&str, &str); 4] = [
    ("IntersectionPlane", "INTERSECTION PLANE"),
    ("OrientationPlane", "ORIENTATION PLANE"),
    ("DirectionFeature", "DIRECTION FEATURE"),
    ("CollectionPlane", "COLLECTION PLANE"),
];

fn joined(words: Vec<String>) -> String {
    words.join(" ")
}

impl<'d> Source<'_, 'd> {
    fn zone_shape(&self, segment: Node<'d>) -> &'static str {
        let shapes =
            [("DiametricalZone", "⌀"), ("SphericalZone", "S⌀"), ("NonDiametricalZone", ""), ("PlanarZone", "")];
        let found = shapes.into_iter().find(|(name, _)| self.get(segment, &format!("ZoneShape/{name}")).is_some());
        found.map_or("", |(_, symbol)| symbol)
    }

    fn datums(&self, segment: Node<'d>) -> Vec<String> {
        let Some(frame) = self.follow(segment, "DatumReferenceFrameId", "DatumReferenceFrameType") else {
            return Vec::new();
        };
        let frame = Frame::of(self.index, frame).map_or_else(|error| self.fault(&error.message), Some);
        let with_symbols = |label: String| {
            "MLRP"
                .chars()
                .fold(label, |label, letter| label.replace(&format!("({letter})"), &format!(" {}", circled(letter))))
        };
        frame.into_iter().flat_map(|frame| frame.datums).map(|datum| with_symbols(datum.label)).collect()
    }

    /// Where a profile's zone lies, at its start or at its far end.
    fn disposition(&self, segment: Node<'d>, end: &str) -> Option<String> {
        let outer = self.number_at(segment, &format!("{end}OuterDisposition")).map(|outer| format!("Ⓤ {outer}"));
        outer.or_else(|| {
            let centre = self.number_at(segment, &format!("{end}UnequallyDisposedZone"))?;
            Some(format!("UZ{}{centre}", if centre.starts_with('-') { "" } else { "+" }))
        })
    }

    fn filter(&self, definition: Node<'d>) -> Vec<String> {
        let path = "ReferenceFeatureAssociationSpecificationElement";
        let mut words = Vec::new();
        for filter in self.take(definition, &format!("{path}/Filter")).into_iter().flat_map(Node::children) {
            let indices: Vec<_> = filter.children().skip(1).map(|index| self.number(index)).collect();
            let each_way: Vec<_> = indices
                .chunks(if filter.name().starts_with("Dual") { 2 } else { 1 })
                .map(|way| way.join("-"))
                .collect();
            words.push(self.word(filter, "Symbol").unwrap_or_default() + &each_way.join("×"));
        }
        words.extend(
            self.word(definition, "AssociatedTolerancedFeatureSpecificationElement")
                .map(|letter| letter.chars().map(circled).collect()),
        );
        let association: String = ["Association", "Parameter"]
            .iter()
            .filter_map(|name| self.word(definition, &format!("{path}/{name}")))
            .collect();
        words.extend(Some(association).filter(|association| !association.is_empty()));
        words
    }

    /// What follows the width of a zone in its compartment.
    fn modifiers(&self, segment: Node<'d>) -> Vec<String> {
        let mut words = self.flags(segment, &[("CommonZone", "CZ"), ("SeparateZone", "SZ")]);
        words.extend(self.flags(segment, &[("OffsetZone", "OZ"), ("VariableAngle", "VA"), ("OrientationOnly", "><")]));
        words.extend(self.filter(segment));
        words.extend(self.flags(segment, &[("MedianFeature", "Ⓐ")]));
        match self.word(segment, "MaterialCondition").as_deref() {
            None | Some("NONE" | "REGARDLESS") => {}
            Some("MAXIMUM") => words.push("Ⓜ".to_owned()),
            Some("LEAST") => words.push("Ⓛ".to_owned()),
            Some("MAXIMUM_RPR") => words.push("Ⓜ Ⓡ".to_owned()),
            Some("LEAST_RPR") => words.push("Ⓛ Ⓡ".to_owned()),
            Some(other) => _ = self.fault::<()>(&format!("MaterialCondition {other}")),
        }
        let projections = ["ProjectedToleranceZoneValue", "ProjectedToleranceZone"];
        words.extend(
            projections.iter().find_map(|name| self.number_at(segment, name)).map(|height| format!("Ⓟ {height}")),
        );
        words.extend(
            self.flags(segment, &[("TangentPlane", "Ⓣ"), ("FreeState", "Ⓕ"), ("StatisticalCharacteristic", "⟨ST⟩")]),
        );
        words.extend(
            self.number_at(segment, "MaximumToleranceValue")
                .map(|most| format!("{}{most} MAX", self.zone_shape(segment))),
        );
        words
    }

    fn width(&self, segment: Node<'d>) -> Option<String> {
        let mut words = vec![self.number_at(segment, "ToleranceValue")?];
        words.extend(self.number_at(segment, "ToleranceDualValue").map(|dual| format!("[{dual}]")));
        words.extend(self.disposition(segment, ""));
        let far =
            self.number_at(segment, "ToPointToleranceValue").into_iter().chain(self.disposition(segment, "ToPoint"));
        let ends = [joined(words), joined(far.collect())];
        Some(if ends[1].is_empty() { ends[0].clone() } else { ends.join("–") })
    }

    /// Such as `0.05/25×25`.
    fn width_per_unit(&self, zone: Node<'d>) -> String {
        let paths = [
            ("UnitAngle", ""),
            ("UnitLength", ""),
            ("RectangularUnitArea/RectangularUnitAreaLength", ""),
            ("RectangularUnitArea/RectangularUnitAreaWidth", ""),
            ("CircularUnitArea/CircularUnitAreaDiameter", "⌀"),
        ];
        let sizes: Vec<_> = paths
            .iter()
            .filter_map(|(path, symbol)| Some(format!("{symbol}{}", self.number_at(zone, path)?)))
            .collect();
        format!("{}/{}", self.number_at(zone, "ToleranceValuePerUnit").unwrap_or_default(), sizes.join("×"))
    }

    /// A row for each segment and each zone per unit: the tolerance, and then the datums.
    pub(super) fn frame(&self, definition: Node<'d>) -> Vec<Vec<String>> {
        let mut rows = Vec::new();
        for (number, segment) in segments(definition) {
            if number > 1 {
                self.get(definition, segment.name());
            }
            let per_unit = segment.children().filter(|child| child.name().starts_with("ToleranceZonePerUnit"));
            let per_unit =
                per_unit.filter_map(|zone| self.get(segment, zone.name())).map(|zone| self.width_per_unit(zone));
            let mut modifiers = self.modifiers(segment);
            for width in self.width(segment).into_iter().chain(per_unit) {
                let words =
                    [format!("{}{width}", self.zone_shape(segment))].into_iter().chain(std::mem::take(&mut modifiers));
                rows.push([joined(words.collect())].into_iter().chain(self.datums(segment)).collect());
            }
        }
        rows
    }

    /// What stands beside the frame.
    pub(super) fn frame_notes(&self, definition: Node<'d>) -> Vec<String> {
        let mut notes = self.flags(
            definition,
            &[
                ("ZoneShape/NonDiametricalZone/BoundaryZone", "BOUNDARY"),
                ("ZoneShape/DiametricalZone/ElongatedZone", "ELONGATED"),
                ("EachElement", "EACH ELEMENT"),
                ("EachRadialElement", "EACH RADIAL ELEMENT"),
                ("NotConvex", "NC"),
            ],
        );
        let extent = self.word(definition, "Extent").filter(|extent| extent != "UNDEFINED");
        // 2.0 runs the words together.
        notes.extend(extent.map(|extent| {
            spaced(&extent)
                .replace("ALLOVER", "ALL OVER")
                .replace("ALLAROUND", "ALL AROUND")
                .replace("THISSIDE", " THIS SIDE")
        }));
        for (name, title) in PLANES {
            let Some(plane) = self.get(definition, name) else { continue };
            let relation = match self.word(plane, &format!("{name}Enum")).as_deref() {
                Some("PARALLEL") => "∥".to_owned(),
                Some("PERPENDICULAR") => "⟂".to_owned(),
                Some("INCLINED") => "∠".to_owned(),
                other => other.unwrap_or_default().to_owned(),
            };
            let datum = self.follow(plane, "DatumDefinitionId", "DatumDefinitionType");
            notes.push(format!(
                "{title} {relation} {}",
                datum.and_then(|datum| self.word(datum, "DatumLabel")).unwrap_or("?".to_owned())
            ));
        }
        let basic = self.own("Angle").or_else(|| self.own("TargetValue"));
        notes.extend(basic.map(|basic| format!("[{}]", self.number(basic))));
        notes
    }
}
