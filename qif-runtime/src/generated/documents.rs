//! The methods of a generated document. They are inherent, so that they need no import; each only
//! forwards to the runtime.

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
            /// An id that nothing in the document has, to which `idMax` rises. Among many calls on a large document,
            /// only some look at the ids that were set by hand. Should one of those clash, writing is an error.
            pub fn new_id(&mut self) -> $crate::Result<$crate::Id> {
                $crate::table::entry::new_id(self)
            }

            /// The object with this id, for changing. It must be a `T`, or extend one.
            pub fn get_mut<T: $crate::Object>(&mut self, id: impl Into<$crate::Id>) -> $crate::Result<&mut T> {
                $crate::table::entry::get_mut(self, id.into())
            }

            /// Removes the object with this id and all that is in it, and any list that it leaves empty. The
            /// references to them stay, and are in the result. On an error nothing has changed.
            pub fn remove(&mut self, id: impl Into<$crate::Id>) -> $crate::Result<$crate::Removal> {
                $crate::table::entry::remove(self, id.into(), false)
            }

            /// The same, and then removes what refers to them. A feature, characteristic, datum or result goes with
            /// one that it rests on. Anything else loses just the reference, if it can do without.
            pub fn remove_with_dependents(&mut self, id: impl Into<$crate::Id>) -> $crate::Result<$crate::Removal> {
                $crate::table::entry::remove(self, id.into(), true)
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
        impl<'de> $crate::table::serde::Deserialize<'de> for $name {
            fn deserialize<D: $crate::table::serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let read = Self::deserialize_with(deserializer, &Default::default());
                read.map(|(document, _)| document).map_err($crate::table::serde::de::Error::custom)
            }
        }
        impl $name {
            /// Reads what serializing gives, and checks it as XML is. The path of a finding is a JSON pointer.
            pub fn deserialize_with<'de>(
                deserializer: impl $crate::table::serde::Deserializer<'de>,
                options: &$crate::ReadOptions,
            ) -> $crate::Result<(Self, Vec<$crate::Finding>)> {
                $crate::table::entry::deserialize(deserializer, options)
            }
        }
    };
}
