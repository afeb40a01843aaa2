use super::Lowering;
use crate::Result;
use crate::api::{Body, Item, Kind, Member, Origin, naming};
use crate::graph::{Element, Name, local};

impl<'g> Lowering<'g> {
    /// Whether a reference to this element can be met by nothing but itself.
    pub(super) fn stands_alone(&self, head: &Element) -> bool {
        !head.is_abstract && self.members_of(head).iter().all(|member| member.name == head.name)
    }

    /// The elements that may stand where `head` is referred to, by name.
    fn members_of(&self, head: &Element) -> Vec<&'g Element> {
        let mut names: Vec<&Name> = vec![&head.name];
        let mut next = 0;
        while let Some(name) = names.get(next).filter(|_| !head.block.substitution) {
            names.extend(self.substitutes.get(name.as_str()).into_iter().flatten());
            next += 1;
        }
        let mut members: Vec<&Element> = names.into_iter().filter_map(|name| self.graph.elements.get(name)).collect();
        members.retain(|member| !member.is_abstract && !self.is_blocked(head, member));
        members.sort_by_key(|member| (local(&member.name), &member.name));
        members
    }

    fn is_blocked(&self, head: &Element, member: &Element) -> bool {
        let of_type = self.graph.complex_types.get(&head.ty).map(|ty| ty.block.clone()).unwrap_or_default();
        let (extension, restriction) =
            (head.block.extension || of_type.extension, head.block.restriction || of_type.restriction);
        if self.graph.is_simple(&member.ty) {
            return restriction && member.ty != head.ty;
        }
        let mut steps = self.graph.lineage(&member.ty).take_while(|(name, _)| **name != head.ty);
        steps.any(|(_, ty)| if ty.restricts.is_some() { restriction } else { extension })
    }

    /// The member for a reference to a head: an enum with a variant for each element that may stand there.
    pub(super) fn substitution_group(&mut self, head: &Element) -> Result<Member> {
        let key = format!("{}#any", head.name);
        if !self.api.items.contains_key(&key) {
            let mut variants =
                self.members_of(head).into_iter().map(|member| self.element(member)).collect::<Result<Vec<_>>>()?;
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
