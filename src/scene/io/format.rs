//! The scene file's JSON, as docs/scenes.md describes it.

use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::any_case::AnyCase;
use super::bounded::{List, MAX_ENTRIES, Named};
use super::color::ColorJson;
use super::either::ClipJson;
use super::files::{MAX_BYTES, write_atomically};
use super::layer::LayerJson;
use super::mistakes::{Part, line_of};
use super::pattern::PatternJson;
use super::placement::{CameraJson, InstanceJson};
use crate::Error;
use crate::base::mistake::Step;
use crate::scene::Scene;

/// They differ only in the rules by which the mesh is read.
pub(super) const VERSIONS: RangeInclusive<u32> = 1..=2;

/// A layer may first be kept as text, because only its `kind` says how to read it.
#[derive(Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "a scene object")]
pub(super) struct SceneJson<Layer = LayerJson> {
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
    pub(super) shading: Option<AnyCase<ShadingJson>>,
    pub(super) background: Option<ColorJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) base_color: Option<ColorJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) roughness: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) metalness: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) volume: Option<VolumeJson>,
    #[serde(default)]
    pub(super) patterns: Named<PatternJson, MAX_ENTRIES>,
    #[serde(default = "no_layers::<Layer>")]
    #[cfg_attr(test, schemars(extend("default" = [])))]
    pub(super) layers: List<Layer, { Scene::MAX_LAYERS }>,
}

fn no_layers<Layer>() -> List<Layer, { Scene::MAX_LAYERS }> {
    List::default()
}

impl SceneJson {
    /// The names of the images that are kept whole.
    pub(super) fn images(&self) -> impl Iterator<Item = &String> {
        self.patterns
            .values()
            .flat_map(PatternJson::whole_pictures)
            .chain(self.layers.iter().flat_map(LayerJson::images))
    }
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

/// Parses a scene as texsprite writes it, in one pass. None if it is typed in another way, or is wrong.
pub(super) fn parse_quickly(text: &str) -> Option<SceneJson> {
    serde_json::from_str(text).ok().filter(|scene: &SceneJson| VERSIONS.contains(&scene.version))
}

/// Parses a scene in strict JSON, whose keys may be in any order. An error names the key, the line and the column.
pub(super) fn parse(text: &str) -> Result<SceneJson, String> {
    #[derive(Deserialize)]
    struct Versioned {
        version: u32,
    }
    let parsed = Part::whole(text).parse::<SceneJson<&RawValue>>();
    // Another version explains whatever else is wrong.
    let version = match &parsed {
        Ok(scene) => scene.version,
        Err(_) => serde_json::from_str(text).map_or(*VERSIONS.end(), |Versioned { version }| version),
    };
    if !VERSIONS.contains(&version) {
        let line = line_of(text, [Step::Key("version")]).unwrap_or(1);
        return Err(format!(
            "line {line}: version is {version}, but this texsprite reads only versions {} to {}",
            VERSIONS.start(),
            VERSIONS.end()
        ));
    }
    let scene = parsed?;
    let layers = scene.layers.iter().enumerate().map(|(number, layer)| LayerJson::parse(text, number, layer));
    Ok(SceneJson {
        layers: layers.collect::<Result<_, _>>()?,
        schema: scene.schema,
        version: scene.version,
        mesh: scene.mesh,
        camera: scene.camera,
        time: scene.time,
        clip: scene.clip,
        clip_loops: scene.clip_loops,
        instances: scene.instances,
        shading: scene.shading,
        background: scene.background,
        base_color: scene.base_color,
        roughness: scene.roughness,
        metalness: scene.metalness,
        volume: scene.volume,
        patterns: scene.patterns,
    })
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
