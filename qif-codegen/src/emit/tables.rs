//! What describes types, fields and the whole schema to the runtime. It is laid out here, a line for each
//! field, because a formatter cannot know the layout of a macro's input.

use heck::ToUpperCamelCase;

use super::catalog::table_name;
use super::constraints::constraints_static;
use super::{Emitter, listed};
use crate::api::{Body, Facet, Form, Hold, Item, Kind, Member, Release, Role, Simple, Variety, naming};
use crate::graph::{Occurs, Wildcard, split};

fn namespace_static(prefix: &str) -> String {
    if prefix.is_empty() { "t::NO_NAMESPACE".to_owned() } else { format!("{}_NS", prefix.to_ascii_uppercase()) }
}

fn wildcard(Wildcard { except, namespaces, process }: &Wildcard) -> String {
    let list = if *except { "Except" } else { "Only" };
    format!("&t::Wildcard {{ namespaces: t::Namespaces::{list}(&{namespaces:?}), process: t::Process::{process:?} }}")
}

pub(super) fn prefixes(member: &Member) -> String {
    format!("&{:?}", Vec::from_iter(&member.prefixes))
}

/// These constants of the module `set`, joined by `|`.
fn bits<'f>(set: &str, names: impl IntoIterator<Item = &'f str>) -> Option<String> {
    let names: Vec<String> = names.into_iter().map(|name| format!("t::{set}::{name}")).collect();
    (!names.is_empty()).then(|| names.join(" | "))
}

fn role(role: &Role) -> String {
    match role {
        Role::Id(endings) => format!("Id(&{endings:?})"),
        Role::IdMax => "IdMax".to_owned(),
        Role::Unit(dimension) => format!("Unit(t::DimensionKind::{dimension})"),
        Role::Count { of, width: 1, other_width: None, range: (1, 0xFFFF_FFFF) } if of.is_empty() => {
            "Count(t::CountRule::USUAL)".to_owned()
        }
        Role::Count { of, width, other_width, range } => {
            format!(
                "Count(t::CountRule {{ of: &{of:?}, width: {width}, other_width: {other_width:?}, range: {range:?} }})"
            )
        }
    }
}

/// The sign for how often a member occurs, where there is one.
fn sign(occurs: Occurs) -> Option<&'static str> {
    match occurs {
        Occurs::ONCE => Some(""),
        Occurs::OPTIONAL => Some("?"),
        Occurs(0, None) => Some("*"),
        Occurs(1, None) => Some("+"),
        _ => None,
    }
}

/// As `Declared::words` of the runtime has it.
fn word(member: &Member) -> String {
    let name = match member.kind {
        Kind::Element | Kind::Attribute => &member.step(),
        Kind::Base => "#base",
        Kind::Attributes => return "#attributes?".to_owned(),
        Kind::Text => "#text",
        Kind::Group => "#group",
        Kind::Note => "#note",
        Kind::Any(_) | Kind::AnyAttribute(_) => "#any",
    };
    format!("{name}{}{}", sign(member.occurs).unwrap_or_default(), if member.derivable { "~" } else { "" })
}

/// What a member's word does not say. `prefix` is that of the elements around it.
fn details(member: &Member, prefix: &str) -> Vec<String> {
    let own_prefix = split(&member.xsd).0;
    let blocks = [("BLOCKS_EXTENSION", member.block.extension), ("BLOCKS_RESTRICTION", member.block.restriction)];
    let Occurs(least, most) = member.occurs;
    let most = most.map_or("t::UNBOUNDED".to_owned(), |most| most.to_string());
    let all = [
        match &member.kind {
            Kind::Element if own_prefix == prefix => None,
            Kind::Attribute if own_prefix.is_empty() => None,
            Kind::Element | Kind::Attribute => Some(format!("Namespace(&{})", namespace_static(own_prefix))),
            Kind::Any(allowed) => Some(format!("Any({})", wildcard(allowed))),
            Kind::AnyAttribute(allowed) => Some(format!("AnyAttribute({})", wildcard(allowed))),
            _ => None,
        },
        sign(member.occurs).is_none().then(|| format!("Occurs({least}, {most})")),
        member.nillable.then(|| "Nillable".to_owned()),
        member.is_abstract.then(|| "Abstract".to_owned()),
        bits("flag", blocks.iter().filter(|(_, blocks)| *blocks).map(|(flag, _)| *flag))
            .map(|flags| format!("Blocks({flags})")),
        member.default.as_ref().map(|value| format!("Default({value:?})")),
        member.fixed.as_ref().map(|value| format!("Fixed({value:?})")),
        (!member.prefixes.is_empty()).then(|| format!("Prefixes({})", prefixes(member))),
        member.role.as_ref().map(|played| format!("Role(&t::Role::{})", role(played))),
        member.constraints.first().map(|first| format!("Constraints(&constraints::{})", constraints_static(first))),
    ];
    all.into_iter().flatten().collect()
}

