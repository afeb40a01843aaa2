//! The units that a document declares. There may be any number, and they are asked for each value.

use std::sync::Arc;

use super::dimension::DimensionKind;
use super::unit::Unit;
use crate::error::finding::Rule;
use crate::error::order::sort_by_rank;
use crate::error::wording::{alternatives_among, shortened};
use crate::error::{Error, Result};
use crate::schema::node::Node;

#[derive(Clone, Debug, Default)]
pub(super) struct Units {
    /// By dimension, and then in the document's order.
    all: Vec<Unit>,
    /// Places in `all`, by dimension and name, without plain repeats.
    by_name: Vec<usize>,
}

fn sort_key(unit: &Unit) -> (usize, &str) {
    (unit.dimension() as usize, unit.name())
}

impl Units {
    fn new(mut all: Vec<Unit>) -> Self {
        sort_by_rank(&mut all, |unit| (unit.dimension() as usize, 0));
        let mut by_name: Vec<usize> = (0..all.len()).collect();
        by_name.sort_unstable_by_key(|at| (sort_key(&all[*at]), *at));
        by_name.dedup_by_key(|at| &all[*at]);
        Self { all, by_name }
    }

    pub(super) fn of(&self, dimension: DimensionKind) -> &[Unit] {
        let rest = &self.all[self.all.partition_point(|unit| (unit.dimension() as usize) < dimension as usize)..];
        &rest[..rest.partition_point(|unit| unit.dimension() == dimension)]
    }

    /// Each differs from the one before it.
    fn named(&self, dimension: DimensionKind, name: &str) -> impl Iterator<Item = &Unit> {
        let wanted = (dimension as usize, name);
        let first = self.by_name.partition_point(|at| sort_key(&self.all[*at]) < wanted);
        self.by_name[first..].iter().map(|at| &self.all[*at]).take_while(move |unit| sort_key(unit) == wanted)
    }
}

#[derive(Debug, Default)]
pub(super) struct FileUnits {
    pub(super) pmi: Units,
    pub(super) primary: Units,
    all: Units,
}

/// The units that hold in a document, or in a part of it that has its own.
#[derive(Debug, Default)]
pub(crate) struct Declared {
    pub(super) own: Units,
    pub(super) file: Arc<FileUnits>,
}

impl Declared {
    pub(crate) fn of(root: Node<'_>) -> Self {
        let (mut pmi, mut primary, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for list in root.child("FileUnits").into_iter().flat_map(Node::children) {
            for node in list.children() {
                let kept = match list.name() {
                    "PrimaryUnits" if node.name().starts_with("PMI") => &mut pmi,
                    "PrimaryUnits" => &mut primary,
                    _ => &mut others,
                };
                kept.extend(Unit::declared_by(node));
            }
        }
        let of_model =
            root.find("Product/Header/Units").into_iter().flat_map(Node::children).filter_map(Unit::declared_by);
        let is_open = |unit: &Unit| primary.iter().all(|primary: &Unit| primary.dimension() != unit.dimension());
        let of_model: Vec<Unit> = of_model.filter(is_open).collect();
        primary.extend(of_model);
        let all = Units::new([&pmi[..], &primary, &others].concat());
        let file = FileUnits { pmi: Units::new(pmi), primary: Units::new(primary), all };
        Self { own: Units::default(), file: Arc::new(file) }
    }

    pub(crate) fn with_own(&self, list: Node<'_>) -> Self {
        Self { own: Units::new(list.children().filter_map(Unit::declared_by).collect()), file: self.file.clone() }
    }

    pub(super) fn named(&self, dimension: DimensionKind, name: &str) -> Result<Unit> {
        let lists = [&self.own, &self.file.all];
        let found = lists.iter().find_map(|units| {
            let mut fitting = units.named(dimension, name);
            Some((fitting.next()?, fitting.next()))
        });
        let shown = shortened(name);
        let message = match found {
            Some((only, None)) => return Ok(only.clone()),
            Some(_) => format!("the {dimension} unit {shown:?} is declared more than once, with different conversions"),
            None if dimension.si_name() == Some(name) => return Ok(Unit::si(dimension)),
            None => {
                let is_undeclared = |si: &&str| lists.iter().all(|units| units.named(dimension, si).next().is_none());
                let [own, in_file] = lists.map(|units| units.of(dimension));
                let si = dimension.si_name().filter(is_undeclared);
                let names = own.iter().chain(in_file).map(Unit::name).chain(si);
                let expected = alternatives_among(names, own.len() + in_file.len() + si.iter().len());
                format!("the {dimension} unit {shown:?} is not declared; expected {expected}")
            }
        };
        Err(Error::new(Rule::UndeclaredUnit, message))
    }
}
