//! A sprite's bounding volume (section 5): its box plus the outline margin, cut to the cylinder
//! outside which its pattern is clear. For a bent sprite, it is the cylinder round its bounding sphere, or its
//! [`Clip`].

use glam::{DVec3, Mat3, Vec2, Vec3};

use super::clip::Clip;
use super::sprite::inverse_rows;
use super::{Projector, Sprite};
use crate::abi::sprites::{REACH_STEPS, ROUNDING_MARGIN};
use crate::surface::{Bounds, triangle_meets_cube};
use crate::tree::Grid;

/// A sprite is never treated as thinner than this fraction of its longest side, which bounds the
/// number of cells that a needle can ask for.
const MIN_ASPECT: f32 = 1.0 / 16.0;
/// The same for the MIP levels, which give a needle cells only where it is in a crowd.
const MIN_LINE_ASPECT: f32 = 1.0 / 1024.0;

/// A volume is a slanted strip if its bounds are this many times wider than it is along two axes.
const STRIP_ASPECT: f32 = 4.0;

/// A pattern that reaches further than this is treated as a square: a circle would save nothing.
const MAX_ROUND_REACH: f32 = 1.35;

/// Bounds are enlarged by this factor, so that rounding leaves nothing outside them.
const ROUNDING_SLACK: f32 = 1.001;
/// A sprite that follows the surface may reach this much further than a flat one, because the fit may shorten an arc.
const SURFACE_SLACK: f32 = 1.08;
/// Covers the rounding of a reach to its code, and the shader's own rounding.
const REACH_SLACK: f32 = 0.01;

#[derive(Clone, Copy, Debug)]
pub(super) struct Sphere {
    pub(super) center: Vec3,
    pub(super) radius: f32,
}

/// A still sprite that contains an animated one at all times.
pub(super) struct Swept {
    pub(super) sprite: Sprite,
    /// The radius outside which it shows nothing, where its edges are at ±1.
    pub(super) reach: f32,
}

/// `reach` is that of the sprite's patterns. `stretch` is how much it may also be enlarged in any direction.
pub(super) fn swept(sprite: &Sprite, reach: f32, stretch: f32) -> Swept {
    let Sprite { l, h, n, animation, .. } = *sprite;
    let (scale, travel) = (1.0 + animation.pulse.amplitude, animation.oscillation.amplitude);
    if animation.spin_degrees_per_second == 0.0 && animation.custom.is_none() && stretch == 1.0 {
        let reach = if travel == Vec2::ZERO { reach } else { f32::MAX };
        let sprite = Sprite { l: l * (scale + travel.x.abs()), h: h * (scale + travel.y.abs()), ..*sprite };
        return Swept { sprite, reach };
    }

    // It turns about n, so it stays in a cylinder.
    let axis = n.normalize();
    let [across_l, across_h] = [l, h].map(|side| side.reject_from_normalized(axis));
    let corner = (across_l + across_h).length().max((across_l - across_h).length());
    let (ll, hh) = (across_l.length_squared(), across_h.length_squared());
    let longest_radius = ((ll + hh) / 2.0 + ((ll - hh) / 2.0).hypot(across_l.dot(across_h))).sqrt();
    let radius =
        if reach > MAX_ROUND_REACH { corner } else { corner.min(longest_radius * (reach.max(1.0) + REACH_SLACK)) };
    let (offset, custom) = (l * travel.x + h * travel.y, animation.custom.map_or(1.0, |custom| custom.reach));
    let radius = radius * scale * stretch * custom + offset.length();
    let tilt = (l.dot(axis).abs() + h.dot(axis).abs()) * scale * stretch * custom + offset.dot(axis).abs();
    let (u, v) = axis.any_orthonormal_pair();
    Swept { sprite: Sprite { l: u * radius, h: v * radius, n: n + axis * tilt, ..*sprite }, reach: 1.0 }
}

/// A pattern's reach as a record holds it: the radius is 1 + code / `REACH_STEPS`. Coarse MIP levels spread a
/// pattern over its whole square, so the cut never enters the inscribed circle.
pub(super) fn reach_code(reach: f32) -> u8 {
    if reach > MAX_ROUND_REACH { u8::MAX } else { ((reach - 1.0) * REACH_STEPS).ceil() as u8 }
}

