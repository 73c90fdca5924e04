//! Layers of sprites in the scene file.

use std::collections::BTreeMap;

use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::bounded::List;
use super::defaults::unless;
use super::either::FilterJson;
use super::parts::{PartsJson, parts_json, read_parts};
use super::sprite::SpriteJson;
use crate::Result;
use crate::base::error::ensure;
use crate::base::mistake::{Locate, Mistake};
use crate::scene::{Flow, Scene};
use crate::sprites::{Blend, Features, LayerOptions, Sprite, SpriteId, SpriteLayer};
use crate::surface::{Mesh, Parts};

/// The limit on a layer's sprites.
const MAX_SPRITES: usize = 1 << 22;
/// Far more names of features than there are.
const MAX_FEATURES: usize = 64;

#[derive(Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub(super) struct SpritesJson {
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
    sprites: Option<List<SpriteJson, MAX_SPRITES>>,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "a flow object")]
struct FlowJson {
    velocity: [f32; 3],
    seconds: f64,
}

/// Puts the layer on top of the scene. Returns the handles of its sprites in their order, also of any that its overflow
/// policy has discarded.
pub(super) fn add_sprites(json: SpritesJson, scene: &mut Scene, origin: DVec3) -> Result<Vec<SpriteId>, Mistake> {
    let (number, options) = (scene.layers.len(), options(&json, &scene.mesh)?);
    options.check()?;
    let read = |(index, json): (usize, SpriteJson)| {
        json.read(&mut scene.patterns, &scene.mesh, origin).at_entry("sprites", index)
    };
    let sprites =
        json.sprites.into_iter().flat_map(|list| list.0).enumerate().map(read).collect::<Result<Vec<_>, _>>()?;
    let has_parts = options.parts != Parts::ALL || sprites.iter().any(|sprite| sprite.parts != Parts::ALL);
    ensure!(scene.slicing.is_none() || !has_parts, "a volume has no triangles, so nothing in it can keep to parts");
    let placed = scene.add_layer(options, &sprites)?;
    if let Some(FlowJson { velocity, seconds }) = json.flow {
        Flow::check_settings(velocity.into(), seconds).at("flow")?;
        scene.flows.push(Flow::new(&scene.layers, number, velocity.into(), seconds).at("flow")?);
    }
    Ok(placed.id)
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

pub(super) fn sprites_json(scene: &Scene, number: usize, layer: &SpriteLayer, origin: DVec3) -> Result<SpritesJson> {
    let patterns = &scene.patterns;
    let flow = scene.flows.iter().find(|flow| flow.layer == number);
    // A drop is saved where its run starts.
    let starts: BTreeMap<_, _> = flow.iter().flat_map(|flow| &flow.drops).map(|(id, start, _)| (*id, start)).collect();
    let sprite = |(id, sprite): (_, &Sprite)| {
        SpriteJson::new(starts.get(&id).copied().unwrap_or(sprite), patterns, &scene.mesh, origin)
    };
    let (options, default) = (layer.options(), LayerOptions::default());
    ensure!(options.blend != Blend::Custom, "a custom blend needs its host's shader, so it cannot be saved");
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
        sprites: Some(layer.sprites().map(sprite).collect::<Result<_>>()?),
    })
}
