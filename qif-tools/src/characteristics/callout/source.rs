//! Reading a characteristic for its callout, and keeping track of what has been shown.

use std::cell::RefCell;

use qif_model::units::{AnyDimension, DimensionKind, Quantity};
use qif_model::{Decimal, Index, Node};

use crate::chain::Chain;
use crate::paths::clipped;
use crate::requirement::dimension::turn;
use crate::requirement::reading::CLEAN_FIGURES;
use crate::units::numbers::meant;

/// What a drawing has elsewhere or not at all: names, what a leader points at, and how to measure.
const NOT_IN_A_CALLOUT: &str = "Attributes Description Name CharacteristicDesignator KeyCharacteristic \
    CharacteristicDefinitionId FeatureNominalIds FeatureNominalPairs FeatureZoneIds EntityInternalIds EntityExternalIds \
    SubstituteFeatureAlgorithm SizeCharacteristicDefinitionId OriginReference AnalysisVector AnalysisMode CoordinateSystemId \
    Vertex Vector ZoneDirection ZoneOrientationVector ZoneOrientationEnum RectangularUnitAreaOrientation Dimensionality \
    DirectionCurveId ProfileCurveId CoordinateMethod WeldCharacteristicDefinitionIds";

pub(super) struct Source<'s, 'd> {
    pub(super) index: &'s Index<'d>,
    pub(super) chain: Chain<'d>,
    shown: RefCell<Vec<Node<'d>>>,
    /// Those of them that need nothing in them to be shown.
    whole: RefCell<Vec<Node<'d>>>,
    /// What could not be had, such as an object that a reference fails to name.
    faults: RefCell<Vec<String>>,
}

/// `ALL_AROUND` as `ALL AROUND`.
pub(super) fn spaced(word: &str) -> String {
    word.replace('_', " ")
}

/// With the digits that count, or else without the noise of binary arithmetic.
pub(super) fn digits(number: Node<'_>, written: &Decimal) -> Decimal {
    let places = number.attribute("decimalPlaces").and_then(Node::decimal).and_then(|places| places.to_i64());
    let meant = meant(number, written).0;
    match places {
        Some(places) if number.attribute("significantFigures").is_none() => meant.round(places.clamp(0, 30) as u16),
        _ if number.attribute("significantFigures").is_some() => meant,
        _ => without_noise(written),
    }
}

pub(crate) fn without_noise(number: &Decimal) -> Decimal {
    let clean = number.round_significant(CLEAN_FIGURES).normalized();
    if clean != *number && clean == clean.round_significant(CLEAN_FIGURES - 3) { clean } else { number.clone() }
}

impl<'s, 'd> Source<'s, 'd> {
    pub(super) fn new(index: &'s Index<'d>, chain: Chain<'d>) -> Self {
        Self { index, chain, shown: RefCell::default(), whole: RefCell::default(), faults: RefCell::default() }
    }

