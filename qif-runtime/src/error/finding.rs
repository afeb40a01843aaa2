//! A fault or warning about a document, with its place.

use std::fmt;
use std::path::{Path, PathBuf};

macro_rules! rules {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// What a [`Finding`] or an [`Error`](crate::Error) is about. Each rule has a stable name.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Rule {
            $($(#[$doc])* $variant,)*
        }

        impl Rule {
            /// Every rule.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The stable name, such as `count-mismatch`.
            pub fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

rules! {
    /// A file or stream could not be read or written.
    Io = "io",
    /// The bytes are not text in the encoding that they declare.
    Encoding = "encoding",
    /// The text is not well-formed XML.
    XmlSyntax = "xml-syntax",
    /// One of the [`Limits`](crate::Limits) was reached.
    Limit = "limit",
    /// The root element is not a document of this schema.
    WrongRoot = "wrong-root",
    /// The document is of a release that is not built in.
    UnsupportedRelease = "unsupported-release",
    /// The parent's type has no element of this name.
    UnknownElement = "unknown-element",
    /// An element is there too often, or beside one that excludes it.
    UnexpectedElement = "unexpected-element",
    /// A required element is missing.
    MissingElement = "missing-element",
    /// Children are not in the schema's order.
    ElementOrder = "element-order",
    /// The element's type has no attribute of this name.
    UnknownAttribute = "unknown-attribute",
    /// A required attribute is missing.
    MissingAttribute = "missing-attribute",
    /// Text stands where only elements may.
    UnexpectedText = "unexpected-text",
    /// A value breaks its type, its facets or its fixed value.
    InvalidValue = "invalid-value",
    /// A type is abstract, or `xsi:type` or `xsi:nil` is not allowed.
    InvalidType = "invalid-type",
    /// An id or another key is used twice.
    DuplicateKey = "duplicate-key",
    /// An object lacks a value that a key needs.
    MissingKey = "missing-key",
    /// A reference names nothing, or an object of the wrong kind.
    UnresolvedReference = "unresolved-reference",
    /// A unit is not declared, or cannot be converted.
    UndeclaredUnit = "undeclared-unit",
    /// A count disagrees with what it counts.
    CountMismatch = "count-mismatch",
    /// An id exceeds `idMax`.
    IdAboveIdMax = "id-above-idmax",
    /// A linked document cannot be opened.
    ExternalDocumentMissing = "external-document-missing",
    /// A linked document has another QPId than the link states.
    ExternalQpIdMismatch = "external-qpid-mismatch",
    /// An `xId` names nothing in the linked document, or an object of the wrong kind.
    ExternalReference = "external-reference",
    /// A NURBS curve's control points are not its knots less its order.
    NurbsCurveCounts = "nurbs-curve-counts",
    /// A NURBS surface's control points do not match its knots and orders.
    NurbsSurfaceCounts = "nurbs-surface-counts",
    /// A NURBS curve or surface has not one weight for each control point.
    NurbsWeights = "nurbs-weights",
    /// A mesh's neighbours, colours or normals do not match its triangles or vertices.
    MeshCounts = "mesh-counts",
    /// A unit vector's length is not 1.
    UnitVectorLength = "unit-vector-length",
    /// A position tolerance of 0 lacks the material condition `MAXIMUM`.
    ZeroPositionTolerance = "zero-position-tolerance",
    /// A NURBS surface has a high degree.
    HighDegreeSurface = "high-degree-surface",
    /// A polyline has very many segments.
    FragmentedCurve = "fragmented-curve",
    /// An edge is used just once.
    FreeEdge = "free-edge",
    /// An edge is used more than twice.
    OverUsedEdge = "over-used-edge",
    /// A well-known unit has an unusual conversion.
    UnitFactor = "unit-factor",
    /// A signature does not hold for a rewritten document.
    StaleSignature = "stale-signature",
    /// An object was looked up in the index of a document that it is no part of.
    NotInDocument = "not-in-document",
    /// A number is too large or too small for a double, and is read as an infinity or as zero.
    NumberOutOfRange = "number-out-of-range",
    /// A link finds its document only by a name that is spelled otherwise.
    LinkSpelling = "link-spelling",
    /// A document of QIF 2.1 was upgraded to 3.0 in order to be read.
    Upgraded = "upgraded",
    /// Something in an older document has no place in 3.0.
    NoCounterpart = "no-counterpart",
    /// An upgrade gave a value that the older document lacks, or changed one.
    UpgradeValue = "upgrade-value",
    /// The text is not well-formed JSON.
    JsonSyntax = "json-syntax",
    /// A change of units has left a number as it was.
    UnitKept = "unit-kept",
    /// A change of units, or a merge, would alter a verdict.
    VerdictChanged = "verdict-changed",
    /// Results that are to be merged are not of one plan.
    DifferentPlan = "different-plan",
    /// A merge, or a sheet of values, has something that is not taken over.
    LeftOut = "left-out",
    /// A value to record names no characteristic or feature of the plan.
    UnknownName = "unknown-name",
    /// It names several.
    AmbiguousName = "ambiguous-name",
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// Whether a finding makes the document faulty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// Worth a look, but the document is usable.
    Warning,
    /// The document is faulty.
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

/// One fault or warning, and where it is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// The rule that was broken.
    pub rule: Rule,
    /// How bad it is.
    pub severity: Severity,
    /// The file, where the document came from one.
    pub file: Option<PathBuf>,
    /// The line, from 1. A document built in memory has none.
    pub line: Option<usize>,
    /// The column in characters, from 1.
    pub column: Option<usize>,
    /// The element, as in `/QIFDocument/Transforms/Transform[2]`. Empty outside the root.
    pub path: String,
    /// What was found, and what was expected.
    pub message: String,
}

impl Finding {
    pub(crate) fn new(rule: Rule, message: String) -> Self {
        Self { rule, severity: Severity::Error, file: None, line: None, column: None, path: String::new(), message }
    }

    pub(crate) fn in_file(mut self, file: Option<&Path>) -> Self {
        self.file = self.file.or_else(|| file.map(Path::to_owned));
        self
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line.zip(self.column)) {
            (Some(file), Some((line, column))) => write!(f, "{}:{line}:{column}: ", file.display())?,
            (Some(file), None) => write!(f, "{}: ", file.display())?,
            (None, Some((line, column))) => write!(f, "line {line}, column {column}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.message)?;
        if !self.path.is_empty() {
            write!(f, " (at {})", self.path)?;
        }
        Ok(())
    }
}
