//! The piece of a mesh that lies in some parts, in a box and in a range of slopes.

use std::ops::RangeInclusive;

use glam::Vec3;
use smallvec::SmallVec;

use super::{Bounds, Mesh, PartSet};

/// Rounding must not take level ground or an upright wall out of a range that ends at its slope.
const ROUNDING_DEGREES: f64 = 0.01;

/// A corner of a polygon: its position and its normal.
type Corner = [Vec3; 2];
/// Six planes cut a triangle to at most nine corners.
type Polygon = SmallVec<[Corner; 9]>;

/// What a surface is cut to. The default keeps all of it.
#[derive(Clone, Default)]
pub(crate) struct Region<'a> {
    pub(crate) parts: Option<&'a PartSet>,
    pub(crate) bounds: Option<Bounds>,
    /// The angles in degrees between a triangle's front and a unit direction.
    pub(crate) slopes: Option<(RangeInclusive<f32>, Vec3)>,
}

impl Region<'_> {
    /// What lies in it of a mesh that has triangles, or none if that is all of it by definition. The result may be empty.
    pub(crate) fn cut(&self, mesh: &Mesh) -> Option<Mesh> {
        if self.parts.is_none() && self.bounds.is_none() && self.slopes.is_none() {
            return None;
        }
        let mut kept = Vec::new();
        for triangle in
            (0..mesh.triangles().len()).filter(|&own| mesh.is_in(self.parts, own) && self.has_slope(mesh, own))
        {
            let (corners, normals) = (mesh.corners(triangle), mesh.corner_normals()[triangle]);
            let mut polygon: Polygon = (0..3).map(|corner| [corners[corner].as_vec3(), normals[corner]]).collect();
            if let Some(Bounds { min, max }) = self.bounds {
                for axis in 0..3 {
                    polygon = clipped(&polygon, |at| at[axis] - min[axis]);
                    polygon = clipped(&polygon, |at| max[axis] - at[axis]);
                }
            }
            for last in 2..polygon.len() {
                let fan = [polygon[0], polygon[last - 1], polygon[last]];
                let normals = fan.map(|corner| corner[1].normalize_or(normals[0]));
                kept.push((fan.map(|corner| corner[0]), normals, mesh.part_of(triangle)));
            }
        }
        Some(mesh.derived(kept))
    }

    fn has_slope(&self, mesh: &Mesh, triangle: usize) -> bool {
        self.slopes.as_ref().is_none_or(|(range, up)| {
            let degrees =
                mesh.front(triangle).normalize_or_zero().dot(up.as_dvec3()).clamp(-1.0, 1.0).acos().to_degrees();
            (f64::from(*range.start()) - ROUNDING_DEGREES..=f64::from(*range.end()) + ROUNDING_DEGREES)
                .contains(&degrees)
        })
    }
}

/// The part of a convex polygon where a linear function is not negative.
fn clipped(polygon: &Polygon, height: impl Fn(Vec3) -> f32) -> Polygon {
    let mut kept = Polygon::new();
    for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let (start, end) = (height(from[0]), height(to[0]));
        if start >= 0.0 {
            kept.push(from);
        }
        if (start >= 0.0) != (end >= 0.0) {
            kept.push([0, 1].map(|which| from[which].lerp(to[which], start / (start - end))));
        }
    }
    kept
}
