//! What a deserializer gives, held whole, since its keys may come in any order.

use std::cell::Cell;
use std::fmt;

use serde_core::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use crate::error::limits::Limits;

/// The one key of what `serde_json` gives for a number, with its feature `arbitrary_precision`.
const EXACT_NUMBER: &str = "$serde_json::private::Number";

pub(crate) enum Json {
    Null,
    /// Also a whole number or a truth value, as it is spelled.
    Text(String),
    /// A number with all its digits, which not every deserializer gives.
    Number(String),
    Double(f64),
    List(Vec<Json>),
    Object(Vec<(String, Json)>),
}

impl Json {
    /// A null is as good as no key.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (&str, &Self)> {
        let entries = if let Self::Object(entries) = self { &entries[..] } else { &[] };
        entries.iter().filter(|(_, value)| !matches!(value, Self::Null)).map(|(key, value)| (&**key, value))
    }

    pub(crate) fn get(&self, key: &str) -> Option<&Self> {
        self.entries().find(|(own, _)| *own == key).map(|(_, value)| value)
    }
}

pub(crate) struct Allowance {
    limits: Limits,
    /// No more than the text had: each value took a byte, and each string its own.
    bytes: Cell<u64>,
    pub(crate) is_exceeded: Cell<bool>,
}

impl Allowance {
    pub(crate) fn new(limits: Limits) -> Self {
        Self { limits, bytes: Cell::new(0), is_exceeded: Cell::new(false) }
    }

    pub(crate) fn seed(&self) -> Seed<'_> {
        Seed { allowance: self, depth: 0 }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Seed<'a> {
    allowance: &'a Allowance,
    depth: usize,
}

impl Seed<'_> {
    fn spend<E: Error>(self, bytes: usize) -> Result<(), E> {
        let Allowance { limits, bytes: spent, is_exceeded } = self.allowance;
        spent.set(spent.get().saturating_add(bytes as u64));
        // An element in `#children` is an object in an object in an array.
        let message = if self.depth > limits.depth.saturating_mul(3).saturating_add(2) {
            limits.depth_message()
        } else if spent.get() > limits.bytes {
            format!("the document is larger than the limit of {} bytes", limits.bytes)
        } else {
            return Ok(());
        };
        is_exceeded.set(true);
        Err(E::custom(message))
    }

    fn text<E: Error>(self, text: impl ToString) -> Result<Json, E> {
        let text = text.to_string();
        self.spend(text.len()).map(|()| Json::Text(text))
    }
}

impl<'de> DeserializeSeed<'de> for Seed<'_> {
    type Value = Json;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Json, D::Error> {
        self.spend(1)?;
        deserializer.deserialize_any(Self { depth: self.depth + 1, ..self })
    }
}

impl<'de> Visitor<'de> for Seed<'_> {
    type Value = Json;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a part of a document")
    }

    fn visit_unit<E: Error>(self) -> Result<Json, E> {
        Ok(Json::Null)
    }

    fn visit_none<E: Error>(self) -> Result<Json, E> {
        Ok(Json::Null)
    }

    fn visit_bool<E: Error>(self, value: bool) -> Result<Json, E> {
        self.text(value)
    }

    fn visit_i64<E: Error>(self, value: i64) -> Result<Json, E> {
        Ok(Json::Text(value.to_string()))
    }

    fn visit_u64<E: Error>(self, value: u64) -> Result<Json, E> {
        Ok(Json::Text(value.to_string()))
    }

    fn visit_f64<E: Error>(self, value: f64) -> Result<Json, E> {
        Ok(Json::Double(value))
    }

    fn visit_str<E: Error>(self, value: &str) -> Result<Json, E> {
        self.text(value)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Json, A::Error> {
        let mut list = Vec::new();
        while let Some(item) = items.next_element_seed(self)? {
            list.push(item);
        }
        Ok(Json::List(list))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Json, A::Error> {
        let mut object = Vec::new();
        while let Some(key) = entries.next_key_seed(self)? {
            let Json::Text(key) = key else { return Err(A::Error::custom("expected a string as a key")) };
            object.push((key, entries.next_value_seed(self)?));
        }
        Ok(match &mut object[..] {
            [(key, Json::Text(digits))] if key == EXACT_NUMBER => Json::Number(std::mem::take(digits)),
            _ => Json::Object(object),
        })
    }
}
