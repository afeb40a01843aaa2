//! Upgrading 2.0 and 2.1 to 3.0.

mod differences;
mod instances;
mod meaning;
mod samples;

use std::collections::HashSet;

/// Each number in a document's texts and attributes, other than counts, with whether it is in `UserDataXML`.
fn numbers(xml: &str) -> Vec<(u64, bool)> {
    let document = roxmltree::Document::parse(xml).unwrap();
    let mut found = Vec::new();
    for node in document.descendants() {
        let is_aside = node.ancestors().any(|around| around.has_tag_name("UserDataXML"));
        let attributes = node.attributes().filter(|one| !["N", "n", "count", "idMax"].contains(&one.name()));
        let texts = attributes.map(|attribute| attribute.value()).chain(node.text().filter(|_| node.is_text()));
        let values = texts.flat_map(str::split_whitespace).filter_map(|word| word.parse::<f64>().ok());
        found.extend(values.map(|value| (value.to_bits(), is_aside)));
    }
    found
}

fn lost_numbers(old: &str, new: &str) -> Vec<f64> {
    let kept: HashSet<u64> = numbers(new).into_iter().map(|(number, _)| number).collect();
    numbers(old)
        .into_iter()
        .filter(|(number, _)| !kept.contains(number))
        .map(|(bits, _)| f64::from_bits(bits))
        .collect()
}
