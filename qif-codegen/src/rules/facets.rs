//! Simple types: what they may be made of, and facets that contradict each other or their base.

use std::cmp::Ordering;

use super::{Breach, Checker, shown};
use crate::graph::{ANY_SIMPLE_TYPE, SimpleType};
use crate::values::{BOUNDS, Kind, WHITESPACES};

/// Two facets, whether they may be equal, and the rule that the first is not above the second.
const PAIRS: [(&str, &str, bool, &str); 8] = [
    ("minLength", "maxLength", true, "minLength-less-than-equal-to-maxLength"),
    ("minLength", "length", true, "length-minLength-maxLength"),
    ("length", "maxLength", true, "length-minLength-maxLength"),
    ("fractionDigits", "totalDigits", true, "fractionDigits-totalDigits"),
    ("minInclusive", "maxInclusive", true, "minInclusive-less-than-equal-to-maxInclusive"),
    ("minExclusive", "maxExclusive", true, "minExclusive-less-than-equal-to-maxExclusive"),
    ("minInclusive", "maxExclusive", false, "minInclusive-less-than-maxExclusive"),
    ("minExclusive", "maxInclusive", false, "minExclusive-less-than-maxInclusive"),
];

/// Each facet, with the rule that it is no wider than its base's.
const NARROWING: [(&str, &str); 10] = [
    ("length", "length-valid-restriction"),
    ("minLength", "minLength-valid-restriction"),
    ("maxLength", "maxLength-valid-restriction"),
    ("totalDigits", "totalDigits-valid-restriction"),
    ("fractionDigits", "fractionDigits-valid-restriction"),
    ("whiteSpace", "whiteSpace-valid-restriction"),
    ("minInclusive", "minInclusive-valid-restriction"),
    ("minExclusive", "minExclusive-valid-restriction"),
    ("maxInclusive", "maxInclusive-valid-restriction"),
    ("maxExclusive", "maxExclusive-valid-restriction"),
];

fn is_bound(facet: &str) -> bool {
    BOUNDS.iter().any(|(bound, _)| *bound == facet)
}

impl<'g> Checker<'g> {
    pub(super) fn simple_type(&mut self, name: &'g str, ty: &'g SimpleType) {
        let mut breaches = self.sources(name, ty);
        if let Some(base) = &ty.restricts {
            let listed = [("pattern", &ty.patterns), ("enumeration", &ty.enumeration)];
            let listed = listed.into_iter().filter(|(_, values)| !values.is_empty()).map(|(facet, _)| facet);
            match ty.facets.keys().map(String::as_str).chain(listed).find(|facet| !self.applies(facet, base)) {
                Some(facet) => {
                    breaches.push(("cos-applicable-facets", format!("{facet} does not apply to {}", shown(base))))
                }
                None => breaches
                    .extend(self.against_base(ty, base).into_iter().chain(self.among_themselves(name, ty, base))),
            }
        }
        self.note(&ty.written, name, breaches);
    }

