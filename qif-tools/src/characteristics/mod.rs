//! The characteristics of a model, a plan or results, with what the drawing says of each.
//!
//! ```
//! # fn list(document: &qif_model::AnyDocument) -> qif_model::Result<()> {
//! for one in qif_tools::characteristics::list(&document.index())? {
//!     println!("{} {}: {}", one.designator, one.name, one.callout);
//! }
//! # Ok(())
//! # }
//! ```

mod callout;

use std::collections::HashSet;
use std::io::{self, Write};
use std::sync::Arc;

use qif_model::{Decimal, Error, Id, Index, Node, Result, Rule};

pub use self::callout::Callout;
pub(crate) use self::callout::{uncircled, without_noise};
use crate::chain::{Chain, Key, referring};
use crate::paths::{clipped, label};
use crate::requirement::Requirement;
use crate::requirement::zone::{segment_prefix, segments};
use crate::results::csv::{cell, inert, write};
use crate::results::effort::OVER_LIMIT;
use crate::results::plan::{self, Plan};
use crate::units::numbers::meant;

/// A characteristic item, or a nominal that has none. Text that the document does not give is empty.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Characteristic {
    /// The id of its nominal, in the document that has that.
    pub nominal_id: Option<Id>,
    /// The same for its item.
    pub item_id: Option<Id>,
    /// The number in the drawing's balloon.
    pub designator: String,
    /// The name, or else the designator, of the item, nominal or definition.
    pub name: String,
    /// Such as `Diameter` or `Position`.
    pub kind: String,
    /// What the drawing says.
    pub callout: Callout,
    /// The names of its features.
    pub features: Vec<String>,
    /// Its datum reference frame, such as `A|B(M)|C(M)`.
    pub datums: String,
    /// Such as `MAJOR`, or `CRITICAL SAFETY` with an area.
    pub criticality: String,
    /// Where the drawing has it, such as `Sheet 2, B4`.
    pub location: String,
    /// Its nominal value, limits and unit.
    pub requirement: Arc<Requirement>,
    /// Its broken references, and why its limits cannot be told.
    pub problem: String,
    /// What a reader of the callout should know: descriptions and other text beside it, and digits that it rounds away.
    pub remarks: String,
}

fn location(index: &Index<'_>, item: Node<'_>) -> Option<String> {
    let place = item.child("LocationOnDrawing")?;
    let saved_view = || label(index.follow(place.child("ViewId")?).ok()?, "@label");
    let parts = [
        label(place, "SheetNumber").map(|sheet| format!("Sheet {sheet}")),
        label(place, "DrawingZone"),
        label(place, "View").or_else(saved_view),
    ];
    Some(parts.into_iter().flatten().collect::<Vec<_>>().join(", "))
}

/// The designator and the criticality that a later segment of a composite tolerance has of its own.
pub(crate) fn of_segment(segment: Node<'_>) -> [Option<String>; 2] {
    let own = Chain { definition: Some(segment), ..Chain::default() };
    [own.designator(), own.criticality()]
}

/// What a drawing has beside a callout, or in its notes.
fn context<'d>(index: &Index<'d>, chain: Chain<'d>) -> Vec<String> {
    let mut notes: Vec<String> = chain.links().filter_map(|link| label(link, "Description")).collect();
    notes.dedup();
    for (number, segment) in chain.definition.into_iter().flat_map(segments).skip(1) {
        let own = of_segment(segment).into_iter().flatten().collect::<Vec<_>>().join(", ");
        notes.extend((!own.is_empty()).then(|| segment_prefix(number) + &own));
    }
    let datum =
        chain.find("OriginReference/DatumDefinitionId").and_then(|id| label(index.follow(id).ok()?, "DatumLabel"));
    notes.extend(datum.map(|datum| format!("from the datum {datum}")));
    let groups = chain.nominal.and_then(|nominal| {
        referring(index, nominal, "CharacteristicNominalIds", "SimultaneousRequirementGroupType").ok()
    });
    notes.extend(groups.into_iter().flatten().filter_map(|group| Some(label(group, "Requirement")?.replace('_', " "))));
    notes
}

fn remarks(chain: Chain<'_>) -> Vec<String> {
    let remark = |element: Node<'_>| match element.get::<Decimal>() {
        Some(written) => meant(element, written).1.then(|| {
            let unit = label(element, "@linearUnit").map(|unit| format!(" {unit}")).unwrap_or_default();
            format!("{} is {}{unit} before rounding", element.name(), clipped(&without_noise(written).to_string()))
        }),
        None => {
            let name =
                label(element, "@name").filter(|name| name.ends_with("TextPrefix") || name.ends_with("TextSuffix"))?;
            Some(format!("{name} is \"{}\"", label(element, "@value")?))
        }
    };
    chain.links().flat_map(Node::descendants).filter_map(remark).collect()
}

