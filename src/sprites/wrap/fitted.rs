//! The sub-sprites of one sprite, and the bounds within which they hold.

use glam::Vec3;

use super::charts::{self, Chart, Straight};
use super::ground::{Ground, Space};
use crate::abi::sprites::{SURFACE_HEIGHT_FADE, SURFACE_WEIGHT_FADE, SubSpriteRecord};
use crate::base::smoothstep;
use crate::sprites::clip::Clip;

/// Between the points that a fit is checked at, the surface may be this many spacings further from the sub-sprites.
pub(super) const DISTANCE_SLACK: f32 = 1.5;
/// A sprite that is wider than this, in radii of the bounding sphere, fills too much of it to gain from a box.
const MAX_CLIPPED_HALF_EXTENT: f32 = 0.35;

/// What has become of a sprite's wish to follow the surface. Each is tried in turn, and measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fit {
    /// It is bent along the surface.
    Follows,
    /// It is bent along the broad shape of the surface, and lies over the detail as a parallel sprite would.
    Smoothed,
    /// It is projected in parallel, since bending would distort or hide it. Where its box holds many sheets, it reaches less
    /// deep than n.
    Parallel,
}

#[derive(Clone, Debug)]
pub(in crate::sprites) struct Wrap {
    pub(in crate::sprites) fit: Fit,
    pub(super) space: Space,
    pub(super) charts: Vec<Chart>,
    /// The greatest height of its surface above the sub-sprites, and their least total weight on it. A point beyond
    /// either belongs to another part of the mesh.
    pub(in crate::sprites) thickness: f32,
    pub(in crate::sprites) min_weight: f32,
    /// The corners of the box round the sprite as it lies flat, and round all of the surface that it may show on.
    pub(super) shown: [Vec3; 2],
    /// Its shorter half extent.
    pub(super) narrow: f32,
}

impl Wrap {
    /// Sub-sprites in the ground's own space, which show anywhere in its sphere.
    pub(super) fn new(fit: Fit, ground: &Ground<'_>, charts: Vec<Chart>, thickness: f32, min_weight: f32) -> Self {
        let shown = [-Clip::NONE.half, Clip::NONE.half];
        Self { fit, space: ground.space, charts, thickness, min_weight, shown, narrow: ground.narrow() }
    }

    /// Gives a long, thin sprite the box round those of some points that it may show on, each with its normal.
    pub(super) fn clipped_to(self, ground: &Ground<'_>, points: impl Iterator<Item = (Vec3, Vec3)>) -> Self {
        if self.narrow > MAX_CLIPPED_HALF_EXTENT {
            return self;
        }
        let may_show = |&(at, normal): &(Vec3, Vec3)| {
            let straight = charts::mix(&self.charts, at, normal).at;
            ground.is_near_sprite(straight.truncate()) && straight.z.abs() <= SURFACE_HEIGHT_FADE * self.thickness
        };
        let shown: Vec<Vec3> = points.filter(may_show).map(|(at, _)| at).collect();
        self.clipped_round(ground, &shown)
    }

    /// The same, with points that it does show on.
    pub(super) fn clipped_round(self, ground: &Ground<'_>, points: &[Vec3]) -> Self {
        if self.narrow > MAX_CLIPPED_HALF_EXTENT {
            return self;
        }
        let flat = (ground.sides[0].abs() + ground.sides[1].abs()).extend(0.0);
        let (min, max) = points.iter().fold((-flat, flat), |(min, max), &at| (min.min(at), max.max(at)));
        let slack = DISTANCE_SLACK * ground.spacing + SURFACE_HEIGHT_FADE * self.thickness;
        Self { shown: [min - slack, max + slack], ..self }
    }

    /// The box outside which it is not drawn, if it is long and thin.
    pub(in crate::sprites) fn clip(&self, outline_margin: f32) -> Option<Clip> {
        let [min, max] = self.shown;
        Clip::between(min - outline_margin * self.narrow, max + outline_margin * self.narrow)
    }

    /// That of its bounding sphere: the sprite's own, moved along its z to the level of the surface.
    pub(in crate::sprites) fn center(&self) -> Vec3 {
        self.space.center
    }

    pub(in crate::sprites) fn radius(&self) -> f32 {
        self.space.radius
    }

    /// The sub-sprites, as the shader reads them.
    pub(in crate::sprites) fn records(&self) -> Vec<SubSpriteRecord> {
        self.charts.iter().map(Chart::record).collect()
    }

    /// What the shader computes for a point of the surface: its position in the rest pose once the surface is
    /// flattened, the cosine by which it faces the sub-sprites, and the sprite's visibility there, from 0 to 1.
    pub(in crate::sprites) fn straighten(&self, position: Vec3, normal: Vec3) -> (Vec3, f32, f32) {
        let Space { center, frame, radius } = self.space;
        let to_frame = frame.transpose();
        let (at, cosine, visibility) =
            self.straighten_in_space(to_frame * (position - center) / radius, to_frame * normal);
        (center + frame * at * radius, cosine, visibility)
    }

    /// The same within its own space.
    pub(super) fn straighten_in_space(&self, at: Vec3, normal: Vec3) -> (Vec3, f32, f32) {
        let Straight { at: straight, cosine, weight } = charts::mix(&self.charts, at, normal);
        let visibility = smoothstep(SURFACE_HEIGHT_FADE, 1.0, straight.z.abs() / self.thickness)
            * smoothstep(SURFACE_WEIGHT_FADE, 1.0, weight / self.min_weight);
        (straight, cosine, if at.length() <= 1.0 { visibility } else { 0.0 })
    }
}
