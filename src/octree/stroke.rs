//! The 3D brush (1.3.2 of the chapter).

use glam::{DVec3, Vec3, Vec4};

use super::brick::{Brick, Key};
use super::{Shell, color};
use crate::Result;
use crate::base::color::check_fraction;
use crate::base::mistake::{Mistake, require, within};
use crate::base::smoothstep;
use crate::surface::{MAX_COORDINATE, Parts, is_coordinate};

/// A brush's edge is at least this many cells wide, or it would show them as steps.
const SHARPEST_EDGE: f32 = 2.0;

/// One dab of a round brush. Start from [`Self::new`], and set fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stroke {
    /// In the rest pose.
    pub center: Vec3,
    /// Above 0, in the mesh's units.
    pub radius: f32,
    /// Linear RGBA with straight alpha, from 0 to 1. It is laid over what is there.
    pub color: Vec4,
    /// The outer share of the radius over which it fades, from 0 to 1. Default: 0.25.
    pub falloff: f32,
    /// From 0 to 1. Default: 1.
    pub opacity: f32,
    /// Whether it takes paint away, and shows what lies under the layer. Default: false.
    pub erase: bool,
    /// Paints only where the normal is within 90° of this, so one side of a thin sheet. Default: none.
    pub facing: Option<Vec3>,
    /// First refines the tree within the brush to at least this resolution. Default: none.
    pub resolution: Option<u32>,
    /// Paints only these parts. The layer must have [`super::OctreeOptions::separate_parts`]. Default: all.
    pub parts: Parts,
    /// Paints only the surface that is joined, within the ball, to the point of it that is nearest to the centre. Triangles
    /// are joined along an edge, also at a T-junction. Default: false.
    pub connected: bool,
}

impl Stroke {
    /// The defaults for a place, a size and a colour.
    pub fn new(center: Vec3, radius: f32, color: Vec4) -> Self {
        Self {
            center,
            radius,
            color,
            falloff: 0.25,
            opacity: 1.0,
            erase: false,
            facing: None,
            resolution: None,
            parts: Parts::ALL,
            connected: false,
        }
    }

    pub(crate) fn check(&self) -> Result<(), Mistake> {
        check_ball(self.center, self.radius, self.facing)?;
        check_fraction("color", self.color)?;
        within("falloff", self.falloff, 0.0..=1.0)?;
        within("opacity", self.opacity, 0.0..=1.0)
    }

    /// Whether a brick has a sample within `margin` cells of the ball.
    pub(super) fn reaches(&self, shell: &Shell, key: Key, margin: f64) -> bool {
        let gap = ((shell.to_cells(key.level, self.center) - key.center()).abs() - 1.5).max(DVec3::ZERO);
        gap.length() <= f64::from(self.radius) / shell.cell_side(key.level) + margin
    }

    /// Paints a brick after all finer ones, and says whether that changed it. `is_reached` says, of a sample and the normal
    /// of one of its sides, whether the brush may paint it.
    pub(super) fn apply(
        &self,
        shell: &Shell,
        key: Key,
        brick: &mut Brick,
        is_reached: impl Fn(u32, Vec3) -> bool,
    ) -> bool {
        let center = shell.to_cells(key.level, self.center);
        let radius = (f64::from(self.radius) / shell.cell_side(key.level)).min(1e18) as f32;
        let (middle, half) = (radius * (1.0 - self.falloff / 2.0), (self.falloff * radius).max(SHARPEST_EDGE) / 2.0);
        // A dab that is smaller than a cell gives it no more paint than it has.
        let strength = self.opacity * (middle / half).min(1.0).powi(2) * if self.erase { 1.0 } else { self.color.w };
        let (paint, facing) =
            (if self.erase { Vec4::ZERO } else { self.color.with_w(1.0) }, self.facing.map(Vec3::normalize));
        let mut changed = false;
        for ((sample, site), value) in brick.shape.owners().zip(&brick.sites).zip(&mut brick.values) {
            let position = site.position(key.sample(sample));
            let beyond = position.distance(center) as f32 - middle.max(half);
            let weight = strength * smoothstep(half, -half, beyond) * faced(facing, site.normal());
            let painted = match finer_color(shell, key, position, site.normal()) {
                Some(color) => color::encode(color),
                None if weight > 0.0 => {
                    let mixed = color::encode(color::decode(*value).lerp(paint, weight));
                    if mixed != *value && is_reached(sample, site.normal()) { mixed } else { *value }
                }
                None => *value,
            };
            changed |= std::mem::replace(value, painted) != painted;
        }
        changed
    }
}

/// What the next level has at a point, if it covers it. Painted by itself, a coarse sample would
/// add up all the dabs of a fine line, though they cover each other.
fn finer_color(shell: &Shell, Key { tree, level, .. }: Key, point: DVec3, normal: Vec3) -> Option<Vec4> {
    shell.shape(Key::of_sample(tree, level + 1, (2.0 * point).as_uvec3()).0).filter(|shape| shape.mask != 0)?;
    let (color, found) = shell.corners(tree, level + 1, 2.0 * point, normal);
    (found > 0.5).then(|| color / found)
}

/// The share that a surface gets of what comes from a unit direction, if from any.
fn faced(facing: Option<Vec3>, normal: Vec3) -> f32 {
    facing.map_or(1.0, |facing| smoothstep(0.02, 0.25, facing.dot(normal)))
}

pub(super) fn check_ball(center: Vec3, radius: f32, facing: Option<Vec3>) -> Result<(), Mistake> {
    require!(is_coordinate(center), "center", "is {center}: it must hold numbers within ±{MAX_COORDINATE:e}");
    require!(
        radius > 0.0 && radius <= MAX_COORDINATE,
        "radius",
        "is {radius}: it must be above 0, and up to {MAX_COORDINATE:e}"
    );
    let facing = facing.unwrap_or(Vec3::Z);
    require!(facing.try_normalize().is_some(), "facing", "is {facing}: it must be a direction");
    Ok(())
}
