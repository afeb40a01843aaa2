//! Parts and assemblies, topology, and how a model is shown.

use qif_model::{Decimal, Rule as Fault};

use super::document::outdated_count;
use super::{Rule, kept, moved, unwrapped, with, with_then};
use crate::upgrade::rewrite::{Rewrite, Step};
use crate::upgrade::tree::Item;

pub(super) const RULES: &[Rule] = &[
    unwrapped(&["PartAssemblyBase", "Component"], "DefinitionInternal"),
    moved(&["PartAssemblyBase", "Component"], "QPId", "UUID"),
    with_then(&["PartAssemblyBase"], "Name", into_header, "Header/Name"),
    with_then(&["PartAssemblyBase"], "Description", into_header, "Header/Description"),
    kept(&["PartAssemblyBase"], "Material"),
    with(&["PartAssemblyHeader"], "ScaleCoefficient", scale),
    kept(&["PartAssemblyHeader"], "*Tolerance"),
    with(&["DefinitionExternal", "Texts"], ".", kept_if_empty),
    with(&["DrawableBase"], "@transparency", transparency),
    moved(&["FaceBase"], "@area", "Validation/Area"),
    moved(&["FaceBase"], "@massCenter", "Validation/Centroid"),
    kept(&["FaceBase"], "@volume"),
    kept(&["FaceBase"], "InertiaMatrix"),
    with_then(&["AuxiliarySet"], "PlaneClipping", clipping_plane, "PlaneReference"),
    kept(&["PlaneReference"], "@enable"),
    kept(&["PlaneReference"], "@index"),
    with(&["ViewSet"], "@N", outdated_count),
    with(&["ViewSet"], "@n", outdated_count),
    moved(&["ViewSet"], "Camera", "CameraSet/Camera"),
    moved(&["ViewSet"], "SavedView", "SavedViewSet/SavedView"),
    with(&["SavedView"], "ViewPlaneOrigin", camera),
    with(&["SavedView"], "Orientation", camera),
    with(&["SavedView"], "Ratio", camera),
    with(&["SavedView"], "Near", camera),
    with(&["SavedView"], "Far", camera),
    with(&["SavedView"], "Height", camera),
    kept(&["SavedView"], "PlaneClippingIds"),
    with(&["Camera"], "Near", without_exponent),
    with(&["Camera"], "Far", without_exponent),
    with(&["VisualizationSet"], ".", needs_display),
    with_then(&["PMIDisplaySet"], "PMIDisplay", display, "PMIDisplay"),
    with(&["PMIDisplay"], "Plane", annotation_plane),
    kept(&["PMIDisplay"], "Balloon"),
    kept(&["FrameIrregularForm"], "XY"),
];

/// 3.0 requires a child.
pub(super) fn kept_if_empty(rewrite: &mut Rewrite<'_>, element: Item, _: Item) -> Step {
    if !rewrite.tree.has_children(element) {
        rewrite.keep(element);
    }
    Ok(())
}

fn into_header(rewrite: &mut Rewrite<'_>, part: Item, text: Item) -> Step {
    let path = rewrite.text(format_args!("Header/{}", rewrite.tree[text].name));
    if let Some(other) = rewrite.tree.find(part, path) {
        rewrite.keep_with(part, other);
    }
    rewrite.tree.put(part, path, text);
    Ok(())
}

/// Only the whole product has one in 3.0.
fn scale(rewrite: &mut Rewrite<'_>, header: Item, scale: Item) -> Step {
    if rewrite.layout(header).is_some_and(|layout| layout.children.contains_key("ScaleCoefficient")) {
        return Ok(());
    }
    let text = rewrite.tree[scale].text.trim_ascii();
    if !text.is_empty() && text.parse() != Ok(1.0) {
        return rewrite.refuse(scale, "a part has a scale of its own, without which it would have another size in 3.0");
    }
    rewrite.keep(scale);
    Ok(())
}

/// 3.0 takes one from 0 to just under 1.
fn transparency(rewrite: &mut Rewrite<'_>, _: Item, value: Item) -> Step {
    if rewrite.tree[value].text.trim_ascii().parse::<f64>().is_ok_and(|value| !(0.0..1.0).contains(&value)) {
        rewrite.keep(value);
    }
    Ok(())
}

fn clipping_plane(rewrite: &mut Rewrite<'_>, set: Item, plane: Item) -> Step {
    rewrite.tree.put(set, "PlaneReference", plane);
    rewrite.warn(plane, Fault::NoCounterpart, "3.0 has no PlaneClipping; made it a PlaneReference".to_owned());
    Ok(())
}

