//! A sprite in the scene file.

use glam::{DVec3, Vec3, Vec4};
use serde::{Deserialize, Serialize};

use super::animation::AnimationJson;
use super::color::ColorJson;
use super::defaults::unless;
use super::parts::{PartsJson, parts_json, read_parts};
use super::placement::PointJson;
use super::projector::ProjectorJson;
use crate::Result;
use crate::base::mistake::{Locate, Mistake};
use crate::sprites::{Patterns, Sprite};
use crate::surface::Mesh;

#[derive(Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "a sprite object")]
pub(super) struct SpriteJson {
    pattern: String,
    center: PointJson,
    l: [f32; 3],
    h: [f32; 3],
    n: [f32; 3],
    #[serde(skip_serializing_if = "Option::is_none")]
    order: Option<i32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tint: Option<ColorJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    projector: Option<ProjectorJson>,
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
    importance: Option<i32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    parts: Option<PartsJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    animation: Option<Box<AnimationJson>>,
}

impl SpriteJson {
    pub(super) fn read(self, patterns: &mut Patterns, mesh: &Mesh, origin: DVec3) -> Result<Sprite, Mistake> {
        let (center, [l, h, n]) = (self.center.read(origin), [self.l, self.h, self.n].map(Vec3::from));
        let plain = Sprite::new(patterns.id(&self.pattern).about("pattern")?, center, l, h, n);
        let sprite = Sprite {
            order: self.order.unwrap_or(plain.order),
            tint: self.tint.map_or(plain.tint, Vec4::from),
            projector: self.projector.map_or(plain.projector, ProjectorJson::read),
            angle_fade: self.angle_fade,
            depth_fade: self.depth_fade.unwrap_or(plain.depth_fade),
            distance_fade: self.distance_fade,
            mask: self.mask.unwrap_or(plain.mask),
            region: self.region.unwrap_or(plain.region),
            tiling: self.tiling.unwrap_or(plain.tiling),
            tag: self.tag.unwrap_or(plain.tag),
            importance: self.importance.unwrap_or(plain.importance),
            parts: read_parts(self.parts.as_ref(), mesh)?,
            animation: self
                .animation
                .map_or(Ok(plain.animation), |animation| animation.read(patterns))
                .at("animation")?,
            ..plain
        };
        sprite.check().map(|()| sprite)
    }

    pub(super) fn new(sprite: &Sprite, patterns: &Patterns, mesh: &Mesh, origin: DVec3) -> Result<Self> {
        let plain = Sprite::new(sprite.pattern, sprite.center, sprite.l, sprite.h, sprite.n);
        let animation =
            (!sprite.animation.is_still()).then(|| AnimationJson::new(&sprite.animation, patterns).map(Box::new));
        Ok(Self {
            pattern: patterns.name(sprite.pattern)?.to_owned(),
            center: PointJson::new(sprite.center, origin),
            l: sprite.l.into(),
            h: sprite.h.into(),
            n: sprite.n.into(),
            order: unless(sprite.order, plain.order),
            tint: unless(sprite.tint, plain.tint).map(Vec4::into),
            projector: ProjectorJson::new(sprite.projector)?,
            angle_fade: sprite.angle_fade,
            depth_fade: unless(sprite.depth_fade, plain.depth_fade),
            distance_fade: sprite.distance_fade,
            mask: unless(sprite.mask, plain.mask),
            region: unless(sprite.region, plain.region),
            tiling: unless(sprite.tiling, plain.tiling),
            tag: unless(sprite.tag, plain.tag),
            importance: unless(sprite.importance, plain.importance),
            parts: parts_json(sprite.parts, mesh)?,
            animation: animation.transpose()?,
        })
    }
}
