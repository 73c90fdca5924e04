//! The points of the surface by which the stretch pass measures the deformation under a rigid sprite.

use glam::{DVec3, Vec3};

use super::Sprite;
use crate::abi::animation::{AnchorRecord, MAX_STRETCH};
use crate::abi::store::{Pair, UNORM16_MAX};
use crate::surface::{Mesh, PartSet};

/// The least cosine between n and the surface's normal that a sprite's bounds allow for.
const MIN_FACING: f32 = 0.25;
/// The anchors must span this fraction of the area of l and h. Closer together, they would measure only noise.
const MIN_AREA: f32 = 0.01;

impl AnchorRecord {
    /// The most that the stretch pass enlarges a sprite along `n`. It works in the surface's plane,
    /// which is foreshortened if `n` is oblique.
    pub(super) fn max_stretch(&self, n: Vec3) -> f32 {
        let normal =
            Vec3::from(self.along_l).normalize().cross(Vec3::from(self.along_h).normalize()).normalize_or_zero();
        MAX_STRETCH / normal.dot(n.normalize()).abs().max(MIN_FACING)
    }

    /// None if the sprite is not on the mesh, or so far over its edge that nothing can be measured.
    pub(super) fn new(sprite: &Sprite, mesh: &Mesh, parts: Option<&PartSet>) -> Option<Self> {
        let reach = (sprite.l.abs() + sprite.h.abs() + sprite.n.abs()).length();
        let (mut points, mut at) = ([[0; 4]; 4], [DVec3::ZERO; 4]);
        for (index, side) in [sprite.l, -sprite.l, sprite.h, -sprite.h].into_iter().enumerate() {
            let (triangle, weights) = mesh.nearest(sprite.center + side / 2.0, reach, |own| {
                mesh.is_in(parts, own) && mesh.faces(own, sprite.n)
            })?;
            let [a, b, c] = mesh.triangles()[triangle];
            let [s, t] = [weights.y, weights.z].map(|weight| (weight * UNORM16_MAX) as u32);
            points[index] = [a, b, c, Pair::word([s, t])];
            let [a, b, c] = mesh.corners(triangle);
            at[index] = a + ((b - a) * f64::from(s) + (c - a) * f64::from(t)) / f64::from(UNORM16_MAX);
        }
        let [along_l, along_h] = [at[0] - at[1], at[2] - at[3]].map(|chord| chord.as_vec3());
        let measurable = along_l.cross(along_h).length() > MIN_AREA * sprite.l.cross(sprite.h).length();
        measurable.then_some(Self { points, along_l: along_l.into(), slot: 0, along_h: along_h.into(), padding: 0 })
    }
}
