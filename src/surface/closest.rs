//! The nearest point of a mesh.

use glam::Vec3;
use parry3d::query::PointQueryWithLocation;
use parry3d::shape::Triangle;

use super::{Mesh, SurfacePoint};

impl Mesh {
    /// The nearest point within `reach` of `point` on the side of the mesh that `facing` is on.
    pub fn closest_point(&self, point: Vec3, facing: Vec3, reach: f32) -> Option<SurfacePoint> {
        let (triangle, weights) = self.solid().closest(point, facing, reach)?;
        Some(self.solid().point_in(triangle, weights.y.into(), weights.z.into()))
    }

    /// The same point, as its triangle and the weights of that triangle's corners.
    pub(crate) fn closest(&self, point: Vec3, facing: Vec3, reach: f32) -> Option<(usize, Vec3)> {
        self.nearest(point, reach, |triangle| self.faces(triangle, facing))
    }

    /// Whether a triangle's normals are within a right angle of a direction.
    pub(crate) fn faces(&self, triangle: usize, direction: Vec3) -> bool {
        self.corner_normals()[triangle].iter().sum::<Vec3>().dot(direction) > 0.0
    }

    /// The nearest point within `reach` on any of the `wanted` triangles.
    pub(crate) fn nearest(&self, point: Vec3, reach: f32, wanted: impl Fn(usize) -> bool) -> Option<(usize, Vec3)> {
        let (center, reach) = (point.as_dvec3(), f64::from(reach));
        let (mut best, mut least) = (None, 1.0);
        self.for_triangles_near(center, reach, |triangle| {
            if wanted(triangle) {
                let corners = self.corners(triangle).map(|corner| ((corner - center) / reach).as_vec3());
                if let Some((found, weights)) = nearest_to_origin(corners).filter(|found| found.0.length() < least) {
                    (best, least) = (Some((triangle, weights)), found.length());
                }
            }
        });
        best
    }
}

/// A triangle's nearest point to the origin, and the weights of its corners there.
pub(crate) fn nearest_to_origin([a, b, c]: [Vec3; 3]) -> Option<(Vec3, Vec3)> {
    let (found, place) = Triangle::new(a, b, c).project_local_point_and_get_location(Vec3::ZERO, false);
    Some((found.point, Vec3::from(place.barycentric_coordinates()?))).filter(|found| found.1.is_finite())
}
