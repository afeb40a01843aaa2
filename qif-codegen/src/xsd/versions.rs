//! A schema may mark parts of itself as meant for some versions of XSD only, with attributes such as `vc:minVersion`.

use std::path::Path;

use roxmltree::{Document, Node};

use crate::graph::{ANY_TYPE, XS};
use crate::{Error, builtin};

pub(super) const VERSIONING: &str = "http://www.w3.org/2007/XMLSchema-versioning";

pub(crate) const FACETS: &str = "minExclusive minInclusive maxExclusive maxInclusive totalDigits fractionDigits length \
    minLength maxLength enumeration whiteSpace pattern";

fn is_for_1_0(node: Node<'_, '_>) -> bool {
    let are_all = |names: &str, is_known: fn(&str) -> bool| {
        names.split_whitespace().all(|name| {
            let (prefix, local) = name.split_once(':').map_or((None, name), |(prefix, local)| (Some(prefix), local));
            node.lookup_namespace_uri(prefix) == Some(XS) && is_known(local)
        })
    };
    let is_type = |local: &str| format!("xs:{local}") == ANY_TYPE || builtin::find(&format!("xs:{local}")).is_some();
    let is_facet = |local: &str| FACETS.split(' ').any(|facet| facet == local);
    node.attributes().filter(|attribute| attribute.namespace() == Some(VERSIONING)).all(|attribute| {
        let (value, version) = (attribute.value(), attribute.value().trim().parse::<f64>());
        match attribute.name() {
            "minVersion" => !version.is_ok_and(|least| least > 1.0),
            "maxVersion" => !version.is_ok_and(|first_beyond| first_beyond <= 1.0),
            "typeAvailable" => are_all(value, is_type),
            "typeUnavailable" => !are_all(value, is_type),
            "facetAvailable" => are_all(value, is_facet),
            "facetUnavailable" => !are_all(value, is_facet),
            _ => true,
        }
    })
}

/// The text with spaces for the parts that are for other versions, so that all else keeps its line. A whole
/// schema that says so is still tried: what it has of XSD 1.1 is then an error.
pub(super) fn for_1_0(path: &Path, document: &Document<'_>, left_out: &mut Vec<Error>) -> String {
    let mut text = document.input_text().to_owned();
    let mut pending: Vec<Node<'_, '_>> = document.root_element().children().rev().collect();
    while let Some(node) = pending.pop() {
        if is_for_1_0(node) {
            pending.extend(node.children().rev());
        } else if let Some(part) = text.get(node.range()) {
            let blank: String = part.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect();
            text.replace_range(node.range(), &blank);
            let message = format!("xs:{} is marked as not for XSD 1.0, and is left out", node.tag_name().name());
            left_out.push(Error::at(path, Some(document.text_pos_at(node.range().start).row), message));
        }
    }
    text
}
