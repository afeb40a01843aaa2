//! Plain values at a path of XSD names.

use qif_model::{Node, QpId};

/// The text at a path, unless it is blank.
pub(crate) fn text(node: Node<'_>, path: &str) -> Option<String> {
    node.find(path)?.text().map(|text| text.trim().to_owned()).filter(|text| !text.is_empty())
}

/// The same for a name that is shown wherever something refers to its owner.
pub(crate) fn label(node: Node<'_>, path: &str) -> Option<String> {
    let Some(whole) = node.find(path)?.get::<String>() else { return text(node, path) };
    Some(clipped(whole).trim().to_owned()).filter(|label| !label.is_empty())
}

/// A name or a status, cut to a length that no real one has.
pub(crate) fn clipped(text: &str) -> String {
    const LONGEST: usize = 500;
    text.char_indices().nth(LONGEST).map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

/// The text of an element that is a choice between an enumeration and free text.
pub(crate) fn chosen(node: Node<'_>, path: &str) -> Option<String> {
    node.find(path)?.children().next()?.text()
}

pub(crate) fn is_set(node: Node<'_>, path: &str) -> bool {
    node.find(path).and_then(Node::get) == Some(&true)
}

/// A document's own QPId, which 2.0 keeps in its version.
pub(crate) fn qp_id(root: Node<'_>) -> Option<QpId> {
    ["QPId", "Version/ThisInstanceQPId"].iter().find_map(|path| root.find(path)?.get().copied())
}

/// By their `SequenceNumber`. Those without one come last, in the order that they had.
pub(crate) fn in_sequence<'d>(items: impl Iterator<Item = Node<'d>>) -> Vec<Node<'d>> {
    let number = |item: &Node<'_>| item.child("SequenceNumber")?.decimal()?.to_i64();
    let mut items: Vec<_> = items.collect();
    items.sort_by_cached_key(|item| number(item).unwrap_or(i64::MAX));
    items
}
