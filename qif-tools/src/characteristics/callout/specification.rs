//! What is neither a frame nor a dimension: threads, surface texture, welds and attributes.

use qif_model::units::{DimensionKind, Length, Quantity, Unit};
use qif_model::{Decimal, Node};

use super::source::{Source, digits, spaced, without_noise};

/// The series whose designation starts with their name and gives a pitch.
const METRIC_SERIES: [&str; 5] = ["M", "MJ", "MJS", "S", "TR"];

const LAYS: [(&str, &str); 7] = [
    ("PARALLEL", "="),
    ("PERPENDICULAR", "⊥"),
    ("CROSS_HATCH", "X"),
    ("MULTI_DIRECTIONAL", "M"),
    ("CIRCULAR", "C"),
    ("RADIAL", "R"),
    ("PARTICULATE", "P"),
];

/// `EXT_6G` is `6g`.
fn thread_class(word: &str) -> String {
    match word.strip_prefix("EXT_") {
        Some(external) => external.to_lowercase(),
        None => word.replace("UNDEFINED", ""),
    }
}

impl<'d> Source<'_, 'd> {
    /// The pitch, and the threads in each `unit`.
    fn pitch_and_density(&self, thread: Node<'d>, unit: &Unit) -> Option<(Decimal, Decimal)> {
        let stated = thread.child("ThreadDensity")?;
        let density = without_noise(&stated.decimal()?);
        let own = Quantity::<Length>::new(Decimal::ONE, self.index.unit(stated, DimensionKind::Length).ok()?).ok()?;
        let own = own.to_unit(unit).ok()?;
        // A density such as 0.6667 is itself rounded.
        let pitch = own.value().checked_div(&density)?.round_significant(3).normalized();
        let converted = density.checked_div(own.value())?.round_significant(3).normalized();
        // No thread is that fine, so the file has given threads per inch.
        let is_as_stated = *own.value() == Decimal::ONE || converted > Decimal::from(100);
        Some((pitch, if is_as_stated { density } else { converted }))
    }

    /// A length of a designation, whose series settles the unit.
    fn thread_length(&self, thread: Node<'d>, name: &str, unit: Option<&Unit>) -> Option<String> {
        let number = self.get(thread, name)?;
        let Some((stated, unit)) = self.index.quantity::<Length>(number).ok().zip(unit) else {
            return Some(self.number(number));
        };
        let converted = stated.to_unit(unit).ok()?.value().clone();
        // No thread is that thin, so the file has given inches.
        let is_as_stated = converted == *stated.value() || (name == "Diameter" && converted < Decimal::from(0.05));
        Some(
            if is_as_stated { digits(number, stated.value()) } else { converted.round_significant(4).normalized() }
                .to_string(),
        )
    }

    pub(super) fn thread(&self, definition: Node<'d>) -> String {
        let Some(thread) = self.follow(
            definition,
            "ThreadSpecificationId",
            "ThreadSpecificationDetailedBaseType TextThreadSpecificationType",
        ) else {
            return "THREAD".to_owned();
        };
        if let Some(text) = self.word(thread, "TextSpecification") {
            return text;
        }
        let series = self.word(thread, "ThreadSeries").unwrap_or_default();
        let own_unit = match &*series {
            metric if METRIC_SERIES.contains(&metric) => Unit::of_length("mm"),
            unified if unified.starts_with("UN") && unified != "UNDEFINED" && unified != "UNM" => {
                Unit::of_length("inch")
            }
            _ => None,
        };
        let [diameter, pitch, lead] = ["Diameter", "ThreadPitch", "ThreadLeadDistance"]
            .map(|name| self.thread_length(thread, name, own_unit.as_ref()).unwrap_or_default());
        let unit = own_unit.or_else(|| self.index.unit(self.chain.links().next()?, DimensionKind::Length).ok());
        let single = unit
            .and_then(|unit| self.pitch_and_density(thread, &unit))
            .map(|(pitch, density)| [pitch, density].map(|number| number.to_string()));
        let [single_pitch, density] = single.unwrap_or(["?", "?"].map(str::to_owned));
        let name = spaced(&series.replace("UNDEFINED", "").replace("TR", "Tr"));
        let size = match (METRIC_SERIES.contains(&&*series), lead.is_empty()) {
            (true, true) => format!("{name}{diameter}×{single_pitch}"),
            (true, false) => format!("{name}{diameter}×Ph{lead}P{pitch}"),
            (false, true) => format!("{diameter}-{density} {}", spaced(&series.replace("UNDEFINED", ""))),
            (false, false) => format!("{diameter}-{pitch}P-{lead}L {}", spaced(&series.replace("UNDEFINED", ""))),
        };
        let classes = ["ThreadToleranceClass", "CrestDiameterToleranceClass"]
            .map(|name| thread_class(&self.word(thread, name).unwrap_or_default()));
        let class = if classes[0] == classes[1] { classes[0].clone() } else { classes.concat() };
        let mut parts = vec![size.trim_end().to_owned(), class];
        parts.extend(self.flags(thread, &[("LeftHanded", "LH")]));
        parts.retain(|part| !part.is_empty());
        let mut words = vec![parts.join("-")];
        words.extend(self.word(thread, "ThreadLeadStarts").map(|starts| format!("({starts} STARTS)")));
        words.extend(self.flags(thread, &[("ModifiedThread", "MOD")]));
        words.extend(self.number_at(thread, "ThreadLengthEngagement").map(|length| format!("LE {length}")));
        words.join(" ")
    }

    pub(super) fn texture(&self, definition: Node<'d>) -> String {
        let word = |name| self.chain.nominal.and_then(|nominal| self.word(nominal, name));
        let number = |name, title| self.own(name).map(|number| format!("{title} {}", self.number(number)));
        let mut words = vec!["√".to_owned()];
        words.extend(word("Obtention").and_then(|word| match &*word {
            "MACHINING_MANDATORY" => Some("MRR".to_owned()),
            "MACHINING_FORBIDDEN" => Some("NMR".to_owned()),
            _ => None,
        }));
        words.extend(self.number_at(definition, "RoughnessAverage").map(|average| format!("Ra {average}")));
        words.extend(number("SecondaryRoughnessParameter", "SECONDARY").into_iter().chain(number("Cutoff", "CUTOFF")));
        words.extend(word("OtherSurfaceParameter").into_iter().chain(word("ProductionMethod")));
        let lay =
            |word: String| LAYS.iter().find(|(own, _)| *own == word).map_or(word, |(_, symbol)| (*symbol).to_owned());
        words.extend(word("DirectionOfLay").map(|word| format!("LAY {}", lay(word))));
        words.extend(word("MinimumMaterialRemoval").map(|allowance| format!("REMOVE {allowance} MIN")));
        words.extend(word("Applicability").filter(|word| word == "ALL_PART_SURFACES").map(|_| "ALL OVER".to_owned()));
        words.join(" ")
    }

    /// A weld symbol is a drawing, so its parts go by their names.
    pub(super) fn weld(&self) -> String {
        let name = self.chain.kind().trim_start_matches("Weld").replace("Flare", "Flare ").to_uppercase();
        let stated: Vec<_> = self
            .chain
            .nominal
            .into_iter()
            .flat_map(|nominal| self.stated(nominal).map(move |part| (nominal, part)))
            .collect();
        let parts = stated
            .into_iter()
            .filter_map(|(nominal, part)| self.take(nominal, part.name()))
            .map(|part| self.spelled(part));
        let parts = parts.collect::<Vec<_>>().join(", ");
        format!("{name} WELD{}{parts}", if parts.is_empty() { "" } else { ": " })
    }

    pub(super) fn attribute(&self) -> String {
        let listed = |name, title| {
            let values = self.take(self.chain.nominal?, name)?.children().filter_map(Node::text);
            Some(format!("{title}: {}", values.map(|value| value.trim().to_owned()).collect::<Vec<_>>().join(", ")))
        };
        [listed("PassValues", "PASS"), listed("FailValues", "FAIL")]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join("; ")
    }
}
