//! Whether one simple type allows all the text that another does.

use std::cmp::Ordering;

use super::{Comparison, Side, shown};
use crate::graph::{ANY_SIMPLE_TYPE, Block, Prefixes};
use crate::values::{Kind, Values, WHITESPACES};

type Outcome = Result<(), String>;

fn require(holds: bool, why: impl FnOnce() -> String) -> Outcome {
    if holds { Ok(()) } else { Err(why()) }
}

fn has_facets(values: &Values<'_>, ty: &str) -> bool {
    values.steps(ty).any(|step| {
        !step.patterns.is_empty()
            || !step.enumeration.is_empty()
            || step.facets.keys().any(|facet| facet != "whiteSpace")
    })
}

/// For each atomic type in a type, whether it is an ID or names something.
fn id_kinds<'g>(side: &Side<'g>, ty: &'g str) -> Vec<Option<&'static str>> {
    match side.values.kind(ty) {
        Kind::Atomic(builtin) => vec![["xs:ID", "xs:IDREF", "xs:ENTITY"].into_iter().find(|kind| *kind == builtin)],
        Kind::List(item) => id_kinds(side, item),
        Kind::Union(members) => members.iter().flat_map(|member| id_kinds(side, member)).collect(),
    }
}

impl<'g> Comparison<'g> {
    pub(super) fn value(&mut self, path: &str, old: &'g str, new: &'g str) {
        // A named type that has changed is told once.
        let path = if self.namesake(old) == Some(new) && !old.contains('/') && !old.starts_with("xs:") {
            shown(old)
        } else {
            path
        };
        let known = self.outcomes.get(&(old, new)).cloned();
        let outcome = known.unwrap_or_else(|| self.includes(old, new).and_then(|()| self.keeps_ids(old, new)));
        if let Err(why) = self.outcomes.entry((old, new)).or_insert(outcome).clone() {
            self.obstacle(path, why);
        }
    }

