//! Patch textures in the scene file.

use std::path::Path;
use std::sync::Arc;

use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::any_case::AnyCase;
use super::bounded::{List, MAX_ENTRIES};
use super::defaults::unless;
use super::either::FilterJson;
use super::files::{beside, write_packed};
use super::parts::{PartsJson, parts_json, read_parts};
use super::{Loading, PatchSource, Photograph, Source};
use crate::base::error::ensure;
use crate::base::mistake::{Locate, Mistake};
use crate::patches::{Mapping, PatchFilter, PatchLayer, PatchOptions, Preparation};
use crate::surface::Mesh;
use crate::{Error, Result};

#[derive(Clone, Copy, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
enum MappingJson {
    Uv,
    Triplanar,
}

#[derive(Default, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub(super) struct PatchesJson {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) opacity: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) hidden: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) locked: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    filter: Option<FilterJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    memory_limit: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tile: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    normal_map: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    roughness_map: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    patches: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    contents: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tiles: Option<List<String, MAX_ENTRIES>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    prepared: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    repeat: Option<[f32; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    seed: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mapping: Option<AnyCase<MappingJson>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    taps: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    blend_width: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    distant_error: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    parts: Option<PartsJson>,
}

impl PatchesJson {
    /// The names of the images that it reads.
    pub(super) fn images(&self) -> impl Iterator<Item = &String> {
        let maps = [&self.tile, &self.normal_map, &self.roughness_map].into_iter().flatten();
        maps.chain(self.tiles.iter().flat_map(|tiles| tiles.iter()))
    }
}

/// A layer of the scene file at `path`, and where its set came from.
pub(super) fn read_patches(
    json: PatchesJson,
    mesh: &Mesh,
    path: &Path,
    loading: &Loading<'_>,
    warnings: &mut Vec<String>,
) -> Result<(PatchLayer, PatchSource), Mistake> {
    let (default, usual) = (PatchOptions::default(), Preparation::default());
    let options = PatchOptions {
        repeat: json.repeat.map_or(default.repeat, Vec2::from),
        seed: json.seed.unwrap_or(default.seed),
        mapping: json.mapping.map(|AnyCase(mapping)| match mapping {
            MappingJson::Uv => Mapping::Uv,
            MappingJson::Triplanar => Mapping::Triplanar,
        }),
        filter: match &json.filter {
            None | Some(FilterJson::Flag(true)) => default.filter,
            Some(FilterJson::Flag(false)) => PatchFilter::Bilinear,
            Some(FilterJson::Name(name)) => name.parse().about("filter")?,
        },
        taps: json.taps.unwrap_or(default.taps),
        blend_width: json.blend_width.unwrap_or(if json.tiles.is_some() { 0 } else { default.blend_width }),
        distant_error: json.distant_error.unwrap_or(default.distant_error),
        memory_limit: json.memory_limit.unwrap_or(default.memory_limit),
        parts: read_parts(json.parts.as_ref(), mesh)?,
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
            preparation.check()?;
            ("tile", PatchSource::Photograph(Photograph { color: source(tile), normal, roughness, preparation }))
        }
        (None, Some(tiles), None) => ("tiles", PatchSource::Tiles(tiles.iter().map(source).collect())),
        (None, None, Some(name)) => ("prepared", PatchSource::Prepared(beside(path, name))),
        _ => return Err(Error::Invalid("it needs exactly one of tile, tiles and prepared".into()).into()),
    };
    let set = Arc::new(origin.load_with_warnings(loading.progress, warnings).at(key)?);
    let mut layer = loading.within_room(options.memory_limit, |memory_limit| {
        PatchLayer::new(set, mesh, PatchOptions { memory_limit, ..options })
    })?;
    layer.options = options;
    Ok((layer, origin))
}

/// A layer for the scene file at `path`, whose canonical folder is `folder`. Unless its source gives its
/// set again, this writes a patch file.
pub(super) fn patches_json(
    layer: &PatchLayer,
    mesh: &Mesh,
    origin: Option<&PatchSource>,
    path: &Path,
    folder: &Path,
) -> Result<PatchesJson> {
    let (options, default) = (layer.options(), PatchOptions::default());
    let name = |source: &Source| source.written_from(folder);
    let mut json = PatchesJson {
        repeat: Some(options.repeat.into()),
        seed: Some(options.seed),
        mapping: options
            .mapping
            .map(|mapping| AnyCase(if mapping == Mapping::Uv { MappingJson::Uv } else { MappingJson::Triplanar })),
        filter: unless(options.filter, default.filter).map(|filter| FilterJson::Name(filter.name().into())),
        taps: unless(options.taps, default.taps),
        blend_width: Some(options.blend_width),
        distant_error: unless(options.distant_error, default.distant_error),
        memory_limit: unless(options.memory_limit, default.memory_limit),
        parts: parts_json(options.parts, mesh)?,
        ..PatchesJson::default()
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
