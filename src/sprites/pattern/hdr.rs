//! Emission that is brighter than white.
//!
//! One 8-bit image cannot hold both a dim glow and a bright spark. So such an emission is kept as two that add up: a dim one,
//! and a bright one with a far greater strength. Filtering is linear, so the sum stays right.

use glam::{UVec2, Vec3, Vec4};

use super::encoding::encode;
use super::image::{Image, checked_size};
use crate::base::color::{MAX_COMPONENT, encode_straight, linear_to_srgb, srgb_to_linear};
use crate::base::error::ensure;
use crate::{Picture, Result};

/// The bright image's strength is at most this many times the dim one's. The dim one then spans its darkest step.
const MAX_STRENGTH_RATIO: f32 = 2048.0;

/// A picture of linear light with straight alpha, rows from the top.
#[derive(Clone, PartialEq)]
pub struct HdrPicture {
    size: UVec2,
    pixels: Vec<[f32; 4]>,
}

impl HdrPicture {
    /// Red, green and blue may be up to 65504. What is below 0, or an alpha above 1, is clamped.
    pub fn new(size: UVec2, mut pixels: Vec<[f32; 4]>) -> Result<Self> {
        let (expected, given) = (checked_size(size)?.element_product() as usize, pixels.len());
        ensure!(given == expected, "a {}×{} picture has {expected} pixels, not {given}", size.x, size.y);
        for (index, pixel) in (0..).zip(&mut pixels) {
            let (light, x, y) = (Vec4::from(*pixel), index % size.x, index / size.x);
            ensure!(
                light.cmple(Vec4::splat(MAX_COMPONENT)).all(),
                "the pixel at ({x}, {y}) is {light}: it must hold numbers up to {MAX_COMPONENT}"
            );
            *pixel = light.clamp(Vec4::ZERO, Vec3::MAX.extend(1.0)).into();
        }
        Ok(Self { size, pixels })
    }

    /// Width and height.
    pub fn size(&self) -> UVec2 {
        self.size
    }

    /// All pixels, row after row.
    pub fn pixels(&self) -> &[[f32; 4]] {
        &self.pixels
    }

    /// Its greatest red, green or blue.
    pub(crate) fn peak(&self) -> f32 {
        self.pixels.iter().map(|pixel| Vec3::from_slice(pixel).max_element()).fold(0.0, f32::max)
    }

    /// As sRGB, with `white` as the brightest that it holds.
    pub(crate) fn to_srgb(&self, white: f32) -> Picture {
        let scale = Vec3::splat(white).extend(1.0);
        Picture::from_pixels(
            self.size,
            self.pixels.iter().map(|&pixel| encode_straight(Vec4::from(pixel) / scale)).collect(),
        )
    }

    /// The images that add up to it, each with its strength.
    pub(super) fn images(&self) -> Vec<(Image, f32)> {
        let peak = self.peak();
        let image = |part: &(dyn Fn(f32) -> f32 + Sync), strength: f32| {
            let sum = |index: usize| Vec4::from(self.pixels[index]).with_w(1.0);
            let store = |mean: Vec4| encode((mean.truncate().map(part) / strength).extend(1.0));
            (Image::new(self.size, sum, store), strength)
        };
        if peak <= 1.0 {
            return vec![image(&|light| light, 1.0)];
        }
        let dim_strength = (peak / MAX_STRENGTH_RATIO).max(1.0);
        // It is rounded down, so that the dim image can make up the rest.
        let bright = |light: f32| {
            let code = if light > dim_strength { linear_to_srgb(light / peak) } else { 0 };
            let rest = light - peak * srgb_to_linear(code);
            let lower = peak * srgb_to_linear(code.saturating_sub(1));
            if rest < 0.0 && light - lower <= dim_strength { lower } else { light - rest }
        };
        vec![image(&|light| light - bright(light), dim_strength), image(&bright, peak)]
    }
}

impl std::fmt::Debug for HdrPicture {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("HdrPicture").field("size", &self.size).finish_non_exhaustive()
    }
}
