//! Where a ray meets a mesh, at rest or in a pose.

use glam::{DMat3, DMat4, DVec3, Vec3};
use parry3d::bounding_volume::BoundingVolume;
use parry3d::query::details::local_ray_intersection_with_triangle;
use parry3d::query::{Ray, RayCast};

use super::Mesh;

/// Triangles grow by this share of the mesh, so that no ray slips between two of them.
const OVERLAP: f32 = 2e-6;

impl Mesh {
    /// The first of the `wanted` triangles that a ray meets from either side, the weights of its corners there, and how
    /// many times `direction` that is from `origin`.
    pub(crate) fn cast(
        &self,
        pose: Option<&[Vec3]>,
        origin: DVec3,
        direction: DVec3,
        wanted: impl Fn(usize) -> bool,
    ) -> Option<(usize, Vec3, f64)> {
        // From beside the mesh, where a float is as fine as its triangles are.
        let skipped = (self.bounds.center().as_dvec3() - origin).dot(direction) / direction.length_squared();
        let start = self.in_unit_box(origin + direction * skipped);
        let unit = f64::from(self.bounds.diagonal()) / direction.length();
        let reach = pose.map_or(1.0, |pose| {
            pose.iter().map(|at| self.in_unit_box(at.as_dvec3()).distance(start)).fold(1.0, f32::max)
        });
        let (back, along) = (reach.min((skipped / unit) as f32), direction.normalize().as_vec3());
        let ray = Ray::new(start - along * back, along);

        let positions = pose.unwrap_or(&self.positions);
        let meet = |triangle: usize| {
            let corners = self.triangles[triangle].map(|corner| self.in_unit_box(positions[corner as usize].into()));
            let middle = corners.iter().sum::<Vec3>() / 3.0;
            let [a, b, c] = corners.map(|corner| corner + (corner - middle).normalize_or_zero() * OVERLAP);
            let (met, weights) = local_ray_intersection_with_triangle(a, b, c, &ray)?;
            Some((triangle, weights, met.time_of_impact)).filter(|_| weights.is_finite() && wanted(triangle))
        };
        let nearer = |a: &(usize, Vec3, f32), b: &(usize, Vec3, f32)| a.2.total_cmp(&b.2);
        let (triangle, weights, length) = match pose {
            // Making a pose has cost more than this does.
            Some(_) => (0..self.triangles.len()).filter_map(meet).min_by(nearer)?,
            None => {
                let near = self.bvh().leaves(|node| node.aabb().loosened(OVERLAP).intersects_local_ray(&ray, f32::MAX));
                near.filter_map(|leaf| meet(leaf as usize)).min_by(nearer)?
            }
        };
        Some((triangle, weights, skipped + f64::from(length - back) * unit))
    }

    /// Whether the back of a triangle can be seen at a point of its front. Inside a closed shell it cannot, since every ray
    /// from there meets another back.
    #[cfg(feature = "io")]
    pub(crate) fn is_back_exposed(&self, triangle: usize, point: super::SurfacePoint) -> bool {
        let (inward, (x, y)) = (-point.normal.as_dvec3(), point.normal.as_dvec3().any_orthonormal_pair());
        [DVec3::ZERO, x, -x, y, -y].into_iter().map(|aside| inward + aside / 2.0).any(|direction| {
            // It starts clear of its own triangle and of those beside it.
            let origin = point.position.as_dvec3() + inward * f64::from(2.0 * OVERLAP * self.bounds.diagonal());
            self.cast(None, origin, direction, |other| other != triangle)
                .is_none_or(|(other, ..)| self.front(other).dot(direction) < 0.0)
        })
    }

    /// The map that takes a triangle from rest to a pose, and its normal to the posed one.
    pub(crate) fn posing(&self, pose: &[Vec3], triangle: usize) -> DMat4 {
        let frame = |[a, b, c]: [DVec3; 3]| {
            let normal = (b - a).cross(c - a);
            DMat4::from_mat3_translation(DMat3::from_cols(b - a, c - a, normal / normal.length().sqrt()), a)
        };
        let posed = self.triangles[triangle].map(|corner| pose[corner as usize].as_dvec3());
        Some(frame(posed) * frame(self.corners(triangle)).inverse()).filter(DMat4::is_finite).unwrap_or_default()
    }
}
