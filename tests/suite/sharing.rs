//! Documents in which many measurements or parts share something large.

use qif_tests::sharing;
use qif_tools::results::{Inspection, Outcome, Verdict};

use crate::{assert_has, plate, valid};

fn judged(text: &str) -> Inspection {
    Inspection::of(&valid(text).index())
}

fn count(inspection: &Inspection, outcome: Outcome) -> usize {
    inspection.rows.iter().filter(|row| row.outcome == outcome).count()
}

#[test]
fn what_users_bring_is_judged_whole() {
    let pattern = judged(&sharing::pattern(200));
    assert_eq!((pattern.is_over_limit, count(&pattern, Outcome::Passed)), (false, 400));
    let datum = judged(&sharing::datum_sizes(1000));
    assert_eq!((datum.is_over_limit, count(&datum, Outcome::Failed)), (false, 1000));
    let batch = judged(&sharing::batch(300));
    assert!(!batch.is_over_limit && batch.parts.iter().all(|part| part.passed == 300));
    let sparse = judged(&sharing::unmeasured(1000));
    assert!(!sparse.is_over_limit && sparse.parts.iter().all(|part| part.unmeasured.len() == 1003));
}

#[test]
fn nothing_passes_beyond_the_limit() {
    for text in [sharing::pattern(1500), sharing::designator(1000)] {
        let inspection = judged(&text);
        let (row, part) = (inspection.rows.last().unwrap(), inspection.parts.last().unwrap());
        assert_eq!((inspection.is_over_limit, part.verdict), (true, Verdict::Incomplete));
        assert_eq!((row.outcome, row.computed_status), (Outcome::Unchecked, None));
        assert_has(&row.reason, &["over the limit"]);
        assert_has(&part.reason, &["over the limit"]);
    }
    let batch = judged(&sharing::batch(2500));
    assert!(batch.is_over_limit && batch.parts.iter().all(|part| part.reason.contains("over the limit")));
    assert!(batch.parts.iter().all(|part| !part.reason.contains("no measurements")));
    let text = sharing::designator(1000);
    let (before, after) = text.rsplit_once("<CharacteristicStatusEnum>PASS").unwrap();
    assert_eq!(judged(&format!("{before}<CharacteristicStatusEnum>FAIL{after}")).parts[0].verdict, Verdict::Fail);
}

#[test]
fn a_message_names_a_few_of_many_units() {
    let document = crate::read(&sharing::units(50));
    assert_has(
        &qif_tools::results::rows(&document.index())[0].reason,
        &["\"other\" is not declared; expected mm, u0, ", "or one of 45 more"],
    );
}

#[test]
fn a_very_long_name_is_cut() {
    let rows = judged(&plate(&[("Top face", &"é".repeat(501))])).rows;
    assert_eq!(rows[0].features, ["é".repeat(500) + "…"]);
}

#[test]
fn the_report_sums_up_the_parts_that_lack_an_item() {
    let page = qif_tools::report::html(&valid(&sharing::unmeasured(20)).index(), "a.qif");
    assert_eq!(page.matches("NOT MEASURED").count(), 23 * 13);
    assert_eq!(page.matches("<td class=\"serial\">8 more</td>").count(), 23);
}

#[test]
fn rules_are_refused_for_many_items_that_share_many_characteristics() {
    let rules = valid(include_str!("../../examples/rules.qif"));
    let mut environment = qif_tools::rules::Environment::default();
    environment.sampling = Some(1);
    let apply = |items, characteristics| {
        let document = valid(&sharing::instances(items, characteristics));
        qif_tools::rules::apply(&rules.index(), &document.index(), &environment).map(|decisions| decisions.len())
    };
    assert_eq!(apply(1500, 2).unwrap(), 1503);
    assert_eq!(apply(500, 500).unwrap_err().rule, qif_model::Rule::Limit);
}
