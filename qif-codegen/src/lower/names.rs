//! Settles the names of types, fields and variants where several want the same one, or one was asked
//! for. Only the other members of the same type can change a member's name.

use std::collections::BTreeMap;

use super::Lowering;
use crate::api::{Api, Item, Key, Kind, Member, Origin, naming};
use crate::graph::{Name, local, split};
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
        let mut order: Vec<usize> = (0..members.len()).collect();
        order.sort_by_key(|index| {
            (
                rank(&members[*index]),
                split(&members[*index].xsd).0 != split(owner).0 && !split(&members[*index].xsd).0.is_empty(),
            )
        });
        let mut named: Vec<(String, usize)> = Vec::new();
        for index in order {
            let member = &members[index];
            let asked = (!member.xsd.is_empty()).then(|| self.renamed(&format!("{owner}/{}", member.step()))).flatten();
            let mut words = asked.map_or(member.rust.clone(), |asked| naming::snake(&asked));
            while let Some(first) =
                named.iter().find(|(name, _)| *name == finish(&words)).map(|(_, first)| &members[*first])
            {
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
                    _ => {
                        let (a, b, owner) = (first.step(), member.step(), local(owner).trim_start_matches('/'));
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
            named.push((finish(&words), index));
        }
        named.into_iter().for_each(|(name, index)| members[index].rust = name);
        Ok(())
    }

    /// The Rust name that was asked for, by a name with or without its prefix.
    pub(super) fn renamed(&mut self, name: &str) -> Option<String> {
        let spellings = [name, local(name), local(name).trim_start_matches('/')];
        let (xsd, rust) = spellings.iter().find_map(|spelling| self.renames.get_key_value(*spelling))?;
        self.used_renames.insert(xsd.clone());
        Some(rust.clone())
    }

    /// Two types that the schema names must not get one Rust name. A name that the generator made up
    /// gives way, with a warning, so that a valid schema needs no help.
    pub(super) fn settle_type_names(&mut self) -> Result<()> {
        let Api { items, modules, warnings, .. } = &mut self.api;
        let mut order: Vec<Key> = items.keys().cloned().collect();
        order.sort_by_key(|key| items[key].origin);
        let mut taken: BTreeMap<(String, String), String> = BTreeMap::new();
        for key in order {
            let Some(item) = items.get_mut(&key) else { continue };
            let module = &modules[&item.module];
            let scope = if module.is_flat { String::new() } else { item.module.clone() };
            let source = format!("{} in {}", describe(item), module.file);
            if !item.rust.starts_with(|first: char| first.is_ascii_uppercase())
                || !item.rust.chars().all(|letter| letter.is_ascii_alphanumeric())
            {
                return Err(Error::new(format!("{:?} is no name for {source}; expected UpperCamelCase", item.rust)));
            }
            while let Some(first) = taken.get(&(scope.clone(), item.rust.clone())) {
                let clash = format!("{first} and {source} would both be {}", item.rust);
                item.rust += match item.origin {
                    Origin::NamedType => {
                        let hint = format!(
                            "name one with `--rename {}=OtherName` (in a build script, `Builder::rename`)",
                            local(&item.xsd)
                        );
                        return Err(Error::new(format!("{clash}; {hint}")));
                    }
                    Origin::AnonymousType => "Content",
                    _ => "Group",
                };
                warnings.push(format!("{clash}; the second is {}", item.rust));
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
    format!("{what} {}", local(&item.xsd).trim_start_matches('/'))
}
