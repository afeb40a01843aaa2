//! Which unit holds at a place.

use std::marker::PhantomData;
use std::sync::Arc;

use super::declared::Declared;
use super::dimension::{Dimension, DimensionKind, Length};
use super::quantity::{Number, Quantity, check_dimension};
use super::scaled::Scaled;
use super::unit::Unit;
use crate::error::finding::Rule;
use crate::error::{Error, Result};
use crate::qif::id::Id;
use crate::qif::index::Index;
use crate::qif::roles::{Role, role};
use crate::schema::field::Field;
use crate::schema::node::Node;
use crate::xml::collapse;

/// The dimension that a node's type has a unit attribute for.
fn own_dimension(node: Node<'_>) -> Option<DimensionKind> {
    node.ty
        .attributes()
        .find_map(|field| if let Some(Role::Unit(dimension)) = Role::of(field) { Some(*dimension) } else { None })
}

impl Index<'_> {
    /// The value of an element with its unit. Generated types have a `quantity` method that calls this.
    ///
    /// For a bare number, whose type has no unit attribute, `D` says what it measures.
    pub fn quantity<D: Dimension>(&self, node: Node<'_>) -> Result<Quantity<D>> {
        let at = self.find(node)?;
        let node = self.node_at(at).unwrap_or(node);
        let number = Number::of(node)
            .filter(|_| node.get::<Id>().is_none())
            .ok_or_else(|| self.error_at(at, Rule::InvalidValue, format!("{} is no finite number", node.name())))?;
        let (unit, declared) = self.unit_at(at, D::KIND)?;
        let mut around = self.lineage(at).filter_map(|at| self.node_at(at));
        let is_offset = self.lineage(at).nth(1).and_then(|parent| self.node_at(parent)?.child("DefinedAsLimit")?.get())
            == Some(&false);
        let is_difference =
            (is_offset && node.name() != "TargetValue") || around.any(|node| node.ty.plays(role::DIFFERENCES));
        Ok(Quantity { number, unit, is_difference, declared, dimension: PhantomData })
    }

    /// A point, or another fixed list of numbers, with its unit.
    pub fn coordinates<D: Dimension, const N: usize>(&self, values: &[f64; N]) -> Result<Scaled<[f64; N], D>> {
        self.scaled(self.find_value(values)?, *values)
    }

    /// A point with its unit: a bare `[f64; 3]` field, or the `value` of a point type.
    pub fn point(&self, values: &[f64; 3]) -> Result<Scaled<[f64; 3]>> {
        self.coordinates(values)
    }

    /// An array of points, in its text or binary form, with its unit.
    pub fn points(&self, array: Node<'_>) -> Result<Scaled<Vec<[f64; 3]>>> {
        let at = self.find(array)?;
        let points = array.items().map_err(|error| self.error_at(at, error.rule, error.message.clone()))?;
        self.scaled::<_, Length>(at, points)
    }

    /// The unit that holds for a value of this dimension at an element.
    pub fn unit(&self, node: Node<'_>, dimension: DimensionKind) -> Result<Unit> {
        Ok(self.unit_at(self.find(node)?, Some(dimension))?.0)
    }

    /// The unit of this name in the document of an element.
    pub fn unit_named(&self, node: Node<'_>, dimension: DimensionKind, name: &str) -> Result<Unit> {
        let at = self.find(node)?;
        self.declared_units(at)
            .named(dimension, name)
            .map_err(|error| self.error_at(at, error.rule, error.message.clone()))
    }

    fn scaled<V, D: Dimension>(&self, at: usize, values: V) -> Result<Scaled<V, D>> {
        if let Some(node) = self.node_at(at).filter(|node| node.ty.plays(role::UNIT_VECTOR)) {
            return Err(self.error_at(
                at,
                Rule::UndeclaredUnit,
                format!("{} is a direction, which has no unit", node.name()),
            ));
        }
        let (unit, declared) = self.unit_at(at, D::KIND)?;
        Ok(Scaled { values, unit, declared, dimension: PhantomData })
    }

    fn unit_at(&self, at: usize, wanted: Option<DimensionKind>) -> Result<(Unit, Arc<Declared>)> {
        let placed = |error: Error| self.error_at(at, error.rule, error.message.clone());
        let around: Vec<Node<'_>> = self.lineage(at).filter_map(|at| self.node_at(at)).collect();
        let own = own_dimension(around[0]);
        let Some(dimension) = own.filter(|_| around[0].value().is_some()).or(wanted) else {
            return Err(self.error_at(at, Rule::UndeclaredUnit, format!("{} has no unit", around[0].name())));
        };

        let mut has_own_units = around.iter().filter(|node| node.ty.plays(role::OWN_UNITS));
        let declared = match has_own_units.find_map(|node| node.child("RulesUnits").or_else(|| node.child("Units"))) {
            Some(list) => self.own_units(self.find(list)?),
            None => self.declared_units(at).clone(),
        };
        // An element with children, such as a transform or a point set, names the unit for those in it.
        let is_unit = |field: &Field| matches!(Role::of(field), Some(Role::Unit(of)) if *of == dimension);
        let named = around.iter().find_map(|node| node.attribute_where(is_unit)?.text());
        let unit = match named {
            Some(name) => declared.named(dimension, &collapse(&name)).map_err(placed)?,
            None => {
                let (own, primary) = (declared.own.of(dimension), declared.file.primary.of(dimension));
                if own.len() > 1 || primary.len() > 1 {
                    let message = format!("several {dimension} units hold here, and the value names none");
                    return Err(self.error_at(at, Rule::UndeclaredUnit, message));
                }
                let is_pmi = |_: &&Unit| around.iter().any(|node| node.ty.plays(role::PMI_UNITS));
                let pmi = declared.file.pmi.of(dimension).first().filter(is_pmi);
                own.first().or(pmi).or(primary.first()).cloned().unwrap_or_else(|| Unit::si(dimension))
            }
        };
        check_dimension(wanted, &unit).map_err(placed)?;
        Ok((unit, declared))
    }
}
