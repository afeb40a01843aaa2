//! A size, a distance, an angle or another quantity, with its tolerance.

use qif_model::{Decimal, Node};

use super::source::Source;
use crate::chain::shared_type;

fn signed(number: &str) -> String {
    if number.starts_with('-') { number.to_owned() } else { format!("+{number}") }
}

impl<'d> Source<'_, 'd> {
    fn prefix(&self, definition: Node<'d>) -> String {
        let direction = self.own("Direction").and_then(Node::text).unwrap_or_default();
        match &*self.chain.kind() {
            "Diameter" => "⌀",
            "SphericalDiameter" => "S⌀",
            "Radius" if !self.flags(definition, &[("ControlledRadius", "")]).is_empty() => "CR",
            "Radius" => "R",
            "SphericalRadius" => "SR",
            "Square" => "□",
            "Depth" => "↧",
            "CurveLength" => "⌒",
            "ConicalTaper" => "⌲",
            "FlatTaper" => "⌳",
            _ if direction.is_empty() => "",
            _ => return format!("{} ", direction.trim_end_matches("AXIS")),
        }
        .to_owned()
    }

    /// The nominal with its offsets, or the limits. With `Dual` for `infix`, the same in the second unit.
    fn toleranced(&self, numbers: Option<Node<'d>>, is_limit: bool, infix: &str) -> Option<String> {
        let [least, most] = ["Min", "Max"].map(|end| self.get(numbers?, &format!("{end}{infix}Value")));
        let target = self.own(&format!("Target{infix}Value"));
        let [shown_target, shown_least, shown_most] =
            [target, least, most].map(|number| number.map(|number| self.number(number)));
        if is_limit {
            return match (shown_least, shown_most) {
                (Some(least), Some(most)) if least.starts_with('-') => Some(format!("{least} to {most}")),
                (Some(least), Some(most)) => Some(format!("{least}–{most}")),
                (Some(least), None) => Some(format!("{least} MIN")),
                (None, Some(most)) => Some(format!("{most} MAX")),
                (None, None) => shown_target,
            };
        }
        let value = |number: Option<Node<'d>>| number.map(|number| self.quantity(number).0);
        let is_even = value(least)
            .zip(value(most))
            .is_some_and(|(least, most)| most > Decimal::ZERO && &least + &most == Decimal::ZERO);
        let offset = |number: Option<Node<'d>>, shown: String| {
            if value(number) == Some(Decimal::ZERO) { shown } else { signed(&shown) }
        };
        let offsets = match (shown_least, shown_most) {
            (_, Some(shown)) if is_even => format!("±{shown}"),
            (Some(lower), Some(upper)) => format!("{}/{}", offset(most, upper), offset(least, lower)),
            (Some(lower), None) => format!("{} MIN", signed(&lower)),
            (None, Some(upper)) => format!("{} MAX", signed(&upper)),
            (None, None) => return shown_target,
        };
        // A dual tolerance may stand without a dual nominal.
        Some(match shown_target {
            None if !infix.is_empty() => offsets,
            target => format!("{} {offsets}", target.unwrap_or("?".to_owned())),
        })
    }

    fn fit(&self, definition: Node<'d>) -> Option<String> {
        let fit = self.get(definition, "LimitsAndFitsSpecification")?;
        let (letters, grade) = (self.word(fit, "FormVariance")?, self.word(fit, "Grade")?);
        let grade = grade.trim_start_matches("IT").trim();
        Some(format!("{}{grade}", letters.strip_suffix(grade).unwrap_or(&letters)))
    }

    pub(super) fn dimension(&self, definition: Node<'d>) -> String {
        // A characteristic in a user-defined unit has its tolerance in its nominal.
        let tolerance = self
            .get(definition, "Tolerance")
            .or(self.chain.nominal.filter(|nominal| nominal.child("DefinedAsLimit").is_some()));
        let is_limit = tolerance.and_then(|tolerance| self.get(tolerance, "DefinedAsLimit")?.get()) == Some(&true);
        let shared = tolerance.and_then(|own| self.follow(own, "DefinitionId", &shared_type(own)));
        let [main, dual] = ["", "Dual"].map(|infix| self.toleranced(shared.or(tolerance), is_limit, infix));

        let mut words = vec![self.prefix(definition) + &main.unwrap_or("?".to_owned())];
        words.extend(self.fit(definition));
        words.extend(dual.map(|dual| format!("[{dual}]")));
        words.extend(self.own("Distance").map(|distance| format!(": {}", self.number(distance))));
        let (kind, is_set) =
            (self.word(definition, "DimensionType"), self.word(definition, "NonTolerance").as_deref() == Some("SET"));
        let mut words = vec![match kind.as_deref() {
            Some("BASIC" | "BASIC_OR_TED") => format!("[{}]", words.join(" ")),
            Some("REFERENCE" | "REFERENCE_OR_AUXILIARY") => format!("({})", words.join(" ")),
            Some(other) => format!("{} {other}", words.join(" ")),
            None if is_set => words.join(" ") + " SET",
            None => words.join(" "),
        }];

        let modifier = |name: &str| self.word(definition, &format!("DimensionModifiers/{name}Modifier"));
        words
            .extend(["Determination", "Significance"].into_iter().filter_map(modifier).map(|word| format!("({word})")));
        words.extend(modifier("Section"));
        self.get(definition, "DimensionModifiers");
        let directive = self.chain.nominal.and_then(|nominal| self.word(nominal, "MeasurementDirective"));
        words.extend(directive.filter(|directive| directive != "UNDEFINED").map(|directive| format!("({directive})")));
        words.join(" ")
    }
}
