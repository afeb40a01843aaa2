//! The document itself, references, coordinate systems, traceability and results.

use std::hash::{DefaultHasher, Hasher};

use qif_model::{QpId, Rule as Fault};

use super::{Rule, kept, moved, respelled, unwrapped, with, with_then};
use crate::upgrade::parse::TYPE;
use crate::upgrade::rewrite::{Rewrite, Step};
use crate::upgrade::tree::{Item, Kind, ROOT};

pub(super) const RULES: &[Rule] = &[
    with(&["QIFDocument"], ".", root),
    with_then(&["QIFDocument"], "Version", version, "Version"),
    kept(&["VersionBase"], "ThisInstanceQPId"),
    moved(&["QIFDocument"], "MeasurementPlan", "Plan"),
    moved(&["QIFDocument"], "MeasurementsResults", "Results"),
    with_then(&["Attributes"], "AttributeQPId", repeated_qp_id, "AttributeQPId"),
    moved(&["AttributeQPId"], "@value", "Value"),
    with(&["QIFReference"], "@asmPath*", assembly_path),
    with(&["CharacteristicAspectsLists", "InspectionProgram", "PreInspectionTraceability"], "FormalStandard", standard),
    with_then(&["InspectionSoftwareItems"], "*Software", software, "/SoftwareDefinitions/Software"),
    respelled(&["SecurityClassificationEnum"], "OFFICAL_USE_ONLY", "OFFICIAL_USE_ONLY"),
    moved(&["ManufacturingProcessTraceability"], "ProcessParameter", "ProcessParameters/Parameter"),
    moved(&["CoordinateSystems"], "CoordinateSystem", "CoordinateSystemDefinitions/CoordinateSystem"),
    moved(&["CoordinateSystems"], "MachineCoordinateSystemId", "MachineCoordinateSystem/CoordinateSystemId"),
    with(&["CoordinateSystems"], "@n", outdated_count),
    moved(&["AlignmentOperations"], "ActualOffset", "MeasurementOffset"),
    moved(&["Results"], "MeasurementResults", "MeasurementResultsSet/MeasurementResults"),
    moved(&["Results"], "ActualComponentSet", "ActualComponentSets/ActualComponentSet"),
    moved(&["MeasurementResults"], "ExternalFileReference", "ExternalFileReferences/ExternalFileReference"),
    with(&["MeasurementResults"], "CoordinateSystemActualTransforms", actual_transforms),
    unwrapped(&["FeatureMeasurements"], "FeatureActuals"),
    moved(&["MeasuredCharacteristics"], "CharacteristicActuals", "CharacteristicMeasurements"),
    moved(&["CharacteristicMeasurementBase"], "FeatureActualIds", "FeatureMeasurementIds"),
    moved(&["CharacteristicMeasurements", "CharacteristicMeasurementBase"], "*Actual", "*Measurement"),
];

/// The organization, designator and year of each `FormalStandardEnum` that names them.
const STANDARDS: [(&str, [&str; 3]); 10] = [
    ("ASME-Y14.5-1982", ["ASME", "Y14.5", "1982"]),
    ("ASME-Y14.5-1994", ["ASME", "Y14.5", "1994"]),
    ("ASME-Y14.5-2009", ["ASME", "Y14.5", "2009"]),
    ("ISO1101:1983", ["ISO", "1101", "1983"]),
    ("ISO1101:2004", ["ISO", "1101", "2004"]),
    ("ISO1101:2012", ["ISO", "1101", "2012"]),
    ("BS_8888_2004", ["BSI", "8888", "2004"]),
    ("ANSI", ["ANSI", "ANSI", ""]),
    ("DIN", ["DIN", "DIN", ""]),
    ("JIS", ["JIS", "JIS", ""]),
];

fn root(rewrite: &mut Rewrite<'_>, root: Item, _: Item) -> Step {
    if let Some(release) = rewrite.tree.find(root, "@versionQIF") {
        rewrite.tree[release].text = "3.0.0";
    }
    let is_signature = |child: &Item| {
        let entry = &rewrite.tree[*child];
        let tag = entry.text.split(|letter: char| letter.is_ascii_whitespace() || letter == '>').next();
        entry.kind == Kind::Verbatim && tag.is_some_and(|tag| tag == "<Signature" || tag.ends_with(":Signature"))
    };
    let signature = rewrite.tree.children(root).find(is_signature);
    if let Some(signature) = signature {
        let message = "the signature covers the bytes as they were, and no longer holds; sign the new file";
        rewrite.warn(signature, Fault::StaleSignature, message.to_owned());
        rewrite.keep(signature);
    }
    if ["QPId", "Version/ThisInstanceQPId"].iter().all(|path| rewrite.tree.find(root, path).is_none()) {
        rewrite.tree.add(root, "QPId", rewrite.text(derived_qp_id(rewrite.original)));
        let message = "3.0 requires a QPId, which the document lacks; made one from its bytes";
        rewrite.warn(root, Fault::UpgradeValue, message.to_owned());
    }
    Ok(())
}

/// The same file gets the same one each time.
fn derived_qp_id(bytes: &[u8]) -> QpId {
    let mut hasher = DefaultHasher::new();
    hasher.write(bytes);
    let high = hasher.finish();
    hasher.write_u8(0);
    let mut bytes = (u128::from(high) << 64 | u128::from(hasher.finish())).to_be_bytes();
    // Version 8 of a UUID is that for any method of one's own.
    bytes[6] = bytes[6] & 0x0F | 0x80;
    bytes[8] = bytes[8] & 0x3F | 0x80;
    QpId::from_bytes(bytes)
}

