//! Patch textures in the scene file.

use std::path::Path;
use std::sync::Arc;

use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::document::at;
use super::either::FilterJson;
use super::files::{read, write_atomically, write_packed};
use super::format::{Kind, LayerJson, unless};
use super::{Loading, Source};
use crate::base::error::ensure;
use crate::patches::{Mapping, PatchFilter, PatchLayer, PatchOptions, PatchSet, Preparation, Sample};
use crate::sprites::Maps;
use crate::surface::Mesh;
use crate::{Error, Picture, Result};

#[derive(Clone, Copy, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub(super) enum MappingJson {
    Uv,
    Triplanar,
}

/// A sample's files, and how it is cut up. Start from [`Self::new`], and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Photograph {
    /// A built-in one brings its normals.
    pub color: Source,
    /// A normal map of the same size.
    pub normal: Option<Source>,
    /// A roughness map of the same size.
    pub roughness: Option<Source>,
    /// How many patches and contents.
    pub preparation: Preparation,
}

impl Photograph {
    /// Colour alone, with the default preparation.
    pub fn new(color: Source) -> Self {
        Self { color, normal: None, roughness: None, preparation: Preparation::default() }
    }

    fn maps(&self) -> [Option<&Source>; 3] {
        [Some(&self.color), self.normal.as_ref(), self.roughness.as_ref()]
    }
}

/// Where a patch set comes from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum PatchSource {
    /// One that is still to be cut up.
    Photograph(Photograph),
    /// The colours of square tiles.
    Tiles(Vec<Source>),
    /// What [`PatchSet::save`] wrote.
    Prepared(std::path::PathBuf),
}

impl PatchSource {
    /// Reads the files, and prepares the set if it is not.
    pub fn load(&self, progress: &(dyn Fn(f32) + Sync)) -> Result<PatchSet> {
        let maps = |source: &Source| match source {
            Source::Builtin(name) => Maps::builtin(name),
            Source::File(path) => Picture::load(path).map(Maps::from),
        };
        let picture = |source: &Source| {
            maps(source)?.color.ok_or_else(|| Error::Invalid("a built-in pattern has no colour".into()))
        };
        match self {
            Self::Photograph(Photograph { color, normal, roughness, preparation }) => {
                let Maps { color, normal: own, .. } = maps(color)?;
                let color = color.ok_or_else(|| Error::Invalid("a built-in pattern has no colour".into()))?;
                let normals = |source: &Source| match source {
                    Source::Builtin(name) => maps(source)?
                        .normal
                        .ok_or_else(|| Error::Invalid(format!("the built-in pattern {name:?} has no normals"))),
                    Source::File(_) => picture(source),
                };
                let (normal, roughness) =
                    (normal.as_ref().map(normals).transpose(), roughness.as_ref().map(picture).transpose());
                PatchSet::prepare(
                    &Sample { color, normal: normal?.or(own), roughness: roughness? },
                    preparation,
                    progress,
                )
            }
            Self::Tiles(tiles) => {
                crate::base::error::within("the number of tiles", tiles.len(), 1..=PatchSet::MAX_CONTENTS as usize)?;
                PatchSet::from_tiles(
                    &tiles.iter().map(|tile| picture(tile).map(Sample::from)).collect::<Result<Vec<_>>>()?,
                )
            }
            Self::Prepared(path) => PatchSet::from_bytes(&read(path)?).map_err(|error| Error::file(path, error)),
        }
    }

    pub(super) fn files(&self) -> Vec<&Path> {
        match self {
            Self::Photograph(own) => own.maps().into_iter().flatten().filter_map(Source::file).collect(),
            Self::Tiles(tiles) => tiles.iter().filter_map(Source::file).collect(),
            Self::Prepared(path) => vec![path],
        }
    }
}

impl PatchSet {
    /// Writes [`Self::to_bytes`], whole or not at all.
    pub fn save(&self, path: &Path) -> Result<()> {
        write_atomically(path, |out| out.write_all(&self.to_bytes()))
    }
}

