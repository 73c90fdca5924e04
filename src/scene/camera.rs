use glam::{DMat3, DMat4, DVec3, DVec4, Vec3, dvec4};

use crate::Result;
use crate::base::error::ensure;
use crate::surface::{Bounds, MAX_COORDINATE, Mesh, is_coordinate};

const FRAMING_FOV_DEGREES: f32 = 30.0;
/// The share of the picture that a framed mesh fills.
const FRAMING_FILL: f32 = 0.94;

/// How a camera maps directions to pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Projection {
    /// The full vertical angle in degrees, between 0 and 180.
    Perspective(f32),
    /// The full height seen, in the mesh's units.
    Orthographic(f32),
}

/// A view of the rest pose. Nothing in front of it is clipped.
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
    /// A camera whose up is +y.
    pub fn new(position: Vec3, target: Vec3, projection: Projection) -> Self {
        Self { position, target, up: Vec3::Y, projection }
    }

    /// The camera that fills a picture of this width over height with `mesh`. It looks from +z,
    /// unless it would see a flat mesh edge-on.
    pub fn framing(mesh: &Mesh, aspect: f32) -> Self {
        let (target, extent) = (mesh.bounds().center(), mesh.bounds().max - mesh.bounds().min);
        let (back, up) = match extent.x.min(extent.y) < 0.1 * extent.z {
            true if extent.y <= extent.x => (Vec3::Y, Vec3::NEG_Z),
            true => (Vec3::X, Vec3::Y),
            false => (Vec3::Z, Vec3::Y),
        };
        let slope = (FRAMING_FOV_DEGREES / 2.0).to_radians().tan() * FRAMING_FILL;
        let needed = |&point: &Vec3| {
            let at = point - target;
            at.dot(back) + (at.dot(up.cross(back)).abs() / aspect).max(at.dot(up).abs()) / slope
        };
        // The least distance that rounding cannot swallow, for a mesh that is a point.
        let least = (target.abs().max_element() * 1e-5).max(1e-12);
        let distance = mesh.positions().iter().map(needed).fold(least, f32::max);
        Self {
            position: target + back * distance,
            target,
            up,
            projection: Projection::Perspective(FRAMING_FOV_DEGREES),
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        for (name, vector) in [("position", self.position), ("target", self.target), ("up", self.up)] {
            ensure!(is_coordinate(vector), "{name} is {vector}: it must hold numbers within ±{MAX_COORDINATE:e}");
        }
        ensure!(self.position != self.target, "position and target are the same point");
        let sine = self.back().cross(self.up.as_dvec3().normalize_or_zero()).length();
        ensure!(sine > 1e-6, "up is {}: it must point across the direction of view", self.up);
        match self.projection {
            Projection::Perspective(degrees) => {
                ensure!(degrees > 0.0 && degrees < 180.0, "fov_y_degrees is {degrees}: it must be between 0 and 180");
            }
            Projection::Orthographic(height) => {
                ensure!(height > 0.0 && height.is_finite(), "ortho_height is {height}: it must be a number above 0");
            }
        }
        Ok(())
    }

    fn back(&self) -> DVec3 {
        (self.position.as_dvec3() - self.target.as_dvec3()).normalize()
    }

    /// Right, up and back, as columns.
    pub(crate) fn axes(&self) -> DMat3 {
        let right = self.up.as_dvec3().cross(self.back()).normalize();
        DMat3::from_cols(right, self.back().cross(right), self.back())
    }

    /// From positions relative to the centre of `bounds` to Vulkan's clip space, with depth falling
    /// from 1 before the box to 0 behind it.
    pub(crate) fn to_clip(self, bounds: Bounds, aspect: f64) -> DMat4 {
        let eye = self.position.as_dvec3() - bounds.center().as_dvec3();
        let view = DMat4::from_mat3(self.axes().transpose()) * DMat4::from_translation(-eye);
        let (middle, radius) = (eye.dot(self.back()), (0.51 * f64::from(bounds.diagonal())).max(1e-6 * eye.length()));
        let far = (middle + radius).max(radius).max(1e-20);
        let columns =
            |scale: f64, z: DVec4, w: DVec4| DMat4::from_cols(DVec4::X * scale / aspect, DVec4::NEG_Y * scale, z, w);
        let lens = match self.projection {
            Projection::Perspective(degrees) => {
                let near = (middle - radius).max(far * 1e-7);
                let slope = near / (far - near);
                let scale = 1.0 / (f64::from(degrees) / 2.0).to_radians().tan();
                columns(scale, dvec4(0.0, 0.0, slope, -1.0), DVec4::Z * slope * far)
            }
            Projection::Orthographic(height) => {
                let slope = 1.0 / (far - (middle - radius).max(0.0));
                columns(2.0 / f64::from(height), DVec4::Z * slope, dvec4(0.0, 0.0, slope * far, 1.0))
            }
        };
        lens * view
    }
}