fn version(rewrite: &mut Rewrite<'_>, root: Item, version: Item) -> Step {
    if let Some(qp_id) = rewrite.tree.find(version, "ThisInstanceQPId")
        && rewrite.tree.find(root, "QPId").is_none()
    {
        rewrite.tree.put(root, "QPId", qp_id);
    }
    Ok(())
}

/// In 3.0 such an attribute identifies its owner, so no two may be the same.
fn repeated_qp_id(rewrite: &mut Rewrite<'_>, _: Item, attribute: Item) -> Step {
    let tree = &rewrite.tree;
    let Some(value) = tree.find(attribute, "@value").or(tree.find(attribute, "Value")) else { return Ok(()) };
    let is_identity = |item: &Item| {
        let name = tree[*item].name;
        let is_of_version =
            name == "ThisInstanceQPId" && tree.parent(*item).is_some_and(|owner| tree[owner].name == "Version");
        is_of_version || name.starts_with("ThisStatistical") || (name == "QPId" && tree.parent(*item) == Some(ROOT))
    };
    let identities = || tree.items().filter(is_identity).map(|item| tree[item].text.trim_ascii()).collect();
    if !rewrite.qp_ids.get_or_insert_with(identities).insert(tree[value].text.trim_ascii()) {
        rewrite.tree[attribute].name = "AttributeStr";
        rewrite.tree.put(attribute, "@value", value);
        rewrite.warn(
            attribute,
            Fault::NoCounterpart,
            "3.0 allows a QPId only once; made this one an AttributeStr".to_owned(),
        );
    }
    Ok(())
}

/// Many references lost the attribute in 3.0, but may still be of the type that has it.
fn assembly_path(rewrite: &mut Rewrite<'_>, reference: Item, attribute: Item) -> Step {
    if rewrite.tree[attribute].name == "asmPath" {
        rewrite.tree[attribute].name = "asmPathId";
    }
    let Some(outline) = rewrite.layout(reference).map(|layout| layout.outline) else { return Ok(()) };
    if outline.lineage().next() == Some("QIFReferenceType") {
        let stated = rewrite.tree.find(reference, TYPE).unwrap_or_else(|| rewrite.tree.add(reference, TYPE, ""));
        rewrite.tree[stated].text = "QIFReferenceFullType";
    } else if !outline.has_attribute("asmPathId") {
        rewrite.keep(attribute);
    }
    Ok(())
}

/// It says nothing, and 3.0 does not allow that.
pub(super) fn dropped_if_void(rewrite: &mut Rewrite<'_>, _: Item, element: Item) -> Step {
    if rewrite.tree.first(element).is_none() && rewrite.tree[element].text.trim_ascii().is_empty() {
        rewrite.tree.remove(element);
    }
    Ok(())
}

/// Of an element that is no longer a list.
pub(super) fn outdated_count(rewrite: &mut Rewrite<'_>, _: Item, count: Item) -> Step {
    rewrite.tree.remove(count);
    Ok(())
}

fn standard(rewrite: &mut Rewrite<'_>, owner: Item, old: Item) -> Step {
    let tree = &mut rewrite.tree;
    let ([only], true) = (&tree.members(old).collect::<Vec<_>>()[..], tree[old].text.is_empty()) else {
        return rewrite.refuse(old, "expected just a FormalStandardEnum or an OtherFormalStandard");
    };
    let word = tree[*only].text.trim_ascii();
    let known = STANDARDS.iter().find(|(known, _)| *known == word);
    let standard = tree.make(Kind::Element, "", "", tree[old].offset);
    match (tree[*only].name, known) {
        ("FormalStandardEnum" | "OtherFormalStandard", Some((_, [organization, designator, year]))) => {
            tree.add(standard, "Organization/StandardsOrganizationEnum", organization);
            tree.add(standard, "Designator", designator);
            if !year.is_empty() {
                tree.add(standard, "Year", year);
            }
        }
        ("FormalStandardEnum" | "OtherFormalStandard", None) => {
            tree.add(standard, "Organization/OtherStandardsOrganization", word);
            tree.add(standard, "Designator", word);
        }
        (other, _) => return rewrite.refuse(*only, format!("found {other}; expected FormalStandardEnum")),
    }
    rewrite.tree.remove(old);
    let id = rewrite.define_once("StandardsDefinitions/Standard", standard);
    rewrite.tree.add(owner, "FormalStandardId", id);
    Ok(())
}

fn software(rewrite: &mut Rewrite<'_>, owner: Item, software: Item) -> Step {
    let use_of_it = rewrite.tree[software].name;
    if rewrite.tree.find(software, "Id").is_none() {
        let id = rewrite.define_once("SoftwareDefinitions/Software", software);
        // Those that are still to come have the same name as the list.
        let is_list = |child: &Item| rewrite.tree[*child].name == use_of_it && rewrite.tree[*child].is_resized;
        let list = rewrite.tree.children(owner).take(5).find(is_list);
        let list = list.unwrap_or_else(|| rewrite.tree.add_first(owner, use_of_it));
        rewrite.tree.add(list, "Id", id);
    }
    Ok(())
}

fn actual_transforms(rewrite: &mut Rewrite<'_>, results: Item, list: Item) -> Step {
    for pair in rewrite.tree.children(list).collect::<Vec<_>>() {
        if let Some(transform) = rewrite.tree.find(pair, "ActualTransform") {
            let id = rewrite.new_id();
            rewrite.tree.add(transform, "@id", id);
            rewrite.tree.put(results, "ActualTransforms/Transform", transform);
            rewrite.tree.add(pair, "ActualTransformId", id);
        }
        rewrite.tree[pair].name = "CoordinateSystemActualTransformAssociation";
    }
    rewrite.tree.put(results, "CoordinateSystemActualTransformAssociations", list);
    Ok(())
}
