//! What can be settled only once every file is read.

use std::collections::BTreeSet;

use super::{Parsed, Place};
use crate::graph::{
    ANY_SIMPLE_TYPE, ANY_TYPE, Attributes, Name, ORIGINAL, Particle, Prefixes, Space, Subject, Term, local,
};

impl Parsed {
    /// Settles what depends on other components, and checks the whole.
    pub(super) fn resolve(&mut self) -> Result<(), (Option<Place>, String)> {
        let is_known = |(space, name): &Subject| {
            self.definitions.contains_key(&(*space, name.clone()))
                || (*space == Space::Type && self.graph.is_type(name))
        };
        if let Some(((space, name), place)) = self.references.iter().find(|(subject, _)| !is_known(subject)) {
            let shown = if let Some((redefined, _)) = name.split_once(ORIGINAL) {
                format!("{} to redefine", local(redefined))
            } else if name.starts_with("xs:") {
                format!("{name} of XSD 1.0")
            } else {
                format!("{} in the namespace {:?}", local(name), self.graph.uri(name))
            };
            let namesake = self.definitions.keys().find(|(_, other)| local(other) == local(name));
            let hint =
                namesake.map(|(space, other)| format!("; the {space} of that name is in {:?}", self.graph.uri(other)));
            let is_built_in = !name.starts_with("xs:") && self.graph.is_type(&format!("xs:{}", local(name)));
            let hint = hint.or(is_built_in.then(|| "; XSD's own type needs its prefix".to_owned()));
            return Err((
                Some(*place),
                format!("there is no {space} {shown}{} [src-resolve]", hint.unwrap_or_default()),
            ));
        }
        let (definitions, simple) =
            (self.definitions.clone(), BTreeSet::from_iter(self.graph.simple_types.keys().cloned()));
        let placed = |(subject, message): (Subject, String)| {
            let rule = match subject.0 {
                Space::Type if simple.contains(&subject.1) => "st-props-correct",
                Space::Type => "ct-props-correct",
                Space::Element => "e-props-correct",
                Space::Attribute => "a-props-correct",
                Space::Group => "mg-props-correct",
                Space::AttributeGroup => "ag-props-correct",
                Space::Constraint => "c-props-correct",
            };
            (definitions.get(&subject).copied(), format!("{message} [{rule}]"))
        };
        self.graph.check_cycles().map_err(placed)?;
        self.simple_contents.sort_by_key(|name| self.graph.lineage(name).count());
        for name in std::mem::take(&mut self.simple_contents) {
            self.resolve_text(&name).map_err(|message| placed(((Space::Type, name), message)))?;
        }
        self.resolve_declarations();
        self.graph.check().map_err(placed)?;
        self.keep_needed_prefixes();
        Ok(())
    }

    fn resolve_text(&mut self, name: &Name) -> Result<(), String> {
        let graph = &mut self.graph;
        let Some((base, ty)) = graph.complex_types.get(name).and_then(|ty| Some((ty.base()?.clone(), ty.clone())))
        else {
            return Ok(());
        };
        let inherited = graph.text_of(&base).cloned();
        let lacks_text = || format!("{} has simple content, and its base {} has none", local(name), local(&base));
        if ty.extends.is_some() && graph.is_simple(&base) {
            graph.complex_types.entry(name.clone()).and_modify(|ty| ty.text = ty.extends.take());
        } else if let Some(text) =
            ty.text.and_then(|text| graph.simple_types.get_mut(&text)).filter(|text| text.restricts.is_none())
        {
            text.restricts = Some(inherited.ok_or_else(lacks_text)?);
        } else if ty.extends.is_some() {
            inherited.ok_or_else(lacks_text)?;
        }
        Ok(())
    }

    /// Gives a substitute without a type that of its head, and an attribute reference its declaration.
    fn resolve_declarations(&mut self) {
        let graph = &mut self.graph;
        let untyped: Vec<Name> =
            graph.elements.iter().filter(|(_, element)| element.ty.is_empty()).map(|(name, _)| name.clone()).collect();
        for name in untyped {
            let mut heads = std::iter::successors(graph.elements.get(&name), |element| {
                graph.elements.get(element.substitutes.as_ref()?)
            });
            let ty = heads.find(|head| !head.ty.is_empty()).map_or(ANY_TYPE.to_owned(), |head| head.ty.clone());
            graph.elements.entry(name).and_modify(|element| element.ty = ty);
        }
        let lists = graph
            .complex_types
            .values_mut()
            .map(|ty| &mut ty.attributes)
            .chain(graph.attribute_groups.values_mut().map(|group| &mut group.attributes));
        for attribute in lists.flat_map(|Attributes { uses, .. }| uses).filter(|attribute| attribute.ty.is_empty()) {
            let declared = graph.attributes.get(&attribute.name).cloned().unwrap_or_default();
            attribute.ty = if declared.ty.is_empty() { ANY_SIMPLE_TYPE.to_owned() } else { declared.ty };
            if attribute.fixed.is_none() && (attribute.default.is_none() || declared.fixed.is_some()) {
                attribute.prefixes = declared.prefixes;
            }
            attribute.fixed = attribute.fixed.take().or(declared.fixed);
            attribute.default = attribute.default.take().or(declared.default).filter(|_| attribute.fixed.is_none());
        }
    }

    /// Most literals are no qualified names.
    fn keep_needed_prefixes(&mut self) {
        fn within(particle: &mut Particle, visit: &mut dyn FnMut(&Name, &mut Prefixes)) {
            match &mut particle.term {
                Term::Element(element) => visit(&element.ty, &mut element.prefixes),
                Term::Sequence(parts) | Term::Choice(parts) | Term::All(parts) => {
                    parts.iter_mut().for_each(|part| within(part, visit));
                }
                _ => {}
            }
        }
        let graph = &mut self.graph;
        let types: BTreeSet<&Name> = graph.used_types().chain(graph.simple_types.keys()).collect();
        let with_names: BTreeSet<Name> = types.into_iter().filter(|ty| graph.has_names(ty)).cloned().collect();
        let mut prune = |ty: &Name, prefixes: &mut Prefixes| prefixes.retain(|_, _| with_names.contains(ty));
        graph.simple_types.iter_mut().for_each(|(name, ty)| ty.prefixes.retain(|_| with_names.contains(name)));
        graph.elements.values_mut().for_each(|element| prune(&element.ty, &mut element.prefixes));
        let particles = graph.complex_types.values_mut().filter_map(|ty| ty.particle.as_mut());
        particles.chain(graph.groups.values_mut()).for_each(|particle| within(particle, &mut prune));
        let lists = graph.complex_types.values_mut().map(|ty| &mut ty.attributes);
        let lists = lists.chain(graph.attribute_groups.values_mut().map(|group| &mut group.attributes));
        for attribute in lists.flat_map(|list| &mut list.uses).chain(graph.attributes.values_mut()) {
            prune(&attribute.ty, &mut attribute.prefixes);
        }
    }
}