    fn sources(&self, name: &str, ty: &'g SimpleType) -> Vec<Breach> {
        let way = match (&ty.restricts, &ty.list_of) {
            (Some(_), _) => "restriction",
            (_, Some(_)) => "list",
            _ => "union",
        };
        // The text of a complex type is held to that type's own `final`.
        let is_text = name.ends_with("/Text") && self.graph.complex_types.contains_key(name.trim_end_matches("/Text"));
        let breach = |source: &'g String| match self.graph.simple_types.get(source) {
            _ if is_text => None,
            Some(own) if own.written.forbids(way) => {
                Some(("st-props-correct", format!("{} is final for {way}", shown(source))))
            }
            _ if source == ANY_SIMPLE_TYPE => {
                Some(("cos-st-restricts", format!("no {way} can be of xs:anySimpleType")))
            }
            _ if way == "list" && self.holds_list(source) => {
                Some(("cos-list-of-atomic", "a list's items cannot be lists".to_owned()))
            }
            _ => None,
        };
        ty.sources().filter_map(breach).collect()
    }

    fn holds_list(&self, name: &'g str) -> bool {
        match self.values.kind(name) {
            Kind::Atomic(_) => false,
            Kind::List(_) => true,
            Kind::Union(members) => members.iter().any(|member| self.holds_list(member)),
        }
    }

    fn applies(&self, facet: &str, base: &'g str) -> bool {
        let is_length = matches!(facet, "length" | "minLength" | "maxLength");
        match (self.values.kind(base), self.values.primitive(base).map(shown)) {
            (_, Some("anySimpleType")) => false,
            (_, Some("boolean")) => matches!(facet, "pattern" | "whiteSpace"),
            _ if matches!(facet, "pattern" | "enumeration") => true,
            (Kind::Union(_), _) => false,
            _ if facet == "whiteSpace" => true,
            (_, None | Some("string" | "anyURI" | "hexBinary" | "base64Binary" | "QName" | "NOTATION")) => is_length,
            (_, Some("decimal")) => !is_length,
            _ => is_bound(facet),
        }
    }

    /// How two values of a facet compare.
    fn order(&self, ty: &'g str, facet: &str, a: &str, b: &str) -> Option<Ordering> {
        let strength = |word| WHITESPACES.iter().position(|known| *known == word);
        match facet {
            _ if is_bound(facet) => self.values.compare(ty, a, b),
            "whiteSpace" => Some(strength(a).cmp(&strength(b))),
            _ => Some(a.parse::<u64>().ok()?.cmp(&b.parse().ok()?)),
        }
    }

    fn against_base(&self, ty: &'g SimpleType, base: &'g str) -> Vec<Breach> {
        let no_value = |what: &str, value: &str| format!("{what} {value:?} is no value of {}", shown(base));
        let mut breaches = Vec::new();
        for (facet, rule) in NARROWING {
            let Some(own) = ty.facets.get(facet) else { continue };
            let inherited = self.values.facet(base, facet);
            let order = inherited.and_then(|inherited| self.order(base, facet, own, inherited));
            let is_fixed =
                self.values.steps(base).any(|step| step.written.fixed_facets.iter().any(|fixed| fixed == facet));
            let is_wider = match facet {
                "length" => order.is_some(),
                "whiteSpace" | "minLength" => order == Some(Ordering::Less),
                _ => !is_bound(facet) && order == Some(Ordering::Greater),
            };
            let inherited = inherited.unwrap_or_default();
            breaches.extend(match order {
                Some(Ordering::Equal) => None,
                _ if is_fixed => Some((rule, format!("{facet} is fixed as {inherited} in {}", shown(base)))),
                _ if is_wider => {
                    Some((rule, format!("{facet} {own} allows what {inherited} of {} does not", shown(base))))
                }
                _ if is_bound(facet) && !self.values.has_value(base, own) => Some((rule, no_value(facet, own))),
                _ => None,
            });
        }
        let is_resolved = |at: usize, value: &str| {
            self.values.primitive(base) != Some("xs:QName")
                || ty.prefixes.get(at).is_none_or(|known| known.contains_key(crate::graph::split(value.trim()).0))
        };
        let wrong = ty
            .enumeration
            .iter()
            .enumerate()
            .filter(|(at, value)| !self.values.accepts(base, value) || !is_resolved(*at, value));
        breaches.extend(wrong.map(|(_, value)| ("enumeration-valid-restriction", no_value("the enumerated", value))));
        breaches
    }

    fn among_themselves(&self, name: &'g str, ty: &SimpleType, base: &'g str) -> Vec<Breach> {
        let (has, mut breaches) = (|facet: &str| ty.facets.contains_key(facet), Vec::new());
        for (lower, upper, may_be_equal, rule) in
            PAIRS.into_iter().filter(|(lower, upper, ..)| has(lower) || has(upper))
        {
            let Some((least, most)) = self.values.facet(name, lower).zip(self.values.facet(name, upper)) else {
                continue;
            };
            if self
                .order(name, lower, least, most)
                .is_some_and(|order| order.is_gt() || (order.is_eq() && !may_be_equal))
            {
                breaches.push((rule, format!("{lower} {least} contradicts {upper} {most}")));
            }
        }
        for (inclusive, exclusive, rule) in [
            ("minInclusive", "minExclusive", "minInclusive-minExclusive"),
            ("maxInclusive", "maxExclusive", "maxInclusive-maxExclusive"),
        ] {
            breaches.extend(
                (has(inclusive) && has(exclusive)).then(|| (rule, format!("it has both {inclusive} and {exclusive}"))),
            );
        }
        // One that only repeats its base's does no harm.
        let is_new = |facet: &&str| has(facet) && self.values.size(name, facet) != self.values.size(base, facet);
        if let Some(facet) =
            ["minLength", "maxLength"].into_iter().find(is_new).filter(|_| self.values.facet(name, "length").is_some())
        {
            breaches.push(("length-minLength-maxLength", format!("it has both length and {facet}")));
        }
        breaches
    }
}
