//! A ribbon in the scene file.

use glam::{DVec3, Vec3, Vec4};
use serde::{Deserialize, Serialize};

use super::animation::AnimationJson;
use super::bounded::{List, MAX_ENTRIES};
use super::color::ColorJson;
use super::defaults::unless;
use super::parts::{PartsJson, parts_json, read_parts};
use super::placement::PointJson;
use crate::Result;
use crate::base::mistake::{Locate, Mistake};
use crate::sprites::{Patterns, Ribbon, RibbonPoint, Sprite};
use crate::surface::Mesh;

#[derive(Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "a ribbon object")]
pub(super) struct RibbonJson {
    pattern: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    repeat: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    offset: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    depth: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    smooth: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    flipped: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_length: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    order: Option<i32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tint: Option<ColorJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    angle_fade: Option<[f32; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    depth_fade: Option<[f32; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    distance_fade: Option<[f32; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mask: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    region: Option<[f32; 4]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tiling: Option<[f32; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tag: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    parts: Option<PartsJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    animation: Option<Box<AnimationJson>>,
    points: List<RibbonPointJson, MAX_ENTRIES>,
}

#[derive(Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "a point object")]
struct RibbonPointJson {
    position: PointJson,
    normal: [f32; 3],
    width: f32,
}

impl RibbonJson {
    pub(super) fn read(self, patterns: &mut Patterns, mesh: &Mesh, origin: DVec3) -> Result<Ribbon, Mistake> {
        let point =
            |json: &RibbonPointJson| RibbonPoint::new(json.position.read(origin), Vec3::from(json.normal), json.width);
        let plain = Ribbon::new(patterns.id(&self.pattern).about("pattern")?, self.points.iter().map(point).collect());
        let animation = self.animation.map(|animation| animation.read(patterns)).transpose().at("animation")?;
        let ribbon = Ribbon {
            sprite: Sprite {
                order: self.order.unwrap_or(plain.sprite.order),
                tint: self.tint.map_or(plain.sprite.tint, Vec4::from),
                angle_fade: self.angle_fade,
                depth_fade: self.depth_fade.unwrap_or(plain.sprite.depth_fade),
                distance_fade: self.distance_fade,
                mask: self.mask.unwrap_or(plain.sprite.mask),
                region: self.region.unwrap_or(plain.sprite.region),
                tiling: self.tiling.unwrap_or(plain.sprite.tiling),
                tag: self.tag.unwrap_or(plain.sprite.tag),
                parts: read_parts(self.parts.as_ref(), mesh)?,
                animation: animation.unwrap_or_default(),
                ..plain.sprite
            },
            repeat: self.repeat,
            offset: self.offset.unwrap_or(plain.offset),
            depth: self.depth,
            smooth: self.smooth.unwrap_or(plain.smooth),
            flipped: self.flipped.unwrap_or(plain.flipped),
            max_length: self.max_length,
            ..plain
        };
        ribbon.check().map(|()| ribbon)
    }

    pub(super) fn new(ribbon: &Ribbon, patterns: &Patterns, mesh: &Mesh, origin: DVec3) -> Result<Self> {
        let (sprite, plain) = (&ribbon.sprite, Ribbon::new(ribbon.sprite.pattern, Vec::new()));
        let animation =
            (!sprite.animation.is_still()).then(|| AnimationJson::new(&sprite.animation, patterns).map(Box::new));
        let point = |own: &RibbonPoint| RibbonPointJson {
            position: PointJson::new(own.position, origin),
            normal: own.normal.into(),
            width: own.width,
        };
        Ok(Self {
            pattern: patterns.name(sprite.pattern)?.to_owned(),
            repeat: ribbon.repeat,
            offset: unless(ribbon.offset, plain.offset),
            depth: ribbon.depth,
            smooth: unless(ribbon.smooth, plain.smooth),
            flipped: unless(ribbon.flipped, plain.flipped),
            max_length: ribbon.max_length,
            order: unless(sprite.order, plain.sprite.order),
            tint: unless(sprite.tint, plain.sprite.tint).map(Vec4::into),
            angle_fade: sprite.angle_fade,
            depth_fade: unless(sprite.depth_fade, plain.sprite.depth_fade),
            distance_fade: sprite.distance_fade,
            mask: unless(sprite.mask, plain.sprite.mask),
            region: unless(sprite.region, plain.sprite.region),
            tiling: unless(sprite.tiling, plain.sprite.tiling),
            tag: unless(sprite.tag, plain.sprite.tag),
            parts: parts_json(sprite.parts, mesh)?,
            animation: animation.transpose()?,
            points: ribbon.points.iter().map(point).collect(),
        })
    }
}
