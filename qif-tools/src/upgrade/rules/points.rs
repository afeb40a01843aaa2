//! Points, which a feature held and now refers to.

use qif_model::Rule as Fault;

use super::{Rule, moved, with, with_then};
use crate::upgrade::rewrite::{Refusal, Rewrite, Step, is_count};
use crate::upgrade::tree::{Item, Tree};

pub(super) const RULES: &[Rule] = &[
    with(&["ShapeFeatureMeasurementBase"], "PointList", measured_points),
    with_then(
        &["ShapeFeatureNominalBase", "MeasuredFeature"],
        "PointList",
        nominal_points,
        "/Features/NominalPointSets/NominalPointSet",
    ),
    with_then(&["DefiningPointsNominal", "DefiningPointsMeasurement"], "TargetPoint", numbered, "DefiningPoint"),
    moved(&["PointDeviationStatsEval"], "MeasurePointActualIds", "MeasuredPointIds"),
];

fn nominal_points(rewrite: &mut Rewrite<'_>, feature: Item, list: Item) -> Step {
    if rewrite.tree.find(list, "MeasurePoint").is_some() {
        let id = rewrite.define("Features/NominalPointSets/NominalPointSet", list);
        rewrite.tree.add(feature, "PointList/WholePointSetId", id);
    }
    Ok(())
}

/// Their order was that of the list. The first does the work for all.
fn numbered(rewrite: &mut Rewrite<'_>, list: Item, first: Item) -> Step {
    if rewrite.tree[first].name != "TargetPoint" {
        return Ok(());
    }
    for (number, point) in (1..).zip(rewrite.tree.children(list).collect::<Vec<_>>()) {
        if rewrite.tree[point].name == "TargetPoint" {
            rewrite.tree[point].name = "DefiningPoint";
        }
        if rewrite.tree.find(point, "SequenceNumber").is_none() {
            rewrite.tree.add(point, "SequenceNumber", rewrite.text(number));
        }
    }
    Ok(())
}

/// The children of a `MeasurePoint`, in their order.
const PARTS: [&str; 7] =
    ["Point", "Normal", "Compensated", "ProbeRadius", "MeasurementDeviceId", "SensorId", "MeasurePointNominalId"];

struct Point<'t> {
    id: &'t str,
    parts: [Option<Item>; PARTS.len()],
    /// Statistics name it, so it must stay an object.
    is_named: bool,
}

impl<'t> Point<'t> {
    fn of(rewrite: &mut Rewrite<'t>, element: Item) -> Result<Self, Refusal> {
        let tree = &rewrite.tree;
        let mut parts = [None; PARTS.len()];
        for child in tree.children(element) {
            match PARTS.iter().position(|name| *name == tree[child].name) {
                Some(at) if parts[at].is_none() && !tree.has_children(child) => parts[at] = Some(child),
                _ => return rewrite.refuse(child, format!("{} is not expected in a MeasurePoint", tree[child].name)),
            }
        }
        let is_triple = |part: Item| tree[part].text.split_ascii_whitespace().count() == 3;
        let is_single = |part: &Item| tree[*part].text.split_ascii_whitespace().count() == 1;
        let [point, normal, compensated, ..] = parts;
        let is_whole = point.is_some_and(is_triple) && normal.is_none_or(is_triple) && compensated.is_some();
        let is_plain = tree[element].name == "MeasurePoint" && tree[element].text.is_empty();
        let id = tree.value(element, "@id").filter(|_| is_plain && tree.attributes(element).count() == 1);
        let Some(id) = id.filter(|_| is_whole && parts[2..].iter().flatten().all(is_single)) else {
            return rewrite
                .refuse(element, "expected a MeasurePoint with an id, a Point of three numbers and Compensated");
        };
        Ok(Self { id, parts, is_named: rewrite.is_listed_in("MeasurePointActualIds", id) })
    }

    /// A set says once for all its points what they have, and in which unit and by which device.
    fn fits(&self, next: &Self, tree: &Tree<'_>) -> bool {
        let is_alike = |(at, name): (usize, &str)| match (self.parts[at], next.parts[at]) {
            (Some(own), Some(other)) => {
                let is_listed = !matches!(name, "MeasurementDeviceId" | "SensorId");
                tree.qualifiers(own) == tree.qualifiers(other)
                    && (is_listed || tree[own].text.trim_ascii() == tree[other].text.trim_ascii())
            }
            (own, other) => own == other,
        };
        !self.is_named && !next.is_named && PARTS.into_iter().enumerate().all(is_alike)
    }
}

