use std::hash::{BuildHasher, Hash, Hasher, RandomState};

use uuid::Uuid;

use super::roles::{Role, role};
use crate::schema::node::Node;
use crate::value::{Value, leaf};

/// The id of an object, unique in its document, and what a reference to it holds.
///
/// Get a free one from the document's `new_id`. Zero is no id, and the writer refuses it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(pub u32);

leaf!(number Id = Self(0));

impl Value for Id {
    const EXPECTED: &'static str = "an id: a whole number from 1 to 4294967295, with no sign or leading zero";

    #[inline]
    fn parse(text: &str) -> Option<Self> {
        matches!(text.as_bytes().first(), Some(b'1'..=b'9')).then(|| text.parse().ok().map(Self))?
    }

    #[inline]
    fn print(&self, out: &mut String) -> bool {
        self.0.print(out) && self.0 != 0
    }

    fn ordinal(&self) -> Option<u32> {
        Some(self.0)
    }
}

impl From<u32> for Id {
    fn from(id: u32) -> Self {
        Self(id)
    }
}

impl Node<'_> {
    /// The element's own id.
    pub fn id(self) -> Option<Id> {
        if !self.ty.plays(role::IDENTIFIED) {
            return None;
        }
        self.id_attribute()?.part.cast().copied()
    }

    fn id_attribute(self) -> Option<Self> {
        self.attribute_where(|field| matches!(Role::of(field), Some(Role::Id(_))))
    }

    /// Whether an element of this name, by the schema's habit, refers to one like this.
    pub(crate) fn is_namesake_of(self, reference: &str) -> bool {
        let Some(Role::Id(endings)) = self.id_attribute().and_then(|id| Role::of(id.field)) else { return false };
        reference.strip_prefix(self.name()).is_some_and(|ending| endings.contains(&ending))
    }
}

/// A QIF persistent identifier: a UUID. It keeps the case of its letters, and compares without
/// regard to it.
#[derive(Clone, Copy, Eq)]
pub struct QpId {
    bytes: [u8; 16],
    /// A bit for each of the 32 digits.
    upper_case: u32,
}

impl QpId {
    /// A new random one: a version 4 UUID. It is unique, but no secret.
    pub fn random() -> Self {
        // The standard library keys its hasher from the system's randomness, which spares users a dependency.
        let half = || u128::from(RandomState::new().hash_one((std::process::id(), std::time::SystemTime::now())));
        Self::from_bytes(
            uuid::Builder::from_random_bytes((half() << 64 | half()).to_be_bytes()).into_uuid().into_bytes(),
        )
    }

    /// From the 16 bytes of a UUID.
    pub const fn from_bytes(bytes: [u8; 16]) -> Self {
        Self { bytes, upper_case: 0 }
    }

    /// The 16 bytes of the UUID.
    pub const fn as_bytes(&self) -> &[u8; 16] {
        &self.bytes
    }
}

#[cfg(feature = "uuid")]
impl From<Uuid> for QpId {
    fn from(uuid: Uuid) -> Self {
        Self::from_bytes(uuid.into_bytes())
    }
}

#[cfg(feature = "uuid")]
impl From<QpId> for Uuid {
    fn from(qp_id: QpId) -> Self {
        Self::from_bytes(qp_id.bytes)
    }
}

leaf!(spelled QpId = Self::from_bytes([0; 16]));

impl Value for QpId {
    const EXPECTED: &'static str = "a UUID such as 0b6f3c1e-5a52-4d0e-9c57-7e21d4a80001";

    fn parse(text: &str) -> Option<Self> {
        let bytes = Uuid::try_parse(text).ok().filter(|_| text.len() == 36)?.into_bytes();
        let digits = text.bytes().rev().filter(|byte| *byte != b'-');
        Some(Self {
            bytes,
            upper_case: digits.fold(0, |bits, digit| bits << 1 | u32::from(digit.is_ascii_uppercase())),
        })
    }

    fn print(&self, out: &mut String) -> bool {
        let mut upper_case = self.upper_case;
        for digit in Uuid::from_bytes(self.bytes).hyphenated().encode_lower(&mut Uuid::encode_buffer()).chars() {
            out.push(if upper_case & 1 == 1 { digit.to_ascii_uppercase() } else { digit });
            upper_case >>= u32::from(digit != '-');
        }
        true
    }
}

impl PartialEq for QpId {
    fn eq(&self, other: &Self) -> bool {
        self.bytes == other.bytes
    }
}

impl Hash for QpId {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.bytes.hash(state);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_has_no_sign_and_no_leading_zero() {
        assert!(["0", "01", "+1", "4294967296"].iter().all(|text| Id::parse(text).is_none()));
    }

    proptest::proptest! {
        #[test]
        fn an_id_keeps_its_value(id in 1..=u32::MAX) {
            proptest::prop_assert_eq!(id.to_string().parse::<Id>().unwrap().to_string(), id.to_string());
        }

        #[test]
        fn a_qp_id_keeps_its_text(qp_id in "[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}") {
            proptest::prop_assert_eq!(qp_id.parse::<QpId>().unwrap().to_string(), qp_id);
        }
    }
}
