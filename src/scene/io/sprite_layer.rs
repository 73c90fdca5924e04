//! Layers of sprites in the scene file.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::Source;
use super::bounded::{List, MAX_ENTRIES};
use super::defaults::unless;
use super::either::FilterJson;
use super::files::{beside, read, write_packed};
use super::parts::{PartsJson, parts_json, read_parts};
use super::ribbon::RibbonJson;
use super::sprite::SpriteJson;
use crate::base::error::ensure;
use crate::base::mistake::{Locate, Mistake};
use crate::scene::{Flow, Scene};
use crate::sprites::file::{self, SpriteFile, Tables};
use crate::sprites::stored::StoredSprites;
use crate::sprites::{Blend, Features, LayerOptions, Ribbon, SpriteId, SpriteLayer};
use crate::surface::{Mesh, Parts};
use crate::{Error, Result};

/// The limit on a layer's sprites.
const MAX_SPRITES: usize = SpriteLayer::MAX_SPRITES;
/// Of those, so many may be written out in the scene file itself.
const MAX_READ_FROM_LIST: usize = 1 << 22;
/// A layer with more is saved as a sprite file.
const MAX_LISTED_SPRITES: usize = 10_000;
/// Far more names of features than there are.
const MAX_FEATURES: usize = 64;

#[derive(Default, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub(super) struct SpritesJson {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) opacity: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) hidden: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) locked: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    blend: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    node_size: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_overlap: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    overflow: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    outline_margin: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    surface_tolerance: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    filter: Option<FilterJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rigid: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    two_sided: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    features: Option<List<String, MAX_FEATURES>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    parts: Option<PartsJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    flow: Option<FlowJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sprite_file: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sprites: Option<List<SpriteJson, MAX_READ_FROM_LIST>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ribbons: Option<List<RibbonJson, MAX_ENTRIES>>,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "a flow object")]
struct FlowJson {
    velocity: [f32; 3],
    seconds: f64,
}

impl SpritesJson {
    /// The sprite file that it names, in the scene file at `scene`.
    pub(super) fn file(&self, scene: &Path) -> Option<PathBuf> {
        self.sprite_file.as_deref().map(|name| beside(scene, name))
    }
}

/// Puts the layer of the scene file at `path` on top of the scene. Returns the handles of its sprites in their order, also
/// of any that its overflow policy has discarded.
pub(super) fn add_sprites(
    json: SpritesJson,
    scene: &mut Scene,
    origin: DVec3,
    path: &Path,
) -> Result<Vec<SpriteId>, Mistake> {
    let (number, options) = (scene.layers.len(), options(&json, &scene.mesh)?);
    options.check()?;
    let stored = json.file(path);
    let listed = json.sprites.map_or(Vec::new(), |list| list.0);
    let room = MAX_SPRITES - listed.len();
    let opened = stored.map(|path| open_file(&path, room, scene)).transpose().at("sprite_file")?;
    let mut sprites = Vec::with_capacity(listed.len());
    for (index, json) in listed.into_iter().enumerate() {
        sprites.push(json.read(&mut scene.patterns, &scene.mesh, origin).at_entry("sprites", index)?);
    }
    let has_parts = options.parts != Parts::ALL
        || opened.as_ref().is_some_and(|own| own.has_parts)
        || sprites.iter().any(|sprite| sprite.parts != Parts::ALL);
    ensure!(scene.slicing.is_none() || !has_parts, "a volume has no triangles, so nothing in it can keep to parts");
    let stored = opened.as_ref().map(|own| own.file.sprites(&own.tables, 0.0)).transpose()?;
    let mut layer = scene.new_layer(options)?;
    let placed =
        layer.insert_stored(&scene.patterns, stored.as_ref().map(|own| own as &dyn StoredSprites), &sprites)?;
    for ribbon in opened.iter().flat_map(|own| &own.ribbons) {
        layer.insert_ribbon(&scene.patterns, ribbon.clone()).at("sprite_file")?;
    }
    for (index, json) in json.ribbons.into_iter().flat_map(|list| list.0).enumerate() {
        let ribbon = json.read(&mut scene.patterns, &scene.mesh, origin).at_entry("ribbons", index)?;
        layer.insert_ribbon(&scene.patterns, ribbon).at_entry("ribbons", index)?;
    }
    scene.layers.push(layer.into());
    if let Some(FlowJson { velocity, seconds }) = json.flow {
        Flow::check_settings(velocity.into(), seconds).at("flow")?;
        scene.flows.push(Flow::new(&scene.layers, number, velocity.into(), seconds).at("flow")?);
    }
    Ok(placed.id)
}

/// A sprite file in which every sprite can be read.
struct OpenedFile {
    file: SpriteFile,
    tables: Tables,
    ribbons: Vec<Ribbon>,
    /// Whether any of them keeps to some parts.
    has_parts: bool,
}

