//! The methods of generated numbers, arrays and references. They are inherent, so that they work
//! through `Box` and `Deref`; each only forwards to the runtime.

/// A number that may say how it is shown, and may have a unit.
#[doc(hidden)]
#[macro_export]
macro_rules! measure {
    ($name:ident) => {
        /// The number as `decimalPlaces` or `significantFigures` ask, and the unit if it names its own.
        impl ::core::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::table::measures::display($crate::Object::node(self), f)
            }
        }
    };
    ($name:ident: $dimension:ident) => {
        $crate::measure!($name);
        impl $name {
            /// The value with the unit that holds at its place in the indexed document.
            #[inline]
            pub fn quantity(&self, index: &$crate::Index<'_>) -> $crate::Result<$crate::units::Quantity<$crate::units::$dimension>> {
                index.quantity($crate::Object::node(self))
            }
        }
    };
    ($name:ident: $dimension:ident, from) => {
        $crate::measure!($name: $dimension);
        impl $name {
            /// A value that names its unit, so that it means the same anywhere in a document that
            /// declares that unit.
            #[inline]
            pub fn from_quantity(quantity: &$crate::units::Quantity<$crate::units::$dimension>) -> Self {
                $crate::table::measures::from_quantity(quantity)
            }
        }
    };
}

/// A fixed number of values in one unit, such as a point.
#[doc(hidden)]
#[macro_export]
macro_rules! coordinates {
    ($name:ident: $dimension:ident, $length:literal) => {
        impl $name {
            /// The values with the unit that holds at their place in the indexed document.
            #[inline]
            pub fn coordinates(
                &self,
                index: &$crate::Index<'_>,
            ) -> $crate::Result<$crate::units::Scaled<[f64; $length], $crate::units::$dimension>> {
                index.coordinates(&self.value)
            }
        }
    };
}

/// An array of numbers, or the choice between its text and binary form.
#[doc(hidden)]
#[macro_export]
macro_rules! array {
    ($name:ident: binary) => {
        impl $name {
            /// The items, which are little-endian. It is an error if the count or the size of an
            /// element disagrees with the data.
            pub fn items<T: $crate::ArrayItem>(&self) -> $crate::Result<Vec<T>> {
                $crate::Object::node(self).items()
            }

            /// An array of these items.
            pub fn from_items<T: $crate::ArrayItem>(items: &[T]) -> Self {
                $crate::table::arrays::from_items(usize::MAX, items)
            }
        }
    };
    ($name:ident: items $item:ty) => {
        impl $name {
            /// The items. It is an error if the count disagrees with the data.
            #[inline]
            pub fn items(&self) -> $crate::Result<Vec<$item>> {
                $crate::Object::node(self).items()
            }
        }
    };
    ($name:ident: text $item:ty) => {
        $crate::array!($name: items $item);
        impl $name {
            /// An array of these items.
            #[inline]
            pub fn from_items(items: &[$item]) -> Self {
                $crate::table::arrays::from_items(usize::MAX, items)
            }
        }
    };
    ($name:ident: either $item:ty, $text:literal, $binary:literal) => {
        $crate::array!($name: items $item);
        impl $name {
            /// These items in the text form.
            #[inline]
            pub fn text(items: &[$item]) -> Self {
                $crate::table::arrays::from_items($text, items)
            }

            /// These items in the binary form.
            #[inline]
            pub fn binary(items: &[$item]) -> Self {
                $crate::table::arrays::from_items($binary, items)
            }

            /// The same items in the text form.
            #[inline]
            pub fn to_text(&self) -> $crate::Result<Self> {
                $crate::table::arrays::convert::<Self, $item>(self, $text)
            }

            /// The same items in the binary form. It is an error if the text form has a unit or
            /// another attribute, for which the binary form has no place.
            #[inline]
            pub fn to_binary(&self) -> $crate::Result<Self> {
                $crate::table::arrays::convert::<Self, $item>(self, $binary)
            }
        }
    };
    ($name:ident: points) => {
        impl $name {
            /// The points with the unit that holds at their place in the indexed document.
            #[inline]
            pub fn points(&self, index: &$crate::Index<'_>) -> $crate::Result<$crate::units::Scaled<Vec<[f64; 3]>>> {
                index.points($crate::Object::node(self))
            }
        }
    };
}

/// A reference to another object.
#[doc(hidden)]
#[macro_export]
macro_rules! reference {
    ($name:ident) => {
        impl $name {
            /// The object that is referred to, which must be a `T` or extend one.
            pub fn follow<'d, T: $crate::Object>(&self, index: &$crate::Index<'d>) -> $crate::Result<&'d T> {
                index.follow_as($crate::Object::node(self))
            }
        }
    };
}
