//! The Rust API, with every name, field, variant and box settled. Emitting it decides nothing, and
//! the diff compares two of these.

pub(crate) mod naming;
mod queries;
mod spelling;

use std::collections::{BTreeMap, BTreeSet};

use crate::builtin::Values;
use crate::graph::{Block, Constraint, Name, Occurs, Prefixes, Wildcard};

/// Names an item: its XSD name, with `#…` after it for one that the generator adds. It may also name
/// a built-in type (`xs:token`) or a leaf of the runtime (`rt:Count`).
pub(crate) type Key = String;

/// A flag or a role of the runtime's `Type`.
pub(crate) type Flag = String;

#[derive(Default)]
pub(crate) struct Api {
    /// Prefixes and their URIs.
    pub(crate) namespaces: BTreeMap<String, String>,
    /// The prefix of the namespace whose types are re-exported flat.
    pub(crate) main: String,
    pub(crate) modules: BTreeMap<String, Module>,
    pub(crate) items: BTreeMap<Key, Item>,
    pub(crate) elements: Vec<Member>,
    pub(crate) attributes: Vec<Member>,
    pub(crate) release: Option<Release>,
    pub(crate) needs_prefixes: bool,
    pub(crate) warnings: Vec<String>,
}

pub(crate) struct Module {
    pub(crate) file: String,
    pub(crate) is_flat: bool,
}

pub(crate) struct Release {
    pub(crate) name: String,
    pub(crate) attribute: String,
    pub(crate) value: String,
}

