//! XSD's own rules for a schema. The other stages can do without them, so a breach is a warning unless it is asked to
//! be an error. Each names the rule as the standard does, with `s4s` for those of the schema for schemas.

mod ambiguity;
mod attributes;
mod declarations;
mod derivation;
mod expressions;
mod facets;
mod markup;
mod particles;

use std::collections::BTreeSet;
use std::path::Path;

use crate::graph::{Graph, Space, Substitutions, Written, shown};
use crate::values::Values;
use crate::xsd::{Place, Schema, sources};
use crate::{Error, Result};

/// A rule's name, and what is wrong.
type Breach = (&'static str, String);

/// Holds the components of a schema against the rules.
struct Checker<'g> {
    schema: &'g Schema,
    graph: &'g Graph,
    values: Values<'g>,
    substitutions: Substitutions<'g>,
    found: BTreeSet<(Option<Place>, Breach)>,
}

/// Every breach, by file and line. A stored graph has no lines, and nothing of what XSD asks of a file's markup.
pub(crate) fn check(schema: &Schema, root: &Path) -> Result<Vec<Error>> {
    let graph = &schema.graph;
    let (values, substitutions) = (Values::of(graph), Substitutions::of(graph));
    let mut checker = Checker { schema, graph, values, substitutions, found: BTreeSet::new() };
    let documents: Vec<_> =
        schema.sources.iter().map(|source| sources::parse_xml(&source.path, &source.text)).collect::<Result<_>>()?;
    for (source, offset, breach) in markup::check(&schema.sources, &documents) {
        checker.found.insert((Some((source, offset)), breach));
    }
    for (name, ty) in &graph.simple_types {
        checker.simple_type(name, ty);
    }
    for (name, ty) in &graph.complex_types {
        checker.complex_type(name, ty);
    }
    checker.groups();
    checker.declarations();
    let placed = |(place, (rule, why)): (Option<Place>, Breach)| match place {
        Some((source, offset)) => schema.sources[source].error(offset, format!("{why} [{rule}]")),
        None => Error::at(root, None, format!("{why} [{rule}]")),
    };
    Ok(checker.found.into_iter().map(placed).collect())
}

impl Checker<'_> {
    fn note(&mut self, written: &Written, name: &str, breaches: impl IntoIterator<Item = Breach>) {
        let noted = breaches.into_iter().map(|(rule, why)| (written.place, (rule, format!("{}: {why}", shown(name)))));
        self.found.extend(noted);
    }

    fn note_global(&mut self, space: Space, name: &str, breaches: impl IntoIterator<Item = Breach>) {
        let place = self.schema.places.get(&(space, name.to_owned())).copied();
        self.note(&Written { place, ..Written::default() }, name, breaches);
    }
}
