use glam::{DMat3, DMat4, DVec3, DVec4, Vec3, dvec4};

use crate::Result;
use crate::base::error::ensure;
use crate::base::mistake::{Mistake, require};
use crate::surface::{Bounds, MAX_COORDINATE, is_coordinate};

const FRAMING_FOV_DEGREES: f32 = 30.0;
/// The share of the picture that a framed mesh fills.
const FRAMING_FILL: f32 = 0.94;
/// The least sine of the angle between a camera's up and its direction of view.
const MIN_UP_SINE: f64 = 1e-6;

/// How a camera maps directions to pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Projection {
    /// The full vertical angle in degrees, between 0 and 180.
    Perspective(f32),
    /// The full height seen, in the mesh's units.
    Orthographic(f32),
}

/// A view of a scene. Nothing in front of it is clipped.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// Where it is.
    pub position: Vec3,
    /// The point in the middle of the picture.
    pub target: Vec3,
    /// Toward the top of the picture. Default: +y.
    pub up: Vec3,
    /// Its lens.
    pub projection: Projection,
}

impl Camera {
    /// A camera whose up is +y. If it looks straight down that is −z, and straight up +z, as if it had tilted there.
    pub fn new(position: Vec3, target: Vec3, projection: Projection) -> Self {
        let back = (position.as_dvec3() - target.as_dvec3()).normalize_or(DVec3::Z);
        let up =
            if back.cross(DVec3::Y).length() > MIN_UP_SINE { Vec3::Y } else { Vec3::NEG_Z * back.y.signum() as f32 };
        Self { position, target, up, projection }
    }

    pub(super) fn framing(points: impl Iterator<Item = Vec3> + Clone, aspect: f32) -> Self {
        let bounds = Bounds::around(points.clone());
        let (target, extent) = (bounds.center(), bounds.max - bounds.min);
        let (back, up) = match extent.x.min(extent.y) < 0.1 * extent.z {
            true if extent.y <= extent.x => (Vec3::Y, Vec3::NEG_Z),
            true => (Vec3::X, Vec3::Y),
            false => (Vec3::Z, Vec3::Y),
        };
        let slope = (FRAMING_FOV_DEGREES / 2.0).to_radians().tan() * FRAMING_FILL;
        let needed = |point: Vec3| {
            let at = point - target;
            at.dot(back) + (at.dot(up.cross(back)).abs() / aspect).max(at.dot(up).abs()) / slope
        };
        // The least distance that rounding cannot swallow, for a mesh that is a point.
        let least = (target.abs().max_element() * 1e-5).max(1e-12);
        let distance = points.map(needed).fold(least, f32::max);
        Self {
            position: target + back * distance,
            target,
            up,
            projection: Projection::Perspective(FRAMING_FOV_DEGREES),
        }
    }

    pub(super) fn check(&self) -> Result<(), Mistake> {
        for (name, vector) in [("position", self.position), ("target", self.target), ("up", self.up)] {
            require!(is_coordinate(vector), name, "is {vector}: it must hold numbers within ±{MAX_COORDINATE:e}");
        }
        ensure!(self.position != self.target, "position and target are the same point");
        let sine = self.back().cross(self.up.as_dvec3().normalize_or_zero()).length();
        require!(sine > MIN_UP_SINE, "up", "is {}: it must point across the direction of view", self.up);
        match self.projection {
            Projection::Perspective(degrees) => {
                require!(
                    degrees > 0.0 && degrees < 180.0,
                    "fov_y_degrees",
                    "is {degrees}: it must be between 0 and 180"
                );
            }
            Projection::Orthographic(height) => {
                require!(
                    height > 0.0 && height.is_finite(),
                    "ortho_height",
                    "is {height}: it must be a number above 0"
                );
            }
        }
        Ok(())
    }

    fn back(&self) -> DVec3 {
        (self.position.as_dvec3() - self.target.as_dvec3()).normalize()
    }

    /// Into the camera's own space: x right, y up and z back.
    pub(crate) fn to_view(self) -> DMat4 {
        let right = self.up.as_dvec3().cross(self.back()).normalize();
        let axes = DMat3::from_cols(right, self.back().cross(right), self.back());
        DMat4::from_mat3(axes.transpose()) * DMat4::from_translation(-self.position.as_dvec3())
    }

    /// From that space to Vulkan's clip space, for a scene that lies from `near` to `far` ahead.
    /// Depth falls from 1 before it to 0 behind it.
    pub(crate) fn lens(self, near: f64, far: f64, aspect: f64) -> DMat4 {
        let room = (0.01 * (far - near)).max(1e-3 * far).max(1e-20);
        let (near, far) = (near.min(far) - room, far + room);
        let columns =
            |scale: f64, z: DVec4, w: DVec4| DMat4::from_cols(DVec4::X * scale / aspect, DVec4::NEG_Y * scale, z, w);
        match self.projection {
            Projection::Perspective(degrees) => {
                let near = near.max(far * 1e-7);
                let slope = near / (far - near);
                let scale = 1.0 / (f64::from(degrees) / 2.0).to_radians().tan();
                columns(scale, dvec4(0.0, 0.0, slope, -1.0), DVec4::Z * slope * far)
            }
            Projection::Orthographic(height) => {
                let slope = 1.0 / (far - near.max(0.0));
                columns(2.0 / f64::from(height), DVec4::Z * slope, dvec4(0.0, 0.0, slope * far, 1.0))
            }
        }
    }
}
