//! Expressions, and the rules that choose points, strategies, algorithms and devices for features.
//!
//! Rules and the features that they are applied to may be in different documents and releases. Values
//! are converted to the rules' own units. A rule that cannot be evaluated is a [`Problem`], never a
//! silent false.

mod devices;
mod expressions;
mod names;
mod sampling;
mod shapes;
mod uses;

use std::collections::{BTreeMap, HashMap};
use std::fmt;

use qif_model::{Decimal, Error, Id, Index, Node, Result, Rule};

pub use devices::{DeviceChoice, Suitability};
pub use expressions::{Evaluator, Failure, Value};
pub use sampling::Sampling;

use self::uses::Uses;
use crate::chain::{Chain, Key, OfNominals};
use crate::paths::text;

/// What rules leave to whoever evaluates them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Environment {
    /// The sampling rigor (2.0) or category (3.0).
    pub sampling: Option<u32>,
    /// How close two numbers must be to count as equal. The default is 1e-9.
    pub comparison_tiny: Decimal,
    /// The values of a plan's variables.
    pub variables: BTreeMap<String, Decimal>,
}

impl Default for Environment {
    fn default() -> Self {
        Self { sampling: None, comparison_tiny: 1e-9.into(), variables: BTreeMap::new() }
    }
}

/// A rule that could not be evaluated for a feature.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The rule's name, or else its element and place in its list.
    pub rule: String,
    /// What went wrong. After a missing parameter the rule does not apply, as the standard has it.
    pub failure: Failure,
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "rule {}: {}", self.rule, self.failure)
    }
}

/// What the rules say about one feature.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decision {
    /// The id of its item, or where it has none, of its nominal.
    pub feature_id: Option<Id>,
    /// Its name.
    pub feature: String,
    /// Such as `Cylinder`.
    pub kind: String,
    /// How to measure it.
    pub sampling: Sampling,
    /// What the device selection rules say about each resource, for each of its characteristics.
    pub devices: Vec<DeviceChoice>,
    /// The rules that could not be evaluated.
    pub problems: Vec<Problem>,
}

/// Applies the rules of one document to each feature of another, or of the same.
pub fn apply<'d>(rules: &Index<'d>, document: &Index<'d>, environment: &Environment) -> Result<Vec<Decision>> {
    let missing = || rules.error(rules.root(), Rule::MissingElement, "the document has no Rules");
    let all_rules = rules.root().child("Rules").ok_or_else(missing)?;
    let listed = |path: &'static str| document.roots().filter_map(move |root| root.find(path)).flat_map(Node::children);
    let mut features =
        listed("Features/FeatureItems").map(|item| Chain::of(document, item)).collect::<Result<Vec<_>>>()?;
    for nominal in listed("Features/FeatureNominals") {
        if crate::chain::referring(document, nominal, "FeatureNominalId", "FeatureItemBaseType")?.is_empty() {
            features.push(Chain::of(document, nominal)?);
        }
    }
    let resources = devices::resources(rules, document);
    let (mut of_nominals, mut all_uses) = (OfNominals::new(), HashMap::new());
    // Many items may share a nominal, and so all its characteristics.
    let mut pairs_left = 100_000 + 20 * (features.len() + listed("Characteristics/CharacteristicNominals").count());
    let with_characteristics = |feature: Chain<'d>| {
        let characteristics: Vec<Option<Chain<'d>>> =
            feature.characteristics(document, &mut of_nominals)?.into_iter().map(Some).collect();
        let message = "the features share more characteristics than the limit for applying rules";
        pairs_left = pairs_left.checked_sub(characteristics.len()).ok_or_else(|| Error::new(Rule::Limit, message))?;
        Ok((feature, characteristics))
    };
    let features = features.into_iter().map(with_characteristics).collect::<Result<Vec<_>>>()?;
    let decide = |(feature, mut characteristics): (Chain<'d>, Vec<Option<Chain<'d>>>)| {
        let key = feature.nominal.map(Key::of);
        let uses = all_uses.get(&key).copied().map_or_else(|| Uses::of(document, feature.nominal), Ok)?;
        all_uses.insert(key, uses);
        characteristics.extend(characteristics.is_empty().then_some(None));
        let mut decision = Decision {
            feature_id: feature.links().find_map(Node::id),
            feature: feature.label(),
            kind: feature.kind(),
            sampling: Sampling::default(),
            devices: Vec::new(),
            problems: Vec::new(),
        };
        for characteristic in characteristics {
            let evaluator = Evaluator {
                feature: Some(feature),
                characteristic,
                uses: Some(uses),
                ..Evaluator::new(rules, document, environment)
            };
            all_rules
                .child("FeatureRules")
                .into_iter()
                .for_each(|list| sampling::apply(&evaluator, list, &mut decision));
            all_rules
                .child("DMESelectionRules")
                .into_iter()
                .for_each(|list| devices::apply(&evaluator, list, &resources, &mut decision));
        }
        if decision.problems.iter().any(|problem| matches!(problem.failure, Failure::Fault(_))) {
            // The broken rule might have asked for more.
            (decision.sampling, decision.devices) = Default::default();
        }
        Ok(decision)
    };
    features.into_iter().map(decide).collect()
}

/// `position` counts from 0.
fn rule_name(rule: Node<'_>, position: usize) -> String {
    text(rule, "@name").unwrap_or_else(|| format!("{} #{}", rule.name(), position + 1))
}

fn add_once<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

impl Decision {
    /// The outcome, or `None` for a rule that does not apply or has a problem, which is recorded.
    fn noting<T>(&mut self, rule: &str, outcome: Result<T, Failure>) -> Option<T> {
        match outcome {
            Ok(value) => return Some(value),
            Err(Failure::OtherKind) => {}
            Err(failure) => add_once(&mut self.problems, Problem { rule: rule.to_owned(), failure }),
        }
        None
    }
}
