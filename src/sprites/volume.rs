//! A sprite's bounding volume (section 5): its box plus the outline margin, cut to the cylinder
//! outside which its pattern is clear.

use glam::{DVec3, Vec3};

use super::Sprite;
use crate::tree::Grid;

/// A sprite is never treated as thinner than this share of its longest side, which bounds the
/// number of cells that a needle can ask for.
const MIN_ASPECT: f32 = 1.0 / 16.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Volume {
    pub(super) center: Vec3,
    /// The rows of (l h n)⁻¹, rounded as the shader has them.
    pub(super) rows: [Vec3; 3],
    /// The pattern's reach as the record holds it: the radius is 1 + `reach_code` / 255.
    pub(super) reach_code: u8,
    /// The width against which a cell counts as large or small.
    pub(super) width: f32,
    margin: f32,
    /// Half the sides of the axis-aligned box round the volume.
    extent: Vec3,
}

impl Volume {
    pub(super) fn new(sprite: &Sprite, reach: f32, margin: f32) -> Self {
        let inverse = sprite.frame().inverse();
        let Sprite { l, h, n, .. } = *sprite;
        // Coarse MIP levels spread a pattern over its whole square, so the cut never enters the
        // inscribed circle. Near the corners it would save nothing, so it is left out.
        let reach_code = if reach > 1.35 { u8::MAX } else { ((reach - 1.0) * 255.0).ceil() as u8 };
        let longest = l.length().max(h.length()).max(n.length());
        Self {
            center: sprite.center,
            rows: [0, 1, 2].map(|row| inverse.row(row).as_vec3()),
            reach_code,
            width: 2.0 * l.length().min(h.length()).max(longest * MIN_ASPECT),
            margin,
            extent: (l.abs() + h.abs() + n.abs()) * (1.0 + margin) * 1.001,
        }
    }

    /// Calls `visit`, in index order, with every cell that the volume meets and a few near it.
    pub(super) fn for_cells(&self, grid: &Grid, mut visit: impl FnMut(usize)) {
        let (center, extent) = (self.center.as_dvec3(), self.extent.as_dvec3());
        let half = DVec3::splat(grid.half_cell());
        grid.for_cells_in(center - extent, center + extent, |index, cell| {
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