/// A view was a camera, and now refers to one.
fn camera(rewrite: &mut Rewrite<'_>, view: Item, _: Item) -> Step {
    let camera = rewrite.element(view);
    for name in ["ViewPlaneOrigin", "Orientation", "Ratio", "Near", "Far", "Height"] {
        if let Some(part) = rewrite.tree.find(view, name) {
            rewrite.tree.append(camera, part);
        }
    }
    let id = rewrite.define("Product/ViewSet/CameraSet/Camera", camera);
    let reference = rewrite.tree.add(view, "CameraIds/Id", id);
    rewrite.tree.add(reference, "@active", "true");
    Ok(())
}

/// It was a double, and is a decimal, of which a validator need take only 18 digits.
fn without_exponent(rewrite: &mut Rewrite<'_>, camera: Item, number: Item) -> Step {
    let Some((digits, exponent)) = rewrite.tree[number].text.trim_ascii().split_once(['e', 'E']) else { return Ok(()) };
    let exponent = exponent.parse::<i16>().ok().filter(|exponent| exponent.unsigned_abs() < 400);
    let power = exponent.and_then(|exponent| match usize::try_from(exponent) {
        Ok(zeros) => format!("1{}", "0".repeat(zeros)).parse::<Decimal>().ok(),
        Err(_) => format!("0.{}1", "0".repeat(usize::from(exponent.unsigned_abs()) - 1)).parse().ok(),
    });
    if let Some((digits, power)) = digits.parse::<Decimal>().ok().zip(power) {
        let exact = &digits * &power;
        let rounded = if exact.decimal_places() > 18 { exact.round(18) } else { exact.clone() };
        if rounded != exact {
            let stated = rewrite.tree.copy(number);
            rewrite.keep_with(camera, stated);
        }
        rewrite.tree[number].text = rewrite.text(rounded.normalized());
    }
    Ok(())
}

/// 3.0 can show only characteristic nominals, datums and notes.
fn has_no_place(rewrite: &mut Rewrite<'_>, display: Item) -> bool {
    const SHOWN: [&str; 5] = [
        "Characteristics/CharacteristicNominals",
        "DatumDefinitions",
        "DatumTargetDefinitions",
        "Product/NoteSet",
        "Product/NoteFlagSet",
    ];
    const OTHERS: [&str; 5] = [
        "DatumReferenceFrames",
        "Features/FeatureNominals",
        "Features/FeatureItems",
        "Characteristics/CharacteristicItems",
        "Characteristics/CharacteristicDefinitions",
    ];
    let Some(reference) = rewrite.tree.find(display, "Reference/Id") else { return false };
    let mut is_in = |lists: [&'static str; 5]| lists.into_iter().any(|list| rewrite.target(reference, list).is_some());
    !is_in(SHOWN) && is_in(OTHERS)
}

fn needs_display(rewrite: &mut Rewrite<'_>, set: Item, _: Item) -> Step {
    let list = rewrite.tree.find(set, "PMIDisplaySet");
    let displays: Vec<Item> = list.into_iter().flat_map(|list| rewrite.tree.children(list)).collect();
    if !displays.is_empty() && displays.into_iter().all(|display| has_no_place(rewrite, display)) {
        rewrite.keep(set);
    }
    Ok(())
}

fn display(rewrite: &mut Rewrite<'_>, _: Item, display: Item) -> Step {
    if has_no_place(rewrite, display) {
        rewrite.keep(display);
    }
    Ok(())
}

/// Its normal is now that of an annotation view, which all displays in parallel planes share.
fn annotation_plane(rewrite: &mut Rewrite<'_>, _: Item, plane: Item) -> Step {
    let Some([origin, normal, direction]) = (|| {
        let [origin, normal, direction] = ["Point", "Normal", "Direction"].map(|name| rewrite.tree.find(plane, name));
        Some([origin?, normal?, direction?])
    })() else {
        return Ok(());
    };
    rewrite.tree.put(plane, "Origin", origin);
    for attribute in rewrite.tree.attributes(plane).collect::<Vec<_>>() {
        let name = rewrite.tree[attribute].name;
        if rewrite.tree.attributes(origin).any(|own| rewrite.tree[own].name == name) {
            rewrite.keep(attribute);
        } else {
            rewrite.tree.append(origin, attribute);
        }
    }
    let view = rewrite.element(plane);
    rewrite.tree.append(view, normal);
    rewrite.tree.append(view, direction);
    let id = rewrite.define_once("Product/ViewSet/AnnotationViewSet/AnnotationView", view);
    rewrite.tree.add(plane, "AnnotationViewId/Id", id);
    Ok(())
}
