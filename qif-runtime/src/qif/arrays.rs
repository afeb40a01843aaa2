//! Arrays of numbers, the same from their text and their binary form.

use super::id::Id;
use crate::error::finding::Rule;
use crate::error::{Error, Result};
use crate::schema::field::Kind;
use crate::schema::node::Node;
use crate::schema::part::{Access, Part};
use crate::schema::structural::{present, wrap};
use crate::schema::types::Type;
use crate::value::binary::Base64Binary;

/// One item of a number array: `f64`, `i32`, `u32` or `u8`, or a fixed number of them, such as a
/// point (`[f64; 3]`) or a triangle (`[i32; 3]`).
pub trait ArrayItem: sealed::Item {}

impl<T: sealed::Item> ArrayItem for T {}

mod sealed {
    /// An `f64` holds every scalar exactly, so values pass as that.
    pub trait Item: Copy {
        const VALUES: usize;
        const BYTES: usize;
        fn from_values(values: &[f64]) -> Option<Self>;
        fn from_bytes(bytes: &[u8]) -> Option<Self>;
        fn push_values(self, out: &mut Vec<f64>);
        fn push_bytes(self, out: &mut Vec<u8>);
    }

    macro_rules! scalars {
        ($($scalar:ty),*) => {$(
            impl Item for $scalar {
                const VALUES: usize = 1;
                const BYTES: usize = size_of::<Self>();

                fn from_values(values: &[f64]) -> Option<Self> {
                    let value = *values.first()?;
                    Some(value as Self).filter(|cast| f64::from(*cast).to_bits() == value.to_bits())
                }

                fn from_bytes(bytes: &[u8]) -> Option<Self> {
                    Some(Self::from_le_bytes(bytes.try_into().ok()?))
                }

                fn push_values(self, out: &mut Vec<f64>) {
                    out.push(self.into());
                }

                fn push_bytes(self, out: &mut Vec<u8>) {
                    out.extend(self.to_le_bytes());
                }
            }
        )*};
    }

    scalars!(f64, i32, u32, u8);

    fn gather<T: Copy + Default, const N: usize>(parts: impl Iterator<Item = Option<T>>) -> Option<[T; N]> {
        let mut item = [T::default(); N];
        for (slot, part) in item.iter_mut().zip(parts) {
            *slot = part?;
        }
        Some(item)
    }

    impl<T: Item + Default, const N: usize> Item for [T; N] {
        const VALUES: usize = N * T::VALUES;
        const BYTES: usize = N * T::BYTES;

        fn from_values(values: &[f64]) -> Option<Self> {
            gather(values.chunks(T::VALUES).map(T::from_values))
        }

        fn from_bytes(bytes: &[u8]) -> Option<Self> {
            gather(bytes.chunks(T::BYTES).map(T::from_bytes))
        }

        fn push_values(self, out: &mut Vec<f64>) {
            self.into_iter().for_each(|part| part.push_values(out));
        }

        fn push_bytes(self, out: &mut Vec<u8>) {
            self.into_iter().for_each(|part| part.push_bytes(out));
        }
    }
}

impl<'d> Node<'d> {
    /// The items of a number array, in its text or binary form, without regard to their unit.
    ///
    /// It is an error if the count, or the size of a binary element, disagrees with the data.
    pub fn items<T: ArrayItem>(self) -> Result<Vec<T>> {
        let fault = |rule, why: String| Error::new(rule, format!("{}: {why}", self.name()));
        if let Some(counter) = self.counter() {
            counter.check().map_err(|why| fault(Rule::CountMismatch, why))?;
        }
        let items = if let Some(Base64Binary(bytes)) = self.get() {
            let size = self.attribute("sizeElement").and_then(Node::integer).map_or(T::BYTES, |size| size as usize);
            if size != T::BYTES || size == 0 || !bytes.len().is_multiple_of(size) {
                return Err(fault(Rule::CountMismatch, format!("sizeElement is {size}; expected {}", T::BYTES)));
            }
            bytes.chunks(size).map(T::from_bytes).collect::<Option<_>>()
        } else {
            let values =
                self.numbers().ok_or_else(|| fault(Rule::InvalidType, "it is no array of numbers".to_owned()))?;
            if T::VALUES == 0 || !values.len().is_multiple_of(T::VALUES) {
                let why = format!("{} values make no whole number of items of {}", values.len(), T::VALUES);
                return Err(fault(Rule::CountMismatch, why));
            }
            values.chunks(T::VALUES).map(T::from_values).collect()
        };
        items
            .ok_or_else(|| fault(Rule::InvalidValue, format!("a value does not fit in {}", std::any::type_name::<T>())))
    }

