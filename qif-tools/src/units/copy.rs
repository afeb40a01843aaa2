//! A copy of a document in another unit of length.

use qif_model::units::{DimensionKind, Unit};
use qif_model::{Decimal, Document, Error, Finding, Index, Node, Result, Rule};
use qif_runtime::rewriting::{Copier, NodeMut, Outline, copied, root_mut};

use super::declarations::{self, spelling};
use super::numbers::{Measure, Numbers, Target, digit_count, meant};
use super::rounding::Roundings;
use super::scale::Scale;
use crate::notes::Notes;

struct Converter<'c, 'd> {
    numbers: Numbers<'c, 'd>,
    target: &'c Target,
    roundings: &'c Roundings,
    /// The old units that something still names.
    named: Vec<Unit>,
    notes: Notes,
    error: Option<Error>,
}

/// What becomes of the text of an element.
enum Fate {
    /// It has nothing to convert, or is in the unit already.
    Same,
    /// It cannot be told.
    Unknown,
    /// It stays in this unit, which it then names.
    Kept(Unit),
    /// With the number that is meant, where verdicts go by that and not by the one that is written.
    Scaled(Scale, Option<Decimal>),
}

const DIMENSIONS: [DimensionKind; 2] = [DimensionKind::Length, DimensionKind::Area];

impl<'d> Converter<'_, 'd> {
    fn index(&self) -> &Index<'d> {
        self.numbers.index
    }

    /// The child of the root that an element is in.
    fn section(&self, element: Node<'d>) -> &'d str {
        let around: Vec<_> =
            std::iter::once(element).chain(self.index().ancestors(element).into_iter().flatten()).collect();
        around.iter().rev().nth(1).map_or("", |section| section.name())
    }

    fn fate(&mut self, element: Node<'d>) -> Result<Fate> {
        let (unit, power) = match self.numbers.of_text(element)? {
            Measure::Of(..) if self.section(element) == "Rules" => return Ok(Fate::Same),
            Measure::Of(unit, power) => (unit, power),
            Measure::Stays => return Ok(Fate::Same),
            Measure::Unknown => return Ok(Fate::Unknown),
        };
        let scale = self.target.scale(&unit, power)?;
        if self.roundings.is_of_fit(element) {
            return Ok(Fate::Kept(unit));
        }
        let has_digits = ["decimalPlaces", "significantFigures"].iter().any(|name| element.attribute(name).is_some());
        let can_name_unit = Outline::of(element).has_attribute(spelling(unit.dimension()).1);
        let Some(written) = element.get::<Decimal>().filter(|_| has_digits && can_name_unit && !scale.is_one()) else {
            return Ok(if scale.is_one() { Fate::Same } else { Fate::Scaled(scale, None) });
        };
        Ok(match (meant(element, written), self.section(element)) {
            ((meant, false), "Characteristics" | "Results" | "MeasurementsResults") => Fate::Scaled(scale, Some(meant)),
            (_, "Characteristics") => Fate::Kept(unit),
            (_, "Results" | "MeasurementsResults") if self.roundings.keeps(element) => Fate::Kept(unit),
            _ => Fate::Scaled(scale, None),
        })
    }

    /// Whether a list says which unit holds, and does not just offer some.
    fn sets_unit(&self, list: Node<'d>) -> bool {
        let around = || self.index().ancestors(list).into_iter().flatten().map(Node::name).collect::<Vec<_>>();
        list.name() == "PrimaryUnits"
            || list.name() == "Units" && matches!(around()[..], ["MeasuredPointSet", ..] | ["Header", "Product", _])
    }

    /// A declaration of a unit of length or area, with the list that it is in.
    fn declaration(&self, element: Node<'d>) -> Option<(&Unit, Node<'d>)> {
        let new = match element.type_name() {
            "LinearUnitType" => &self.target.length,
            "AreaUnitType" => &self.target.area,
            _ => return None,
        };
        Some((new, self.index().ancestors(element).ok()?.next()?))
    }

    /// Whether a declaration would repeat the name of the new unit.
    fn is_spare(&self, element: Node<'d>) -> bool {
        let Some((new, list)) = self.declaration(element) else { return false };
        if list.name() == "OtherUnits" {
            return Unit::declared_by(element).is_some_and(|unit| unit.name() == new.name());
        }
        self.sets_unit(list)
            && (element.name().starts_with("PMI") || !list.child(element.name()).is_some_and(|first| first.is(element)))
    }

    fn keep(&mut self, unit: Unit) {
        if !self.named.contains(&unit) {
            self.named.push(unit);
        }
    }

    fn convert(&mut self, element: Node<'d>, mut copy: NodeMut<'_>) -> Result<()> {
        if let Some((new, _)) = self.declaration(element).filter(|(_, list)| self.sets_unit(*list)) {
            return declarations::write(copy, new);
        }
        if matches!(element.name(), "DomainLinearUnit" | "RangeLinearUnit") {
            return copy.set("", self.target.length.name());
        }
        let mut unknown = self.numbers.convert_attributes(element, &mut copy, self.target)?;
        match self.fate(element)? {
            Fate::Same => {}
            Fate::Unknown => unknown = Some(element.name()),
            Fate::Kept(unit) => {
                copy.set(&format!("@{}", spelling(unit.dimension()).1), unit.name())?;
                let message = format!("{} stays in {unit}, since converting it could change a verdict", element.name());
                self.notes.add_at(self.numbers.index, element, Rule::UnitKept, message);
                self.keep(unit);
            }
            Fate::Scaled(scale, meant) => {
                if let Some((number, meant)) = copy.value_mut().zip(meant.clone()) {
                    *number = meant;
                }
                self.numbers.convert_text(element, &mut copy, &scale, self.roundings.of(element))?;
                // The places must not round the new number.
                if let Some(places) = digit_count(copy.node(), "decimalPlaces").filter(|_| meant.is_some()) {
                    let needed = copy.node().get().map_or(0, Decimal::decimal_places);
                    copy.set("@decimalPlaces", needed.max(places.into()))?;
                }
            }
        }
        if let Some(name) = unknown
            && self.numbers.unit(element, DimensionKind::Length)?.factor() != self.target.length.factor()
        {
            let message = format!("{name} stays as it is, since the standard does not say what unit it is in");
            self.notes.add_at(self.numbers.index, element, Rule::UnitKept, message);
        }
        for dimension in DIMENSIONS {
            if let Some(name) = copy.node().attribute(spelling(dimension).1).and_then(Node::text) {
                // A direction may name any unit, and none is asked for.
                self.index().unit_named(element, dimension, &name).into_iter().for_each(|unit| self.keep(unit));
            }
        }
        Ok(())
    }
}

