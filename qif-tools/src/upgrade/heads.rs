//! 2.0 lets the head of a substitution group stand for a member, with `xsi:type`. In 3.0 most heads are abstract, and
//! the rules go by the members' names.

use std::sync::OnceLock;

use foldhash::{HashMap, HashSet};
use qif_runtime::rewriting::Outline;

use super::layout::old_type_named;
use super::tree::{Kind, Tree};

/// By the name of a head and of a type, the member that has the type.
fn members() -> HashMap<(&'static str, &'static str), &'static str> {
    let mut pending: Vec<Outline> = old_type_named("QIFDocumentType").into_iter().collect();
    let (mut members, mut seen) = (HashMap::default(), HashSet::default());
    while let Some(owner) = pending.pop() {
        let children = owner.children();
        pending.extend(children.iter().map(|(_, outline, _)| *outline).filter(|outline| seen.insert(*outline)));
        for (head, base, head_rank) in &children {
            let Some(base) = base.lineage().next() else { continue };
            // The tables do not tell a group from a choice, but the members of a repeated one have the same rank.
            for (member, outline, _) in
                children.iter().filter(|(.., rank)| rank == head_rank || base.ends_with("BaseType"))
            {
                if outline.lineage().skip(1).any(|name| name == base) {
                    members.extend(outline.lineage().next().map(|own| ((*head, own), *member)));
                }
            }
        }
    }
    members
}

/// Gives each such element the name of its member.
pub(super) fn replace(tree: &mut Tree<'_>) {
    static MEMBERS: OnceLock<HashMap<(&str, &str), &str>> = OnceLock::new();
    for stated in tree.items() {
        let is_type = tree[stated].kind == Kind::Attribute && tree[stated].name == "xsi:type";
        let Some(element) = tree.parent(stated).filter(|_| is_type) else { continue };
        let (head, own) = (tree[element].name, tree[stated].text);
        // A type that 2.1 has added is named as its element is.
        let added = || own.strip_suffix("Type").filter(|stem| stem.ends_with(head) && old_type_named(own).is_none());
        let known = MEMBERS.get_or_init(members);
        let is_head = || known.keys().any(|(known, _)| *known == head);
        if let Some(member) = known.get(&(head, own)).copied().or_else(|| added().filter(|_| is_head())) {
            tree[element].name = member;
            tree.remove(stated);
        }
    }
}
