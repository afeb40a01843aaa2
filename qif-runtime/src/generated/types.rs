//! The words and the impls that every generated type has. The impls only number its fields.
//!
//! These are expanded thousands of times in each user's build, so a field costs no further macro call.

/// Global declarations: the words and the details of each.
#[doc(hidden)]
#[macro_export]
macro_rules! globals {
    ($($words:literal $([$($detail:ident $(($($argument:expr),+))?),+])?;)*) => {
        $crate::table::Declared {
            words: concat!($("\n", $words, $($(" ", stringify!($detail),)+)?)*),
            details: &[$($($($crate::table::Detail::$detail $(($($argument),+))?,)+)?)*],
        }
    };
}

/// Most types have none, and go without the constant.
#[doc(hidden)]
#[macro_export]
macro_rules! details {
    () => {};
    ($($detail:ident $(($($argument:expr),+))?,)+) => {
        const DETAILS: &'static [$crate::table::Detail] = &[$($crate::table::Detail::$detail $(($($argument),+))?),+];
    };
}

/// Gives a type its words, which [`Declared`](crate::table::Declared) explains, and the standard traits.
#[doc(hidden)]
#[macro_export]
macro_rules! object {
    ($name:ident = $head:literal; $($words:literal $([$($detail:ident $(($($arguments:tt)+))?),+])?;)*) => {
        impl $crate::Object for $name {
            type Home = super::tables::home::Tables;
            const WORDS: &'static str = concat!($head, $("\n", $words, $($(" ", stringify!($detail),)+)?)*);
            $crate::details!($($($($detail $(($($arguments)+))?,)+)?)*);
        }
        impl Clone for $name {
            #[inline]
            fn clone(&self) -> Self {
                $crate::table::cloned(self)
            }
        }
        impl PartialEq for $name {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                $crate::table::equal(self, other)
            }
        }
        impl ::core::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::table::show(self, f)
            }
        }
    };
}

/// A struct: the number, holder and name of each field, and then its words and details. One without any
/// has a private byte, `place`, since the index knows a value by its address.
#[doc(hidden)]
#[macro_export]
macro_rules! record {
    ($name:ident = $head:literal;) => {
        $crate::object!($name = $head;);
        impl $crate::table::Part for $name {
            fn blank(_: usize) -> Self {
                Self { place: 0 }
            }
        }
    };
    (
        $name:ident = $head:literal;
        $($slot:literal
            $(one $one:ident)? $(boxed $boxed:ident)? $(optional $optional:ident)?
            $(optional_boxed $optional_boxed:ident)? $(sparse $sparse:ident)? $(repeated $repeated:ident)?
            = $words:literal $([$($details:tt)+])?;
        )+
    ) => {
        $crate::object!($name = $head; $($words $([$($details)+])?;)+);
        impl $crate::table::Part for $name {
            #[inline(never)]
            fn part(&self, field: usize, _index: usize) -> Option<&dyn $crate::table::Part> {
                match field {
                    $($slot =>
                        $(Some(&self.$one))?
                        $(Some(&*self.$boxed))?
                        $($crate::table::Hold::optional(&self.$optional))?
                        $($crate::table::Hold::optional_boxed(&self.$optional_boxed))?
                        $(self.$sparse.held())?
                        $($crate::table::Hold::repeated(&self.$repeated, _index))?,
                    )+
                    _ => None,
                }
            }
            #[inline(never)]
            fn part_mut(&mut self, field: usize, _access: $crate::table::Access) -> Option<&mut dyn $crate::table::Part> {
                match field {
                    $($slot =>
                        $(Some(&mut self.$one))?
                        $(Some(&mut *self.$boxed))?
                        $($crate::table::Hold::optional_mut(&mut self.$optional, _access))?
                        $($crate::table::Hold::optional_boxed_mut(&mut self.$optional_boxed, _access))?
                        $(self.$sparse.held_mut(_access))?
                        $($crate::table::Hold::repeated_mut(&mut self.$repeated, _access))?,
                    )+
                    _ => None,
                }
            }
            fn blank(_: usize) -> Self {
                Self {
                    $($($one: $crate::table::Part::blank(0xFFFF_FFFF),)? $($boxed: $crate::table::Hold::boxed(0xFFFF_FFFF),)?)+
                    $($($sparse: $crate::Sparse::default(),)? $($repeated: Vec::new(),)?)+
                    // These come last, so that no call before them needs code to drop them.
                    $($($optional: None,)? $($optional_boxed: None,)?)+
                }
            }
        }
    };
}

