//! Points that each stand for the same area of a mesh, for measuring areas by counting.

use glam::{DMat3, Mat4};

use super::{Mesh, Parts, SurfacePoint, check_transform};
use crate::Result;
use crate::base::error::ensure;

/// Its multiples fill the unit interval most evenly.
const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;

impl Mesh {
    /// `count` points on some parts, and the area that they stand for together once the mesh is transformed. Each triangle
    /// has its share of them, in a Fibonacci lattice.
    pub(crate) fn stratified_points(
        &self,
        count: usize,
        parts: Parts,
        transform: Mat4,
    ) -> Result<(Vec<SurfacePoint>, f64)> {
        check_transform(transform)?;
        let (mesh, parts, linear) = (self.solid(), self.resolve(parts)?, DMat3::from_mat4(transform.as_dmat4()));
        let cofactors = linear.inverse().transpose() * linear.determinant();
        let triangles = (0..mesh.triangles.len()).filter(|&triangle| mesh.is_in(parts.as_deref(), triangle));
        let areas: Vec<(usize, f64)> =
            triangles.map(|triangle| (triangle, (cofactors * mesh.area_vector(triangle)).length())).collect();
        let total: f64 = areas.iter().map(|(_, area)| area).sum();
        ensure!(total > 0.0, "the mesh has no area to measure");
        let (mut points, mut before) = (Vec::with_capacity(count), 0.0);
        for (triangle, area) in areas {
            // In points.
            let share = area / total * count as f64;
            while points.len() < count && (points.len() as f64 + 0.5) < before + share {
                let number = points.len() as f64;
                // The root spreads the points evenly from the first corner to the opposite edge.
                let (outward, across) =
                    (((number + 0.5 - before) / share).sqrt(), (number * GOLDEN_RATIO + 0.5).fract());
                points.push(mesh.point_in(triangle, outward * (1.0 - across), outward * across));
            }
            before += share;
        }
        Ok((points, total / mesh.overlap))
    }
}
