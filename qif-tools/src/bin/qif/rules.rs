use std::path::PathBuf;

use clap::Args;
use qif_model::{Decimal, Result, Severity};
use qif_tools::rules::{Decision, Environment, Failure, Problem, apply};

use crate::Status;
use crate::input::Reading;
use crate::output::{self, cell, counted};

#[derive(Args)]
pub(crate) struct Options {
    /// The document with the rules
    rules: PathBuf,
    /// The plan or model with the features
    document: PathBuf,
    /// The sampling rigor (2.0) or category (3.0)
    #[arg(long, value_name = "N", visible_aliases = ["rigor", "category"], aliases = ["sampling-rigor", "sampling-category"])]
    sampling: Option<u32>,
    /// How close two numbers must be to count as equal
    #[arg(long, value_name = "DECIMAL", default_value_t = Environment::default().comparison_tiny)]
    comparison_tiny: Decimal,
}

fn sampling_row(decision: &Decision) -> [String; 7] {
    let Decision { feature_id, feature, kind, sampling, .. } = decision;
    let or_dash = |text: String| if text.is_empty() { "-".to_owned() } else { text };
    let [points, strategies, algorithms, rules] = [
        sampling.to_string(),
        sampling.strategies.join(" or "),
        sampling.algorithms.join(" or "),
        sampling.rules.join(", "),
    ]
    .map(or_dash);
    [cell(feature_id.as_ref()), feature.clone(), kind.clone(), points, strategies, algorithms, rules]
}

/// Tells of each problem once, with the features that have it.
fn tell_problems(decisions: &[Decision]) -> Status {
    let mut problems: Vec<(&Problem, Vec<&str>)> = Vec::new();
    for (decision, problem) in
        decisions.iter().flat_map(|decision| decision.problems.iter().map(move |problem| (decision, problem)))
    {
        match problems.iter_mut().find(|(other, _)| *other == problem) {
            Some((_, features)) => features.push(&decision.feature),
            None => problems.push((problem, vec![&decision.feature])),
        }
    }
    let mut status = Status::Fine;
    for (problem, features) in problems {
        let (severity, result) = match problem.failure {
            Failure::Fault(_) => (Severity::Error, "nothing is decided for"),
            _ => (Severity::Warning, "it is not applied to"),
        };
        let (style, named) = (output::style(severity), features[..features.len().min(5)].join(", "));
        let message = format!(
            "{problem}; {result} {} ({named}{})",
            counted(features.len(), "feature"),
            if features.len() > 5 { ", …" } else { "" }
        );
        output::say(&format!("{style}{severity}{style:#}: {}", output::printable(&message)));
        status = status.max(if severity == Severity::Error { Status::Faulty } else { Status::Fine });
    }
    status
}

pub(crate) fn run(options: &Options, reading: &Reading) -> Result<Status> {
    let (rules, document) = (reading.linked(&options.rules)?, reading.linked(&options.document)?);
    let mut environment = Environment::default();
    (environment.sampling, environment.comparison_tiny) = (options.sampling, options.comparison_tiny.clone());
    let (rules, document) = (rules.index(), document.index());
    let decisions = apply(&rules, &document, &environment)?;

    let rows: Vec<_> = decisions.iter().map(sampling_row).collect();
    let choices = decisions.iter().flat_map(|decision| decision.devices.iter().map(move |choice| (decision, choice)));
    let choices: Vec<_> = choices
        .map(|(decision, choice)| {
            [
                decision.feature.clone(),
                cell(choice.characteristic.as_ref()),
                choice.device.clone(),
                choice.suitability.to_string(),
                choice.rule.clone(),
            ]
        })
        .collect();
    let tables = [
        output::table(["ID", "FEATURE", "KIND", "POINTS", "STRATEGY", "ALGORITHM", "RULE"], &rows),
        output::table(["FEATURE", "CHARACTERISTIC", "DEVICE", "USE", "RULE"], &choices),
    ];
    let printed = output::print(&tables.into_iter().filter(|table| !table.is_empty()).collect::<Vec<_>>().join("\n"));
    if decisions.is_empty() {
        output::say("the document has no features");
    } else if choices.is_empty() && rules.root().find("Rules/DMESelectionRules").is_some() {
        output::say("the device selection rules say nothing about any device in the two documents");
    }
    Ok(tell_problems(&decisions).with(printed))
}
