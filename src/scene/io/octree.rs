//! Colour octrees in the scene file.

use std::collections::HashMap;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use glam::{DVec3, Vec3, Vec4};
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Serialize};

use super::document::at;
use super::either::FilterJson;
use super::files::{beside, read, write_packed};
use super::format::{Kind, LayerJson, unless};
use super::placement::PointJson;
use super::{Loading, Source};
use crate::base::error::ensure;
use crate::octree::{Fill, Marble, OctreeFilter, OctreeLayer, OctreeOptions, Origin, Stroke};
use crate::surface::Mesh;
use crate::{Error, Picture, Result};

const OCTREE_RESOLUTION: u32 = 256;
/// With more strokes than this, a layer is saved as a paint file.
const LISTED_STROKES: usize = 256;

#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum FillJson {
    Color([f32; 4]),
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
    stone: Option<[f32; 4]>,
    vein: Option<[f32; 4]>,
    veins: Option<f32>,
    turbulence: Option<f32>,
    seed: Option<u32>,
}

impl FillJson {
    pub(super) fn texture(&self) -> Option<&String> {
        if let Self::Made(MadeJson::Texture(name)) = self { Some(name) } else { None }
    }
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
                match text {
                    "mesh" => Ok(FillJson::Mesh("mesh")),
                    "marble" => Ok(FillJson::Made(MadeJson::Marble(MarbleJson::default()))),
                    _ => Err(E::invalid_value(de::Unexpected::Str(text), &self)),
                }
            }

            fn visit_seq<A: SeqAccess<'de>>(self, parts: A) -> Result<FillJson, A::Error> {
                Deserialize::deserialize(SeqAccessDeserializer::new(parts)).map(FillJson::Color)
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
pub(super) struct StrokeJson {
    center: PointJson,
    radius: f32,
    #[serde(skip_serializing_if = "Option::is_none")]
    color: Option<[f32; 4]>,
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
}

impl StrokeJson {
    fn new(stroke: &Stroke, origin: DVec3) -> Self {
        let default = Stroke::new(stroke.center, stroke.radius, stroke.color);
        Self {
            center: PointJson::new(stroke.center, origin),
            radius: stroke.radius,
            color: (!stroke.erase).then(|| stroke.color.into()),
            falloff: unless(stroke.falloff, default.falloff),
            opacity: unless(stroke.opacity, default.opacity),
            erase: unless(stroke.erase, default.erase),
            facing: stroke.facing.map(Vec3::into),
            resolution: stroke.resolution,
        }
    }

