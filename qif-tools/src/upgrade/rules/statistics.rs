//! Statistical studies, and their plans.

use super::product::kept_if_empty;
use super::{Rule, kept, moved, nested, reordered, with, with_then};
use crate::upgrade::rewrite::{Rewrite, Step};
use crate::upgrade::tree::Item;

const PLAN: &[&str] = &["StatisticalStudyPlanBase"];
const GAGE_PLAN: &[&str] = &["GageRandRStudyPlan"];
const RESULTS: &[&str] = &["StatisticalStudyResultsBase"];
const EVALUATION: &[&str] = &["CharacteristicStatsEvalBase"];
const VALUES: &[&str] = &["StatsBase", "StatsNumericalBase", "StatsWithTolNumericalBase"];
const SUMMARY: &[&str] = &["SummaryStatistics"];

pub(super) const RULES: &[Rule] = &[
    kept(&["Statistics"], "Version"),
    moved(PLAN, "ThisStatisticalStudyPlanInstanceQPId", "Version/ThisInstanceQPId"),
    nested(PLAN, "StatsValuesPer*", "Stats"),
    moved(PLAN, "StatsValuesSummary", "StatsValuesSummarys/SummaryStatsValues"),
    nested(&["SummaryStatsValues"], "SummaryStats", "Stats"),
    moved(PLAN, "ControlMethod", "ControlMethods/ControlMethod"),
    moved(&["ControlMethod"], "AssignableCauseId", "AssignableCauseIds/Id"),
    moved(PLAN, "*AbsoluteMaximum", "AbsoluteMaximums/*Limit"),
    moved(PLAN, "*AbsoluteDifference", "AbsoluteDifferences/*Limit"),
    moved(PLAN, "*AbsoluteLinearityMinimum", "AbsoluteMinimums/*Limit"),
    moved(GAGE_PLAN, "MaximumAbsolute*AppraiserVariation", "MaximumAbsoluteAppraiserVariation/*Criterion"),
    moved(GAGE_PLAN, "MaximumAbsolute*EquipmentVariation", "MaximumAbsoluteEquipmentVariation/*Criterion"),
    moved(GAGE_PLAN, "MaximumAbsolute*TotalRandR", "MaximumAbsoluteTotalRandR/*Criterion"),
    with(&["LinearityStudyPlan"], ".", needs_minimum),
    reordered(RESULTS),
    moved(RESULTS, "StudyIssue", "StudyIssues/StudyIssue"),
    moved(RESULTS, "ResultsId", "ResultsIds/Id"),
    moved(RESULTS, "ResultsQPId", "ResultsQPIds/QPId"),
    moved(RESULTS, "ResultsFile", "ResultsFiles/ExternalFileReference"),
    moved(RESULTS, "AverageFeature", "AverageFeatures/AverageFeature"),
    with_then(RESULTS, "CharacteristicsStats", merged, "CharacteristicsStats"),
    moved(RESULTS, "*StatsSummary", "*StatsSummaries/*StatsSummary"),
    moved(RESULTS, "*AbsoluteMaximum", "AbsoluteMaximums/*Measurement"),
    moved(RESULTS, "*AbsoluteDifference", "AbsoluteDifferences/*Measurement"),
    moved(RESULTS, "ControlIssueDetails", "ControlIssueDetailsList/ControlIssueDetails"),
    with(&["ProductionStudyResults"], ".", needs_issue),
    moved(&["StudyIssue"], "CharacteristicIds", "CharacteristicMeasurementIds"),
    moved(EVALUATION, "Subgroup", "Subgroups/Subgroup"),
    moved(EVALUATION, "StudyIssue", "StudyIssues/StudyIssue"),
    moved(&["CharacteristicStatsEvalBase", "Subgroup", "AverageFeature"], "ActualIds", "MeasuredIds"),
    moved(&["StatsArrayId"], "Exclusion", "Exclusions/Exclusion"),
    with(&["PointDeviationStatsEval"], ".", deviation_statistics),
    with(VALUES, ".", kept_if_empty),
    with(&["StatsPassFail"], ".", pass_fail),
    nested(VALUES, "*", "Value"),
    moved(VALUES, "MaximumId", "Maximum/Id"),
    moved(VALUES, "MinimumId", "Minimum/Id"),
    moved(VALUES, "OutOfControlIds", "NumberOutOfControl/Ids"),
    with(VALUES, "*ToleranceIds", counted_ids),
    moved(VALUES, "SubgroupMaximum", "SubgroupMaxima/Values/SubgroupDecimal"),
    moved(VALUES, "SubgroupMinimum", "SubgroupMinima/Values/SubgroupDecimal"),
    moved(VALUES, "Subgroup*Number", "Subgroup*Numbers/Values/SubgroupInteger"),
    moved(VALUES, "SubgroupNumber*", "SubgroupNumbers*/Values/SubgroupInteger"),
    moved(VALUES, "Subgroup*", "Subgroup*s/Values/SubgroupDecimal"),
    with(SUMMARY, ".", summary),
    moved(SUMMARY, "SummaryType", "TypeOfSummary"),
    moved(SUMMARY, "*", "Summary*/Value"),
];

