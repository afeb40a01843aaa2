/// Bounds on what a document may ask of the machine. The defaults are well above real files.
///
/// ```
/// let mut options = qif_runtime::ReadOptions::default();
/// options.limits.bytes = 10 << 20;
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The size of a document. The default is 2 GiB.
    pub bytes: u64,
    /// How deep elements may nest. The default of 256 needs under 2 MiB of stack in a debug build;
    /// whoever raises it must provide more.
    pub depth: usize,
    /// Attributes on one element, and namespace declarations in force at one place. The default is 1,024.
    pub attributes: usize,
    /// The bytes of a name, or of a namespace's name. The default is 1,024.
    pub name_length: usize,
    /// The bytes that entities may expand to, beyond the size of the document itself. The default is 1 MiB.
    pub expansion: usize,
    /// Errors in one document, after which it is given up. More warnings than this are summed up by
    /// kind. The default is 1,000.
    pub findings: usize,
    /// Documents in one linked set. The default is 10,000.
    pub documents: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            bytes: 2 << 30,
            depth: 256,
            attributes: 1024,
            name_length: 1024,
            expansion: 1 << 20,
            findings: 1000,
            documents: 10_000,
        }
    }
}

impl Limits {
    pub(crate) fn depth_message(&self) -> String {
        format!("elements are nested deeper than the limit of {}", self.depth)
    }

    pub(crate) fn findings_message(&self) -> String {
        format!("stopped at the limit of {} findings; there are more", self.findings)
    }
}
