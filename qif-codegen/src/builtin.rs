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

/// Each type is derived from the next.
const LINEAGES: [&[&str]; 9] = [
    &["xs:ID", "xs:NCName", "xs:Name", "xs:token", "xs:normalizedString", "xs:string"],
    &["xs:IDREF", "xs:NCName"],
    &["xs:ENTITY", "xs:NCName"],
    &["xs:language", "xs:token"],
    &["xs:NMTOKEN", "xs:token"],
    &["xs:byte", "xs:short", "xs:int", "xs:long", "xs:integer", "xs:decimal"],
    &[
        "xs:unsignedByte",
        "xs:unsignedShort",
        "xs:unsignedInt",
        "xs:unsignedLong",
        "xs:nonNegativeInteger",
        "xs:integer",
    ],
    &["xs:positiveInteger", "xs:nonNegativeInteger"],
    &["xs:negativeInteger", "xs:nonPositiveInteger", "xs:integer"],
];

/// The built-in type that this one restricts, unless it is primitive or a list.
pub(crate) fn base(name: &str) -> Option<&'static str> {
    LINEAGES.iter().flat_map(|lineage| lineage.windows(2)).find(|pair| pair[0] == name).map(|pair| pair[1])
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
