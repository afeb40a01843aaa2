use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::{Value, leaf};

/// Bytes that a document spells in Base64: `xs:base64Binary`.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Base64Binary(pub Vec<u8>);

leaf!(spelled Base64Binary = Self::default());

impl Value for Base64Binary {
    const EXPECTED: &'static str = "Base64 data";

    fn parse(text: &str) -> Option<Self> {
        let mut packed = Vec::with_capacity(text.len());
        text.split_ascii_whitespace().for_each(|line| packed.extend_from_slice(line.as_bytes()));
        STANDARD.decode(packed).ok().map(Self)
    }

    fn print(&self, out: &mut String) -> bool {
        STANDARD.encode_string(&self.0, out);
        true
    }

    fn size(&self) -> usize {
        self.0.len()
    }
}

impl From<Vec<u8>> for Base64Binary {
    fn from(bytes: Vec<u8>) -> Self {
        Self(bytes)
    }
}

/// Bytes that a document spells in hexadecimal: `xs:hexBinary`. It keeps the case of its letters,
/// and compares without regard to it.
#[derive(Clone, Default)]
pub struct HexBinary(String);

impl HexBinary {
    /// The bytes.
    pub fn to_bytes(&self) -> Vec<u8> {
        let digit = |byte: u8| char::from(byte).to_digit(16).unwrap_or(0) as u8;
        self.0.as_bytes().as_chunks().0.iter().map(|&[high, low]| digit(high) << 4 | digit(low)).collect()
    }
}

leaf!(spelled HexBinary = Self::default());

impl Value for HexBinary {
    const EXPECTED: &'static str = "pairs of hexadecimal digits";

    fn parse(text: &str) -> Option<Self> {
        (text.len().is_multiple_of(2) && text.bytes().all(|byte| byte.is_ascii_hexdigit()))
            .then(|| Self(text.to_owned()))
    }

    fn print(&self, out: &mut String) -> bool {
        self.0.print(out)
    }

    fn size(&self) -> usize {
        self.0.len() / 2
    }
}

impl PartialEq for HexBinary {
    fn eq(&self, other: &Self) -> bool {
        self.0.eq_ignore_ascii_case(&other.0)
    }
}

impl Eq for HexBinary {}

impl From<Vec<u8>> for HexBinary {
    fn from(bytes: Vec<u8>) -> Self {
        Self(bytes.iter().map(|byte| format!("{byte:02X}")).collect())
    }
}