/// The radius of a still sprite's bounding sphere, if its projector bends it. Bending never moves a point further from
/// the centre, except on the outside of the bend, where the sprite's depth stretches it.
pub(super) fn bounding_radius(sprite: &Sprite, reach: f32) -> Option<f32> {
    let to_frame = sprite.unit_frame().transpose();
    let [l, h, n] = [sprite.l, sprite.h, sprite.n].map(|side| to_frame * side);
    let corner = (l + h).length().max((l - h).length());
    let longest = l.length().max(h.length()) + l.dot(h).abs().sqrt();
    let across =
        if reach > MAX_ROUND_REACH { corner } else { corner.min(longest * reach.max(1.0)) } + n.truncate().length();
    let depth = n.z.abs();
    match sprite.projector {
        Projector::Parallel | Projector::Custom { .. } => None,
        Projector::Perspective { distance } => Some(depth.hypot(across * (1.0 + depth / distance))),
        Projector::Cylindrical { radius } => Some(depth.hypot(across * (1.0 + depth / radius.abs()).sqrt())),
        Projector::Spherical { radius } => {
            Some(depth.hypot(across * (1.0 + depth / radius.abs()).sqrt()).min(2.0 * radius.abs() + depth))
        }
        Projector::Surface { .. } => Some(SURFACE_SLACK * across),
    }
    .map(|radius| (ROUNDING_SLACK * radius).min(crate::surface::MAX_COORDINATE))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Volume {
    center: Vec3,
    /// The rows of the frame's inverse.
    rows: [Vec3; 3],
    reach_code: u8,
    /// The width against which a cell counts as large or small.
    pub(super) width: f32,
    /// The same for the MIP levels, in which a line keeps its true width.
    pub(super) line_width: f32,
    margin: f32,
    /// Half the sides of the axis-aligned box round the volume.
    extent: Vec3,
}

impl Volume {
    /// A sprite that its projector bends has a `bounding_sphere`, and perhaps a `clip`, which is then used instead
    /// of `swept`.
    pub(super) fn new(
        sprite: &Sprite,
        swept: &Swept,
        bounding_sphere: Option<Sphere>,
        clip: Option<Clip>,
        margin: f32,
    ) -> Self {
        let boxed = |center: Vec3, half: Vec3| {
            let axes = sprite.unit_frame() * Mat3::from_diagonal(half);
            Sprite { center, l: axes.x_axis, h: axes.y_axis, n: axes.z_axis, ..*sprite }
        };
        let (swept, reach) = match (bounding_sphere, clip) {
            // A clip has the margin in it already.
            (Some(Sphere { center, radius }), Some(clip)) => {
                let center = center + sprite.unit_frame() * clip.center * radius;
                (boxed(center, clip.outer_half() * radius / (1.0 + margin)), f32::MAX)
            }
            (Some(Sphere { center, radius }), None) => (boxed(center, Vec3::splat(radius)), 1.0),
            (None, _) => (swept.sprite, swept.reach),
        };
        let shorter = sprite.l.length().min(sprite.h.length());
        Self::of_box(swept.center, [swept.l, swept.h, swept.n], shorter, reach, margin)
    }

    /// `shorter` is the length of the sprite's own l or h, whichever is less.
    #[inline]
    pub(super) fn of_box(center: Vec3, axes @ [l, h, n]: [Vec3; 3], shorter: f32, reach: f32, margin: f32) -> Self {
        let longest = l.length().max(h.length()).max(n.length());
        Self {
            center,
            rows: inverse_rows(axes),
            reach_code: reach_code(reach),
            width: 2.0 * shorter.max(longest * MIN_ASPECT),
            line_width: 2.0 * shorter.max(longest * MIN_LINE_ASPECT),
            margin,
            extent: (l.abs() + h.abs() + n.abs()) * (1.0 + margin) * ROUNDING_SLACK,
        }
    }

    /// The corners of the axis-aligned box round the volume.
    pub(super) fn bounds(&self) -> (DVec3, DVec3) {
        (self.center.as_dvec3() - self.extent.as_dvec3(), self.center.as_dvec3() + self.extent.as_dvec3())
    }

    /// The same in floats.
    pub(super) fn rounded_bounds(&self) -> Bounds {
        Bounds { min: self.center - self.extent, max: self.center + self.extent }
    }

    /// Whether a triangle comes within `tolerance` of its box, without the outline margin.
    pub(super) fn meets_triangle(&self, corners: [DVec3; 3], tolerance: f64) -> bool {
        let rows = self.rows.map(|row| row.as_dvec3()).map(|row| row / (1.0 + tolerance * row.length()));
        let in_box = corners.map(|corner| DVec3::from(rows.map(|row| row.dot(corner - self.center.as_dvec3()))));
        triangle_meets_cube(in_box, DVec3::ZERO, 1.0 + ROUNDING_MARGIN)
    }

    /// Whether it is far longer than it is wide, or far deeper.
    pub(super) fn is_line(&self) -> bool {
        self.line_width < self.width
    }

    /// Whether it is long and thin, and lies at a slant to the axes, so that it fills little of [`Self::bounds`].
    pub(super) fn is_slanted_strip(&self) -> bool {
        let middle_extent = self.extent.element_sum() - self.extent.min_element() - self.extent.max_element();
        let shorter_half = self.rows[0].length().max(self.rows[1].length()).recip();
        middle_extent > STRIP_ASPECT * shorter_half
    }

    /// Calls `visit`, in index order, with every `wanted` cell that the volume meets and a few near it.
    pub(super) fn for_cells(&self, grid: &Grid, wanted: impl Fn(usize) -> bool, mut visit: impl FnMut(usize)) {
        let (min, max) = self.bounds();
        let half = DVec3::splat(grid.half_cell());
        grid.for_cells_in(min, max, |index, cell| {
            if wanted(index) && self.may_meet(cell, half) {
                visit(index);
            }
        });
    }

    /// False only if one of the volume's own axes, or its radius, separates it from a box.
    #[inline]
    pub(super) fn may_meet(&self, center: DVec3, half: DVec3) -> bool {
        let rows = self.rows.map(|row| row.as_dvec3());
        let limit = 1.0 + f64::from(self.margin) + ROUNDING_MARGIN;
        let box_along = |axis: DVec3| half.dot(axis.abs());
        let at = DVec3::from(rows.map(|row| row.dot(center - self.center.as_dvec3())));
        let (outward, radius) =
            (at.truncate().length_squared(), limit + f64::from(self.reach_code) / f64::from(REACH_STEPS));
        let beyond = outward - box_along(rows[0] * at.x + rows[1] * at.y);
        at.abs().cmple(DVec3::from(rows.map(box_along)) + limit).all()
            && (beyond <= 0.0 || beyond * beyond <= radius * radius * outward)
    }
}
