//! Values that are a name, or one other thing. Deriving their readers would buffer any wrong value, however large.

use std::fmt;

use serde::de::{Error, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged)]
pub(super) enum FilterJson {
    Flag(bool),
    Name(String),
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged)]
pub(super) enum ClipJson {
    Index(usize),
    Name(String),
}

/// How to make a value from each thing that it may be.
struct Either<T> {
    expected: &'static str,
    name: fn(String) -> T,
    flag: Option<fn(bool) -> T>,
    index: Option<fn(usize) -> T>,
}

impl<T> Visitor<'_> for Either<T> {
    type Value = T;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.expected)
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<T, E> {
        Ok((self.name)(name.into()))
    }

    fn visit_bool<E: Error>(self, flag: bool) -> Result<T, E> {
        self.flag.map(|make| make(flag)).ok_or_else(|| E::invalid_type(Unexpected::Bool(flag), &self))
    }

    fn visit_u64<E: Error>(self, index: u64) -> Result<T, E> {
        let made = self.index.zip(index.try_into().ok()).map(|(make, index)| make(index));
        made.ok_or_else(|| E::invalid_type(Unexpected::Unsigned(index), &self))
    }
}

impl<'de> Deserialize<'de> for FilterJson {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let expected = "true, false, or a filter's name";
        deserializer.deserialize_any(Either { expected, name: Self::Name, flag: Some(Self::Flag), index: None })
    }
}

impl<'de> Deserialize<'de> for ClipJson {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let expected = "a clip's name, or its index from 0";
        deserializer.deserialize_any(Either { expected, name: Self::Name, flag: None, index: Some(Self::Index) })
    }
}
