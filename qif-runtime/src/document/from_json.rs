//! A document from a deserializer.

use serde_core::de::{DeserializeSeed, Deserializer};

use super::{DocumentType, parse};
use crate::error::finding::{Finding, Rule};
use crate::error::{Error, Result};
use crate::schema::part::Part;
use crate::xsd::json::tree::{Allowance, Json};
use crate::xsd::json::xml::{Translation, pointer};
use crate::xsd::options::ReadOptions;

/// The one whose release it states, or else the newest, whose reader will say what is wrong.
fn type_of(types: &[&'static DocumentType], json: &Json) -> Option<&'static DocumentType> {
    let is_stated = |document: &&DocumentType| {
        let Some(release) = &document.schema.release else { return false };
        let stated = json.get(document.element().name).and_then(|root| root.get(&format!("@{}", release.attribute)));
        matches!(stated, Some(Json::Text(stated)) if stated == release.value)
    };
    types.iter().copied().find(is_stated).or(types.last().copied())
}

pub(super) fn read<'de, D: Deserializer<'de>>(
    types: &[&'static DocumentType],
    deserializer: D,
    options: &ReadOptions,
) -> Result<(Box<dyn Part>, Vec<Finding>)> {
    let allowance = Allowance::new(options.limits);
    let json = allowance.seed().deserialize(deserializer).map_err(|error| {
        Error::new(if allowance.is_exceeded.get() { Rule::Limit } else { Rule::JsonSyntax }, error.to_string())
    })?;
    from_tree(types, &json, options)
}

fn from_tree(
    types: &[&'static DocumentType],
    json: &Json,
    options: &ReadOptions,
) -> Result<(Box<dyn Part>, Vec<Finding>)> {
    let document =
        type_of(types, json).ok_or_else(|| Error::new(Rule::UnsupportedRelease, "no release is built in"))?;
    let translation = Translation::of(document.schema, document.element(), json).map_err(|finding| *finding)?;
    let placed = |finding: Finding| Finding { line: None, column: None, path: pointer(json, &finding.path), ..finding };

    // A lenient read works out what was left out, and tells of each other repair.
    let mut reading = ReadOptions { lenient: options.lenient || translation.lacks_follower, ..*options };
    reading.limits.bytes = u64::MAX;
    let (_, parsed, mut warnings) =
        parse(types, translation.text.as_bytes(), &reading).map_err(|error| placed(error.into_finding()))?;
    warnings.retain(|warning| warning.rule != Rule::MissingAttribute);
    if let Some(repair) = warnings.iter().find(|warning| !options.lenient && warning.rule != Rule::NumberOutOfRange) {
        let message = repair.message.rsplit_once(" (").map_or(&*repair.message, |(fault, _)| fault);
        return Err(
            placed(Finding { path: repair.path.clone(), ..Finding::new(repair.rule, message.to_owned()) }).into()
        );
    }
    Ok((parsed.value.value, warnings.into_iter().map(placed).collect()))
}
