//! Colour octrees in the scene file.

use std::collections::HashMap;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use glam::{DVec3, Vec3, Vec4};
use serde::de::value::MapAccessDeserializer;
use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Serialize};

use super::bounded::{List, MAX_ENTRIES};
use super::color::{ColorJson, ColorReader};
use super::defaults::unless;
use super::either::FilterJson;
use super::files::{beside, read, write_packed};
use super::images::load_color;
use super::octree_options::{self, filter_json, memory_limit_json, separate_parts_json, within_room};
use super::parts::{PartsJson, parts_json, read_parts};
use super::placement::PointJson;
use super::{Loading, MeshRules, Source};
use crate::base::error::ensure;
use crate::base::mistake::{Locate, Mistake, require};
use crate::octree::{Fill, Marble, OctreeLayer, OctreeOptions, Origin, Stroke};
use crate::surface::{Mesh, Parts};
use crate::{Error, Picture, Result};

const OCTREE_RESOLUTION: u32 = 256;
/// With more strokes than this, a layer is saved as a paint file.
const LISTED_STROKES: usize = 256;

#[derive(Default, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub(super) struct OctreeJson {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) opacity: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) hidden: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) locked: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    resolution: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    filter: Option<FilterJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    memory_limit: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    separate_backs: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    parts: Option<PartsJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    separate_parts: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fill: Option<FillJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    paint: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    strokes: Option<List<StrokeJson, MAX_ENTRIES>>,
}

impl OctreeJson {
    /// The name of the image that fills it.
    pub(super) fn image(&self) -> Option<&String> {
        if let Some(FillJson::Made(MadeJson::Texture(name))) = &self.fill { Some(name) } else { None }
    }
}

#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum FillJson {
    Color(ColorJson),
    Mesh(&'static str),
    Made(MadeJson),
}

#[derive(Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub(super) enum MadeJson {
    Marble(MarbleJson),
    Texture(String),
}

#[derive(Default, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "a marble object")]
pub(super) struct MarbleJson {
    stone: Option<ColorJson>,
    vein: Option<ColorJson>,
    veins: Option<f32>,
    turbulence: Option<f32>,
    seed: Option<u32>,
}

// By hand, since a derived untagged enum would not say what is wrong within a variant.
impl<'de> Deserialize<'de> for FillJson {
    fn deserialize<D: de::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Any;
        impl<'de> Visitor<'de> for Any {
            type Value = FillJson;

            fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                out.write_str(r#"a colour, "mesh", "marble", {"marble": {...}} or {"texture": FILE}"#)
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<FillJson, E> {
                match text.to_ascii_lowercase().as_str() {
                    "mesh" => Ok(FillJson::Mesh("mesh")),
                    "marble" => Ok(FillJson::Made(MadeJson::Marble(MarbleJson::default()))),
                    _ => ColorReader
                        .visit_str(text)
                        .map(FillJson::Color)
                        .map_err(|_: E| E::invalid_value(de::Unexpected::Str(text), &self)),
                }
            }

            fn visit_seq<A: SeqAccess<'de>>(self, parts: A) -> Result<FillJson, A::Error> {
                ColorReader.visit_seq(parts).map(FillJson::Color)
            }

            fn visit_map<A: MapAccess<'de>>(self, keys: A) -> Result<FillJson, A::Error> {
                Deserialize::deserialize(MapAccessDeserializer::new(keys)).map(FillJson::Made)
            }
        }
        deserializer.deserialize_any(Any)
    }
}

#[derive(Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "a stroke object")]
struct StrokeJson {
    center: PointJson,
    radius: f32,
    #[serde(skip_serializing_if = "Option::is_none")]
    color: Option<ColorJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    falloff: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    opacity: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    erase: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    facing: Option<[f32; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    resolution: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    parts: Option<PartsJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    connected: Option<bool>,
}

impl StrokeJson {
    fn new(stroke: &Stroke, mesh: &Mesh, origin: DVec3) -> Result<Self> {
        let default = Stroke::new(stroke.center, stroke.radius, stroke.color);
        Ok(Self {
            center: PointJson::new(stroke.center, origin),
            radius: stroke.radius,
            color: (!stroke.erase).then(|| stroke.color.into()),
            falloff: unless(stroke.falloff, default.falloff),
            opacity: unless(stroke.opacity, default.opacity),
            erase: unless(stroke.erase, default.erase),
            facing: stroke.facing.map(Vec3::into),
            resolution: stroke.resolution,
            parts: parts_json(stroke.parts, mesh)?,
            connected: unless(stroke.connected, default.connected),
        })
    }

