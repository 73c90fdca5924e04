//! A sprite that follows the surface, as automatic sub-sprites (section 6 of the report).
//!
//! Points of the surface round the sprite are unfolded into its plane, and a few parallel
//! projections are fitted to that. All of it is in the sprite's unit frame, where the ball that the
//! sprite stays within has radius 1. It works on points, so triangles need not be joined.

mod charts;
mod samples;
mod unfold;

use charts::{Chart, Straight};
use glam::{Mat3, Vec2, Vec3};

use super::Sprite;
use crate::base::smoothstep;
use crate::surface::Mesh;

/// About how many points stand for the surface under a sprite.
const POINTS: f32 = 260.0;
/// How far the mix of sub-sprites may be from the unfolded points, over the sprite's mean half extent.
const TOLERANCE: f32 = 0.008;

#[derive(Clone, Debug)]
pub(super) struct Wrap {
    /// The sprite's centre, dropped to the level of the surface.
    pub(super) center: Vec3,
    frame: Mat3,
    radius: f32,
    charts: Vec<Chart>,
    /// How far from the sub-sprites its surface may be, in height and by their weight. What is
    /// further is another part of the mesh.
    pub(super) thickness: f32,
    pub(super) least_weight: f32,
    /// Whether it lies on the back of the triangles.
    on_back: bool,
}

impl Wrap {
    /// Follows the surface over all that `swept` covers within `radius`, with up to `most`
    /// sub-sprites. None if there is no surface within n of its centre.
    pub(super) fn new(mesh: &Mesh, sprite: &Sprite, swept: &Sprite, radius: f32, most: u32) -> Option<Self> {
        let (frame, (seed, on_back)) = (sprite.unit_frame(), seed(mesh, sprite)?);
        let drop = mesh.point_in(seed.0, seed.1.y.into(), seed.1.z.into()).position - sprite.center;
        let center = sprite.center + drop.project_onto_normalized(frame.z_axis);
        let mut wrap =
            Self { center, frame, radius, charts: Vec::new(), thickness: 0.0, least_weight: f32::MAX, on_back };
        let [l, h] = [swept.l, swept.h].map(|side| (wrap.frame.transpose() * side).truncate() / radius);
        let half = l.perp_dot(h).abs().sqrt().min(0.85);
        let spacing = (2.0 * half / POINTS.sqrt()).max(1.0 / 32.0);

        let cloud = samples::Cloud::new(mesh, &wrap, seed, spacing);
        // Half a spacing more than the sprite, so that its rim is fitted and not guessed.
        let inside = |at: Vec2| {
            let within = |side: Vec2, other: Vec2| {
                at.perp_dot(other).abs() <= side.perp_dot(other).abs() + 0.5 * spacing * other.length()
            };
            within(l, h) && within(h, l) && at.length() <= 1.0
        };
        let laid = unfold::unfold(&cloud, inside);
        wrap.charts = charts::fit(&laid, most as usize, TOLERANCE * half);
        for straight in laid.iter().map(|laid| charts::mix(&wrap.charts, laid.point.at, laid.point.normal)) {
            wrap.thickness = wrap.thickness.max(straight.at.z.abs() + 0.7 * spacing);
            // Between and beyond the points, the distance that a weight stands for may be a little more.
            wrap.least_weight = wrap.least_weight.min((straight.weight.powf(-0.125) + 1.5 * spacing).powi(-8));
        }
        Some(wrap)
    }

    /// How many sub-sprites there are.
    pub(super) fn len(&self) -> usize {
        self.charts.len()
    }

    /// The sub-sprites, as the shader reads them.
    pub(super) fn quads(&self) -> impl Iterator<Item = [u32; 4]> {
        self.charts.iter().flat_map(Chart::quads)
    }

    /// As the shader finds them: where a point of the surface is once that is flat, in the rest pose;
    /// the cosine by which it faces the sub-sprites; and how far it counts as theirs, from 0 to 1.
    pub(super) fn straighten(&self, position: Vec3, normal: Vec3) -> (Vec3, f32, f32) {
        let to_frame = self.frame.transpose();
        let Straight { at, cosine, weight } =
            charts::mix(&self.charts, to_frame * (position - self.center) / self.radius, to_frame * normal);
        let trust =
            smoothstep(1.3, 1.0, at.z.abs() / self.thickness) * smoothstep(0.4, 1.0, weight / self.least_weight);
        (self.center + self.frame * at * self.radius, cosine, trust)
    }
}

/// The triangle nearest a sprite's centre with its corners' weights, and whether the sprite faces its back.
fn seed(mesh: &Mesh, sprite: &Sprite) -> Option<((usize, Vec3), bool)> {
    let nearest = |on_back: bool| {
        let (triangle, weights) =
            mesh.closest(sprite.center, if on_back { -sprite.n } else { sprite.n }, sprite.n.length())?;
        let distance = mesh.point_in(triangle, weights.y.into(), weights.z.into()).position.distance(sprite.center);
        // The inside of a thin wall is nearly as close as its front, but is never seen.
        let handicap = if on_back { distance + 0.1 * sprite.l.length().min(sprite.h.length()) } else { 0.0 };
        Some((distance + handicap, ((triangle, weights), on_back)))
    };
    [false, true].into_iter().filter_map(nearest).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, seed)| seed)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sprites::volume::ball_radius;
    use crate::sprites::{Pattern, Patterns, Projector};

    /// Whether a fit works depends on where its lattice falls, so many sizes and turns are tried.
    #[test]
    fn a_cylinder_and_an_edge_are_unrolled_wherever_the_lattice_falls() {
        let id = Patterns::new().add("square", Pattern::builtin("square").unwrap()).unwrap();
        let [cylinder, cube] = ["cylinder", "cube"].map(|name| Mesh::builtin(name).unwrap());
        for step in 0..240 {
            let (half, on_cube) = (0.25 + 0.0018 * step as f32, step % 2 == 1);
            let turn = if step % 4 < 2 { 0.0 } else { step as f32 };
            let surface = |Vec2 { x, y }: Vec2| match (on_cube, x - 0.01 * (step % 23) as f32) {
                (false, _) => (Vec3::Z.rotate_y(x / 0.6) * 0.6 + Vec3::Y * y, Vec3::Z.rotate_y(x / 0.6)),
                (true, x @ ..=0.0) => (Vec3::new(1.0 + x, y, 1.0), Vec3::Z),
                (true, x) => (Vec3::new(1.0, y, 1.0 - x), Vec3::X),
            };
            // Now and then it leans toward the far side, as a smoothed normal does.
            let normal = Vec3::Z.rotate_y(if on_cube { 0.3 * (step % 3) as f32 } else { 0.0 });
            let sprite =
                Sprite::facing(id, surface(Vec2::ZERO).0, normal, 2.0 * half, turn).with_projector(Projector::SURFACE);
            let radius = ball_radius(&sprite, f32::MAX).unwrap();
            let wrap = Wrap::new(if on_cube { &cube } else { &cylinder }, &sprite, &sprite, radius, 16).unwrap();
            for corner in 0..81 {
                let expected = Vec2::new((corner % 9) as f32, (corner / 9) as f32) / 4.0 - 1.0;
                let (position, normal) = surface(Vec2::from_angle(turn).rotate(expected) * half);
                let (at, cosine, trust) = wrap.straighten(position, normal);
                let found = Vec3::from(sprite.rows().map(|row| row.dot(at - sprite.center))).truncate();
                assert!(
                    found.distance(expected) < 0.02 && cosine > 0.6 && trust > 0.99,
                    "{step}: {found} {expected} {cosine} {trust}"
                );
            }
        }
    }
}
