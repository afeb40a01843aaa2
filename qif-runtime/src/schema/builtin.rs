//! XSD's built-in types, and the tables of the runtime's own leaves.

use super::hold::Hold;
use super::notes::{ElementOrder, MixedText, XmlDetails};
use super::simple::Facet::{MaxInclusive, MinInclusive, MinLength, Spelling};
use super::simple::Variety;
use super::simple::Variety::{Atomic, List, Text};
use super::simple::Whitespace::{Collapse, Preserve, Replace};
use super::types::{Shape, Type, flag};
use crate::value::binary::{Base64Binary, HexBinary};
use crate::value::calendar::{Date, DateTime, GDay, GMonth, GMonthDay, GYear, GYearMonth, Time};
use crate::value::decimal::Decimal;
use crate::value::duration::Duration;
use crate::value::facets::Primitive;
use crate::value::integer::Integer;
use crate::xml::names::{is_language, is_name, is_nc_name, is_nm_token, is_uri};
use crate::xml::qname::QName;
use crate::xml::scope::Namespace;
use crate::xml::tree::{XmlAttribute, XmlElement};

pub static XS: Namespace = Namespace { uri: "http://www.w3.org/2001/XMLSchema", prefix: "xs" };

pub static ANY_TYPE: Type = Type::new(&XS, "anyType", Shape::Xml, XmlElement::make);

macro_rules! builtins {
    ($($table:ident $(: $base:ident)? = $name:literal as $rust:ty, $variety:expr, $facets:expr $(, $flags:expr)?;)*) => {
        $(pub static $table: Type =
            Type::simple::<$rust>(&XS, $name, $variety, &$facets)$(.derived_from(&$base))?$(.flags($flags))?;)*
        pub(super) static ALL: &[&Type] = &[&ANY_TYPE, &UNSIGNED_LONG, $(&$table),*];
    };
}

/// The built-in type with this local name.
pub fn named(local: &str) -> Option<&'static Type> {
    ALL.iter().copied().find(|ty| ty.name == local)
}

/// The local name of the built-in type that this one restricts.
pub fn base_of(local: &str) -> Option<&'static str> {
    Some(named(local)?.base?.name)
}

const NUMBER: Variety = Atomic(Primitive::Decimal);

pub static UNSIGNED_LONG: Type = {
    let mut ty = Type::simple::<u64>(&XS, "unsignedLong", NUMBER, &[]).derived_from(&NON_NEGATIVE_INTEGER);
    // The unsigned types cannot be negative, so their bases have nothing to add.
    ty.flags &= !flag::HAS_FACETS;
    ty
};

