//! Liquids in the scene file.

use std::sync::Arc;

use glam::{DVec3, Vec3, Vec4};
use serde::{Deserialize, Serialize};

use super::Loading;
use super::document::at;
use super::format::{Kind, LayerJson};
use super::octree::{layer_json, options, within_room};
use super::placement::PointJson;
use crate::Result;
use crate::octree::{Liquid, LiquidLayer, Pour};
use crate::surface::Mesh;

const LIQUID_RESOLUTION: u32 = 128;

#[derive(Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "a pour object")]
pub(super) struct PourJson {
    center: PointJson,
    radius: f32,
    depth: f32,
    #[serde(skip_serializing_if = "Option::is_none")]
    facing: Option<[f32; 3]>,
    start: Option<u32>,
    steps: Option<u32>,
}

pub(super) fn read_liquid(
    json: LayerJson,
    (mesh, origin): (Arc<Mesh>, DVec3),
    loading: &Loading<'_>,
) -> Result<LiquidLayer> {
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
    let own = options(&json, LIQUID_RESOLUTION)?;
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
        layer.pour(pour).map_err(at(format!("pours[{number}]")))?;
    }
    Ok(layer)
}

pub(super) fn liquid_json(layer: &LiquidLayer, origin: DVec3) -> LayerJson {
    let liquid = layer.liquid();
    let pour = |&Pour { center, radius, depth, facing, start, steps }: &Pour| PourJson {
        center: PointJson::new(center, origin),
        radius,
        depth,
        facing: facing.map(Vec3::into),
        start,
        steps: Some(steps),
    };
    LayerJson {
        color: Some(liquid.color.into()),
        roughness: Some(liquid.roughness),
        gravity: Some(liquid.gravity.into()),
        film: Some(liquid.film),
        tension: Some(liquid.tension),
        evaporation: Some(liquid.evaporation),
        steps_per_second: Some(liquid.steps_per_second),
        head_start: Some(liquid.head_start),
        pours: Some(layer.pours().iter().map(pour).collect()),
        ..layer_json(Kind::Liquid, layer.options())
    }
}
