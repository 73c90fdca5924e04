//! What sprites show: images with their premultiplied MIP chains.

mod artwork;
mod cutout;
mod image;
mod maps;
mod set;
mod textures;
mod volume;

pub use cutout::Cutout;
use glam::{UVec2, UVec3, Vec2, Vec3, Vec4};
pub(crate) use image::Image;
use image::{checked_size, texel_center};
pub use maps::{Maps, NormalConvention};
pub use set::{FlipbookId, PatternId, Patterns};
#[cfg(feature = "io")]
pub(crate) use volume::volume_texels;

use crate::abi::store::Feature;
use crate::base::color::{decode_straight, encode_straight, straighten};
use crate::{Picture, Result};

/// What sprites show. Any size will do: texels are kept as given, never resampled.
#[derive(Clone)]
pub struct Pattern {
    /// The colour, whose alpha masks the others, and then each map. In a 3D pattern, each level.
    images: Vec<Image>,
    features: Feature,
    mean_alpha: f32,
    reach: f32,
}

impl Pattern {
    /// The longest side that an image may have. A device may allow less.
    pub const MAX_SIDE: u32 = image::MAX_SIDE;

    /// A pattern with any of colour, normals, ORM and emission, or a 3D one.
    pub fn new(maps: &Maps) -> Result<Self> {
        maps.check()?;
        let (images, mean_alpha) = match (&maps.color, maps.slices) {
            (Some(color), Some(grid)) => volume::from_slices(color, grid, maps.color_strength)?,
            _ => maps.images(),
        };
        let reach = if maps.slices.is_some() { f32::MAX } else { images[0].reach() };
        Ok(Self { images, features: maps.features(), mean_alpha, reach })
    }

    /// Colour alone, from sRGB bytes with straight alpha, four for each texel, rows from the top.
    pub fn from_rgba8(size: UVec2, rgba: &[u8]) -> Result<Self> {
        Self::new(&Picture::from_rgba8(checked_size(size)?, rgba)?.into())
    }

    /// Colour alone, from a function that gives linear colour with straight alpha. It is called at
    /// each texel's centre, with x from −1 (left) to 1 (right) and y from −1 (bottom) to 1 (top).
    pub fn from_fn(size: UVec2, color: impl Fn(Vec2) -> Vec4) -> Result<Self> {
        Self::new(&painted(checked_size(size)?, color).into())
    }

    /// A 3D pattern of `size` voxels from such a function, with z from −1 to 1 along the sprite's n.
    pub fn from_volume_fn(size: UVec3, color: impl Fn(Vec3) -> Vec4) -> Result<Self> {
        let (images, mean_alpha) = volume::from_fn(size, color)?;
        Ok(Self { images, features: Feature::VOLUMES, mean_alpha, reach: f32::MAX })
    }

    /// Width and height in texels: of the colour, or without one of the first map, or of one slice.
    pub fn size(&self) -> UVec2 {
        self.images[0].slice
    }

    /// Its colour at the first MIP level that has no side above `side`. A 3D pattern shows its sheet of slices.
    #[doc(hidden)]
    pub fn thumbnail(&self, side: u32) -> Picture {
        let levels: Vec<_> = self.images[0].levels().collect();
        let fitting = levels.iter().find(|(size, _)| size.max_element() <= side);
        let (size, texels) = *fitting.unwrap_or(&levels[levels.len() - 1]);
        Picture::from_fn(size, |x, y| encode_straight(straighten(decode_straight(texels[(y * size.x + x) as usize]))))
    }

    /// The texels of all its images, without their MIP levels.
    #[doc(hidden)]
    pub fn texel_count(&self) -> u64 {
        self.images.iter().map(|image| image.extent.as_u64vec2().element_product()).sum()
    }

    pub(crate) fn images(&self) -> &[Image] {
        &self.images
    }

    pub(super) fn features(&self) -> Feature {
        self.features
    }

    /// Whether it is 3D.
    pub(super) fn is_volume(&self) -> bool {
        self.features.contains(Feature::VOLUMES)
    }

    pub(super) fn mean_alpha(&self) -> f32 {
        self.mean_alpha
    }

    /// The radius of the circle outside which the pattern is transparent, where its edges are at ±1.
    pub(super) fn reach(&self) -> f32 {
        self.reach
    }

    /// The alpha of the texel at a point, or 0 outside ±1.
    pub(super) fn alpha(&self, at: Vec2) -> f32 {
        let Image { extent: size, levels, .. } = &self.images[0];
        let texel = ((at * Vec2::new(0.5, -0.5) + 0.5) * size.as_vec2()).as_uvec2().min(size - 1);
        let inside = at.abs().max_element() <= 1.0;
        if inside { f32::from(levels[0][(texel.y * size.x + texel.x) as usize][3]) / 255.0 } else { 0.0 }
    }
}

impl std::fmt::Debug for Pattern {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Pattern").field("size", &self.size()).finish_non_exhaustive()
    }
}

fn painted(size: UVec2, color: impl Fn(Vec2) -> Vec4) -> Picture {
    Picture::from_fn(size, |x, y| encode_straight(color(texel_center(size, UVec2::new(x, y)))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Error;

    #[test]
    fn the_last_level_is_the_mean_in_linear_light_at_any_size() {
        // One white column in five.
        let pattern = Pattern::from_fn([5, 3].into(), |at| if at.x > 0.7 { Vec4::ONE } else { Vec4::W }).unwrap();
        let sizes: Vec<_> = pattern.images[0].levels().map(|(size, _)| size.to_array()).collect();
        assert_eq!(sizes, [[5, 3], [3, 2], [2, 1], [1, 1]]);
        assert_eq!(pattern.images[0].levels[3], [[124, 124, 124, 255]]);
    }

    #[test]
    fn clear_texels_add_no_colour() {
        let pattern = Pattern::from_rgba8([2, 1].into(), &[255, 0, 0, 255, 0, 255, 0, 0]).unwrap();
        assert_eq!(pattern.images[0].levels, [vec![[255, 0, 0, 255], [0; 4]], vec![[188, 0, 0, 128]]]);
    }

    #[test]
    fn wrong_sizes_are_refused() {
        assert!(matches!(Pattern::from_rgba8([0, 1].into(), &[]), Err(Error::Invalid(_))));
        assert!(matches!(Pattern::from_rgba8([2, 2].into(), &[0; 15]), Err(Error::Invalid(_))));
        assert!(matches!(Pattern::from_fn([1, 8193].into(), |_| Vec4::ONE), Err(Error::Limit(_))));
        assert!(matches!(Pattern::from_volume_fn(UVec3::splat(u32::MAX), |_| Vec4::ONE), Err(Error::Limit(_))));
    }
}
