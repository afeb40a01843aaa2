//! The changes that one program can meet.
//!
//! Without the compiler's types it goes by names. A program can hold the types that it names and those that its named
//! fields, variants and methods lead to. A change of one of these counts wherever its name is. So it may list too much.

mod flow;
mod output;
mod parts;
mod shape;
mod source;
mod surface;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use self::flow::Flow;
pub use self::output::Impact;
use self::output::{Met, Use};
use self::source::{Form, Mention, Program};
use self::surface::{entries, implied};
use crate::api::{Ability, Api, Key};
use crate::diff::change::{Change, Diff};
use crate::diff::sides::{Sides, xsd_name};
use crate::graph::local;
use crate::{Bindings, Result};

struct Search<'s> {
    sides: &'s Sides<'s>,
    diff: &'s Diff,
    program: &'s Program,
    flow: Flow<'s>,
    by_name: BTreeMap<&'s str, Vec<&'s Mention>>,
    /// The old types by their Rust names, and by the other names that the program gives them.
    types: BTreeMap<&'s str, Vec<&'s Key>>,
    /// Each type that the program can hold, with the mentions that give it one.
    held: BTreeMap<&'s Key, Vec<&'s Mention>>,
    met: BTreeMap<(String, &'static str, String), Met>,
}

pub(crate) fn search(old: &Bindings, new: &Bindings, root: &Path) -> Result<Impact> {
    let (program, sides) = (Program::read(root)?, Sides::of(&old.api, &new.api));
    let diff = crate::diff::compare(&sides, crate::data::compare(old, new));
    let (mut by_name, mut types): (BTreeMap<&str, Vec<_>>, BTreeMap<&str, Vec<_>>) = Default::default();
    program.mentions.iter().for_each(|mention| by_name.entry(&mention.name).or_default().push(mention));
    old.api.items.iter().for_each(|(key, item)| types.entry(&item.rust).or_default().push(key));
    // An alias may be of one that comes later.
    for (alias, name) in program.aliases.iter().chain(program.aliases.iter().rev()) {
        let meant = types.get(&**name).cloned().unwrap_or_default();
        let known = types.entry(alias).or_default();
        known.extend(meant.iter().filter(|key| !known.contains(key)).collect::<Vec<_>>());
    }
    types.retain(|_, keys| !keys.is_empty());
    let flow = Flow::of(&program, &|name| types.contains_key(name));
    let (held, met) = Default::default();
    let mut search = Search { sides: &sides, diff: &diff, program: &program, flow, by_name, types, held, met };
    search.find_held();
    for key in search.held.keys().copied().collect::<Vec<_>>() {
        search.name(key);
        if let Some(successor) = sides.successors.get(key) {
            search.parts(key, successor);
            search.shape(key, successor);
        }
    }
    search.surroundings();
    Ok(Impact::new(search.met.into_values().collect(), diff.data.verdict))
}

