//! The schema graph to the Rust API.

mod abilities;
mod complex;
mod content;
mod holding;
mod methods;
mod names;
mod references;
mod roles;
mod simple;
mod substitution;

use std::collections::{BTreeMap, BTreeSet};

use crate::api::{Api, Body, Item, Module, Origin, Release, naming};
use crate::graph::{Graph, Name, Substitutions, is_anonymous, local, split};
use crate::profile::Profile;
use crate::{Error, Result, builtin};

struct Lowering<'g> {
    graph: &'g Graph,
    profile: &'g Profile,
    /// Rust names that were asked for, by XSD name, and those of them that have been used.
    renames: BTreeMap<String, String>,
    used_renames: BTreeSet<String>,
    api: Api,
    /// The global elements that can be a document's root.
    documents: Vec<&'g Name>,
    substitutions: Substitutions<'g>,
    /// Complex types from which a named type is derived.
    bases: BTreeSet<&'g str>,
    /// The types whose Rust name was asked for.
    asked: BTreeSet<String>,
    /// By file and prefix.
    modules: BTreeMap<(String, String), String>,
}

/// Also gives the renames that match nothing, which only those in `optional` may.
pub(crate) fn lower(
    graph: &Graph,
    renames: &BTreeMap<String, String>,
    optional: &[&str],
) -> Result<(Api, Vec<String>)> {
    let profile = Profile::of(graph)?;
    let mut lowering = Lowering::new(graph, &profile, renames);
    for name in graph.simple_types.keys() {
        lowering.simple_type(name)?;
    }
    for name in graph.complex_types.keys() {
        lowering.complex_type(name)?;
    }
    for element in graph.elements.values() {
        let member = lowering.element(element)?;
        lowering.api.elements.push(member);
    }
    for attribute in graph.attributes.values() {
        let member = lowering.attribute(attribute)?;
        lowering.api.attributes.push(member);
    }
    lowering.api.elements.sort_by(|a, b| (a.local(), &a.xsd).cmp(&(b.local(), &b.xsd)));
    lowering.settle_type_names()?;
    let unmatched: Vec<String> =
        renames.keys().filter(|name| !lowering.used_renames.contains(*name)).cloned().collect();
    if let Some(xsd) = unmatched.iter().find(|xsd| !optional.contains(&xsd.as_str())) {
        return Err(Error::new(format!("there is no {xsd} to rename; expected Type, Type/Child or Type/@attribute")));
    }
    let documents = lowering.documents;
    let mut api = lowering.api;
    roles::assign(&mut api, &profile);
    holding::settle(&mut api);
    abilities::assign(&mut api, &profile, &documents);
    methods::add(&mut api);
    references::add(&mut api, &profile);
    Ok((api, unmatched))
}

impl<'g> Lowering<'g> {
    fn new(graph: &'g Graph, profile: &'g Profile, renames: &BTreeMap<String, String>) -> Self {
        let named = graph.complex_types.keys().filter(|name| !is_anonymous(name));
        let bases = named.flat_map(|name| graph.lineage(name).skip(1)).map(|(base, _)| &**base).collect();
        let documents = documents(graph, profile);
        let main = documents.first().map_or(&*graph.target, |name| split(name).0).to_owned();
        let release = documents.first().and_then(|name| {
            let attributes = graph.attributes_of(&graph.elements[*name].ty);
            let value =
                attributes.iter().find(|attribute| attribute.name == profile.version_attribute)?.fixed.clone()?;
            let name = value.strip_suffix(".0").filter(|short| short.contains('.')).unwrap_or(&value).to_owned();
            Some(Release { name, attribute: profile.version_attribute.clone(), value })
        });
        let mut names = graph
            .all_elements()
            .into_iter()
            .map(|element| &element.name)
            .chain(graph.complex_types.keys())
            .chain(graph.simple_types.keys());
        // A name in no namespace cannot be written, as a tag or as a value, where a default namespace holds.
        let needs_prefixes = !graph.namespaces.is_empty()
            && (names.any(|name| split(name).0.is_empty())
                || graph.used_types().any(|ty| builtin::is_qualified_name(ty)));
        Self {
            graph,
            profile,
            renames: profile.names.clone().into_iter().chain(renames.clone()).collect(),
            used_renames: BTreeSet::new(),
            api: Api { namespaces: graph.namespaces.clone(), main, release, needs_prefixes, ..Api::default() },
            documents,
            substitutions: Substitutions::of(graph),
            bases,
            asked: BTreeSet::new(),
            modules: BTreeMap::new(),
        }
    }

    fn module(&mut self, file: &str, name: &str) -> String {
        let prefix = split(name).0;
        let is_flat = prefix == self.api.main;
        let known = self.modules.entry((file.to_owned(), prefix.to_owned())).or_insert_with(|| {
            // One file can be included into several namespaces.
            let files = self
                .graph
                .simple_types
                .iter()
                .map(|(name, ty)| (name, &ty.file))
                .chain(self.graph.complex_types.iter().map(|(name, ty)| (name, &ty.file)));
            let is_shared = !is_flat && files.into_iter().any(|(other, of)| of == file && split(other).0 != prefix);
            let mut module = naming::module(&if is_shared { format!("{prefix}_{file}") } else { file.to_owned() });
            while self.api.modules.contains_key(&module) {
                module.push_str("_xsd");
            }
            self.api.modules.insert(module.clone(), Module { file: file.to_owned(), is_flat });
            module
        });
        known.clone()
    }

    /// An item with nothing in it yet.
    fn item(&mut self, xsd: &Name, file: &str, origin: Origin, stem: String) -> Item {
        let renamed = if origin <= Origin::AnonymousType { self.renamed(xsd) } else { self.renamed(&stem) };
        self.asked.extend(renamed.is_some().then(|| xsd.clone()));
        let mut flags = BTreeSet::new();
        flags.extend((origin != Origin::NamedType).then(|| "ANONYMOUS".to_owned()));
        flags.extend(matches!(origin, Origin::ModelGroup | Origin::SubstitutionGroup).then(|| "GROUP".to_owned()));
        Item {
            rust: renamed.unwrap_or_else(|| naming::type_name(stem)),
            module: self.module(file, xsd),
            xsd: xsd.clone(),
            origin,
            flags,
            roles: BTreeSet::new(),
            care: None,
            base: None,
            body: Body::Struct(Vec::new()),
            methods: Vec::new(),
            abilities: Vec::new(),
            prose: String::new(),
        }
    }
}

/// The profile's document element. Without one, each global element of the target namespace that is
/// the only one of its complex type.
fn documents<'g>(graph: &'g Graph, profile: &Profile) -> Vec<&'g Name> {
    let is_concrete = |name: &&Name| {
        let element = &graph.elements[*name];
        !element.is_abstract
            && !element.nillable
            && graph.complex_types.get(&element.ty).is_some_and(|ty| !ty.is_abstract)
    };
    let mut candidates: Vec<&Name> = graph.elements.keys().filter(is_concrete).collect();
    candidates.sort_by_key(|name| split(name).0 != graph.target);
    if let Some(document) = candidates.iter().find(|name| local(name) == profile.document) {
        return vec![document];
    }
    let mut uses: BTreeMap<&Name, usize> = BTreeMap::new();
    graph.elements.values().for_each(|element| *uses.entry(&element.ty).or_default() += 1);
    candidates.retain(|name| split(name).0 == graph.target && uses[&graph.elements[*name].ty] == 1);
    candidates
}
