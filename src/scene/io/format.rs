//! The scene file's JSON, as docs/scenes.md describes it.

use std::io::{self, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::bounded::{List, Named};
use super::either::{ClipJson, FilterJson};
use super::files::{MAX_BYTES, write_atomically};
use super::liquid::PourJson;
use super::octree::{FillJson, StrokeJson};
use super::patches::MappingJson;
use super::pattern::PatternJson;
use super::placement::{CameraJson, InstanceJson};
use super::sprite::SpriteJson;
use crate::Error;
use crate::scene::Scene;

pub(super) const VERSION: u32 = 1;

/// The limit on each of patterns, instances, and a layer's strokes, pours and tiles.
pub(super) const MAX_ENTRIES: usize = 1 << 16;
/// The limit on a layer's sprites.
pub(super) const MAX_SPRITES: usize = 1 << 22;

#[derive(Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "a scene object")]
pub(super) struct SceneJson {
    /// Where a text editor finds the JSON Schema.
    #[serde(rename = "$schema", skip_serializing_if = "Option::is_none")]
    pub(super) schema: Option<String>,
    pub(super) version: u32,
    pub(super) mesh: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) camera: Option<CameraJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) time: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) clip: Option<ClipJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) clip_loops: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) instances: Option<List<InstanceJson, MAX_ENTRIES>>,
    pub(super) shading: Option<ShadingJson>,
    pub(super) background: Option<[f32; 4]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) base_color: Option<[f32; 4]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) roughness: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) metalness: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) volume: Option<VolumeJson>,
    #[serde(default)]
    pub(super) patterns: Named<PatternJson, MAX_ENTRIES>,
    #[serde(default)]
    pub(super) layers: List<LayerJson, { Scene::MAX_LAYERS }>,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub(super) enum ShadingJson {
    Pbr,
    Unlit,
}

#[derive(Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "a volume object")]
pub(super) struct VolumeJson {
    pub(super) slices: Option<u32>,
    pub(super) thickness: Option<f32>,
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub(super) enum Kind {
    #[default]
    Sprites,
    Octree,
    Liquid,
    Patches,
}

/// One struct has every kind's keys, because serde would read a tagged enum without line numbers.
macro_rules! layer_json {
    ($($key:ident: $type:ty, for $($kind:ident)|+;)+) => {
        #[derive(Default, Deserialize, Serialize)]
        #[cfg_attr(test, derive(schemars::JsonSchema))]
        #[serde(deny_unknown_fields, expecting = "a layer object")]
        pub(super) struct LayerJson {
            pub(super) kind: Kind,
            $(#[serde(skip_serializing_if = "Option::is_none")] pub(super) $key: Option<$type>,)+
        }

        impl LayerJson {
            /// Each key, and the kinds that have it.
            #[cfg(test)]
            pub(super) const KEYS: &[(&str, &[Kind])] = &[$((stringify!($key), &[$(Kind::$kind),+])),+];

            /// A key that is there, but belongs to another kind.
            pub(super) fn foreign_key(&self) -> Option<&'static str> {
                $(if self.$key.is_some() && ![$(Kind::$kind),+].contains(&self.kind) {
                    return Some(stringify!($key));
                })+
                None
            }
        }
    };
}

layer_json! {
    blend: String, for Sprites;
    node_size: u32, for Sprites;
    max_overlap: u32, for Sprites;
    overflow: String, for Sprites;
    outline_margin: f32, for Sprites;
    surface_tolerance: f32, for Sprites;
    resolution: u32, for Octree | Liquid;
    filter: FilterJson, for Sprites | Octree | Liquid | Patches;
    rigid: bool, for Sprites;
    two_sided: bool, for Sprites;
    flow: FlowJson, for Sprites;
    sprites: List<SpriteJson, MAX_SPRITES>, for Sprites;
    memory_limit: u64, for Octree | Liquid | Patches;
    separate_backs: bool, for Octree;
    fill: FillJson, for Octree;
    paint: String, for Octree;
    strokes: List<StrokeJson, MAX_ENTRIES>, for Octree;
    color: [f32; 4], for Liquid;
    roughness: f32, for Liquid;
    gravity: [f32; 3], for Liquid;
    film: f32, for Liquid;
    tension: f32, for Liquid;
    evaporation: f32, for Liquid;
    steps_per_second: f64, for Liquid;
    head_start: u32, for Liquid;
    pours: List<PourJson, MAX_ENTRIES>, for Liquid;
    tile: String, for Patches;
    normal_map: String, for Patches;
    roughness_map: String, for Patches;
    patches: u32, for Patches;
    contents: u32, for Patches;
    tiles: List<String, MAX_ENTRIES>, for Patches;
    prepared: String, for Patches;
    repeat: [f32; 2], for Patches;
    seed: u32, for Patches;
    mapping: MappingJson, for Patches;
    taps: u32, for Patches;
    blend_width: u32, for Patches;
    distant_error: f32, for Patches;
}

#[derive(Clone, Copy, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "a flow object")]
pub(super) struct FlowJson {
    pub(super) velocity: [f32; 3],
    pub(super) seconds: f64,
}

/// A value, unless it is the default.
pub(super) fn unless<T: PartialEq>(value: T, default: T) -> Option<T> {
    (value != default).then_some(value)
}

/// Parses a scene. An error names the key, the line and the column.
pub(super) fn parse(text: &str) -> Result<SceneJson, String> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u32,
    }
    let check_version = |version: u32| match version {
        VERSION => Ok(()),
        _ => Err({
            let line = super::mistakes::line_of(text, "version").unwrap_or(1);
            format!("line {line}: version is {version}, but this texsprite reads only version {VERSION}")
        }),
    };
    let error = match serde_json::from_str::<SceneJson>(text) {
        Ok(scene) => return check_version(scene.version).map(|()| scene),
        Err(error) => error,
    };
    // Another version explains whatever else is wrong.
    if let Ok(Versioned { version }) = serde_json::from_str(text) {
        check_version(version)?;
    }
    Err(super::mistakes::explain(text, &error))
}

/// Writes a scene, unless it is past a limit and so could not be read again.
pub(super) fn write(scene: &SceneJson, path: &Path) -> crate::Result<()> {
    let mut text = Vec::new();
    let written = scene.serialize(&mut serde_json::Serializer::with_formatter(&mut text, Lines::default()));
    written.map_err(|error| Error::file(path, format_args!("cannot write it: {error}")))?;
    text.push(b'\n');
    if text.len() as u64 > MAX_BYTES {
        return Err(Error::file(
            path,
            format_args!("it would have {} bytes, and the limit is {MAX_BYTES}", text.len()),
        ));
    }
    write_atomically(path, |out| out.write_all(&text))
}

/// Starts a line for each of the scene's keys, each layer and each sprite.
#[derive(Default)]
struct Lines {
    objects: usize,
    arrays: usize,
}

impl serde_json::ser::Formatter for Lines {
    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.objects += 1;
        // An object is in a list when every object round it has an array open.
        if self.objects > 1 && self.arrays == self.objects - 1 {
            write!(out, "\n{:1$}", "", 2 * self.objects)?;
        }
        out.write_all(b"{")
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.objects -= 1;
        out.write_all(if self.objects == 0 { b"\n}" } else { b"}" })
    }

    fn begin_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.arrays += 1;
        out.write_all(b"[")
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.arrays -= 1;
        out.write_all(b"]")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        out.write_all(match (self.objects, first) {
            (1, true) => b"\n  ",
            (1, false) => b",\n  ",
            (_, true) => b"",
            (_, false) => b", ",
        })
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }
}
