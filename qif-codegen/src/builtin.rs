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
    ("xs:anySimpleType", "ANY_SIMPLE_TYPE", "String", Text("Preserve")),
    ("xs:string", "STRING", "String", Text("Preserve")),
    ("xs:normalizedString", "NORMALIZED_STRING", "String", Text("Replace")),
    ("xs:token", "TOKEN", "String", COLLAPSED),
    ("xs:language", "LANGUAGE", "String", COLLAPSED),
    ("xs:NMTOKEN", "NMTOKEN", "String", COLLAPSED),
    ("xs:Name", "NAME", "String", COLLAPSED),
    ("xs:NCName", "NCNAME", "String", COLLAPSED),
    ("xs:ID", "ID", "String", COLLAPSED),
    ("xs:IDREF", "IDREF", "String", COLLAPSED),
    ("xs:ENTITY", "ENTITY", "String", COLLAPSED),
    ("xs:NMTOKENS", "NMTOKENS", "Vec<String>", List("xs:NMTOKEN")),
    ("xs:IDREFS", "IDREFS", "Vec<String>", List("xs:IDREF")),
    ("xs:ENTITIES", "ENTITIES", "Vec<String>", List("xs:ENTITY")),
    ("xs:anyURI", "ANYURI", "String", Atomic("AnyUri")),
    ("xs:QName", "QNAME", "rt::QName", Atomic("QName")),
    ("xs:NOTATION", "NOTATION", "rt::QName", Atomic("QName")),
    ("xs:boolean", "BOOLEAN", "bool", Atomic("Boolean")),
    ("xs:float", "FLOAT", "f64", Atomic("Float")),
    ("xs:double", "DOUBLE", "f64", Atomic("Double")),
    ("xs:decimal", "DECIMAL", "rt::Decimal", NUMBER),
    ("xs:integer", "INTEGER", "rt::Integer", NUMBER),
    ("xs:nonPositiveInteger", "NON_POSITIVE_INTEGER", "rt::Integer", NUMBER),
    ("xs:negativeInteger", "NEGATIVE_INTEGER", "rt::Integer", NUMBER),
    ("xs:nonNegativeInteger", "NON_NEGATIVE_INTEGER", "rt::Integer", NUMBER),
    ("xs:positiveInteger", "POSITIVE_INTEGER", "rt::Integer", NUMBER),
    ("xs:long", "LONG", "i64", NUMBER),
    ("xs:int", "INT", "i32", NUMBER),
    ("xs:short", "SHORT", "i16", NUMBER),
    ("xs:byte", "BYTE", "i8", NUMBER),
    ("xs:unsignedLong", "UNSIGNED_LONG", "u64", NUMBER),
    ("xs:unsignedInt", "UNSIGNED_INT", "u32", NUMBER),
    ("xs:unsignedShort", "UNSIGNED_SHORT", "u16", NUMBER),
    ("xs:unsignedByte", "UNSIGNED_BYTE", "u8", NUMBER),
    ("xs:duration", "DURATION", "rt::Duration", Atomic("Duration")),
    ("xs:dateTime", "DATE_TIME", "rt::DateTime", Atomic(r#"Calendar("Y-M-DTh:m:s")"#)),
    ("xs:date", "DATE", "rt::Date", Atomic(r#"Calendar("Y-M-D")"#)),
    ("xs:time", "TIME", "rt::Time", Atomic(r#"Calendar("h:m:s")"#)),
    ("xs:gYearMonth", "G_YEAR_MONTH", "rt::GYearMonth", Atomic(r#"Calendar("Y-M")"#)),
    ("xs:gYear", "G_YEAR", "rt::GYear", Atomic(r#"Calendar("Y")"#)),
    ("xs:gMonthDay", "G_MONTH_DAY", "rt::GMonthDay", Atomic(r#"Calendar("--M-D")"#)),
    ("xs:gDay", "G_DAY", "rt::GDay", Atomic(r#"Calendar("---D")"#)),
    ("xs:gMonth", "G_MONTH", "rt::GMonth", Atomic(r#"Calendar("--M")"#)),
    ("xs:hexBinary", "HEX_BINARY", "rt::HexBinary", Atomic("HexBinary")),
    ("xs:base64Binary", "BASE64_BINARY", "rt::Base64Binary", Atomic("Base64Binary")),
];

/// The built-in simple type of a graph name such as `xs:token`.
pub(crate) fn find(name: &str) -> Option<Builtin> {
    BUILTINS.iter().find(|row| row.0 == name).map(|&(_, table, rust, values)| Builtin { table, rust, values })
}

/// Whether the values of this built-in type have a prefix to resolve.
pub(crate) fn is_qualified_name(name: &str) -> bool {
    find(name).is_some_and(|builtin| builtin.values == Atomic("QName"))
}

/// The built-in type that this one restricts, unless it is primitive or a list.
pub(crate) fn base(name: &str) -> Option<&'static str> {
    let base = qif_runtime::table::builtin::base_of(name.strip_prefix("xs:")?)?;
    BUILTINS.iter().map(|row| row.0).find(|name| name.strip_prefix("xs:") == Some(base))
}

/// The least and the greatest value of an integer type.
pub(crate) fn range(name: &str) -> [Option<&'static str>; 2] {
    let [least, greatest] = match name {
        "xs:nonPositiveInteger" => ["", "0"],
        "xs:negativeInteger" => ["", "-1"],
        "xs:nonNegativeInteger" => ["0", ""],
        "xs:positiveInteger" => ["1", ""],
        "xs:long" => ["-9223372036854775808", "9223372036854775807"],
        "xs:int" => ["-2147483648", "2147483647"],
        "xs:short" => ["-32768", "32767"],
        "xs:byte" => ["-128", "127"],
        "xs:unsignedLong" => ["0", "18446744073709551615"],
        "xs:unsignedInt" => ["0", "4294967295"],
        "xs:unsignedShort" => ["0", "65535"],
        "xs:unsignedByte" => ["0", "255"],
        _ => ["", ""],
    };
    [least, greatest].map(|bound| Some(bound).filter(|bound| !bound.is_empty()))
}
