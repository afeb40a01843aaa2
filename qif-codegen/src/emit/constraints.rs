//! Identity constraints, as the text that the runtime's `Constraints` reads.

use std::collections::BTreeMap;

use crate::api::Api;
use crate::graph::{Constraint, local, split};

/// The static for an element's constraints, named for the first, whose name no other has.
pub(super) fn constraints_static(first: &Constraint) -> String {
    let spelled = |letter: char| {
        if letter.is_ascii_alphanumeric() { letter.to_string() } else { format!("_{:x}_", u32::from(letter)) }
    };
    format!("with_{}_{}", split(&first.name).0, local(&first.name).chars().map(spelled).collect::<String>())
}

fn statement(Constraint { name, is_key, refers, fields, selector }: &Constraint) -> String {
    let name = local(name);
    let head = match (refers, is_key) {
        (Some(key), _) => format!("keyref {name} {}", local(key)),
        (None, true) => format!("key {name}"),
        (None, false) => format!("unique {name}"),
    };
    let head = format!("{head} ({})", fields.join(" "));
    let paths: String = selector.iter().map(|path| format!("\n        {}", path.escape_debug())).collect();
    format!("    {}{paths};\n", head.escape_debug())
}

pub(super) fn constraints(api: &Api) -> String {
    let lists: BTreeMap<_, _> = api
        .declarations()
        .filter_map(|member| Some((constraints_static(member.constraints.first()?), &member.constraints)))
        .collect();
    let declaration = |(name, list): (String, &Vec<Constraint>)| {
        let sorted: BTreeMap<_, _> = list.iter().map(|constraint| (local(&constraint.name), constraint)).collect();
        let text: String = sorted.into_values().map(statement).collect();
        format!("\npub(crate) static {name}: t::Constraints = t::Constraints::new(NAMESPACES, \"\n{text}\");\n")
    };
    lists.into_iter().map(declaration).collect()
}