    fn read(&self, mesh: &Mesh, origin: DVec3) -> Result<Stroke, Mistake> {
        ensure!(self.color.is_some() || self.erase == Some(true), "it needs a color, unless it erases");
        let default = Stroke::new(self.center.read(origin), self.radius, self.color.map_or(Vec4::ZERO, Vec4::from));
        let stroke = Stroke {
            falloff: self.falloff.unwrap_or(default.falloff),
            opacity: self.opacity.unwrap_or(default.opacity),
            erase: self.erase.unwrap_or(default.erase),
            facing: self.facing.map(Vec3::from),
            resolution: self.resolution,
            parts: read_parts(self.parts.as_ref(), mesh)?,
            connected: self.connected.unwrap_or(default.connected),
            ..default
        };
        stroke.check().map(|()| stroke)
    }
}

/// The files that a document's octrees came from.
#[derive(Clone, Debug, Default)]
pub(super) struct Sources {
    textures: Vec<(Arc<Picture>, Source)>,
    /// By their checksums.
    paints: HashMap<u32, Source>,
}

impl Sources {
    pub(super) fn all(&self) -> impl Iterator<Item = &Source> {
        self.textures.iter().map(|(_, source)| source).chain(self.paints.values())
    }

    pub(super) fn forget_in(&mut self, folder: &Path) {
        self.paints.retain(|_, source| source.file().is_none_or(|file| !file.starts_with(folder)));
    }

    /// Builds a layer of the scene file at `path`.
    pub(super) fn read(
        &mut self,
        json: OctreeJson,
        mesh: Arc<Mesh>,
        origin: DVec3,
        path: &Path,
        loading: &Loading<'_>,
        warnings: &mut Vec<String>,
    ) -> Result<OctreeLayer, Mistake> {
        let resolution = json.resolution.unwrap_or(OCTREE_RESOLUTION);
        let mut own = octree_options::read(resolution, json.filter.as_ref(), json.memory_limit)?;
        own.separate_backs = json.separate_backs.unwrap_or(own.separate_backs);
        own.parts = read_parts(json.parts.as_ref(), &mesh)?;
        // They are checked before the layer is built, which takes long.
        let read_stroke =
            |(number, stroke): (usize, &StrokeJson)| stroke.read(&mesh, origin).at_entry("strokes", number);
        let strokes = json
            .strokes
            .iter()
            .flat_map(|list| list.iter())
            .enumerate()
            .map(read_stroke)
            .collect::<Result<Vec<_>, _>>()?;
        let by_version = loading.mesh_rules != MeshRules::Version1 && json.paint.is_none();
        let wants_separate = by_version || strokes.iter().any(|stroke| stroke.parts != Parts::ALL);
        own.separate_parts = json.separate_parts.or(wants_separate.then_some(true));
        let mut layer = match &json.paint {
            Some(name) => {
                require!(json.fill.is_none(), "fill", "cannot go with paint, since the paint file holds every cell");
                let file = beside(path, name);
                let bytes = read(&file).at("paint")?;
                let layer = within_room(own, loading, |options| OctreeLayer::from_bytes(mesh, &bytes, options));
                let layer = layer.map_err(|error| Error::file(&file, error)).at("paint")?;
                let OctreeOptions { resolution, separate_backs, .. } = *layer.options();
                require!(
                    json.resolution.is_none_or(|own| own == resolution),
                    "resolution",
                    "differs from the paint file's, {resolution}"
                );
                require!(
                    json.separate_backs.is_none_or(|own| own == separate_backs),
                    "separate_backs",
                    "differs from the paint file's"
                );
                if let Origin::File(checksum) = layer.origin {
                    self.paints.insert(checksum, Source::File(file));
                }
                layer
            }
            None => {
                let fill = json.fill.map_or(Ok(Fill::default()), |fill| self.fill(fill, path, warnings)).at("fill")?;
                fill.check(&mesh)?;
                within_room(own, loading, |options| OctreeLayer::new(mesh, options, fill))?
            }
        };
        for (number, stroke) in strokes.iter().enumerate() {
            layer.paint(stroke).at_entry("strokes", number)?;
        }
        layer.set_memory_limit(own.memory_limit)?;
        Ok(layer)
    }

