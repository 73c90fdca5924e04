use glam::{DMat3, Vec3, Vec4};

use super::{Animation, PatternId};
use crate::Result;
use crate::base::color;
use crate::base::error::ensure;
use crate::surface::{MAX_COORDINATE, is_coordinate};

/// The least volume of a frame of unit vectors. Below it, floats cannot invert the frame.
const MIN_VOLUME: f64 = 1e-5;

/// One pattern, placed in the rest pose by parallel projection (section 6 of the report).
///
/// It covers the points P for which `(l h n)⁻¹ (P − center)` lies within ±1, unless the surface's
/// normal there points away from `n`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sprite {
    /// What it shows.
    pub pattern: PatternId,
    /// Where the middle of the pattern is.
    pub center: Vec3,
    /// From the centre to the pattern's right edge.
    pub l: Vec3,
    /// From the centre to the pattern's top edge.
    pub h: Vec3,
    /// Out of the surface. The sprite reaches this far on both sides of its centre.
    pub n: Vec3,
    /// Higher is on top. Among equals, the one inserted later is.
    pub order: i32,
    /// Multiplies the pattern: linear RGBA with straight alpha.
    pub tint: Vec4,
    /// How all of the above changes with time. Default: not at all.
    pub animation: Animation,
}

impl Sprite {
    /// A sprite of order 0 with no tint. `l`, `h` and `n` must not lie in one plane.
    pub fn new(pattern: PatternId, center: Vec3, l: Vec3, h: Vec3, n: Vec3) -> Self {
        Self { pattern, center, l, h, n, order: 0, tint: Vec4::ONE, animation: Animation::default() }
    }

    /// A square sprite `size` wide and as deep, which faces along `normal`. Its top is towards +y,
    /// and then turned counter-clockwise by `radians`.
    pub fn facing(pattern: PatternId, center: Vec3, normal: Vec3, size: f32, radians: f32) -> Self {
        let n = normal.normalize_or_zero();
        let right = Vec3::Y.cross(n).try_normalize().unwrap_or(Vec3::X);
        let l = right * radians.cos() + n.cross(right) * radians.sin();
        let half = size / 2.0;
        Self::new(pattern, center, l * half, n.cross(l) * half, n * half)
    }

    /// The same sprite with another order.
    #[must_use]
    pub fn with_order(self, order: i32) -> Self {
        Self { order, ..self }
    }

    /// The same sprite with another tint.
    #[must_use]
    pub fn with_tint(self, tint: Vec4) -> Self {
        Self { tint, ..self }
    }

    /// The rows of (l h n)⁻¹, rounded as the shader has them.
    pub(super) fn rows(&self) -> [Vec3; 3] {
        let inverse = self.frame().inverse();
        [0, 1, 2].map(|row| inverse.row(row).as_vec3())
    }

    fn frame(&self) -> DMat3 {
        DMat3::from_cols(self.l.as_dvec3(), self.h.as_dvec3(), self.n.as_dvec3())
    }

    pub(crate) fn check(&self) -> Result<()> {
        let axes = [("l", self.l), ("h", self.h), ("n", self.n)];
        for (name, vector) in [("center", self.center)].into_iter().chain(axes) {
            ensure!(is_coordinate(vector), "{name} is {vector}: it must hold numbers within ±{MAX_COORDINATE:e}");
        }
        let mut unit_volume = self.frame().determinant().abs();
        for (name, vector) in axes {
            let length = vector.as_dvec3().length();
            ensure!(length >= 1.0 / f64::from(MAX_COORDINATE), "the frame is flat: {name} has no length");
            unit_volume /= length;
        }
        ensure!(unit_volume >= MIN_VOLUME, "the frame is flat: l, h and n lie in one plane");
        self.animation.check().map_err(|error| error.within("animation"))?;
        color::check("tint", self.tint)
    }
}