/// An enum: as for `record!`, with the number of the variant that a blank one has.
#[doc(hidden)]
#[macro_export]
macro_rules! choice {
    (
        $name:ident = $head:literal; blank $blank:literal;
        $($slot:literal
            $(one $one:ident)? $(boxed $boxed:ident)? $(optional $optional:ident)?
            $(optional_boxed $optional_boxed:ident)? $(repeated $repeated:ident)?
            = $words:literal $([$($details:tt)+])?;
        )+
    ) => {
        $crate::object!($name = $head; $($words $([$($details)+])?;)+);
        impl $crate::table::Variants for $name {
            fn variant(&self) -> usize {
                match self {
                    $(Self::$($one)? $($boxed)? $($optional)? $($optional_boxed)? $($repeated)? (_) => $slot,)+
                }
            }
        }
        impl $crate::table::Part for $name {
            #[inline(never)]
            fn part(&self, field: usize, _index: usize) -> Option<&dyn $crate::table::Part> {
                if $crate::table::Variants::variant(self) != field {
                    return None;
                }
                match self {$(
                    $(Self::$one(held) => Some(held),)?
                    $(Self::$boxed(held) => Some(&**held),)?
                    $(Self::$optional(held) => $crate::table::Hold::optional(held),)?
                    $(Self::$optional_boxed(held) => $crate::table::Hold::optional_boxed(held),)?
                    $(Self::$repeated(held) => $crate::table::Hold::repeated(held, _index),)?
                )+}
            }
            #[inline(never)]
            fn part_mut(&mut self, field: usize, _access: $crate::table::Access) -> Option<&mut dyn $crate::table::Part> {
                if $crate::table::Variants::variant(self) != field {
                    *self = $crate::table::Part::blank(field);
                }
                match self {$(
                    $(Self::$one(held) => Some(held),)?
                    $(Self::$boxed(held) => Some(&mut **held),)?
                    $(Self::$optional(held) => $crate::table::Hold::optional_mut(held, _access),)?
                    $(Self::$optional_boxed(held) => $crate::table::Hold::optional_boxed_mut(held, _access),)?
                    $(Self::$repeated(held) => $crate::table::Hold::repeated_mut(held, _access),)?
                )+}
            }
            #[inline(never)]
            fn blank(variant: usize) -> Self {
                match variant {
                    $($slot =>
                        $(Self::$one($crate::table::Part::blank(0xFFFF_FFFF)))?
                        $(Self::$boxed($crate::table::Hold::boxed(0xFFFF_FFFF)))?
                        $(Self::$optional(None))?
                        $(Self::$optional_boxed(None))?
                        $(Self::$repeated(Vec::new()))?,
                    )+
                    _ => $crate::table::Part::blank($blank),
                }
            }
        }
    };
    // Nothing can fill it, as with an abstract element without substitutes.
    ($name:ident = $head:literal;) => {
        $crate::object!($name = $head;);
        impl $crate::table::Variants for $name {
            fn variant(&self) -> usize {
                usize::MAX
            }
        }
        impl $crate::table::Part for $name {
            fn blank(_: usize) -> Self {
                Self { place: 0 }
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
    ($name:ident; $($variant:ident($source:ty) $(=> $wrap:path)*,)+) => {$(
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
    ($name:ident; $($variant:ident = $text:literal,)+) => {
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
        impl $crate::table::Enumeration for $name {
            const ALL: &'static [Self] = Self::ALL;
            #[inline]
            fn position(self) -> usize {
                self as usize
            }
        }
        impl $crate::table::Placeholder for $name {
            #[inline]
            fn placeholder() -> Self {
                Self::ALL[0]
            }
        }
        impl $crate::table::Value for $name {
            const EXPECTED: &'static str = $crate::table::ENUMERATED;
            const ENUMERATION: &'static [&'static str] = &[$($text),+];
            #[inline]
            fn parse(text: &str) -> Option<Self> {
                $crate::table::enumerated(text)
            }
            #[inline]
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
    ($name:ident, blank $first:ident; $($variant:ident = $table:path,)+) => {
        impl $crate::table::Placeholder for $name {
            fn placeholder() -> Self {
                Self::$first($crate::table::Placeholder::placeholder())
            }
        }
        impl $crate::table::Value for $name {
            const EXPECTED: &'static str = "a value of one of the union's types";
            fn parse(text: &str) -> Option<Self> {
                None$(.or_else(|| $crate::table::member(&$table, text, &[]).map(Self::$variant)))+
            }
            fn parse_member(text: &str, members: &[usize]) -> Option<Self> {
                let Some((wanted, inner)) = members.split_first() else { return Self::parse(text) };
                let mut numbers = 0..;
                $(if numbers.next() == Some(*wanted) {
                    return $crate::table::member(&$table, text, inner).map(Self::$variant);
                })+
                None
            }
            fn print(&self, out: &mut String) -> bool {
                let members = [$(&$table),+];
                match self {
                    $(Self::$variant(value) => $crate::table::print_member(&members, &$table, value, out),)+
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