builtins! {
    ANY_SIMPLE_TYPE = "anySimpleType" as String, Text(Preserve), [];
    STRING = "string" as String, Text(Preserve), [];
    NORMALIZED_STRING: STRING = "normalizedString" as String, Text(Replace), [];
    TOKEN: NORMALIZED_STRING = "token" as String, Text(Collapse), [];
    LANGUAGE: TOKEN = "language" as String, Text(Collapse), [Spelling(is_language, "a language tag such as en-US")];
    NMTOKEN: TOKEN = "NMTOKEN" as String, Text(Collapse), [Spelling(is_nm_token, "one word of letters, digits and . - _ :")];
    NAME: TOKEN = "Name" as String, Text(Collapse), [Spelling(is_name, "an XML name")];
    NCNAME: NAME = "NCName" as String, Text(Collapse), [Spelling(is_nc_name, "an XML name without a colon")];
    ID: NCNAME = "ID" as String, Text(Collapse), [], flag::XML_IDS;
    IDREF: NCNAME = "IDREF" as String, Text(Collapse), [], flag::XML_IDS;
    ENTITY: NCNAME = "ENTITY" as String, Text(Collapse), [];
    NMTOKENS = "NMTOKENS" as Vec<String>, List(&NMTOKEN), [MinLength(1)];
    IDREFS = "IDREFS" as Vec<String>, List(&IDREF), [MinLength(1)], flag::XML_IDS;
    ENTITIES = "ENTITIES" as Vec<String>, List(&ENTITY), [MinLength(1)];
    ANYURI = "anyURI" as String, Atomic(Primitive::AnyUri), [Spelling(is_uri, "a URI, in which % starts an escape and # comes at most once")];
    QNAME = "QName" as QName, Atomic(Primitive::QName), [], flag::HAS_QNAME;
    NOTATION = "NOTATION" as QName, Atomic(Primitive::QName), [], flag::HAS_QNAME;
    BOOLEAN = "boolean" as bool, Atomic(Primitive::Boolean), [];
    // An f32 would drop digits that the document has.
    FLOAT = "float" as f64, Atomic(Primitive::Float), [];
    DOUBLE = "double" as f64, Atomic(Primitive::Double), [];
    DECIMAL = "decimal" as Decimal, NUMBER, [];
    INTEGER: DECIMAL = "integer" as Integer, NUMBER, [];
    NON_POSITIVE_INTEGER: INTEGER = "nonPositiveInteger" as Integer, NUMBER, [MaxInclusive("0")];
    NEGATIVE_INTEGER: NON_POSITIVE_INTEGER = "negativeInteger" as Integer, NUMBER, [MaxInclusive("-1")];
    NON_NEGATIVE_INTEGER: INTEGER = "nonNegativeInteger" as Integer, NUMBER, [MinInclusive("0")];
    POSITIVE_INTEGER: NON_NEGATIVE_INTEGER = "positiveInteger" as Integer, NUMBER, [MinInclusive("1")];
    LONG: INTEGER = "long" as i64, NUMBER, [];
    INT: LONG = "int" as i32, NUMBER, [];
    SHORT: INT = "short" as i16, NUMBER, [];
    BYTE: SHORT = "byte" as i8, NUMBER, [];
    UNSIGNED_INT: UNSIGNED_LONG = "unsignedInt" as u32, NUMBER, [];
    UNSIGNED_SHORT: UNSIGNED_INT = "unsignedShort" as u16, NUMBER, [];
    UNSIGNED_BYTE: UNSIGNED_SHORT = "unsignedByte" as u8, NUMBER, [];
    DURATION = "duration" as Duration, Atomic(Primitive::Duration), [];
    DATE_TIME = "dateTime" as DateTime, Atomic(Primitive::Calendar(DateTime::LAYOUT)), [];
    DATE = "date" as Date, Atomic(Primitive::Calendar(Date::LAYOUT)), [];
    TIME = "time" as Time, Atomic(Primitive::Calendar(Time::LAYOUT)), [];
    G_YEAR_MONTH = "gYearMonth" as GYearMonth, Atomic(Primitive::Calendar(GYearMonth::LAYOUT)), [];
    G_YEAR = "gYear" as GYear, Atomic(Primitive::Calendar(GYear::LAYOUT)), [];
    G_MONTH_DAY = "gMonthDay" as GMonthDay, Atomic(Primitive::Calendar(GMonthDay::LAYOUT)), [];
    G_DAY = "gDay" as GDay, Atomic(Primitive::Calendar(GDay::LAYOUT)), [];
    G_MONTH = "gMonth" as GMonth, Atomic(Primitive::Calendar(GMonth::LAYOUT)), [];
    HEX_BINARY = "hexBinary" as HexBinary, Atomic(Primitive::HexBinary), [];
    BASE64_BINARY = "base64Binary" as Base64Binary, Atomic(Primitive::Base64Binary), [];
}

macro_rules! leaves {
    ($($table:ident: $rust:ty;)*) => {
        $(pub static $table: Type = Type::leaf::<$rust>(stringify!($rust));)*
    };
}

leaves! {
    MIXED_TEXT: MixedText;
    ELEMENT_ORDER: ElementOrder;
    XML_DETAILS: XmlDetails;
    XML_ATTRIBUTES: Vec<XmlAttribute>;
}
