//! A sprite that follows the surface, as automatic sub-sprites (section 6 of the report).
//!
//! Points of the surface round the sprite are unfolded into its plane, and a few parallel
//! projections are fitted to that. All of it is in the sprite's unit frame, where its bounding
//! sphere has radius 1. It works on points, so triangles need not be joined.

mod charts;
mod samples;
mod unfold;

use charts::{Chart, Straight};
use glam::{Vec2, Vec3};
use samples::{Cloud, Seed, Space};

use super::Sprite;
use super::clip::Clip;
use crate::abi::sprites::{SURFACE_HEIGHT_FADE, SURFACE_WEIGHT_FADE, SubSpriteRecord};
use crate::base::smoothstep;
use crate::surface::Mesh;

/// About how many points stand for the surface under a sprite.
const POINTS: f32 = 260.0;
/// How far the mix of sub-sprites may be from the unfolded points, over the sprite's mean half extent.
const TOLERANCE: f32 = 0.008;
/// The mean half extent that sets the spacing of the points is at most this, in radii of the bounding sphere.
const MAX_HALF_EXTENT: f32 = 0.85;
/// The least spacing of the points in the same unit, which bounds their number for a long, thin sprite.
const MIN_SPACING: f32 = 1.0 / 32.0;
/// Between the points, the surface may be this many spacings higher above the sub-sprites than at any point.
const HEIGHT_SLACK: f32 = 0.7;
/// It may also be this many spacings further from them.
const DISTANCE_SLACK: f32 = 1.5;
/// A sprite that is wider than this, in radii of the bounding sphere, fills too much of it to gain from a box.
const MAX_CLIPPED_HALF_EXTENT: f32 = 0.35;
/// A triangle's back is chosen only if it is nearer than any front by this fraction of the sprite's shorter half extent.
const BACK_PENALTY: f32 = 0.1;

#[derive(Clone, Debug)]
pub(super) struct Wrap {
    space: Space,
    charts: Vec<Chart>,
    /// The greatest height of its surface above the sub-sprites, and their least total weight on it. A point beyond
    /// either belongs to another part of the mesh.
    pub(super) thickness: f32,
    pub(super) min_weight: f32,
    /// The corners of the box round the sprite as it lies flat, and round all of the surface that it may show on.
    shown: [Vec3; 2],
    /// Its shorter half extent.
    narrow: f32,
}

impl Wrap {
    /// Follows the surface over all that `swept` covers within `radius`. None if there is no surface within n of the
    /// sprite's centre.
    pub(super) fn new(mesh: &Mesh, sprite: &Sprite, swept: &Sprite, radius: f32, max_sub_sprites: u32) -> Option<Self> {
        let (frame, seed) = (sprite.unit_frame(), seed(mesh, sprite)?);
        let on_surface = mesh.point_in(seed.triangle, seed.weights.y.into(), seed.weights.z.into()).position;
        let center = sprite.center + (on_surface - sprite.center).project_onto_normalized(frame.z_axis);
        let space = Space { center, frame, radius };
        let [l, h] = [swept.l, swept.h].map(|side| (frame.transpose() * side).truncate() / radius);
        let half = l.perp_dot(h).abs().sqrt().min(MAX_HALF_EXTENT);
        let spacing = (2.0 * half / POINTS.sqrt()).max(MIN_SPACING);

        let cloud = Cloud::new(mesh, space, seed, spacing);
        // Half a spacing more than the sprite, so that its rim is fitted and not guessed.
        let inside = |at: Vec2| {
            let within = |side: Vec2, other: Vec2| {
                at.perp_dot(other).abs() <= side.perp_dot(other).abs() + 0.5 * spacing * other.length()
            };
            within(l, h) && within(h, l) && at.length() <= 1.0
        };
        let unfolded = unfold::unfold(&cloud, inside);
        let charts = charts::fit(&unfolded, max_sub_sprites as usize, TOLERANCE * half);
        let (mut thickness, mut min_weight) = (0.0f32, f32::MAX);
        for straight in unfolded.iter().map(|own| charts::mix(&charts, own.point.at, own.point.normal)) {
            thickness = thickness.max(straight.at.z.abs() + HEIGHT_SLACK * spacing);
            // A weight falls with the eighth power of distance.
            min_weight = min_weight.min((straight.weight.powf(-1.0 / 8.0) + DISTANCE_SLACK * spacing).powi(-8));
        }

        let flat = (l.abs() + h.abs()).extend(0.0);
        let (mut shown, narrow) = ([-flat, flat], l.length().min(h.length()));
        if narrow > MAX_CLIPPED_HALF_EXTENT {
            shown = [-Clip::NONE.half, Clip::NONE.half];
        } else {
            for point in &cloud.points {
                let straight = charts::mix(&charts, point.at, point.normal).at;
                if inside(straight.truncate()) && straight.z.abs() <= SURFACE_HEIGHT_FADE * thickness {
                    shown = [shown[0].min(point.at), shown[1].max(point.at)];
                }
            }
            let slack = DISTANCE_SLACK * spacing + SURFACE_HEIGHT_FADE * thickness;
            shown = [shown[0] - slack, shown[1] + slack];
        }
        Some(Self { space, charts, thickness, min_weight, shown, narrow })
    }

