//! Feature rules: how many points, placed how, and fitted how.

use std::fmt;

use qif_model::{Decimal, Node};

use super::expressions::Evaluator;
use super::names::{is_curve, is_surface, names_kind};
use super::{Decision, add_once, rule_name};
use crate::paths::{chosen, text};

/// How to measure a feature. It displays as its points, such as `at least 12`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sampling {
    /// The most points that any chosen rule asks for. A density counts as the points that it comes to.
    pub points: Option<u64>,
    /// Whether more points may be used.
    pub is_minimum: bool,
    /// The highest density that could not be turned into points, because the feature's length or area
    /// is not known. It is per unit of length or area of the rules, and holds besides `points`.
    pub density: Option<Decimal>,
    /// The sampling strategies, any of which may be used.
    pub strategies: Vec<String>,
    /// The fitting algorithms, any of which may be used.
    pub algorithms: Vec<String>,
    /// The rule that gave the points, and then the others that gave anything.
    pub rules: Vec<String>,
}

impl fmt::Display for Sampling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let points = self.points.map(|points| format!("{}{points}", if self.is_minimum { "at least " } else { "" }));
        let parts: Vec<String> =
            points.into_iter().chain(self.density.iter().map(|density| format!("density {density}"))).collect();
        f.pad(&parts.join(" and "))
    }
}

/// Whether a rule is meant for this kind of feature.
fn is_for(rule: Node<'_>, kind: &str) -> bool {
    match rule.type_name().trim_start_matches("IfThen").trim_end_matches("RuleType") {
        "Feature" | "Else" => true,
        "Curve" => is_curve(kind),
        "Surface" => is_surface(kind),
        meant => names_kind(meant, kind),
    }
}

/// Applies both lists of `FeatureRules` to one pair of a feature and a characteristic.
pub(super) fn apply(evaluator: &Evaluator<'_, '_>, feature_rules: Node<'_>, decision: &mut Decision) {
    for (list, takes_all) in [("IfThenElseFeatureRules", false), ("MaxFeatureRules", true)] {
        let mut has_matched = false;
        for (position, rule) in feature_rules.child(list).into_iter().flat_map(Node::children).enumerate() {
            let name = rule_name(rule, position);
            let is_tried = is_for(rule, &decision.kind) && (!has_matched || (takes_all && rule.name() != "Else"));
            if is_tried && decision.noting(&name, evaluator.holds(rule)) == Some(true) {
                has_matched = true;
                take(evaluator, rule, name, decision);
            }
        }
    }
}

fn take(evaluator: &Evaluator<'_, '_>, rule: Node<'_>, name: String, decision: &mut Decision) {
    let sampling = &mut decision.sampling;
    let strategy = chosen(rule, "ThenPointStrategy");
    let algorithm = rule.child("ThenFittingAlgorithm").and_then(|algorithm| {
        let given = algorithm.children().find(|child| child.text().is_some())?;
        let named = given.name().ends_with("Id").then(|| text(evaluator.rules.follow(given).ok()?, "Name")).flatten();
        named.or(given.text())
    });
    if strategy.is_some() || algorithm.is_some() {
        add_once(&mut sampling.rules, name.clone());
    }
    strategy.into_iter().for_each(|strategy| add_once(&mut sampling.strategies, strategy));
    algorithm.into_iter().for_each(|algorithm| add_once(&mut sampling.algorithms, algorithm));

    let Some((amount, asked)) = rule
        .child("ThenPoints")
        .and_then(|points| points.children().next())
        .and_then(|amount| Some((amount, amount.decimal()?)))
    else {
        return;
    };
    let extent = match amount.name().ends_with("Density") {
        false => Ok(Decimal::ONE),
        true if is_curve(&decision.kind) => evaluator.length(rule),
        true => evaluator.area(rule),
    };
    let Ok(exact) = extent.map(|extent| extent * asked.clone()) else {
        if sampling.density.as_ref().is_none_or(|density| asked > *density) {
            sampling.density = Some(asked);
        }
        return add_once(&mut sampling.rules, name);
    };
    let nearest = exact.round(0);
    let rounded_up = if nearest < exact { nearest + Decimal::ONE } else { nearest };
    let (points, is_minimum) =
        (rounded_up.to_i64().map_or(u64::MAX, i64::unsigned_abs), amount.name().starts_with("Min"));
    // Of two that ask for as many, an exact number is the stricter.
    if Some((points, !is_minimum)) > sampling.points.map(|points| (points, !sampling.is_minimum)) {
        (sampling.points, sampling.is_minimum) = (Some(points), is_minimum);
        sampling.rules.retain(|other| *other != name);
        sampling.rules.insert(0, name);
    }
}
