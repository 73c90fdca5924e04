//! What a layer shows at a point, for a game to ask on the CPU.

use std::sync::Arc;

use glam::{Vec3, Vec4};

use super::SpriteLayer;
use crate::abi::coverage::COVERING_OPACITY;
use crate::abi::sprites::{UNFITTED_DEGREES, VORONOI_TIE_BREAK};
use crate::base::color::premultiply;
use crate::sprites::entry::Entry;
use crate::sprites::locate::Located;
use crate::sprites::{Blend, Patterns, SpriteId};
use crate::surface::{SurfacePoint, allows};

/// A blobby layer is painted where its alphas add up to more than this.
const BLOB_LEVEL: f32 = 0.5;

/// What a layer shows at one point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// The top sprite that is at least half opaque there. It may be a segment of a ribbon: see [`SpriteId::ribbon`].
    pub sprite: Option<SpriteId>,
    /// That sprite's tag, or 0 if there is none.
    pub tag: u32,
    /// What the layer's blend makes of all its sprites there: linear and premultiplied. Under multiply, it is the factor.
    pub color: Vec4,
}

/// One sprite at the point.
struct Shown<'a> {
    entry: &'a Entry,
    /// From its centre, in half extents.
    radius: f32,
    /// Both are premultiplied. The tint has the fades in it.
    texel: Vec4,
    tint: Vec4,
    color_strength: f32,
}

impl Shown<'_> {
    fn opacity(&self) -> f32 {
        self.texel.w * self.tint.w
    }

    fn color(&self) -> Vec4 {
        self.texel * self.tint * self.color_strength
    }

    fn voronoi_score(&self) -> f32 {
        self.texel.w - VORONOI_TIE_BREAK * self.radius
    }
}

impl SpriteLayer {
    /// What is seen at a point from near, at a time. Masks, distance fades, parallax, rigidity and the host's own functions
    /// play no part, and a custom blend counts as over. A pattern that is compressed, is the host's or has dropped its
    /// texels is read from its small copy.
    pub fn sample(&self, patterns: &Patterns, point: SurfacePoint, time: f64) -> Sample {
        let normal = self.facing_normal(point);
        let show = |entry| show(entry, patterns, entry.locate(point.position, normal, time)?, time);
        let shown: Vec<Shown<'_>> = self.entries_at(point).filter_map(show).collect();
        let top = shown.iter().find(|sprite| sprite.opacity() >= COVERING_OPACITY).map(|sprite| sprite.entry);
        Sample {
            sprite: top.map(|entry| entry.id),
            tag: top.map_or(0, |entry| entry.look.model.tag),
            color: match (self.options().blend, self.settings.shown_opacity()) {
                (Blend::Multiply, opacity) => Vec4::ONE.lerp(blended(Blend::Multiply, &shown), opacity),
                (blend, opacity) => blended(blend, &shown) * opacity,
            },
        }
    }

    /// The sprites that may show at a point, from the top one down.
    pub(super) fn entries_at(&self, point: SurfacePoint) -> impl Iterator<Item = &Entry> {
        let entries = self.index.slots_at(point.position).filter_map(|slot| self.table.at(slot));
        entries.filter(move |entry| allows(entry.parts().or(self.parts.as_ref()).map(Arc::as_ref), point.part))
    }

    /// As texsprite_front_side in project.glsl.
    pub(super) fn facing_normal(&self, point: SurfacePoint) -> Vec3 {
        if point.back && self.options().two_sided { -point.normal } else { point.normal }
    }
}

fn show<'a>(entry: &'a Entry, patterns: &Patterns, located: Located, time: f64) -> Option<Shown<'a>> {
    let (sprite, Located { at, cosine, visibility }) = (&entry.sprite(), located);
    let pattern = match sprite.animation.flipbook {
        Some(flipbook) => entry.look.frames[flipbook.frame_at(time, entry.look.frames.len())],
        None => sprite.pattern.index,
    };
    let pattern = &patterns.at(pattern)?.pattern;
    let default_fade = match (pattern.is_volume(), &entry.look.wrap) {
        (true, _) => [f32::INFINITY; 2],
        (false, Some(_)) => UNFITTED_DEGREES,
        (false, None) => [90.0; 2],
    };
    let depth_fade = sprite.depth_fade[usize::from(at.z <= 0.0)];
    let opacity = visibility
        * fade(sprite.angle_fade.unwrap_or(default_fade), cosine.clamp(-1.0, 1.0).acos().to_degrees())
        * fade([1.0 - depth_fade, 1.0], at.z.abs())
        * sprite.animation.lifetime.map_or(1.0, |lifetime| lifetime.opacity_at(time));
    let texel = pattern.color(sprite.in_pattern(at));
    (opacity > 0.0 && texel.w > 0.0).then(|| Shown {
        entry,
        radius: if pattern.is_volume() { at.length() } else { at.truncate().length() },
        texel,
        tint: premultiply(sprite.tint) * opacity,
        color_strength: pattern.color_strength(),
    })
}

/// From 1 down to 0 as a value goes from `start` to `end`.
fn fade([start, end]: [f32; 2], value: f32) -> f32 {
    if value >= end {
        0.0
    } else if value <= start {
        1.0
    } else {
        (end - value) / (end - start)
    }
}

/// As blend.glsl, for a pixel of no size. The top sprite is first.
fn blended(blend: Blend, shown: &[Shown<'_>]) -> Vec4 {
    let colors = shown.iter().map(Shown::color);
    match blend {
        Blend::Over | Blend::Custom => colors.fold(Vec4::ZERO, |above, color| above + color * (1.0 - above.w)),
        Blend::Add => colors.sum::<Vec4>().min(Vec4::INFINITY.with_w(1.0)),
        Blend::Multiply => colors.map(|color| color + (1.0 - color.w)).product(),
        Blend::Blobby => {
            let field: f32 = shown.iter().map(Shown::opacity).sum();
            if field > BLOB_LEVEL { colors.sum::<Vec4>() / field } else { Vec4::ZERO }
        }
        Blend::Voronoi => {
            // Of equal ones this finds the last, so they are given from the bottom up.
            let best = shown.iter().rev().max_by(|a, b| a.voronoi_score().total_cmp(&b.voronoi_score()));
            best.map_or(Vec4::ZERO, |sprite| sprite.color() / sprite.texel.w)
        }
    }
}
