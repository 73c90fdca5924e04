//! A sprite: one pattern, placed on a surface.

use glam::{DMat3, Mat3, Vec3, Vec4};

use super::{Animation, PatternId, Projector};
use crate::Result;
use crate::base::color;
use crate::base::error::ensure;
use crate::base::mistake::{Locate, Mistake, require, within};
use crate::surface::{MAX_COORDINATE, Parts, is_coordinate};

/// The least volume of a frame of unit vectors. Below it, floats cannot invert the frame.
const MIN_VOLUME: f64 = 1e-5;
/// With more repeats, a float could no longer tell the texels of a tile apart.
const MAX_TILING: f32 = 4096.0;

/// One pattern, placed in the rest pose (section 6 of the report).
///
/// With the parallel projector it covers the points P for which `(l h n)⁻¹ (P − center)` lies within
/// ±1, unless the surface's normal there points away from `n`. A 3D pattern shows on every side.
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
    /// Default: parallel.
    pub projector: Projector,
    /// The angles between the surface's normal and the projector's direction at which it starts to
    /// fade and is gone, from 0 to 180 degrees. Default: none, which is a cut at 90.
    pub angle_fade: Option<[f32; 2]>,
    /// The fractions of `n` over which it fades out toward the box's top and its bottom, from 0 to 1.
    /// Default: 0 and 0.
    pub depth_fade: [f32; 2],
    /// The distances from the camera at which it starts to fade and is gone. Default: none.
    pub distance_fade: Option<[f32; 2]>,
    /// It shows only on what has one of these bits in its own mask. Default: every bit.
    pub mask: u32,
    /// The part of the pattern that it shows: left, top, right and bottom, as fractions of the pattern
    /// from its top left. Default: [`Self::WHOLE`].
    pub region: [f32; 4],
    /// For the host's own shader code. Default: 0.
    pub tag: u32,
    /// It shows only on these parts of the mesh. Default: all.
    pub parts: Parts,
    /// How many times the pattern, or its region, repeats along l and along h, from the top left on. Each is above 0 and
    /// at most 4096. Default: 1 and 1.
    pub tiling: [f32; 2],
    /// A [`super::Budget`] evicts those with the least first. Default: 0.
    pub importance: i32,
}

impl Sprite {
    /// The region that is all of a pattern.
    pub const WHOLE: [f32; 4] = [0.0, 0.0, 1.0, 1.0];

    pub(super) const UNTILED: [f32; 2] = [1.0; 2];

    /// A sprite of order 0 with no tint. `l`, `h` and `n` must not lie in one plane.
    pub fn new(pattern: PatternId, center: Vec3, l: Vec3, h: Vec3, n: Vec3) -> Self {
        Self {
            pattern,
            center,
            l,
            h,
            n,
            order: 0,
            tint: Vec4::ONE,
            animation: Animation::default(),
            projector: Projector::Parallel,
            angle_fade: None,
            depth_fade: [0.0; 2],
            distance_fade: None,
            mask: u32::MAX,
            region: Self::WHOLE,
            tag: 0,
            parts: Parts::ALL,
            tiling: Self::UNTILED,
            importance: 0,
        }
    }