/// Each run of points that are alike becomes a set, with the id of its first.
fn measured_points(rewrite: &mut Rewrite<'_>, feature: Item, list: Item) -> Step {
    let results = rewrite.tree.lineage(feature).find(|around| rewrite.tree[*around].name == "MeasurementResults");
    if rewrite.tree.find(list, "MeasurePoint").is_none() {
        return Ok(());
    }
    // Only results have sets, and an average feature is in none.
    let Some(results) = results else {
        rewrite.keep(list);
        return Ok(());
    };
    let elements: Vec<Item> = rewrite.tree.children(list).collect();
    let points = elements.into_iter().map(|point| Point::of(rewrite, point)).collect::<Result<Vec<_>, _>>()?;
    let runs: Vec<_> = points.chunk_by(|point, next| point.fits(next, &rewrite.tree)).collect();
    let counts = ["@N", "@n"].iter().filter_map(|name| rewrite.tree.value(list, name));
    if counts.into_iter().any(|stated| stated.parse() != Ok(points.len())) {
        rewrite.warn(list, Fault::CountMismatch, "the count of a PointList is not that of its points".to_owned());
    }
    rewrite.tree.remove(list);
    for run in runs {
        let set = point_set(rewrite, list, run);
        rewrite.send(results, "MeasuredPointSets/MeasuredPointSet", set);
        rewrite.tree.add(feature, "PointList/WholePointSetId", run[0].id);
    }
    Ok(())
}

fn point_set<'t>(rewrite: &mut Rewrite<'t>, list: Item, run: &[Point<'t>]) -> Item {
    let [point, normal, _, radius, device, sensor, nominal] = run[0].parts;
    let set = rewrite.element(point.unwrap_or(list));
    rewrite.tree.add(set, "@id", run[0].id);
    rewrite.tree.add(set, "@count", rewrite.text(run.len()));
    if run.len() > 1 {
        let ids: Vec<&str> = run.iter().map(|point| point.id).collect();
        rewrite.add_attribute(set, "MeasurePointIds", rewrite.text(ids.join(" ")));
    }
    // A point's own attributes outrank its list's.
    let mut qualifiers = point.map_or(Vec::new(), |point| rewrite.tree.qualifiers(point));
    let of_list = rewrite.tree.value(list, "@linearUnit").unwrap_or(rewrite.usual_length_unit(false));
    let unit = |part: Option<Item>| part.and_then(|part| rewrite.tree.value(part, "@linearUnit")).unwrap_or(of_list);
    let (has_same_unit, has_unit_of_list) = (unit(radius) == unit(point), unit(point) == of_list);
    for attribute in rewrite.tree.attributes(list).collect::<Vec<_>>() {
        let (name, value) = (rewrite.tree[attribute].name, rewrite.tree[attribute].text);
        if has_unit_of_list && !is_count(name) {
            qualifiers.push((name, value));
        } else if !is_count(name) && name != "linearUnit" {
            // An uncertainty or a number of places would be taken in the point's unit.
            let attribute = rewrite.tree.copy(attribute);
            rewrite.keep_with(set, attribute);
        }
    }
    qualifiers.sort_by_key(|(name, _)| *name);
    qualifiers.dedup_by_key(|(name, _)| *name);
    for (name, value) in qualifiers {
        rewrite.tree.add(set, rewrite.text(format_args!("@{name}")), value);
    }

    let column = |tree: &Tree<'t>, at: usize| -> Vec<&'t str> {
        run.iter().filter_map(|point| Some(tree[point.parts[at]?].text.trim_ascii())).collect()
    };
    let add = |rewrite: &mut Rewrite<'t>, at: usize, one: &'static str, many: &'static str| {
        let values = column(&rewrite.tree, at);
        match values[..] {
            [] => {}
            [first, ..] if !one.is_empty() && values.iter().all(|value| *value == first) => {
                _ = rewrite.tree.add(set, one, first)
            }
            _ => _ = rewrite.tree.add(set, many, rewrite.text(values.join(if at < 2 { "\n" } else { " " }))),
        }
    };
    let keep = |rewrite: &mut Rewrite<'t>, at: usize| {
        for part in run.iter().filter_map(|point| point.parts[at]) {
            rewrite.keep_with(set, part);
        }
    };
    let is_qualified =
        |rewrite: &Rewrite<'t>, part: Option<Item>| part.and_then(|part| rewrite.tree.first(part)).is_some();
    add(rewrite, 0, "", "Points");
    add(rewrite, 1, "", "Normals");
    add(rewrite, 2, "Compensated", "Compensations");
    if has_same_unit {
        add(rewrite, 3, "ProbeRadius", "ProbeRadii");
    }
    let says_more = |part: Item| rewrite.tree.qualifiers(part).iter().any(|(name, _)| *name != "linearUnit");
    if !has_same_unit || radius.is_some_and(says_more) {
        keep(rewrite, 3);
    }
    if is_qualified(rewrite, normal) {
        keep(rewrite, 1);
    }
    for reference in [device, sensor].into_iter().flatten() {
        rewrite.tree.append(set, reference);
    }
    if is_qualified(rewrite, nominal) {
        keep(rewrite, 6);
    } else if nominal.is_some() {
        add(rewrite, 6, "", "MeasurePointNominalIds/Ids");
        let ids = rewrite.tree.reach(set, "MeasurePointNominalIds");
        rewrite.tree.add(ids, "@n", rewrite.text(run.len()));
        rewrite.tree[ids].is_resized = false;
    }
    // Its count is of points.
    rewrite.tree[set].is_resized = false;
    set
}
