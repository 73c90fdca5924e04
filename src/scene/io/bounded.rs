//! Lists and maps that are refused at their limit, before the rest of them takes any memory.

use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;

use serde::de::{Error, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer, ser};

/// The limit on each of patterns, instances, and a layer's strokes, pours and tiles.
pub(super) const MAX_ENTRIES: usize = 1 << 16;

/// A collection that is read or written only if it has at most `MAX` entries.
#[derive(Default)]
pub(super) struct Bounded<C, const MAX: usize>(pub(super) C);

pub(super) type List<T, const MAX: usize> = Bounded<Vec<T>, MAX>;
pub(super) type Named<T, const MAX: usize> = Bounded<BTreeMap<String, T>, MAX>;

impl<C, const MAX: usize> Deref for Bounded<C, MAX> {
    type Target = C;

    fn deref(&self) -> &C {
        &self.0
    }
}

impl<T, C: FromIterator<T>, const MAX: usize> FromIterator<T> for Bounded<C, MAX> {
    fn from_iter<I: IntoIterator<Item = T>>(entries: I) -> Self {
        Self(entries.into_iter().collect())
    }
}

impl<C: Serialize, const MAX: usize> Serialize for Bounded<C, MAX>
where
    for<'a> &'a C: IntoIterator<IntoIter: ExactSizeIterator>,
{
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.into_iter().len() {
            count if count > MAX => {
                Err(ser::Error::custom(format_args!("a list has {count} entries, and the limit is {MAX}")))
            }
            _ => self.0.serialize(serializer),
        }
    }
}

struct Reader<C>(PhantomData<C>);

fn room<E: Error>(count: usize, limit: usize) -> Result<(), E> {
    if count < limit { Ok(()) } else { Err(E::custom(format_args!("there are more than the limit of {limit}"))) }
}

impl<'de, T: Deserialize<'de>, const MAX: usize> Visitor<'de> for Reader<List<T, MAX>> {
    type Value = List<T, MAX>;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut entries: A) -> Result<Self::Value, A::Error> {
        let mut list = Vec::new();
        while let Some(entry) = entries.next_element()? {
            room(list.len(), MAX).map(|()| list.push(entry))?;
        }
        Ok(Bounded(list))
    }
}

impl<'de, T: Deserialize<'de>, const MAX: usize> Visitor<'de> for Reader<Named<T, MAX>> {
    type Value = Named<T, MAX>;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("an object of names")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Self::Value, A::Error> {
        let mut map = BTreeMap::new();
        while let Some(name) = entries.next_key::<String>()? {
            room(map.len(), MAX)?;
            if map.contains_key(&name) {
                return Err(A::Error::custom(format_args!("the name {name:?} is there twice")));
            }
            map.insert(name, entries.next_value()?);
        }
        Ok(Bounded(map))
    }
}

impl<'de, T: Deserialize<'de>, const MAX: usize> Deserialize<'de> for List<T, MAX> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Reader::<Self>(PhantomData))
    }
}

impl<'de, T: Deserialize<'de>, const MAX: usize> Deserialize<'de> for Named<T, MAX> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Reader::<Self>(PhantomData))
    }
}
