//! Device selection rules.

use std::fmt;

use qif_model::{Decimal, Id, Index, Node};

use super::expressions::{Evaluator, Outcome, missing};
use super::names::is_of_class;
use super::{Decision, rule_name};
use crate::chain::Chain;
use crate::paths::text;

/// What the rules say about using a resource.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Suitability {
    /// It may be used, with this desirability from 0 to 1.
    May(Decimal),
    /// It is what a rule requires.
    Must,
    /// A rule forbids it, or requires something that it is not.
    MustNot,
}

impl fmt::Display for Suitability {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::May(desirability) => f.pad(&format!("may ({desirability})")),
            Self::Must => f.pad("must"),
            Self::MustNot => f.pad("must not"),
        }
    }
}

/// The strongest thing that any rule says about one resource, for one characteristic of a feature.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct DeviceChoice {
    /// The characteristic's name. `None` for a feature that has no characteristic.
    pub characteristic: Option<String>,
    /// The resource's id.
    pub device_id: Option<Id>,
    /// Its name.
    pub device: String,
    /// What is said.
    pub suitability: Suitability,
    /// The rule that says so.
    pub rule: String,
}

/// The devices, tools, sensors and rooms of both documents.
pub(super) fn resources<'d>(rules: &Index<'d>, document: &Index<'d>) -> Vec<Node<'d>> {
    let lists = document.roots().chain(rules.roots()).filter_map(|root| root.child("MeasurementResources"));
    let mut found: Vec<Node<'d>> = Vec::new();
    for node in lists
        .flat_map(Node::descendants)
        .filter(|node| node.is_a("MeasurementResourceBaseType") && !node.is_a("FixtureType"))
    {
        // The rules' document may be the other one, read a second time.
        if !found.iter().any(|other| {
            other.id() == node.id()
                && other.type_name() == node.type_name()
                && text(*other, "Name") == text(node, "Name")
        }) {
            found.push(node);
        }
    }
    found
}

/// Resources that take each other's place. Requiring a sensor rules out other sensors, not devices.
fn family(name: &str) -> &'static str {
    let name = name.to_uppercase();
    ["ROOM", "TOOL", "TIP", "SENSOR"]
        .into_iter()
        .find(|family| name.replace("MULTIPLE", "").contains(family))
        .unwrap_or("DEVICE")
}

fn matches(evaluator: &Evaluator<'_, '_>, decision: Node<'_>, resource: Node<'_>) -> Outcome<bool> {
    if let Some(id) = decision.child("DMEId") {
        let named = evaluator.rules.follow(id)?;
        return Ok(named.id() == resource.id() && text(named, "Name") == text(resource, "Name"));
    }
    let Some(class) = text(decision, "DMEClassName") else {
        let agrees = |name: &&str| text(decision, name).is_none_or(|wanted| Some(wanted) == text(resource, name));
        return Ok(["Manufacturer", "ModelNumber", "SerialNumber"].iter().all(agrees));
    };
    if !is_of_class(resource, &class) {
        return Ok(false);
    }
    for constraint in decision.child("ParameterConstraints").into_iter().flat_map(Node::children) {
        let path = text(constraint, "ParameterName").unwrap_or_default();
        // `Resolution` also stands for the elements that substitute for it, such as `LinearResolution`.
        let found =
            resource.find(&path).or_else(|| resource.children().find(|child| child.is_a(&format!("{path}BaseType"))));
        let Some(parameter) = found else {
            return missing(format!("{} has no parameter {path}", text(resource, "Name").unwrap_or_default()));
        };
        let (own, bound) = (
            evaluator.in_rules_units(constraint, parameter)?,
            evaluator.number(constraint.children().next_back().unwrap_or(constraint))?,
        );
        if evaluator.compare(&text(constraint, "Comparison").unwrap_or_default(), &own, &bound) != Some(true) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// What one decision of a rule that holds says about a resource.
fn says(
    evaluator: &Evaluator<'_, '_>,
    decision: Node<'_>,
    resource: Node<'_>,
    all: &[Node<'_>],
    default: &Decimal,
) -> Outcome<Option<Suitability>> {
    let applicability = decision.children().next().unwrap_or(decision);
    Ok(match (applicability.type_name(), matches(evaluator, decision, resource)?) {
        ("QIFMustType", true) => Some(Suitability::Must),
        ("QIFMustType", false) => {
            let required = text(decision, "DMEClassName").or_else(|| {
                all.iter()
                    .find(|other| matches(evaluator, decision, **other) == Ok(true))
                    .map(|other| other.type_name().to_owned())
            });
            let is_rival = required.as_deref() == Some("ALLDMES")
                || family(&required.unwrap_or_default()) == family(resource.type_name());
            is_rival.then_some(Suitability::MustNot)
        }
        (_, false) => None,
        ("QIFMustNotType", true) => Some(Suitability::MustNot),
        (_, true) => Some(Suitability::May(
            applicability.attribute("desirability").and_then(Node::decimal).unwrap_or(default.clone()),
        )),
    })
}

/// Applies `DMESelectionRules` to one pair of a feature and a characteristic.
pub(super) fn apply<'d>(evaluator: &Evaluator<'_, 'd>, list: Node<'_>, resources: &[Node<'d>], outcome: &mut Decision) {
    let default = list.attribute("defaultDesirability").and_then(Node::decimal).unwrap_or(Decimal::ONE);
    let strength = |suitability: &Suitability| match suitability {
        Suitability::May(desirability) => (0, desirability.clone()),
        Suitability::Must => (1, Decimal::ZERO),
        Suitability::MustNot => (2, Decimal::ZERO),
    };
    for &resource in resources {
        let evaluator = evaluator.device(resource);
        let mut strongest: Option<(Suitability, String)> = None;
        for (position, rule) in list.children().enumerate() {
            let name = rule_name(rule, position);
            let holds = outcome.noting(&name, evaluator.holds(rule)) == Some(true);
            for decision in rule.child("DMEThen").filter(|_| holds).into_iter().flat_map(Node::children) {
                let said = outcome.noting(&name, says(&evaluator, decision, resource, resources, &default)).flatten();
                if let Some(said) =
                    said.filter(|said| strongest.as_ref().is_none_or(|(before, _)| strength(said) > strength(before)))
                {
                    strongest = Some((said, name.clone()));
                }
            }
        }
        outcome.devices.extend(strongest.map(|(suitability, rule)| DeviceChoice {
            characteristic: evaluator.characteristic.map(Chain::label),
            device_id: resource.id(),
            device: text(resource, "Name").unwrap_or_default(),
            suitability,
            rule,
        }));
    }
}