    /// Text that was fixed had only one value to stay valid.
    pub(super) fn value_unless_fixed(&mut self, path: &str, (old, fixed): (&'g str, Option<&String>), new: &'g str) {
        let is_text = self.old.values.primitive(old) == Some("xs:string") && self.has_same_whitespace(old, new);
        if !(is_text
            && fixed.is_some_and(|fixed| self.new.values.accepts(new, fixed))
            && self.keeps_ids(old, new).is_ok())
        {
            self.value(path, old, new);
        }
    }

    pub(super) fn is_same_value(&self, new_type: Option<&'g str>, a: &str, b: &str) -> bool {
        a == b || new_type.is_some_and(|ty| self.new.values.canonical(ty, a) == self.new.values.canonical(ty, b))
    }

    pub(super) fn has_same_names(&self, old: &Prefixes, new: &Prefixes) -> bool {
        old.values().map(|uri| self.carried(uri)).eq(new.values().map(String::as_str))
    }

    /// Whether the same texts are equal values in both.
    pub(super) fn compares_alike(&self, old: &'g str, new: &'g str) -> bool {
        let (before, after) = (&self.old.values, &self.new.values);
        match (before.kind(old), after.kind(new)) {
            (Kind::List(old), Kind::List(new)) => self.compares_alike(old, new),
            (Kind::Union(old), Kind::Union(new)) => {
                old.len() <= new.len() && old.iter().zip(new).all(|(old, new)| self.compares_alike(old, new))
            }
            _ => {
                before.primitive(old).is_some()
                    && before.primitive(old) == after.primitive(new)
                    && self.has_same_whitespace(old, new)
            }
        }
    }

    fn has_same_whitespace(&self, old: &'g str, new: &'g str) -> bool {
        self.old.values.facet(old, "whiteSpace") == self.new.values.facet(new, "whiteSpace")
    }

    pub(super) fn is_any_text(&self, new: &'g str) -> bool {
        let values = &self.new.values;
        matches!(values.builtin(new), Some(ANY_SIMPLE_TYPE | "xs:string" | "xs:normalizedString" | "xs:token"))
            && !has_facets(values, new)
    }

    fn keeps_ids(&self, old: &'g str, new: &'g str) -> Outcome {
        let (before, after) = (id_kinds(&self.old, old), id_kinds(&self.new, new));
        if let Some(gained) = after.iter().flatten().find(|kind| !before.contains(&Some(kind))) {
            return Err(format!("it is an {gained} now"));
        }
        let is_needed =
            after.iter().any(Option::is_some) || (self.keys.has_id_references && before.contains(&Some("xs:ID")));
        require(!is_needed || before == after, || "other values of it are an xs:ID or an xs:IDREF now".to_owned())
    }

    fn includes(&self, old: &'g str, new: &'g str) -> Outcome {
        let (before, after) = (&self.old.values, &self.new.values);
        if self.is_any_text(new) {
            return Ok(());
        }
        // Text has one spelling for each value, but for its whitespace.
        if let (Some("xs:string"), Some(listed)) = (before.primitive(old), before.enumeration(old))
            && self.normalizes_as_much(old, new)
        {
            let mut valid = listed.iter().filter(|value| before.accepts(old, value));
            return valid
                .find(|value| !after.accepts(new, value))
                .map_or(Ok(()), |value| Err(format!("the value {value:?} is gone")));
        }
        let other_type = || {
            let facets = if has_facets(after, new) { " with its facets" } else { "" };
            let [was, is] = [(before, old), (after, new)].map(|(values, ty)| match values.kind(ty) {
                Kind::Atomic(builtin) => builtin,
                Kind::List(_) => "a list",
                Kind::Union(_) => "a union",
            });
            format!("it was {was}, and {is}{facets} may not allow all of that")
        };
        let is_word = |ty| matches!(before.kind(ty), Kind::Atomic(builtin) if ["xs:decimal", "xs:double", "xs:NCName", "xs:NMTOKEN", "xs:boolean"].iter().any(|base| self.old.graph.derives(builtin, base, &Block::default())));
        match (before.kind(old), after.kind(new)) {
            (Kind::Union(members), _) if !has_facets(after, new) => {
                return members.iter().try_for_each(|member| self.includes(member, new));
            }
            (_, Kind::Union(members)) if !has_facets(after, new) => {
                let reasons: Vec<Outcome> = members.iter().map(|member| self.includes(old, member)).collect();
                let like = members
                    .iter()
                    .position(|member| self.namesake(old) == Some(member))
                    .and_then(|at| reasons[at].clone().err());
                return require(reasons.iter().any(Result::is_ok), || like.unwrap_or_else(other_type));
            }
            (Kind::Union(a), Kind::Union(b)) if self.compares_alike(old, new) => {
                a.iter().zip(b).try_for_each(|(a, b)| self.includes(a, b))?
            }
            (Kind::List(a), Kind::List(b)) => self.includes(a, b)?,
            (_, Kind::List(item)) if is_word(old) && !has_facets(after, new) => return self.includes(old, item),
            (Kind::Atomic(a), Kind::Atomic(b)) => {
                let derives = |ty: &str, base: &str| self.new.graph.derives(ty, base, &Block::default());
                let is_wider = derives(a, b)
                    || (derives(a, "xs:integer") && derives(b, "xs:integer"))
                    || (b == "xs:NMTOKEN" && (derives(a, "xs:Name") || a == "xs:language"))
                    || (derives(a, "xs:NCName") && derives(b, "xs:NCName"))
                    || (b == "xs:double" && a == "xs:float" && !has_facets(after, new))
                    // Rounding keeps a value within a bound, and may put it on one.
                    || (b == "xs:double" && derives(a, "xs:decimal") && ["minExclusive", "maxExclusive"].iter().all(|facet| after.facet(new, facet).is_none()));
                require(is_wider, other_type)?;
            }
            _ => return Err(other_type()),
        }
        self.keeps_facets(old, new)
    }

    fn normalizes_as_much(&self, old: &'g str, new: &'g str) -> bool {
        let strength = |facet: Option<&str>| WHITESPACES.iter().position(|known| Some(*known) == facet);
        match self.new.values.kind(new) {
            Kind::Union(members) => {
                let listed = self.old.values.enumeration(old).unwrap_or_default();
                let taker = |value: &String| members.iter().find(|member| self.new.values.accepts(member, value));
                listed
                    .iter()
                    .filter_map(taker)
                    .all(|member| self.is_any_text(member) || self.normalizes_as_much(old, member))
            }
            _ => {
                strength(self.old.values.facet(old, "whiteSpace")) <= strength(self.new.values.facet(new, "whiteSpace"))
            }
        }
    }

    /// For types of one kind.
    fn keeps_facets(&self, old: &'g str, new: &'g str) -> Outcome {
        let (before, after) = (&self.old.values, &self.new.values);
        require(!has_facets(after, new) || self.has_same_whitespace(old, new), || {
            "it treats whitespace in another way".to_owned()
        })?;
        for step in after.steps(new).filter(|step| !step.patterns.is_empty()) {
            let is_kept = before.steps(old).any(|own| {
                !own.patterns.is_empty() && own.patterns.iter().all(|pattern| step.patterns.contains(pattern))
            });
            require(is_kept, || format!("it must match {} now", step.patterns.join("|")))?;
        }
        if let Some(listed) = before.enumeration(old).filter(|_| self.compares_alike(old, new)) {
            let names = |side: &Values<'g>, ty| {
                side.steps(ty).flat_map(|step| step.enumeration.iter().zip(&step.prefixes)).collect::<Vec<_>>()
            };
            let has_moved = |value: &String| {
                let (old, new) = (names(before, old), names(after, new));
                let is_same =
                    |prefixes| new.iter().any(|(other, own)| *other == value && self.has_same_names(prefixes, own));
                !new.is_empty() && old.iter().any(|(own, prefixes)| *own == value && !is_same(prefixes))
            };
            let gone = listed
                .iter()
                .find(|value| before.has_value(old, value) && (!after.has_value(new, value) || has_moved(value)));
            return gone.map_or(Ok(()), |value| Err(format!("the value {value:?} is gone")));
        }
        require(after.enumeration(new).is_none(), || "its values are enumerated now".to_owned())?;
        let size = |facets: [&str; 2]| facets.iter().find_map(|facet| before.size(old, facet));
        let (least, most) = (size(["length", "minLength"]).unwrap_or(0), size(["length", "maxLength"]));
        for facet in ["length", "minLength", "maxLength", "totalDigits", "fractionDigits"] {
            let Some(limit) = after.size(new, facet) else { continue };
            let is_kept = match facet {
                "length" => least == limit && most == Some(limit),
                "minLength" => least >= limit,
                "maxLength" => most.is_some_and(|most| most <= limit),
                _ => size([facet, "totalDigits"]).is_some_and(|own| own <= limit),
            };
            require(is_kept, || format!("it has {facet} {limit} now"))?;
        }
        for (side, inward) in [("min", Ordering::Greater), ("max", Ordering::Less)] {
            for kind in ["Inclusive", "Exclusive"] {
                let Some(limit) = after.facet(new, &format!("{side}{kind}")) else { continue };
                let is_within = |own_kind: &&str| {
                    let order =
                        before.facet(old, &format!("{side}{own_kind}")).and_then(|own| after.compare(new, own, limit));
                    // Of whole numbers, the next beyond an exclusive bound is the last that is allowed.
                    let next = before
                        .facet(old, &format!("{side}{own_kind}"))
                        .and_then(|own| own.parse::<i128>().ok()?.checked_add(inward as i128));
                    let is_whole = *own_kind == "Exclusive"
                        && kind == "Inclusive"
                        && before.size(old, "fractionDigits") == Some(0);
                    (is_whole
                        && next
                            .is_some_and(|next| after.compare(new, &next.to_string(), limit) == Some(Ordering::Equal)))
                        || order == Some(inward)
                        || (order == Some(Ordering::Equal) && (kind == "Inclusive" || *own_kind == "Exclusive"))
                };
                require(["Inclusive", "Exclusive"].iter().any(is_within), || {
                    format!("it has {side}{kind} {limit} now")
                })?;
            }
        }
        Ok(())
    }
}
