//! A sprite's bounding volume (section 5): its box plus the outline margin, cut to the cylinder
//! outside which its pattern is clear. For a bent sprite, it is the cylinder round its ball.

use glam::{DVec3, Vec3};

use super::{Projector, Sprite};
use crate::tree::Grid;

/// A sprite is never treated as thinner than this share of its longest side, which bounds the
/// number of cells that a needle can ask for.
const MIN_ASPECT: f32 = 1.0 / 16.0;

/// A pattern that reaches further than this is treated as a square: a circle would save nothing.
pub(super) const ROUND: f32 = 1.35;

/// A pattern's reach as a record holds it: the radius is 1 + code / 255. Coarse MIP levels spread a
/// pattern over its whole square, so the cut never enters the inscribed circle.
pub(super) fn reach_code(reach: f32) -> u8 {
    if reach > ROUND { u8::MAX } else { ((reach - 1.0) * 255.0).ceil() as u8 }
}

/// The radius round its centre within which a still sprite stays, if its projector bends it. A chord
/// is never longer than its arc, so only what lies outside the bend makes it more than a flat one's.
pub(super) fn ball_radius(sprite: &Sprite, reach: f32) -> Option<f32> {
    let to_frame = sprite.unit_frame().transpose();
    let [l, h, n] = [sprite.l, sprite.h, sprite.n].map(|side| to_frame * side);
    let corner = (l + h).length().max((l - h).length());
    let longest = l.length().max(h.length()) + l.dot(h).abs().sqrt();
    let across = if reach > ROUND { corner } else { corner.min(longest * reach.max(1.0)) } + n.truncate().length();
    let depth = n.z.abs();
    match sprite.projector {
        Projector::Parallel | Projector::Custom { .. } => None,
        Projector::Perspective { distance } => Some(depth.hypot(across * (1.0 + depth / distance))),
        Projector::Cylindrical { radius } => Some(depth.hypot(across * (1.0 + depth / radius.abs()).sqrt())),
        Projector::Spherical { radius } => {
            Some(depth.hypot(across * (1.0 + depth / radius.abs()).sqrt()).min(2.0 * radius.abs() + depth))
        }
        // Its points are on the surface, and the fit may shorten an arc a little.
        Projector::Surface { .. } => Some(1.08 * across),
    }
    .map(|radius| (1.001 * radius).min(crate::surface::MAX_COORDINATE))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Volume {
    center: Vec3,
    /// The rows of the frame's inverse.
    rows: [Vec3; 3],
    reach_code: u8,
    /// The width against which a cell counts as large or small.
    pub(super) width: f32,
    margin: f32,
    /// Half the sides of the axis-aligned box round the volume.
    extent: Vec3,
}

impl Volume {
    /// The volume of a sprite that stays in `swept`, with that reach, or if it is bent in a `ball`.
    pub(super) fn new(sprite: &Sprite, (swept, reach): (&Sprite, f32), ball: Option<(Vec3, f32)>, margin: f32) -> Self {
        let (swept, reach) = ball.map_or((*swept, reach), |(center, radius)| {
            let axes = sprite.unit_frame() * radius;
            (Sprite { center, l: axes.x_axis, h: axes.y_axis, n: axes.z_axis, ..*sprite }, 1.0)
        });
        let Sprite { center, l, h, n, .. } = swept;
        let longest = l.length().max(h.length()).max(n.length());
        Self {
            center,
            rows: swept.rows(),
            reach_code: reach_code(reach),
            width: 2.0 * sprite.l.length().min(sprite.h.length()).max(longest * MIN_ASPECT),
            margin,
            extent: (l.abs() + h.abs() + n.abs()) * (1.0 + margin) * 1.001,
        }
    }

    /// The corners of the axis-aligned box round the volume.
    pub(super) fn bounds(&self) -> (DVec3, DVec3) {
        (self.center.as_dvec3() - self.extent.as_dvec3(), self.center.as_dvec3() + self.extent.as_dvec3())
    }

    /// Calls `visit`, in index order, with every cell that the volume meets and a few near it.
    pub(super) fn for_cells(&self, grid: &Grid, mut visit: impl FnMut(usize)) {
        let (min, max) = self.bounds();
        let half = DVec3::splat(grid.half_cell());
        grid.for_cells_in(min, max, |index, cell| {
            if self.may_meet(cell, half) {
                visit(index);
            }
        });
    }

    /// False only if one of the volume's own axes, or its radius, separates it from a box.
    #[inline]
    pub(super) fn may_meet(&self, center: DVec3, half: DVec3) -> bool {
        let rows = self.rows.map(|row| row.as_dvec3());
        // The thousandth covers the shader's rounding.
        let limit = 1.0 + f64::from(self.margin) + 1e-3;
        let box_along = |axis: DVec3| half.dot(axis.abs());
        let at = DVec3::from(rows.map(|row| row.dot(center - self.center.as_dvec3())));
        let (outward, radius) = (at.truncate().length_squared(), limit + f64::from(self.reach_code) / 255.0);
        let beyond = outward - box_along(rows[0] * at.x + rows[1] * at.y);
        at.abs().cmple(DVec3::from(rows.map(box_along)) + limit).all()
            && (beyond <= 0.0 || beyond * beyond <= radius * radius * outward)
    }
}