impl<'s> Search<'s> {
    fn named(&self, name: &str) -> impl Iterator<Item = &'s Mention> + use<'s, '_> {
        self.by_name.get(name).into_iter().flatten().copied().filter(|mention| mention.form != Form::Text)
    }

    /// Where the source may mean this part of a value of this type.
    fn of_part(&self, key: &str, name: &str, is_variant: bool) -> Vec<&'s Mention> {
        let is_own = |qualifier: &String| {
            self.types.get(&**qualifier).is_some_and(|keys| {
                keys.iter().any(|named| self.sides.old.resolved(named) == self.sides.old.resolved(key))
            })
        };
        let may_mean = |mention: &&Mention| match (mention.form, &mention.qualifier) {
            (Form::Member, _) => !is_variant,
            (Form::Path, Some(qualifier)) => is_own(qualifier),
            (Form::Path, None) => is_variant && self.program.globs.iter().any(is_own),
            _ => true,
        };
        self.named(name).filter(may_mean).collect()
    }

    fn find_held(&mut self) {
        let old = self.sides.old;
        let documents = old
            .items
            .iter()
            .filter(|(_, item)| item.abilities.iter().any(|ability| matches!(ability, Ability::Document(_))));
        let mut pending: Vec<(&Key, Vec<&Mention>)> = documents.map(|(key, _)| (key, Vec::new())).collect();
        for (name, keys) in &self.types {
            // `Owner::Name` is a variant.
            let is_type = |mention: &&Mention| {
                mention.form != Form::Member
                    && !mention.qualifier.as_ref().is_some_and(|owner| owner.starts_with(char::is_uppercase))
            };
            let mentions: Vec<_> = self.named(name).filter(is_type).collect();
            pending.extend(keys.iter().filter(|_| !mentions.is_empty()).map(|key| (*key, mentions.clone())));
        }
        while let Some((key, mut mentions)) = pending.pop() {
            let is_new = !self.held.contains_key(key);
            if !old.items.contains_key(key) {
                continue;
            }
            let known = self.held.entry(key).or_default();
            mentions.retain(|mention| !known.iter().any(|other| std::ptr::eq(*other, *mention)));
            known.extend(&mentions);
            if is_new || !mentions.is_empty() {
                pending.extend(implied(old, key).into_iter().map(|inner| (inner, mentions.clone())));
            }
            for ((name, _), entry) in if is_new { entries(old, key, &|_| String::new()) } else { BTreeMap::new() } {
                let mentions = self.of_part(key, name, entry.is_variant);
                pending.extend(
                    entry.leads_to.into_iter().filter(|_| !mentions.is_empty()).map(|ty| (ty, mentions.clone())),
                );
            }
        }
    }

    /// The change of the diff at this path that has one of these rules, or any that breaks.
    fn told(&self, paths: &[String], rules: &[&str]) -> Option<&'s Change> {
        let is_it = |change: &&Change| {
            paths.contains(&change.rust_path)
                && if rules.is_empty() { change.breaking } else { rules.contains(&change.rule) }
        };
        self.diff.changes.iter().find(is_it)
    }

    /// A change that the diff tells at another type, or as a part of another change.
    fn untold(&self, key: &str, part: &str, rule: &'static str, old: String, new: Option<String>) -> Change {
        let (api, item) = (self.sides.old, &self.sides.old.items[key]);
        let rust_path = [api.path(key), part.to_owned()].join(if part.is_empty() { "" } else { "::" });
        let (xsd_path, file) = (xsd_name(api, &item.xsd), api.modules[&item.module].file.clone());
        Change { rule, breaking: true, rust_path, xsd_path, old: Some(old), new, file, hint: None }
    }

    /// `flows` says that a value's type has changed, so that the fault may show wherever the value goes.
    fn note(&mut self, change: &Change, instead: String, places: &[(usize, usize)], flows: bool) {
        if places.is_empty() {
            return;
        }
        let place = |statement: usize, line: usize| Use {
            file: self.program.files[self.program.statements[statement].file].display().to_string(),
            line,
        };
        let met = self.met.entry((change.rust_path.clone(), change.rule, instead.clone()));
        let met =
            met.or_insert(Met { change: change.clone(), instead, uses: BTreeSet::new(), reaches: BTreeSet::new() });
        met.uses.extend(places.iter().map(|(statement, line)| place(*statement, *line)));
        for statement in self.flow.from(places.iter().filter(|_| flows).map(|(statement, _)| *statement)) {
            met.reaches.extend(self.program.statements[statement].lines.iter().map(|line| place(statement, *line)));
        }
        met.reaches.retain(|place| !met.uses.contains(place));
    }

    /// A type that is gone, renamed or moved, where the source names it.
    fn name(&mut self, key: &'s Key) {
        let (old, item) = (self.sides.old, &self.sides.old.items[key]);
        let own: Vec<&Mention> = self.held[key]
            .iter()
            .copied()
            .filter(|mention| mention.name == item.rust && mention.form != Form::Member)
            .collect();
        let own: Vec<&Mention> = own
            .into_iter()
            .filter(|mention| !mention.qualifier.as_ref().is_some_and(|owner| owner.starts_with(char::is_uppercase)))
            .collect();
        if let Some(change) = self.told(&[old.path(key)], &["type-removed", "type-renamed"]) {
            let instead =
                change.new.as_ref().map_or_else(|| gone(change.hint.as_deref()), |new| format!("Write `{new}`."));
            // Whatever stands in for a type that is gone may lack any part of it.
            let is_gone = change.new.is_none();
            self.note(change, instead, &places(if is_gone { &self.held[key] } else { &own }), is_gone);
        } else if let Some(change) = self.told(&[old.path(key)], &["type-moved"]) {
            let is_by_module = |mention: &&Mention| {
                mention.qualifier.as_ref() == Some(&item.module) || self.program.globs.contains(&item.module)
            };
            let instead = format!("Import it from the root, or from `{}`.", change.new.as_deref().unwrap_or_default());
            self.note(change, instead, &places(&own.into_iter().filter(is_by_module).collect::<Vec<_>>()), false);
        }
    }

    /// Modules, and the XSD names in strings.
    fn surroundings(&mut self) {
        let Sides { old, new, .. } = *self.sides;
        let whole = |rule, path: &str, new: Option<String>| {
            let (rust_path, xsd_path, file) = (path.to_owned(), String::new(), "the schema as a whole".to_owned());
            Change { rule, breaking: true, rust_path, xsd_path, old: Some(path.to_owned()), new, file, hint: None }
        };
        let qualifiers: BTreeSet<&String> = self
            .program
            .mentions
            .iter()
            .filter_map(|mention| mention.qualifier.as_ref())
            .chain(&self.program.globs)
            .collect();
        for module in old.modules.keys().filter(|module| !new.modules.contains_key(*module)) {
            let own = self.named(module).filter(|mention| {
                mention.form != Form::Member && (qualifiers.contains(module) || mention.qualifier.is_some())
            });
            self.note(
                &whole("type-moved", module, None),
                "The module is gone; import from the root.".to_owned(),
                &places(&own.collect::<Vec<_>>()),
                false,
            );
        }
        if let Some((was, is)) = old.release.as_ref().zip(new.release.as_ref()).filter(|(was, is)| was.name != is.name)
        {
            for start in ["v", "V"] {
                let [was, is] = [was, is].map(|release| format!("{start}{}", release.name.replace('.', "_")));
                let places = places(&self.named(&was).collect::<Vec<_>>());
                self.note(
                    &whole("namespace-changed", &was, Some(is.clone())),
                    format!("Write `{is}`."),
                    &places,
                    start == "V",
                );
            }
        }
        let names = |api: &Api| -> BTreeSet<String> {
            let steps = api
                .declarations()
                .filter(|member| !member.xsd.is_empty())
                .flat_map(|member| [member.step(), member.local().to_owned()]);
            steps.chain(api.items.values().map(|item| local(&item.xsd).to_owned())).collect()
        };
        let after = names(new);
        for name in names(old).difference(&after) {
            let texts: Vec<&Mention> = self
                .by_name
                .get(&**name)
                .into_iter()
                .flatten()
                .copied()
                .filter(|mention| mention.form == Form::Text)
                .collect();
            let change = Change { breaking: false, ..whole("xsd-name-changed", &format!("{name:?}"), None) };
            self.note(
                &change,
                "The new schema has no such name, so looking for it still compiles, and finds nothing.".to_owned(),
                &places(&texts),
                false,
            );
        }
    }
}

/// The statement and the line of each.
fn places(mentions: &[&Mention]) -> Vec<(usize, usize)> {
    mentions.iter().map(|mention| (mention.statement, mention.line)).collect()
}

fn gone(hint: Option<&str>) -> String {
    hint.map_or("It is gone. The whole diff has what was added near it.".to_owned(), |hint| {
        format!("It is gone: {hint}.")
    })
}
