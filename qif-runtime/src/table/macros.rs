//! The impls that every generated type has. They only number its fields and forward to the runtime.

/// Ties a type to its table, and gives it the standard traits.
#[doc(hidden)]
#[macro_export]
macro_rules! object {
    ($name:ident = $table:ident) => {
        impl $crate::Object for $name {
            const TYPE: &'static $crate::table::Type = &$table;
        }
        impl Clone for $name {
            #[inline]
            fn clone(&self) -> Self {
                $crate::table::structural::cloned(self)
            }
        }
        impl PartialEq for $name {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                $crate::table::structural::same(&$table, self, other)
            }
        }
        impl ::core::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::table::structural::debug(&$table, self, f)
            }
        }
    };
}

/// A struct: the number, name and holder of each field. One without any has a private byte, `place`,
/// since the index knows a value by its address.
#[doc(hidden)]
#[macro_export]
macro_rules! record {
    ($name:ident = $table:ident;) => {
        $crate::object!($name = $table);
        impl $crate::table::Part for $name {}
        impl $crate::table::Blank for $name {
            fn blank(_: usize) -> Self {
                Self { place: 0 }
            }
        }
    };
    ($name:ident = $table:ident; $($slot:literal $field:ident $hold:ident),+) => {
        $crate::object!($name = $table);
        impl $crate::table::Part for $name {
            fn part(&self, field: usize, _index: usize) -> Option<&dyn $crate::table::Part> {
                match field {
                    $($slot => $crate::held!(get $hold self.$field, _index),)+
                    _ => None,
                }
            }
            fn part_mut(&mut self, field: usize, _access: $crate::table::Access) -> Option<&mut dyn $crate::table::Part> {
                match field {
                    $($slot => $crate::held!(get_mut $hold self.$field, _access),)+
                    _ => None,
                }
            }
        }
        impl $crate::table::Blank for $name {
            fn blank(_: usize) -> Self {
                Self { $($field: $crate::held!(blank $hold)),+ }
            }
        }
    };
}

/// An enum: the variant that a blank one has, then the number, name and holder of each.
#[doc(hidden)]
#[macro_export]
macro_rules! choice {
    ($name:ident = $table:ident, $blank:literal; $($slot:literal $variant:ident $hold:ident),+) => {
        $crate::object!($name = $table);
        impl $crate::table::Variants for $name {
            fn variant(&self) -> usize {
                match self {
                    $(Self::$variant(_) => $slot,)+
                }
            }
        }
        impl $crate::table::Part for $name {
            fn part(&self, field: usize, _index: usize) -> Option<&dyn $crate::table::Part> {
                if $crate::table::Variants::variant(self) != field {
                    return None;
                }
                match self {
                    $(Self::$variant(held) => $crate::held!(get $hold *held, _index),)+
                }
            }
            fn part_mut(&mut self, field: usize, _access: $crate::table::Access) -> Option<&mut dyn $crate::table::Part> {
                if $crate::table::Variants::variant(self) != field {
                    *self = $crate::table::Blank::blank(field);
                }
                match self {
                    $(Self::$variant(held) => $crate::held!(get_mut $hold *held, _access),)+
                }
            }
        }
        impl $crate::table::Blank for $name {
            fn blank(variant: usize) -> Self {
                match variant {
                    $($slot => Self::$variant($crate::held!(blank $hold)),)+
                    _ => Self::blank($blank),
                }
            }
        }
    };
}

/// A choice that nothing can fill, such as an abstract element without substitutes.
#[doc(hidden)]
#[macro_export]
macro_rules! impossible {
    ($name:ident = $table:ident) => {
        $crate::record!($name = $table;);
        impl $crate::table::Variants for $name {
            fn variant(&self) -> usize {
                usize::MAX
            }
        }
    };
}

