//! Datum reference frames as an engineer reads them.

use std::fmt;

use qif_model::units::Length;
use qif_model::{Index, Node, Result, Rule};

use crate::chain::{Chain, follow};
use crate::paths::{self, chosen, in_sequence, is_set, text};

const PRECEDENCES: [&str; 6] = ["PRIMARY", "SECONDARY", "TERTIARY", "QUATERNARY", "QUINARY", "SENARY"];

/// A datum reference frame. It displays as in a feature control frame: `A|B(M)|C-D`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// The datums, from the primary one on. Those with a precedence of the document's own come last.
    pub datums: Vec<Datum>,
}

/// One compartment of a [`Frame`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Datum {
    /// Such as `PRIMARY`.
    pub precedence: String,
    /// The label with its modifiers, such as `B(M)`, or `A-B` for a compound datum. A feature that
    /// serves as a datum has its name.
    pub label: String,
}

impl Frame {
    /// The frame that a `DatumReferenceFrame` element describes.
    pub fn of(index: &Index<'_>, frame: Node<'_>) -> Result<Self> {
        let entries = frame.child("Datums").unwrap_or(frame).children().filter(|child| child.name() == "Datum");
        let datum = |entry| {
            Ok(Datum { precedence: chosen(entry, "Precedence").unwrap_or_default(), label: label(index, entry)? })
        };
        let mut datums = entries.map(datum).collect::<Result<Vec<_>>>()?;
        datums.sort_by_key(|datum| {
            PRECEDENCES.iter().position(|known| *known == datum.precedence).unwrap_or(PRECEDENCES.len())
        });
        Ok(Self { datums })
    }

    /// The frame that a characteristic definition refers to, if it has one.
    pub fn of_characteristic(index: &Index<'_>, definition: Node<'_>) -> Result<Option<Self>> {
        follow(index, definition, "DatumReferenceFrameId", "DatumReferenceFrameType")?
            .map(|frame| Self::of(index, frame))
            .transpose()
    }
}

impl fmt::Display for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.datums.iter().map(|datum| &*datum.label).collect::<Vec<_>>().join("|"))
    }
}

/// Of an element whose first child is a simple, compound or feature datum.
fn label(index: &Index<'_>, entry: Node<'_>) -> Result<String> {
    let datum = entry.children().next().ok_or_else(|| index.error(entry, Rule::MissingElement, "it holds no datum"))?;
    let name = if datum.name() == "CompoundDatum" {
        let member = |member: Node<'_>| {
            label(index, member)
                .map(|label| if member.child("CompoundDatum").is_some() { format!("({label})") } else { label })
        };
        let members = in_sequence(datum.children().filter(|child| child.name() == "Datum"));
        members.into_iter().map(member).collect::<Result<Vec<_>>>()?.join("-")
    } else if let Some(feature) = follow(index, datum, "FeatureNominalId", "FeatureNominalBaseType")? {
        Chain::of(index, feature)?.label()
    } else if let Some(item) = follow(index, datum, "FeatureItemId", "FeatureItemBaseType")? {
        // 2.0 names the item, and 3.0 its nominal.
        Chain::of(index, Chain::of(index, item)?.nominal.unwrap_or(item))?.label()
    } else {
        follow(index, datum, "DatumDefinitionId", "DatumDefinitionType")?
            .and_then(|definition| paths::label(definition, "DatumLabel"))
            .unwrap_or_default()
    };
    let modifiers = modifiers(index, datum)?;
    // Without brackets they would seem to be the last member's.
    let is_bracketed = datum.name() == "CompoundDatum" && !modifiers.is_empty();
    Ok(if is_bracketed { format!("({name}){modifiers}") } else { name + &modifiers })
}

fn modifiers(index: &Index<'_>, datum: Node<'_>) -> Result<String> {
    let mut out = match text(datum, "MaterialModifier").as_deref() {
        Some("MAXIMUM") => "(M)",
        Some("LEAST") => "(L)",
        Some("MAXIMUM_RPR") => "(M)(R)",
        Some("LEAST_RPR") => "(L)(R)",
        _ => "",
    }
    .to_owned();
    let sizes = [
        ("ProjectedDatum", "(P)", ""),
        ("DatumFeatureSimulatorModifier/LinearSize", "[", "]"),
        ("DatumFeatureSimulatorModifier/DiametricalSize", "[⌀", "]"),
    ];
    for (size, open, close) in
        sizes.into_iter().filter_map(|(path, open, close)| Some((datum.find(path)?, open, close)))
    {
        out += &format!("{open}{}{close}", index.quantity::<Length>(size)?);
    }
    out.extend(datum.find("DatumFeatureSimulatorModifier/BasicSize").map(|_| "[BSC]"));
    let freedoms = datum
        .child("DegreesOfFreedom")
        .map(|list| list.children().filter_map(Node::text).collect::<Vec<_>>().join(","));
    let worded =
        ["DiameterModifier", "SectionModifier", "ReducedDatum"].into_iter().filter_map(|name| text(datum, name));
    out.extend(freedoms.into_iter().chain(worded).map(|word| format!("[{word}]")));
    let flags = [
        ("ContactingFeature", "[CF]"),
        ("DistanceVariable", "[DV]"),
        ("DatumFixed", "[DF]"),
        ("ConstrainOrientation", "><"),
        ("ConstrainSubsequent", "[SF]"),
        ("DatumTranslation/DatumTranslationAllowed", "▷"),
    ];
    out.extend(flags.into_iter().filter(|(path, _)| is_set(datum, path)).map(|(_, symbol)| symbol));
    Ok(out)
}
