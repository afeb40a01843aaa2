//! The numbers of a document that have a length in them, each with the unit that it is in.

use std::collections::HashMap;

use qif_model::units::{DimensionKind, Unit};
use qif_model::{Decimal, Index, Node, Result, Rule};
use qif_runtime::rewriting::{NodeMut, Outline};

use super::classes::{self, Class};
use super::scale::{Rounding, Scale};
use crate::paths::text;
use crate::revision::outline_at;

/// What a number is in.
pub(crate) enum Measure {
    /// This unit to this power.
    Of(Unit, i8),
    /// Nothing that changes.
    Stays,
    Unknown,
}

/// Where to convert to.
pub(crate) struct Target {
    pub(crate) length: Unit,
    pub(crate) area: Unit,
}

impl Target {
    pub(super) fn scale(&self, from: &Unit, power: i8) -> Result<Scale> {
        Scale::between(from, if from.dimension() == DimensionKind::Area { &self.area } else { &self.length }, power)
    }
}

pub(crate) struct Numbers<'i, 'd> {
    pub(super) index: &'i Index<'d>,
    /// By the owner's type and the name. `None` is no such number.
    known: HashMap<(Outline, &'d str, bool), Option<Class>>,
    pub(super) has_area: bool,
    /// The units without a conversion that were taken at their usual size. `None` where that is not allowed.
    pub(super) presumed: Option<Vec<Unit>>,
}

pub(super) fn digit_count(node: Node<'_>, attribute: &str) -> Option<u16> {
    Some(node.attribute(attribute)?.decimal()?.to_i64().map_or(1000, |count| count.clamp(0, 1000) as u16))
}

impl<'i, 'd> Numbers<'i, 'd> {
    pub(crate) fn new(index: &'i Index<'d>) -> Self {
        Self { index, known: HashMap::new(), has_area: false, presumed: None }
    }

    /// One that takes a unit such as `mm` at its usual size, if the document gives none.
    pub(super) fn presuming(index: &'i Index<'d>) -> Self {
        Self { presumed: Some(Vec::new()), ..Self::new(index) }
    }

    pub(super) fn unit(&mut self, element: Node<'d>, dimension: DimensionKind) -> Result<Unit> {
        Ok(self.sized(self.index.unit(element, dimension)?))
    }

    pub(super) fn sized(&mut self, unit: Unit) -> Unit {
        let is_open = unit.factor().is_none() && unit.dimension() == DimensionKind::Length;
        let Some((usual, presumed)) =
            is_open.then(|| Unit::of_length(unit.name())).flatten().zip(self.presumed.as_mut())
        else {
            return unit;
        };
        if !presumed.contains(&usual) {
            presumed.push(usual.clone());
        }
        usual
    }

    fn class(&mut self, owner: Node<'d>, number: Node<'d>, is_attribute: bool) -> Option<Class> {
        let outer = Outline::of(owner);
        *self.known.entry((outer, number.name(), is_attribute)).or_insert_with(|| {
            // The node of a count has its owner's type.
            let declared = outer.attributes().find(|(name, _)| is_attribute && *name == number.name());
            let own = declared.map_or(Outline::of(number), |(_, own)| own);
            let name = format!("{}{}", if is_attribute { "@" } else { "" }, number.name());
            let lineage = |outline: Outline| outline.lineage().collect::<Vec<_>>();
            own.holds_reals().then(|| classes::of(&lineage(outer), &name, &lineage(own)).unwrap_or(Class::Unknown))
        })
    }

    /// The dimension of the statistics around a number, if the number is in their unit.
    fn of_statistic(&self, number: Node<'d>) -> Result<Option<DimensionKind>> {
        let mut statistic = number;
        for owner in self.index.ancestors(number)?.take(3) {
            let units = [("linearUnit", DimensionKind::Length), ("areaUnit", DimensionKind::Area)];
            if let Some((_, dimension)) = units.into_iter().find(|(name, _)| Outline::of(owner).has_attribute(name)) {
                let summarised = text(owner, "TypeOfSummary").or_else(|| text(owner, "SummaryType"));
                return Ok(classes::is_in_unit(summarised.as_deref().unwrap_or(statistic.name())).then_some(dimension));
            }
            statistic = owner;
        }
        Ok(None)
    }

    /// The values of a study are tokens, and of the same quantity as its statistics.
    fn of_listed_values(&self, values: Node<'d>) -> Result<Option<Class>> {
        let study = self.index.ancestors(values)?.find(|owner| owner.is_a("CharacteristicStatsEvalBaseType"));
        let names = ["ValueStats", "RoughnessAverageValueStats"];
        let statistics = study.and_then(|study| names.iter().find_map(|name| outline_at(Outline::of(study), name)));
        let classes = [("linearUnit", Class::Length(1)), ("areaUnit", Class::Area)];
        Ok(classes
            .into_iter()
            .find(|(name, _)| statistics.is_some_and(|own| own.has_attribute(name)))
            .map(|(_, class)| class))
    }