/// As the runtime's macros name it.
fn holder(hold: Hold) -> &'static str {
    match hold {
        Hold::One => "one",
        Hold::Boxed => "boxed",
        Hold::Optional => "optional",
        Hold::OptionalBoxed => "optional_boxed",
        Hold::Sparse => "sparse",
        Hold::Repeated => "repeated",
    }
}

impl Emitter<'_> {
    pub(super) fn table(&self, key: &str) -> String {
        self.api.table_in(self.module, key)
    }

    fn field(&self, member: &Member, prefix: &str) -> String {
        let details = details(member, prefix);
        let details = if details.is_empty() { String::new() } else { format!(" [{}]", details.join(", ")) };
        format!("{:?}{details};", format!("{} {}", word(member), self.catalog.key(&member.ty)))
    }

    /// Global declarations, as an argument of a call.
    fn globals(&self, members: &[Member]) -> String {
        let lines: String =
            members.iter().map(|member| format!("        {}\n", self.field(member, &self.api.main))).collect();
        format!("rt::globals! {{\n{lines}    }}")
    }

    /// The table of a simple type, or the call that gives a struct or choice its words and impls.
    pub(super) fn type_table(&self, key: &str, item: &Item) -> String {
        let (call, blank) = match &item.body {
            Body::Struct(_) => ("record", String::new()),
            Body::Choice { variants, .. } if variants.is_empty() => ("choice", String::new()),
            Body::Choice { blank, .. } => ("choice", format!("    blank {blank};\n")),
            Body::Simple(simple) => return self.simple_table(key, item, simple),
        };
        let prefix = split(&item.xsd).0;
        let base = item.base.as_ref().filter(|_| item.embedded_base().is_none());
        let mut head = vec![self.catalog.key(key).to_owned()];
        head.extend((prefix != self.api.main).then(|| format!("in:{prefix}")));
        head.extend(base.map(|base| format!("from:{}", self.catalog.key(base))));
        head.extend(item.flags.iter().chain(&item.roles).chain(&item.care).cloned());
        let line = |(slot, member): (usize, &Member)| {
            format!("    {slot} {} {} = {}\n", holder(member.hold), member.rust, self.field(member, prefix))
        };
        let lines: String = item.members().iter().enumerate().map(line).collect();
        format!("rt::{call}! {{\n    {} = {:?};\n{blank}{lines}}}\n", item.rust, head.join(" "))
    }

    fn simple_table(&self, key: &str, item: &Item, simple: &Simple) -> String {
        let (table, name, namespace) =
            (naming::table(&item.rust), table_name(item), namespace_static(split(&item.xsd).0));
        let calls = [
            item.base.as_ref().map(|base| format!("derived_from(&{})", self.table(base))),
            bits("flag", item.flags.iter().map(String::as_str)).map(|flags| format!("flags({flags})")),
            bits("role", item.roles.iter().map(String::as_str)).map(|roles| format!("roles({roles})")),
            item.care.as_ref().map(|care| format!("care(t::Care::{care})")),
        ];
        let calls: String = calls.iter().flatten().map(|call| format!("\n        .{call}")).collect();
        let constructor = if let Form::Enumeration(_) = simple.form { "enumeration" } else { "simple" };
        let (ty, pattern, arguments) =
            (self.spell(key), pattern_static(&table, simple), self.simple_arguments(&table, simple));
        format!(
            "{pattern}pub(crate) static {table}: t::Type =\n    \
             t::Type::{constructor}::<{ty}>(&{namespace}, {name:?}, {arguments}){calls};\n"
        )
    }

    fn simple_arguments(&self, table: &str, Simple { variety, facets, .. }: &Simple) -> String {
        let variety = match variety {
            Variety::Text(whitespace) => format!("Text(t::Whitespace::{whitespace})"),
            Variety::Atomic(primitive) => format!("Atomic(t::Primitive::{primitive})"),
            Variety::List(item) => format!("List(&{})", self.table(item)),
            Variety::Union(members) => {
                format!("Union(&[{}])", listed(members.iter().map(|member| format!("&{}", self.table(member)))))
            }
        };
        let facets = facets.iter().map(|facet| match facet {
            Facet::Size(facet, size) => format!("t::Facet::{}({size})", facet.to_upper_camel_case()),
            Facet::Bound(facet, bound) => format!("t::Facet::{}({bound:?})", facet.to_upper_camel_case()),
            Facet::Enumeration(values) => format!("t::Facet::Enumeration(&{values:?})"),
            Facet::Names(names) => format!("t::Facet::Names(&{names:?})"),
            Facet::ValueOf(base) => format!("t::Facet::ValueOf(&{})", self.table(base)),
            Facet::Pattern { .. } => format!("t::Facet::Pattern(&{table}_PATTERN)"),
        });
        format!("t::Variety::{variety}, &[{}]", listed(facets))
    }

    /// What makes a type the root of a document, as this global element.
    pub(super) fn document(&self, item: &Item, element: &str) -> String {
        let table = naming::table(&item.rust) + "_AS_ROOT";
        let declared: Vec<Member> = self.api.elements.iter().filter(|global| global.xsd == element).cloned().collect();
        format!(
            "static {table}: t::DocumentType = t::DocumentType::new(\n    &super::tables::SCHEMA,\n    &{},\n    {},\n);\n\
             rt::document!({} = {table});\n",
            namespace_static(&self.api.main),
            self.globals(&declared),
            item.rust
        )
    }

    pub(super) fn schema(&self) -> String {
        let api = self.api;
        let declaration = |(prefix, uri): (&String, &String)| {
            format!(
                "    pub(crate) static {}: t::Namespace = t::Namespace {{ uri: {uri:?}, prefix: {prefix:?} }};\n",
                namespace_static(prefix)
            )
        };
        let declarations: String = api.namespaces.iter().map(declaration).collect();
        let namespaces = listed(api.namespaces.keys().map(|prefix| format!("&{}", namespace_static(prefix))));
        let (elements, attributes) = (self.globals(&api.elements), self.globals(&api.attributes));
        let (main, entries) = (namespace_static(&api.main), self.entries());
        let release = api.release.as_ref().map_or("None".to_owned(), |Release { name, attribute, value }| {
            let built_in = self.options.built_in.as_deref().unwrap_or("&[]");
            format!("Some(t::Release {{ name: {name:?}, attribute: {attribute:?}, value: {value:?}, built_in: {built_in} }})")
        });
        format!(
            "pub(crate) mod namespaces {{\n    use qif_runtime::table as t;\n\n{declarations}}}\n\n\
             pub(crate) const NAMESPACES: &[&t::Namespace] = &[{namespaces}];\n\n\
             pub(crate) mod home {{\n    pub struct Tables;\n}}\n\n\
             impl t::Home for home::Tables {{\n    const SCHEMA: &'static rt::Schema = &SCHEMA;\n    \
             const ENTRIES: &'static [t::Entry] = ENTRIES;\n}}\n\n\
             /// The whole schema, for reading a `DynamicDocument`.\n\
             pub static SCHEMA: rt::Schema = rt::Schema::new::<home::Tables>(\n    NAMESPACES,\n    &{main},\n    \
             {elements},\n    {attributes},\n    t::role::NAMES,\n    {release},\n    {},\n);\n\n{entries}",
            api.needs_prefixes
        )
    }
}

fn pattern_static(table: &str, simple: &Simple) -> String {
    let pattern = simple.facets.iter().find_map(|facet| match facet {
        Facet::Pattern { source, translated } => {
            Some(format!("static {table}_PATTERN: t::Pattern = t::Pattern::new({source:?}, {translated:?});\n"))
        }
        _ => None,
    });
    pattern.unwrap_or_default()
}
