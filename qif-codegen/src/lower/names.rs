//! Settles the names of types, fields and variants where several want the same one, or one was asked
//! for. Only the other members of the same type can change a member's name.

use std::collections::{BTreeMap, BTreeSet};

use super::Lowering;
use crate::api::{Api, Item, Key, Kind, Member, Origin, naming};
use crate::graph::{Name, local, shown, split};
use crate::{Error, Result};

/// Who keeps a name that several members want: the generator's own fields, then elements.
fn rank(member: &Member) -> u8 {
    match member.kind {
        Kind::Base | Kind::Text => 0,
        Kind::Element => 1,
        Kind::Group if !member.xsd.is_empty() => 1,
        Kind::Attribute => 2,
        _ => 3,
    }
}

impl Lowering<'_> {
    pub(super) fn name_fields(&mut self, owner: &Name, members: &mut [Member]) -> Result<()> {
        self.disambiguate(owner, members, &naming::lower_name)
    }

    pub(super) fn name_variants(&mut self, owner: &Name, members: &mut [Member]) -> Result<()> {
        self.disambiguate(owner, members, &|words| naming::variant(naming::camel(words)))
    }

    fn disambiguate(&mut self, owner: &Name, members: &mut [Member], finish: &dyn Fn(&str) -> String) -> Result<()> {
        let mut asked = BTreeSet::new();
        for (index, member) in members.iter_mut().enumerate().filter(|(_, member)| !member.xsd.is_empty()) {
            if let Some(name) = self.renamed(&format!("{owner}/{}", member.step())) {
                member.rust = naming::snake(&name);
                asked.insert(index);
            }
        }
        self.tell_spellings_apart(owner, members, &asked, finish);
        let mut order: Vec<usize> = (0..members.len()).collect();
        order.sort_by_key(|index| {
            (
                rank(&members[*index]),
                split(&members[*index].xsd).0 != split(owner).0 && !split(&members[*index].xsd).0.is_empty(),
            )
        });
        let mut named: BTreeMap<String, usize> = BTreeMap::new();
        for index in order {
            let member = &members[index];
            let mut words = member.rust.clone();
            while let Some(first_index) = named.get(&finish(&words)) {
                let first = &members[*first_index];
                let prefix = split(&member.xsd).0;
                words = match member.kind {
                    Kind::Attribute if first.kind != Kind::Attribute => format!("{words}_attribute"),
                    Kind::Element if rank(first) == 0 => format!("{words}_element"),
                    _ if member.xsd == first.xsd || rank(member) == 3 => {
                        let before = index
                            .checked_sub(1)
                            .map(|before| &members[before])
                            .filter(|before| before.is_content() && before.rust != member.rust);
                        before.map_or(format!("other_{words}"), |before| format!("{words}_after_{}", before.rust))
                    }
                    _ if prefix != split(&first.xsd).0 => {
                        format!("{}_{words}", if prefix.is_empty() { "local" } else { prefix })
                    }
                    _ if !asked.contains(&index) && !asked.contains(first_index) => format!("other_{words}"),
                    _ => {
                        let (a, b, owner) = (first.step(), member.step(), shown(owner));
                        let hint = format!(
                            "name one with `--rename {owner}/{b}=other_name` (in a build script, `Builder::rename`)"
                        );
                        return Err(Error::new(format!(
                            "{a} and {b} of {owner} would both be {}; {hint}",
                            finish(&words)
                        )));
                    }
                };
            }
            named.insert(finish(&words), index);
        }
        named.into_iter().for_each(|(name, index)| members[index].rust = name);
        Ok(())
    }

    /// Of names that differ only in what Rust's cannot keep, such as `a-b` and `a_b`, all but one get a word more.
    fn tell_spellings_apart(
        &mut self,
        owner: &Name,
        members: &mut [Member],
        asked: &BTreeSet<usize>,
        finish: &dyn Fn(&str) -> String,
    ) {
        let mut spellings: BTreeMap<_, BTreeSet<Name>> = BTreeMap::new();
        let likeness = |member: &Member| (rank(member), split(&member.xsd).0.to_owned(), finish(&member.rust));
        let is_open = |index: usize, member: &Member| matches!(rank(member), 1 | 2) && !asked.contains(&index);
        for (_, member) in members.iter().enumerate().filter(|(index, member)| is_open(*index, member)) {
            spellings.entry(likeness(member)).or_default().insert(member.xsd.clone());
        }
        let mut taken: BTreeSet<String> = members.iter().map(|member| finish(&member.rust)).collect();
        let owner = shown(owner);
        for (alike, names) in spellings {
            let Some(first) = names.first() else { continue };
            for name in names.iter().skip(1) {
                let is_it = |index: usize, member: &Member| {
                    is_open(index, member) && member.xsd == *name && likeness(member) == alike
                };
                let mut same: Vec<_> =
                    members.iter_mut().enumerate().filter(|(index, member)| is_it(*index, member)).collect();
                let Some((usual, step)) = same.first().map(|(_, member)| (member.rust.clone(), member.step())) else {
                    continue;
                };
                let mut candidates = naming::distinctions(local(name)).map(|word| format!("{usual}_{word}"));
                let words = candidates.find(|words| taken.insert(finish(words))).unwrap_or(usual);
                same.iter_mut().for_each(|(_, member)| member.rust.clone_from(&words));
                self.api.warnings.push(format!(
                    "{} and {} of {owner} would both be {}; the second is {}, unless you name it with \
                     `--rename {owner}/{step}=other_name` (in a build script, `Builder::rename`)",
                    local(first),
                    local(name),
                    alike.2,
                    finish(&words)
                ));
            }
        }
    }

    /// The Rust name that was asked for, by a name with or without its prefix.
    pub(super) fn renamed(&mut self, name: &str) -> Option<String> {
        let spellings = [name, local(name), shown(name)];
        let (xsd, rust) = spellings.iter().find_map(|spelling| self.renames.get_key_value(*spelling))?;
        self.used_renames.insert(xsd.clone());
        Some(rust.clone())
    }

    /// Of types that want one Rust name, one that the schema names comes before one that the generator made up. The others
    /// give way with a warning, so that a valid schema needs no help. Only a name that was asked for is never changed.
    pub(super) fn settle_type_names(&mut self) -> Result<()> {
        let Api { items, modules, warnings, .. } = &mut self.api;
        let mut order: Vec<Key> = items.keys().cloned().collect();
        let is_spelled_otherwise = |item: &Item| {
            let xsd = local(&item.xsd);
            item.origin == Origin::NamedType && xsd.strip_suffix("Type").unwrap_or(xsd) != item.rust
        };
        order.sort_by_key(|key| (items[key].origin, is_spelled_otherwise(&items[key])));
        let scope_of = |item: &Item| if modules[&item.module].is_flat { String::new() } else { item.module.clone() };
        let wanted: BTreeSet<_> = items.values().map(|item| (scope_of(item), item.rust.clone())).collect();
        let asked: BTreeSet<_> = items
            .values()
            .filter(|item| self.asked.contains(&item.xsd) && item.origin == Origin::NamedType)
            .map(|item| (scope_of(item), item.rust.clone()))
            .collect();
        let mut taken: BTreeMap<(String, String), String> = BTreeMap::new();
        for key in order {
            let Some(item) = items.get_mut(&key) else { continue };
            let module = &modules[&item.module];
            let scope = scope_of(item);
            let source = format!("{} in {}", describe(item), module.file);
            if !item.rust.starts_with(|first: char| first.is_ascii_uppercase())
                || !item.rust.chars().all(|letter| letter.is_ascii_alphanumeric())
            {
                return Err(Error::new(format!("{:?} is no name for {source}; expected UpperCamelCase", item.rust)));
            }
            while let Some(first) = taken.get(&(scope.clone(), item.rust.clone())) {
                let clash = format!("{first} and {source} would both be {}", item.rust);
                if item.origin != Origin::NamedType {
                    item.rust += if item.origin == Origin::AnonymousType { "Content" } else { "Group" };
                    warnings.push(format!("{clash}; the second is {}", item.rust));
                    continue;
                }
                let xsd = local(&item.xsd);
                let hint = format!("`--rename {xsd}=OtherName` (in a build script, `Builder::rename`)");
                if asked.contains(&(scope.clone(), item.rust.clone())) {
                    return Err(Error::new(format!("{clash}; name one with {hint}")));
                }
                let suffix = naming::camel(xsd).ends_with("Type").then(|| "type".to_owned());
                let candidates = suffix.into_iter().chain(naming::distinctions(xsd));
                let mut names = candidates.map(|word| (scope.clone(), item.rust.clone() + &naming::camel(&word)));
                item.rust =
                    names.find(|name| !wanted.contains(name) && !taken.contains_key(name)).unwrap_or_default().1;
                warnings.push(format!("{clash}; the second is {}, unless you name it with {hint}", item.rust));
            }
            taken.insert((scope, item.rust.clone()), source);
        }
        Ok(())
    }
}

fn describe(item: &Item) -> String {
    let what = match item.origin {
        Origin::NamedType => "the type",
        Origin::AnonymousType => "the anonymous type of",
        Origin::SubstitutionGroup => "the substitution group",
        Origin::AttributeGroup => "the attribute group",
        Origin::ModelGroup => "a model group of",
    };
    format!("{what} {}", shown(&item.xsd))
}