    /// What a path leads to, which then counts as shown.
    pub(super) fn get(&self, owner: Node<'d>, path: &str) -> Option<Node<'d>> {
        let found = owner.find(path)?;
        let mut step = owner;
        for name in path.split('/').filter(|name| !name.starts_with('@')) {
            step = step.child(name)?;
            self.shown.borrow_mut().push(step);
        }
        Some(found)
    }

    /// The same with all that is in it.
    pub(super) fn take(&self, owner: Node<'d>, path: &str) -> Option<Node<'d>> {
        self.get(owner, path).inspect(|found| self.whole.borrow_mut().push(*found))
    }

    /// In the definition, or else in the nominal.
    pub(super) fn own(&self, path: &str) -> Option<Node<'d>> {
        [self.chain.definition, self.chain.nominal].into_iter().flatten().find_map(|owner| self.get(owner, path))
    }

    pub(super) fn word(&self, owner: Node<'d>, path: &str) -> Option<String> {
        let found = self.take(owner, path)?;
        let text = found.text().or_else(|| found.children().next()?.text())?;
        Some(clipped(&text).split_whitespace().collect::<Vec<_>>().join(" "))
    }

    /// The symbols of the flags that are set.
    pub(super) fn flags(&self, owner: Node<'d>, symbols: &[(&str, &str)]) -> Vec<String> {
        let is_set = |path| self.get(owner, path).and_then(Node::get) == Some(&true);
        symbols.iter().filter(|(path, _)| is_set(path)).map(|(_, symbol)| (*symbol).to_owned()).collect()
    }

    /// The object that a reference names. If there is none, that is marked.
    pub(super) fn follow(&self, owner: Node<'d>, path: &str, type_name: &str) -> Option<Node<'d>> {
        self.take(owner, path)?;
        crate::chain::follow(self.index, owner, path, type_name).unwrap_or_else(|error| self.fault(&error.message))
    }

    pub(super) fn fault<T>(&self, why: &str) -> Option<T> {
        self.faults.borrow_mut().push(why.to_owned());
        None
    }

    /// A number in the unit of the characteristic's place, and what follows it. Lengths go without their unit.
    pub(super) fn quantity(&self, number: Node<'d>) -> (Decimal, String) {
        let written = number.decimal().unwrap_or(Decimal::ZERO);
        let stated = digits(number, &written);
        let Ok(quantity) = self.index.quantity::<AnyDimension>(number) else {
            let name = number.attributes().find(|attribute| attribute.name().to_lowercase().contains("unit"));
            return (stated, name.and_then(Node::text).map(|name| format!(" {}", clipped(&name))).unwrap_or_default());
        };
        let (own, dimension) = (quantity.unit(), quantity.unit().dimension());
        let place = self.chain.links().next().unwrap_or(number);
        let usual = self.index.unit(place, dimension).ok().filter(|_| !number.is_a("LinearDualValueType"));
        let converted = usual.as_ref().and_then(|usual| {
            let meant: Quantity = Quantity::new(stated.clone(), own.clone()).ok()?;
            let meant = if quantity.is_difference() { meant.as_difference() } else { meant };
            // Where a file declares no unit of angle, its degrees are not meant to be shown as radians.
            let is_kept =
                dimension == DimensionKind::Angle && turn(own) == Some(360.into()) && usual.name() == "radian";
            let converted = meant.to_unit(usual).ok().filter(|_| !is_kept)?.rounded();
            // A number with all the digits of a double was itself converted.
            let is_noisy = own != usual && stated.round_significant(CLEAN_FIGURES) != stated;
            Some((if is_noisy { converted.round_significant(CLEAN_FIGURES).normalized() } else { converted }, usual))
        });
        let (value, unit) = converted.clone().unwrap_or((stated, own));
        let after = match dimension {
            DimensionKind::Length if converted.is_some() => String::new(),
            DimensionKind::Angle if turn(unit) == Some(360.into()) => "°".to_owned(),
            _ => format!(" {unit}"),
        };
        (value, after)
    }

    pub(super) fn number(&self, number: Node<'d>) -> String {
        let (value, after) = self.quantity(number);
        format!("{}{after}", clipped(&value.to_string()))
    }

    pub(super) fn number_at(&self, owner: Node<'d>, path: &str) -> Option<String> {
        self.get(owner, path).map(|number| self.number(number))
    }

    /// An element in words: its name, and its value or what is in it.
    pub(super) fn spelled(&self, element: Node<'d>) -> String {
        let content = if element.is_a("FractionType") {
            element.children().filter_map(Node::text).collect::<Vec<_>>().join("/")
        } else if element.get::<Decimal>().is_some() {
            self.number(element)
        } else if element.get() == Some(&true) {
            String::new()
        } else if let Some(text) = element.text() {
            text
        } else {
            format!("({})", self.stated(element).map(|child| self.spelled(child)).collect::<Vec<_>>().join(", "))
        };
        format!("{} {}", element.name(), clipped(&content)).trim_end().to_owned()
    }

    /// The children that say something which is not shown yet.
    pub(super) fn stated(&self, owner: Node<'d>) -> impl Iterator<Item = Node<'d>> {
        owner.children().filter(|child| {
            child.get() != Some(&false)
                && NOT_IN_A_CALLOUT.split(' ').all(|name| name != child.name())
                && self.whole.borrow().iter().all(|whole| !whole.is(*child))
        })
    }

    fn add_marks(&self, owner: Node<'d>, marks: &mut Vec<String>) {
        for child in self.stated(owner) {
            if self.shown.borrow().iter().any(|shown| shown.is(child)) {
                self.add_marks(child, marks);
            } else {
                marks.push(self.spelled(child));
            }
        }
    }

    /// All that has not been shown.
    pub(super) fn marks(&self) -> Vec<String> {
        let mut marks = self.faults.take();
        for owner in [self.chain.definition, self.chain.nominal].into_iter().flatten() {
            self.add_marks(owner, &mut marks);
        }
        marks
    }
}
