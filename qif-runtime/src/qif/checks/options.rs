use std::path::PathBuf;
use std::sync::Arc;

use crate::qif::index::links::Resolver;
use crate::qif::index::local_files::LocalFiles;
use crate::xsd::options::ReadOptions;

/// What to validate, and the thresholds of the checks.
///
/// ```
/// let mut options = qif_runtime::ValidateOptions::default();
/// options.max_polyline_segments = 5000;
/// ```
#[derive(Clone)]
#[non_exhaustive]
pub struct ValidateOptions {
    /// Give an XSD validator's verdict, and leave out the standard's further checks.
    pub only_schema: bool,
    /// How to read the document and those that it links to.
    pub read: ReadOptions,
    /// Where the document is: the file that findings name, and from which links are followed.
    pub location: Option<PathBuf>,
    /// Opens linked documents.
    pub resolver: Arc<dyn Resolver>,
    /// How far a unit vector's length may be from 1. The default is 1e-8.
    pub unit_vector_tolerance: f64,
    /// The same for a measured one, which has only the digits of its instrument. The default is 1e-4.
    pub measured_vector_tolerance: f64,
    /// The highest degree of a NURBS surface that draws no warning. The default is 8.
    pub max_surface_degree: u64,
    /// The most segments of a polyline that draw no warning. The default is 200.
    pub max_polyline_segments: u64,
    /// How far, relatively, a well-known unit's factor may be from the usual one. The default is 1e-4.
    pub unit_factor_tolerance: f64,
    /// The process ends after this document, so freeing it would be a waste of time.
    #[doc(hidden)]
    pub is_last: bool,
}

impl Default for ValidateOptions {
    fn default() -> Self {
        Self {
            only_schema: false,
            read: ReadOptions::default(),
            location: None,
            resolver: Arc::new(LocalFiles),
            unit_vector_tolerance: 1e-8,
            measured_vector_tolerance: 1e-4,
            max_surface_degree: 8,
            max_polyline_segments: 200,
            unit_factor_tolerance: 1e-4,
            is_last: false,
        }
    }
}

impl ValidateOptions {
    /// The default options, with `only_schema` set.
    pub fn only_schema() -> Self {
        Self { only_schema: true, ..Self::default() }
    }
}

impl std::fmt::Debug for ValidateOptions {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ValidateOptions")
            .field("only_schema", &self.only_schema)
            .field("read", &self.read)
            .finish_non_exhaustive()
    }
}
