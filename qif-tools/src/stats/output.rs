//! A study as CSV, and as QIF.

use std::io::{self, Write};

use qif_model::units::{DimensionKind, Unit};
use qif_model::v3_0::QifDocument;
use qif_model::{Decimal, Document, Error, Index, QpId, Result, Rule};
use qif_runtime::rewriting::{NodeMut, Outline, root_mut};

use super::Capability;
use super::batch::converted;
use crate::merge::units::Home;
use crate::results::csv::{cell, inert, write};
use crate::revision::{self, outline_at};
use crate::units::declarations::{self, spelling};

/// Writes statistics as CSV for a spreadsheet.
pub fn write_csv<'c>(all: impl IntoIterator<Item = &'c Capability>, out: impl Write) -> io::Result<()> {
    let titles = [
        "item_id",
        "name",
        "kind",
        "features",
        "unit",
        "count",
        "failed",
        "mean",
        "std_dev",
        "min",
        "max",
        "cp",
        "cpk",
        "pp",
        "ppk",
        "designator",
        "nominal",
        "lower_limit",
        "upper_limit",
        "left_out",
        "repeated",
        "out_of_control",
        "reason",
        "product",
    ];
    let cells = |one: &Capability| {
        let mut cells =
            vec![cell(one.item_id.as_ref()), inert(&one.name), one.kind.clone(), inert(&one.features.join("; "))];
        cells.extend([inert(&cell(one.unit.as_ref())), one.count.to_string(), one.failed.to_string()]);
        cells.extend(
            [&one.mean, &one.std_dev, &one.min, &one.max, &one.cp, &one.cpk, &one.pp, &one.ppk]
                .map(|number| cell(number.as_ref())),
        );
        cells.push(inert(&one.designator));
        cells.extend([&one.nominal, &one.lower_limit, &one.upper_limit].map(|number| cell(number.as_ref())));
        cells.extend([one.left_out, one.repeated, one.out_of_control()].map(|count| count.to_string()));
        cells.extend([inert(&one.reason), inert(&one.product)]);
        cells
    };
    write(&titles, all.into_iter().map(cells), out)
}

/// With no more places than every validator takes.
fn figure(number: &Decimal) -> String {
    if number.decimal_places() > 18 { number.round(18).normalized() } else { number.clone() }.to_string()
}

/// The document has no items to refer to, so attributes say what the figures are of.
fn describe(stats: &mut NodeMut<'_>, one: &Capability) -> Result<()> {
    let texts = [
        ("Name", one.name.clone()),
        ("Designator", one.designator.clone()),
        ("Product", one.product.clone()),
        ("ItemId", cell(one.item_id.as_ref())),
        ("Features", one.features.join("; ")),
        ("Nominal", cell(one.nominal.as_ref())),
        ("LowerLimit", cell(one.lower_limit.as_ref())),
        ("UpperLimit", cell(one.upper_limit.as_ref())),
        ("Unit", cell(one.unit.as_ref())),
        ("Remarks", one.reason.clone()),
    ];
    for (name, text) in texts.into_iter().filter(|(_, text)| !text.is_empty()) {
        let mut attribute = stats.reborrow().at("Attributes")?.append("AttributeStr")?;
        attribute.set("@name", name)?;
        attribute.set("@value", text)?;
    }
    Ok(())
}