    fn read(&self, origin: DVec3) -> Result<Stroke> {
        ensure!(self.color.is_some() || self.erase == Some(true), "it needs a color, unless it erases");
        let default = Stroke::new(self.center.read(origin), self.radius, self.color.unwrap_or_default().into());
        Ok(Stroke {
            falloff: self.falloff.unwrap_or(default.falloff),
            opacity: self.opacity.unwrap_or(default.opacity),
            erase: self.erase.unwrap_or(default.erase),
            facing: self.facing.map(Vec3::from),
            resolution: self.resolution,
            ..default
        })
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

    #[cfg(feature = "cli")]
    pub(super) fn forget_in(&mut self, folder: &Path) {
        self.paints.retain(|_, source| source.file().is_none_or(|file| !file.starts_with(folder)));
    }

    /// Builds a layer of the scene file at `path`.
    pub(super) fn read(
        &mut self,
        json: LayerJson,
        (mesh, origin): (Arc<Mesh>, DVec3),
        path: &Path,
        loading: &Loading<'_>,
    ) -> Result<OctreeLayer> {
        let own = options(&json, OCTREE_RESOLUTION)?;
        let mut layer = match &json.paint {
            Some(name) => {
                ensure!(json.fill.is_none(), "it has both paint and fill, but the paint file holds every cell");
                let file = beside(path, name);
                let bytes = read(&file).map_err(at("paint"))?;
                let layer = within_room(own, loading, |options| OctreeLayer::from_bytes(mesh, &bytes, options));
                let layer = layer.map_err(|error| at("paint")(Error::file(&file, error)))?;
                let OctreeOptions { resolution, separate_backs, .. } = *layer.options();
                ensure!(
                    json.resolution.is_none_or(|own| own == resolution),
                    "resolution differs from the paint file's, {resolution}"
                );
                ensure!(
                    json.separate_backs.is_none_or(|own| own == separate_backs),
                    "separate_backs differs from the paint file's"
                );
                if let Origin::File(checksum) = layer.origin {
                    self.paints.insert(checksum, Source::File(file));
                }
                layer
            }
            None => {
                let fill = json.fill.map_or(Ok(Fill::default()), |fill| self.fill(fill, path)).map_err(at("fill"))?;
                within_room(own, loading, |options| OctreeLayer::new(mesh, options, fill))?
            }
        };
        for (number, stroke) in json.strokes.iter().flat_map(|list| list.iter()).enumerate() {
            stroke.read(origin).and_then(|stroke| layer.paint(&stroke)).map_err(at(format!("strokes[{number}]")))?;
        }
        layer.set_memory_limit(own.memory_limit).map(|()| layer)
    }

    fn fill(&mut self, json: FillJson, path: &Path) -> Result<Fill> {
        Ok(match json {
            FillJson::Color(color) => Fill::Color(color.into()),
            FillJson::Mesh(_) => Fill::Mesh,
            FillJson::Made(MadeJson::Marble(json)) => {
                let default = Marble::default();
                Fill::Marble(Marble {
                    stone: json.stone.map_or(default.stone, Vec4::from),
                    vein: json.vein.map_or(default.vein, Vec4::from),
                    veins: json.veins.unwrap_or(default.veins),
                    turbulence: json.turbulence.unwrap_or(default.turbulence),
                    seed: json.seed.unwrap_or(default.seed),
                })
            }
            FillJson::Made(MadeJson::Texture(name)) => {
                let file = beside(path, &name);
                let picture = Arc::new(Picture::load(&file)?);
                self.textures.push((picture.clone(), Source::File(file)));
                Fill::Texture(picture)
            }
        })
    }

    /// A layer for the scene file at `path`, whose canonical folder is `folder`. Unless a fill and a
    /// few strokes describe it, this writes a paint file.
    pub(super) fn write(&self, layer: &OctreeLayer, origin: DVec3, path: &Path, folder: &Path) -> Result<LayerJson> {
        let mut json = layer_json(Kind::Octree, layer.options());
        // A stroke that refines asks for a little more room than it ends up with.
        let roomy = 2 * layer.stats().structure_bytes as u64 <= layer.options().memory_limit;
        match Some(&layer.origin).filter(|_| roomy && layer.strokes.len() <= LISTED_STROKES) {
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
            json.strokes = Some(layer.strokes.iter().map(|stroke| StrokeJson::new(stroke, origin)).collect());
        } else {
            let file = write_packed(path, "paint", &layer.to_bytes())?;
            json.paint = Some(Source::File(file).written_from(folder)?);
        }
        Ok(json)
    }
}

pub(super) fn within_room<T>(
    options: OctreeOptions,
    loading: &Loading<'_>,
    build: impl FnOnce(OctreeOptions) -> Result<T>,
) -> Result<T> {
    options.check()?;
    loading.within_room(options.memory_limit, |memory_limit| build(OctreeOptions { memory_limit, ..options }))
}

pub(super) fn options(json: &LayerJson, resolution: u32) -> Result<OctreeOptions> {
    let default = OctreeOptions::new(json.resolution.unwrap_or(resolution));
    Ok(OctreeOptions {
        filter: match &json.filter {
            None | Some(FilterJson::Flag(true)) => OctreeFilter::Mipmap,
            Some(FilterJson::Flag(false)) => OctreeFilter::Trilinear,
            Some(FilterJson::Name(name)) => name.parse()?,
        },
        separate_backs: json.separate_backs.unwrap_or(default.separate_backs),
        memory_limit: json.memory_limit.unwrap_or(default.memory_limit),
        ..default
    })
}

pub(super) fn layer_json(kind: Kind, options: &OctreeOptions) -> LayerJson {
    let default = OctreeOptions::new(options.resolution);
    LayerJson {
        kind,
        resolution: Some(options.resolution),
        filter: unless(options.filter, default.filter).map(|filter| FilterJson::Name(filter.name().into())),
        separate_backs: unless(options.separate_backs, default.separate_backs),
        memory_limit: unless(options.memory_limit, default.memory_limit),
        ..LayerJson::default()
    }
}
