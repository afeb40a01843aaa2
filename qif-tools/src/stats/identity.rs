//! What makes two characteristics, or two parts, the same in different files.

use std::collections::HashMap;

use qif_model::units::{AnyDimension, Unit};
use qif_model::{Decimal, Node, QpId};

use crate::chain::{Chain, Key};
use crate::characteristics::Callout;
use crate::paths::qp_id;
use crate::requirement::Requirement;
use crate::results::Row;
use crate::results::plan::Plan;
use crate::traceability::Product;

/// Texts about a characteristic, and other ways to spell what the nominal and the limits say.
const NO_QUALIFIERS: &str = "Attributes Description Name CharacteristicDesignator KeyCharacteristic Tolerance \
    LimitsAndFitsSpecification ToleranceValue ToleranceDualValue TargetValue OuterDisposition UnequallyDisposedZone";

/// What writers give as the serial number of a part that has none.
const NO_SERIAL_NUMBERS: [&str; 11] = ["", "NA", "N/A", "N.A.", "NONE", "NULL", "UNKNOWN", "TBD", "-", "--", "?"];

pub(super) fn is_serial_number(text: &str) -> bool {
    !NO_SERIAL_NUMBERS.iter().any(|placeholder| text.trim().eq_ignore_ascii_case(placeholder))
}

/// What values must have in common to be pooled.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Identity {
    /// The part's number, or else its name.
    pub(super) product: (String, String),
    uuid: Option<QpId>,
    /// A linked plan, where nothing else tells one product from another.
    plan: Option<QpId>,
    /// Name, designator, kind and datums.
    texts: [String; 4],
    features: Vec<String>,
    /// All else that its definition and nominal say, such as a direction or a zone's shape.
    qualifiers: Vec<String>,
    /// The nominal and the limits.
    numbers: [Option<String>; 3],
    /// A unit that has no conversion.
    unit: Option<String>,
}

/// To the digits that a change of units keeps.
fn in_si(number: &Decimal, unit: Option<&Unit>) -> String {
    let conversion = unit.and_then(|unit| Some((unit.factor()?.to_f64(), unit.offset().to_f64())));
    let (factor, offset) = conversion.unwrap_or((1.0, 0.0));
    format!("{:.8e}", (number.to_f64() + offset) * factor + 0.0)
}

fn add_qualifiers(plan: &Plan<'_, '_>, owner: Node<'_>, found: &mut Vec<String>) {
    for child in owner.children() {
        let name = child.name();
        let is_silent = name.ends_with("Id") || name.ends_with("Ids") || child.get() == Some(&false);
        if is_silent || NO_QUALIFIERS.split(' ').any(|other| other == name) {
            continue;
        }
        let value = match child.get::<Decimal>() {
            Some(number) => in_si(number, plan.index.quantity::<AnyDimension>(child).ok().as_ref().map(|of| of.unit())),
            // Coordinates are in the file's unit.
            None if child.get::<[f64; 3]>().is_some() && !child.is_a("UnitVectorType") => continue,
            None => child.text().unwrap_or_default(),
        };
        found.push(format!("{name} {value}"));
        add_qualifiers(plan, child, found);
    }
}

impl Identity {
    pub(super) fn of<'d>(
        plan: &Plan<'_, 'd>,
        (item, chain): (Node<'d>, Chain<'d>),
        row: &Row,
        product: &Product,
        requirement: &Requirement,
        [lower, upper]: [Option<&Decimal>; 2],
    ) -> Self {
        let (index, unit) = (plan.index, requirement.unit());
        let uuid = ["CharacteristicDesignator/UUID", "QPId"].iter().find_map(|path| item.find(path)?.get().copied());
        let own_root = index.ancestors(item).ok().and_then(Iterator::last).filter(|root| !root.is(index.root()));
        let product =
            (product.number.clone(), if product.number.is_empty() { product.name.clone() } else { String::new() });
        let mut qualifiers = Vec::from_iter((row.kind == "Thread").then(|| Callout::of_chain(index, chain, None).text));
        for owner in [chain.definition, chain.nominal].into_iter().flatten() {
            add_qualifiers(plan, owner, &mut qualifiers);
        }
        qualifiers.sort_unstable();
        plan.effort.note_texts(&qualifiers);
        Self {
            plan: own_root.and_then(qp_id).filter(|_| uuid.is_none() && product == Default::default()),
            product,
            uuid,
            texts: [&row.name, &row.designator, &row.kind, &row.datums].map(String::clone),
            features: row.features.clone(),
            qualifiers,
            numbers: [requirement.nominal(), lower, upper].map(|number| Some(in_si(number?, unit))),
            unit: unit.filter(|unit| unit.factor().is_none()).map(ToString::to_string),
        }
    }
}

/// An item's place among those of its document that have its name, kind, features and limits, by their ids.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Turn {
    pub(super) place: usize,
    pub(super) among: usize,
}

/// The turn of each item beside this one, whether or not it is measured.
pub(super) fn turns<'d>(plan: &Plan<'_, 'd>, item: Node<'d>) -> Vec<(Key, Turn)> {
    let list = plan.index.ancestors(item).ok().and_then(|mut around| around.next());
    let mut twins: HashMap<_, Vec<Node<'d>>> = HashMap::new();
    for item in list.into_iter().flat_map(Node::children) {
        let one = plan.characteristic(item);
        let requirement = one.requirement(plan, Requirement::unit_at(plan.index, one.chain, item, &[]).as_ref());
        let features: Vec<String> = one.features.iter().map(|feature| feature.label()).collect();
        let limits = [requirement.lower_limit(), requirement.upper_limit()]
            .map(|limit| limit.map(|limit| limit.to_f64().to_bits()));
        let likeness = (one.name.clone(), one.designator.clone(), item.type_name(), features, limits);
        twins.entry(likeness).or_default().push(item);
    }
    let ranked = |mut alike: Vec<Node<'d>>| {
        let among = alike.len();
        alike.sort_by_key(|item| item.id());
        alike.into_iter().enumerate().map(move |(place, item)| (Key::of(item), Turn { place, among }))
    };
    twins.into_values().flat_map(ranked).collect()
}
