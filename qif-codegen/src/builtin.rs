//! XSD's built-in simple types, as the runtime has them.

/// A built-in type.
#[derive(Clone, Copy)]
pub(crate) struct Builtin {
    /// Its static in `qif_runtime::table::builtin`.
    pub(crate) table: &'static str,
    pub(crate) rust: &'static str,
    pub(crate) values: Values,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Values {
    /// By its `Whitespace`.
    Text(&'static str),
    /// By its `Primitive`.
    Atomic(&'static str),
    /// By its item's name.
    List(&'static str),
}

use Values::{Atomic, List, Text};

const COLLAPSED: Values = Text("Collapse");
const NUMBER: Values = Atomic("Decimal");

const BUILTINS: &[(&str, &str, &str, Values)] = &[
    ("anySimpleType", "ANY_SIMPLE_TYPE", "String", Text("Preserve")),
    ("string", "STRING", "String", Text("Preserve")),
    ("normalizedString", "NORMALIZED_STRING", "String", Text("Replace")),
    ("token", "TOKEN", "String", COLLAPSED),
    ("language", "LANGUAGE", "String", COLLAPSED),
    ("NMTOKEN", "NMTOKEN", "String", COLLAPSED),
    ("Name", "NAME", "String", COLLAPSED),
    ("NCName", "NCNAME", "String", COLLAPSED),
    ("ID", "ID", "String", COLLAPSED),
    ("IDREF", "IDREF", "String", COLLAPSED),
    ("ENTITY", "ENTITY", "String", COLLAPSED),
    ("NMTOKENS", "NMTOKENS", "Vec<String>", List("xs:NMTOKEN")),
    ("IDREFS", "IDREFS", "Vec<String>", List("xs:IDREF")),
    ("ENTITIES", "ENTITIES", "Vec<String>", List("xs:ENTITY")),
    ("anyURI", "ANYURI", "String", Atomic("AnyUri")),
    ("QName", "QNAME", "rt::QName", Atomic("QName")),
    ("NOTATION", "NOTATION", "rt::QName", Atomic("QName")),
    ("boolean", "BOOLEAN", "bool", Atomic("Boolean")),
    ("float", "FLOAT", "f64", Atomic("Float")),
    ("double", "DOUBLE", "f64", Atomic("Double")),
    ("decimal", "DECIMAL", "rt::Decimal", NUMBER),
    ("integer", "INTEGER", "rt::Integer", NUMBER),
    ("nonPositiveInteger", "NON_POSITIVE_INTEGER", "rt::Integer", NUMBER),
    ("negativeInteger", "NEGATIVE_INTEGER", "rt::Integer", NUMBER),
    ("nonNegativeInteger", "NON_NEGATIVE_INTEGER", "rt::Integer", NUMBER),
    ("positiveInteger", "POSITIVE_INTEGER", "rt::Integer", NUMBER),
    ("long", "LONG", "i64", NUMBER),
    ("int", "INT", "i32", NUMBER),
    ("short", "SHORT", "i16", NUMBER),
    ("byte", "BYTE", "i8", NUMBER),
    ("unsignedLong", "UNSIGNED_LONG", "u64", NUMBER),
    ("unsignedInt", "UNSIGNED_INT", "u32", NUMBER),
    ("unsignedShort", "UNSIGNED_SHORT", "u16", NUMBER),
    ("unsignedByte", "UNSIGNED_BYTE", "u8", NUMBER),
    ("duration", "DURATION", "rt::Duration", Atomic("Duration")),
    ("dateTime", "DATE_TIME", "rt::DateTime", Atomic(r#"Calendar("Y-M-DTh:m:s")"#)),
    ("date", "DATE", "rt::Date", Atomic(r#"Calendar("Y-M-D")"#)),
    ("time", "TIME", "rt::Time", Atomic(r#"Calendar("h:m:s")"#)),
    ("gYearMonth", "G_YEAR_MONTH", "rt::GYearMonth", Atomic(r#"Calendar("Y-M")"#)),
    ("gYear", "G_YEAR", "rt::GYear", Atomic(r#"Calendar("Y")"#)),
    ("gMonthDay", "G_MONTH_DAY", "rt::GMonthDay", Atomic(r#"Calendar("--M-D")"#)),
    ("gDay", "G_DAY", "rt::GDay", Atomic(r#"Calendar("---D")"#)),
    ("gMonth", "G_MONTH", "rt::GMonth", Atomic(r#"Calendar("--M")"#)),
    ("hexBinary", "HEX_BINARY", "rt::HexBinary", Atomic("HexBinary")),
    ("base64Binary", "BASE64_BINARY", "rt::Base64Binary", Atomic("Base64Binary")),
];

/// The built-in simple type of a graph name such as `xs:token`.
pub(crate) fn find(name: &str) -> Option<Builtin> {
    let local = name.strip_prefix("xs:")?;
    BUILTINS.iter().find(|row| row.0 == local).map(|&(_, table, rust, values)| Builtin { table, rust, values })
}

/// Whether the values of this built-in type have a prefix to resolve.
pub(crate) fn is_qualified_name(name: &str) -> bool {
    find(name).is_some_and(|builtin| builtin.values == Atomic("QName"))
}