    fn measure(&mut self, class: Option<Class>, element: Node<'d>, owner: Node<'d>) -> Result<Measure> {
        let (dimension, power) = match class {
            Some(Class::Length(power)) => (DimensionKind::Length, power),
            Some(Class::Area) => (DimensionKind::Area, 1),
            Some(Class::Statistic) => match self.of_statistic(element)? {
                Some(dimension) => (dimension, 1),
                None => return Ok(Measure::Stays),
            },
            Some(Class::NamedBy(sibling)) => {
                let name = text(owner, sibling).unwrap_or_default();
                return Ok(Measure::Of(self.sized(self.index.unit_named(element, DimensionKind::Length, &name)?), 1));
            }
            Some(Class::Unknown) => return Ok(Measure::Unknown),
            Some(Class::Stays | Class::Spread) | None => return Ok(Measure::Stays),
        };
        self.has_area |= dimension == DimensionKind::Area;
        Ok(Measure::Of(self.unit(element, dimension)?, power))
    }

    /// What the text of an element is in.
    pub(crate) fn of_text(&mut self, element: Node<'d>) -> Result<Measure> {
        let Some(owner) = self.index.ancestors(element)?.next() else { return Ok(Measure::Stays) };
        let outline = Outline::of(element);
        let class = match self.class(owner, element, false) {
            None if element.is_a("ListTokenType") => self.of_listed_values(element)?,
            // A set of points has attributes for all of them.
            None if outline.has_attribute("linearUnit") && outline.has_attribute("decimalPlaces") => {
                Some(Class::Length(1))
            }
            class => class,
        };
        self.measure(class, element, owner)
    }

    /// Converts the attributes of an element that are lengths of their own. Gives the name of one that cannot be.
    pub(crate) fn convert_attributes(
        &mut self,
        element: Node<'d>,
        copy: &mut NodeMut<'_>,
        target: &Target,
    ) -> Result<Option<&'d str>> {
        let mut unknown = None;
        for attribute in element.attributes() {
            let class = self.class(element, attribute, true);
            match self.measure(class, element, element)? {
                Measure::Of(unit, power) => {
                    let place = copy.reborrow().at(&format!("@{}", attribute.name()))?;
                    target.scale(&unit, power)?.apply(attribute, place, Rounding::default())?;
                }
                Measure::Unknown => unknown = Some(attribute.name()),
                Measure::Stays => {}
            }
        }
        // Its default is 1, which is a length too.
        if (element.is_a("Cylinder23CoreType") || element.is_a("Cone23CoreType"))
            && element.attribute("scaleV").is_none()
        {
            let scale = target.scale(&self.unit(element, DimensionKind::Length)?, 1)?;
            if !scale.is_one() {
                copy.set("@scaleV", 1)?;
                scale.apply(element, copy.reborrow().at("@scaleV")?, Rounding::default())?;
            }
        }
        Ok(unknown)
    }

    /// Converts the text of an element, with its uncertainty and its places.
    pub(super) fn convert_text(
        &mut self,
        element: Node<'d>,
        copy: &mut NodeMut<'_>,
        scale: &Scale,
        rounding: Rounding,
    ) -> Result<()> {
        scale.apply(element, copy.reborrow(), rounding)?;
        for attribute in element.attributes() {
            let path = format!("@{}", attribute.name());
            if self.class(element, attribute, true) == Some(Class::Spread) {
                scale.apply(attribute, copy.reborrow().at(&path)?, Rounding::default())?;
            } else if attribute.name().ends_with("ecimalPlaces") && copy.node().find(&path).is_some() {
                let places = digit_count(element, attribute.name()).unwrap_or_default();
                copy.set(&path, scale.places(places.into()))?;
            }
        }
        Ok(())
    }

    /// Converts all that an element has itself. It is an error if that cannot be told.
    pub(crate) fn convert(&mut self, element: Node<'d>, copy: &mut NodeMut<'_>, target: &Target) -> Result<()> {
        let unknown = match self.of_text(element)? {
            Measure::Of(unit, power) => {
                let scale = target.scale(&unit, power)?;
                if !scale.is_one() {
                    self.convert_text(element, copy, &scale, Rounding::default())?;
                }
                None
            }
            Measure::Unknown => Some(element.name()),
            Measure::Stays => None,
        };
        match unknown.or(self.convert_attributes(element, copy, target)?) {
            Some(name) if self.index.unit(element, DimensionKind::Length)?.factor() != target.length.factor() => Err(
                self.index.error(element, Rule::UnitKept, format!("the standard does not say what unit {name} is in")),
            ),
            _ => Ok(()),
        }
    }
}

/// What `decimalPlaces` and `significantFigures` make of a number, and whether that is more than the removal of noise.
pub(crate) fn meant(element: Node<'_>, written: &Decimal) -> (Decimal, bool) {
    /// The places, beyond the last that counts, after which digits are the noise of binary arithmetic.
    const CLEAR: usize = 8;
    let mut meant = match digit_count(element, "decimalPlaces") {
        Some(places) if usize::from(places) < written.decimal_places() => written.round(places),
        _ => written.clone(),
    };
    if let Some(figures) = digit_count(element, "significantFigures").filter(|figures| *figures > 0) {
        meant = meant.round_significant(figures);
    }
    let is_rounded = meant != *written && written.round((meant.decimal_places() + CLEAR).min(1000) as u16) != meant;
    (meant, is_rounded)
}