#[derive(Clone)]
pub(crate) struct Item {
    pub(crate) rust: String,
    pub(crate) module: String,
    /// The type, element or group that it comes from.
    pub(crate) xsd: Name,
    pub(crate) origin: Origin,
    /// What XSD says of it.
    pub(crate) flags: BTreeSet<Flag>,
    /// What the profile says.
    pub(crate) roles: BTreeSet<Flag>,
    /// How much the profile says rests on its content, as a variant of the runtime's `Care`.
    pub(crate) care: Option<Flag>,
    /// What it is derived from, by extension or restriction.
    pub(crate) base: Option<Key>,
    pub(crate) body: Body,
    pub(crate) methods: Vec<Method>,
    pub(crate) abilities: Vec<Ability>,
    pub(crate) prose: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Origin {
    NamedType,
    AnonymousType,
    SubstitutionGroup,
    AttributeGroup,
    ModelGroup,
}

#[derive(Clone)]
pub(crate) enum Body {
    /// In the order of the runtime's records: base, attributes, content, notes.
    Struct(Vec<Member>),
    /// `blank` is the variant that a placeholder has.
    Choice {
        variants: Vec<Member>,
        blank: usize,
    },
    Simple(Simple),
}

#[derive(Clone)]
pub(crate) struct Simple {
    pub(crate) form: Form,
    pub(crate) variety: Variety,
    /// Those that the Rust type does not keep by itself.
    pub(crate) facets: Vec<Facet>,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Form {
    Alias(Key),
    /// A type of the runtime or the standard library.
    Plain(String),
    Vec(Key),
    Array(Key, u64),
    /// Variants and their text.
    Enumeration(Vec<(String, String)>),
    Union(Vec<(String, Key)>),
}

#[derive(Clone, PartialEq)]
pub(crate) enum Variety {
    Text(&'static str),
    Atomic(&'static str),
    List(Key),
    Union(Vec<Key>),
}

impl From<Values> for Variety {
    fn from(values: Values) -> Self {
        match values {
            Values::Text(whitespace) => Self::Text(whitespace),
            Values::Atomic(primitive) => Self::Atomic(primitive),
            Values::List(item) => Self::List(item.to_owned()),
        }
    }
}

#[derive(Clone, PartialEq)]
pub(crate) enum Facet {
    /// A length or a number of digits, by its XSD name.
    Size(String, u64),
    Bound(String, String),
    Enumeration(Vec<String>),
    /// The namespace and local part of each enumerated qualified name.
    Names(Vec<(String, String)>),
    Pattern {
        source: String,
        translated: String,
    },
    ValueOf(Key),
}

/// A field or a variant.
#[derive(Clone)]
pub(crate) struct Member {
    pub(crate) rust: String,
    pub(crate) kind: Kind,
    /// Of an element or attribute, or the head of a substitution group.
    pub(crate) xsd: Name,
    pub(crate) ty: Key,
    pub(crate) occurs: Occurs,
    pub(crate) hold: Hold,
    pub(crate) derivable: bool,
    pub(crate) nillable: bool,
    pub(crate) is_abstract: bool,
    pub(crate) block: Block,
    pub(crate) default: Option<String>,
    pub(crate) fixed: Option<String>,
    pub(crate) prefixes: Prefixes,
    pub(crate) role: Option<Role>,
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) prose: String,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Kind {
    Base,
    Attribute,
    Attributes,
    AnyAttribute(Wildcard),
    Text,
    Element,
    Group,
    Any(Wildcard),
    Note,
}

/// As in `qif_runtime::table::hold`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Hold {
    One,
    Boxed,
    Optional,
    OptionalBoxed,
    Sparse,
    Repeated,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Role {
    /// With the endings that make the name of a reference from that of its target.
    Id(Vec<String>),
    IdMax,
    Count {
        of: Vec<String>,
        width: u8,
        other_width: Option<u8>,
        range: (u64, u64),
    },
    /// By the name of its dimension.
    Unit(String),
}

#[derive(Clone)]
pub(crate) struct Method {
    pub(crate) name: String,
    pub(crate) does: Does,
}

#[derive(Clone)]
pub(crate) enum Does {
    /// The constructor. `inherited` of the parameters go to the base's.
    New {
        parameters: Vec<Member>,
        inherited: usize,
    },
    /// Makes this variant.
    Variant(Member),
    /// Sets an optional field, or adds to a repeated one, maybe inside a sparse group.
    Set {
        group: Option<String>,
        member: Member,
    },
    OrDefault {
        group: Option<String>,
        member: Member,
    },
    /// Gets this element from whichever branch of a choice is present.
    Branch(Member),
    /// Follows the references in this element to objects of the type `target`.
    Follow {
        element: String,
        occurs: Occurs,
        target: Key,
    },
}

/// An impl, or a set of methods, that the runtime's macros write.
#[derive(Clone, PartialEq)]
pub(crate) enum Ability {
    /// The root of a document, as this element.
    Document(Name),
    IdSource,
    Extensible,
    AllOptional,
    DerefToBase(Key),
    DerefToList,
    DerefToHead(Key),
    /// `From` whatever its constructor's one parameter takes.
    FromParameter,
    /// `From` the payload of each of these variants.
    FromVariants(Vec<String>),
    Default,
    Reference,
    Measure {
        dimension: Option<String>,
        is_constructible: bool,
    },
    Coordinates {
        dimension: String,
        length: u64,
    },
    BinaryArray,
    TextArray {
        item: String,
    },
    EitherArray {
        item: String,
        text: usize,
        binary: usize,
    },
    Points,
}

impl Member {
    pub(crate) fn new(kind: Kind, rust: impl Into<String>, ty: impl Into<Key>) -> Self {
        Self {
            rust: rust.into(),
            kind,
            xsd: Name::new(),
            ty: ty.into(),
            occurs: Occurs::ONCE,
            hold: Hold::One,
            derivable: false,
            nillable: false,
            is_abstract: false,
            block: Block::default(),
            default: None,
            fixed: None,
            prefixes: Prefixes::new(),
            role: None,
            constraints: Vec::new(),
            prose: String::new(),
        }
    }

    pub(crate) fn local(&self) -> &str {
        crate::graph::local(&self.xsd)
    }

    /// Its step in an XSD path: `Child` or `@attribute`.
    pub(crate) fn step(&self) -> String {
        format!("{}{}", if self.kind == Kind::Attribute { "@" } else { "" }, self.local())
    }

    pub(crate) fn is_content(&self) -> bool {
        matches!(self.kind, Kind::Element | Kind::Group | Kind::Any(_))
    }
}

impl Item {
    pub(crate) fn members(&self) -> &[Member] {
        match &self.body {
            Body::Struct(members) | Body::Choice { variants: members, .. } => members,
            Body::Simple(_) => &[],
        }
    }

    pub(crate) fn members_mut(&mut self) -> &mut [Member] {
        match &mut self.body {
            Body::Struct(members) | Body::Choice { variants: members, .. } => members,
            Body::Simple(_) => &mut [],
        }
    }

    pub(crate) fn simple(&self) -> Option<&Simple> {
        if let Body::Simple(simple) = &self.body { Some(simple) } else { None }
    }

    pub(crate) fn is(&self, flag: &str) -> bool {
        self.flags.contains(flag)
    }

    pub(crate) fn plays(&self, role: &str) -> bool {
        self.roles.contains(role)
    }

    /// The base that it holds as a field.
    pub(crate) fn embedded_base(&self) -> Option<&Key> {
        self.members().first().filter(|member| member.kind == Kind::Base).map(|member| &member.ty)
    }

    pub(crate) fn constructor(&self) -> Option<(&[Member], usize)> {
        self.methods.iter().find_map(|method| match &method.does {
            Does::New { parameters, inherited } => Some((&parameters[..], *inherited)),
            _ => None,
        })
    }
}
