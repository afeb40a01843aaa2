use super::Lowering;
use crate::Result;
use crate::api::{Body, Item, Kind, Member, Origin, naming};
use crate::graph::{Element, local};

impl Lowering<'_> {
    /// Whether a reference to this element can be met by nothing but itself.
    pub(super) fn stands_alone(&self, head: &Element) -> bool {
        !head.is_abstract && self.substitutions.members(head).iter().all(|member| member.name == head.name)
    }

    /// The member for a reference to a head: an enum with a variant for each element that may stand there.
    pub(super) fn substitution_group(&mut self, head: &Element) -> Result<Member> {
        let key = format!("{}#any", head.name);
        if !self.api.items.contains_key(&key) {
            let mut variants = self
                .substitutions
                .members(head)
                .into_iter()
                .map(|member| self.element(member))
                .collect::<Result<Vec<_>>>()?;
            self.name_variants(&head.name, &mut variants)?;
            let item = self.item(
                &head.name,
                &head.file,
                Origin::SubstitutionGroup,
                format!("Any{}", naming::camel(local(&head.name))),
            );
            let body = Body::Choice { variants, blank: 0 };
            self.api.items.insert(key.clone(), Item { body, prose: head.prose.0.clone(), ..item });
        }
        Ok(Member { xsd: head.name.clone(), ..Member::new(Kind::Group, naming::snake(local(&head.name)), key) })
    }
}
