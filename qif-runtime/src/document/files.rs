//! Reading files and streams, within the limit on size.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::error::finding::Rule;
use crate::error::limits::Limits;
use crate::error::{Error, Result};
use crate::qif::index::links::Resolver;

fn too_large(limits: &Limits) -> Error {
    Error::new(Rule::Limit, format!("the document is larger than the limit of {} bytes", limits.bytes))
}

pub fn within_size<'b>(bytes: &'b [u8], limits: &Limits) -> Result<&'b [u8]> {
    if bytes.len() as u64 > limits.bytes { Err(too_large(limits)) } else { Ok(bytes) }
}

/// All of a stream, or as much as shows that it is too large.
pub fn read_stream(reader: &mut dyn Read, expected: u64, limits: &Limits) -> Result<Vec<u8>> {
    if expected > limits.bytes {
        return Err(too_large(limits));
    }
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(usize::try_from(expected).unwrap_or(0)).map_err(io::Error::from)?;
    reader.take(limits.bytes.saturating_add(1)).read_to_end(&mut bytes)?;
    within_size(&bytes, limits)?;
    Ok(bytes)
}

pub fn read_file(path: &Path, limits: &Limits) -> Result<Vec<u8>> {
    let read = || {
        let mut file = File::open(path)?;
        let size = file.metadata()?.len();
        read_stream(&mut file, size, limits)
    };
    read().map_err(|error| error.in_file(Some(path)))
}

pub(crate) fn read_linked(resolver: &dyn Resolver, name: &Path, limits: &Limits) -> Result<Vec<u8>> {
    read_stream(&mut resolver.open(name)?, 0, limits)
}