fn add_figures(stats: &mut NodeMut<'_>, one: &Capability, home: &mut Home) -> Result<()> {
    let names = ["ValueStats", "RoughnessAverageValueStats", "PitchDiameterStats", "AttributeStats", "ThreadStats"];
    let outline = Outline::of(stats.node());
    let mut places = names.into_iter().filter_map(|name| Some((name, outline_at(outline, name)?)));
    let is_counting = |(name, _): &(&str, Outline)| matches!(*name, "AttributeStats" | "ThreadStats");
    let Some((name, place)) =
        places.clone().find(|place| is_counting(place) == one.values.is_empty()).or(places.next())
    else {
        return Ok(());
    };
    let whole = |count: usize| Some(Decimal::from(count as u64));
    let chart = one.chart.as_ref();
    let figures = [
        ("TotalNumber", whole(one.count + one.left_out)),
        ("EffectiveNumber", whole(one.count)),
        ("NumberSubgroups", chart.and_then(|chart| whole(chart.points.len()))),
        ("Average", one.mean.clone()),
        ("Maximum", one.max.clone()),
        ("Minimum", one.min.clone()),
        ("StandardDeviation", one.std_dev.clone()),
        ("UpperControlLimit", chart.map(|chart| chart.upper.clone())),
        ("LowerControlLimit", chart.map(|chart| chart.lower.clone())),
        ("NumberOutOfControl", chart.and_then(|_| whole(one.out_of_control()))),
        ("NumberOutOfTolerance", whole(one.failed)),
        ("NumberFailures", whole(one.failed)),
        ("Cp", one.cp.clone()),
        ("Cpk", one.cpk.clone()),
        ("Pp", one.pp.clone()),
        ("Ppk", one.ppk.clone()),
    ];
    let (mut owner, allowed) = (stats.reborrow().at(name)?, place.children());
    for (name, number) in figures.iter().filter(|(name, _)| allowed.iter().any(|(own, ..)| own == name)) {
        number.iter().try_for_each(|number| owner.reborrow().append(name)?.set("Value", figure(number)))?;
    }
    match one.unit.as_ref().map(|unit| (unit, spelling(unit.dimension()).1)) {
        Some((unit, attribute)) if place.has_attribute(attribute) => {
            owner.set(&format!("@{attribute}"), home.name(unit))
        }
        _ => Ok(()),
    }
}

/// A QIF 3.0 document with one capability study, which has the values and the figures of each characteristic.
/// `parts` is how many parts there were. It is an error if there are none.
pub fn to_document(all: &[Capability], parts: usize) -> Result<QifDocument> {
    let Some(first) = all.first().filter(|_| parts > 0) else {
        return Err(Error::new(Rule::MissingElement, "there are no measurements to make a study of"));
    };
    let mut document = QifDocument::new();
    // The list of a characteristic's values cannot name a unit.
    let mut primary: Vec<&Unit> = Vec::new();
    for unit in
        all.iter().filter_map(|one| one.unit.as_ref()).filter(|unit| unit.dimension() != DimensionKind::UserDefined)
    {
        if primary.iter().all(|known| known.dimension() != unit.dimension()) {
            declarations::write(
                root_mut(&mut document).at("FileUnits/PrimaryUnits")?.at(spelling(unit.dimension()).0)?,
                unit,
            )?;
            primary.push(unit);
        }
    }
    let (mut home, id) = (Home::of(&Index::of(document.root()))?, document.new_id()?);
    let mut root = root_mut(&mut document);
    let mut study = root.reborrow().at("Statistics/StatisticalStudiesResults")?.append("CapabilityStudyResults")?;
    study.set("@id", id)?;
    study.set("ThisStatisticalStudyResultsInstanceQPId", QpId::random())?;
    study.set("Status/StatsEvalStatusEnum", "INFORMATIONAL")?;
    study.set("NumberOfSamples", parts)?;
    study.set("SubgroupSize", first.subgroup)?;
    for one in all {
        let mut stats =
            study.reborrow().at("CharacteristicsStats")?.append(&format!("{}CharacteristicStats", one.kind))?;
        describe(&mut stats, one)?;
        stats.set("Status/StatsEvalStatusEnum", "INFORMATIONAL")?;
        let to = primary
            .iter()
            .copied()
            .find(|unit| one.unit.as_ref().is_some_and(|own| own.dimension() == unit.dimension()));
        let values: Option<Vec<_>> =
            one.values.iter().map(|(_, value)| Some(converted(value, one.unit.as_ref(), to)?.to_string())).collect();
        if let Some(values) = values.filter(|values| !values.is_empty()) {
            stats.set("MeasuredValues/Values", values.join(" "))?;
        }
        add_figures(&mut stats, one, &mut home)?;
    }
    home.declare(&mut root, std::iter::empty())?;
    let mut names: Vec<_> = all
        .iter()
        .filter_map(|one| one.unit.as_ref())
        .filter(|unit| unit.dimension() == DimensionKind::UserDefined)
        .map(|unit| unit.name())
        .collect();
    names.sort_unstable();
    names.dedup();
    for name in names {
        let mut unit = root.reborrow().at("FileUnits/UserDefinedUnits")?.append("UserDefinedUnit")?;
        unit.set("UnitName", name)?;
        unit.set("WhatIsMeasured", "")?;
    }
    revision::check(&document, std::iter::empty())?;
    Ok(document)
}
