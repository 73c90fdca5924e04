//! Liquids in the scene file.

use std::sync::Arc;

use glam::{DVec3, Vec3, Vec4};
use serde::{Deserialize, Serialize};

use super::bounded::{List, MAX_ENTRIES};
use super::color::ColorJson;
use super::either::FilterJson;
use super::octree_options::{self, filter_json, memory_limit_json, separate_parts_json, within_room};
use super::parts::{PartsJson, parts_json, read_parts};
use super::placement::PointJson;
use super::{Loading, MeshRules};
use crate::Result;
use crate::base::mistake::{Locate, Mistake};
use crate::octree::{Liquid, LiquidLayer, Pour};
use crate::surface::Mesh;

const LIQUID_RESOLUTION: u32 = 128;

#[derive(Default, Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub(super) struct LiquidJson {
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
    parts: Option<PartsJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    separate_parts: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    color: Option<ColorJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    roughness: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    gravity: Option<[f32; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    film: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tension: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    evaporation: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps_per_second: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    head_start: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pours: Option<List<PourJson, MAX_ENTRIES>>,
}

#[derive(Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "a pour object")]
struct PourJson {
    center: PointJson,
    radius: f32,
    depth: f32,
    #[serde(skip_serializing_if = "Option::is_none")]
    facing: Option<[f32; 3]>,
    start: Option<u32>,
    steps: Option<u32>,
}

pub(super) fn read_liquid(
    json: LiquidJson,
    mesh: Arc<Mesh>,
    origin: DVec3,
    loading: &Loading<'_>,
) -> Result<LiquidLayer, Mistake> {
    let default = Liquid::default();
    let liquid = Liquid {
        color: json.color.map_or(default.color, Vec4::from),
        roughness: json.roughness.unwrap_or(default.roughness),
        gravity: json.gravity.map_or(default.gravity, Vec3::from),
        film: json.film.unwrap_or(default.film),
        tension: json.tension.unwrap_or(default.tension),
        evaporation: json.evaporation.unwrap_or(default.evaporation),
        steps_per_second: json.steps_per_second.unwrap_or(default.steps_per_second),
        head_start: json.head_start.unwrap_or(default.head_start),
    };
    liquid.check()?;
    let mut own =
        octree_options::read(json.resolution.unwrap_or(LIQUID_RESOLUTION), json.filter.as_ref(), json.memory_limit)?;
    own.parts = read_parts(json.parts.as_ref(), &mesh)?;
    own.separate_parts = Some(json.separate_parts.unwrap_or(loading.mesh_rules != MeshRules::Version1));
    let mut layer = within_room(own, loading, |options| LiquidLayer::new(mesh, options, liquid))?;
    layer.options.memory_limit = own.memory_limit;
    for (number, json) in json.pours.iter().flat_map(|list| list.iter()).enumerate() {
        let pour = Pour::new(json.center.read(origin), json.radius, json.depth);
        let pour = Pour {
            facing: json.facing.map(Vec3::from),
            start: json.start,
            steps: json.steps.unwrap_or(pour.steps),
            ..pour
        };
        pour.check().and_then(|()| Ok(layer.pour(pour)?)).at_entry("pours", number)?;
    }
    Ok(layer)
}

pub(super) fn liquid_json(layer: &LiquidLayer, mesh: &Mesh, origin: DVec3, rules: MeshRules) -> Result<LiquidJson> {
    let liquid = layer.liquid();
    let pour = |&Pour { center, radius, depth, facing, start, steps }: &Pour| PourJson {
        center: PointJson::new(center, origin),
        radius,
        depth,
        facing: facing.map(Vec3::into),
        start,
        steps: Some(steps),
    };
    Ok(LiquidJson {
        parts: parts_json(layer.options().parts, mesh)?,
        separate_parts: separate_parts_json(&layer.shell, rules),
        resolution: Some(layer.options().resolution),
        filter: filter_json(layer.options()),
        memory_limit: memory_limit_json(layer.options()),
        color: Some(liquid.color.into()),
        roughness: Some(liquid.roughness),
        gravity: Some(liquid.gravity.into()),
        film: Some(liquid.film),
        tension: Some(liquid.tension),
        evaporation: Some(liquid.evaporation),
        steps_per_second: Some(liquid.steps_per_second),
        head_start: Some(liquid.head_start),
        pours: Some(layer.pours().iter().map(pour).collect()),
        ..LiquidJson::default()
    })
}
