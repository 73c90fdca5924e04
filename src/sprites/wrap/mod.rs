//! A sprite that follows the surface, as automatic sub-sprites (section 6 of the report).
//!
//! Points of the surface round the sprite are unfolded into its plane, and a few parallel
//! projections are fitted to that. All of it is in the sprite's unit frame, where the ball that the
//! sprite stays within has radius 1. It works on points, so triangles need not be joined.

mod charts;
mod samples;
mod unfold;

use charts::Chart;
pub(super) use charts::Straight;
use glam::{Mat3, Vec2, Vec3};

use super::Sprite;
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
}

impl Wrap {
    /// Follows the surface over all that `swept` covers within `radius`, with up to `most`
    /// sub-sprites. None if no surface faces the sprite within n of its centre.
    pub(super) fn new(mesh: &Mesh, sprite: &Sprite, swept: &Sprite, radius: f32, most: u32) -> Option<Self> {
        let (frame, seed) = (sprite.unit_frame(), mesh.closest(sprite.center, sprite.n, sprite.n.length())?);
        let drop = mesh.point_in(seed.0, seed.1.y.into(), seed.1.z.into()).position - sprite.center;
        let center = sprite.center + drop.project_onto_normalized(frame.z_axis);
        let mut wrap = Self { center, frame, radius, charts: Vec::new() };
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
        wrap.charts = charts::fit(&unfold::unfold(&cloud, inside), most as usize, TOLERANCE * half);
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

    /// Where a point of the surface is once that is flat, as the shader finds it, in the rest pose.
    pub(super) fn straighten(&self, position: Vec3, normal: Vec3) -> Straight {
        let to_frame = self.frame.transpose();
        let straight = charts::mix(&self.charts, to_frame * (position - self.center) / self.radius, to_frame * normal);
        Straight { at: self.center + self.frame * straight.at * self.radius, ..straight }
    }
}