    /// The values of a list of numbers.
    pub(crate) fn numbers(self) -> Option<std::borrow::Cow<'d, [f64]>> {
        fn widened<T: Part + Copy>(part: &dyn Part, widen: fn(T) -> f64) -> Option<Vec<f64>>
        where
            Vec<T>: Part,
        {
            part.cast::<Vec<T>>().map(|list| list.iter().copied().map(widen).collect())
        }
        let part = self.value()?.part;
        let doubles = part.cast::<Vec<f64>>().map(Vec::as_slice);
        let doubles = doubles.or_else(|| part.cast::<[f64; 3]>().map(|list| &list[..]));
        doubles.or_else(|| part.cast::<[f64; 2]>().map(|list| &list[..])).map(Into::into).or_else(|| {
            widened(part, |value: i64| value as f64)
                .or_else(|| widened::<u32>(part, f64::from))
                .or_else(|| widened::<u8>(part, f64::from))
                .or_else(|| widened(part, |id: Id| id.0.into()))
                .map(Into::into)
        })
    }
}

/// Sets the text of a blank array, and the size of a binary one's elements.
fn fill(ty: &'static Type, part: &mut dyn Part, values: &[f64], bytes: &[u8], size: usize) {
    if let Some(list) = part.cast_mut::<Vec<f64>>() {
        list.extend(values);
    } else if let Some(list) = part.cast_mut::<Vec<i64>>() {
        list.extend(values.iter().map(|value| *value as i64));
    } else if let Some(list) = part.cast_mut::<Vec<u32>>() {
        list.extend(values.iter().map(|value| *value as u32));
    } else if let Some(list) = part.cast_mut::<Vec<u8>>() {
        list.extend(values.iter().map(|value| *value as u8));
    } else if let Some(Base64Binary(binary)) = part.cast_mut() {
        binary.extend(bytes);
    }
    for (slot, field) in present(ty, part) {
        let is_size = field.name == "sizeElement";
        if is_size || matches!(field.kind, Kind::Base | Kind::Text | Kind::Element) {
            match part.part_mut(slot, Access::ADD).and_then(|item| wrap(field, field.ty(), item)) {
                Some(item) if is_size => _ = field.ty().parse(&size.to_string(), item),
                Some(item) => fill(field.ty(), item, values, bytes, size),
                None => {}
            }
        }
    }
}

/// The bodies of generated methods.
#[doc(hidden)]
pub mod entry {
    use super::{ArrayItem, fill};
    use crate::error::finding::Rule;
    use crate::error::{Error, Result};
    use crate::schema::convention::Follows;
    use crate::schema::object::Object;
    use crate::schema::part::Variants;

    pub fn from_items<A: Object, T: ArrayItem>(variant: usize, items: &[T]) -> A {
        let (mut values, mut bytes) = (Vec::new(), Vec::new());
        for item in items {
            item.push_values(&mut values);
            item.push_bytes(&mut bytes);
        }
        let mut array = A::blank(variant);
        fill(A::table(), &mut array, &values, &bytes, T::BYTES);
        array
    }

    pub fn convert<A: Object + Variants + Clone, T: ArrayItem>(array: &A, variant: usize) -> Result<A> {
        let node = array.node();
        let items = node.items::<T>()?;
        if array.variant() == variant {
            return Ok(array.clone());
        }
        let mut attributes =
            node.attributes().filter(|a| a.field.follows != Follows::Content && a.name() != "sizeElement");
        match attributes.next() {
            Some(lost) => {
                Err(Error::new(Rule::UnknownAttribute, format!("the other form has no place for {}", lost.name())))
            }
            None => Ok(from_items(variant, &items)),
        }
    }
}
