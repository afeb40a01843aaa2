//! The names of fields and variants. They come in as snake_case words, and only the other members of
//! the same type can change one.

use super::Lowering;
use crate::api::{Kind, Member, naming};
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

fn xsd_step(member: &Member) -> String {
    format!("{}{}", if member.kind == Kind::Attribute { "@" } else { "" }, member.local())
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
            let asked =
                (!member.xsd.is_empty()).then(|| self.renamed(&format!("{owner}/{}", xsd_step(member)))).flatten();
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
                        let (a, b, owner) = (xsd_step(first), xsd_step(member), local(owner).trim_start_matches('/'));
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
}
