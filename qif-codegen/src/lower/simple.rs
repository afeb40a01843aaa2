use super::Lowering;
use crate::api::{Body, Facet, Form, Key, Origin, Simple, Variety, naming};
use crate::graph::{Name, Prefixes, SimpleType, is_anonymous, local, split};
use crate::values::with_whitespace;
use crate::{Error, Result, builtin, xsd};

/// Longer lists of a fixed length are a `Vec`, to keep values small.
const LONGEST_ARRAY: u64 = 16;

/// A literal of the schema as the reader would see it.
pub(super) fn normalized(variety: &Variety, text: &str) -> String {
    match variety {
        Variety::Text(whitespace) => with_whitespace(&whitespace.to_lowercase(), text),
        Variety::Union(_) => text.to_owned(),
        Variety::Atomic(_) | Variety::List(_) => with_whitespace("collapse", text),
    }
}

impl Lowering<'_> {
    pub(super) fn variety(&self, key: &str) -> Variety {
        let own = self.api.items.get(key).and_then(|item| item.simple()).map(|simple| simple.variety.clone());
        own.or_else(|| builtin::find(key).map(|builtin| builtin.values.into())).unwrap_or(Variety::Text("Preserve"))
    }

    /// Whether a simple type has this flag of the runtime.
    pub(super) fn value_has(&self, key: &str, flag: &str) -> bool {
        match flag {
            "XML_IDS" if matches!(key, "xs:ID" | "xs:IDREF" | "xs:IDREFS") => true,
            "HAS_QNAME" if builtin::is_qualified_name(key) => true,
            _ => self.api.items.get(key).is_some_and(|item| item.is(flag)),
        }
    }

    pub(super) fn simple_type(&mut self, name: &Name) -> Result<()> {
        let Some(ty) = self.graph.simple_types.get(name).filter(|_| !self.api.items.contains_key(name)) else {
            return Ok(());
        };
        let sources: Vec<&Name> = ty.sources().collect();
        sources.iter().try_for_each(|source| self.simple_type(source))?;
        let simple = match (&ty.restricts, &ty.list_of) {
            (Some(base), _) => self.restriction(ty, base),
            (_, Some(item)) => self.list(item),
            _ => Ok(union(&ty.union_of)),
        };
        let simple = simple.map_err(|why| Error::new(format!("{}: in the type {}: {why}", ty.file, local(name))))?;
        let origin = if is_anonymous(name) { Origin::AnonymousType } else { Origin::NamedType };
        let mut item = self.item(name, &ty.file, origin, naming::type_stem(name));
        let inherited = ["XML_IDS", "HAS_QNAME"]
            .into_iter()
            .filter(|flag| sources.iter().any(|source| self.value_has(source, flag)));
        item.flags.extend(inherited.map(str::to_owned));
        (item.base, item.body, item.prose) = (ty.restricts.clone(), Body::Simple(simple), ty.prose.0.clone());
        self.api.items.insert(name.clone(), item);
        Ok(())
    }

    fn list(&self, item: &Name) -> Result<Simple, String> {
        if matches!(self.variety(item), Variety::List(_)) {
            return Err("a list's items cannot be lists".to_owned());
        }
        let narrowed = item.strip_prefix("xs:").and_then(|builtin| self.profile.list_items.get(builtin));
        let item = narrowed.map_or(item.clone(), |narrowed| format!("xs:{narrowed}"));
        Ok(Simple { form: Form::Vec(item.clone()), variety: Variety::List(item), facets: Vec::new() })
    }

    fn restriction(&self, ty: &SimpleType, base: &Key) -> Result<Simple, String> {
        let mut simple = Simple { form: Form::Alias(base.clone()), variety: self.variety(base), facets: Vec::new() };
        let held = self.api.resolved(base);
        for (facet, value) in &ty.facets {
            match (&**facet, value.parse::<u64>(), &simple.variety) {
                ("whiteSpace", _, Variety::Text(_)) => {
                    simple.variety = Variety::Text(
                        [("preserve", "Preserve"), ("replace", "Replace")]
                            .iter()
                            .find(|pair| pair.0 == value)
                            .map_or("Collapse", |pair| pair.1),
                    );
                }
                ("whiteSpace", ..) => {}
                ("length", Ok(length @ 1..=LONGEST_ARRAY), Variety::List(item))
                    if held.starts_with("Vec<") && ty.patterns.is_empty() =>
                {
                    simple.form = Form::Array(item.clone(), length);
                }
                ("length" | "minLength" | "maxLength", Ok(size), _)
                | ("totalDigits" | "fractionDigits", Ok(size), Variety::Atomic("Decimal")) => {
                    simple.facets.push(Facet::Size(facet.clone(), size));
                }
                ("minInclusive" | "minExclusive" | "maxInclusive" | "maxExclusive", _, Variety::Atomic(_)) => {
                    self.check_literal(base, value)?;
                    simple.facets.push(Facet::Bound(facet.clone(), value.clone()));
                }
                _ => return Err(format!("the facet {facet} does not apply to {}", local(base))),
            }
        }

        let own_type = self
            .profile
            .values
            .iter()
            .find(|entry| ty.patterns == [&*entry.pattern] && base.strip_prefix("xs:") == Some(&entry.base));
        if let Some(entry) = own_type.filter(|_| ty.enumeration.is_empty()) {
            simple.form = Form::Plain(format!("rt::{}", entry.rust));
        } else if !ty.patterns.is_empty() {
            let source = ty.patterns.join("|");
            simple.facets.push(Facet::Pattern { translated: xsd::translate(&source)?, source });
            // A number would be written in its usual spelling, which the pattern may not allow.
            let keeps_spelling = held == "String"
                || held == "rt::HexBinary"
                || match simple.variety {
                    Variety::Text(_) | Variety::Atomic("Duration" | "AnyUri" | "QName") => true,
                    Variety::Atomic(primitive) => primitive.starts_with("Calendar"),
                    _ => false,
                };
            if !keeps_spelling {
                simple.form = Form::Plain("String".to_owned());
                simple.facets.insert(0, Facet::ValueOf(base.clone()));
            }
        }

        let mut values: Vec<String> = Vec::new();
        for value in ty.enumeration.iter().map(|value| normalized(&simple.variety, value)) {
            if !values.contains(&value) {
                values.push(value);
            }
        }
        match simple.variety {
            _ if values.is_empty() => {}
            Variety::Text(_) | Variety::Atomic("AnyUri") => {
                simple.form = Form::Enumeration(naming::enumeration(&values).into_iter().zip(values).collect())
            }
            _ => simple.facets.push(Facet::Enumeration(values)),
        }
        if simple.variety == Variety::Atomic("QName") && !ty.prefixes.is_empty() {
            let expanded = |(value, prefixes): (&String, &Prefixes)| {
                let (prefix, local) = split(value.trim());
                Some((prefixes.get(prefix)?.clone(), local.to_owned()))
            };
            simple.facets.push(Facet::Names(ty.enumeration.iter().zip(&ty.prefixes).filter_map(expanded).collect()));
        }
        Ok(simple)
    }

    /// Refuses a default, fixed value or bound that is plainly no value of its type.
    pub(super) fn check_literal(&self, key: &str, text: &str) -> Result<(), String> {
        let is_decimal = |text: &str| {
            text.parse::<f64>().is_ok() && text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.".contains(&byte))
        };
        let enumeration = self.api.lineage(key).find_map(|(_, item)| match &item.simple()?.form {
            Form::Enumeration(variants) => Some(variants),
            _ => None,
        });
        let is_valid = match (self.variety(key), enumeration) {
            (_, Some(variants)) => variants.iter().any(|(_, value)| value == text),
            (Variety::Atomic("Decimal"), _) => {
                is_decimal(text)
                    && (matches!(&*self.api.resolved(key), "rt::Decimal" | "String") || !text.contains('.'))
            }
            (Variety::Atomic("Double" | "Float"), _) => text.parse::<f64>().is_ok(),
            (Variety::Atomic("Boolean"), _) => matches!(text, "true" | "false" | "1" | "0"),
            (Variety::List(item), _) => {
                return text.split_ascii_whitespace().try_for_each(|token| self.check_literal(&item, token));
            }
            _ => true,
        };
        if is_valid { Ok(()) } else { Err(format!("{text:?} is no value of {}", local(key))) }
    }
}

fn union(members: &[Name]) -> Simple {
    let mut variants: Vec<(String, Key)> = Vec::new();
    for member in members {
        let mut name = naming::variant(naming::type_stem(member.rsplit('/').next().unwrap_or(member)));
        while variants.iter().any(|(taken, _)| *taken == name) {
            name.insert_str(0, "Other");
        }
        variants.push((name, member.clone()));
    }
    Simple { form: Form::Union(variants), variety: Variety::Union(members.to_vec()), facets: Vec::new() }
}