/// 3.0 has one list.
fn merged(rewrite: &mut Rewrite<'_>, study: Item, list: Item) -> Step {
    if let Some(first) = rewrite.tree.find(study, "CharacteristicsStats").filter(|first| *first != list) {
        for evaluation in rewrite.tree.children(list).collect::<Vec<_>>() {
            rewrite.tree.append(first, evaluation);
        }
        rewrite.tree.remove(list);
    }
    Ok(())
}

fn needs_issue(rewrite: &mut Rewrite<'_>, study: Item, _: Item) -> Step {
    if rewrite.tree.children(study).any(|child| rewrite.tree[child].name.starts_with("ControlIssueDetails")) {
        return Ok(());
    }
    rewrite.refuse(study, "3.0 requires a control issue in a production study, and none can be made up")
}

fn needs_minimum(rewrite: &mut Rewrite<'_>, plan: Item, _: Item) -> Step {
    if rewrite.tree.children(plan).any(|child| rewrite.tree[child].name.contains("Minimum")) {
        return Ok(());
    }
    rewrite.refuse(plan, "3.0 requires the least linearity that a study allows, and none can be made up")
}

/// 3.0 requires a value.
fn deviation_statistics(rewrite: &mut Rewrite<'_>, point: Item, _: Item) -> Step {
    if rewrite.tree.find(point, "DeviationStats").is_some_and(|values| !rewrite.tree.has_children(values)) {
        rewrite.keep(point);
    }
    Ok(())
}

/// 3.0 requires both a number of measurements and one of failures.
fn pass_fail(rewrite: &mut Rewrite<'_>, values: Item, _: Item) -> Step {
    let has =
        |wanted| rewrite.tree.children(values).any(|child| rewrite.tree[child].name.contains("Failure") == wanted);
    if !(has(true) && has(false)) {
        rewrite.keep(values);
    }
    Ok(())
}

/// They belong to their number, which 2.0 may lack.
fn counted_ids(rewrite: &mut Rewrite<'_>, values: Item, ids: Item) -> Step {
    let number = format!("Number{}", rewrite.tree[ids].name.trim_end_matches("Ids"));
    match rewrite.tree.find(values, &number) {
        Some(number) => rewrite.tree.put(number, "Ids", ids),
        None => rewrite.keep(ids),
    }
    Ok(())
}

/// 3.0 requires a value.
fn summary(rewrite: &mut Rewrite<'_>, summary: Item, _: Item) -> Step {
    if rewrite.tree.children(summary).nth(1).is_none() {
        rewrite.keep(summary);
    }
    Ok(())
}
