//! What the drawing says of a characteristic.

mod dimension;
mod frame;
mod source;
mod specification;
mod symbols;

use std::fmt;

use qif_model::{Index, Node, Result};

use self::source::Source;
pub(crate) use self::source::without_noise;
pub(crate) use self::symbols::uncircled;
use crate::chain::Chain;

/// What the drawing says, such as `⌀25.4 ±0.05` or `⌖ ⌀0.1 Ⓜ | A | B Ⓜ | C`. The segments of a composite
/// tolerance have `;` between them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Callout {
    /// The symbol of a geometric tolerance, and otherwise empty.
    pub symbol: String,
    /// The rows of its frame, each with the compartment of the tolerance and then those of the datums.
    pub frame: Vec<Vec<String>>,
    /// A dimension or a specification, or what stands beside the frame.
    pub text: String,
    /// What the file states and a callout has no way to show, by its element's name. Each is displayed in braces.
    pub marks: Vec<String>,
    symbol_name: String,
}

impl Callout {
    /// The callout of a characteristic's measurement, item, nominal or definition. A broken reference on the way to the
    /// definition is an error.
    pub fn of<'d>(index: &Index<'d>, characteristic: Node<'d>) -> Result<Self> {
        Ok(Self::of_chain(index, Chain::of_characteristic(index, characteristic)?, None))
    }

    /// `broken` is why the chain ends early.
    pub(crate) fn of_chain<'d>(index: &Index<'d>, chain: Chain<'d>, broken: Option<&str>) -> Self {
        let Some(definition) = chain.definition else {
            return Self { marks: vec![broken.unwrap_or("it has no definition").to_owned()], ..Self::default() };
        };
        // The definition says what kind it is, should the links disagree.
        let (source, kind) = (Source::new(index, chain), crate::chain::kind(definition));
        let (mut callout, mut words) = (Self::default(), Vec::new());
        let what = source.word(definition, "WhatToMeasure");
        match &*kind {
            _ if definition.is_a("GeometricCharacteristicDefinitionBaseType") => {
                (callout.symbol, callout.symbol_name) = symbols::of_kind(&kind);
                callout.frame = source.frame(definition);
                words = source.frame_notes(definition);
            }
            "Thread" => words.push(source.thread(definition)),
            "SurfaceTexture" => words.push(source.texture(definition)),
            "UserDefinedAttribute" => words.extend(what.clone().into_iter().chain([source.attribute()])),
            _ if kind.starts_with("Weld") => words.push(source.weld()),
            _ => words.extend([source.dimension(definition)].into_iter().chain(what)),
        }
        words.extend(source.general_modifiers(definition, callout.frame.is_empty()));
        words.retain(|word| !word.is_empty());
        if words.is_empty() && callout.symbol.is_empty() {
            words.push(kind.to_uppercase());
        }
        Self { text: words.join(" "), marks: source.marks(), ..callout }
    }

    /// The same in words, such as `POSITION DIA 0.1 (M) | A | B (M) | C`. Text from the file stays as it is.
    pub fn to_ascii(&self) -> String {
        symbols::spelled(&Self { symbol: self.symbol_name.clone(), ..self.clone() }.to_string())
    }
}

impl<'d> Source<'_, 'd> {
    /// Those that any kind may have. A frame has some of them inside it.
    fn general_modifiers(&self, definition: Node<'d>, has_no_frame: bool) -> Vec<String> {
        let outside = [
            ("EnvelopeRequirement", "Ⓔ"),
            ("Independency", "Ⓘ"),
            ("CommonTolerance", "CT"),
            ("UnitedFeature", "UF"),
            ("UnitedOrContinuousFeature", "⟨CF⟩"),
        ];
        let inside = [
            ("CommonZone", "CZ"),
            ("SeparateZone", "SZ"),
            ("MedianFeature", "Ⓐ"),
            ("FreeState", "Ⓕ"),
            ("StatisticalCharacteristic", "⟨ST⟩"),
        ];
        [self.flags(definition, &outside), self.flags(definition, if has_no_frame { &inside } else { &[] })].concat()
    }
}

impl fmt::Display for Callout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let frame = self.frame.iter().map(|row| row.join(" | ")).collect::<Vec<_>>().join("; ");
        let marks = self.marks.iter().map(|mark| format!("{{{mark}}}"));
        let parts = [self.symbol.clone(), frame, self.text.clone()].into_iter().chain(marks);
        f.pad(&parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" "))
    }
}
