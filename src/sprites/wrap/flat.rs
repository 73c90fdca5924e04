//! The fit on flat ground, where most impacts land. It is one sub-sprite in the ground's plane, and needs no measuring.

use glam::{DVec3, Vec3};

use super::candidates::{ANY_WEIGHT, HEIGHT_SLACK};
use super::charts::Chart;
use super::fitted::{Fit, Wrap};
use super::ground::Ground;
use super::samples::{SHARPEST_TURN, WIDEST_GAP};
use super::unfold::Unfolded;
use crate::surface::nearest_to_origin;

/// The cosine of the steepest slope that counts as flat. It stretches the pattern by half a percent.
const FLAT_COSINE: f32 = 0.995;
/// How far flat ground may be off its plane, over the sprite's mean half extent.
const MAX_HEIGHT: f32 = 0.05;
/// The cosine of the greatest angle between the sprite and the ground. At more, the result must be measured.
const MIN_FACING: f32 = 0.7;

/// None unless all the surface that the sprite could reach lies in one plane.
pub(super) fn fit(ground: &Ground<'_>) -> Option<Wrap> {
    let seed = ground.seed?;
    let origin = ground.point(seed.triangle, seed.weights.y.into(), seed.weights.z.into());
    let (up, max_height) = (origin.face, MAX_HEIGHT * ground.half);
    if up.z < MIN_FACING || origin.at.length() > max_height {
        return None;
    }
    // From the ground's space to the rest pose, and onto the side that the sprite lies on.
    let rest_up = ground.space.frame * up * ground.side();
    let mut highest = 0.0f32;
    for &(triangle, corners) in &ground.triangles {
        let corners @ [a, b, c] = corners.map(DVec3::as_vec3);
        let heights = Vec3::from(corners.map(|corner| up.dot(corner - origin.at)));
        let face = (b - a).cross(c - a).normalize_or(up);
        let cosines = Vec3::from(ground.mesh.corner_normals()[triangle].map(|normal| normal.dot(rest_up)));
        // A large triangle's corners may be far off the plane, while its part in the sphere is not.
        let height = heights.abs().max_element().min(face.dot(a - origin.at).abs() + face.cross(up).length());
        if face.dot(up).abs() >= FLAT_COSINE && cosines.min_element() >= FLAT_COSINE && height <= max_height {
            highest = highest.max(height);
            continue;
        }
        let is_far_side = heights.max_element() <= max_height && cosines.max_element() < SHARPEST_TURN;
        let is_far_below = heights.max_element() < -WIDEST_GAP * ground.spacing;
        let is_outside = || nearest_to_origin(corners).is_none_or(|(nearest, _)| nearest.length() > 1.0);
        if !is_far_side && !is_far_below && !is_outside() {
            return None;
        }
    }
    let (plane, thickness) = (Unfolded::first(origin), highest + HEIGHT_SLACK * ground.spacing);
    let [l, h] = ground.sides;
    let corners = [l + h, l - h, h - l, -l - h].map(|flat| {
        let step = flat - plane.flat;
        origin.at + plane.right * step.x + up.cross(plane.right) * step.y
    });
    Some(
        Wrap::new(Fit::Follows, ground, vec![Chart::at(&plane)], thickness, ANY_WEIGHT).clipped_round(ground, &corners),
    )
}

#[cfg(test)]
mod tests {
    use glam::vec3;

    use super::*;
    use crate::sprites::{Pattern, Patterns, Sprite};
    use crate::surface::Mesh;

    #[test]
    fn a_face_of_a_thin_slab_is_flat_up_to_its_edges_and_keeps_distances_under_a_slanted_sprite() {
        let pattern = Patterns::new().add("square", Pattern::builtin("square").unwrap()).unwrap();
        let fitted = |mesh: &Mesh, center: Vec3, normal: Vec3| {
            let sprite = Sprite::facing(pattern, center, normal, 0.2, 0.3);
            fit(&Ground::new(mesh, None, &sprite, &sprite, 0.16))
        };
        let cube = Mesh::builtin("cube").unwrap();
        let thin = cube.positions().iter().map(|at| at * vec3(1.0, 1.0, 0.001)).collect();
        let (slab, center) = (Mesh::new(thin, cube.triangles().to_vec()).unwrap(), vec3(0.5, 0.0, 0.001));
        let wrap = fitted(&slab, center, vec3(0.4, 0.2, 1.0)).unwrap();
        for step in [Vec3::X * 0.1, Vec3::Y * -0.12] {
            let (straight, _, visibility) = wrap.straighten(center + step, Vec3::Z);
            assert!((straight.distance(center) - step.length()).abs() < 1e-5, "{straight}");
            assert_eq!(visibility, 1.0);
        }
        assert!(fitted(&slab, center.with_x(0.9), Vec3::Z).is_none());
        assert!(fitted(&Mesh::builtin("sphere").unwrap(), Vec3::Z, Vec3::Z).is_none());
    }
}