/// `Deref` and `DerefMut` to a field, or from a substitution group to its head's type.
#[doc(hidden)]
#[macro_export]
macro_rules! deref {
    ($name:ident.$field:ident: $target:ty) => {
        impl ::core::ops::Deref for $name {
            type Target = $target;
            #[inline]
            fn deref(&self) -> &$target {
                &self.$field
            }
        }
        impl ::core::ops::DerefMut for $name {
            #[inline]
            fn deref_mut(&mut self) -> &mut $target {
                &mut self.$field
            }
        }
    };
    ($name:ident: $head:ty) => {
        impl ::core::ops::Deref for $name {
            type Target = $head;
            #[inline]
            fn deref(&self) -> &$head {
                $crate::table::head(self)
            }
        }
        impl ::core::ops::DerefMut for $name {
            #[inline]
            fn deref_mut(&mut self) -> &mut $head {
                $crate::table::head_mut(self)
            }
        }
    };
}

/// `From` for each of these variants, whose payload is made by applying the listed functions.
#[doc(hidden)]
#[macro_export]
macro_rules! from_variants {
    ($name:ident; $($variant:ident($source:ty) $($wrap:path)|*),+) => {$(
        impl From<$source> for $name {
            #[inline]
            fn from(value: $source) -> Self {
                $(let value = $wrap(value);)*
                Self::$variant(value)
            }
        }
    )+};
}

/// An enumeration: each variant and its text.
#[doc(hidden)]
#[macro_export]
macro_rules! enumeration {
    ($name:ident; $($variant:ident $text:literal),+) => {
        impl $name {
            /// Every value, in the schema's order.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The value as a document spells it.
            #[inline]
            pub const fn as_str(self) -> &'static str {
                <Self as $crate::table::Value>::ENUMERATION[self as usize]
            }
        }
        impl ::core::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.pad(self.as_str())
            }
        }
        impl ::core::str::FromStr for $name {
            type Err = $crate::Error;
            #[inline]
            fn from_str(text: &str) -> $crate::Result<Self> {
                let texts = <Self as $crate::table::Value>::ENUMERATION;
                Ok(Self::ALL[$crate::table::parse_enumeration(texts, text)?])
            }
        }
        impl $crate::table::Part for $name {}
        impl $crate::table::Blank for $name {
            #[inline]
            fn blank(_: usize) -> Self {
                Self::ALL[0]
            }
        }
        impl $crate::table::Value for $name {
            const EXPECTED: &'static str = "one of the enumeration's values";
            const ENUMERATION: &'static [&'static str] = &[$($text),+];
            fn parse(text: &str) -> Option<Self> {
                match text {
                    $($text => Some(Self::$variant),)+
                    _ => None,
                }
            }
            fn print(&self, out: &mut String) -> bool {
                out.push_str(self.as_str());
                true
            }
        }
    };
}

/// A union: each variant and the table of its member type.
#[doc(hidden)]
#[macro_export]
macro_rules! union {
    ($name:ident, $first:ident; $($variant:ident $table:path),+) => {
        impl $crate::table::Part for $name {}
        impl $crate::table::Blank for $name {
            fn blank(variant: usize) -> Self {
                Self::$first($crate::table::Blank::blank(variant))
            }
        }
        impl $crate::table::Value for $name {
            const EXPECTED: &'static str = "a value of one of the union's types";
            fn parse(text: &str) -> Option<Self> {
                None$(.or_else(|| $crate::table::member(&$table, text).map(Self::$variant)))+
            }
            fn print(&self, out: &mut String) -> bool {
                match self {
                    $(Self::$variant(value) => $table.print(value, out),)+
                }
            }
            fn same(&self, other: &Self) -> bool {
                $(if let (Self::$variant(a), Self::$variant(b)) = (self, other) {
                    return $crate::table::Value::same(a, b);
                })+
                false
            }
            fn each_name(&mut self, visit: &mut dyn FnMut(&mut $crate::QName)) {
                match self {
                    $(Self::$variant(value) => $crate::table::Value::each_name(value, visit),)+
                }
            }
        }
    };
}
