//! Methods that some generated types have. They are inherent, so that they need no import and work
//! through `Box` and `Deref`; each only forwards to the runtime.

/// The root type of a document.
#[doc(hidden)]
#[macro_export]
macro_rules! document {
    ($name:ident = $table:ident) => {
        impl $crate::Document for $name {
            const TYPES: &'static [&'static $crate::table::DocumentType] = &[&$table];
            fn from_part(part: Box<dyn ::core::any::Any>) -> Option<Self> {
                part.downcast().ok().map(|document| *document)
            }
            fn as_part(&self) -> (&'static $crate::table::DocumentType, &dyn $crate::table::Part) {
                (&$table, self)
            }
            fn as_part_mut(&mut self) -> &mut dyn $crate::table::Part {
                self
            }
        }
        $crate::document_methods!($name);
        impl $name {
            /// Reads open XML, such as an element in `UserDataXML`, as the global element that the
            /// schema declares under its name.
            pub fn parse_element<T: $crate::Object>(element: &$crate::XmlElement) -> $crate::Result<T> {
                $crate::table::entry::parse_element($table.schema, element)
            }

            /// A value as open XML, under the name of a global element of its type.
            pub fn to_element<T: $crate::Object>(name: &str, value: &T) -> $crate::Result<$crate::XmlElement> {
                $crate::table::entry::to_element($table.schema, name, value)
            }
        }
    };
}

/// An enum of the documents of several releases.
#[doc(hidden)]
#[macro_export]
macro_rules! any_document {
    ($name:ident; $($feature:literal $variant:ident $document:ty),*) => {
        impl $crate::Document for $name {
            const TYPES: &'static [&'static $crate::table::DocumentType] =
                &[$(#[cfg(feature = $feature)] <$document as $crate::Document>::TYPES[0]),*];
            fn from_part(part: Box<dyn ::core::any::Any>) -> Option<Self> {
                $(#[cfg(feature = $feature)]
                if part.is::<$document>() {
                    return part.downcast().ok().map(Self::$variant);
                })*
                drop(part);
                None
            }
            fn as_part(&self) -> (&'static $crate::table::DocumentType, &dyn $crate::table::Part) {
                match *self {
                    $(#[cfg(feature = $feature)] Self::$variant(ref document) => $crate::Document::as_part(&**document),)*
                }
            }
            fn as_part_mut(&mut self) -> &mut dyn $crate::table::Part {
                match *self {
                    $(#[cfg(feature = $feature)] Self::$variant(ref mut document) => &mut **document,)*
                }
            }
        }
        $(#[cfg(feature = $feature)]
        impl From<$document> for $name {
            fn from(document: $document) -> Self {
                Self::$variant(Box::new(document))
            }
        })*
        $crate::document_methods!($name);
        $crate::id_source!($name);
        impl $name {
            /// The release, such as `3.0`.
            pub fn release(&self) -> &'static str {
                $crate::table::entry::release(self)
            }
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! document_methods {
    ($name:ident) => {
        $crate::serialize!($name);
        impl $name {
            /// Reads a document, checking its structure and facets. The encoding is detected.
            pub fn from_slice(bytes: &[u8]) -> $crate::Result<Self> {
                Ok(Self::from_slice_with(bytes, &Default::default())?.0)
            }

            /// Reads a file.
            pub fn from_path(path: impl AsRef<::std::path::Path>) -> $crate::Result<Self> {
                Ok(Self::from_path_with(path.as_ref(), &Default::default())?.0)
            }

            /// Reads a stream to its end.
            pub fn from_reader(mut reader: impl ::std::io::Read) -> $crate::Result<Self> {
                Ok(Self::from_reader_with(&mut reader, &Default::default())?.0)
            }

            /// Reads a document, and gives the warnings of lenient reading with it.
            pub fn from_slice_with(
                bytes: &[u8],
                options: &$crate::ReadOptions,
            ) -> $crate::Result<(Self, Vec<$crate::Finding>)> {
                $crate::table::entry::from_slice(bytes, options)
            }

            /// Reads a file, and gives the warnings of lenient reading with it.
            pub fn from_path_with(
                path: impl AsRef<::std::path::Path>,
                options: &$crate::ReadOptions,
            ) -> $crate::Result<(Self, Vec<$crate::Finding>)> {
                $crate::table::entry::from_path(path.as_ref(), options)
            }

            /// Reads a stream, and gives the warnings of lenient reading with it.
            pub fn from_reader_with(
                mut reader: impl ::std::io::Read,
                options: &$crate::ReadOptions,
            ) -> $crate::Result<(Self, Vec<$crate::Finding>)> {
                $crate::table::entry::from_reader(&mut reader, options)
            }

            /// The document as indented UTF-8 XML. What breaks the schema's structure or facets is an
            /// error, with its path.
            pub fn to_vec(&self) -> $crate::Result<Vec<u8>> {
                Ok(self.to_vec_with(&Default::default())?.0)
            }

            /// The document as XML, with a warning if it has a signature, which no longer holds.
            pub fn to_vec_with(
                &self,
                options: &$crate::WriteOptions,
            ) -> $crate::Result<(Vec<u8>, Vec<$crate::Finding>)> {
                $crate::table::entry::to_vec(self, options)
            }

            /// Writes a file. One that exists is replaced only once the new one is complete.
            pub fn to_path(&self, path: impl AsRef<::std::path::Path>) -> $crate::Result<()> {
                $crate::replace_file(path, &self.to_vec()?)
            }

            /// Writes to a stream. Nothing is written if the document is faulty.
            pub fn to_writer(&self, mut writer: impl ::std::io::Write) -> $crate::Result<()> {
                $crate::table::entry::to_writer(&self.to_vec()?, &mut writer)
            }

            /// Checks everything in the schema, and the standard's further rules. Findings have a
            /// path; for lines and columns use [`validate_path`](Self::validate_path).
            pub fn validate(&self) -> $crate::Report {
                self.validate_with(&Default::default())
            }

            /// Validates with other thresholds, or with a location from which links are followed.
            pub fn validate_with(&self, options: &$crate::ValidateOptions) -> $crate::Report {
                $crate::table::entry::validate(self, options)
            }

            /// Validates a document that need not be readable, and reports every independent fault.
            pub fn validate_slice(bytes: &[u8], options: &$crate::ValidateOptions) -> $crate::Report {
                $crate::table::entry::validate_slice::<Self>(bytes, options)
            }

            /// Validates a file and its links. The only error is that it cannot be opened.
            pub fn validate_path(
                path: impl AsRef<::std::path::Path>,
                options: &$crate::ValidateOptions,
            ) -> $crate::Result<$crate::Report> {
                $crate::table::entry::validate_path::<Self>(path.as_ref(), options)
            }

            /// Builds the index through which references are followed and units are found.
            pub fn index(&self) -> $crate::Index<'_> {
                $crate::table::entry::index(self)
            }
        }
    };
}

/// A document that has `idMax`.
#[doc(hidden)]
#[macro_export]
macro_rules! id_source {
    ($name:ident) => {
        impl $name {
            /// An id that nothing in the document has, to which `idMax` rises. The first call looks
            /// at the ids in use; those set by hand after it are not seen.
            pub fn new_id(&mut self) -> $crate::Result<$crate::Id> {
                $crate::table::entry::new_id(self)
            }
        }
    };
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! serialize {
    ($name:ident) => {};
}

#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! serialize {
    ($name:ident) => {
        impl $crate::table::serde::Serialize for $name {
            fn serialize<S: $crate::table::serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let root = $crate::Document::root(self);
                serializer.collect_map([(root.name(), root)])
            }
        }
    };
}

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