    /// The box outside which it is not drawn, if it is long and thin.
    pub(super) fn clip(&self, outline_margin: f32) -> Option<Clip> {
        let [min, max] = self.shown;
        Clip::between(min - outline_margin * self.narrow, max + outline_margin * self.narrow)
    }

    /// The sprite's centre, moved along its z to the level of the surface.
    pub(super) fn center(&self) -> Vec3 {
        self.space.center
    }

    /// The sub-sprites, as the shader reads them.
    pub(super) fn records(&self) -> Vec<SubSpriteRecord> {
        self.charts.iter().map(Chart::record).collect()
    }

    /// What the shader computes for a point of the surface: its position in the rest pose once the surface is
    /// flattened, the cosine by which it faces the sub-sprites, and the sprite's visibility there, from 0 to 1.
    pub(super) fn straighten(&self, position: Vec3, normal: Vec3) -> (Vec3, f32, f32) {
        let Space { center, frame, radius } = self.space;
        let to_frame = frame.transpose();
        let Straight { at, cosine, weight } =
            charts::mix(&self.charts, to_frame * (position - center) / radius, to_frame * normal);
        let visibility = smoothstep(SURFACE_HEIGHT_FADE, 1.0, at.z.abs() / self.thickness)
            * smoothstep(SURFACE_WEIGHT_FADE, 1.0, weight / self.min_weight);
        (center + frame * at * radius, cosine, visibility)
    }
}

fn seed(mesh: &Mesh, sprite: &Sprite) -> Option<Seed> {
    let nearest = |on_back: bool| {
        let (triangle, weights) =
            mesh.closest(sprite.center, if on_back { -sprite.n } else { sprite.n }, sprite.n.length())?;
        let distance = mesh.point_in(triangle, weights.y.into(), weights.z.into()).position.distance(sprite.center);
        // The inside of a thin wall is nearly as close as its front, but is never seen.
        let penalty = if on_back { distance + BACK_PENALTY * sprite.l.length().min(sprite.h.length()) } else { 0.0 };
        Some((distance + penalty, Seed { triangle, weights, on_back }))
    };
    [false, true].into_iter().filter_map(nearest).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, seed)| seed)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sprites::volume::bounding_radius;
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
            let radius = bounding_radius(&sprite, f32::MAX).unwrap();
            let wrap = Wrap::new(if on_cube { &cube } else { &cylinder }, &sprite, &sprite, radius, 16).unwrap();
            for corner in 0..81 {
                let expected = Vec2::new((corner % 9) as f32, (corner / 9) as f32) / 4.0 - 1.0;
                let (position, normal) = surface(Vec2::from_angle(turn).rotate(expected) * half);
                let (at, cosine, visibility) = wrap.straighten(position, normal);
                let found = Vec3::from(sprite.rows().map(|row| row.dot(at - sprite.center))).truncate();
                assert!(found.distance(expected) < 0.02, "{step}: {found} should be {expected}");
                assert!(cosine > 0.6, "{step}: the cosine is {cosine}");
                assert!(visibility > 0.99, "{step}: the visibility is {visibility}");
            }
        }
    }
}
