//! A layer in the scene file: its `kind` says which struct reads its other keys.
//!
//! Serde's own tagged enums would copy a whole layer into memory first, and lose its line numbers.

use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;

use serde::de::value::{MapAccessDeserializer, StringDeserializer};
use serde::de::{self, DeserializeOwned, DeserializeSeed, Error as _, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::value::RawValue;

use super::any_case::AnyCase;
use super::defaults::unless;
use super::liquid::LiquidJson;
use super::mistakes::Part;
use super::octree::OctreeJson;
use super::patches::PatchesJson;
use super::sprite_layer::SpritesJson;
use crate::LayerSettings;

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(super) enum LayerJson {
    Sprites(SpritesJson),
    Octree(OctreeJson),
    Liquid(LiquidJson),
    Patches(PatchesJson),
}

#[derive(Clone, Copy, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub(super) enum Kind {
    Sprites,
    Octree,
    Liquid,
    Patches,
}

impl LayerJson {
    /// Parses layer `number` of the scene `file`. `layer` is a part of that text.
    pub(super) fn parse(file: &str, number: usize, layer: &RawValue) -> Result<Self, String> {
        #[derive(Deserialize)]
        #[serde(expecting = "a layer object")]
        struct Tag {
            kind: AnyCase<Kind>,
        }
        let part = Part { file, text: layer.get(), place: &format!("layers[{number}]") };
        let tag: Tag = part.parse().map_err(|message| match misspelt_kind(layer) {
            Some(key) => format!("{message}: it has the unknown key {key:?}, and the nearest valid key is \"kind\""),
            None => message,
        })?;
        Ok(match tag.kind.0 {
            Kind::Sprites => Self::Sprites(part.parse::<Body<_>>()?.0),
            Kind::Octree => Self::Octree(part.parse::<Body<_>>()?.0),
            Kind::Liquid => Self::Liquid(part.parse::<Body<_>>()?.0),
            Kind::Patches => Self::Patches(part.parse::<Body<_>>()?.0),
        })
    }

    /// The keys that every kind has: its name, its opacity, and whether it is hidden and locked.
    fn common_keys(&mut self) -> (&mut Option<String>, &mut Option<f32>, [&mut Option<bool>; 2]) {
        match self {
            Self::Sprites(SpritesJson { name, opacity, hidden, locked, .. })
            | Self::Octree(OctreeJson { name, opacity, hidden, locked, .. })
            | Self::Liquid(LiquidJson { name, opacity, hidden, locked, .. })
            | Self::Patches(PatchesJson { name, opacity, hidden, locked, .. }) => (name, opacity, [hidden, locked]),
        }
    }

    pub(super) fn take_settings(&mut self) -> LayerSettings {
        let (name, opacity, flags) = self.common_keys();
        let [hidden, locked] = flags.map(|flag| flag.take().unwrap_or(false));
        LayerSettings { name: name.take().unwrap_or_default(), opacity: opacity.take().unwrap_or(1.0), hidden, locked }
    }

    pub(super) fn with_settings(mut self, settings: &LayerSettings) -> Self {
        let (name, opacity, [hidden, locked]) = self.common_keys();
        (*name, *opacity) = (unless(settings.name.clone(), String::new()), unless(settings.opacity, 1.0));
        (*hidden, *locked) = (unless(settings.hidden, false), unless(settings.locked, false));
        self
    }

    /// The names of the images that it reads.
    pub(super) fn images(&self) -> Vec<&String> {
        match self {
            Self::Sprites(_) | Self::Liquid(_) => Vec::new(),
            Self::Octree(json) => Vec::from_iter(json.image()),
            Self::Patches(json) => json.images().collect(),
        }
    }
}

/// Reads a layer in one pass, and so fails unless `kind` is its first key. [`LayerJson::parse`] takes any order.
impl<'de> Deserialize<'de> for LayerJson {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Reader;
        impl<'de> Visitor<'de> for Reader {
            type Value = LayerJson;

            fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.write_str("a layer object")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<LayerJson, A::Error> {
                if entries.next_key::<String>()?.as_deref() != Some("kind") {
                    return Err(A::Error::missing_field("kind"));
                }
                let AnyCase(kind) = entries.next_value()?;
                let rest = MapAccessDeserializer::new(entries);
                match kind {
                    Kind::Sprites => Deserialize::deserialize(rest).map(LayerJson::Sprites),
                    Kind::Octree => Deserialize::deserialize(rest).map(LayerJson::Octree),
                    Kind::Liquid => Deserialize::deserialize(rest).map(LayerJson::Liquid),
                    Kind::Patches => Deserialize::deserialize(rest).map(LayerJson::Patches),
                }
            }
        }
        deserializer.deserialize_map(Reader)
    }
}

/// In a layer that has no `kind`, a key that was probably meant to be it.
fn misspelt_kind(layer: &RawValue) -> Option<String> {
    const MAX_SLIPS: usize = 2;
    let entries: BTreeMap<String, IgnoredAny> = serde_json::from_str(layer.get()).ok()?;
    if entries.contains_key("kind") {
        return None;
    }
    let is_near = |key: &str| strsim::damerau_levenshtein(&key.to_lowercase(), "kind") <= MAX_SLIPS;
    entries.into_keys().find(|key| is_near(key) && !is_key_of_any_kind(key))
}

fn is_key_of_any_kind(key: &str) -> bool {
    let all = [keys::<SpritesJson>(), keys::<OctreeJson>(), keys::<LiquidJson>(), keys::<PatchesJson>()];
    all.iter().any(|keys| keys.contains(&key))
}

/// The keys of a struct, as its derived reader announces them.
fn keys<T: DeserializeOwned>() -> &'static [&'static str] {
    struct Listener<'a>(&'a mut &'static [&'static str]);
    impl<'de> Deserializer<'de> for Listener<'_> {
        type Error = de::value::Error;

        fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Self::Error> {
            Err(Self::Error::custom("there is no data"))
        }

        fn deserialize_struct<V: Visitor<'de>>(
            self,
            _: &'static str,
            keys: &'static [&'static str],
            visitor: V,
        ) -> Result<V::Value, Self::Error> {
            *self.0 = keys;
            self.deserialize_any(visitor)
        }

        serde::forward_to_deserialize_any! {
            bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit unit_struct
            newtype_struct seq tuple tuple_struct map enum identifier ignored_any
        }
    }
    let mut keys: &[&str] = &[];
    _ = T::deserialize(Listener(&mut keys));
    keys
}

/// All of a layer but its `kind`.
struct Body<T>(T);

impl<'de, T: DeserializeOwned> Deserialize<'de> for Body<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Reader<T>(PhantomData<T>);
        impl<'de, T: DeserializeOwned> Visitor<'de> for Reader<T> {
            type Value = T;

            fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.write_str("a layer object")
            }

            fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<T, A::Error> {
                T::deserialize(MapAccessDeserializer::new(BodyEntries { entries, own_keys: keys::<T>() }))
            }
        }
        deserializer.deserialize_map(Reader(PhantomData)).map(Self)
    }
}

/// Skips `kind`, and refuses the keys of other kinds. One whose value is null counts as absent, as any key does.
struct BodyEntries<A> {
    entries: A,
    own_keys: &'static [&'static str],
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for BodyEntries<A> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, A::Error> {
        while let Some(key) = self.entries.next_key::<String>()? {
            if key == "kind" {
                self.entries.next_value::<IgnoredAny>()?;
            } else if !self.own_keys.contains(&key.as_str()) && is_key_of_any_kind(&key) {
                let refuse = |_| A::Error::custom(format_args!("{key} is a key of another kind of layer"));
                self.entries.next_value::<()>().map_err(refuse)?;
            } else {
                return seed.deserialize(StringDeserializer::new(key)).map(Some);
            }
        }
        Ok(None)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, A::Error> {
        self.entries.next_value_seed(seed)
    }
}
