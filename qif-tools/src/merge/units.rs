//! Keeping the size of what is copied into a document with other units. A value that can name its unit does, and so
//! keeps its digits. Bare coordinates are converted.

use std::collections::HashMap;

use qif_model::units::{DimensionKind, Unit};
use qif_model::{Index, Node, Result};
use qif_runtime::rewriting::{NodeMut, Outline};

use crate::units::declarations::{self, SPELLINGS, free_name, is_same_size};
use crate::units::numbers::{Numbers, Target};

/// The units of the document that is copied into.
pub(crate) struct Home {
    /// Those of values that name none: outside characteristics, and inside.
    usual: HashMap<DimensionKind, [Unit; 2]>,
    declared: Vec<Unit>,
    /// Those that it must declare as well, by their names there.
    wanted: Vec<(Unit, String)>,
}

impl Home {
    pub(crate) fn of(index: &Index<'_>) -> Result<Self> {
        let (root, mut usual) = (index.root(), HashMap::new());
        for (dimension, element, _) in SPELLINGS {
            let primary = index.unit(root, dimension)?;
            let pmi = root.find(&format!("FileUnits/PrimaryUnits/PMI{element}")).and_then(Unit::declared_by);
            usual.insert(dimension, [primary.clone(), pmi.unwrap_or(primary)]);
        }
        Ok(Self { usual, declared: declarations::in_file_units(root).collect(), wanted: Vec::new() })
    }

    pub(crate) fn usual(&self, dimension: DimensionKind, is_pmi: bool) -> Option<&Unit> {
        self.usual.get(&dimension).map(|units| &units[usize::from(is_pmi)])
    }

    /// What a value calls a unit there.
    pub(crate) fn name(&mut self, unit: &Unit) -> String {
        if let Some((_, name)) = self.wanted.iter().find(|(known, _)| known == unit) {
            return name.clone();
        }
        let name = free_name(unit, &self.declared);
        // Only its name and its size matter from here on.
        let renamed = unit
            .factor()
            .filter(|_| name != unit.name())
            .map(|factor| Unit::new(unit.dimension(), &name, factor.clone()));
        self.declared.push(renamed.unwrap_or(unit.clone()));
        self.wanted.push((unit.clone(), name.clone()));
        name
    }

    /// Declares the units that were named. One that a user has defined is copied from among these documents.
    pub(crate) fn declare<'s>(&self, root: &mut NodeMut<'_>, sources: impl Iterator<Item = Node<'s>>) -> Result<()> {
        for (unit, name) in self.wanted.iter().filter(|(unit, _)| unit.dimension() != DimensionKind::UserDefined) {
            declarations::add(root, unit, name)?;
        }
        let path = "FileUnits/UserDefinedUnits";
        for declaration in sources.filter_map(|source| source.find(path)).flat_map(Node::children) {
            let Some(unit) = Unit::declared_by(declaration) else { continue };
            if self.wanted.iter().any(|(wanted, _)| *wanted == unit)
                && declarations::in_file_units(root.node()).all(|known| known != unit)
            {
                root.reborrow().at(path)?.append_copy(declaration, &mut |_| true)?;
            }
        }
        Ok(())
    }
}

pub(super) struct Carrier<'c, 'd> {
    index: &'c Index<'d>,
    numbers: Numbers<'c, 'd>,
    home: &'c mut Home,
    /// The dimensions in which the two documents' usual units differ.
    differing: Vec<DimensionKind>,
}

impl<'c, 'd> Carrier<'c, 'd> {
    pub(super) fn new(index: &'c Index<'d>, home: &'c mut Home) -> Result<Self> {
        let own = Home::of(index)?;
        let differs = |dimension: &DimensionKind| {
            own.usual[dimension].iter().zip(&home.usual[dimension]).any(|(from, to)| !is_same_size(from, to))
        };
        let differing = SPELLINGS.iter().map(|(dimension, ..)| *dimension).filter(differs).collect();
        Ok(Self { index, numbers: Numbers::new(index), home, differing })
    }

    pub(super) fn carry(&mut self, element: Node<'d>, copy: &mut NodeMut<'_>) -> Result<()> {
        let outline = Outline::of(element);
        let is_direction = element.is_a("UnitVectorType") || element.is_a("ArrayUnitVectorType");
        for (dimension, name) in SPELLINGS
            .iter()
            .map(|(dimension, _, name)| (*dimension, *name))
            .chain([(DimensionKind::UserDefined, "unitName")])
        {
            let is_needed = || !is_direction && self.differing.contains(&dimension) && outline.has_attribute(name);
            if element.attribute(name).is_some() || is_needed() {
                copy.set(&format!("@{name}"), self.home.name(&self.index.unit(element, dimension)?))?;
            }
        }
        if let Some(name) = matches!(element.name(), "DomainLinearUnit" | "RangeLinearUnit" | "RangeAngularUnit")
            .then(|| element.text())
            .flatten()
        {
            let dimension =
                if element.name() == "RangeAngularUnit" { DimensionKind::Angle } else { DimensionKind::Length };
            copy.set("", self.home.name(&self.index.unit_named(element, dimension, &name)?))?;
        }
        if !self.differing.contains(&DimensionKind::Length) {
            return Ok(());
        }
        let around: Vec<_> = std::iter::once(element).chain(self.index.ancestors(element)?).collect();
        let names_unit = |owner: &Node<'_>| {
            ["linearUnit", "areaUnit"].iter().any(|name| Outline::of(*owner).has_attribute(name))
                || owner.is_a("FunctionDiscreteType")
        };
        let is_pmi =
            around.iter().any(|owner| matches!(owner.name(), "Characteristics" | "CharacteristicMeasurements"));
        let usual = |dimension| self.home.usual[&dimension][usize::from(is_pmi)].clone();
        let target = Target { length: usual(DimensionKind::Length), area: usual(DimensionKind::Area) };
        if around.iter().any(names_unit) { Ok(()) } else { self.numbers.convert(element, copy, &target) }
    }
}