/// A layer of the scene file at `path`, and where its set came from.
pub(super) fn read_layer(
    json: LayerJson,
    mesh: &Mesh,
    path: &Path,
    loading: &Loading<'_>,
) -> Result<(PatchLayer, PatchSource)> {
    let (default, usual) = (PatchOptions::default(), Preparation::default());
    let options = PatchOptions {
        repeat: json.repeat.map_or(default.repeat, Vec2::from),
        seed: json.seed.unwrap_or(default.seed),
        mapping: json.mapping.map(|mapping| match mapping {
            MappingJson::Uv => Mapping::Uv,
            MappingJson::Triplanar => Mapping::Triplanar,
        }),
        filter: match &json.filter {
            None | Some(FilterJson::Flag(true)) => default.filter,
            Some(FilterJson::Flag(false)) => PatchFilter::Bilinear,
            Some(FilterJson::Name(name)) => name.parse()?,
        },
        taps: json.taps.unwrap_or(default.taps),
        blend_width: json.blend_width.unwrap_or(if json.tiles.is_some() { 0 } else { default.blend_width }),
        distant_error: json.distant_error.unwrap_or(default.distant_error),
        memory_limit: json.memory_limit.unwrap_or(default.memory_limit),
    };
    options.check()?;
    let source = |name: &String| Source::in_scene(name, path);
    let prepares =
        json.normal_map.is_some() || json.roughness_map.is_some() || json.patches.is_some() || json.contents.is_some();
    ensure!(json.tile.is_some() || !prepares, "normal_map, roughness_map, patches and contents go only with tile");
    let (key, origin) = match (&json.tile, &json.tiles, &json.prepared) {
        (Some(tile), None, None) => {
            let (patches, contents) = (json.patches.unwrap_or(usual.patches), json.contents.unwrap_or(usual.contents));
            let [normal, roughness] = [&json.normal_map, &json.roughness_map].map(|name| name.as_ref().map(source));
            let preparation = Preparation { patches, contents, seed: options.seed };
            ("tile", PatchSource::Photograph(Photograph { color: source(tile), normal, roughness, preparation }))
        }
        (None, Some(tiles), None) => ("tiles", PatchSource::Tiles(tiles.iter().map(source).collect())),
        (None, None, Some(name)) => ("prepared", PatchSource::Prepared(super::files::beside(path, name))),
        _ => return Err(Error::Invalid("it needs exactly one of tile, tiles and prepared".into())),
    };
    let set = Arc::new(origin.load(loading.progress).map_err(at(key))?);
    let mut layer = loading.within_room(options.memory_limit, |memory_limit| {
        PatchLayer::new(set, mesh, PatchOptions { memory_limit, ..options })
    })?;
    layer.options = options;
    Ok((layer, origin))
}

/// A layer for the scene file at `path`, whose canonical folder is `folder`. Unless its source gives its
/// set again, this writes a patch file.
pub(super) fn layer_json(
    layer: &PatchLayer,
    origin: Option<&PatchSource>,
    path: &Path,
    folder: &Path,
) -> Result<LayerJson> {
    let (options, default) = (layer.options(), PatchOptions::default());
    let name = |source: &Source| source.written_from(folder);
    let mut json = LayerJson {
        kind: Kind::Patches,
        repeat: Some(options.repeat.into()),
        seed: Some(options.seed),
        mapping: options
            .mapping
            .map(|mapping| if mapping == Mapping::Uv { MappingJson::Uv } else { MappingJson::Triplanar }),
        filter: unless(options.filter, default.filter).map(|filter| FilterJson::Name(filter.name().into())),
        taps: unless(options.taps, default.taps),
        blend_width: Some(options.blend_width),
        distant_error: unless(options.distant_error, default.distant_error),
        memory_limit: unless(options.memory_limit, default.memory_limit),
        ..LayerJson::default()
    };
    match origin {
        // The file has one seed for both.
        Some(PatchSource::Photograph(own @ Photograph { preparation, .. })) if preparation.seed == options.seed => {
            let [tile, normal, roughness] = own.maps().map(|map| map.map(name).transpose());
            (json.tile, json.normal_map, json.roughness_map) = (tile?, normal?, roughness?);
            (json.patches, json.contents) = (Some(preparation.patches), Some(preparation.contents));
        }
        Some(PatchSource::Tiles(tiles)) => json.tiles = Some(tiles.iter().map(name).collect::<Result<_>>()?),
        Some(PatchSource::Prepared(file)) if file.is_file() => json.prepared = Some(name(&Source::File(file.clone()))?),
        _ => json.prepared = Some(name(&Source::File(write_packed(path, "patches", &layer.set().to_bytes())?))?),
    }
    Ok(json)
}