impl Characteristic {
    pub(crate) fn of<'d>(plan: &Plan<'_, 'd>, start: Node<'d>) -> Result<Self> {
        let (index, known) = (plan.index, plan.characteristic(start));
        let plan::Characteristic { chain, broken, faults, .. } = &*known;
        let requirement = known.requirement(plan, Requirement::unit_at(index, *chain, start, &[]).as_ref());
        let is_crossed =
            requirement.lower_limit().zip(requirement.upper_limit()).is_some_and(|(lower, upper)| lower > upper);
        let crossed = is_crossed.then_some("the lower limit is above the upper one");
        let problems = broken
            .as_deref()
            .or(requirement.problem())
            .or(crossed)
            .into_iter()
            .chain(faults.iter().map(String::as_str));
        let found = Self {
            nominal_id: chain.nominal.and_then(Node::id),
            item_id: chain.item.and_then(Node::id),
            designator: known.designator.clone(),
            name: known.name.clone(),
            kind: crate::chain::kind(start),
            callout: Callout::of_chain(index, *chain, broken.as_deref()),
            features: known.features.iter().map(|feature| feature.label()).collect(),
            datums: known.datums.clone(),
            criticality: known.criticality.clone(),
            location: chain.item.and_then(|item| location(index, item)).unwrap_or_default(),
            problem: problems.collect::<Vec<_>>().join("; "),
            remarks: [context(index, *chain), remarks(*chain)].concat().join("; "),
            requirement,
        };
        plan.effort.note_texts(found.features.iter().chain([&found.callout.to_string(), &found.remarks]));
        if plan.effort.has_run_out() { Err(Error::new(Rule::Limit, OVER_LIMIT)) } else { Ok(found) }
    }
}

/// The items of the first document and of the plans that it links to, and then the nominals that have none.
pub(crate) fn starts<'d>(plan: &Plan<'_, 'd>) -> (Vec<Node<'d>>, Vec<Node<'d>>) {
    let roots = plan.roots();
    let listed = |path| roots.iter().filter_map(move |root| root.find(path)).flat_map(Node::children);
    let items: Vec<_> = listed("Characteristics/CharacteristicItems").collect();
    let used: HashSet<Key> =
        items.iter().filter_map(|item| plan.characteristic(*item).chain.nominal).map(Key::of).collect();
    (
        items,
        listed("Characteristics/CharacteristicNominals").filter(|nominal| !used.contains(&Key::of(*nominal))).collect(),
    )
}

/// Each item of the index's first document and of the plans that it links to, and then each nominal that has none.
///
/// The only error is that they share more than the limit for judging.
pub fn list(index: &Index<'_>) -> Result<Vec<Characteristic>> {
    list_of(&Plan::new(index))
}

pub(crate) fn list_of(plan: &Plan<'_, '_>) -> Result<Vec<Characteristic>> {
    let (items, nominals) = starts(plan);
    items.into_iter().chain(nominals).map(|start| Characteristic::of(plan, start)).collect()
}

/// Writes characteristics, each with its file's name, as CSV for a spreadsheet.
pub fn write_csv<'c>(
    all: impl IntoIterator<Item = (&'c str, &'c Characteristic)>,
    is_ascii: bool,
    out: impl Write,
) -> io::Result<()> {
    let titles = [
        "file",
        "nominal_id",
        "item_id",
        "designator",
        "name",
        "kind",
        "callout",
        "features",
        "datums",
        "nominal",
        "lower_limit",
        "upper_limit",
        "unit",
        "criticality",
        "location",
        "problem",
        "remarks",
    ];
    let cells = |(file, one): (&str, &Characteristic)| {
        vec![
            inert(file),
            cell(one.nominal_id.as_ref()),
            cell(one.item_id.as_ref()),
            inert(&one.designator),
            inert(&one.name),
            one.kind.clone(),
            inert(&if is_ascii { one.callout.to_ascii() } else { one.callout.to_string() }),
            inert(&one.features.join("; ")),
            inert(&one.datums),
            cell(one.requirement.nominal()),
            cell(one.requirement.lower_limit()),
            cell(one.requirement.upper_limit()),
            inert(&cell(one.requirement.unit())),
            inert(&one.criticality),
            inert(&one.location),
            inert(&one.problem),
            inert(&one.remarks),
        ]
    };
    write(&titles, all.into_iter().map(cells), out)
}