    /// A square sprite `size` wide and as deep, which faces along `normal`. Its top is towards +y,
    /// and then turned counter-clockwise by `radians`.
    pub fn facing(pattern: PatternId, center: Vec3, normal: Vec3, size: f32, radians: f32) -> Self {
        let [l, h, n] = facing_axes(normal, size, radians);
        Self::new(pattern, center, l, h, n)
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

    /// The same sprite with another projector.
    #[must_use]
    pub fn with_projector(self, projector: Projector) -> Self {
        Self { projector, ..self }
    }

    /// The same sprite on other parts.
    #[must_use]
    pub fn with_parts(self, parts: Parts) -> Self {
        Self { parts, ..self }
    }

    /// Unit axes at right angles, with y along h, and z across l and h on the side of n.
    pub(super) fn unit_frame(&self) -> Mat3 {
        let DMat3 { x_axis: l, y_axis: h, z_axis: n } = self.frame();
        let (up, out) = (h.normalize(), l.cross(h).normalize() * l.cross(h).dot(n).signum());
        DMat3::from_cols(up.cross(out), up, out).as_mat3()
    }

    /// Whether both lie on the same points at all times.
    pub(crate) fn has_shape_of(&self, other: &Self) -> bool {
        let shape = |sprite: &Self| {
            let motion = Animation { lifetime: None, ..sprite.animation };
            (sprite.center, sprite.l, sprite.h, sprite.n, sprite.projector, motion, sprite.parts)
        };
        shape(self) == shape(other)
    }

    /// The rows of (l h n)⁻¹, rounded as the shader has them.
    pub(super) fn rows(&self) -> [Vec3; 3] {
        inverse_rows([self.l, self.h, self.n])
    }

    fn frame(&self) -> DMat3 {
        DMat3::from_cols(self.l.as_dvec3(), self.h.as_dvec3(), self.n.as_dvec3())
    }

    pub(crate) fn check(&self) -> Result<(), Mistake> {
        let axes = [("l", self.l), ("h", self.h), ("n", self.n)];
        for (name, vector) in [("center", self.center)].into_iter().chain(axes) {
            require!(is_coordinate(vector), name, "is {vector}: it must hold numbers within ±{MAX_COORDINATE:e}");
        }
        let mut unit_volume = self.frame().determinant().abs();
        for (name, vector) in axes {
            let length = vector.as_dvec3().length();
            require!(length >= 1.0 / f64::from(MAX_COORDINATE), name, "has no length, so the frame is flat");
            unit_volume /= length;
        }
        ensure!(unit_volume >= MIN_VOLUME, "the frame is flat: l, h and n lie in one plane");
        self.animation.check().at("animation")?;
        self.projector.check().at("projector")?;
        for (name, fade, most) in
            [("angle_fade", self.angle_fade, 180.0), ("distance_fade", self.distance_fade, MAX_COORDINATE)]
        {
            let [start, end] = fade.unwrap_or_default();
            require!(
                0.0 <= start && start <= end && end <= most,
                name,
                "is [{start}, {end}]: it must not fall, and be from 0 to {most}"
            );
        }
        self.depth_fade.iter().try_for_each(|&fraction| within("depth_fade", fraction, 0.0..=1.0))?;
        check_region(self.region)?;
        require!(
            self.tiling.iter().all(|&count| count > 0.0 && count <= MAX_TILING),
            "tiling",
            "is {:?}: each must be above 0, and at most {MAX_TILING}",
            self.tiling
        );
        color::check("tint", self.tint)
    }
}

/// As [`Sprite::rows`].
#[inline]
pub(super) fn inverse_rows([l, h, n]: [Vec3; 3]) -> [Vec3; 3] {
    let rows = DMat3::from_cols(l.as_dvec3(), h.as_dvec3(), n.as_dvec3()).inverse().transpose();
    [rows.x_axis.as_vec3(), rows.y_axis.as_vec3(), rows.z_axis.as_vec3()]
}

/// The l, h and n of [`Sprite::facing`].
pub(crate) fn facing_axes(normal: Vec3, size: f32, radians: f32) -> [Vec3; 3] {
    let n = normal.normalize_or_zero();
    let right = Vec3::Y.cross(n).try_normalize().unwrap_or(Vec3::X);
    let l = right * radians.cos() + n.cross(right) * radians.sin();
    [l, n.cross(l), n].map(|axis| axis * (size / 2.0))
}

pub(super) fn check_region(region: [f32; 4]) -> Result<(), Mistake> {
    let [left, top, right, bottom] = region;
    require!(
        0.0 <= left && left < right && right <= 1.0 && 0.0 <= top && top < bottom && bottom <= 1.0,
        "region",
        "is {region:?}: it must be left, top, right and bottom, from 0 to 1, with some area"
    );
    Ok(())
}
