//! Units that 3.0 states in another place, or no longer lets a value name.

use qif_model::{Decimal, Rule as Fault};

use super::document::dropped_if_void;
use super::{Rule, with, with_then};
use crate::upgrade::rewrite::{Rewrite, Step};
use crate::upgrade::tree::{Item, ROOT};

pub(super) const RULES: &[Rule] = &[
    with_then(&["QIFDocument"], "Product", model_units, "Product"),
    with(&["PartAssemblyHeader"], "Units", own_units),
    with(&["OtherUnits", "RulesUnits"], ".", dropped_if_void),
    with(&["RulesUnits"], "*Unit", one_of_each),
    with(&["SingleLeadThreadSpecification"], "ThreadDensity", thread_density),
];

/// Of a converted value. More would say nothing, and some validators refuse them.
const FIGURES: u16 = 15;

const PRIMARY: &str = "FileUnits/PrimaryUnits";

impl<'t> Rewrite<'t> {
    /// The name of the unit of a length that names none. `is_pmi` is for one in a characteristic.
    pub(super) fn usual_length_unit(&self, is_pmi: bool) -> &'t str {
        let unit = self.primary_unit("PMILinearUnit").filter(|_| is_pmi).or_else(|| self.primary_unit("LinearUnit"));
        unit.and_then(|unit| self.tree.value(unit, "UnitName")).unwrap_or("meter")
    }

    /// The `LinearUnit` or such of the document that has this name.
    fn declared_unit(&self, element: &str, name: &str) -> Option<Item> {
        let lists = [PRIMARY, "FileUnits/OtherUnits"].into_iter().filter_map(|path| self.tree.find(ROOT, path));
        let mut units = lists.flat_map(|list| self.tree.children(list));
        units.find(|unit| self.tree[*unit].name.ends_with(element) && self.tree.value(*unit, "UnitName") == Some(name))
    }

    fn primary_unit(&self, element: &str) -> Option<Item> {
        self.tree.find(self.tree.find(ROOT, PRIMARY)?, element)
    }

    fn conversion(&self, unit: Item, part: &str) -> Option<Decimal> {
        self.tree.value(self.tree.find(unit, "UnitConversion")?, part)?.parse().ok()
    }

    /// Whether a unit is the one that holds in the document anyway.
    fn is_primary(&self, unit: Item) -> bool {
        let of = |unit| (self.conversion(unit, "Factor"), self.conversion(unit, "Offset").unwrap_or(Decimal::ZERO));
        let name = self.tree.value(unit, "UnitName");
        match (self.primary_unit(self.tree[unit].name), of(unit)) {
            (Some(primary), own @ (Some(_), _)) if of(primary).0.is_some() => of(primary) == own,
            (Some(primary), _) => self.tree.value(primary, "UnitName") == name,
            (None, (Some(factor), offset)) => factor == Decimal::ONE && offset == Decimal::ZERO,
            (None, (None, _)) => matches!(name, Some("meter" | "radian")),
        }
    }
}

/// The model's units hold where the document has no primary ones, so they become those.
fn model_units(rewrite: &mut Rewrite<'_>, _: Item, product: Item) -> Step {
    let Some(units) = rewrite.tree.find(product, "Header/Units") else { return Ok(()) };
    for unit in rewrite.tree.children(units).collect::<Vec<_>>() {
        let element = rewrite.tree[unit].name;
        let path = rewrite.text(format_args!("{PRIMARY}/{element}"));
        match rewrite.primary_unit(element) {
            Some(primary) if rewrite.tree.digest(primary) == rewrite.tree.digest(unit) => rewrite.tree.remove(unit),
            Some(_) => {}
            None => {
                // A name may be declared only once.
                let name = rewrite.tree.value(unit, "UnitName").unwrap_or_default();
                rewrite.send(ROOT, path, rewrite.declared_unit(element, name).unwrap_or(unit));
            }
        }
    }
    if !rewrite.tree.has_children(units) {
        rewrite.tree.remove(units);
    }
    Ok(())
}

fn own_units(rewrite: &mut Rewrite<'_>, _: Item, units: Item) -> Step {
    let other = rewrite.tree.children(units).find(|unit| !rewrite.is_primary(*unit));
    if let Some(other) = other {
        return rewrite
            .refuse(other, "a model has a unit of its own, and in 3.0 it would be taken to be in the document's");
    }
    rewrite.keep(units);
    Ok(())
}

fn one_of_each(rewrite: &mut Rewrite<'_>, units: Item, unit: Item) -> Step {
    let name = rewrite.tree[unit].name;
    if rewrite.tree.find(units, name) == Some(unit) {
        return Ok(());
    }
    rewrite.refuse(unit, format!("the rules have more than one {name}, and it cannot be told which they are in"))
}

/// It is so many threads for each unit, which in 3.0 is always the document's.
fn thread_density(rewrite: &mut Rewrite<'_>, _: Item, density: Item) -> Step {
    let Some(name) = rewrite.tree.value(density, "@linearUnit") else { return Ok(()) };
    let unit = rewrite.declared_unit("LinearUnit", name);
    let stated = rewrite.tree.copy(density);
    let is_same = unit.is_some_and(|unit| rewrite.is_primary(unit));
    for attribute in rewrite.tree.attributes(density).collect::<Vec<_>>() {
        if !is_same || rewrite.tree[attribute].name == "linearUnit" {
            rewrite.tree.remove(attribute);
        }
    }
    if is_same {
        return Ok(());
    }
    let converted = || {
        let factor = |unit| rewrite.conversion(unit, "Factor");
        let primary = rewrite.primary_unit("LinearUnit").map_or(Some(Decimal::ONE), factor)?;
        let value: Decimal =
            Some(rewrite.tree[density].text.trim_ascii()).filter(|text| text.len() < 500)?.parse().ok()?;
        (&value * &primary).checked_div(&factor(unit?)?)
    };
    let Some(value) = converted() else {
        return rewrite
            .refuse(density, format!("3.0 has it in the document's unit, to which {name} cannot be converted"));
    };
    rewrite.tree[density].text = rewrite.text(value.round_significant(FIGURES).normalized());
    rewrite.warn(
        density,
        Fault::UpgradeValue,
        "converted ThreadDensity to threads for each of the document's units".into(),
    );
    rewrite.keep_with(density, stated);
    Ok(())
}
