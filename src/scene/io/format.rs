//! The scene file's JSON, as docs/scenes.md describes it.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use super::octree::{FillJson, PourJson, StrokeJson};
use super::patches::MappingJson;
use super::pattern::PatternJson;
use super::sprite::SpriteJson;

pub(super) const VERSION: u32 = 1;

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, expecting = "a scene object")]
pub(super) struct SceneJson {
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
    pub(super) instances: Option<Vec<InstanceJson>>,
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
    pub(super) patterns: BTreeMap<String, PatternJson>,
    #[serde(default)]
    pub(super) layers: Vec<LayerJson>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, expecting = "a camera object")]
pub(super) struct CameraJson {
    pub(super) position: [f32; 3],
    pub(super) target: [f32; 3],
    pub(super) up: Option<[f32; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) ortho_height: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) fov_y_degrees: Option<f32>,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum ShadingJson {
    Pbr,
    Unlit,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, expecting = "a volume object")]
pub(super) struct VolumeJson {
    pub(super) slices: Option<u32>,
    pub(super) thickness: Option<f32>,
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize, Serialize)]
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
        #[serde(deny_unknown_fields, expecting = "a layer object")]
        pub(super) struct LayerJson {
            pub(super) kind: Kind,
            $(#[serde(skip_serializing_if = "Option::is_none")] pub(super) $key: Option<$type>,)+
        }

        impl LayerJson {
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
    sprites: Vec<SpriteJson>, for Sprites;
    memory_limit: u64, for Octree | Liquid | Patches;
    separate_backs: bool, for Octree;
    fill: FillJson, for Octree;
    paint: String, for Octree;
    strokes: Vec<StrokeJson>, for Octree;
    color: [f32; 4], for Liquid;
    roughness: f32, for Liquid;
    gravity: [f32; 3], for Liquid;
    film: f32, for Liquid;
    tension: f32, for Liquid;
    evaporation: f32, for Liquid;
    steps_per_second: f64, for Liquid;
    head_start: u32, for Liquid;
    pours: Vec<PourJson>, for Liquid;
    tile: String, for Patches;
    normal_map: String, for Patches;
    roughness_map: String, for Patches;
    patches: u32, for Patches;
    contents: u32, for Patches;
    tiles: Vec<String>, for Patches;
    prepared: String, for Patches;
    repeat: [f32; 2], for Patches;
    seed: u32, for Patches;
    mapping: MappingJson, for Patches;
    taps: u32, for Patches;
    blend_width: u32, for Patches;
    distant_error: f32, for Patches;
}

#[derive(Deserialize, Serialize)]
#[serde(untagged, expecting = "expected true, false, or a filter's name")]
pub(super) enum FilterJson {
    Flag(bool),
    Name(String),
}

#[derive(Deserialize, Serialize)]
#[serde(untagged, expecting = "expected a clip's name, or its index from 0")]
pub(super) enum ClipJson {
    Index(usize),
    Name(String),
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields, expecting = "an instance object")]
pub(super) struct InstanceJson {
    pub(super) translation: Option<[f32; 3]>,
    pub(super) rotation: Option<[f32; 4]>,
    pub(super) scale: Option<[f32; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) mask: Option<u32>,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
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
        _ => Err(format!("version is {version}, but this texsprite reads only version {VERSION}")),
    };
    let error = match serde_json::from_str::<SceneJson>(text) {
        Ok(scene) => return check_version(scene.version).map(|()| scene),
        Err(error) => error,
    };
    // Another version explains whatever else is wrong.
    if let Ok(Versioned { version }) = serde_json::from_str(text) {
        check_version(version)?;
    }
    // Tracking the path is slow, so it is left to a second pass.
    let tracked = serde_path_to_error::deserialize::<_, SceneJson>(&mut serde_json::Deserializer::from_str(text));
    let path = tracked.err().map(|error| error.path().to_string()).filter(|path| path != "." && path != "?");
    let place = path.map_or(String::new(), |path| format!("{path}: "));

    let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
    let rest = line.get(error.column().saturating_sub(1)..).unwrap_or_default();
    Err(match ["NaN", "Infinity"].iter().find(|word| rest.starts_with(**word)) {
        Some(word) => {
            format!("{place}{word} is not a finite number, at line {} column {}", error.line(), error.column())
        }
        None => format!("{place}{error}"),
    })
}

pub(super) fn write(scene: &SceneJson, out: &mut dyn Write) -> io::Result<()> {
    scene.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, Lines::default()))?;
    out.write_all(b"\n")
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