fn open_file(path: &Path, max_count: usize, scene: &mut Scene) -> Result<OpenedFile> {
    let opened = SpriteFile::open(&read(path)?, max_count).and_then(|file| {
        let (tables, mut has_parts) = (file.tables(&mut scene.patterns, Some(&scene.mesh))?, false);
        let sprites = file.sprites(&tables, 0.0)?;
        for number in 0..sprites.len() {
            has_parts |= sprites.get(number)?.parts != Parts::ALL;
        }
        Ok(OpenedFile { ribbons: file.ribbons(&tables)?, file, tables, has_parts })
    });
    opened.map_err(|error| Error::file(path, error))
}

fn options(json: &SpritesJson, mesh: &Mesh) -> Result<LayerOptions, Mistake> {
    let default = LayerOptions::default();
    Ok(LayerOptions {
        blend: json.blend.as_deref().map_or(Ok(default.blend), str::parse).about("blend")?,
        node_size: json.node_size.map_or(Ok(default.node_size), TryInto::try_into).about("node_size")?,
        max_overlap: json.max_overlap.unwrap_or(default.max_overlap),
        overflow: json.overflow.as_deref().map_or(Ok(default.overflow), str::parse).about("overflow")?,
        outline_margin: json.outline_margin.unwrap_or(default.outline_margin),
        surface_tolerance: json.surface_tolerance.unwrap_or(default.surface_tolerance),
        filter: match &json.filter {
            None => default.filter,
            Some(FilterJson::Flag(filter)) => *filter,
            Some(FilterJson::Name(name)) => {
                return Err(Mistake::about("filter", format!("filter is {name:?}: it must be true or false")));
            }
        },
        rigid: json.rigid.unwrap_or(default.rigid),
        two_sided: json.two_sided.unwrap_or(default.two_sided),
        features: match &json.features {
            None => default.features,
            Some(names) => names.0.iter().map(|name| name.parse()).collect::<Result<Features>>().at("features")?,
        },
        parts: read_parts(json.parts.as_ref(), mesh)?,
    })
}

/// For the scene file at `path`, whose canonical folder is `folder`. A large layer's sprite file is written here.
pub(super) fn sprites_json(
    scene: &Scene,
    number: usize,
    layer: &SpriteLayer,
    origin: DVec3,
    path: &Path,
    folder: &Path,
) -> Result<SpritesJson> {
    let patterns = &scene.patterns;
    let flow = scene.flows.iter().find(|flow| flow.layer == number);
    // A drop is saved where its run starts.
    let starts: BTreeMap<_, _> = flow.iter().flat_map(|flow| &flow.drops).map(|(id, start, _)| (*id, start)).collect();
    let sprites = layer.staying_sprites().map(|(id, sprite)| starts.get(&id).map_or(sprite, |&&start| start));
    let (options, default) = (layer.options(), LayerOptions::default());
    ensure!(options.blend != Blend::Custom, "a custom blend needs its host's shader, so it cannot be saved");
    let (mut sprite_file, mut listed) = (None, None);
    if sprites.len() > MAX_LISTED_SPRITES {
        let written = write_packed(path, "sprites", &file::encode(sprites, &[], patterns, Some(&scene.mesh))?)?;
        sprite_file = Some(Source::File(written).written_from(folder)?);
    } else {
        let json = sprites.map(|sprite| SpriteJson::new(&sprite, patterns, &scene.mesh, origin));
        listed = Some(json.collect::<Result<_>>()?);
    }
    let ribbons = layer.ribbons().map(|(_, ribbon)| RibbonJson::new(ribbon, patterns, &scene.mesh, origin));
    Ok(SpritesJson {
        blend: Some(options.blend.name().to_owned()),
        node_size: unless(options.node_size.side(), default.node_size.side()),
        max_overlap: unless(options.max_overlap, default.max_overlap),
        overflow: unless(options.overflow, default.overflow).map(|overflow| overflow.name().to_owned()),
        outline_margin: unless(options.outline_margin, default.outline_margin),
        surface_tolerance: unless(options.surface_tolerance, default.surface_tolerance),
        filter: unless(options.filter, default.filter).map(FilterJson::Flag),
        rigid: unless(options.rigid, default.rigid),
        two_sided: unless(options.two_sided, default.two_sided),
        features: unless(options.features, default.features)
            .map(|features| features.names().map(String::from).collect()),
        parts: parts_json(options.parts, &scene.mesh)?,
        flow: flow.map(|flow| FlowJson { velocity: flow.velocity.into(), seconds: flow.seconds }),
        sprite_file,
        sprites: listed,
        ribbons: (ribbons.len() > 0).then(|| ribbons.collect()).transpose()?,
        ..SpritesJson::default()
    })
}