impl<'d> Copier<'d> for Converter<'_, 'd> {
    fn wants(&mut self, member: Node<'d>) -> bool {
        match member.name() {
            "OtherUnits" => member.children().any(|unit| !self.is_spare(unit)),
            _ => !self.is_spare(member),
        }
    }

    fn wants_attribute(&mut self, element: Node<'d>, name: &str) -> bool {
        match name {
            "linearUnit" | "areaUnit" => element.is_a("LinearDualValueType") || self.section(element) == "Rules",
            "decimalPlaces" | "significantFigures" => match self.fate(element) {
                // No count of digits suits a quotient that does not end.
                Ok(Fate::Scaled(scale, Some(meant))) => scale.exactly(&meant).is_some_and(|new| {
                    self.roundings.of(element).steps == 0
                        && digit_count(element, name)
                            .is_some_and(|count| name == "decimalPlaces" || new.round_significant(count) == new)
                }),
                _ => true,
            },
            _ => true,
        }
    }

    fn finish(&mut self, element: Node<'d>, copy: NodeMut<'_>) {
        if self.error.is_none()
            && let Err(error) = self.convert(element, copy)
        {
            self.error = Some(self.index().error(element, error.rule, error.message.clone()));
        }
    }
}

pub(super) fn converted<'d, D: Document>(
    document: &'d D,
    index: &Index<'d>,
    target: &Target,
    roundings: &Roundings,
) -> Result<(D, Vec<Finding>)> {
    let numbers = Numbers::presuming(index);
    let mut converter =
        Converter { numbers, target, roundings, named: Vec::new(), notes: Notes::default(), error: None };
    let mut copy = copied(document, &mut converter)?;
    converter.error.map_or(Ok(()), Err)?;

    let (before, mut root) = (document.root(), root_mut(&mut copy));
    let had_area = declarations::in_file_units(before).any(|unit| unit.dimension() == DimensionKind::Area);
    let new_units = [Some(&target.length), Some(&target.area).filter(|_| had_area || converter.numbers.has_area)];
    for new in new_units.into_iter().flatten() {
        let (dimension, element) = (new.dimension(), spelling(new.dimension()).0);
        declarations::write(root.reborrow().at("FileUnits/PrimaryUnits")?.at(element)?, new)?;
        // The constants in rules do not say what they measure, so rules keep the units that they had.
        if let Some(rules) =
            before.child("Rules").filter(|rules| rules.find(&format!("RulesUnits/{element}")).is_none())
        {
            let old = converter.numbers.unit(rules, dimension)?;
            if !declarations::is_same_size(&old, new) {
                declarations::write(root.reborrow().at("Rules/RulesUnits")?.append(element)?, &old)?;
            }
        }
    }
    for unit in &converter.named {
        declarations::add(&mut root, unit, unit.name())?;
    }
    for unit in converter.numbers.presumed.iter().flatten() {
        let message = format!("the document gives no conversion for {unit}, which is taken to have its usual size");
        converter.notes.add_at(index, before, Rule::UnitFactor, message);
    }
    Ok((copy, converter.notes.into_findings()))
}
