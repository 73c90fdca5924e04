//! Between what is seen and the rest pose, where layers live.

use glam::{DMat4, DVec3, Mat4, Vec3};

use super::Scene;
use crate::surface::SurfacePoint;

/// What a ray met.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pick {
    /// Its place in [`Scene::instances`].
    pub instance: usize,
    /// In the rest pose, with the normal of the side that was met.
    pub point: SurfacePoint,
    /// Whether that side is the triangle's back.
    pub back: bool,
    /// Where the point is seen: posed, and placed by the instance.
    pub seen: Vec3,
}

impl Scene {
    /// The first point of any instance that a ray meets, in the present pose. It passes through backs that are not drawn.
    pub fn pick(&self, origin: Vec3, direction: Vec3) -> Option<Pick> {
        let (mesh, origin, direction) = (self.mesh.solid(), origin.as_dvec3(), direction.try_normalize()?.as_dvec3());
        let sees_back = |triangle: usize, along: DVec3| {
            let posing = self.pose().map_or(DMat4::IDENTITY, |pose| mesh.posing(pose, triangle));
            let is_mirrored = self.posed_look.is_mirrored(mesh.triangles()[triangle][0]);
            (posing.transform_vector3(mesh.front(triangle)).dot(along) > 0.0) != is_mirrored
        };
        let casts = self.instances.iter().enumerate().filter_map(|(number, instance)| {
            let inward = instance.transform.as_dmat4().inverse();
            let along = inward.transform_vector3(direction);
            let is_drawn = |triangle: usize| !mesh.look.is_single_sided(triangle) || !sees_back(triangle, along);
            Some((number, along, mesh.cast(self.pose(), inward.transform_point3(origin), along, is_drawn)?))
        });
        let (instance, along, (triangle, weights, length)) = casts.min_by(|a, b| a.2.2.total_cmp(&b.2.2))?;
        let back = sees_back(triangle, along);
        let point = mesh.point_in(triangle, weights.y.into(), weights.z.into()).on_side(back);
        Some(Pick { instance, point, back, seen: (origin + direction * length).as_vec3() })
    }

    /// The map from the rest pose to the present one at the surface's nearest point within `reach`, on the side
    /// that `facing` is on if there is one. It does not include an instance's transform.
    #[doc(hidden)]
    pub fn posing_at(&self, point: Vec3, facing: Vec3, reach: f32) -> Mat4 {
        let posing = self.pose().and_then(|pose| {
            let (triangle, _) = [facing, -facing].into_iter().find_map(|side| self.mesh.closest(point, side, reach))?;
            Some(self.mesh.posing(pose, triangle).as_mat4())
        });
        posing.unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::Mesh;

    #[test]
    fn no_ray_slips_through_a_vertex_at_any_size_or_place() {
        let sphere = Mesh::builtin("sphere").unwrap();
        for (radius, center) in [(1.0, Vec3::ZERO), (1e-4, Vec3::ZERO), (1e3, Vec3::splat(1e5))] {
            let positions = sphere.positions().iter().map(|at| center + at * radius).collect();
            let scene = Scene::new(Mesh::new(positions, sphere.triangles().to_vec()).unwrap().into());
            for &vertex in scene.mesh.positions() {
                let pick = scene.pick(center + (vertex - center) * 4.0, center - vertex).unwrap();
                assert!(
                    !pick.back && pick.point.position.distance(vertex).max(pick.seen.distance(vertex)) < 1e-3 * radius
                );
            }
            assert!(scene.pick(center, Vec3::X).is_some_and(|pick| pick.back && pick.point.normal.x < -0.99));
            assert!(scene.pick(center + Vec3::X * 2.0 * radius, Vec3::X).is_none());
        }
    }
}