    fn fill(&mut self, json: FillJson, path: &Path, warnings: &mut Vec<String>) -> Result<Fill, Mistake> {
        Ok(match json {
            FillJson::Color(color) => Fill::Color(color.into()),
            FillJson::Mesh(_) => Fill::Mesh,
            FillJson::Made(MadeJson::Marble(json)) => {
                let default = Marble::default();
                let marble = Marble {
                    stone: json.stone.map_or(default.stone, Vec4::from),
                    vein: json.vein.map_or(default.vein, Vec4::from),
                    veins: json.veins.unwrap_or(default.veins),
                    turbulence: json.turbulence.unwrap_or(default.turbulence),
                    seed: json.seed.unwrap_or(default.seed),
                };
                marble.check().at("marble")?;
                Fill::Marble(marble)
            }
            FillJson::Made(MadeJson::Texture(name)) => {
                let file = beside(path, &name);
                let picture = Arc::new(load_color(&file, warnings)?);
                self.textures.push((picture.clone(), Source::File(file)));
                Fill::Texture(picture)
            }
        })
    }

    /// A layer for the scene file at `path`, whose canonical folder is `folder`. Unless a fill and a
    /// few strokes describe it, this writes a paint file.
    pub(super) fn write(
        &self,
        layer: &OctreeLayer,
        mesh: &Mesh,
        origin: DVec3,
        rules: MeshRules,
        path: &Path,
        folder: &Path,
    ) -> Result<OctreeJson> {
        let options = layer.options();
        let mut json = OctreeJson {
            resolution: Some(options.resolution),
            filter: filter_json(options),
            memory_limit: memory_limit_json(options),
            separate_backs: unless(options.separate_backs, false),
            parts: parts_json(options.parts, mesh)?,
            separate_parts: separate_parts_json(&layer.shell, rules),
            ..OctreeJson::default()
        };
        // A stroke that refines asks for a little more room than it ends up with.
        let roomy = 2 * layer.stats().structure_bytes as u64 <= layer.options().memory_limit;
        let lists_strokes = roomy && layer.strokes.len() <= LISTED_STROKES;
        match lists_strokes.then_some(&layer.origin) {
            Some(Origin::Fill(Fill::Color(color))) => json.fill = Some(FillJson::Color((*color).into())),
            Some(Origin::Fill(Fill::Mesh)) => json.fill = Some(FillJson::Mesh("mesh")),
            Some(&Origin::Fill(Fill::Marble(Marble { stone, vein, veins, turbulence, seed }))) => {
                let (stone, vein) = (Some(stone.into()), Some(vein.into()));
                let marble =
                    MarbleJson { stone, vein, veins: Some(veins), turbulence: Some(turbulence), seed: Some(seed) };
                json.fill = Some(FillJson::Made(MadeJson::Marble(marble)));
            }
            Some(Origin::Fill(Fill::Texture(picture))) => {
                let known = self.textures.iter().find(|(other, _)| Arc::ptr_eq(other, picture));
                let name = known.map(|(_, source)| source.written_from(folder)).transpose()?;
                json.fill = name.map(|name| FillJson::Made(MadeJson::Texture(name)));
            }
            Some(Origin::File(checksum)) => {
                let intact = |source: &&Source| matches!(source, Source::File(file) if read(file).is_ok_and(|bytes| bytes.ends_with(&checksum.to_le_bytes())));
                json.paint =
                    self.paints.get(checksum).filter(intact).map(|source| source.written_from(folder)).transpose()?;
            }
            None => {}
        }
        if json.fill.is_some() || json.paint.is_some() {
            json.strokes =
                Some(layer.strokes.iter().map(|stroke| StrokeJson::new(stroke, mesh, origin)).collect::<Result<_>>()?);
        } else {
            let file = write_packed(path, "paint", &layer.to_bytes())?;
            json.paint = Some(Source::File(file).written_from(folder)?);
        }
        Ok(json)
    }
}
